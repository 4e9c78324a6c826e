"""The trials of a simulation, under the curve that the GUM assumes, with both 95 % intervals."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from incerta.core.monte_carlo import Interval, Simulated, gum_density
from incerta.core.text import Words
from incerta.plots.plot import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from incerta.plots.canvas import Canvas

_CURVE_POINTS = 300


@dataclass(frozen=True)
class HistogramPlot(Plot):
    """For a simulation whose histogram has bars."""

    simulated: Simulated
    name: Words
    unit: str

    def draw(self, canvas: "Canvas") -> None:
        simulated, theme, locale = self.simulated, canvas.theme, canvas.locale
        edges, densities = simulated.histogram.edges, simulated.histogram.densities
        axes = canvas.axes()
        fill = theme.tint(theme.accent, 0.35)
        axes.stairs(densities, edges, fill=True, color=fill, linewidth=0, label=locale.tr("Monte Carlo"))
        self._mark(axes, simulated.symmetric, theme.accent, "solid", locale.tr("Symmetric 95 % interval"))
        if simulated.plan.u > 0:
            values = np.linspace(edges[0], edges[-1], _CURVE_POINTS)
            curve = gum_density(simulated.plan, values)
            axes.plot(values, curve, color=theme.highlight, linewidth=1.6, label=locale.tr("GUM curve"))
        self._mark(axes, simulated.gum, theme.highlight, "dashed", locale.tr("GUM 95 % interval"))
        axes.set(xlim=(edges[0], edges[-1]), ylim=(0, None), yticks=[])
        axes.locator_params(axis="x", nbins=6)
        axes.grid(False)
        name = canvas.say(self.name, canvas.width / 2)
        axes.set_xlabel(f"{name} ({canvas.say(self.unit, canvas.width / 3)})" if self.unit else name)
        axes.set_ylabel(locale.tr("Probability density"))
        canvas.figure.legend(loc="outside upper center", ncols=2)

    @staticmethod
    def _mark(axes: "Axes", interval: Interval, colour: str, dashes: str, label: str) -> None:
        axes.axvline(interval.low, color=colour, linestyle=dashes, linewidth=1.2, label=label)
        axes.axvline(interval.high, color=colour, linestyle=dashes, linewidth=1.2)
