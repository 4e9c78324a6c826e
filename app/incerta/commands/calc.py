"""incerta calc BUDGET [--set SYMBOL=VALUE]… [--monte-carlo] [--json] [-o OUT.xlsx]"""

import argparse

from incerta.commands import common
from incerta.commands.output import evaluation_json, print_evaluation
from incerta.core.document import Document
from incerta.core.edits import find_symbol, set_value
from incerta.core.entries import parse_entry
from incerta.core.monte_carlo import plan_simulation, simulate
from incerta.core.record import replace
from incerta.core.text import InputError, Locale, Text


def configure(parser: argparse.ArgumentParser, locale: Locale) -> None:
    common.add_budget(parser, locale)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="SYMBOL=VALUE",
        help=locale.tr("replace a quantity's value"),
    )
    parser.add_argument(
        "--monte-carlo", action="store_true", help=locale.tr("check the interval by Monte Carlo (JCGM 101)")
    )
    parser.add_argument("--trials", type=int, metavar="N", help=locale.tr("replace the number of trials"))
    parser.add_argument("--seed", type=int, metavar="N", help=locale.tr("replace the seed of the trials"))
    common.add_json(parser, locale)
    common.add_save(parser, locale)


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    document = common.load_budget(arguments.budget, locale)
    for assignment in arguments.set:
        document = _assign(document, assignment)
    settings = {key: value for key in ("trials", "seed") if (value := getattr(arguments, key)) is not None}
    document = replace(document, simulation=replace(document.simulation, **settings))
    evaluation = common.evaluate_whole(document)
    simulated = evaluation.budgets if arguments.monte_carlo or settings else []
    simulations = {budget.symbol: simulate(plan_simulation(evaluation, budget)) for budget in simulated}
    if arguments.output:
        common.save_budget(arguments.output, document, locale)
    if arguments.json:
        common.print_json(evaluation_json(evaluation, locale, simulations))
    else:
        print_evaluation(evaluation, locale, simulations)
    return 0


def _assign(document: Document, assignment: str) -> Document:
    written, equals, value = assignment.partition("=")
    if not equals:
        raise InputError(Text("--set takes SYMBOL=VALUE, not “{text}”.", text=assignment))
    return set_value(document, find_symbol(document, written.strip()), parse_entry(value))
