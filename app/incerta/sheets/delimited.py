"""Cells of CSV files, tab-separated text and the clipboard."""

import codecs
import csv
import io
import re
from collections import Counter
from functools import partial
from itertools import islice

from incerta.sheets.cells import Intake, Sheet, Value

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(r'"?sep=(.)"?\r?\n', re.IGNORECASE)
_ONE_NUMBER = re.compile(r'"?[<>+-]?\s*[\d.]*\d,\d[\d.]*([eE][+-]?\d+)?"?')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = " \t\r\n\xa0\u2007\u202f\u200b\ufeff\x1a\x00"
_SAMPLE_CHARACTERS = 2**16
_SAMPLE_LINES = 200


def decode(content: bytes) -> str | None:
    """The text in `content`, or None where it is not text."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2048]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.decode(encoding or "cp1252", errors="replace")
    return None if _CONTROL.search(text[:_SAMPLE_CHARACTERS].rstrip(_INVISIBLE)) else text


def read_delimited(text: str, intake: Intake) -> Sheet:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE_CHARACTERS])
    try:
        return _read_records(text, separator, intake, by_line=False)
    except csv.Error:  # A stray quote, which would swallow the rows after it.
        return _read_records(text, separator, Intake(intake.file, intake.report), by_line=True)


def _read_records(text: str, separator: str, intake: Intake, by_line: bool) -> Sheet:
    sheet = Sheet(separator=separator)
    stream = io.StringIO(text, newline="")
    reader = partial(csv.reader, delimiter=separator, skipinitialspace=separator != "\t", strict=not by_line)
    records = (next(reader([line]), []) for line in stream) if by_line else reader(stream)
    for row, fields in enumerate(records):
        if row % 2000 == 0:
            intake.report(stream.tell() / len(text))
        cells: list[Value] = [field.strip(_INVISIBLE) or None for field in fields]
        intake.add_row(sheet, row, cells)
    return sheet


def _separator(sample: str) -> str:
    """The mark that parts most lines. A comma comes last, as it is also a decimal mark."""
    widths = {mark: _widths(sample, mark) for mark in "\t;|,"}
    parted = {mark: sum(width > 1 for width in found) for mark, found in widths.items()}
    best = max("\t;|", key=parted.__getitem__)
    if parted[best] and 2 * parted[best] >= parted[","]:
        return best
    return "," if parted[","] and not _is_one_column(sample, widths[","]) else "\t"


def _widths(sample: str, mark: str) -> list[int]:
    lines = csv.reader(io.StringIO(sample, newline=""), delimiter=mark)
    return [len(fields) for fields in islice(filter(None, lines), _SAMPLE_LINES)]


def _is_one_column(sample: str, widths: list[int]) -> bool:
    """Whether the commas are decimal marks: no line but a title has one outside a number."""
    lines = [line.strip() for line in sample.splitlines()[:_SAMPLE_LINES]]
    kinds = Counter(bool(_ONE_NUMBER.fullmatch(line)) for line in lines if "," in line)
    return kinds[True] > 0 and (not kinds[False] or (widths[0] > 1 and 1 in widths and kinds[False] == 1))
