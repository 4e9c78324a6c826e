"""A dilution as labs write it: 10, 1:10, 1/10, 10x, 1+9 or "sin diluir"."""

import re

from incerta.core.text import InputError, Text
from incerta.sheets.cells import Moment, Sheet, Value
from incerta.sheets.numbers import read_number
from incerta.sheets.units import ONE, Unit, fold

DILUTION = "dilution"
_PLAUSIBLE = (0.001, 100_000.0)
_NUMBER = r"([1-9]\d{0,5}(?:[.,]\d{1,2})?)"
_RATIO = re.compile(rf"{_NUMBER} ?(:|/|\+|en|in|a|to) ?{_NUMBER}")
_TIMES = re.compile(rf"[x×] ?{_NUMBER}|{_NUMBER} ?(?:[x×]|veces|times|-? ?fold)")
_UNDILUTED = re.compile(r"none|no|neat|undiluted|ninguna|direct[oa]?|sin(?: dilu(?:ir|cion))?|-+|n[./]?a\.?")


def read_dilution(sheet: Sheet, row: int, column: int, written_in: Unit | None = None) -> float:
    """The final volume over the volume taken. Raises InputError, naming the cell."""
    value = sheet.value(row, column)
    factor = written_dilution(value)
    if factor is None and not isinstance(value, Moment):  # Excel takes 1:10 for a time, and 1/5 for a date.
        factor = read_number(sheet, row, column, ONE, written_in, _PLAUSIBLE)
    if factor is None or factor < 1:
        raise InputError(
            Text(
                "Cell {cell} holds “{text}”. Write the final volume over the volume taken: 10 for 1 in 10.",
                cell=sheet.place(row, column),
                text=sheet.text(row, column),
            )
        )
    return factor


def written_dilution(value: Value) -> float | None:
    """The factor, where `value` gives it otherwise than as a plain number."""
    text = fold(value).strip() if type(value) is str else ""
    if _UNDILUTED.fullmatch(text):
        return 1.0
    if times := _TIMES.fullmatch(text):
        return _number(times[1] or times[2])
    if ratio := _RATIO.fullmatch(text):
        first, second = _number(ratio[1]), _number(ratio[3])
        return (first + second) / first if ratio[2] == "+" else max(first, second) / min(first, second)
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))
