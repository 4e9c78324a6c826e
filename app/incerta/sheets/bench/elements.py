"""What a bench sheet of several elements needs besides: an export's lines, and one row for each sample."""

from collections.abc import Sequence

from incerta.core.document import Document
from incerta.core.record import replace
from incerta.core.samples.records import Sample
from incerta.core.text import InputError, Text
from incerta.sheets.bench.columns import Columns
from incerta.sheets.bench.rows import Rows
from incerta.sheets.cells import Sheet
from incerta.sheets.forms.export import solutions
from incerta.sheets.forms.fields import CALIBRATION
from incerta.sheets.forms.importing import apply_form
from incerta.sheets.forms.recognition import recognise
from incerta.sheets.forms.search import Recognition

Read = tuple[Columns, Rows]


def without_restatements(sheets: Sequence[Sheet], tables: list[Read], notices: list[Text]) -> list[Read]:
    """An export gives each sample again on further sheets, in other units. Those are no replicates."""
    names: dict[Sheet, list[str]] = {}
    for columns, rows in tables:
        names.setdefault(columns.table.lines.sheet, []).extend(sample.name for sample in rows.samples)
    first = next(solutions(sheets), None) if len(names) > 1 else None
    if first is None or first.sheet not in names:
        return tables

    def elements(sheet: Sheet) -> set[str]:
        return {
            feed.element
            for columns, _ in tables
            if columns.table.lines.sheet is sheet
            for feed in columns.feeds
        }

    again = [
        sheet
        for sheet in names
        if sheet is not first.sheet and set(names[sheet]) <= set(names[first.sheet])
        if elements(sheet) & elements(first.sheet) - {""}
    ]
    if again:
        notices.append(
            Text(
                "The samples were read from the sheet {used}. {others} list them again, and were left out.",
                used=first.sheet.name,
                others=tuple(sheet.name for sheet in again),
            )
        )
    return [(columns, rows) for columns, rows in tables if columns.table.lines.sheet not in again]


def with_lines(
    sheets: Sequence[Sheet], document: Document, tables: list[Read], notices: list[Text]
) -> Document:
    """`document` with the calibration lines that the file has, and with their elements."""
    found = recognise(sheets, document)
    lines = {field: link for field, link in found.links.items() if field.group == CALIBRATION}
    if not lines:
        return document
    # A column of concentrations beside a column of signals may only be the samples themselves.
    sampled = {
        (columns.table.lines.sheet, columns.table.lines.position(line, slot))
        for columns, rows in tables
        for line in rows.lines[:1000]
        for slot in columns.table.slots
    }
    doubtful = {
        field.symbol for field, link in lines.items() if sampled & {(link.sheet, at) for at in link.cells}
    }
    lines = {field: link for field, link in lines.items() if field.symbol not in doubtful}
    elements = dict.fromkeys(field.symbol.partition(".")[0] for field in lines)
    if not elements:
        return document
    # An element with a line and no reading would leave the form's own budget unfinished.
    readings = {
        field: link
        for field, link in found.links.items()
        if not field.group and field.symbol.partition(".")[0] in elements
        if field.symbol not in document or document[field.symbol].value == ""
    }
    imported = apply_form(document, Recognition(lines | readings, through_blank=found.through_blank))
    notices.append(Text("Calibration lines read from the file: {elements}.", elements=tuple(elements)))
    notices += [note for note in found.notes if note.arguments.get("element") in found.through_blank]
    notices += [*imported.notes, *imported.refused.values()]
    return imported.document


def of_known_elements(
    samples: list[Sample], document: Document, file: str, notices: list[Text]
) -> list[Sample]:
    symbols = set().union(*[sample.values for sample in samples])
    unknown = {symbol for symbol in symbols if symbol not in document}
    if not unknown:
        return samples
    elements = tuple(sorted({symbol.partition(".")[0] for symbol in unknown}))
    if not any(document[symbol].analyte for symbol in symbols - unknown):
        message = Text(
            "{file} has {elements}, which the budget lacks. Add them to it first.",
            file=file,
            elements=elements,
        )
        raise InputError(message)
    notices.append(Text("Not in the budget, and left out: {elements}.", elements=elements))
    known = (
        replace(sample, values={key: entry for key, entry in sample.values.items() if key not in unknown})
        for sample in samples
    )
    return [sample for sample in known if any("." in symbol for symbol in sample.values)]


def side_by_side(samples: list[Sample]) -> list[Sample]:
    """One row for a sample whose elements came on separate lines, or in separate tables."""
    joined: list[Sample] = []
    places: dict[str, list[int]] = {}
    if len({tuple(sample.values) for sample in samples}) == 1:
        return samples
    for sample in samples:
        own = places.setdefault(sample.name, []) if sample.name else []
        place = next((place for place in own[-100:] if _completes(sample, joined[place])), None)
        if place is None:
            own.append(len(joined))
            joined.append(sample)
        else:
            row = joined[place]
            joined[place] = replace(
                row, values={**sample.values, **row.values}, refusals={**row.refusals, **sample.refusals}
            )
    return joined


def _completes(sample: Sample, row: Sample) -> bool:
    shared = sample.values.keys() & row.values.keys()
    return all("." not in symbol and sample.values[symbol] == row.values[symbol] for symbol in shared)
