"""What a cell's number format says about its number."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

from incerta.sheets.cells import Fault, Moment, Percent, Value

Conversion = Callable[[float], Value]

_BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys([*range(14, 23), *range(27, 37), 45, 46, 47], "d")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General', re.IGNORECASE)


def conversion(number: int, code: str | None, from_1904: bool) -> Conversion | None:
    """What turns a stored number of this format into a `Percent` or a `Moment`. None for plain numbers."""
    pattern = _LITERALS.sub("", code or _BUILT_IN.get(number, ""))
    if "%" in pattern:
        return Percent
    if re.search("[dmyhs]", pattern, re.IGNORECASE) and not re.search(r"#|(?<![s.0])0|^0", pattern):
        epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        return lambda days: _moment(epoch, days)
    return None


def _moment(epoch: datetime, days: float) -> Value:
    try:
        moment = epoch + timedelta(seconds=round(days * 86_400))
    except OverflowError:
        return Fault("#####")
    if 0 <= days < 1:
        return Moment(moment.time().isoformat())
    return Moment(moment.isoformat(" ").removesuffix(" 00:00:00"))
