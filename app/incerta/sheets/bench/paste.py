"""Cells pasted into the grid of samples, where they have no header."""

from collections.abc import Sequence

from incerta.core.document import Document
from incerta.core.entries import Entry
from incerta.core.samples.records import Refusal
from incerta.core.samples.table import Column, Typed
from incerta.core.text import InputError, Text
from incerta.sheets.bench.dilutions import DILUTION, read_dilution
from incerta.sheets.bench.labels import Labels
from incerta.sheets.bench.rows import refusal
from incerta.sheets.cells import Progress, Sheet
from incerta.sheets.numbers import read_number
from incerta.sheets.units import unit_named

_ROWS_PER_REPORT = 2000


def pasted_cells(
    sheet: Sheet, document: Document, top: int, columns: Sequence[Column | None], progress: Progress
) -> list[Typed]:
    """The cells of `sheet`, from the grid's row `top` down and across `columns`, where None is the name."""
    if sheet.width > len(columns):
        raise InputError(
            Text(
                "You are pasting {pasted} columns, and from the selected cell there is room for {count}. "
                "Select the cell where the first one goes (under “Sample” for names), or copy the headings too.",
                pasted=sheet.width,
                count=len(columns),
            )
        )
    labels = Labels(document)
    quantities = {column: document[column.symbol] for column in columns if column}
    units = {column: unit_named(document.unit_of(quantity)) for column, quantity in quantities.items()}
    plausible = {column: labels.plausible(quantity.local_symbol) for column, quantity in quantities.items()}

    def read(row: int, place: int, column: Column | None) -> Entry | Refusal:
        if column is None or sheet.value(row, place) is None:
            return sheet.text(row, place)
        try:
            if quantities[column].local_symbol == DILUTION:
                return read_dilution(sheet, row, place)
            return read_number(sheet, row, place, units[column], plausible=plausible[column])
        except InputError as error:
            return refusal(sheet.text(row, place), Text("Pasted text: {reason}", reason=error.message))

    cells: list[Typed] = []
    for row in range(len(sheet.rows)):
        if row % _ROWS_PER_REPORT == 0:
            progress(row / len(sheet.rows))
        cells += [
            (top + row, column, read(row, place, column))
            for place, column in enumerate(columns[: sheet.width])
        ]
    return cells
