"""Every one of the day's samples through the budget.

Numbers are worked out for whole columns at once. Words, which cost far more, are made for a row when it is shown.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from incerta.core.budget import Evaluation, Results
from incerta.core.checks import ANY, Checker
from incerta.core.conformity import BELOW_LOQ, Conformities, Conformity, below_loq, conformities
from incerta.core.document import Document, Measurand, Quantity
from incerta.core.engine import evaluate, evaluate_columns
from incerta.core.entries import Entry, Example, number_of
from incerta.core.expression import Real
from incerta.core.fields import explain
from incerta.core.finding import Finding
from incerta.core.record import put, replace
from incerta.core.review.ranges import Caution, column_cautions
from incerta.core.review.series import series_findings
from incerta.core.rounding import Rounded, round_result
from incerta.core.samples.records import Sample
from incerta.core.samples.table import (
    Column,
    budget_columns,
    budget_entry,
    column_name,
    own_columns,
    reported_symbols,
    with_readings,
    with_rows,
)
from incerta.core.text import Locale, Text, Words

#: A difference of two readings is rounded to these decimals, so that 14.9 − 13.9 is the 1.0 one would type.
_DIFFERENCE_DECIMALS = 10


@dataclass(frozen=True, slots=True)
class RowResult:
    """One measurand of one row. Either it has an `error` and its numbers are NaN, or it has `rounded`."""

    sample: Sample
    symbol: str
    value: float
    u: float
    dof: float
    k: float
    U: float
    error: Words | None = None
    rounded: Rounded | None = None
    below_loq: bool = False
    conformity: Conformity | None = None
    findings: tuple[Finding, ...] = ()

    def reported(self, locale: Locale) -> str:
        """Such as "99.0 ± 4.3" or "< LOQ"; "" without a result."""
        return locale.say(BELOW_LOQ) if self.below_loq else locale.marked(str(self.rounded or ""))


@dataclass(frozen=True, eq=False)
class Batch:
    document: Document
    #: The table's own columns.
    columns: Sequence[Column]
    #: The measurands that the table gives.
    symbols: Sequence[str]
    #: By symbol, the reading that counts in each row: NaN where there is none.
    readings: Mapping[str, Real]
    results: Mapping[str, Results]
    #: The budget with the table's quantities empty and in use.
    _budget: Document

    def __len__(self) -> int:
        return len(self.document.samples.rows)

    def __iter__(self) -> Iterator[RowResult]:
        return (self.result(index, symbol) for index in range(len(self)) for symbol in self.symbols)

    def result(self, index: int, symbol: str) -> RowResult:
        sample, results = self.document.samples.rows[index], self.results[symbol]
        figures = (results.value, results.u, results.dof, results.k, results.U)
        value, u, dof, k, expanded = (float(figure[index]) for figure in figures)
        if math.isnan(value):
            return RowResult(sample, symbol, value, u, dof, k, expanded, self._why_no_result(index, symbol))
        judged = self.conformities[symbol]
        cautions = (caution.at(index) for caution in self._cautions[symbol])
        return RowResult(
            sample,
            symbol,
            value,
            u,
            dof,
            k,
            expanded,
            rounded=round_result(value, expanded, self.document.rounding),
            below_loq=bool(self._below_loq[symbol][index]),
            conformity=judged.at(index) if judged else None,
            findings=(*self._weighing_findings(sample), *filter(None, cautions)),
        )

    def cell_problem(self, index: int, column: Column) -> Words | None:
        """Why that cell cannot be used. For one read from a file, the words name the file's cell."""
        sample = self.document.samples.rows[index]
        entry = column.entry(sample)
        if column.part == "previous" and entry == "":
            return None
        checker, bounds = Checker(), self.document[column.symbol].bounds
        checker.number((), entry, ANY if column.part == "initial" else bounds)
        if not checker.problems:
            start = number_of(sample.initial.get(column.symbol, "")) if column.part == "values" else None
            if start is None or not self.readings[column.symbol][index] < 0:
                return None
            checker.reject((), Text("It is less than the initial reading, {value}.", value=start))
        if (refusal := sample.refusals.get(column.key)) and refusal.entry == entry:
            return refusal.reason
        name = column_name(self.document, column, self.columns)
        return Text("{field}: {reason}", field=name, reason=checker.problems[0].reason)

    def row_document(self, index: int) -> Document:
        """The budget with that row typed into its form."""
        sample = self.document.samples.rows[index]
        readings: dict[str, Entry] = {}
        for symbol, column in self.readings.items():
            entry = sample.values.get(symbol, "")
            if number_of(entry) not in (None, reading := float(column[index])):
                entry = "" if math.isnan(reading) else reading
            readings[symbol] = entry
        document = put(
            with_rows(with_readings(self.document, readings), ()), ("header", "sample"), sample.name
        )
        for symbol, earlier in sample.previous.items():
            if (
                symbol in readings
                and number_of(earlier) is not None
                and number_of(readings[symbol]) is not None
            ):
                quantity = document[symbol]
                document = put(document, quantity.address, _weighed(quantity, earlier, readings[symbol]))
        # An element that the table lacks was not measured on this sample, so it shows as not started.
        measured = {document[symbol].analyte for symbol in self.symbols}
        for quantity in document.quantities:
            if quantity.analyte not in {"", *measured}:
                line = quantity.calibration and replace(quantity.calibration, standards=())
                document = put(
                    document, quantity.address, replace(quantity, value="", readings=(), calibration=line)
                )
        return document

    def measurand(self, symbol: str) -> Measurand:
        return next(measurand for measurand in self.document.measurands if measurand.symbol == symbol)

    @cached_property
    def failed(self) -> int:
        """How many rows lack one of their results."""
        return int(np.isnan([self.results[symbol].value for symbol in self.symbols]).any(axis=0).sum())

    @cached_property
    def from_budget(self) -> dict[Column, Entry]:
        """What changes with each sample but is not in the table, and the value that every row takes."""
        columns = budget_columns(self.document, self.columns)
        return {column: budget_entry(self.document, column.symbol) for column in columns}

    @cached_property
    def notices(self) -> list[Text]:
        """What holds for all the rows."""
        taken = [self._describe(column, entry) for column, entry in self.from_budget.items()] if self else []
        notice = Text("Not in the table, so taken from the budget: {values}.", values=tuple(taken))
        return [notice] if taken else []

    @cached_property
    def conformities(self) -> dict[str, Conformities | None]:
        return {symbol: conformities(self.measurand(symbol), self.results[symbol]) for symbol in self.symbols}

    @cached_property
    def _below_loq(self) -> dict[str, Real]:
        return {
            symbol: below_loq(self.measurand(symbol), self.results[symbol].value) for symbol in self.symbols
        }

    @cached_property
    def _evaluation(self) -> Evaluation:
        return evaluate(self._budget)

    @cached_property
    def _cautions(self) -> dict[str, list[Caution]]:
        return column_cautions(self._budget, self.readings, self.results)

    @cached_property
    def _columns_in(self) -> dict[str, list[Column]]:
        trees = {symbol: {item.symbol for item in self._budget.tree(symbol)} for symbol in self.symbols}
        return {symbol: [item for item in self.columns if item.symbol in trees[symbol]] for symbol in trees}

    def _describe(self, column: Column, entry: Entry) -> Text:
        quantity, value = self.document[column.symbol], number_of(entry)
        name, unit = self.document.name_of(quantity), f" {self.document.unit_of(quantity)}".rstrip()
        if value is None:
            return Text("{name} (empty)", name=name)
        if isinstance(entry, Example):
            return Text("{name} = {value}{unit} (example data)", name=name, value=value, unit=unit)
        return Text("{name} = {value}{unit}", name=name, value=value, unit=unit)

    def _weighing_findings(self, sample: Sample) -> Iterator[Finding]:
        for symbol, earlier in sample.previous.items():
            if symbol in self.readings and earlier != "":
                weighed = _weighed(self._budget[symbol], earlier, sample.values.get(symbol, ""))
                yield from series_findings(self._evaluation, replace(weighed, sources=()))

    def _why_no_result(self, index: int, symbol: str) -> Words:
        for column in self._columns_in[symbol]:
            if reason := self.cell_problem(index, column):
                return reason
        problems = (
            self.results[symbol].problems or evaluate(self.row_document(index)).outcome(symbol).problems
        )
        if problems:
            return explain(self.document, problems[0])
        return Text("The formula cannot be evaluated with these values.")


def evaluate_samples(document: Document) -> Batch:
    """A row gives what the budget gives with its readings typed in. A bad row leaves the others alone."""
    rows, columns = document.samples.rows, own_columns(document)
    if document.analytes:  # An element's reading is never the budget's, which belongs to another sample.
        columns += [column for column in budget_columns(document, columns) if document[column.symbol].analyte]
    readings = {
        column.symbol: _numbers(column.entries(rows)) for column in columns if column.part == "values"
    }
    for column in columns:
        if column.part == "initial":
            with np.errstate(all="ignore"):
                difference = readings[column.symbol] - _numbers(column.entries(rows))
                readings[column.symbol] = np.round(difference, _DIFFERENCE_DECIMALS)
        elif column.part == "previous":
            entries = column.entries(rows)
            usable = document[column.symbol].bounds.hold(_numbers(entries)) | [item == "" for item in entries]
            readings[column.symbol] = np.where(usable, readings[column.symbol], np.nan)
    budget = with_rows(with_readings(document, dict.fromkeys(readings, "")), ())
    # The nameless column belongs to no quantity: it gives the results their length where the table has no other.
    results = evaluate_columns(budget, {"": np.empty(len(rows)), **readings})
    return Batch(document, columns, reported_symbols(document, columns), readings, results, budget)


def printed_evaluation(evaluation: Evaluation) -> Evaluation:
    """`evaluation`; or, where the form lacks only what the samples give, that of the first complete one."""
    if not evaluation.problems or not own_columns(evaluation.document):
        return evaluation
    batch = evaluate_samples(evaluation.document)
    complete = np.flatnonzero(
        np.isfinite([batch.results[symbol].value for symbol in batch.symbols]).all(axis=0)
    )
    return evaluate(batch.row_document(int(complete[0]))) if complete.size else evaluation


def _numbers(entries: Sequence[Entry]) -> Real:
    """NaN for an entry that holds no number."""
    if set(map(type, entries)) == {float}:
        return np.fromiter(entries, float, len(entries))
    return np.array([entry if type(entry) is float else number_of(entry) for entry in entries], dtype=float)


def _weighed(quantity: Quantity, earlier: Entry, last: Entry) -> Quantity:
    return replace(quantity, origin="last", readings=(earlier, last))
