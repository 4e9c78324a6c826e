"""Evaluating a document: for the one sample in its form, or for columns of samples."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from incerta.core.budget import Budget, Effect, Estimate, Evaluation, Outcome, Results, Row
from incerta.core.checks import NAN, Checker, Problem
from incerta.core.coverage import K_BOUNDS, PROBABILITY_BOUNDS, Coverage, combine, student_k
from incerta.core.document import Document, Measurand, Quantity
from incerta.core.entries import is_blank
from incerta.core.expression import Real, compute, parse
from incerta.core.rounding import round_result
from incerta.core.solver import Solved, Solver
from incerta.core.sources import Distribution
from incerta.core.text import Text

#: A source gives a quantity its distribution where the rest, combined, are under this fraction of it.
DOMINANCE = 0.3


def evaluate(document: Document) -> Evaluation:
    """Every budget of `document`. Pure; bad entries come back as problems, never as exceptions."""
    solver = Solver(document)
    solved = [solver.solve(quantity.symbol) for quantity in document.quantities]
    unstarted = _unstarted_analytes(document)
    with np.errstate(all="ignore"):
        outcomes = tuple(
            _outcome(document, solver, measurand, unstarted) for measurand in document.measurands
        )
        estimates = {
            part.quantity.symbol: Estimate(
                float(part.value), *map(float, combine(solver.contributions(part.gradient)))
            )
            for part in solved
            if not part.problems
        }
        fits = {
            quantity.symbol: solver.fit(quantity) for quantity in document.quantities if quantity.calibration
        }
    values = {part.quantity.symbol: float(part.value) for part in solved if math.isfinite(part.value)}
    return Evaluation(
        document, outcomes, estimates, values, {key: fit.line for key, fit in fits.items() if fit.line}
    )


def evaluate_columns(document: Document, columns: Mapping[str, Real]) -> dict[str, Results]:
    """Each measurand, by symbol, with the readings of some quantities replaced by arrays of one length.

    A row gives what `evaluate` gives with its readings typed in, or NaN where that would find a problem.
    """
    solver = Solver(document, columns)
    shape = np.broadcast_shapes(*map(np.shape, columns.values()))
    scale = _scale(document)
    results = {}
    for measurand in document.measurands:
        solved = solver.solve(measurand.symbol)
        checker = Checker(list(solved.problems))
        with np.errstate(all="ignore"):
            u, dof = combine(solver.contributions(solved.gradient))
            k, _ = _coverage_factor(checker, document.coverage, dof)
            figures = (scale * solved.value, scale * u, dof, k, k * scale * u)
            usable = np.isfinite(solved.value) & np.isfinite(k * u) & (not checker.problems)
        value, u, dof, k, expanded = (np.broadcast_to(np.where(usable, part, NAN), shape) for part in figures)
        results[measurand.symbol] = Results(value, u, dof, k, expanded, tuple(checker.problems))
    return results


def _scale(document: Document) -> float:
    return float(compute(parse(document.conversion or "1"), {}))


def _coverage_factor(checker: Checker, coverage: Coverage, dof: Real) -> tuple[Real, float | None]:
    if coverage.rule == "fixed":
        return checker.number(("coverage", "k"), coverage.k, K_BOUNDS), None
    probability = float(checker.number(("coverage", "probability"), coverage.probability, PROBABILITY_BOUNDS))
    return (NAN if checker.problems else student_k(probability, dof)), probability


def _outcome(document: Document, solver: Solver, measurand: Measurand, unstarted: set[str]) -> Outcome:
    result = solver.solve(measurand.symbol)
    started = not any(document[symbol].analyte in unstarted for symbol in result.gradient)
    checker = Checker(list(result.problems))
    scale = _scale(document)
    u, dof = combine(solver.contributions(result.gradient))
    k, probability = _coverage_factor(checker, document.coverage, dof)
    value, u, expanded = float(scale * result.value), float(scale * u), float(k * scale * u)
    if not checker.problems and not math.isfinite(expanded):
        checker.reject(result.quantity.address, Text("The formula cannot be evaluated with these values."))
    if checker.problems:
        return Outcome(measurand, None, _in_form_order(document, checker.problems), started)
    parts = (
        solver.solved[quantity.symbol]
        for quantity in document.quantities
        if quantity.symbol in result.gradient
    )
    rows = [
        _row(document, part, scale * float(result.gradient[part.quantity.symbol]), u, result.quantity)
        for part in parts
        if part.sources or not part.quantity.model
    ]
    rows.sort(key=lambda row: document.is_result(row.symbol))
    unit, rounded = document.reported_unit(measurand.symbol), round_result(value, expanded, document.rounding)
    budget = Budget(
        measurand,
        result.quantity.name,
        unit,
        value,
        u,
        float(dof),
        float(k),
        expanded,
        probability,
        rounded,
        tuple(rows),
    )
    return Outcome(measurand, budget, (), started)


def _in_form_order(document: Document, problems: Sequence[Problem]) -> tuple[Problem, ...]:
    """Today's readings first, then quantity by quantity."""
    places = {quantity.address: place for place, quantity in enumerate(document.quantities)}

    def rank(problem: Problem) -> tuple[bool, int]:
        return problem.address[2:3] != ("value",), places.get(problem.address[:2], len(places))

    return tuple(sorted(problems, key=rank))


def _row(document: Document, part: Solved, sensitivity: float, combined: float, result: Quantity) -> Row:
    def share(u: float) -> float:
        return 100 * (sensitivity * u / combined) ** 2 if combined else 0.0

    quantity = part.quantity
    effects = tuple(
        Effect(
            source=quantity.sources[index],
            address=(*quantity.address, "sources", index),
            terms=terms,
            u=float(terms["u"]),
            dof=float(terms["dof"]),
            contribution=sensitivity * float(terms["u"]),
            share=share(float(terms["u"])),
        )
        for index, terms in part.sources.items()
    )
    u, dof = map(float, combine([(effect.u, effect.dof) for effect in effects]))
    return Row(
        quantity=quantity,
        name=Text("Whole method")
        if quantity is result
        else document.name_of(quantity, within=result.analyte),
        unit=document.unit_of(quantity),
        value=float(part.value),
        u=u,
        dof=dof,
        distribution=_distribution(effects),
        sensitivity=sensitivity,
        contribution=sensitivity * u,
        share=share(u),
        effects=effects,
    )


def _distribution(effects: Sequence[Effect]) -> Distribution:
    if effects:
        largest, *rest = sorted(effects, key=lambda effect: effect.u, reverse=True)
        if math.hypot(*(effect.u for effect in rest)) < DOMINANCE * largest.u:
            return largest.distribution
    return "normal"


def _unstarted_analytes(document: Document) -> set[str]:
    """The elements with nothing entered. Where that is all of them, the first is the one to fill in."""
    analytes = document.analytes
    unstarted = set(analytes) - {quantity.analyte for quantity in document.quantities if _has_data(quantity)}
    return unstarted - set(analytes[:1]) if len(unstarted) == len(analytes) else unstarted


def _has_data(quantity: Quantity) -> bool:
    standards = quantity.calibration.standards if quantity.calibration else ()
    return not is_blank((quantity.value, *quantity.readings)) or not all(item.is_blank for item in standards)
