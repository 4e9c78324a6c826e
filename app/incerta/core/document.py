"""A document: all that the user has entered for one method, as one immutable value.

It carries its own formulas and names, so a saved budget means the same in every later version.
"""

from collections.abc import Mapping
from typing import Literal

from incerta.core.calibration import Calibration
from incerta.core.checks import Bounds
from incerta.core.coverage import Coverage
from incerta.core.entries import Entry, Series
from incerta.core.equipment.records import Equipment
from incerta.core.expression import names, parse
from incerta.core.limits import Limits, Scope
from incerta.core.record import Address, Record
from incerta.core.rounding import Rounding
from incerta.core.samples.records import Samples
from incerta.core.sources import Source
from incerta.core.text import Label, Text, Words
from incerta.core.validation.study import Study

#: Where a value comes from. "last" is the last of repeated weighings to constant mass.
Origin = Literal["typed", "mean", "last", "formula", "line"]


class Quantity(Record, frozen=True):
    """An input, an intermediate or a result. One that belongs to an analyte has a symbol like "Si.signal"."""

    symbol: str
    name: Label = Label()
    #: The symbol as people read it, with "_" before a subscript.
    notation: Label = Label()
    help: Label = Label()
    #: "{basis}" stands for the species that concentrations are expressed as: use Document.unit_of.
    unit: str = ""
    #: "sample": changes with every sample. "chain": part of a standard's dilution chain.
    role: Literal["sample", "method", "chain"] = "method"
    bounds: Bounds = Bounds()
    #: Values are shown with at least these decimals, as the instrument shows them: 0.1180, not 0.118.
    decimals: int = 0
    origin: Origin = "typed"
    #: The origins that the user may choose from. The data of those not chosen is kept.
    origins: tuple[Origin, ...] = ("typed", "mean")
    value: Entry = ""
    readings: Series = ()
    formula: str = ""
    calibration: Calibration | None = None
    #: e, where a reading R is corrected to R·(1 + e). Empty is none.
    correction: Entry = ""
    sources: tuple[Source, ...] = ()
    #: The kind of equipment that measures it, and a copy of the register's entry once one is chosen.
    equipment_kind: str = ""
    equipment: Equipment | None = None

    @property
    def address(self) -> Address:
        return ("quantities", self.symbol)

    @property
    def analyte(self) -> str:
        return self.symbol.rpartition(".")[0]

    @property
    def local_symbol(self) -> str:
        return self.symbol.rpartition(".")[2]

    @property
    def line_symbols(self) -> tuple[str, str]:
        """The names of the intercept and the slope in the model of a quantity read from a line."""
        return qualified(self.analyte, "b_0"), qualified(self.analyte, "b_1")

    @property
    def model(self) -> str:
        """The formula that gives the value, or "" where the value is entered."""
        if self.origin == "line" and self.calibration:
            return "({} - {}) / {}".format(self.calibration.signal, *self.line_symbols)
        return self.formula if self.origin == "formula" else ""

    @property
    def inputs(self) -> tuple[str, ...]:
        """The symbols of the quantities in its model."""
        if self.origin == "line" and self.calibration:
            return (self.calibration.signal,)
        return names(parse(self.model)) if self.model else ()


class Measurand(Record, frozen=True):
    """A quantity that is reported, with a budget of its own."""

    symbol: str
    limits: Limits = Limits()
    scope: Scope = Scope()


class Rule(Record, frozen=True):
    """A method's own advice: the review gives `message` when `formula` falls outside `bounds`."""

    code: str
    formula: str
    bounds: Bounds
    #: The quantity that the finding points to.
    symbol: str
    #: "{value}" stands for the formula's value.
    message: Label


class Method(Record, frozen=True):
    key: str
    name: Label = Label()
    title: Label = Label()
    standard: str = ""
    #: Species that concentrations may be expressed as, with their molar masses.
    bases: Mapping[str, float] = {}
    #: With several analytes: the quantities that each one has, its result last.
    analyte_quantities: tuple[Quantity, ...] = ()
    offered_analytes: tuple[str, ...] = ()
    #: Analytes whose sum is reported too.
    sums: tuple[tuple[str, ...], ...] = ()
    rules: tuple[Rule, ...] = ()
    #: Repeated weighings must differ by less than this, in the quantity's unit.
    constant_mass: float | None = None


class Header(Record, frozen=True):
    lab: str = ""
    sample: str = ""
    matrix: str = ""
    #: The date of analysis, as YYYY-MM-DD, or empty.
    date: str = ""
    analyst: str = ""
    notes: str = ""


HEADER_LABELS: Mapping[str, Text] = {
    "lab": Text("Laboratory"),
    "sample": Text("Sample"),
    "matrix": Text("Matrix"),
    "date": Text("Date"),
    "analyst": Text("Analyst"),
    "notes": Text("Notes"),
}


class Simulation(Record, frozen=True):
    """The settings of Monte Carlo. The seed is stored so that a saved budget gives the same figures again."""

    trials: int = 1_000_000
    seed: int = 1
    #: Whether the printed sheet includes the check.
    printed: bool = False


class Document(Record, frozen=True):
    method: Method
    quantities: tuple[Quantity, ...]
    measurands: tuple[Measurand, ...]
    header: Header = Header()
    coverage: Coverage = Coverage()
    rounding: Rounding = Rounding()
    #: The species that standards and controls are expressed as, and the one that the result is reported as.
    basis: str = ""
    reported_basis: str = ""
    #: The publication that the example numbers come from.
    credit: str = ""
    samples: Samples = Samples()
    simulation: Simulation = Simulation()
    study: Study | None = None

    def __getitem__(self, symbol: str) -> Quantity:
        for quantity in self.quantities:
            if quantity.symbol == symbol:
                return quantity
        raise KeyError(symbol)

    def __contains__(self, symbol: object) -> bool:
        return any(quantity.symbol == symbol for quantity in self.quantities)

    @property
    def analytes(self) -> tuple[str, ...]:
        """The elements measured on the sample; empty for a method with one result. Sums are not among them."""
        marker = self.method.analyte_quantities[0].symbol if self.method.analyte_quantities else None
        return tuple(quantity.analyte for quantity in self.quantities if quantity.local_symbol == marker)

    @property
    def conversion(self) -> str:
        """The formula of the factor from the data's basis to the reported one, or "" where they are the same."""
        if self.basis == self.reported_basis:
            return ""
        return f"{self.method.bases[self.reported_basis]!r} / {self.method.bases[self.basis]!r}"

    def is_result(self, symbol: str) -> bool:
        return any(measurand.symbol == symbol for measurand in self.measurands)

    def unit_of(self, quantity: Quantity) -> str:
        """The unit of the quantity's value and of its sources."""
        return quantity.unit.replace("{basis}", self.basis)

    def reported_unit(self, symbol: str) -> str:
        return self[symbol].unit.replace("{basis}", self.reported_basis)

    def name_of(self, quantity: Quantity, within: str = "") -> Words:
        """The quantity's name, with its analyte unless that is `within`."""
        if quantity.analyte in ("", within) or self.is_result(quantity.symbol):
            return quantity.name
        return Text("{name} ({analyte})", name=quantity.name, analyte=quantity.analyte)

    def tree(self, symbol: str) -> list[Quantity]:
        """The quantity `symbol` and all in its model, each once and after its own inputs."""
        ordered: dict[str, Quantity] = {}
        seen: set[str] = set()

        def visit(current: str) -> None:
            if current not in seen and current in self:
                seen.add(current)
                for name in self[current].inputs:
                    visit(name)
                ordered[current] = self[current]

        visit(symbol)
        return list(ordered.values())


def qualified(analyte: str, symbol: str) -> str:
    return f"{analyte}.{symbol}" if analyte else symbol
