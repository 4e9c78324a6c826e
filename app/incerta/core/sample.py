"""The day's samples, as they are stored."""

from collections.abc import Mapping

from incerta.core.entries import Entry
from incerta.core.record import Record


class Sample(Record, frozen=True):
    name: str = ""
    #: By symbol. A quantity that has no entry here takes the budget's value.
    values: Mapping[str, Entry] = {}


class Samples(Record, frozen=True):
    rows: tuple[Sample, ...] = ()
