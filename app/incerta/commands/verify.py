"""incerta verify [-o OUT.pdf]"""

import argparse
from pathlib import Path

from incerta.commands.common import print_table
from incerta.core.text import InputError, Locale, Text
from incerta.core.verification import COLUMNS
from incerta.files import write_file
from incerta.settings import load_settings
from incerta.verification import Verification, notes, verify

EXIT_CASE_FAILED = 1


def configure(parser: argparse.ArgumentParser, locale: Locale) -> None:
    parser.add_argument("-o", "--output", metavar="OUT.pdf", type=Path, help=locale.tr("the PDF to write"))


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    output: Path | None = arguments.output
    if output and output.suffix.lower() == ".xlsx":  # A slip of the hand must not replace a budget.
        raise InputError(Text("{file} is a workbook's name. Give one that ends in .pdf.", file=output.name))
    verification = verify()
    if output:
        # Only now: Qt takes a second to load.
        from incerta.report.pages import to_pdf
        from incerta.report.verification import verification_report

        write_file(output, to_pdf(verification_report(verification, locale, load_settings())))
    _print(verification, locale)
    return 0 if verification.passes else EXIT_CASE_FAILED


def _print(verification: Verification, locale: Locale) -> None:
    print_table(verification.particulars(locale))
    for checked in verification.cases:
        print("", *filter(None, (checked.heading(locale), checked.case.credit, checked.error)), sep="\n")
        lines = [tuple(map(locale.say, COLUMNS)), *(check.cells(locale) for check in checked.checks)]
        print_table([("", *cells) for cells in lines])
    print("", *notes(locale), "", verification.verdict(locale), sep="\n")
