"""The edits that put a form's data into a budget, whatever cells it came from."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

from incerta.core.calibration import Standard
from incerta.core.document import Document
from incerta.core.edits import add_analyte, set_value
from incerta.core.engine import evaluate
from incerta.core.entries import Entry, Series, number_of
from incerta.core.record import put, replace
from incerta.core.sources import Source
from incerta.sheets.forms.fields import Field


def with_elements(document: Document, fields: Iterable[Field]) -> Document:
    """`document` with every element that `fields` are about."""
    missing = (item.symbol.rpartition(".")[0] for item in fields if item.symbol not in document)
    for element in dict.fromkeys(missing):
        if element and document.analytes and element not in document.analytes:
            document = add_analyte(document, element)
    return document


def with_one_value(document: Document, symbol: str, entry: Entry) -> Document:
    """Where the value was the mean of readings, those go on giving its repeatability."""
    quantity = document[symbol]
    document = set_value(document, symbol, entry)
    for index, source in enumerate(quantity.sources):
        if source.spec.data == "own" and quantity.origin == "mean":
            averaged = source.numbers.get("averaged") or float(len(quantity.readings) or 1)
            kept = replace(
                source, kind="repeatability-series", readings=quantity.readings, numbers={"m": averaged}
            )
            document = put(document, (*quantity.address, "sources", index), kept)
    return document


def with_readings(document: Document, symbol: str, readings: Series) -> Document:
    """The last of repeated weighings, else the mean. A line that reads it is told how many there are."""
    document = set_value(document, symbol, readings[0])
    quantity = document[symbol]
    origin = "last" if "last" in quantity.origins else "mean"
    document = put(document, quantity.address, replace(quantity, origin=origin, readings=readings))
    for other in document.quantities:
        for index, source in enumerate(other.sources):
            if source.kind == "line" and other.calibration and other.calibration.signal == symbol:
                address = (*other.address, "sources", index, "numbers", "p")
                document = put(document, address, float(len(readings)))
    return document


def sum_of(one: Entry, other: Entry, sign: int = 1) -> Entry:
    """Without the noise of binary fractions: 9.45 − 2.1 is 7.35."""
    first, second = number_of(one), number_of(other)
    return "?" if first is None or second is None else float(f"{first + sign * second:.12g}")


def standards_from(
    concentrations: Series, signals: Sequence[Series], stated: Sequence[Series]
) -> list[Standard]:
    """A standard for each row. A table with a row for each reading lists a standard several times."""
    standards = []
    for concentration, group in groupby(
        zip(concentrations, signals, stated, strict=True), lambda row: row[0]
    ):
        rows = list(group)
        readings = tuple(entry for _, own, _ in rows for entry in own)
        u = next(
            (entry for _, _, own in rows for entry in own), 0.0 if concentration == 0 and any(stated) else ""
        )
        standards.append(Standard(concentration, readings, u))
    return standards


def with_known_u(document: Document, symbol: str, standards: Sequence[Standard]) -> list[Standard] | None:
    """`standards` with the u, or the dilution chain, that the budget has for them. None unless it has all."""
    calibration, values = document[symbol].calibration, evaluate(document).values
    known = [
        (values.get(old.chain) if old.chain else number_of(old.concentration), old)
        for old in (calibration.standards if calibration else ())
        if old.chain or old.u != ""
    ]
    completed = []
    for new in standards:
        wanted = number_of(new.concentration)
        same = (
            old
            for value, old in known
            if value is not None and wanted is not None and math.isclose(value, wanted)
        )
        if (old := next(same, None)) is None:
            return None
        completed.append(replace(new, u=old.u, chain=old.chain))
    return completed


def with_sources(document: Document, symbol: str, sources: Iterable[Source]) -> Document:
    return put(document, (*document[symbol].address, "sources"), tuple(sources))
