import numpy as np
import pytest

from incerta import library
from incerta.core.calibration import Standard, fit_line
from incerta.core.edits import set_value
from incerta.core.engine import evaluate
from incerta.core.record import put
from incerta.core.text import ENGLISH, LANGUAGES
from incerta.plots.calibration import CalibrationPlot, describe_line
from incerta.plots.render import drawn, to_picture
from incerta.plots.theme import LIGHT
from tests.plots.legibility import axes_faults

LAPTOP = (880, 400)
NITRITE = library.example("nitrite")


def nitrite(absorbance=0.02, points=()):
    document = set_value(NITRITE, "absorbance", absorbance)
    if points:
        standards = tuple(Standard(x, (y,)) for x, y in points)
        document = put(document, ("quantities", "C_line", "calibration", "standards"), standards)
    return CalibrationPlot(evaluate(document), "C_line")


PLOTS = {
    "nitrite": nitrite(),
    "icp": CalibrationPlot(evaluate(library.example("icp")), "Al.C0"),
    "above the standards": nitrite(0.4),
    "perfect and falling": nitrite(0.2, [(0.0, 0.3), (1.0, 0.2), (2.0, 0.1)]),
    "tiny": nitrite(2e-8, [(1e-7, 1.1e-8), (2e-7, 2e-8), (3e-7, 3.1e-8), (4e-7, 4e-8)]),
}


def parts(plot):
    with drawn(plot, LAPTOP, ENGLISH) as canvas:
        main, residuals = canvas.figure.axes
        return main, residuals, [text.get_text() for text in canvas.figure.legends[0].get_texts()]


@pytest.mark.parametrize("name", PLOTS)
def test_no_label_meets_another_or_the_edge(name):
    for size in (LAPTOP, CalibrationPlot.smallest, (700, 300)):
        for language in LANGUAGES if size == LAPTOP else ["es"]:
            assert axes_faults(PLOTS[name], size, library.locale(language)) == [], (size, language)


def test_the_sample_sits_at_its_signal_and_concentration():
    main, _, legend = parts(nitrite())
    (sample,) = (line for line in main.lines if line.get_marker() == "D")
    assert sample.get_xydata()[0] == pytest.approx([(0.020 + 0.000382) / 0.925538, 0.020], rel=1e-4)
    assert legend[0] == "Sample: 0.02202 mg NO₂⁻/L"


def test_the_band_and_residuals_are_those_of_least_squares():
    x, y = np.array([1.0, 2.0, 3.0, 4.0]), np.array([0.11, 0.19, 0.32, 0.39])
    coefficients, covariance = np.polyfit(x, y, 1, cov=True)
    _, below, _ = parts(nitrite(0.2, list(zip(x.tolist(), y.tolist(), strict=True))))
    at_an_end = 4.302653 * np.sqrt([4, 1] @ covariance @ [4, 1])  # t for 95 % and 2 degrees of freedom
    assert below.patches[0].get_xy()[:, 1].max() == pytest.approx(at_an_end)
    assert below.lines[-1].get_ydata() == pytest.approx(y - np.polyval(coefficients, x))


def test_the_line_is_drawn_without_a_budget():
    plot = nitrite("")
    assert plot.evaluation.budgets == []
    assert parts(plot)[2] == ["95 % confidence band", "Standards"]


@pytest.mark.parametrize("signal", [1e8, -1e8, 1e14])
def test_a_far_sample_is_named_but_does_not_squeeze_the_standards(signal):
    main, _, legend = parts(
        CalibrationPlot(evaluate(set_value(library.example("icp"), "Al.signal", signal)), "Al.C0")
    )
    assert legend[0].endswith("out of range")
    assert np.ptp(main.get_xlim()) < 70


def test_the_sample_leads_to_its_reading():
    *standards, sample = to_picture(nitrite(), LAPTOP, ENGLISH, LIGHT).spots
    assert sample.target == ("quantities", "absorbance")
    assert {spot.target for spot in standards} == {("quantities", "C_line", "calibration")}


def test_the_equation_keeps_its_signs_and_decimal_mark():
    line = fit_line(np.array([0.0, 1.0, 2.0]), np.array([-0.5, -3.0, -5.5]))
    assert describe_line(line, library.locale("es")) == "y = −2,5·x − 0,5; r² = 1,00000; s = 0"
