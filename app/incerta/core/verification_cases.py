"""The kinds of published case, and how the product's own engine works out the figures of each.

A figure's key is a word of verification.FIGURE_NAMES, and then, after a space, what it is a figure of.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, Literal

from incerta.core.budget import Budget
from incerta.core.calibration import fit_line
from incerta.core.coverage import Coverage, whole_dof
from incerta.core.document import Document, Measurand, Method, Quantity
from incerta.core.edits import set_value
from incerta.core.engine import evaluate
from incerta.core.monte_carlo import plan_simulation, simulate
from incerta.core.record import Address, Record, put, replace
from incerta.core.samples.batch import evaluate_samples
from incerta.core.samples.replicates import ALPHA, find_replicates
from incerta.core.sources import Shape, Source, new_source
from incerta.core.statistics import Summary, anova, grubbs
from incerta.core.text import Label
from incerta.core.validation import lines as validation_lines
from incerta.core.validation.assessment import assess

#: Gives a built-in example by name.
Examples = Callable[[str], Document]
Obtained = Mapping[str, float | str | None]


class Expected(Record, frozen=True):
    """One right answer. Give `printed`, `exact` or `text`."""

    key: str
    #: As published. It must be met within half a unit of its last digit, unless a tolerance is given.
    printed: str = ""
    #: From an independent calculation.
    exact: float | None = None
    text: str = ""
    within: float | None = None
    relative: float | None = None
    #: Why a printed figure has a tolerance of its own.
    because: Literal["", "rounded", "cut", "random"] = ""


class Case(Record, frozen=True, kw_only=True, tag_field="kind"):
    name: str
    title: Label = Label()
    #: The publication.
    credit: str
    figures: tuple[Expected, ...]

    def obtain(self, examples: Examples) -> Obtained:
        raise NotImplementedError


class Edit(Record, frozen=True):
    address: Address
    value: Any


def _budget_figures(budget: Budget) -> dict[str, float | str | None]:
    figures: dict[str, float | str | None] = {
        key: getattr(budget, key) for key in ("value", "u", "dof", "k", "U")
    }
    return figures | {"reported": str(budget.rounded), "whole_dof": float(whole_dof(budget.dof))}


class ExampleCase(Case, frozen=True, kw_only=True, tag="example"):
    example: str
    values: Mapping[str, float] = {}
    edits: tuple[Edit, ...] = ()

    def obtain(self, examples: Examples) -> Obtained:
        document = examples(self.example)
        for symbol, value in self.values.items():
            document = set_value(document, symbol, value)
        for edit in self.edits:
            document = put(document, edit.address, edit.value)
        evaluation = evaluate(document)
        budget = evaluation.budgets[0]
        figures = _budget_figures(budget) | {"relative_U": budget.relative_U}
        figures |= {f"share {row.symbol}": row.share for row in budget.rows}
        figures |= {f"u {symbol}": estimate.u for symbol, estimate in evaluation.estimates.items()}
        for line in evaluation.lines.values():
            figures |= {"slope": line.slope, "intercept": line.intercept}
        return figures


class Input(Record, frozen=True):
    value: float
    shape: Shape | Literal["normal"] = "normal"
    u: float = 0.0
    half_width: float = 0.0
    dof: float | Literal[""] = ""

    @property
    def source(self) -> Source:
        if self.shape == "normal":
            return new_source("stated", u=self.u, dof=self.dof)
        return replace(new_source("tolerance", half_width=self.half_width, dof=self.dof), shape=self.shape)


class ModelCase(Case, frozen=True, kw_only=True, tag="model"):
    """A formula of inputs, made into a document like any method's."""

    model: str
    inputs: Mapping[str, Input]
    #: Formulas of the inputs whose u is published too, by name.
    parts: Mapping[str, str] = {}
    probability: float = 95.0
    monte_carlo: bool = False

    def document(self) -> Document:
        quantities = (
            *(Quantity(key, value=item.value, sources=(item.source,)) for key, item in self.inputs.items()),
            *(
                Quantity(key, origin="formula", formula=formula)
                for key, formula in {**self.parts, "y": self.model}.items()
            ),
        )
        coverage = Coverage("student", probability=self.probability)
        return Document(Method(self.name), quantities, (Measurand("y"),), coverage=coverage)

    def obtain(self, examples: Examples) -> Obtained:
        evaluation = evaluate(self.document())
        (budget,) = evaluation.budgets
        figures = _budget_figures(budget) | {f"u {part}": evaluation.estimates[part].u for part in self.parts}
        if self.monte_carlo:
            simulated = simulate(plan_simulation(evaluation, budget))
            figures |= {
                "simulated_mean": simulated.mean,
                "simulated_u": simulated.u,
                "symmetric_low": simulated.symmetric.low,
                "symmetric_high": simulated.symmetric.high,
                "shortest_low": simulated.shortest.low,
                "shortest_high": simulated.shortest.high,
            }
        return figures


class LineCase(Case, frozen=True, kw_only=True, tag="line"):
    x: tuple[float, ...]
    y: tuple[float, ...]
    #: The x at which the intercept is taken, and those at which the line is read.
    origin: float = 0.0
    read_at: tuple[float, ...] = ()

    def obtain(self, examples: Examples) -> Obtained:
        line = fit_line([x - self.origin for x in self.x], self.y)
        covariance = (line.u_signal(1.0) ** 2 - line.u_intercept**2 - line.u_slope**2) / 2
        figures = {
            key: getattr(line, key) for key in ("intercept", "u_intercept", "slope", "u_slope", "s_res")
        }
        for x in self.read_at:
            figures[f"value {x:g}"] = line.signal(x - self.origin)
            figures[f"u {x:g}"] = line.u_signal(x - self.origin)
        return figures | {
            "correlation": covariance / (line.u_intercept * line.u_slope),
            "r2": line.r_squared,
            "F": (line.slope / line.u_slope) ** 2,
        }


class AnovaCase(Case, frozen=True, kw_only=True, tag="anova"):
    groups: tuple[tuple[float, ...], ...]

    def obtain(self, examples: Examples) -> Obtained:
        if (table := anova([Summary.of(group) for group in self.groups])) is None:
            return {}
        keys = [f"{term}_{part}" for term in ("df", "ss", "ms") for part in ("between", "within")]
        explained = table.ss_between / (table.ss_between + table.ss_within)
        return {key: getattr(table, key) for key in keys} | {
            "F": table.F,
            "r2": explained,
            "s_res": table.s_r,
        }


class SeriesCase(Case, frozen=True, kw_only=True, tag="series"):
    values: tuple[float, ...]

    def obtain(self, examples: Examples) -> Obtained:
        series, both, one = Summary.of(self.values), grubbs(self.values), grubbs(self.values, two_sided=False)
        figures = {"mean": series.mean, "s": series.s}
        if both and one:
            figures |= {"G": both.G, "G_two_sided": both.critical, "G_one_sided": one.critical}
            figures["outlier"] = both.value if both.is_outlier else math.nan
        return figures


class ReplicatesCase(Case, frozen=True, kw_only=True, tag="replicates"):
    example: str

    def obtain(self, examples: Examples) -> Obtained:
        figures: dict[str, float | str] = {}
        for group in find_replicates(evaluate_samples(examples(self.example))).groups:
            figures |= {f"{key} {group.name}": getattr(group, key) for key in ("value", "u", "u_instrument")}
            figures[f"kept {group.name}"] = " ".join(map(str, group.kept))
            figures |= {f"p {group.name}, {first}–{second}": p for first, second, p in group.pairs}
            figures[f"differing {group.name}"] = sum(p < ALPHA for *_, p in group.pairs)
        return figures


class ValidationCase(Case, frozen=True, kw_only=True, tag="validation"):
    example: str

    def obtain(self, examples: Examples) -> Obtained:
        assessment = assess(examples(self.example))
        lowest, highest = assessment.working_range or (None, None)
        figures: dict[str, float | str | None] = {
            "lod": assessment.lod,
            "loq": assessment.loq,
            "lowest": lowest,
            "highest": highest,
            "fit": float(assessment.passes),
        }
        for line in assessment.lines:
            if not (key := _VALIDATION_KEYS.get((line.part, line.figure))):
                continue
            if line.part == "selectivity":
                key += f" {int(line.address[-1]) + 1}"
            elif line.level is not None:
                analyst = assessment.series[line.groups[0][0]].series.analyst if line.part == "loq" else ""
                key += f" {line.level:g} {assessment.unit} {analyst}".rstrip()
            figures[key] = line.value
            if line.figure == validation_lines.GRUBBS_ALL and line.criterion:
                figures["G_two_sided"] = line.criterion.high.value
        return figures


LOD_ALL, LOQ_ALL = validation_lines.detection_figures("three-lod", with_excluded=True)
_VALIDATION_KEYS: Mapping[tuple[str, validation_lines.Figure], str] = {
    ("blanks", validation_lines.MEAN): "mean",
    ("blanks", validation_lines.DEVIATION): "s",
    ("blanks", validation_lines.GRUBBS_ALL): "G",
    ("blanks", LOD_ALL): "lod_all",
    ("blanks", LOQ_ALL): "loq_all",
    ("loq", validation_lines.RECOVERY): "recovery",
    ("loq", validation_lines.RSD): "rsd",
    ("loq", validation_lines.ERROR): "error",
    ("intermediate", validation_lines.S_R): "s_r",
    ("intermediate", validation_lines.S_I): "s_I",
    ("selectivity", validation_lines.SPIKE_RECOVERY): "spike",
    ("relative", validation_lines.RELATIVE_U): "worst",
}

AnyCase = ExampleCase | ModelCase | LineCase | AnovaCase | SeriesCase | ReplicatesCase | ValidationCase
