"""Rounding a result and its U for display: in decimal, once (JCGM 100, 7.2.6)."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import Literal

from incerta.core.record import Record

#: Digits beyond these are float noise, which must never round a figure up.
TRUSTED_DIGITS = 12
_EXACT = Context(prec=800)  # Room for any float at any other float's decimal place.


class Rounding(Record, frozen=True):
    digits: Literal[1, 2, 3] = 2
    mode: Literal["nearest", "up"] = "nearest"


@dataclass(frozen=True)
class Rounded:
    """Texts with a decimal point; `Locale.marked` gives them the user's mark."""

    value: str
    U: str

    def __str__(self) -> str:
        return f"{self.value} ± {self.U}"


def round_result(value: float, expanded: float, rounding: Rounding) -> Rounded:
    if expanded == 0:
        return Rounded(f"{Decimal(f'{value:.6g}'):zf}", "0")
    exact = Decimal(f"{expanded:.{TRUSTED_DIGITS}g}")
    mode = ROUND_UP if rounding.mode == "up" else ROUND_HALF_UP
    rounded = Context(prec=rounding.digits, rounding=mode).plus(exact)
    # The place comes from the rounded U: 0.996 becomes 1.0, not 1.00.
    place = rounded.adjusted() - rounding.digits + 1
    digits = max(TRUSTED_DIGITS, Decimal(value).adjusted() - place + 3)
    return Rounded(_at_place(Decimal(f"{value:.{digits}g}"), place), _at_place(rounded, place))


def _at_place(number: Decimal, place: int) -> str:
    return f"{number.quantize(Decimal(1).scaleb(place), ROUND_HALF_UP, _EXACT):zf}"
