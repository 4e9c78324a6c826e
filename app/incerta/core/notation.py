"""An expression printed as an Excel formula, and typeset for people."""

import html
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from incerta.core.document import Document, Quantity
from incerta.core.expression import FUNCTIONS, Call, Expression, Name, Negative, Number, Operation, parse
from incerta.core.text import Locale

_PRECEDENCE = {">": 0, "+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_ATOM = 4


def _precedence(expression: Expression) -> int:
    if isinstance(expression, Operation):
        return _PRECEDENCE[expression.sign]
    negative = isinstance(expression, Negative) or (isinstance(expression, Number) and expression.value < 0)
    return _PRECEDENCE["-"] if negative else _ATOM


def to_excel(expression: Expression, reference: Callable[[str], str]) -> str:
    """The formula without its "=". `reference` gives the cell, range or bracketed formula for a name."""

    def operand(part: Expression, weakest: int) -> str:
        text = to_excel(part, reference)
        return text if _precedence(part) >= weakest else f"({text})"

    match expression:
        case Number(value):
            return repr(value).removesuffix(".0").upper()
        case Name(name):
            return reference(name)
        case Negative(part):
            return f"-{operand(part, _ATOM)}"  # Excel reads -x^2 as (-x)^2.
        case Operation("^", left, right):
            return f"{operand(left, _ATOM)}^{operand(right, _ATOM)}"
        case Operation(sign, left, right):
            return f"{operand(left, _PRECEDENCE[sign])}{sign}{operand(right, _PRECEDENCE[sign] + 1)}"
        case Call(function, arguments):
            return FUNCTIONS[function].excel.format(*(to_excel(part, reference) for part in arguments))


@dataclass(frozen=True)
class Run:
    """A stretch of typeset text in one style."""

    text: str
    style: Literal["upright", "italic", "subscript", "superscript"] = "upright"


Runs = tuple[Run, ...]


@dataclass(frozen=True)
class Equation:
    """left = numerator / denominator, where the denominator may be empty."""

    left: Runs
    numerator: Runs
    denominator: Runs
    #: The right side on one line, for where a fraction cannot be stacked.
    inline: Runs


def to_html(runs: Iterable[Run]) -> str:
    tags = {
        "upright": "{}",
        "italic": "<i>{}</i>",
        "subscript": "<sub>{}</sub>",
        "superscript": "<sup>{}</sup>",
    }
    return "".join(tags[run.style].format(html.escape(run.text)) for run in runs)


def to_plain(runs: Iterable[Run]) -> str:
    marks = {"subscript": "_", "superscript": "^"}
    return "".join(marks.get(run.style, "") + run.text for run in runs)


def symbol_runs(document: Document, symbol: str, locale: Locale, within: str = "") -> Runs:
    """A symbol in the user's language. Its analyte is named unless that is `within`."""
    analyte, _, written = symbol.rpartition(".")
    if symbol in document:
        written = locale.say(document[symbol].notation) or written
    letter, _, index = written.partition("_")
    index = ", ".join(
        part for part in (index.replace("_", " "), analyte if analyte != within else "") if part
    )
    return (Run(letter, "italic"), Run(index, "subscript")) if index else (Run(letter, "italic"),)


def equations(document: Document, symbol: str, locale: Locale) -> list[Equation]:
    """The model of the result `symbol`: its own equation, then those of the quantities derived on the way."""
    within = document[symbol].analyte
    derived = (quantity for quantity in reversed(document.tree(symbol)) if quantity.model)
    return [_Typesetter(document, locale, within).equation(quantity) for quantity in derived]


@dataclass(frozen=True)
class _Typesetter:
    document: Document
    locale: Locale
    within: str

    def equation(self, quantity: Quantity) -> Equation:
        model = parse(quantity.model)
        if self.document.is_result(quantity.symbol) and self.document.conversion:
            model = Operation("*", model, parse(self.document.conversion))
        left = self.runs(Name(quantity.symbol))
        if isinstance(model, Operation) and model.sign == "/":
            return Equation(left, self.runs(model.left), self.runs(model.right), self.runs(model))
        return Equation(left, self.runs(model), (), self.runs(model))

    def runs(self, expression: Expression, weakest: int = 0) -> Runs:
        if _precedence(expression) < weakest:
            return (Run("("), *self.runs(expression), Run(")"))
        match expression:
            case Number(value):
                power = f"{value:.0e}".removeprefix("1e+")
                if power.isdigit() and int(power) > 3 and value == 10 ** int(power):
                    return (Run("10"), Run(str(int(power)), "superscript"))
                return (Run(self.locale.exact(value)),)
            case Name(name):
                return symbol_runs(self.document, name, self.locale, self.within)
            case Negative(operand):
                return (Run("−"), *self.runs(operand, _PRECEDENCE["*"]))
            case Operation("^", base, exponent):
                return (*self.runs(base, _ATOM), Run(to_plain(self.runs(exponent)), "superscript"))
            case Operation(sign, left, right):
                level = _PRECEDENCE[sign]
                shown = Run(f" {dict(zip('*-', '·−', strict=True)).get(sign, sign)} ")
                return (*self.runs(left, level), shown, *self.runs(right, level + (sign in "-/")))
            case Call(function, arguments):
                listed = [run for part in arguments for run in (Run("; "), *self.runs(part))][1:]
                return (Run({"sqrt": "√", "log": "ln"}.get(function, function) + "("), *listed, Run(")"))
