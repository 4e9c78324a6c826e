"""The licences of all that the Windows installer carries, as one text."""

import sys
from collections.abc import Iterator
from importlib.metadata import Distribution, distribution
from pathlib import Path

HERE = Path(__file__).parent
_RULE = "=" * 100
_NOTICE_NAMES = ("licen", "copying", "notice")
#: Their wheels carry only the commercial licence. Incerta uses them under the LGPL.
_QT = ("pyside6-essentials", "shiboken6")
_QT_NOTICE = """\
Qt and Qt for Python are copyright The Qt Company Ltd. and other contributors, and are used unmodified under the
GNU Lesser General Public License, version 3, which follows. They are separate libraries in the folders
_internal\\PySide6 and _internal\\shiboken6, where you may replace them with your own build.
Source code: https://download.qt.io/official_releases/
Third-party code within Qt: https://doc.qt.io/qt-6/licenses-used-in-qt.html"""


def pinned(requirements: Path) -> list[str]:
    lines = requirements.read_text(encoding="utf-8").splitlines()
    return [line.partition("==")[0] for line in lines if line and not line.startswith("#")]


def notices() -> str:
    """Raises LookupError for a package that has no licence text, so that none ships without one."""
    python = Path(sys.base_prefix, "LICENSE.txt").read_text(encoding="utf-8")
    gnu = [path.read_text(encoding="utf-8") for path in sorted((HERE / "licences").iterdir(), reverse=True)]
    sections = {
        f"Python {sys.version.split()[0]}": [python],
        f"Qt and Qt for Python {distribution(_QT[0]).version}": [_QT_NOTICE, *gnu],
    }
    # PyInstaller's starter is part of both programs.
    for name in [*pinned(HERE / "requirements-windows.txt"), "pyinstaller"]:
        if name.lower() not in _QT:
            package = distribution(name)
            sections[f"{name} {package.version}"] = licence_texts(package)
    return "\n\n".join(
        f"{_RULE}\n{title}\n{_RULE}\n\n" + "\n\n".join(texts) for title, texts in sections.items()
    )


def licence_texts(package: Distribution) -> list[str]:
    texts = list(dict.fromkeys(_licence_files(package)))
    if not texts:
        raise LookupError(f"{package.name} has no licence file")
    return texts


def _licence_files(package: Distribution) -> Iterator[str]:
    for file in package.files or ():
        if file.name.lower().startswith(_NOTICE_NAMES) and file.suffix not in (".py", ".pyc"):
            yield Path(str(file.locate())).read_text(encoding="utf-8", errors="replace")
