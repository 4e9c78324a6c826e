"""The statement of fitness, with all that qualifies it."""

from collections.abc import Iterator
from dataclasses import dataclass

from incerta.core.review.study import study_findings
from incerta.core.text import Text, Words
from incerta.core.validation.assessment import Assessment, Part
from incerta.core.validation.data import rests_on_example, studied
from incerta.core.validation.lines import Verdict

FROM_EXAMPLE = Text("Some numbers still come from a built-in example, not from this laboratory.")


@dataclass(frozen=True)
class Fitness:
    verdict: Verdict
    headline: Text
    #: The LOD and the LOQs, where there are any.
    limits: tuple[Text, ...]
    remarks: tuple[Text, ...]


def fitness(assessment: Assessment) -> Fitness:
    fails = _parts(assessment, "fail")
    verdict: Verdict = "pass" if assessment.passes else "fail" if fails else "open"
    lowest, highest = assessment.working_range or ("", "")
    words = headline(verdict, studied(assessment.document).name, lowest, highest, assessment.unit)
    return Fitness(verdict, words, tuple(_limits(assessment)), tuple(_remarks(assessment)))


def headline(verdict: str, name: Words, lowest: float | str, highest: float | str, unit: str) -> Text:
    if verdict == "pass":
        return Text(
            "{name}: the method is fit for its purpose from {lowest} to {highest} {unit}.",
            name=name,
            lowest=lowest,
            highest=highest,
            unit=unit,
        )
    if verdict == "fail":
        return Text("{name}: the method does not meet the criteria.", name=name)
    return Text("{name}: the study is not complete, so fitness is not stated.", name=name)


def _limits(assessment: Assessment) -> Iterator[Text]:
    unit = assessment.unit
    if assessment.lod and assessment.loq:
        lod, loq = (float(f"{value:.2g}") for value in (assessment.lod, assessment.loq))
        yield Text("From the blanks, LOD {lod} and LOQ {loq} {unit}.", lod=lod, loq=loq, unit=unit)
    if assessment.confirmed_loq:
        yield Text("LOQ confirmed at {loq} {unit}.", loq=assessment.confirmed_loq, unit=unit)


def _remarks(assessment: Assessment) -> Iterator[Text]:
    document, unit = assessment.document, assessment.unit
    if assessment.problems:
        yield Text("Entries to correct: {count}.", count=len(assessment.problems))
    else:
        yield from _shortfalls(assessment)
    for part in assessment.parts:
        if part.verdict == "partial":
            yield Text("{part} was not assessed for: {what}.", part=part.name, what=_unassessed(part))
    if waived := _parts(assessment, "waived"):
        yield Text("Declared by the laboratory not to apply: {parts}.", parts=waived)
    if assessment.confirmed_loq and assessment.loq and assessment.confirmed_loq < assessment.loq:
        yield Text("The confirmed LOQ is below the one calculated from the blanks.")
    if failed := {
        line.level for line in assessment.lines if line.outside and line.verdict == "fail" and line.level
    }:
        yield Text("Failed, and left out of the range: {levels} {unit}.", levels=_levels(failed), unit=unit)
    if excluded := sum(len(item.excluded) for item in assessment.series):
        unsupported = sum(finding.code == "unsupported-exclusion" for finding in study_findings(document))
        yield Text(
            "Results excluded: {count}; without the support of Grubbs' test: {unsupported}.",
            count=excluded,
            unsupported=unsupported,
        )
    if rests_on_example(document):
        yield FROM_EXAMPLE


def _shortfalls(assessment: Assessment) -> Iterator[Text]:
    if failing := _parts(assessment, "fail"):
        yield Text("Criteria not met: {parts}.", parts=failing)
    if missing := _parts(assessment, "open"):
        yield Text("Still to be assessed: {parts}.", parts=missing)
    if assessment.working_range and not assessment.passes:
        lowest, highest = assessment.working_range
        yield Text(
            "The levels pass from {lowest} to {highest} {unit}.",
            lowest=lowest,
            highest=highest,
            unit=assessment.unit,
        )
    elif assessment.confirmed_loq and not assessment.working_range:
        yield Text("A working range needs the next level above the confirmed LOQ to pass.")


def _parts(assessment: Assessment, verdict: str) -> tuple[Text, ...]:
    return tuple(part.name for part in assessment.parts if part.verdict == verdict)


def _unassessed(part: Part) -> Words:
    return _semicolons([line.subject for line in part.lines if line.verdict == "open" and not line.outside])


def _levels(levels: set[float]) -> Words:
    return _semicolons([Text("{value}", value=level) for level in sorted(levels)])


def _semicolons(items: list[Words]) -> Words:
    """A list that decimal commas cannot confuse."""
    *others, last = items
    return Text("{first}; {second}", first=_semicolons(others), second=last) if others else last
