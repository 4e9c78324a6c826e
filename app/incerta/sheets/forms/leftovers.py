"""The plain numbers of a template that no field takes. Some were worked out from the inputs it held before."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest
from statistics import fmean, pstdev, stdev
from typing import NamedTuple

from incerta.core.budget import Evaluation
from incerta.core.engine import evaluate
from incerta.core.entries import Series, numbers_of
from incerta.core.text import Text
from incerta.sheets.cells import Percent, Position, Sheet
from incerta.sheets.forms.fields import CALIBRATION, Field, Link, lighter_and_heavier
from incerta.sheets.forms.grid import FORM_COLUMNS, form_height
from incerta.sheets.forms.importing import Imported, apply_form
from incerta.sheets.forms.layout import find_runs
from incerta.sheets.forms.runs import Notions, notion_set
from incerta.sheets.forms.search import Recognition
from incerta.sheets.numbers import rough_number
from incerta.sheets.patching import Content, Ratio
from incerta.sheets.units import PERCENT

Changes = dict[str, dict[Position, Content]]

_LISTED_CELLS = 12
#: A number that agrees with an old figure to this many digits is that figure, whatever its label.
_TELLING_DIGITS = 4
#: These words name what a form is given, however like a result it looks.
_GIVEN = notion_set(
    "limit maximum minimum criterion capacity nominal certificate temperature time version code blank"
)
#: Only the mean and the s of these follow from anything: a control of 0.022 is not the old result of 0.022.
_REFERENCES = notion_set("standard control level reference kcl stock acid normality")
_RESULT = notion_set("result concentration content tss alkalinity nitrite conductivity solids")
_UNCERTAINTY = notion_set("uncertainty expanded combined")
_RELATIVE_U = notion_set("uncertainty expanded relative result % k 2 95")


class _Figure(NamedTuple):
    """Something that follows from the inputs: before filling, and after."""

    old: float | None
    new: float | None
    #: With one of these words in its label, a number need agree only to the digits that it has.
    words: Notions
    #: The powers of ten by which a form's unit may differ.
    powers: tuple[int, ...] = (0, 3, -3)


def renew_leftovers(
    sheets: Sequence[Sheet],
    evaluation: Evaluation,
    found: Recognition,
    written: Mapping[Field, Series],
    changes: Changes,
) -> Iterator[Text]:
    """Add to `changes` the new value of each old result, and tell of those and of the numbers that stay."""
    figures = [*_figures(apply_form(evaluation.document, found), evaluation, written)]
    linked = {(link.sheet, cell) for link in (*found.links.values(), *found.unused) for cell in link.cells}
    for sheet in sheets:
        changed = changes.get(sheet.name, {})
        left = {cell: words for cell, words in _plain_numbers(sheet).items() if cell not in changed}
        renewed: dict[Position, Content] = {
            cell: new[0]
            for cell, words in left.items()
            if (sheet, cell) not in linked and (new := _renewals(sheet, cell, words, figures))
        }
        renewed |= _relative_uncertainty(left, evaluation)
        if renewed:
            changes[sheet.name] = changed | renewed
            yield Text(
                "{cells} followed from the form's old inputs, and now from the new ones.",
                cells=Link(sheet, tuple(renewed)).place,
            )
        if (staying := left.keys() - renewed) and sheet.name in changes:
            areas = Link(sheet, tuple(staying)).place.rpartition("!")[2].split(",")
            shown = ", ".join(areas[:_LISTED_CELLS]) + (", …" if len(areas) > _LISTED_CELLS else "")
            yield Text(
                "These numbers of the sheet {sheet} stay as they were: {cells}.",
                sheet=sheet.name,
                cells=shown,
            )


def _relative_uncertainty(
    cells: Mapping[Position, Notions], evaluation: Evaluation
) -> dict[Position, Content]:
    """The result's U in per cent, where a form of one result has one plain cell for it."""
    named = [
        cell for cell, words in cells.items() if {"uncertainty", "expanded", "%"} <= words <= _RELATIVE_U
    ]
    if len(named) != 1 or len(evaluation.budgets) != 1:
        return {}
    percent = evaluation.budgets[0].relative_U
    return {named[0]: percent and Ratio(percent / 100, percent)}


def _plain_numbers(sheet: Sheet) -> dict[Position, Notions]:
    """The typed numbers, with the words around each."""
    runs = find_runs(sheet)
    labels = {run.anchor for run in runs}
    # A whole number with no label is more likely to count rows than to be a result.
    found: dict[Position, Notions] = {
        (row, column): frozenset()
        for row, cells in enumerate(sheet.rows[: form_height(sheet)])
        for column, value in enumerate(cells[:FORM_COLUMNS])
        if (rough_number(value) or 0) % 1
        and (row, column) not in sheet.formulas
        and (row, column) not in labels
    }
    for part in (part for run in runs for part in run.parts()):
        for cell in part.cells:
            if cell != part.anchor and cell not in sheet.formulas and sheet.value(*cell) is not None:
                in_percent = part.unit == PERCENT or isinstance(sheet.value(*cell), Percent)
                words = part.words | {"%"} if in_percent and len(part.cells) == 1 else part.words
                found[cell] = found.get(cell, frozenset()) | words
    return found


def _figures(old: Imported, new: Evaluation, written: Mapping[Field, Series]) -> Iterator[_Figure]:
    before = evaluate(old.document)
    for symbol in (symbol for symbol in old.measurands if symbol in new.document):
        then, now = before.outcome(symbol).budget, new.outcome(symbol).budget
        result, u, U, percent = (now.value, now.u, now.U, now.relative_U) if now else (None,) * 4
        value, expanded = old.sheet_figure(symbol, "value"), old.sheet_figure(symbol, "U")
        yield _Figure(value, result, _RESULT)
        # Inputs that the form lacks come from the budget, so an empty form would seem to hold this result.
        if then and any(not key.group for key in old.read):
            yield _Figure(then.value, result, _RESULT)
            value = value or then.value
        yield _Figure(expanded, U, _UNCERTAINTY)
        yield _Figure(old.sheet_figure(symbol, "u"), u, _UNCERTAINTY)
        if value and expanded:
            yield _Figure(100 * expanded / abs(value), percent, _UNCERTAINTY, (0, -2))
    if (pair := lighter_and_heavier(new.document.method.key)) and all(
        Field(item) in old.read for item in pair
    ):
        nets = (_net(evaluation.values, *pair) for evaluation in (before, new))
        yield _Figure(next(nets), next(nets), notion_set("mass net difference residue solids carbonate"))
    for key, entries in written.items():
        if key.item == "signals" and key in old.read:
            lines = (document[key.symbol].calibration for document in (old.document, new.document))
            means = (
                [fmean(numbers_of(item.signals) or [0]) for item in line.standards] for line in lines if line
            )
            yield from (_Figure(first, second, notion_set("mean")) for first, second in zip_longest(*means))
        was, is_now = numbers_of(old.read.get(key, ())), numbers_of(entries)
        if len(was) > 1 and key.group != CALIBRATION and key.item in ("", "readings", "level"):
            yield _Figure(fmean(was), fmean(is_now) if is_now else None, notion_set("mean"))
            for spread in (stdev, pstdev):
                yield _Figure(spread(was), spread(is_now) if len(is_now) > 1 else None, notion_set("sd s"))


def _net(values: Mapping[str, float], tare: str, gross: str) -> float | None:
    return values[gross] - values[tare] if tare in values and gross in values else None


def _renewals(sheet: Sheet, cell: Position, words: Notions, figures: list[_Figure]) -> list[float | None]:
    """What the cell must hold now, for each figure that it is the old value of. None empties it."""
    value = sheet.value(*cell)
    number = rough_number(value)
    if not number or words & _GIVEN:
        return []
    if words & _REFERENCES and not words & {"mean", "sd", "s", "uncertainty"}:
        return []
    shown = Decimal(f"{number:.6g}").normalize()
    digits = len(shown.as_tuple().digits)
    last_place = 10.0 ** min(shown.adjusted() - digits + 1, 0)
    renewals = []
    for figure in figures:
        if figure.old and (digits >= _TELLING_DIGITS or words & figure.words):
            # One digit agrees too easily to be looked for in other units too.
            powers = figure.powers if digits > 1 else (0,)
            for power in (-2,) if isinstance(value, Percent) else powers:
                slack = min(0.51 * last_place, 0.03 * abs(number))
                if abs(figure.old * 10.0**power - number) <= slack:
                    renewals.append(None if figure.new is None else float(f"{figure.new * 10.0**power:.6g}"))
    return renewals
