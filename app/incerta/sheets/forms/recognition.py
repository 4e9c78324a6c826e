"""Recognising a form: which method it is for, and where it holds each field of a budget."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from incerta import library
from incerta.core.document import Document
from incerta.core.text import InputError, Text
from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms import figures, series, tables, values
from incerta.sheets.forms.differences import find_differences
from incerta.sheets.forms.export import find_export_sample
from incerta.sheets.forms.fields import FIGURES, HEADER, HEADER_ITEMS, Field, Link
from incerta.sheets.forms.grid import FORM_COLUMNS, form_height
from incerta.sheets.forms.layout import find_runs
from incerta.sheets.forms.long_export import find_long_export
from incerta.sheets.forms.runs import Run
from incerta.sheets.forms.search import Recognition, Search
from incerta.sheets.forms.spacers import without_spacers
from incerta.sheets.numbers import is_reading
from incerta.sheets.vocabulary import score, terms

_HEADER_ROWS = 15


def recognise(sheets: Sequence[Sheet], document: Document, blank: bool = False) -> Recognition:
    """Where `sheets` hold the fields of `document`. For a template to fill, `blank` counts empty cells too."""
    found = _best_search(sheets, document, blank=False)
    return _completed(_best_search(sheets, document, blank=True), found) if blank else found


def _completed(template: Recognition, filled: Recognition) -> Recognition:
    """Empty cells make a template's layout harder to read: whatever an import would take is written too."""
    for key, link in filled.links.items():
        own = template.links.get(key)
        others = (other for field, other in template.links.items() if field != key)
        if any(other.sheet is link.sheet and set(other.cells) & set(link.cells) for other in others):
            continue
        if own is None or (own.sheet is link.sheet and set(own.cells) < set(link.cells)):
            template.links[key] = link
            template.doubts.pop(key, None)
        elif (own.sheet, own.cells[0]) == (link.sheet, link.cells[0]):
            template.links[key] = replace(own, unit=own.unit or link.unit)
    return template


def _best_search(sheets: Sequence[Sheet], document: Document, blank: bool) -> Recognition:
    found = _search(sheets, _runs(sheets, blank), document, blank)
    # An empty column may part two tables, or only space out one: the reading that explains more is right.
    closed = {without_spacers(sheet): sheet for sheet in sheets}
    if list(closed) != list(sheets):
        other = _search(list(closed), _runs(list(closed), blank), document, blank)
        if _merit(other) > _merit(found):
            return _moved(other, closed)
    return found


def _runs(sheets: Sequence[Sheet], blank: bool) -> list[Run]:
    return [run for sheet in sheets for run in find_runs(sheet, blank)]


def _merit(found: Recognition) -> int:
    inputs = sum(key.group not in (HEADER, FIGURES) for key in found.links)
    return (
        2 * inputs
        + sum(key.item in ("value", "U") for key in found.links)
        - len(found.doubts)
        - len(found.unused)
    )


def _moved(found: Recognition, originals: Mapping[Sheet, Sheet]) -> Recognition:
    def moved(link: Link) -> Link:
        return replace(link, sheet=originals[link.sheet], echoes=tuple(map(moved, link.echoes)))

    links = {key: moved(link) for key, link in found.links.items()}
    return replace(found, links=links, unused=[*map(moved, found.unused)])


def detect_method(sheets: Sequence[Sheet], presumed: str = "", blank: bool = False) -> str | None:
    """The key of the method that the form is for. `presumed` stands unless another fits clearly better."""
    runs = _runs(sheets, blank)
    texts = (
        {sheet.name for sheet in sheets}
        | {run.label for run in runs}
        | {text for sheet in sheets for text in _top_texts(sheet)}
    )
    scores = {}
    for key in library.method_keys():
        found = _search(sheets, runs, library.empty_document(key), blank)
        inputs = [field for field in (*found.links, *found.doubts) if field.group not in (HEADER, FIGURES)]
        name = terms(key, "form").get("method")
        mentions = sum(bool(score(text, name)) for text in texts) if name else 0
        scores[key] = len(inputs) + 2 * min(mentions, 2) + (1.5 if key == presumed else 0) if inputs else 0
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else None


def check_method(method: str | None, document: Document, file: str) -> None:
    """Refuse a form of another method than the budget's."""
    if method and method != document.method.key and method in library.method_keys():
        raise InputError(
            Text(
                "{file} is a form for {theirs}, and the budget is for {ours}.",
                file=file,
                theirs=library.empty_document(method).method.name,
                ours=document.method.name,
            )
        )


def _top_texts(sheet: Sheet) -> list[str]:
    return [
        value
        for cells in sheet.rows[:_HEADER_ROWS]
        for value in cells[:FORM_COLUMNS]
        if isinstance(value, str)
    ]


def _search(sheets: Sequence[Sheet], runs: list[Run], document: Document, blank: bool) -> Recognition:
    search = Search(sheets, runs, document, blank)
    # Whole tables come first: their columns would pass for single values.
    find_long_export(search)
    tables.find_calibrations(search)
    find_export_sample(search)
    tables.find_certificate(search)
    series.find_series(search)
    values.find_values(search)
    find_differences(search)
    figures.find_results(search)
    figures.find_figures(search)
    figures.find_source_numbers(search)
    series.find_unused_series(search)
    _find_header(search)
    for sheet in sheets:
        if len(sheet.rows) > (height := form_height(sheet)):
            search.note(Text("The form was not looked for from {cell} on.", cell=sheet.place(height, 0)))
    return search.found


def _find_header(search: Search) -> None:
    """The sample's code, matrix, date and analyst, on the sheet that has most of the form."""
    used = [link.sheet for field, link in search.found.links.items() if not field.is_series]
    if not used:
        return
    sheet = max(used, key=used.count)
    for item in HEADER_ITEMS:
        term = search.term(f"header_{item}")
        for row, cells in enumerate(sheet.rows[:_HEADER_ROWS]):
            for column, value in enumerate(cells[:FORM_COLUMNS]):
                if (
                    isinstance(value, str)
                    and score(value, term)
                    and (cell := _answer(search, sheet, (row, column)))
                ):
                    search.found.links.setdefault(
                        Field(group=HEADER, item=item), Link(sheet, (cell,), label=value)
                    )


def _answer(search: Search, sheet: Sheet, label: Position) -> Position | None:
    """The cell that answers a label: the next one, or the one below where the next is another label."""
    area = sheet.area(*label)
    right, below = (area.top, area.right + 1), (area.bottom + 1, area.left)
    asks = sheet.text(*label).endswith(":")
    beside = sheet.text(*right)
    is_header = beside.endswith(":") or any(
        run.sheet is sheet and run.anchor == right and run.down for run in search.runs
    )
    is_header = is_header or any(score(beside, search.term(f"header_{item}")) for item in HEADER_ITEMS)
    cell = below if is_header and not asks else right
    value = sheet.value(*cell)
    if search.is_claimed(sheet, cell) or (is_header and asks) or (is_reading(value) and not asks):
        return None
    return cell if value is not None or (search.blank and asks) else None
