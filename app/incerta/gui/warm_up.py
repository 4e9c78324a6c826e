"""Loads the review and its statistics after the window has appeared, so that the first result does not wait."""

import importlib
import sys

from PySide6.QtCore import QObject, Signal

from incerta.gui.tasks import Task

_MODULES = ("incerta.core.review.findings", "scipy.special")


class WarmUp(QObject):
    finished = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.is_finished = all(name in sys.modules for name in _MODULES)

    def start(self) -> None:
        if not self.is_finished:
            task = Task(lambda _: [importlib.import_module(name) for name in _MODULES], self)
            task.succeeded.connect(self._finish)
            task.failed.connect(self._finish)  # The review then meets the same fault, where it is reported.
            task.start()

    def _finish(self) -> None:
        self.is_finished = True
        self.finished.emit()
