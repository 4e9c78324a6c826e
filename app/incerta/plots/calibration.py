"""The calibration line with its confidence band, the sample on it, and the residuals below."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from incerta.core.budget import Evaluation
from incerta.core.calibration import Line
from incerta.core.coverage import student_k
from incerta.core.document import Quantity
from incerta.core.expression import Real
from incerta.core.text import Locale, Text
from incerta.plots.lettering import POINTS_PER_PIXEL, TEXT_SIZE, width_of
from incerta.plots.plot import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from incerta.plots.canvas import Canvas

#: In per cent.
BAND_PROBABILITY = 95.0
#: A sample more than this many ranges beyond the standards would squeeze them into a corner.
_FARTHEST = 3.0
_MOST_TIPS = 200
# In pixels: the margins, apart from tick labels and the legend, and where the names of the y axes end.
_LEFT, _TOP, _RIGHT, _BOTTOM, _LEGEND_ROW, _NAME_EDGE = 32, 28, 20, 52, 18, 21


@dataclass(frozen=True)
class CalibrationPlot(Plot):
    """For a `symbol` in `evaluation.lines`. It needs no budget: the sample is shown where it has a value."""

    evaluation: Evaluation
    symbol: str

    smallest: ClassVar[tuple[int, int]] = (450, 290)

    @property
    def _line(self) -> Line:
        return self.evaluation.lines[self.symbol]

    @property
    def _quantity(self) -> Quantity:
        return self.evaluation.document[self.symbol]

    @property
    def _unit(self) -> str:
        return self.evaluation.document.unit_of(self._quantity)

    @property
    def _signal(self) -> Quantity:
        assert self._quantity.calibration
        return self.evaluation.document[self._quantity.calibration.signal]

    def draw(self, canvas: "Canvas") -> None:
        main, residuals = canvas.panels(2, 1, sharex=True, height_ratios=(5, 2))
        low, high = min(self._line.x), max(self._line.x)
        sample = self.evaluation.values.get(self.symbol)
        in_view = sample is not None and max(low - sample, sample - high) <= _FARTHEST * (high - low)
        ends = (min(low, sample), max(high, sample)) if sample is not None and in_view else (low, high)
        self._draw_line(canvas, main, residuals, *ends)
        self._draw_standards(canvas, main, residuals)
        if sample is not None:
            self._draw_sample(canvas, main, sample, in_view)
        self._label(canvas, main, residuals)

    def _band(self, concentration: Real) -> Real:
        return student_k(BAND_PROBABILITY, self._line.N - 2) * self._line.u_signal(concentration)

    def _draw_line(self, canvas: "Canvas", axes: "Axes", below: "Axes", start: float, end: float) -> None:
        line, theme = self._line, canvas.theme
        x = np.linspace(start, end, 60)
        # Polygons, since fill_between is painted half a pixel off, which shows on so thin a band.
        around, offset = np.r_[x, x[::-1]], np.r_[self._band(x), -self._band(x[::-1])]
        band = theme.tint(theme.accent, 0.25)
        label = canvas.locale.tr("{probability} % confidence band", probability=BAND_PROBABILITY)
        axes.fill(around, line.signal(around) + offset, color=band, linewidth=0, label=label)
        below.fill(around, offset, color=band, linewidth=0)  # A good line hides its band, which shows here.
        # Beyond the standards the line is a guess, and shows as dashes.
        calibrated, whole = np.array([min(line.x), max(line.x)]), np.array([start, end])
        axes.plot(whole, line.signal(whole), color=theme.accent, linewidth=1, linestyle="--")
        axes.plot(calibrated, line.signal(calibrated), color=theme.accent, linewidth=1.1)

    def _draw_standards(self, canvas: "Canvas", main: "Axes", below: "Axes") -> None:
        line, theme, locale = self._line, canvas.theme, canvas.locale
        residuals = np.asarray(line.residuals)
        dots: dict[str, Any] = {
            "color": theme.accent,
            "markeredgecolor": theme.background,
            "markeredgewidth": 0.6,
            "ms": 6,
        }
        main.plot(line.x, line.y, "o", label=locale.tr("Standards"), **dots)
        below.axhline(0, color=theme.muted, linewidth=0.75)
        below.vlines(line.x, 0, residuals, color=theme.accent, linewidth=0.6)
        below.plot(line.x, residuals, "o", **dots)
        # The floor keeps a perfect line's float noise from looking like scatter.
        reach = max(*np.abs(residuals), np.max(self._band(np.array(line.x))), 1e-6 * np.ptp(line.y))
        tick = float(f"{reach:.0e}")
        below.set_yticks([-tick, 0, tick])
        below.set_ylim(-1.3 * max(reach, tick), 1.3 * max(reach, tick))
        target = (*self._quantity.address, "calibration")
        for x, y, residual in list(zip(line.x, line.y, residuals.tolist(), strict=True))[:_MOST_TIPS]:
            tip = (
                f"{locale.tr('Concentration')}: {locale.number(x)} {self._unit}\n"
                f"{locale.say(self._signal.name)}: {locale.number(y, 7)}\n"
                f"{locale.tr('Residual')}: {locale.number(residual, 3)}"
            )
            canvas.add_point_spot(main, x, y, tip, target)
            canvas.add_point_spot(below, x, residual, tip, target)

    def _draw_sample(self, canvas: "Canvas", axes: "Axes", x: float, in_view: bool) -> None:
        line, theme, locale = self._line, canvas.theme, canvas.locale
        value = f"{locale.number(x, 4)} {self._unit}".strip()
        if min(line.x) <= x <= max(line.x):
            label = canvas.say(Text("Sample: {value}", value=value))
        else:
            label = canvas.say(Text("Sample: {value}, out of range", value=value))
        marker: dict[str, Any] = {
            "color": theme.highlight,
            "markeredgecolor": theme.background,
            "ms": 7.5,
            "label": label,
        }
        if not in_view:
            axes.plot([], [], "D", **marker)
            return
        y = float(line.signal(x))
        axes.plot([x], [y], "D", zorder=3, **marker)
        (left, _), (bottom, _) = axes.set_xlim(), axes.set_ylim()  # Also fixes them, for the guides to reach.
        axes.plot([left, x, x], [y, y, bottom], color=theme.highlight, linewidth=1, linestyle=":")
        estimate = self.evaluation.estimates.get(self.symbol)
        tip = f"{label}\nu = {locale.number(estimate.u, 3)} {self._unit}" if estimate else label
        entered = self._signal if self._quantity.origin == "line" else self._quantity
        canvas.add_point_spot(axes, x, y, tip, entered.address)

    def _label(self, canvas: "Canvas", main: "Axes", below: "Axes") -> None:
        locale, signal = canvas.locale, self._signal
        legend_rows = 1 if canvas.width >= 700 else 2
        room = canvas.width - _fit_axes(canvas, (main, below), legend_rows) - _RIGHT
        analyte = f"{self._quantity.analyte}: " if self._quantity.analyte else ""
        title = canvas.say(analyte + describe_line(self._line, locale))
        size = min(TEXT_SIZE, 0.97 * room / width_of(title, 1.0))  # Cut short, a number would be a wrong one.
        main.set_title(title, fontsize=size * POINTS_PER_PIXEL, fontweight="normal", y=1)
        signal_unit = self.evaluation.document.unit_of(signal)
        main.set_ylabel(canvas.say(_with_unit(locale.say(signal.name), signal_unit), 0.4 * canvas.height))
        below.set_ylabel(locale.tr("Residual"))
        below.set_xlabel(canvas.say(_with_unit(locale.tr("Concentration"), self._unit), room))
        # Fewer ticks than matplotlib would fit: it takes their labels to be short.
        below.locator_params("x", nbins=min(int(room / 70), 8))
        band, standards, *sample = main.get_legend_handles_labels()[0]
        columns = 3 if legend_rows == 1 else 2
        canvas.figure.legend(
            handles=[*sample, band, standards], loc="lower center", ncols=columns, borderaxespad=0.2
        )


def _fit_axes(canvas: "Canvas", panels: tuple["Axes", "Axes"], legend_rows: int) -> float:
    """Set the margins and return the left one. Matplotlib's own layout would double the time of a keystroke."""
    width, height = canvas.width, canvas.height
    canvas.figure.set_layout_engine(None)
    bottom = _BOTTOM + _LEGEND_ROW * legend_rows
    canvas.figure.subplots_adjust(
        right=1 - _RIGHT / width, top=1 - _TOP / height, bottom=bottom / height, hspace=0.12
    )
    ticks = (axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks())) for axes in panels)
    left = _LEFT + max(width_of(label) for labels in ticks for label in labels)
    canvas.figure.subplots_adjust(left=left / width)
    for axes in panels:
        axes.yaxis.set_label_coords((_NAME_EDGE - left) / (width - left - _RIGHT), 0.5)
    return left


def describe_line(line: Line, locale: Locale) -> str:
    """Such as "y = 0.92554·x − 0.00038229; r² = 0.99815; s = 0.00353"."""
    intercept = f"{'−' if line.intercept < 0 else '+'} {locale.number(abs(line.intercept), 5)}"
    equation = f"y = {'−' if line.slope < 0 else ''}{locale.number(abs(line.slope), 5)}·x {intercept}"
    return f"{equation}; r² = {locale.fixed(line.r_squared, 5)}; s = {locale.number(line.s_res, 3)}"


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
