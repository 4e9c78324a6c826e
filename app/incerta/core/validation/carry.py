"""Carrying what a study found into the budget of its result."""

from collections.abc import Sequence
from dataclasses import dataclass

from incerta.core.coverage import whole_dof
from incerta.core.document import Document, Quantity
from incerta.core.entries import Entry, Example
from incerta.core.expression import compute, parse
from incerta.core.limits import Scope
from incerta.core.record import put, replace
from incerta.core.sources import Level, Source, new_source
from incerta.core.text import InputError, Label, Text, Words
from incerta.core.validation.assessment import Assessment
from incerta.core.validation.data import rests_on_example, studied, study_of
from incerta.core.validation.parts import Group, analysed, conditions, grouped, pooled, same

PRECISION = Label("Precision from the validation", "Precisión de la validación")


@dataclass(frozen=True)
class Carried:
    document: Document
    summary: Text
    #: The sources of precision that the study's now stands for.
    switched_off: tuple[Words, ...]


def carry_precision(assessment: Assessment) -> Carried:
    """Precision by level over the working range, the confirmed LOQ and that range."""
    document, (lowest, highest) = assessment.document, _working_range(assessment)
    marker = _Marker(rests_on_example(document))
    inside = sorted(
        (item for item in assessment.series if lowest <= item.nominal <= highest),
        key=lambda item: item.nominal,
    )
    levels = tuple(_level(document, group, marker) for group in grouped(inside, lambda item: item.nominal))
    factor = float(compute(parse(document.conversion or "1"), {}))
    scope = Scope(*(marker.entry(level * factor) for level in (lowest, lowest, highest)))
    document = put(document, ("measurands", studied(document).symbol, "scope"), scope)
    summary = Text("The budget now has the study's precision by level, its LOQ and its range.")
    return _with_sources(document, [replace(new_source("levels"), name=PRECISION, levels=levels)], summary)


def carry_relative(assessment: Assessment) -> Carried:
    """One relative source for each kind of check, and one for the levels of the working range."""
    _working_range(assessment)
    marker = _Marker(rests_on_example(assessment.document))
    sources = [
        replace(
            new_source("stated", u=marker.entry(source.line.value), dof=marker.entry(summary.n - 1)),
            name=source.name,
            relative=True,
            states_precision=True,
        )
        for source in assessment.relative
        if (summary := source.worst.summary)
    ]
    words = Text(
        "The budget now has the study's relative sources. Each is the uncertainty of a mean of n results:"
        " for a single routine result, precision by level is the more cautious choice."
    )
    return _with_sources(assessment.document, sources, words)


@dataclass(frozen=True)
class _Marker:
    """What is worked out from an example's numbers is an example's too."""

    is_example: bool

    def entry(self, value: float) -> Entry:
        number = float(f"{value:.12g}")
        return Example(number) if self.is_example else number


def _working_range(assessment: Assessment) -> tuple[float, float]:
    if assessment.working_range is None:
        raise InputError(Text("The study has no working range yet, so there is nothing to carry over."))
    return assessment.working_range


def _level(document: Document, group: Group, marker: _Marker) -> Level:
    """With s_I where days or analysts differ; n is then the size that has its degrees of freedom."""
    summary = pooled(group)
    assert summary  # A study with a problem has no working range.
    s, n = summary.s, float(summary.n)
    if result := analysed(conditions(group, study_of(document).criteria.factor)):
        s, n = result.s_I, float(whole_dof(result.dof_I)) + 1
    return Level(mean=marker.entry(summary.mean), s=marker.entry(s), n=marker.entry(n))


def _with_sources(document: Document, sources: Sequence[Source], summary: Text) -> Carried:
    result = studied(document)
    names = {same(text) for source in sources for text in (source.name.en, source.name.es)}
    switched_off: list[Words] = []
    for quantity in document.tree(result.symbol):
        if not _is_repeated(quantity, result):
            continue
        kept = []
        for source in quantity.sources:
            if quantity is result and source.is_precision and same(source.name.en) in names:
                continue
            if source.is_precision and source.enabled:
                switched_off.append(Text("{whole} › {part}", whole=quantity.name, part=source.title))
            kept.append(replace(source, enabled=False) if source.is_precision else source)
        added = sources if quantity is result else ()
        document = put(document, (*quantity.address, "sources"), (*kept, *added))
    return Carried(document, summary, tuple(switched_off))


def _is_repeated(quantity: Quantity, result: Quantity) -> bool:
    """Whether its scatter is in the study's, as it is measured anew for each replicate.

    What the elements share keeps its sources: the other elements' budgets still need them.
    """
    own = quantity is result or quantity.role == "sample" or quantity.calibration is not None
    return own and quantity.analyte == result.analyte
