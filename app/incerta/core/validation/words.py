"""The names of a study's parts, choices, series and fields."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

from incerta.core.checks import ANY, NOT_NEGATIVE, POSITIVE, Bounds, Problem
from incerta.core.document import Document
from incerta.core.entries import number_of
from incerta.core.record import Address
from incerta.core.sources import LEVEL_FIELDS
from incerta.core.text import Text, Words
from incerta.core.validation.data import reading_quantities, study_of, study_unit
from incerta.core.validation.study import DetectionRule, Factor, Form, PartKey, Purpose, StudySeries

PARTS: Mapping[PartKey, Text] = {
    "blanks": Text("Blanks, LOD and LOQ"),
    "loq": Text("LOQ confirmed"),
    "repeatability": Text("Repeatability"),
    "intermediate": Text("Intermediate precision"),
    "trueness": Text("Trueness"),
    "selectivity": Text("Selectivity"),
    "capability": Text("Analyst's capability"),
    "relative": Text("Relative budget"),
}
#: The parts that some methods have no use for: nobody spikes a conductivity sample.
WAIVABLE: tuple[PartKey, ...] = ("blanks", "intermediate", "selectivity")

PURPOSES: Mapping[Purpose, Text] = {
    "blank": Text("Blanks"),
    "loq": Text("LOQ candidate"),
    "level": Text("Level"),
    "check": Text("Weighing or glassware check"),
}
FORMS: Mapping[Form, Text] = {
    "results": Text("Results"),
    "readings": Text("Raw readings"),
    "summary": Text("Mean, s and n"),
}
DETECTION_RULES: Mapping[DetectionRule, Text] = {
    "three-lod": Text("LOD = mean + 3s, LOQ = 3·LOD"),
    "s-only": Text("LOD = 3s, LOQ = 10s"),
    "mean-plus": Text("LOD = mean + 3s, LOQ = mean + 10s"),
}
FACTORS: Mapping[Factor, Text] = {
    "both": Text("Days and analysts"),
    "day": Text("Days"),
    "analyst": Text("Analysts"),
}

#: The fields of the study, its series, replicates, spikes and precision limits, by their keys.
LABELS: Mapping[str, Text] = {
    "title": Text("Title"),
    "measurand": Text("Element"),
    "use": Text("Intended use"),
    "purpose": Text("Purpose"),
    "nominal": Text("Nominal value"),
    "analyst": Text("Analyst"),
    "day": Text("Day"),
    "name": Text("What was checked"),
    "form": Text("Entered as"),
    "value": Text("Result"),
    "exclusion": Text("Reason for excluding"),
    "matrix": Text("Matrix"),
    "unspiked": Text("Unspiked"),
    "added": Text("Added"),
    "spiked": Text("Spiked"),
    "level": Text("Up to level"),
    "repeatability": Text("Repeatability CV"),
    "intermediate": Text("Intermediate CV"),
    "detection": Text("LOD and LOQ"),
    "factor": Text("Compare between"),
    "precision": Text("Precision limits"),
    **{field.key: field.label for field in LEVEL_FIELDS},
}
SPIKE_BOUNDS = {"unspiked": ANY, "added": POSITIVE, "spiked": ANY}
SPIKE_FIELDS = tuple(SPIKE_BOUNDS)
PRECISION_FIELDS = ("level", "repeatability", "intermediate")


@dataclass(frozen=True)
class CriterionField:
    part: PartKey
    label: Text
    #: "{x}" stands for the study's unit.
    unit: str = "%"
    bounds: Bounds = POSITIVE


_LOWEST_RECOVERY, _HIGHEST_RECOVERY = Text("Lowest recovery"), Text("Highest recovery")

#: The numbers of `study.Criteria`, by their keys.
CRITERIA: Mapping[str, CriterionField] = {
    "alpha": CriterionField("blanks", Text("Grubbs' test, α"), "", Bounds(at_least=0.0001, at_most=0.2)),
    "loq_recovery_low": CriterionField("loq", _LOWEST_RECOVERY, bounds=NOT_NEGATIVE),
    "loq_recovery_high": CriterionField("loq", _HIGHEST_RECOVERY),
    "loq_rsd": CriterionField("loq", Text("Largest RSD")),
    "loq_error": CriterionField("loq", Text("Largest error")),
    "trueness": CriterionField("trueness", Text("Error under")),
    "spike_low": CriterionField("selectivity", _LOWEST_RECOVERY, bounds=NOT_NEGATIVE),
    "spike_high": CriterionField("selectivity", _HIGHEST_RECOVERY),
    "blank": CriterionField("capability", Text("Highest blank"), "{x}", NOT_NEGATIVE),
    "analyst_recovery_low": CriterionField("capability", _LOWEST_RECOVERY, bounds=NOT_NEGATIVE),
    "analyst_recovery_high": CriterionField("capability", _HIGHEST_RECOVERY),
    "analyst_rsd": CriterionField("capability", Text("Largest RSD")),
}


def amount(value: float, unit: str) -> Text:
    return Text("{value} {unit}", value=value, unit=unit)


def listed(*parts: Words) -> Words:
    """The parts that are not empty, one after another."""
    return reduce(lambda a, b: Text("{first} · {second}", first=a, second=b), filter(None, parts))


def analyst_name(analyst: str) -> Words:
    return Text("analyst {name}", name=analyst.strip()) if analyst.strip() else ""


def series_name(series: StudySeries, unit: str) -> Words:
    """Such as "10 mg/L · analyst A · day 2"."""
    head: Words = PURPOSES[series.purpose]
    if series.has_level and (nominal := number_of(series.nominal)) is not None:
        head = amount(nominal, unit)
    elif series.purpose == "check":
        head = series.name.strip() or head
    day = Text("day {name}", name=series.day.strip()) if series.day.strip() else ""
    return listed(head, analyst_name(series.analyst), day)


def spike_name(document: Document, index: int) -> Words:
    return study_of(document).spikes[index].matrix.strip() or Text("Spike {number}", number=index + 1)


def study_field_name(document: Document, address: Address) -> Words:
    """Such as "10 mg/L · analyst A › Replicate 3 › Dry filter", for an address that begins with "study"."""
    steps = list(_steps(document, address[1:])) or [Text("Validation")]
    return reduce(lambda whole, part: Text("{whole} › {part}", whole=whole, part=part), steps)


def explain_in_study(document: Document, problem: Problem) -> Text:
    return Text("{field}: {reason}", field=study_field_name(document, problem.address), reason=problem.reason)


def _steps(document: Document, address: Address) -> Iterator[Words]:
    match address:
        case ("series", int(index), *rest):
            series = study_of(document).series[index]
            yield series_name(series, study_unit(document))
            if len(rest) > 1:
                yield Text("Replicate {number}", number=int(rest[1]) + 1)
            if "readings" in rest:
                columns = reading_quantities(document, series)
                yield from (quantity.name for quantity in columns if quantity.local_symbol == rest[-1])
                return
        case ("spikes", int(index), *_):
            yield spike_name(document, index)
        case ("criteria", str(key)) if key in CRITERIA:
            yield from (Text("Criteria"), PARTS[CRITERIA[key].part], CRITERIA[key].label)
        case ("criteria", "precision", int(index), *_):
            yield from (LABELS["precision"], Text("Row {number}", number=index + 1))
    if address and address[-1] in LABELS:
        yield LABELS[str(address[-1])]
