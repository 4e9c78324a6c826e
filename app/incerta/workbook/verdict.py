"""The statement of a result and its conformity as live text, by the rules of core.conformity."""

import math
from dataclasses import dataclass

from incerta.core import conformity
from incerta.core.budget import Outcome
from incerta.core.conformity import BELOW_LOQ, ON_THE_LIMIT, Verdict
from incerta.core.text import Text
from incerta.workbook import styles
from incerta.workbook.calculation_sheet import ResultCells, significant
from incerta.workbook.formulas import (
    INFINITE,
    MISSING,
    PASSED,
    Term,
    constant,
    guarded,
    literal,
    quoted,
    sentence,
)
from incerta.workbook.inputs_sheet import Specification
from incerta.workbook.page import Page

#: As good as infinite for the probability of conformity, and within what TDIST takes.
_MOST_DOF = 1_000_000


@dataclass(frozen=True)
class Conclusion:
    """Formulas of texts."""

    statement: Term
    conformity: Term


def conclude(page: Page, outcome: Outcome, result: ResultCells, limits: Specification) -> Conclusion:
    """Write the steps on `page`, below those of `result`."""
    budget, say = outcome.budget, page.locale.say
    is_below = bool(budget and conformity.below_loq(outcome.measurand, budget.value))
    under = f"IF({_has_loq(limits)},IF({_at_least(result.value.text, limits.loq)},0,1),0)"
    below = page.figure(
        Text("Under the LOQ (1 is yes)"), guarded(under, float(is_below), numbers=[result.value])
    )
    document = page.book.document
    name, unit = (
        say(document[outcome.measurand.symbol].name),
        document.reported_unit(outcome.measurand.symbol),
    )
    unit = f" {unit}".rstrip()
    full = f'{quoted(f"{name} = (")}&{result.rounded_value}&" ± "&{result.rounded_U}&{quoted(f"){unit}")}'
    short = f"{quoted(f'{name} {say(BELOW_LOQ)} (')}&{significant(limits.loq, 4)}&{quoted(f'{unit})')}"
    unfinished = page.locale.tr("{name}: no result. See the messages in red on the other sheets.", name=name)
    statement = Term(
        f'IF({result.rounded_U}="{MISSING}",{quoted(unfinished)},IF({below}=1,{short},{full}))',
        conformity.reported_statement(budget, page.locale) if budget else unfinished,
    )
    return Conclusion(statement, _conformity(page, outcome, result, limits, below))


def _conformity(
    page: Page, outcome: Outcome, result: ResultCells, limits: Specification, below: Term
) -> Term:
    locale, budget, lower, upper = page.locale, outcome.budget, limits.lower, limits.upper
    judged = conformity.conformity(budget) if budget else None
    span = conformity.limits_of(outcome.measurand)
    passed = ",".join(
        f'{check}="{PASSED}"' for term in (lower, upper, limits.rule.cell) for check in term.checks
    )
    ordered = f"OR(COUNT({lower},{upper})<2,{lower}<={upper})"
    ready = f"AND({passed},{ordered},COUNT({lower},{upper})>0,ISNUMBER({result.U}))"

    def figure(label: Text, text: str, value: str | float, unit: str = "") -> Term:
        formula = Term(f'IFERROR(IF({ready},{text},"{MISSING}"),"{MISSING}")', value if judged else math.nan)
        return page.figure(label, formula, unit, styles.FIGURE.but(shrink=True))

    guard_band = limits.rule.equals("guard-band")
    unit = page.book.document.reported_unit(outcome.measurand.symbol)
    band = figure(
        Text("Guard band"),
        f"IF({guard_band[0]},{result.U},0)",
        result.U.value if guard_band[1] else 0.0,
        unit,
    )
    words = figure(
        Text("Verdict"),
        _verdict(page, result.value, band, limits, below),
        locale.say(judged.verdict.words) if judged else "",
    )
    undecided = f"{words}={quoted(locale.say(Verdict.UNDECIDED.words))}"
    chance = figure(
        Text("Probability of conformity"),
        f'IF({undecided},"{MISSING}",{_probability(result, limits)})',
        judged.probability if judged else math.nan,
        "%",
    )
    percent = (
        f'IF({chance}>99.9,"> "&FIXED(99.9,1),IF({chance}<0.1,"< "&FIXED(0.1,1),FIXED({chance},1)))&" %"'
    )
    line = sentence(
        locale.tr(
            "{verdict} · probability of conformity {probability}",
            verdict="{verdict}",
            probability="{probability}",
        ),
        verdict=words,
        probability=Term(percent, ""),
    )
    ends = f'IF(ISBLANK({lower}),"≤ "&{upper},IF(ISBLANK({upper}),"≥ "&{lower},{lower}&" – "&{upper}))'
    source = f'IF(TRIM({limits.source})="",""," ("&TRIM({limits.source})&")")'
    rule = sentence(
        locale.tr(
            "Specification: {limits}. Decision rule: {rule} (ILAC G8).", limits="{limits}", rule="{rule}"
        ),
        limits=Term(f"{ends}&{quoted(f' {unit}'.rstrip())}&{source}", ""),
        rule=limits.rule.cell,
    )
    no_limits = constant(locale.tr("Conformity is not judged: no limits are set."))
    not_judged = constant(locale.tr("Conformity is not judged: check the limits and the inputs."))
    text = (
        f'IF(COUNTA({lower},{upper})=0,{no_limits},IF({words}="{MISSING}",{not_judged},'
        f'IF({undecided},{words},{line})&". "&{rule}))'
    )
    if judged:
        return Term(
            text,
            f"{conformity.verdict_line(judged, locale)}. {conformity.rule_line(outcome.measurand, unit, locale)}",
        )
    return Term(text, (not_judged if span.ends or span.problems else no_limits).value)


def _verdict(page: Page, value: Term, band: Term, limits: Specification, below: Term) -> str:
    lower, upper, loq = limits.lower, limits.upper, limits.loq
    too_fine = (
        f"OR(AND(ISNUMBER({upper}),NOT({_at_least(upper.text, loq)})),"
        f"AND({lower}>0,NOT({_at_least(lower.text, loq)})))"
    )
    tests = {
        Verdict.UNDECIDED: f"IF({below}=1,{too_fine},0)",
        Verdict.PASS: _within(f"{value}-{band}", f"{value}+{band}", limits),
        Verdict.CONDITIONAL_PASS: _within(value.text, value.text, limits),
        Verdict.CONDITIONAL_FAIL: _within(f"{value}+{band}", f"{value}-{band}", limits),
    }
    text = quoted(page.locale.say(Verdict.FAIL.words))
    for verdict, test in reversed(tests.items()):
        text = f"IF({test},{quoted(page.locale.say(verdict.words))},{text})"
    return text


def _probability(result: ResultCells, limits: Specification) -> str:
    value, u = result.value, result.u
    dof = f'IF({result.whole_dof}="{INFINITE}",{_MOST_DOF},MIN({result.whole_dof},{_MOST_DOF}))'

    def under(limit: Term, if_empty: int) -> str:
        """Student's distribution function, from the one tail that TDIST gives."""
        tail = f"TDIST(ABS({limit}-{value})/{u},{dof},1)"
        return f"IF(ISBLANK({limit}),{if_empty},0.5+SIGN({limit}-{value})*(0.5-{tail}))"

    certain = f"IF({_within(value.text, value.text, limits)},100,0)"
    return f"IF({u}=0,{certain},100*({under(limits.upper, 1)}-{under(limits.lower, 0)}))"


def _has_loq(limits: Specification) -> str:
    return f'AND(ISNUMBER({limits.loq}),{limits.loq.checks[0]}="{PASSED}")'


def _at_least(number: str, limit: Term) -> str:
    return f"{number}>={limit}-{literal(ON_THE_LIMIT)}*ABS({limit})"


def _within(low: str, high: str, limits: Specification) -> str:
    """That `low` is not under the lower limit, nor `high` over the upper one."""
    lower, upper = limits.lower, limits.upper
    at_most = f"{high}<={upper}+{literal(ON_THE_LIMIT)}*ABS({upper})"
    return f"AND(OR(ISBLANK({lower}),{_at_least(low, lower)}),OR(ISBLANK({upper}),{at_most}))"
