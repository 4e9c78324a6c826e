"""Opening and saving a budget. Nothing here touches Qt or shared state, so any thread may call it."""

import contextlib
import datetime
import hashlib
import zipfile
import zlib
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from xml.etree.ElementTree import ParseError

import msgspec

from incerta.core.document import Document
from incerta.core.engine import evaluate
from incerta.core.text import InputError, Locale, Text
from incerta.files import read_file, write_file
from incerta.workbook.archive import Archive
from incerta.workbook.reading import Reading, foreign
from incerta.workbook.samples_sheet import read_samples
from incerta.workbook.structure import DamagedFileError, ForeignWorkbookError, NewerFormatError

__all__ = [
    "DamagedFileError",
    "ForeignWorkbookError",
    "NewerFormatError",
    "Opened",
    "Saved",
    "changed_on_disk",
    "open_budget",
    "save_budget",
]

_LARGEST_FILE = 200 * 2**20
_ZIP_START, _OLE_START = b"PK", b"\xd0\xcf\x11\xe0"
# What zipfile, the XML parser and the decoders raise on bytes that are not what they claim to be.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    msgspec.DecodeError,
    LookupError,
    ValueError,
    EOFError,
    OSError,
    RuntimeError,
    StopIteration,
)


@dataclass(frozen=True)
class Opened:
    document: Document
    #: What someone changed in the file besides its inputs.
    notices: tuple[Text, ...]
    #: A fingerprint of the bytes that were read, for `changed_on_disk`.
    stamp: str


@dataclass(frozen=True)
class Saved:
    notices: tuple[Text, ...]
    stamp: str


def open_budget(path: Path) -> Opened:
    """Raises InputError; a ForeignWorkbookError where the file is someone else's, which Import may read."""
    content = read_file(path, _LARGEST_FILE)
    document, reading = _read(content, path.name)
    return Opened(document, tuple(reading.notices), _stamp(content))


def save_budget(path: Path, document: Document, locale: Locale) -> Saved:
    """Replace `path` in one step. If it holds anything that this would drop, a backup is made first."""
    from incerta.workbook.writing import write_workbook  # Opening a budget needs none of what this imports.

    content = write_workbook(document, locale)
    backup = _back_up(path, locale)
    try:
        write_file(path, content)
    except InputError:
        if backup:
            with contextlib.suppress(OSError):
                backup.unlink()
        raise
    if backup is None:
        return Saved((), _stamp(content))
    notice = Text(
        "{file} held content that Incerta does not keep. The earlier file is now {backup}, in the same folder.",
        file=path.name,
        backup=backup.name,
    )
    return Saved((notice,), _stamp(content))


def changed_on_disk(path: Path, stamp: str) -> bool:
    """Whether saving would replace other bytes than those stamped. A file that is gone has none to lose."""
    try:
        return _stamp(read_file(path)) != stamp
    except InputError:
        return False  # If it is there but cannot be read, saving stops and says why.


def _stamp(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read(content: bytes, file: str) -> tuple[Document, Reading]:
    if content.startswith(_OLE_START) and "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(
            Text(
                "{file} is encrypted with a password. Remove the password in Excel, then open it again.",
                file=file,
            )
        )
    if not content.startswith(_ZIP_START):
        # A write that was cut short leaves nothing, or zeros.
        raise foreign(file) if content[:8].strip(b"\0") else DamagedFileError(file)
    try:
        reading = Reading(Archive(content), file)
        document = read_samples(reading, reading.inputs())
        reading.compare_content()
        reading.compare_results(evaluate(document))
    except _DAMAGE as error:
        raise DamagedFileError(file) from error
    return document, reading


def _back_up(path: Path, locale: Locale) -> Path | None:
    try:
        if not path.is_file():
            return None
    except OSError:
        return None  # Writing to it fails too, and says why.
    content = read_file(path)
    with contextlib.suppress(InputError):
        if not content or not _read(content, path.name)[1].losses:
            return None
    stem = f"{path.stem} ({locale.tr('backup')} {datetime.datetime.now():%Y-%m-%d %H%M%S}"
    names = (f"{stem}{f'-{number}' if number > 1 else ''}){path.suffix}" for number in count(1))
    backup = next(name for name in map(path.with_name, names) if not name.exists())
    write_file(backup, content)
    return backup
