"""The sheet of calibration: the standards, the least-squares line, and what the standards' u contribute.

The fit has a row for each standard, weighted by its number of points. That gives the same line as a row for each
reading, and lets a supervisor add a reading or empty a standard.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from incerta.core.calibration import STANDARD_SENSITIVITY, Standard, fit_line
from incerta.core.checks import NOT_NEGATIVE, summary
from incerta.core.document import Quantity
from incerta.core.record import Address
from incerta.core.text import Text, Words, with_unit
from incerta.workbook import styles
from incerta.workbook.formulas import (
    PASSED,
    Case,
    Term,
    all_passed,
    choose,
    derive,
    entry_cases,
    guarded,
    series_cases,
)
from incerta.workbook.page import VALUE
from incerta.workbook.propagation import Combined, effective_dof, propagate

if TYPE_CHECKING:
    from incerta.workbook.workings import Workings

_WIDTHS = (38.0, *[14.0] * 7)
_CONCENTRATION, _STATED_U, _SIGNALS = range(1, 4)
_N, _X, _Y, _DX, _DY, _RESIDUAL, _WITHIN = range(1, 8)
_ZERO = Term("0", 0.0)
_INCOMPLETE = Text("A standard is incomplete.")
_TOO_FEW = Text("Enter at least three standards of different concentration.")


@dataclass(frozen=True)
class _Entered:
    """A standard's row in the table of inputs."""

    standard: Standard
    row: int
    concentration: Term
    #: None for a solution of a chain, whose u is worked out only where a source needs it.
    u: Term | None
    signals: Term
    check: Term
    #: Excel's condition that the row is empty, and whether it is now.
    is_blank: tuple[str, bool]


@dataclass(frozen=True)
class _Fit:
    entered: Sequence[_Entered]
    #: The n, x and y of each standard.
    points: Sequence[Mapping[str, Term]]
    line: Mapping[str, Term]


class CalibrationSheet:
    def __init__(self, workings: "Workings") -> None:
        self._workings = workings
        self._document = workings.book.document
        self._page = workings.book.add_page(Text("Calibration"), _WIDTHS)
        self._fits: dict[str, _Fit] = {}
        self._uncertainties: dict[str, tuple[list[Term], Term]] = {}
        self._page.title(Text("Calibration"))

    def line(self, quantity: Quantity) -> Mapping[str, Term]:
        """The cells of Line.terms and of the intercept, written on first use."""
        return self._fit(quantity).line

    def standards_u(self, quantity: Quantity) -> Term:
        """The range of the standards' u."""
        return self._uncertainty(quantity)[1]

    def propagated(self, quantity: Quantity) -> dict[str, Term]:
        """u and ν of the standards' effect on the quantity, in which a shared stock counts once."""
        page, fit = self._page, self._fit(quantity)
        us, every_u = self._uncertainty(quantity)
        value, unit = self._workings.inputs.value(quantity.symbol), self._document.unit_of(quantity)
        self._heading(quantity, Text("Standards: propagated through the fit"))
        page.column_heads((Text("Standard"), Text("c"), Text("c·u")))
        top, stated = page.row, []
        chains: dict[str, list[Term]] = {}
        for index, (entered, point, u) in enumerate(zip(fit.entered, fit.points, us, strict=True)):
            row = self._standard_row(index)
            slope = derive(STANDARD_SENSITIVITY, {**fit.line, **point, "c": value})
            c = page.formula(row, 1, choose(*entered.is_blank, _ZERO, slope))
            if entered.standard.chain:
                chains.setdefault(entered.standard.chain, []).append(c)
            else:
                contribution = derive("c * u", {"c": c, "u": u})
                stated.append(page.formula(row, 2, choose(*entered.is_blank, _ZERO, contribution)))
        cells = page.reference(top, 2, max(page.row - 1, top))
        formula = guarded(
            f"SQRT(SUMSQ({cells}))",
            math.hypot(*(term.value for term in stated)),
            every_u,
            fit.line["slope"],
            numbers=[value],
        )
        terms = {"stated": page.figure(Text("From the stated u"), formula, unit), "chains": _ZERO}
        weight = _ZERO
        if chains:
            seeds = {symbol: _total(parts) for symbol, parts in chains.items()}
            _, whole = propagate(self._workings, page, seeds)
            terms["chains"] = page.figure(Text("From the dilution chains"), whole.u, unit)
            weight = page.figure("Σ (c·u)⁴/ν", whole.weight)
        u = page.figure(Text("Standard uncertainty u"), derive("sqrt(stated**2 + chains**2)", terms), unit)
        dof = page.figure(Text("Degrees of freedom"), effective_dof(Combined(u, weight)))
        return {"u_propagated": u, "dof_propagated": dof}

    def _fit(self, quantity: Quantity) -> _Fit:
        if quantity.symbol not in self._fits:
            self._fits[quantity.symbol] = self._write_fit(quantity, *self._write_standards(quantity))
        return self._fits[quantity.symbol]

    def _write_standards(self, quantity: Quantity) -> tuple[list[_Entered], str]:
        """The rows of inputs, and the range of their checks."""
        page, standards = self._page, quantity.calibration.standards if quantity.calibration else ()
        solutions = {item.chain: self._workings.inputs.value(item.chain) for item in standards if item.chain}
        readings = max((len(standard.signals) for standard in standards), default=1) + 1
        check_column = _SIGNALS + max(readings, 2)
        if check_column + 2 > len(_WIDTHS):
            page.sheet.set_column(len(_WIDTHS), check_column + 1, _WIDTHS[-1])
        self._heading(quantity, Text("Standards"))
        unit = self._document.unit_of(quantity)
        signals = (Text("Signal {number}", number=at + 1) for at in range(check_column - _SIGNALS))
        amounts = (with_unit(head, unit) for head in (Text("Concentration"), Text("u")))
        page.column_heads((Text("Standard"), *amounts, *signals, Text("Check")))
        top, rows = page.row, []
        cases: list[Case]
        for index, standard in enumerate(standards):
            address: Address = (*quantity.address, "calibration", "standards", index)
            row = self._standard_row(index, self._document[standard.chain].name if standard.chain else "")
            cells = page.series(row, _SIGNALS, (*address, "signals"), check_column - _SIGNALS, across=True)
            if standard.chain:
                x = page.formula(row, _CONCENTRATION, derive("x", {"x": solutions[standard.chain]}))
                u, cases = None, [(f"NOT(ISNUMBER({x}))", not x.is_usable, Text("Check its inputs."))]
            else:
                x, u = (
                    page.entry(row, _CONCENTRATION, (*address, "concentration")),
                    page.entry(row, _STATED_U, (*address, "u")),
                )
                cases = entry_cases(x, standard.concentration, NOT_NEGATIVE)
            blank = (
                f"COUNTA({page.reference(row, _CONCENTRATION, row, check_column - 1)})=0",
                standard.is_blank,
            )
            check = page.check(
                row, check_column, [(*blank, None), *cases, *series_cases(cells, standard.signals, 1)], span=2
            )
            rows.append(_Entered(standard, row, x, u, cells, check, blank))
        return rows, page.reference(top, check_column, max(page.row - 1, top))

    def _write_fit(self, quantity: Quantity, entered: list[_Entered], checks: str) -> _Fit:
        page = self._page
        fit_means = bool(quantity.calibration and quantity.calibration.fit_means)
        self._heading(
            quantity, Text("Line fitted to the means") if fit_means else Text("Line fitted to every reading")
        )
        page.column_heads(
            (
                Text("Standard"),
                Text("Points, n"),
                "x",
                "y",
                "x − x̄",
                "y − ȳ",
                Text("Residual"),
                Text("Squares about y"),
            )
        )
        top = page.row
        points = [
            self._point(self._standard_row(index), item, fit_means) for index, item in enumerate(entered)
        ]
        if not entered:
            page.next_row()
        n, x, y, dx, dy, residual, within = (
            page.reference(top, at, page.row - 1) for at in range(_N, _WITHIN + 1)
        )
        used = [
            (item, point) for item, point in zip(entered, points, strict=True) if not item.standard.is_blank
        ]
        between = f"SUMPRODUCT(ISNUMBER({x})*({x}>MIN({x}))*({x}<MAX({x})))=0"
        ready = self._check(
            Text("Check of the standards"),
            [
                all_passed(checks, [item.check for item in entered], _INCOMPLETE),
                (between, len({point["x"].value for _, point in used}) < 3, _TOO_FEW),
            ],
        )
        fitted = None
        if ready.value == PASSED:
            signals = ([point["y"].value] if fit_means else item.signals.value for item, point in used)
            pairs = [
                (point["x"].value, signal)
                for (_, point), own in zip(used, signals, strict=True)
                for signal in own
            ]
            fitted = fit_line(*zip(*pairs, strict=True))
        line: dict[str, Term] = {}

        def figure(key: str, label: Words, text: str) -> Term:
            value = float(getattr(fitted, key)) if fitted else math.nan
            formula = guarded(text, value, Term(text, value).checked_by(ready))
            line[key] = page.figure(label, formula)
            return line[key]

        count = figure("N", Text("Points, N"), f"SUM({n})")
        figure("x_mean", Text("Mean concentration, x̄"), f"SUMPRODUCT({n},{x})/{count}")
        figure("y_mean", Text("Mean signal, ȳ"), f"SUMPRODUCT({n},{y})/{count}")
        squares = figure("Sxx", "Sxx", f"SUMPRODUCT({n},{dx},{dx})")
        slope = figure("slope", Text("Slope b₁"), f"SUMPRODUCT({n},{dx},{dy})/{squares}")
        figure("intercept", Text("Intercept b₀"), f"{line['y_mean']}-{slope}*{line['x_mean']}")
        scatter = f"(SUMPRODUCT({n},{residual},{residual})+SUM({within}))"
        s_res = figure("s_res", Text("Residual standard deviation"), f"SQRT({scatter}/({count}-2))")
        for row, (item, point) in enumerate(zip(entered, points, strict=True), top):
            self._deviations(row, item, {**line, **point})
        steep = f"ABS({slope})>2*{s_res}/SQRT({squares}),ABS({slope})*(MAX({x})-MIN({x}))>1E-12*MAX(MAX({y}),-MIN({y}))"
        usable = self._check(
            Text("Check of the line"),
            [
                (f"COUNT({slope},{s_res})<2", fitted is None, Text("Check its inputs.")),
                (
                    f"NOT(AND({steep}))",
                    bool(fitted and fitted.is_flat),
                    Text("The line is flat: the signal does not follow the concentration."),
                ),
            ],
        )
        return _Fit(entered, points, {key: term.checked_by(usable) for key, term in line.items()})

    def _point(self, row: int, entered: _Entered, fit_means: bool) -> dict[str, Term]:
        page, signals = self._page, entered.signals.checked_by(entered.check)
        readings = signals.value if signals.is_usable else np.array([])
        mean, s, count = summary(readings) if len(readings) else (math.nan, 0.0, 0.0)
        points = f"MIN(1,COUNT({signals}))" if fit_means else f"COUNT({signals})"
        x = entered.concentration.checked_by(entered.check)
        within = guarded(f"IF(COUNT({signals})>1,DEVSQ({signals}),0)", s**2 * max(count - 1, 0), signals)
        page.formula(row, _WITHIN, _ZERO if fit_means else within)
        return {
            "n": page.formula(row, _N, guarded(points, min(count, 1) if fit_means else count, signals)),
            "x": page.formula(row, _X, guarded(x.text, x.value, numbers=[x])),
            "y": page.formula(row, _Y, guarded(f"AVERAGE({signals})", mean, signals)),
        }

    def _deviations(self, row: int, entered: _Entered, terms: dict[str, Term]) -> None:
        steps = (
            (_DX, "dx", "x - x_mean"),
            (_DY, "dy", "y - y_mean"),
            (_RESIDUAL, "residual", "dy - slope * dx"),
        )
        for column, name, formula in steps:
            terms[name] = self._page.formula(
                row, column, choose(*entered.is_blank, _ZERO, derive(formula, terms))
            )

    def _uncertainty(self, quantity: Quantity) -> tuple[list[Term], Term]:
        if quantity.symbol not in self._uncertainties:
            self._uncertainties[quantity.symbol] = self._write_uncertainty(quantity)
        return self._uncertainties[quantity.symbol]

    def _write_uncertainty(self, quantity: Quantity) -> tuple[list[Term], Term]:
        """The cell of each standard's u, and their range."""
        page, entered = self._page, self._fit(quantity).entered
        chains = {
            symbol: self._chain_u(symbol)
            for symbol in dict.fromkeys(item.standard.chain for item in entered)
            if symbol
        }
        self._heading(quantity, Text("Uncertainty of the standards"))
        page.column_heads((Text("Standard"), Text("u"), Text("Check")))
        top, us, checks = page.row, [], []
        for index, item in enumerate(entered):
            row = self._standard_row(index)
            if item.u is None:
                given = page.formula(item.row, _STATED_U, chains[item.standard.chain])
                cases: list[Case] = [
                    (f"NOT(ISNUMBER({given}))", not given.is_usable, Text("Check its inputs."))
                ]
            else:
                given, cases = item.u, entry_cases(item.u, item.standard.u, NOT_NEGATIVE)
            checks.append(page.check(row, 2, [(*item.is_blank, None), *cases], span=2))
            us.append(
                page.formula(row, 1, guarded(given.text, given.value, numbers=[given.checked_by(checks[-1])]))
            )
        if not entered:
            page.next_row()
        cells, check_cells = (page.reference(top, column, page.row - 1) for column in (1, 2))
        used = [u.value for u, item in zip(us, entered, strict=True) if not item.standard.is_blank]
        cases = [all_passed(check_cells, checks, _INCOMPLETE), (f"COUNT({cells})<3", len(used) < 3, _TOO_FEW)]
        return us, Term(cells, np.array(used)).checked_by(self._check(Text("Check"), cases))

    def _chain_u(self, symbol: str) -> Term:
        solution = self._document[symbol]
        self._heading(solution, Text("Dilution chain"))
        _, whole = propagate(self._workings, self._page, {symbol: derive("1", {})})
        return self._page.figure(Text("Standard uncertainty u"), whole.u, self._document.unit_of(solution))

    def _heading(self, quantity: Quantity, part: Text) -> None:
        self._page.heading(Text("{whole} › {part}", whole=self._document.name_of(quantity), part=part))

    def _standard_row(self, index: int, solution: Words = "") -> int:
        name = self._page.locale.tr("Standard {number}", number=index + 1)
        self._page.text(
            self._page.row,
            0,
            f"{name}: {self._page.locale.say(solution)}" if solution else name,
            styles.LABEL,
        )
        return self._page.next_row()

    def _check(self, label: Text, cases: Sequence[Case]) -> Term:
        self._page.text(self._page.row, 0, label, styles.LABEL)
        return self._page.check(self._page.next_row(), VALUE, cases, span=5)


def _total(terms: Sequence[Term]) -> Term:
    named = {f"c{index}": term for index, term in enumerate(terms)}
    return derive(" + ".join(named), named)
