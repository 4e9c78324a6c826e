"""One line of a validation: a figure, the criterion that it is held to, and the verdict."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from incerta.core.record import Address
from incerta.core.text import Locale, Text, Words
from incerta.core.validation.study import DetectionRule, PartKey

#: "open" could not be assessed, and never counts as passed. "" is a figure given for information.
Verdict = Literal["pass", "fail", "open", ""]

#: A figure is rounded to these decimals for its verdict, so that float noise cannot carry it over a limit.
VERDICT_DECIMALS = 9


@dataclass(frozen=True)
class Figure:
    """Something worked out for a line. The core and the workbook both follow `formula`. Its terms:

    mean, s, n, highest, nominal     of the line's series taken together, without excluded results
    mean_all, s_all                  the same with the excluded results put back
    G, G_all                         Grubbs' statistic of one series, without and with them
    s_r, s_I, F, p                   of the analysis of variance of the line's groups
    unspiked, added, spiked          of the line's spike
    """

    name: Text
    formula: str
    #: "{x}" stands for the study's unit.
    unit: str = "{x}"


MEAN = Figure(Text("Mean"), "mean")
DEVIATION = Figure(Text("Standard deviation s"), "s")
GRUBBS = Figure(Text("Grubbs' G"), "G", "")
GRUBBS_ALL = Figure(Text("Grubbs' G, none excluded"), "G_all", "")
HIGHEST_BLANK = Figure(Text("Highest blank"), "highest")
RECOVERY = Figure(Text("Recovery"), "100 * mean / nominal", "%")
RSD = Figure(Text("RSD"), "100 * s / abs(mean)", "%")
CV = Figure(Text("CV"), RSD.formula, "%")
ERROR = Figure(Text("Relative error"), "100 * abs(mean - nominal) / nominal", "%")
S_R = Figure(Text("Repeatability s_r"), "s_r")
S_I = Figure(Text("Intermediate s_I"), "s_I")
F_RATIO = Figure(Text("ANOVA, F"), "F", "")
F_PROBABILITY = Figure(Text("ANOVA, p"), "p", "")
CV_I = Figure(Text("Intermediate CV"), "100 * s_I / abs(mean)", "%")
SPIKE_RECOVERY = Figure(Text("Recovery"), "100 * (spiked - unspiked) / added", "%")
RELATIVE_U = Figure(Text("Worst s/(√n·mean)"), "100 * s / (sqrt(n) * abs(mean))", "%")

_DETECTION: Mapping[DetectionRule, tuple[str, str]] = {
    "three-lod": ("{mean} + 3 * {s}", "3 * ({mean} + 3 * {s})"),
    "s-only": ("3 * {s}", "10 * {s}"),
    "mean-plus": ("{mean} + 3 * {s}", "{mean} + 10 * {s}"),
}


def detection_figures(rule: DetectionRule, *, with_excluded: bool = False) -> tuple[Figure, Figure]:
    """The LOD and the LOQ."""
    if with_excluded:
        names, terms = (Text("LOD, none excluded"), Text("LOQ, none excluded")), ("mean_all", "s_all")
    else:
        names, terms = (Text("LOD"), Text("LOQ")), ("mean", "s")
    lod, loq = (formula.format(mean=terms[0], s=terms[1]) for formula in _DETECTION[rule])
    return Figure(names[0], lod), Figure(names[1], loq)


@dataclass(frozen=True)
class Limit:
    #: NaN where its field has a problem.
    value: float
    #: The field that it was typed in; None for a critical value.
    address: Address | None = None


@dataclass(frozen=True)
class Criterion:
    high: Limit
    low: Limit | None = None
    #: Whether a figure on the upper limit fails.
    strict: bool = False

    def judge(self, value: float) -> Verdict:
        low, high = self.low.value if self.low else -math.inf, self.high.value
        if not math.isfinite(value) or math.isnan(low) or math.isnan(high):
            return "open"
        value = round(value, VERDICT_DECIMALS)
        return "pass" if low <= value and (value < high if self.strict else value <= high) else "fail"


@dataclass(frozen=True)
class Line:
    part: PartKey
    subject: Words
    figure: Figure
    #: NaN where it could not be worked out.
    value: float
    unit: str
    criterion: Criterion | None
    verdict: Verdict
    #: The series or the spike that a click goes to.
    address: Address
    #: The places of its series in the study, in the groups that the figure compares.
    groups: tuple[tuple[int, ...], ...] = ()
    #: The nominal value, for a line that is about one level.
    level: float | None = None
    #: What the line lacks, where that is not a problem in some field.
    note: Words = ""
    #: Its level lies outside the working range, so it does not bear on the statement of fitness.
    outside: bool = False

    def value_text(self, locale: Locale) -> str:
        """Short, but with as many digits as it takes for the figure to read as its verdict says."""
        if not math.isfinite(self.value):
            return "—"
        if self.unit == "%":
            shortest = 1 if self.criterion else 2
            texts = [f"{self.value:z.{decimals}f}" for decimals in range(shortest, VERDICT_DECIMALS + 1)]
        else:
            texts = [Locale().number(self.value, digits) for digits in range(4, 13)]
        fitting = (
            text for text in texts if not self.criterion or self.criterion.judge(float(text)) == self.verdict
        )
        return f"{locale.marked(next(fitting, texts[0]))} {self.unit}".rstrip()

    def criterion_text(self, locale: Locale) -> str:
        if self.criterion is None:
            return locale.say(self.note)
        low, high = self.criterion.low, self.criterion.high
        shown = locale.number(high.value, 12 if high.address else 4)
        sign = f"{locale.number(low.value, 12)} –" if low else "<" if self.criterion.strict else "≤"
        return f"{sign} {shown} {self.unit}".rstrip()

    @property
    def verdict_words(self) -> Words:
        if self.outside and self.verdict == "fail":
            return FAILS_OUTSIDE
        return VERDICTS.get(self.verdict, "")


LINE_HEADINGS = (Text("Part"), Text("Statistic"), Text("Value"), Text("Criterion"), Text("Verdict"))
FAILS_OUTSIDE = Text("Fails (outside the range)")
VERDICTS: Mapping[str, Text] = {
    "pass": Text("Passes"),
    "fail": Text("Fails"),
    "open": Text("Not assessed"),
    "partial": Text("Passes where assessed"),
    "waived": Text("Does not apply"),
}
