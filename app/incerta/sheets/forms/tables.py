"""Finding tables: the standards of a calibration line, and the points of a certificate."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from incerta.core.document import Quantity
from incerta.core.text import Text
from incerta.sheets.forms.elements import element_in, element_of, element_words, own_element
from incerta.sheets.forms.fields import CALIBRATION, Field
from incerta.sheets.forms.runs import REPETITION, Notions, Run, Spot, notion_set, stem
from incerta.sheets.forms.search import Search, place_of
from incerta.sheets.units import split_label
from incerta.sheets.vocabulary import Term, notions, score_notions

_NOT_STANDARDS = notion_set("sample control mass volume dilution result")


def find_calibrations(search: Search) -> None:
    for quantity in search.quantities:
        if quantity.calibration:
            tables = [table for run in search.runs for table in _standard_tables(search, run)]
            for table in sorted(tables, key=lambda table: _merit(search, *table[:2])):
                if search.is_free(table[1]):
                    _link_standards(search, quantity, *table)


def _link_standards(
    search: Search, quantity: Quantity, concentrations: Run, signals: Run, stated: Run | None
) -> None:
    target = Field(search.symbol(quantity, signals), CALIBRATION, "concentration")
    search.claim(signals.sheet, signals.cells)
    if used := search.found.links.get(target):
        search.note(
            Text("{cells} may be standards too; {used} was taken.", cells=place_of(signals), used=used.place)
        )
        return
    search.link(target, concentrations)
    search.link(target.sibling("signals"), signals)
    if stated and any(source.spec.family == "standards" for source in quantity.sources):
        search.link(target.sibling("u"), stated)
    # Means, residuals and the like are not the sample's; another element's signals are still to come.
    for other in _beside(search, concentrations):
        is_control = "control" in other.words or split_label(other.label).amounts
        is_other_element = own_element(other) not in (None, own_element(signals)) or (
            _is_signal(search, other, concentrations) and element_of(other) != element_of(signals)
        )
        if not (is_control or is_other_element):
            search.claim(other.sheet, other.cells)


def _merit(search: Search, concentrations: Run, signals: Run) -> tuple[object, ...]:
    """Lower is better: a named signal, then typed concentrations, then the nearest pair of columns."""
    return (
        signals.sheet.hidden,
        not _score(signals, search.term("standard_signal")),
        concentrations.is_calculated,
        own_element(concentrations) != own_element(signals),
        -round(_score(concentrations, search.term("standard_concentration"))),
        abs(signals.track - concentrations.track),
    )


def _score(run: Run, term: Term) -> float:
    return score_notions(notions(run.label) - element_words(run.label), term, run.unit)


def _standard_tables(search: Search, run: Run) -> Iterator[tuple[Run, Run, Run | None]]:
    """With `run` as the concentrations: each element's signals, and the standards' u."""
    if len(run.spots) < 3 or not _score(run, search.term("standard_concentration")):
        return
    run = _standards_only(run)
    if len(run.spots) < 3 or (len(set(run.numbers)) < 3 and not (search.blank and run.is_empty)):
        return
    if stem(run.title) & {"control", "repeatability"} and "calibration" not in stem(run.title):
        return
    beside = _beside(search, run)
    signals = [other for other in beside if _is_signal(search, other, run)]
    by_element: dict[str | None, list[Run]] = {}
    for other in signals:
        by_element.setdefault(own_element(other) if search.document.analytes else None, []).append(other)
    for element, columns in by_element.items():
        if element and own_element(run) not in (None, element):
            continue
        raw = [other for other in columns if "mean" not in notions(other.label)] or columns
        raw = [other for other in raw if not other.is_calculated] or raw
        corrected = [other for other in raw if notions(other.label) & {"corrected", "net"}]
        first, *others = corrected or raw
        replicates = [first, *(other for other in others if _unlettered(other) == _unlettered(first))]
        stated = [
            other for other in beside if _states_u(search, other) and own_element(other) in (None, element)
        ]
        spots = sorted(
            (spot for other in replicates for spot in other.spots),
            key=lambda spot: spot.position[not run.down],
        )
        yield (
            run,
            first.having(spots),
            min(stated, key=lambda other: abs(other.track - run.track), default=None),
        )


def _states_u(search: Search, run: Run) -> bool:
    """An expanded uncertainty will do where its header gives k."""
    words = notions(run.label) - element_words(run.label)
    return bool(
        score_notions(words - {"expanded"} if "k" in words else words, search.term("standard_u"), run.unit)
    )


def _unlettered(run: Run) -> Notions:
    """The same for "Lectura A" and "Lectura B"."""
    return stem(run.label) - {"a", "b", "c"} or stem(run.label)


def _standards_only(run: Run) -> Run:
    """The run up to the sample's row, or whatever else follows the standards."""
    spots: list[Spot] = []
    for spot in run.raw().spots:
        if stem(spot.crossing) & _NOT_STANDARDS and not stem(spot.crossing) & {"standard", "blank"}:
            break
        spots.append(spot)
    while spots and run.numbers and run.sheet.value(*spots[-1].position) is None:
        spots.pop()
    return run.having(spots)


def _beside(search: Search, run: Run) -> list[Run]:
    """The other columns of the table that `run` is a column of, cut to its rows."""
    places = set(run.places)
    tracks: dict[int, Run] = {}
    for other in search.runs:
        if other.sheet is run.sheet and other.down == run.down and other.track != run.track:
            spots = [spot for spot, place in zip(other.spots, other.places, strict=True) if place in places]
            if 2 * len(spots) > len(places):
                tracks.setdefault(other.track, other.having(spots))
    sides = []
    for direction in (-1, 1):
        side: list[Run] = []
        track = run.track + direction
        while (column := tracks.get(track)) or _is_filled(run, track):
            if column and stem(column.label) - element_words(column.label) == stem(run.label) - element_words(
                run.label
            ):
                # The next table, with no gap between: the columns after its first one are its own.
                side = side if direction > 0 else []
                break
            side += [column] if column else []
            track += direction
        sides += side
    return sorted(sides, key=lambda other: other.track)


def _is_filled(run: Run, track: int) -> bool:
    place = run.places[1]
    cell = (place, track) if run.down else (track, place)
    return track >= 0 and (run.sheet.shown(*cell) is not None or run.sheet.area(*cell)[:2] in run.sheet.slots)


def _is_signal(search: Search, run: Run, concentrations: Run) -> bool:
    words, term = _unlettered(run), search.term("standard_signal")
    only_element = len(words) <= 1 and element_in(run.label) and (not run.unit or run.unit.kind == "signal")
    named = _score(run, term) or only_element or (words <= REPETITION - {"day", "x"} and not run.unit)
    if len(run.numbers) != len(concentrations.numbers) or len(set(run.numbers)) < 2:
        return bool(named)
    # A line that is hardly straight is still the lab's line if its column says so; the review will object.
    return bool(named) and (bool(_score(run, term)) or _rises_with(concentrations, run))


def _rises_with(concentrations: Run, run: Run) -> bool:
    with np.errstate(all="ignore"):
        return bool(np.corrcoef(concentrations.numbers, run.numbers)[0, 1] > 0.9)


def find_certificate(search: Search) -> None:
    """A certificate's table, for a quantity that the budget gives one or that a meter reads directly."""
    for quantity in search.quantities:
        kinds = {source.kind for source in quantity.sources}
        if "certificate-table" not in kinds and quantity.equipment_kind != "meter":
            continue
        for run in search.runs:
            expanded = run.raw()
            if len(expanded.spots) < 2 or not _score(expanded, search.term("certificate_U")):
                continue
            if any(stem(spot.crossing) - REPETITION - {"level", "standard"} for spot in expanded.spots):
                continue  # A budget's column of u, whose rows are named.
            beside = _beside(search, expanded)
            points = [
                other
                for other in beside
                if _score(other, search.term("certificate_point")) and search.fits(other.unit, quantity)
            ]
            if points and search.is_free(expanded):
                _link_certificate(search, quantity, expanded, points, beside)
                break


def _link_certificate(
    search: Search, quantity: Quantity, expanded: Run, points: list[Run], beside: list[Run]
) -> None:
    target = Field(quantity.symbol, "certificate-table", "points")
    search.link(target, points[0])
    search.link(target.sibling("expanded"), replace(expanded, label_unit=expanded.unit or points[0].unit))
    for other in beside:
        if _score(other, search.term("k")):
            search.link(target.sibling("k"), other)
        search.claim(other.sheet, other.cells)
