"""The lines of a table as samples. A cell that cannot be used spoils only its own row, and says why."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from incerta import library
from incerta.core.checks import ANY, POSITIVE, Bounds
from incerta.core.document import qualified
from incerta.core.entries import Entry, parse_entry
from incerta.core.record import replace
from incerta.core.samples.records import Refusal, Sample
from incerta.core.samples.table import parts_of
from incerta.core.text import LANGUAGES, InputError, Label, Text
from incerta.sheets.bench.columns import Columns
from incerta.sheets.bench.dilutions import DILUTION, read_dilution, written_dilution
from incerta.sheets.bench.labels import ASIDE, ELEMENT, Labels, is_ditto, is_remark, kind_of_line
from incerta.sheets.bench.layout import Heading
from incerta.sheets.bench.survey import Feed
from incerta.sheets.cells import Fault, Sheet
from incerta.sheets.forms.elements import element_in
from incerta.sheets.numbers import is_reading, read_number, rough_number
from incerta.sheets.units import Unit, unit_in, unit_named
from incerta.sheets.vocabulary import notions

_NOT_DONE = re.compile(r"[-–—]+|n[./]?a\.?|no aplica", re.IGNORECASE)
_CONDITIONS = ("wavelength", "temperature")
_ROWS_ABOVE = 15
_LINES_PER_REPORT = 2000


@dataclass
class Rows:
    samples: list[Sample] = field(default_factory=list)
    #: The line that each came from.
    lines: list[int] = field(default_factory=list)
    #: The first cell of the lines that were left out: sums and means, standards, and other parameters.
    summaries: list[str] = field(default_factory=list)
    standards: list[str] = field(default_factory=list)
    foreign: list[str] = field(default_factory=list)
    #: The cells with no name, whose line took the name before it, and those whose line could not.
    continued: list[str] = field(default_factory=list)
    nameless: list[str] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)


def read_rows(columns: Columns, skip_blanks: bool, report: Callable[[int], None]) -> Rows:
    """`skip_blanks` takes lines named "Blank" for standards. `report` is told of each further lot of lines."""
    rows = Rows()
    lines, labels = columns.table.lines, columns.labels
    readers = [_FeedReader(columns, feed) for feed in columns.feeds]
    shared = dict(_stated_above(columns, rows.notices))
    element_slot = next((item.slot for item in columns.table.headings if item.kind == ELEMENT), None)
    for count, (line, name, cell) in enumerate(_sample_lines(columns, skip_blanks, rows), 1):
        if count % _LINES_PER_REPORT == 0:
            report(_LINES_PER_REPORT)
        parameter = "" if element_slot is None else lines.text(line, element_slot)
        if not labels.element_symbols and not _is_of_the_method(parameter, labels):
            rows.foreign.append(cell)
            continue
        element = element_in(parameter) or parameter.replace(".", "") or "?"
        parts: dict[str, dict[str, Entry]] = {"values": dict(shared), "previous": {}, "initial": {}}
        refusals = {}
        for reader in readers:
            own = reader.feed.element or (element if reader.feed.symbol in labels.element_symbols else "")
            symbol = qualified(own, reader.feed.symbol)
            for part, read in reader.read(line):
                if isinstance(read, Refusal):
                    refusals[symbol if part == "values" else f"{symbol}:{part}"] = read
                parts[part][symbol] = read.entry if isinstance(read, Refusal) else read
        rows.samples.append(
            Sample(name, parts["values"], parts["previous"], parts["initial"], cell, refusals)
        )
        rows.lines.append(line)
    return rows


def has_standards(columns: Columns) -> bool:
    table, slot = columns.table, columns.name_slot
    names = () if slot is None else (table.lines.text(line, slot) for line in table.body[:100])
    return any(kind_of_line(name) == "standard" for name in names)


def _sample_lines(columns: Columns, skip_blanks: bool, rows: Rows) -> Iterator[tuple[int, str, str]]:
    """Each line that is a sample, with its name and its cell."""
    table, lines, name_slot = columns.table, columns.table.lines, columns.name_slot
    calibrated = any(quantity.calibration for quantity in columns.labels.document.quantities)
    measured = [
        item.slot for feed in columns.feeds if columns.labels.is_needed(feed.symbol) for item in feed.headings
    ]
    names = ["" if name_slot is None else lines.text(line, name_slot) for line in table.body]
    end = _end_of_samples(columns, names, measured)
    name, previous = "", table.bottom
    for line, written in zip(table.body, names, strict=True):
        cell = lines.place(line, measured[0] if name_slot is None else name_slot)
        follows, previous, kind = line == previous + 1, line, kind_of_line(written)
        if calibrated and (kind == "standard" or (kind == "blank" and skip_blanks)):
            rows.standards += [cell] if table.has_readings(line) else []
        elif kind == "summary" or (not written and _is_summed_up(columns, line)):
            rows.summaries += [cell] if table.has_readings(line) else []
        elif kind == "signature":
            if all(rough_number(lines.value(line, slot)) is not None for slot in measured):
                yield line, written, cell
        elif written and not is_ditto(written):
            if table.has_readings(line) or (
                follows and not is_remark(written) and not _is_heading(columns, line)
            ):
                name = written
                yield line, name, cell
                continue
        elif (
            line <= end
            and any(lines.value(line, slot) is not None for slot in measured)
            and table.has_readings(line)
        ):
            name = name if follows or _is_counted(columns, line) else ""
            if name_slot is not None:
                (rows.continued if name else rows.nameless).append(cell)
            yield line, name, cell
            continue
        name = ""


def _end_of_samples(columns: Columns, names: list[str], measured: list[int]) -> int:
    """The last line in use. A form's spare lines may hold a usual volume, or formulas that give 0 or errors."""
    table = columns.table
    if columns.name_slot is None and not table.lines.sheet.formulas:
        return table.body[-1]
    for line, name in zip(reversed(table.body), reversed(names), strict=True):
        values = (table.lines.value(line, slot) for slot in measured)
        is_read = any(
            is_reading(value) and rough_number(value) != 0 and type(value) is not Fault for value in values
        )
        if not kind_of_line(name) and (is_read or (name and table.has_readings(line))):
            return line
    return table.bottom


def _is_of_the_method(parameter: str, labels: Labels) -> bool:
    """For a table with a line for each parameter measured, such as pH and conductivity."""
    method = labels.document.method
    words = notions(f"{method.name.en} {method.name.es} {method.title.en}") - {"total", "reading"}
    return not parameter or bool(notions(parameter) & words)


def _is_counted(columns: Columns, line: int) -> bool:
    """Whether the line's own number as a replicate shows that it goes on from the lines before."""
    table = columns.table
    slots = (
        item.slot for item in table.headings if item.kind == ASIDE and "replicate" in notions(item.label)
    )
    return any((rough_number(table.lines.value(line, slot)) or 0) > 1 for slot in slots)


def _is_summed_up(columns: Columns, line: int) -> bool:
    """Whether a word such as "Mean" stands before the readings of a line with no name."""
    table = columns.table
    before = table.lines.cells[line][table.headings[0].slot : table.slots[-1]]
    return any(type(value) is str and kind_of_line(value) == "summary" for value in before)


def _is_heading(columns: Columns, line: int) -> bool:
    """Whether the line is a title: merged across the table, or just above the next table's header."""
    table, lines = columns.table, columns.table.lines
    area = lines.sheet.area(*lines.position(line, table.slots[0]))
    is_merged = columns.name_slot is not None and area.holds(*lines.position(line, columns.name_slot))
    is_last = line == table.body[-1] and line + 1 < len(lines.cells) and not lines.is_blank(line + 1)
    return is_merged or (is_last and len(lines.filled(line)) == 1 and not lines.across)


class _FeedReader:
    def __init__(self, columns: Columns, feed: Feed) -> None:
        self.feed = feed
        self._lines = columns.table.lines
        labels = columns.labels
        quantity = next(item for item in labels.document.quantities if item.local_symbol == feed.symbol)
        self._bounds, self._is_weighed = quantity.bounds, "previous" in parts_of(quantity)
        self._unit, self._plausible = labels.units[feed.symbol], labels.plausible(feed.symbol)
        if feed.divisor:
            self._unit, self._plausible = unit_named("mL"), None
        headings = feed.all_headings
        # A dilution that the model has no place for spoils the readings that it would multiply.
        self._dilution_slots = [
            item.slot
            for item in columns.table.headings
            if DILUTION not in labels.units and labels.is_needed(feed.symbol)
            if not item.meaning and not item.unit and DILUTION in notions(item.label)
        ]
        stated = next((heading.unit for heading in headings if heading.unit), feed.assumed)
        # A wavelength or a temperature in a heading is not the unit of its numbers.
        self._written_in = {
            item.slot: unit if (unit := item.unit or stated) and unit.kind not in _CONDITIONS else None
            for item in headings
        }
        self._unit_slots = {heading.slot: columns.unit_slot(heading) for heading in headings}

    def read(self, line: int) -> list[tuple[str, Entry | Refusal]]:
        """What the line gives each part of the quantity."""
        headings, initial = self.feed.headings, self.feed.initial
        if self.feed.divisor:
            return [("values", self._ratio(line, headings[0], self.feed.divisor))]
        if len(headings) == 1 and not self.feed.subtracted:
            reading = ("values", self._read(line, headings[0], self._bounds))
            return [("initial", self._read(line, initial, ANY)), reading] if initial else [reading]
        done = [heading for heading in headings if self._is_done(line, heading)] or list(headings[:1])
        readings = [self._net(line, heading) for heading in done]
        if self._is_weighed:
            return [("previous", readings[-2] if len(readings) > 1 else ""), ("values", readings[-1])]
        numbers = [reading for reading in readings if isinstance(reading, float)]
        refused = next((reading for reading in readings if isinstance(reading, Refusal)), None)
        return [("values", refused or float(f"{math.fsum(numbers) / len(numbers):.13g}"))]

    def _net(self, line: int, heading: Heading) -> float | Refusal:
        reading = self._read(line, heading, self._bounds)
        if not self.feed.subtracted or isinstance(reading, Refusal):
            return reading
        other = self.feed.subtracted[self.feed.headings.index(heading)]
        start = self._read(line, other, ANY)
        if isinstance(start, Refusal):
            return replace(start, entry="?")
        if reading < start:
            cells = {
                "cell": self._lines.place(line, heading.slot),
                "other": self._lines.place(line, other.slot),
            }
            return refusal(
                "?", Text("Cell {cell} is less than {other}, which is subtracted from it.", **cells)
            )
        return reading - start

    def _refuse_dilution(self, line: int) -> None:
        lines = self._lines
        for slot in self._dilution_slots:
            if (
                lines.value(line, slot) not in (None, 0)
                and read_dilution(lines.sheet, *lines.position(line, slot)) != 1
            ):
                raise InputError(
                    Text(
                        "Cell {cell} gives a dilution, which this method's budget lacks. "
                        "Enter the figures of the undiluted sample.",
                        cell=lines.place(line, slot),
                    )
                )

    def _ratio(self, line: int, top: Heading, bottom: Heading) -> float | Refusal:
        made, taken = self._read(line, top, POSITIVE), self._read(line, bottom, POSITIVE)
        if isinstance(made, Refusal):
            return replace(made, entry="?")
        return replace(taken, entry="?") if isinstance(taken, Refusal) else made / taken

    def _is_done(self, line: int, heading: Heading) -> bool:
        value = self._lines.value(line, heading.slot)
        return value is not None and not (isinstance(value, str) and _NOT_DONE.fullmatch(value))

    def _unit_in(self, line: int, heading: Heading) -> Unit | None:
        slot = self._unit_slots[heading.slot]
        if slot is None:
            return self._written_in[heading.slot]
        text, cell = self._lines.text(line, slot), self._lines.place(line, slot)
        if unit := unit_named(text) if text else self._written_in[heading.slot]:
            return unit
        if self._lines.value(line, heading.slot) is None:
            return None
        raise InputError(Text("Cell {cell} should give the unit of the number before it.", cell=cell))

    def _read(self, line: int, heading: Heading, bounds: Bounds) -> float | Refusal:
        sheet = self._lines.sheet
        row, column = self._lines.position(line, heading.slot)
        if sheet.merged:
            row, column = sheet.area(row, column)[:2]
        try:
            self._refuse_dilution(line)
            if self.feed.symbol == DILUTION and not self.feed.divisor:
                return read_dilution(sheet, row, column, heading.unit)
            written_in = self._unit_in(line, heading)
            number = read_number(sheet, row, column, self._unit, written_in, self._plausible)
        except InputError as error:
            return refusal(sheet.text(row, column), error.message)
        if complaint := bounds.complaint(number):
            reason = Text("Cell {cell}: {reason}", cell=sheet.place(row, column), reason=complaint)
            return Refusal(number, _label(reason))
        return number


def refusal(text: str, reason: Text) -> Refusal:
    """Text that would pass for a number is marked, so that it does not later, in the grid or the workbook."""
    text = text[:40]
    return Refusal(text if parse_entry(text) == text else f"{text} ?", _label(reason))


def _label(message: Text) -> Label:
    return Label(**{language: library.locale(language).say(message) for language in LANGUAGES})


def _stated_above(columns: Columns, notices: list[Text]) -> Iterator[tuple[str, Entry]]:
    """What has no column, but is written once above the table: "Sample volume: 50 mL"."""
    table, labels, sheet = columns.table, columns.labels, columns.table.lines.sheet
    given = {feed.symbol for feed in columns.feeds}
    top = table.first_row
    for row in [*range(top - 1, max(top - 5, _ROWS_ABOVE), -1), *range(min(top, _ROWS_ABOVE))[::-1]]:
        filled = [(column, value) for column, value in enumerate(sheet.rows[row]) if value is not None]
        for index, (column, value) in enumerate(filled):
            label, _, rest = value.replace("=", ":").partition(":") if type(value) is str else ("", "", "")
            meaning = labels.meaning(label.strip())
            if (
                not meaning
                or meaning.kind != "values"
                or meaning.symbol in given
                or labels.is_needed(meaning.symbol)
            ):
                continue
            after = [rest.strip()] if rest.strip() else [cell for _, cell in filled[index + 1 : index + 3]]
            if not after or (
                rough_number(after[0]) is None
                and not (meaning.symbol == DILUTION and written_dilution(after[0]))
            ):
                continue
            given.add(meaning.symbol)
            unit = (
                unit_named(after[1]) if len(after) > 1 and isinstance(after[1], str) else None
            ) or unit_in(label)
            at = column if rest.strip() else filled[index + 1][0]
            alone = Sheet(sheet.name, [*[()] * row, (*[None] * at, after[0])])
            wanted = labels.units[meaning.symbol]
            if meaning.symbol == DILUTION:
                number = read_dilution(alone, row, at)
            else:
                number = read_number(alone, row, at, wanted, unit, labels.plausible(meaning.symbol))
            name = columns.name_of(meaning.symbol)
            notices.append(
                Text(
                    "{name} has no column: every row takes it from {cell}.",
                    name=name,
                    cell=sheet.place(row, at),
                )
            )
            yield meaning.symbol, number
