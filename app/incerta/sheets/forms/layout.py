"""Finding the runs of a sheet from its geometry alone: which label each number stands beside or under."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise, takewhile

from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.grid import FORM_COLUMNS, Grid, above, left, step
from incerta.sheets.forms.runs import Line, Run, Spot, stem
from incerta.sheets.forms.statements import split_statement
from incerta.sheets.forms.vacancies import find_vacancy
from incerta.sheets.units import Unit, split_label, unit_in, unit_named
from incerta.sheets.vocabulary import notions

_WIDEST_GAP, _TALLEST_GAP = 6, 1
_SPARE_ROWS = 40  # A template may end in empty boxes.


def find_runs(sheet: Sheet, blank: bool = False) -> list[Run]:
    """Every run of `sheet`. In a `blank` template, the empty cells that wait for a table count as well."""
    grid = Grid(sheet, blank)
    runs = [run for label in grid.labels for run in _runs_of(grid, label)]
    counters = {stem(run.label) for run in runs if _counts(run) and run.numbers[0] <= 1 < len(run.numbers)}
    runs = [run for run in runs if not (stem(run.label) in counters and _counts(run))]
    headings = _headings(grid, runs)
    return [_titled(run, headings) for run in runs]


def unit_beside(sheet: Sheet, cells: Iterable[Position]) -> Unit | None:
    """The unit that stands alone to the right of the cells, unless it differs from one to the next."""
    texts = (sheet.value(row, sheet.area(row, column).right + 1) for row, column in cells)
    units = {unit for text in texts if isinstance(text, str) and (unit := unit_named(text))}
    return units.pop() if len(units) == 1 else None


def _runs_of(grid: Grid, label: Position) -> Iterator[Run]:
    sheet, text = grid.sheet, grid.labels[label]
    has_own = grid.takes_number(grid.after(label)) or grid.after(label, down=True) in grid.readings
    if (statement := split_statement(text)) and not has_own:
        unit = unit_in(statement.unit) or unit_in(statement.label)
        yield Run(sheet, statement.label, label, (Spot(label),), False, unit)
    if line := _line_before(grid, label):
        yield Run(sheet, text, label, (_spot(grid, line.cells[0], False),), False, line.unit or unit_in(text))
        return
    for down in (False, True):
        name = grid.stacked(label) if down else grid.chained(label)
        for cells, unit in _lines(grid, label, down):
            spots = tuple(_spot(grid, cell, down) for cell in cells)
            if not (down and _is_list_under_title(grid, label, spots)):
                yield Run(sheet, name, label, spots, down, unit or unit_in(name), _corner(grid, label, down))


def _is_list_under_title(grid: Grid, label: Position, spots: tuple[Spot, ...]) -> bool:
    """Values with labels of their own are not the series of a lone title over them."""
    is_list = len(spots) < 3 or len({stem(spot.crossing) for spot in spots}) > 1
    return is_list and bool(spots[0].crossing) and not grid.in_header(label)


def _lines(grid: Grid, label: Position, down: bool) -> list[Line]:
    area = grid.sheet.area(*label)
    if down:
        starts = [(area.bottom + 1, column) for column in range(area.left, min(area.right + 1, FORM_COLUMNS))]
    else:
        starts = [(row, area.right + 1) for row in range(area.top, min(area.bottom + 1, grid.height))]
    lines = [line for start in starts if (line := _line(grid, label, start, down))]
    if not lines and (vacancy := find_vacancy(grid, label, down)):
        lines = [vacancy]
        # A merged title stands over a whole block of boxes.
        for shift in range(1, len(starts) if down else 1):
            boxes = [step(cell, False, shift) for cell in vacancy.cells]
            lines += [Line(boxes, vacancy.unit)] if grid.sheet.slots.issuperset(boxes) else []
    while lines and (more := _continuation(grid, lines[-1].cells, down)):
        lines.append(Line(more, lines[-1].unit))
    return lines


def _line(grid: Grid, label: Position, cell: Position, down: bool) -> Line | None:
    """The readings that follow a label, with the holes among them, and a unit met on the way."""
    cells: list[Position] = []
    unit, gap, filled = None, 0, 0
    in_table = not down and grid.header_over(label) is not None
    while (
        gap <= (_TALLEST_GAP if down else _WIDEST_GAP)
        and cell[0] < grid.height + _SPARE_ROWS
        and cell[1] < FORM_COLUMNS
    ):
        headed = not down and grid.header_over(cell) is not None
        if cell in grid.readings or (cells and grid.takes_number(cell) and grid.is_punctuation(left(cell))):
            if gap and headed and not in_table and not cells:
                break  # The first column of a table further along.
            cells.append(cell)
            filled = len(cells)
        elif cell in grid.units:
            unit = unit or grid.units[cell]
            if cells and not headed:
                break
        elif grid.label_at(cell):
            if not (filled and in_table and headed):
                break
        elif grid.is_open(cell):
            is_hole = (in_table and headed) or (cells and grid.goes_on_beside(cell, down))
            if is_hole or (not gap and grid.takes_number(cell)):
                cells.append(cell)
            elif cells or in_table:
                break
            else:
                gap += 1
        cell = step(cell, down)
    return Line(cells if grid.blank or in_table else cells[:filled], unit) if filled else None


def _line_before(grid: Grid, label: Position) -> Line | None:
    """A value that opens its row, and is followed by its label: "0,1292 | g | Filtro seco"."""
    if not grid.is_empty(grid.after(label)) and grid.after(label) not in grid.units:
        return None
    before = [(label[0], column) for column in range(label[1]) if not grid.is_empty((label[0], column))]
    readings = [cell for cell in before if cell not in grid.units]
    if len(readings) != 1 or readings[0] not in grid.readings or before[-1] != left(label):
        return None
    units = [grid.units[cell] for cell in (*before, grid.after(label)) if cell in grid.units]
    header = grid.header_over(readings[0])
    is_value = "value" in notions(grid.labels[header]) if header else bool(units)
    return (
        Line(readings, units[0] if units else None)
        if is_value and (header or grid.after(label) not in grid.units)
        else None
    )


def _continuation(grid: Grid, cells: list[Position], down: bool) -> list[Position]:
    """The next line of a block of numbers that has one label for all its lines."""
    before = step(grid.after(cells[0], not down), down, -1)
    if len(cells) < (2 if down else 3) or not grid.is_empty(before) or grid.takes_number(before):
        return []
    return list(takewhile(grid.takes_number, (grid.after(cell, not down) for cell in cells)))


def _spot(grid: Grid, cell: Position, down: bool) -> Spot:
    crossing = grid.crossing(cell, down)
    unit = grid.units.get(grid.after(cell)) or unit_in(crossing)
    if unit is None and not down and (header := grid.header_over(cell)):
        unit = grid.units.get(grid.after(header, down=True))
    if unit is None and down and above(cell) in grid.labels:
        unit = grid.units.get(step(cell, True))
    return Spot(cell, crossing, unit)


def _corner(grid: Grid, label: Position, down: bool) -> str:
    if not down:
        return grid.crossing(label, down)
    first = label
    while grid.label_at(left(first)):
        first = grid.first(left(first))
    return "" if first == label else grid.labels[first]


def _counts(run: Run) -> bool:
    """Whether the run only numbers the replicates: 1, 2, 3."""
    numbers = run.numbers
    measures = run.unit or "concentration" in notions(run.label)
    consecutive = all(after == before + 1 for before, after in pairwise(numbers))
    return bool(numbers) and not measures and consecutive and numbers[0].is_integer()


def _headings(grid: Grid, runs: list[Run]) -> list[Position]:
    """The labels that head a section: those that stand alone and have no numbers of their own."""
    owners = {
        run.anchor
        for run in runs
        if run.anchor not in run.cells
        and (not run.is_empty or run.spots[0].unit or (run.cells[0] in grid.sheet.slots and not run.down))
    }
    return [
        cell
        for cell, text in grid.labels.items()
        if cell not in owners
        and grid.is_empty(left(cell))
        and grid.is_empty(grid.after(cell))
        and not (grid.blank and unit_in(text) and "repeatability" not in notions(text))
        and (": " not in text[:9] or split_label(text).amounts)
    ]


def _titled(run: Run, headings: list[Position]) -> Run:
    row, column = run.anchor
    last_column = column if run.down else max(column, run.cells[-1][1])
    earlier = headings[: bisect_left(headings, (row, 0))][-FORM_COLUMNS:]
    over = [cell for cell in earlier if cell[1] <= last_column]
    if not over:
        return replace(run, title=run.sheet.name)
    nearest = max(over, key=lambda cell: (cell[0], cell[1] <= column, -abs(cell[1] - column)))
    between = map(bool, run.sheet.rows[nearest[0] + 1 : row])
    unbroken = (True, False) not in pairwise(between)
    return replace(run, title=run.sheet.text(*nearest), title_position=nearest, under_title=unbroken)
