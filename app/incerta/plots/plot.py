"""What every plot is: a frozen dataclass of results that can draw itself.

    @dataclass(frozen=True, eq=False)  # eq=False where it holds arrays
    class Histogram(Plot):
        counts: Real
        edges: Real

        def draw(self, canvas: "Canvas") -> None:
            axes = canvas.axes()
            axes.stairs(self.counts, self.edges, fill=True, color=canvas.theme.accent)
            axes.set_ylabel(canvas.locale.tr("…"))

gui.plot_view.PlotView shows it, and render.to_png and render.to_svg make a file of it. The window imports
plots at start-up, so their modules import Canvas and matplotlib only under TYPE_CHECKING or inside `draw`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from incerta.plots.canvas import Canvas

#: In pixels of 1/96 inch from the top left corner, as are all sizes of plots.
Point = tuple[float, float]


class Plot(ABC):
    #: With less room than this, the plot is drawn at this size and shrunk.
    smallest: ClassVar[tuple[int, int]] = (300, 180)

    @abstractmethod
    def draw(self, canvas: "Canvas") -> None:
        """Draw on an empty canvas. Runs on any thread, so it only reads its own fields."""


@dataclass(frozen=True)
class Spot:
    """A part of a plot that answers the pointer."""

    outline: tuple[Point, ...]
    #: What a click reports, or None.
    target: object
    #: Plain text.
    tip: str

    def contains(self, point: Point) -> bool:
        """A ray from a point inside crosses the outline an odd number of times."""
        x, y = point
        edges = pairwise((*self.outline, self.outline[0]))
        crossed = (
            x < x0 + (y - y0) * (x1 - x0) / (y1 - y0) for (x0, y0), (x1, y1) in edges if (y0 > y) != (y1 > y)
        )
        return sum(crossed) % 2 == 1


def rectangle(left: float, top: float, right: float, bottom: float) -> tuple[Point, ...]:
    return (left, top), (right, top), (right, bottom), (left, bottom)
