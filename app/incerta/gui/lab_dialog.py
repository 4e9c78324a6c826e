"""The laboratory's name and logo, for new budgets and the printed sheet."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from incerta.core.text import Locale
from incerta.gui import dialogs, theme
from incerta.settings import Settings

if TYPE_CHECKING:
    from incerta.gui.window import MainWindow


class LabDialog(QDialog):
    def __init__(self, parent: QWidget, settings: Settings, locale: Locale) -> None:
        super().__init__(parent)
        self._texts = locale
        self.logo = ""
        self.name = QLineEdit(settings.lab)
        self._picture = theme.label()
        self._picture.setMinimumSize(200, 64)
        choose, remove = QPushButton(locale.tr("Choose a picture…")), QPushButton(locale.tr("No logo"))
        choose.clicked.connect(self.choose_logo)
        remove.clicked.connect(lambda: self._show_logo(""))
        logo = QHBoxLayout()
        for part in (self._picture, choose, remove):
            logo.addWidget(part)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(locale.tr("Laboratory"), self.name)
        form.addRow(locale.tr("Logo"), logo)
        form.addRow(buttons)
        self.setWindowTitle(locale.tr("Laboratory"))
        self._show_logo(settings.logo)

    def choose_logo(self) -> None:
        tr = self._texts.tr
        if path := dialogs.pick_to_open(self, tr("Logo"), tr("Pictures") + " (*.png *.jpg *.jpeg *.bmp)"):
            if QPixmap(str(path)).isNull():
                dialogs.warn(self, tr("{file} is not a picture that can be read.", file=path.name))
            else:
                self._show_logo(str(path))

    def _show_logo(self, path: str) -> None:
        self.logo, picture = path, QPixmap(path)
        if not picture.isNull():
            picture = picture.scaled(
                200, 64, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
        self._picture.setPixmap(picture)


def edit_lab(window: "MainWindow") -> None:
    dialog = LabDialog(window, window.preferences.settings, window.texts)
    if dialog.exec():
        window.preferences.update(lab=dialog.name.text().strip(), logo=dialog.logo)
    dialog.deleteLater()
