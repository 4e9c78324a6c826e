"""The sheets of the day's samples and their replicates.

The readings are inputs, and are what Incerta reads back. The results are Incerta's own, since a whole budget
for each row would not fit in cells: each shows only while its row and the budget are as they were saved.
"""

import textwrap
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from incerta.core.document import Document
from incerta.core.entries import Entry, number_of
from incerta.core.record import replace
from incerta.core.samples.batch import Batch, evaluate_samples
from incerta.core.samples.batch_table import (
    group_cells,
    group_headings,
    reading_decimals,
    remarks,
    replicates_note,
    result_title,
    shown_decimals,
    table_notes,
    verdict_cells,
)
from incerta.core.samples.records import Sample
from incerta.core.samples.replicates import Replicates, find_replicates
from incerta.core.samples.table import Column, column_title, is_empty, with_rows
from incerta.core.text import Text, Words, with_unit
from incerta.workbook import styles
from incerta.workbook.archive import Content
from incerta.workbook.contents import read_entry, read_text
from incerta.workbook.formulas import PASSED, Term, quoted
from incerta.workbook.layout import Area, column_letters
from incerta.workbook.reading import Reading
from incerta.workbook.unchanged import budget_conditions, holds, shown_while

if TYPE_CHECKING:  # Opening a budget must not import the writer.
    from incerta.workbook.book import Book
    from incerta.workbook.page import Page

_TABLE = "samples"
_CHANGED = Text("Changed: open in Incerta")
_TEXT = styles.PLAIN.but(align="left", indent=1)
_REMARK = styles.NOTE.but(align="left", indent=1, wrap=True)

_REMARKS_WIDTH = 58
_ROWS_COMPARED = 100

_Heading = tuple[Words, styles.Style, float]


def write_samples(book: "Book") -> None:
    """Add the sheets, where `book.document` has samples."""
    if not book.document.samples.rows:
        return
    batch = evaluate_samples(book.document)
    replicates = find_replicates(batch)
    headings = _headings(batch)
    page = book.add_page(Text("Samples"), [width for _, _, width in headings], landscape=True)
    pooled = (
        book.add_page(Text("Replicates"), (20, 12, 12, 10, 14, 12, 46, _REMARKS_WIDTH), True)
        if replicates.groups
        else None
    )
    checks = book.add_page(Text("Checks"), (12,))
    checks.sheet.hide()
    for condition in budget_conditions(book, batch.readings):
        checks.formula(checks.next_row(), 0, Term(f"IFERROR(IF({condition},0,1),1)", 0.0))
    changes = f"SUM({checks.reference(0, 0, checks.row - 1)})"
    changed = checks.formula(checks.next_row(), 0, Term(changes, 0.0))
    budget_changed = book.define_name("samples_budget_changed", _absolute(changed))
    page.title(Text("The day's samples"))
    notes: list[Words] = [
        Text(
            "You can change the readings and add rows. A result is blanked when its row or the budget changes: "
            "open the file in Incerta and save it to work it out again."
        ),
        *table_notes(batch, book.locale),
        *replicates.notices,
    ]
    for note in notes:
        page.note(note)
    above = page.row
    rows = _rows(page, batch, len(headings) - 1, budget_changed)
    page.table(_TABLE, [(title, style) for title, style, _ in headings], rows)
    page.mark_problems(Area(above + 1, len(headings) - 1, page.row - 1, len(headings) - 1))
    if pooled:
        edits = checks.formula(checks.next_row(), 0, _edits(page, batch, above, len(headings) - 1))
        _write_replicates(pooled, batch, replicates, book.define_name("samples_changed", _absolute(edits)))


def _absolute(cell: Term) -> str:
    return cell.text.replace("!A", "!$A$")


def _headings(batch: Batch) -> list[_Heading]:
    document, headings = batch.document, list[_Heading]()
    headings.append((Text("Sample"), styles.TEXT_INPUT, 18))
    headings += [
        (column_title(document, column, batch.columns), _reading_style(document, column), 16)
        for column in batch.columns
    ]
    for symbol in batch.symbols:
        figure = _with_decimals(styles.FIGURE, _result_decimals(batch, symbol))
        headings.append((result_title(document, symbol), figure, 13))
        headings.append((with_unit("U", document.reported_unit(symbol)), figure, 11))
        headings.append((Text("Reported"), styles.FIGURE.but(bold=True), 17))
        if batch.conformities[symbol]:
            headings += [
                (Text("Conformity"), _TEXT.but(shrink=True), 24),
                (Text("Probability"), styles.FIGURE, 12),
            ]
    return [*headings, (Text("Remarks"), _REMARK, _REMARKS_WIDTH), (Text("Status"), styles.CHECK, 24)]


def _with_decimals(style: styles.Style, decimals: int, further: int = 0) -> styles.Style:
    return style.but(number_format=f"0.{'0' * decimals}{'#' * further}") if decimals else style


def _reading_style(document: Document, column: Column) -> styles.Style:
    """A reading keeps its trailing zeros, and hides no digit that a supervisor may type."""
    return _with_decimals(styles.INPUT, reading_decimals(document, column), further=3)


def _result_decimals(batch: Batch, symbol: str) -> int:
    results = (batch.result(index, symbol) for index in range(min(len(batch), _ROWS_COMPARED)))
    return max(map(shown_decimals, results), default=0)


def _make_room(page: "Page", remark: str) -> None:
    """In the row about to be written: a spreadsheet fits no row to what a formula shows."""
    # Words do not fill a line to its end, so fewer letters are counted than would fit.
    lines = len(textwrap.wrap(remark, _REMARKS_WIDTH))
    page.heighten(page.row, lines * _REMARK.size * 1.35 + 2)


def _rows(
    page: "Page", batch: Batch, status_column: int, budget_changed: str
) -> Iterator[list[Entry | Term | None]]:
    locale = page.locale
    letters = [column_letters(column) for column in range(status_column + 1)]
    changed = quoted(locale.say(_CHANGED))
    for index, sample in enumerate(batch.document.samples.rows):
        row = page.row + 1
        inputs = [sample.name, *(column.entry(sample) for column in batch.columns)]
        same = ",".join(
            holds(f"{letter}{row}", entry) for letter, entry in zip(letters, inputs, strict=False)
        )
        figures: list[float | str] = []
        results = [batch.result(index, symbol) for symbol in batch.symbols]
        for result in results:
            figures += [result.value, result.U, result.reported(locale)]
            figures += verdict_cells(result, locale) if batch.conformities[result.symbol] else ()
        remark = " ".join(dict.fromkeys(filter(None, (remarks(result, locale) for result in results))))
        figures.append(remark)
        _make_room(page, remark)
        current = f'{letters[-1]}{row}="{PASSED}"'
        status = Term(f'IFERROR(IF(AND({budget_changed}=0,{same}),"{PASSED}",{changed}),{changed})', PASSED)
        yield [*inputs, *(shown_while(current, figure) for figure in figures), status]


def _edits(page: "Page", batch: Batch, notes: int, status_column: int) -> Term:
    """Not 0 once a row has changed, come or gone."""
    sheet = page.reference(0, 0).removesuffix("A1")
    status, last = column_letters(status_column), column_letters(len(batch.columns))
    rows = batch.document.samples.rows
    entries = (entry for column in batch.columns for entry in column.entries(rows))
    filled = (
        notes + 1 + len(batch.columns) + sum(bool(row.name) for row in rows) + sum(e != "" for e in entries)
    )
    changed = f"COUNTIF({sheet}{status}:{status},{quoted(page.locale.say(_CHANGED))})"
    return Term(f"{changed}+ABS(COUNTA({sheet}A:{last})-{filled})", 0.0)


def _write_replicates(page: "Page", batch: Batch, replicates: Replicates, edits: str) -> None:
    page.title(Text("Replicates"))
    page.note(replicates_note(page.locale))
    page.text(page.row, 0, Text("Status"), styles.LABEL)
    page.check(page.next_row(), 1, [(f"{edits}<>0", False, _CHANGED)], span=3)

    def rows() -> Iterator[list[Entry | Term | None]]:
        for group in replicates.groups:
            name, kept, _, _, _, unit, *said = group_cells(batch.document, group, page.locale)
            figures: tuple[float | str, ...] = (kept, group.value, group.u, group.u_instrument)
            guarded = [shown_while(f"{edits}=0", figure) for figure in (*figures, *said)]
            _make_room(page, max(said, key=len))
            yield [name, *guarded[:4], unit, *guarded[4:]]

    rounded = (group.rounded(batch.document.rounding) for group in replicates.groups[:_ROWS_COMPARED])
    figure = _with_decimals(styles.FIGURE, 1 + max(len(item.U.partition(".")[2]) for item in rounded))
    looks = (_TEXT, _TEXT, figure, figure, figure, styles.UNIT, _REMARK, _REMARK)
    page.table("replicates", list(zip(group_headings(page.locale), looks, strict=True)), rows())


def read_samples(reading: Reading, document: Document) -> Document:
    """`document` with the samples as the sheet has them now."""
    table = reading.table(_TABLE)
    if table is None:
        return document
    batch = evaluate_samples(reading.stored)
    columns = batch.columns
    stored = [row for row in reading.stored.samples.rows if not is_empty(row)]
    if table and len(table[0]) != len(_headings(batch)):
        notice = Text(
            "Columns of the samples' sheet were added or deleted. The samples are as Incerta saved them."
        )
        reading.notices.append(notice)
        reading.losses.append(notice)
        return document
    lines = [line for cells in table if (line := cells[: len(columns) + 1]).count("") < len(line)]
    if len(lines) == len(stored) and all(
        _sample(*pair, columns) is pair[1] for pair in zip(lines, stored, strict=True)
    ):
        return document
    return with_rows(document, map(_sample, lines, _origins(lines, stored, columns), [columns] * len(lines)))


def _origins(
    lines: Sequence[Sequence[Content]], stored: Sequence[Sample], columns: Sequence[Column]
) -> list[Sample]:
    """The stored row behind each line, wherever it has moved: its marks and its place in a file go with it."""
    places: dict[tuple[str, ...], deque[int]] = defaultdict(deque)
    for place, row in enumerate(stored):
        places[_key([row.name, *(column.entry(row) for column in columns)])].append(place)
    found = [same.popleft() if (same := places.get(_key(line))) else None for line in lines]
    edited = set(range(len(stored))).difference(found) if len(lines) == len(stored) else set()
    return [
        stored[place] if place is not None else stored[index] if index in edited else Sample()
        for index, place in enumerate(found)
    ]


def _key(entries: Sequence[Entry]) -> tuple[str, ...]:
    return tuple(
        str(entry) if (number := number_of(entry)) is None else f"{number:.12g}" for entry in entries
    )


def _sample(line: Sequence[Content], stored: Sample, columns: Sequence[Column]) -> Sample:
    """`stored` itself, where the line has not changed."""
    name = read_text(line[0], stored.name)
    sample = stored if name == stored.name else replace(stored, name=name.strip())
    for column, content in zip(columns, line[1:], strict=True):
        entry = read_entry(content, column.entry(stored))
        if entry != column.entry(stored) or not stored.values:
            sample = column.written(sample, entry)
    return sample
