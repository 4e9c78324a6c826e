"""What a number field holds, and reading typed text into it."""

import math
import re
from collections.abc import Iterable
from typing import Any, TypeVar

from incerta.core.record import Record, transform, walk
from incerta.core.text import Locale


class Example(Record, frozen=True):
    """A number that still comes from a built-in example. Typing over it is what removes the mark."""

    example: float


#: A number, or the text that is not one ("" when empty): an unfinished budget loses nothing.
Entry = float | Example | str
Series = tuple[Entry, ...]

T = TypeVar("T")

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
# Thousands are taken only where the other mark follows, or the mark repeats: 1.413 alone is a decimal.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?:(?:\1\d{3})+|(?:\1\d{3})*(?!\1)[.,]\d+)", re.ASCII)


def parse_entry(text: str) -> Entry:
    """The number in `text`, with either decimal mark; else the text itself."""
    text = text.strip()
    digits = text.replace("−", "-")
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if _DECIMAL.fullmatch(digits) and math.isfinite(value := float(digits.replace(",", "."))):
        return value
    return text


def parse_block(text: str) -> list[list[Entry]]:
    """Rows of entries from a spreadsheet's clipboard text, or from numbers typed with ; or spaces between."""
    lines = text.splitlines()
    while lines and not lines[-1].strip():
        lines.pop()
    # A spreadsheet ends each row with a line break. A space in its cell groups thousands, and must not split it.
    separator = "\t" if "\t" in text else ";" if ";" in text else "\t" if "\n" in text else " +"
    return [[parse_entry(cell) for cell in re.split(separator, line.strip(" "))] for line in lines]


def number_of(entry: Entry) -> float | None:
    """The finite number in `entry`, if it holds one."""
    if isinstance(entry, str):
        return None
    value = entry.example if isinstance(entry, Example) else float(entry)
    return value if math.isfinite(value) else None


def numbers_of(series: Iterable[Entry]) -> list[float]:
    return [value for value in map(number_of, series) if value is not None]


def is_blank(series: Iterable[Entry]) -> bool:
    return all(entry == "" for entry in series)


def show_entry(entry: Entry, locale: Locale, decimals: int = 0) -> str:
    if isinstance(entry, str):
        return entry
    return locale.padded(locale.exact(entry.example if isinstance(entry, Example) else entry), decimals)


def has_example(part: Any) -> bool:
    """Whether any number in `part` of a document is still an example's."""
    return any(isinstance(item, Example) for _, item in walk(part))


def confirmed(part: T) -> T:
    """`part` with its example numbers taken as the lab's own."""
    return transform(part, lambda item: item.example if isinstance(item, Example) else item)
