"""Which of a table's columns give each quantity. Whatever is inferred is told; what cannot be is refused."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from incerta.core.document import qualified
from incerta.core.entries import numbers_of
from incerta.core.text import InputError, Text
from incerta.sheets.bench.labels import EITHER, NAME, Labels, ordinal, stem
from incerta.sheets.bench.layout import Heading, Table
from incerta.sheets.bench.survey import Feed, Survey
from incerta.sheets.bench.weighings import weighed_pair
from incerta.sheets.forms.elements import element_in
from incerta.sheets.numbers import is_reading
from incerta.sheets.units import convert, convertible, unit_named
from incerta.sheets.vocabulary import qualifiers

#: A sample's volume between these may be in either unit.
_FEWEST_MILLILITRES, _MOST_LITRES = 0.5, 2.0
#: Samples are measured out in multiples of this many millilitres, and titres are not.
_ROUND_VOLUME = 5
_SAMPLE_VOLUME, _FLASK = "V_sample", "V_flask"
_PARTS = ("initial", "final", "tare", "gross", "taken", "made", "factor")


class Columns(Survey):
    def __init__(self, table: Table, labels: Labels) -> None:
        super().__init__(table, labels)
        self.name_slot = self._find_names()
        weighed = weighed_pair(self) if labels.weighed_pair else []
        by_quantity: dict[tuple[str, str], list[Heading]] = defaultdict(list)
        for heading in table.headings:
            if heading.meaning and heading.symbol not in ("", *labels.weighed_pair):
                if self._is_above_the_table(heading):
                    continue
                symbol = self._signal_or_concentration(heading) if heading.kind == EITHER else heading.symbol
                by_quantity[heading.meaning.element, symbol].append(heading)
        found = (self._feed(symbol, element, group) for (element, symbol), group in by_quantity.items())
        feeds = [*weighed, *self._one_for_each_element([feed for feed in found if feed])]
        self.feeds = [self._with_unit(feed) for feed in (*feeds, *self._spare_volume(feeds))]
        for feed in self.feeds:
            self._check_unit(feed)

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

    def _is_above_the_table(self, heading: Heading) -> bool:
        """Where samples run across, "Sample volume: 50 mL" above their names lines up with the headings."""
        table = self.table
        is_above = table.lines.across and heading.slot < table.first_row
        return is_above and not self.labels.is_needed(heading.symbol) and len(self.numbers([heading])) == 1

    def _spare_volume(self, feeds: Sequence[Feed]) -> list[Feed]:
        """The only column of round volumes that is left over, where none is headed as the sample's."""
        if _SAMPLE_VOLUME not in self.labels.units or any(feed.symbol == _SAMPLE_VOLUME for feed in feeds):
            return []
        used = [heading for feed in feeds for heading in feed.all_headings]
        spare = [
            heading
            for heading in self.table.headings
            if heading not in used
            and heading.kind in ("", "initial")
            and not stem(heading.label) & qualifiers()
            if heading.unit == unit_named("mL") and (volumes := self.numbers([heading]))
            if all(volume > 0 and volume % _ROUND_VOLUME == 0 for volume in volumes)
        ]
        if len(spare) != 1 or self._is_above_the_table(spare[0]):
            return []
        message = Text(
            "{column} was read as {name}. Check that this is right.",
            column=self.cite(spare),
            name=self.name_of(_SAMPLE_VOLUME),
        )
        self.notices.append(message)
        return [Feed(_SAMPLE_VOLUME, "", tuple(spare))]

    def _feed(self, symbol: str, element: str, headings: list[Heading]) -> Feed | None:
        name = self.name_of(symbol, element)
        initial, final, tare, gross, taken, made, factor, plain = (
            [heading for heading in headings if heading.kind in kinds and self.numbers([heading])]
            for kinds in (*([part] for part in _PARTS), ["values", EITHER])
        )
        if not plain and all(number.is_integer() for number in self.numbers(factor)):
            plain = factor
        if (tare or gross) and not plain:
            return self._net_mass(symbol, gross, tare)
        if made and not taken and not plain and _FLASK in self.labels.units:
            # With no aliquot, the volume that a sample is "diluted to" is its flask.
            is_given = any(heading.symbol == _FLASK for heading in self.table.headings)
            return None if is_given else Feed(_FLASK, element, self.series(self.name_of(_FLASK), made))
        if len(taken) == len(made) == 1 and not plain:
            return Feed(symbol, element, (made[0],), divisor=taken[0])
        if initial and final:
            if len(initial) == len(final) == 1:
                return Feed(symbol, element, (final[0],), initial[0])
            counts = [[ordinal(heading.label) for heading in part] for part in (initial, final)]
            if counts[0] != counts[1] or None in counts[0] or len(set(counts[0])) < len(initial):
                raise self.ambiguous(name, [*initial, *final])
            return Feed(symbol, element, tuple(final), subtracted=tuple(initial))
        if taken and not made and not plain and len(set(self.numbers(taken))) > 1:
            raise InputError(
                Text(
                    "{column} changes from row to row. Add a column with the dilution factor, "
                    "or with the volume that each was made up to.",
                    column=self.cite(taken),
                )
            )
        # Beside a first reading, a volume that is not called the one spent may be the last reading.
        is_doubtful = any(start % _ROUND_VOLUME for start in self.numbers(initial)) and not any(
            stem(heading.label) & {"spent", "used", "net", "total"} for heading in plain
        )
        if (initial or final) and (not plain or is_doubtful):
            raise InputError(
                Text(
                    "{column} is one reading of the burette, and the other was not found. "
                    "Head them “Initial reading” and “Final reading”.",
                    column=self.cite(initial or final),
                )
            )
        plain = plain or [heading for heading in headings if heading.kind in ("values", EITHER)]
        return Feed(symbol, element, self.series(name, plain, first_of_ties=bool(element))) if plain else None

    def _net_mass(self, symbol: str, gross: Sequence[Heading], tare: Sequence[Heading]) -> Feed:
        if len(gross) == len(tare) == 1:
            return Feed(symbol, "", tuple(gross), subtracted=tuple(tare))
        raise InputError(
            Text(
                "{columns}: {name} needs one gross mass and one tare, or the net mass.",
                columns=self.cite([*tare, *gross]),
                name=self.name_of(symbol),
            )
        )

    def _signal_or_concentration(self, heading: Heading) -> str:
        """Signals run to thousands, and concentrations stay near the standards."""
        signal, concentration = self.labels.element_symbols
        document = self.labels.document
        symbol = qualified(heading.meaning.element if heading.meaning else "", concentration)
        calibration = document[symbol].calibration if symbol in document else None
        standards = numbers_of(item.concentration for item in calibration.standards) if calibration else []
        typical = median(map(abs, self.numbers([heading]) or [0.0]))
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

    def _with_unit(self, feed: Feed) -> Feed:
        """A feed whose headings have no unit takes that of a title or a note; small volumes are in litres."""
        wanted = self.labels.units[feed.symbol]
        if not wanted or feed.assumed or self.states_unit(feed):
            return feed
        cited = self.cite(feed.headings)
        for cell, unit in self.table.stated_units():
            if convertible(unit, wanted):
                message = Text(
                    "{column} has no unit, and takes {unit} from {cell}.",
                    column=cited,
                    unit=unit.symbol,
                    cell=cell,
                )
                self.notices.append(message)
                return replace(feed, assumed=unit)
        volumes = [number for number in self.numbers(feed.headings) if number > 0]
        if feed.symbol == _SAMPLE_VOLUME and volumes and max(volumes) <= _MOST_LITRES:
            if min(volumes) >= _FEWEST_MILLILITRES:
                raise InputError(
                    Text("{column} may be in mL or in litres. Put the unit in the heading.", column=cited)
                )
            self.notices.append(
                Text("{column} has no unit. By its size it was read in litres.", column=cited)
            )
            return replace(feed, assumed=unit_named("L"))
        return feed

    def _check_unit(self, feed: Feed) -> None:
        """A column whose numbers are mostly implausible has another unit than it seems to."""
        wanted, heading = self.labels.units[feed.symbol], feed.headings[-1]
        plausible = self.labels.plausible(feed.symbol)
        numbers = [number for number in self.numbers(feed.headings) if number > 0]
        if (
            feed.divisor
            or not (wanted and wanted.symbol and plausible and numbers)
            or self.has_own_units(heading)
        ):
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
