"""The log of unexpected exceptions: the user sees one line, and the traceback goes here."""

import contextlib
import datetime
import traceback
from pathlib import Path

from incerta import __version__
from incerta.settings import data_folder

_LARGEST_LOG = 1_000_000


def log_fault(error: BaseException) -> Path:
    """Append `error` to the log, and give the log's path."""
    path = data_folder() / "incerta.log"
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as stream:
            stream.write(f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} Incerta {__version__}\n")
            traceback.print_exception(error, file=stream)
    return path
