"""Small documents for tests of the engine."""

from incerta.core.document import Document, Measurand, Method, Quantity
from incerta.core.engine import evaluate


def model(formula, *quantities, sources=(), **settings):
    result = Quantity("y", origin="formula", origins=("formula",), formula=formula, sources=tuple(sources))
    return Document(Method("test"), (*quantities, result), (Measurand("y"),), **settings)


def typed(symbol, value, *sources):
    return Quantity(symbol, value=value, sources=sources)


def budget_of(document):
    evaluation = evaluate(document)
    assert evaluation.problems == []
    return evaluation.budgets[0]
