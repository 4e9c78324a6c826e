"""An ICP export with a row for each solution and element, and the standards' concentrations among them."""

from collections.abc import Iterator
from typing import NamedTuple

from incerta.core.document import qualified
from incerta.sheets.cells import Sheet
from incerta.sheets.forms.elements import element_in
from incerta.sheets.forms.export import kind_of, link_sample_name
from incerta.sheets.forms.fields import CALIBRATION, Field, Link
from incerta.sheets.forms.grid import FORM_ROWS
from incerta.sheets.forms.search import Search
from incerta.sheets.numbers import is_reading
from incerta.sheets.units import unit_in
from incerta.sheets.vocabulary import score

_HEADER_ROWS = 30


class _Columns(NamedTuple):
    """Each is found by the term of its name in the vocabulary."""

    solution_name: int
    element: int
    standard_concentration: int
    standard_signal: int


def find_long_export(search: Search) -> None:
    for sheet in search.sheets if search.document.analytes else ():
        for row in range(min(len(sheet.rows), _HEADER_ROWS)):
            if columns := _columns(search, sheet, row):
                _link_table(search, sheet, row, columns)
                return


def _columns(search: Search, sheet: Sheet, row: int) -> _Columns | None:
    texts = [(column, value) for column, value in enumerate(sheet.rows[row]) if isinstance(value, str)]
    best = [
        max(((score(text, search.term(name)), -column) for column, text in texts), default=(0.0, 0))
        for name in _Columns._fields
    ]
    found = _Columns(*(-column for _, column in best))
    return found if all(merit for merit, _ in best) and len(set(found)) == len(found) else None


def _rows(sheet: Sheet, header: int, columns: _Columns) -> Iterator[tuple[int, str, str]]:
    """Row, element and solution's name, for the first emission line of each element."""
    lines: dict[str, str] = {}
    for row in range(header + 1, min(len(sheet.rows), FORM_ROWS)):
        line = sheet.text(row, columns.element)
        if (element := element_in(line)) and lines.setdefault(element, line) == line:
            yield row, element, sheet.text(row, columns.solution_name)


def _link_table(search: Search, sheet: Sheet, header: int, columns: _Columns) -> None:
    def link(rows: list[int], column: int) -> Link:
        label = sheet.text(header, column)
        return Link(sheet, tuple((row, column) for row in rows), unit_in(label), label)

    rows = list(_rows(sheet, header, columns))
    samples = [(row, element, name) for row, element, name in rows if kind_of(name) == "sample"]
    for element in dict.fromkeys(element for _, element, _ in rows):
        standards = [
            row
            for row, own, name in rows
            if own == element
            and kind_of(name) in ("blank", "standard")
            and is_reading(sheet.value(row, columns.standard_concentration))
        ]
        if len(standards) < 3:
            continue
        search.include(element)
        search.claim(sheet, ((row, column) for row in range(header, FORM_ROWS) for column in columns))
        target = Field(qualified(element, "C0"), CALIBRATION, "concentration")
        search.found.links[target] = link(standards, columns.standard_concentration)
        search.found.links[target.sibling("signals")] = link(standards, columns.standard_signal)
        if own_rows := [row for row, own, name in samples if (own, name) == (element, samples[0][2])]:
            search.found.links[Field(qualified(element, "signal"))] = link(own_rows, columns.standard_signal)
            link_sample_name(
                search, sheet, (samples[0][0], columns.solution_name), len({name for *_, name in samples})
            )
