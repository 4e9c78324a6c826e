"""Random models and sources, held against GTC. Each source's u is worked out here afresh."""

import math
import statistics

import GTC
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from incerta import library
from incerta.core.calibration import Calibration, Standard
from incerta.core.coverage import Coverage
from incerta.core.document import Quantity
from incerta.core.record import put, replace
from incerta.core.sources import Level, Point, new_source
from tests.core.models import budget_of, model, typed

small = st.floats(0.001, 0.1)
readings = st.lists(st.integers(100, 200).map(lambda n: n / 100), min_size=3, max_size=8, unique=True)
INF = math.inf


@st.composite
def sources(draw):
    """A Source, and the function from x to its (u, dof)."""
    a, b, n, m = draw(small), draw(small), draw(st.integers(2, 30)), draw(st.integers(1, 5))
    series = draw(readings)
    s, mean = statistics.stdev(series), statistics.mean(series)
    shape, divisor = draw(st.sampled_from([("rectangular", 3), ("triangular", 6), ("u-shaped", 2)]))
    levels = (Level(mean=6.0, s=b, n=12.0), Level(readings=tuple(series)))

    def by_level(x):
        if x <= mean:
            return s / m**0.5, len(series) - 1
        if x >= 6:
            return b / 6 * x / m**0.5, 11
        return (s + (b - s) * (x - mean) / (6 - mean)) / m**0.5, len(series) - 1

    def by_table(x):
        return (a if x <= 2 else b if x >= 5 else max(a, b)) / 2, INF

    scalable = [
        (new_source("stated", u=a, dof=float(n)), lambda x: (a, n)),
        (new_source("certificate", U=a, k=2.5), lambda x: (a / 2.5, INF)),
        (replace(new_source("tolerance", half_width=a), shape=shape), lambda x: (a / divisor**0.5, INF)),
        (new_source("repeatability", s=a, n=float(n), m=float(m)), lambda x: (a / m**0.5, n - 1)),
        (replace(new_source("certificate-table"), points=(Point(5.0, b), Point(2.0, a))), by_table),
    ]
    of_series = replace(new_source("repeatability-series", m=float(m)), readings=tuple(series))
    others = [
        (new_source("certificate-linear", a=a, b=b), lambda x: ((a + b * abs(x)) / 2, INF)),
        (new_source("certificate-quadratic", a2=a, b2=b), lambda x: (math.sqrt(a + b * x * x), INF)),
        (new_source("width", width=a), lambda x: (a / 12**0.5, INF)),
        (new_source("temperature", delta_T=a, gamma=b), lambda x: (abs(x) * a * b / 3**0.5, INF)),
        (new_source("balance-temperature", TC=a, swing=b), lambda x: (abs(x) * a * b / 12**0.5, INF)),
        (new_source("balance-drift", delta_E=a, capacity=20.0), lambda x: (abs(x) * a / 20 / 3**0.5, INF)),
        (new_source("balance-error", E0=a, capacity=20.0), lambda x: (abs(x) * a / 20 / 3**0.5, INF)),
        (of_series, lambda x: (s / m**0.5, len(series) - 1)),
        (replace(of_series, relative=True), lambda x: (s / mean * abs(x) / m**0.5, len(series) - 1)),
        (replace(new_source("levels", m=float(m)), levels=levels), by_level),
    ]
    relative = [
        (replace(source, relative=True), lambda x, f=f: (f(x)[0] * abs(x) / 100, f(x)[1]))
        for source, f in scalable
    ]
    return draw(st.sampled_from(scalable + others + relative))


def formulas(symbols):
    """A formula's text, and the same as a function of GTC's uncertain numbers."""
    leaves = st.sampled_from([(name, lambda v, name=name: v[name]) for name in symbols])
    forms = [
        ("({} + {})", lambda f, g: f + g),
        ("({} - 2.5 * {})", lambda f, g: f - 2.5 * g),
        ("({} * -{})", lambda f, g: f * -g),
        ("({} / (1 + {}**2))", lambda f, g: f / (1 + g * g)),
        ("(sqrt(1 + {}**2) + log(2 + {}**2))", lambda f, g: GTC.sqrt(1 + f * f) + GTC.log(2 + g * g)),
        ("((2 + {}**2) ** (1 / (1 + {}**2)))", lambda f, g: (2 + f * f) ** (1 / (1 + g * g))),
        (
            "(exp(1 / (1 + {}**2)) * log10(3 + {}**2))",
            lambda f, g: GTC.exp(1 / (1 + f * f)) * GTC.log10(3 + g * g),
        ),
    ]

    def join(form, left, right):
        return form[0].format(left[0], right[0]), lambda v: form[1](left[1](v), right[1](v))

    return st.recursive(
        leaves, lambda inner: st.builds(join, st.sampled_from(forms), inner, inner), max_leaves=4
    )


def with_errors(value, drawn):
    x = GTC.value(value)
    return value + sum(GTC.ureal(0, *figures(x)) for _, figures in drawn)


@settings(max_examples=150)
@given(
    values=st.lists(st.floats(0.5, 9.0), min_size=3, max_size=3),
    drawn=st.lists(st.lists(sources(), min_size=1, max_size=2), min_size=5, max_size=5),
    inner=formulas("abc"),
    outer=formulas("abcd"),
)
def test_random_models_agree_with_gtc(values, drawn, inner, outer):
    own = [tuple(source for source, _ in some) for some in drawn]
    inputs = [
        typed(name, value, *own[place]) for place, (name, value) in enumerate(zip("abc", values, strict=True))
    ]
    derived = Quantity("d", origin="formula", formula=inner[0], sources=own[3])
    budget = budget_of(model(outer[0], *inputs, derived, sources=own[4], coverage=Coverage("student")))

    numbers = {
        name: with_errors(value, drawn[place])
        for place, (name, value) in enumerate(zip("abc", values, strict=True))
    }
    numbers["d"] = with_errors(inner[1](numbers), drawn[3])
    expected = with_errors(outer[1](numbers), drawn[4])
    assume(expected.u > 1e-9)

    assert budget.value == pytest.approx(expected.x, rel=1e-10, abs=1e-12)
    assert budget.u == pytest.approx(expected.u, rel=1e-9)
    assert 1 / budget.dof == pytest.approx(1 / expected.df, rel=1e-7, abs=1e-12)
    assert sum(row.share for row in budget.rows) == pytest.approx(100)
    if expected.df < 1e5:  # Above this GTC takes the normal's k.
        assert budget.k == pytest.approx(GTC.reporting.k_factor(math.floor(expected.df + 1e-9), 95), rel=1e-8)


@given(
    noise=st.lists(st.floats(-0.02, 0.02), min_size=5, max_size=5),
    slope=st.sampled_from([0.8, -3.0, 40.0]),
    signal=st.floats(0, 5),
    p=st.integers(1, 4),
)
def test_a_value_read_from_a_line_agrees_with_gtc(noise, slope, signal, p):
    assume(statistics.stdev(noise[::2]) > 1e-3 and abs(noise[0] - 2 * noise[1] + noise[2]) > 1e-3)
    x = [0.0, 1.0, 2.0, 4.0, 8.0]
    y = [0.3 + slope * at + error for at, error in zip(x, noise, strict=True)]
    standards = tuple(Standard(at, (reading,)) for at, reading in zip(x, y, strict=True))
    line = Quantity(
        "c",
        origin="line",
        calibration=Calibration("signal", standards),
        sources=(new_source("line", p=float(p)),),
    )
    budget = budget_of(model("c", typed("signal", signal), line))
    expected = GTC.type_a.line_fit(x, y).x_from_y([signal] * p)
    assert (budget.value, budget.u, budget.dof) == pytest.approx(
        (expected.x, expected.u, expected.df), rel=1e-7, abs=1e-12
    )


def test_propagated_standards_count_a_shared_stock_once():
    document = library.example("icp")
    standards = (Standard(0.0, (1360.6,), 0.0), Standard(signals=(329339.7, 329100.0), chain="Al.solution2"))
    standards += (Standard(signals=(3270000.0,), chain="Al.solution1"),)
    document = put(document, ("quantities", "Al.C0", "calibration", "standards"), standards)
    document = put(document, ("quantities", "Al.C0", "sources"), (new_source("standards-propagated"),))
    row = next(row for row in budget_of(document).rows if row.symbol == "Al.C0")

    def glass(volume, s, tolerance):
        errors = (
            GTC.ureal(0, s, 9)
            + GTC.ureal(0, tolerance / 6**0.5)
            + GTC.ureal(0, volume * 2.1e-4 * 1.274 / 3**0.5)
        )
        return volume + errors

    stock = GTC.ureal(1002, 1.5) * glass(10, 0.0026, 0.02) / glass(100, 0.026, 0.08)
    diluted = stock * glass(10, 0.0026, 0.02) / glass(100, 0.026, 0.08)
    x, y = [0, diluted, diluted, stock], [1360.6, 329339.7, 329100.0, 3270000.0]
    x_mean, y_mean = sum(x) / 4, sum(y) / 4
    slope = sum((a - x_mean) * (b - y_mean) for a, b in zip(x, y, strict=True)) / sum(
        (a - x_mean) * (a - x_mean) for a in x
    )
    expected = x_mean + (178443.3 - y_mean) / slope
    assert (row.value, row.u, row.dof) == pytest.approx((expected.x, expected.u, expected.df), rel=1e-8)
