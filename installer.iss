; The Windows installer, for Inno Setup 6.3 or later. packaging\build_windows.py compiles it.
; Settings, the equipment register and budgets are outside {app}: no upgrade or uninstall touches them.

#ifndef Version
  #error Run packaging\build_windows.py, which freezes the program and passes /DVersion.
#endif
#define Window "incerta-window.exe"

[Setup]
; Never change AppId: it is how an upgrade finds the installed copy.
AppId={{6F1B7C52-3D0E-4A87-9B64-2E5A1C9D7F30}
AppName=Incerta
AppVersion={#Version}
AppPublisher=Incerta
VersionInfoVersion={#Version}
UninstallDisplayName=Incerta
UninstallDisplayIcon={app}\{#Window}
PrivilegesRequired=lowest
; The same folder as {autopf} for one user, which Wine cannot expand.
DefaultDirName={localappdata}\Programs\Incerta
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
; What Qt 6 needs: Windows 10 version 1809.
MinVersion=10.0.17763
ChangesAssociations=yes
ShowLanguageDialog=auto
WizardStyle=modern
SetupIconFile=resources\icons\incerta.ico
Compression=lzma2/normal
SolidCompression=yes
OutputDir=dist
OutputBaseFilename=Incerta-{#Version}-setup

[Languages]
Name: "en"; MessagesFile: "compiler:Default.isl"
Name: "es"; MessagesFile: "compiler:Languages\Spanish.isl"

[CustomMessages]
en.Purpose=Measurement uncertainty for laboratories
es.Purpose=Incertidumbre de medición para laboratorios
en.OpenWith=Open with Incerta
es.OpenWith=Abrir con Incerta

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; A library left over from the last version could be loaded in place of the new one.
Type: filesandordirs; Name: "{app}\_internal"; Check: FileExists(ExpandConstant('{app}\{#Window}'))

[Files]
Source: "dist\Incerta\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Incerta"; Filename: "{app}\{#Window}"; Comment: "{cm:Purpose}"
Name: "{autodesktop}\Incerta"; Filename: "{app}\{#Window}"; Comment: "{cm:Purpose}"; Tasks: desktopicon

[Registry]
; Incerta joins the "Open with" list and the right-click menu of .xlsx. A double click still opens Excel.
Root: HKCU; Subkey: "Software\Classes\Applications\{#Window}"; ValueType: string; ValueName: "FriendlyAppName"; ValueData: "Incerta"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\Applications\{#Window}\SupportedTypes"; ValueType: string; ValueName: ".xlsx"; ValueData: ""
Root: HKCU; Subkey: "Software\Classes\Applications\{#Window}\shell\open\command"; ValueType: string; ValueData: """{app}\{#Window}"" ""%1"""
Root: HKCU; Subkey: "Software\Classes\Incerta.Budget\shell\open\command"; ValueType: string; ValueData: """{app}\{#Window}"" ""%1"""
Root: HKCU; Subkey: "Software\Classes\Incerta.Budget"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\.xlsx\OpenWithProgids"; ValueType: string; ValueName: "Incerta.Budget"; ValueData: ""; Flags: uninsdeletevalue
Root: HKCU; Subkey: "Software\Classes\SystemFileAssociations\.xlsx\shell\Incerta"; ValueType: string; ValueData: "{cm:OpenWith}"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\SystemFileAssociations\.xlsx\shell\Incerta"; ValueType: string; ValueName: "Icon"; ValueData: "{app}\{#Window}"
Root: HKCU; Subkey: "Software\Classes\SystemFileAssociations\.xlsx\shell\Incerta\command"; ValueType: string; ValueData: """{app}\{#Window}"" ""%1"""

[Run]
Filename: "{app}\{#Window}"; Description: "{cm:LaunchProgram,Incerta}"; Flags: nowait postinstall skipifsilent
