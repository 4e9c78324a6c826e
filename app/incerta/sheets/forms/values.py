"""Finding the values of the quantities: each field gets the cells whose words fit it best."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from incerta.core.document import Quantity
from incerta.core.record import replace
from incerta.core.text import Text
from incerta.sheets.forms.elements import element_words
from incerta.sheets.forms.fields import Field, lighter_and_heavier
from incerta.sheets.forms.meaning import facts, fit, section, standing
from incerta.sheets.forms.runs import REPETITION, Run, gather, notion_set, stem
from incerta.sheets.forms.search import Search, place_of
from incerta.sheets.forms.series import series_of
from incerta.sheets.units import convert, convertible
from incerta.sheets.vocabulary import Term, terms

_LEAST, SURE, _TIE = 1.45, 2.0, 0.15
_MEASURES = notion_set("mass volume absorbance signal purity dilution reading")
_SAMPLE_NAMES = notion_set("sample code site sitio estacion station")
_MOST_REPLICATES = 4
_REPLICATE_SPREAD = 0.15
_WEIGHING_SPREAD = 0.05


@dataclass(frozen=True)
class Candidate:
    field: Field
    run: Run
    score: float


def find_values(search: Search) -> None:
    singles = facts(search)
    runs = list(dict.fromkeys([*singles, *gather(singles), *series_of(search)]))
    candidates = [
        candidate
        for quantity in search.quantities
        if "typed" in quantity.origins and quantity.role != "chain"
        for candidate in _candidates(search, quantity, runs)
    ]
    net = _net_masses(search, candidates)
    candidates = [candidate for candidate in candidates if candidate.run not in net]
    singles = [run for run in singles if run not in net]
    _weigh_pair(search, candidates, singles)
    assign(search, candidates)
    _find_by_unit(search, singles)


def _net_masses(search: Search, candidates: list[Candidate]) -> list[Run]:
    """Labs call both the loaded filter and what is on it "mass of residue": the tare tells which."""
    method = search.document.method.key
    if not (term := terms(method, "form").get("net")):
        return []
    tares, loaded = (
        [item.run for item in candidates if item.field.symbol == symbol]
        for symbol in lighter_and_heavier(method)
    )
    named = [run for run in loaded if fit(search, run, term)]
    has_other = any(not _overlap(run, other) for run in named for other in loaded if other not in named)
    weights = [_level(run) for run in tares if run.numbers]
    return [
        run
        for run in named
        if not tares or (_level(run) < min(weights) / 2 if weights and run.numbers else has_other)
    ]


def _find_by_unit(search: Search, runs: list[Run]) -> None:
    """A sample's input that no label names well is the only number left in a unit of its kind."""
    for quantity in search.quantities:
        field, term = Field(quantity.symbol), search.term_of(quantity)
        if quantity.role != "sample" or quantity.symbol not in search.document:
            continue
        left = {
            (run.sheet, run.cells): run
            for run in runs
            if run.unit
            and (len(run.numbers) == 1 or _is_box(run))
            and len(run.spots) == 1
            and search.is_free(run)
            and fit(search, run, term)
        }
        if len(left) == 1 and field not in search.found.links and field not in search.found.doubts:
            (run,) = left.values()
            if _is_plausible(run, term) and not run.is_calculated:
                search.link(field, run)
                _note_loose(search, run)


def _note_loose(search: Search, run: Run) -> None:
    search.note(
        Text("“{label}” in {cells} is only a loose match. Check it.", label=run.label, cells=place_of(run))
    )


def assign(search: Search, candidates: list[Candidate]) -> None:
    """Give each field its best free candidate, unless another as good holds another number."""
    candidates = sorted(candidates, key=lambda candidate: (-candidate.score, -len(candidate.run.spots)))
    found = search.found
    for best in candidates:
        if best.field in found.links or best.field in found.doubts or not search.is_free(best.run):
            continue
        others = [
            other
            for other in candidates
            if other.field == best.field and search.is_free(other.run) and not _overlap(other.run, best.run)
        ]
        rivals = [
            other.run
            for other in others
            if other.score > best.score - _TIE and not other.run.is_empty and not _same(other.run, best.run)
        ]
        if rivals or not _is_one_value(search, best):
            places = tuple(dict.fromkeys(map(place_of, (best.run, *rivals[:4]))))
            found.doubts[best.field] = Text(
                "It is not clear which of these cells holds it: {cells}.", cells=places
            )
            continue
        echoes = {
            (other.run.sheet, other.run.cells): other.run
            for other in others
            if other.score >= SURE - _TIE
            and _same(other.run, best.run)
            and len(other.run.spots) == 1
            and "result" not in other.run.words
        }
        search.link(best.field, best.run, echoes=echoes.values())
        if best.score < SURE and not best.field.group and not best.run.is_empty and not best.run.unit:
            _note_loose(search, best.run)


def _overlap(one: Run, other: Run) -> bool:
    return one.sheet is other.sheet and not set(one.cells).isdisjoint(other.cells)


def _level(run: Run) -> float:
    """The run's mean, on a scale that does not depend on its unit."""
    return sum(run.numbers) / len(run.numbers) * 10.0 ** (run.unit.power if run.unit else 0)


def _same(one: Run, other: Run) -> bool:
    """Whether two runs state the same value, one of them perhaps as a rounded mean of the other."""
    if not (one.numbers and other.numbers):
        return False
    is_mean = (len(one.numbers) > 1) != (len(other.numbers) > 1)
    return math.isclose(_level(one), _level(other), rel_tol=0.01 if is_mean else 1e-9)


def _is_one_value(search: Search, candidate: Candidate) -> bool:
    """Whether the run is one number, or repeated readings of one, and not a number for each of several samples."""
    run = candidate.run
    if sum(run.sheet.value(*cell) is not None for cell in run.cells) < 2 or len(set(run.numbers)) == 1:
        return True
    if candidate.field.group:
        return False
    origins, crossings = (
        search.document[candidate.field.symbol].origins,
        {spot.crossing for spot in run.spots},
    )
    if len(crossings) > 1 and any(stem(text) - REPETITION - {"dry", "volume"} for text in crossings):
        return False
    numbered_by = stem(run.corner)
    if numbered_by & _SAMPLE_NAMES and run.down and len(set(run.places)) > 1:
        return False
    is_long = (
        len(run.numbers) > _MOST_REPLICATES and search.document[candidate.field.symbol].origin == "typed"
    )
    if is_long and "sample" not in run.words | section(search, run):
        return False  # More likely some control's series.
    if "last" in origins:
        # Replicate filters differ by more than the weighings of one filter do.
        weighed_again = not any(stem(text) & {"replicate", "count"} for text in (*crossings, run.corner))
        spread = (max(run.numbers) - min(run.numbers)) * 10.0 ** (run.unit.power if run.unit else 0)
        return (
            weighed_again
            and spread <= 10 * (search.document.method.constant_mass or 0)
            and run.agrees(_WEIGHING_SPREAD)
        )
    return "mean" in origins and run.agrees(_REPLICATE_SPREAD if min(run.numbers) > 0.05 else 1)


def _candidates(search: Search, quantity: Quantity, runs: list[Run]) -> Iterator[Candidate]:
    term = search.term_of(quantity)
    scored = [
        (run, score)
        for run in runs
        if (score := fit(search, run, term) or _sample_row(search, quantity, run)) >= _LEAST
    ]
    if quantity.origin == "mean":
        # A series with no telling label is still the readings behind a mean that has one.
        means = [run for run, score in scored if score >= SURE and len(run.numbers) == 1]
        scored += [
            (run, SURE) for run in runs if len(run.numbers) > 2 and any(_same(run, mean) for mean in means)
        ]
    for run, score in scored:
        if run.is_empty:
            if (score < SURE and not _is_box(run)) or not _asks_for_a_number(search, quantity, run):
                continue
            if quantity.origin != "mean" and not any(stem(spot.crossing) for spot in run.spots[1:]):
                run = run.having(run.spots[:1])
        score += standing(run) - 1.2 * (not _is_plausible(run, term))
        if len(run.numbers) > 1:
            sums_up = any(
                len(other.numbers) == 1 and _same(other, run) and best >= SURE for other, best in scored
            )
            score += (
                3
                if run.agrees(_REPLICATE_SPREAD)
                and (quantity.origin == "mean" or sums_up)
                and len(set(run.numbers)) > 1
                else 0.2
            )
        elif run.is_empty and len(run.spots) > 1 and quantity.origin == "mean":
            score += 4
        yield Candidate(Field(search.symbol(quantity, run)), run, score)


def _is_box(run: Run) -> bool:
    """Whether a template's borders or formulas show that a number goes in the run's first cell."""
    return run.is_empty and run.cells[0] in run.sheet.slots


def _asks_for_a_number(search: Search, quantity: Quantity, run: Run) -> bool:
    """Whether a label with nothing beside it is a field left empty, and not a title."""
    if quantity in search.document.method.analyte_quantities and not search.blank and not run.crossing:
        return "sample" in run.words
    return run.looks_like_a_field or bool(run.words & _MEASURES)


def _sample_row(search: Search, quantity: Quantity, run: Run) -> float:
    """The sample's signal, in a row "Muestra" of a column that only an element or a replicate names."""
    is_signal = any(
        item.calibration and item.calibration.signal == quantity.symbol for item in search.quantities
    )
    if not is_signal or not search.fits(run.unit, quantity):
        return 0.0
    for row, column in ((run.crossing, run.label), (run.label, run.crossing)):
        if stem(row) == {"sample"} and column and stem(column) - element_words(column) <= REPETITION:
            return 2.5
    return 0.0


def _is_plausible(run: Run, term: Term) -> bool:
    if not (term.plausible and run.numbers):
        return True
    value, wanted = run.numbers[0], term.wanted_unit
    if run.unit and wanted and convertible(run.unit, wanted) and wanted.kind != "ratio":
        value = convert(value, run.unit, wanted)
    low, high = term.plausible
    return low <= value <= high or (term.unit == "" and high < 2 and low <= value / 100 <= high)


def _weigh_pair(search: Search, candidates: list[Candidate], runs: list[Run]) -> None:
    """Where the words do not tell the two weighings apart, the loaded one is the heavier."""
    pair = terms(search.document.method.key, "form").get("lighter_heavier")
    if pair is None:
        return
    fields = [Field(symbol) for symbol in pair.exactly]
    best = [
        max((c for c in candidates if c.field == field), key=lambda c: c.score, default=None)
        for field in fields
    ]
    weighings = {
        (run.sheet, run.cells): run
        for run in (
            *(c.run for c in candidates if c.field in fields),
            *(r for r in runs if fit(search, r, replace(pair, exactly=()))),
        )
        if len(run.spots) == len(run.numbers) == 1 and not run.is_calculated
    }
    if len(weighings) != 2 or any(c and not c.run.numbers for c in best):
        return
    light, heavy = sorted(weighings.values(), key=_level)
    if all(c and _overlap(c.run, run) for c, run in zip(best, (light, heavy), strict=True)) and _are_sure(
        candidates, best
    ):
        return
    explicit = all(
        c and fit(search, c.run, replace(search.term_of(search.document[c.field.symbol]), exactly=()))
        for c in best
    )
    if (
        explicit
        and best[0]
        and best[1]
        and not _overlap(best[0].run, best[1].run)
        and _are_sure(candidates, best)
    ):
        return  # A blank may lose weight: clear labels are believed.
    for field, run in zip(fields, (light, heavy), strict=True):
        search.link(field, run)
    search.note(
        Text(
            "The weighings were told apart by weight: {heavy} is the loaded one, and {light} the empty one.",
            heavy=place_of(heavy),
            light=place_of(light),
        )
    )


def _are_sure(candidates: list[Candidate], best: list[Candidate | None]) -> bool:
    return not any(
        one
        and other.field == one.field
        and other.score > one.score - _TIE
        and not _overlap(other.run, one.run)
        for one in best
        for other in candidates
    )
