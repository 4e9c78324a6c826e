"""Finding what a form says about uncertainty: the numbers of sources, its own u figures, and its result."""

import re
from collections import Counter

from incerta.core.document import Quantity
from incerta.core.text import Text
from incerta.sheets.forms.elements import element_in, own_element
from incerta.sheets.forms.fields import FIGURES, Field, source_index
from incerta.sheets.forms.meaning import facts, fit, section, standing
from incerta.sheets.forms.runs import Notions, Run, Spot, notion_set, stem
from incerta.sheets.forms.search import Search, place_of
from incerta.sheets.forms.statements import split_statement
from incerta.sheets.forms.values import Candidate, assign
from incerta.sheets.units import PERCENT
from incerta.sheets.vocabulary import notions, qualifiers, score_notions

#: The source, and its number, that each term of forms.toml stands for.
_SOURCE_NUMBERS = {
    "tolerance": ("tolerance", "half_width"),
    "resolution": ("width", "width"),
    "drift": ("width", "width"),
    "temperature_range": ("temperature", "delta_T"),
    "source_U": ("certificate", "U"),
    "s": ("repeatability", "s"),
}
#: Numbers that mean nothing alone: each belongs to the nearest one of these.
_COMPANIONS = {"n": ("repeatability", "s"), "k": ("certificate", "U")}
_NEAR = 3
_FIGURE_WORDS = notion_set("tolerance resolution sd count combined expanded slope intercept coverage")
#: A tolerance or an s with any of these words is not the method's own instrument's.
_OTHER_EQUIPMENT = notion_set(
    "mass volume flask pipette cylinder burette balance temperature termometro thermometer ph wavelength onda "
    "dry curve blank purity"
)


def _single_cells(search: Search) -> list[Run]:
    """The facts of one cell. In a template, the first of the empty cells under a header is one."""
    runs = (run.having(run.spots[:1]) if run.is_empty else run for run in facts(search))
    return [
        run
        for run in runs
        if len(run.spots) == 1 and (not run.is_empty or (search.blank and _is_asked_for(run)))
    ]


def _is_asked_for(run: Run) -> bool:
    """Whether a label with nothing beside it waits for a number. A title may say "Repeatability" too."""
    return run.looks_like_a_field or bool(run.words & _FIGURE_WORDS)


def find_results(search: Search) -> None:
    """The sheet's own result, u and U, and its line."""
    result, candidates = search.result, []
    for run in _single_cells(search):
        items = _result_items(search, run) if search.fits(run.unit, result) else {}
        candidates += [
            Candidate(Field(search.symbol(result, run), FIGURES, item), run, score + standing(run))
            for item, score in items.items()
            if score
        ]
        for quantity in search.quantities:
            for item in ("slope", "intercept") if quantity.calibration else ():
                if score := score_notions(run.words, search.term(item)):
                    candidates.append(
                        Candidate(Field(search.symbol(quantity, run), FIGURES, item), run, score)
                    )
    assign(search, candidates)
    for key, link in list(search.found.links.items()):
        statement = split_statement(link.sheet.value(*link.cells[0]))
        if key.item == "value" and statement and statement.spread:
            search.found.links.setdefault(key.sibling("U"), link)


def _result_items(search: Search, run: Run) -> dict[str, float]:
    words = run.words - search.background
    if run.crossing == "±":
        return {"U": _result_items(search, run.having([Spot(run.cells[0])])).get("value", 0.0)}
    if not words & {"uncertainty", "uc", "uexp", "u95"}:
        score = fit(search, run, search.term("result"))
        named = stem(run.label) - {"sample"}
        if not score and search.document.analytes and len(named) == 1 and own_element(run) and run.unit:
            score = 2.0 if run.unit.kind in ("content", "parts") else 0.0
        is_input = search.result.formula in search.document and "result" not in words
        return {"value": score} if score >= 1.45 and not is_input else {}
    about_input = search.owner(words - {"reading", "sample"}, None) or "certificate" in section(search, run)
    if about_input or (
        run.crossing
        and not run.down
        and "uncertainty" in notions(run.crossing)
        and notions(run.label) - search.background - {"result", "sample", "total"}
        and not element_in(run.label)
    ):
        return {}
    is_capital = re.search(r"(?<![\w(])U(?![\w(])|k ?= ?\d|95", f"{run.label} {run.crossing}") is not None
    u = score_notions(words, search.term("result_u"))
    expanded = score_notions(words | {"expanded"} if is_capital and not u else words, search.term("result_U"))
    return {"U": expanded} if expanded > u else {"u": u}


def find_figures(search: Search) -> None:
    """The u of each input and the contributions, from the sheet's own budget table."""
    rows: dict[object, list[Run]] = {}
    for run in facts(search):
        if len(run.spots) == 1 and not (run.down and run.crossing) and not run.is_empty:
            rows.setdefault((run.sheet, run.anchor, run.down), []).append(run)
    counts: Counter[tuple[str, str]] = Counter()
    for parts in rows.values():
        contribution = next(
            (
                run
                for run in parts
                if run.unit != PERCENT and score_notions(notions(run.crossing), search.term("contribution"))
            ),
            None,
        )
        stated = next((run for run in parts if run is not contribution and _states_u(search, run)), None)
        label = notions(parts[0].label)
        if label & {"total", "sum", "suma", "combined", "expanded"} - search.background:
            continue
        is_source = bool(label & qualifiers() - {"uncertainty"})
        owner = search.owner(label, stated.unit) if stated and not (is_source and contribution) else None
        if stated and owner and search.is_free(stated):
            symbol, item, run = search.symbol(owner, stated), "stated", stated
        elif figure := contribution or (
            stated if stated and stated.unit and search.fits(stated.unit, search.result) else None
        ):
            symbol, item, run = search.symbol(search.result, figure), "contribution", figure
        else:
            continue
        if search.is_free(run):
            # A row's unit is that of its input, not of its contribution.
            search.link(
                Field(symbol, FIGURES, item, counts[symbol, item]),
                run if run is stated else run.in_own_unit(),
            )
            counts[symbol, item] += 1
        for other in filter(None, (stated, contribution, *(run for run in parts if "%" in run.crossing))):
            search.claim(other.sheet, other.cells)


def _states_u(search: Search, run: Run) -> bool:
    if run.unit == PERCENT:
        return False
    words = notions(run.crossing) if "uncertainty" in notions(run.crossing) else run.words
    return bool(score_notions(words, search.term("stated_u"))) and not score_notions(
        run.words, search.term("source_U")
    )


def find_source_numbers(search: Search) -> None:
    """Tolerances, resolutions, certificates' U and k, s and n: raw data for the sources that the budget has."""
    runs = _single_cells(search)
    candidates = []
    for run in runs:
        if "%" in (run.label, run.crossing):
            continue  # A share of the variance.
        words = run.words - {"instrument", "absorbance"}
        scores = {name: score_notions(words, search.term(name)) for name in _SOURCE_NUMBERS}
        name = max(scores, key=scores.__getitem__)
        for owner in _owners(search, run, name) if scores[name] else ():
            if field := _source_field(search, owner, name, run):
                candidates.append(Candidate(field, run, scores[name] + standing(run)))
    for field in dict.fromkeys(candidate.field for candidate in candidates):
        # One balance serves both weighings, so its cell is not used up by the first.
        own = [candidate for candidate in candidates if candidate.field == field]
        for candidate in own:
            search.release(candidate.run)
        assign(search, own)
    for item, principal in _COMPANIONS.items():
        _find_companions(search, runs, item, principal)
    results = [run for run in runs if search.is_free(run) and score_notions(run.words, search.term("k"))]
    if len(results) == 1:
        search.link(Field(search.symbol(search.result, results[0]), FIGURES, "k"), results[0])


def _owners(search: Search, run: Run, name: str) -> list[Quantity]:
    words: Notions = run.words - qualifiers() - {"expanded", "calibration"}
    unit = None if run.unit == PERCENT or name == "temperature_range" else run.unit
    for context in (words, words | section(search, run)):
        if sharing := [
            item for item in search.quantities if item.equipment_kind in context & {"balance", "burette"}
        ]:
            return sharing if search.fits(unit, sharing[0]) else []
        if owner := search.owner(context - search.background, unit):
            return [owner]
    if (words - search.background) & _OTHER_EQUIPMENT or run.words & {"temperature", "blank"}:
        return []
    if name == "s":
        usual = [search.precision[0]] if search.precision and search.precision[1] != "levels" else []
    else:
        usual = [item for item in search.quantities if item.equipment_kind in ("meter", "photometer")]
    return [item for item in usual if search.fits(unit, item)]


def _source_field(search: Search, owner: Quantity, name: str, run: Run) -> Field | None:
    symbol = search.symbol(owner, run)
    kind, item = _SOURCE_NUMBERS[name]
    quantity, links = search.document[symbol], search.found.links
    if name == "s":
        has_series = any(field.symbol == symbol and field.item in ("readings", "level") for field in links)
        if (
            has_series
            or quantity.origin == "mean"
            or any(source.kind == "levels" for source in quantity.sources)
        ):
            return None  # The raw readings are read, and not the sheet's summary of them.
    same = [source for source in quantity.sources if source.kind == kind and source.enabled]
    named = [
        index
        for index, source in enumerate(same)
        if ("drift" in notions(source.name.en)) == (name == "drift")
    ]
    field = Field(symbol, kind, item, named[0] if named else len(same))
    has_table = any(other.symbol == symbol and other.item == "points" for other in links)
    if source_index(quantity, field) is not None and not (kind == "certificate" and has_table):
        return field
    if not run.is_empty:
        search.note(
            Text(
                "“{label}” in {cells} was not used: the budget has no such source for {quantity}.",
                label=run.label,
                cells=place_of(run),
                quantity=search.document.name_of(quantity),
            )
        )
    return None


def _find_companions(search: Search, runs: list[Run], item: str, principal: tuple[str, str]) -> None:
    named = [
        run for run in runs if search.is_free(run) and score_notions(run.words, search.term(item), run.unit)
    ]
    for field, link in list(search.found.links.items()):
        if (field.group, field.item) == principal:
            (row, column), *_ = link.cells
            distances = {
                run: _NEAR * abs(run.cells[0][0] - row)
                + abs(run.cells[0][1] - column)
                + (run.cells[0] < (row, column)) / 2
                for run in named
                if run.sheet is link.sheet
            }
            if distances and min(distances.values()) <= _NEAR * _NEAR + 1:
                search.link(field.sibling(item), min(distances, key=distances.__getitem__))
