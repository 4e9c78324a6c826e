"""Writing a budget into a copy of the lab's form: the links of an import, the other way."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, repeat

from incerta.core.budget import Evaluation
from incerta.core.calibration import Standard
from incerta.core.document import Quantity
from incerta.core.entries import Entry, Series, number_of, numbers_of
from incerta.core.record import replace
from incerta.core.sources import Source
from incerta.core.text import Text
from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.fields import (
    CALIBRATION,
    ENDS,
    FIGURES,
    HEADER,
    Field,
    Link,
    about,
    coverage_of,
    entries_of,
    fields_of,
    group_cells,
    levels_of,
    lighter_and_heavier,
    source_index,
    stated_coverage,
    wanted_unit,
)
from incerta.sheets.forms.leftovers import renew_leftovers
from incerta.sheets.forms.search import Recognition
from incerta.sheets.forms.statements import split_statement
from incerta.sheets.numbers import rough_number
from incerta.sheets.patching import Content, Ratio
from incerta.sheets.units import ONE, PERCENT, Unit, convert, convertible, split_label, unit_in


@dataclass(frozen=True)
class Filling:
    """What filling a template does. `patching.patch_workbook` carries out the changes."""

    changes: dict[str, dict[Position, Content]]
    #: The fields that are written, with their entries in the budget's units.
    written: dict[Field, Series]
    #: The budget's fields that have no cell in the form.
    unplaced: list[Field]
    notes: list[Text]


def plan_filling(sheets: Sequence[Sheet], evaluation: Evaluation, found: Recognition) -> Filling:
    return _Plan(evaluation, found).make(sheets)


class _Plan:
    def __init__(self, evaluation: Evaluation, found: Recognition) -> None:
        self._evaluation = evaluation
        self._document = evaluation.document
        self._found = found
        self._links = found.links
        self._changes: dict[str, dict[Position, Content]] = {}
        self._written: dict[Field, Series] = {}
        self._calculated: set[Field] = set()
        self._notes = list(found.notes)

    def make(self, sheets: Sequence[Sheet]) -> Filling:
        for key, link in self._links.items():
            if key.group == HEADER:
                self._fill_header(key, link)
            elif key.symbol in self._document:
                self._fill(key, link)
        for key, doubt in self._found.doubts.items():
            if key.symbol in self._document and key not in self._links:
                self._tell(key, doubt)
        self._notes += renew_leftovers(sheets, self._evaluation, self._found, self._written, self._changes)
        self._note_own_uncertainty(sheets)
        started = [outcome.measurand.symbol for outcome in self._evaluation.outcomes if outcome.started]
        wanted = [
            *fields_of(self._document, started),
            *(Field(symbol, FIGURES, item) for symbol in started for item in ("value", "U")),
        ]
        placed = {*self._written, *self._calculated}
        placed |= {key.sibling("") for key in placed if key.item in ("net", *ENDS)}
        unplaced = [key for key in wanted if key not in placed]
        return Filling(self._changes, self._written, unplaced, self._notes)

    def _tell(self, key: Field, reason: Text) -> None:
        self._notes.append(about(self._document, key, reason))

    def _fill_header(self, key: Field, link: Link) -> None:
        if text := getattr(self._document.header, key.item):
            self._put(key, link, (text,), {link.cells[0]: text})
        elif old := link.sheet.text(*link.cells[0]):
            self._tell(
                key, Text("Empty in the budget, so {cell} still says “{text}”.", cell=link.place, text=old)
            )

    def _fill(self, key: Field, link: Link) -> None:
        quantity = self._document[key.symbol]
        if key.group == FIGURES:
            if not self._feeds_formulas(key):
                self._write(key, link, self._figure(key))
        elif key.group == CALIBRATION:
            self._fill_standards(key, link, quantity)
        elif key.item == "initial":
            # The budget holds only the difference, so the first reading is zero.
            self._write(key, link, (0.0,) * len(self._value(key, quantity, len(link.cells))))
        elif not key.group:
            self._write(key, link, self._value(key, quantity, len(link.cells)))
            for echo in link.echoes:
                self._write(key, echo, self._value(key, quantity, 1))
        elif (source := self._source(quantity, key)) and (
            entries := self._of_source(key, link, source)
        ) is not None:
            self._write(
                key,
                link,
                self._at_labels_k(key, link, source, entries),
                relative=(key.item == "expanded" and link.unit == PERCENT)
                or (source.is_relative and key.item not in ("k", "n", "m", "points", "readings")),
            )

    def _at_labels_k(self, key: Field, link: Link, source: Source, entries: Series) -> Series:
        """A certificate's U for a label such as "U (k = 2)", whose k cannot be written over."""
        is_fixed = key.item in ("U", "expanded") and key.sibling("k") not in self._links
        theirs, ours = stated_coverage(link), number_of(source.numbers.get("k", ""))
        if not (is_fixed and theirs and ours) or theirs == ours:
            return entries
        self._tell(
            key,
            Text("Written for the form's k = {theirs}, not the budget's {ours}.", theirs=theirs, ours=ours),
        )
        return tuple("" if U is None else U * theirs / ours for U in map(number_of, entries))

    def _feeds_formulas(self, key: Field) -> bool:
        """Whether the cell is part of the form's own budget, which Incerta's u or k would only half replace."""
        if not (key.is_offer or key.item == "k"):
            return False
        results = [
            link for other, link in self._links.items() if other.group == FIGURES and other.item in ("u", "U")
        ]
        return (
            key.item == "contribution"
            or key.index > 0
            or any(link.cells[0] in link.sheet.formulas for link in results)
        )

    def _figure(self, key: Field) -> Series:
        evaluation = self._evaluation
        if key.item in ("slope", "intercept"):
            line = evaluation.lines.get(key.symbol)
            return (getattr(line, key.item),) if line else ()
        if key.item == "stated":
            estimate = evaluation.estimates.get(key.symbol)
            return (estimate.u,) if estimate else ()
        budget = evaluation.outcome(key.symbol).budget
        return (getattr(budget, key.item),) if budget else ()

    def _value(self, key: Field, quantity: Quantity, room: int) -> Series:
        values = self._evaluation.values
        if key.item == "net":
            tare = lighter_and_heavier(self._document.method.key)[0]
            known = key.symbol in values and tare in values
            return (float(f"{values[key.symbol] - values[tare]:.12g}"),) if known else ()
        if quantity.model:
            return (values[key.symbol],) if key.symbol in values else ()
        if quantity.origin == "typed":
            if room > 1:
                self._tell(
                    key,
                    Text(
                        "The budget has one value, so the other cells of {cells} are emptied.",
                        cells=self._links[key].place,
                    ),
                )
            return (quantity.value,)
        readings = numbers_of(quantity.readings)
        if quantity.origin == "last":
            return tuple(readings[-room:])
        return tuple(readings) if room > 1 or not readings else (sum(readings) / len(readings),)

    @staticmethod
    def _source(quantity: Quantity, key: Field) -> Source | None:
        index = source_index(quantity, key)
        return None if index is None else quantity.sources[index]

    def _of_source(self, key: Field, link: Link, source: Source) -> Series | None:
        if source.kind != key.group:
            return self._summary(key, source)
        if key.item == "level":
            index = self._level_for(key, source)
            return () if index is None else source.levels[index].readings or None
        if key.item == "expanded" and link.unit == PERCENT and not source.is_relative:
            pairs = ((number_of(point.expanded), number_of(point.value)) for point in source.points)
            return tuple(100 * U / value if U is not None and value else "" for U, value in pairs)
        if key.is_series:
            return entries_of(self._document, key)
        table = self._links.get(key.sibling("points"))
        return (source.numbers.get(key.item, ""),) * (
            len(source.points) if table and len(link.cells) > 1 else len(link.cells)
        )

    def _summary(self, key: Field, source: Source) -> Series | None:
        """The s or n of a series, for a form that has no room for the readings themselves."""
        effects = (effect for budget in self._evaluation.budgets for _, effect in budget.effects)
        terms = next((effect.terms for effect in effects if effect.source is source), {})
        return (float(terms[key.item]),) if key.item in ("s", "n") and key.item in terms else None

    def _level_for(self, key: Field, source: Source) -> int | None:
        """The budget's level of the same name as the form's; the others go in order."""
        keys = levels_of(self._links, key.symbol)
        names = [_amount(level.name.en) for level in source.levels]
        by_name = {
            other: names.index(name)
            for other in keys
            if (name := _amount(self._links[other].label)) and name in names
        }
        spare = (index for index in range(len(names)) if index not in by_name.values())
        by_order = dict(zip((other for other in keys if other not in by_name), spare, strict=False))
        if key in by_order and names[by_order[key]] and _amount(self._links[key].label):
            self._tell(
                key,
                Text(
                    "The budget's series “{ours}” goes under the form's “{theirs}”.",
                    ours=source.levels[by_order[key]].name,
                    theirs=self._links[key].label,
                ),
            )
        return (by_name | by_order).get(key)

    def _fill_standards(self, key: Field, link: Link, quantity: Quantity) -> None:
        rows = self._links.get(key.sibling("concentration"))
        if rows is None or quantity.calibration is None:
            return
        standards = [item for item in quantity.calibration.standards if not item.is_blank]
        signals = self._links.get(key.sibling("signals"))
        if signals and len(signals.cells) == len(rows.cells) >= sum(len(item.signals) for item in standards):
            standards = [
                replace(item, signals=(signal,)) for item in standards for signal in item.signals or ("",)
            ]
        if key.item != "signals":
            self._write(key, link, tuple(self._of_standard(item, key.item) for item in standards))
            return
        entries: list[Entry] = []
        groups = group_cells(rows, link)
        for cells, standard in zip(groups, [*standards, *[Standard()] * len(groups)], strict=False):
            own = numbers_of(standard.signals)
            if len(own) > len(cells) == 1:
                own = [sum(own) / len(own)]
            elif len(own) > len(cells):
                self._tell_no_room(key, link, len(cells), len(own))
            entries += own[: len(cells)]
            entries += [""] * (len(cells) - len(own))
        self._write(
            key,
            Link(link.sheet, tuple(cell for cells in groups for cell in cells), link.unit),
            tuple(entries),
        )

    def _of_standard(self, standard: Standard, item: str) -> Entry:
        if not standard.chain:
            return standard.u if item == "u" else standard.concentration
        estimate = self._evaluation.estimates.get(standard.chain)
        return "" if estimate is None else estimate.u if item == "u" else float(f"{estimate.value:.12g}")

    def _tell_no_room(self, key: Field, link: Link, room: int, count: int) -> None:
        reason = Text(
            "{cells} has room for {room} of its {count} numbers, so the form's result will differ.",
            cells=link.place,
            room=room,
            count=count,
        )
        self._tell(key, reason)

    def _write(self, key: Field, link: Link, entries: Series, relative: bool = False) -> None:
        """Put `entries` in the link's cells, in their unit, and empty those that are left over."""
        if len(entries) > len(link.cells):
            self._tell_no_room(key, link, len(link.cells), len(entries))
        ours = PERCENT if relative else wanted_unit(self._document, key)
        if ours and link.unit and not convertible(ours, link.unit):
            reason = Text(
                "{cells} is in {found}, and the budget in {unit}.",
                cells=link.place,
                found=link.unit.symbol,
                unit=ours.symbol or "1",
            )
            self._tell(key, reason)
            return
        numbers = chain(map(number_of, entries), repeat(None))
        contents = {
            cell: None if number is None else self._content(key, link, cell, number, ours)
            for cell, number in zip(link.cells, numbers, strict=False)
        }
        self._put(key, link, entries, contents)

    def _content(self, key: Field, link: Link, cell: Position, number: float, ours: Unit | None) -> Content:
        """`number` as the form writes that cell: in its unit, in per cent, or inside its text."""
        old = self._changes.get(link.sheet.name, {}).get(cell) or link.sheet.value(*cell)
        if isinstance(old, str) and (statement := split_statement(old)):
            budget = (
                self._evaluation.outcome(key.symbol).budget if self._document.is_result(key.symbol) else None
            )
            text = f"{number:.12g}"
            if budget and key.group == FIGURES and statement.spread:
                text = budget.rounded.U if key.item == "U" else budget.rounded.value
            own = unit_in(statement.unit) or link.unit
            text = f"{Decimal(text).scaleb(ours.power - own.power if ours and own else 0):f}"
            return statement.rewritten(old, text, spread=bool(key.group) and key.item != "value")
        number *= coverage_of(key, link)
        if ours is None:
            return number
        theirs = link.unit or ours
        if ours.kind == "ratio":
            was_percent = (
                ours == ONE
                and isinstance(old, float)
                and old > 2 * (self._document[key.symbol].bounds.at_most or 1)
            )
            return Ratio(
                convert(number, ours, ONE), convert(number, ours, PERCENT if was_percent else theirs)
            )
        amounts = split_label(old).amounts if isinstance(old, str) else ()
        if amounts and convertible(ours, theirs := amounts[0][1]):
            return f"{convert(number, ours, theirs):.15g} {theirs.symbol}".replace(
                ".", link.sheet.decimal_mark or "."
            )
        return convert(number, ours, link.unit_at(cell, ours) or ours)

    def _put(self, key: Field, link: Link, entries: Series, contents: dict[Position, Content]) -> None:
        plain = {cell: content for cell, content in contents.items() if cell not in link.sheet.formulas}
        changes = self._changes.setdefault(link.sheet.name, {})
        # Elements may share a column of concentrations, and weighings a balance: the first to fill it stands.
        taken = {cell for cell in plain if key.group not in (FIGURES, "") and changes.get(cell) is not None}
        if any(plain[cell] not in (None, changes[cell]) for cell in taken):
            self._tell(key, Text("{cells} was given to another field.", cells=link.place))
            return
        changes.update({cell: content for cell, content in plain.items() if cell not in taken})
        if plain:
            self._written.setdefault(key, entries)
            return
        self._calculated.add(key)
        if (
            key.group not in (FIGURES, HEADER)
            and not self._document[key.symbol].model
            and key not in self._written
            and key.sibling("final") not in self._links
        ):
            self._tell(key, Text("{cells} has a formula of the form's own, which is kept.", cells=link.place))

    def _note_own_uncertainty(self, sheets: Sequence[Sheet]) -> None:
        for budget in self._evaluation.budgets:
            key = Field(budget.symbol, FIGURES, "U")
            is_unplaced = key not in self._written and any(sheet.formulas for sheet in sheets)
            if key in self._calculated or (is_unplaced and budget is self._evaluation.budgets[0]):
                note = Text(
                    "The form's own formulas may give another U than Incerta's, which is {U} {unit}.",
                    U=float(budget.rounded.U),
                    unit=budget.unit,
                )
                self._notes.insert(0, note)


def _amount(label: str) -> float | None:
    amounts = split_label(label).amounts
    number = rough_number(amounts[0][0]) if amounts else None
    return None if number is None else round(number * 10.0 ** amounts[0][1].power, 9)
