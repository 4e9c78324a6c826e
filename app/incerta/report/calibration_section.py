"""A calibration on paper: its line, its standards, and the dilution chains that they were made by."""

from collections.abc import Iterator

from incerta.core.budget import Evaluation
from incerta.core.calibration import Calibration, Line, Standard
from incerta.core.document import Quantity
from incerta.core.notation import Run, equations
from incerta.core.review.examples import uses_standards
from incerta.core.text import Locale, Text, with_unit
from incerta.plots.calibration import CalibrationPlot
from incerta.report.blocks import (
    Beside,
    Block,
    Chart,
    Column,
    Fields,
    Heading,
    Paragraph,
    Phrase,
    Table,
)
from incerta.report.example_marks import marked_entry, marked_series
from incerta.report.source_notation import symbol
from incerta.report.sources_section import series_blocks, sources_table


def calibration_blocks(evaluation: Evaluation, quantity: Quantity, locale: Locale) -> Iterator[Block]:
    """Nothing where the result owes nothing to the standards of `quantity`."""
    calibration = quantity.calibration
    if calibration is None or not uses_standards(quantity):
        return
    yield Heading(locale.tr("Calibration"))
    if line := evaluation.lines.get(quantity.symbol):
        plot = Chart(CalibrationPlot(evaluation, quantity.symbol), 190)
        yield Beside([plot], list(_fit(calibration, line, locale)), 0.7)
    yield _standards(evaluation, quantity, calibration, locale)
    yield from _chains(evaluation, calibration, locale)


def _fit(calibration: Calibration, line: Line, locale: Locale) -> Iterator[Block]:
    def named(words: str, name: str) -> Phrase:
        return Run(f"{words} "), *symbol(name)

    pairs = [
        (named(locale.tr("Slope"), "slope"), locale.number(line.slope)),
        ((Run("u("), *symbol("slope"), Run(")")), locale.number(line.u_slope, 3)),
        (named(locale.tr("Intercept"), "b_0"), locale.number(line.intercept)),
        ((Run("u("), *symbol("b_0"), Run(")")), locale.number(line.u_intercept, 3)),
        (symbol("s_res"), locale.number(line.s_res, 4)),
        (symbol("r²"), locale.fixed(line.r_squared, 6)),
        (symbol("N"), str(line.N)),
    ]
    yield Fields(pairs, across=1)
    yield Paragraph(
        locale.tr("Least squares, on the mean signal of each standard.")
        if calibration.fit_means
        else locale.tr("Least squares, on every reading of the standards."),
        "note",
    )


def _standards(evaluation: Evaluation, quantity: Quantity, calibration: Calibration, locale: Locale) -> Table:
    document, unit = evaluation.document, evaluation.document.unit_of(quantity)

    def figures(standard: Standard) -> tuple[str, str, str]:
        if not standard.chain:
            return marked_entry(standard.concentration, locale), marked_entry(standard.u, locale), ""
        estimate, name = evaluation.estimates[standard.chain], document[standard.chain].name
        return locale.number(estimate.value, 7), locale.number(estimate.u, 4), locale.say(name)

    rows = [
        (
            str(number),
            *figures(standard),
            ";  ".join(marked_series(standard.signals, locale)),
        )
        for number, standard in enumerate(calibration.standards, 1)
        if not standard.is_blank
    ]
    columns = (
        Column(locale.tr("No."), "centre"),
        Column(locale.say(with_unit(Text("Concentration"), unit)), "number"),
        Column(locale.say(with_unit("u", unit)), "number"),
        Column(locale.tr("Made as")),
        Column(locale.say(document[calibration.signal].name), "right"),
    )
    filled = [position for position in range(len(columns)) if any(row[position] for row in rows)]
    return Table([columns[n] for n in filled], [[row[n] for n in filled] for row in rows], stretch=False)


def _chains(evaluation: Evaluation, calibration: Calibration, locale: Locale) -> Iterator[Block]:
    document = evaluation.document
    links = {
        link.symbol: link for standard in calibration.standards for link in document.tree(standard.chain)
    }
    if not links:
        return
    yield Heading(locale.tr("Preparation of the standards"))
    for solution in (link for link in links.values() if link.model):
        estimate, unit = evaluation.estimates[solution.symbol], document.unit_of(solution)
        step = equations(document, solution.symbol, locale)[0]
        outcome = f" = {locale.number(estimate.value, 7)} {unit};  u = {locale.number(estimate.u, 4)} {unit}"
        yield Paragraph((*step.left, Run(" = "), *step.inline, Run(outcome)))
    measured = [link for link in links.values() if link.sources or not link.model]
    yield sources_table(evaluation, measured, {}, locale)
    yield from series_blocks(document, measured, locale)
