"""incerta batch BUDGET SHEET [--json] [-o OUT.xlsx] [--table RESULTS.xlsx]"""

import argparse
from pathlib import Path
from typing import Any

from incerta.commands import common
from incerta.commands.output import finite_or_none
from incerta.core.fields import explain_with_symbol
from incerta.core.samples.batch import Batch, RowResult, evaluate_samples
from incerta.core.samples.batch_table import (
    group_cells,
    group_headings,
    replicates_note,
    result_lines,
    scatter_warning,
    table_notes,
)
from incerta.core.samples.replicates import Group, Replicates, find_replicates
from incerta.core.text import ENGLISH, InputError, Locale, Text
from incerta.sheets.bench.reading import read_bench
from incerta.sheets.reading import read_sheets
from incerta.sheets.results import save_results


def configure(parser: argparse.ArgumentParser, locale: Locale) -> None:
    common.add_budget(parser, locale)
    parser.add_argument("sheet", metavar="SHEET", type=Path, help=locale.tr("the bench sheet, log or export"))
    common.add_json(parser, locale)
    common.add_save(parser, locale)
    parser.add_argument(
        "--table", metavar="RESULTS", type=Path, help=locale.tr("write the results alone, as .xlsx or .csv")
    )


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    _refuse_overwriting(arguments)
    document = common.load_budget(arguments.budget, locale)
    bench = read_bench(read_sheets(arguments.sheet), document, arguments.sheet.name)
    batch = evaluate_samples(bench.document)
    blocked = [batch.results[symbol].problems for symbol in batch.symbols]
    if all(blocked):
        raise InputError(explain_with_symbol(batch.document, blocked[0][0]))
    replicates = find_replicates(batch)
    if arguments.table:
        save_results(arguments.table, batch, replicates, locale)
    if arguments.output:
        common.save_budget(arguments.output, batch.document, locale)
    mapping = [locale.say(line) for line in bench.mapping]
    notices = [*map(locale.say, (*bench.notices, *replicates.notices)), *table_notes(batch, locale)]
    if arguments.json:
        common.print_json(
            {
                "rows": [_row_json(batch, result, locale) for result in batch],
                "replicates": [_group_json(batch, group, locale) for group in replicates.groups],
                "columns": mapping,
                "notices": notices,
            }
        )
    else:
        _print(batch, replicates, locale)
        print("", *mapping, *notices, sep="\n")
    return 0


def _refuse_overwriting(arguments: argparse.Namespace) -> None:
    """The raw data must survive a slip of the hand, and so must the budget."""
    for written, others in (
        (arguments.output, [arguments.sheet]),
        (arguments.table, [arguments.sheet, Path(arguments.budget), arguments.output]),
    ):
        if written and any(other and other.resolve() == written.resolve() for other in others):
            raise InputError(
                Text("{file} is in use in this command. Save under another name.", file=written.name)
            )


def _print(batch: Batch, replicates: Replicates, locale: Locale) -> None:
    common.print_table(list(result_lines(batch, locale)))
    if replicates.groups:
        print(f"\n{locale.tr('Replicates')}")
        groups = (group_cells(batch.document, group, locale) for group in replicates.groups)
        common.print_table([group_headings(locale), *groups])
        print(replicates_note(locale))


def _row_json(batch: Batch, result: RowResult, locale: Locale) -> dict[str, Any]:
    judged = result.conformity
    return {
        "sample": result.sample.name,
        "cell": result.sample.cell,
        "name": locale.say(batch.document[result.symbol].name),
        "unit": batch.document.reported_unit(result.symbol),
        "value": finite_or_none(result.value),
        "u": finite_or_none(result.u),
        "dof": finite_or_none(result.dof),
        "k": finite_or_none(result.k),
        "U": finite_or_none(result.U),
        "reported": result.reported(ENGLISH) or None,
        "error": locale.say(result.error) if result.error else None,
        "findings": [{"code": item.code, "message": locale.say(item.message)} for item in result.findings],
        "conformity": judged
        and {"verdict": judged.verdict.code, "probability": finite_or_none(judged.probability)},
    }


def _group_json(batch: Batch, group: Group, locale: Locale) -> dict[str, Any]:
    return {
        "sample": group.name,
        "name": locale.say(batch.document[group.symbol].name),
        "value": group.value,
        "u": group.u,
        "u_instrument": group.u_instrument,
        "u_precision": group.u_precision,
        "warning": locale.say(warning) if (warning := scatter_warning(group)) else None,
        "kept": group.kept,
        "p_values": [{"pair": [first, second], "p": p} for first, second, p in group.pairs],
    }
