"""Combining uncertainties, their degrees of freedom, and the coverage factor (JCGM 100, annex G)."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from incerta.core.checks import Bounds
from incerta.core.entries import Entry
from incerta.core.expression import Real
from incerta.core.record import Record
from incerta.core.student import two_sided_quantile

#: ν_eff is rounded to these decimals before it is rounded down, so that 8.999999999999998 counts as 9.
DOF_DECIMALS = 9
K_BOUNDS = Bounds(at_least=1.0, at_most=100.0)
PROBABILITY_BOUNDS = Bounds(at_least=50.0, at_most=99.999)


class Coverage(Record, frozen=True):
    rule: Literal["fixed", "student"] = "fixed"
    k: Entry = 2.0
    #: In per cent.
    probability: Entry = 95.0


def combine(parts: Sequence[tuple[Real, Real]]) -> tuple[Real, Real]:
    """u and Welch–Satterthwaite dof of independent (contribution, dof) pairs. A zero u has infinite dof."""
    squares = [part * part for part, _ in parts]
    variance = sum(squares, np.float64(0))
    scale = variance + (variance == 0)
    weight = sum(
        ((square / scale) ** 2 / dof for square, (_, dof) in zip(squares, parts, strict=True)), np.float64(0)
    )
    with np.errstate(divide="ignore", over="ignore"):
        return np.sqrt(variance), 1 / weight


def whole_dof(dof: Real) -> Real:
    return np.maximum(np.floor(np.round(np.minimum(dof, 1e18), DOF_DECIMALS)), 1)


def student_k(probability: float, dof: Real) -> Real:
    """Two-sided Student's t for `probability` in per cent, with dof rounded down."""

    def quantile(whole: float) -> float:
        return math.nan if math.isnan(whole) else two_sided_quantile(probability / 100, int(whole))

    if np.ndim(dof) == 0:
        return np.float64(quantile(whole_dof(dof)))
    distinct, positions = np.unique(whole_dof(dof), return_inverse=True)
    return np.array([quantile(whole) for whole in distinct.tolist()])[positions]
