"""From a cell's content back to what the document stores. A cell that is unchanged gives the stored value."""

import math
import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from incerta.core.entries import Entry, Series, number_of, parse_entry
from incerta.workbook.archive import Content
from incerta.workbook.layout import LONGEST_TEXT

# Spreadsheets keep 15 significant digits of the 17 that a float may need.
_KEPT_PRECISION = 1e-14
_NOT_KEPT = re.compile("[\\s\x00-\x1f\ufffe\uffff]+")


def is_unchanged(content: Content, written: Content) -> bool:
    """Whether `content` is what a spreadsheet makes of `written` by saving it again."""
    if isinstance(content, str) and isinstance(written, str):
        return content == written or _NOT_KEPT.sub("", content) == _NOT_KEPT.sub("", written[:LONGEST_TEXT])
    if isinstance(content, str) or isinstance(written, str):
        return False
    return math.isclose(content, written, rel_tol=_KEPT_PRECISION, abs_tol=1e-307)


def read_entry(content: Content, stored: Entry = "") -> Entry:
    """The entry in a cell. While the cell is unchanged that is `stored`, with its mark as an example."""
    number = number_of(stored)
    if is_unchanged(content, str(stored) if number is None else number):
        return stored
    if isinstance(content, str):
        return parse_entry(content)
    return content if math.isfinite(content) else str(content)


def read_series(contents: Sequence[Content], stored: Series) -> Series:
    """The series in some cells. Empty cells mean nothing, so rows that are only inserted change nothing."""
    filled, before = (
        [content for content in contents if content != ""],
        [item for item in stored if item != ""],
    )
    if len(filled) == len(before) and list(map(read_entry, filled, before)) == before:
        return stored
    contents = list(contents)
    while contents and contents[-1] == "":
        contents.pop()
    entries = [read_entry(content) for content in contents]
    matcher = SequenceMatcher(None, list(map(_key, stored)), list(map(_key, entries)), autojunk=False)
    for old, new, size in matcher.get_matching_blocks():
        entries[new : new + size] = map(read_entry, contents[new : new + size], stored[old : old + size])
    return tuple(entries)


def _key(entry: Entry) -> str:
    return str(entry) if (number := number_of(entry)) is None else f"{number:.12g}"


def read_text(content: Content, stored: str = "") -> str:
    if not isinstance(content, str):
        return f"{content:.15g}"
    kept = content == stored[:LONGEST_TEXT] or (not stored.isprintable() and is_unchanged(content, stored))
    return stored if kept else content
