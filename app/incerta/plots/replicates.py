"""The three plots of one sample's replicates: their intervals, the simulation settling, and the two u."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from incerta.core.samples.replicates import Group
from incerta.plots.plot import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from incerta.plots.canvas import Canvas

#: Each replicate is drawn from a normal distribution, of which this many u cover 95 %.
_K_95 = 1.96
_POINTS_ON_CURVE = 150
_FIRST_DRAW_SHOWN = 10
_MOST_TICKS = 8


@dataclass(frozen=True)
class ReplicatePlots(Plot):
    group: Group
    unit: str
    smallest: ClassVar[tuple[int, int]] = (520, 170)

    def draw(self, canvas: "Canvas") -> None:
        intervals, convergence, comparison = canvas.panels(1, 3, width_ratios=(1.1, 1.1, 0.9))
        self._intervals(canvas, intervals)
        self._convergence(canvas, convergence)
        self._comparison(canvas, comparison)

    def _intervals(self, canvas: "Canvas", axes: "Axes") -> None:
        group, theme, locale = self.group, canvas.theme, canvas.locale
        axes.axhline(group.value, color=theme.muted, linestyle="--", linewidth=1)
        for place, (number, value, u) in enumerate(
            zip(group.numbers, group.values, group.uncertainties, strict=True)
        ):
            aside = place == group.set_aside
            colour = theme.bad if aside else theme.accent
            axes.errorbar(
                number, value, _K_95 * u, fmt="x" if aside else "o", color=colour, capsize=3, markersize=5
            )
            tip = f"{number}: {locale.number(value, 5)} ± {locale.number(_K_95 * u, 2)} {self.unit}"
            canvas.add_point_spot(axes, number, value, f"{tip} ({locale.tr('set aside')})" if aside else tip)
        axes.set_xticks(group.numbers[:: -(-len(group.numbers) // _MOST_TICKS)])
        axes.set_xlim(group.numbers[0] - 0.6, group.numbers[-1] + 0.6)
        axes.set_title(locale.tr("95 % intervals"))
        axes.set_xlabel(
            locale.tr("Replicate") if group.set_aside is None else locale.tr("Replicate (× set aside)")
        )
        axes.set_ylabel(canvas.say(self.unit))

    def _convergence(self, canvas: "Canvas", axes: "Axes") -> None:
        running = self.group.convergence()
        draws = np.unique(np.geomspace(_FIRST_DRAW_SHOWN, len(running), _POINTS_ON_CURVE).round().astype(int))
        axes.axhline(self.group.u, color=canvas.theme.muted, linestyle="--", linewidth=1)
        axes.plot(draws, running[draws - 1], color=canvas.theme.accent, linewidth=1.3)
        axes.set_xscale("log")
        canvas.localise(axes)
        axes.set_xticks([10**power for power in range(1, len(str(len(running))))])
        axes.set_title(canvas.locale.tr("Convergence of u"))
        axes.set_xlabel(canvas.locale.tr("Draws"))

    def _comparison(self, canvas: "Canvas", axes: "Axes") -> None:
        tr, figures = canvas.locale.tr, (self.group.u, self.group.u_instrument)
        bars = axes.bar((0, 1), figures, width=0.6, color=(canvas.theme.accent, canvas.theme.muted))
        axes.bar_label(bars, [canvas.locale.number(figure, 3) for figure in figures], padding=2)
        axes.set_xticks((0, 1), (tr("Replicates"), tr("Instrument")))
        axes.set_yticks([])
        axes.set_ylim(0, 1.2 * max(figures) or 1)
        axes.grid(False)
        axes.set_title(canvas.say(f"u ({self.unit})" if self.unit else "u"))
