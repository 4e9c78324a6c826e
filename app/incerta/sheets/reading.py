"""The one way in for other people's files and the clipboard. The content, not the name, tells the format."""

import csv
import re
import zipfile
import zlib
from pathlib import Path
from xml.parsers.expat import ExpatError

from incerta.core.text import InputError, Text
from incerta.files import read_file
from incerta.sheets import ods
from incerta.sheets.cells import MAX_FILE_BYTES, Intake, Progress, Sheet
from incerta.sheets.delimited import decode, read_delimited
from incerta.sheets.html_tables import read_html
from incerta.sheets.package import Package
from incerta.sheets.xlsx import read_xlsx

ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|!--|html|head|meta|style|body|table|div)", re.IGNORECASE)
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ExpatError,
    csv.Error,
    EOFError,
    LookupError,
    NotImplementedError,
    ValueError,
)


def read_sheets(path: Path, progress: Progress | None = None) -> list[Sheet]:
    """The sheets of an .xlsx, .xlsm, .xls, .ods, CSV or text file that hold anything, in the file's order.

    Raises InputError for a file that is missing, empty, damaged, of another kind or beyond the limits.
    """
    return sheets_in(read_file(path, MAX_FILE_BYTES), path.name, progress)


def sheets_in(content: bytes, file: str, progress: Progress | None = None) -> list[Sheet]:
    """As `read_sheets`, from bytes. `file` names them in messages."""
    return _read(content, Intake(file, progress))


def sheets_in_text(text: str, origin: str, progress: Progress | None = None) -> list[Sheet]:
    """As `read_sheets`, from the clipboard's text. `origin` names it in messages."""
    return _read(text, Intake(origin, progress))


def _read(content: bytes | str, intake: Intake) -> list[Sheet]:
    try:
        sheets = _from_text(content, intake) if isinstance(content, str) else _from_bytes(content, intake)
    except _DAMAGE as error:
        raise InputError(
            Text("{file} is damaged. Open it in Excel and save a new copy.", file=intake.file)
        ) from error
    if sheets is None:
        raise InputError(
            Text(
                "{file} is not a sheet that Incerta reads. Save it as .xlsx, .xls, .ods or CSV.",
                file=intake.file,
            )
        )
    if not any(sheet.rows for sheet in sheets):
        raise InputError(Text("{file} has no cells with content.", file=intake.file))
    return [sheet for sheet in sheets if sheet.rows]


def _from_bytes(content: bytes, intake: Intake) -> list[Sheet] | None:
    if content.startswith(ZIP_MARK):
        package = Package(content, intake.file)
        if workbook := package.workbook_part():
            return read_xlsx(package, workbook, intake)
        return ods.read_ods(package, intake) if ods.CONTENT in package else None
    if content.startswith(_XLS_MARK):
        from incerta.sheets.xls import read_xls

        return read_xls(content, intake)
    text = None if content.startswith((b"%PDF", b"{\\rtf")) else decode(content)
    return None if text is None else _from_text(text, intake)


def _from_text(text: str, intake: Intake) -> list[Sheet] | None:
    if _MARKUP.match(text):
        sheet = read_html(text, intake)
        return [sheet] if sheet.rows else None
    return [read_delimited(text, intake)]
