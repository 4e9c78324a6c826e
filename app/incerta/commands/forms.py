"""What `incerta import` and `incerta fill` share: finding the form, and saying what was left out."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from incerta.core.document import Document
from incerta.core.text import InputError, Locale, Text, Words
from incerta.sheets.cells import Sheet
from incerta.sheets.forms.fields import FIGURES, HEADER, Field, name_of, source_name
from incerta.sheets.forms.profiles import kept_profiles, locate, matching_profile, read_profile
from incerta.sheets.forms.recognition import check_method, detect_method
from incerta.sheets.forms.search import Recognition


def add_options(parser: argparse.ArgumentParser, locale: Locale) -> None:
    parser.add_argument("--sheet", action="append", metavar="NAME", help=locale.tr("look in this sheet only"))
    parser.add_argument(
        "--profile", metavar="FILE", type=Path, help=locale.tr("a shared profile of the form")
    )


def find_form(
    sheets: Sequence[Sheet],
    path: Path,
    document: Document,
    arguments: argparse.Namespace,
    blank: bool = False,
) -> Recognition:
    names = [sheet.name for sheet in sheets]
    for name in set(arguments.sheet or ()).difference(names):
        raise InputError(
            Text(
                "{file} has no sheet “{name}”. It has: {known}.",
                file=path.name,
                name=name,
                known=tuple(names),
            )
        )
    sheets = [sheet for sheet in sheets if sheet.name in (arguments.sheet or names)]
    profile = (
        read_profile(arguments.profile)
        if arguments.profile
        else matching_profile(sheets, list(kept_profiles().values()))
    )
    method = profile.method if profile else detect_method(sheets, document.method.key, blank)
    check_method(method, document, path.name)
    found = locate(sheets, document, profile, blank)
    if all(key.group in (HEADER, FIGURES) for key in (*found.links, *found.doubts)):
        raise InputError(
            Text(
                "No field of {method} was recognised in {file}. In the window you can select its cells.",
                method=document.method.name,
                file=path.name,
            )
        )
    if found.profile:
        found.notes.insert(0, Text("Recognised by the profile “{name}”.", name=found.profile))
    return found


def print_fields(heading: str, fields: Sequence[Field], document: Document, locale: Locale) -> None:
    """A line for each input, and then one for each quantity with the sources whose numbers are among `fields`."""
    lines = [locale.say(name_of(document, field)) for field in fields if not field.is_source_number]
    sources: dict[str, dict[Words, None]] = {}
    for field in fields:
        if field.is_source_number:
            sources.setdefault(field.symbol, {})[source_name(document[field.symbol], field)] = None
    lines += (
        locale.tr(
            "{quantity}, sources: {sources}",
            quantity=document.name_of(document[symbol]),
            sources=tuple(names),
        )
        for symbol, names in sources.items()
    )
    if lines:
        print("", heading, *(f"  {line}" for line in lines), sep="\n")


def print_notes(notes: Sequence[Text], locale: Locale) -> None:
    if notes:
        print("", *(f"! {locale.say(note)}" for note in notes), sep="\n")
