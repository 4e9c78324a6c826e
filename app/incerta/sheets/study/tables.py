"""Finding the tables of a sheet of validation data: their titles, headings and rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from incerta.sheets.cells import Sheet, Value
from incerta.sheets.numbers import is_reading, rough_number
from incerta.sheets.study.labels import tags_in
from incerta.sheets.units import split_label, unit_named
from incerta.sheets.vocabulary import notions

_HEADS_NUMBERS = (notions("replicate"), notions("replicate number"), notions("level"), notions("nominal"))


@dataclass
class Table:
    sheet: Sheet
    #: The sheet's name, then the lone lines above the table.
    titles: list[str]
    #: By column. Headings that stand over one another are joined.
    headings: dict[int, str]
    rows: list[int] = field(default_factory=list)


def find_tables(sheet: Sheet) -> Iterator[Table]:
    table: Table | None = None
    words: list[int] = []
    for row, cells in enumerate(sheet.rows):
        if not cells:
            continue
        is_data = (any(map(_is_figure, cells)) and not _gives_units(cells)) or _goes_on(table, row)
        if not is_data or _heads_numbers(sheet, row, table is None or bool(words)):
            words.append(row)
            continue
        if words:
            if table:
                yield table
            table, words = _headed(sheet, words, table), []
        if table:
            table.rows.append(row)
    if table:
        yield table


def _is_figure(value: Value) -> bool:
    """Whether it stands where a measurement would. "10 mg/L" names a level."""
    return is_reading(value) and not (isinstance(value, str) and split_label(value).amounts)


def _gives_units(cells: Sequence[Value]) -> bool:
    """Whether it is a row of units, with a dash for each column that has none."""
    texts = [str(value).strip("-–") for value in cells if value is not None]
    return any(texts) and all(map(unit_named, texts))


def _goes_on(table: Table | None, row: int) -> bool:
    """Whether a row with no number is still one of `table`: "spilled" stands where its result would."""
    if table is None or table.rows[-1] != row - 1:
        return False
    cells = [
        (value, table.sheet.value(row - 1, column)) for column, value in enumerate(table.sheet.rows[row])
    ]
    (value, above), *others = (pair for pair in cells if pair[0] is not None)
    if others:
        return any(own == before for own, before in (*others, (value, above)))
    is_title = tags_in(str(value), None).says_something or split_label(str(value)).amounts
    return _is_figure(above) and not is_title


def _heads_numbers(sheet: Sheet, row: int, opens_table: bool) -> bool:
    """Whether the row heads its columns with numbers: "Réplica | 10 | 20 | 500" or "Nivel | 1 | 2 | 3"."""
    first, *rest = (value for value in sheet.rows[row] if value is not None)
    return opens_table and isinstance(first, str) and notions(first) in _HEADS_NUMBERS and bool(rest)


def _headed(sheet: Sheet, words: list[int], before: Table | None) -> Table:
    def is_lone(row: int) -> bool:
        return sum(value is not None for value in sheet.rows[row]) == 1

    def is_particular(row: int) -> bool:
        return any(isinstance(value, str) and value.endswith(":") for value in sheet.rows[row])

    def line(row: int) -> str:
        return " ".join(
            sheet.text(row, column) for column, value in enumerate(sheet.rows[row]) if value is not None
        )

    last = words[-1]
    if before and len(before.headings) > 1 and is_lone(last):
        # "Analista B" between the rows of one table.
        return Table(sheet, [*before.titles, *map(line, words)], before.headings)
    stacked = last - 1 in words and not is_lone(last - 1) and not is_particular(last - 1)
    heads = [last - 1, last] if stacked else [last]
    headings = {}
    for column in range(max(len(sheet.rows[row]) for row in heads)):
        if text := " ".join(dict.fromkeys(filter(None, (_over(sheet, row, column, last) for row in heads)))):
            headings[column] = text
    return Table(sheet, [sheet.name, *(line(row) for row in words if row not in heads)], headings)


def _over(sheet: Sheet, row: int, column: int, last: int) -> str:
    """A heading over several columns may stand over the first of them, with no merged cells to say so."""
    below = sheet.text(last, column)
    spreads = row < last and below and unit_named(below) is None and rough_number(below) is None
    while spreads and column and not sheet.text(row, column):
        column -= 1
    return sheet.text(row, column)
