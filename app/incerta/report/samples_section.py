"""The day's samples on paper."""

from collections.abc import Iterator

from incerta.core.budget import Evaluation
from incerta.core.entries import show_entry
from incerta.core.samples.batch import Batch, evaluate_samples
from incerta.core.samples.batch_table import (
    group_cells,
    group_headings,
    group_name,
    reading_decimals,
    replicates_note,
    result_title,
    table_notes,
    verdict_cells,
)
from incerta.core.samples.replicates import Replicates, find_replicates
from incerta.core.samples.table import Column as Reading
from incerta.core.samples.table import column_title, is_empty, own_columns
from incerta.core.text import Locale
from incerta.plots.replicates import ReplicatePlots
from incerta.report.blocks import Block, Chart, Column, Heading, Line, PageBreak, Paragraph, Table, Title
from incerta.report.budget_sheet import method_line
from incerta.report.example_marks import marked

#: About fifty pages. A longer table belongs in a file.
MOST_PRINTED = 2000
MOST_PLOTTED = 12
_PLOT_HEIGHT = 125


def samples_blocks(evaluation: Evaluation, locale: Locale) -> list[Block]:
    """Follows the budgets and their detail. Empty where the document has no samples."""
    document = evaluation.document
    if not own_columns(document):
        return []
    batch = evaluate_samples(document)
    replicates = find_replicates(batch)
    blocks: list[Block] = [PageBreak(), Title(locale.tr("The day's samples"), method_line(document, locale))]
    if len(batch) > MOST_PRINTED:
        note = locale.tr(
            "Only the first {shown} of {count} rows are printed. Export the results for all of them.",
            shown=MOST_PRINTED,
            count=len(batch),
        )
        blocks.append(Paragraph(note, "strong"))
    for symbol in batch.symbols:
        if len(batch.symbols) > 1:
            blocks.append(Heading(locale.say(document[symbol].name)))
        blocks += _results(batch, symbol, replicates, locale)
    notes = [*table_notes(batch, locale), *map(locale.say, replicates.notices)]
    return [*blocks, *(Paragraph(note, "note") for note in notes), *_replicates(batch, replicates, locale)]


def _results(batch: Batch, symbol: str, replicates: Replicates, locale: Locale) -> Iterator[Block]:
    """One measurand's table. A remark goes on a line of its own, under its row."""
    document, rows = batch.document, batch.document.samples.rows[:MOST_PRINTED]
    columns = [
        item for item in batch.columns if document[item.symbol].analyte in ("", document[symbol].analyte)
    ]
    readings = [_readings(batch, column, locale) for column in columns]
    judged = batch.conformities[symbol] is not None
    aside = {
        group.rows[group.set_aside]
        for group in replicates.groups
        if group.symbol == symbol and group.set_aside is not None
    }
    lines: list[Line] = []
    for index in (index for index, row in enumerate(rows) if not is_empty(row)):
        result = batch.result(index, symbol)
        cells = (
            result.sample.name or result.sample.cell,
            *(texts[index] for texts in readings),
            result.reported(locale) or "—",
            "" if result.error else locale.fixed(result.k, 2),
            *(verdict_cells(result, locale) if judged else ()),
        )
        lines.append(Line(cells))
        said = [result.error] if result.error else [finding.message for finding in result.findings]
        said += [locale.tr("Set aside among its replicates.")] if index in aside else []
        lines += [Line(("", locale.say(words)), "muted") for words in said]
    yield Table(
        [
            Column(locale.tr("Sample")),
            *(Column(locale.say(column_title(document, item, batch.columns)), "number") for item in columns),
            Column(locale.say(result_title(document, symbol)), "right"),
            Column("k", "number"),
            *([Column(locale.tr("Conformity")), Column(locale.tr("Probability"), "right")] if judged else []),
        ],
        lines,
    )


def _readings(batch: Batch, column: Reading, locale: Locale) -> list[str]:
    entries = column.entries(batch.document.samples.rows[:MOST_PRINTED])
    decimals = reading_decimals(batch.document, column)
    return [marked(show_entry(entry, locale, decimals), entry) for entry in entries]


def _replicates(batch: Batch, replicates: Replicates, locale: Locale) -> Iterator[Block]:
    document = batch.document
    groups = [group for group in replicates.groups if group.rows[0] < MOST_PRINTED]
    if not groups:
        return
    yield Heading(locale.tr("Replicates"))
    lines: list[Line] = []
    for *cells, remark in (group_cells(document, group, locale) for group in groups):
        lines += [Line(tuple(cells)), *([Line(("", remark), "muted")] if remark else [])]
    titles = group_headings(locale)[:-1]
    yield Table(
        [Column(title, "number" if 2 <= place <= 4 else "left") for place, title in enumerate(titles)], lines
    )
    yield Paragraph(replicates_note(locale), "note")
    if len(groups) > MOST_PLOTTED:
        yield Paragraph(locale.tr("The first {count} samples are plotted.", count=MOST_PLOTTED), "note")
    for group in groups[:MOST_PLOTTED]:
        yield Heading(group_name(document, group, locale), 2)
        yield Chart(ReplicatePlots(group, document.reported_unit(group.symbol)), _PLOT_HEIGHT)
