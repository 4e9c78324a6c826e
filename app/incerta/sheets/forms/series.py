"""Finding series of repeated readings: control levels, and the repeatability of a meter or of glassware."""

from collections.abc import Iterator
from dataclasses import replace

from incerta.core.document import Quantity
from incerta.sheets.forms.fields import Field, Link
from incerta.sheets.forms.runs import REPETITION, Notions, Run, Spot, gather, notion_set, stem
from incerta.sheets.forms.search import Search
from incerta.sheets.numbers import is_reading, rough_number
from incerta.sheets.units import split_label, unit_in
from incerta.sheets.vocabulary import notions, score_notions

_SHORTEST_UNNAMED = 5
_PRECISION = notion_set("repeatability reproducibility control")
_MEASURED = notion_set("mass volume absorbance signal temperature ph")


def series_of(search: Search) -> list[Run]:
    """The unclaimed runs that can be repeated readings of one thing."""
    runs = (raw for run in search.runs if search.is_free(raw := run.raw()))
    found = [*_levels_by_number(search), *gather(runs)]
    return [
        run for run in found if len(run.spots) > 2 and _is_uniform(run) and (search.blank or not run.is_empty)
    ]


def _is_uniform(run: Run) -> bool:
    """Whether its cells are alike, unlike a row under the headers "Masa", "Volumen" and "SST"."""
    kinds = {(spot.unit, stem(spot.crossing) & _MEASURED) for spot in run.spots}
    return len(kinds) == 1 and run.agrees()


def find_series(search: Search) -> None:
    series = series_of(search)
    _find_glassware_checks(search, series)
    if search.precision is None:
        return
    quantity, kind = search.precision
    fitting = [
        run for run in series if _measures(search, run, quantity) and not _is_something_else(search, run)
    ]
    named = [run for run in fitting if _amount(run) or _says_precision(search, run)]
    # Rows and columns of one block are both series: those with a level in their own label come first.
    named.sort(
        key=lambda run: (not split_label(run.label).amounts, stem(run.label) <= {"day", "date", "replicate"})
    )
    unnamed = [
        run
        for run in fitting
        if len(run.spots) >= _SHORTEST_UNNAMED
        and stem(run.label) <= REPETITION | search.background
        and "sample" not in _context(search, run)
    ]
    chosen: list[Run] = []
    for run in named or ([] if kind == "levels" else unnamed):
        if search.is_free(run):
            search.claim(run.sheet, run.cells)
            chosen.append(run)
    if kind == "levels" or len(chosen) > 1:
        for index, run in enumerate(chosen):
            target = Field(quantity.symbol, "levels", "level", index)
            search.link(target, _in_level_unit(search, run, quantity), _amount(run) or run.label)
    elif chosen:
        search.link(Field(quantity.symbol, "repeatability-series", "readings"), chosen[0])


def find_unused_series(search: Search) -> None:
    for run in series_of(search):
        if len(run.numbers) >= _SHORTEST_UNNAMED and not run.is_calculated and search.is_free(run):
            search.claim(run.sheet, run.cells)
            search.found.unused.append(Link(run.sheet, run.cells, run.unit, run.label))


def _context(search: Search, run: Run) -> Notions:
    title = notions(run.title)
    is_form_title = bool(title & search.background) and "uncertainty" in title
    return run.words if is_form_title else run.words | title


def _amount(run: Run) -> str:
    """The level that the label or the title names, such as "10 mg/L"."""
    for text in (run.label, run.crossing, run.title):
        for number, unit in split_label(text).amounts:
            if unit.kind in ("concentration", "parts", "conductivity"):
                return f"{number} {unit.symbol}"
    return ""


def _in_level_unit(search: Search, run: Run, quantity: Quantity) -> Run:
    """Readings of about 22 under "Control 22 µg/L" are in µg/L."""
    number, _, symbol = _amount(run).partition(" ")
    level, unit = rough_number(number), unit_in(symbol)
    if run.unit or not (level and search.fits(unit, quantity)):
        return run
    is_near = all(level / 3 < reading < level * 3 for reading in run.numbers[:1])
    return replace(run, label_unit=unit) if is_near else run


def _measures(search: Search, run: Run, quantity: Quantity) -> bool:
    wanted = search.unit_of(quantity)
    others = _MEASURED - {wanted.kind if wanted else ""}
    return search.fits(run.unit, quantity) and not run.words & others


def _says_precision(search: Search, run: Run) -> bool:
    return bool(_context(search, run) & frozenset().union(*map(notions, search.term("series").phrases)))


def _is_something_else(search: Search, run: Run) -> bool:
    """Whether the series belongs to another quantity, as the titres of the acid's standardisation do."""
    context = _context(search, run)
    if "standardisation" in context or "blank" in context:
        return True
    return not _amount(run) and any(notions(words) <= context for words in search.term("series").without)


def _find_glassware_checks(search: Search, series: list[Run]) -> None:
    for run in series:
        context = _context(search, run)
        if (
            not context & _PRECISION
            or not context & {"flask", "pipette", "cylinder"}
            or not search.is_free(run)
        ):
            continue
        owner = search.owner(context, run.unit)
        if owner and any(source.kind.startswith("repeatability") for source in owner.sources):
            search.link(Field(search.symbol(owner, run), "repeatability-series", "readings"), run)


def _levels_by_number(search: Search) -> Iterator[Run]:
    """Series headed by a bare number, in a row or column such as "Nivel (mg/L) | 10 | 50 | 200"."""
    for run in search.runs:
        is_levels = score_notions(notions(run.label), search.term("level"), run.unit)
        if not (is_levels and 2 <= len(run.numbers) <= 8 and search.is_free(run)) or run.agrees(0.1):
            continue
        for row, column in run.cells:
            spots: list[Spot] = []
            while True:
                distance = len(spots) + 1
                cell = (row, column + distance) if run.down else (row + distance, column)
                value = run.sheet.value(*cell)
                if not (is_reading(value) or (value is None and cell in run.sheet.slots)):
                    break
                text = run.sheet.text(*((run.anchor[0], cell[1]) if run.down else (cell[0], run.anchor[1])))
                spots.append(Spot(cell, text, unit_in(text)))
            label = f"{run.sheet.text(row, column)} {run.unit.symbol if run.unit else 'mg/L'}"
            yield replace(run, label=label, spots=tuple(spots), down=not run.down, label_unit=None).raw()
