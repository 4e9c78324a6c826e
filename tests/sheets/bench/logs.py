"""Reading bench sheets that are written with | between their cells."""

import math
import textwrap

from incerta import library
from incerta.core.samples.batch import evaluate_samples
from incerta.core.text import ENGLISH
from incerta.sheets.bench.reading import read_bench
from incerta.sheets.reading import sheets_in_text
from tests.sheets import making


def tabbed(table):
    return textwrap.dedent(table).strip("\n").replace("|", "\t")


def workbook(*tables, merged=()):
    named = (table if isinstance(table, tuple) else (f"Hoja{n}", table) for n, table in enumerate(tables, 1))
    merges = f"@{' '.join(merged)}\n" if merged else ""
    return making.sheets("".join(f"[[{name}]]\n{merges}{table.strip(chr(10))}\n" for name, table in named))


def read(example, table):
    sheets = sheets_in_text(tabbed(table), "log") if isinstance(table, str) else table
    return read_bench(sheets, library.example(example), "log")


def readings(bench):
    """Each row's name, then the readings that count, in the order of the budget. None where there is none."""
    batch = evaluate_samples(bench.document)
    columns = [
        [None if math.isnan(value) else value for value in column] for column in batch.readings.values()
    ]
    return list(zip((row.name for row in bench.document.samples.rows), *columns, strict=True))


def told(bench):
    return " ".join(map(ENGLISH.say, (*bench.mapping, *bench.notices)))


def errors(bench, locale=ENGLISH):
    return [result.error and locale.say(result.error) for result in evaluate_samples(bench.document)]
