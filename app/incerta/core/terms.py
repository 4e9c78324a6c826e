"""Reading a source's entries into the terms of its formulas (see sources.Kind)."""

from collections.abc import Mapping

import numpy as np

from incerta.core.checks import NAN, NOT_NEGATIVE, Checker, summary
from incerta.core.document import Quantity
from incerta.core.entries import is_blank
from incerta.core.expression import Real, compute, parse
from incerta.core.record import Address
from incerta.core.sources import LEVEL_FIELDS, SHAPE_DIVISORS, Level, Source
from incerta.core.text import Text

INFINITY = np.float64("inf")


def source_terms(
    checker: Checker, address: Address, source: Source, quantity: Quantity, given: Mapping[str, Real]
) -> dict[str, Real]:
    """Every term of `source`, its u and dof among them. `given` holds x and what comes from a calibration."""
    kind = source.spec
    terms = {"inf": INFINITY, **given, **_data_terms(checker, address, source, quantity)}
    for field in kind.fields:
        entry = source.numbers.get(field.key, field.default)
        if entry == "" and field.if_empty:
            terms[field.key] = terms[field.if_empty]
        else:
            terms[field.key] = checker.number((*address, "numbers", field.key), entry, field.bounds)
    for step in kind.steps:
        terms[step.name] = compute(parse(step.formula), terms)
    return terms | {"u": compute(parse(source.formula), terms), "dof": compute(parse(kind.dof), terms)}


def _data_terms(checker: Checker, address: Address, source: Source, quantity: Quantity) -> dict[str, Real]:
    match source.spec.data:
        case "shape":
            return {"divisor": np.float64(SHAPE_DIVISORS[source.shape])}
        case "readings":
            return _series_terms(checker.series((*address, "readings"), source.readings))
        case "own":
            return _series_terms(checker.series((*quantity.address, "readings"), quantity.readings))
        case "points":
            return _table_terms(checker, (*address, "points"), source)
        case "levels":
            return _level_terms(checker, (*address, "levels"), source)
    return {}


def _series_terms(readings: Real) -> dict[str, Real]:
    return dict(zip(("mean", "s", "n"), summary(readings), strict=True))


def _table_terms(checker: Checker, address: Address, source: Source) -> dict[str, Real]:
    rows = [
        (
            checker.number((*address, index, "value"), point.value),
            checker.number((*address, index, "expanded"), point.expanded, NOT_NEGATIVE),
        )
        for index, point in enumerate(source.points)
        if not is_blank((point.value, point.expanded))
    ]
    if not rows:
        rows = [(checker.reject(address, Text("Enter at least one point of the certificate.")), NAN)]
    points, expanded = np.array(rows).T
    if repeated := _repeated(points):
        checker.reject(address, Text("The point {value} is in the table twice.", value=repeated[0]))
    return {"points": points, "expanded": expanded}


def _level_terms(checker: Checker, address: Address, source: Source) -> dict[str, Real]:
    rows = [
        level_summary(checker, (*address, index), level)
        for index, level in enumerate(source.levels)
        if not is_blank((*level.readings, level.mean, level.s, level.n))
    ]
    if not rows:
        rows = [(checker.reject(address, Text("Enter at least one control series.")), NAN, NAN)]
    means, deviations, counts = np.array(rows).T
    if repeated := _repeated(means):
        checker.reject(address, Text("Two series have the same mean, {value}: join them.", value=repeated[0]))
    return {"means": means, "deviations": deviations, "counts": counts}


def level_summary(checker: Checker, address: Address, level: Level) -> tuple[Real, ...]:
    """Mean, s and n of a level, from its readings or as typed."""
    if is_blank(level.readings):
        return tuple(
            checker.number((*address, field.key), getattr(level, field.key), field.bounds)
            for field in LEVEL_FIELDS
        )
    return summary(checker.series((*address, "readings"), level.readings))


def _repeated(values: Real) -> list[float]:
    ordered = np.sort(values)
    repeated: list[float] = ordered[1:][ordered[1:] == ordered[:-1]].tolist()
    return repeated
