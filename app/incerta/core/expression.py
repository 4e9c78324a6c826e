"""A formula as a small tree that evaluates on arrays and differentiates exactly.

`notation` prints the same tree for Excel and for people, so a formula is written once.
"""

import ast
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from incerta.core.text import InputError, Text

#: One number, or an array with one for each sample.
Real = Any


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Negative:
    operand: "Expression"


@dataclass(frozen=True, slots=True)
class Operation:
    sign: str
    left: "Expression"
    right: "Expression"


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple["Expression", ...]


Expression = Number | Name | Negative | Operation | Call

ZERO, ONE = Number(0.0), Number(1.0)


@dataclass(frozen=True)
class Function:
    arity: int
    compute: Callable[..., Real]
    excel: str
    #: In terms of x. A function without one serves in sources, but not in a model.
    derivative: str | None = None


def _below(x: Real, keys: Real, values: Real) -> Real:
    """The value at the largest key up to x; at the smallest key where there is none."""
    order = np.argsort(keys)
    return values[order][np.maximum(np.searchsorted(keys[order], x, side="right") - 1, 0)]


def _above(x: Real, keys: Real, values: Real) -> Real:
    return _below(-x, -keys, values)


def _where(test: Real, yes: Real, no: Real) -> Real:
    return np.where(test, yes, no) if np.ndim(test) else yes if test else no


FUNCTIONS = {
    "sqrt": Function(1, np.sqrt, "SQRT({0})", "0.5 / sqrt(x)"),
    "exp": Function(1, np.exp, "EXP({0})", "exp(x)"),
    "log": Function(1, np.log, "LN({0})", "1 / x"),
    "log10": Function(1, np.log10, "LOG10({0})", "1 / (x * log(10))"),
    "abs": Function(1, np.abs, "ABS({0})", "x / abs(x)"),
    "min": Function(2, np.minimum, "MIN({0},{1})"),
    "max": Function(2, np.maximum, "MAX({0},{1})"),
    "where": Function(3, _where, "IF({0},{1},{2})"),
    "sumsq": Function(1, lambda values: sum(value**2 for value in values), "SUMSQ({0})"),
    "below": Function(
        3, _below, "INDEX({2},MATCH(SMALL({1},MAX(1,SUMPRODUCT(ISNUMBER({1})*({1}<={0})))),{1},0))"
    ),
    "above": Function(
        3, _above, "INDEX({2},MATCH(LARGE({1},MAX(1,SUMPRODUCT(ISNUMBER({1})*({1}>={0})))),{1},0))"
    ),
}

_SIGNS: dict[type[ast.AST], str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_OPERATORS: dict[str, Callable[[Real, Real], Real]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    ">": operator.gt,
}
_LONGEST_FORMULA = 400  # Keeps every walk of a tree far from the recursion limit.


@lru_cache(maxsize=1024)
def parse(formula: str) -> Expression:
    """The tree of `formula`, written as in Python. Only arithmetic and FUNCTIONS are accepted."""
    try:
        if len(formula) > _LONGEST_FORMULA:
            raise ValueError
        return _convert(ast.parse(formula.strip(), mode="eval").body)
    except (SyntaxError, ValueError, OverflowError, RecursionError):
        raise InputError(Text("“{formula}” is not a valid formula.", formula=formula[:80])) from None


def _convert(node: ast.expr) -> Expression:
    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return Number(float(value))
        case ast.Name(id=name):
            return Name(name)
        case ast.Attribute(value=ast.Name(id=analyte), attr=name):
            return Name(f"{analyte}.{name}")
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return Negative(_convert(operand))
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _SIGNS:
            return Operation(_SIGNS[type(sign)], _convert(left), _convert(right))
        case ast.Compare(left=left, ops=[ast.Gt()], comparators=[right]):
            return Operation(">", _convert(left), _convert(right))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in FUNCTIONS:
            if len(arguments) == FUNCTIONS[name].arity:
                return Call(name, tuple(map(_convert, arguments)))
    raise ValueError(node)


def compute(expression: Expression, values: Mapping[str, Real]) -> Real:
    """The value of `expression`. With numpy values, undefined arithmetic gives NaN or infinity."""
    if isinstance(expression, Name):
        return values[expression.name]
    if isinstance(expression, Operation):
        return _OPERATORS[expression.sign](
            compute(expression.left, values), compute(expression.right, values)
        )
    if isinstance(expression, Number):
        return np.float64(expression.value)
    if isinstance(expression, Negative):
        return -compute(expression.operand, values)
    return FUNCTIONS[expression.function].compute(*(compute(part, values) for part in expression.arguments))


def names(expression: Expression) -> tuple[str, ...]:
    """The names in `expression`, once each, in reading order."""
    match expression:
        case Name(name):
            return (name,)
        case Negative(operand):
            return names(operand)
        case Operation(_, left, right):
            return tuple(dict.fromkeys(names(left) + names(right)))
        case Call(_, arguments):
            return tuple(dict.fromkeys(name for part in arguments for name in names(part)))
    return ()


def substitute(expression: Expression, parts: Mapping[str, Expression]) -> Expression:
    match expression:
        case Name(name):
            return parts.get(name, expression)
        case Negative(operand):
            return Negative(substitute(operand, parts))
        case Operation(sign, left, right):
            return Operation(sign, substitute(left, parts), substitute(right, parts))
        case Call(function, arguments):
            return Call(function, tuple(substitute(part, parts) for part in arguments))
    return expression


@lru_cache(maxsize=1024)
def partials(formula: str) -> Mapping[str, Expression]:
    """The partial derivative of `formula` with respect to each name in it."""
    expression = parse(formula)
    return {name: derivative(expression, name) for name in names(expression)}


def derivative(expression: Expression, name: str) -> Expression:
    if name not in names(expression):
        return ZERO
    match expression:
        case Name():
            return ONE
        case Negative(operand):
            return _minus(ZERO, derivative(operand, name))
        case Operation(sign, f, g) if sign != ">":
            return _operation_derivative(sign, f, g, derivative(f, name), derivative(g, name))
        case Call(function, (argument,)) if rule := FUNCTIONS[function].derivative:
            return _times(substitute(parse(rule), {"x": argument}), derivative(argument, name))
    raise InputError(Text("The formula has no derivative with respect to {symbol}.", symbol=name))


def _operation_derivative(
    sign: str, f: Expression, g: Expression, df: Expression, dg: Expression
) -> Expression:
    if sign == "+":
        return _plus(df, dg)
    if sign == "-":
        return _minus(df, dg)
    if sign == "*":
        return _plus(_times(df, g), _times(f, dg))
    if sign == "/":
        return _minus(_over(df, g), _over(_times(Operation("/", f, g), dg), g))
    lowered = Number(g.value - 1) if isinstance(g, Number) else Operation("-", g, ONE)
    by_base = _times(_times(g, Operation("^", f, lowered)), df)
    return _plus(by_base, _times(_times(Operation("^", f, g), Call("log", (f,))), dg))


# These drop zeros and ones, so that a sensitivity reads well in Excel's formula bar.


def _plus(a: Expression, b: Expression) -> Expression:
    return b if a == ZERO else a if b == ZERO else Operation("+", a, b)


def _minus(a: Expression, b: Expression) -> Expression:
    return a if b == ZERO else Negative(b) if a == ZERO else Operation("-", a, b)


def _times(a: Expression, b: Expression) -> Expression:
    return ZERO if ZERO in (a, b) else b if a == ONE else a if b == ONE else Operation("*", a, b)


def _over(a: Expression, b: Expression) -> Expression:
    return ZERO if a == ZERO else Operation("/", a, b)
