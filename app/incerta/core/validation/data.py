"""A study's series as numbers. Raw readings go through the tab's own model."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from incerta.core.checks import POSITIVE, Checker
from incerta.core.coverage import Coverage
from incerta.core.document import Document, Measurand, Quantity
from incerta.core.edits import set_value
from incerta.core.engine import evaluate_columns
from incerta.core.entries import has_example
from incerta.core.fields import explain
from incerta.core.record import Address, replace
from incerta.core.sources import LEVEL_FIELDS
from incerta.core.statistics import Summary
from incerta.core.text import Text
from incerta.core.validation.study import Replicate, Study, StudySeries


@dataclass(frozen=True)
class SeriesData:
    """A series that has been read. What a problem leaves unknown is NaN, or None."""

    index: int
    series: StudySeries
    nominal: float
    #: The result of each filled replicate, kept or not, by its place in the series.
    results: dict[int, float]
    #: Of the kept results, or as typed.
    summary: Summary | None

    @property
    def address(self) -> Address:
        return ("study", "series", self.index)

    @property
    def numbers(self) -> list[float]:
        """Every result that could be worked out, kept or not."""
        return [value for value in self.results.values() if math.isfinite(value)]

    @property
    def kept(self) -> dict[int, float]:
        replicates = self.series.replicates
        return {place: value for place, value in self.results.items() if not replicates[place].excluded}

    @property
    def excluded(self) -> dict[int, float]:
        replicates = self.series.replicates
        return {place: value for place, value in self.results.items() if replicates[place].excluded}


def study_of(document: Document) -> Study:
    return document.study or Study()


def studiable(document: Document) -> list[Quantity]:
    """The results that a study can be about: all but sums of elements, which are validated one by one."""
    results = (document[measurand.symbol] for measurand in document.measurands)
    return [result for result in results if result.analyte in ("", *document.analytes)]


def studied(document: Document) -> Quantity:
    """The result that the study names; the first if that one is gone, which `read_series` reports."""
    choices, symbol = studiable(document), study_of(document).measurand
    return next((result for result in choices if result.symbol == symbol), choices[0])


def study_unit(document: Document) -> str:
    return document.unit_of(studied(document))


def reading_quantities(document: Document, series: StudySeries) -> list[Quantity]:
    """The columns of a series of raw readings: all that changes from sample to sample.

    None is borrowed from the form, or a study would change with the day's sample.
    """
    filled = {key for row in series.replicates for key, entry in row.readings.items() if entry != ""}

    def symbols(quantity: Quantity) -> Iterator[str]:
        if quantity.calibration:
            signal = document[quantity.calibration.signal]
            typed = quantity.role == "sample" and quantity.origin != "line"
            direct = quantity.local_symbol in filled or (typed and signal.local_symbol not in filled)
            yield quantity.symbol if direct else signal.symbol
        elif quantity.role == "sample":
            yield quantity.symbol
        else:
            for symbol in quantity.inputs:
                yield from symbols(document[symbol])

    wanted = set(symbols(studied(document)))
    return [quantity for quantity in document.quantities if quantity.symbol in wanted]


def is_optional(quantity: Quantity) -> bool:
    """Whether it is a factor such as the dilution, which is 1 where a replicate leaves it empty."""
    return not quantity.unit and bool(quantity.formula)


def bare_model(document: Document, columns: Sequence[Quantity]) -> Document:
    """The model alone, fed by `columns`: a result needs no source of uncertainty to be filled in."""
    for quantity in columns:
        document = set_value(document, quantity.symbol, "")
    result = studied(document).symbol
    return replace(
        document,
        quantities=tuple(replace(quantity, sources=()) for quantity in document.quantities),
        measurands=(Measurand(result),),
        coverage=Coverage(),
        reported_basis=document.basis,
    )


def rests_on_example(document: Document) -> bool:
    """Whether an example's number is in the study, or in the model that its raw readings go through."""
    study = study_of(document)
    if has_example(study):
        return True
    for series in study.series:
        if series.is_raw and series.filled:
            model = bare_model(document, reading_quantities(document, series))
            if any(has_example(_used(model, item)) for item in model.tree(studied(document).symbol)):
                return True
    return False


def _used(model: Document, quantity: Quantity) -> tuple[object, ...]:
    if quantity.origin == "line" and quantity.calibration:
        return tuple(
            (
                standard.signals,
                tuple(_used(model, part) for part in model.tree(standard.chain)) or standard.concentration,
            )
            for standard in quantity.calibration.standards
        )
    entered = quantity.value if quantity.origin == "typed" else quantity.readings
    return () if quantity.model else (entered, quantity.correction)


def read_series(document: Document, checker: Checker) -> list[SeriesData]:
    """Every series that has been started."""
    study = study_of(document)
    if study.measurand not in ("", studied(document).symbol):
        checker.reject(("study", "measurand"), Text("This element is no longer in the budget."))
        return []
    return [
        _checked(_read(document, index, series, checker), checker)
        for index, series in enumerate(study.series)
        if series.is_started
    ]


def _checked(item: SeriesData, checker: Checker) -> SeriesData:
    if item.series.purpose == "check" and item.summary and item.summary.mean == 0:
        checker.reject(item.address, Text("A mean of zero gives no relative uncertainty."))
    return item


def _read(document: Document, index: int, series: StudySeries, checker: Checker) -> SeriesData:
    address = ("study", "series", index)
    nominal = math.nan
    if series.has_level:
        nominal = float(checker.number((*address, "nominal"), series.nominal, POSITIVE))
    if series.purpose == "check" and not series.name.strip():
        checker.reject((*address, "name"), Text("Say what was checked."))
    if series.form == "summary":
        mean, s, n = (
            float(checker.number((*address, field.key), getattr(series, field.key), field.bounds))
            for field in LEVEL_FIELDS
        )
        typed = None if math.isnan(mean + s + n) else Summary(mean, s, int(n))
        return SeriesData(index, series, nominal, {}, typed)

    before = len(checker.problems)
    results = _results(document, address, series, checker)
    kept = [results[place] for place, replicate in series.filled if not replicate.excluded]
    if len(kept) < 2:
        checker.reject((*address, "replicates"), Text("Enter at least two results that are not excluded."))
    sound = len(checker.problems) == before
    return SeriesData(index, series, nominal, results, Summary.of(kept) if sound else None)


def _results(document: Document, address: Address, series: StudySeries, checker: Checker) -> dict[int, float]:
    # A spilled replicate is excluded for having no number, so its cells raise no problem.
    rows = [
        (Checker() if replicate.excluded else checker, (*address, "replicates", place), replicate)
        for place, replicate in series.filled
    ]
    if series.is_raw and rows:
        values = _through_model(document, address, series, rows, checker)
    else:
        values = [float(own.number((*place, "value"), replicate.value)) for own, place, replicate in rows]
    return {place: value for (place, _), value in zip(series.filled, values, strict=True)}


def _through_model(
    document: Document,
    address: Address,
    series: StudySeries,
    rows: Sequence[tuple[Checker, Address, Replicate]],
    checker: Checker,
) -> list[float]:
    quantities = reading_quantities(document, series)
    table = np.array([[_reading(*row, quantity) for quantity in quantities] for row in rows])
    columns = {quantity.symbol: column for quantity, column in zip(quantities, table.T, strict=True)}
    (results,) = evaluate_columns(bare_model(document, quantities), columns).values()
    if results.problems:
        reason = Text(
            "Raw readings need the budget's form. {what}", what=explain(document, results.problems[0])
        )
        checker.reject((*address, "form"), reason)
    else:
        for (own, place, _), readings, value in zip(rows, table, results.value, strict=True):
            if np.isfinite(readings).all() and not np.isfinite(value):
                own.reject(place, Text("The formula cannot be evaluated with these values."))
    return [float(value) for value in results.value]


def _reading(checker: Checker, address: Address, replicate: Replicate, quantity: Quantity) -> float:
    entry = replicate.readings.get(quantity.local_symbol, "")
    if entry == "" and is_optional(quantity):
        return 1.0
    return float(checker.number((*address, "readings", quantity.local_symbol), entry, quantity.bounds))
