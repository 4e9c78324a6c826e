"""Cells of .xlsx and .xlsm files, streamed from their XML.

The libraries at hand either hide what must be reported (error cells, formulas never calculated, per cent
formats) or build every cell of a sheet that is merely formatted down to its last row.
"""

import math
import re
from collections.abc import Iterator
from functools import cache

from incerta.sheets.cells import Fault, Intake, Moment, Sheet, Value, area_of, position_of
from incerta.sheets.formats import Conversion, conversion
from incerta.sheets.package import Package, local_name, new_parser

# Elements that only carry a format. Dropping them here is several times faster than parsing them.
_BLANK_CELLS = re.compile(rb'<c r="[^>]*+(?<=/)>')
_BLANK_ROWS = re.compile(rb'<row r="[^>]*+(?:(?<=/)>|></row>)')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def read_xlsx(package: Package, workbook: str, intake: Intake) -> list[Sheet]:
    book = _Book(package, workbook, intake)
    sheets = []
    for name, part, hidden in package.sheet_parts(workbook):
        sheets.append(Sheet(name, hidden=hidden))
        _SheetReader(book, sheets[-1]).read(part)
    if book.awaits_calculation:
        _drop_placeholders(sheets)
    return sheets


def read_conversions(package: Package, workbook: str) -> dict[str, Conversion]:
    """The styles that show a number as a percentage or a date, by their index."""
    part = package.related(workbook, "styles")
    if part is None:
        return {}
    styles, from_1904 = package.tree(part), _is_set(package, workbook, "date1904")
    codes = {item.get("numFmtId"): item.get("formatCode") for item in styles.iterfind("numFmts/numFmt")}
    numbers = (style.get("numFmtId", "0") for style in styles.iterfind("cellXfs/xf"))
    return {
        str(index): convert
        for index, number in enumerate(numbers)
        if (convert := conversion(int(number), codes.get(number), from_1904))
    }


def _is_set(package: Package, workbook: str, option: str) -> bool:
    return any(item.get(option) in ("1", "true") for item in package.tree(workbook))


def _drop_placeholders(sheets: list[Sheet]) -> None:
    """Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening."""
    if any(sheet.value(*position) != 0 for sheet in sheets for position in sheet.formulas):
        return
    for sheet in sheets:
        for row, column in sheet.formulas:
            cells = sheet.rows[row]
            sheet.rows[row] = (*cells[:column], Fault(), *cells[column + 1 :])


def _clean(text: str) -> str | None:
    if "_x" in text:
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return text.strip() or None


@cache
def _column(letters: str) -> int:
    return position_of(f"{letters}1")[1]


class _Book:
    """What the sheets of a workbook share: texts and number formats."""

    def __init__(self, package: Package, workbook: str, intake: Intake) -> None:
        self.intake = intake
        self._package = package
        self._bytes_read = 0
        self.awaits_calculation = _is_set(package, workbook, "fullCalcOnLoad")
        self.conversions = read_conversions(package, workbook)
        strings = package.related(workbook, "sharedStrings")
        self.strings = self._read_strings(strings) if strings else []

    def chunks(self, part: str) -> Iterator[bytes]:
        for chunk in self._package.chunks(part):
            self._bytes_read += len(chunk)
            self.intake.report(self._bytes_read / self._package.unpacked_bytes)
            yield chunk

    def _read_strings(self, part: str) -> list[str | None]:
        strings: list[str | None] = []
        pieces: list[str] = []
        parser = new_parser()
        phonetic = False

        def start(tag: str, _: object) -> None:
            nonlocal phonetic
            tag = local_name(tag)
            phonetic = phonetic or tag == "rPh"
            parser.CharacterDataHandler = pieces.append if tag == "t" and not phonetic else None

        def end(tag: str) -> None:
            nonlocal phonetic
            parser.CharacterDataHandler = None
            if local_name(tag) == "si":
                strings.append(_clean("".join(pieces)))
                pieces.clear()
                phonetic = False

        parser.StartElementHandler, parser.EndElementHandler = start, end
        for chunk in self.chunks(part):
            parser.Parse(chunk)
            self.intake.check_texts(len(strings))
        parser.Parse(b"", True)
        return strings


class _SheetReader:
    def __init__(self, book: _Book, sheet: Sheet) -> None:
        self._book = book
        self._sheet = sheet
        self._parser = new_parser()
        self._row = self._column = -1
        self._cells: list[Value] = []
        self._attributes: dict[str, str] = {}
        self._pieces: list[str] = []
        self._is_formula = self._has_value = False

    def read(self, part: str) -> None:
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        for chunk in self._book.chunks(part):
            # A cell or row with no address follows the one before it, blank or not.
            if (
                chunk.count(b"<c ") == chunk.count(b'<c r="')
                and b"<c>" not in chunk
                and b"<row>" not in chunk
            ):
                chunk = _BLANK_ROWS.sub(b"", _BLANK_CELLS.sub(b"", chunk))
            self._parser.Parse(chunk)
        self._parser.Parse(b"", True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            name = attributes.get("r")
            self._column = _column(name.rstrip("0123456789")) if name else self._column + 1
            self._attributes = attributes
            self._is_formula = self._has_value = False
            self._pieces.clear()
        elif tag == "v" or tag == "t":
            self._has_value = True
            self._parser.CharacterDataHandler = self._pieces.append
        elif tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
        elif tag == "f":
            self._is_formula = True
        elif tag == "mergeCell":
            self._sheet.merged.append(area_of(attributes["ref"]))
        elif ":" in tag:
            self._start(local_name(tag), attributes)

    def _end(self, tag: str) -> None:
        if tag == "v" or tag == "t":
            self._parser.CharacterDataHandler = None
        elif tag == "c":
            self._keep(self._value())
        elif tag == "row":
            self._book.intake.add_row(self._sheet, self._row, self._cells)
            self._cells = []
        elif ":" in tag:
            self._end(local_name(tag))

    def _keep(self, value: Value) -> None:
        if self._is_formula:
            self._sheet.formulas.add((self._row, self._column))
        if value is None:
            return
        gap = self._column - len(self._cells)
        if gap < 0:
            self._cells[self._column] = value
            return
        if gap:
            self._cells.extend([None] * gap)
        self._cells.append(value)

    def _value(self) -> Value:
        kind, text = self._attributes.get("t", "n"), "".join(self._pieces)
        if not text:
            gives_empty_text = kind == "str" and self._has_value
            return Fault() if self._is_formula and not gives_empty_text else None
        if kind == "n":
            number = float(text)
            if not math.isfinite(number):
                return Fault("#NUM!")
            convert = self._book.conversions.get(self._attributes.get("s", "0"))
            return convert(number) if convert else number
        if kind == "s":
            return self._book.strings[int(text)]
        if kind == "e":
            return Fault(text)
        if kind == "b":
            return "FALSE" if text == "0" else "TRUE"
        return Moment(text) if kind == "d" else _clean(text)
