"""The day's samples as a table: its columns, and the edits that a grid makes. Each edit returns a new document."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import reduce
from operator import attrgetter
from typing import Literal, NamedTuple

from incerta.core.document import Document, Quantity
from incerta.core.edits import set_value
from incerta.core.engine import evaluate
from incerta.core.entries import Entry, is_blank
from incerta.core.record import put, replace
from incerta.core.samples.records import Refusal, Sample
from incerta.core.text import Text, Words, with_unit

#: The field of a Sample that holds a column.
Part = Literal["values", "previous", "initial"]
_PARTS_IN_ORDER: tuple[Part, ...] = ("initial", "previous", "values")


class Column(NamedTuple):
    symbol: str
    part: Part = "values"

    @property
    def key(self) -> str:
        return self.symbol if self.part == "values" else f"{self.symbol}:{self.part}"

    def entry(self, sample: Sample) -> Entry:
        entries: Mapping[str, Entry] = getattr(sample, self.part)
        return entries.get(self.symbol, "")

    def entries(self, rows: Sequence[Sample]) -> list[Entry]:
        symbol = self.symbol
        return [entries.get(symbol, "") for entries in map(attrgetter(self.part), rows)]

    def written(self, sample: Sample, entry: Entry) -> Sample:
        return put(sample, (self.part, self.symbol), entry)


#: What is written into the grid: at a row, and at a column or, with None, at the name.
Typed = tuple[int, Column | None, Entry | Refusal]


def own_columns(document: Document) -> list[Column]:
    """The columns that the rows have. Every other quantity takes the budget's value."""
    rows = document.samples.rows
    present = {
        "values": set().union(*[row.values for row in rows]),
        "previous": set().union(*[row.previous for row in rows if row.previous]),
        "initial": set().union(*[row.initial for row in rows if row.initial]),
    }
    return [
        column
        for column in possible_columns(document)
        if column.symbol in present[column.part] and column.symbol in present["values"]
    ]


def possible_columns(document: Document) -> list[Column]:
    return [
        Column(quantity.symbol, part)
        for quantity in document.quantities
        if "typed" in quantity.origins and quantity.role != "chain"
        for part in _PARTS_IN_ORDER
        if part in parts_of(quantity)
    ]


def parts_of(quantity: Quantity) -> tuple[Part, ...]:
    if "last" in quantity.origins:
        return ("previous", "values")
    return ("initial", "values") if quantity.equipment_kind == "burette" else ("values",)


def budget_columns(document: Document, own: Collection[Column]) -> list[Column]:
    """What changes with each sample, yet is not among the table's `own` columns."""
    supplied = with_readings(document, {column.symbol: "" for column in own})
    used = {item.symbol for symbol in reported_symbols(document, own) for item in supplied.tree(symbol)}
    return [
        Column(quantity.symbol)
        for quantity in supplied.quantities
        if quantity.role == "sample" and quantity.symbol in used and quantity.origin != "line"
        if Column(quantity.symbol) not in own
    ]


def shown_columns(document: Document, own: Collection[Column]) -> list[Column]:
    """The table's own, those left to the budget, and an empty one for each further element that is in use."""
    measured = {document[column.symbol].analyte for column in own}
    usual = budget_columns(document, ()) if document.analytes else []
    further = (column for column in usual if document[column.symbol].analyte not in {"", *measured})
    shown = {*own, *budget_columns(document, own), *further}
    return [column for column in possible_columns(document) if column in shown]


def with_readings(document: Document, readings: Mapping[str, Entry]) -> Document:
    """The budget with these readings typed into its form."""
    for symbol, entry in readings.items():
        document = set_value(document, symbol, entry)
    return document


def reported_symbols(document: Document, own: Collection[Column]) -> list[str]:
    """The measurands that the table gives. An element with no column would only repeat the budget's reading."""
    if not document.analytes:
        return [measurand.symbol for measurand in document.measurands]
    measured = {document[column.symbol].analyte for column in own} - {""}
    if not measured:
        return [outcome.measurand.symbol for outcome in evaluate(document).outcomes if outcome.started]
    unmeasured = set(document.analytes) - measured
    return [
        measurand.symbol
        for measurand in document.measurands
        if not any(quantity.analyte in unmeasured for quantity in document.tree(measurand.symbol))
    ]


def column_name(document: Document, column: Column, own: Collection[Column]) -> Words:
    name = document.name_of(document[column.symbol])
    if column.part == "previous":
        return Text("{name}, previous weighing", name=name)
    if column.part == "initial":
        return Text("{name}, initial reading", name=name)
    return Text("{name}, final reading", name=name) if Column(column.symbol, "initial") in own else name


def column_title(document: Document, column: Column, own: Collection[Column]) -> Words:
    return with_unit(column_name(document, column, own), document.unit_of(document[column.symbol]))


def budget_entry(document: Document, symbol: str) -> Entry:
    """The reading that rows take where the table has no column for it."""
    quantity = document[symbol]
    if quantity.analyte:
        return ""  # The budget's reading of an element belongs to another sample.
    if quantity.origin == "typed":
        return quantity.value
    uncorrected = put(document, (*quantity.address, "correction"), "")
    return evaluate(uncorrected).values.get(symbol, "")


def with_rows(document: Document, rows: Iterable[Sample]) -> Document:
    return put(document, ("samples", "rows"), tuple(rows))


def add_column(document: Document, column: Column) -> Document:
    """Give every row that column, holding what the row has used so far, so that no result changes."""
    own = own_columns(document)
    if column in own:
        return document
    if column.part != "values":
        document = add_column(document, Column(column.symbol))
        entry: Entry = 0.0 if column.part == "initial" else ""
    else:
        entry = budget_entry(document, column.symbol)
    return with_rows(document, (column.written(row, entry) for row in document.samples.rows))


def remove_column(document: Document, column: Column) -> Document:
    parts = _PARTS_IN_ORDER if column.part == "values" else (column.part,)

    def without(row: Sample) -> Sample:
        kept = {part: dict(getattr(row, part)) for part in parts}
        for entries in kept.values():
            entries.pop(column.symbol, None)
        return replace(row, **kept)

    return with_rows(document, map(without, document.samples.rows))


def write_cells(document: Document, cells: Sequence[Typed]) -> Document:
    """Rows and columns are added as they are needed."""
    own = own_columns(document)
    if not document.samples.rows:
        # A dilution is rare, and stays the budget's until one is typed.
        usual = budget_columns(document, own)
        own = [column for column in usual if "formula" not in document[column.symbol].origins]
    blank = Sample()
    for column in own:
        blank = column.written(blank, "")
    missing = max((index + 1 for index, _, _ in cells), default=0) - len(document.samples.rows)
    document = with_rows(document, (*document.samples.rows, *[blank] * missing))
    for added in dict.fromkeys(column for _, column, entry in cells if column and entry != ""):
        if added not in own:
            document = add_column(document, added)
            own.append(added)
    rows = list(document.samples.rows)
    for index, target, entry in cells:
        if target is None:
            rows[index] = replace(rows[index], name=str(entry).strip())
        elif target in own:
            refusals = {key: item for key, item in rows[index].refusals.items() if key != target.key}
            if isinstance(entry, Refusal):
                refusals[target.key], entry = entry, entry.entry
            rows[index] = replace(target.written(rows[index], entry), refusals=refusals)
    while rows and is_empty(rows[-1]):
        rows.pop()
    return with_rows(document, rows)


def is_empty(sample: Sample) -> bool:
    return is_blank(
        (sample.name, *sample.values.values(), *sample.previous.values(), *sample.initial.values())
    )


def remove_rows(document: Document, indices: Collection[int]) -> Document:
    removed = set(indices)
    return with_rows(
        document, (row for index, row in enumerate(document.samples.rows) if index not in removed)
    )


def with_tables(document: Document, tables: Sequence[Sequence[Sample]]) -> Document:
    """The rows of several tables as one. Each keeps using the budget's value where it had no column."""
    parts = [with_rows(document, rows) for rows in tables if rows]
    owned = [own_columns(part) for part in parts]
    columns = dict.fromkeys(column for own in owned for column in own)
    rows: list[Sample] = []
    for part, own in zip(parts, owned, strict=True):
        rows += reduce(add_column, (column for column in columns if column not in own), part).samples.rows
    return with_rows(document, rows)
