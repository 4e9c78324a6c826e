"""An .xlsx as it is on disk: defined names, and each cell's exact content with its formula.

openpyxl gives a cell's formula or its value but not both, and takes longer to import than a budget takes to
read here. A sheet is parsed only when it is asked for.
"""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from incerta.workbook.layout import Area

#: An empty cell is "". TRUE, #N/A and dates (as YYYY-MM-DD) are texts.
Content = float | str

_LARGEST_UNPACKED = 2**30
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_REFERENCE = re.compile(r"=?(?:'(.+)'|([^'!]+))!\$?([A-Z]+)\$?(\d+)(?::\$?([A-Z]+)\$?(\d+))?")
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}  # Excel's built-in ones.
_NOT_DATE_CODES = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].')
_LAST_DAY = 2_900_000
_DRAWN = ("twoCellAnchor", "oneCellAnchor", "absoluteAnchor")


@dataclass
class Grid:
    """The cells of a sheet, by (row, column) from 0."""

    name: str
    values: dict[tuple[int, int], Content] = field(default_factory=dict)
    #: Without "=". Excel writes a formula that is filled down only once: the copies are "".
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)

    @cached_property
    def last_row(self) -> int:
        return max((row for row, _ in (*self.values, *self.formulas)), default=-1)


class Archive:
    """Raises zipfile's and ElementTree's errors, LookupError or ValueError on a file that is no sound .xlsx."""

    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        if sum(entry.file_size for entry in self._zip.infolist()) > _LARGEST_UNPACKED:
            raise ValueError("too large to unpack")
        self._grids: dict[str, Grid] = {}
        self._main = next(iter(self._related("", "officeDocument")), "")
        self._workbook = self._tree(self._main) if self._main.endswith(".xml") else Element("none")
        parts = {key: part for key, _, part in self._relations(self._main)}
        #: The part of each sheet, by its name, in the order of the tabs. Empty for another kind of zip.
        self.sheets = {
            sheet.attrib["name"]: parts[next(key for name, key in sheet.items() if name.endswith("}id"))]
            for sheet in self._workbook.iterfind("{*}sheets/{*}sheet")
        }

    @cached_property
    def names(self) -> dict[str, tuple[str, Area] | None]:
        """The sheet and cells of each defined name, in lower case; None where they were deleted."""
        return {
            name.attrib["name"].casefold(): self._cells_of(name.text or "")
            for name in self._workbook.iterfind("{*}definedNames/{*}definedName")
            if "localSheetId" not in name.attrib  # Copying a sheet copies its names, as local ones.
        }

    def _cells_of(self, reference: str) -> tuple[str, Area] | None:
        if not (match := _REFERENCE.fullmatch(reference)):
            return None
        sheet = match[1].replace("''", "'") if match[1] else match[2]
        top, left = int(match[4]) - 1, column_number(match[3])
        bottom, right = (int(match[6]) - 1, column_number(match[5])) if match[5] else (top, left)
        return (sheet, Area(top, left, bottom, right)) if sheet in self.sheets else None

    def _date_of(self, days: float) -> str:
        """The day that a number stands for; under 1, the time of day."""
        from_1904 = any(item.get("date1904") in ("1", "true") for item in self._workbook)
        epoch = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
        if not 0 <= days < _LAST_DAY:
            return "#####"  # As Excel shows it.
        return f"{epoch + datetime.timedelta(days):{'%Y-%m-%d' if days >= 1 else '%H:%M'}}"

    @property
    def has_macros(self) -> bool:
        return bool(self._related(self._main, "vbaProject"))

    def has_comments(self, sheet: str) -> bool:
        return bool(self._related(self.sheets[sheet], "comments"))

    def drawings(self, sheet: str) -> int:
        """How many charts, pictures and shapes are on the sheet."""
        trees = map(self._tree, self._related(self.sheets[sheet], "drawing"))
        return sum(item.tag.endswith(_DRAWN) for tree in trees for item in tree.iter())

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            self._grids[sheet] = self._read_grid(sheet)
        return self._grids[sheet]

    def _read_grid(self, sheet: str) -> Grid:
        grid, row = Grid(sheet), -1
        for element in self._stream(self.sheets[sheet], "}row"):
            row, column = int(element.get("r", row + 2)) - 1, -1
            namespace = element.tag.removesuffix("row")
            formula_tag, value_tag = f"{namespace}f", f"{namespace}v"
            for cell in element:
                name = cell.get("r")
                column = column_number(name.rstrip("0123456789")) if name else column + 1
                if (formula := cell.findtext(formula_tag)) is not None:
                    grid.formulas[row, column] = formula
                if (content := self._content(cell, cell.findtext(value_tag))) != "":
                    grid.values[row, column] = content
        return grid

    def _content(self, cell: Element, text: str | None) -> Content:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return "".join(map(_text_of, cell.iterfind("{*}is")))
        if not text:
            return ""
        if kind == "n":
            # Excel makes a date of 12-3 or 1/2, and its number must not pass for a reading.
            return self._date_of(float(text)) if cell.get("s") in self._date_styles else float(text)
        if kind == "s":
            return self._strings[int(text)]
        return ("FALSE" if text == "0" else "TRUE") if kind == "b" else text

    @cached_property
    def _date_styles(self) -> set[str]:
        found = set()
        for tree in map(self._tree, self._related(self._main, "styles")):
            is_date = dict.fromkeys(map(str, _DATE_FORMATS), True) | {
                item.attrib["numFmtId"]: bool(
                    re.search("[dmyhs]", _NOT_DATE_CODES.sub("", item.attrib["formatCode"]), re.IGNORECASE)
                )
                for item in tree.iterfind("{*}numFmts/{*}numFmt")
            }
            styles = enumerate(tree.iterfind("{*}cellXfs/{*}xf"))
            found |= {str(index) for index, style in styles if is_date.get(style.get("numFmtId", ""))}
        return found

    @cached_property
    def _strings(self) -> list[str]:
        parts = self._related(self._main, "sharedStrings")
        return [_text_of(item) for part in parts for item in self._stream(part, "}si")]

    def _stream(self, part: str, tag_end: str) -> Iterator[Element]:
        with self._zip.open(part) as stream:
            for _, element in ElementTree.iterparse(stream):
                if element.tag.endswith(tag_end):
                    yield element
                    element.clear()

    def _tree(self, part: str) -> Element:
        return ElementTree.fromstring(self._zip.read(part))

    def _relations(self, part: str) -> Iterator[tuple[str, str, str]]:
        """The id, kind and target of each relation of `part`."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        for item in self._tree(listing) if listing in self._zip.namelist() else ():
            target = posixpath.normpath(posixpath.join("/", folder, unquote(item.attrib["Target"])))
            yield item.attrib["Id"], item.attrib["Type"].rpartition("/")[2], target.lstrip("/")

    def _related(self, part: str, kind: str) -> list[str]:
        return [target for _, found, target in self._relations(part) if found == kind]


@cache
def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _text_of(item: Element) -> str:
    """The text of a string, plain or in runs, without its phonetic guides."""
    runs = (
        child if child.tag.endswith("}t") else child.find("{*}t") for child in item if child.tag[-2:] != "Ph"
    )
    text = "".join(run.text or "" for run in runs if run is not None)
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
