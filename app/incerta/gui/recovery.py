"""Autosave of unsaved work, and finding it again after a crash.

Each running window has a folder of its own, with a lock file. A folder whose lock is free was left by a crash.
"""

import contextlib
import shutil
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import msgspec
from PySide6.QtCore import QLockFile, QObject, QTimer

from incerta.core.document import Document
from incerta.core.text import InputError
from incerta.files import read_file, write_file
from incerta.gui.session import Session
from incerta.settings import data_folder
from incerta.workbook.structure import decode_document, encode_document

AUTOSAVE_MS = 1500


class _Draft(msgspec.Struct):
    document: msgspec.Raw
    path: str = ""
    stamp: str | None = None


@dataclass(frozen=True)
class Unsaved:
    document: Document
    #: The budget's own file, if it had one, and that file's fingerprint when it was opened.
    path: Path | None
    stamp: str | None
    draft: Path


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / "lock"))
    lock.setStaleLockTime(0)  # Stale only when its process is gone, however long ago it was taken.
    return lock


class Recovery(QObject):
    def __init__(self, sessions: Mapping[str, Session], parent: QObject) -> None:
        super().__init__(parent)
        self._sessions = sessions
        self._folder = data_folder() / "recovery" / uuid.uuid4().hex
        self._lock = _lock_of(self._folder)
        self._written: dict[str, Document] = {}
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self.save_now)
        for session in sessions.values():
            session.changed.connect(self._schedule)
            session.undo_stack.cleanChanged.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():  # Never put off, or steady typing would never be saved.
            self._timer.start()

    def save_now(self) -> None:
        """A failure here must not interrupt the analyst: the next change tries again."""
        for key, session in self._sessions.items():
            with contextlib.suppress(OSError, InputError):
                if not session.is_modified:
                    if self._written.pop(key, None):
                        (self._folder / f"{key}.json").unlink()
                elif self._written.get(key) is not session.document:
                    self._write(key, session)

    def _write(self, key: str, session: Session) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        draft = _Draft(msgspec.Raw(encode_document(session.document)), str(session.path or ""), session.stamp)
        write_file(self._folder / f"{key}.json", msgspec.json.encode(draft))
        self._written[key] = session.document

    def has_saved(self, session: Session) -> bool:
        return self._written.get(session.document.method.key) is session.document

    def left_by_crashes(self) -> Iterator[Unsaved]:
        """The unsaved budgets of windows that did not close. The caller deletes each draft when done with it."""
        for folder in sorted(self._folder.parent.glob("*")):
            lock = _lock_of(folder)
            if folder == self._folder or not lock.tryLock(0):
                continue
            for path in sorted(folder.glob("*.json")):
                with contextlib.suppress(InputError, msgspec.MsgspecError):
                    draft = msgspec.json.decode(read_file(path), type=_Draft)
                    yield Unsaved(
                        decode_document(bytes(draft.document)),
                        Path(draft.path) if draft.path else None,
                        draft.stamp,
                        path,
                    )
            lock.unlock()
            with contextlib.suppress(OSError):  # Only an empty folder goes.
                folder.rmdir()

    def close(self) -> None:
        self._timer.stop()
        self._sessions = {}
        self._lock.unlock()
        shutil.rmtree(self._folder, ignore_errors=True)
