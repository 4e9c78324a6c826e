"""The sheet of series: repeated readings, control levels and certificates' tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from incerta.core.checks import ANY, Bounds, summary
from incerta.core.document import Quantity
from incerta.core.entries import Series, is_blank
from incerta.core.fields import field_name
from incerta.core.record import Address, get
from incerta.core.sources import LEVEL_FIELDS, Level, Source
from incerta.core.text import Text, Words
from incerta.workbook import styles
from incerta.workbook.book import Book
from incerta.workbook.formulas import (
    MISSING,
    Case,
    Term,
    all_passed,
    bounds_cases,
    choose,
    entry_cases,
    entry_value,
    guarded,
    series_cases,
)
from incerta.workbook.layout import Area
from incerta.workbook.page import SPARE_CELLS, Page

_WIDTHS = (28.0, 16.0, 16.0, 16.0, 16.0)
_NARROW_CHECK = styles.CHECK.but(align="right", indent=0, shrink=True)


@dataclass(frozen=True)
class Readings:
    """A series on the sheet. Its statistics are MISSING unless it passes its check."""

    cells: Term
    mean: Term
    s: Term
    n: Term


def has_series(quantity: Quantity) -> bool:
    data = {source.spec.data for source in quantity.sources if source.enabled}
    return quantity.origin in ("mean", "last") or bool(data & {"readings", "own", "points", "levels"})


class SeriesSheet:
    def __init__(self, book: Book) -> None:
        self._page: Page = book.add_page(Text("Series"), _WIDTHS)
        self._document = book.document
        self._written: dict[Address, Readings] = {}
        self._page.title(Text("Series of readings"))

    def readings(self, address: Address, fewest: int = 2, bounds: Bounds = ANY) -> Readings:
        """The series at `address`, written on first use: its statistics, and the readings below them."""
        if address not in self._written:
            page, series = self._page, get(self._document, address)
            page.heading(field_name(self._document, address))
            top = self._labels([Text("Check"), *(field.label for field in LEVEL_FIELDS)])
            cells = page.series(page.row, 1, address)
            self._number_rows(len(series) + SPARE_CELLS)
            cells = cells.checked_by(page.check(top, 1, series_cases(cells, series, fewest, bounds), span=3))
            figures = (page.formula(row, 1, term) for row, term in enumerate(_statistics(cells), top + 1))
            self._written[address] = Readings(cells, *figures)
        return self._written[address]

    def points(self, address: Address, source: Source) -> dict[str, Term]:
        """A certificate's table, as the ranges that its kind's formulas name."""
        page = self._page
        page.heading(field_name(self._document, address))
        check_row = self._labels([Text("Check")])
        page.column_heads(("", Text("Value"), Text("Expanded uncertainty U")))
        top, bottom = page.row, page.row + len(source.points) + SPARE_CELLS - 1
        entries = [entry for point in source.points for entry in (point.value, point.expanded)]
        table = page.block("points", address, Area(top, 1, bottom, 2), entries)
        self._number_rows(bottom - top + 1)
        filled = [
            (point.value, point.expanded)
            for point in source.points
            if not is_blank((point.value, point.expanded))
        ]
        points, expanded = (
            Term(
                page.reference(top, column, bottom),
                np.array([entry_value(row[column - 1]) for row in filled]),
            )
            for column in (1, 2)
        )
        unpaired = f"SUMPRODUCT(ISNUMBER({points})*ISNUMBER({expanded}))*2<COUNTA({table})"
        cases: list[Case] = [
            (unpaired, not (points.is_usable and expanded.is_usable), Text("Each point needs two numbers.")),
            (f"COUNT({points})=0", not filled, Text("Enter at least one point of the certificate.")),
            *bounds_cases(Bounds(at_least=0.0), expanded.value, f"MIN({expanded})", ""),
            _repeats(points, Text("A point is in the table twice.")),
        ]
        check = page.check(check_row, 1, cases, span=3)
        return {"points": points.checked_by(check), "expanded": expanded.checked_by(check)}

    def levels(self, address: Address, source: Source) -> dict[str, Term]:
        """Control series side by side, as the ranges that their kind's formulas name."""
        page, levels = self._page, source.levels
        page.heading(field_name(self._document, address))
        check_row = self._labels([Text("Check")])
        page.column_heads(
            ["", *(level.name or Text("Level {number}", number=at) for at, level in enumerate(levels, 1))]
        )
        top = self._labels([Text("Check"), *(field.label for field in LEVEL_FIELDS)])
        typed_row = None
        if any(is_blank(level.readings) or not is_blank(_typed(level)) for level in levels):
            page.text(page.next_row(), 0, Text("Typed, for a level with no readings:"), styles.NOTE)
            typed_row = self._labels([field.label for field in LEVEL_FIELDS])
        length = max((len(level.readings) for level in levels), default=0) + SPARE_CELLS
        columns = [
            self._level((*address, index), index + 1, top, typed_row, length) for index in range(len(levels))
        ]
        self._number_rows(length)
        if len(levels) >= len(_WIDTHS):
            page.sheet.set_column(len(_WIDTHS), len(levels), _WIDTHS[-1])
        used = [column for column, level in zip(columns, levels, strict=True) if not _is_empty(level)]
        checks, means, deviations, counts = (
            Term(
                page.reference(row, 1, row, max(len(levels), 2)),
                np.array([column[row - top].value for column in used]),
            )
            for row in range(top, top + 4)
        )
        cases = [
            all_passed(
                checks.text, [column[0] for column in columns], Text("A control series is incomplete.")
            ),
            (f"COUNT({means})=0", not used, Text("Enter at least one control series.")),
            _repeats(means, Text("Two series have the same mean.")),
        ]
        check = page.check(check_row, 1, cases, span=3)
        ranges = {"means": means, "deviations": deviations, "counts": counts}
        return {name: term.checked_by(check) for name, term in ranges.items()}

    def _level(
        self, address: Address, column: int, top: int, typed_row: int | None, length: int
    ) -> list[Term]:
        """The cells of one level's check, mean, s and n. An empty level passes, and has no figures."""
        page, level = self._page, get(self._document, address)
        cells = page.series(page.row, column, (*address, "readings"), length)
        typed = [
            page.entry(typed_row + index, column, (*address, field.key))
            for index, field in enumerate(LEVEL_FIELDS)
            if typed_row is not None
        ]
        has_readings = f"COUNTA({cells})>0", not is_blank(level.readings)
        cases: list[Case] = [(f"COUNTA({','.join(map(str, (cells, *typed)))})=0", _is_empty(level), None)]
        cases += [
            (f"AND({has_readings[0]},{condition})", has_readings[1] and holds, message)
            for condition, holds, message in series_cases(cells, level.readings, 2)
        ]
        cases.append((*has_readings, None))
        for cell, entry, field in zip(typed, _typed(level), LEVEL_FIELDS, strict=False):
            cases += entry_cases(cell, entry, field.bounds)
        check = page.check(top, column, cases, _NARROW_CHECK)
        figures = []
        for index, statistic in enumerate(_statistics(cells.checked_by(check))):
            other = (
                guarded(typed[index].text, typed[index].value, numbers=[typed[index].checked_by(check)])
                if typed
                else _NONE
            )
            figures.append(page.formula(top + 1 + index, column, choose(*has_readings, statistic, other)))
        return [check, *figures]

    def _labels(self, labels: Sequence[Words]) -> int:
        top = self._page.row
        for label in labels:
            self._page.text(self._page.next_row(), 0, label, styles.LABEL)
        return top

    def _number_rows(self, count: int) -> None:
        for number in range(1, count + 1):
            self._page.text(self._page.next_row(), 0, str(number), styles.INDEX)


_NONE = Term(f'"{MISSING}"', math.nan)


def last_reading(cells: Term) -> Term:
    place = f"SUMPRODUCT(MAX(ISNUMBER({cells})*ROW({cells})))-SUMPRODUCT(MIN(ROW({cells})))+1"
    return guarded(f"INDEX({cells},{place})", cells.value[-1] if cells.is_usable else math.nan, cells)


def _statistics(cells: Term) -> tuple[Term, Term, Term]:
    mean, s, n = summary(cells.value) if cells.is_usable and len(cells.value) else (math.nan,) * 3
    # STDEV leaves float noise for identical readings, and SIGN turns that into exactly 0.
    deviation = f"STDEV({cells})*SIGN(MAX({cells})-MIN({cells}))"
    return (
        guarded(f"AVERAGE({cells})", mean, cells),
        guarded(deviation, s if n > 1 else math.nan, cells),
        guarded(f"COUNT({cells})", n, cells),
    )


def _repeats(cells: Term, message: Text) -> Case:
    repeated = len(set(cells.value.tolist())) < len(cells.value)
    return f"MAX(FREQUENCY({cells},{cells}))>1", repeated, message


def _typed(level: Level) -> Series:
    return level.mean, level.s, level.n


def _is_empty(level: Level) -> bool:
    return is_blank((*level.readings, *_typed(level)))
