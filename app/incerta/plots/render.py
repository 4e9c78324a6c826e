"""Turning any plot into PNG, SVG or pixels. Importing this imports matplotlib, which takes half a second.

Sizes are (width, height) in pixels of 1/96 inch, where text is 12 high: 180 mm of paper is 680.
"""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from incerta.core.text import Locale
from incerta.plots.canvas import Canvas
from incerta.plots.lettering import FAMILY, POINTS_PER_PIXEL, TEXT_SIZE
from incerta.plots.palette import COLOURS
from incerta.plots.plot import Plot, Spot
from incerta.plots.theme import PAPER, Theme

Size = tuple[float, float]

_DPI = 96
#: Matplotlib's settings and caches are global, so one plot is drawn at a time.
_ONE_AT_A_TIME = threading.RLock()

matplotlib.rcdefaults()  # A matplotlibrc on the user's PC must not restyle a report.


@dataclass(frozen=True)
class Picture:
    """A plot as rows of RGBA bytes."""

    pixels: bytes
    width: int
    height: int
    spots: list[Spot]
    #: Pixels of the picture to one of the spots' outlines.
    scale: float


def to_png(plot: Plot, size: Size, locale: Locale, theme: Theme = PAPER, scale: float = 3.0) -> bytes:
    """The image has `scale` times `size` pixels, and states its resolution: 3 is 288 dpi."""
    return _saved(plot, size, locale, theme, scale, format="png", metadata={"Software": None})


def to_svg(plot: Plot, size: Size, locale: Locale, theme: Theme = PAPER) -> bytes:
    """Letters are outlines, so it looks the same without the typeface."""
    return _saved(plot, size, locale, theme, 1.0, format="svg", metadata={"Date": None, "Creator": None})


def to_picture(plot: Plot, size: Size, locale: Locale, theme: Theme, scale: float = 1.0) -> Picture:
    with drawn(plot, size, locale, theme, scale) as canvas:
        surface = FigureCanvasAgg(canvas.figure)
        surface.draw()
        pixels = surface.buffer_rgba()
        height, width, _ = pixels.shape
        picture = Picture(bytes(pixels), width, height, canvas.placed_spots(), width / canvas.width)
        # A figure is a cycle, which would hold these megabytes until the collector's next full pass.
        surface.renderer = None
    return picture


@contextmanager
def drawn(
    plot: Plot, size: Size, locale: Locale, theme: Theme = PAPER, scale: float = 1.0
) -> Iterator[Canvas]:
    """The canvas with `plot` on it. Use its figure inside the block, where the theme's settings hold."""
    shrink = min(1.0, size[0] / plot.smallest[0], size[1] / plot.smallest[1])
    dpi = _DPI * scale * shrink
    # Halves go up, as in Qt. Matplotlib drops a fraction of a pixel, also one that is only float noise.
    inches = [(int(side * scale + 0.5) + 1e-6) / dpi for side in size]
    with _ONE_AT_A_TIME, matplotlib.rc_context(_settings(theme)):
        figure = Figure((inches[0], inches[1]), dpi)
        canvas = Canvas(figure, size[0] / shrink, size[1] / shrink, theme, locale)
        plot.draw(canvas)
        yield canvas


def _saved(plot: Plot, size: Size, locale: Locale, theme: Theme, scale: float, **options: Any) -> bytes:
    content = io.BytesIO()
    with drawn(plot, size, locale, theme, scale) as canvas:
        canvas.figure.savefig(content, dpi=canvas.figure.dpi, **options)
    return content.getvalue()


@lru_cache(maxsize=8)
def _settings(theme: Theme) -> dict[Any, Any]:
    size = TEXT_SIZE * POINTS_PER_PIXEL
    return {
        "font.family": FAMILY,
        "font.size": size,
        "text.parse_math": False,
        "text.color": theme.ink,
        "figure.facecolor": theme.background,
        "figure.constrained_layout.h_pad": 0.06,
        "figure.constrained_layout.w_pad": 0.08,
        "axes.facecolor": theme.background,
        "axes.edgecolor": theme.muted,
        "axes.labelcolor": theme.ink,
        "axes.linewidth": 0.75,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": size,
        "axes.titleweight": "bold",
        "axes.titlelocation": "left",
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.prop_cycle": cycler(color=COLOURS),
        "grid.color": theme.grid,
        "grid.linewidth": 0.75,
        "xtick.color": theme.muted,
        "ytick.color": theme.muted,
        "xtick.labelsize": 0.92 * size,
        "ytick.labelsize": 0.92 * size,
        "legend.frameon": False,
        "legend.fontsize": 0.92 * size,
        "lines.markersize": 5,
        "patch.edgecolor": theme.ink,
        "hatch.color": theme.muted,
        "svg.hashsalt": "incerta",
    }
