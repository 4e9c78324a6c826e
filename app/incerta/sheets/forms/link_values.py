"""The entries in a link's cells, in the budget's units, with all that was assumed on the way."""

import contextlib
import re
from dataclasses import dataclass, field
from datetime import date

from incerta.core.document import Document
from incerta.core.entries import Entry, Series
from incerta.core.sources import KINDS
from incerta.core.text import InputError, Text
from incerta.sheets.cells import Percent, Position
from incerta.sheets.forms.fields import FIGURES, HEADER, Field, Link, coverage_of, unit_text, wanted_unit
from incerta.sheets.forms.statements import DILUTION_RATIO, split_statement
from incerta.sheets.numbers import Range, read_number
from incerta.sheets.units import ONE, PERCENT, convert, split_label
from incerta.sheets.vocabulary import notions, terms

_DASHES = ("-", "–", "—")
_NEEDS_A_UNIT = ("mass", "volume", "concentration", "conductivity")


@dataclass
class Values:
    #: One for each cell. That of a cell which cannot be used is its text, marked with "?".
    entries: Series = ()
    #: Why the first such cell cannot be used.
    refusal: Text | None = None
    notes: list[Text] = field(default_factory=list)


def read_link(document: Document, key: Field, link: Link) -> Values:
    if key.group == HEADER:
        text = link.sheet.text(*link.cells[0])
        return Values((_iso_date(text) if key.item == "date" else text,))
    values = Values()
    values.entries = tuple(_entry(document, key, link, cell, values) for cell in link.cells)
    first = next((entry for entry in values.entries if isinstance(entry, float)), None)
    if key.group != FIGURES and first is not None:
        values.notes += _doubts_about_unit(document, key, link, first)
    return values


def is_relative(document: Document, key: Field, link: Link) -> bool:
    """Whether a source's amount is a percentage of the value. A purity's is in points of per cent instead."""
    if key.is_source_number:
        scales = any(item.key == key.item and item.scales for item in KINDS[key.group].fields)
    else:
        scales = key.item in ("expanded", "stated")
    value = link.sheet.value(*link.cells[0])
    in_percent = link.unit == PERCENT or isinstance(value, Percent) or str(value).endswith("%")
    return scales and in_percent and not _is_fraction(document, Field(key.symbol))


def _entry(document: Document, key: Field, link: Link, cell: Position, values: Values) -> Entry:
    value = link.sheet.value(*cell)
    if value is None or (len(link.cells) > 1 and value in _DASHES):
        return ""
    if key.item == "concentration" and isinstance(value, str) and notions(value) == {"blank"}:
        return 0.0
    if key.symbol == "dilution" and not key.group and (ratio := DILUTION_RATIO.fullmatch(str(value))):
        values.notes.append(
            Text(
                "“{text}” in {cell} was taken as a factor of {factor}.",
                text=value,
                cell=link.place,
                factor=ratio[1],
            )
        )
        return float(ratio[1])
    wanted = PERCENT if is_relative(document, key, link) else wanted_unit(document, key)
    statement = split_statement(value)
    part = statement and statement.amount(spread=bool(statement.spread and key.group and key.item != "value"))
    try:
        plausible = _plausible(document, key) or _span_of_stored(link)
        number = read_number(link.sheet, *cell, wanted, link.unit_at(cell, wanted), plausible, part)
    except InputError as error:
        values.refusal = values.refusal or error.message
        return f"{link.sheet.text(*cell)} ?".strip()  # Or the form would read 1.413 as a number after all.
    if _is_fraction(document, key) and not link.unit and number > 2:
        values.notes.append(Text("Cell {cell} was taken to be in per cent.", cell=link.place))
        return convert(number, PERCENT, ONE)
    if (k := coverage_of(key, link)) != 1:
        values.notes.append(Text("{cells} is expanded, and was divided by k = {k}.", cells=link.place, k=k))
        return number / k
    return number


def _plausible(document: Document, key: Field) -> Range | None:
    term = (
        None if key.group or key.item else terms(document.method.key).get(document[key.symbol].local_symbol)
    )
    return term.plausible if term else None


def _is_fraction(document: Document, key: Field) -> bool:
    plausible = _plausible(document, key)
    return plausible is not None and plausible[1] < 2 and not document[key.symbol].unit


def _span_of_stored(link: Link) -> Range | None:
    """The span of the numbers that are stored as such in the same series, which tells 1.413 from 1413."""
    numbers = [value for cell in link.cells if type(value := link.sheet.value(*cell)) is float]
    return (min(numbers) / 10, max(numbers) * 10) if numbers and not (link.unit and link.unit.power) else None


def _doubts_about_unit(document: Document, key: Field, link: Link, first: float) -> list[Text]:
    notes = []
    wanted, plausible = wanted_unit(document, key), _plausible(document, key)
    is_named = link.unit_at(link.cells[0], wanted) or split_label(link.sheet.text(*link.cells[0])).amounts
    if wanted and wanted.kind in _NEEDS_A_UNIT and not is_named and not key.is_source_number:
        unit = unit_text(document, key)
        notes.append(Text("{cells} has no unit, and was taken to be in {unit}.", cells=link.place, unit=unit))
    if plausible and not plausible[0] <= first <= plausible[1]:
        notes.append(
            Text("{value} in {cells} is unusual. Check it and its unit.", value=first, cells=link.place)
        )
    return notes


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
