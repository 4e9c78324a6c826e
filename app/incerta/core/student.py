"""Quantiles of Student's t for whole degrees of freedom.

scipy has them, but importing it takes as long as opening a window, and the first result must not wait for that.
"""

import math
from functools import lru_cache
from statistics import NormalDist

import numpy as np

#: Above this, the expansion in 1/ν is exact to 1e-11.
_MANY_DOF = 1000


@lru_cache(maxsize=4096)
def two_sided_quantile(probability: float, dof: int) -> float:
    """The t for which ±t holds `probability`, a fraction."""
    z = NormalDist().inv_cdf(0.5 + probability / 2)
    if dof > _MANY_DOF:
        return _expansion(z, dof)
    # With t = √ν·tan θ the probability is concave in θ, so Newton's method closes in from the normal's side.
    density = 2 * math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(math.pi)
    angle, step = math.atan(z / math.sqrt(dof)), math.inf
    while step > 1e-13 * math.sin(2 * angle):
        step = (probability - _held_within(angle, dof)) / (density * math.cos(angle) ** (dof - 1))
        angle += step
    return math.sqrt(dof) * math.tan(angle)


def _held_within(angle: float, dof: int) -> float:
    """Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    sine, cosine = math.sin(angle), math.cos(angle)
    steps = np.arange(1 + dof % 2, dof - 2, 2)
    series = 1 + float(np.cumprod(steps / (steps + 1) * cosine**2).sum())
    if dof % 2 == 0:
        return sine * series
    return 2 / math.pi * (angle + (sine * cosine * series if dof > 1 else 0))


def _expansion(z: float, dof: int) -> float:
    """Abramowitz and Stegun, 26.7.5."""
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return z + sum(term / float(dof) ** power for power, term in enumerate(terms, 1))
