"""The fields of one entry of the equipment register."""

from collections.abc import Hashable, Iterator

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from incerta.core.entries import confirmed, has_example
from incerta.core.equipment.checks import source_kinds
from incerta.core.equipment.records import EQUIPMENT_LABELS, Equipment
from incerta.core.text import Locale
from incerta.gui import theme
from incerta.gui.form.source_editor import SourceEditor, add_source_button
from incerta.gui.session import Editor
from incerta.gui.widgets.inputs import (
    ChoiceField,
    DateField,
    Reason,
    SwitchField,
    TextField,
    field_row,
    number_row,
)
from incerta.gui.widgets.view import Rebuilt, column, stacked


class EquipmentForm(QWidget):
    """What identifies the equipment on the left, and its sources on the right."""

    def __init__(self, editor: Editor[Equipment], locale: Locale) -> None:
        super().__init__()
        self._editor, self._texts = editor, locale
        identity = QWidget()
        column(
            identity, *self._identity(), Rebuilt(editor, self._shape_of_size, self._size), spacing=6
        ).addStretch()
        sources = QWidget()
        heading = theme.label(locale.say(EQUIPMENT_LABELS["sources"]), bold=True)
        column(
            sources, heading, Rebuilt(editor, self._shape_of_sources, self._sources), spacing=6
        ).addStretch()
        halves = QHBoxLayout(self)
        halves.setSpacing(18)
        halves.addWidget(identity, 1)
        halves.addWidget(sources, 1)

    def _identity(self) -> Iterator[QWidget]:
        editor, locale = self._editor, self._texts
        spec = editor.document.spec
        yield theme.label(locale.say(spec.name), bold=True)
        for key in ("code", "description", "certificate", "calibrated", "expires"):
            field = DateField if key in ("calibrated", "expires") else TextField
            yield field_row(locale.say(EQUIPMENT_LABELS[key]), field(editor, (key,), locale))
            yield Reason(editor, (key,), locale)
        if len(spec.units) > 1:
            units = ChoiceField(editor, ("unit",), {unit: unit for unit in spec.units})
            yield field_row(locale.tr("Unit of its figures"), units)
            yield theme.hint(
                locale.tr("It applies to every figure here, the size too. Changing it converts none.")
            )

    def _shape_of_size(self) -> Hashable:
        return self._editor.document.unit, self._editor.document.graduated

    def _size(self) -> QWidget:
        editor, locale, entry = self._editor, self._texts, self._editor.document
        parts: list[QWidget] = []
        if entry.kind == "glassware":
            switch = SwitchField(editor, ("graduated",), locale.tr("Graduated: it measures any volume"))
            parts.append(switch)
        if entry.graduated:
            parts += [
                number_row(editor, ("nominal",), locale, locale.tr("Measures up to"), entry.unit),
                number_row(editor, ("correction",), locale, locale.say(EQUIPMENT_LABELS["correction"])),
                theme.hint(locale.tr("Both are optional. A reading R is corrected to R·(1 + e).")),
            ]
        else:
            parts += [
                number_row(editor, ("nominal",), locale, locale.say(EQUIPMENT_LABELS["nominal"]), entry.unit),
                theme.hint(locale.tr("As its certificate states it or, without one, as it is marked.")),
            ]
        return stacked(*parts, spacing=6)

    def _shape_of_sources(self) -> Hashable:
        entry = self._editor.document
        return entry.unit, len(entry.sources), has_example(entry)

    def _sources(self) -> QWidget:
        editor, locale, entry = self._editor, self._texts, self._editor.document
        kinds = source_kinds(entry)
        parts: list[QWidget] = []
        if has_example(entry):
            advice = locale.tr("This is the usual class A tolerance. Check it against the mark on the glass.")
            confirm = QPushButton(locale.tr("Confirm the tolerance"))
            confirm.setAutoDefault(False)
            confirm.clicked.connect(lambda: editor.edit(confirmed(editor.document)))
            parts += [theme.label(advice, theme.colours().warning, wrap=True), confirm]
        parts += [
            SourceEditor(editor, ("sources", index), locale, entry.unit, kinds)
            for index in range(len(entry.sources))
        ]
        add = add_source_button(editor, ("sources",), lambda: kinds, locale)
        return stacked(*parts, Reason(editor, ("sources",), locale), add, spacing=6)
