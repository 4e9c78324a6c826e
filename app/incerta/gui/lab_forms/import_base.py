"""What the dialogs for importing a form and for filling one share: links, notes and profiles."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from incerta.core.document import Document
from incerta.core.entries import has_example
from incerta.core.text import InputError, Locale, Text
from incerta.gui import dialogs
from incerta.gui.lab_forms.import_links import LinkEditor, Row
from incerta.gui.theme import ElidedLabel
from incerta.sheets.cells import Sheet
from incerta.sheets.forms import profiles
from incerta.sheets.forms.fields import Field, entries_of, show_entries
from incerta.sheets.forms.profiles import Profile
from incerta.sheets.forms.review import Review

_SIZE = (1220, 640)
_BOTTOM_LINES = 6


class FormDialog(QDialog):
    """Subclasses add to `top` and `bottom`, and implement `budget` and `refresh`."""

    #: Whether empty cells can be fields, as they are in a template.
    blank = False

    def __init__(
        self, parent: QWidget, locale: Locale, sheets: Sequence[Sheet], name: str, review: Review
    ) -> None:
        super().__init__(parent)
        self.texts = locale
        self.sheets = sheets
        self.review = review
        self._profile = next(
            (
                item
                for item in profiles.kept_profiles().values()
                if item.name == review.found.profile and item.method == review.document.method.key
            ),
            None,
        )
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.editor = LinkEditor(sheets, locale)
        self.status = ElidedLabel()
        self.only_sheet = QCheckBox(locale.tr("Only the sheet on show"))
        self.notes = QPlainTextEdit(readOnly=True)
        self.notes.setAccessibleName(locale.tr("Notes"))
        self.notes.setTabChangesFocus(True)
        self.notes.setPlaceholderText(locale.tr("Nothing to note."))
        self.notes.setFixedHeight(_BOTTOM_LINES * self.fontMetrics().lineSpacing() + 16)
        self.remember = QCheckBox(locale.tr("Remember this form as"))
        self.remember.setChecked(True)
        self.profile_name = QLineEdit(review.found.profile or name, maxLength=60)
        self.profile_name.setAccessibleName(self.remember.text())
        self.profile_name.setMaximumWidth(240)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.top, self.bottom = QHBoxLayout(), QHBoxLayout()
        self._lay_out()
        self.editor.edited.connect(self.refresh)
        self.only_sheet.toggled.connect(self.recognise)
        self.remember.toggled.connect(self.profile_name.setEnabled)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        room = self.screen().availableSize()
        self.resize(
            min(_SIZE[0], max(room.width(), parent.width()) - 40),
            min(_SIZE[1], max(room.height(), parent.height()) - 40),
        )

    def _lay_out(self) -> None:
        layout, footer = QVBoxLayout(self), QHBoxLayout()
        layout.addLayout(self.top)
        layout.addWidget(self.editor, 1)
        layout.addLayout(self.bottom)
        layout.addLayout(footer)
        self.top.addWidget(self.status, 1)
        self.top.addWidget(self.only_sheet)
        self.only_sheet.setVisible(len(self.sheets) > 1)
        self.bottom.addWidget(self.notes, 1)
        tr = self.texts.tr
        button, menu = QPushButton(tr("Profile"), autoDefault=False), QMenu(self)
        menu.addAction(tr("Save to a file, to share…"), self.share_profile)
        menu.addAction(tr("Load from a file…"), self.load_profile)
        self._forget_action = menu.addAction(tr("Forget this profile"), self.forget_profile)
        button.setMenu(menu)
        for widget in (self.remember, self.profile_name, button):
            footer.addWidget(widget)
        footer.addStretch()
        footer.addWidget(self.buttons)

    @property
    def budget(self) -> Document:
        """The open budget that the form is read over, or filled from."""
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def take_method(self, method: str) -> bool:
        """Go over to the budget of `method` if this dialog can. Whether its budget now is of that method."""
        return method == self.budget.method.key

    def recognise(self) -> None:
        sheets = [self.editor.tabs.sheet] if self.only_sheet.isChecked() else self.sheets
        self.review = Review(sheets, self.budget, self._profile, self.blank)
        self.refresh()

    def show_outcome(self, summary: str, notes: Sequence[Text], can_go_on: bool) -> None:
        if name := self.review.found.profile:
            summary = f"{summary} {self.texts.tr('Recognised by the profile “{name}”.', name=name)}"
        self.status.setText(summary)
        self.notes.setPlainText(
            "\n".join(f"• {self.texts.say(note)}" for note in (*self.review.notes(), *notes))
        )
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(can_go_on)
        self._forget_action.setEnabled(bool(name))

    def budget_row(self, key: Field) -> Row:
        """The field with what the open budget holds in it."""
        entries = entries_of(self.review.document, key)
        shown = show_entries(self.review.document, key, entries, self.texts)
        if has_example(entries):
            return Row(key, self.texts.tr("{value} (example)", value=shown), "example")
        return Row(key, shown)

    def _current_profile(self) -> Profile:
        return self.review.profile(
            self.profile_name.text().strip() or self.texts.say(self.budget.method.name)
        )

    def keep_profile(self) -> None:
        """Remember the confirmed links, unless the user declined."""
        if self.remember.isChecked():
            try:
                profiles.keep_profile(self._current_profile())
            except InputError as error:
                dialogs.warn(self.parentWidget(), self.texts.say(error.message))

    def _filters(self) -> str:
        return f"{self.texts.tr('Incerta profiles')} (*{profiles.SUFFIX})"

    def share_profile(self) -> None:
        profile = self._current_profile()
        if path := dialogs.pick_to_save(
            self, self.texts.tr("Profile"), self._filters(), profile.name + profiles.SUFFIX
        ):
            try:
                profiles.write_profile(path, profile)
            except InputError as error:
                dialogs.warn(self, self.texts.say(error.message))

    def load_profile(self) -> None:
        path = dialogs.pick_to_open(self, self.texts.tr("Profile"), self._filters())
        if path is None:
            return
        try:
            profile = profiles.read_profile(path)
            profiles.keep_profile(profile)
        except InputError as error:
            dialogs.warn(self, self.texts.say(error.message))
            return
        if not profiles.matching_profile(self.sheets, [profile]) or not self.take_method(profile.method):
            dialogs.inform(
                self,
                self.texts.tr(
                    "The profile “{name}” was kept, but it is for another form.", name=profile.name
                ),
            )
            return
        self._profile = profile
        self.profile_name.setText(profile.name)
        self.recognise()

    def forget_profile(self) -> None:
        if self._profile:
            try:
                profiles.forget_profile(self._profile)
            except InputError as error:
                dialogs.warn(self, self.texts.say(error.message))
        self._profile = None
        self.recognise()
