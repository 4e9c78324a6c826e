"""Recomputing published cases, and judging each figure: the lab's record for ISO/IEC 17025, 7.11."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from incerta.core.text import Locale, Text, Words
from incerta.core.validation import lines as validation_lines
from incerta.core.verification_cases import LOD_ALL, LOQ_ALL, Case, Examples, Expected

#: Of an exact figure that has no tolerance of its own.
RELATIVE_TOLERANCE = 1e-6

COLUMNS = (Text("Figure"), Text("Expected"), Text("Obtained"), Text("Tolerance"), Text("Verdict"))
FIGURE_NAMES: Mapping[str, Words] = {
    "value": Text("Value"),
    "u": "u",
    "dof": "ν",
    "whole_dof": Text("ν, rounded down"),
    "k": "k",
    "U": "U",
    "relative_U": "U, %",
    "reported": Text("Reported result"),
    "share": Text("Share"),
    "simulated_mean": Text("Monte Carlo mean"),
    "simulated_u": Text("Monte Carlo u"),
    "symmetric_low": Text("Symmetric interval, from"),
    "symmetric_high": Text("Symmetric interval, to"),
    "shortest_low": Text("Shortest interval, from"),
    "shortest_high": Text("Shortest interval, to"),
    "intercept": "b₀",
    "u_intercept": "u(b₀)",
    "slope": "b₁",
    "u_slope": "u(b₁)",
    "correlation": "r(b₀, b₁)",
    "s_res": Text("Residual s"),
    "r2": "R²",
    "F": "F",
    "df_between": Text("ν between groups"),
    "df_within": Text("ν within groups"),
    "ss_between": Text("Sum of squares between groups"),
    "ss_within": Text("Sum of squares within groups"),
    "ms_between": Text("Mean square between groups"),
    "ms_within": Text("Mean square within groups"),
    "mean": Text("Mean"),
    "s": "s",
    "G": validation_lines.GRUBBS.name,
    "G_two_sided": Text("Critical G, two-sided"),
    "G_one_sided": Text("Critical G, one-sided"),
    "outlier": Text("Outlier"),
    "u_instrument": Text("u, instrument only"),
    "kept": Text("Replicates kept"),
    "p": "p",
    "differing": Text("Pairs that differ"),
    "lod": Text("LOD"),
    "loq": Text("LOQ"),
    "lod_all": LOD_ALL.name,
    "loq_all": LOQ_ALL.name,
    "recovery": validation_lines.RECOVERY.name,
    "rsd": validation_lines.RSD.name,
    "error": validation_lines.ERROR.name,
    "s_r": validation_lines.S_R.name,
    "s_I": validation_lines.S_I.name,
    "spike": Text("Recovery of a spike"),
    "worst": validation_lines.RELATIVE_U.name,
    "lowest": Text("Working range, from"),
    "highest": Text("Working range, to"),
    "fit": Text("Fit for purpose (1 is yes)"),
}
#: By Expected.because: the mark on a tolerance, and its footnote.
FOOTNOTES: Mapping[str, tuple[str, Text]] = {
    "rounded": (
        "*",
        Text("The printed figure differs from the exact one through rounding on the way."),
    ),
    "cut": ("†", Text("The printed figure was cut short, not rounded.")),
    "random": ("‡", Text("The expected figure comes from random draws, or is compared with them.")),
}


@dataclass(frozen=True)
class Check:
    expected: Expected
    #: None where the engine gave no such figure.
    obtained: float | str | None

    @property
    def target(self) -> float:
        return float(self.expected.printed) if self.expected.exact is None else self.expected.exact

    @property
    def tolerance(self) -> float:
        expected = self.expected
        if expected.text or math.isinf(self.target):
            return 0.0
        if expected.within is not None:
            return expected.within
        if expected.printed and expected.relative is None:
            return float(f"5e{int(Decimal(expected.printed).as_tuple().exponent) - 1}")
        return abs(self.target) * (expected.relative or RELATIVE_TOLERANCE)

    @property
    def passes(self) -> bool:
        if self.expected.text or self.obtained is None or isinstance(self.obtained, str):
            return self.obtained == self.expected.text
        return bool(self.obtained == self.target or abs(self.obtained - self.target) <= self.tolerance)

    def cells(self, locale: Locale) -> tuple[str, ...]:
        """The texts under COLUMNS."""
        expected = self.expected
        word, _, subject = expected.key.partition(" ")
        name = locale.say(FIGURE_NAMES[word]) + (f" ({subject})" if subject else "")
        # Three digits past the tolerance show how near it came, without a tail of noise.
        digits = (
            3 + math.ceil(math.log10(max(abs(self.target) / self.tolerance, 1))) if self.tolerance else 15
        )
        digits = min(max(digits, 4), 15)
        if isinstance(self.obtained, str):
            obtained = locale.marked(self.obtained)
        else:
            obtained = locale.number(math.nan if self.obtained is None else self.obtained, digits)
        mark = f" {FOOTNOTES[expected.because][0]}" if expected.because else ""
        return (
            locale.tr("{name}, as published", name=name) if expected.printed else name,
            locale.marked(expected.text or expected.printed) or locale.number(self.target, digits),
            obtained,
            f"± {locale.number(self.tolerance, 2)}{mark}" if self.tolerance else "=",
            locale.say(verdict_words(self.passes)),
        )


@dataclass(frozen=True)
class Checked:
    """A case, recomputed."""

    case: Case
    checks: tuple[Check, ...]
    #: The exception that stopped the engine, which fails every figure of the case.
    error: str = ""

    @property
    def passes(self) -> bool:
        return all(check.passes for check in self.checks)

    def heading(self, locale: Locale) -> str:
        return ": ".join(filter(None, (self.case.name, locale.say(self.case.title))))


def verdict_words(passes: bool) -> Text:
    return Text("Pass") if passes else Text("FAIL")


def check_case(case: Case, examples: Examples) -> Checked:
    try:
        obtained = case.obtain(examples)
    except Exception as error:  # A broken installation is what this is for: it belongs on the record.
        return Checked(case, tuple(Check(figure, None) for figure in case.figures), repr(error))
    return Checked(case, tuple(Check(figure, obtained.get(figure.key)) for figure in case.figures))
