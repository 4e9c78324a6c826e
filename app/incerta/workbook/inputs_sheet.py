"""The sheet of inputs: each quantity's value, then how the result is reported and judged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from incerta.core.checks import ANY, CORRECTION, NOT_NEGATIVE
from incerta.core.conformity import FIELD_NAMES, RULE_NAMES
from incerta.core.coverage import K_BOUNDS, PROBABILITY_BOUNDS
from incerta.core.document import Measurand, Quantity
from incerta.core.notation import Run, Runs, symbol_runs, to_plain
from incerta.core.record import Address, get
from incerta.core.text import Text, Words
from incerta.workbook import styles
from incerta.workbook.formulas import Case, Term, bounds_cases, derive, quoted
from incerta.workbook.page import CHECK, FORM_WIDTHS, LABEL, VALUE
from incerta.workbook.series_sheet import last_reading

if TYPE_CHECKING:
    from incerta.workbook.workings import Workings

_ROLES = {"sample": Text("Sample"), "method": Text("Method"), "chain": Text("Dilution chains")}
_COVERAGE_RULES = {"fixed": Text("Fixed k"), "student": Text("Student's t")}
_ROUNDING_MODES = {"nearest": Text("To nearest"), "up": Text("Upward")}


@dataclass(frozen=True)
class Choice:
    """A drop-down input. `cell` has its check."""

    cell: Term
    texts: Mapping[Any, str]
    chosen: Any

    def equals(self, option: Any) -> tuple[str, bool]:
        """Excel's condition that `option` is chosen, and whether it is now."""
        return f"{self.cell}={quoted(self.texts[option])}", self.chosen == option


@dataclass(frozen=True)
class Reporting:
    rule: Choice
    k: Term
    probability: Term
    digits: Term
    mode: Choice


@dataclass(frozen=True)
class Specification:
    """The three numbers may be empty."""

    lower: Term
    upper: Term
    loq: Term
    source: Term
    rule: Choice


class InputsSheet:
    def __init__(self, workings: "Workings") -> None:
        self._workings = workings
        self._document = workings.book.document
        self._page = workings.book.add_page(Text("Inputs"), FORM_WIDTHS)
        self._values: dict[str, Term] = {}
        self._page.title(Text("Inputs"))
        self._page.note(
            Text(
                "Type in the yellow cells, here and on the other sheets: the budget follows, and Incerta reads "
                "them. A number with * still comes from a built-in example. The sheets have no password."
            )
        )

    def write_values(self, in_use: Sequence[Quantity]) -> None:
        sections = {
            title: [item for item in in_use if item.role == role and not item.model]
            for role, title in _ROLES.items()
        }
        sections[Text("Calculated values")] = [item for item in in_use if item.model]
        used = {quantity.symbol for quantity in in_use}
        sections[Text("Not used in the result")] = [
            item for item in self._document.quantities if item.origin == "typed" and item.symbol not in used
        ]
        for title, quantities in sections.items():
            if quantities:
                self._page.heading(title)
            for quantity in quantities:
                if quantity.symbol in used:
                    self.value(quantity.symbol)
                else:
                    self._typed(quantity, optional=True)

    def value(self, symbol: str) -> Term:
        """The cell with a quantity's value, written on first use after those that it needs."""
        if symbol not in self._values:
            quantity = self._document[symbol]
            self._values[symbol] = self._derived(quantity) if quantity.model else self._entered(quantity)
        return self._values[symbol]

    def model_terms(self, quantity: Quantity) -> dict[str, Term]:
        """The cell of each name in the quantity's model."""
        terms = {symbol: self.value(symbol) for symbol in quantity.inputs}
        if quantity.origin == "line":
            line = self._workings.calibration.line(quantity)
            terms |= zip(quantity.line_symbols, (line["intercept"], line["slope"]), strict=True)
        return terms

    def write_reporting(self) -> Reporting:
        page = self._page
        page.heading(Text("Coverage and rounding"))
        rule = self._choice(Text("Coverage factor from"), ("coverage", "rule"), _COVERAGE_RULES)
        k = page.field(Text("Fixed k"), ("coverage", "k"), "", K_BOUNDS)
        probability = page.field(
            Text("Coverage probability"), ("coverage", "probability"), "%", PROBABILITY_BOUNDS
        )
        digits = self._choice(
            Text("Significant digits of U"), ("rounding", "digits"), {1: "1", 2: "2", 3: "3"}
        )
        mode = self._choice(Text("Rounding of U"), ("rounding", "mode"), _ROUNDING_MODES)
        return Reporting(
            rule, k, probability, Term(digits.cell.text, digits.chosen, digits.cell.checks), mode
        )

    def write_specification(self, measurand: Measurand) -> Specification:
        page, address = self._page, ("measurands", measurand.symbol)
        unit = self._document.reported_unit(measurand.symbol)
        page.heading(Text("Limits for {name} (optional)", name=self._document[measurand.symbol].name))
        lower, upper, loq = (
            page.field(FIELD_NAMES[key], (*address, part, key), unit, bounds, optional=True)
            for part, key, bounds in (
                ("limits", "lower", ANY),
                ("limits", "upper", ANY),
                ("scope", "loq", NOT_NEGATIVE),
            )
        )
        source = page.words(
            self._row(Text("Source of the limits")), VALUE, (*address, "limits", "source"), span=3
        )
        rule = self._choice(Text("Decision rule"), (*address, "limits", "rule"), RULE_NAMES)
        for key in ("lowest", "highest"):
            page.field(FIELD_NAMES[key], (*address, "scope", key), unit, optional=True)
        return Specification(lower, upper, loq, source, rule)

    def _entered(self, quantity: Quantity) -> Term:
        page, unit = self._page, self._document.unit_of(quantity)
        if quantity.origin == "typed":
            reading = self._typed(quantity)
        else:
            series = self._workings.series.readings((*quantity.address, "readings"), 1, quantity.bounds)
            taken = (
                derive("mean", {"mean": series.mean})
                if quantity.origin == "mean"
                else last_reading(series.cells)
            )
            reading = page.figure(self._label(quantity), taken, unit)
        if quantity.correction == "":
            return reading
        address = (*quantity.address, "correction")
        e = page.field(Text("Relative correction e"), address, "", CORRECTION, optional=True)
        # An emptied cell is no correction, which is how Excel reads it too.
        corrected = derive("reading * (1 + e)", {"reading": reading, "e": e})
        return page.figure(Text("Corrected, R·(1 + e)"), corrected, unit)

    def _typed(self, quantity: Quantity, optional: bool = False) -> Term:
        page, unit = self._page, self._document.unit_of(quantity)
        page.name_cell(f"x_{quantity.symbol}", page.row, VALUE)
        bare = quantity.local_symbol
        if quantity.analyte in self._document.analytes[:1] and bare not in self._document:
            page.name_cell(f"x_{bare}", page.row, VALUE)
        return page.field(
            self._label(quantity), (*quantity.address, "value"), unit, quantity.bounds, optional
        )

    def _derived(self, quantity: Quantity) -> Term:
        page, formula = self._page, derive(quantity.model, self.model_terms(quantity))
        cell = page.figure(self._label(quantity), formula, self._document.unit_of(quantity))
        if cases := bounds_cases(quantity.bounds, cell.value, cell.text, cell.text):
            waiting: Case = (f"NOT(ISNUMBER({cell}))", not cell.is_usable, Text("Check its inputs."))
            return cell.checked_by(page.check(page.row - 1, CHECK, [waiting, *cases]))
        return cell

    def _label(self, quantity: Quantity) -> Runs:
        locale = self._page.locale
        name = locale.say(self._document.name_of(quantity))
        symbol = symbol_runs(self._document, quantity.symbol, locale, quantity.analyte)
        return (Run(name),) if f" {to_plain(symbol)} " in f" {name} " else (Run(f"{name} · "), *symbol)

    def _row(self, label: Words) -> int:
        self._page.text(self._page.row, LABEL, label, styles.LABEL)
        return self._page.next_row()

    def _choice(self, label: Words, address: Address, options: Mapping[Any, Words]) -> Choice:
        page, row = self._page, self._row(label)
        texts = {option: page.locale.say(words) for option, words in options.items()}
        cell = page.choice(row, VALUE, address, options)
        listed = ",".join(f'{cell}&""={quoted(text)}' for text in texts.values())
        check = page.check(row, CHECK, [(f"NOT(OR({listed}))", False, Text("Choose from the list."))])
        return Choice(cell.checked_by(check), texts, get(self._document, address))
