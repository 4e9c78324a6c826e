"""The sheet of the day's samples.

Write it with `book.add_page` and `Page.table(key, columns, rows)`, which takes any number of rows. Read it with
`reading.table(key)`, and pass each cell with its stored value to `contents.read_entry` or `read_text`.
`document.samples` comes in as it was saved, from the hidden sheet.
"""

from typing import TYPE_CHECKING

from incerta.core.document import Document
from incerta.workbook.reading import Reading

if TYPE_CHECKING:  # Opening a budget must not import the writer.
    from incerta.workbook.book import Book


def write_samples(book: "Book") -> None:
    """Add the sheet, where `book.document` has samples."""


def read_samples(reading: Reading, document: Document) -> Document:
    """`document` with the samples as the sheet has them now."""
    return document
