"""The sheet of the validation study.

Inputs that are written with `Page.field`, `entry`, `series`, `words` or `choice` are read back with no code
here, and the rest of the study comes back from the hidden sheet. See `page`.
"""

from typing import TYPE_CHECKING

from incerta.core.document import Document
from incerta.workbook.reading import Reading

if TYPE_CHECKING:  # Opening a budget must not import the writer.
    from incerta.workbook.book import Book


def write_study(book: "Book") -> None:
    """Add the sheet, where `book.document` has a study."""


def read_study(reading: Reading, document: Document) -> Document:
    """`document`, whose bound inputs are read already, with whatever else the sheet changes."""
    return document
