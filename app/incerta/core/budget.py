"""What evaluating a document gives."""

from collections.abc import Mapping
from dataclasses import dataclass

from incerta.core.calibration import Line
from incerta.core.checks import Problem
from incerta.core.document import Document, Measurand, Quantity
from incerta.core.expression import Real
from incerta.core.record import Address
from incerta.core.rounding import Rounded
from incerta.core.sources import Distribution, Source
from incerta.core.text import Label, Words


@dataclass(frozen=True)
class Effect:
    """One source in a budget. u is in the quantity's unit, the contribution in the result's, the share in %."""

    source: Source
    address: Address
    #: The values of all names in the source's formulas (see sources.Kind).
    terms: Mapping[str, Real]
    u: float
    dof: float
    contribution: float
    share: float

    @property
    def distribution(self) -> Distribution:
        return self.source.distribution


@dataclass(frozen=True)
class Row:
    """One quantity in a budget. Its u holds its own sources only, so the rows' shares add up to 100."""

    quantity: Quantity
    name: Words
    unit: str
    value: float
    u: float
    dof: float
    distribution: Distribution
    sensitivity: float
    #: c·u, with its sign.
    contribution: float
    share: float
    effects: tuple[Effect, ...]

    @property
    def symbol(self) -> str:
        return self.quantity.symbol


@dataclass(frozen=True)
class Budget:
    measurand: Measurand
    name: Label
    unit: str
    value: float
    u: float
    dof: float
    k: float
    U: float
    #: The coverage probability in per cent, or None where k is fixed.
    probability: float | None
    rounded: Rounded
    #: Every entered quantity of the model, and every derived one that has sources; the result itself last.
    rows: tuple[Row, ...]

    @property
    def symbol(self) -> str:
        return self.measurand.symbol

    @property
    def relative_U(self) -> float | None:
        """U in per cent of the value, unless that is zero."""
        return 100 * self.U / abs(self.value) if self.value else None

    @property
    def effects(self) -> list[tuple[Row, Effect]]:
        return [(row, effect) for row in self.rows for effect in row.effects]


@dataclass(frozen=True)
class Outcome:
    """A measurand's budget, or the problems that leave it without one."""

    measurand: Measurand
    budget: Budget | None
    problems: tuple[Problem, ...]
    #: False for an element that is offered but has nothing entered yet, while another has.
    started: bool


@dataclass(frozen=True)
class Estimate:
    """A quantity's value with its whole uncertainty, that of its inputs included."""

    value: float
    u: float
    dof: float


@dataclass(frozen=True)
class Evaluation:
    document: Document
    outcomes: tuple[Outcome, ...]
    #: By symbol, for each quantity that could be worked out, in use or not.
    estimates: Mapping[str, Estimate]
    #: By symbol, for each quantity whose own value could be worked out, even if a source could not.
    values: Mapping[str, float]
    #: By the symbol of the calibrated quantity, for each line that could be fitted.
    lines: Mapping[str, Line]

    @property
    def budgets(self) -> list[Budget]:
        return [outcome.budget for outcome in self.outcomes if outcome.budget]

    @property
    def problems(self) -> list[Problem]:
        """What keeps a started measurand from having a result."""
        started = (outcome for outcome in self.outcomes if outcome.started)
        return list(dict.fromkeys(problem for outcome in started for problem in outcome.problems))

    def outcome(self, symbol: str) -> Outcome:
        return next(outcome for outcome in self.outcomes if outcome.measurand.symbol == symbol)


@dataclass(frozen=True)
class Results:
    """One measurand over many samples, as arrays. A sample that has no result is NaN in all of them."""

    value: Real
    u: Real
    dof: Real
    k: Real
    U: Real
    #: What keeps every sample from having a result.
    problems: tuple[Problem, ...]
