"""Replicates of one sample: which to keep, their mean, and its u by simulation (after A. Torres-Abello).

Samples with the same number of replicates are worked out together, as rows of one array.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from incerta.core.checks import SERIES_SIZE, Checker
from incerta.core.document import Document
from incerta.core.expression import Real
from incerta.core.record import put, replace
from incerta.core.rounding import Rounded, Rounding, round_result
from incerta.core.samples.batch import Batch, evaluate_samples
from incerta.core.text import Text

ALPHA = 0.05
DRAWS = 10_000
#: More rows than this under one name are a station's history or a default name, not replicates.
MOST_REPLICATES = 100
#: A sample's u under this share of the budget's precision is doubted.
_DOUBTFUL_SHARE = 0.5
_DRAWS_AT_ONCE = 2**17  # Small enough to stay in the processor's cache.
_PAIRS_AT_ONCE = 2**18


@dataclass(frozen=True, eq=False, slots=True)
class Group:
    """The replicates of one sample that have a result for one measurand."""

    name: str
    symbol: str
    #: Their places in the table.
    rows: Sequence[int]
    #: Their numbers among the rows of that name, from 1. A row with no result leaves a gap.
    numbers: Sequence[int]
    values: Real
    #: Without the precision sources on the result, which the replicates measure themselves.
    uncertainties: Real
    #: Welch's test between each two, as a square array.
    p_values: Real
    #: The place in `rows` of the one that differs from all the others while those agree, or None.
    outlier: int | None
    #: The analyst keeps the outlier.
    put_back: bool
    value: float
    u: float
    #: Of the mean of all the replicates, from their own u alone.
    u_instrument: float
    #: What the budget's precision sources give one result. The replicates' scatter takes its place.
    u_precision: float
    seed: int

    @property
    def is_too_tight(self) -> bool:
        """Whether the replicates agree far better than the method does, as a few often will by chance."""
        return self.u < _DOUBTFUL_SHARE * self.u_precision

    @property
    def set_aside(self) -> int | None:
        return None if self.put_back else self.outlier

    @property
    def kept(self) -> list[int]:
        return [number for place, number in enumerate(self.numbers) if place != self.set_aside]

    @property
    def pairs(self) -> list[tuple[int, int, float]]:
        """The numbers of each two replicates, and their p-value."""
        return [
            (self.numbers[first], self.numbers[second], float(self.p_values[first, second]))
            for first in range(len(self.rows))
            for second in range(first + 1, len(self.rows))
        ]

    def rounded(self, rounding: Rounding) -> Rounded:
        """The value and its standard uncertainty, for display."""
        return round_result(self.value, self.u, rounding)

    def convergence(self) -> Real:
        """u after each draw. The last is `u`."""
        kept = np.arange(len(self.rows)) != self.set_aside
        deviations = _deviations(self.values[None, kept], self.uncertainties[None, kept], self.seed)[0]
        return np.cumsum(deviations) / np.arange(1, DRAWS + 1)


@dataclass(frozen=True)
class Replicates:
    #: In the table's order, then the measurands'.
    groups: tuple[Group, ...] = ()
    notices: tuple[Text, ...] = ()


def find_replicates(batch: Batch, progress: Callable[[float], None] | None = None) -> Replicates:
    """Pool the rows that share a name. `progress` is told the share done, and cancels by raising."""
    document = batch.document
    by_name: dict[str, list[int]] = defaultdict(list)
    for index, sample in enumerate(document.samples.rows):
        by_name[sample.name].append(index)
    named = {name: rows for name, rows in by_name.items() if name and len(rows) > 1}
    if not named:
        return Replicates()
    checker = Checker()
    welch_n = float(checker.number(("samples", "welch_n"), document.samples.welch_n, SERIES_SIZE))
    if checker.problems:
        reason = checker.problems[0].reason
        return Replicates(notices=(Text("n in Welch's test: {reason}", reason=reason),))
    crowded = [name for name, rows in named.items() if len(rows) > MOST_REPLICATES]
    named = {name: rows for name, rows in named.items() if len(rows) <= MOST_REPLICATES}
    bare = evaluate_samples(_without_precision(document))
    groups: list[Group] = []
    for symbol in batch.symbols:
        for members in _in_lots(named, np.isfinite(batch.results[symbol].value).tolist()):
            groups += _pool(bare, batch.results[symbol].u, symbol, members, welch_n)
            if progress:
                progress(len(groups) / (len(named) * len(batch.symbols)))
    groups.sort(key=lambda group: named[group.name][0])
    notice = Text(
        "More than {most} rows are named {names}: they are not pooled as replicates.",
        most=MOST_REPLICATES,
        names=tuple(crowded[:5]),
    )
    return Replicates(tuple(groups), (notice,) if crowded else ())


def welch_p_values(values: Real, uncertainties: Real, n: float) -> Real:
    """Two-sided p between each two entries along the last axis, each taken as the mean of n readings."""
    from scipy.special import stdtr

    count = values.shape[-1]
    first, second = np.triu_indices(count, 1)
    one, other = uncertainties[..., first] ** 2 / n, uncertainties[..., second] ** 2 / n
    gap = np.abs(values[..., first] - values[..., second])
    with np.errstate(all="ignore"):
        share = one / (one + other)
        dof = (n - 1) / (share**2 + (1 - share) ** 2)
        tested = 2 * stdtr(dof, -gap / np.sqrt(one + other))
    p_values = np.ones((*values.shape, count))
    # With no uncertainty at all, two values either coincide or differ.
    p_values[..., first, second] = p_values[..., second, first] = np.where(one + other > 0, tested, gap == 0)
    return p_values


def _without_precision(document: Document) -> Document:
    for measurand in document.measurands:
        result = document[measurand.symbol]
        sources = tuple(source for source in result.sources if not source.is_precision)
        document = put(document, result.address, replace(result, sources=sources))
    return document


#: A sample's name, and the places and the numbers of its usable rows.
_Members = tuple[str, list[int], list[int]]


def _in_lots(named: dict[str, list[int]], usable: list[bool]) -> list[list[_Members]]:
    """The samples that have two usable rows or more, in lots that have the same number of them."""
    by_size: dict[int, list[_Members]] = defaultdict(list)
    for name, rows in named.items():
        numbers = [number for number, row in enumerate(rows, 1) if usable[row]]
        if len(numbers) > 1:
            by_size[len(numbers)].append((name, [rows[number - 1] for number in numbers], numbers))
    lots = []
    for size, members in by_size.items():
        step = min(_PAIRS_AT_ONCE // size**2, 1000)
        lots += [members[start : start + step] for start in range(0, len(members), step)]
    return lots


def _pool(batch: Batch, whole_u: Real, symbol: str, members: list[_Members], welch_n: float) -> list[Group]:
    """`batch` lacks the precision sources, and `whole_u` is each row's u with them."""
    places = np.array([rows for _, rows, _ in members])
    values, uncertainties = batch.results[symbol].value[places], batch.results[symbol].u[places]
    size, seed = places.shape[1], batch.document.simulation.seed
    p_values = welch_p_values(values, uncertainties, welch_n)
    differences = (p_values < ALPHA).sum(axis=2)
    # One differs from every other, and no other pair differs: never one of two.
    alone = (
        (differences == size - 1) & (differences.sum(axis=1, keepdims=True) == 2 * (size - 1)) & (size > 2)
    )
    aside = alone.copy()
    aside[alone] = [not batch.document.samples.rows[row].put_back for row in places[alone]]
    means, spreads = np.empty((2, len(members)))
    for count in {size, size - 1}:
        chosen = (~aside).sum(axis=1) == count
        kept = [figures[chosen][~aside[chosen]].reshape(-1, count) for figures in (values, uncertainties)]
        means[chosen], spreads[chosen] = kept[0].mean(axis=1), _mean_deviations(kept[0], kept[1], seed)
    instrument = np.sqrt((uncertainties**2).sum(axis=1)) / size
    outliers = [marks.index(True) if True in marks else None for marks in alone.tolist()]
    put_back = (alone & ~aside).any(axis=1).tolist()
    precision = np.sqrt(np.maximum(whole_u[places] ** 2 - uncertainties**2, 0).mean(axis=1, where=~aside))
    figures = np.column_stack((means, spreads, instrument, precision)).tolist()
    return [
        Group(
            name,
            symbol,
            rows,
            numbers,
            values[index],
            uncertainties[index],
            p_values[index],
            outliers[index],
            put_back[index],
            value=figures[index][0],
            u=figures[index][1],
            u_instrument=figures[index][2],
            u_precision=figures[index][3],
            seed=seed,
        )
        for index, (name, rows, numbers) in enumerate(members)
    ]


def _mean_deviations(values: Real, uncertainties: Real, seed: int) -> Real:
    step = _DRAWS_AT_ONCE // DRAWS
    means = np.empty(len(values))
    for start in range(0, len(values), step):
        lot = slice(start, start + step)
        means[lot] = _deviations(values[lot], uncertainties[lot], seed).mean(axis=1)
    return means


def _deviations(values: Real, uncertainties: Real, seed: int) -> Real:
    """For each sample and each draw z, the standard deviation (n − 1) of values + uncertainties·z."""
    count = values.shape[1]
    normal, powers = _normal_draws(count, seed)
    centred = values - values.mean(axis=1, keepdims=True)
    # Σ(d + u·z)² − (Σu·z)²/n, written out so that all the samples share two matrix products.
    weights = np.column_stack(((centred**2).sum(axis=1), 2 * centred * uncertainties, uncertainties**2))
    squares = (weights / (count - 1)) @ powers
    shift = (uncertainties / np.sqrt(count * (count - 1))) @ normal
    squares -= np.square(shift, out=shift)
    return np.sqrt(np.abs(squares, out=squares), out=squares)


@lru_cache(maxsize=8)
def _normal_draws(count: int, seed: int) -> tuple[Real, Real]:
    """Standard normal draws z, a row for each replicate; and the rows 1, z and z².

    Every sample takes the same draws, so its u does not depend on what else is in the table. They come in
    opposite pairs and are scaled to exactly unit covariance, which takes most of the noise out of the mean.
    """
    half: Real = np.random.default_rng(abs(seed)).standard_normal((count, DRAWS // 2))
    half = np.linalg.solve(np.linalg.cholesky(half @ half.T / half.shape[1]), half)
    normal = np.stack((half, -half), axis=2).reshape(count, DRAWS)
    return normal, np.vstack((np.ones(DRAWS), normal, normal**2))
