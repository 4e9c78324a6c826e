"""The review: what an assessor would ask about a budget. It advises, and never blocks a result."""

import math
from collections.abc import Iterator, Sequence

from incerta.core.budget import Budget, Effect, Evaluation, Row
from incerta.core.conformity import FIELD_NAMES, limit_problems
from incerta.core.coverage import student_k, whole_dof
from incerta.core.document import Document, Quantity
from incerta.core.equipment.records import Equipment
from incerta.core.fields import field_name
from incerta.core.finding import Finding, Remedy
from incerta.core.monte_carlo import normal_coverage
from incerta.core.record import replace
from incerta.core.review.equipment import equipment_findings
from incerta.core.review.examples import example_findings, uses_standards
from incerta.core.review.ranges import range_findings
from incerta.core.review.series import series_findings
from incerta.core.review.study import study_findings
from incerta.core.statement import floored_dof
from incerta.core.text import Text
from incerta.core.validation.data import studied

#: A fixed k falls clearly short where Student's t is this many times larger: k = 2 with under 10 dof.
SHORT_COVERAGE = 1.15
#: Routine samples are rarely read more often than this.
MOST_AVERAGED = 5
_AVERAGING_FIELDS = ("m", "averaged", "p")


def review(evaluation: Evaluation, budget: Budget, register: Sequence[Equipment] = ()) -> list[Finding]:
    """The findings on `budget`: first those on this sample, then those on the method. A sound one has none."""
    document = evaluation.document
    quantities = _quantities_in_use(document, budget.symbol)
    return [
        *range_findings(evaluation, budget),
        *_bad_limits(budget),
        *_low_dof(budget),
        *_precision(document, budget),
        *_exact_dilutions(budget),
        *(finding for quantity in quantities for finding in series_findings(evaluation, quantity)),
        *equipment_findings(document, budget, register),
        *(study_findings(document) if document.study and studied(document).symbol == budget.symbol else ()),
        *example_findings(document, quantities),
    ]


def _quantities_in_use(document: Document, symbol: str) -> list[Quantity]:
    """Those of the model and of its standards' dilution chains, in the order of the form."""
    model = document.tree(symbol)
    chains = (
        link
        for quantity in model
        if quantity.calibration and uses_standards(quantity)
        for standard in quantity.calibration.standards
        for link in document.tree(standard.chain)
    )
    used = {quantity.symbol for quantity in (*model, *chains)}
    return [quantity for quantity in document.quantities if quantity.symbol in used]


def _bad_limits(budget: Budget) -> Iterator[Finding]:
    for problem in limit_problems(budget.measurand):
        message = Text(
            "{field}: {reason}", field=FIELD_NAMES[str(problem.address[-1])], reason=problem.reason
        )
        yield Finding("bad-limit", message, problem.address)


def _low_dof(budget: Budget) -> Iterator[Finding]:
    if budget.probability is not None or math.isinf(budget.dof):
        return
    from scipy.special import stdtr  # Slow to import.

    claimed = min(normal_coverage(budget.k), 99.9)
    if student_k(claimed, budget.dof) < SHORT_COVERAGE * budget.k:
        return
    dof, probability = int(whole_dof(budget.dof)), float(min(round(claimed), 99))
    message = Text(
        "With so few degrees of freedom (ν = {dof}), k = {k} covers about {covered} %, not {claimed} %. "
        "Use Student's t, or take more readings for the largest source.",
        dof=floored_dof(budget.dof),
        k=budget.k,
        covered=_coverage_percent(100 * (2 * float(stdtr(dof, budget.k)) - 1)),
        claimed=_coverage_percent(claimed),
    )

    def use_student(document: Document) -> Document:
        return replace(document, coverage=replace(document.coverage, rule="student", probability=probability))

    yield Finding("low-dof", message, ("coverage", "k"), Remedy(Text("Use Student's t"), use_student))


def _coverage_percent(percent: float) -> float:
    return round(percent, 0 if percent < 98 else 1)


def _precision(document: Document, budget: Budget) -> Iterator[Finding]:
    if not any(effect.source.is_precision for _, effect in budget.effects):
        message = Text(
            "The budget has no precision source, which is usually the largest. "
            "Add the repeatability of the whole method, from replicates or control samples."
        )
        yield Finding("no-precision", message, (*document[budget.symbol].address, "sources"))
    for row, effect in budget.effects:
        if document.is_result(row.symbol) or row.quantity.role == "sample" or row.quantity.calibration:
            yield from _averaging(document, effect)
        yield from _no_scatter(document, row, effect)


def _exact_dilutions(budget: Budget) -> Iterator[Finding]:
    for row in budget.rows:
        is_typed_factor = row.quantity.origin == "typed" and "formula" in row.quantity.origins
        if is_typed_factor and row.value != 1 and not row.effects:
            message = Text(
                "{name} is {value} and has no uncertainty. Work it out from a pipette and a flask, or add a source.",
                name=row.name,
                value=row.value,
            )
            yield Finding("exact-dilution", message, (*row.quantity.address, "origin"))


def _averaging(document: Document, effect: Effect) -> Iterator[Finding]:
    for field in effect.source.spec.fields:
        if field.key in _AVERAGING_FIELDS and effect.terms[field.key] > MOST_AVERAGED:
            message = Text(
                "{field}: this takes each sample to be measured {count} times and averaged. Enter how many "
                "readings one reported result averages (usually 1), not the size of the series.",
                field=field_name(document, effect.address),
                count=int(effect.terms[field.key]),
            )
            yield Finding("averaging", message, (*effect.address, "numbers", field.key))


def _no_scatter(document: Document, row: Row, effect: Effect) -> Iterator[Finding]:
    from_readings = effect.source.spec.data in ("readings", "own", "levels")
    has_resolution = any(other.source.kind == "width" and other.u > 0 for other in row.effects)
    if from_readings and effect.terms["s"] == 0 and not has_resolution:
        message = Text(
            "{field}: the readings are identical, so they show no scatter at all. "
            "Repeat the whole measurement each time, or add the display's resolution as a source.",
            field=field_name(document, effect.address),
        )
        yield Finding("identical-replicates", message, effect.address)
