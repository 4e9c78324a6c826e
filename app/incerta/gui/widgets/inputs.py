"""Fields bound to an address in an editor's document. They hold no state: they show it, and edit it."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QDate, QEvent, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QPalette,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QComboBox,
    QDateEdit,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from incerta.core.entries import Example, parse_entry, show_entry
from incerta.core.record import Address
from incerta.core.text import Label, Locale
from incerta.gui import theme
from incerta.gui.session import Editor
from incerta.gui.widgets.view import column

NUMBER_WIDTH = 13  # In digits.


def is_undo_key(event: QEvent) -> bool:
    """Undo and redo belong to the document, not to the widget that has the focus."""
    keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
    return isinstance(event, QKeyEvent) and any(map(event.matches, keys))


def move_on(widget: QWidget) -> None:
    """Give the focus to the next field that is typed into, passing over buttons."""
    following = widget.nextInFocusChain()
    while following is not None and following is not widget:
        typed_into = isinstance(following, QLineEdit | QAbstractItemView | QPlainTextEdit)
        if typed_into and following.isVisible() and following.isEnabled() and hasattr(following, "address"):
            following.setFocus(Qt.FocusReason.TabFocusReason)
            return
        following = following.nextInFocusChain()


class TextField(QLineEdit):
    def __init__(self, editor: Editor[Any], address: Address, locale: Locale) -> None:
        super().__init__()
        self.editor, self.address, self.texts = editor, address, locale
        self.textEdited.connect(self._store)
        self.editingFinished.connect(editor.finish_typing)
        editor.changed.connect(self.refresh)
        self.refresh()

    def value_of(self, text: str) -> Any:
        return text

    def text_of(self, value: Any) -> str:
        return str(value)

    def refresh(self) -> None:
        value = self.editor.get(self.address, "")
        # Text that already means this value stays as typed, so "0,10" can go on to "0,105".
        if value != self.value_of(self.text()) and (text := self.text_of(value)) != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def _store(self, text: str) -> None:
        self.editor.set(self.address, self.value_of(text), typing=True)

    def event(self, event: QEvent) -> bool:
        if is_undo_key(event):
            event.ignore()
            return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.editor.finish_typing()
            move_on(self)
        else:
            super().keyPressEvent(event)


class LabelField(TextField):
    """For a Label. A name that the user types is the same in both languages."""

    def value_of(self, text: str) -> Label:
        return Label.plain(text)

    def text_of(self, value: Any) -> str:
        return self.texts.say(value)


class NumberField(TextField):
    """For an Entry. It takes any text, and is marked where that is a problem or an example's number."""

    def __init__(
        self, editor: Editor[Any], address: Address, locale: Locale, unit: str = "", decimals: int = 0
    ) -> None:
        self._mark, self._unit, self._decimals = "", unit, decimals
        super().__init__(editor, address, locale)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * NUMBER_WIDTH + 8)

    def value_of(self, text: str) -> Any:
        number = parse_entry(text.strip().removesuffix(self._unit))  # "100 mL" is fine where the unit is mL.
        return number if isinstance(number, float) else parse_entry(text)

    def text_of(self, value: Any) -> str:
        return show_entry(value, self.texts, self._decimals)

    @property
    def mark(self) -> str:
        """One of "problem", "example" and ""."""
        return self._mark

    def refresh(self) -> None:
        super().refresh()
        is_example = isinstance(self.editor.get(self.address), Example)
        self.set_mark("problem" if self.address in self.editor.problems else "example" if is_example else "")

    def set_mark(self, mark: str) -> None:
        if mark == self._mark:
            return
        self._mark = mark
        self.setPalette(QPalette())
        if mark:
            colours = theme.colours()
            theme.tint(
                self,
                colours.error_fill if mark == "problem" else colours.example_fill,
                QPalette.ColorRole.Base,
            )
        font = self.font()
        font.setItalic(mark == "example")
        self.setFont(font)
        self.setToolTip(theme.tooltip(example_tip(self.texts) if mark == "example" else ""))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._mark == "problem":
            with QPainter(self) as painter:
                painter.setPen(QColor(theme.colours().error))
                painter.drawRoundedRect(self.rect().adjusted(0, 0, -1, -1), 2, 2)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.createStandardContextMenu()
        for action in menu.actions()[:3]:  # The widget's own undo and redo, and their separator.
            menu.removeAction(action)
        if isinstance(entry := self.editor.get(self.address), Example):
            menu.addSeparator()
            menu.addAction(
                self.texts.tr("This value is right for my lab"),
                lambda: self.editor.set(self.address, entry.example),
            )
        menu.exec(event.globalPos())
        menu.deleteLater()


def example_tip(locale: Locale) -> str:
    return locale.tr("Example data. Type your own value, or confirm this one with the right mouse button.")


class NotesField(QPlainTextEdit):
    def __init__(self, editor: Editor[Any], address: Address) -> None:
        super().__init__()
        self.editor, self.address = editor, address
        self.setTabChangesFocus(True)
        self.setUndoRedoEnabled(False)
        self.setFixedHeight(4 * self.fontMetrics().height())
        self._shown = ""
        self.refresh()
        self.textChanged.connect(self._store)
        editor.changed.connect(self.refresh)

    def refresh(self) -> None:
        if (text := self.editor.get(self.address, "")) != self._shown:
            self._shown = text
            self.blockSignals(True)  # Unlike QLineEdit, it has no signal for the user's edits alone.
            self.setPlainText(text)
            self.blockSignals(False)

    def _store(self) -> None:
        self._shown = self.toPlainText()
        self.editor.set(self.address, self._shown, typing=True)

    def event(self, event: QEvent) -> bool:
        if is_undo_key(event):
            event.ignore()
            return False
        return super().event(event)


class DateField(QWidget):
    """For a date stored as YYYY-MM-DD, or empty."""

    def __init__(self, editor: Editor[Any], address: Address, locale: Locale) -> None:
        super().__init__()
        self.editor, self._address = editor, address
        self._known = QCheckBox()
        self._known.setAccessibleName(locale.tr("Date"))
        self._date = QDateEdit(QDate.currentDate())
        self._date.setProperty("address", address)
        self._date.setCalendarPopup(True)
        self._date.setDisplayFormat("yyyy-MM-dd")
        self._date.setKeyboardTracking(False)
        row = QHBoxLayout()
        row.addWidget(self._known)
        row.addWidget(self._date, 1)
        column(self, row)
        self.setFocusProxy(self._date)
        self.refresh()
        self._known.clicked.connect(self._store)
        self._date.dateChanged.connect(self._store)
        editor.changed.connect(self.refresh)

    def refresh(self) -> None:
        date = QDate.fromString(self.editor.get(self._address, ""), Qt.DateFormat.ISODate)
        self._known.setChecked(date.isValid())
        self._date.setEnabled(date.isValid())
        if date.isValid():
            self._date.setDate(date)

    def _store(self) -> None:
        text = self._date.date().toString(Qt.DateFormat.ISODate) if self._known.isChecked() else ""
        self.editor.set(self._address, text)


class ChoiceField(QComboBox):
    """One of `choices`, which maps stored values to their texts. `choose` replaces the plain edit."""

    def __init__(
        self,
        editor: Editor[Any],
        address: Address,
        choices: Mapping[Any, str],
        choose: Callable[[Any], None] | None = None,
    ) -> None:
        super().__init__()
        self.editor, self.address = editor, address
        self._values = list(choices)
        self._choose = choose or (lambda value: editor.set(address, value))
        self.addItems(list(choices.values()))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 16)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.activated.connect(self._store)
        editor.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        value = self.editor.get(self.address)
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def _store(self, position: int) -> None:
        self._choose(self._values[position])

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling the form must not change a budget.


class SwitchField(QCheckBox):
    def __init__(self, editor: Editor[Any], address: Address, text: str = "") -> None:
        super().__init__(text)
        self.editor, self.address = editor, address
        self.clicked.connect(self._store)
        editor.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self.setChecked(bool(self.editor.get(self.address)))

    def _store(self) -> None:
        self.editor.set(self.address, self.isChecked())


class Reason(QLabel):
    """Says why the field at `address`, or with `within` anything inside it, cannot be used. Else it is hidden."""

    def __init__(self, editor: Editor[Any], address: Address, locale: Locale, within: bool = False) -> None:
        super().__init__()
        self._editor, self._address, self._texts, self._within = editor, address, locale, within
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft if within else Qt.AlignmentFlag.AlignRight)
        self.setFont(theme.scaled_font(self, 0.92))
        theme.tint(self, theme.colours().error)
        editor.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        problems, depth = self._editor.problems, len(self._address)
        reason = problems.get(self._address)
        if reason is None and self._within:
            reason = next(
                (text for address, text in problems.items() if address[:depth] == self._address), None
            )
        self.setText(self._texts.say(reason or ""))
        if reason is None or self.parentWidget():  # Shown before it has a parent, it would be a window.
            self.setVisible(reason is not None)


def field_row(text: str, field: QWidget, unit: str | None = None, tip: str = "") -> QWidget:
    """A caption, a field and its unit on one line; under a number, the reason when it is wrong."""
    caption = theme.label(text, wrap=True)
    caption.setBuddy(field)
    caption.setText(text.replace("&", "&&"))
    caption.setToolTip(theme.tooltip(tip))
    field.setAccessibleName(text)
    line = QHBoxLayout()
    line.setSpacing(6)
    line.addWidget(caption, 2)
    line.addWidget(field, 0 if unit is not None or isinstance(field, NumberField) else 3)
    if unit is not None:
        suffix = theme.label(unit)
        suffix.setMinimumWidth(max(map(suffix.fontMetrics().horizontalAdvance, ("µS/cm ", unit))))
        line.addWidget(suffix)
    row = QWidget()
    layout = column(row, line, spacing=1)
    if isinstance(field, NumberField):
        layout.addWidget(Reason(field.editor, field.address, field.texts))
    return row


def number_row(
    editor: Editor[Any], address: Address, locale: Locale, text: str, unit: str = "", tip: str = ""
) -> QWidget:
    return field_row(text, NumberField(editor, address, locale, unit), unit, tip)
