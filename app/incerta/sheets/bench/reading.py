"""The day's samples from a bench sheet, a log or an instrument's export."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from incerta.core.document import Document
from incerta.core.samples.records import Sample
from incerta.core.samples.table import with_tables
from incerta.core.text import InputError, Text, Words, with_unit
from incerta.sheets.bench.columns import Columns
from incerta.sheets.bench.elements import of_known_elements, side_by_side, with_lines, without_restatements
from incerta.sheets.bench.labels import Labels
from incerta.sheets.bench.layout import Table, find_tables, has_header, nearest_header
from incerta.sheets.bench.rows import Rows, has_standards, read_rows
from incerta.sheets.bench.survey import Feed
from incerta.sheets.cells import Progress, Sheet

_MOST_LISTED = 6


class NoTableError(InputError):
    """No header that names the method's readings was found."""


@dataclass(frozen=True)
class Bench:
    #: The budget, with the sheet's samples in place of its own, and with an instrument export's lines.
    document: Document
    #: Which columns gave which quantities.
    mapping: tuple[Text, ...]
    #: What was inferred or left out.
    notices: tuple[Text, ...]


def read_bench(
    sheets: Sequence[Sheet], document: Document, file: str, progress: Progress | None = None
) -> Bench:
    """Raises InputError where there is no table of this method's samples, or one whose columns are ambiguous."""
    labels, notices = Labels(document), list[Text]()
    tables = _choose([table for sheet in sheets for table in find_tables(sheet, labels)], notices)
    if not tables:
        raise _no_table(sheets, labels, file)
    layouts = [Columns(table, labels) for table in tables]
    with_standards = any(map(has_standards, layouts))
    total, done = sum(len(table.body) for table in tables), 0

    def report(lines: int) -> None:
        nonlocal done
        done += lines
        if progress:
            progress(done / total)

    read = [(columns, read_rows(columns, with_standards, report)) for columns in layouts]
    used = [(columns, rows) for columns, rows in read if rows.samples]
    if not used:
        raise _no_table(sheets, labels, file)
    if document.analytes:
        used = without_restatements(sheets, used, notices)
        document = with_lines(sheets, document, used, notices)
    samples = [sample for _, rows in used for sample in rows.samples]
    if document.analytes:
        samples = side_by_side(of_known_elements(samples, document, file, notices))
    parts = [
        list(rows)
        for _, rows in groupby(samples, key=lambda sample: (sample.values.keys(), len(sample.initial)))
    ]
    notices += _left_to_the_budget(parts, document)
    notices += _about_lines([rows for _, rows in read], is_export=bool(document.analytes))
    # Stacked blocks repeat their header: the first that has it speaks for all.
    first: dict[object, Columns] = {}
    for columns, _ in used:
        headings = (item.label for feed in columns.feeds for item in feed.headings)
        first.setdefault((*headings, *(notice.template for notice in columns.notices)), columns)
    explained = list(first.values())
    notices += [notice for columns in explained for notice in (*columns.notices, *_unused(columns))]
    if cut := [table.lines.place(table.end, table.slots[0]) for table in tables if table.end is not None]:
        notices.append(Text("Another table seems to start at {cells}, and was left out.", cells=_some(cut)))
    mapping = [line for columns in explained for line in _mapping(columns)]
    return Bench(with_tables(document, parts), tuple(mapping), tuple(dict.fromkeys(notices)))


def _choose(tables: list[Table], notices: list[Text]) -> list[Table]:
    """Tables that name their samples and are in sight come first: others are controls, standards or old work."""
    chosen = [table for table in tables if not table.lines.sheet.hidden] or tables
    chosen = [table for table in chosen if table.is_named] or chosen
    kept = set(chosen)
    if left := [table.lines.place(table.bottom, table.slots[0]) for table in tables if table not in kept]:
        message = Text(
            "The table at {cells} is hidden or names no samples, and was left out.", cells=_some(left)
        )
        notices.append(message)
    return chosen


def _no_table(sheets: Sequence[Sheet], labels: Labels, file: str) -> NoTableError:
    document = labels.document
    missing = min((labels.missing(nearest_header(sheet, labels)) for sheet in sheets), key=len)
    quantities = [next(item for item in document.quantities if item.local_symbol == key) for key in missing]
    if not quantities or any(has_header(sheet, labels) for sheet in sheets):
        return NoTableError(Text("{file} has the headings, but no samples under them.", file=file))
    return NoTableError(
        Text(
            "No table of samples for {method} was found in {file}. It needs a column or a row headed: {names}.",
            method=document.method.name,
            file=file,
            names=tuple(with_unit(quantity.name, document.unit_of(quantity)) for quantity in quantities),
        )
    )


def _left_to_the_budget(parts: Sequence[Sequence[Sample]], document: Document) -> Iterator[Text]:
    for symbol in sorted(set().union(*[part[0].values for part in parts])):
        lacking = [part[0].cell for part in parts if symbol not in part[0].values]
        if lacking and not document[symbol].analyte:
            yield Text(
                "The rows from {cells} have no {name}: the budget's value was filled in.",
                cells=_some(lacking),
                name=document[symbol].name,
            )


def _about_lines(read: Sequence[Rows], is_export: bool) -> Iterator[Text]:
    yield from (notice for rows in read for notice in rows.notices)
    if continued := [cell for rows in read for cell in rows.continued]:
        yield Text("No name in {cells}: read as replicates of the sample before.", cells=_some(continued))
    if nameless := [cell for rows in read for cell in rows.nameless]:
        yield Text("No name in {cells}.", cells=_some(nameless))
    if summaries := [cell for rows in read for cell in rows.summaries]:
        yield Text("Left out, as they sum the table up: {cells}.", cells=_some(summaries))
    if foreign := [cell for rows in read for cell in rows.foreign]:
        yield Text("Left out, as they are of other parameters: {cells}.", cells=_some(foreign))
    if not is_export and (standards := [cell for rows in read for cell in rows.standards]):
        yield Text("Left out as standards: {cells}. The budget's own line is used.", cells=_some(standards))


def _unused(columns: Columns) -> Iterator[Text]:
    """Columns of numbers that mean nothing here, and half of a dilution."""
    table = columns.table
    used = {columns.name_slot, *(item.slot for feed in columns.feeds for item in feed.all_headings)}
    unknown = (item for item in table.headings if item.label and item.kind in ("", "taken", "made", "factor"))
    if unused := [item for item in unknown if item.slot not in used and any(table.numbers(item.slot))]:
        yield Text("Not used: {columns}.", columns=_some(columns.cite(unused)))


def _mapping(columns: Columns) -> Iterator[Text]:
    for heading in columns.table.headings:
        if heading.slot == columns.name_slot and heading.label:
            yield Text("{name}: {source}", name=Text("Sample"), source=columns.cite([heading]))
    for feed in columns.feeds:
        yield Text(
            "{name}: {source}", name=columns.name_of(feed.symbol, feed.element), source=_source(columns, feed)
        )


def _source(columns: Columns, feed: Feed) -> Words | tuple[Text, ...]:
    cited, unit = columns.cite(feed.headings), feed.assumed or columns.labels.units[feed.symbol]
    source: Words | tuple[Text, ...] = cited
    if feed.initial:
        source = Text("{final} minus {initial}", final=cited, initial=columns.cite([feed.initial]))
    elif feed.subtracted:
        pairs = tuple(
            Text("{final} minus {initial}", final=final, initial=initial)
            for final, initial in zip(cited, columns.cite(feed.subtracted), strict=True)
        )
        source = Text("the mean of {columns}", columns=pairs) if len(pairs) > 1 else pairs
    elif feed.divisor:
        source = Text("{made} divided by {taken}", made=cited, taken=columns.cite([feed.divisor]))
    elif len(cited) > 1 and feed.symbol in columns.labels.weighed_pair:
        source = Text("the last of {columns}", columns=cited)
    elif len(cited) > 1:
        source = Text("the mean of {columns}", columns=cited)
    if unit and unit.symbol and not columns.states_unit(feed):
        return Text("{source}, taken to be in {unit}", source=source, unit=unit.symbol)
    return source


def _some(items: Iterable[Words]) -> tuple[Words, ...]:
    listed = tuple(items)
    return listed if len(listed) <= _MOST_LISTED else (*listed[:_MOST_LISTED], "…")
