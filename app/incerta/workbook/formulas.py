"""Excel formulas, each with the value that it gives.

Excel takes an empty cell for 0 and sums past text, and either would give a plausible wrong number. So an input
has a check, a cell that is empty only while the input can be used, and a formula shows MISSING unless the
checks of all its terms are empty. Arithmetic on MISSING fails, which passes it on.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from incerta.core.checks import ANY, Bounds, Checker
from incerta.core.entries import Entry, Series
from incerta.core.expression import Expression, Name, Number, Real, compute, names, parse
from incerta.core.notation import to_excel
from incerta.core.text import Locale, Text

MISSING, INFINITE = "—", "∞"
LONGEST_FORMULA = 8_192
_LONGEST_LITERAL = 120  # Excel's limit is 255 UTF-16 units.
_UNPRINTABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_SKIPS_TEXT = re.compile(r"\b(MIN|MAX|IF|INDEX|SUMSQ)\(")


@dataclass(frozen=True)
class Term:
    """A cell, a range or a formula (without its "="), as `text` that other formulas can be built from."""

    text: str
    #: A number (NaN shows as MISSING, infinity as INFINITE), an array for a range, or a text.
    value: Real
    #: The cells that must be empty for this term to be used.
    checks: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.text

    @property
    def is_usable(self) -> bool:
        return isinstance(self.value, str) or not np.isnan(self.value).any()

    @property
    def shown(self) -> str | float:
        """What a cell with this formula holds."""
        if isinstance(self.value, str):
            return printable(self.value)
        return (
            MISSING if math.isnan(self.value) else INFINITE if math.isinf(self.value) else float(self.value)
        )

    def checked_by(self, check: "Term") -> "Term":
        """This term, to be used only while the cell `check` is empty."""
        value = self.value * math.nan if check.value else self.value
        return Term(self.text, value, (*self.checks, check.text))


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def quoted(text: str) -> str:
    """`text` as a literal in a formula."""
    text = printable(text)
    pieces = [text[start : start + _LONGEST_LITERAL] for start in range(0, len(text), _LONGEST_LITERAL)]
    return "&".join('"{}"'.format(piece.replace('"', '""')) for piece in pieces or [""])


def literal(value: float) -> str:
    return to_excel(Number(float(value)), str)


def guarded(text: str, value: Real, *terms: Term, numbers: Iterable[Term] = ()) -> Term:
    """The formula `text`, where `terms` pass their checks and `numbers` are numbers too; else MISSING.

    List under `numbers` the cells that `text` would take even when they hold MISSING, as SUM or & do.
    """
    numbers = list(numbers)
    checks = dict.fromkeys(check for term in (*terms, *numbers) for check in term.checks)
    conditions = [f'{"&".join(checks)}=""'] if checks else []
    if counted := dict.fromkeys(term.text for term in numbers):
        conditions.append(f"COUNT({','.join(counted)})={len(counted)}")
    if conditions:
        condition = conditions[0] if len(conditions) == 1 else f"AND({','.join(conditions)})"
        text = f'IF({condition},{text},"{MISSING}")'
    usable = all(term.is_usable for term in (*terms, *numbers))
    return Term(f'IFERROR({text},"{MISSING}")', value if usable else math.nan)


def derive(formula: Expression | str, terms: Mapping[str, Term]) -> Term:
    """One of the core's formulas, printed for Excel over `terms` and computed from their values."""
    expression = parse(formula) if isinstance(formula, str) else formula
    used = {name: terms[name] for name in names(expression)}
    text = to_excel(expression, lambda name: used[name].text)
    with np.errstate(all="ignore"):
        value = float(
            compute(expression, {name: np.asarray(term.value, float) for name, term in used.items()})
        )
    if isinstance(expression, Number) or (isinstance(expression, Name) and not used[expression.name].checks):
        return Term(text, value)
    if not isinstance(expression, Name) and not math.isfinite(value):
        value = math.nan
    skips_text = _SKIPS_TEXT.search(to_excel(expression, str))
    cells = [term for term in used.values() if skips_text and np.ndim(term.value) == 0]
    return guarded(text, value, *used.values(), numbers=cells)


def first_problem(cases: Sequence[tuple[str, bool, Text]], locale: Locale) -> Term:
    """A check, from (Excel's condition, whether it holds now, the message) in the order that they are tried."""
    text = '""'
    for condition, _, message in reversed(cases):
        text = f"IF({condition},{quoted(locale.say(message))},{text})"
    return Term(text, next((locale.say(message) for _, holds, message in cases if holds), ""))


def bounds_cases(bounds: Bounds, values: Real, lowest: str, highest: str) -> list[tuple[str, bool, Text]]:
    """The cases of a check that the numbers from `lowest` to `highest`, now `values`, are within `bounds`."""
    values = np.asarray(values, dtype=float)
    cases = []
    if (limit := bounds.above) is not None:
        message = Text("Must be greater than {limit}.", limit=limit)
        cases.append((f"{lowest}<={literal(limit)}", bool((values <= limit).any()), message))
    if (limit := bounds.at_least) is not None:
        message = Text("Must be at least {limit}.", limit=limit)
        cases.append((f"{lowest}<{literal(limit)}", bool((values < limit).any()), message))
    if (limit := bounds.at_most) is not None:
        message = Text("Must be at most {limit}.", limit=limit)
        cases.append((f"{highest}>{literal(limit)}", bool((values > limit).any()), message))
    if bounds.whole:
        cases.append(
            (f"{lowest}<>INT({lowest})", bool((values % 1 > 0).any()), Text("Must be a whole number."))
        )
    return cases


def entry_value(entry: Entry) -> Real:
    return Checker().number((), entry)


def entry_cases(cell: Term, entry: Entry, bounds: Bounds = ANY) -> list[tuple[str, bool, Text]]:
    """The cases of a check that the input `cell`, now `entry`, holds a number within `bounds`."""
    return [
        (f"ISBLANK({cell})", entry == "", Text("Enter a value.")),
        (f"NOT(ISNUMBER({cell}))", not cell.is_usable, Text("This is not a number.")),
        *bounds_cases(bounds, cell.value, cell.text, cell.text),
    ]


def series_cases(
    cells: Term, series: Series, fewest: int, bounds: Bounds = ANY
) -> list[tuple[str, bool, Text]]:
    """The cases of a check that the range `cells`, now `series`, holds enough numbers and nothing else."""
    too_few = Text("Enter at least two readings.") if fewest > 1 else Text("Enter at least one reading.")
    return [
        (f"COUNTA({cells})>COUNT({cells})", not cells.is_usable, Text("A reading is not a number.")),
        (f"COUNT({cells})<{fewest}", sum(entry != "" for entry in series) < fewest, too_few),
        *bounds_cases(bounds, cells.value, f"MIN({cells})", f"MAX({cells})"),
    ]


def unless(condition: str, holds: bool, term: Term) -> Term:
    """`term`, or an empty text where `condition` is met: a check of what is optional, or a figure left out."""
    return Term(f'IF({condition},"",{term})', "" if holds else term.value)
