"""A document as the bytes of its workbook."""

from incerta.core.document import Document
from incerta.core.engine import evaluate
from incerta.core.text import Locale
from incerta.workbook.book import Book
from incerta.workbook.page import FORM_WIDTHS
from incerta.workbook.samples_sheet import write_samples
from incerta.workbook.study_sheet import write_study


def write_workbook(document: Document, locale: Locale) -> bytes:
    book = Book(evaluate(document), locale)
    page = book.add_page("Inputs", FORM_WIDTHS)
    for quantity in document.quantities:
        page.field(quantity.name, (*quantity.address, "value"), quantity.unit)
    write_samples(book)
    write_study(book)
    return book.finish()
