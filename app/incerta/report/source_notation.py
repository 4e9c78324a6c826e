"""A source's figures and the formula of its u, typeset with the same symbols."""

import re
from collections.abc import Iterator, Mapping

from incerta.core.document import Document, Method, Quantity
from incerta.core.expression import Real
from incerta.core.notation import Run, Runs, equations
from incerta.core.sources import SHAPE_DIVISORS, Source
from incerta.core.text import Locale
from incerta.report.blocks import unbroken
from incerta.report.example_marks import marked_entry

#: The terms whose names are not their symbols already.
_SYMBOLS = {
    "a2": "a",
    "b2": "b",
    "half_width": "a",
    "width": "w",
    "delta_T": "ΔT",
    "swing": "ΔT",
    "gamma": "γ",
    "delta_E": "ΔE",
    "E0": "E_0",
    "capacity": "Max",
    "averaged": "m",
    "dof": "ν",
    "mean": "x̄",
    "x_mean": "x̄",
    "slope": "b_1",
    "Sxx": "S_xx",
    "U_below": "U_1",
    "U_above": "U_2",
    "standards": "u_i",
}
_PLUS_OR_MINUS = ("half_width", "delta_T")
#: By Kind.data: the terms worked out from it that the formula of u needs.
_DERIVED = {
    "readings": ("mean", "s", "n"),
    "own": ("s", "n"),
    "points": ("U_below", "U_above"),
    "levels": ("s",),
    "line": ("s_res", "slope", "N", "x_mean", "Sxx"),
}
_WITHOUT_UNIT = ("n", "N", "s_res", "slope", "Sxx")
_FUNCTIONS = {"abs(": ("|", "|"), "sumsq(": ("Σ", "²")}


def symbol(name: str) -> Runs:
    letter, _, index = _SYMBOLS.get(name, name).partition("_")
    return (Run(letter, "italic"), Run(index, "subscript")) if index else (Run(letter, "italic"),)


def figures(source: Source, terms: Mapping[str, Real], unit: str, locale: Locale) -> Runs:
    """Such as "U = 0.0082 mL; k = 2": first as they were entered, then those worked out from its series."""
    shown: list[tuple[str, str, str]] = []
    for field in source.spec.fields:
        entry = source.numbers.get(field.key, field.default)
        if entry != "" or field.if_empty != "inf":
            # From the entry: in `terms`, a stated u has given way to the u that it works out to.
            number = locale.exact(terms[field.key]) if entry == "" else marked_entry(entry, locale)
            sign = "±" if field.key in _PLUS_OR_MINUS else ""
            shown.append((field.key, sign + number, _tidy_unit(source.unit_of(field, unit))))
    derived_unit = "%" if source.is_relative and source.spec.data == "points" else unit
    for name in _DERIVED.get(source.spec.data, ()):
        shown.append((name, locale.number(terms[name], 5), "" if name in _WITHOUT_UNIT else derived_unit))
    runs = [
        run
        for name, number, its_unit in shown
        for run in (Run("; "), *symbol(name), Run(unbroken(f" = {number} {its_unit}".rstrip())))
    ]
    return tuple(runs[1:])


def formula(source: Source, locale: Locale) -> Runs:
    """The engine's own formula for the source's u. Empty where it is a mere name."""
    if source.formula.isidentifier():
        return ()
    symbols = _SYMBOLS | {"divisor": str(SHAPE_DIVISORS[source.shape])}
    written = re.sub(r"[A-Za-z_]\w*", lambda name: symbols.get(name[0], name[0]), source.formula)
    model = Document(Method(""), (Quantity("_", origin="formula", formula=written),), ())
    return tuple(_conventional(equations(model, "_", locale)[0].inline))


def _conventional(runs: Runs) -> Iterator[Run]:
    """|x|, √3 and Σu² in place of abs(x), √(3) and sumsq(u), and set tighter than a model."""
    closings: list[str] = []
    for position, run in enumerate(runs):
        if run.text.endswith("("):
            bare_root = run.text == "√(" and runs[position + 2].text == ")"
            opening, closing = ("√", "") if bare_root else _FUNCTIONS.get(run.text, (run.text, ")"))
            closings.append(closing)
            yield Run(opening)
        elif run.text == ")":
            yield Run(closings.pop())
        else:
            yield Run(run.text.strip()) if run.text in (" · ", " / ", " − ") else run


def _tidy_unit(unit: str) -> str:
    """The square of mg/L is (mg/L)²."""
    return f"({unit[:-1]})²" if unit.endswith("²") and "/" in unit else unit
