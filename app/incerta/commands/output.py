"""Budgets on standard output, as text or as JSON. The JSON keys are public: add, but never change."""

import math
from typing import Any

from incerta.commands.common import print_table
from incerta.core.budget import Budget, Evaluation
from incerta.core.statement import coverage_note, statement, summary_line, table_lines
from incerta.core.text import Locale


def evaluation_json(evaluation: Evaluation, locale: Locale) -> dict[str, Any]:
    return {"budgets": [_budget_json(evaluation, budget) for budget in evaluation.budgets]}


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
        "reported": str(budget.rounded),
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


def finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def print_evaluation(evaluation: Evaluation, locale: Locale) -> None:
    for position, budget in enumerate(evaluation.budgets):
        if position:
            print()
        print(f"{statement(budget, locale)}   {coverage_note(budget, locale)}")
        print(summary_line(budget, locale), end="\n\n")
        print_table(table_lines(budget, locale))
