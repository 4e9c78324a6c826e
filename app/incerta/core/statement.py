"""A budget in words: the same sentences and table for the window, the paper and the command line."""

import math

from incerta.core.budget import Budget, Effect, Row
from incerta.core.coverage import whole_dof
from incerta.core.sources import DISTRIBUTION_NAMES
from incerta.core.text import Locale, Text

BUDGET_COLUMNS = (
    Text("Quantity"),
    Text("Value"),
    Text("Unit"),
    Text("u"),
    Text("Distribution"),
    Text("c"),
    Text("c·u"),
    Text("ν"),
    Text("Share"),
)
BUDGET_COLUMN_HELP = (
    Text("Input quantity, or source of uncertainty"),
    Text("Value"),
    Text("Unit"),
    Text("Standard uncertainty, in the quantity's unit"),
    Text("Distribution"),
    Text("Sensitivity coefficient: the change in the result for each unit of the quantity"),
    Text("Contribution, in the result's unit"),
    Text("Degrees of freedom"),
    Text("Share of the combined variance"),
)


def statement(budget: Budget, locale: Locale) -> str:
    """Such as "TSS = (99.0 ± 4.3) mg/L"."""
    return f"{locale.say(budget.name)} = ({locale.marked(str(budget.rounded))}) {budget.unit}".strip()


def coverage_note(budget: Budget, locale: Locale) -> str:
    """Such as "k = 2.04 (95 %, ν = 31)". A fixed k claims no probability, since few dof may not give it."""
    if budget.probability is None:
        return f"k = {locale.exact(budget.k)}"
    dof = locale.number(whole_dof(budget.dof) if math.isfinite(budget.dof) else budget.dof)
    return f"k = {locale.fixed(budget.k, 2)} ({locale.exact(budget.probability)} %; ν = {dof})"


def floored_dof(dof: float) -> float:
    """A finite dof for display: never rounded up to a whole number that it has not reached."""
    scale = 10 if dof < 100 else 1
    return math.floor(round(dof * scale, 6)) / scale


def show_dof(dof: float, locale: Locale) -> str:
    return "∞" if math.isinf(dof) else "> 10⁶" if dof >= 1e6 else locale.exact(floored_dof(dof))


def row_cells(row: Row, locale: Locale) -> tuple[str, ...]:
    """The texts of a quantity under BUDGET_COLUMNS."""
    figures = _figures(row, locale) if row.effects else ("—", "", "—", "", "—")
    u, distribution, *rest = figures
    value = locale.padded(locale.number(row.value, 7), row.quantity.decimals)
    return (locale.say(row.name), value, row.unit, u, distribution, locale.number(row.sensitivity, 4), *rest)


def effect_cells(effect: Effect, locale: Locale) -> tuple[str, ...]:
    """The texts of a source under BUDGET_COLUMNS."""
    u, distribution, *rest = _figures(effect, locale)
    return (locale.say(effect.source.title), "", "", u, distribution, "", *rest)


def _figures(part: Row | Effect, locale: Locale) -> tuple[str, ...]:
    return (
        locale.number(part.u, 3),
        locale.say(DISTRIBUTION_NAMES[part.distribution]),
        locale.number(part.contribution, 3),
        show_dof(part.dof, locale),
        locale.percent(part.share),
    )


def table_lines(budget: Budget, locale: Locale) -> list[tuple[str, ...]]:
    """The whole table as text: the heading, then each quantity with its sources indented below it."""
    lines = [tuple(map(locale.say, BUDGET_COLUMNS))]
    for row in budget.rows:
        lines.append(row_cells(row, locale))
        for effect in row.effects:
            title, *cells = effect_cells(effect, locale)
            lines.append((f"  {title}", *cells))
    return lines


def relative_note(budget: Budget, locale: Locale) -> str:
    """Such as "U = 4.3 %". A result of zero has none."""
    return "" if budget.relative_U is None else f"U = {locale.number(budget.relative_U, 2)} %"


def combined_note(budget: Budget, locale: Locale) -> str:
    """Such as "u = 2.148 mg/L   ν = 2.5"."""
    return f"{f'u = {locale.number(budget.u, 4)} {budget.unit}'.strip()}   ν = {show_dof(budget.dof, locale)}"


def summary_line(budget: Budget, locale: Locale) -> str:
    return f"{combined_note(budget, locale)}   {relative_note(budget, locale)}".strip()
