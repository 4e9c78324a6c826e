"""The day's samples, as they are stored."""

from collections.abc import Mapping

from incerta.core.entries import Entry
from incerta.core.record import Record
from incerta.core.text import Label


class Refusal(Record, frozen=True):
    """Why a file's cell could not be used, naming that cell. It holds for as long as the row has `entry`."""

    entry: Entry
    reason: Label


class Sample(Record, frozen=True, omit_defaults=True, gc=False):
    """One row. Rows with the same name are replicates. It is in no cycle, so the collector need not walk it."""

    name: str = ""
    #: By symbol. A quantity that no row has takes the budget's value; one that only other rows have is empty.
    values: Mapping[str, Entry] = {}
    #: By symbol: the weighing before the one in `values`, to check for constant mass.
    previous: Mapping[str, Entry] = {}
    #: By symbol: the burette's first reading, which is subtracted from the one in `values`.
    initial: Mapping[str, Entry] = {}
    #: Where it was in the file that it came from, such as "Marzo!A6".
    cell: str = ""
    #: By the key of the column (see sample_table.Column).
    refusals: Mapping[str, Refusal] = {}
    #: The analyst keeps this replicate, whatever the tests say.
    put_back: bool = False


class Samples(Record, frozen=True):
    rows: tuple[Sample, ...] = ()
    #: n in Welch's test between two replicates.
    welch_n: Entry = 3.0
