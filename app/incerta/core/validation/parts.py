"""The lines of each part of a validation."""

import math
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from incerta.core.checks import POSITIVE, Checker
from incerta.core.document import Document
from incerta.core.entries import is_blank
from incerta.core.expression import compute, names, parse
from incerta.core.record import Address
from incerta.core.statistics import Anova, Summary, anova, grubbs, joined
from incerta.core.text import Text, Words
from incerta.core.validation import lines as figures
from incerta.core.validation.data import SeriesData, study_of, study_unit
from incerta.core.validation.lines import Criterion, Figure, Limit, Line, Verdict
from incerta.core.validation.study import Factor, PartKey, Purpose
from incerta.core.validation.words import (
    CRITERIA,
    PURPOSES,
    SPIKE_BOUNDS,
    amount,
    analyst_name,
    listed,
    series_name,
    spike_name,
)

Group = Sequence[SeriesData]
_PRECISION: Address = ("study", "criteria", "precision")

NO_SPREAD = Text(
    "Blanks that are all equal give no LOD. Measure a sample with a trace of the analyte instead."
)
NOT_POSITIVE = Text(
    "The blanks are so far below zero that the LOD is not positive. Check them, or use 3s and 10s."
)


def grouped(data: Iterable[SeriesData], key: Callable[[SeriesData], Hashable]) -> list[list[SeriesData]]:
    groups: dict[Hashable, list[SeriesData]] = {}
    for item in data:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def same(name: str) -> str:
    """A name as it is compared: "Ana " and "ana" are one analyst."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace(".", " ").split())


def pooled(group: Group) -> Summary | None:
    summaries = [item.summary for item in group if item.summary]
    return joined(summaries) if len(summaries) == len(group) else None


def conditions(level: Group, factor: Factor) -> list[list[SeriesData]]:
    """The series of one level, in the groups that the analysis of variance compares."""
    keys = ("analyst", "day") if factor == "both" else (factor,)
    return grouped(level, lambda item: tuple(same(getattr(item.series, key)) for key in keys))


def analysed(groups: Sequence[Group]) -> Anova | None:
    summaries = [summary for summary in map(pooled, groups) if summary]
    return anova(summaries) if len(summaries) == len(groups) else None


def group_terms(group: Group) -> dict[str, float]:
    """The terms of `Figure.formula` for some series taken together; none if one of them has a problem."""
    if not (kept := pooled(group)):
        return {}
    every = joined(
        [Summary.of(values) if (values := item.numbers) else item.summary or kept for item in group]
    )
    # A typed series has only its mean to show.
    highest = max(max(item.kept.values(), default=(item.summary or kept).mean) for item in group)
    terms = {"mean": kept.mean, "s": kept.s, "n": kept.n, "highest": highest, "nominal": group[0].nominal}
    return terms | {"n_all": every.n, "mean_all": every.mean, "s_all": every.s}


def value_of(figure: Figure, terms: Mapping[str, float]) -> float:
    formula = parse(figure.formula)
    with np.errstate(all="ignore"):
        value = float(compute(formula, {name: np.float64(terms.get(name, "nan")) for name in names(formula)}))
    return value if math.isfinite(value) else math.nan


@dataclass
class Judge:
    """Makes the lines. A criterion is read when a line needs it, so only then can it raise a problem."""

    document: Document
    data: Sequence[SeriesData]
    checker: Checker

    def __post_init__(self) -> None:
        self.criteria = study_of(self.document).criteria
        self.unit = study_unit(self.document)

    def of(self, *purposes: Purpose) -> list[SeriesData]:
        """The series with these purposes, from the lowest level up. One with no valid level is left out."""
        chosen = [item for item in self.data if item.series.purpose in purposes]
        placed = [item for item in chosen if not (item.series.has_level and math.isnan(item.nominal))]
        return sorted(placed, key=lambda item: item.nominal if item.series.has_level else 0)

    def levels(self) -> list[list[SeriesData]]:
        return grouped(self.of("loq", "level"), lambda item: item.nominal)

    def lines(self) -> Iterator[Line]:
        """Those of all parts but the relative budget, which depends on the working range."""
        yield from self._blanks()
        for item in self.of("loq"):
            yield self._of_series("loq", item, figures.RECOVERY, self._between("loq_recovery"))
            yield self._of_series("loq", item, figures.RSD, Criterion(self._limit("loq_rsd")))
            yield self._of_series("loq", item, figures.ERROR, Criterion(self._limit("loq_error")))
        for item in self.of("level"):
            limit = self._precision_limit(item.nominal, "repeatability")
            yield self._of_series("repeatability", item, figures.CV, Criterion(limit))
        for level in self.levels():
            yield from self._intermediate(level)
        for level in grouped(self.of("level"), lambda item: item.nominal):
            criterion = Criterion(self._limit("trueness"), strict=True)
            yield self._line(
                "trueness", amount(level[0].nominal, self.unit), figures.ERROR, [level], criterion
            )
        yield from self._selectivity()
        yield from self._capability()

    def _blanks(self) -> Iterator[Line]:
        if not (blanks := self.of("blank")):
            return
        for item in blanks:
            yield from self._outlier_tests(item)
        shown = [figures.MEAN, figures.DEVIATION, *figures.detection_figures(self.criteria.detection)]
        if any(item.excluded for item in blanks):
            shown += figures.detection_figures(self.criteria.detection, with_excluded=True)
        terms = group_terms(blanks)
        if reason := _why_no_lod(pooled(blanks), value_of(shown[2], terms)):
            self.checker.reject(blanks[0].address, reason)
            terms = {}
        for figure in shown:
            yield self._line("blanks", PURPOSES["blank"], figure, [blanks], terms=terms)

    def _outlier_tests(self, item: SeriesData) -> Iterator[Line]:
        name, alpha = series_name(item.series, self.unit), self._limit("alpha").value
        tests = [(figures.GRUBBS, list(item.kept.values()))]
        if item.excluded:
            tests.append((figures.GRUBBS_ALL, item.numbers))
        for figure, values in tests:
            test = grubbs(values, alpha) if item.summary else None
            criterion = Criterion(Limit(test.critical if test else math.nan))
            line = self._line(
                "blanks", name, figure, [[item]], criterion, {figure.formula: test.G} if test else {}
            )
            if item.summary and not test:
                line = replace(line, criterion=None, note=Text("Needs three or more single results."))
            yield line if figure is figures.GRUBBS else replace(line, verdict="")

    def _intermediate(self, level: Group) -> Iterator[Line]:
        groups = conditions(level, self.criteria.factor)
        subject = amount(level[0].nominal, self.unit)
        if len(groups) < 2:
            line = self._line("intermediate", subject, figures.CV_I, groups, terms={})
            yield replace(line, verdict="open", note=Text("Needs a second day or analyst."))
            return
        result = analysed(groups)
        terms = {key: getattr(result, key) for key in ("mean", "s_r", "s_I", "F", "p")} if result else {}
        for figure in (figures.S_R, figures.S_I, figures.F_RATIO, figures.F_PROBABILITY):
            yield self._line("intermediate", subject, figure, groups, terms=terms)
        criterion = Criterion(self._precision_limit(level[0].nominal, "intermediate"))
        yield self._line("intermediate", subject, figures.CV_I, groups, criterion, terms)

    def _selectivity(self) -> Iterator[Line]:
        for index, spike in enumerate(study_of(self.document).spikes):
            if spike.is_started:
                address = ("study", "spikes", index)
                terms = {
                    key: self.checker.number((*address, key), getattr(spike, key), bounds)
                    for key, bounds in SPIKE_BOUNDS.items()
                }
                figure, criterion = figures.SPIKE_RECOVERY, self._between("spike")
                value, name = value_of(figure, terms), spike_name(self.document, index)
                yield Line(
                    "selectivity", name, figure, value, "%", criterion, criterion.judge(value), address
                )

    def _capability(self) -> Iterator[Line]:
        for own in grouped(self.of("blank", "loq", "level"), lambda item: same(item.series.analyst)):
            analyst = analyst_name(own[0].series.analyst)
            if blanks := [item for item in own if not item.series.has_level]:
                subject, criterion = listed(PURPOSES["blank"], analyst), Criterion(self._limit("blank"))
                yield self._line("capability", subject, figures.HIGHEST_BLANK, [blanks], criterion)
            for level in grouped((item for item in own if item.series.has_level), lambda item: item.nominal):
                subject = listed(amount(level[0].nominal, self.unit), analyst)
                yield self._line(
                    "capability", subject, figures.RECOVERY, [level], self._between("analyst_recovery")
                )
                yield self._line(
                    "capability", subject, figures.RSD, [level], Criterion(self._limit("analyst_rsd"))
                )

    def _of_series(self, part: PartKey, item: SeriesData, figure: Figure, criterion: Criterion) -> Line:
        return self._line(part, series_name(item.series, self.unit), figure, [[item]], criterion)

    def _line(
        self,
        part: PartKey,
        subject: Words,
        figure: Figure,
        groups: Sequence[Group],
        criterion: Criterion | None = None,
        terms: Mapping[str, float] | None = None,
    ) -> Line:
        first = groups[0][0]
        value = value_of(figure, group_terms(groups[0]) if terms is None else terms)
        verdict: Verdict = criterion.judge(value) if criterion else ""
        places = tuple(tuple(item.index for item in group) for group in groups)
        level = first.nominal if first.series.has_level else None
        unit = figure.unit.format(x=self.unit)
        return Line(part, subject, figure, value, unit, criterion, verdict, first.address, places, level)

    def _limit(self, key: str) -> Limit:
        address = ("study", "criteria", key)
        return Limit(
            float(self.checker.number(address, getattr(self.criteria, key), CRITERIA[key].bounds)), address
        )

    def _between(self, key: str) -> Criterion:
        low, high = self._limit(f"{key}_low"), self._limit(f"{key}_high")
        if low.value >= high.value:
            reason = Text("Must be greater than {limit}.", limit=low.value)
            high = replace(
                high, value=float(self.checker.reject(("study", "criteria", f"{key}_high"), reason))
            )
        return Criterion(high, low)

    def _precision_limit(self, level: float, key: str) -> Limit:
        """That of the first row that reaches up to `level`, or else of the last."""
        before = len(self.checker.problems)
        rows: dict[float, int] = {}
        for index, row in enumerate(self.criteria.precision):
            if not is_blank((row.level, row.repeatability, row.intermediate)):
                address = (*_PRECISION, index, "level")
                reach = (
                    math.inf if row.level == "" else float(self.checker.number(address, row.level, POSITIVE))
                )
                if rows.setdefault(reach, index) != index:
                    self.checker.reject(address, Text("Another row has the same level."))
        if not rows:
            self.checker.reject(_PRECISION, Text("Enter at least one row of limits."))
        if len(self.checker.problems) > before:
            return Limit(math.nan, _PRECISION)
        index = rows[min((reach for reach in rows if reach >= level), default=max(rows))]
        address = (*_PRECISION, index, key)
        entry = getattr(self.criteria.precision[index], key)
        return Limit(float(self.checker.number(address, entry, POSITIVE)), address)


def _why_no_lod(blanks: Summary | None, lod: float) -> Text | None:
    if blanks and blanks.is_flat:
        return NO_SPREAD
    return NOT_POSITIVE if lod <= 0 else None
