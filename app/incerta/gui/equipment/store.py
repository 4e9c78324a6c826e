"""The equipment register while the window is open. Its file is touched only off the GUI thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from incerta.core.equipment.picking import Picked
from incerta.core.text import InputError, Text
from incerta.gui.preferences import Preferences
from incerta.gui.tasks import Task, wait_for
from incerta.register import Register, read_register, register_path


class EquipmentStore(QObject):
    """Loads when built, when the register's place changes, and when the user comes back to the program."""

    changed = Signal()

    def __init__(self, preferences: Preferences, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.preferences = preferences
        self.path = register_path(preferences.settings)
        #: As last read. They stay in use while the drive is out of reach.
        self.items: Register = ()
        #: Why the last reading failed.
        self.problem: Text | None = None
        #: A quantity's symbol and what picking for it did. The picker itself is rebuilt with the new sources.
        self.last_pick: tuple[str, Picked | None] = ("", None)
        self._reading: Task | None = None
        preferences.changed.connect(self._follow_settings)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.applicationStateChanged.connect(self._follow_state)
        self.reload()

    @property
    def is_loading(self) -> bool:
        return self._reading is not None

    def reload(self) -> None:
        if self._reading is None:  # Threads must not pile up on a drive that does not answer.
            path = self.path
            self._reading = Task(lambda _: read_register(path), self)
            self._reading.succeeded.connect(self._loaded)
            self._reading.failed.connect(self._failed)
            self._reading.start()

    def write(self, parent: QWidget, caption: str, change: Callable[[Path], Register]) -> None:
        """Run `change` on the file while the window keeps painting. Raises InputError or Cancelled."""
        work = partial(change, self.path)
        items = wait_for(parent, caption, lambda _: work())
        self._stop_reading()  # What it brings would be from before the change.
        self._show(items, None)

    def _follow_settings(self) -> None:
        if (path := register_path(self.preferences.settings)) != self.path:
            self.path = path
            self._stop_reading()
            self.reload()
            self._show((), None)

    def _follow_state(self, state: Qt.ApplicationState) -> None:
        if state == Qt.ApplicationState.ApplicationActive:
            self.reload()

    def _stop_reading(self) -> None:
        if self._reading:
            self._reading.cancel()
        self._reading = None

    def _loaded(self, items: Register) -> None:
        self._reading = None
        self._show(tuple(items), None)

    def _failed(self, error: Exception) -> None:
        self._reading = None
        if not isinstance(error, InputError):
            raise error
        self._show(self.items, error.message)

    def _show(self, items: Register, problem: Text | None) -> None:
        if (items, problem) != (self.items, self.problem):
            self.items, self.problem = items, problem
            self.changed.emit()
