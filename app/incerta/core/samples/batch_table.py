"""The samples' results as tables: the same headings and cells for the window, the paper and the exported file."""

import math
from collections.abc import Iterator, Sequence

from incerta.core.conformity import rule_line, show_probability
from incerta.core.document import Document
from incerta.core.entries import has_example, numbers_of
from incerta.core.review.examples import example_findings
from incerta.core.samples.batch import Batch, RowResult
from incerta.core.samples.replicates import Group
from incerta.core.samples.table import Column, with_readings
from incerta.core.text import ENGLISH, Locale, Text, Words, with_unit

REPLICATES_NOTE = Text(
    "A sample's value is the mean of the replicates kept, and its u (standard uncertainty) is their simulated "
    "standard deviation. A replicate is set aside when Welch's test at 5 % finds that it differs from all the "
    "others and those agree."
)
SCATTER_NOTE = Text(
    "This u is the replicates' own scatter, in place of the budget's precision. It is not an expanded U."
)
_MOST_PAIRS = 10
_ROWS_COMPARED, _MOST_PADDED = 100, 5


def replicates_note(locale: Locale) -> str:
    """What a reader of the replicates' table has to be told."""
    return f"{locale.say(REPLICATES_NOTE)} {locale.say(SCATTER_NOTE)}"


def shown_decimals(result: RowResult) -> int:
    """For the value and U beside a statement: one decimal more than it has."""
    return 1 + (len(result.rounded.U.partition(".")[2]) if result.rounded else 0)


def reading_decimals(document: Document, column: Column) -> int:
    """So that 21.5780 keeps its zero. Many decimals come from a calculation, not a display."""
    numbers = numbers_of(column.entries(document.samples.rows[:_ROWS_COMPARED]))
    most = max((len(ENGLISH.exact(number).partition(".")[2]) for number in numbers), default=0)
    return max(most if most <= _MOST_PADDED else 0, document[column.symbol].decimals)


def result_title(document: Document, symbol: str) -> Words:
    return with_unit(document[symbol].name, document.reported_unit(symbol))


def remarks(result: RowResult, locale: Locale) -> str:
    """Why the row has no result, or what the review says of it."""
    words = [result.error] if result.error else [finding.message for finding in result.findings]
    return " ".join(map(locale.say, words))


def verdict_cells(result: RowResult, locale: Locale) -> tuple[str, str]:
    """The verdict, and the probability of conformity."""
    if result.conformity is None:
        return "", ""
    return locale.say(result.conformity.verdict.words), show_probability(
        result.conformity.probability, locale
    )


def has_limits(batch: Batch) -> bool:
    return any(batch.conformities.values())


def result_lines(batch: Batch, locale: Locale) -> Iterator[tuple[str, ...]]:
    """The heading, then a line for each row and measurand. Remarks come last."""
    document, several, judged = batch.document, len(batch.symbols) > 1, has_limits(batch)
    names = {symbol: locale.say(result_title(document, symbol)) for symbol in batch.symbols}
    yield (
        locale.tr("Sample"),
        *([locale.tr("Measurand"), locale.tr("Result")] if several else names.values()),
        "u",
        "k",
        *([locale.tr("Conformity"), locale.tr("Probability")] if judged else []),
        locale.tr("Remarks"),
    )
    for result in batch:
        yield (
            result.sample.name or result.sample.cell,
            *([names[result.symbol]] if several else []),
            result.reported(locale) or "—",
            *(("", "") if result.error else (locale.number(result.u, 3), locale.number(result.k, 3))),
            *(verdict_cells(result, locale) if judged else []),
            remarks(result, locale),
        )


def group_headings(locale: Locale) -> tuple[str, ...]:
    return (
        locale.tr("Sample"),
        locale.tr("Included"),
        locale.tr("Mean"),
        "u",
        locale.tr("Instrument-only u"),
        locale.tr("Unit"),
        locale.tr("p-values"),
        locale.tr("Remarks"),
    )


def group_name(document: Document, group: Group, locale: Locale) -> str:
    return f"{group.name} · {locale.say(document[group.symbol].name)}" if document.analytes else group.name


def group_cells(document: Document, group: Group, locale: Locale) -> tuple[str, ...]:
    """The texts under `group_headings`."""
    rounded = group.rounded(document.rounding)
    return (
        group_name(document, group, locale),
        ", ".join(map(str, group.kept)),
        locale.marked(rounded.value),
        locale.marked(rounded.U),
        locale.number(group.u_instrument, document.rounding.digits),
        document.reported_unit(group.symbol),
        show_pairs(group.pairs, locale),
        group_remarks(group, locale),
    )


def group_remarks(group: Group, locale: Locale) -> str:
    return " ".join(map(locale.say, filter(None, (outlier_remark(group), scatter_warning(group)))))


def scatter_warning(group: Group) -> Text | None:
    if not group.is_too_tight:
        return None
    return Text(
        "The scatter is far smaller than the budget's precision (u = {precision}), perhaps by chance. "
        "The rows' own U is safer to report.",
        precision=float(f"{group.u_precision:.2g}"),
    )


def outlier_remark(group: Group) -> Words:
    if group.outlier is None:
        return ""
    if group.put_back:
        return Text("Replicate {number} was put back by the analyst.", number=group.numbers[group.outlier])
    return Text("Replicate {number} is set aside.", number=group.numbers[group.outlier])


def show_p(p: float, locale: Locale) -> str:
    return (
        f"< {locale.exact(1e-5)}" if p < 1e-5 else "—" if math.isnan(p) else locale.number(p, 2 + (p > 0.01))
    )


def show_pairs(pairs: Sequence[tuple[int, int, float]], locale: Locale) -> str:
    """Such as "1–2: 0.00027; 1–3: 0.00016; 2–3: 0.158"."""
    shown = [f"{first}–{second}: {show_p(p, locale)}" for first, second, p in pairs[:_MOST_PAIRS]]
    return "; ".join([*shown, "…"] if len(pairs) > _MOST_PAIRS else shown)


def table_notes(batch: Batch, locale: Locale) -> list[str]:
    """What a reader of the results alone has to be told."""
    document = batch.document
    budget = with_readings(document, dict.fromkeys(batch.readings, ""))
    used = {item.symbol: item for symbol in batch.symbols for item in budget.tree(symbol)}
    notes = [*batch.notices, *(finding.message for finding in example_findings(budget, list(used.values())))]
    if has_example_rows(document):
        notes.append(Text("Some rows still hold the built-in example's numbers."))
    rules = (
        f"{locale.say(document[symbol].name)} · "
        + rule_line(batch.measurand(symbol), document.reported_unit(symbol), locale)
        for symbol, judged in batch.conformities.items()
        if judged
    )
    return [*map(locale.say, notes), *rules]


def has_example_rows(document: Document) -> bool:
    return has_example(tuple({entry for row in document.samples.rows for entry in row.values.values()}))
