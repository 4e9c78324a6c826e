"""Rows and columns that a script inserts or deletes, at every place, with the defined names left behind."""

from unittest import mock

import msgspec
import pytest

from incerta import library
from incerta.core.text import ENGLISH
from incerta.workbook import layout
from incerta.workbook.archive import Archive, Grid
from incerta.workbook.comparison import FoundSheet
from incerta.workbook.writing import write_workbook
from tests.workbook.editing import without_figures

ROWS, COLUMNS = 0, 1


def saved_sheet(example, name):
    with without_figures():
        archive = Archive(write_workbook(library.example(example), ENGLISH))
    hidden = archive.grid(layout.HIDDEN_SHEET).values
    pieces = [hidden[row, 1] for (row, _), key in hidden.items() if key == layout.LAYOUT_KEY]
    sheets = msgspec.json.decode(layout.unpack(pieces), type=list[layout.SheetLayout])
    return archive, next(sheet for sheet in sheets if sheet.name == name)


def moved(cells, axis, at, step):
    """`cells` by their places after one row or column is inserted (step 1) or deleted (-1) at `at`."""
    return {
        (
            row + step * (axis == ROWS and row >= at),
            column + step * (axis == COLUMNS and column >= at),
        ): content
        for (row, column), content in cells.items()
        if step > 0 or (row, column)[axis] != at
    }


@pytest.mark.parametrize(
    ("example", "name", "rows"),
    [
        ("tss", "Inputs", range(24)),
        ("tss", "Sources", range(40)),
        ("alkalinity", "Series", range(30)),
        ("nitrite", "Calibration", range(12)),
        ("tss-validation", "Validation data", range(36, 50)),
    ],
)
def test_every_input_is_found_where_it_went_and_none_takes_a_neighbours_place(example, name, rows):
    archive, sheet = saved_sheet(example, name)
    grid = archive.grid(name)
    changes = [(ROWS, at, step) for at in rows for step in (1, -1)]
    for change in (*changes, *((COLUMNS, at, 1) for at in range(7)), (COLUMNS, 2, -1)):
        edited = Grid(name, moved(grid.values, *change), moved(grid.formulas, *change))
        with mock.patch.object(archive, "grid", return_value=edited):
            found = FoundSheet(archive, sheet, name)
        for binding in sheet.bindings:
            cells = list(moved(dict.fromkeys(binding.area.cells), *change))
            expected = (name, layout.Area(*cells[0], *cells[-1])) if cells else None
            assert found.locate(binding) == expected, (change, binding.address)
