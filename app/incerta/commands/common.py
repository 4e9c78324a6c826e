"""What several commands share: the BUDGET argument, -o, and printing."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from incerta import library
from incerta.core.budget import Evaluation
from incerta.core.document import Document
from incerta.core.engine import evaluate
from incerta.core.fields import explain_with_symbol
from incerta.core.text import InputError, Locale, Text, Words

EXAMPLE_PREFIX = "example:"


def add_budget(parser: argparse.ArgumentParser, locale: Locale) -> None:
    parser.add_argument("budget", metavar="BUDGET", help=locale.tr("a saved .xlsx, or example:NAME"))


def add_json(parser: argparse.ArgumentParser, locale: Locale) -> None:
    parser.add_argument("--json", action="store_true", help=locale.tr("print JSON, with unrounded numbers"))


def add_save(parser: argparse.ArgumentParser, locale: Locale) -> None:
    parser.add_argument("-o", "--output", metavar="OUT.xlsx", type=Path, help=locale.tr("save the budget"))


def load_budget(name: str, locale: Locale) -> Document:
    """The document that a BUDGET argument names. What opening it noticed goes to standard error."""
    if name.startswith(EXAMPLE_PREFIX):
        return library.example(name.removeprefix(EXAMPLE_PREFIX))
    from incerta.workbook.store import open_budget

    opened = open_budget(Path(name))
    for notice in opened.notices:
        warn(notice, locale)
    return opened.document


def save_budget(path: Path, document: Document, locale: Locale) -> None:
    if path.suffix.lower() != ".xlsx":  # Excel goes by the suffix.
        raise InputError(Text("A budget is saved as .xlsx, so {file} cannot be its name.", file=path.name))
    from incerta.workbook import store

    for notice in store.save_budget(path, document, locale).notices:
        warn(notice, locale)


def evaluate_whole(document: Document) -> Evaluation:
    return require_whole(evaluate(document))


def require_whole(evaluation: Evaluation) -> Evaluation:
    """`evaluation`, or an InputError that names the first field in the way."""
    if problems := evaluation.problems:
        raise InputError(explain_with_symbol(evaluation.document, problems[0]))
    return evaluation


def warn(words: Words, locale: Locale) -> None:
    print(f"incerta: {locale.say(words)}", file=sys.stderr)


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_table(lines: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for cells in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip())
