"""The sheet that combines a budget: sensitivities, u, ν_eff, k, U, and the rounding."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

from incerta.core.budget import Budget, Outcome
from incerta.core.coverage import DOF_DECIMALS, student_k, whole_dof
from incerta.core.expression import Name, Operation, parse
from incerta.core.rounding import TRUSTED_DIGITS
from incerta.core.statement import coverage_note
from incerta.core.text import Text, Words
from incerta.workbook import styles
from incerta.workbook.formulas import INFINITE, Term, choose, derive, guarded, sentence
from incerta.workbook.inputs_sheet import Reporting
from incerta.workbook.propagation import HEADS, Combined, Influence, effective_dof, propagate

if TYPE_CHECKING:
    from incerta.workbook.workings import Workings

_WIDTHS = (46.0, 24.0, 15.0, 15.0, 15.0, 15.0, 42.0)
SHARE, LEGEND = len(HEADS), len(HEADS) + 1
#: From here on t is the normal quantile plus the first term in 1/ν, since TINV loses digits or fails.
_MANY_DOF = 1_000_000


@dataclass(frozen=True)
class ResultCells:
    """One budget on this sheet. The last three are texts."""

    influences: Mapping[str, Influence]
    #: In per cent, for each quantity with sources. They are the first rows, each with its text for a legend.
    shares: Mapping[str, Term]
    value: Term
    u: Term
    dof: Term
    whole_dof: Term
    k: Term
    U: Term
    rounded_value: Term
    rounded_U: Term
    coverage: Term


def share_of(contribution: Term, u: Term) -> Term:
    value = 100 * (contribution.value / u.value) ** 2 if u.value else 0.0
    return guarded(f"IF({u}=0,0,100*({contribution}/{u})^2)", value, contribution, u)


class CalculationSheet:
    def __init__(self, workings: "Workings") -> None:
        self._workings = workings
        self._document = workings.book.document
        self.page = workings.book.add_page(Text("Calculation"), _WIDTHS, landscape=True)
        self.page.title(Text("Calculation"))

    def write(self, outcome: Outcome, reporting: Reporting) -> ResultCells:
        page, document, symbol = self.page, self._document, outcome.measurand.symbol
        result, unit = document[symbol], document.reported_unit(symbol)
        names: dict[str, Words] = {
            item.symbol: document.name_of(item, result.analyte) for item in document.tree(symbol)
        }
        names[symbol] = Text("Whole method")
        page.heading(result.name)
        head, conversion = page.row, parse(document.conversion or "1")
        influences, formulas = propagate(self._workings, page, {symbol: derive(conversion, {})}, names)
        page.next_row()
        model = Operation("*", Name("x"), conversion) if document.conversion else Name("x")
        value = page.figure(Text("Value"), derive(model, {"x": self._workings.inputs.value(symbol)}), unit)
        u = page.figure(
            Text("Combined standard uncertainty u"),
            guarded(formulas.u.text, formulas.u.value, numbers=[value]),
            unit,
        )
        weight = page.figure("Σ (c·u)⁴/ν", formulas.weight)
        dof = page.figure(Text("Effective degrees of freedom"), effective_dof(Combined(u, weight)))
        rounded_down = f'IF({dof}="{INFINITE}",{dof},MAX(1,INT(ROUND({dof}+0,{DOF_DECIMALS}))))'
        whole = page.figure(
            Text("Degrees of freedom, rounded down"),
            guarded(rounded_down, dof.value if math.isinf(dof.value) else whole_dof(dof.value), dof),
        )
        k = page.figure(Text("Coverage factor k"), _coverage_factor(reporting, whole))
        expanded = page.figure(Text("Expanded uncertainty U"), derive("k * u", {"k": k, "u": u}), unit)
        budget = outcome.budget if expanded.is_usable else None
        rounded = self._round(value, expanded, reporting, budget, unit)
        note = page.figure(Text("Coverage"), self._coverage_note(reporting, k, whole, expanded, budget))
        shares = self._shares(head, influences, u)
        return ResultCells(influences, shares, value, u, dof, whole, k, expanded, *rounded, note)

    def _shares(self, head: int, influences: Mapping[str, Influence], u: Term) -> dict[str, Term]:
        page, shares = self.page, {}
        page.text(head, SHARE, f"{page.locale.tr('Share')}, %", styles.COLUMN_HEAD)
        page.text(head, LEGEND, Text("In the pie's legend"), styles.COLUMN_HEAD)
        for symbol, influence in influences.items():
            if influence.contribution:
                share = shares[symbol] = page.formula(
                    influence.row, SHARE, share_of(influence.contribution, u)
                )
                percent = Term(f"FIXED({share},1,1)", page.locale.fixed(share.value, 1))
                legend = sentence(
                    "{name}: {percent}\N{NO-BREAK SPACE}%", name=influence.name, percent=percent
                )
                page.formula(
                    influence.row,
                    LEGEND,
                    choose(f"ISNUMBER({share})", share.is_usable, legend, influence.name),
                    styles.LABEL,
                )
        return shares

    def _round(
        self, value: Term, expanded: Term, reporting: Reporting, budget: Budget | None, unit: str
    ) -> tuple[Term, Term]:
        """The value and U as texts, rounded as core.rounding does.

        Each is scaled until its last digit is the units', and float noise is rounded off before it is rounded.
        """
        page, digits, up = self.page, reporting.digits, reporting.mode.equals("up")
        shown = (budget.rounded.value, budget.rounded.U) if budget else ("0", "0")
        first = digits.value - 1 - math.floor(math.log10(expanded.value)) if budget and budget.U else 0
        place = f"IF({expanded}=0,0,{digits}-1-INT(LOG10({expanded})))"
        shift = page.figure(Text("Decimals of U before rounding"), guarded(place, first, expanded, digits))
        scaled = f"ROUND({expanded}*10^{shift},{TRUSTED_DIGITS}-{digits})"
        figures = float(Decimal(shown[1]).scaleb(first))
        steps = f"IF({up[0]},ROUNDUP({scaled},0),ROUND({scaled},0))"
        whole = page.figure(
            Text("Digits of the rounded U"), guarded(steps, figures, shift, reporting.mode.cell)
        )
        # The place comes from the rounded U: 0.996 becomes 1.0, not 1.00.
        carried = guarded(
            f"{shift}-IF({whole}>=10^{digits},1,0)", first - (figures >= 10**digits.value), numbers=[whole]
        )
        decimals = page.figure(Text("Decimals reported"), carried)
        noise = f"MAX(2,{TRUSTED_DIGITS - 1}-INT(LOG10(MAX(0.1,ABS({value})*10^{decimals}))))"
        numbers = (f"ROUND(ROUND({value}*10^{decimals},{noise}),0)/10^{decimals}", f"{whole}/10^{shift}")
        without_u = (f'{significant(value, 6)}&""', '"0"')
        # FIXED writes the reader's decimal mark, where TEXT would need a format in the reader's language.
        rounded_value, rounded_u = (
            page.figure(
                label,
                guarded(
                    f"IF({expanded}=0,{plain},FIXED({number},MAX(0,{decimals}),1))",
                    page.locale.marked(text),
                    numbers=[decimals],
                ),
                unit,
            )
            for label, number, plain, text in zip(
                (Text("Value, rounded"), Text("U, rounded")), numbers, without_u, shown, strict=True
            )
        )
        return rounded_value, rounded_u

    def _coverage_note(
        self, reporting: Reporting, k: Term, dof: Term, expanded: Term, budget: Budget | None
    ) -> Term:
        student = f'FIXED({k},2,1)&" ("&{reporting.probability}&" %; ν = "&{dof}&")"'
        text = f'"k = "&IF({reporting.rule.equals("fixed")[0]},{k},{student})'
        return guarded(text, coverage_note(budget, self.page.locale) if budget else "", numbers=[expanded])


def significant(number: Term, digits: int) -> str:
    return f"IF({number}=0,0,ROUND({number},{digits - 1}-INT(LOG10(ABS({number})))))"


def _coverage_factor(reporting: Reporting, dof: Term) -> Term:
    probability = reporting.probability
    z = f"NORMSINV(0.5+{probability}/200)"
    student = guarded(
        f'IF({dof}="{INFINITE}",{z},IF({dof}+0<{_MANY_DOF},TINV(1-{probability}/100,{dof}),{z}+({z}^3+{z})/(4*{dof})))',
        student_k(probability.value, dof.value) if reporting.rule.chosen == "student" else math.nan,
        probability,
        dof,
    )
    chosen = choose(*reporting.rule.equals("fixed"), derive("k", {"k": reporting.k}), student)
    return guarded(chosen.text, chosen.value, reporting.rule.cell)
