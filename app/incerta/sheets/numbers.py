"""The number in a cell, or a message that names the cell and says why there is none."""

import re

from incerta.core.entries import parse_entry
from incerta.core.text import InputError, Text
from incerta.sheets.cells import Fault, Moment, Percent, Sheet, Value
from incerta.sheets.units import ONE, PERCENT, Unit, convert, convertible, fold, unit_named

Range = tuple[float, float]

_PLAIN = re.compile(r"-?\d{1,15}(?:[.,](\d{1,20}))?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ \xa0\u202f\u2009'’]\d{3})+(?:[.,]\d+)?", re.ASCII)
_WITH_UNIT = re.compile(r"['±]?\s*([+\-−]?[.,]?\d(?:[\d.,'’ \xa0\u202f\u2009]*\d)?(?:[eE][+-]?\d+)?)\s*(.*)")
_NO_RESULT = re.compile(
    r"[<>≤≥].{0,16}|#[\w/¡¿!?]+|-+|n[./ ]{0,2}[dar]\.?|s[./]d\.?|b[dq]l|l\.?[do]\.?[dqcm]\.?|nan|null"
    r"|no detecta(do|ble)|not detected|no aplica|sin dato|pendiente de lectura"
)


def read_number(
    sheet: Sheet,
    row: int,
    column: int,
    unit: Unit | None = None,
    written_in: Unit | None = None,
    plausible: Range | None = None,
    part: str | None = None,
) -> float:
    """The cell's number in `unit`. Raises InputError, naming the cell, for anything else or nothing.

    `written_in` is the unit of the cell's header; a unit in the cell itself ("100 mL", 99.9 %) overrules it.
    Each text has its own decimal mark. Text such as 1.413 can be read two ways: it is a decimal where all
    the sheet's other numbers have that mark, or where only that reading lies in the `plausible` range.
    `part` is the piece of the cell's text to read, where the cell holds words as well.
    """
    value = part or sheet.value(row, column)
    scale = 1.0
    if type(value) is float:
        number = value
    elif isinstance(value, Percent):
        number, written_in = float(value), ONE
    elif type(value) is str and (written := _written(value)):
        number, own_unit, either_way = written
        written_in = own_unit or written_in
        if either_way and either_way != sheet.decimal_mark:
            scale = 1000.0
    else:
        raise InputError(_why_no_number(value, sheet.place(row, column)))
    as_written = number
    if unit and written_in and written_in != unit:
        if not convertible(written_in, unit):
            raise InputError(
                Text(
                    "Cell {cell} is in {found}, which cannot be converted to {unit}.",
                    cell=sheet.place(row, column),
                    found=written_in.symbol or "%",
                    unit=unit.symbol or "1",
                )
            )
        number = convert(number, written_in, unit)
    if scale != 1 and not (plausible and plausible[0] <= number <= plausible[1] < number * scale):
        raise InputError(
            Text(
                "Cell {cell} is ambiguous: “{text}” may be {decimal} or {whole}.",
                cell=sheet.place(row, column),
                text=value,
                decimal=as_written,
                whole=round(as_written * scale),
            )
        )
    return number


def rough_number(value: Value) -> float | None:
    """The number that `value` seems to hold, whatever its unit: for layout, never for a result."""
    if isinstance(value, float):
        return value
    written = _written(value) if type(value) is str else None
    return written[0] if written else None


def is_reading(value: Value) -> bool:
    """Whether `value` stands where a number would: a number, an error, "N.D." or "<1,94". Labels do not."""
    if isinstance(value, str):
        return rough_number(value) is not None or _NO_RESULT.fullmatch(fold(value)) is not None
    return value is not None


def _written(text: str) -> tuple[float, Unit | None, str] | None:
    """The number in `text`, its unit, and its mark if that may also group thousands."""
    if plain := _PLAIN.fullmatch(text):
        either_way = _EITHER_WAY.fullmatch(text) if plain[1] and len(plain[1]) == 3 else None
        return float(text.replace(",", ".")), None, either_way[1] if either_way else ""
    found = _WITH_UNIT.fullmatch(text) if len(text) < 60 else None
    if not found:
        return None
    digits, unit = found[1].replace("−", "-"), unit_named(found[2]) if found[2] else None
    number = parse_entry(re.sub(r"[^\d.,+-]", "", digits) if _SPACED.fullmatch(digits) else digits)
    if not isinstance(number, float) or (found[2] and unit is None):
        return None
    either_way = None if unit == PERCENT else _EITHER_WAY.fullmatch(digits)
    return number, unit, either_way[1] if either_way else ""


def _why_no_number(value: Value, cell: str) -> Text:
    if value is None:
        return Text("Cell {cell} is empty.", cell=cell)
    if isinstance(value, Fault):
        if value.code:
            return Text("Cell {cell} holds the error {code}.", cell=cell, code=value.code)
        return Text(
            "Cell {cell} has a formula with no stored value. Open the file in Excel and save it.", cell=cell
        )
    if isinstance(value, Moment):
        return Text("Cell {cell} holds a date or time ({text}), not a number.", cell=cell, text=value)
    return Text(
        "Cell {cell} holds “{text}”, which is not a number.",
        cell=cell,
        text=" ".join(str(value).split())[:40],
    )
