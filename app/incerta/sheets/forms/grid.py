"""A sheet's cells sorted into labels, units and readings, and the headers that its tables have."""

import re
from functools import cache
from itertools import accumulate

from incerta.sheets.cells import Moment, Position, Sheet
from incerta.sheets.forms.runs import REPETITION, notion_set, stem
from incerta.sheets.forms.statements import DILUTION_RATIO, split_statement
from incerta.sheets.numbers import is_reading, rough_number
from incerta.sheets.units import Unit, split_label, unit_in, unit_named

#: A form is looked for in this corner of each sheet. Anything longer is a bench sheet.
FORM_ROWS, FORM_COLUMNS = 1000, 100

_FORM_CELLS = 3000
_ROWS_BELOW = 40
_LONGEST_CHAIN = 4
_TABLE_ROWS = notion_set("sample blank mean sd rsd")
_PUNCTUATION = re.compile(r"[:=±|→]+|\+/-")
_SPOILT_NUMBER = re.compile(r"[~≈]?\s*-?\d+[.,]\d[\d.,\sOolI]*[*?'´]*")
_NOT_A_HEADER = re.compile(r":([ _]|$)|^y ?=")


def form_height(sheet: Sheet) -> int:
    """How many rows are searched: fewer where they are crowded."""
    filled = (sum(value is not None for value in cells[:FORM_COLUMNS]) for cells in sheet.rows[:FORM_ROWS])
    return sum(total <= _FORM_CELLS for total in accumulate(filled))


def step(cell: Position, down: bool, count: int = 1) -> Position:
    return (cell[0] + count, cell[1]) if down else (cell[0], cell[1] + count)


def left(cell: Position) -> Position:
    return cell[0], cell[1] - 1


def above(cell: Position) -> Position:
    return cell[0] - 1, cell[1]


class Grid:
    def __init__(self, sheet: Sheet, blank: bool) -> None:
        self.sheet = sheet
        #: Whether this is a template, whose empty cells may be waiting for numbers.
        self.blank = blank
        self.labels: dict[Position, str] = {}
        self.units: dict[Position, Unit] = {}
        self.readings: set[Position] = set()
        self.in_header = cache(self._is_in_header)
        self._headers = cache(self._find_headers)
        self.height = form_height(sheet)
        self.crossing = cache(self._find_crossing)
        for row, cells in enumerate(sheet.rows[: self.height]):
            for column, value in enumerate(cells[:FORM_COLUMNS]):
                if value is not None:
                    self._sort((row, column), value)
        for cell in [cell for cell in self.labels if self._is_remark(cell) or self._is_zero_standard(cell)]:
            self.readings.add(cell)
            del self.labels[cell]
        for cell in [cell for cell in self.units if self._names_a_run(cell)]:
            self.labels[cell] = sheet.text(*cell)
            del self.units[cell]
        self.labels = dict(sorted(self.labels.items()))
        self.in_header.cache_clear()

    def first(self, cell: Position) -> Position:
        """The cell that holds the value of a merged area."""
        return self.sheet.area(*cell)[:2]

    def after(self, cell: Position, down: bool = False) -> Position:
        """The next cell beyond a merged area."""
        area = self.sheet.area(*cell)
        return (area.bottom + 1, cell[1]) if down else (cell[0], area.right + 1)

    def label_at(self, cell: Position) -> str:
        return self.labels.get(self.first(cell), "")

    def is_empty(self, cell: Position) -> bool:
        return self.sheet.shown(*cell) is None

    def is_open(self, cell: Position) -> bool:
        """Whether a number could be typed here."""
        return self.is_empty(cell) and self.first(cell) == cell

    def is_punctuation(self, cell: Position) -> bool:
        return _PUNCTUATION.fullmatch(self.sheet.text(*cell)) is not None

    def takes_number(self, cell: Position) -> bool:
        return cell in self.readings or (cell in self.sheet.slots and self.is_empty(cell))

    def goes_on_beside(self, cell: Position, down: bool) -> bool:
        """Whether the table of a run goes on beside this empty cell."""
        before, after = step(cell, not down, -1), step(cell, not down)
        beside = before in self.readings or (down and (after in self.readings or before in self.labels))
        return beside or cell in self.sheet.slots

    def stacked(self, label: Position, depth: int = _LONGEST_CHAIN) -> str:
        """A header with the headers over it, which are merged or stand over the first of their columns."""
        text, over = self.labels[label], above(label)
        if stem(text) <= REPETITION:
            while over[1] > 0 and self.is_empty(over) and stem(self.label_at(step(over, True))) == stem(text):
                over = left(over)
        over = self.first(over)
        if depth and over in self.labels and self.in_header(over) and self.in_header(label):
            return f"{self.stacked(over, depth - 1)} {text}"
        return text

    def chained(self, label: Position, depth: int = _LONGEST_CHAIN) -> str:
        """A row's label with those before it: a name and its symbol, or a quantity and its source."""
        text, before = self.labels[label], self.first(left(label))
        while before in self.units:
            before = left(before)
        if not depth or before not in self.labels:
            return text
        area = self.sheet.area(*before)
        is_symbol = " " not in text and len(text) < 12 and not text.endswith(":")
        if is_symbol or area.bottom > area.top or self.header_over(label):
            return f"{self.chained(before, depth - 1)} {text}"
        return text

    def _sort(self, cell: Position, value: object) -> None:
        if not isinstance(value, str):
            self.readings.add(cell)
        elif self._names_a_level(cell, value):
            self.labels[cell] = value
        elif (
            is_reading(value)
            or _is_bare_result(value)
            or _SPOILT_NUMBER.fullmatch(value)
            or DILUTION_RATIO.fullmatch(value)
        ):
            self.readings.add(cell)
        elif unit := unit_named(value):
            self.units[cell] = unit
        elif not self.is_punctuation(cell):
            self.labels[cell] = value

    def _names_a_level(self, cell: Position, text: str) -> bool:
        """Whether "10 mg/L" heads a series, and is not itself a value."""
        if not text[-1].isalpha() or rough_number(text) is None:
            return False
        if (
            above(cell) in self.readings
            and self.is_empty(step(cell, True))
            and rough_number(self.sheet.value(*step(cell, False, 5))) is None
        ):
            return False  # The last of a column of such values.

        def is_bare(other: Position) -> bool:
            value = self.sheet.value(*other)
            has_unit = isinstance(value, str) and split_label(value).amounts
            return rough_number(value) is not None and not has_unit

        below = [step(cell, True, count) for count in (1, 2, 3)]
        heads_column = all(is_bare(other) or (self.blank and self.is_empty(other)) for other in below)
        heads_row = all(is_bare(step(cell, False, count)) for count in range(1, 6))
        kinds = {unit.kind for _, unit in split_label(text).amounts}
        return bool(kinds & {"concentration", "parts", "conductivity"}) and (heads_column or heads_row)

    def _is_remark(self, cell: Position) -> bool:
        """Whether a word such as "roto" stands in a list of values, where a number should."""
        name, after = self.label_at(left(cell)), step(cell, False)
        has_unit = after in self.units or (unit_in(name) and self.is_empty(after))
        if not (name and has_unit) or unit_in(self.labels[cell]) or step(left(cell), True) in self.readings:
            return False
        neighbours = (step(cell, True, rows) for rows in (-1, 1))
        return any(other in self.readings and self.label_at(left(other)) for other in neighbours)

    def _is_zero_standard(self, cell: Position) -> bool:
        """Whether "Blanco" stands for the first of the standards' concentrations."""
        neighbours = (step(cell, True), step(cell, False))
        return stem(self.labels[cell]) == {"blank"} and self.readings.issuperset(neighbours)

    def _names_a_run(self, cell: Position) -> bool:
        """Whether a unit is all the label that its numbers have, as "mL" in a row of headers."""
        before, after = left(cell), step(cell, False)
        value = step(after, False) if self.is_empty(after) and not self.takes_number(after) else after
        if self.is_empty(before) and self.takes_number(value):
            others = [*range(cell[1]), value[1] + 1]
            return not any(self.label_at((cell[0], column)) for column in others)
        under_header = self.label_at(above(cell)) and self.in_header(self.first(above(cell)))
        among_labels = (self.label_at(before) or self.label_at(after)) and not any(
            map(self.takes_number, (before, after))
        )
        return bool(among_labels) and not under_header and self.takes_number(step(cell, True))

    def _is_in_header(self, cell: Position) -> bool:
        """Whether the label stands in a row of labels, side by side and with no numbers but 1, 2, 3."""
        block = {cell}
        for direction in (-1, 1):
            other = step(cell, False, direction)
            while other[1] < FORM_COLUMNS and not self.is_empty(other):
                block.add(self.first(other))
                other = step(other, False, direction)
        # A name and its symbol, with the value left out, in a list that has one in the row before.
        gap = self.after((cell[0], max(column for _, column in block)))
        if (above(gap) in self.readings or self.after(gap) in self.units) and self.label_at(above(left(gap))):
            return False
        texts = [self.labels[item] for item in block if item in self.labels]
        if len(texts) < 5 and any(isinstance(text, Moment) or _NOT_A_HEADER.search(text) for text in texts):
            return False
        numbers = [rough_number(self.sheet.value(*item)) for item in sorted(block & self.readings)]
        return len(texts) > 1 and len(numbers) != 1 and numbers == list(range(1, len(numbers) + 1))

    def header_over(self, cell: Position) -> Position | None:
        """The header of the table that `cell` is in."""
        headers = self._headers(cell[1])
        return headers[cell[0]] if 0 <= cell[0] < len(headers) else None

    def _find_headers(self, column: int) -> list[Position | None]:
        """The header over each row of a column. A blank row ends a table, unless the header is just over it."""
        near = slice(max(column - 8, 0), column + (8 if self.blank else 3))
        headers: list[Position | None] = [None]
        for row in range(self.height + _ROWS_BELOW):
            first, header = self.first((row, column)), headers[-1]
            cells = self.sheet.rows[row][near] if row < self.height else ()
            is_blank = (
                not any(value is not None for value in cells)
                and first == (row, column)
                and first not in self.sheet.slots
            )
            if first in self.labels and self.in_header(first):
                header = first
            elif is_blank and header and (self.after(header, down=True)[0] != row or headers[header[0]]):
                header = None
            if header and self._starts_a_list(row + 1, header):
                header = None
            headers.append(header)
        return headers

    def _starts_a_list(self, row: int, header: Position) -> bool:
        """Whether a labelled value follows a table with no gap: its label is under numbers, or it under words."""
        start, top = header, self.after(header, down=True)[0]
        while self.label_at(left(start)):
            start = self.first(left(start))
        label = (row, start[1])
        value = self.after(label)
        if row <= top or label not in self.labels or value not in self.readings:
            return False
        is_alike = (top, label[1]) not in self.readings and (top, value[1]) not in self.labels
        return not is_alike and not stem(self.labels[label]) & _TABLE_ROWS

    def _odd_header(self, cell: Position) -> str:
        """A word at the end of a row of numbers, as "Muestra" after the standards' concentrations."""
        over = self.first(above(cell))
        while self.takes_number(over):
            over = self.first(above(over))
        text = self.labels.get(over, "")
        return text if stem(text) & _TABLE_ROWS and self.takes_number(self.first(left(over))) else ""

    def _find_crossing(self, cell: Position, down: bool) -> str:
        """The header of a cell in a run across, or the label of its row in a run down."""
        if not down:
            sign = self.first(left(cell))
            if self.sheet.value(*sign) in ("±", "+/-") and self.takes_number(self.first(left(sign))):
                return "±"
            header = self.header_over(cell)
            return self.stacked(header) if header else self._odd_header(cell)
        before = left(cell)
        if self.label_at(before):
            return self.chained(self.first(before))
        is_outside = before[1] < 0 or (self.is_empty(before) and not self.header_over(before))
        return "" if is_outside else self.crossing(before, down)


def _is_bare_result(text: str) -> bool:
    statement = split_statement(text)
    return statement is not None and not statement.label
