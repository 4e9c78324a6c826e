"""What the words around a run say that it is: its label, its crossing and the title of its section."""

from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.elements import element_words
from incerta.sheets.forms.runs import REPETITION, Notions, Run, notion_set, stem
from incerta.sheets.forms.search import Search
from incerta.sheets.vocabulary import Term, notions, score_notions

#: A label of these words alone takes its meaning from the section that it is in.
_VAGUE = REPETITION | notion_set("volume spent used titrated acid mean burette absorbance")
_NOT_A_SECTION = notion_set("uncertainty total calculated value result calculo quantity")
#: A section with such a title repeats the sample's labels for another solution.
_NOT_THE_SAMPLE = notion_set("blank control")
_OF_A_SOLUTION = notion_set("sample standard solution method metodo reagent reactivo")
_ASPECTS = notion_set(
    "uncertainty tolerance resolution sd contribution coverage k n s drift count number replicate"
)


def facts(search: Search) -> list[Run]:
    """The unclaimed runs cut to single facts: one label, one crossing."""
    parts: list[Run] = []
    worked_out: set[tuple[Sheet, Position]] = set()
    for run in search.runs:
        own = list(run.parts())
        parts += own
        # Beside a column of values, the others hold what is worked out from them.
        if not run.down and any(map(_is_value_column, own)):
            others = (part for part in own if not (_is_value_column(part) or stem(part.crossing) & _ASPECTS))
            worked_out.update((run.sheet, cell) for part in others for cell in part.cells)
    return [part for part in parts if search.is_free(part) and (part.sheet, part.cells[0]) not in worked_out]


def _is_value_column(run: Run) -> bool:
    words = stem(run.crossing)
    return bool(words) and words <= {"value", "result", "reading", "x", "nominal"} and "value" in words


def section(search: Search, run: Run) -> Notions:
    """What the title of the run's section adds to its label. The title of the whole form adds nothing."""
    words = notions(run.title)
    if not (run.under_title or stem(run.label) <= _VAGUE):
        return frozenset()
    if (
        run.title_position is None
        or len(words) > 7
        or (run.title_position[0] < 4 and words & search.background)
    ):
        return frozenset()
    return words - search.background - _NOT_A_SECTION


def fit(search: Search, run: Run, term: Term) -> float:
    """How well the words around `run` name `term`."""
    if run.down and stem(run.label) == {"sample"} and run.crossing and not run.label_unit:
        return 0.0  # The row's own run says the same, the right way round.
    if {"blank"} in (stem(run.label), stem(run.crossing)):
        return 0.0
    label, crossing, context = notions(run.label), notions(run.crossing), section(search, run)
    if search.document.analytes:
        label, crossing = label - element_words(run.label), crossing - element_words(run.crossing)
    alone, whole = score_notions(label, term, run.unit), score_notions(label | crossing, term, run.unit)
    if crossing == {"sample"} and not label <= _VAGUE:
        own = alone and alone + 0.5  # The sample's column, beside a blank's: not "filter with sample".
    elif whole or stem(run.crossing) <= REPETITION | {"mean", "result"}:
        own = max(alone, whole)
    else:
        own = 0.0  # The crossing rules the term out.
    if not context:
        return own
    if context & _NOT_THE_SAMPLE and context <= _NOT_THE_SAMPLE | _OF_A_SOLUTION:
        return 0.0
    wider = score_notions(label | crossing | context, term, run.unit)
    if stem(run.label) | stem(run.crossing) <= _VAGUE:
        if wider:
            return max(own, wider - 0.3)
        if run.under_title and "standardisation" in context:
            return 0.0  # These titres are the acid's, and so is their mean.
    return own - 0.6 if own and not wider and term.phrases and context != {"sample"} else own


def standing(run: Run) -> float:
    """Typed numbers on show come before calculated, hidden and missing ones."""
    return (
        -0.3 * ("result" in run.words) - 0.2 * run.is_calculated - 1.0 * run.sheet.hidden - 0.7 * run.is_empty
    )
