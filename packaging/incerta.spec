# PyInstaller: one folder with a windowed program and a console one. Run it through build_windows.py.

from fnmatch import fnmatch
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules
from PyInstaller.utils.win32 import versioninfo

from incerta import __version__

HERE = Path(SPECPATH)
ICON = HERE.parent / "resources" / "icons" / "incerta.ico"

# Imported somewhere in a library, but never on a path that Incerta takes. smoke.py runs every command.
UNUSED_SCIPY = (
    "cluster constants datasets differentiate fft fftpack integrate interpolate io linalg ndimage odr optimize "
    "signal sparse spatial stats"
)
UNUSED_MODULES = [
    *(f"scipy.{name}" for name in UNUSED_SCIPY.split()),
    *("PySide6.QtNetwork", "PySide6.QtOpenGL", "PySide6.QtTest"),
    *("PIL._avif", "PIL._imagingcms", "PIL._imagingft", "PIL._imagingtk", "PIL._webp", "PIL.ImageQt"),
    *("matplotlib.pyplot", "matplotlib.testing", "pandas", "tkinter", "sqlite3", "ssl", "_ssl"),
    *("pytest", "_pytest", "hypothesis", "pygments", "setuptools", "pkg_resources"),
]
UNUSED_FILES = (
    "PySide6/opengl32sw.dll",
    "PySide6/Qt6Network.dll",
    "PySide6/plugins/generic/*",
    "PySide6/plugins/platforms/qdirect2d.dll",
    "PySide6/translations/*",
    "matplotlib/mpl-data/images/*",
    "matplotlib/mpl-data/sample_data/*",
)
USED_AFTER_ALL = ("PySide6/translations/qtbase_es.qm",)


def used(entries):
    def matches(entry, patterns):
        return any(fnmatch(Path(entry[0]).as_posix(), pattern) for pattern in patterns)

    return [entry for entry in entries if matches(entry, USED_AFTER_ALL) or not matches(entry, UNUSED_FILES)]


def version_information(name, description):
    numbers = (*map(int, __version__.split(".")[:3]), 0)
    strings = {
        "ProductName": "Incerta",
        "ProductVersion": __version__,
        "FileDescription": description,
        "FileVersion": __version__,
        "InternalName": name,
        "OriginalFilename": f"{name}.exe",
    }
    # 0409 and 04B0 (1033 and 1200) stand for English and Unicode.
    table = versioninfo.StringTable("040904B0", [versioninfo.StringStruct(*item) for item in strings.items()])
    return versioninfo.VSVersionInfo(
        ffi=versioninfo.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[
            versioninfo.StringFileInfo([table]),
            versioninfo.VarFileInfo([versioninfo.VarStruct("Translation", [1033, 1200])]),
        ],
    )


analysis = Analysis(
    [str(HERE / "launcher.py")],
    # Commands and views are imported by name, and resources are read as package data.
    hiddenimports=collect_submodules("incerta", lambda name: name != "incerta.__main__"),
    datas=collect_data_files("incerta.resources"),
    excludes=UNUSED_MODULES,
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
)
modules = PYZ(analysis.pure)
programs = [
    EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(ICON),
        version=version_information(name, description),
        upx=False,  # Packed programs alarm virus scanners, and start slower.
    )
    for name, description, console in (
        ("incerta-window", "Incerta", False),
        ("incerta", "Incerta command line", True),
    )
]
COLLECT(*programs, used(analysis.binaries), used(analysis.datas), name="Incerta", upx=False)
