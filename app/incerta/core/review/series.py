"""The review of a quantity's data: its series of readings, its weighings and its calibration line."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from incerta.core.budget import Evaluation
from incerta.core.calibration import Calibration, Line
from incerta.core.document import Document, Quantity
from incerta.core.entries import Series, number_of, numbers_of
from incerta.core.fields import field_name
from incerta.core.finding import Finding, Remedy
from incerta.core.record import Address, put
from incerta.core.statistics import Summary, grubbs
from incerta.core.text import Text, Words

#: Of the one test that each line gets.
FIT_SIGNIFICANCE = 0.05


def series_findings(evaluation: Evaluation, quantity: Quantity) -> Iterator[Finding]:
    document = evaluation.document
    is_weighed = "last" in quantity.origins and quantity.origin in ("last", "mean")
    if is_weighed and len(weighings := numbers_of(quantity.readings)) > 1:
        yield from constant_mass(document, quantity, *weighings[-2:])
    for address, series in _replicate_series(quantity):
        yield from _outlier(document, address, series)
    line = evaluation.lines.get(quantity.symbol)
    if line and quantity.calibration and uses_line(quantity):
        name, address = document.name_of(quantity), (*quantity.address, "calibration", "standards")
        for index, standard in enumerate(quantity.calibration.standards):
            yield from _outlier(document, (*address, index, "signals"), standard.signals)
        yield from _identical_signals(name, quantity, quantity.calibration)
        yield from _lack_of_fit(name, address, _signals_by_level(evaluation, quantity.calibration), line)


def uses_line(quantity: Quantity) -> bool:
    fitted = any(item.enabled and item.spec.data in ("line", "propagated") for item in quantity.sources)
    return fitted or quantity.origin == "line"


def _replicate_series(quantity: Quantity) -> Iterator[tuple[Address, Series]]:
    # Weighings to constant mass fall as the filter dries: they are no replicates.
    if quantity.origin == "mean":
        yield (*quantity.address, "readings"), quantity.readings
    for index, source in enumerate(quantity.sources):
        address = (*quantity.address, "sources", index)
        if source.enabled and source.spec.data == "readings":
            yield (*address, "readings"), source.readings
        if source.enabled and source.spec.data == "levels":
            for place, level in enumerate(source.levels):
                yield (*address, "levels", place, "readings"), level.readings


def constant_mass(document: Document, quantity: Quantity, earlier: float, last: float) -> Iterator[Finding]:
    """The finding, if there is one, on the last two weighings of `quantity`."""
    limit = document.method.constant_mass
    change = round(abs(last - earlier), 10)  # 0.1396 − 0.1391 is 0.0005, not just under it.
    if limit is not None and change >= limit:
        unit, scale = ("mg", 1000) if quantity.unit == "g" else (quantity.unit, 1)
        message = Text(
            "{name}: the last two weighings differ by {change} {unit}, and must differ by less than "
            "{limit} {unit}. Dry, cool and weigh again.",
            name=document.name_of(quantity),
            change=change * scale,
            limit=float(limit * scale),
            unit=unit,
        )
        yield Finding("not-constant-mass", message, (*quantity.address, "readings"))


def _last_digit(readings: Sequence[float]) -> float:
    """The step of the display that gave `readings`, as far as their decimals show it."""
    places = (Decimal(f"{reading:.12g}").as_tuple().exponent for reading in readings)
    return float(10.0 ** min(0, *map(int, places)))


def _outlier(document: Document, address: Address, series: Series) -> Iterator[Finding]:
    readings = numbers_of(series)
    test = grubbs(readings)
    if test is None or not test.is_outlier:
        return
    # Beside readings that a coarse display made equal, any other looks infinitely far off. So the test must
    # also hold with the rest given half a digit of scatter.
    n, rest = len(readings), Summary.of(readings[: test.index] + readings[test.index + 1 :])
    gap, scatter = abs(test.value - rest.mean) * (n - 1) / n, max(rest.s, _last_digit(readings) / 2)
    if gap <= test.critical * np.sqrt(((n - 2) * scatter**2 + gap**2 * n / (n - 1)) / (n - 1)):
        return
    message = Text(
        "{field}: {value} is an outlier by Grubbs' test (G = {G}, above {critical}). "
        "Check it against the records; remove it only if you find a cause.",
        field=field_name(document, address[:-1] if address[-3:-2] == ("levels",) else address),
        value=float(f"{test.value:.9g}"),
        G=round(test.G, 3),
        critical=round(test.critical, 3),
    )
    places = [place for place, entry in enumerate(series) if number_of(entry) is not None]
    yield Finding("outlier", message, (*address, places[test.index]))


def _identical_signals(name: Words, quantity: Quantity, calibration: Calibration) -> Iterator[Finding]:
    signals = (numbers_of(standard.signals) for standard in calibration.standards)
    repeated = [readings for readings in signals if len(readings) > 1]
    if calibration.fit_means or len(repeated) < 2 or any(len(set(readings)) > 1 for readings in repeated):
        return
    message = Text(
        "{name}: the repeated readings of each standard are identical, so they are not independent, and the "
        "line's uncertainty comes out too small. Fit the standards' means, or prepare each replicate apart.",
        name=name,
    )
    address = (*quantity.address, "calibration")
    remedy = Remedy(Text("Fit the means"), lambda document: put(document, (*address, "fit_means"), True))
    yield Finding("identical-replicates", message, (*address, "standards"), remedy)


def _signals_by_level(evaluation: Evaluation, calibration: Calibration) -> dict[float, list[float]]:
    levels: dict[float, list[float]] = defaultdict(list)
    for standard in calibration.standards:
        level = evaluation.values.get(standard.chain) if standard.chain else number_of(standard.concentration)
        if level is not None:
            levels[level] += numbers_of(standard.signals)
    return levels


def _lack_of_fit(
    name: Words, address: Address, levels: dict[float, list[float]], line: Line
) -> Iterator[Finding]:
    """The F test against pure error where replicates differ; else Mandel's test for a curve (ISO 8466-1)."""
    from scipy.special import fdtrc  # Slow to import.

    groups = [Summary.of(signals) for signals in levels.values()]
    x = np.array(list(levels))
    counts = np.array([group.n for group in groups], dtype=float)
    pure_error = sum((group.n - 1) * group.s**2 for group in groups)
    weights = np.sqrt(counts) if pure_error else np.ones(len(x))
    # The last column of Q is the part of x² that no straight line can stand in for.
    basis = np.linalg.qr(np.vander((x - x.mean()) / np.ptp(x), 3, increasing=True) * weights[:, None]).Q
    means = (np.array([group.mean for group in groups]) - line.y_mean) * weights
    residuals = means - basis[:, :2] @ (basis[:, :2].T @ means)
    misfit, curved = residuals @ residuals, (basis[:, 2] @ residuals) ** 2
    if pure_error:
        tested, dof, error, error_dof = misfit, len(x) - 2, pure_error, counts.sum() - len(x)
    else:
        tested, dof, error, error_dof = curved, 1, misfit - curved, len(x) - 3
    if error_dof < 1:
        return
    # No scatter is less than what rounding the signals leaves.
    rounding = _last_digit([signal for signals in levels.values() for signal in signals]) ** 2 / 12
    if fdtrc(dof, error_dof, tested / dof / max(error / error_dof, rounding)) >= FIT_SIGNIFICANCE:
        return
    if pure_error:
        message = Text(
            "{name}: the standards lie further from the line than their replicates explain. "
            "Look at the residuals: prepare a doubtful standard again, or use a narrower range.",
            name=name,
        )
    else:
        message = Text(
            "{name}: the standards follow a curve, so a straight line biases the result. "
            "Look at the residuals, and use a narrower range of standards.",
            name=name,
        )
    yield Finding("lack-of-fit", message, address)
