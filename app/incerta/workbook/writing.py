"""A document as the bytes of its workbook."""

import numpy as np

from incerta.core.document import Document
from incerta.core.engine import evaluate
from incerta.core.text import Locale
from incerta.workbook.book import Book
from incerta.workbook.budget_sheet import BudgetSheet
from incerta.workbook.samples_sheet import write_samples
from incerta.workbook.study_verdicts import write_study
from incerta.workbook.workings import Workings


def write_workbook(document: Document, locale: Locale) -> bytes:
    book = Book(evaluate(document), locale)
    first = BudgetSheet(book)  # Its tab comes first, and its formulas last.
    workings = Workings(book)
    with np.errstate(all="ignore"):
        first.write(workings, workings.write())
    write_samples(book)
    write_study(book, workings)
    return book.finish()
