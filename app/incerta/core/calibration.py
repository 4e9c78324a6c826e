"""The calibration line: ordinary least squares of signal on concentration."""

from dataclasses import dataclass

import numpy as np

from incerta.core.entries import Entry, Series, is_blank
from incerta.core.expression import Real
from incerta.core.record import Record

#: ∂c/∂x of one standard, for a sample at concentration c. The standard has concentration x and puts n points
#: of mean signal y into the fit (n is 1 when level means are fitted).
STANDARD_SENSITIVITY = "n * (1 / N - (c - x_mean) * (y - y_mean - 2 * slope * (x - x_mean)) / (slope * Sxx))"


class Standard(Record, frozen=True):
    concentration: Entry = ""
    signals: Series = ()
    u: Entry = ""
    #: The symbol of a solution in a dilution chain. It then gives both the concentration and its u.
    chain: str = ""

    @property
    def is_blank(self) -> bool:
        return not self.chain and is_blank((self.concentration, self.u, *self.signals))


class Calibration(Record, frozen=True):
    #: The symbol of the sample's signal.
    signal: str
    standards: tuple[Standard, ...] = ()
    #: Fit each standard's mean signal, in place of every reading.
    fit_means: bool = False


@dataclass(frozen=True)
class Line:
    """A fitted line, with the N points that it was fitted to."""

    x: tuple[float, ...]
    y: tuple[float, ...]
    slope: float
    intercept: float
    s_res: float
    x_mean: float
    y_mean: float
    Sxx: float
    Syy: float

    @property
    def N(self) -> int:
        return len(self.x)

    @property
    def u_slope(self) -> float:
        return float(self.s_res / np.sqrt(self.Sxx))

    @property
    def u_intercept(self) -> float:
        return float(self.u_signal(0.0))

    @property
    def r_squared(self) -> float:
        return self.slope**2 * self.Sxx / self.Syy

    @property
    def residuals(self) -> Real:
        return np.array(self.y) - self.signal(np.array(self.x))

    @property
    def is_flat(self) -> bool:
        """Whether the slope is lost in the scatter, or in rounding."""
        rise = abs(self.slope) * (max(self.x) - min(self.x))
        return not (
            self.Syy > 0 and abs(self.slope) > 2 * self.u_slope and rise > 1e-12 * max(map(abs, self.y))
        )

    def signal(self, concentration: Real) -> Real:
        return self.intercept + self.slope * concentration

    def u_signal(self, concentration: Real) -> Real:
        """The standard uncertainty of the line itself at `concentration` (JCGM 100, H.3.4)."""
        return self.s_res * np.sqrt(1 / self.N + (concentration - self.x_mean) ** 2 / self.Sxx)

    def terms(self) -> dict[str, Real]:
        """The names that the formulas of sources, and STANDARD_SENSITIVITY, take from the line."""
        keys = ("s_res", "slope", "N", "x_mean", "y_mean", "Sxx")
        return {key: np.float64(getattr(self, key)) for key in keys}


def fit_line(concentrations: Real, signals: Real) -> Line:
    """Fit three or more points. Sums are taken about the means, which keeps their precision."""
    x, y = np.asarray(concentrations, dtype=float), np.asarray(signals, dtype=float)
    dx, dy = x - x.mean(), y - y.mean()
    slope = (dx @ dy) / (dx @ dx)
    residuals = dy - slope * dx
    return Line(
        x=tuple(x.tolist()),
        y=tuple(y.tolist()),
        slope=float(slope),
        intercept=float(y.mean() - slope * x.mean()),
        s_res=float(np.sqrt(residuals @ residuals / (len(x) - 2))),
        x_mean=float(x.mean()),
        y_mean=float(y.mean()),
        Sxx=float(dx @ dx),
        Syy=float(dy @ dy),
    )
