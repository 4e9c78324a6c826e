"""The sheets behind the budget. Each writes a block when it is first asked for it, and gives its cells."""

from dataclasses import dataclass

from incerta.core.budget import Outcome
from incerta.core.document import Document, Quantity
from incerta.workbook.book import Book
from incerta.workbook.calculation_sheet import CalculationSheet, ResultCells
from incerta.workbook.calibration_sheet import CalibrationSheet
from incerta.workbook.inputs_sheet import InputsSheet
from incerta.workbook.series_sheet import SeriesSheet, has_series
from incerta.workbook.sources_sheet import SourcesSheet
from incerta.workbook.verdict import Conclusion, conclude


@dataclass(frozen=True)
class Worked:
    """One measurand, worked out in cells."""

    outcome: Outcome
    result: ResultCells
    conclusion: Conclusion


class Workings:
    def __init__(self, book: Book) -> None:
        self.book = book
        #: An element that has nothing entered gets no budget.
        self._outcomes = [outcome for outcome in book.evaluation.outcomes if outcome.started]
        self.in_use = _in_use(book.document, [outcome.measurand.symbol for outcome in self._outcomes])
        self.inputs = InputsSheet(self)
        self.sources = SourcesSheet(self)
        if any(map(has_series, self.in_use)):
            self.series = SeriesSheet(book)
        if any(map(_needs_standards, self.in_use)):
            self.calibration = CalibrationSheet(self)
        self.calculation = CalculationSheet(self)

    def write(self) -> list[Worked]:
        self.inputs.write_values(self.in_use)
        # A calibrated quantity comes after the dilution chains that it draws on, and both after the rest.
        for quantity in sorted(self.in_use, key=lambda item: (_needs_standards(item), item.role == "chain")):
            self.sources.own(quantity)
        reporting, worked = self.inputs.write_reporting(), []
        for outcome in self._outcomes:
            result = self.calculation.write(outcome, reporting)
            limits = self.inputs.write_specification(outcome.measurand)
            worked.append(Worked(outcome, result, conclude(self.calculation.page, outcome, result, limits)))
        return worked


def _needs_standards(quantity: Quantity) -> bool:
    data = {source.spec.data for source in quantity.sources if source.enabled}
    return quantity.origin == "line" or bool(data & {"line", "standards", "propagated"})


def _in_use(document: Document, results: list[str]) -> list[Quantity]:
    """The quantities of the results' models and of their standards' chains, in the order of the form."""
    models = [quantity for symbol in results for quantity in document.tree(symbol)]
    calibrations = (item.calibration for item in models if item.calibration and _needs_standards(item))
    chains = (
        link for each in calibrations for standard in each.standards for link in document.tree(standard.chain)
    )
    used = {quantity.symbol for quantity in (*models, *chains)}
    return [quantity for quantity in document.quantities if quantity.symbol in used]
