"""Reading a form's linked cells into a budget."""

import contextlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

from incerta.core.calibration import Standard
from incerta.core.document import Document
from incerta.core.edits import add_analyte, set_reported_basis, set_value
from incerta.core.engine import evaluate
from incerta.core.entries import Entry, Series, number_of
from incerta.core.record import put, replace
from incerta.core.sources import KINDS, Level, Point, Source, new_source
from incerta.core.text import InputError, Label, Text
from incerta.sheets.cells import Percent, Position
from incerta.sheets.forms.fields import (
    CALIBRATION,
    FIGURES,
    HEADER,
    Field,
    Link,
    fields_of,
    group_cells,
    lighter_and_heavier,
    name_of,
    source_index,
    unit_text,
    wanted_unit,
)
from incerta.sheets.forms.search import Recognition
from incerta.sheets.numbers import Range, read_number
from incerta.sheets.units import PERCENT, convert, fold, split_label
from incerta.sheets.vocabulary import terms

_AS_NITROGEN = re.compile(r"\bn[ -]?no2|no2-?[ -]+n\b|\b(como|as) n\b|mg ?n ?/ ?l|nitrite[ -]n\b")


@dataclass(frozen=True)
class Imported:
    document: Document
    #: The entries of each field that was read, in the budget's units.
    read: dict[Field, Series] = field(default_factory=dict)
    #: The fields that the form does not give. They keep the budget's entries.
    kept: list[Field] = field(default_factory=list)
    #: The inputs that are in the form and cannot be used, with the reason. They leave the budget without a result.
    refused: dict[Field, Text] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)
    #: The measurands that the form is about.
    measurands: list[str] = field(default_factory=list)

    def sheet_figure(self, symbol: str, item: str) -> float | None:
        """The sheet's own "value", "u" or "U" for a measurand."""
        entries = self.read.get(Field(symbol, FIGURES, item))
        return number_of(entries[0]) if entries else None


def with_elements(document: Document, fields: Sequence[Field]) -> Document:
    """`document` with every element that `fields` are about."""
    for element in dict.fromkeys(
        item.symbol.rpartition(".")[0] for item in fields if item.symbol not in document
    ):
        if element and document.analytes and element not in document.analytes:
            document = add_analyte(document, element)
    return document


def apply_form(document: Document, found: Recognition, take_stated: bool = False) -> Imported:
    """`document` with the linked cells read over it. `take_stated` also takes the sheet's own u figures."""
    return _Import(document, found).run(take_stated)


class _Import:
    def __init__(self, document: Document, found: Recognition) -> None:
        self.document = with_elements(document, [*found.links, *found.doubts])
        self._found = found
        self._links = {
            key: link
            for key, link in found.links.items()
            if key.group == HEADER or key.symbol in self.document
        }
        self._read: dict[Field, Series] = {}
        self._refused: dict[Field, Text] = {}
        self._notes = list(found.notes)

    def run(self, take_stated: bool) -> Imported:
        self._follow_basis()
        for key, link in self._links.items():
            self._read_field(key, link)
        for key, doubt in self._found.doubts.items():
            self._take_doubt(key, doubt)
        for key in list(self._read):
            self._apply(key)
        if take_stated:
            self._take_stated()
        linked = {(link.sheet, cell) for link in self._links.values() for cell in link.cells}
        self._notes += (
            Text("The series “{label}” in {cells} was not used.", label=link.label, cells=link.place)
            for link in self._found.unused
            if (link.sheet, link.cells[0]) not in linked
        )
        elements = {self.document[key.symbol].analyte for key in self._links if key.symbol} - {""}
        symbols = [item.symbol for item in self.document.measurands]
        measurands = [symbol for symbol in symbols if self.document[symbol].analyte in elements] or symbols[
            :1
        ]
        started = (item.measurand.symbol for item in evaluate(self.document).outcomes if item.started)
        kept = [
            key
            for key in fields_of(self.document, [*measurands, *started])
            if key not in self._read and key not in self._refused and key.sibling("net") not in self._read
        ]
        return Imported(
            self.document, self._read, kept, self._refused, list(dict.fromkeys(self._notes)), measurands
        )

    def _say(self, key: Field, reason: Text) -> Text:
        return Text("{field}: {reason}", field=name_of(self.document, key), reason=reason)

    def _follow_basis(self) -> None:
        """Standards given as nitrogen make a result as nitrogen."""
        labels = (link.label for key, link in self._links.items() if key.item in ("concentration", "value"))
        if (
            "N" in self.document.method.bases
            and self.document.basis != "N"
            and any(_AS_NITROGEN.search(fold(label)) for label in labels)
        ):
            self.document = replace(set_reported_basis(self.document, "N"), basis="N")
            self._notes.append(Text("The sheet gives its concentrations as N, and now so does the budget."))

    def _read_field(self, key: Field, link: Link) -> None:
        if key.group == HEADER:
            text = link.sheet.text(*link.cells[0])
            if text := _iso_date(text) if key.item == "date" else text:
                self._read[key] = (text,)
            return
        if all(link.sheet.value(*cell) is None for cell in link.cells):
            if key.group != FIGURES:
                self._notes.append(self._say(key, Text("Cell {cell} is empty.", cell=link.place)))
            return
        entries = tuple(self._entry(key, link, cell) for cell in link.cells)
        if key.group == FIGURES and key in self._refused:
            self._notes.append(self._refused.pop(key))
        else:
            is_table = key.group == CALIBRATION or key.item in ("points", "expanded")
            self._read[key] = (
                entries if is_table else tuple(entry for entry in entries if entry != "") or ("",)
            )
            self._check_unit(key, link)

    def _entry(self, key: Field, link: Link, cell: Position) -> Entry:
        value = link.sheet.value(*cell)
        if value is None or (len(link.cells) > 1 and value in ("-", "–", "—")):
            return ""
        wanted = PERCENT if self._is_relative(key, link) else wanted_unit(self.document, key)
        plausible = self._plausible(key)
        try:
            number = read_number(
                link.sheet, *cell, wanted, link.unit, plausible or self._like_its_neighbours(link)
            )
        except InputError as error:
            self._refused.setdefault(key, self._say(key, error.message))
            # The field shows the cell's text, marked so that it cannot be read as a number after all.
            return f"{link.sheet.text(*cell)} ?".strip()
        if (
            plausible
            and wanted
            and wanted.kind == "ratio"
            and not link.unit
            and plausible[1] < 2 < number <= 100 * plausible[1]
        ):
            self._notes.append(
                self._say(key, Text("Cell {cell} was taken to be in per cent.", cell=link.place))
            )
            return convert(number, PERCENT, wanted)
        return number

    def _is_relative(self, key: Field, link: Link) -> bool:
        """Whether a source's amount is a percentage of the value. For a purity it is in points of per cent."""
        if not (key.is_source_number or key.item in ("expanded", "stated")) or (
            not self.document[key.symbol].unit
            and self.document[key.symbol].bounds.at_most
            and self.document[key.symbol].bounds.at_least is None
        ):
            return False
        scales = key.item in ("expanded", "stated") or any(
            item.key == key.item and item.scales for item in KINDS[key.group].fields
        )
        value = link.sheet.value(*link.cells[0])
        return scales and (link.unit == PERCENT or isinstance(value, Percent) or str(value).endswith("%"))

    def _plausible(self, key: Field) -> Range | None:
        if key.group:
            return None
        term = terms(self.document.method.key).get(self.document[key.symbol].local_symbol)
        return term.plausible if term else None

    @staticmethod
    def _like_its_neighbours(link: Link) -> Range | None:
        """The span of the stored numbers in the same series, which tells 1.413 from 1413."""
        numbers = [value for cell in link.cells if type(value := link.sheet.value(*cell)) is float]
        return (
            (min(numbers) / 10, max(numbers) * 10)
            if numbers and not (link.unit and link.unit.power)
            else None
        )

    def _check_unit(self, key: Field, link: Link) -> None:
        if key.group == FIGURES or key in self._refused:
            return
        wanted, first = wanted_unit(self.document, key), self._read[key][0]
        named = link.unit or split_label(link.sheet.text(*link.cells[0])).amounts
        if (
            wanted
            and wanted.kind in ("mass", "volume", "concentration", "conductivity")
            and not named
            and not key.is_source_number
        ):
            unit = unit_text(self.document, key)
            self._notes.append(
                self._say(
                    key,
                    Text("{cells} has no unit, and was taken to be in {unit}.", cells=link.place, unit=unit),
                )
            )
        plausible = self._plausible(key)
        if plausible and isinstance(first, float) and not plausible[0] <= first <= plausible[1]:
            self._notes.append(
                self._say(
                    key,
                    Text(
                        "{value} in {cells} is unusual. Check it and its unit.", value=first, cells=link.place
                    ),
                )
            )

    def _take_doubt(self, key: Field, doubt: Text) -> None:
        if key in self._links:
            return
        if key.group:
            self._notes.append(self._say(key, doubt))
        else:
            self._refused[key] = self._say(key, doubt)
            self.document = set_value(self.document, key.symbol, "?")

    def _apply(self, key: Field) -> None:
        entries = self._read[key]
        if key.group == HEADER:
            self.document = put(self.document, ("header", key.item), entries[0])
        elif not key.group:
            self._apply_value(key, entries)
        elif key.group == CALIBRATION:
            self._apply_standards(key)
        elif key.group != FIGURES:
            self._apply_source(key, entries)

    def _apply_value(self, key: Field, entries: Series) -> None:
        quantity = self.document[key.symbol]
        if quantity.calibration and Field(quantity.calibration.signal) in self._read:
            self._read[Field(key.symbol, FIGURES, "value")] = self._read.pop(key)  # The sheet worked it out.
            return
        self.document = set_value(self.document, key.symbol, entries[0])
        if key.item == "net":
            tare = lighter_and_heavier(self.document.method.key)[0]
            self.document = set_value(self.document, tare, 0.0)
            self._notes.append(self._say(key, Text("The sheet has only the net mass, so the tare is 0.")))
        origin = next((origin for origin in ("last", "mean") if origin in quantity.origins), None)
        if (
            len(entries) > 1
            and origin
            and (len(set(entries)) > 1 or quantity.origin == origin or not quantity.unit)
        ):
            self.document = put(self.document, (*quantity.address, "readings"), entries)
            self.document = put(self.document, (*quantity.address, "origin"), origin)
            self._count_readings(key.symbol, len(entries))
            if origin != quantity.origin:
                how = (
                    Text("The last of {cells} counts.", cells=self._links[key].place)
                    if origin == "last"
                    else Text("The mean of {cells} counts.", cells=self._links[key].place)
                )
                self._notes.append(self._say(key, how))
        elif quantity.origin == "mean":
            self._keep_spread(key)

    def _count_readings(self, symbol: str, count: int) -> None:
        for quantity in self.document.quantities:
            for index, source in enumerate(quantity.sources):
                if source.kind == "line" and quantity.calibration and quantity.calibration.signal == symbol:
                    address = (*quantity.address, "sources", index, "numbers", "p")
                    self.document = put(self.document, address, float(count))

    def _keep_spread(self, key: Field) -> None:
        """A mean without its readings: the budget's own readings go on giving its repeatability."""
        quantity = self.document[key.symbol]
        for index, source in enumerate(quantity.sources):
            if source.spec.data == "own":
                averaged = source.numbers.get("averaged") or float(len(quantity.readings) or 1)
                kept = replace(
                    source, kind="repeatability-series", readings=quantity.readings, numbers={"m": averaged}
                )
                self.document = put(self.document, (*quantity.address, "sources", index), kept)

    def _apply_standards(self, key: Field) -> None:
        columns = [key.sibling(item) for item in ("concentration", "signals", "u")]
        if columns[0] not in self._read or columns[1] not in self._read:
            self._notes.append(self._say(key, Text("A line needs both the concentrations and the signals.")))
            del self._read[key]
            return
        if key != columns[0]:
            return
        quantity = self.document[key.symbol]
        concentrations, stated = self._read[key], self._read.get(columns[2])
        signals = self._by_standard(key, columns[1])
        stated_u = (
            [own[0] if own else "" for own in self._by_standard(key, columns[2])]
            if stated
            else [""] * len(signals)
        )
        standards: list[Standard] = []
        # A table with a row for each reading lists a standard several times.
        for concentration, group in groupby(
            zip(concentrations, signals, stated_u, strict=True), lambda row: row[0]
        ):
            rows = list(group)
            standards.append(
                Standard(concentration, tuple(entry for row in rows for entry in row[1]), rows[0][2])
            )
        if quantity.analyte in self._found.through_blank:
            standards.insert(0, Standard(0.0, (0.0,)))
            self._notes.append(
                Text(
                    "The table of {element} leaves out the blank that the instrument fits: the point (0, 0) was added.",
                    element=quantity.analyte,
                )
            )
        standards = [
            replace(item, u=0.0) if stated and item.concentration == 0 and item.u == "" else item
            for item in standards
        ]
        if not stated:
            standards = self._with_known_u(key, standards)
        self.document = put(self.document, (*quantity.address, "calibration", "standards"), tuple(standards))

    def _by_standard(self, concentrations: Field, other: Field) -> list[Series]:
        entries = dict(zip(self._links[other].cells, self._read[other], strict=True))
        groups = group_cells(self._links[concentrations], self._links[other])
        return [tuple(entries[cell] for cell in cells if entries[cell] != "") for cells in groups]

    def _with_known_u(self, key: Field, standards: list[Standard]) -> list[Standard]:
        """The budget's u for the standards where they are the same ones; else that source cannot count."""
        quantity = self.document[key.symbol]
        users = [
            index
            for index, source in enumerate(quantity.sources)
            if source.spec.family == "standards" and source.enabled
        ]
        if not users or quantity.calibration is None:
            return standards
        values = evaluate(self.document).values
        known = [
            (values.get(old.chain) if old.chain else number_of(old.concentration), old)
            for old in quantity.calibration.standards
            if old.chain or old.u != ""
        ]
        same = [
            next(
                (
                    old
                    for value, old in known
                    if value is not None
                    and isinstance(new.concentration, float)
                    and math.isclose(value, new.concentration)
                ),
                None,
            )
            for new in standards
        ]
        if all(same):
            return [
                replace(new, u=old.u, chain=old.chain)
                for new, old in zip(standards, same, strict=True)
                if old
            ]
        for index in users:
            self.document = put(self.document, (*quantity.address, "sources", index, "enabled"), False)
        self._notes.append(
            self._say(
                key.sibling("u"),
                Text("Not in the file, so this source is switched off. Enter them and switch it on."),
            )
        )
        return standards

    def _apply_source(self, key: Field, entries: Series) -> None:
        quantity, link = self.document[key.symbol], self._links[key]
        index = source_index(quantity, key)
        source = new_source(key.group) if index is None else quantity.sources[index]
        if source.kind != key.group:
            source = replace(source, kind=key.group, relative=False).completed()
        if key.item == "level":
            keys = sorted(
                (other for other in self._read if other.item == "level" and other.symbol == key.symbol),
                key=lambda other: other.index,
            )
            source = replace(
                source,
                levels=tuple(
                    Level(Label.plain(self._links[other].label), self._read[other]) for other in keys
                ),
            )
        elif key.item == "readings":
            source = replace(source, readings=entries)
        elif key.item in ("points", "expanded"):
            source = self._with_points(key, source)
        else:
            if len(set(entries)) > 1:
                self._refused[key] = self._say(
                    key, Text("The cells {cells} differ, and one number is needed.", cells=link.place)
                )
            source = replace(
                source, numbers={**source.numbers, key.item: "?" if len(set(entries)) > 1 else entries[0]}
            )
            if any(item.key == key.item and item.scales for item in source.spec.fields):
                source = replace(source, relative=self._is_relative(key, link))
        sources = list(quantity.sources)
        if index is None:
            sources.append(source)
            self._notes.append(self._say(key, Text("The budget had no such source, so one was added.")))
        else:
            sources[index] = source
        self.document = put(self.document, (*quantity.address, "sources"), tuple(sources))

    def _with_points(self, key: Field, source: Source) -> Source:
        values, expanded = key.sibling("points"), key.sibling("expanded")
        if values not in self._read or expanded not in self._read:
            self._refused[key] = self._say(
                key, Text("A certificate's table needs both the points and their U.")
            )
            return replace(source, points=())
        rows = zip(self._read[values], self._by_standard(values, expanded), strict=True)
        points = tuple(Point(value, own[0] if own else "") for value, own in rows if value != "" or own)
        return replace(source, points=points, relative=self._is_relative(expanded, self._links[expanded]))

    def _take_stated(self) -> None:
        """The sheet's figures take the place of the sources that they cover."""
        offers = [key for key in self._read if key.is_offer]
        covered = {key.symbol for key in offers}
        # A list of contributions is the sheet's whole budget, so nothing else may count beside it.
        whole = (key.symbol for key in offers if key.item == "contribution")
        covered |= {quantity.symbol for symbol in whole for quantity in self.document.tree(symbol)}
        for symbol in covered:
            quantity = self.document[symbol]
            stated = (
                replace(
                    new_source("stated", u=abs(number_of(self._read[key][0]) or 0.0)),
                    name=Label.plain(self._links[key].label),
                    relative=self._is_relative(key, self._links[key]),
                )
                for key in offers
                if key.symbol == symbol
            )
            sources = (*(replace(source, enabled=False) for source in quantity.sources), *stated)
            self.document = put(self.document, (*quantity.address, "sources"), sources)


def _iso_date(text: str) -> str:
    """YYYY-MM-DD, or "" where the text is no date or could be two, as 03/04/2025 could."""
    found = re.match(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})\b", text)
    if not found:
        return ""
    first, second, third = map(int, found.groups())
    readings = [(first, second, third)] if first > 999 else [(third, second, first), (third, first, second)]
    dates = set()
    for year, month, day in readings:
        with contextlib.suppress(ValueError):
            dates.add(date(year, month, day))
    return dates.pop().isoformat() if len(dates) == 1 and max(first, third) > 999 else ""
