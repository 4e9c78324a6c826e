"""The table of an ICP instrument's export: a row for each solution, a column for each emission line."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from incerta.core.document import qualified
from incerta.core.text import Text
from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.elements import emission_line
from incerta.sheets.forms.fields import CALIBRATION, HEADER, Field, Link
from incerta.sheets.forms.grid import FORM_ROWS
from incerta.sheets.forms.search import Search
from incerta.sheets.numbers import is_reading, rough_number
from incerta.sheets.units import Unit, unit_in
from incerta.sheets.vocabulary import notions, score, terms

_HEADER_ROWS = 60


@dataclass(frozen=True)
class Solution:
    """One row of the export."""

    sheet: Sheet
    name: str
    #: The cell of its name.
    cell: Position
    #: By element: the column that holds its number, and that column's unit.
    columns: Mapping[str, tuple[int, Unit | None]]

    @property
    def kind(self) -> str:
        return kind_of(self.name)

    def link(self, element: str) -> Link:
        column, unit = self.columns[element]
        return Link(self.sheet, ((self.cell[0], column),), unit, self.name)

    def symbol(self, element: str) -> str:
        """The quantity that its number is: the signal, or the concentration that the instrument worked out."""
        unit = self.columns[element][1]
        return qualified(element, "C0" if unit and unit.kind in ("concentration", "parts") else "signal")


def kind_of(name: str) -> str:
    """Whether a solution is a "blank", a "standard", a "control" or a "sample", by its name."""
    words = notions(name)
    if words & {"calibration", "standard"} and not words & {"control", "blank"}:
        return "standard"
    return next((kind for kind in ("blank", "control") if kind in words), "sample")


def solutions(sheets: Sequence[Sheet]) -> Iterator[Solution]:
    """The rows of the export's sheet of intensities or, where it has none, of concentrations."""
    found = [(sheet, first) for sheet in sheets if (first := next(_rows(sheet, _HEADER_ROWS), None))]

    def merit(item: tuple[Sheet, Solution]) -> tuple[bool, bool, bool]:
        sheet, first = item
        words = notions(sheet.name)
        is_signal = first.symbol(next(iter(first.columns))).endswith("signal")
        return not words & {"rsd", "sd"}, is_signal, bool(words & {"corrected", "net", "calibration"})

    if found:
        sheet = max(found, key=merit)[0]
        yield from _rows(sheet, len(sheet.rows))


def _rows(sheet: Sheet, count: int) -> Iterator[Solution]:
    name_term = terms("icp", "form")["solution_name"]
    name_column, columns = 0, dict[str, tuple[int, Unit | None]]()
    for row, cells in enumerate(sheet.rows[:count]):
        if any(is_reading(sheet.value(row, column)) for column, _ in columns.values()):
            if name := sheet.text(row, name_column):
                yield Solution(sheet, name, (row, name_column), columns)
            continue
        texts = [(column, value) for column, value in enumerate(cells) if isinstance(value, str)]
        names = [(score(text, name_term), -column) for column, text in texts]
        if names and max(names)[0]:
            lines: dict[str, tuple[int, Unit | None]] = {}
            for column, text in texts:
                if (element := emission_line(text)) and not notions(text) & {"rsd", "sd"}:
                    lines.setdefault(element, (column, unit_in(text)))
            if lines:
                name_column, columns = -max(names)[1], lines


def find_export_sample(search: Search) -> None:
    """Link the export's first sample, and note the lines that the instrument fits through its blank."""
    if not search.document.analytes:
        return
    rows = list(islice(solutions(search.sheets), FORM_ROWS))
    unclaimed = [
        row
        for row in rows
        if not any(search.is_claimed(row.sheet, row.link(e).cells[0]) for e in row.columns)
    ]
    samples = [row for row in unclaimed if row.kind == "sample"]
    if rows:
        search.claim(rows[0].sheet, (row.link(element).cells[0] for row in rows for element in row.columns))
    if any(row.kind == "blank" for row in unclaimed):
        _find_missing_blanks(search)
    if not samples:
        return
    first = samples[0]
    link_sample_name(search, first.sheet, first.cell, len(samples))
    for element in first.columns:
        search.include(element)
        search.found.links[Field(first.symbol(element))] = first.link(element)


def link_sample_name(search: Search, sheet: Sheet, cell: Position, count: int) -> None:
    search.found.links[Field(group=HEADER, item="sample")] = Link(sheet, (cell,))
    if count > 1:
        search.note(
            Text(
                "The file has several samples, and the first, {name}, was taken. The Samples view takes all.",
                name=sheet.text(*cell),
            )
        )


def _find_missing_blanks(search: Search) -> None:
    """With blank-corrected intensities the blank is the point (0, 0), whether or not the table lists it."""
    links = search.found.links
    for field, link in links.items():
        if (field.group, field.item) != (CALIBRATION, "concentration"):
            continue
        has_blank = any(rough_number(link.sheet.value(*cell)) == 0 for cell in link.cells)
        if not has_blank and notions(links[field.sibling("signals")].label) & {"corrected", "net"}:
            search.found.through_blank |= {search.document[field.symbol].analyte}
