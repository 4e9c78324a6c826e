"""Judging a validation study: its parts, its working range, and whether the method is fit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from incerta.core.checks import Checker, Problem
from incerta.core.document import Document
from incerta.core.text import Label, Text, Words
from incerta.core.validation.data import SeriesData, read_series, study_of
from incerta.core.validation.lines import RELATIVE_U, Line, Verdict, detection_figures
from incerta.core.validation.parts import Judge, group_terms, grouped, same, value_of
from incerta.core.validation.study import PartKey
from incerta.core.validation.words import PARTS, WAIVABLE, listed, series_name

#: The relative source that the levels give, named as in the published budget, whose own it replaces.
ANALYST = Label("Analyst", "Analista")


@dataclass(frozen=True)
class Part:
    key: PartKey
    lines: tuple[Line, ...]
    is_waived: bool
    #: False while the study has a problem: there is then no range to tell which failures count.
    is_settled: bool

    @property
    def verdict(self) -> Verdict | Literal["partial", "waived"]:
        """Over the lines within the range. "partial": some pass, and the others lack data to be assessed."""
        if self.key == "relative":
            return ""
        counted = [line for line in self.lines if not line.outside]
        verdicts = {line.verdict for line in counted}
        if "fail" in verdicts:
            return "fail" if self.is_settled else "open"
        if any(math.isnan(line.value) or line.verdict == "open" for line in counted if _needs_value(line)):
            return "open"
        # Blanks typed as mean, s and n allow no test, but they do give the LOD that the part is about.
        if "pass" in verdicts or (self.key == "blanks" and counted):
            return "partial" if "open" in verdicts else "pass"
        return "waived" if self.is_waived else "open"

    @property
    def name(self) -> Text:
        return PARTS[self.key]

    def titled_lines(self) -> Iterator[tuple[Line, Words]]:
        """Each line with its subject, which is left out where it is that of the line before."""
        for before, line in zip((None, *self.lines), self.lines, strict=False):
            yield line, "" if before and before.subject == line.subject else line.subject


@dataclass(frozen=True)
class RelativeSource:
    """The worst s/(√n·mean) among some series, in per cent."""

    name: Label
    worst: SeriesData
    line: Line


@dataclass(frozen=True)
class Assessment:
    document: Document
    unit: str
    series: tuple[SeriesData, ...]
    parts: tuple[Part, ...]
    problems: tuple[Problem, ...]
    #: As calculated from the blanks.
    lod: float | None
    loq: float | None
    #: The lowest candidate at which every line passes.
    confirmed_loq: float | None
    #: From the confirmed LOQ up through the levels that pass. It never spans one that does not.
    working_range: tuple[float, float] | None
    relative: tuple[RelativeSource, ...]

    @property
    def passes(self) -> bool:
        """Whether the method is shown fit over its working range. A level outside that range may fail."""
        settled = all(part.verdict not in ("fail", "open") for part in self.parts)
        return self.working_range is not None and settled

    @property
    def lines(self) -> list[Line]:
        return [line for part in self.parts for line in part.lines]

    def part(self, key: PartKey) -> Part:
        return next(part for part in self.parts if part.key == key)


def assess(document: Document) -> Assessment:
    """The study of `document`, judged. Pure; bad entries come back as problems, and leave it no range."""
    checker = Checker()
    judge = Judge(document, read_series(document, checker), checker)
    lines = list(judge.lines())
    confirmed = working_range = None
    if not checker.problems:
        passing = levels_passing(lines)
        confirmed = next((item.nominal for item in judge.of("loq") if passing[item.nominal]), None)
        if confirmed is not None:
            working_range = _working_range(passing, confirmed)
            top = max(level for level in passing if passing[level]) if working_range else math.inf
            lines = [
                replace(line, outside=line.level is not None and not confirmed <= line.level <= top)
                for line in lines
            ]
    relative = tuple(_relative_sources(judge, working_range)) if not checker.problems else ()
    lines += [source.line for source in relative]
    lod, loq = (
        next((line.value for line in lines if line.figure == figure and line.value > 0), None)
        for figure in detection_figures(judge.criteria.detection)
    )
    waived = [key for key in study_of(document).waived if key in WAIVABLE]
    return Assessment(
        document=document,
        unit=judge.unit,
        series=tuple(judge.data),
        parts=tuple(
            Part(key, tuple(line for line in lines if line.part == key), key in waived, not checker.problems)
            for key in PARTS
        ),
        problems=tuple(dict.fromkeys(checker.problems)),
        lod=lod,
        loq=loq,
        confirmed_loq=confirmed,
        working_range=working_range,
        relative=relative,
    )


def levels_passing(lines: Sequence[Line]) -> dict[float, bool]:
    """For each level, whether all its lines that have a criterion pass."""
    passing: dict[float, bool] = {}
    for line in lines:
        if line.level is not None:
            holds = line.criterion is None or line.verdict == "pass"
            passing[line.level] = passing.get(line.level, True) and holds
    return passing


def _working_range(passing: dict[float, bool], lowest: float) -> tuple[float, float] | None:
    above = [level for level in passing if level > lowest]
    first_failure = min((level for level in above if not passing[level]), default=math.inf)
    reached = [level for level in above if level < first_failure]
    return (lowest, max(reached)) if reached else None


def _needs_value(line: Line) -> bool:
    """Whether a missing value leaves its part unassessed. F has none where no group shows any scatter."""
    return not line.note and (line.criterion is not None or line.part == "blanks")


def _relative_sources(judge: Judge, working_range: tuple[float, float] | None) -> Iterator[RelativeSource]:
    checks = grouped(judge.of("check"), lambda item: same(item.series.name))
    groups = [(Label.plain(group[0].series.name.strip()), group) for group in checks]
    if working_range:
        lowest, highest = working_range
        groups.append(
            (ANALYST, [item for item in judge.of("loq", "level") if lowest <= item.nominal <= highest])
        )
    for name, group in groups:
        values = [value_of(RELATIVE_U, group_terms([item])) for item in group]
        value = max(values)
        worst = group[values.index(value)]
        subject = series_name(worst.series, judge.unit)
        subject = listed(name, subject) if worst.series.has_level else subject
        places = tuple((item.index,) for item in group)
        yield RelativeSource(
            name, worst, Line("relative", subject, RELATIVE_U, value, "%", None, "", worst.address, places)
        )
