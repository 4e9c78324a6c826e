"""A piece of equipment, as the register stores it and as a budget keeps its copy."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from incerta.core.entries import Entry
from incerta.core.record import Record
from incerta.core.sources import Source
from incerta.core.text import Text, Words

EquipmentKind = Literal["balance", "glassware", "burette", "meter", "photometer", "reference-material"]


@dataclass(frozen=True)
class KindInfo:
    name: Text
    plural: Text
    #: The units that its certificate may be in. The first is the usual one.
    units: tuple[str, ...]


_VOLUMES = ("mL", "µL", "L")
EQUIPMENT_KINDS: Mapping[EquipmentKind, KindInfo] = {
    "balance": KindInfo(Text("Balance"), Text("Balances"), ("g", "mg", "kg")),
    "glassware": KindInfo(Text("Glassware"), Text("Glassware"), _VOLUMES),
    "burette": KindInfo(Text("Burette"), Text("Burettes"), _VOLUMES),
    "meter": KindInfo(Text("Conductivity meter"), Text("Conductivity meters"), ("µS/cm", "mS/cm", "mS/m")),
    "photometer": KindInfo(Text("Photometer"), Text("Photometers"), ("",)),
    "reference-material": KindInfo(
        Text("Reference material"),
        Text("Reference materials"),
        ("mg/L", "µg/mL", "g/L", "µg/L", "mg NO₂⁻/L", "mg N/L", "%", "g/g"),
    ),
}


class Equipment(Record, frozen=True):
    #: The lab's own code. It identifies the entry, whatever its case.
    code: str = ""
    kind: EquipmentKind = "balance"
    description: str = ""
    certificate: str = ""
    #: The certificate's first and last day, as YYYY-MM-DD, or empty.
    calibrated: str = ""
    expires: str = ""
    #: The unit of `nominal` and of the sources.
    unit: str = ""
    #: The one value that it delivers or is certified at or, if `graduated`, the most that it measures.
    nominal: Entry = ""
    graduated: bool = True
    #: e, where a reading R is corrected to R·(1 + e). Empty is none.
    correction: Entry = ""
    sources: tuple[Source, ...] = ()

    def __post_init__(self) -> None:
        # A date that cannot be read would never expire.
        if any(text and not parse_date(text) for text in (self.calibrated, self.expires)):
            raise ValueError(f"a date of {self.code} is not YYYY-MM-DD")

    @property
    def key(self) -> str:
        return self.code.strip().casefold()

    @property
    def spec(self) -> KindInfo:
        return EQUIPMENT_KINDS[self.kind]

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (self.code, self.description)))

    def expired_on(self, day: datetime.date | None) -> bool:
        """A certificate still holds on its last day. An unknown date expires nothing."""
        last = parse_date(self.expires)
        return bool(day and last and day > last)


EQUIPMENT_LABELS: Mapping[str, Words] = {
    "code": Text("Code"),
    "description": Text("Description"),
    "certificate": Text("Certificate"),
    "calibrated": Text("Calibrated on"),
    "expires": Text("Valid until"),
    "unit": Text("Unit"),
    "nominal": Text("Value"),
    "correction": Text("Relative correction e"),
    "sources": Text("Sources of uncertainty"),
}


def find_equipment(register: Iterable[Equipment], key: str) -> Equipment | None:
    return next((item for item in register if item.key == key), None)


def parse_date(text: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text.strip())
    except ValueError:
        return None
