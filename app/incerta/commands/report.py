"""incerta report BUDGET -o OUT.pdf"""

import argparse
from pathlib import Path

from incerta.commands import common
from incerta.core.engine import evaluate
from incerta.core.record import put
from incerta.core.samples.batch import printed_evaluation
from incerta.core.text import InputError, Locale, Text
from incerta.files import write_file
from incerta.settings import load_settings


def configure(parser: argparse.ArgumentParser, locale: Locale) -> None:
    common.add_budget(parser, locale)
    parser.add_argument(
        "-o", "--output", metavar="OUT.pdf", type=Path, required=True, help=locale.tr("the PDF to write")
    )
    parser.add_argument(
        "--monte-carlo", action="store_true", help=locale.tr("check the interval by Monte Carlo (JCGM 101)")
    )


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    output: Path = arguments.output
    if output.suffix.lower() == ".xlsx":  # A slip of the hand must not replace a budget.
        raise InputError(Text("{file} is a workbook's name. Give one that ends in .pdf.", file=output.name))
    document = common.load_budget(arguments.budget, locale)
    if arguments.monte_carlo:
        document = put(document, ("simulation", "printed"), True)
    evaluation = evaluate(document)
    common.require_whole(printed_evaluation(evaluation))
    # Only now: Qt and matplotlib take a second to load, which a refusal need not wait for.
    from incerta.report.budget_report import budget_report
    from incerta.report.pages import to_pdf

    write_file(output, to_pdf(budget_report(evaluation, locale, load_settings())))
    return 0
