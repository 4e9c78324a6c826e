"""Lines, shapes and labels placed in pixels, drawn as one matplotlib artist.

An artist for each label takes over 100 ms for a diagram. Cached outlines take a few, which lets the diagram
and the pie follow every keystroke, and a label is exactly as wide as measured at any resolution.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from incerta.plots.lettering import POINTS_PER_PIXEL, outline, typeface, width_of
from incerta.plots.plot import Point

#: From the middle of a capital letter down to the baseline, as a fraction of the text's size.
_HALF_CAPITAL = 0.365
_BOX_CODES = [Path.MOVETO, *[Path.LINETO, Path.CURVE3, Path.CURVE3] * 4, Path.CLOSEPOLY]


@dataclass(frozen=True)
class Lettered:
    text: str
    left: float
    baseline: float
    size: float
    bold: bool
    colour: str


@dataclass(frozen=True)
class Shape:
    path: Path
    fill: str | None
    edge: str | None
    weight: float


class Sketch(Artist):
    """Shapes are drawn in the order given, and labels over them."""

    def __init__(self, height: float) -> None:
        super().__init__()
        self.shapes: list[Shape] = []
        self.labels: list[Lettered] = []
        self._height = height
        self.set_in_layout(False)

    def line(self, start: Point, end: Point, colour: str, weight: float = 1.0) -> None:
        self.shapes.append(Shape(Path([start, end]), None, colour, weight))

    def polygon(
        self, corners: Sequence[Point], fill: str, edge: str | None = None, weight: float = 1.0
    ) -> None:
        self.shapes.append(Shape(Path([*corners, corners[0]], closed=True), fill, edge, weight))

    def box(
        self, middle: Point, width: float, height: float, radius: float, fill: str, edge: str | None = None
    ) -> None:
        """A rectangle with round corners."""
        left, top = middle[0] - width / 2, middle[1] - height / 2
        right, bottom = left + width, top + height
        corners = [
            (left + radius, top),
            *((right - radius, top), (right, top), (right, top + radius)),
            *((right, bottom - radius), (right, bottom), (right - radius, bottom)),
            *((left + radius, bottom), (left, bottom), (left, bottom - radius)),
            *((left, top + radius), (left, top), (left + radius, top)),
            (left + radius, top),
        ]
        self.shapes.append(Shape(Path(corners, _BOX_CODES), fill, edge, 1.2))

    def label(
        self,
        text: str,
        at: Point,
        size: float,
        colour: str,
        align: Literal["left", "centre", "right"] = "centre",
        bold: bool = False,
    ) -> None:
        """Printable `text` (see Canvas.say), with its middle at the height of `at`."""
        left = at[0] - width_of(text, size, bold) * {"left": 0, "centre": 0.5, "right": 1}[align]
        self.labels.append(Lettered(text, left, at[1] + _HALF_CAPITAL * size, size, bold, colour))

    def draw(self, renderer: RendererBase) -> None:
        scale = float(renderer.points_to_pixels(POINTS_PER_PIXEL))  # type: ignore[arg-type]
        to_device = Affine2D().scale(scale, -scale).translate(0, scale * self._height)
        pen = renderer.new_gc()
        pen.set_capstyle("round")
        pen.set_joinstyle("round")
        for shape in self.shapes:
            pen.set_linewidth(shape.weight * POINTS_PER_PIXEL if shape.edge else 0)
            pen.set_foreground(shape.edge or "none")
            renderer.draw_path(pen, shape.path, to_device, to_rgba(shape.fill) if shape.fill else None)
        pen.set_linewidth(0)
        pen.set_snap(False)
        for label in self.labels:
            x, y = scale * label.left, scale * (self._height - label.baseline)
            if isinstance(renderer, RendererAgg):
                size = scale * label.size
                # Letters are sharper on whole pixels.
                place = Affine2D(np.array([[size, 0, round(x)], [0, size, round(y)], [0, 0, 1]]))
                renderer.draw_path(pen, outline(label.text, label.bold), place, to_rgba(label.colour))
            else:  # On paper it must be text, to be searched and copied.
                font = typeface(label.bold).copy()
                font.set_size(label.size * POINTS_PER_PIXEL)
                pen.set_foreground(label.colour)
                renderer.draw_text(
                    pen, x, scale * label.baseline if renderer.flipy() else y, label.text, font, 0
                )
        pen.restore()
