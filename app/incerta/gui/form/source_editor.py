"""The card for one source of uncertainty, and the button that adds one."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QToolButton, QWidget

from incerta.core.entries import is_blank
from incerta.core.record import Address, replace
from incerta.core.sources import (
    DISTRIBUTION_NAMES,
    KINDS,
    LEVEL_FIELDS,
    SHAPE_DIVISORS,
    Kind,
    Level,
    Point,
    Source,
    new_source,
)
from incerta.core.text import Locale
from incerta.gui import theme
from incerta.gui.session import Editor
from incerta.gui.widgets.grid import Grid, series_editor, with_reason
from incerta.gui.widgets.grid_models import Column, RecordsModel
from incerta.gui.widgets.inputs import (
    ChoiceField,
    LabelField,
    NumberField,
    Reason,
    SwitchField,
    field_row,
    number_row,
)
from incerta.gui.widgets.view import Rebuilt, column, stacked


def append_item(editor: Editor[Any], address: Address, item: Any) -> None:
    """Add `item` to the tuple at `address`."""
    editor.set(address, (*editor.get(address), item))


def remove_item(editor: Editor[Any], address: Address) -> None:
    """Take the item at `address` out of its tuple."""
    items, position = editor.get(address[:-1]), int(address[-1])
    editor.set(address[:-1], items[:position] + items[position + 1 :])


def remove_button(editor: Editor[Any], address: Address, tip: str) -> QToolButton:
    button = QToolButton()
    button.setText("×")
    button.setAutoRaise(True)
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.clicked.connect(lambda: remove_item(editor, address))
    return button


def add_source_button(
    editor: Editor[Any], sources: Address, kinds: Callable[[], Iterable[Kind]], locale: Locale
) -> QToolButton:
    """Its menu lists `kinds()` as their papers state them, and adds the chosen one to the tuple at `sources`."""
    button = theme.link_button(locale.tr("+ Add a source"))
    menu = QMenu(button)
    menu.setToolTipsVisible(True)

    def add(kind: Kind) -> None:
        position = len(editor.get(sources))
        append_item(editor, sources, new_source(kind.key))
        first = ("numbers", kind.fields[0].key) if kind.fields else ("name",)
        editor.reveal.emit((*sources, position, *first))

    def fill() -> None:
        menu.clear()
        for _, family in groupby(kinds(), key=lambda kind: kind.family):
            for kind in family:
                action = menu.addAction(locale.say(kind.stated_as), partial(add, kind))
                action.setToolTip(theme.tooltip(locale.say(kind.help)))
            menu.addSeparator()

    menu.aboutToShow.connect(fill)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


class SourceEditor(QFrame):
    """Edits the Source at `address`. `unit` is its quantity's; `kinds` are those that it may be changed to."""

    def __init__(
        self,
        editor: Editor[Any],
        address: Address,
        locale: Locale,
        unit: str,
        kinds: Iterable[Kind] = KINDS.values(),
    ) -> None:
        super().__init__()
        self._editor, self._address, self._texts, self._unit, self._kinds = (
            editor,
            address,
            locale,
            unit,
            list(kinds),
        )
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setBackgroundRole(QPalette.ColorRole.AlternateBase)
        self.setAutoFillBackground(True)
        switch = SwitchField(editor, (*address, "enabled"))
        switch.setToolTip(locale.tr("Count this source"))
        switch.setAccessibleName(switch.toolTip())
        self._name = LabelField(editor, (*address, "name"), locale)
        self._name.setFont(theme.scaled_font(self._name, bold=True))
        self._name.setAccessibleName(locale.tr("Name of the source"))
        theme.tint(
            self._name,
            self.palette().color(QPalette.ColorRole.Text).name(),
            QPalette.ColorRole.PlaceholderText,
        )
        #: For the owner to show this source's u or share in.
        self.figure = theme.label(colour=theme.colours().muted)
        heading = QHBoxLayout()
        for part in (
            switch,
            self._name,
            self.figure,
            remove_button(editor, address, locale.tr("Remove this source")),
        ):
            heading.addWidget(part)
        layout = column(self, heading, margin=5, spacing=3)
        layout.addWidget(Rebuilt(editor, self._shape, self._body))

    def _shape(self) -> Hashable:
        source: Source | None = self._editor.get(self._address)
        return source and (source.kind, source.enabled, source.relative, len(source.levels))

    def _body(self) -> QWidget:
        source: Source = self._editor.get(self._address)
        self._name.setPlaceholderText(self._texts.say(source.spec.name))
        return stacked(*self._parts(source), spacing=3) if source.enabled else QWidget()

    def _parts(self, source: Source) -> Iterator[QWidget]:
        editor, address, locale, kind = self._editor, self._address, self._texts, source.spec
        family = {
            other.key: locale.say(other.stated_as)
            for other in (*self._kinds, kind)
            if other.family == kind.family
        }
        if len(family) > 1:
            yield ChoiceField(editor, (*address, "kind"), family, self._change_kind)
        yield from self._data(source)
        for field in kind.fields:
            number = NumberField(editor, (*address, "numbers", field.key), locale)
            number.setPlaceholderText({"inf": "∞", "n": locale.tr("all")}.get(field.if_empty, ""))
            yield field_row(locale.say(field.label), number, source.unit_of(field, self._unit))
        if kind.data == "shape":
            shapes = {shape: locale.say(DISTRIBUTION_NAMES[shape]) for shape in SHAPE_DIVISORS}
            yield field_row(locale.tr("Distribution"), ChoiceField(editor, (*address, "shape"), shapes))
        if kind.u_relative:
            yield SwitchField(editor, (*address, "relative"), locale.tr("As a percentage of the value"))
        if kind.key == "stated":
            yield SwitchField(
                editor, (*address, "states_precision"), locale.tr("It comes from repeated measurements")
            )
        yield Reason(editor, address, locale)
        yield theme.hint(locale.say(kind.help))

    def _data(self, source: Source) -> Iterator[QWidget]:
        editor, address, locale = self._editor, self._address, self._texts
        if source.spec.data == "readings":
            yield series_editor(editor, (*address, "readings"), locale)
        elif source.spec.data == "points":
            unit = "%" if source.is_relative else self._unit
            columns = (
                Column(f"{locale.tr('Value')} {self._unit}", ("value",)),
                Column(f"U {unit}", ("expanded",)),
            )
            yield with_reason(Grid(RecordsModel(editor, (*address, "points"), locale, columns, Point())))
        elif source.spec.data == "levels":
            yield from (self._level((*address, "levels", position)) for position in range(len(source.levels)))
            add = theme.link_button(locale.tr("+ Add a control series"))
            add.address = (*address, "levels")  # type: ignore[attr-defined]
            add.clicked.connect(self._add_level)
            yield add
            yield Reason(editor, (*address, "levels"), locale)

    def _level(self, address: Address) -> QWidget:
        editor, locale = self._editor, self._texts
        name = LabelField(editor, (*address, "name"), locale)
        name.setPlaceholderText(locale.tr("Level {number}", number=int(address[-1]) + 1))
        heading = QHBoxLayout()
        heading.addWidget(name)
        heading.addWidget(remove_button(editor, address, locale.tr("Remove this series")))

        def has_readings() -> bool | None:
            level: Level | None = editor.get(address)
            return None if level is None else not is_blank(level.readings)

        def typed_summary() -> QWidget:
            if has_readings():
                return QWidget()
            rows = (
                number_row(
                    editor,
                    (*address, field.key),
                    locale,
                    locale.say(field.label),
                    field.unit.format(x=self._unit),
                )
                for field in LEVEL_FIELDS
            )
            return stacked(
                theme.hint(locale.tr("Paste the readings above, or type their summary:")), *rows, spacing=3
            )

        readings = series_editor(editor, (*address, "readings"), locale, columns=5)
        return stacked(heading, readings, Rebuilt(editor, has_readings, typed_summary), spacing=2)

    def _add_level(self) -> None:
        levels = (*self._address, "levels")
        append_item(self._editor, levels, Level())
        self._editor.reveal.emit((*levels, len(self._editor.get(levels)) - 1, "readings"))

    def _change_kind(self, kind: str) -> None:
        self._editor.set(self._address, replace(self._editor.get(self._address), kind=kind).completed())
