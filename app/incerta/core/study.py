"""A method validation study, as it is stored."""

from incerta.core.record import Record


class Study(Record, frozen=True):
    title: str = ""
