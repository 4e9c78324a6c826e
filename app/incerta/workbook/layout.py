"""What the hidden sheet records of the visible ones: where the inputs are, and what else was written."""

import base64
import zlib
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from incerta.core.document import Document
from incerta.core.record import Address, Record, get

HIDDEN_SHEET = "Incerta"
#: The hidden sheet has one of these in column A of a row, and its content to the right.
FORMAT_KEY, PROGRAM_KEY, DOCUMENT_KEY, LAYOUT_KEY = "Incerta format", "program", "document", "layout"
LONGEST_TEXT = 32_767
_PIECE = 8_000
_LARGEST_UNPACKED = 2**29


class Area(Record, frozen=True, array_like=True):
    """A rectangle of cells, counted from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    @property
    def cells(self) -> list[tuple[int, int]]:
        columns = range(self.left, self.right + 1)
        return [(row, column) for row in range(self.top, self.bottom + 1) for column in columns]


#: "result" is a formula whose stored value is compared with Incerta's; a "table" is read by its sheet's hook.
BindingKind = Literal["entry", "series", "points", "text", "date", "choice", "result", "table"]


class Binding(Record, frozen=True, omit_defaults=True):
    """Cells that stand for a part of the document. Their defined name follows them when rows are inserted."""

    name: str
    kind: BindingKind
    address: Address
    area: Area
    #: For a choice: the value behind each text of its list.
    options: Mapping[str, str | int | bool] = {}


class SheetLayout(Record, frozen=True):
    name: str
    #: A defined name on the sheet, which finds it again if it is renamed.
    anchor: str
    bindings: tuple[Binding, ...]
    #: (row, column, content) of each cell that is no input.
    constants: tuple[tuple[int, int, str | float], ...]
    formulas: tuple[tuple[int, int, str], ...]
    #: How many charts and pictures.
    drawings: int


def pack(content: bytes) -> list[str]:
    """`content` as texts that fit in cells, that no spreadsheet alters, and that carry a checksum."""
    text = base64.b64encode(zlib.compress(content, 3)).decode("ascii")
    return [text[start : start + _PIECE] for start in range(0, len(text), _PIECE)]


def unpack(pieces: Iterable[str]) -> bytes:
    """Raises ValueError or zlib.error for anything but what `pack` gave."""
    stream = zlib.decompressobj()
    content = stream.decompress(base64.b64decode("".join(pieces), validate=True), _LARGEST_UNPACKED)
    if not stream.eof:
        raise ValueError("the packed content is cut short")
    return content


def value_at(document: Document, address: Address) -> Any:
    """What `document` holds at `address`. A number that a source does not store is its kind's default."""
    if address[-2:-1] == ("numbers",):
        return get(document, address[:-2]).completed().numbers[address[-1]]
    return get(document, address)


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"
