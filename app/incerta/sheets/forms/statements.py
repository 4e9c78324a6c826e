"""Numbers that share their cell with words: "Volumen: 100 mL", "SST = (99,0 ± 4,3) mg/L"."""

import re
from typing import NamedTuple

from incerta.sheets.cells import Value
from incerta.sheets.units import unit_named

_NUMBER = r"[-−]?\d+(?:[.,]\d+)*"
_STATEMENT = re.compile(
    rf"(?:(?P<label>[^:=]{{1,80}})[:=])?\s*\(?\s*(?P<value>{_NUMBER})"
    rf"(?:\s*(?:±|\+/-)\s*(?P<spread>{_NUMBER}))?\s*\)?\s*(?P<unit>[^\d\s:=][^:=]{{0,20}})?"
)
DILUTION_RATIO = re.compile(r"1 ?[:/] ?([1-9]\d{0,5})")
_REMARK = re.compile(r"\S[\s,(]+(k|n|p|ph)\s*$", re.IGNORECASE)  # "U (k = 2)" is a label.


class Statement(NamedTuple):
    label: str
    value: str
    #: What follows ±, if anything does.
    spread: str
    unit: str

    def amount(self, spread: bool = False) -> str:
        """One of its numbers, with the unit."""
        return f"{self.spread if spread else self.value} {self.unit}".strip()

    def rewritten(self, text: str, number: str, spread: bool = False) -> str:
        """`text`, which is this statement, with one of its numbers replaced."""
        found = _STATEMENT.fullmatch(text)
        start, end = found.span("spread" if spread and self.spread else "value") if found else (0, len(text))
        mark = "," if "," in self.value + self.spread else "."
        return text[:start] + number.replace(".", mark) + text[end:]


def split_statement(value: Value) -> Statement | None:
    found = _STATEMENT.fullmatch(value) if type(value) is str and len(value) < 140 else None
    if not found or not (found["label"] or found["spread"]) or unit_named(found["unit"] or "") is None:
        return None
    if _REMARK.search(found["label"] or "") or DILUTION_RATIO.fullmatch(found[0]):
        return None
    label, number, spread, unit = (found[name] or "" for name in ("label", "value", "spread", "unit"))
    return Statement(label.strip(), number, spread, unit)
