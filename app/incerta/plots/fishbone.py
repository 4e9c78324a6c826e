"""Where the bones of a cause–effect diagram go, so that no label meets another or a line.

Each bone has a column of its own, above or below the spine. From the spine outwards it holds the share, the
twigs and the title. The layout depends on words alone, so it stays still while numbers are typed.
Constants are in ems: multiples of the size of the text.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from incerta.plots.lettering import TEXT_SIZE, width_of

MARGIN = 0.6
TITLE_HEIGHT = 1.75
#: On either side of the text in a box.
PADDING = 0.55
SHARE_SIZE = 0.92
SHARE_HEIGHT = 1.45
#: From the spine to the middle of the share.
SHARE_REACH = 1.4
TWIG_SIZE = 0.95
TWIG_LENGTH = 1.0
TWIG_GAP = 0.4
ARROW = 1.1
_SHARE_WIDTH = 5.0
_TWIG_PITCH = 1.3
_COLUMN_GAP = 0.6
_LEAST_SLANT = 1.2
#: Run over rise, where there is room to lean.
_LEAN = 0.5
_LONGEST_HEAD = 9.0
LONGEST_TITLE = 14.0
_LONGEST_TWIG = 26.0
#: Text shrinks and twigs give way in turn. Down to each size in pixels, a twig's label keeps this length.
_KEPT_LENGTHS = ((11.0, 18.0), (9.0, 9.0), (0.0, 4.5))
#: In pixels. From this size down, twigs that do not fit are folded into one.
_SMALL_TEXT = 10.5


@dataclass(frozen=True)
class Bone:
    title: str
    twigs: tuple[str, ...]


@dataclass(frozen=True)
class Placed:
    """A bone's place, in pixels."""

    #: -1 above the spine, 1 below.
    side: int
    #: The x where it meets the spine.
    foot: float
    #: From the spine to the title's near edge, and how far left it has gone by then.
    length: float
    slant: float
    title_x: float
    #: Of a twig's label.
    longest: float
    #: For each twig that there is room for, in reading order: its distance from the spine, and -1 where it
    #: points left or 1 for right.
    twigs: tuple[tuple[float, int], ...]

    def x_at(self, distance: float) -> float:
        return self.foot - self.slant * distance / self.length


@dataclass(frozen=True)
class Layout:
    em: float
    spine_y: float
    head_left: float
    head_width: float
    bones: tuple[Placed, ...]


@dataclass(frozen=True)
class _Column:
    """The room that a bone needs, in ems."""

    title: float
    twig: float
    count: int
    #: How many twigs fit along one side of the bone.
    rows: int
    is_two_sided: bool

    @property
    def shown(self) -> int:
        return min(self.count, self.rows * (2 if self.is_two_sided else 1))

    def reach(self, longest: float) -> tuple[float, float]:
        """How far it extends left of the bone's tip, and right of its foot, leaving the title aside."""
        twig = min(self.twig, longest) + TWIG_GAP + TWIG_LENGTH if self.count else 0.0
        return max(twig, _SHARE_WIDTH / 2), max(twig if self.is_two_sided else 0.0, _SHARE_WIDTH / 2)

    def width(self, longest: float) -> float:
        return max(self.title, sum(self.reach(longest)) + _LEAST_SLANT) + _COLUMN_GAP


@dataclass(frozen=True)
class _Plan:
    """The bones shared between the two sides, at one size of text."""

    em: float
    sides: tuple[list[_Column], list[_Column]]
    #: The length of the spine, in ems.
    room: float

    @property
    def hidden(self) -> int:
        return sum(column.count - column.shown for side in self.sides for column in side)

    def excess(self, longest: float) -> float:
        """By how much the fuller side overruns the spine, with twigs' labels cut to `longest`."""
        return max(0.0, *(_width(side, longest) - self.room for side in self.sides))

    def longest_label(self, side: Sequence[_Column]) -> float:
        quarters = range(int(4 * _LONGEST_TWIG) + 1)
        return (bisect_right(quarters, self.room, key=lambda count: _width(side, count / 4)) - 1) / 4

    @property
    def faults(self) -> tuple[float, int, float, int]:
        """Worst first: no fit at all, folded twigs, shortened labels, a lopsided fish."""
        kept = next(length for size, length in _KEPT_LENGTHS if self.em >= size)
        above, below = map(len, self.sides)
        return self.excess(kept), self.hidden, self.excess(_KEPT_LENGTHS[0][1]), abs(2 * (above - below) - 1)


def _width(side: Sequence[_Column], longest: float) -> float:
    return sum(column.width(longest) for column in side)


@lru_cache(maxsize=32)
def lay_out(
    bones: tuple[Bone, ...], head: tuple[str, ...], width: float, height: float, shares: bool
) -> Layout:
    """The largest text at which all fits. The first bones go above the spine, the rest below."""
    head_width = min(max(width_of(line, 1.0, bold=True) for line in head), _LONGEST_HEAD) + 3 * PADDING
    first_twig = SHARE_REACH + SHARE_HEIGHT / 2 + 0.15 if shares else 0.6
    for em in _text_sizes(width, height):
        room = width / em - 2 * MARGIN - head_width - ARROW
        rows = int((height / em - 2 * (MARGIN + TITLE_HEIGHT + first_twig + 0.2)) / _TWIG_PITCH)
        splits = product(range(1, max(len(bones), 2)), (True, False))
        plans = (_Plan(em, _sides(bones, above, rows, two_sided), room) for above, two_sided in splits)
        plan = min(plans, key=lambda plan: plan.faults)
        if rows >= 2 and not plan.faults[0] and (em <= _SMALL_TEXT or not plan.hidden):
            break
    return _placed(plan, head_width, height, first_twig)


def _text_sizes(width: float, height: float) -> Iterator[float]:
    growth = min(width / 880, height / 250)
    largest = TEXT_SIZE * min(max(growth, 1.0) ** 0.6, 1.4)
    return (halves / 2 for halves in range(int(2 * largest), 7, -1))


def _sides(
    bones: Sequence[Bone], above: int, rows: int, two_sided: bool
) -> tuple[list[_Column], list[_Column]]:
    """The sides share `rows` of twigs. Where that is too few, the one that wants more gives way."""
    groups = bones[:above], bones[above:]
    upper, lower = (max([1, *(len(bone.twigs) for bone in group)]) for group in groups)
    upper = max(min(upper, max(rows - lower, rows // 2)), 1)
    lower = max(min(lower, rows - upper), 1)

    def column(bone: Bone, rows: int) -> _Column:
        twig = max((width_of(twig, TWIG_SIZE) for twig in bone.twigs), default=0.0)
        title = min(width_of(bone.title, 1.0, bold=True), LONGEST_TITLE) + 2 * PADDING
        return _Column(title, twig, len(bone.twigs), rows, two_sided and len(bone.twigs) > rows)

    return [column(bone, upper) for bone in groups[0]], [column(bone, lower) for bone in groups[1]]


def _placed(plan: _Plan, head_width: float, height: float, first_twig: float) -> Layout:
    em = plan.em
    rows = [max((column.rows for column in side), default=0) for side in plan.sides]
    needs = [
        first_twig + 0.2 + _TWIG_PITCH * count if side else 0.5
        for count, side in zip(rows, plan.sides, strict=True)
    ]
    # Bones stop growing before they look like stilts.
    total = min(height / em - 2 * (MARGIN + TITLE_HEIGHT), 2 * max(2 * max(needs), 9.0))
    upper = min(max(total / 2 if plan.sides[1] else total - 0.5, needs[0]), total - needs[1])
    lengths = upper, total - upper
    longest = [plan.longest_label(side) for side in plan.sides]
    spare = [
        (plan.room - _width(side, limit)) / max(len(side), 1)
        for side, limit in zip(plan.sides, longest, strict=True)
    ]
    lean = min(
        _LEAN, *((_LEAST_SLANT + extra) / length for extra, length in zip(spare, lengths, strict=True))
    )
    bones = []
    for side, columns, limit, extra, length in zip((-1, 1), plan.sides, longest, spare, lengths, strict=True):
        left, slant = MARGIN, lean * length
        for column in columns:
            width = column.width(limit) + extra - _COLUMN_GAP
            before, after = column.reach(limit)
            half_title = column.title / 2
            # The tip goes where bone and title together are centred, as far as the column allows.
            tip = (width + max(before, half_title) - max(slant + after, half_title)) / 2
            tip = left + min(max(tip, before), width - after - slant)
            title_x = min(max(tip, left + half_title), left + width - half_title)
            twigs = tuple(
                (em * distance, way) for distance, way in _twigs(column, side, first_twig, length - 0.2)
            )
            bones.append(
                Placed(side, em * (tip + slant), em * length, em * slant, em * title_x, em * limit, twigs)
            )
            left += width + _COLUMN_GAP
    spine_y = height / 2 + em * (upper - total / 2)
    return Layout(em, spine_y, em * (MARGIN + plan.room + ARROW), em * head_width, tuple(bones))


def _twigs(column: _Column, side: int, nearest: float, farthest: float) -> Iterator[tuple[float, int]]:
    """Spread evenly along the bone: down its left side, then down its right."""
    on_the_left = math.ceil(column.shown / 2) if column.is_two_sided else column.shown
    for index in range(column.shown):
        on_the_right, row = divmod(index, on_the_left)
        along = (row + 0.5) / on_the_left
        yield nearest + (farthest - nearest) * (along if side > 0 else 1 - along), 1 if on_the_right else -1
