"""Which of a table's columns give each quantity. Whatever is inferred is told; what cannot be is refused."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from incerta.core.document import qualified
from incerta.core.entries import numbers_of
from incerta.core.text import InputError, Text, Words
from incerta.sheets.bench.labels import EITHER, NAME, UNIT, Labels, ordinal, stem
from incerta.sheets.bench.layout import Heading, Table
from incerta.sheets.forms.elements import element_in
from incerta.sheets.numbers import is_reading, rough_number
from incerta.sheets.units import Unit, convert, convertible, unit_named

#: In g. A filter would clog long before its residue weighed this much, so such weighings are in mg.
_HEAVIEST_RESIDUE = 1.0
#: Repeated weighings differ by less than this fraction of the residue.
_SAME_WEIGHING = 0.25


@dataclass(frozen=True)
class Feed:
    """The columns that give one quantity: one, or its repeated readings in order."""

    #: Without the element, which is apart: "" where each line names its own.
    symbol: str
    element: str
    headings: tuple[Heading, ...]
    #: The burette's first reading, where `headings` hold its last.
    initial: Heading | None = None
    #: The volume taken for a dilution, where `headings` hold the volume that it was made up to.
    divisor: Heading | None = None
    #: What a heading with no unit is taken to be in.
    assumed: Unit | None = None


class Columns:
    def __init__(self, table: Table, labels: Labels) -> None:
        self.table, self.labels = table, labels
        self.notices: list[Text] = []
        self.name_slot = self._find_names()
        weighed = self._weighed_pair() if labels.weighed_pair else []
        by_quantity: dict[tuple[str, str], list[Heading]] = defaultdict(list)
        for heading in table.headings:
            if heading.meaning and heading.symbol not in ("", *labels.weighed_pair):
                symbol = self._signal_or_concentration(heading) if heading.kind == EITHER else heading.symbol
                by_quantity[heading.meaning.element, symbol].append(heading)
        feeds = [self._feed(symbol, element, found) for (element, symbol), found in by_quantity.items()]
        self.feeds = [*weighed, *self._one_for_each_element([feed for feed in feeds if feed])]
        for feed in self.feeds:
            self._check_unit(feed)

    def name_of(self, symbol: str, element: str = "") -> Words:
        document = self.labels.document
        name = next(item.name for item in document.quantities if item.local_symbol == symbol)
        return Text("{name} ({analyte})", name=name, analyte=element) if element else name

    def cite(self, headings: Iterable[Heading]) -> tuple[Text, ...]:
        return tuple(
            Text("“{label}” ({cell})", label=heading.label[:60], cell=self.table.place(heading))
            for heading in headings
        )

    def unit_slot(self, heading: Heading) -> int | None:
        """The slot after `heading`, where each line gives its own unit there."""
        table, slot = self.table, heading.slot + 1
        after = next((other for other in table.headings if other.slot == slot), None)
        if after and after.kind == UNIT:
            return slot
        values = (table.lines.value(line, slot) for line in table.body[:50])
        has_units = any(isinstance(value, str) and unit_named(value) for value in values)
        return slot if has_units and not (after and after.meaning) else None

    def states_unit(self, feed: Feed) -> bool:
        return any(heading.unit or self._has_own_units(heading) for heading in feed.headings)

    def _find_names(self) -> int | None:
        table = self.table

        def has_words(slot: int) -> bool:
            values = [table.lines.value(line, slot) for line in table.body[:50] if table.has_readings(line)]
            return any(type(value) is str and not is_reading(value) for value in values)

        def is_filled(slot: int) -> bool:
            return any(table.lines.value(line, slot) is not None for line in table.body[:50])

        named = [heading for heading in table.headings if heading.kind == NAME and is_filled(heading.slot)]
        if named:
            # A column of plain numbers may only count the lines.
            return max(named, key=lambda heading: (has_words(heading.slot), heading.score)).slot
        unknown = [item.slot for item in table.headings if not item.meaning and item.slot < table.slots[0]]
        return next(filter(has_words, unknown), None)

    def _feed(self, symbol: str, element: str, headings: list[Heading]) -> Feed | None:
        name = self.name_of(symbol, element)
        initial, final, taken, made, plain = (
            [heading for heading in headings if heading.kind in kinds and self._numbers([heading])]
            for kinds in (("initial",), ("final",), ("taken",), ("made",), ("values", EITHER))
        )
        if len(taken) == len(made) == 1 and not plain:
            return Feed(symbol, element, (made[0],), divisor=taken[0])
        if initial and final:
            if len(initial) > 1 or len(final) > 1:
                raise self._ambiguous(name, [*initial, *final])
            return Feed(symbol, element, (final[0],), initial[0])
        if (initial or final) and not plain:
            raise InputError(
                Text(
                    "{column} is one reading of the burette, and the other was not found. "
                    "Head them “Initial reading” and “Final reading”.",
                    column=self.cite(initial or final),
                )
            )
        plain = plain or [heading for heading in headings if heading.kind in ("values", EITHER)]
        return (
            Feed(symbol, element, self._series(name, plain, first_of_ties=bool(element))) if plain else None
        )

    def _series(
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
        rivals = [heading for heading in rivals if self._numbers([heading])]
        if not first_of_ties and any(heading.score == best.score for heading in rivals):
            raise self._ambiguous(name, sorted([best, *rivals], key=lambda heading: heading.slot))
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

    def _ambiguous(self, name: Words, headings: Sequence[Heading]) -> InputError:
        return InputError(
            Text(
                "{columns} could each be {name}. Rename or remove the ones that are not.",
                columns=self.cite(headings),
                name=name,
            )
        )

    def _numbers(self, headings: Sequence[Heading]) -> list[float]:
        return [number for item in headings for number in self.table.numbers(item.slot) if number is not None]

    def _signal_or_concentration(self, heading: Heading) -> str:
        """Signals run to thousands, and concentrations stay near the standards."""
        signal, concentration = self.labels.element_symbols
        document = self.labels.document
        symbol = qualified(heading.meaning.element if heading.meaning else "", concentration)
        calibration = document[symbol].calibration if symbol in document else None
        standards = numbers_of(item.concentration for item in calibration.standards) if calibration else []
        typical = median(map(abs, self._numbers([heading]) or [0.0]))
        chosen = signal if typical > 5 * max(standards, default=100.0) else concentration
        self.notices.append(
            Text(
                "{column} has no unit. By the size of its numbers it was read as {name}.",
                column=self.cite([heading]),
                name=self.name_of(chosen),
            )
        )
        return chosen

    def _one_for_each_element(self, feeds: list[Feed]) -> list[Feed]:
        """With both a signal and a concentration, the signal is the raw datum; unless the budget has no line."""
        if not self.labels.element_symbols:
            return feeds
        document, (signal, concentration) = self.labels.document, self.labels.element_symbols
        context = self._element_of_table()
        feeds = [
            replace(feed, element=context)
            if feed.symbol in (signal, concentration) and not feed.element
            else feed
            for feed in feeds
        ]
        given = {(feed.element, feed.symbol) for feed in feeds}

        def is_spare(feed: Feed) -> bool:
            if not {(feed.element, signal), (feed.element, concentration)} <= given:
                return False
            symbol = qualified(feed.element, concentration)
            typed = symbol in document and document[symbol].origin == "typed"
            return feed.symbol == (signal if typed else concentration)

        return [feed for feed in feeds if not is_spare(feed)]

    def _element_of_table(self) -> str:
        """For columns that name no element: the one in the title, else the first. "" where each line has one."""
        table, sheet = self.table, self.table.lines.sheet
        if any(heading.kind == "element" for heading in table.headings):
            return ""
        row = table.lines.position(table.top, table.slots[0])[0]
        above = [
            value for cells in sheet.rows[max(row - 3, 0) : row] for value in cells if type(value) is str
        ]
        named = filter(None, map(element_in, [*reversed(above), sheet.name]))
        return next(named, self.labels.document.analytes[0])

    def _weighed_pair(self) -> list[Feed]:
        """The clean and the loaded filter, by their headings and by which is the heavier."""
        table, labels = self.table, self.labels
        weighings = [heading for heading in table.headings if labels.is_weighing(heading.label)]
        named = [[item for item in weighings if item.symbol == symbol] for symbol in labels.weighed_pair]
        only_counted = len(weighings) > 2 and any(_is_only_counted(heading.label) for heading in weighings)
        if all(named) and not only_counted:
            pair = zip(labels.weighed_pair, named, strict=True)
            light, heavy = (self._series(self.name_of(symbol), headings) for symbol, headings in pair)
            told = False
        else:
            light, heavy = self._split_by_weight([item for item in weighings if self._numbers([item])])
            told = True
        gains = self._gains(light[0], heavy[0])
        noise = labels.document.method.constant_mass or 0.0
        if gains and sum(gain < -noise for gain in gains) > len(gains) / 2:
            words = stem(heavy[0].label)
            if words & {"residue", "solids", "dry"} and not words & {
                "filter",
                "dish",
                "final",
                "tare",
                "with",
            }:
                clean = median(self._numbers(light[:1])) * _grams(light[0])
                if median(gains) < -clean / 2:
                    raise InputError(
                        Text(
                            "{column} seems to hold the residue alone. Incerta needs {name}.",
                            column=self.cite(heavy),
                            name=self.name_of(labels.weighed_pair[1]),
                        )
                    )
            if told or len(gains) > 1:
                light, heavy, told = heavy, light, True
        if told:
            self.notices.append(
                Text(
                    "{column} was read as {name}, because it is the heavier. Check that this is right.",
                    column=self.cite(heavy),
                    name=self.name_of(labels.weighed_pair[1]),
                )
            )
        assumed = self._unit_of_weighings(light, heavy)
        pair_of_series = zip(labels.weighed_pair, (light, heavy), strict=True)
        return [Feed(symbol, "", series, assumed=assumed) for symbol, series in pair_of_series]

    def _gains(self, light: Heading, heavy: Heading) -> list[float]:
        """In g, where the headings have units."""
        scales = _grams(light if light.unit else heavy), _grams(heavy if heavy.unit else light)
        pairs = zip(self.table.numbers(light.slot), self.table.numbers(heavy.slot), strict=True)
        return [after * scales[1] - before * scales[0] for before, after in pairs if before and after]

    def _split_by_weight(self, weighings: list[Heading]) -> tuple[tuple[Heading, ...], tuple[Heading, ...]]:
        """Columns such as P1, P2 and P3, cut where the residue comes in."""
        steps = [abs(median(self._gains(first, second) or [0.0])) for first, second in pairwise(weighings)]
        if not steps or sorted([0.0, *steps])[-2] > _SAME_WEIGHING * max(steps):
            names = [self.name_of(symbol) for symbol in self.labels.weighed_pair]
            raise InputError(
                Text(
                    "{columns}: it is not clear which is {light} and which is {heavy}. Head them so.",
                    columns=self.cite(weighings or self.table.headings[:1]),
                    light=names[0],
                    heavy=names[1],
                )
            )
        cut = steps.index(max(steps)) + 1
        return tuple(weighings[:cut]), tuple(weighings[cut:])

    def _unit_of_weighings(self, light: Sequence[Heading], heavy: Sequence[Heading]) -> Unit | None:
        headings = (*light, *heavy)
        if stated := next((heading.unit for heading in headings if heading.unit), None):
            return stated
        gains = self._gains(light[0], heavy[0])
        if not gains or self._has_own_units(light[0]) or median(gains) < _HEAVIEST_RESIDUE:
            return None
        self.notices.append(
            Text("{columns} have no unit. By their size they were read in mg.", columns=self.cite(headings))
        )
        return unit_named("mg")

    def _has_own_units(self, heading: Heading) -> bool:
        values = (self.table.lines.value(line, heading.slot) for line in self.table.body[:50])
        suffixed = (
            type(v) is str and rough_number(v) is not None and re.search(r"[A-Za-z]$", v) for v in values
        )
        return self.unit_slot(heading) is not None or any(suffixed)

    def _check_unit(self, feed: Feed) -> None:
        """A column whose numbers are mostly implausible has another unit than it seems to."""
        wanted, heading = self.labels.units[feed.symbol], feed.headings[-1]
        plausible = self.labels.plausible(feed.symbol)
        numbers = [number for number in self._numbers(feed.headings) if number > 0]
        if not (wanted and wanted.symbol and plausible and numbers) or self._has_own_units(heading):
            return
        unit = next((item.unit for item in feed.headings if item.unit), feed.assumed) or wanted
        if (
            convertible(unit, wanted)
            and not plausible[0] <= convert(median(numbers), unit, wanted) <= plausible[1]
        ):
            raise InputError(
                Text(
                    "The numbers of {column} are unlikely in {unit}. Put their unit in the heading.",
                    column=self.cite([heading]),
                    unit=unit.symbol,
                )
            )


def _is_only_counted(label: str) -> bool:
    """Such as "P3" or "2nd weighing", which do not say what was weighed."""
    return ordinal(label) is not None and stem(label) <= {"mass", "p", "w", "m"}


def _grams(heading: Heading) -> float:
    return 10.0**heading.unit.power if heading.unit else 1.0


def _repeats(heading: Heading, series: Sequence[Heading]) -> bool:
    """Whether `heading` is another reading of `series`: counted apart from it, or under one merged heading."""
    if any(heading.label == other.label and abs(heading.slot - other.slot) == 1 for other in series):
        return True
    words, first = stem(heading.label), stem(series[0].label)
    alike = words == first or (words <= first | {"mass"} and ordinal(heading.label) is not None)
    return alike and ordinal(heading.label) not in [ordinal(other.label) for other in series]
