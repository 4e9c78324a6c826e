"""Help > Verify installation."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from incerta.core.text import InputError, Locale
from incerta.core.verification import COLUMNS, Checked, verdict_words
from incerta.files import write_file
from incerta.gui import dialogs, theme
from incerta.gui.tasks import Cancelled, wait_for
from incerta.gui.widgets.view import column
from incerta.settings import Settings
from incerta.verification import Verification, notes, verify

if TYPE_CHECKING:
    from incerta.gui.window import MainWindow

_VERDICT = len(COLUMNS) - 1
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def show_verification(window: "MainWindow") -> None:
    try:
        verification = wait_for(window, window.texts.tr("Recomputing the published cases…"), verify)
    except Cancelled:
        return
    dialog = VerifyDialog(window, verification, window.texts, window.preferences.settings)
    dialog.exec()
    dialog.deleteLater()


class VerifyDialog(QDialog):
    def __init__(
        self, parent: QWidget | None, verification: Verification, locale: Locale, settings: Settings
    ) -> None:
        super().__init__(parent)
        self._verification, self._texts, self._settings = verification, locale, settings
        self.setWindowTitle(locale.tr("Verification of the installation"))
        self.verdict = theme.label(
            verification.verdict(locale), _colour(verification.passes), True, True, 1.2
        )
        particulars = theme.hint(" · ".join(value for _, value in verification.particulars(locale)))

        self.tree = QTreeWidget()
        self.tree.setHeaderLabels([locale.say(heading) for heading in COLUMNS])
        self.tree.setAccessibleName(self.windowTitle())
        for position in range(1, _VERDICT):
            self.tree.headerItem().setTextAlignment(position, _RIGHT)
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for checked in verification.cases:
            self._add(checked)

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.save_button = buttons.addButton(
            locale.tr("Save the record as PDF…"), QDialogButtonBox.ButtonRole.ActionRole
        )
        self.save_button.clicked.connect(self._save)
        how_to_read = theme.hint("\n".join(notes(locale)))
        column(self, self.verdict, particulars, self.tree, how_to_read, buttons, spacing=8, margin=12)
        self.resize(920, 580)

    def _add(self, checked: Checked) -> None:
        case = QTreeWidgetItem(self.tree, [checked.heading(self._texts)])
        case.setText(_VERDICT, self._texts.say(verdict_words(checked.passes)))
        case.setForeground(_VERDICT, QColor(_colour(checked.passes)))
        case.setToolTip(0, theme.tooltip(f"{case.text(0)}\n{checked.case.credit}"))
        if checked.error:
            QTreeWidgetItem(case, [checked.error]).setFirstColumnSpanned(True)
        for check in checked.checks:
            row = QTreeWidgetItem(case, list(check.cells(self._texts)))
            row.setForeground(_VERDICT, QColor(_colour(check.passes)))
            for position in range(1, _VERDICT):
                row.setTextAlignment(position, _RIGHT)
        case.setFont(0, theme.scaled_font(self.tree, bold=True))
        # With a failure, only what failed is open, so that it cannot be missed.
        case.setExpanded(checked.passes == self._verification.passes)

    def _save(self) -> None:
        name = self._texts.tr("Incerta verification {date}.pdf", date=self._verification.when.date())
        path = dialogs.pick_to_save(self, self.windowTitle(), "PDF (*.pdf)", name)
        if path is None:
            return
        from incerta.report.pages import to_pdf
        from incerta.report.typeface import start_qt
        from incerta.report.verification import verification_report

        start_qt()
        report = verification_report(self._verification, self._texts, self._settings)
        try:
            wait_for(
                self, self._texts.tr("Writing the PDF…"), lambda _: write_file(path, to_pdf(report)), False
            )
        except InputError as error:
            dialogs.warn(self, self._texts.say(error.message))


def _colour(passes: bool) -> str:
    return theme.colours().good if passes else theme.colours().error
