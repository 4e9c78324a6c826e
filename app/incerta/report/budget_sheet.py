"""The first page of a budget: all that a supervisor reads before signing."""

import unicodedata
from collections.abc import Iterator, Sequence

from incerta.core.budget import Budget, Evaluation, Row
from incerta.core.conformity import below_loq, conformity, reported_statement, rule_line, verdict_line
from incerta.core.coverage import whole_dof
from incerta.core.document import HEADER_LABELS, Document
from incerta.core.finding import Finding
from incerta.core.notation import Run, equations, symbol_runs
from incerta.core.review.largest import largest_source
from incerta.core.statement import BUDGET_COLUMNS, effect_cells, row_cells, show_dof, statement
from incerta.core.text import Locale
from incerta.plots.diagram import Diagram
from incerta.plots.palette import colour_of
from incerta.plots.pie import Pie
from incerta.report.blocks import (
    Align,
    Bar,
    Beside,
    Block,
    Callout,
    Cell,
    Chart,
    Column,
    Equations,
    Fields,
    Heading,
    Line,
    OnePage,
    Paragraph,
    Phrase,
    Table,
    Title,
    signatures,
    unbroken,
)
from incerta.report.example_marks import credit_note, marked, source_data, value_data

_ALIGNS: tuple[Align, ...] = ("left", "right", "left", "number", "left", "right", *("number",) * 3)
#: A diagram with more takes the page's whole width.
_MOST_BONES_BESIDE_PIE = 6
_DIAGRAM_HEIGHT, _PIE_HEIGHT, _BESIDE_PIE = 138, 154, 0.72


def budget_sheet(
    evaluation: Evaluation, budget: Budget, findings: Sequence[Finding], uses_example: bool, locale: Locale
) -> OnePage:
    document = evaluation.document
    model: list[Block] = [Heading(locale.tr("Model")), Equations(equations(document, budget.symbol, locale))]
    remarks = list(_review(evaluation, budget, findings, locale))
    diagram: list[Block] = [
        Heading(locale.tr("Cause–effect diagram")),
        Chart(Diagram(document, budget), _DIAGRAM_HEIGHT),
    ]
    pie = [Chart(Pie(document, budget), _PIE_HEIGHT)]
    below: list[Block]
    if len(budget.rows) <= _MOST_BONES_BESIDE_PIE:
        above, below = Beside(model, remarks, 0.4), [Beside(diagram, pie, _BESIDE_PIE)]
    else:
        above, below = Beside([*model, *remarks], pie, _BESIDE_PIE), diagram
    opening: list[Block] = [
        Title(locale.tr("Uncertainty budget"), method_line(document, locale)),
        *_header(document, locale),
        Callout(reported_statement(budget, locale), list(_result_details(budget, locale))),
        *_conformity(budget, locale),
        above,
        Heading(locale.tr("Budget")),
    ]
    notes = [_legend(budget, locale), *([credit_note(document, locale)] if uses_example else [])]
    closing = [*notes, *below, signatures(locale, document.header.analyst)]
    # Where the page is too short, the table lists only quantities, and leaves their sources to the detail.
    whole, abridged = (_table(document, budget, with_sources, locale) for with_sources in (True, False))
    return OnePage([*opening, whole, *closing], [*opening, abridged, *closing])


def method_line(document: Document, locale: Locale) -> str:
    return " · ".join(filter(None, (locale.say(document.method.title), document.method.standard)))


def _header(document: Document, locale: Locale) -> Iterator[Block]:
    def pair(key: str) -> tuple[str, str]:
        return locale.say(HEADER_LABELS[key]), getattr(document.header, key).strip() or "—"

    yield Fields([pair(key) for key in ("sample", "date", "matrix", "analyst")])
    if document.header.notes.strip():
        yield Fields([pair("notes")], across=1)


def _result_details(budget: Budget, locale: Locale) -> Iterator[Phrase]:
    if below_loq(budget.measurand, budget.value):
        yield locale.tr(
            "Calculated, but not to be reported: {statement}.", statement=statement(budget, locale)
        )
    if budget.probability is None:
        yield locale.tr("Expanded uncertainty U = k·u, with a fixed coverage factor k = {k}.", k=budget.k)
    else:
        yield locale.tr(
            "Expanded uncertainty U = k·u, with k = {k} for {probability} % coverage (Student's t, ν = {dof}).",
            k=locale.fixed(budget.k, 2),
            probability=budget.probability,
            dof=show_dof(budget.dof if budget.dof >= 1e6 else float(whole_dof(budget.dof)), locale),
        )
    u = unbroken(f"u = {locale.number(budget.u, 4)} {budget.unit}".strip())
    figures = [
        locale.tr("Combined standard uncertainty {u}", u=u),
        locale.tr("effective degrees of freedom {dof}", dof=show_dof(budget.dof, locale)),
    ]
    if budget.relative_U is not None:
        figures.append(locale.tr("relative U {percent} %", percent=locale.number(budget.relative_U, 2)))
    yield "; ".join(figures) + "."


def _conformity(budget: Budget, locale: Locale) -> Iterator[Block]:
    if judged := conformity(budget):
        yield Paragraph(verdict_line(judged, locale), "strong")
        yield Paragraph(rule_line(budget.measurand, budget.unit, locale))


def _review(
    evaluation: Evaluation, budget: Budget, findings: Sequence[Finding], locale: Locale
) -> Iterator[Block]:
    yield Heading(locale.tr("Review"))
    yield from (Paragraph(locale.say(finding.message), bullet="⚠") for finding in findings)
    if not findings:
        yield Paragraph(locale.tr("No findings."))
    if largest := largest_source(evaluation, budget):
        yield Paragraph(locale.say(largest))


def _table(document: Document, budget: Budget, with_sources: bool, locale: Locale) -> Table:
    columns = [Column(locale.say(title), align) for title, align in zip(BUDGET_COLUMNS, _ALIGNS, strict=True)]
    lines = [line for row in budget.rows for line in _lines(document, budget, row, with_sources, locale)]
    u, share = locale.number(budget.u, 4), locale.percent(100) if budget.u else "—"
    value, dof = locale.number(budget.value, 7), show_dof(budget.dof, locale)
    total = (locale.say(budget.name), value, budget.unit, "", "", "", u, dof, Bar(share, 0))
    return Table(columns, [*lines, Line(total, "total")])


def _lines(
    document: Document, budget: Budget, row: Row, with_sources: bool, locale: Locale
) -> Iterator[Line]:
    quantity, colour = row.quantity, colour_of(document, row.symbol)
    name, value, unit, u, *figures, share = row_cells(row, locale)
    symbol = symbol_runs(document, row.symbol, locale, document[budget.symbol].analyte)
    named = "".join(run.text for run in symbol) in unicodedata.normalize("NFKC", name).split()  # "… C₀"
    title = name if named or document.is_result(row.symbol) else (Run(f"{name}, "), *symbol)
    if not with_sources:
        u = marked(u, *(source_data(quantity, effect.source) for effect in row.effects))
    cells: tuple[Cell, ...] = (title, marked(value, value_data(quantity)), unit, u, *figures)
    yield Line((*cells, Bar(share, row.share / 100, colour)), "group" if with_sources else "plain", colour)
    for effect in row.effects if with_sources else ():
        name, value, unit, u, *figures, share = effect_cells(effect, locale)
        u = marked(u, source_data(quantity, effect.source))
        yield Line((name, value, unit, u, *figures, Bar(share, effect.share / 100, "#9aa1a9")), "detail")


def _legend(budget: Budget, locale: Locale) -> Paragraph:
    legend = locale.tr(
        "u: standard uncertainty; c: sensitivity coefficient; c·u: in {unit}; ν: degrees of freedom (JCGM 100).",
        unit=budget.unit or "1",
    )
    return Paragraph(legend, "note")
