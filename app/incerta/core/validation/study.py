"""A method validation study, as it is stored. `validation.assess` judges it.

Concentrations are in the unit of the result on the basis of the standards and controls, so that reporting
as another species leaves a study as it is.
"""

from collections.abc import Mapping
from typing import Literal

from incerta.core.entries import Entry, is_blank
from incerta.core.record import Record

#: "loq" is a candidate for the LOQ. "check" is repeat weighings or a glassware check, in any unit.
Purpose = Literal["blank", "loq", "level", "check"]
#: How a series is entered: results, the raw readings that the model turns into results, or mean, s and n.
Form = Literal["results", "readings", "summary"]
DetectionRule = Literal["three-lod", "s-only", "mean-plus"]
#: What tells the groups of the analysis of variance apart.
Factor = Literal["both", "day", "analyst"]
PartKey = Literal[
    "blanks", "loq", "repeatability", "intermediate", "trueness", "selectivity", "capability", "relative"
]


class Replicate(Record, frozen=True):
    value: Entry = ""
    #: By the quantity's symbol, without its element.
    readings: Mapping[str, Entry] = {}
    #: The user's reason for leaving it out. Giving one is what excludes it, so none is excluded without.
    exclusion: str = ""

    @property
    def excluded(self) -> bool:
        return bool(self.exclusion.strip())


class StudySeries(Record, frozen=True):
    """What one analyst measured on one day at one level. The data of the forms not chosen is kept."""

    purpose: Purpose = "level"
    nominal: Entry = ""
    analyst: str = ""
    day: str = ""
    #: What a check is of. Checks of one name give one relative source.
    name: str = ""
    form: Form = "results"
    replicates: tuple[Replicate, ...] = ()
    mean: Entry = ""
    s: Entry = ""
    n: Entry = ""

    @property
    def has_level(self) -> bool:
        return self.purpose in ("loq", "level")

    @property
    def is_raw(self) -> bool:
        return self.form == "readings" and self.purpose != "check"

    @property
    def filled(self) -> list[tuple[int, Replicate]]:
        """The replicates that hold anything in the chosen form, with their places."""
        return [
            (index, replicate)
            for index, replicate in enumerate(() if self.form == "summary" else self.replicates)
            if not is_blank(replicate.readings.values() if self.is_raw else (replicate.value,))
        ]

    @property
    def is_started(self) -> bool:
        typed = (self.mean, self.s, self.n) if self.form == "summary" else ()
        return bool(self.filled) or not is_blank(typed) or (self.has_level and self.nominal != "")


class Spike(Record, frozen=True):
    matrix: str = ""
    unspiked: Entry = ""
    added: Entry = ""
    spiked: Entry = ""

    @property
    def is_started(self) -> bool:
        return not is_blank((self.matrix, self.unspiked, self.added, self.spiked))


class PrecisionLimit(Record, frozen=True):
    """The largest CVs, in per cent, for levels up to `level`. The last row also serves above it."""

    #: Empty for a row that serves all levels above those of the other rows.
    level: Entry = ""
    repeatability: Entry = ""
    intermediate: Entry = ""


class Criteria(Record, frozen=True):
    """In per cent, but for `alpha` and `blank`."""

    alpha: Entry = 0.05
    detection: DetectionRule = "three-lod"
    loq_recovery_low: Entry = 90.0
    loq_recovery_high: Entry = 110.0
    loq_rsd: Entry = 20.0
    loq_error: Entry = 10.0
    precision: tuple[PrecisionLimit, ...] = (PrecisionLimit("", 7.0, 14.0),)
    factor: Factor = "both"
    trueness: Entry = 10.0
    spike_low: Entry = 90.0
    spike_high: Entry = 107.0
    #: It has a unit, so no default would suit every method.
    blank: Entry = ""
    analyst_recovery_low: Entry = 80.0
    analyst_recovery_high: Entry = 120.0
    analyst_rsd: Entry = 20.0


class Study(Record, frozen=True):
    title: str = ""
    #: The symbol of the result that is validated. Empty is the first.
    measurand: str = ""
    #: What the method is meant for, such as its matrices.
    use: str = ""
    series: tuple[StudySeries, ...] = ()
    spikes: tuple[Spike, ...] = ()
    criteria: Criteria = Criteria()
    #: Parts that the lab declares not to apply. They may then have no data; data that fails still counts.
    waived: tuple[PartKey, ...] = ()
