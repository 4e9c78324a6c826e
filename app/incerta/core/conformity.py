"""A result against its limits (ILAC G8:09/2019, JCGM 106) and its LOQ: for one budget, or columns of samples."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from incerta.core.budget import Budget, Results
from incerta.core.checks import ANY, NAN, NOT_NEGATIVE, Bounds, Checker, Problem
from incerta.core.coverage import whole_dof
from incerta.core.document import Measurand
from incerta.core.entries import Entry
from incerta.core.expression import Real
from incerta.core.record import Address
from incerta.core.statement import statement
from incerta.core.text import Locale, Text

#: A result this close to a limit, as a fraction of it, is on the limit: subtracting two masses leaves such noise.
ON_THE_LIMIT = 1e-9
_MARGIN, _REACH = 0.12, 5

BELOW_LOQ = Text("< LOQ")
RULE_NAMES: Mapping[str, Text] = {
    "simple": Text("Simple acceptance"),
    "guard-band": Text("Guard band of U"),
}
FIELD_NAMES: Mapping[str, Text] = {
    "lower": Text("Lower limit"),
    "upper": Text("Upper limit"),
    "loq": Text("LOQ"),
    "lowest": Text("Working range, from"),
    "highest": Text("Working range, to"),
}


class Verdict(IntEnum):
    PASS = 0
    CONDITIONAL_PASS = 1
    CONDITIONAL_FAIL = 2
    FAIL = 3
    #: The result and the limit are both under the LOQ, where the method cannot tell them apart.
    UNDECIDED = 4

    @property
    def code(self) -> str:
        """Public: programs read it from --json."""
        return self.name.lower().replace("_", "-")

    @property
    def words(self) -> Text:
        return _VERDICT_WORDS[self]


_VERDICT_WORDS = {
    Verdict.PASS: Text("Conforms"),
    Verdict.CONDITIONAL_PASS: Text("Conditionally conforms"),
    Verdict.CONDITIONAL_FAIL: Text("Conditionally does not conform"),
    Verdict.FAIL: Text("Does not conform"),
    Verdict.UNDECIDED: Text("Cannot be judged: limit under the LOQ"),
}


@dataclass(frozen=True)
class Span:
    """Two ends, read from their fields. An empty one is infinite; so are both where there is a problem."""

    low: float = -math.inf
    high: float = math.inf
    problems: tuple[Problem, ...] = ()

    @property
    def ends(self) -> list[float]:
        return [end for end in (self.low, self.high) if math.isfinite(end)]

    def holds(self, value: Real) -> Real:
        return _at_most(value, self.high) & _at_most(-value, -self.low)


def limits_of(measurand: Measurand) -> Span:
    limits = measurand.limits
    return _span(measurand, "limits", {"lower": limits.lower, "upper": limits.upper})


def range_of(measurand: Measurand) -> Span:
    scope = measurand.scope
    return _span(measurand, "scope", {"lowest": scope.lowest, "highest": scope.highest})


def quantifiable(measurand: Measurand) -> Span:
    """From the LOQ upward."""
    return _span(measurand, "scope", {"loq": measurand.scope.loq, "": ""}, NOT_NEGATIVE)


def limit_problems(measurand: Measurand) -> list[Problem]:
    """What is wrong in the limits, the LOQ and the range. None of it blanks the result."""
    return [problem for read in (limits_of, quantifiable, range_of) for problem in read(measurand).problems]


def _span(measurand: Measurand, part: str, entries: Mapping[str, Entry], bounds: Bounds = ANY) -> Span:
    checker = Checker()
    address: Address = ("measurands", measurand.symbol, part)
    low, high = (
        open_end if entry == "" else float(checker.number((*address, key), entry, bounds))
        for (key, entry), open_end in zip(entries.items(), (-math.inf, math.inf), strict=True)
    )
    if low > high:
        checker.reject((*address, next(iter(entries))), Text("Must be at most {limit}.", limit=high))
    return Span(problems=tuple(checker.problems)) if checker.problems else Span(low, high)


def _at_most(value: Real, limit: float) -> Real:
    return value <= (limit + ON_THE_LIMIT * abs(limit) if math.isfinite(limit) else limit)


def below_loq(measurand: Measurand, value: Real) -> Real:
    """Whether `value`, a number or an array, is to be reported as BELOW_LOQ."""
    return np.isfinite(value) & np.logical_not(quantifiable(measurand).holds(value))


def reported(budget: Budget, locale: Locale) -> str:
    """Such as "99.0 ± 4.3", or "< LOQ"."""
    if below_loq(budget.measurand, budget.value):
        return locale.say(BELOW_LOQ)
    return locale.marked(str(budget.rounded))


def reported_statement(budget: Budget, locale: Locale) -> str:
    """The statement of the result; under the LOQ, such as "TSS < LOQ (10 mg/L)"."""
    if not below_loq(budget.measurand, budget.value):
        return statement(budget, locale)
    loq = f"{locale.number(quantifiable(budget.measurand).low, 4)} {budget.unit}".strip()
    return f"{locale.say(budget.name)} {locale.say(BELOW_LOQ)} ({loq})"


@dataclass(frozen=True)
class Conformity:
    """One result against its limits, with all that its picture needs."""

    verdict: Verdict
    #: In per cent: that the true value is within the limits. NaN where the verdict is UNDECIDED.
    probability: float
    value: float
    U: float
    limits: Span

    def place(self, value: float) -> float:
        """Where `value` goes in a picture, from 0 to 1. A second limit far beyond the first is left outside."""
        nearest = min(abs(end - self.value) for end in self.limits.ends)
        shown = (end for end in self.limits.ends if abs(end - self.value) <= _REACH * max(nearest, self.U))
        marks = (self.value - self.U, self.value + self.U, *shown)
        width = max(marks) - min(marks)
        return _MARGIN + (1 - 2 * _MARGIN) * (value - min(marks)) / width if width else 0.5


@dataclass(frozen=True)
class Conformities:
    """A column of results against their limits."""

    #: The value of each Verdict; -1 for a sample without a result.
    verdicts: Real
    probabilities: Real
    results: Results
    limits: Span

    def at(self, row: int) -> Conformity | None:
        if self.verdicts[row] < 0:
            return None
        figures = (self.probabilities[row], self.results.value[row], self.results.U[row])
        probability, value, expanded = map(float, figures)
        return Conformity(Verdict(self.verdicts[row]), probability, value, expanded, self.limits)


def conformity(budget: Budget) -> Conformity | None:
    """None without limits, or with limits that have problems."""
    limits = limits_of(budget.measurand)
    if not limits.ends:
        return None
    verdict, probability = _judge(budget.measurand, limits, budget)
    return Conformity(Verdict(int(verdict)), float(probability), budget.value, budget.U, limits)


def conformities(measurand: Measurand, results: Results) -> Conformities | None:
    """What `conformity` gives for each row of `results`."""
    limits = limits_of(measurand)
    return Conformities(*_judge(measurand, limits, results), results, limits) if limits.ends else None


def _judge(measurand: Measurand, limits: Span, result: Budget | Results) -> tuple[Real, Real]:
    value, inside = result.value, limits.holds(result.value)
    band = result.U if measurand.limits.rule == "guard-band" else 0.0
    clear = limits.holds(value - band) & limits.holds(value + band)
    within_reach = _at_most(value - band, limits.high) & _at_most(-value - band, -limits.low)
    loq = quantifiable(measurand)
    # A lower limit of zero only says that there is no such thing as a negative amount.
    too_fine = not loq.holds(limits.high) or (limits.low > 0 and not loq.holds(limits.low))
    undecided = below_loq(measurand, value) & too_fine
    verdict = np.select(
        [np.isnan(value), undecided, clear, inside, within_reach],
        [-1, Verdict.UNDECIDED, Verdict.PASS, Verdict.CONDITIONAL_PASS, Verdict.CONDITIONAL_FAIL],
        Verdict.FAIL,
    )
    probability = np.where(result.u > 0, _probability_within(limits, result), inside)
    return verdict, np.where(undecided | np.isnan(value), NAN, 100 * probability)


def _probability_within(limits: Span, result: Budget | Results) -> Real:
    """From the scaled t that also gives k (JCGM 106, 7.2.3), so that few degrees of freedom count here too."""
    from scipy.special import stdtr  # Slow to import.

    dof = whole_dof(result.dof)
    with np.errstate(all="ignore"):
        low, high = (np.divide(end - result.value, result.u) for end in (limits.low, limits.high))
        return stdtr(dof, high) - stdtr(dof, low)


def show_probability(probability: float, locale: Locale) -> str:
    """Never 0 % or 100 %: no measurement is that sure."""
    if math.isnan(probability):
        return "—"
    if probability > 99.9:
        return f"> {locale.percent(99.9)}"
    return f"< {locale.percent(0.1)}" if probability < 0.1 else locale.percent(probability)


def verdict_line(judged: Conformity, locale: Locale) -> str:
    """Such as "Conforms · probability of conformity 98.2 %"."""
    if math.isnan(judged.probability):
        return locale.say(judged.verdict.words)
    return locale.tr(
        "{verdict} · probability of conformity {probability}",
        verdict=judged.verdict.words,
        probability=show_probability(judged.probability, locale),
    )


def short_verdict(judged: Conformity, locale: Locale) -> str:
    """Such as "Conforms · 98.2 %"."""
    words = locale.say(judged.verdict.words)
    return (
        words
        if math.isnan(judged.probability)
        else f"{words} · {show_probability(judged.probability, locale)}"
    )


def show_limits(limits: Span, unit: str, locale: Locale) -> str:
    """Such as "≤ 100 mg/L" or "20 – 100 mg/L"."""
    sign = "≤ " if math.isinf(limits.low) else "≥ " if math.isinf(limits.high) else ""
    return f"{sign}{' – '.join(map(locale.exact, limits.ends))} {unit}".strip()


def rule_line(measurand: Measurand, unit: str, locale: Locale) -> str:
    """What a verdict was judged against, and how (ISO/IEC 17025, 7.8.6.2)."""
    limits = show_limits(limits_of(measurand), unit, locale)
    source = measurand.limits.source.strip()
    return locale.tr(
        "Specification: {limits}. Decision rule: {rule} (ILAC G8).",
        limits=f"{limits} ({source})" if source else limits,
        rule=RULE_NAMES[measurand.limits.rule],
    )
