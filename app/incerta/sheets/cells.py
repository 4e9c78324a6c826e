"""A sheet of cells, whatever kind of file it came from. Rows and columns count from 0."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from incerta.core.text import InputError, Text

#: Told the share of the work done, from 0 to 1. It cancels the work by raising.
Progress = Callable[[float], None]

MAX_FILE_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_CELLS = 5_000_000
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384


class Percent(float):
    """A fraction that the sheet shows in per cent: 0.999 for 99.9 %."""

    __slots__ = ()


class Moment(str):
    """A date or a time of day, as ISO text. Its serial number must never pass for a reading."""

    __slots__ = ()


@dataclass(frozen=True)
class Fault:
    """An error such as #N/A or, with no code, a formula whose value was not stored."""

    code: str = ""


#: None is an empty cell. Text is stripped and never "". Every cell of a CSV file is text.
Value = float | str | Fault | None
Position = tuple[int, int]


class Area(NamedTuple):
    """A rectangle of cells, both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


@dataclass(eq=False)
class Sheet:
    """Cell values by row. A row ends at its last filled cell, and the sheet at its last filled row."""

    name: str = ""
    rows: list[tuple[Value, ...]] = field(default_factory=list, repr=False)
    merged: list[Area] = field(default_factory=list, repr=False)
    #: The cells that a formula fills. An .xls file does not tell.
    formulas: set[Position] = field(default_factory=set, repr=False)
    #: In a template, the cells that are made to take a number (see slots.py).
    slots: set[Position] = field(default_factory=set, repr=False)
    hidden: bool = False
    #: What parted the fields, where the sheet was text.
    separator: str = ""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def value(self, row: int, column: int) -> Value:
        """The cell's own value: of merged cells only the first has one. None outside the sheet."""
        if 0 <= row < len(self.rows) and 0 <= column < len(cells := self.rows[row]):
            return cells[column]
        return None

    def area(self, row: int, column: int) -> Area:
        """The merged area that holds the cell, or the cell alone."""
        areas = self._merged_by_row.get(row, ())
        return next((area for area in areas if area.holds(row, column)), Area(row, column, row, column))

    def shown(self, row: int, column: int) -> Value:
        """The value that a person sees at the cell, which may be that of its merged area."""
        area = self.area(row, column)
        return self.value(area.top, area.left)

    def text(self, row: int, column: int) -> str:
        """`shown`, as text: for headers and names. A sample named 12.5 gives "12.5", and 7 gives "7"."""
        value = self.shown(row, column)
        if isinstance(value, Percent):
            return f"{value * 100:.12g} %"
        if isinstance(value, float):
            return f"{value:.15g}"
        return value.code if isinstance(value, Fault) else value or ""

    def filled(self) -> Iterator[tuple[int, int, Value]]:
        """Row, column and value of every cell that is not empty, in reading order."""
        for row, cells in enumerate(self.rows):
            for column, value in enumerate(cells):
                if value is not None:
                    yield row, column, value

    def place(self, row: int, column: int) -> str:
        """The cell's name for people: "Marzo!C6", or "C6" in a text file."""
        return f"{self.name}!{cell_name(row, column)}" if self.name else cell_name(row, column)

    @cached_property
    def decimal_mark(self) -> str | None:
        """The one decimal mark of the numbers written as text. None where there are both, or no sign."""
        marks = {"."} if self.separator == "," else set()
        for cells in self.rows:
            for value in cells:
                if isinstance(value, str) and (found := _SURE_DECIMAL.fullmatch(value)):
                    marks.add(found[1] or found[2] or found[3])
            if len(marks) > 1:
                return None
        return marks.pop() if marks else None

    @cached_property
    def _merged_by_row(self) -> dict[int, list[Area]]:
        by_row: dict[int, list[Area]] = {}
        for area in self.merged:
            for row in range(area.top, min(area.bottom, len(self.rows) + _ROWS_TO_FILL) + 1):
                by_row.setdefault(row, []).append(area)
        return by_row


# A blank form has merged cells below its last text; whole merged columns are not worth indexing.
_ROWS_TO_FILL = 100
_SURE_DECIMAL = re.compile(
    r"[<>+-]?\s*(?:\d+([.,])(?:\d{1,2}|\d{4,})|(?:0?|\d{4,})([.,])\d{3}|\d{1,3}(?:[.,]\d{3})+([.,])\d{1,2})"
)
_CELL_NAME = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")


def column_name(column: int) -> str:
    rest, letter = divmod(column, 26)
    return (column_name(rest - 1) if rest else "") + chr(ord("A") + letter)


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def position_of(name: str) -> Position:
    """Row and column of "C6". Raises ValueError for any other text."""
    found = _CELL_NAME.fullmatch(name.upper())
    if not found:
        raise ValueError(name)
    column = 0
    for letter in found[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(found[2]) - 1, column - 1


def area_of(name: str) -> Area:
    """The area "B1:G2", or "B1"."""
    first, _, last = name.partition(":")
    return Area(*position_of(first), *position_of(last or first))


class Intake:
    """Gathers the rows of one file, holding it to the limits and reporting progress."""

    def __init__(self, file: str, progress: Progress | None = None) -> None:
        self.file = file
        self._progress = progress
        self._cells = 0

    def report(self, share: float) -> None:
        if self._progress:
            self._progress(min(share, 1.0))

    def add_row(self, sheet: Sheet, row: int, cells: list[Value]) -> None:
        """Put `cells` in `row`. Empty cells at the end cost nothing, and neither do empty rows."""
        while cells and cells[-1] is None:
            cells.pop()
        if not cells:
            return
        self._cells += len(cells)
        if self._cells > MAX_CELLS or not 0 <= row < MAX_ROWS or len(cells) > MAX_COLUMNS:
            raise self.beyond_limits()
        rows = sheet.rows
        if row >= len(rows):
            rows.extend([()] * (row + 1 - len(rows)))
        rows[row] = tuple(cells)

    def check_texts(self, count: int) -> None:
        if count > MAX_CELLS:
            raise self.beyond_limits()

    def beyond_limits(self) -> InputError:
        return InputError(
            Text(
                "{file} is beyond the limits: {cells} million cells, {rows} rows and {columns} columns.",
                file=self.file,
                cells=MAX_CELLS // 10**6,
                rows=MAX_ROWS,
                columns=MAX_COLUMNS,
            )
        )
