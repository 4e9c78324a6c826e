"""What a result is compared with, as it is stored."""

from typing import Literal

from incerta.core.entries import Entry
from incerta.core.record import Record


class Limits(Record, frozen=True):
    """A specification, in the unit of the reported result. Either limit may be empty."""

    lower: Entry = ""
    upper: Entry = ""
    source: str = ""
    rule: Literal["simple", "guard-band"] = "simple"


class Scope(Record, frozen=True):
    """Where the method was shown to work, in the unit of the reported result. Any figure may be empty."""

    loq: Entry = ""
    lowest: Entry = ""
    highest: Entry = ""
