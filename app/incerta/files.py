"""Reading and writing users' files, so that a failure is explained and loses nothing."""

import contextlib
import errno
import os
import secrets
import shutil
from pathlib import Path

from incerta.core.text import InputError, Text

_SHARING_VIOLATIONS = (32, 33)  # Windows: another program holds the file.


def read_file(path: Path, max_bytes: int | None = None) -> bytes:
    try:
        if max_bytes is not None and path.stat().st_size > max_bytes:
            limit = max_bytes // 2**20
            raise InputError(
                Text("{file} is larger than the limit of {limit} MB.", file=path.name, limit=limit)
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(Text("{file} does not exist.", file=str(path))) from None
    except OSError as error:
        if path.is_dir():
            raise InputError(Text("{file} is a folder, not a file.", file=str(path))) from None
        if isinstance(error, PermissionError):
            message = Text(
                "{file} cannot be read: another program holds it, or access is denied.", file=path.name
            )
        else:
            message = Text("{file} cannot be read: {reason}.", file=path.name, reason=error.strerror)
        raise InputError(message) from error


def write_file(path: Path, content: bytes) -> None:
    """Replace `path` in one step: on any failure the old file stays whole."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise InputError(Text("{file} is a folder, not a file.", file=str(path)))
    draft = target.with_name(f".incerta-{secrets.token_hex(4)}.tmp")
    try:
        if target.exists():
            target.open("r+b").close()  # A rename would get past a read-only mark or Excel's lock.
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise InputError(_why_not_written(target, error)) from error


def _why_not_written(path: Path, error: OSError) -> Text:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return Text(
            "{file} was not saved: the disk is full. Free some space or save elsewhere.", file=path.name
        )
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return Text(
            "{file} was not saved: the folder {folder} cannot be found.", file=path.name, folder=path.parent
        )
    denied = isinstance(error, PermissionError) or error.errno == errno.EROFS
    if getattr(error, "winerror", None) in _SHARING_VIOLATIONS or (denied and error.filename == str(path)):
        return Text(
            "{file} was not saved: it is open in Excel or another program, or is read-only. "
            "Close it there, or save under another name.",
            file=path.name,
        )
    if denied:
        return Text(
            "{file} was not saved: the folder {folder} is read-only. Save elsewhere.",
            file=path.name,
            folder=path.parent,
        )
    return Text("{file} was not saved: {reason}.", file=path.name, reason=error.strerror)
