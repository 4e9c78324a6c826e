"""The settings while the window is open."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from incerta.core.record import replace
from incerta.settings import Settings, load_settings, save_settings


class Preferences(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.settings: Settings = load_settings()

    def update(self, **fields: Any) -> None:
        self.settings = replace(self.settings, **fields)
        # Only these fields are written, so that two open windows do not undo each other's settings.
        save_settings(replace(load_settings(), **fields))
        self.changed.emit()
