"""Laying out a table: the widths of its columns, then a strip for each row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from incerta.report.blocks import Bar, Cell, Line, Phrase, Table
from incerta.report.canvas import CENTRE, LEFT, RIGHT, Canvas, Strip, draw_strips, height_of
from incerta.report.typeface import ACCENT, INK, MUTED, SHADE, Style, TextLine, text_width, width_range, wrap

#: The second is taken where it keeps every row on one line; smaller ones where words would have to be broken.
_SIZES = (7.8, 7.2, 6.6, 6.0)
_MARGIN, _PADDING, _INDENT, _BAR = 3.5, 1.1, 9.0, 34.0
_LEAST_BAR = 0.005
#: A word longer than this is broken, so that one endless name cannot squeeze every other column.
_LONGEST_WORD = 110.0
#: A taller row is cut into strips, which can go on different pages.
_MOST_LINES = 12
#: A table of no more rows than this is not split between pages.
_SHORT_TABLE = 10
_ALIGNMENTS = {"left": LEFT, "centre": CENTRE, "right": RIGHT, "number": CENTRE}
_WHOLE_PART = re.compile(r"\D{0,3}\d+|[∞—]")


@dataclass
class _Measure:
    """What a column needs, margins apart."""

    least: float = 0.0
    most: float = 0.0
    #: Left and right of the decimal mark.
    whole: float = 0.0
    fraction: float = 0.0
    has_bars: bool = False


def table_strips(table: Table, width: float) -> list[Strip]:
    rows = [row if isinstance(row, Line) else Line(row) for row in table.rows]
    grid = _best_grid(table, rows, width)
    header = grid.header()
    strips, group_header = [header], header
    for position, row in enumerate(rows):
        following = rows[position + 1].style if position + 1 < len(rows) else ""
        stranded = len(rows) <= _SHORT_TABLE or position in (0, len(rows) - 2)
        keep = bool(following) and (stranded or (row.style, following) == ("group", "detail"))
        ruled = following not in ("detail", "group") or row.style == following == "group"
        own = list(grid.row(row, group_header if row.style == "detail" else header, keep, ruled))
        strips += own
        if row.style == "group":  # Details that run on to another page still say whose they are.
            both = [header, own[0]]
            group_header = Strip(height_of(both), partial(draw_strips, strips=both))
    return strips


def _best_grid(table: Table, rows: Sequence[Line], width: float) -> "_Grid":
    usual = _Grid(table, rows, _SIZES[0], width)
    if not usual.wraps:
        return usual
    for size in _SIZES[1:]:
        smaller = _Grid(table, rows, size, width)
        if usual.fits or smaller.fits:
            break
    return usual if usual.fits and smaller.wraps else smaller


class _Grid:
    def __init__(self, table: Table, rows: Sequence[Line], size: float, width: float) -> None:
        self.columns = table.columns
        plain, strong = Style(size), Style(size, bold=True)
        muted = plain._replace(colour=MUTED)
        self.styles = {"plain": plain, "strong": strong, "muted": muted, "total": strong}
        self.styles |= {"group": strong, "detail": plain}
        self.title_style = Style(0.94 * size, bold=True, colour=ACCENT)
        self.measures = [self._measure(index, rows) for index in range(len(self.columns))]
        if not table.stretch:
            width = min(width, sum(measure.most + 8 * _MARGIN for measure in self.measures))
        self.width, room = width, width - 2 * _MARGIN * len(self.columns)
        self.fits = sum(measure.least for measure in self.measures) <= room
        self.wraps = sum(measure.most for measure in self.measures) > room
        self.widths = _share_out(self.measures, room)
        self.lefts = [_MARGIN * (2 * n + 1) + sum(self.widths[:n]) for n in range(len(self.columns))]

    def _measure(self, index: int, rows: Sequence[Line]) -> _Measure:
        measure = _Measure(*width_range(self.columns[index].title, self.title_style))
        distinct = {
            (row.cells[index], row.style, 0.0 if index else _indent(row))
            for row in rows
            if index < len(row.cells) and not self._spans(row, index)
        }
        for cell, kind, indent in distinct:
            text, style = _text_of(cell), self.styles[kind]
            least, most = width_range(text, style)
            if isinstance(cell, Bar):
                measure.has_bars = True
                least = most = most + _BAR + _MARGIN
            elif (whole := self._whole_width(index, text, style)) is not None:
                measure.whole = max(measure.whole, whole)
                measure.fraction = max(measure.fraction, most - whole)
                least = most = measure.whole + measure.fraction
            measure.least = max(measure.least, min(least, _LONGEST_WORD) + indent)
            measure.most = max(measure.most, most + indent)
        return measure

    def _spans(self, row: Line, index: int) -> bool:
        return index + 1 == len(row.cells) < len(self.columns)

    def _whole_width(self, index: int, text: Phrase, style: Style) -> float | None:
        """How much of a number is left of its decimal mark. None for what is not lined up on one."""
        if self.columns[index].align == "number" and isinstance(text, str) and len(text) < 32:
            whole = _WHOLE_PART.match(text)
            return text_width(whole[0], style) if whole else None
        return None

    def header(self) -> Strip:
        style = self.title_style
        titles = [wrap(column.title, style, w) for column, w in zip(self.columns, self.widths, strict=True)]
        height = max(map(len, titles)) * style.leading + 4 * _PADDING

        def draw(canvas: Canvas) -> None:
            for column, lines, left, width in zip(self.columns, titles, self.lefts, self.widths, strict=True):
                align, top = _ALIGNMENTS[column.align], height - 2 * _PADDING - len(lines) * style.leading
                canvas.lines(left + align * width, top, lines, style, align)
            canvas.rule(0, height - 0.4, self.width, 0.8, ACCENT)

        return Strip(height, draw, gap=3, keep_with_next=True)

    def row(self, row: Line, header: Strip, keep: bool, ruled: bool) -> Iterator[Strip]:
        # The lines are broken again when they are drawn: keeping them would take ten times the memory.
        count = max(map(len, self._wrapped(row)), default=1)
        for first in range(0, count, _MOST_LINES):
            last = first + _MOST_LINES >= count
            height = min(_MOST_LINES, count - first) * self.styles[row.style].leading + 2 * _PADDING
            part = row if first == 0 else replace(row, swatch="")
            draw = partial(self._draw, part, first, height, ruled and last)
            yield Strip(height, draw, keep_with_next=keep and last, header=header)

    def _room(self, row: Line, index: int) -> tuple[float, float]:
        """The left edge and the width of a cell's text."""
        left = self.lefts[index] + (0 if index else _indent(row))
        right = self.width - _MARGIN if self._spans(row, index) else self.lefts[index] + self.widths[index]
        return left, right - left

    def _wrapped(self, row: Line) -> list[list[TextLine]]:
        style = self.styles[row.style]
        return [wrap(_text_of(cell), style, self._room(row, n)[1]) for n, cell in enumerate(row.cells)]

    def _draw(self, row: Line, first: int, height: float, ruled: bool, canvas: Canvas) -> None:
        style = self.styles[row.style]
        if row.style == "group":
            canvas.box(0, 0, self.width, height, SHADE)
        if row.style == "total":
            canvas.rule(0, 0.2, self.width, 0.8, INK)
        if row.swatch:
            canvas.box(_MARGIN, _PADDING + 0.27 * style.size, 5.5, 5.5, row.swatch)
        if ruled:
            canvas.rule(0, height - 0.15, self.width, 0.3)
        for index, (cell, lines) in enumerate(zip(row.cells, self._wrapped(row), strict=True)):
            x, align = self._anchor(row, index)
            canvas.lines(x, _PADDING, lines[first : first + _MOST_LINES], style, align)
            if isinstance(cell, Bar) and first == 0 and cell.fraction >= _LEAST_BAR:
                length = _BAR * min(cell.fraction, 1)
                canvas.box(x + _MARGIN, _PADDING + 0.35 * style.size, length, 0.6 * style.size, cell.colour)

    def _anchor(self, row: Line, index: int) -> tuple[float, float]:
        """Where a cell's text stands, and how it is aligned there."""
        (left, width), measure = self._room(row, index), self.measures[index]
        if self._spans(row, index):
            return left, LEFT
        if measure.has_bars:
            return left + width - max(0, width - measure.most) / 2 - _BAR - _MARGIN, RIGHT
        whole = self._whole_width(index, _text_of(row.cells[index]), self.styles[row.style])
        spare = width - measure.whole - measure.fraction
        if whole is not None and spare > -1e-6:
            return left + spare / 2 + measure.whole - whole, LEFT
        align = _ALIGNMENTS[self.columns[index].align]
        return left + align * width, align


def _share_out(measures: Sequence[_Measure], room: float) -> list[float]:
    """Every column gets its longest word. What is left goes to those that would wrap, the narrowest first."""
    least, most = sum(measure.least for measure in measures), sum(measure.most for measure in measures)
    if most <= room:
        return [measure.most + (room - most) / len(measures) for measure in measures]
    if least >= room:
        return [measure.least * room / least for measure in measures]
    widths, spare = [measure.least for measure in measures], room - least
    by_need = sorted(range(len(measures)), key=lambda index: measures[index].most - measures[index].least)
    for served, index in enumerate(by_need):
        extra = min(measures[index].most - widths[index], spare / (len(measures) - served))
        widths[index] += extra
        spare -= extra
    return widths


def _text_of(cell: Cell) -> Phrase:
    return cell.text if isinstance(cell, Bar) else cell


def _indent(row: Line) -> float:
    return 1.5 * _INDENT if row.style == "detail" else _INDENT if row.swatch else 0.0
