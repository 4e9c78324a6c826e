"""incerta calc BUDGET [--set SYMBOL=VALUE]… [--json] [-o OUT.xlsx]"""

import argparse

from incerta.commands import common
from incerta.commands.output import evaluation_json, print_evaluation
from incerta.core.document import Document
from incerta.core.edits import find_symbol, set_value
from incerta.core.entries import parse_entry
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
    common.add_json(parser, locale)
    common.add_save(parser, locale)


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    document = common.load_budget(arguments.budget, locale)
    for assignment in arguments.set:
        document = _assign(document, assignment)
    evaluation = common.evaluate_whole(document)
    if arguments.output:
        common.save_budget(arguments.output, document, locale)
    if arguments.json:
        common.print_json(evaluation_json(evaluation, locale))
    else:
        print_evaluation(evaluation, locale)
    return 0


def _assign(document: Document, assignment: str) -> Document:
    written, equals, value = assignment.partition("=")
    if not equals:
        raise InputError(Text("--set takes SYMBOL=VALUE, not “{text}”.", text=assignment))
    return set_value(document, find_symbol(document, written.strip()), parse_entry(value))
