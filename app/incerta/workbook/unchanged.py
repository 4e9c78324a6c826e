"""Formulas that tell whether inputs are still as they were saved, for figures that Excel cannot work out again."""

import math
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from incerta.core.entries import Entry, number_of, numbers_of
from incerta.workbook.formulas import MISSING, Term, printable, quoted
from incerta.workbook.layout import Binding, value_at

if TYPE_CHECKING:
    from incerta.workbook.book import Book

#: Spreadsheets add in another order, and keep 15 digits.
_SUM_NOISE = 1e-12
_LONGEST_SHOWN = 1000


def holds(cell: str, entry: Entry) -> str:
    """The condition that `cell` holds `entry`."""
    if number := number_of(entry):
        if float(f"{number:.15G}") == number:
            return f"{cell}={_literal(number)}"
        return _adds_up(cell, [number])  # Excel may cut a formula's number to 15 digits, and not a cell's.
    if number == 0:
        return f'{cell}&""="0"'  # An empty cell equals 0 too.
    text = str(entry)
    if text != printable(text) or len(text) > _LONGEST_SHOWN:
        return f'{cell}<>""'
    return f"EXACT({cell},{quoted(text)})"


def shown_while(condition: str, figure: float | str) -> Term | None:
    """`figure`, and a dash once `condition` fails. None where there is no figure."""
    if figure == "" or (isinstance(figure, float) and not math.isfinite(figure)):
        return None
    figure = figure[:_LONGEST_SHOWN] if isinstance(figure, str) else figure
    written = quoted(figure) if isinstance(figure, str) else _literal(figure)
    return Term(f'IF({condition},{written},"{MISSING}")', figure)


def budget_conditions(book: "Book", supplied: Collection[str]) -> Iterator[str]:
    """One for each input written so far that bears on a result, but the values of the `supplied` quantities."""
    for page in book.pages:
        for binding in page.layout().bindings:
            address = binding.address
            is_supplied = address[0] == "quantities" and address[1] in supplied and address[2:] == ("value",)
            if (
                binding.kind in ("entry", "series", "points", "choice")
                and address[0] != "study"
                and not is_supplied
            ):
                yield _condition(book, binding)


def _condition(book: "Book", binding: Binding) -> str:
    cells, stored = binding.name, value_at(book.document, binding.address)
    if binding.kind == "entry":
        return holds(cells, stored)
    if binding.kind == "choice":
        return holds(cells, next(text for text, value in binding.options.items() if value == stored))
    entries = (
        stored if binding.kind == "series" else [item for row in stored for item in (row.value, row.expanded)]
    )
    numbers = numbers_of(entries)
    conditions = [
        f"COUNTA({cells})={sum(entry != '' for entry in entries)}",
        f"COUNT({cells})={len(numbers)}",
        _adds_up(f"SUM({cells})", numbers),
        _adds_up(f"SUMSQ({cells})", [number * number for number in numbers]),
    ]
    if binding.kind == "points":  # Two U that change places leave every sum as it was.
        products = [(number_of(row.value) or 0.0) * (number_of(row.expanded) or 0.0) for row in stored]
        conditions.append(_adds_up(f"SUMPRODUCT(INDEX({cells},0,1),INDEX({cells},0,2))", products))
    return f"AND({','.join(conditions)})"


def _adds_up(formula: str, terms: list[float]) -> str:
    size = sum(map(abs, terms))
    if not math.isfinite(size):
        return "TRUE"  # Numbers so large give no result to protect.
    return f"ABS({formula}-({_literal(sum(terms))}))<={_literal(_SUM_NOISE * size)}"


def _literal(number: float) -> str:
    """With the digits that XlsxWriter gives a cell."""
    return f"{number:.16G}"
