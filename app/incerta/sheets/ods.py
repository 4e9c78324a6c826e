"""Cells of OpenDocument spreadsheets, streamed so that repeated empty rows and cells cost nothing."""

import math

from incerta.sheets.cells import MAX_COLUMNS, Area, Fault, Intake, Moment, Percent, Sheet, Value
from incerta.sheets.package import Package, new_parser

CONTENT = "content.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:p", "text:s", "text:tab", "text:line-break")
_NOT_CELL_TEXT = ("office:annotation", "draw:frame", "draw:custom-shape")


def read_ods(package: Package, intake: Intake) -> list[Sheet]:
    reader = _Reader(intake)
    parser = new_parser()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.add_text
    done = 0
    for chunk in package.chunks(CONTENT):
        done += len(chunk)
        intake.report(done / package.unpacked_bytes)
        parser.Parse(chunk)
    parser.Parse(b"", True)
    return reader.sheets


class _Reader:
    def __init__(self, intake: Intake) -> None:
        self.sheets: list[Sheet] = []
        self._intake = intake
        self._row = self._column = self._repeats = self._asides = 0
        self._cells: list[Value] = []
        self._attributes: dict[str, str] = {}
        self._pieces: list[str] = []

    def add_text(self, text: str) -> None:
        if not self._asides:
            self._pieces.append(text)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._asides += tag in _NOT_CELL_TEXT
        if self._asides:
            return
        if tag in _CELLS:
            self._attributes = attributes
            self._pieces.clear()
        elif tag in _SPACES:
            self._pieces.append(" ")
        elif tag == "table:table-row":
            self._cells, self._column = [], 0
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            self.sheets.append(Sheet(attributes.get("table:name", "")))
            self._row = 0

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= tag in _NOT_CELL_TEXT
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            for row in range(self._row, self._row + self._repeats) if self._cells else ():
                self._intake.add_row(self.sheets[-1], row, self._cells)
            self._row += self._repeats

    def _end_cell(self) -> None:
        sheet, attributes = self.sheets[-1], self._attributes
        repeats = int(attributes.get("table:number-columns-repeated", 1))
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height > 1 or width > 1:
            sheet.merged.append(
                Area(self._row, self._column, self._row + height - 1, self._column + width - 1)
            )
        if "table:formula" in attributes:
            sheet.formulas.add((self._row, self._column))
        if (value := self._value()) is not None:
            if self._column + repeats > MAX_COLUMNS:
                raise self._intake.beyond_limits()
            self._cells += [None] * (self._column - len(self._cells)) + [value] * repeats
        self._column += repeats

    def _value(self) -> Value:
        attributes, text = self._attributes, "".join(self._pieces).strip()
        kind, is_formula = attributes.get("office:value-type"), "table:formula" in attributes
        if attributes.get("calcext:value-type") == "error" or (is_formula and text.startswith(("#", "Err:"))):
            return Fault(text)
        if kind in ("float", "currency", "percentage"):
            number = float(attributes["office:value"])
            if not math.isfinite(number):
                return Fault("#NUM!")
            return Percent(number) if kind == "percentage" else number
        if kind in ("date", "time"):
            return Moment(attributes.get("office:date-value", text))
        return Fault() if is_formula and kind is None and not self._pieces else text or None
