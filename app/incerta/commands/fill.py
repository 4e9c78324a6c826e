"""incerta fill BUDGET TEMPLATE -o OUT.xlsx [--sheet NAME] [--profile FILE]"""

import argparse
from pathlib import Path

from incerta.commands import common, forms
from incerta.core.text import Locale
from incerta.sheets.forms.fields import name_of
from incerta.sheets.forms.filling import plan_filling
from incerta.sheets.forms.template import Template


def configure(parser: argparse.ArgumentParser, locale: Locale) -> None:
    common.add_budget(parser, locale)
    parser.add_argument("file", metavar="TEMPLATE", type=Path, help=locale.tr("the lab's form"))
    parser.add_argument(
        "-o", "--output", metavar="OUT.xlsx", type=Path, required=True, help=locale.tr("the filled copy")
    )
    forms.add_options(parser, locale)


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    document = common.load_budget(arguments.budget, locale)
    evaluation = common.evaluate_whole(document)
    template = Template.open(arguments.file)
    found = forms.find_form(template.sheets, template.path, document, arguments, blank=True)
    filling = plan_filling(template.sheets, evaluation, found)
    template.save_copy(arguments.output, filling)
    rows = [(locale.say(name_of(document, key)), found.links[key].place) for key in filling.written]
    common.print_table([(locale.tr("Field"), locale.tr("Cells")), *rows])
    forms.print_fields(locale.tr("These found no place in the form:"), filling.unplaced, document, locale)
    forms.print_notes(filling.notes, locale)
    return 0
