"""The cause–effect diagram of a budget: a bone for each quantity, a twig for each source."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from incerta.core.budget import Budget, Row
from incerta.core.document import Document
from incerta.core.text import Text
from incerta.plots import fishbone
from incerta.plots.fishbone import Bone, Layout, Placed
from incerta.plots.lettering import width_of
from incerta.plots.palette import colour_of
from incerta.plots.parts import Part, grouped, quantity_part, source_part
from incerta.plots.plot import Plot, Point, Spot, rectangle

if TYPE_CHECKING:
    from incerta.plots.canvas import Canvas
    from incerta.plots.sketch import Sketch

#: In per cent. A quantity or source with this share stands out.
_NOTABLE_SHARE = 10.0


@dataclass(frozen=True)
class Diagram(Plot):
    document: Document
    budget: Budget
    #: Without shares, nothing in the picture depends on the numbers, so it stays true when they change.
    shares: bool = True

    smallest: ClassVar[tuple[int, int]] = (560, 190)

    def draw(self, canvas: "Canvas") -> None:
        rows = self.budget.rows
        bones = tuple(
            Bone(canvas.say(row.name), tuple(canvas.say(effect.source.title) for effect in row.effects))
            for row in rows
        )
        head = canvas.say(self.budget.name), canvas.say(self.budget.unit)
        layout = fishbone.lay_out(bones, head, canvas.width, canvas.height, self.shares)
        fish = _Fish(canvas, canvas.sketch(), layout, self.shares)
        for row, place in zip(rows, layout.bones, strict=True):
            fish.bone(row, place, colour_of(self.document, row.symbol))
        fish.spine_and_head(*head, self.document[self.budget.symbol].address)


@dataclass(frozen=True)
class _Fish:
    canvas: "Canvas"
    sketch: "Sketch"
    layout: Layout
    shares: bool

    def spine_and_head(self, name: str, unit: str, target: object) -> None:
        layout, theme, em, y = self.layout, self.canvas.theme, self.layout.em, self.layout.spine_y
        nose, neck = layout.head_left - 0.1 * em, layout.head_left - fishbone.ARROW * em
        self.sketch.line((fishbone.MARGIN * em, y), (neck, y), theme.muted, em / 4)
        self.sketch.polygon([(neck, y - em / 2), (nose, y), (neck, y + em / 2)], theme.muted)
        x, height = layout.head_left + layout.head_width / 2, (3.4 if unit else 2.4) * em
        self.sketch.box((x, y), layout.head_width, height, em / 2, theme.tint(theme.ink, 0.07), theme.muted)
        room = layout.head_width - 2 * fishbone.PADDING * em
        title = self.canvas.say(name, room, em, bold=True)
        self.sketch.label(title, (x, y - 0.65 * em if unit else y), em, theme.ink, bold=True)
        if unit:
            size = fishbone.TWIG_SIZE * em
            self.sketch.label(self.canvas.say(unit, room, size), (x, y + 0.65 * em), size, theme.muted)
        self.canvas.spots.append(Spot(_around((x, y), layout.head_width, height), target, name))

    def bone(self, row: Row, place: Placed, colour: str) -> None:
        em, theme = self.layout.em, self.canvas.theme
        quantity = quantity_part(row, self.canvas.locale)
        foot, tip = self._point(place, 0), self._point(place, place.length)
        strip = (
            (foot[0] - em, foot[1]),
            (foot[0] + em, foot[1]),
            (tip[0] + em, tip[1]),
            (tip[0] - em, tip[1]),
        )
        self.canvas.spots.append(Spot(strip, quantity.address, quantity.tip))
        for source, (distance, way) in zip(self._sources(row, len(place.twigs)), place.twigs, strict=True):
            self._twig(source, self._point(place, distance), way, place.longest, colour)
        self.sketch.line(foot, tip, colour, self._weight(row.share, 1.7, 4.2) if row.effects else em / 12)

        title = self.canvas.say(row.name, fishbone.LONGEST_TITLE * em, em, bold=True)
        middle = place.title_x, tip[1] + place.side * fishbone.TITLE_HEIGHT * em / 2
        size = width_of(title, em, bold=True) + 2 * fishbone.PADDING * em, fishbone.TITLE_HEIGHT * em
        self.sketch.box(middle, *size, 0.45 * em, theme.tint(colour, 0.2 if row.effects else 0.0), colour)
        self.sketch.label(title, middle, em, theme.ink if row.effects else theme.muted, bold=True)
        self.canvas.spots.append(Spot(_around(middle, *size), quantity.address, quantity.tip))
        if self.shares and row.effects:
            self._share(quantity, self._point(place, fishbone.SHARE_REACH * em), colour)

    def _sources(self, row: Row, room: int) -> list[Part]:
        """The row's sources. Where they do not all fit, the smallest share one twig."""
        locale = self.canvas.locale
        sources = [source_part(row, effect, locale) for effect in row.effects]
        if len(sources) <= room:
            return sources
        ranked = sorted(sources, key=lambda source: -source.share) if self.shares else sources
        kept, rest = ranked[: room - 1], ranked[room - 1 :]
        more = grouped(Text("{count} more", count=len(rest)), rest, row.quantity.address, locale)
        return [*(source for source in sources if source in kept), more]

    def _twig(self, source: Part, root: Point, way: int, longest: float, colour: str) -> None:
        em, theme = self.layout.em, self.canvas.theme
        x, y = root
        size = fishbone.TWIG_SIZE * em
        text = self.canvas.say(source.name, longest, size)
        start = x + way * (fishbone.TWIG_LENGTH + fishbone.TWIG_GAP) * em
        self.sketch.line(
            root, (x + way * fishbone.TWIG_LENGTH * em, y), colour, self._weight(source.share, 1, 3)
        )
        self.sketch.label(text, (start, y), size, theme.ink, "left" if way > 0 else "right")
        area = rectangle(x + way * em / 3, y - 0.65 * em, start + way * width_of(text, size), y + 0.65 * em)
        self.canvas.spots.append(Spot(area, source.address, source.tip))

    def _share(self, quantity: Part, middle: Point, colour: str) -> None:
        em, theme = self.layout.em, self.canvas.theme
        notable = quantity.share >= _NOTABLE_SHARE
        text, size = self.canvas.locale.percent(quantity.share), fishbone.SHARE_SIZE * em
        width, height = width_of(text, size, notable) + 0.8 * em, fishbone.SHARE_HEIGHT * em
        fill = theme.tint(colour, 0.4 if notable else 0.0)
        self.sketch.box(middle, width, height, height / 2, fill, colour)
        self.sketch.label(text, middle, size, theme.ink, bold=notable)
        self.canvas.spots.append(Spot(_around(middle, width, height), quantity.address, quantity.tip))

    def _point(self, place: Placed, distance: float) -> Point:
        return place.x_at(distance), self.layout.spine_y + place.side * distance

    def _weight(self, share: float, thinnest: float, thickest: float) -> float:
        """A line is as thick as its contribution is large."""
        part = math.sqrt(share / 100) if self.shares else 0.1
        return (thinnest + part * (thickest - thinnest)) * self.layout.em / 12


def _around(middle: Point, width: float, height: float) -> tuple[Point, ...]:
    x, y = middle
    return rectangle(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
