"""Which chemical element a label, or a table, is about."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from incerta import library
from incerta.sheets.forms.runs import Notions, Run
from incerta.sheets.units import fold, split_label, unit_in
from incerta.sheets.vocabulary import notions

# As, In and the like are also words; they count only beside a wavelength, in brackets or alone.
_ALSO_WORDS = {"As", "V", "P", "B", "K", "S"}
_WITH_WAVELENGTH = re.compile(
    r"(?<![A-Za-z])([A-Z][A-Za-z]?)[ _-]*(?:I{1,2} )?\(?[1-8]\d\d(?:[.,]\d{1,3}|\d)?(?![\d.,]| ?m[gL])"
)
_TITLE_ROWS = 8


@cache
def _names() -> dict[str, str]:
    table = library.read_toml("vocabulary", "elements.toml")
    return {fold(name.strip()): symbol for symbol, names in table.items() for name in names.split(",")}


def emission_line(text: str) -> str | None:
    """The element of a header such as "Fe 238.863 (cps)"."""
    found = _WITH_WAVELENGTH.search(text)
    symbol = found[1].capitalize() if found else None
    return symbol if symbol in _names().values() else None


@lru_cache(maxsize=4096)
def element_in(text: str) -> str | None:
    """The one element that `text` names."""
    if element := emission_line(text):
        return element
    symbols = set(_names().values())
    words = re.findall(r"[^\W\d_]+", text)
    unit = unit_in(text)
    is_volume = unit is not None and unit.kind == "volume"
    named = {_names()[word] for word in map(fold, words) if word in _names()}
    written = {word for word in words if word in symbols and not (is_volume and word == "V")}
    if text.isupper() and len(bare := split_label(text).words.split()) in (1, 2, 3):
        written |= {bare[-1].capitalize()} & symbols
    found = (named | (written - _ALSO_WORDS)) or written
    return found.pop() if len(found) == 1 else None


def element_words(text: str) -> Notions:
    """The notions in `text` that only name its element."""
    element = element_in(text)
    if element is None:
        return frozenset()
    names = (name for name, symbol in _names().items() if symbol == element)
    return notions(element).union(*map(notions, names))


def own_element(run: Run) -> str | None:
    """The element in the run's own label or crossing."""
    return element_in(run.label) or element_in(run.crossing)


def element_of(run: Run) -> str | None:
    """The element that `run` is about: by its label, else by the nearest text above it, else by its sheet."""
    return own_element(run) or next(filter(None, map(element_in, _context(run))), None)


def _context(run: Run) -> Iterator[str]:
    sheet, (row, column) = run.sheet, run.anchor
    yield run.title if run.title_position else ""
    for above in range(row - 1, -1, -1):
        cells = sheet.rows[above]
        texts = [value for value in reversed(cells[: column + 1]) if isinstance(value, str)]
        if above >= _TITLE_ROWS and above < row - 2 and sum(value is not None for value in cells) > 3:
            continue
        yield from texts
    yield sheet.name
    yield from (value for cells in sheet.rows[:_TITLE_ROWS] for value in cells if isinstance(value, str))
