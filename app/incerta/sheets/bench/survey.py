"""What a table's columns hold, and which of them repeat one reading."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from incerta.core.text import InputError, Text, Words
from incerta.sheets.bench.labels import UNIT, Labels, ordinal, stem
from incerta.sheets.bench.layout import Heading, Table
from incerta.sheets.numbers import rough_number
from incerta.sheets.units import Unit, convertible


@dataclass(frozen=True)
class Feed:
    """The columns that give one quantity: one, or its repeated readings in order."""

    #: Without the element, which is apart: "" where each line names its own.
    symbol: str
    element: str
    headings: tuple[Heading, ...]
    #: The burette's first reading, where `headings` hold its last.
    initial: Heading | None = None
    #: What is taken from each of `headings`: a tare, or the first readings of repeated titrations.
    subtracted: tuple[Heading, ...] = ()
    #: The volume taken for a dilution, where `headings` hold the volume that it was made up to.
    divisor: Heading | None = None
    #: What a heading with no unit is taken to be in.
    assumed: Unit | None = None

    @property
    def all_headings(self) -> list[Heading]:
        return [*self.headings, *self.subtracted, *filter(None, [self.initial, self.divisor])]


class Survey:
    """A table being read, with what has been inferred about it so far."""

    def __init__(self, table: Table, labels: Labels) -> None:
        self.table, self.labels = table, labels
        self.notices: list[Text] = []

    def name_of(self, symbol: str, element: str = "") -> Words:
        document = self.labels.document
        name = next(item.name for item in document.quantities if item.local_symbol == symbol)
        return Text("{name} ({analyte})", name=name, analyte=element) if element else name

    def cite(self, headings: Iterable[Heading]) -> tuple[Text, ...]:
        return tuple(
            Text("“{label}” ({cell})", label=heading.label[:60], cell=self.table.place(heading))
            for heading in headings
        )

    def numbers(self, headings: Sequence[Heading]) -> list[float]:
        return [number for item in headings for number in self.table.numbers(item.slot) if number is not None]

    def series(
        self, name: Words, headings: Sequence[Heading], first_of_ties: bool = False
    ) -> tuple[Heading, ...]:
        """The heading that fits best, with those that repeat its reading."""
        earlier = [heading for heading in headings if heading.kind == "previous"]
        headings = [heading for heading in headings if heading.kind != "previous"] or earlier
        raw = [heading for heading in headings if "mean" not in stem(heading.label)]
        best = max(raw if len(raw) > 1 else headings, key=lambda heading: heading.score)
        series = [best]
        for heading in sorted(headings, key=lambda heading: abs(heading.slot - best.slot)):
            if heading is not best and _repeats(heading, series):
                series.append(heading)
        rivals = [item for item in headings if item not in series and "mean" not in stem(item.label)]
        rivals = [heading for heading in rivals if self.numbers([heading])]
        if not first_of_ties and any(heading.score == best.score for heading in rivals):
            raise self.ambiguous(name, sorted([best, *rivals], key=lambda heading: heading.slot))
        if rivals:
            self.notices.append(
                Text(
                    "{others} could be {name} too. {used} was taken.",
                    others=self.cite(rivals),
                    name=name,
                    used=self.cite(series),
                )
            )
        series.sort(key=lambda heading: (ordinal(heading.label) or 0, heading.slot))
        return (*(heading for heading in earlier if heading not in series), *series)

    def ambiguous(self, name: Words, headings: Sequence[Heading]) -> InputError:
        return InputError(
            Text(
                "{columns} could each be {name}. Rename or remove the ones that are not.",
                columns=self.cite(headings),
                name=name,
            )
        )

    def unit_slot(self, heading: Heading) -> int | None:
        """Where each line gives its own unit: in the slot after `heading`, or in a column of units that fit it."""
        table, slot = self.table, heading.slot + 1
        after = next((other for other in table.headings if other.slot == slot), None)
        if after and after.kind == UNIT:
            return slot
        if table.units(slot) and not (after and after.meaning):
            return slot
        wanted = None if heading.unit else self.labels.units.get(heading.symbol)
        others = (other.slot for other in table.headings if other.kind == UNIT)
        return next(
            (
                other
                for other in others
                if wanted and any(convertible(unit, wanted) for unit in table.units(other))
            ),
            None,
        )

    def states_unit(self, feed: Feed) -> bool:
        return any(heading.unit or self.has_own_units(heading) for heading in feed.headings)

    def has_own_units(self, heading: Heading) -> bool:
        values = (self.table.lines.value(line, heading.slot) for line in self.table.body[:50])
        suffixed = (
            type(v) is str and rough_number(v) is not None and re.search(r"[A-Za-z]$", v) for v in values
        )
        return self.unit_slot(heading) is not None or any(suffixed)


def _repeats(heading: Heading, series: Sequence[Heading]) -> bool:
    """Whether `heading` is another reading of `series`: counted apart from it, or under one merged heading."""
    if any(heading.label == other.label and abs(heading.slot - other.slot) == 1 for other in series):
        return True
    words, first = stem(heading.label), stem(series[0].label)
    alike = words == first or (words <= first | {"mass"} and ordinal(heading.label) is not None)
    return alike and ordinal(heading.label) not in [ordinal(other.label) for other in series]
