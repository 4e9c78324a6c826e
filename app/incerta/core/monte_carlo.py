"""The propagation of distributions (JCGM 101), and whether it bears out the GUM's interval (clause 8)."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from incerta.core.budget import Budget, Effect, Evaluation
from incerta.core.coverage import student_k, whole_dof
from incerta.core.expression import Expression, Real, compute, parse
from incerta.core.sources import SHAPE_DIVISORS, Distribution
from incerta.core.text import InputError, Text

#: Of every interval here, in per cent.
PROBABILITY = 95.0
FEWEST_TRIALS, MOST_TRIALS = 10_000, 20_000_000
LARGEST_SEED = 2**31 - 1
#: Trials are drawn this many at a time: the arrays stay in the processor's cache, and memory stays flat.
#: A seed's figures depend on it.
_BLOCK = 2**14
_BINS = 80


@dataclass(frozen=True)
class Draw:
    """An error about zero. `u` is its standard deviation, but the scale of a t (JCGM 101, 6.4.9)."""

    distribution: Distribution
    u: float
    dof: float = math.inf


@dataclass(frozen=True)
class Step:
    """A quantity: a number, or a formula of earlier steps, to which its own errors are added."""

    symbol: str
    value: float | Expression
    draws: tuple[Draw, ...] = ()


@dataclass(frozen=True)
class Plan:
    """All that a simulation depends on. Equal plans give equal figures, so a result is stale once they differ."""

    #: The result is the last.
    steps: tuple[Step, ...]
    trials: int
    seed: int
    #: The GUM's figures, and the significant digits of u that count in comparing with them.
    value: float
    u: float
    dof: float
    U: float
    digits: int
    #: The coverage that value ± U lays claim to, in per cent.
    claimed: float

    @property
    def fewest_dof(self) -> float:
        return min((draw.dof for step in self.steps for draw in step.draws), default=math.inf)


@dataclass(frozen=True)
class Interval:
    low: float
    high: float


@dataclass(frozen=True)
class Histogram:
    """Densities over all the trials, those beyond the edges included."""

    edges: tuple[float, ...]
    densities: tuple[float, ...]


@dataclass(frozen=True)
class Simulated:
    plan: Plan
    median: float
    #: None where a source is a t with so few dof that it has no mean (1), or no variance (2 or fewer).
    mean: float | None
    u: float | None
    symmetric: Interval
    shortest: Interval
    #: The GUM's interval for the same probability, with Student's t whatever k the budget reports.
    gum: Interval
    #: δ of clause 8: half a unit in the last significant digit of u.
    tolerance: float
    #: How far the ends of the symmetric interval may be off with so many trials: twice their standard error.
    noise: float
    #: The per cent of the trials within the budget's own value ± U.
    covered: float
    histogram: Histogram

    @property
    def difference(self) -> float:
        """The larger of d_low and d_high (8.2)."""
        return max(abs(self.gum.low - self.symmetric.low), abs(self.gum.high - self.symmetric.high))

    @property
    def agrees(self) -> bool:
        """The luck of the draw is not held against the GUM's interval."""
        return self.difference <= self.tolerance + self.noise


def plan_simulation(evaluation: Evaluation, budget: Budget) -> Plan:
    document = evaluation.document
    effects = {row.symbol: row.effects for row in budget.rows}
    steps: list[Step] = []
    for quantity in document.tree(budget.symbol):
        symbol = quantity.symbol
        if quantity.origin == "line":
            # The line's own uncertainty is among the quantity's sources.
            line = evaluation.lines[symbol]
            steps += map(Step, quantity.line_symbols, (line.intercept, line.slope))
        value = parse(quantity.model) if quantity.model else evaluation.values[symbol]
        steps.append(Step(symbol, value, _draws(effects.get(symbol, ()))))
    if document.conversion:
        steps.append(Step("", parse(f"{budget.symbol} * {document.conversion}")))
    return Plan(
        steps=tuple(steps),
        trials=document.simulation.trials,
        seed=document.simulation.seed,
        value=budget.value,
        u=budget.u,
        dof=budget.dof,
        U=budget.U,
        digits=min(document.rounding.digits, 2),
        claimed=budget.probability or normal_coverage(budget.k),
    )


def _draws(effects: Sequence[Effect]) -> tuple[Draw, ...]:
    draws, normal = [], []
    for effect in (effect for effect in effects if effect.u > 0):
        if math.isfinite(effect.dof):
            draws.append(Draw("t", effect.u, effect.dof))
        elif effect.distribution in SHAPE_DIVISORS:
            draws.append(Draw(effect.distribution, effect.u))
        else:
            normal.append(effect.u)
    # A sum of normal errors is normal, so one draw serves them all.
    return (*draws, Draw("normal", math.hypot(*normal))) if normal else tuple(draws)


def simulate(plan: Plan, progress: Callable[[float], object] | None = None) -> Simulated:
    """Run `plan`. `progress` is told the fraction done, and cancels by raising."""
    if not FEWEST_TRIALS <= plan.trials <= MOST_TRIALS:
        raise InputError(
            Text("Monte Carlo takes from {fewest} to {most} trials.", fewest=FEWEST_TRIALS, most=MOST_TRIALS)
        )
    if not 0 <= plan.seed <= LARGEST_SEED:
        raise InputError(Text("The seed of Monte Carlo goes from 0 to {largest}.", largest=LARGEST_SEED))
    generator = np.random.Generator(np.random.SFC64(plan.seed))
    results = np.empty(plan.trials)
    with np.errstate(all="ignore"):
        for block in _blocks(plan.trials):
            results[block] = _run(plan.steps, generator, block.stop - block.start)
            if progress:
                progress(block.stop / plan.trials)
    _order_tails(results)
    if not np.isfinite(results[[0, -1]]).all():
        raise InputError(
            Text(
                "The formula cannot be evaluated in some trials: an input's uncertainty is too large for it."
            )
        )
    return _summarise(plan, results)


def _blocks(count: int) -> Iterator[slice]:
    return (slice(start, min(start + _BLOCK, count)) for start in range(0, count, _BLOCK))


def _run(steps: Sequence[Step], generator: np.random.Generator, count: int) -> Real:
    values: dict[str, Real] = {}
    for step in steps:
        value = np.float64(step.value) if isinstance(step.value, float) else compute(step.value, values)
        for draw in step.draws:
            errors = _sample(draw, generator, count)
            value = np.add(errors, value, out=errors)
        values[step.symbol] = value
    return values[steps[-1].symbol]


def _sample(draw: Draw, generator: np.random.Generator, count: int) -> Real:
    """JCGM 101, 6.4."""
    if draw.distribution == "normal":
        errors, scale = _standard_normal(generator, count), draw.u
    elif draw.distribution == "t":
        errors, scale = generator.standard_t(draw.dof, count), draw.u
    else:
        errors, scale = generator.random(count), draw.u * math.sqrt(SHAPE_DIVISORS[draw.distribution])
        if draw.distribution == "rectangular":
            errors, scale = errors - 0.5, 2 * scale
        elif draw.distribution == "triangular":
            errors -= generator.random(count)
        else:
            errors = np.cos(np.pi * errors)
    errors *= scale
    return errors


def _standard_normal(generator: np.random.Generator, count: int) -> Real:
    """Box–Muller (JCGM 101, C.4) in single precision, which takes 0.4 of the time of numpy's own normals.

    Each error is good to seven digits of its own u and reaches 6.6 u. The model is worked in double precision.
    """
    pairs = (count + 1) // 2
    bits = generator.bit_generator.random_raw(pairs).view(np.int32).astype(np.float32)
    radius = np.sqrt(-2 * np.log((np.abs(bits[:pairs]) + 0.5) * 2.0**-31))
    angle = bits[pairs:] * (math.pi * 2.0**-31)
    return np.concatenate((radius * np.cos(angle), radius * np.sin(angle)), dtype=float)[:count]


def _span(trials: int) -> int:
    """An interval runs from one sorted result to that this many places later (JCGM 101, 7.7)."""
    return round(trials * PROBABILITY / 100)


def _order_tails(results: Real) -> None:
    """Put the median, and every result that can end an interval, where a sort would: in a third of its time."""
    span = _span(len(results))
    tail = len(results) - span
    results.partition((tail, len(results) // 2, span))
    results[:tail].sort()
    results[span:].sort()


def _summarise(plan: Plan, ordered: Real) -> Simulated:
    trials, span = plan.trials, _span(plan.trials)
    first = (trials - span + 1) // 2 - 1
    symmetric = Interval(float(ordered[first]), float(ordered[first + span]))
    mean = float(ordered.mean())
    squares = math.fsum(np.square(ordered[block] - mean).sum() for block in _blocks(trials))
    half = float(student_k(PROBABILITY, plan.dof)) * plan.u
    gum = Interval(plan.value - half, plan.value + half)
    within = sum(np.count_nonzero(np.abs(ordered[block] - plan.value) <= plan.U) for block in _blocks(trials))
    # The number of trials beyond an end is binomial, which says how many places that end may be off.
    places = round(2 * math.sqrt(first * (1 - first / trials)))
    noise = max(ordered[end + places] - ordered[end - places] for end in (first, first + span)) / 2
    return Simulated(
        plan=plan,
        median=float(ordered[trials // 2]),
        mean=mean if plan.fewest_dof > 1 else None,
        u=math.sqrt(squares / (trials - 1)) if plan.fewest_dof > 2 else None,
        symmetric=symmetric,
        shortest=_shortest(ordered, span),
        gum=gum,
        tolerance=numerical_tolerance(plan.u, plan.digits),
        noise=float(noise),
        covered=100 * int(within) / trials,
        histogram=_histogram(ordered, min(symmetric.low, gum.low), max(symmetric.high, gum.high)),
    )


def _shortest(ordered: Real, span: int) -> Interval:
    def best_in(block: slice) -> tuple[float, int]:
        widths = ordered[block.start + span : block.stop + span] - ordered[block]
        return widths.min(), block.start + widths.argmin()

    _, start = min(map(best_in, _blocks(len(ordered) - span)))
    return Interval(float(ordered[start]), float(ordered[start + span]))


def numerical_tolerance(u: float, digits: int) -> float:
    """Half a unit in the last place of u, written with `digits` significant digits (JCGM 101, 7.9.2)."""
    if u == 0:
        return 0.0
    exponent = int(f"{u:.{digits - 1}e}".partition("e")[2])
    return float(f"5e{exponent - digits}")


def _histogram(results: Real, low: float, high: float) -> Histogram:
    """About the intervals, not about all the trials: a t's tails would squeeze the rest into one bar."""
    margin = 0.35 * (high - low)
    edges = np.linspace(low - margin, high + margin, _BINS + 1)
    if not (np.diff(edges) > 0).all():
        return Histogram((), ())
    width, counts = (edges[-1] - edges[0]) / _BINS, np.zeros(_BINS + 2)
    for block in _blocks(len(results)):
        # One more bar at each end takes what lies beyond. np.histogram is four times slower.
        bars = np.clip((results[block] - edges[0]) / width + 1, 0, _BINS + 1)
        counts += np.bincount(bars.astype(np.intp), minlength=_BINS + 2)
    densities = counts[1:-1] / (len(results) * width)
    return Histogram(tuple(edges.tolist()), tuple(densities.tolist()))


def normal_coverage(k: float) -> float:
    """What a fixed k is taken to cover, in per cent: 95.45 for k = 2."""
    return 100 * math.erf(k / math.sqrt(2))


def gum_density(plan: Plan, values: Real) -> Real:
    """The density that the GUM's interval stands on: a t with ν_eff rounded down, scaled by a u above zero."""
    dof, z = min(float(whole_dof(plan.dof)), 1e6), (values - plan.value) / plan.u
    height = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(dof * math.pi)
    return height / plan.u * (1 + z * z / dof) ** (-(dof + 1) / 2)
