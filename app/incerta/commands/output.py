"""Budgets on standard output, as text or as JSON. The JSON keys are public: add, but never change."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

from incerta.commands.common import print_table
from incerta.core import monte_carlo_words
from incerta.core.budget import Budget, Evaluation
from incerta.core.conformity import conformity, reported, reported_statement, rule_line, verdict_line
from incerta.core.document import Document
from incerta.core.finding import Finding
from incerta.core.monte_carlo import Simulated
from incerta.core.review.findings import review
from incerta.core.review.largest import largest_source
from incerta.core.statement import coverage_note, summary_line, table_lines
from incerta.core.text import ENGLISH, Locale
from incerta.core.validation.assessment import assess
from incerta.core.validation.fitness import fitness
from incerta.register import register_if_reachable
from incerta.settings import load_settings

#: By the symbol of the measurand.
Simulations = Mapping[str, Simulated]

_LINE_WIDTH = 100


def _findings(evaluation: Evaluation) -> dict[str, list[Finding]]:
    has_equipment = any(quantity.equipment for quantity in evaluation.document.quantities)
    register = register_if_reachable(load_settings()) if has_equipment else ()
    return {budget.symbol: review(evaluation, budget, register) for budget in evaluation.budgets}


def evaluation_json(
    evaluation: Evaluation, locale: Locale, simulations: Simulations | None = None
) -> dict[str, Any]:
    """Only the findings' messages are in the user's language."""
    findings, budgets = _findings(evaluation), []
    for budget in evaluation.budgets:
        content = _budget_json(evaluation, budget)
        content["findings"] = [
            {"code": finding.code, "message": locale.say(finding.message)}
            for finding in findings[budget.symbol]
        ]
        content |= _conformity_json(budget)
        if simulations:
            content["monte_carlo"] = _simulation_json(simulations[budget.symbol])
        budgets.append(content)
    return {"budgets": budgets, **_validation_json(evaluation.document)}


def _budget_json(evaluation: Evaluation, budget: Budget) -> dict[str, Any]:
    return {
        "method": evaluation.document.method.key,
        "name": budget.name.en,
        "unit": budget.unit,
        "value": budget.value,
        "u": budget.u,
        "dof": finite_or_none(budget.dof),
        "k": budget.k,
        "U": budget.U,
        "reported": reported(budget, ENGLISH),
        "inputs": [
            {
                # As with --set, a budget's own element goes without saying.
                "symbol": row.symbol.removeprefix(f"{evaluation.document[budget.symbol].analyte}."),
                "value": row.value,
                "u": row.u,
                "dof": finite_or_none(row.dof),
                "sensitivity": row.sensitivity,
                "share": row.share,
            }
            for row in budget.rows
        ],
    }


def _conformity_json(budget: Budget) -> dict[str, Any]:
    if (judged := conformity(budget)) is None:
        return {}
    content = {
        "verdict": judged.verdict.code,
        "probability": finite_or_none(judged.probability),
        "lower": finite_or_none(judged.limits.low),
        "upper": finite_or_none(judged.limits.high),
        "rule": budget.measurand.limits.rule,
        "source": budget.measurand.limits.source,
    }
    return {"conformity": content}


def _simulation_json(simulated: Simulated) -> dict[str, Any]:
    return {
        "trials": simulated.plan.trials,
        "low": simulated.symmetric.low,
        "high": simulated.symmetric.high,
        "agrees": simulated.agrees,
        "seed": simulated.plan.seed,
        "mean": simulated.mean,
        "median": simulated.median,
        "u": simulated.u,
        "shortest_low": simulated.shortest.low,
        "shortest_high": simulated.shortest.high,
        "gum_low": simulated.gum.low,
        "gum_high": simulated.gum.high,
        "tolerance": simulated.tolerance,
        "noise": simulated.noise,
        "covered": simulated.covered,
    }


def _validation_json(document: Document) -> dict[str, Any]:
    if document.study is None:
        return {}
    assessment = assess(document)
    content = {
        "lod": assessment.lod,
        "loq": assessment.loq,
        "passes": assessment.passes,
        "confirmed_loq": assessment.confirmed_loq,
        "working_range": assessment.working_range,
    }
    return {"validation": content}


def finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def print_evaluation(evaluation: Evaluation, locale: Locale, simulations: Simulations | None = None) -> None:
    findings = _findings(evaluation)
    for position, budget in enumerate(evaluation.budgets):
        if position:
            print()
        _print_budget(evaluation, budget, locale)
        _print_findings(findings[budget.symbol], locale)
        if simulations:
            _print_simulation(simulations[budget.symbol], budget.unit, locale)
    if evaluation.document.study is not None:
        statement = fitness(assess(evaluation.document))
        print()
        for words in (statement.headline, *statement.limits, *statement.remarks):
            _print_wrapped(locale.say(words))


def _print_budget(evaluation: Evaluation, budget: Budget, locale: Locale) -> None:
    print(f"{reported_statement(budget, locale)}   {coverage_note(budget, locale)}")
    print(summary_line(budget, locale))
    if judged := conformity(budget):
        print(verdict_line(judged, locale))
        _print_wrapped(rule_line(budget.measurand, budget.unit, locale))
    print()
    print_table(table_lines(budget, locale))
    if advice := largest_source(evaluation, budget):
        print()
        _print_wrapped(locale.say(advice))


def _print_findings(findings: list[Finding], locale: Locale) -> None:
    if findings:
        print()
    for finding in findings:
        _print_wrapped(f"! [{finding.code}] {locale.say(finding.message)}", indent="  ")


def _print_simulation(simulated: Simulated, unit: str, locale: Locale) -> None:
    print(f"\n{locale.tr('Monte Carlo')}: {monte_carlo_words.settings_line(simulated, locale)}")
    print_table([("", *pair) for pair in monte_carlo_words.figure_lines(simulated, unit, locale)])
    print(monte_carlo_words.headline(simulated, locale))
    _print_wrapped(monte_carlo_words.explanation(simulated, unit, locale))


def _print_wrapped(text: str, indent: str = "") -> None:
    print(textwrap.fill(text, _LINE_WIDTH, subsequent_indent=indent, break_on_hyphens=False))
