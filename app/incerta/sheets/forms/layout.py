"""Finding the runs of a sheet from its geometry alone: which label each number stands beside or under."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise

from incerta.sheets.cells import Moment, Position, Sheet
from incerta.sheets.forms.runs import REPETITION, Run, Spot, stem
from incerta.sheets.numbers import is_reading, rough_number
from incerta.sheets.units import Unit, split_label, unit_in, unit_named
from incerta.sheets.vocabulary import notions

#: A form is looked for in this corner of each sheet. Anything longer is a bench sheet.
FORM_ROWS, FORM_COLUMNS = 1000, 100

_MAX_GAP = {False: 6, True: 1}
_BLANK_TABLE_ROWS = 12
_PUNCTUATION = re.compile(r"[:=±|→]+|\+/-")
_SPOILT_NUMBER = re.compile(r"[~≈]?\s*-?\d+[.,]\d[\d.,\sOolI]*[*?'´]*")


def find_runs(sheet: Sheet, blank: bool = False) -> list[Run]:
    """Every run of `sheet`. In a `blank` template, the empty cells that wait for a table count as well."""
    grid = _Grid(sheet, blank)
    runs = [run for label in grid.labels for down in (False, True) for run in grid.runs_from(label, down)]
    counters = {stem(run.label) for run in runs if _counts(run) and run.numbers[0] <= 1 < len(run.numbers)}
    runs = [run for run in runs if not (stem(run.label) in counters and _counts(run))]
    headings = grid.headings(runs)
    return [_titled(run, headings) for run in runs]


def unit_beside(sheet: Sheet, cell: Position) -> Unit | None:
    """The unit that stands alone in the next cell to the right."""
    text = sheet.value(cell[0], sheet.area(*cell).right + 1)
    return unit_named(text) if isinstance(text, str) else None


def _counts(run: Run) -> bool:
    """Whether the run only numbers the replicates: 1, 2, 3."""
    numbers = run.numbers
    measures = run.unit or "concentration" in notions(run.label)
    consecutive = all(after == before + 1 for before, after in pairwise(numbers))
    return bool(numbers) and not measures and consecutive and numbers[0].is_integer()


def _titled(run: Run, headings: list[Position]) -> Run:
    row, column = run.anchor
    last_column = column if run.down else run.cells[-1][1]
    above = [cell for cell in headings if cell[0] < row and cell[1] <= last_column]
    if not above:
        return replace(run, title=run.sheet.name)
    nearest = max(above, key=lambda cell: (cell[0], cell[1] <= column, -abs(cell[1] - column)))
    between = [bool(cells) for cells in run.sheet.rows[nearest[0] + 1 : row]]
    unbroken = not any(before and not after for before, after in pairwise(between))
    return replace(run, title=run.sheet.text(*nearest), title_position=nearest, under_title=unbroken)


def _step(cell: Position, down: bool, count: int = 1) -> Position:
    return (cell[0] + count, cell[1]) if down else (cell[0], cell[1] + count)


class _Grid:
    def __init__(self, sheet: Sheet, blank: bool) -> None:
        self._sheet = sheet
        self._blank = blank
        self._readings: set[Position] = set()
        self._units: dict[Position, Unit] = {}
        self.labels: dict[Position, str] = {}
        for row, cells in enumerate(sheet.rows[:FORM_ROWS]):
            for column, value in enumerate(cells[:FORM_COLUMNS]):
                self._sort((row, column), value)
        for cell in [cell for cell in self.labels if self._is_remark(cell)]:
            self._readings.add(cell)
            del self.labels[cell]
        self._in_header = cache(self._is_in_header)
        self._header_over = cache(self._find_header)
        for cell in list(self._units):
            if self._names_a_run(cell):
                self.labels[cell] = sheet.text(*cell)
                del self._units[cell]
        self.labels = dict(sorted(self.labels.items()))
        self._in_header.cache_clear()

    def _sort(self, cell: Position, value: object) -> None:
        if not isinstance(value, str):
            if value is not None:
                self._readings.add(cell)
        elif _SPOILT_NUMBER.fullmatch(value) or (is_reading(value) and not self._names_a_level(cell, value)):
            self._readings.add(cell)
        elif unit := unit_named(value):
            self._units[cell] = unit
        elif not _PUNCTUATION.fullmatch(value):
            self.labels[cell] = value

    def _is_remark(self, cell: Position) -> bool:
        """Whether a word such as "roto" stands in a list of values, where a number should."""
        before, after = _step(cell, False, -1), _step(cell, False)
        has_unit = after in self._units or (unit_in(self._label_at(before)) and self._is_empty(after))
        if not (has_unit and self._label_at(before)) or unit_in(self.labels[cell]):
            return False
        in_list = (
            _step(cell, True, rows) in self._readings and self._label_at(_step(before, True, rows))
            for rows in (-1, 1)
        )
        return any(in_list) and _step(before, True) not in self._readings

    def _names_a_level(self, cell: Position, text: str) -> bool:
        """Whether "10 mg/L" heads a series, and is not itself a value."""

        def is_bare(other: Position) -> bool:
            value = self._sheet.value(*other)
            if value is None:
                return self._blank
            return rough_number(value) is not None and not (
                isinstance(value, str) and split_label(value).amounts
            )

        kinds = {unit.kind for _, unit in split_label(text).amounts}
        return bool(kinds & {"concentration", "parts", "conductivity"}) and (
            all(is_bare(_step(cell, True, count)) for count in (1, 2, 3))
            or all(
                is_bare(_step(cell, False, count)) and not self._is_empty(_step(cell, False, count))
                for count in range(1, 6)
            )
        )

    def _names_a_run(self, cell: Position) -> bool:
        """Whether a unit is all the label that its numbers have, as "mL" in a row of headers."""
        before, after, above = _step(cell, False, -1), _step(cell, False), _step(cell, True, -1)
        if self._is_empty(before) and self._takes_number(after):
            return not any(self._label_at((cell[0], column)) for column in range(cell[1]))
        beside_label = self._label_at(before) or self._label_at(after)
        under_label = self._label_at(above) and self._in_header(self._first(above))
        return (
            bool(beside_label)
            and not under_label
            and not any(map(self._takes_number, (before, after)))
            and self._takes_number(_step(cell, True))
        )

    def _takes_number(self, cell: Position) -> bool:
        return cell in self._readings or (cell in self._sheet.slots and self._is_empty(cell))

    def _first(self, cell: Position) -> Position:
        area = self._sheet.area(*cell)
        return area.top, area.left

    def _label_at(self, cell: Position) -> str:
        return self.labels.get(self._first(cell), "")

    def _is_empty(self, cell: Position) -> bool:
        return self._sheet.shown(*cell) is None

    def _is_in_header(self, cell: Position) -> bool:
        """Whether the label stands in a row of labels, side by side and with no numbers among them."""
        row, column = cell
        block = {cell}
        for direction in (-1, 1):
            other = column + direction
            while other >= 0 and not self._is_empty((row, other)):
                block.add(self._first((row, other)))
                other += direction
        texts = [self.labels[item] for item in block if item in self.labels]
        numbers = sorted(item for item in block if item in self._readings)
        numbered = [rough_number(self._sheet.value(*item)) for item in numbers] == list(
            range(1, len(numbers) + 1)
        )
        if (
            any(isinstance(text, Moment) or re.search(r":( |$)|^y ?=", text) for text in texts)
            and len(texts) < 5
        ):
            return False
        return len(texts) > 1 and (not numbers or (numbered and len(numbers) > 1))

    def _find_header(self, cell: Position) -> Position | None:
        """The header of the table that `cell` is in. A blank row ends a table, unless the header is over it."""
        row, column = cell
        blank_rows = 0
        for above in range(row - 1, max(row - 60, -1), -1):
            first = self._first((above, column))
            if first in self.labels and self._in_header(first):
                return first
            if blank_rows:
                return None
            near = [(above, other) for other in range(max(column - 8, 0), column + (8 if self._blank else 3))]
            blank_rows += all(map(self._is_empty, near)) and (above, column) not in self._sheet.slots
            if blank_rows and above < row - 1:
                return None
        return None

    def _stacked(self, label: Position) -> str:
        """A header with the headers over it, which are merged or stand over the first of their columns."""
        text, above = self.labels[label], _step(label, True, -1)
        if stem(text) <= REPETITION:
            while (
                above[1] > 0
                and self._is_empty(above)
                and stem(self._label_at(_step(above, True))) == stem(text)
            ):
                above = _step(above, False, -1)
        first = self._first(above)
        if first in self.labels and self._in_header(first) and self._in_header(label):
            return f"{self._stacked(first)} {text}"
        return text

    def _chained(self, label: Position) -> str:
        """A row's label with those before it: a name and its symbol, or a quantity and its source."""
        text, before = self.labels[label], self._first(_step(label, False, -1))
        while before in self._units:
            before = _step(before, False, -1)
        if before not in self.labels:
            return text
        area = self._sheet.area(*before)
        is_symbol = " " not in text and len(text) < 12 and not text.endswith(":")
        if is_symbol or area.bottom > area.top or self._header_over(label):
            return f"{self._chained(before)} {text}"
        return text

    def _crossing(self, cell: Position, down: bool) -> str:
        if not down:
            header = self._header_over(cell)
            return self._stacked(header) if header else ""
        row, column = cell
        for left in range(column - 1, -1, -1):
            if (first := self._first((row, left))) in self.labels:
                return self._chained(first)
            if self._is_empty((row, left)) and not self._header_over((row, left)):
                break
        return ""

    def runs_from(self, label: Position, down: bool) -> Iterator[Run]:
        area = self._sheet.area(*label)
        if down:
            starts = [
                (area.bottom + 1, column) for column in range(area.left, min(area.right + 1, FORM_COLUMNS))
            ]
        else:
            starts = [(row, area.right + 1) for row in range(area.top, min(area.bottom + 1, FORM_ROWS))]
        lines = [line for start in starts if (line := self._line(label, start, down))]
        if not lines and (vacancy := self._vacancy(label, starts[0] if starts else label, down)):
            lines = [vacancy]
        while lines and (more := self._continuation(lines[-1][0], down)):
            lines.append((more, lines[-1][1]))
        text = self._stacked(label) if down else self._chained(label)
        for cells, unit in lines:
            spots = tuple(self._spot(cell, down) for cell in cells)
            crossings = {stem(spot.crossing) for spot in spots}
            # Under a lone title, a list of labelled values is not the title's series.
            if (
                down
                and not self._in_header(label)
                and spots[0].crossing
                and (len(crossings) > 1 or len(spots) < 3)
            ):
                continue
            yield Run(self._sheet, text, label, spots, down, unit or unit_in(text), self._corner(label, down))

    def _corner(self, label: Position, down: bool) -> str:
        if not down:
            return self._crossing(label, down)
        first = label
        while self._label_at(before := _step(first, False, -1)):
            first = self._first(before)
        return "" if first == label else self.labels[first]

    def _spot(self, cell: Position, down: bool) -> Spot:
        crossing = self._crossing(cell, down)
        after = (cell[0], self._sheet.area(*cell).right + 1)
        unit = self._units.get(after) or unit_in(crossing)
        if unit is None and not down and crossing:
            header = self._header_over(cell)
            unit = self._units.get(_step(header, True)) if header else None
        if unit is None and down and _step(cell, True, -1) in self.labels:
            unit = self._units.get(_step(cell, True))
        return Spot(cell, crossing, unit)

    def _line(self, label: Position, cell: Position, down: bool) -> tuple[list[Position], Unit | None] | None:
        """The readings that follow a label, with the holes among them, and a unit met on the way."""
        cells: list[Position] = []
        unit, gap, filled = None, 0, 0
        in_table = not down and self._header_over(label) is not None
        while gap <= _MAX_GAP[down] and cell[0] < FORM_ROWS and cell[1] < FORM_COLUMNS:
            headed = not down and self._header_over(cell) is not None
            if cell in self._readings:
                if gap and headed and not in_table and not cells:
                    break
                cells.append(cell)
                filled = len(cells)
            elif cell in self._units:
                unit = unit or self._units[cell]
                if cells and not headed:
                    break
            elif self._first(cell) in self.labels:
                if not (filled and in_table and headed):
                    break
            elif self._first(cell) == cell and self._is_empty(cell):
                if (
                    (in_table and headed)
                    or (cells and self._is_guided(cell, down))
                    or (not gap and self._takes_number(cell))
                ):
                    cells.append(cell)
                elif cells or in_table:
                    break
                else:
                    gap += 1
            cell = _step(cell, down)
        keeps_holes = self._blank or (in_table and not down)
        return (cells if keeps_holes else cells[:filled], unit) if filled else None

    def _is_guided(self, cell: Position, down: bool) -> bool:
        """Whether the table goes on beside this empty cell."""
        before, after = _step(cell, not down, -1), _step(cell, not down)
        beside = before in self._readings or (down and (after in self._readings or before in self.labels))
        return beside or cell in self._sheet.slots

    def _continuation(self, cells: list[Position], down: bool) -> list[Position]:
        """The next line of a block of numbers that has one label for all its lines."""
        if len(cells) < 2 + (not down):
            return []
        start = _step(cells[0], not down)
        before = _step(start, down, -1)
        if not self._is_empty(before) or self._takes_number(before):
            return []
        line: list[Position] = []
        while len(line) < len(cells) and self._takes_number(cell := _step(start, down, len(line))):
            line.append(cell)
        return line

    def _vacancy(
        self, label: Position, cell: Position, down: bool
    ) -> tuple[list[Position], Unit | None] | None:
        """The cells where a label's numbers would go."""
        unit = None
        while cell in self._units or _PUNCTUATION.fullmatch(self._sheet.text(*cell)):
            unit, cell = self._units.get(cell, unit), _step(cell, down)
        if not down and isinstance(self._sheet.value(*cell), Moment):
            return [cell], unit  # Excel takes 1.5 for the first of May in some locales.
        if not self._is_empty(cell) or self._first(cell) != cell:
            return None
        top = self._header_over(label)
        is_lowest_header = top is None or (
            self._sheet.area(*top).bottom == label[0] - 1 and self._sheet.area(*top).right > top[1]
        )
        heads_column = self._in_header(label) and is_lowest_header and not self._is_listed(label)
        below = (self._sheet.area(*label).bottom + 1, label[1])
        if cell in self._sheet.slots:
            # A box says where the number goes. With boxes both ways, the usual rule decides.
            beside = (label[0], self._sheet.area(*label).right + 1)
            if {below, beside} <= self._sheet.slots and down != heads_column:
                return None
        elif down != heads_column or (not down and (below in self._readings or below in self._sheet.slots)):
            return None
        return (self._room(cell, down) if self._blank else [cell]), unit

    def _room(self, first: Position, down: bool) -> list[Position]:
        """The empty cells from `first` on that a blank table or series has room for."""
        cells = [first]
        slots, rows = self._sheet.slots, self._sheet.rows
        guided = self._is_in_guided_table(first) if down else self._is_guided(first, down)
        while (
            self._is_empty(cell := _step(cells[-1], down))
            and self._first(cell) == cell
            and len(cells) < FORM_COLUMNS
        ):
            is_sample_row = down and stem(self._crossing(cell, down)) == {"sample"}
            if first in slots:
                goes_on = cell in slots
            elif not down:
                goes_on = self._header_over(cell) is not None or (guided and self._is_guided(cell, down))
            elif guided:
                goes_on = self._is_in_guided_table(cell)
            else:
                # The last blank row before other content is a gap, not a row of the table.
                ahead = [cells for cells in rows[cell[0] : cell[0] + 2] if cells]
                is_last = (
                    len(ahead) == 1
                    and not rows[cell[0]]
                    and stem(self._sheet.text(cell[0] + 1, 0)) == {"sample"}
                )
                goes_on = (not ahead or is_last) and len(cells) < _BLANK_TABLE_ROWS
            if not (goes_on or is_sample_row):
                break
            cells.append(cell)
        return cells

    def _is_listed(self, label: Position) -> bool:
        """Whether the label's row is one of a list, as "Volume | V | (empty)" is, and not a row of headers."""
        return bool(self._label_at((self._sheet.area(*label).bottom + 1, label[1])))

    def _is_in_guided_table(self, cell: Position) -> bool:
        """Whether another column of the same table has a number, or a row's name, in this row."""
        for direction in (-1, 1):
            other = _step(cell, False, direction)
            while other[1] >= 0 and self._header_over(other):
                if not self._is_empty(other):
                    return True
                other = _step(other, False, direction)
        return False

    def headings(self, runs: list[Run]) -> list[Position]:
        """The labels that head a section: those that stand alone and have no numbers of their own."""
        owners = {
            run.anchor
            for run in runs
            if not run.is_empty or run.spots[0].unit or (run.cells[0] in self._sheet.slots and not run.down)
        }

        def stands_alone(cell: Position) -> bool:
            area = self._sheet.area(*cell)
            return self._is_empty((cell[0], area.left - 1)) and self._is_empty((cell[0], area.right + 1))

        return [
            cell
            for cell, text in self.labels.items()
            if cell not in owners
            and stands_alone(cell)
            and not (unit_in(text) and self._blank)
            and ": " not in text[:9]
        ]
