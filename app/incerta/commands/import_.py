"""incerta import BUDGET SHEET [--sheet NAME] [--profile FILE] [--stated] [--json] [-o OUT.xlsx]"""

import argparse
from pathlib import Path
from typing import Any

from incerta.commands import common, forms
from incerta.commands.output import evaluation_json, print_evaluation
from incerta.core.budget import Evaluation
from incerta.core.entries import number_of
from incerta.core.text import InputError, Locale
from incerta.sheets.forms.comparison import COMPARISON_COLUMNS, compare, where_to_look
from incerta.sheets.forms.fields import FIGURES, HEADER, Field, Links, name_of, show_entries
from incerta.sheets.forms.importing import Imported, apply_form
from incerta.sheets.forms.template import refuse_overwriting
from incerta.sheets.reading import read_sheets


def configure(parser: argparse.ArgumentParser, locale: Locale) -> None:
    common.add_budget(parser, locale)
    parser.add_argument("file", metavar="SHEET", type=Path, help=locale.tr("the lab's form"))
    forms.add_options(parser, locale)
    parser.add_argument(
        "--stated", action="store_true", help=locale.tr("take the sheet's own u figures as stated sources")
    )
    common.add_json(parser, locale)
    common.add_save(parser, locale)


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    document = common.load_budget(arguments.budget, locale)
    found = forms.find_form(read_sheets(arguments.file), arguments.file, document, arguments)
    imported = apply_form(document, found, arguments.stated)
    for reason in imported.refused.values():
        raise InputError(reason)
    evaluation = common.evaluate_whole(imported.document)
    if arguments.output:
        refuse_overwriting(arguments.output, arguments.file)
        common.save_budget(arguments.output, imported.document, locale)
    advice = list(where_to_look(imported, evaluation))
    if arguments.json:
        extra = _import_json(imported, found.links)
        extra |= {
            "notes": [*map(locale.say, imported.notes)],
            "advice": [*map(locale.say, advice)],
            "profile": found.profile or None,
        }
        common.print_json(evaluation_json(evaluation, locale) | extra)
    else:
        _print_import(imported, found.links, evaluation, locale)
        forms.print_notes([*advice, *imported.notes], locale)
    return 0


def _import_json(imported: Imported, links: Links) -> dict[str, Any]:
    def listed(fields: list[Field]) -> list[dict[str, Any]]:
        return [
            {"field": key.key, "cell": links[key].place, "value": _value(imported, key)} for key in fields
        ]

    results = {
        symbol: {item: imported.sheet_figure(symbol, item) for item in ("value", "u", "U")}
        for symbol in imported.measurands
    }
    return {
        "read": listed([key for key in imported.read if key.group not in (FIGURES, HEADER)]),
        "header": listed([key for key in imported.read if key.group == HEADER]),
        "offered": listed([key for key in imported.read if key.is_offer]),
        "kept": [key.key for key in imported.kept if not key.is_source_number],
        "kept_sources": [key.key for key in imported.kept if key.is_source_number],
        "sheet_result": results[imported.measurands[0]],
        "sheet_results": results,
    }


def _value(imported: Imported, key: Field) -> Any:
    entries = imported.read[key]
    if key.group == HEADER:
        return entries[0]
    numbers = [number_of(entry) for entry in entries]
    is_one = len(numbers) == 1 or (key.is_source_number and len(set(numbers)) == 1)
    return numbers[0] if is_one and not key.is_series else numbers


def _print_import(imported: Imported, links: Links, evaluation: Evaluation, locale: Locale) -> None:
    document = imported.document
    print_evaluation(evaluation, locale)
    print()
    rows = [
        (locale.say(name_of(document, key)), links[key].place, show_entries(document, key, entries, locale))
        for key, entries in imported.read.items()
        if key.group != FIGURES
    ]
    common.print_table([(locale.tr("Field"), locale.tr("Cells"), locale.tr("Value")), *rows])
    forms.print_fields(
        locale.tr("Not in the form, and kept from the budget:"), imported.kept, document, locale
    )
    if comparisons := compare(imported, evaluation):
        print()
        common.print_table(
            [tuple(map(locale.say, COMPARISON_COLUMNS)), *(row.cells(locale) for row in comparisons)]
        )
