"""Tests on series of results: Grubbs' test for one outlier, and one-way analysis of variance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from incerta.core.checks import summary

#: Grubbs' test says nothing about fewer values than this.
FEWEST_FOR_GRUBBS = 3
#: A spread under this fraction of the values is float noise: results worked out from equal readings.
NOISE = 1e-11


@dataclass(frozen=True)
class Summary:
    """A series' mean, sample standard deviation (n − 1) and size."""

    mean: float
    s: float
    n: int

    @classmethod
    def of(cls, values: Sequence[float]) -> "Summary":
        mean, s, n = summary(np.asarray(values, dtype=float))
        return cls(float(mean), float(s), int(n))

    @property
    def is_flat(self) -> bool:
        return self.s <= NOISE * abs(self.mean)


@dataclass(frozen=True)
class Grubbs:
    """The value farthest from the mean, and its place among the values given."""

    index: int
    value: float
    G: float
    critical: float

    @property
    def is_outlier(self) -> bool:
        return self.critical < self.G


def grubbs(values: Sequence[float], alpha: float = 0.05, *, two_sided: bool = True) -> Grubbs | None:
    """Grubbs' test (NIST/SEMATECH e-Handbook, 1.3.5.17.1). None for fewer than three values."""
    if len(values) < FEWEST_FOR_GRUBBS:
        return None
    series = Summary.of(values)
    distances = np.abs(np.asarray(values, dtype=float) - series.mean)
    index = int(distances.argmax())
    statistic = 0.0 if series.is_flat else float(distances[index]) / series.s
    return Grubbs(index, values[index], statistic, grubbs_critical(series.n, alpha, two_sided=two_sided))


@lru_cache(maxsize=256)
def grubbs_critical(n: int, alpha: float = 0.05, *, two_sided: bool = True) -> float:
    from scipy.special import stdtrit  # Slow to import.

    t = float(stdtrit(n - 2, alpha / (2 * n if two_sided else n)))
    return (n - 1) / math.sqrt(n) * math.sqrt(t * t / (n - 2 + t * t))


@dataclass(frozen=True)
class Anova:
    """One-way analysis of variance, and the precision that follows from it (ISO 5725-2, 7.4)."""

    mean: float
    ss_between: float
    ss_within: float
    df_between: int
    df_within: int
    #: The size of a group; where sizes differ, the one that weighs them rightly.
    n0: float

    @property
    def ms_between(self) -> float:
        return self.ss_between / self.df_between

    @property
    def ms_within(self) -> float:
        return self.ss_within / self.df_within

    @property
    def F(self) -> float:
        if self.ms_within == 0:
            return math.inf if self.ms_between else math.nan
        return self.ms_between / self.ms_within

    @property
    def p(self) -> float:
        """The probability of so large an F if the groups do not differ."""
        from scipy.special import fdtrc

        return float(fdtrc(self.df_between, self.df_within, self.F))

    @property
    def s_r(self) -> float:
        """Repeatability."""
        return math.sqrt(self.ms_within)

    @property
    def s_between(self) -> float:
        """Taken as zero where the groups agree better than their own scatter lets one expect."""
        return math.sqrt(max(self.ms_between - self.ms_within, 0) / self.n0)

    @property
    def s_I(self) -> float:
        """Intermediate precision."""
        return math.hypot(self.s_r, self.s_between)

    @property
    def dof_I(self) -> float:
        """Satterthwaite's degrees of freedom of s_I."""
        if self.s_between == 0:
            return self.df_within
        between, within = self.ms_between / self.n0, self.ms_within * (1 - 1 / self.n0)
        total = between + within
        return 1 / ((between / total) ** 2 / self.df_between + (within / total) ** 2 / self.df_within)


def anova(groups: Sequence[Summary]) -> Anova | None:
    """The analysis of groups of any sizes. None without two groups, and a replicate in one of them."""
    total = sum(group.n for group in groups)
    if len(groups) < 2 or total == len(groups):
        return None
    mean = grand_mean(groups)
    return Anova(
        mean=mean,
        ss_between=math.fsum(group.n * (group.mean - mean) ** 2 for group in groups),
        ss_within=math.fsum((group.n - 1) * group.s**2 for group in groups),
        df_between=len(groups) - 1,
        df_within=total - len(groups),
        n0=(total - sum(group.n**2 for group in groups) / total) / (len(groups) - 1),
    )


def grand_mean(groups: Sequence[Summary]) -> float:
    first = groups[0].mean
    return first + math.fsum(group.n * (group.mean - first) for group in groups) / sum(g.n for g in groups)


def joined(groups: Sequence[Summary]) -> Summary:
    """The summary of all the groups' values taken as one series."""
    mean, n = grand_mean(groups), sum(group.n for group in groups)
    squares = math.fsum((group.n - 1) * group.s**2 + group.n * (group.mean - mean) ** 2 for group in groups)
    return Summary(mean, math.sqrt(squares / max(n - 1, 1)), n)
