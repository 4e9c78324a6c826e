"""incerta [BUDGET]"""

import argparse
import gc
import os
import sys
from pathlib import Path

from incerta import library
from incerta.commands.common import EXAMPLE_PREFIX
from incerta.core.text import InputError, Locale, Text

_SCREEN_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def configure(parser: argparse.ArgumentParser, locale: Locale) -> None:
    parser.add_argument(
        "budget", metavar="BUDGET", nargs="?", help=locale.tr("a saved .xlsx, or example:NAME")
    )


def run(arguments: argparse.Namespace, locale: Locale) -> int:
    name: str | None = arguments.budget
    example = path = None
    if name and name.startswith(EXAMPLE_PREFIX):
        example = library.example(name.removeprefix(EXAMPLE_PREFIX))
    elif name:
        path = Path(name)
        # The windowed program has no standard error: there, the window says it.
        if sys.stderr is not None and not path.exists():
            raise InputError(Text("{name} is neither a file nor a command. See “incerta --help”.", name=name))
    if sys.platform == "linux" and not any(map(os.environ.get, _SCREEN_VARIABLES)):
        raise InputError(
            Text("There is no screen for the window. See “incerta --help” for commands that need none.")
        )
    gc.disable()  # Starting makes much that lasts, and no garbage worth the search.
    from incerta.gui.application import run_window

    return run_window(example or path)
