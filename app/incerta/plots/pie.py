"""The pie of a budget's shares.

Slices go clockwise from the largest, in the order of the legend, so it reads without colour too.
"""

import math
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING, ClassVar

from incerta.core.budget import Budget
from incerta.core.document import Document
from incerta.core.text import Locale, Text
from incerta.plots.lettering import TEXT_SIZE, width_of
from incerta.plots.palette import colour_of, ink_on
from incerta.plots.parts import Part, grouped, quantity_part, source_part
from incerta.plots.plot import Plot, Point, Spot, rectangle
from incerta.plots.theme import Theme

if TYPE_CHECKING:
    from incerta.plots.canvas import Canvas
    from incerta.plots.sketch import Sketch

#: In per cent. Smaller shares are grouped.
TINY_SHARE = 1.0
#: More than this reads "100.0 %".
_WHOLE = 99.95
_MOST_SLICES = 8
#: Of one quantity's colour, for its sources.
_SHADES = (1.0, 0.62, 0.36, 0.8, 0.5, 0.26, 0.7, 0.42)
# In multiples of the size of the text.
_MARGIN = 0.7
_PITCH = 1.42
_SWATCH = 0.85
_SHARE_COLUMN = 4.6
_WIDEST_LEGEND = 24.0


@dataclass(frozen=True)
class Slice:
    part: Part
    colour: str


@dataclass(frozen=True)
class Pie(Plot):
    document: Document
    budget: Budget

    smallest: ClassVar[tuple[int, int]] = (200, 150)

    def slices(self, locale: Locale, theme: Theme, most: int = _MOST_SLICES) -> list[Slice]:
        """A slice for each quantity; one that would fill the pie is split into its sources. Empty for a zero u."""
        slices = []
        for row in self.budget.rows:
            colour = colour_of(self.document, row.symbol)
            if row.share > _WHOLE and len(row.effects) > 1:
                effects = sorted(row.effects, key=lambda effect: -effect.share)
                for effect, shade in zip(effects, cycle(_SHADES)):
                    slices.append(Slice(source_part(row, effect, locale), theme.tint(colour, shade)))
            else:
                slices.append(Slice(quantity_part(row, locale), colour))
        slices = sorted((piece for piece in slices if piece.part.share), key=lambda piece: -piece.part.share)
        kept = min(sum(piece.part.share >= TINY_SHARE for piece in slices), most - 1)
        rest = [piece.part for piece in slices[kept:]]
        if len(rest) < 2:
            return slices
        others = grouped(Text("Others ({count})", count=len(rest)), rest, None, locale)
        return [*slices[:kept], Slice(others, theme.tint(theme.muted, 0.45))]

    def draw(self, canvas: "Canvas") -> None:
        sketch, width, height = canvas.sketch(), canvas.width, canvas.height
        em = TEXT_SIZE * min(max(min(width / 300, height / 240), 1.0) ** 0.5, 1.3)
        margin, pitch = _MARGIN * em, _PITCH * em
        title = canvas.say(Text("Share of the variance"), width - 2 * margin, em, bold=True)
        sketch.label(title, (width / 2, margin + em / 2), em, canvas.theme.ink, bold=True)
        top = margin + 1.6 * em
        room = height - top - margin
        beside = width - 3 * margin - 16 * em > 0.65 * room
        most = min(max(int(room * (1.0 if beside else 0.48) / pitch), 3), _MOST_SLICES)
        slices = self.slices(canvas.locale, canvas.theme, most)
        if not slices:
            _draw_empty(canvas, sketch, (width / 2, top + room / 2), em)
            return

        names = max(width_of(canvas.say(piece.part.name), em) for piece in slices)
        legend_width = min(
            names + (_SWATCH + 1.0 + _SHARE_COLUMN) * em, _WIDEST_LEGEND * em, width - 2 * margin
        )
        legend_height = pitch * len(slices)
        if beside:
            legend_width = min(legend_width, width - 4 * margin - 0.6 * room)
            diameter = min(room, width - 4 * margin - legend_width)
            left = (width - diameter - 2 * margin - legend_width) / 2
            centre = left + diameter / 2, top + room / 2
            corner = left + diameter + 2 * margin, top + (room - legend_height) / 2
        else:
            diameter = min(room - legend_height - margin, width - 2 * margin)
            top += (room - diameter - margin - legend_height) / 2
            centre = width / 2, top + diameter / 2
            corner = (width - legend_width) / 2, top + diameter + margin
        _draw_slices(canvas, sketch, slices, centre, diameter / 2, em)
        _draw_legend(canvas, sketch, slices, corner, legend_width, em)


def _draw_empty(canvas: "Canvas", sketch: "Sketch", middle: Point, em: float) -> None:
    note = canvas.say(Text("The uncertainty is zero."), canvas.width - 2 * _MARGIN * em, em)
    sketch.label(note, middle, em, canvas.theme.muted)


def _draw_slices(
    canvas: "Canvas", sketch: "Sketch", slices: list[Slice], centre: Point, radius: float, em: float
) -> None:
    def at(percent: float, reach: float = 1.0) -> Point:
        angle = math.tau * percent / 100
        return centre[0] + reach * radius * math.sin(angle), centre[1] - reach * radius * math.cos(angle)

    start = 0.0
    for piece in slices:
        share = piece.part.share
        whole = share > _WHOLE
        if (
            share >= 100 - _WHOLE
        ):  # Less is too thin to see, and its outline would only cut into its neighbours.
            steps = math.ceil(share * 1.5)
            rim = [at(start + share * step / steps) for step in range(steps + 1)]
            corners = rim if whole else [centre, *rim]
            sketch.polygon(corners, piece.colour, canvas.theme.background, min(1.5, 0.4 + share / 2))
            spot = Spot(tuple(corners), piece.part.address, piece.part.tip)
            canvas.spots.append(spot)
            text, middle = canvas.locale.percent(share), at(start + share / 2, 0.0 if whole else 0.56)
            half_width, half_height = width_of(text, 0.92 * em, bold=True) / 2 + 2, em / 2 + 1
            x, y = middle
            box = rectangle(x - half_width, y - half_height, x + half_width, y + half_height)
            if all(map(spot.contains, box)):
                sketch.label(text, middle, 0.92 * em, ink_on(piece.colour), bold=True)
        start += share


def _draw_legend(
    canvas: "Canvas", sketch: "Sketch", slices: list[Slice], corner: Point, width: float, em: float
) -> None:
    left, top = corner
    ink, swatch, pitch = canvas.theme.ink, _SWATCH * em, _PITCH * em
    for line, piece in enumerate(slices):
        y = top + (line + 0.5) * pitch
        sketch.box((left + swatch / 2, y), swatch, swatch, swatch / 4, piece.colour)
        name = canvas.say(piece.part.name, width - swatch - (0.5 + _SHARE_COLUMN) * em, em)
        sketch.label(name, (left + swatch + 0.5 * em, y), em, ink, "left")
        sketch.label(canvas.locale.percent(piece.part.share), (left + width, y), em, ink, "right")
        area = rectangle(left, y - pitch / 2, left + width, y + pitch / 2)
        canvas.spots.append(Spot(area, piece.part.address, piece.part.tip))
