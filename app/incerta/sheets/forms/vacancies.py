"""The empty cells where a label's numbers would go."""

from incerta.sheets.cells import Moment, Position
from incerta.sheets.forms.grid import FORM_COLUMNS, Grid, step
from incerta.sheets.forms.runs import Line, stem

_BLANK_TABLE_ROWS = 12


def find_vacancy(grid: Grid, label: Position, down: bool) -> Line | None:
    """For a label that has no readings in that direction."""
    cell, unit = grid.after(label, down), None
    while cell in grid.units or grid.is_punctuation(cell):
        unit, cell = grid.units.get(cell, unit), step(cell, down)
    if not down and isinstance(grid.sheet.value(*cell), Moment):
        return Line([cell], unit)  # Excel takes 1.5 for the first of May in some locales.
    if not grid.is_open(cell) or not _faces(grid, label, cell, down):
        return None
    return Line(_room(grid, cell, down) if grid.blank else [cell], unit)


def _faces(grid: Grid, label: Position, cell: Position, down: bool) -> bool:
    """Whether the label's numbers go towards `cell`: under a header, and beside any other label."""
    slots, below = grid.sheet.slots, grid.after(label, down=True)
    if cell in slots and not {below, grid.after(label)} <= slots:
        return True
    over = grid.header_over(label)
    area = over and grid.sheet.area(*over)
    is_lowest = not area or (area.bottom == label[0] - 1 and area.right > area.left)
    heads_column = grid.in_header(label) and is_lowest and not grid.label_at(below)
    return down == heads_column and (down or cell in slots or not grid.takes_number(below))


def _room(grid: Grid, first: Position, down: bool) -> list[Position]:
    """The empty cells from `first` on that a blank table or series has room for."""
    cells = [first]
    while grid.is_open(cell := step(cells[-1], down)) and len(cells) < FORM_COLUMNS:
        if not ((down and _is_sample_row(grid, cell)) or _goes_on(grid, first, cell, down)):
            break
        cells.append(cell)
    return cells


def _goes_on(grid: Grid, first: Position, cell: Position, down: bool) -> bool:
    if first in grid.sheet.slots:
        return cell in grid.sheet.slots
    if not down:
        is_strip = grid.goes_on_beside(first, down) and grid.goes_on_beside(cell, down)
        return is_strip or grid.header_over(cell) is not None
    if _has_filled_row(grid, first):
        return _has_filled_row(grid, cell)
    # The last blank row before other content is a gap, and not a row of the table.
    row = cell[0]
    this, following = (any(grid.sheet.rows[number : number + 1]) for number in (row, row + 1))
    is_last = stem(grid.sheet.text(row + 1, 0)) == {"sample"}
    return not this and (not following or is_last) and row - first[0] < _BLANK_TABLE_ROWS


def _is_sample_row(grid: Grid, cell: Position) -> bool:
    return stem(grid.crossing(cell, True)) == {"sample"}


def _has_filled_row(grid: Grid, cell: Position) -> bool:
    """Whether another column of the same table has a number, or the row's name, in this row."""
    for direction in (-1, 1):
        other = step(cell, False, direction)
        while other[1] >= 0 and grid.header_over(other):
            if not grid.is_empty(other):
                return True
            other = step(other, False, direction)
    return False
