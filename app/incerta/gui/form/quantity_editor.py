"""The fields of one quantity: its value, where that comes from, and its sources."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from incerta.core.document import Origin, Quantity
from incerta.core.edits import kinds_for
from incerta.core.entries import confirmed, has_example
from incerta.core.record import Address
from incerta.core.text import Locale, Text
from incerta.gui import theme
from incerta.gui.equipment.picker import EquipmentPicker
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.form.fold import Fold, Summary
from incerta.gui.form.source_editor import SourceEditor, add_source_button
from incerta.gui.session import Session
from incerta.gui.widgets.grid import series_editor
from incerta.gui.widgets.inputs import ChoiceField, NumberField, Reason, field_row, number_row
from incerta.gui.widgets.view import Rebuilt, column, stacked
from incerta.plots.palette import colour_of

_ORIGINS: dict[Origin, Text] = {
    "typed": Text("Typed in"),
    "mean": Text("Mean of a series"),
    "last": Text("Last of several weighings"),
    "formula": Text("From a pipette and a flask"),
    "line": Text("From the calibration line"),
}


@dataclass(frozen=True)
class FormContext:
    """What every part of a form is built from."""

    session: Session
    locale: Locale
    equipment: EquipmentStore
    opened: set[Address]


class Calculated(QLabel):
    """A value that follows from others."""

    def __init__(self, session: Session, symbol: str, locale: Locale) -> None:
        super().__init__()
        self._session, self._symbol, self._texts = session, symbol, locale
        self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setContentsMargins(0, 2, 4, 2)
        session.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        value = self._session.evaluation.values.get(self._symbol)
        self.setText("—" if value is None else self._texts.number(value))


def value_fields(context: FormContext, quantity: Quantity, caption: str) -> QWidget:
    """The quantity's value as its origin has it: a field, a series, or a figure."""
    session, locale, address = context.session, context.locale, quantity.address
    unit, tip = session.document.unit_of(quantity), locale.say(quantity.help)
    if quantity.origin == "typed":
        return field_row(
            caption, NumberField(session, (*address, "value"), locale, unit, quantity.decimals), unit, tip
        )
    figure = field_row(caption, Calculated(session, quantity.symbol, locale), unit, tip)
    if quantity.model:
        return stacked(figure, Reason(session, address, locale), spacing=1)
    return stacked(figure, series_editor(session, (*address, "readings"), locale), spacing=1)


class QuantityFold(Fold):
    """With `value_inside`, the value is edited here too: it is not one of those on top of the form."""

    def __init__(self, context: FormContext, quantity: Quantity, title: str, value_inside: bool) -> None:
        self._context, self._address, self._value_inside = context, quantity.address, value_inside
        self._session, self._texts = context.session, context.locale
        self._examined: tuple[Quantity | None, bool] = (None, False)
        colour = "" if quantity.role == "chain" else colour_of(context.session.document, quantity.symbol)
        super().__init__(title, [quantity.address], self._rebuilt, context.opened, colour)
        self._session.changed.connect(self.refresh)
        self.refresh()

    def _rebuilt(self) -> QWidget:
        return Rebuilt(
            self._session,
            self._shape,
            lambda: _QuantityEditor(self._context, self._address, self._value_inside),
        )

    def _shape(self) -> Hashable:
        quantity: Quantity | None = self._session.get(self._address)
        return quantity and (quantity.origin, tuple(source.spec.family for source in quantity.sources))

    def refresh(self) -> None:
        session, locale = self._session, self._texts
        quantity: Quantity | None = session.get(self._address)
        if quantity is None:
            return
        if quantity is not self._examined[0]:
            self._examined = quantity, has_example(quantity)
        value = session.evaluation.values.get(quantity.symbol)
        shows_value = (
            self._value_inside and value is not None and not session.document.is_result(quantity.symbol)
        )
        rows = session.budget.rows if session.budget else ()
        share = next(
            (locale.percent(row.share) for row in rows if row.symbol == quantity.symbol and row.effects), ""
        )
        faulty = any(address[:2] == self._address and self._holds(address) for address in session.problems)
        self.summarise(
            Summary(
                detail=f"{locale.number(value or 0.0)} {session.document.unit_of(quantity)}".strip()
                if shows_value
                else "",
                share=share,
                problem=locale.tr("needs attention") if faulty else "",
                has_example=self._examined[1],
            )
        )

    def _holds(self, address: Address) -> bool:
        return self._value_inside or address[2:3] not in (("value",), ("readings",))


class _QuantityEditor(QWidget):
    def __init__(self, context: FormContext, address: Address, value_inside: bool) -> None:
        super().__init__()
        self._context, self._session, self._address = context, context.session, address
        self._cards: list[SourceEditor] = []
        self._confirm = theme.link_button(context.locale.tr("These figures are right for my lab"))
        self._confirm.clicked.connect(self._confirm_figures)
        column(self, *self._parts(context.session.get(address), value_inside))
        context.session.changed.connect(self.refresh)
        self.refresh()

    def _parts(self, quantity: Quantity, value_inside: bool) -> Iterator[QWidget | QHBoxLayout]:
        session, locale, address = self._session, self._context.locale, self._address
        unit = session.document.unit_of(quantity)
        if quantity.help:
            yield theme.hint(locale.say(quantity.help))
        if len(quantity.origins) > 1:
            origins = {origin: locale.say(_ORIGINS[origin]) for origin in quantity.origins}
            yield ChoiceField(session, (*address, "origin"), origins)
        if session.document.is_result(quantity.symbol):
            yield theme.hint(
                locale.tr("Sources that act on the result itself, such as the precision of replicates.")
            )
            yield Reason(session, address, locale)
        elif value_inside:
            yield value_fields(self._context, quantity, locale.tr("Value"))
        if quantity.origin == "typed" and any(source.spec.data == "own" for source in quantity.sources):
            yield theme.hint(locale.tr("Readings"))
            yield series_editor(session, (*address, "readings"), locale)
        if quantity.equipment_kind:
            yield EquipmentPicker(session, quantity.symbol, self._context.equipment, locale)
        if not quantity.model and (quantity.equipment_kind or quantity.correction != ""):
            tip = locale.tr("A reading R is corrected to R·(1 + e). Leave it empty for no correction.")
            yield number_row(
                session, (*address, "correction"), locale, locale.tr("Relative correction e"), "", tip
            )
        if quantity.calibration:
            standards = theme.link_button(locale.tr("Edit the standards…"))
            standards.clicked.connect(lambda: session.reveal.emit((*address, "calibration", "standards")))
            yield standards
            yield Reason(session, (*address, "calibration"), locale, within=True)
        for position in range(len(quantity.sources)):
            self._cards.append(
                SourceEditor(session, (*address, "sources", position), locale, unit, kinds_for(quantity))
            )
            yield self._cards[-1]
        add = add_source_button(
            session, (*address, "sources"), lambda: kinds_for(session.get(address)), locale
        )
        yield add
        yield self._confirm

    def refresh(self) -> None:
        session, locale = self._session, self._context.locale
        self._confirm.setVisible(has_example(session.get(self._address)))
        shares = (
            {effect.address: effect.share for _, effect in session.budget.effects} if session.budget else {}
        )
        for position, card in enumerate(self._cards):
            share = shares.get((*self._address, "sources", position))
            card.figure.setText("" if share is None else locale.percent(share))

    def _confirm_figures(self) -> None:
        self._session.set(self._address, confirmed(self._session.get(self._address)))
