"""New, open and save, with the questions that keep work from being lost."""

import datetime
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from incerta import library
from incerta.core.document import Document, Header
from incerta.core.record import replace
from incerta.core.text import InputError, Text
from incerta.gui import dialogs
from incerta.gui.session import Session
from incerta.gui.tasks import Cancelled, Task, wait_for

if TYPE_CHECKING:
    from incerta.gui.window import MainWindow
    from incerta.workbook.store import Opened, Saved

MOST_RECENT = 8


def _read(path: Path) -> "Opened":
    from incerta.workbook.store import open_budget  # On the worker's thread, as the import is slow too.

    return open_budget(path)


class BudgetFiles(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        #: Last time's files that are not back yet. An unreachable one is tried again at the next start.
        self._awaited: dict[str, str] = {}

    def new(self) -> None:
        window = self._window
        header = Header(lab=window.preferences.settings.lab, date=datetime.date.today().isoformat())
        self.start(replace(library.empty_document(window.session.document.method.key), header=header))

    def start(self, document: Document, path: Path | None = None, stamp: str | None = None) -> bool:
        """Put `document` into its method's tab, unless the user keeps what is there."""
        session = self._window.sessions[document.method.key]
        if not self.may_replace(session):
            return False
        self._awaited.pop(document.method.key, None)
        session.load(document, path, stamp)
        self._window.show_session(session)
        return True

    def open(self, path: Path | None = None) -> None:
        window, tr = self._window, self._window.texts.tr
        path = path or dialogs.pick_to_open(window, tr("Open a budget"), self._filters())
        if path is None:
            return
        path = path.absolute()
        try:
            opened = wait_for(window, tr("Opening {file}…", file=path.name), lambda _: _read(path))
        except Cancelled:
            return
        except InputError as error:
            self._refuse(path, error)
            return
        if opened.document.method.key not in window.sessions:
            dialogs.warn(
                window, tr("{file} is for a method that this Incerta does not have.", file=path.name)
            )
        elif self.start(opened.document, path, opened.stamp):
            self._remember(path)
            self._pass_on(path, opened.notices)

    def _refuse(self, path: Path, error: InputError) -> None:
        from incerta.workbook.structure import ForeignWorkbookError

        window, message = self._window, self._window.texts.say(error.message)
        if not isinstance(error, ForeignWorkbookError):
            dialogs.warn(window, message)
            return
        tr = window.texts.tr
        answer = dialogs.ask(
            window, message, [tr("Import it as a form"), tr("Import it as the day's samples")]
        )
        if answer == 0:
            from incerta.gui.lab_forms.import_action import import_form

            import_form(window, path)
        elif answer == 1:
            from incerta.gui.samples.actions import import_samples

            import_samples(window, path)

    def save(self, session: Session) -> bool:
        return self._write(session, session.path) if session.path else self.save_as(session)

    def save_as(self, session: Session) -> bool:
        locale, document = self._window.texts, session.document
        name = " ".join(
            filter(None, (locale.say(document.method.name), document.header.sample, document.header.date))
        )
        path = dialogs.pick_to_save(
            self._window, locale.tr("Save the budget"), self._filters(), session.path or f"{name}.xlsx"
        )
        if path and path.suffix.lower() != ".xlsx":
            path = path.with_name(f"{path.name}.xlsx")  # "TSS 12.5" has no suffix, whatever it looks like.
            question = locale.tr("{file} exists already. Replace it?", file=path.name)
            if path.exists() and dialogs.ask(self._window, question, [locale.tr("Replace it")]) is None:
                return False
        return path is not None and self._write(session, path)

    def _write(self, session: Session, path: Path, overwrite: bool = False) -> bool:
        window, locale, document = self._window, self._window.texts, session.document
        stamp = session.stamp if path == session.path and not overwrite else None

        def write(_: object) -> "Saved | None":
            from incerta.workbook.store import changed_on_disk, save_budget

            return (
                None
                if stamp is not None and changed_on_disk(path, stamp)
                else save_budget(path, document, locale)
            )

        try:
            saved = wait_for(window, locale.tr("Saving {file}…", file=path.name), write, cancellable=False)
        except InputError as error:
            answer = dialogs.ask(
                window, locale.say(error.message), [locale.tr("Try again"), locale.tr("Save as…")]
            )
            return (
                self._write(session, path, overwrite)
                if answer == 0
                else answer == 1 and self.save_as(session)
            )
        if saved is None:
            question = locale.tr(
                "{file} has changed on disk since you opened it. Someone else may have saved it.",
                file=path.name,
            )
            answer = dialogs.ask(window, question, [locale.tr("Save as…"), locale.tr("Replace it")])
            return (
                self._write(session, path, overwrite=True)
                if answer == 1
                else answer == 0 and self.save_as(session)
            )
        session.path, session.stamp = path, saved.stamp
        if session.document is document:
            session.undo_stack.setClean()
        window.state_changed.emit()
        self._remember(path)
        window.tell(Text("Saved {file}.", file=path.name))
        self._pass_on(path, saved.notices)
        return True

    def may_replace(self, session: Session) -> bool:
        """Whether the session's work is saved, or the user lets it go."""
        if not session.is_modified:
            return True
        window, tr = self._window, self._window.texts.tr
        window.show_session(session)
        name = session.path.name if session.path else session.document.method.name
        answer = dialogs.ask(
            window, tr("Save the changes to {name}?", name=name), [tr("Save"), tr("Don't save")]
        )
        return self.save(session) if answer == 0 else answer == 1

    def reopen_last(self) -> None:
        """Bring back the files that were open last time, in the background: their drive may be unreachable."""
        for key, name in self._window.preferences.settings.open_files.items():
            if (session := self._window.sessions.get(key)) and self._is_untouched(session):
                self._awaited[key] = name
                task = Task(lambda _, name=name: _read(Path(name)), self)  # type: ignore[misc]
                task.succeeded.connect(partial(self._reopened, key, Path(name)))
                task.failed.connect(self._not_reopened)
                task.start()

    @staticmethod
    def _is_untouched(session: Session) -> bool:
        return (
            session.document is library.example(session.document.method.key)
            and not session.undo_stack.count()
        )

    def _reopened(self, key: str, path: Path, opened: "Opened") -> None:
        session = self._window.sessions[key]
        if self._awaited.pop(key, None) and self._is_untouched(session) and opened.document.method.key == key:
            session.load(opened.document, path, opened.stamp)
            self._pass_on(path, opened.notices)

    def _not_reopened(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self._window.tell(error.message)

    def remember_open_files(self) -> None:
        window = self._window
        paths = {key: str(session.path) for key, session in window.sessions.items() if session.path}
        window.preferences.update(
            open_files=self._awaited | paths, current_method=window.session.document.method.key
        )

    def _remember(self, path: Path) -> None:
        preferences = self._window.preferences
        preferences.update(
            recent_files=tuple(dict.fromkeys((str(path), *preferences.settings.recent_files)))[:MOST_RECENT]
        )
        self.remember_open_files()

    def _pass_on(self, path: Path, notices: Sequence[Text]) -> None:
        if notices:
            dialogs.warn(self._window, "\n\n".join((path.name, *map(self._window.texts.say, notices))))

    def _filters(self) -> str:
        return self._window.texts.tr("Excel workbooks") + " (*.xlsx)"
