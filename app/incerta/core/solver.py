"""The law of propagation of uncertainty over a document's quantities (JCGM 100, 5.1.2).

The same code serves one sample and arrays of them. `engine` is its public face.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from incerta.core.calibration import STANDARD_SENSITIVITY, Calibration, Line, Standard, fit_line
from incerta.core.checks import CORRECTION, NAN, NOT_NEGATIVE, Bounds, Checker, Problem, summary
from incerta.core.coverage import combine
from incerta.core.document import Document, Quantity
from incerta.core.expression import Real, compute, parse, partials
from incerta.core.record import Address
from incerta.core.sources import Source
from incerta.core.terms import INFINITY, source_terms
from incerta.core.text import InputError, Text

_NO_LINE = dict.fromkeys(("s_res", "slope", "N", "x_mean", "y_mean", "Sxx"), NAN)


@dataclass
class Solved:
    quantity: Quantity
    value: Real = NAN
    #: The terms of each source that is switched on, u and dof among them, by its place in `quantity.sources`.
    sources: dict[int, dict[str, Real]] = field(default_factory=dict)
    #: The derivative of this value with respect to each quantity that it depends on, itself included.
    gradient: dict[str, Real] = field(default_factory=dict)
    #: Its own problems and those of all that it depends on.
    problems: list[Problem] = field(default_factory=list)


@dataclass
class Fitted:
    line: Line | None
    #: For each standard: its place in the calibration, its concentration, its mean signal, its points in the fit.
    standards: list[tuple[int, Real, Real, int]]
    problems: list[Problem]


class Solver:
    """Solves each quantity once, when first asked for. `columns` replaces values by arrays of readings."""

    def __init__(self, document: Document, columns: Mapping[str, Real] | None = None) -> None:
        self._quantities = {quantity.symbol: quantity for quantity in document.quantities}
        self._columns = columns or {}
        self._unfinished: set[str] = set()
        self.solved: dict[str, Solved] = {}
        self.fitted: dict[str, Fitted] = {}

    def solve(self, symbol: str) -> Solved:
        if symbol in self.solved:
            return self.solved[symbol]
        if symbol in self._unfinished:
            raise InputError(Text("{symbol} is defined in terms of itself.", symbol=symbol))
        if symbol not in self._quantities:
            raise InputError(Text("There is no quantity {symbol}.", symbol=symbol))
        self._unfinished.add(symbol)
        solved = Solved(self._quantities[symbol], gradient={symbol: np.float64(1)})
        checker = Checker(solved.problems)
        with np.errstate(all="ignore"):
            try:
                self._find_value(solved, checker)
                self._find_sources(solved, checker)
            except InputError as error:
                checker.reject(solved.quantity.address, error.message)
        solved.problems = list(dict.fromkeys(solved.problems))
        self._unfinished.remove(symbol)
        self.solved[symbol] = solved
        return solved

    def contributions(self, gradient: Mapping[str, Real]) -> list[tuple[Real, Real]]:
        """(c·u, dof) of every source under a gradient. A quantity used twice is in a gradient once."""
        return [
            (sensitivity * terms["u"], terms["dof"])
            for symbol, sensitivity in gradient.items()
            for terms in self.solved[symbol].sources.values()
        ]

    def _depend_on(self, symbol: str, checker: Checker) -> Solved:
        solved = self.solve(symbol)
        checker.problems += solved.problems
        return solved

    def _find_value(self, solved: Solved, checker: Checker) -> None:
        quantity = solved.quantity
        if quantity.model and quantity.symbol not in self._columns:
            value = self._derive(solved, checker)
        else:
            value = self._reading(quantity, checker)
            if quantity.correction != "":
                value = value * (
                    1 + checker.number((*quantity.address, "correction"), quantity.correction, CORRECTION)
                )
        solved.value = value

    def _reading(self, quantity: Quantity, checker: Checker) -> Real:
        if quantity.symbol in self._columns:
            return _within(quantity.bounds, np.asarray(self._columns[quantity.symbol], dtype=float))
        if quantity.origin in ("mean", "last"):
            readings = checker.series((*quantity.address, "readings"), quantity.readings, 1, quantity.bounds)
            return readings[-1] if quantity.origin == "last" else summary(readings)[0]
        return checker.number((*quantity.address, "value"), quantity.value, quantity.bounds)

    def _derive(self, solved: Solved, checker: Checker) -> Real:
        quantity = solved.quantity
        inputs = {symbol: self._depend_on(symbol, checker) for symbol in quantity.inputs}
        values = {symbol: part.value for symbol, part in inputs.items()}
        if quantity.origin == "line":
            line = self._line(quantity, checker)
            coefficients = (line.intercept, line.slope) if line else (NAN, NAN)
            values |= zip(quantity.line_symbols, coefficients, strict=True)
        for symbol, part in inputs.items():
            partial = compute(partials(quantity.model)[symbol], values)
            for name, slope in part.gradient.items():
                solved.gradient[name] = solved.gradient.get(name, 0.0) + partial * slope
        value = compute(parse(quantity.model), values)
        if np.ndim(value):
            return _within(quantity.bounds, value)
        if checker.problems:
            return NAN
        if not all(map(np.isfinite, (value, *solved.gradient.values()))):
            return checker.reject(
                quantity.address, Text("The formula cannot be evaluated with these values.")
            )
        if complaint := quantity.bounds.complaint(value):
            reason = Text(
                "Comes out as {value}. {complaint} Check its inputs.", value=value, complaint=complaint
            )
            return checker.reject(quantity.address, reason)
        return value

    def _find_sources(self, solved: Solved, checker: Checker) -> None:
        quantity = solved.quantity
        for index, source in enumerate(quantity.sources):
            if not source.enabled:
                continue
            address = (*quantity.address, "sources", index)
            given = {"x": solved.value, **self._calibration_terms(solved, source, checker)}
            terms = solved.sources[index] = source_terms(checker, address, source, quantity, given)
            if not checker.problems and np.ndim(terms["u"]) == 0 and not np.isfinite(terms["u"]):
                checker.reject(address, Text("This source cannot be evaluated with these values."))

    def _calibration_terms(self, solved: Solved, source: Source, checker: Checker) -> dict[str, Real]:
        quantity = solved.quantity
        match source.spec.data:
            case "line":
                line = self._line(quantity, checker)
                return line.terms() if line else _NO_LINE
            case "standards":
                return {"standards": [u for _, u in self.standards_u(quantity, checker)]}
            case "propagated":
                u, dof = self._propagate_standards(solved, checker)
                return {"u_propagated": u, "dof_propagated": dof}
        return {}

    def standards_u(self, quantity: Quantity, checker: Checker) -> list[tuple[int, Real]]:
        """The place and the u of each standard: stated, or from its dilution chain."""
        found = []
        for index, address, standard in _standards(quantity):
            if standard.chain:
                u = combine(self.contributions(self._depend_on(standard.chain, checker).gradient))[0]
            else:
                u = checker.number((*address, "u"), standard.u, NOT_NEGATIVE)
            found.append((index, u))
        if len(found) < 3:
            checker.reject(_standards_address(quantity), _TOO_FEW_STANDARDS)
        return found

    def _propagate_standards(self, solved: Solved, checker: Checker) -> tuple[Real, Real]:
        quantity = solved.quantity
        line, stated = self._line(quantity, checker), dict(self.standards_u(quantity, checker))
        if line is None:
            return NAN, NAN
        parts: list[tuple[Real, Real]] = []
        chains: dict[str, Real] = {}
        for index, x, y, n in self.fit(quantity).standards:
            terms = line.terms() | {"c": solved.value, "x": x, "y": y, "n": n}
            sensitivity = compute(parse(STANDARD_SENSITIVITY), terms)
            if chain := _calibration(quantity).standards[index].chain:
                for name, slope in self.solved[chain].gradient.items():
                    chains[name] = chains.get(name, 0.0) + sensitivity * slope
            else:
                parts.append((sensitivity * stated[index], INFINITY))
        return combine(parts + self.contributions(chains))

    def _line(self, quantity: Quantity, checker: Checker) -> Line | None:
        fitted = self.fit(quantity)
        checker.problems += fitted.problems
        return fitted.line

    def fit(self, quantity: Quantity) -> Fitted:
        if quantity.symbol not in self.fitted:
            self.fitted[quantity.symbol] = self._fit(quantity)
        return self.fitted[quantity.symbol]

    def _fit(self, quantity: Quantity) -> Fitted:
        checker = Checker()
        fitted = Fitted(None, [], checker.problems)
        points: list[tuple[Real, Real]] = []
        for index, address, standard in _standards(quantity):
            if standard.chain:
                x = self._depend_on(standard.chain, checker).value
            else:
                x = checker.number((*address, "concentration"), standard.concentration, NOT_NEGATIVE)
            signals = checker.series((*address, "signals"), standard.signals, 1)
            mean = summary(signals)[0]
            own = [(x, mean)] if _calibration(quantity).fit_means else [(x, signal) for signal in signals]
            fitted.standards.append((index, x, mean, len(own)))
            points += own
        if checker.problems:
            return fitted
        if len({x for x, _ in points}) < 3:
            checker.reject(_standards_address(quantity), _TOO_FEW_STANDARDS)
        elif (line := fit_line(*zip(*points, strict=True))).is_flat:
            reason = Text("The line is flat: the signal does not follow the concentration.")
            checker.reject(_standards_address(quantity), reason)
        else:
            fitted.line = line
        return fitted


_TOO_FEW_STANDARDS = Text("Enter at least three standards of different concentration.")


def _within(bounds: Bounds, values: Real) -> Real:
    return np.where(bounds.hold(values), values, NAN)


def _calibration(quantity: Quantity) -> Calibration:
    if quantity.calibration is None:
        raise InputError(Text("This quantity has no calibration line."))
    return quantity.calibration


def _standards_address(quantity: Quantity) -> Address:
    return (*quantity.address, "calibration", "standards")


def _standards(quantity: Quantity) -> list[tuple[int, Address, Standard]]:
    return [
        (index, (*_standards_address(quantity), index), standard)
        for index, standard in enumerate(_calibration(quantity).standards)
        if not standard.is_blank
    ]
