"""Build dist/Incerta-VERSION-setup.exe. Needs 64-bit Python 3.11 and Inno Setup 6.3 or later:

py -3.11 packaging\\build_windows.py
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import third_party

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
LARGEST_INSTALLER = 80_000_000


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, cwd=ROOT)


def find_inno_setup() -> str | None:
    variables = {"ProgramFiles(x86)": "", "ProgramFiles": "", "LOCALAPPDATA": "Programs"}
    folders = [
        str(Path(os.environ.get(name, ""), inner, "Inno Setup 6")) for name, inner in variables.items()
    ]
    return shutil.which("ISCC", path=os.pathsep.join([*folders, os.environ.get("PATH", "")]))


def make_environment() -> Path:
    """A new environment with only the pinned packages, so that nothing else is frozen by accident."""
    folder = BUILD / "environment"
    shutil.rmtree(
        BUILD / "lib", ignore_errors=True
    )  # setuptools would pack files that have since been deleted.
    run(sys.executable, "-m", "venv", "--clear", folder)
    python = folder / "Scripts" / "python.exe"
    requirements = [f"--requirement={HERE / f'requirements-{name}.txt'}" for name in ("windows", "build")]
    run(python, "-m", "pip", "install", "--no-deps", *requirements, ROOT)
    run(python, "-m", "pip", "check")
    return python


def build(inno_setup: str) -> None:
    from incerta import __version__

    spec = HERE / "incerta.spec"
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=WARN", spec)
    (DIST / "Incerta" / "THIRD-PARTY-LICENCES.txt").write_text(third_party.notices(), encoding="utf-8-sig")
    run(inno_setup, "/Q", f"/DVersion={__version__}", ROOT / "installer.iss")
    installer = DIST / f"Incerta-{__version__}-setup.exe"
    size = installer.stat().st_size
    print(f"{installer}: {size / 1e6:.1f} MB")
    if size > LARGEST_INSTALLER:
        sys.exit("The installer has outgrown its limit: see what incerta.spec can leave out.")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--iscc", default=find_inno_setup(), help="the path of Inno Setup's ISCC.exe")
    parser.add_argument(
        "--installed", action="store_true", help="this Python has Incerta and the pinned packages"
    )
    arguments = parser.parse_args()
    if sys.platform != "win32" or sys.version_info[:2] != (3, 11) or sys.maxsize < 2**32:
        parser.error("the build needs 64-bit Python 3.11 on Windows; on Linux, see wine.sh")
    if not arguments.iscc:
        parser.error("Inno Setup 6 was not found: install it, or give --iscc")
    if arguments.installed:
        build(arguments.iscc)
    else:
        run(
            make_environment(),
            Path(__file__).resolve(),
            "--installed",
            "--iscc",
            Path(arguments.iscc).resolve(),
        )


if __name__ == "__main__":
    main()
