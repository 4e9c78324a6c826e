"""Finding values that a form gives as a difference: two burette readings, two weighings, or a net mass."""

from incerta.core.text import Text
from incerta.sheets.forms.fields import ENDS, Field, lighter_and_heavier
from incerta.sheets.forms.meaning import facts, fit, standing
from incerta.sheets.forms.runs import Run
from incerta.sheets.forms.search import Search, place_of
from incerta.sheets.forms.values import SURE, Candidate, assign
from incerta.sheets.vocabulary import Term, notions, score_notions, terms


def find_differences(search: Search) -> None:
    runs = facts(search)
    _find_net_mass(search, runs)
    for symbol, term in terms(search.document.method.key, "difference").items():
        about = [raw for run in runs if (raw := run.raw()).spots and _is_about(run, term)]
        initial, final = (_readings(search, about, end) for end in ENDS)
        pairs = [(one, other) for one in initial for other in final if _go_together(one, other)]
        field = Field(symbol)
        takes_series = search.document[symbol].origin == "mean"
        if len(pairs) == 1 and (takes_series or len(pairs[0][0].numbers) < 2):
            for end, run in zip(ENDS, pairs[0], strict=True):
                search.link(field.sibling(end), run if takes_series else run.having(run.spots[:1]))
        elif pairs and field not in search.found.links:
            places = tuple(dict.fromkeys(place_of(run) for pair in pairs[:3] for run in pair))
            search.found.doubts[field] = Text(
                "It is not clear which of these cells holds it: {cells}.", cells=places
            )


def _is_about(run: Run, term: Term) -> bool:
    """A burette's readings have the same labels in every titration: their section says which it is."""
    words = run.words | notions(run.title) if run.under_title else run.words
    named = not term.phrases or any(notions(phrase) <= words for phrase in term.phrases)
    return named and not any(notions(phrase) <= words for phrase in term.without)


def _readings(search: Search, runs: list[Run], end: str) -> list[Run]:
    """The free runs of one end. A column stands for its cells, which their rows may name as well."""
    term, found = search.term(end), list[Run]()
    for run in sorted(runs, key=lambda run: -len(run.spots)):
        is_new = all(run.sheet is not other.sheet or run.cells[0] not in other.cells for other in found)
        is_there = not run.is_empty or (search.blank and run.looks_like_a_field)
        if is_new and is_there and search.is_free(run) and _names(run, term):
            found.append(run)
    return found


def _names(run: Run, term: Term) -> bool:
    """With a unit to go by, "Vi" will do whatever the sample's name beside it."""
    wordings = (run.words, notions(run.label), notions(run.crossing)) if run.unit else (run.words,)
    return any(score_notions(words, term, run.unit) for words in wordings)


def _go_together(initial: Run, final: Run) -> bool:
    same_shape = (initial.sheet, initial.title_position) == (final.sheet, final.title_position)
    return same_shape and len(initial.spots) == len(final.spots) and initial.cells != final.cells


def _find_net_mass(search: Search, runs: list[Run]) -> None:
    """A form that has the weighed mass and no loaded weighing, as after taring the balance."""
    method, found = search.document.method.key, search.found
    if not (term := terms(method, "form").get("net")):
        return
    loaded = Field(lighter_and_heavier(method)[1])
    if loaded not in found.links and loaded not in found.doubts:
        scored = ((run, fit(search, run, term)) for run in runs if len(run.spots) == 1)
        net = loaded.sibling("net")
        assign(search, [Candidate(net, run, score + standing(run)) for run, score in scored if score >= SURE])
