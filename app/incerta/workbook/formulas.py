"""Excel formulas, each with the value that it gives.

Excel takes an empty cell for 0 and sums past text, and either would give a plausible wrong number. So an input
has a check, a cell that holds PASSED or else says what is wrong, and a formula shows MISSING unless all its
terms pass. Arithmetic on MISSING fails, which passes it on.
"""

import math
import re
import string
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from incerta.core.checks import ANY, Bounds, Checker
from incerta.core.entries import Entry, Series
from incerta.core.expression import Expression, Name, Number, Real, compute, names, parse
from incerta.core.notation import to_excel
from incerta.core.text import Locale, Text

MISSING, INFINITE, PASSED = "—", "∞", "✓"
LONGEST_FORMULA = 8_192
_LONGEST_LITERAL = 120  # Excel's limit is 255 UTF-16 units.
_UNPRINTABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
# Even inside a literal, XlsxWriter takes FILTER( for a function, and Excel takes _x0041_ for an escape.
_LOOKS_LIKE_CODE = re.compile(r"(?<=[A-Z])(?=\()|(?<=_)(?=x[0-9A-Fa-f]{4}_)")
_SKIPS_TEXT = re.compile(r"\b(MIN|MAX|IF|INDEX|SUMSQ)\(")

#: One way for a check to end: Excel's condition, whether it holds now, and the message (None to pass).
Case = tuple[str, bool, Text | None]


@dataclass(frozen=True)
class Term:
    """A cell, a range or a formula (without its "="), as `text` that other formulas can be built from."""

    text: str
    #: A number (NaN shows as MISSING, infinity as INFINITE), an array for a range, or a text.
    value: Real
    #: The cells that must hold PASSED for this term to be used.
    checks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if isinstance(self.value, float):  # Python's own floats raise where numpy's overflow.
            object.__setattr__(self, "value", np.float64(self.value))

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
        """This term, to be used only while the cell `check` holds PASSED."""
        value = self.value if check.value == PASSED else math.nan
        return Term(self.text, value, (*self.checks, check.text))


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def quoted(text: str) -> str:
    """`text` as a literal in a formula."""
    pieces = [
        part[start : start + _LONGEST_LITERAL]
        for part in _LOOKS_LIKE_CODE.split(printable(text))
        for start in range(0, len(part), _LONGEST_LITERAL)
    ]
    return "&".join('"{}"'.format(piece.replace('"', '""')) for piece in pieces or [""])


def literal(value: float) -> str:
    return to_excel(Number(float(value)), str)


def guarded(text: str, value: Real, *terms: Term, numbers: Iterable[Term] = ()) -> Term:
    """The formula `text`, where `terms` pass their checks and `numbers` are numbers too; else MISSING.

    List under `numbers` the cells that `text` would take even when they hold MISSING, as SUM or & do.
    """
    numbers = list(numbers)
    checks = dict.fromkeys(check for term in (*terms, *numbers) for check in term.checks)
    conditions = [f'{check}="{PASSED}"' for check in checks]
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
    value = math.nan
    if all(term.is_usable for term in used.values()):
        with np.errstate(all="ignore"):
            value = float(
                compute(expression, {name: np.asarray(term.value, float) for name, term in used.items()})
            )
    if isinstance(expression, Number) or (isinstance(expression, Name) and not used[expression.name].checks):
        return Term(text, value)
    if not isinstance(expression, Name) and not math.isfinite(value):
        value = math.nan
    skips_text = _SKIPS_TEXT.search(to_excel(expression, str))
    cells = [term for term in used.values() if skips_text and not term.checks]
    return guarded(text, value, *used.values(), numbers=cells)


def first_problem(cases: Sequence[Case], locale: Locale) -> Term:
    """A check: the message of the first case that holds, or PASSED."""
    text, value = quoted(PASSED), PASSED
    for condition, holds, message in reversed(cases):
        words = locale.say(message or PASSED)
        text, value = f"IF({condition},{quoted(words)},{text})", words if holds else value
    return Term(text, value)


def all_passed(checks: str, terms: Sequence[Term], message: Text) -> Case:
    """The case that one of `terms`, the checks in the range `checks`, has not passed."""
    failed = any(term.value != PASSED for term in terms)
    return f'COUNTIF({checks},"{PASSED}")<{len(terms)}', failed, message


def sentence(template: str, **terms: Term) -> Term:
    """A text whose {names} are live: `template` is translated already, and each term's value is a text."""
    parts, words = [], ""
    for fixed, name, _, _ in string.Formatter().parse(template):
        parts += [quoted(fixed)] * bool(fixed) + ([terms[name].text] if name else [])
        words += fixed + (str(terms[name].shown) if name else "")
    return Term("&".join(parts), words)


def constant(text: str) -> Term:
    return Term(quoted(text), text)


def choose(condition: str, holds: bool, yes: Term, no: Term) -> Term:
    return Term(f"IF({condition},{yes},{no})", (yes if holds else no).value)


def bounds_cases(bounds: Bounds, values: Real, lowest: str, highest: str) -> list[Case]:
    """The cases of a check that the numbers from `lowest` to `highest`, now `values`, are within `bounds`."""
    values = np.asarray(values, dtype=float)
    cases: list[Case] = []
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


def entry_cases(cell: Term, entry: Entry, bounds: Bounds = ANY) -> list[Case]:
    """The cases of a check that the input `cell`, now `entry`, holds a number within `bounds`."""
    return [
        (f"ISBLANK({cell})", entry == "", Text("Enter a value.")),
        (f"NOT(ISNUMBER({cell}))", not cell.is_usable, Text("This is not a number.")),
        *bounds_cases(bounds, cell.value, cell.text, cell.text),
    ]


def series_cases(cells: Term, series: Series, fewest: int, bounds: Bounds = ANY) -> list[Case]:
    """The cases of a check that the range `cells`, now `series`, holds enough numbers and nothing else."""
    too_few = Text("Enter at least two readings.") if fewest > 1 else Text("Enter at least one reading.")
    return [
        (f"COUNTA({cells})>COUNT({cells})", not cells.is_usable, Text("A reading is not a number.")),
        (f"COUNT({cells})<{fewest}", sum(entry != "" for entry in series) < fewest, too_few),
        *bounds_cases(bounds, cells.value, f"MIN({cells})", f"MAX({cells})"),
    ]
