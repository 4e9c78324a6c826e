"""A run: a line of numbers in a sheet, with the words and the unit that stand around it."""

import re
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.statements import split_statement
from incerta.sheets.numbers import rough_number
from incerta.sheets.units import Unit, split_label
from incerta.sheets.vocabulary import notions, qualifiers

Notions = frozenset[str]


def notion_set(names: str) -> Notions:
    """Notions by their names in words.toml."""
    return frozenset(names.split())


#: Words that tell one repetition from the next, and say nothing about what is repeated.
REPETITION: Notions = notion_set("replicate number count reading value day titration mass r l a x")
_SUMMARY: Notions = notion_set("mean total sum suma s n k r2") | (
    qualifiers() - {"blank", "control", "date", "time"}
)
_MAX_SPREAD = 0.35


class Line(NamedTuple):
    """The cells that follow a label, and a unit written among them."""

    cells: list[Position]
    unit: Unit | None


@dataclass(frozen=True)
class Spot:
    """A cell of a run."""

    position: Position
    #: The column's header in a run across, the row's label in a run down.
    crossing: str = ""
    #: A unit written beside the cell, or in its crossing.
    unit: Unit | None = None


@dataclass(frozen=True)
class Run:
    sheet: Sheet
    label: str
    anchor: Position
    spots: tuple[Spot, ...]
    down: bool
    #: From the label, or from a cell beside it.
    label_unit: Unit | None = None
    #: The header over the names of its table's rows, or before those of its columns: "Muestra", "Réplica".
    corner: str = ""
    #: The heading of the section, else the sheet's name.
    title: str = ""
    title_position: Position | None = None
    #: False where a blank row has come since the title's first lines, so that its section may be over.
    under_title: bool = False

    @cached_property
    def cells(self) -> tuple[Position, ...]:
        return tuple(spot.position for spot in self.spots)

    @cached_property
    def numbers(self) -> list[float]:
        values = (self.sheet.value(*cell) for cell in self.cells)
        found = (rough_number(said.value if (said := split_statement(value)) else value) for value in values)
        return [number for number in found if number is not None]

    @cached_property
    def is_empty(self) -> bool:
        return all(self.sheet.value(*cell) is None for cell in self.cells)

    @property
    def looks_like_a_field(self) -> bool:
        """Whether something besides its words shows that a number belongs here."""
        is_slot = self.cells[0] in self.sheet.slots
        return bool(self.unit or self.crossing or is_slot or self.label.endswith(":"))

    @property
    def is_calculated(self) -> bool:
        return all(cell in self.sheet.formulas for cell in self.cells)

    @cached_property
    def unit(self) -> Unit | None:
        units = {spot.unit for spot in self.spots}
        return (units.pop() if len(units) == 1 else None) or self.label_unit

    @cached_property
    def crossing(self) -> str:
        """What crosses all its cells, numbering apart."""
        same = len({stem(spot.crossing) for spot in self.spots}) == 1
        return self.spots[0].crossing if same else ""

    @cached_property
    def words(self) -> Notions:
        return notions(self.label) | notions(self.crossing)

    @cached_property
    def places(self) -> tuple[int, ...]:
        """Where its cells lie along its direction: their rows, if it runs down."""
        return tuple(cell[not self.down] for cell in self.cells)

    @property
    def track(self) -> int:
        """The column of a run down, the row of a run across."""
        return self.cells[0][self.down]

    def agrees(self, spread: float = _MAX_SPREAD) -> bool:
        """Whether its numbers can be repeated readings of one thing. One slip of the pen does not count."""
        if len(self.numbers) < 2:
            return True
        middle = statistics.median(self.numbers)
        strays = sum(abs(number - middle) > spread * abs(middle) for number in self.numbers)
        return strays <= len(self.numbers) // 5

    def having(self, spots: Iterable[Spot]) -> "Run":
        return replace(self, spots=tuple(spots))

    def in_own_unit(self) -> "Run":
        """This run without the unit of its label, which is that of another column."""
        return replace(self, label_unit=None)

    def parts(self) -> Iterator["Run"]:
        """This run split by its crossings: a row of a budget has a value, a u and a share."""
        groups: dict[Notions, list[Spot]] = {}
        for spot in self.spots:
            groups.setdefault(stem(spot.crossing), []).append(spot)
        return map(self.having, groups.values())

    def raw(self) -> "Run":
        """This run up to the mean, the s or whatever else sums it up."""
        typed = sum(cell not in self.sheet.formulas for cell in self.cells)
        spots: list[Spot] = []
        for spot in self.spots:
            is_formula = spot.position in self.sheet.formulas
            if stem(spot.crossing) & _SUMMARY or (is_formula and len(spots) == typed > 1):
                if spots:
                    break
            else:
                spots.append(spot)
        return self.having(spots)


@lru_cache(maxsize=2**14)
def stem(text: str) -> Notions:
    """The notions of `text` without its numbering: the same for "Abs 1" and "Abs 2"."""
    words = (
        word.rstrip("0123456789") if re.fullmatch(r"[a-z]?\d+", word) else word for word in notions(text)
    )
    return frozenset(filter(None, words))


def gather(runs: Iterable[Run]) -> list[Run]:
    """Join the strips of one series, and numbered siblings such as "Pesada 1" and "Pesada 2"."""
    groups: dict[object, list[Run]] = {}
    for run in runs:
        if run.spots:
            amounts = split_label(run.label).amounts
            key = (
                run.sheet,
                run.down,
                run.title_position,
                stem(run.label),
                stem(run.crossing),
                amounts,
                run.unit,
            )
            groups.setdefault(key, []).append(run)
    return [joined for group in groups.values() for joined in _join(group)]


def _join(group: list[Run]) -> Iterator[Run]:
    by_label: dict[Notions, list[Run]] = {}
    for run in group:
        by_label.setdefault(notions(run.label), []).append(run)
    if len(by_label) == len(group) > 1 and all(len(run.spots) == 1 for run in group):
        unnumbered = re.sub(r"(?<![A-Za-z\d])\d+(?![\d.,])|(?<=[a-z]{2})\d+$", "", group[0].label)
        yield replace(_chained(group), label=unnumbered)
        return
    for strips in by_label.values():
        is_series = len(strips[0].spots) > 2 or (len(strips[0].spots) == 2 and _chained(strips).agrees())
        yield from [_chained(strips)] if is_series else strips


def _chained(runs: list[Run]) -> Run:
    spots = [spot for run in runs for spot in run.spots]
    is_block = len({run.anchor for run in runs}) == 1
    return runs[0].having(sorted(spots, key=lambda spot: spot.position) if is_block else spots)
