"""The samples' results as a plain table for other programs: .xlsx or CSV, with values and no formulas."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from incerta.core.entries import Entry, number_of
from incerta.core.samples.batch import Batch, RowResult
from incerta.core.samples.batch_table import (
    group_headings,
    group_name,
    group_remarks,
    has_limits,
    reading_decimals,
    remarks,
    replicates_note,
    scatter_warning,
    show_pairs,
    shown_decimals,
    table_notes,
)
from incerta.core.samples.replicates import Group, Replicates
from incerta.core.samples.table import column_title
from incerta.core.text import InputError, Locale, Text, with_unit
from incerta.files import write_file
from incerta.sheets.cells import MAX_ROWS, Progress


class Figure(NamedTuple):
    """A number, and the decimals that a workbook shows of it at the least. With none it shows as it is."""

    number: float
    decimals: int = 0
    #: Further decimals show where the number has them.
    is_reading: bool = False

    @property
    def number_format(self) -> str:
        return f"0.{'0' * self.decimals}{'###' * self.is_reading}" if self.decimals else "General"


Cells = list[Figure | str]

#: A spreadsheet that opens a CSV file runs a cell that starts like this as a formula.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_STATEMENT = re.compile(r"-[\d.,]+ ± [\d.,]+")
_ROWS_PER_REPORT = 1000
_WIDEST_COLUMN, _LINE_HEIGHT, _TALLEST_ROW = 60, 15, 409
_PROBABILITY_DECIMALS = 6


def save_results(
    path: Path, batch: Batch, replicates: Replicates, locale: Locale, progress: Progress | None = None
) -> None:
    """By the name's ending: a workbook for .xlsx, and text for .csv, .tsv and .txt."""
    suffix = path.suffix.casefold()
    rows = _rows(batch, locale, progress)
    if suffix == ".xlsx":
        content = _workbook(rows, batch, replicates, locale)
    elif suffix in (".csv", ".tsv", ".txt"):
        # Where the comma is the decimal mark, Excel parts fields at semicolons.
        separator = "\t" if suffix != ".csv" else ";" if locale.decimal_mark == "," else ","
        content = _delimited(_with_pooled(rows, batch, replicates, locale), separator, locale)
    else:
        raise InputError(
            Text("The name of a results table must end in .xlsx or .csv: {file}", file=path.name)
        )
    write_file(path, content)


def _rows(batch: Batch, locale: Locale, progress: Progress | None) -> Iterator[Cells]:
    """The heading, then a line for each row and measurand, with the readings that it came from."""
    document, judged = batch.document, has_limits(batch)
    columns = [*batch.columns, *batch.from_budget]
    conformity = [locale.tr("Conformity"), locale.say(with_unit(Text("Probability"), "%"))] if judged else []
    yield [
        locale.tr("Sample"),
        *(locale.say(column_title(document, column, columns)) for column in columns),
        locale.tr("Measurand"),
        locale.tr("Result"),
        "u",
        "k",
        "U",
        locale.tr("Unit"),
        locale.tr("Reported"),
        *conformity,
        locale.tr("Remarks"),
    ]
    names = {
        symbol: (locale.say(document[symbol].name), document.reported_unit(symbol))
        for symbol in batch.symbols
    }
    padding = [reading_decimals(document, column) for column in columns]
    for count, result in enumerate(batch):
        if progress and count % _ROWS_PER_REPORT == 0:
            progress(count / (len(batch) * len(batch.symbols)))
        entries = [*(column.entry(result.sample) for column in batch.columns), *batch.from_budget.values()]
        (name, unit), decimals = names[result.symbol], shown_decimals(result)
        yield [
            result.sample.name,
            *map(_reading, entries, padding),
            name,
            Figure(result.value, decimals),
            Figure(result.u, decimals),
            Figure(result.k, 2),
            Figure(result.U, decimals),
            unit,
            result.reported(locale),
            *(_verdict(result, locale) if judged else []),
            remarks(result, locale),
        ]


def _reading(entry: Entry, decimals: int) -> Figure | str:
    number = number_of(entry)
    return str(entry) if number is None else Figure(number, decimals, is_reading=True)


def _verdict(result: RowResult, locale: Locale) -> Cells:
    judged = result.conformity
    if not judged:
        return ["", ""]
    # The far tail of a normal distribution, such as 1e-130 %, says nothing about a sample.
    return [locale.say(judged.verdict.words), Figure(round(judged.probability, _PROBABILITY_DECIMALS), 1)]


def _group_cells(batch: Batch, group: Group, locale: Locale) -> Cells:
    decimals = 1 + len(group.rounded(batch.document.rounding).U.partition(".")[2])
    return [
        group_name(batch.document, group, locale),
        " + ".join(map(str, group.kept)),
        *(Figure(figure, decimals) for figure in (group.value, group.u, group.u_instrument)),
        batch.document.reported_unit(group.symbol),
        show_pairs(group.pairs, locale),
        group_remarks(group, locale),
    ]


def _with_pooled(
    rows: Iterator[Cells], batch: Batch, replicates: Replicates, locale: Locale
) -> Iterator[Cells]:
    """A text file holds one table, so each replicate's line also gives what its sample comes to."""
    pooled = {(row, group.symbol): group for group in replicates.groups for row in group.rows}
    if not pooled:
        yield from rows
        return
    titles = (Text("Replicates: kept"), Text("Replicates: mean"), Text("Replicates: u"))
    yield [*next(rows), *map(locale.say, titles)]
    keys = ((index, symbol) for index in range(len(batch)) for symbol in batch.symbols)
    for cells, key in zip(rows, keys, strict=True):
        if (group := pooled.get(key)) is None:
            yield [*cells, "", "", ""]
            continue
        *figures, remark = cells
        if warning := scatter_warning(group):
            remark = (
                f"{remark} {locale.say(Text('{name}: {source}', name=titles[2], source=warning))}".strip()
            )
        yield [*figures, remark, " + ".join(map(str, group.kept)), Figure(group.value), Figure(group.u)]


def _delimited(rows: Iterable[Cells], separator: str, locale: Locale) -> bytes:
    def written(cell: Figure | str) -> str:
        if isinstance(cell, Figure):
            return locale.marked(f"{cell.number:z.12g}") if math.isfinite(cell.number) else ""
        if _STATEMENT.fullmatch(cell):
            return f"−{cell[1:]}"  # A true minus sign starts no formula.
        return f"'{cell}" if _FORMULA.match(cell) else cell

    stream = io.StringIO(newline="")
    csv.writer(stream, delimiter=separator).writerows([written(cell) for cell in cells] for cells in rows)
    return stream.getvalue().encode(
        "utf-8-sig", errors="replace"
    )  # Without the mark, Excel garbles ± and accents.


def _workbook(rows: Iterator[Cells], batch: Batch, replicates: Replicates, locale: Locale) -> bytes:
    import xlsxwriter

    if len(batch) * len(batch.symbols) >= MAX_ROWS:
        raise InputError(Text("These results have more rows than a sheet holds. Export them as CSV."))
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        _add_table(book, locale.tr("Results"), next(rows), rows)
        notes = table_notes(batch, locale)
        if replicates.groups:
            lines = (_group_cells(batch, group, locale) for group in replicates.groups)
            _add_table(book, locale.tr("Replicates"), list(group_headings(locale)), lines)
            notes.append(replicates_note(locale))
        if notes := [*notes, *map(locale.say, replicates.notices)]:
            sheet = book.add_worksheet(locale.tr("Notes"))
            sheet.set_column(0, 0, 120, book.add_format({"text_wrap": True, "valign": "top"}))
            for row, note in enumerate(notes):
                sheet.write_string(row, 0, note)
    return stream.getvalue()


def _add_table(book: Any, name: str, headings: Cells, rows: Iterable[Cells]) -> None:
    sheet = book.add_worksheet(name)
    head = book.add_format(
        {
            "bold": True,
            "text_wrap": True,
            "bottom": 1,
            "align": "center",
            "valign": "top",
            "bg_color": "#E8F0F8",
        }
    )
    widths = [11] * len(headings)
    for column, heading in enumerate(headings):
        sheet.write_string(0, column, heading, head)
        widths[column] = max(11, min(len(str(heading)) + 3, 22))
    wrapped, row = book.add_format({"text_wrap": True, "valign": "top", "align": "left", "indent": 1}), 0

    @cache
    def look(number_format: str) -> Any:
        return book.add_format({"num_format": number_format, "valign": "top"})

    for row, cells in enumerate(rows, 1):
        longest = ""
        for column, cell in enumerate(cells):
            if isinstance(cell, Figure):
                if math.isfinite(cell.number):
                    sheet.write_number(row, column, cell.number, look(cell.number_format))
            elif cell:
                sheet.write_string(row, column, cell.encode(errors="replace").decode(), wrapped)
                widths[column] = max(widths[column], min(len(cell) + 4, _WIDEST_COLUMN))
                longest = max(longest, cell, key=len)
        if len(longest) > _WIDEST_COLUMN:
            lines = len(textwrap.wrap(longest, _WIDEST_COLUMN))
            sheet.set_row(row, min(lines * _LINE_HEIGHT, _TALLEST_ROW))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, row, len(headings) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
