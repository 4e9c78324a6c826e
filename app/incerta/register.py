"""The equipment register's file, which several PCs may share, and what new entries start from.

A save never writes back a list read earlier. It locks the file, reads it afresh and applies one change.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import TypeVar

import msgspec

from incerta import library
from incerta.core.entries import Example
from incerta.core.equipment.records import EQUIPMENT_KINDS, Equipment, EquipmentKind, find_equipment
from incerta.core.record import Record, put, replace
from incerta.core.text import InputError, Label, Locale, Text
from incerta.files import read_file, write_file
from incerta.settings import Settings, data_folder

FORMAT_VERSION = 1
FILE_NAME = "equipment.json"
_LARGEST_FILE = 20 * 2**20
_LOCK_SECONDS = 10.0
_ATTEMPTS, _PAUSE_SECONDS = 20, 0.05

T = TypeVar("T")
Register = tuple[Equipment, ...]


class _Version(msgspec.Struct):
    format_version: int


class _File(Record, frozen=True):
    format_version: int
    equipment: Register


class ConflictError(InputError):
    """Another PC changed the same entry meanwhile. `current` is what the register holds now."""

    def __init__(self, code: str, current: Equipment) -> None:
        super().__init__(Text("Someone else has changed {code} in the register meanwhile.", code=code))
        self.current = current


def register_path(settings: Settings) -> Path:
    return Path(settings.register) if settings.register else _own_path()


def read_register(path: Path) -> Register:
    """The user's own register starts empty. A shared one that is missing is out of reach, not empty."""
    if not _exists(path):
        if path == _own_path():
            return ()
        raise InputError(Text("The equipment register {file} cannot be reached.", file=str(path)))
    content = _patiently(lambda: read_file(path, _LARGEST_FILE))
    try:
        text = content.decode("utf-8-sig")
        if msgspec.json.decode(text, type=_Version).format_version > FORMAT_VERSION:
            raise InputError(Text("{file} was written by a newer Incerta. Update this PC.", file=path.name))
        return msgspec.json.decode(text, type=_File).equipment
    except (ValueError, RecursionError, msgspec.MsgspecError) as error:
        raise InputError(
            Text("{file} is damaged, or is not an equipment register.", file=str(path))
        ) from error


def register_if_reachable(settings: Settings, seconds: float = 2.0) -> Register:
    """For commands, which only take advice from it: empty unless it can be read within `seconds`."""
    found: list[Equipment] = []

    def read() -> None:
        with contextlib.suppress(InputError):
            found.extend(read_register(register_path(settings)))

    # A dead drive can block a read for minutes, and only a daemon thread lets the program end meanwhile.
    reader = threading.Thread(target=read, name="register", daemon=True)
    reader.start()
    reader.join(seconds)
    return tuple(found)


def save_change(path: Path, before: Equipment | None, after: Equipment | None) -> Register:
    """Add (no `before`), replace or remove (no `after`) one entry, and give the register as it now is."""
    with _locked(path):
        register = read_register(path)
        keys = [item.key for item in (before, after) if item]
        for current in register:
            if current.key in keys and current not in (before, after):
                if after and (before is None or current.key != before.key):
                    raise InputError(Text("{code} is in the register already.", code=after.code))
                raise ConflictError(current.code, current)
        return _write(path, [item for item in register if item.key not in keys] + ([after] if after else []))


def open_shared(path: Path) -> Register:
    """The register at `path`, started if there is none. One that exists may be read-only for this user."""
    return read_register(path) if _exists(path) else join_register(path, ())


def join_register(path: Path, entries: Sequence[Equipment]) -> Register:
    """Create the register at `path` if there is none, and add those of `entries` whose codes it lacks."""
    with _locked(path):
        register = read_register(path) if _exists(path) else ()
        return _write(
            path, [*register, *(item for item in entries if not find_equipment(register, item.key))]
        )


def _own_path() -> Path:
    return data_folder() / FILE_NAME


def _exists(path: Path) -> bool:
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    except (OSError, ValueError) as error:
        raise InputError(Text("The equipment register {file} cannot be reached.", file=str(path))) from error
    return True


def _write(path: Path, entries: Sequence[Equipment]) -> Register:
    register = tuple(sorted(entries, key=lambda item: item.key))
    content = msgspec.json.format(msgspec.json.encode(_File(FORMAT_VERSION, register)))
    _patiently(lambda: write_file(path, content))
    return register


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system's own lock on a file beside the register, so that a PC that crashes leaves none behind."""
    import filelock

    if path != _own_path() and not _exists(path.parent):
        raise InputError(Text("The equipment register {file} cannot be reached.", file=str(path)))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Colleagues' accounts must be able to open the lock file too.
        with filelock.FileLock(f"{path}.lock", timeout=_LOCK_SECONDS, mode=0o666):
            yield
    except filelock.Timeout:
        raise InputError(
            Text("{file} is being saved by another PC, or is read-only. Try again.", file=path.name)
        ) from None
    except OSError as error:
        raise InputError(
            Text("{file} was not saved: {reason}.", file=path.name, reason=error.strerror)
        ) from error


def _patiently(action: Callable[[], T]) -> T:
    """Windows refuses a file for the instant that another PC reads or replaces it."""
    for _ in range(_ATTEMPTS - 1):
        try:
            return action()
        except InputError as error:
            if not isinstance(error.__cause__, PermissionError):
                raise
        time.sleep(_PAUSE_SECONDS)
    return action()


class GlasswareRange(Record, frozen=True):
    """One type of class A glassware, with (nominal volume, tolerance) in mL for each size."""

    name: Label
    standard: str
    sizes: tuple[tuple[float, float], ...]
    kind: EquipmentKind = "glassware"
    graduated: bool = False


@cache
def class_a_ranges() -> tuple[GlasswareRange, ...]:
    return msgspec.convert(
        library.read_toml("equipment", "class-a.toml")["ranges"], tuple[GlasswareRange, ...]
    )


def new_equipment(kind: EquipmentKind) -> Equipment:
    content = library.read_toml("equipment", "new.toml")[kind]
    entry = msgspec.convert({"kind": kind, "unit": EQUIPMENT_KINDS[kind].units[0], **content}, Equipment)
    return replace(entry, sources=tuple(source.completed() for source in entry.sources))


def new_class_a(glassware: GlasswareRange, volume: float, locale: Locale) -> Equipment:
    """Its tolerance is marked like an example's number, so it cannot be saved until it is confirmed."""
    entry = replace(
        new_equipment(glassware.kind),
        description=locale.tr("{name} {volume} mL, class A", name=glassware.name, volume=volume),
        nominal=volume,
        graduated=glassware.graduated,
    )
    return put(entry, ("sources", 0, "numbers", "half_width"), Example(dict(glassware.sizes)[volume]))
