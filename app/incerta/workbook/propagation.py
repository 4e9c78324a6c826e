"""The law of propagation as a table, for a result or for the solutions of a dilution chain."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import TYPE_CHECKING

from incerta.core.document import Quantity
from incerta.core.expression import ONE, Expression, Name, Operation, partials
from incerta.core.text import Text, Words
from incerta.workbook import styles
from incerta.workbook.formulas import INFINITE, MISSING, Term, derive, guarded
from incerta.workbook.page import Page

if TYPE_CHECKING:
    from incerta.workbook.workings import Workings

HEADS = (Text("Quantity"), Text("c"), Text("u"), Text("c·u"), "(c·u)⁴/ν")
NAME, SENSITIVITY, OWN_U, CONTRIBUTION, WEIGHT = range(len(HEADS))


@dataclass(frozen=True)
class Combined:
    """Independent parts taken together. Welch–Satterthwaite's sum, the weight Σu⁴/ν, adds up as u² does."""

    u: Term
    weight: Term


@dataclass(frozen=True)
class Influence:
    """A quantity's row in the table."""

    row: int
    name: Term
    sensitivity: Term
    #: None where the quantity has no sources of its own.
    contribution: Term | None


def combined(parts: Sequence[Combined], us: str, weights: str) -> Combined:
    """The formulas that combine `parts`, which are the only numbers in the ranges `us` and `weights`."""
    if not parts:
        return Combined(Term("0", 0.0), Term("0", 0.0))
    usable = all(part.u.is_usable and part.weight.is_usable for part in parts)
    u = math.hypot(*(part.u.value for part in parts)) if usable else math.nan
    weight = sum(part.weight.value for part in parts) if usable else math.nan
    complete = f"COUNT({us},{weights})={2 * len(parts)}"
    return Combined(
        Term(f'IF({complete},SQRT(SUMSQ({us})),"{MISSING}")', u),
        Term(f'IF({complete},SUM({weights}),"{MISSING}")', weight),
    )


def effective_dof(whole: Combined) -> Term:
    u, weight = whole.u, whole.weight
    value = u.value**4 / weight.value if weight.value else math.inf
    return guarded(f'IF({weight}=0,"{INFINITE}",{u}^4/{weight})', value, numbers=(u, weight))


def propagate(
    workings: "Workings", page: Page, seeds: Mapping[str, Term], names: Mapping[str, Words] = {}
) -> tuple[dict[str, Influence], Combined]:
    """Write a row for each quantity under `seeds`, which give the outermost ones their sensitivity.

    The others get theirs by the chain rule, so a quantity that is used twice has one row. Rows with sources
    come first. Gives the rows by symbol, and the formulas that combine them.
    """
    document = workings.book.document
    tree = list({item.symbol: item for symbol in seeds for item in document.tree(symbol)}.values())
    own = {quantity.symbol: workings.sources.own(quantity) for quantity in tree}
    listed = [item for item in document.quantities if item.symbol in own]
    listed.sort(key=lambda item: (own[item.symbol] is None, document.is_result(item.symbol)))
    page.column_heads(HEADS)
    top = page.row
    rows = {quantity.symbol: page.next_row() for quantity in listed}
    influences: dict[str, Influence] = {}
    parts = []
    for quantity in reversed(tree):
        symbol, row = quantity.symbol, rows[quantity.symbol]
        name = page.text(row, NAME, names.get(symbol, document.name_of(quantity)), styles.LABEL)
        users = {user.symbol: (user, influences[user.symbol]) for user in tree if symbol in user.inputs}
        c = page.formula(
            row, SENSITIVITY, _sensitivity(workings, symbol, seeds.get(symbol), list(users.values()))
        )
        contribution = None
        if sources := own[symbol]:
            u = page.formula(row, OWN_U, sources.whole.u)
            terms = {"c": c, "u": u, "weight": sources.whole.weight}
            contribution = page.formula(row, CONTRIBUTION, derive("c * u", terms))
            parts.append(Combined(contribution, page.formula(row, WEIGHT, derive("c**4 * weight", terms))))
        influences[symbol] = Influence(row, name, c, contribution)
    ranges = (page.reference(top, column, page.row - 1) for column in (CONTRIBUTION, WEIGHT))
    return {symbol: influences[symbol] for symbol in rows}, combined(parts, *ranges)


def _sensitivity(
    workings: "Workings", symbol: str, seed: Term | None, users: Sequence[tuple[Quantity, Influence]]
) -> Term:
    if seed and not users:
        return seed
    # These names have a space, so that no quantity's symbol can be one of them.
    terms = {"the seed": seed} if seed else {}
    addends: list[Expression] = [Name(name) for name in terms]
    for user, influence in users:
        outer, inner = Name(f"c {user.symbol}"), partials(user.model)[symbol]
        terms |= workings.inputs.model_terms(user) | {outer.name: influence.sensitivity}
        addends.append(outer if inner == ONE else Operation("*", outer, inner))
    return derive(reduce(partial(Operation, "+"), addends), terms)
