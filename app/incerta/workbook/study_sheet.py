"""The sheets of the validation study: its verdicts, and its data."""

from typing import TYPE_CHECKING

from incerta.core.document import Document
from incerta.workbook.reading import Reading

if TYPE_CHECKING:  # Opening a budget must not import the writer.
    from incerta.workbook.book import Book
    from incerta.workbook.workings import Workings


def write_study(book: "Book", workings: "Workings | None" = None) -> None:
    """Add the sheets, where `book.document` has a study. With `workings`, raw readings follow the budget's cells."""
    if book.document.study:
        from incerta.core.validation import assess
        from incerta.workbook.study_verdicts import VerdictsSheet

        VerdictsSheet(book, assess(book.document), workings).write()


def read_study(reading: Reading, document: Document) -> Document:
    """Every input of the study is bound to its address, so `document` holds them already."""
    return document
