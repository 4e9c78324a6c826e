"""The command line: picks a command, and turns every failure into one line and an exit code."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from incerta import __version__
from incerta.core.text import InputError, Locale, Text
from incerta.faults import log_fault
from incerta.settings import load_settings

#: Each is a module of incerta.commands with configure(parser, locale) and run(arguments, locale) -> int.
COMMANDS = {
    "examples": ("examples", Text("list the built-in examples")),
    "calc": ("calc", Text("print a budget")),
    "report": ("report", Text("write the printed sheet as a PDF")),
    "import": ("import_", Text("read a lab's form over a budget's values")),
    "fill": ("fill", Text("write a budget into a copy of a lab's form")),
    "batch": ("batch", Text("work out every sample in a bench sheet")),
    "verify": ("verify", Text("recompute the published cases")),
}
EXIT_FAULT, EXIT_BAD_INPUT, EXIT_INTERRUPTED = 1, 2, 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(Text("{problem}. See “{command} --help”.", problem=message, command=self.prog))


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # A Windows pipe has no ν or ₃.
    locale = load_settings().locale()
    try:
        return _run(list(sys.argv[1:] if argv is None else argv), locale)
    except InputError as error:
        return _fail(locale.say(error.message), EXIT_BAD_INPUT)
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or the flush at exit complains too.
        return 0
    except Exception as error:
        message = locale.tr(
            "Unexpected error: {error}. Details are in {log}.", error=repr(error), log=log_fault(error)
        )
        return _fail(message, EXIT_FAULT)


def _fail(message: str, code: int) -> int:
    print(f"incerta: {' '.join(message.splitlines())}", file=sys.stderr)
    return code


def _run(words: list[str], locale: Locale) -> int:
    if words and words[0] in COMMANDS:
        name, summary = COMMANDS[words[0]]
        parser = _Parser(prog=f"incerta {words.pop(0)}", description=locale.say(summary))
    else:
        name, parser = "window", _main_parser(locale)
    command = importlib.import_module(f"incerta.commands.{name}")
    command.configure(parser, locale)
    code: int = command.run(parser.parse_args(words), locale)
    return code


def _main_parser(locale: Locale) -> _Parser:
    listed = "".join(f"\n  {name:10}{locale.say(summary)}" for name, (_, summary) in COMMANDS.items())
    parser = _Parser(
        prog="incerta",
        usage="incerta [BUDGET]\n       incerta COMMAND …",
        description=locale.tr(
            "Measurement uncertainty for laboratories. Without a command, opens the window."
        ),
        epilog=locale.tr("commands:") + listed,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"Incerta {__version__}")
    return parser
