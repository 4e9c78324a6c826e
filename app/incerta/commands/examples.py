"""incerta examples"""

import argparse

from incerta import library
from incerta.commands.common import print_table
from incerta.core.text import Locale


def configure(parser: argparse.ArgumentParser, locale: Locale) -> None:
    """It takes no arguments."""


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    names = {key: locale.say(library.empty_document(key).method.name) for key in library.method_keys()}
    print_table(
        [(info.name, f"{names[info.method]}: {locale.say(info.title)}") for info in library.examples()]
    )
    return 0
