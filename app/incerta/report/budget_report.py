"""The printed budget: for each result a sheet to sign and then its detail, followed by samples and study."""

from collections.abc import Iterator

from incerta.core.budget import Budget, Evaluation
from incerta.core.document import Document
from incerta.core.entries import has_example
from incerta.core.equipment.records import EQUIPMENT_LABELS
from incerta.core.fields import explain
from incerta.core.review.equipment import equipment_used
from incerta.core.review.findings import review
from incerta.core.samples.batch import printed_evaluation
from incerta.core.samples.batch_table import has_example_rows
from incerta.core.text import InputError, Locale
from incerta.report.blocks import Block, Column, Heading, PageBreak, Paragraph, Report, Table, Title
from incerta.report.budget_sheet import budget_sheet, method_line
from incerta.report.calibration_section import calibration_blocks
from incerta.report.example_marks import credit_note
from incerta.report.samples_section import samples_blocks
from incerta.report.simulation_section import simulation_blocks
from incerta.report.sources_section import series_blocks, sources_table
from incerta.report.validation_section import validation_blocks
from incerta.settings import Settings


def budget_report(
    evaluation: Evaluation, locale: Locale, settings: Settings, row: Evaluation | None = None
) -> Report:
    """With `row`, one of the day's samples, the budgets printed are that sample's.

    An unfinished budget is refused, with an InputError that names the first field in the way.
    """
    shown = printed_evaluation(row or evaluation)
    document = shown.document
    if problems := shown.problems:
        raise InputError(explain(document, problems[0]))
    blocks: list[Block] = []
    any_example = has_example_rows(evaluation.document) or has_example(evaluation.document.study)
    for budget in shown.budgets:
        findings = review(shown, budget)
        uses_example = any(finding.code == "example-data" for finding in findings)
        any_example = any_example or uses_example
        blocks.append(budget_sheet(shown, budget, findings, uses_example, locale))
        blocks += [PageBreak(), *_detail(shown, budget, uses_example, locale)]
        if shown.document.simulation.printed:
            blocks += simulation_blocks(shown, budget, locale)
    blocks += [*samples_blocks(evaluation, locale), *validation_blocks(evaluation, locale)]
    title = (
        locale.tr("Uncertainty budget"),
        locale.say(document.method.name),
        document.header.sample.strip(),
    )
    return Report(
        " · ".join(filter(None, title)),
        blocks,
        locale,
        lab=document.header.lab.strip() or settings.lab,
        logo=settings.logo,
        stamp=locale.tr("Contains example data") if any_example else "",
    )


def _detail(evaluation: Evaluation, budget: Budget, uses_example: bool, locale: Locale) -> Iterator[Block]:
    document = evaluation.document
    model = {quantity.symbol for quantity in document.tree(budget.symbol)}
    yield Title(locale.tr("Detail: {name}", name=budget.name), method_line(document, locale))
    if sum(map(document.is_result, model)) > 1:
        yield Paragraph(
            locale.tr(
                "The sources of each part are detailed with its own budget. Shared inputs count once in the sum."
            )
        )
        if not document[budget.symbol].sources:
            return
        model = {budget.symbol}
    quantities = [quantity for quantity in document.quantities if quantity.symbol in model]
    quantities.sort(key=lambda quantity: document.is_result(quantity.symbol))
    shares = {effect.address: effect.share for _, effect in budget.effects}
    yield Heading(locale.tr("The sources and their basis"))
    yield sources_table(evaluation, quantities, shares, locale)
    yield Paragraph(
        locale.tr(
            "x is the quantity's value, and u is in its unit. s is the standard deviation of n readings; "
            "m is how many readings the reported value averages."
        ),
        "note",
    )
    if uses_example:
        yield credit_note(document, locale)
    yield from _equipment(document, budget, locale)
    if series := series_blocks(document, quantities, locale):
        yield from (Heading(locale.tr("Series and certificate tables")), *series)
    for quantity in quantities:
        yield from calibration_blocks(evaluation, quantity, locale)


def _equipment(document: Document, budget: Budget, locale: Locale) -> Iterator[Block]:
    keys = ("code", "description", "certificate", "calibrated", "expires")
    rows = [
        [
            *(getattr(use.equipment, key) or "—" for key in keys),
            ", ".join(locale.say(document.name_of(quantity)) for quantity in use.quantities),
        ]
        for use in equipment_used(document, budget.symbol)
    ]
    if rows:
        titles = [*(locale.say(EQUIPMENT_LABELS[key]) for key in keys), locale.tr("Used for")]
        yield Heading(locale.tr("Equipment used"))
        yield Table([Column(title) for title in titles], rows)
