"""The review of where a sample lies: within its line, its certificates, its method's rules and its range.

These are the findings that change from sample to sample, so the same checks serve columns of samples.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from incerta.core.budget import Budget, Evaluation, Results
from incerta.core.calibration import Line
from incerta.core.conformity import BELOW_LOQ, Span, below_loq, quantifiable, range_of
from incerta.core.document import Document, Measurand, Quantity, Rule
from incerta.core.entries import number_of, numbers_of
from incerta.core.equipment.picking import SAME_NOMINAL
from incerta.core.equipment.units import in_unit_of
from incerta.core.expression import Real, compute, names, parse
from incerta.core.finding import Finding
from incerta.core.record import Address
from incerta.core.review.equipment import size_message
from incerta.core.solver import Solver
from incerta.core.text import InputError, Label, Text

#: A rule judges its value to the digits that its message shows, so 2.499998 mg is never "2.5, under 2.5".
_RULE_SLACK = 2e-6


@dataclass(frozen=True)
class Caution:
    """One check, over one sample or a column of them."""

    code: str
    address: Address
    #: Where it gives a finding. Never for a sample without a result.
    applies: Real
    value: Real
    describe: Callable[[float], Text]

    def at(self, row: int) -> Finding | None:
        if not self.applies[row]:
            return None
        return Finding(self.code, self.describe(float(self.value[row])), self.address)


_Check = tuple[str, Address, Real, Real, Callable[[float], Text]]


def range_findings(evaluation: Evaluation, budget: Budget) -> list[Finding]:
    checks = _checks(evaluation.document, budget.measurand, budget.value, evaluation.values, evaluation.lines)
    return [
        Finding(code, describe(float(value)), address)
        for code, address, applies, value, describe in checks
        if applies
    ]


def column_cautions(
    document: Document, columns: Mapping[str, Real], results: Mapping[str, Results]
) -> dict[str, list[Caution]]:
    """By measurand, the checks that some row fails. `results` is what `evaluate_columns` gave for `columns`."""
    solver = Solver(document, columns)
    values = {quantity.symbol: solver.solve(quantity.symbol).value for quantity in document.quantities}
    fits = {item.symbol: solver.fit(item).line for item in document.quantities if item.calibration}
    lines = {symbol: line for symbol, line in fits.items() if line}
    cautions: dict[str, list[Caution]] = {measurand.symbol: [] for measurand in document.measurands}
    for measurand in document.measurands:
        result = results[measurand.symbol].value
        checks = _checks(document, measurand, result, values, lines)
        for code, address, applies, value, describe in (*checks, *_size_checks(document, measurand, values)):
            if (rows := applies & np.isfinite(result)).any():
                caution = Caution(code, address, rows, np.broadcast_to(value, rows.shape), describe)
                cautions[measurand.symbol].append(caution)
    return cautions


def _checks(
    document: Document,
    measurand: Measurand,
    result: Real,
    values: Mapping[str, Real],
    lines: Mapping[str, Line],
) -> Iterator[_Check]:
    quantities = {item.symbol: item for item in document.tree(measurand.symbol) if item.symbol in values}
    for symbol, quantity in quantities.items():
        if line := lines.get(symbol):
            yield _line_check(document, quantity, values[symbol], line)
        yield from _table_checks(document, quantity, values[symbol])
    for rule in document.method.rules:
        if rule.symbol in quantities:
            yield from _rule_check(quantities[rule.symbol], rule, values)
    yield from _scope_checks(document, measurand, result)


def _outside(span: Span, value: Real) -> Real:
    return np.logical_not(span.holds(value))


def _amounts(span: Span, value: float, unit: str) -> dict[str, Text]:
    figures = {"value": float(f"{value:.5g}"), "low": span.low, "high": span.high}
    return {key: _amount(figure, unit) for key, figure in figures.items()}


def _amount(value: float, unit: str) -> Text:
    return Text("{value}{unit}", value=value, unit=f" {unit}".rstrip())


def _line_check(document: Document, quantity: Quantity, value: Real, line: Line) -> _Check:
    span = Span(min(line.x), max(line.x))

    def describe(concentration: float) -> Text:
        amounts = {
            "name": document.name_of(quantity),
            **_amounts(span, concentration, document.unit_of(quantity)),
        }
        if concentration > span.high:
            return Text(
                "{name}: the sample reads {value}, above the highest standard, {high}. "
                "Dilute it and measure again.",
                **amounts,
            )
        return Text(
            "{name}: the sample reads {value}, below the lowest standard, {low}. "
            "Add a lower standard, or report it as under that one.",
            **amounts,
        )

    typed_in = document[quantity.inputs[0]] if quantity.origin == "line" else quantity
    return "extrapolation", value_address(typed_in), _outside(span, value), value, describe


def _table_checks(document: Document, quantity: Quantity, value: Real) -> Iterator[_Check]:
    def describe(span: Span, reading: float) -> Text:
        return Text(
            "{name}: {value} is outside the certificate's table, {low} to {high}, so its U may not hold. "
            "Measure within the table, or have the instrument calibrated at this level.",
            name=document.name_of(quantity),
            **_amounts(span, reading, document.unit_of(quantity)),
        )

    for source in quantity.sources:
        in_use = source.enabled and source.spec.data == "points"
        if in_use and (points := numbers_of(point.value for point in source.points)):
            span = Span(min(points), max(points))
            yield (
                "extrapolation",
                value_address(quantity),
                _outside(span, value),
                value,
                partial(describe, span),
            )


def _size_checks(document: Document, measurand: Measurand, values: Mapping[str, Real]) -> Iterator[_Check]:
    """For columns alone: the review of one budget's equipment says the same, and offers a remedy."""
    for quantity in document.tree(measurand.symbol):
        figures = quantity.equipment and in_unit_of(document, quantity, quantity.equipment)
        if figures and (nominal := number_of(figures.nominal)) is not None:
            value = values[quantity.symbol]
            excess = value - nominal if figures.graduated else np.abs(value - nominal)
            wrong = np.greater(excess, SAME_NOMINAL * abs(nominal))
            words = partial(size_message, document, quantity, figures, nominal)
            yield "equipment-size", value_address(quantity), wrong, value, words


def _rule_check(quantity: Quantity, rule: Rule, values: Mapping[str, Real]) -> Iterator[_Check]:
    try:
        formula = parse(rule.formula)
    except InputError:
        return  # Advice that cannot be read must not keep back the rest.
    if not all(name in values for name in names(formula)):
        return
    with np.errstate(all="ignore"):
        value = compute(formula, {name: np.asarray(values[name]) for name in names(formula)})
        holds = rule.bounds.hold(value)
        for nudged in (value * (1 - _RULE_SLACK), value * (1 + _RULE_SLACK)):
            holds = holds | rule.bounds.hold(nudged)
    yield rule.code, value_address(quantity), np.logical_not(holds), value, partial(_filled, rule.message)


def _filled(message: Label, value: float) -> Text:
    """`message` with its "{value}" left for the locale to write, with the user's decimal mark."""
    before, mark, after = map(Label, message.en.partition("{value}"), message.es.partition("{value}"))
    return Text("{before}{value}{after}", before=before, value=value if mark else "", after=after)


def _scope_checks(document: Document, measurand: Measurand, result: Real) -> Iterator[_Check]:
    address = ("measurands", measurand.symbol, "scope")
    unit, span = document.reported_unit(measurand.symbol), range_of(measurand)

    def describe_loq(value: float) -> Text:
        return Text(
            "The result, {value}, is under the limit of quantification, {low}. Report it as “{words}”.",
            words=BELOW_LOQ,
            **_amounts(quantifiable(measurand), value, unit),
        )

    def describe_range(above: bool, value: float) -> Text:
        if above:
            return Text(
                "The result, {value}, is above the working range, which ends at {high}. "
                "Dilute the sample or take less of it, or validate this level.",
                **_amounts(span, value, unit),
            )
        return Text(
            "The result, {value}, is below the working range, which starts at {low}. "
            "Take more sample, or validate this level.",
            **_amounts(span, value, unit),
        )

    under = below_loq(measurand, result)
    yield "below-loq", (*address, "loq"), under, result, describe_loq
    too_low, too_high = _outside(Span(low=span.low), result) & ~under, _outside(Span(high=span.high), result)
    yield "outside-range", (*address, "lowest"), too_low, result, partial(describe_range, False)
    yield "outside-range", (*address, "highest"), too_high, result, partial(describe_range, True)


def value_address(quantity: Quantity) -> Address:
    """The field that gives `quantity` its value."""
    if quantity.model:
        return quantity.address
    return (*quantity.address, "value" if quantity.origin == "typed" else "readings")
