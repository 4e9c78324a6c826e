"""Writing values into a copy of an .xlsx or .xlsm file by editing the cells' XML.

Loading and saving with a library would lose what the library does not know: shapes, some charts, controls.
Here every part but the sheets and the workbook's calculation setting is copied byte for byte.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from copy import copy
from typing import NamedTuple
from xml.sax.saxutils import escape

from incerta.core.text import InputError, Text
from incerta.sheets.cells import Area, Percent, Position, area_of, cell_name, position_of
from incerta.sheets.package import Package
from incerta.sheets.reading import ZIP_MARK
from incerta.sheets.xlsx import read_conversions


class Ratio(NamedTuple):
    """A pure number, written as `fraction` in a cell that shows per cent and as `plain` in any other."""

    fraction: float
    plain: float


#: None empties the cell and keeps its format.
Content = float | str | Ratio | None
Changes = Mapping[Position, Content]

_P = r"(?:\w+:)?"
_DATA = re.compile(rf"<({_P})sheetData\b[^>]*?(?:/>|>(.*)</{_P}sheetData>)", re.DOTALL)
_ROW = re.compile(rf"<{_P}row\b([^>]*?)(?:/>|>(.*?)</{_P}row>)", re.DOTALL)
_CELL = re.compile(rf"<{_P}c\b([^>]*?)(?:/>|>(.*?)</{_P}c>)", re.DOTALL)
_FORMULA = re.compile(rf"<{_P}f\b([^>]*?)(?:/>|>.*?</{_P}f>)", re.DOTALL)
_COLUMNS = re.compile(rf"<{_P}col\b([^>]*)>")
_DIMENSION = re.compile(rf'(<{_P}dimension ref=")([A-Z]+\d+(?::[A-Z]+\d+)?)')
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_CALCULATION = re.compile(rf"<({_P})calcPr\b([^>]*?)(/?>)")
# The schema fixes the order of a workbook's elements: these are the ones that come before calcPr.
_BEFORE_CALCULATION = re.compile(
    rf"</({_P})(?:sheets|functionGroups|externalReferences|definedNames)>|<({_P})definedNames\s*/>"
)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def open_template(content: bytes, file: str) -> tuple[Package, str]:
    """The package and its workbook part. Raises InputError for the formats that cannot be patched."""
    if content.startswith(ZIP_MARK):
        package = Package(content, file)
        if workbook := package.workbook_part():
            return package, workbook
    raise InputError(
        Text("{file} cannot be filled in its format. Save a copy as .xlsx in Excel, and use that.", file=file)
    )


def patch_workbook(content: bytes, file: str, changes: Mapping[str, Changes]) -> bytes:
    """A copy of a readable workbook with `changes`, by sheet name, made to the cells that have no formula.

    Every formula loses its stored value and Excel is asked to calculate on opening, so that no old result
    shows beside the new inputs.
    """
    package, workbook = open_template(content, file)
    percent_styles = {style for style, kind in read_conversions(package, workbook).items() if kind is Percent}
    sheets = {package.entry(sheet.part).filename: sheet.name for sheet in package.sheet_parts(workbook)}
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for entry in package.archive.infolist():
            data = package.archive.read(entry)
            if entry.filename in sheets:
                patch = _SheetPatch(_decoded(data), changes.get(sheets[entry.filename], {}), percent_styles)
                data = _encoded(patch.apply(), data)
            elif entry is package.entry(workbook):
                data = _encoded(_ask_for_calculation(_decoded(data)), data)
            archive.writestr(copy(entry), data)
    return result.getvalue()


def _encoding(data: bytes) -> str:
    return "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8"


def _decoded(data: bytes) -> str:
    return data.decode(_encoding(data), "surrogateescape")


def _encoded(xml: str, original: bytes) -> bytes:
    return xml.encode(_encoding(original), "surrogateescape")


def _attributes(text: str) -> dict[str, str]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(text)}


def _spelled(attributes: Mapping[str, str], *dropped: str) -> str:
    return "".join(f' {name}="{value}"' for name, value in attributes.items() if name not in dropped)


def _ask_for_calculation(xml: str) -> str:
    if found := _CALCULATION.search(xml):
        attributes = _attributes(found[2]) | {"fullCalcOnLoad": "1"}
        return f"{xml[: found.start()]}<{found[1]}calcPr{_spelled(attributes)}{found[3]}{xml[found.end() :]}"
    *_, last = _BEFORE_CALCULATION.finditer(xml)
    return f'{xml[: last.end()]}<{last[1] or last[2] or ""}calcPr fullCalcOnLoad="1"/>{xml[last.end() :]}'


class _SheetPatch:
    def __init__(self, xml: str, changes: Changes, percent_styles: set[str]) -> None:
        self._xml = xml
        self._changes = changes
        self._percent_styles = percent_styles
        self._prefix = ""
        self._column_styles = [_attributes(text) for text in _COLUMNS.findall(xml)]
        # An array formula stands in its first cell only; the others hold nothing but its old results.
        formulas = map(_attributes, _FORMULA.findall(xml))
        self._arrays = [
            area_of(f["ref"]) for f in formulas if f.get("t") in ("array", "dataTable") and "ref" in f
        ]

    def apply(self) -> str:
        data = _DATA.search(self._xml)
        if not data or not (self._changes or _FORMULA.search(self._xml)):
            return self._xml
        self._prefix = p = data[1]
        head = _DIMENSION.sub(self._widened, self._xml[: data.start()], count=1)
        rows = "".join(self._rows(data[2] or ""))
        return f"{head}<{p}sheetData>{rows}</{p}sheetData>{self._xml[data.end() :]}"

    def _widened(self, dimension: re.Match[str]) -> str:
        old = area_of(dimension[2])
        rows, columns = zip(old[:2], old[2:], *self._changes, strict=True)
        new = Area(min(rows), min(columns), max(rows), max(columns))
        return dimension[0] if new == old else f"{dimension[1]}{cell_name(*new[:2])}:{cell_name(*new[2:])}"

    def _rows(self, xml: str) -> Iterator[str]:
        waiting = sorted({row for row, _ in self._changes}, reverse=True)
        row = -1
        for found in _ROW.finditer(xml):
            attributes, cells = _attributes(found[1]), found[2] or ""
            row = int(attributes["r"]) - 1 if "r" in attributes else row + 1
            changed = False
            while waiting and waiting[-1] <= row:
                changed = waiting[-1] == row
                if (new := waiting.pop()) < row:
                    yield self._row(new, {}, "")
            calculated = _FORMULA.search(cells) or any(
                area.top <= row <= area.bottom for area in self._arrays
            )
            yield self._row(row, attributes, cells) if changed or calculated else found[0]
        yield from (self._row(new, {}, "") for new in reversed(waiting))

    def _row(self, row: int, attributes: dict[str, str], xml: str) -> str:
        cells: dict[int, str] = {}
        column = -1
        for found in _CELL.finditer(xml):
            own = _attributes(found[1])
            column = position_of(own["r"])[1] if "r" in own else column + 1
            own = {"r": cell_name(row, column)} | own
            formula = _FORMULA.search(found[2] or "")
            if formula or any(area.holds(row, column) for area in self._arrays):
                cells[column] = self._element("c", _spelled(own, "t", "vm"), formula[0] if formula else "")
            elif (row, column) in self._changes:
                cells[column] = self._cell(own, self._changes[row, column])
            else:
                cells[column] = self._element("c", _spelled(own), found[2] or "")
        for (changed_row, column), content in self._changes.items():
            if changed_row == row and column not in cells:
                own = {"r": cell_name(row, column)} | self._inherited_style(attributes, column)
                cells[column] = self._cell(own, content)
        spelled = _spelled({"r": str(row + 1)} | attributes, "spans")
        return self._element("row", spelled, "".join(cells[column] for column in sorted(cells)))

    def _inherited_style(self, row: Mapping[str, str], column: int) -> dict[str, str]:
        if "s" in row and row.get("customFormat") in ("1", "true"):
            return {"s": row["s"]}
        for columns in self._column_styles:
            if "style" in columns and int(columns["min"]) <= column + 1 <= int(columns["max"]):
                return {"s": columns["style"]}
        return {}

    def _cell(self, attributes: Mapping[str, str], content: Content) -> str:
        spelled = _spelled(attributes, "t", "vm", "cm")
        if isinstance(content, Ratio):
            content = content.fraction if attributes.get("s") in self._percent_styles else content.plain
        if isinstance(content, str):
            text = self._element("t", ' xml:space="preserve"', escape(_NOT_XML.sub("", content)))
            return self._element("c", f'{spelled} t="inlineStr"', self._element("is", "", text))
        value = "" if content is None else self._element("v", "", repr(float(content)).removesuffix(".0"))
        return self._element("c", spelled, value)

    def _element(self, name: str, attributes: str, content: str) -> str:
        tag = self._prefix + name
        return f"<{tag}{attributes}>{content}</{tag}>" if content else f"<{tag}{attributes}/>"
