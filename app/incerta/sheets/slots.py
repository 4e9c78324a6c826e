"""The empty cells of a template that wait for a number: those that a formula reads, or that are boxed in."""

import re
from collections.abc import Iterator
from itertools import product

from incerta.sheets.cells import Position, area_of, position_of
from incerta.sheets.package import Package

_MAX_BYTES = 2**22  # A form is at the top of its sheet.
_MAX_RANGE = 500
_EMPTY_CELL = re.compile(r'<(?:\w+:)?c r="([A-Z]{1,3}\d+)" s="(\d+)"[^>]*?(?:/>|></)')
_FORMULA = re.compile(r"<(?:\w+:)?f\b[^>]*>([^<]+)")
_REFERENCE = re.compile(r"(?<![\w!:$])\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?(?![\w(])")


def find_slots(package: Package, workbook: str) -> dict[str, set[Position]]:
    """By sheet name. Cells that are not empty may be among them."""
    boxed = _boxed_styles(package, workbook)
    slots = {}
    for sheet in package.sheet_parts(workbook):
        with package.archive.open(package.entry(sheet.part)) as stream:
            xml = stream.read(_MAX_BYTES).decode("utf-8", "replace")
        cells = {position_of(name) for name, style in _EMPTY_CELL.findall(xml) if int(style) in boxed}
        slots[sheet.name] = cells.union(_read_by_formulas(xml))
    return slots


def _boxed_styles(package: Package, workbook: str) -> set[int]:
    part = package.related(workbook, "styles")
    if part is None:
        return set()
    styles = package.tree(part)
    sides = [sum(bool(side.get("style")) for side in border) for border in styles.iterfind("borders/border")]
    boxes = {str(index) for index, count in enumerate(sides) if count >= 3}
    return {
        index for index, style in enumerate(styles.iterfind("cellXfs/xf")) if style.get("borderId") in boxes
    }


def _read_by_formulas(xml: str) -> Iterator[Position]:
    for reference in {name for formula in _FORMULA.findall(xml) for name in _REFERENCE.findall(formula)}:
        top, left, bottom, right = area_of(reference)
        if (bottom - top + 1) * (right - left + 1) <= _MAX_RANGE:
            yield from product(range(top, bottom + 1), range(left, right + 1))
