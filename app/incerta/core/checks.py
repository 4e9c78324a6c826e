"""Turning entries into numbers, and saying which field is wrong and why."""

from dataclasses import dataclass, field

import numpy as np

from incerta.core.entries import Entry, Series, number_of
from incerta.core.expression import Real
from incerta.core.record import Address, Record
from incerta.core.text import Text

NAN = np.float64("nan")
LARGEST = 1e30  # Far beyond any measurement, and its fourth power is still a float.


class Bounds(Record, frozen=True):
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    whole: bool = False

    def hold(self, value: Real) -> Real:
        inside = abs(value) <= LARGEST
        if self.above is not None:
            inside &= value > self.above
        if self.at_least is not None:
            inside &= value >= self.at_least
        if self.at_most is not None:
            inside &= value <= self.at_most
        return inside & (value % 1 == 0) if self.whole else inside

    def complaint(self, value: float) -> Text | None:
        if self.hold(value):
            return None
        if self.above is not None and value <= self.above:
            return Text("Must be greater than {limit}.", limit=self.above)
        if self.at_least is not None and value < self.at_least:
            return Text("Must be at least {limit}.", limit=self.at_least)
        if self.at_most is not None and value > self.at_most:
            return Text("Must be at most {limit}.", limit=self.at_most)
        return Text("Must be a whole number.") if abs(value) <= LARGEST else Text("This number is too large.")


ANY = Bounds()
POSITIVE = Bounds(above=0.0)
NOT_NEGATIVE = Bounds(at_least=0.0)
COUNT = Bounds(at_least=1.0, whole=True)
CORRECTION = Bounds(above=-1.0, at_most=1.0)
SERIES_SIZE = Bounds(at_least=2.0, whole=True)


@dataclass(frozen=True)
class Problem:
    """Why the field at `address` cannot be used. A budget that depends on it has no result."""

    address: Address
    reason: Text


@dataclass
class Checker:
    """Reads entries. A bad one is noted and read as NaN, so that one pass finds every problem."""

    problems: list[Problem] = field(default_factory=list)

    def reject(self, address: Address, reason: Text) -> Real:
        self.problems.append(Problem(address, reason))
        return NAN

    def number(self, address: Address, entry: Entry, bounds: Bounds = ANY) -> Real:
        value = number_of(entry)
        if entry == "":
            return self.reject(address, Text("Enter a value."))
        if value is None:
            return self.reject(address, Text("“{text}” is not a number.", text=str(entry)[:40]))
        if complaint := bounds.complaint(value):
            return self.reject(address, complaint)
        return np.float64(value)

    def series(self, address: Address, series: Series, fewest: int = 2, bounds: Bounds = ANY) -> Real:
        """The readings of `series` as an array. Empty cells are passed over."""
        filled = [(index, entry) for index, entry in enumerate(series) if entry != ""]
        if len(filled) < fewest:
            reason = (
                Text("Enter at least two readings.") if fewest > 1 else Text("Enter at least one reading.")
            )
            return np.full(fewest, self.reject(address, reason))
        return np.array([self.number((*address, index), entry, bounds) for index, entry in filled])


def summary(readings: Real) -> tuple[Real, Real, Real]:
    """Mean, sample standard deviation (n − 1) and n. Identical readings give exactly s = 0."""
    shifted = readings - readings[0]
    n = np.float64(len(readings))
    offset = shifted.sum() / n
    deviations = shifted - offset
    return readings[0] + offset, np.sqrt(deviations @ deviations / max(n - 1, 1)), n
