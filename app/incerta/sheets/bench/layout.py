"""Finding the tables of samples on a sheet: down or across, stacked or side by side, under any header.

A table is made of lines, one for each sample, and a line of slots. Lines are rows where samples run down the
sheet, and columns where they run across it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

from incerta.sheets.bench.labels import ELEMENT, NAME, Labels, Meaning, unit_for_all, with_clear_unit
from incerta.sheets.cells import Fault, Position, Sheet, Value
from incerta.sheets.numbers import is_reading, rough_number
from incerta.sheets.units import Unit, unit_in, unit_named

_DEEPEST_HEADER = 3
_TOP_ROWS = 60
_NOTE_ROWS = 12
#: How many lines of text are tried as a header before the rest of a sheet is given up.
_MOST_TRIES = 400
#: A sheet with more rows than this does not have its samples across.
_MOST_ROWS_ACROSS = 5000
_WIDEST_HEADER = 5000


class Lines:
    def __init__(self, sheet: Sheet, across: bool) -> None:
        self.sheet, self.across = sheet, across
        self.cells: Sequence[tuple[Value, ...]] = list(zip_longest(*sheet.rows)) if across else sheet.rows

    def position(self, line: int, slot: int) -> Position:
        return (slot, line) if self.across else (line, slot)

    def value(self, line: int, slot: int) -> Value:
        cells = self.cells[line]
        return cells[slot] if slot < len(cells) else None

    def text(self, line: int, slot: int) -> str:
        return " ".join(self.sheet.text(*self.position(line, slot)).split())

    def place(self, line: int, slot: int) -> str:
        return self.sheet.place(*self.position(line, slot))

    def filled(self, line: int) -> list[int]:
        return [slot for slot, value in enumerate(self.cells[line]) if value is not None]

    def is_blank(self, line: int) -> bool:
        return self.cells[line].count(None) == len(self.cells[line])


@dataclass(frozen=True)
class Heading:
    slot: int
    #: The texts of a header's lines, joined.
    label: str
    meaning: Meaning | None

    @property
    def unit(self) -> Unit | None:
        return unit_in(self.label)

    @property
    def kind(self) -> str:
        return self.meaning.kind if self.meaning else ""

    @property
    def symbol(self) -> str:
        return self.meaning.symbol if self.meaning else ""

    @property
    def score(self) -> float:
        return self.meaning.score if self.meaning else 0.0


@dataclass(eq=False)
class Table:
    lines: Lines
    #: The header's first and last lines.
    top: int
    bottom: int
    headings: list[Heading]
    #: The slots that may hold readings.
    slots: list[int]
    #: The lines under the header that are not blank.
    body: list[int] = field(default_factory=list)
    #: The line that heads something else below it, where numbers follow that line.
    end: int | None = None

    def place(self, heading: Heading) -> str:
        return self.lines.place(self.bottom, heading.slot)

    def has_readings(self, line: int) -> bool:
        return any(is_reading(self.lines.value(line, slot)) for slot in self.slots)

    def numbers(self, slot: int) -> list[float | None]:
        """What the first lines seem to hold in that slot: to tell columns apart, never for a result."""
        return [rough_number(self.lines.value(line, slot)) for line in self.body[:200]]

    def units(self, slot: int) -> list[Unit]:
        """Those that the first lines name in that slot."""
        values = (self.lines.value(line, slot) for line in self.body[:50])
        return [unit for value in values if isinstance(value, str) and (unit := unit_named(value))]

    def stated_units(self) -> Iterator[tuple[str, Unit]]:
        """The units that the sheet's titles and closing notes give, each with its cell."""
        sheet = self.lines.sheet
        rows = range(len(sheet.rows))
        for row in (*rows[: min(self.first_row, _NOTE_ROWS)], *rows[self.first_row + 1 :][-_NOTE_ROWS:]):
            filled = [(column, value) for column, value in enumerate(sheet.rows[row]) if value is not None]
            texts = [value for _, value in filled if type(value) is str]
            if len(texts) == len(filled) in (1, 2) and (unit := unit_for_all(" ".join(texts))):
                yield sheet.place(row, filled[-1][0]), unit

    @property
    def first_row(self) -> int:
        """The sheet's row where the table starts. What is above it holds for all its samples."""
        if not self.lines.across:
            return self.top
        return next((heading.slot for heading in self.headings if heading.kind == NAME), 0)

    @property
    def is_named(self) -> bool:
        return any(heading.kind == NAME for heading in self.headings)


def find_tables(sheet: Sheet, labels: Labels) -> list[Table]:
    """The tables of samples, read in the direction that makes the most sense."""
    down = _tables(Lines(sheet, across=False), labels)
    if len(sheet.rows) > _MOST_ROWS_ACROSS or len(sheet.rows) * sheet.width > 10**6:
        return down
    across = sorted(_tables(Lines(sheet, across=True), labels), key=lambda table: table.headings[0].slot)
    # A row of a sample named "A" is no row of absorbances.
    across = [table for table in across if _is_headed_in_words(table, labels)]
    return max(down, across, key=_merit)


def has_header(sheet: Sheet, labels: Labels) -> bool:
    """Whether a table's header, of any depth, stands near the top of `sheet`."""
    lines = Lines(sheet, across=False)
    return any(_tables_from(lines, line, labels) for line in range(min(len(lines.cells), _TOP_ROWS)))


def nearest_header(sheet: Sheet, labels: Labels) -> list[str]:
    """The labels of the row or column that names the most quantities: to say what a sheet lacks."""
    rows = sheet.rows[:_TOP_ROWS]
    lines = [
        [value for value in cells if type(value) is str] for cells in (*rows, *list(zip_longest(*rows))[:5])
    ]

    def named(line: list[str]) -> int:
        return len({meaning.symbol for meaning in map(labels.meaning, line[:200]) if meaning} - {""})

    return max(lines, key=named)


def _is_headed_in_words(table: Table, labels: Labels) -> bool:
    known = [heading for heading in table.headings if heading.symbol]
    needed = [heading for heading in known if labels.is_needed(heading.symbol)]
    return any(len(heading.label) > 1 for heading in needed or known)


def _merit(tables: list[Table]) -> tuple[int, ...]:
    def readings(table: Table) -> int:
        return sum(number is not None for slot in table.slots for number in table.numbers(slot))

    fields = max((len({heading.symbol for heading in table.headings} - {""}) for table in tables), default=0)
    named = any(table.is_named for table in tables)
    return fields, named, 0 if named else sum(map(readings, tables))


def _tables(lines: Lines, labels: Labels) -> list[Table]:
    found: list[Table] = []
    current: list[Table] = []
    line = tries = 0
    while line < len(lines.cells) and tries < _MOST_TRIES:
        if lines.is_blank(line):
            line += 1
            continue
        if not any(table.has_readings(line) for table in current):
            if begun := _tables_from(lines, line, labels):
                current, tries = list(begun), 0
                found += begun
                line = begun[0].bottom + 1
                continue
            tries += not current and _is_label_line(lines, line)
            for table in [table for table in current if _is_ended_by(table, line)]:
                current.remove(table)
                table.end = line if line + 1 < len(lines.cells) and table.has_readings(line + 1) else None
        for table in current:
            table.body.append(line)
        line += 1
    return [table for table in found if any(map(table.has_readings, table.body))]


def _is_ended_by(table: Table, line: int) -> bool:
    """Whether `line` heads something else: after a gap, it has words over all the readings."""
    lines = table.lines
    worded = [slot for slot in table.slots if lines.value(line, slot) is not None]
    filled = lines.filled(line)
    heads = bool(worded) and len(filled) > 1 and filled == list(range(filled[0], filled[-1] + 1))
    return heads and lines.is_blank(line - 1) and bool(table.body)


def _is_label_line(lines: Lines, line: int) -> bool:
    values = [value for value in lines.cells[line][:_WIDEST_HEADER] if value is not None]
    numbers = sum(isinstance(value, Fault) or rough_number(value) is not None for value in values)
    return len(values) > 3 * numbers


def _is_subheader(lines: Lines, line: int) -> bool:
    """Words alone, or 1, 2, 3 under a heading that they share."""
    numbers = [number for number in map(rough_number, lines.cells[line]) if number is not None]
    if not numbers:
        return not lines.is_blank(line)
    counting = all(number in (1, before + 1) for before, number in pairwise([0.0, *numbers]))
    firsts = [slot for slot in lines.filled(line) if rough_number(lines.value(line, slot)) == 2]
    return counting and bool(firsts) and all(lines.value(line - 1, slot) is None for slot in firsts)


def _tables_from(lines: Lines, first: int, labels: Labels) -> list[Table]:
    """The tables side by side whose header starts at `first`, or a line or two below it."""
    if not _is_label_line(lines, first):
        return []
    last = first
    while last + 1 < min(first + 2 * _DEEPEST_HEADER - 1, len(lines.cells)) and _is_subheader(
        lines, last + 1
    ):
        last += 1
    headers = []
    for top in range(first, min(first + _DEEPEST_HEADER, last + 1)):
        for bottom in range(top, min(top + _DEEPEST_HEADER, last + 1)):
            if top < bottom and _is_title(lines, top, bottom):
                break
            headings = _headings(lines, top, bottom, labels)
            if not labels.missing([heading.label for heading in headings]):
                headers.append((top, bottom, headings))
        if not headers:
            return []
    top, bottom, headings = max(headers, key=lambda header: _rank(lines, *header))
    return [
        Table(lines, top, bottom, block, [item.slot for item in block if _holds_readings(item, labels)])
        for block in _side_by_side(headings, labels)
    ]


def _holds_readings(heading: Heading, labels: Labels) -> bool:
    return bool(heading.symbol) or bool(labels.weighed_pair and labels.is_weighing(heading.label))


def _is_title(lines: Lines, line: int, bottom: int) -> bool:
    filled, below = lines.filled(line), lines.filled(bottom)
    return len(filled) == 1 and filled[0] <= below[0] and len(below) > 1


def _headings(lines: Lines, top: int, bottom: int, labels: Labels) -> list[Heading]:
    width = min(max(len(lines.cells[line]) for line in range(top, bottom + 1)), _WIDEST_HEADER)
    while width < _WIDEST_HEADER and lines.text(bottom, width):  # The rest of a merged heading.
        width += 1
    texts = [[lines.text(line, slot) for slot in range(width)] for line in range(top, bottom + 1)]
    # "Analyst: J. Pérez" above a heading is no part of it.
    texts[:-1] = [["" if re.search("[:=]", text) else text for text in upper] for upper in texts[:-1]]
    # A text file has no merged cells: a heading stands over the first of the subheadings that share it.
    for upper, lower in reversed(list(pairwise(texts))):
        for slot in range(1, width):
            if not upper[slot] and lower[slot - 1] and lower[slot] and not unit_named(lower[slot]):
                upper[slot] = upper[slot - 1]
    joined = (" ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*texts, strict=True))
    headings = [
        Heading(slot, label, labels.meaning(label)) for slot, label in enumerate(map(with_clear_unit, joined))
    ]
    # Across, "Parameter" only heads the column of labels, beside the samples' names.
    return [
        replace(item, meaning=None) if lines.across and item.kind == ELEMENT else item for item in headings
    ]


def _rank(lines: Lines, top: int, bottom: int, headings: list[Heading]) -> tuple[float, ...]:
    """Higher for the lines that say the most, and no more lines than that."""
    known = [heading for heading in headings if heading.symbol or heading.kind == NAME]
    best: dict[tuple[str, ...], Heading] = {}
    for heading in sorted(known, key=lambda heading: heading.score):
        best[heading.meaning[:3] if heading.meaning else ()] = heading
    names = [heading.slot for heading in known if heading.kind == NAME]
    subheaders = sum(
        all(lines.value(line, slot) is None for slot in names)
        and any(lines.value(line, heading.slot) is not None for heading in known)
        for line in range(top + 1, bottom + 1)
    )
    return (
        bool(names),
        len(best),
        sum(heading.unit is not None for heading in best.values()),
        len({heading.label for heading in known}) - len(known),
        subheaders if names else 0,
        round(sum(heading.score for heading in best.values()), 6),
        top - bottom,
    )


def _side_by_side(headings: list[Heading], labels: Labels) -> Iterator[list[Heading]]:
    """The header, cut where it starts over."""
    known = [heading for heading in headings if heading.symbol or heading.kind == NAME] or headings
    # With no heading over the names, they are in the slot before the first readings.
    start = known[0].slot if known[0].kind == NAME else max(known[0].slot - 1, 0)
    for repeated in known[:4]:
        slots = [heading.slot for heading in known if heading.label == repeated.label]
        if len(slots) > 1 and all(later - earlier > 1 for earlier, later in pairwise(slots)):
            cuts = [0, *(slot - (slots[0] - start) for slot in slots[1:]), len(headings)]
            blocks = [headings[begin:end] for begin, end in pairwise(cuts)]
            if not any(labels.missing([heading.label for heading in block]) for block in blocks):
                return iter(blocks)
    return iter([headings])
