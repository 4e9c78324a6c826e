"""Naming a field for people, from its address."""

from collections.abc import Iterator

from incerta.core.checks import Problem
from incerta.core.document import HEADER_LABELS, Document, Quantity
from incerta.core.record import Address
from incerta.core.sources import LEVEL_FIELDS, Source
from incerta.core.text import Text, Words

COVERAGE_LABELS = {"k": Text("Coverage factor k"), "probability": Text("Coverage probability")}


def field_name(document: Document, address: Address) -> Words:
    """Such as "Sample volume › Calibration › Coverage factor k"."""
    name, *details = _steps(document, address)
    for detail in details:
        name = Text("{whole} › {part}", whole=name, part=detail)
    return name


def explain(document: Document, problem: Problem) -> Text:
    return Text("{field}: {reason}", field=field_name(document, problem.address), reason=problem.reason)


def explain_with_symbol(document: Document, problem: Problem) -> Text:
    """For the command line, where quantities go by their symbols."""
    if problem.address[0] != "quantities":
        return explain(document, problem)
    return Text("[{symbol}] {message}", symbol=problem.address[1], message=explain(document, problem))


def _steps(document: Document, address: Address) -> Iterator[Words]:
    match address:
        case ("quantities", str(symbol), *rest):
            yield document.name_of(document[symbol])
            yield from _quantity_steps(document[symbol], tuple(rest))
        case ("coverage", str(key)) if key in COVERAGE_LABELS:
            yield COVERAGE_LABELS[key]
        case ("header", str(key)):
            yield HEADER_LABELS[key]
        case _:
            yield ".".join(map(str, address))


def _quantity_steps(quantity: Quantity, address: Address) -> Iterator[Words]:
    match address:
        case ("correction",):
            yield Text("Relative correction e")
        case ("readings", *rest):
            yield _reading(tuple(rest))
        case ("sources", int(index), *rest):
            yield quantity.sources[index].title
            yield from _source_steps(quantity.sources[index], tuple(rest))
        case ("calibration", "standards", int(index), *rest):
            yield Text("Standard {number}", number=index + 1)
            columns: dict[str, Words] = {
                "concentration": Text("Concentration"),
                "signals": Text("Signal"),
                "u": "u",
            }
            yield from (words for key, words in columns.items() if key in rest)
        case ("calibration", *_):
            yield Text("Standards")


def _source_steps(source: Source, address: Address) -> Iterator[Words]:
    match address:
        case ("numbers", key):
            yield from (field.label for field in source.spec.fields if field.key == key)
        case ("readings", *rest):
            yield _reading(tuple(rest))
        case ("points", int(index), *_):
            yield Text("Point {number}", number=index + 1)
        case ("points",):
            yield Text("Certificate table")
        case ("levels", int(index), *rest):
            yield source.levels[index].name or Text("Level {number}", number=index + 1)
            if rest[:1] == ["readings"]:
                yield _reading(tuple(rest[1:]))
            yield from (field.label for field in LEVEL_FIELDS if field.key in rest)
        case ("levels",):
            yield Text("Control series")


def _reading(address: Address) -> Text:
    return Text("Reading {number}", number=int(address[0]) + 1) if address else Text("Readings")
