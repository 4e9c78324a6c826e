"""Sources of uncertainty. Each kind asks for what its paper states, and gives its u as a formula."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from incerta.core.checks import ANY, COUNT, NOT_NEGATIVE, POSITIVE, SERIES_SIZE, Bounds
from incerta.core.entries import Entry, Series
from incerta.core.record import Record, replace
from incerta.core.text import Label, Text, Words

Distribution = Literal["normal", "t", "rectangular", "triangular", "u-shaped"]
Shape = Literal["rectangular", "triangular", "u-shaped"]

DISTRIBUTION_NAMES: Mapping[Distribution, Text] = {
    "normal": Text("normal"),
    "t": Text("Student's t"),
    "rectangular": Text("rectangular"),
    "triangular": Text("triangular"),
    "u-shaped": Text("U-shaped"),
}
#: A half-width is divided by the root of this (JCGM 100, 4.3.7 and 4.3.9).
SHAPE_DIVISORS: Mapping[Shape, int] = {"rectangular": 3, "triangular": 6, "u-shaped": 2}


@dataclass(frozen=True)
class Field:
    """One number that a kind of source asks for."""

    key: str
    label: Text
    bounds: Bounds = NOT_NEGATIVE
    #: "{x}" stands for the quantity's unit.
    unit: str = ""
    #: Given as a percentage of x when the source is relative.
    scales: bool = False
    default: Entry = ""
    #: The term that an empty field stands for: "inf" or "n". Without one, the field is required.
    if_empty: str = ""


@dataclass(frozen=True)
class Step:
    """A named intermediate result, which the workbook shows in a cell of its own."""

    name: str
    label: Text
    formula: str


@dataclass(frozen=True)
class Kind:
    """The formulas may use x (the quantity's value), inf, the field keys, the steps, and by `data`:

    readings, own    mean, s, n of the source's readings, or of the quantity's
    points           points, expanded (ranges)
    levels           means, deviations, counts (ranges)
    line             s_res, slope, N, x_mean, Sxx
    standards        standards (the range of their u)
    propagated       u_propagated, dof_propagated (see calibration.STANDARD_SENSITIVITY)
    shape            divisor (from SHAPE_DIVISORS)
    """

    key: str
    #: Kinds of one family are other ways of stating the same thing.
    family: str
    name: Text
    stated_as: Text
    help: Text
    fields: tuple[Field, ...]
    u: str
    distribution: Distribution
    dof: str = "inf"
    data: Literal["", "shape", "readings", "own", "points", "levels", "line", "standards", "propagated"] = ""
    steps: tuple[Step, ...] = ()
    #: The formula of u as a percentage of x, for kinds that can be given so.
    u_relative: str = ""


class Point(Record, frozen=True):
    """A row of a certificate's table."""

    value: Entry = ""
    expanded: Entry = ""


class Level(Record, frozen=True):
    """A control series: its readings or, where there are none, a typed mean, s and n."""

    name: Label = Label()
    readings: Series = ()
    mean: Entry = ""
    s: Entry = ""
    n: Entry = ""


class Source(Record, frozen=True):
    kind: str
    name: Label = Label()
    enabled: bool = True
    relative: bool = False
    #: By field key. Those of other kinds stay, so that changing the kind and back loses nothing.
    numbers: Mapping[str, Entry] = {}
    shape: Shape = "rectangular"
    readings: Series = ()
    points: tuple[Point, ...] = ()
    levels: tuple[Level, ...] = ()
    #: Marks a stated u as one that came from repeated measurements.
    states_precision: bool = False

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"unknown kind of source: {self.kind}")

    @property
    def spec(self) -> Kind:
        return KINDS[self.kind]

    @property
    def title(self) -> Words:
        return self.name or self.spec.name

    @property
    def is_relative(self) -> bool:
        return self.relative and bool(self.spec.u_relative)

    @property
    def is_precision(self) -> bool:
        return self.spec.family == "precision" or (self.kind == "stated" and self.states_precision)

    @property
    def distribution(self) -> Distribution:
        return self.shape if self.spec.data == "shape" else self.spec.distribution

    @property
    def formula(self) -> str:
        return self.spec.u_relative if self.is_relative else self.spec.u

    def unit_of(self, field: Field, quantity_unit: str) -> str:
        if field.scales and self.is_relative:
            return "%"
        return field.unit.format(x=quantity_unit) if quantity_unit or "{x}" not in field.unit else ""

    def completed(self) -> "Source":
        """This source with an entry for every field of its kind."""
        defaults = {field.key: field.default for field in self.spec.fields}
        return replace(self, numbers={**defaults, **self.numbers})


def new_source(kind: str, **numbers: Entry) -> Source:
    return Source(kind, numbers=numbers).completed()


def _amount(key: str, label: Text) -> Field:
    return Field(key, label, unit="{x}", scales=True)


def _percent_of_x(formula: str) -> str:
    return f"{formula} * abs(x) / 100"


_K = Field("k", Text("Coverage factor k"), Bounds(at_least=1.0), default=2.0)
_DOF = Field("dof", Text("Degrees of freedom"), Bounds(at_least=1.0), if_empty="inf")
_M = Field("m", Text("Readings averaged, m"), COUNT, default=1.0)
_CAPACITY = Field("capacity", Text("Capacity, Max"), POSITIVE, "{x}")
_TABLE_LOOKUP = "max(U_below, U_above) / k"
_M_HELP = Text(
    "m is how many readings are averaged in the value you report: usually 1, not the size of the series."
)

_KINDS = (
    Kind(
        "certificate",
        "certificate",
        Text("Calibration"),
        Text("U and k from the certificate"),
        Text("Copy the expanded uncertainty and its coverage factor from the certificate."),
        (_amount("U", Text("U of the certificate")), _K),
        "U / k",
        "normal",
        u_relative=_percent_of_x("U / k"),
    ),
    Kind(
        "certificate-linear",
        "certificate",
        Text("Calibration"),
        Text("Certificate: U = a + b·x"),
        Text("For a certificate whose U grows in a straight line with the reading x."),
        (Field("a", Text("Constant a"), unit="{x}"), Field("b", Text("Coefficient b")), _K),
        "(a + b * abs(x)) / k",
        "normal",
    ),
    Kind(
        "certificate-quadratic",
        "certificate",
        Text("Calibration"),
        Text("Certificate: U = k·√(a + b·x²)"),
        Text("Usual for balances. Copy the two numbers under the root; k cancels out."),
        (Field("a2", Text("Constant a"), unit="{x}²"), Field("b2", Text("Coefficient b"))),
        "sqrt(a2 + b2 * x**2)",
        "normal",
    ),
    Kind(
        "certificate-table",
        "certificate",
        Text("Calibration"),
        Text("Certificate: table of points"),
        Text("Between two points the larger U is used; outside the table, that of the nearest end."),
        (_K,),
        _TABLE_LOOKUP,
        "normal",
        data="points",
        steps=(
            Step("U_below", Text("U at the point below"), "below(x, points, expanded)"),
            Step("U_above", Text("U at the point above"), "above(x, points, expanded)"),
        ),
        u_relative=_percent_of_x(_TABLE_LOOKUP),
    ),
    Kind(
        "tolerance",
        "tolerance",
        Text("Tolerance"),
        Text("Tolerance ±"),
        Text("The ± limit on the glassware, label or data sheet. If unsure of its shape, keep rectangular."),
        (_amount("half_width", Text("Tolerance ±")), _DOF),
        "half_width / sqrt(divisor)",
        "rectangular",
        dof="dof",
        data="shape",
        u_relative=_percent_of_x("half_width / sqrt(divisor)"),
    ),
    Kind(
        "width",
        "width",
        Text("Resolution"),
        Text("Resolution or drift (full width)"),
        Text("The display's smallest step, or the whole change between two calibrations."),
        (Field("width", Text("Step or full width"), unit="{x}"),),
        "width / sqrt(12)",
        "rectangular",
    ),
    Kind(
        "temperature",
        "temperature",
        Text("Temperature"),
        Text("Temperature ± and expansion"),
        Text("How far the liquid may be from the calibration temperature. Water expands 0.00021 per °C."),
        (
            Field("delta_T", Text("Temperature ±"), unit="°C"),
            Field("gamma", Text("Expansion γ"), unit="/°C", default=2.1e-4),
        ),
        "abs(x) * gamma * delta_T / sqrt(3)",
        "rectangular",
    ),
    Kind(
        "balance-temperature",
        "balance",
        Text("Temperature"),
        Text("Balance in use: temperature"),
        Text("The balance's temperature coefficient, and the room's whole swing from coldest to warmest."),
        (Field("TC", Text("Coefficient TC"), unit="/°C"), Field("swing", Text("Full swing ΔT"), unit="°C")),
        "abs(x) * TC * swing / sqrt(12)",
        "rectangular",
    ),
    Kind(
        "balance-drift",
        "balance",
        Text("Drift"),
        Text("Balance in use: drift"),
        Text("The largest change in the balance's error between calibrations, and its capacity."),
        (Field("delta_E", Text("Change of error ΔE"), unit="{x}"), _CAPACITY),
        "abs(x) * delta_E / (capacity * sqrt(3))",
        "rectangular",
    ),
    Kind(
        "balance-error",
        "balance",
        Text("Error in use"),
        Text("Balance in use: error E₀"),
        Text("A further error that grows with the load, such as eccentricity, stated at full capacity."),
        (Field("E0", Text("Error E₀"), unit="{x}"), _CAPACITY),
        "abs(x) * E0 / (capacity * sqrt(3))",
        "rectangular",
    ),
    Kind(
        "repeatability",
        "precision",
        Text("Repeatability"),
        Text("Repeatability: s and n"),
        _M_HELP,
        (
            _amount("s", Text("Standard deviation s")),
            Field("n", Text("Size of the series, n"), SERIES_SIZE),
            _M,
        ),
        "s / sqrt(m)",
        "t",
        dof="n - 1",
        u_relative=_percent_of_x("s / sqrt(m)"),
    ),
    Kind(
        "repeatability-series",
        "precision",
        Text("Repeatability"),
        Text("Repeatability: a series of readings"),
        _M_HELP,
        (_M,),
        "s / sqrt(m)",
        "t",
        dof="n - 1",
        data="readings",
        u_relative="s / sqrt(m) * abs(x / mean)",
    ),
    Kind(
        "repeatability-own",
        "precision",
        Text("Repeatability"),
        Text("Repeatability: this value's own readings"),
        Text("Uses the readings that this value is the mean of. Leave m empty to count them all."),
        (Field("averaged", _M.label, COUNT, if_empty="n"),),
        "s / sqrt(averaged)",
        "t",
        dof="n - 1",
        data="own",
    ),
    Kind(
        "levels",
        "precision",
        Text("Precision"),
        Text("Precision by level: control series"),
        Text("One series for each control level; s is interpolated at the value. m is usually 1."),
        (_M,),
        "s / sqrt(m)",
        "t",
        dof="min(below(x, means, counts), above(x, means, counts)) - 1",
        data="levels",
        steps=(
            Step("low", Text("Mean of the level below"), "below(x, means, means)"),
            Step("high", Text("Mean of the level above"), "above(x, means, means)"),
            Step("s_low", Text("s of the level below"), "below(x, means, deviations)"),
            Step("s_high", Text("s of the level above"), "above(x, means, deviations)"),
            Step(
                "s",
                Text("s at this value"),
                "where(x > high, s_high * abs(x / high),"
                " where(high > low, s_low + (s_high - s_low) * (x - low) / (high - low), s_low))",
            ),
        ),
    ),
    Kind(
        "stated",
        "stated",
        Text("Stated uncertainty"),
        Text("Standard uncertainty u"),
        Text("A standard uncertainty worked out elsewhere. Leave the degrees of freedom empty if unknown."),
        (_amount("u", Text("Standard uncertainty u")), _DOF),
        "u",
        "normal",
        dof="dof",
        u_relative=_percent_of_x("u"),
    ),
    Kind(
        "line",
        "line",
        Text("Line fit"),
        Text("Scatter about the calibration line"),
        Text("Follows from the standards. p is how many readings of the sample are averaged."),
        (Field("p", Text("Sample readings, p"), COUNT, default=1.0),),
        "s_res / abs(slope) * sqrt(1 / p + 1 / N + (x - x_mean)**2 / Sxx)",
        "t",
        dof="N - 2",
        data="line",
    ),
    Kind(
        "standards",
        "standards",
        Text("Standards"),
        Text("Standards: root sum of squares"),
        Text("Adds the u of all standards in quadrature: a cautious convention."),
        (),
        "sqrt(sumsq(standards))",
        "normal",
        data="standards",
    ),
    Kind(
        "standards-propagated",
        "standards",
        Text("Standards"),
        Text("Standards: propagated through the fit"),
        Text("Each standard counts by its effect on the result, and a shared stock counts once."),
        (),
        "u_propagated",
        "normal",
        dof="dof_propagated",
        data="propagated",
    ),
)
KINDS: Mapping[str, Kind] = {kind.key: kind for kind in _KINDS}

LEVEL_FIELDS = (
    Field("mean", Text("Mean"), ANY, "{x}"),
    Field("s", Text("Standard deviation s"), unit="{x}"),
    Field("n", Text("Size of the series, n"), SERIES_SIZE),
)
