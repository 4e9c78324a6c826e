"""The validation study on paper: the statement of fitness, every verdict, and the data behind them."""

from collections.abc import Iterator

from incerta.core.budget import Evaluation
from incerta.core.document import Document
from incerta.core.entries import has_example, show_entry
from incerta.core.review.study import study_findings
from incerta.core.text import Locale, Text, with_unit
from incerta.core.validation.assessment import Assessment, assess
from incerta.core.validation.data import SeriesData, reading_quantities, rests_on_example, studied, study_of
from incerta.core.validation.fitness import fitness
from incerta.core.validation.lines import LINE_HEADINGS, VERDICTS
from incerta.core.validation.words import (
    DETECTION_RULES,
    FACTORS,
    LABELS,
    PURPOSES,
    SPIKE_FIELDS,
    explain_in_study,
    listed,
    series_name,
    spike_name,
)
from incerta.report.blocks import (
    Block,
    Callout,
    Column,
    Fields,
    Heading,
    Line,
    PageBreak,
    Paragraph,
    Report,
    Table,
    Title,
    signatures,
)
from incerta.report.example_marks import credit_note, marked_entry
from incerta.settings import Settings


def validation_blocks(evaluation: Evaluation, locale: Locale) -> list[Block]:
    """Comes last in the budget's report. Empty where the document has no study."""
    document = evaluation.document
    return [PageBreak(), *_blocks(assess(document), locale)] if document.study else []


def validation_report(document: Document, locale: Locale, settings: Settings) -> Report:
    """The study as a report of its own."""
    stamp = locale.tr("Contains example data") if rests_on_example(document) else ""
    blocks = list(_blocks(assess(document), locale))
    return Report(
        locale.tr("Validation report"),
        blocks,
        locale,
        document.header.lab.strip() or settings.lab,
        settings.logo,
        stamp,
    )


def _blocks(assessment: Assessment, locale: Locale) -> Iterator[Block]:
    document, say, tr = assessment.document, locale.say, locale.tr
    study, statement = study_of(document), fitness(assessment)
    yield Title(tr("Validation report"), say(listed(document.method.title, document.method.standard)))
    particulars = [
        (LABELS["title"], study.title),
        (Text("Measurand"), with_unit(studied(document).name, assessment.unit)),
        (LABELS["use"], study.use),
        (LABELS["detection"], DETECTION_RULES[study.criteria.detection]),
        (
            Text("Grubbs' test"),
            Text("two-sided, α = {alpha}", alpha=show_entry(study.criteria.alpha, locale)),
        ),
        (Text("One-way ANOVA between"), FACTORS[study.criteria.factor]),
    ]
    yield Fields([(say(label), say(value)) for label, value in particulars if value])

    yield Heading(tr("Statement of fitness"))
    yield Callout(say(statement.headline), [say(words) for words in statement.limits])
    remarks = [
        *statement.remarks,
        *(explain_in_study(document, problem) for problem in assessment.problems),
        *(finding.message for finding in study_findings(document)),
    ]
    yield from (Paragraph(say(words), bullet="•") for words in remarks)
    yield signatures(locale, document.header.analyst)

    yield Heading(tr("Criteria and verdicts"))
    yield _verdicts(assessment, locale)

    yield Heading(tr("Data of the study"))
    if has_example(study):
        yield credit_note(document, locale)
    if assessment.series:
        yield _summaries(assessment, locale)
    for item in assessment.series:
        if item.results:
            yield Heading(say(series_name(item.series, assessment.unit)), 2)
            yield _replicates(assessment, item, locale)
    if any(spike.is_started for spike in study.spikes):
        yield Heading(tr("Spikes"), 2)
        yield _spikes(assessment, locale)


def _verdicts(assessment: Assessment, locale: Locale) -> Table:
    say = locale.say
    rows = []
    for part in assessment.parts:
        if part.lines or part.verdict:
            rows.append(Line([say(part.name), "", "", "", say(VERDICTS.get(part.verdict, ""))], "group"))
        for line, subject in part.titled_lines():
            cells = [
                say(subject),
                say(line.figure.name),
                line.value_text(locale),
                line.criterion_text(locale),
            ]
            mark = "× " if line.verdict == "fail" else ""
            rows.append(Line([*cells, mark + say(line.verdict_words)], "detail"))
    subject, figure, value, criterion, verdict = map(say, LINE_HEADINGS)
    columns = [Column(subject), Column(figure), Column(value, "number"), Column(criterion), Column(verdict)]
    return Table(columns, rows)


def _summaries(assessment: Assessment, locale: Locale) -> Table:
    say = locale.say
    columns = [Column(locale.tr("Series")), Column(say(LABELS["purpose"]))]
    columns += [Column(title, "number") for title in (say(LABELS["mean"]), "s", "n")]
    rows = []
    for item in assessment.series:
        series, summary = item.series, item.summary
        if series.form == "summary":
            figures = [marked_entry(entry, locale) for entry in (series.mean, series.s, series.n)]
        elif summary:
            figures = [locale.number(summary.mean), locale.number(summary.s, 4), str(summary.n)]
        else:
            figures = ["—"] * 3
        rows.append([say(series_name(series, assessment.unit)), say(PURPOSES[series.purpose]), *figures])
    return Table(columns, rows)


def _replicates(assessment: Assessment, item: SeriesData, locale: Locale) -> Table:
    document, series, say = assessment.document, item.series, locale.say
    quantities = reading_quantities(document, series) if series.is_raw else []
    titles = [
        Text("Replicate"),
        *(with_unit(quantity.name, document.unit_of(quantity)) for quantity in quantities),
        with_unit(LABELS["value"], "" if series.purpose == "check" else assessment.unit),
    ]
    columns = [Column(say(title), "number") for title in titles]
    if item.excluded:
        columns.append(Column(say(LABELS["exclusion"])))
    rows = []
    for place, replicate in series.filled:
        cells = [
            marked_entry(replicate.readings.get(quantity.local_symbol, ""), locale) for quantity in quantities
        ]
        result = item.results[place]
        cells.append(locale.number(result) if series.is_raw else marked_entry(replicate.value, locale))
        cells += [replicate.exclusion] if item.excluded else []
        rows.append(Line([str(place + 1), *cells], "muted" if replicate.excluded else "plain"))
    return Table(columns, rows)


def _spikes(assessment: Assessment, locale: Locale) -> Table:
    document, say = assessment.document, locale.say
    columns = [Column(say(with_unit(LABELS[key], assessment.unit)), "number") for key in SPIKE_FIELDS]
    rows = [
        [
            say(spike_name(document, index)),
            *(marked_entry(getattr(spike, key), locale) for key in SPIKE_FIELDS),
        ]
        for index, spike in enumerate(study_of(document).spikes)
        if spike.is_started
    ]
    return Table([Column(say(LABELS["matrix"])), *columns], rows)
