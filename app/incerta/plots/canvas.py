"""What a plot draws on: a matplotlib figure with a size, a theme and a locale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter

from incerta.core.text import Locale, Words
from incerta.plots.lettering import TEXT_SIZE, printable, shortened
from incerta.plots.plot import Spot, rectangle
from incerta.plots.sketch import Sketch
from incerta.plots.theme import Theme

_REACH = 7  # How near the pointer must come to a point.


class LocalTicks(Formatter):
    """Tick labels with the locale's decimal mark, all with the same decimals and with no offset."""

    def __init__(self, locale: Locale) -> None:
        self._locale = locale

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        largest = max(map(abs, values), default=0.0)
        noise = 1e-13 * largest
        if largest and not 1e-6 <= largest < 1e9:
            powers = (
                f"{Decimal(f'{value:.12g}').normalize():e}" if abs(value) > noise else "0" for value in values
            )
            labels = [self._locale.marked(power.replace("e+", "e")) for power in powers]
        else:
            exact = (n for n in range(12) if all(abs(round(value, n) - value) <= noise for value in values))
            decimals = next(exact, 12)
            labels = [self._locale.fixed(value, decimals) for value in values]
        return [label.replace("-", "−") for label in labels]


@dataclass
class Canvas:
    """Text, axes, grids and legends take the theme's colours by themselves. No text is read as mathtext."""

    figure: Figure
    width: float
    height: float
    theme: Theme
    locale: Locale
    #: Where they overlap, the last one wins.
    spots: list[Spot] = field(default_factory=list)
    _points: list[tuple[Axes, float, float, object, str]] = field(default_factory=list)

    def axes(self) -> Axes:
        """One pair of axes that fills the canvas, leaving room for its labels."""
        return self.panels(1, 1)[0]

    def panels(self, rows: int, columns: int, **options: Any) -> list[Axes]:
        """A grid of axes, row by row. `options` are those of Figure.subplots, such as sharex."""
        self.figure.set_layout_engine("constrained")
        panels: list[Axes] = list(self.figure.subplots(rows, columns, squeeze=False, **options).flat)
        for axes in panels:
            self.localise(axes)
        return panels

    def sketch(self) -> Sketch:
        """A layer for drawing in pixels, with no axes."""
        sketch = Sketch(self.height)
        self.figure.add_artist(sketch)
        return sketch

    def localise(self, axes: Axes) -> None:
        """Give ticks the decimal mark. Call it again after a change of scale, which resets them."""
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(LocalTicks(self.locale))
            axis.set_minor_formatter("")

    def say(self, words: Words, width: float = math.inf, size: float = TEXT_SIZE, bold: bool = False) -> str:
        """`words` on one line of at most `width` pixels. Pass all that users have typed through this."""
        return shortened(printable(self.locale.say(words)), width, size, bold)

    def add_point_spot(self, axes: Axes, x: float, y: float, tip: str, target: object = None) -> None:
        """Give the data point (x, y) a tooltip and, with a `target`, make it answer clicks."""
        self._points.append((axes, x, y, target, tip))

    def placed_spots(self) -> list[Spot]:
        """All spots. Those of data points are known only once the figure is laid out."""
        placed = list(self.spots)
        for axes, x, y, target, tip in self._points:
            across, up = (axes.transData - self.figure.transFigure).transform((x, y))
            x, y = across * self.width, (1 - up) * self.height
            placed.append(Spot(rectangle(x - _REACH, y - _REACH, x + _REACH, y + _REACH), target, tip))
        return placed
