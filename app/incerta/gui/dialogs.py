"""Messages, questions and file pickers. Their text is always plain, whatever a file or a user put in it."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

_last_folder: list[Path] = []


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setIcon(icon)
    box.setWindowTitle("Incerta")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def inform(parent: QWidget | None, text: str) -> None:
    _run(_box(parent, QMessageBox.Icon.Information, text))


def warn(parent: QWidget | None, text: str, details: str = "") -> None:
    box = _box(parent, QMessageBox.Icon.Warning, text)
    box.setDetailedText(details)
    _run(box)


def ask(parent: QWidget | None, text: str, answers: Sequence[str], cancel: bool = True) -> int | None:
    """The position of the answer chosen, or None for Cancel or Escape. The first answer is the default."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    if cancel:
        box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    _run(box)
    return next((position for position, button in enumerate(buttons) if button is box.clickedButton()), None)


def _run(box: QMessageBox) -> None:
    box.exec()
    box.deleteLater()


def pick_to_open(parent: QWidget, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder()), filters)
    return _remembered(name)


def pick_to_save(parent: QWidget, title: str, filters: str, suggestion: str | Path) -> Path | None:
    """`suggestion` is a path, or a file name for the last folder used. Its suffix is added to a name with none."""
    proposed = suggestion if isinstance(suggestion, Path) else _folder() / safe_file_name(suggestion)
    dialog = QFileDialog(parent, title, str(proposed), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # Set on the dialog, so that its question about replacing a file is about the right one.
    dialog.setDefaultSuffix(proposed.suffix)
    dialog.filterSelected.connect(
        lambda chosen: dialog.setDefaultSuffix(chosen.partition("*.")[2].split()[0].rstrip(")"))
    )
    name = dialog.selectedFiles()[0] if dialog.exec() else ""
    dialog.deleteLater()
    return _remembered(name)


def safe_file_name(name: str) -> str:
    return "".join("-" if letter in '<>:"/\\|?*' or letter < " " else letter for letter in name).strip()


def _folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return _last_folder[0] if _last_folder else Path(documents)


def _remembered(name: str) -> Path | None:
    if not name:
        return None
    _last_folder[:] = [Path(name).parent]
    return Path(name)
