"""A piece of equipment, as the register and budgets store it."""

from incerta.core.record import Record


class Equipment(Record, frozen=True):
    code: str = ""
