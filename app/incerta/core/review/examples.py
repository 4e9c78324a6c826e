"""The review of numbers that still come from a built-in example."""

from collections.abc import Iterator, Sequence

from incerta.core.document import Document, Quantity
from incerta.core.entries import Example, Series, confirmed, is_blank
from incerta.core.finding import Finding, Remedy
from incerta.core.record import Address, get, put
from incerta.core.review.ranges import value_address
from incerta.core.review.series import uses_line
from incerta.core.sources import Source
from incerta.core.text import Text

_MOST_NAMED = 4


def example_findings(document: Document, quantities: Sequence[Quantity]) -> Iterator[Finding]:
    """One finding for all the example numbers that count in the result. Those set aside do not."""
    marked = [(quantity, address) for quantity in quantities if (address := _first_example(quantity))]
    if not marked:
        return
    names = tuple(document.name_of(quantity) for quantity, _ in marked)
    abridged = Text("{names} and {count} more", names=names[:_MOST_NAMED], count=len(names) - _MOST_NAMED)
    message = Text(
        "Numbers from the built-in example are still in: {names}. "
        "Type your laboratory's own, or confirm that these are yours.",
        names=abridged if len(names) > _MOST_NAMED else names,
    )

    def confirm(current: Document) -> Document:
        for quantity, _ in marked:
            current = put(current, quantity.address, confirmed(get(current, quantity.address)))
        return current

    question = Text(
        "These numbers are another laboratory's certificates and series. Once confirmed, they are printed as "
        "yours, with no mark. Have you checked every one against your own records?"
    )
    yield Finding(
        "example-data", message, marked[0][1], Remedy(Text("Confirm them as ours"), confirm, question)
    )


def uses_standards(quantity: Quantity) -> bool:
    return uses_line(quantity) or any(
        item.enabled and item.spec.data == "standards" for item in quantity.sources
    )


def _first_example(quantity: Quantity) -> Address | None:
    found = (address for address, entries in _entries_in_use(quantity) if Example in map(type, entries))
    return next(found, None)


def _entries_in_use(quantity: Quantity) -> Iterator[tuple[Address, Series]]:
    if not quantity.model:
        yield value_address(quantity), (quantity.value,) if quantity.origin == "typed" else quantity.readings
        yield (*quantity.address, "correction"), (quantity.correction,)
    if quantity.calibration and uses_standards(quantity):
        for standard in quantity.calibration.standards:
            typed = () if standard.chain else (standard.concentration, standard.u)
            yield (*quantity.address, "calibration", "standards"), (*typed, *standard.signals)
    for index, source in enumerate(quantity.sources):
        if source.enabled:
            for steps, entries in _source_entries(quantity, source):
                yield (*quantity.address, "sources", index, *steps), entries


def _source_entries(quantity: Quantity, source: Source) -> Iterator[tuple[Address, Series]]:
    for field in source.spec.fields:
        yield ("numbers", field.key), (source.numbers.get(field.key, ""),)
    match source.spec.data:
        case "own":
            yield (), quantity.readings
        case "readings":
            yield ("readings",), source.readings
        case "points":
            yield from ((("points",), (point.value, point.expanded)) for point in source.points)
        case "levels":
            for level in source.levels:
                yield (
                    ("levels",),
                    (level.mean, level.s, level.n) if is_blank(level.readings) else level.readings,
                )
