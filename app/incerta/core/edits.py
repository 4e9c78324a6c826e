"""Edits that take more than `record.put`. Each returns a new document."""

import keyword
import re

from incerta.core.document import Document, Measurand, Origin, Quantity, qualified
from incerta.core.entries import Entry, number_of
from incerta.core.expression import names, parse
from incerta.core.record import put, replace, transform
from incerta.core.sources import KINDS, Kind, Source
from incerta.core.text import InputError, Label, Text


def find_symbol(document: Document, written: str) -> str:
    """The symbol that a user means: a bare `signal` is the first element's, and case may differ."""
    symbols = [quantity.symbol for quantity in document.quantities]
    spellings = [written, *(qualified(analyte, written) for analyte in document.analytes[:1])]
    for fold in (str, str.casefold):
        for symbol in symbols:
            if fold(symbol) in map(fold, spellings):
                return symbol
    settable = (
        item.symbol for item in document.quantities if "typed" in item.origins and item.role != "chain"
    )
    raise InputError(
        Text("There is no quantity {symbol}. There are: {known}.", symbol=written, known=tuple(settable))
    )


def set_value(document: Document, symbol: str, entry: Entry) -> Document:
    """Type `entry` into a quantity, and see that it counts: a typed C0 gives way to a new signal."""
    quantity = document[symbol]
    if "typed" not in quantity.origins:
        raise InputError(Text("{symbol} is calculated, and cannot be set.", symbol=symbol))
    document = put(document, quantity.address, replace(quantity, origin="typed", value=entry))
    for other in document.quantities:
        if origin := _origin_that_uses(other, symbol):
            document = put(document, (*other.address, "origin"), origin)
    return document


def _origin_that_uses(quantity: Quantity, symbol: str) -> Origin | None:
    if quantity.calibration and quantity.calibration.signal == symbol:
        return "line"
    return "formula" if quantity.formula and symbol in names(parse(quantity.formula)) else None


def kinds_for(quantity: Quantity) -> list[Kind]:
    """The kinds of source that `quantity` has the data for."""
    unavailable = set() if quantity.calibration else {"line", "standards", "propagated"}
    if quantity.origin != "mean":
        unavailable.add("own")
    return [kind for kind in KINDS.values() if kind.data not in unavailable]


def add_source(document: Document, symbol: str, source: Source) -> Document:
    quantity = document[symbol]
    return put(document, (*quantity.address, "sources"), (*quantity.sources, source.completed()))


def set_reported_basis(document: Document, basis: str) -> Document:
    """Report as another species. Limits, LOQ and range are in the reported unit, so they are converted."""
    factor = document.method.bases[basis] / document.method.bases[document.reported_basis]

    def convert(part: object) -> object:
        value = number_of(part) if isinstance(part, float) else None
        return part if value is None else float(f"{value * factor:.12g}")

    return replace(document, reported_basis=basis, measurands=transform(document.measurands, convert))


def add_analyte(document: Document, analyte: str) -> Document:
    """Add an element, empty, with its own line, signal and result."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]{0,11}", analyte) or keyword.iskeyword(analyte):
        raise InputError(Text("“{name}” cannot name an element: use its symbol, such as Fe.", name=analyte))
    if analyte.casefold() in map(str.casefold, document.analytes):
        raise InputError(Text("{name} is in the budget already.", name=analyte))
    template = document.method.analyte_quantities
    own = re.compile(rf"\b({'|'.join(quantity.symbol for quantity in template)})\b")

    def qualify(text: str) -> str:
        return own.sub(rf"{analyte}.\1", text)

    *inputs, result = (
        replace(
            quantity,
            symbol=qualify(quantity.symbol),
            formula=qualify(quantity.formula),
            calibration=quantity.calibration
            and replace(quantity.calibration, signal=qualify(quantity.calibration.signal)),
        )
        for quantity in template
    )
    # The sample's own readings come first in every table, so elements go before what they share.
    place = sum(1 for quantity in document.quantities if quantity.analyte in document.analytes)
    ordered = sorted(document.quantities, key=lambda quantity: quantity.analyte not in document.analytes)
    quantities = (*ordered[:place], *inputs, replace(result, name=Label.plain(analyte)), *ordered[place:])
    return _with_sums(
        replace(document, quantities=quantities, measurands=(*document.measurands, Measurand(result.symbol)))
    )


def remove_analyte(document: Document, analyte: str) -> Document:
    """Remove an element, the sums that it is in, and its column of the samples."""
    if document.analytes == (analyte,):
        raise InputError(Text("A budget needs at least one element."))

    def stays(symbol: str) -> bool:
        return analyte not in symbol.rpartition(".")[0].split("_")

    rows = tuple(
        replace(row, values={symbol: entry for symbol, entry in row.values.items() if stays(symbol)})
        for row in document.samples.rows
    )
    return replace(
        document,
        quantities=tuple(quantity for quantity in document.quantities if stays(quantity.symbol)),
        measurands=tuple(measurand for measurand in document.measurands if stays(measurand.symbol)),
        samples=replace(document.samples, rows=rows),
    )


def _with_sums(document: Document) -> Document:
    """Add each of the method's sums once all its elements are there, and keep sums after the elements."""
    result = document.method.analyte_quantities[-1]
    for parts in document.method.sums:
        symbol = qualified("_".join(parts), result.symbol)
        if symbol not in document and set(parts) <= set(document.analytes):
            formula = " + ".join(qualified(part, result.symbol) for part in parts)
            total = replace(
                result, symbol=symbol, name=Label.plain(" + ".join(parts)), formula=formula, sources=()
            )
            document = replace(
                document,
                quantities=(*document.quantities, total),
                measurands=(*document.measurands, Measurand(symbol)),
            )
    analytes = document.analytes
    measurands = sorted(
        document.measurands, key=lambda measurand: document[measurand.symbol].analyte not in analytes
    )
    return replace(document, measurands=tuple(measurands))
