"""Starting the window, and catching what nobody expected."""

import contextlib
import gc
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from incerta import library
from incerta.core.document import Document
from incerta.core.text import InputError
from incerta.faults import log_fault
from incerta.gui import dialogs
from incerta.gui.window import MainWindow


class FaultHandler:
    """For sys.excepthook. The window carries on, since an exception cannot damage an immutable document."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._showing = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            self._window.recovery.save_now()
            QApplication.exit(130)
            return
        locale, details = self._window.texts, ""
        if isinstance(error, InputError):
            message = locale.say(error.message)
        else:
            log = log_fault(error)
            self._window.recovery.save_now()
            details = "".join(traceback.format_exception(error))
            message = locale.tr(
                "Something went wrong in Incerta. What you typed is safe: save it and restart the program."
                "\n\nThe details are in {log}.",
                log=log,
            )
        # Later, as this may be the middle of a paint; and once, as that paint may fail again.
        if not self._showing:
            self._showing = True
            QTimer.singleShot(0, self._window, lambda: self._show(message, details))

    def _show(self, message: str, details: str) -> None:
        dialogs.warn(self._window, message, details)
        self._showing = False


def offer_recovery(window: MainWindow) -> None:
    tr = window.texts.tr
    for unsaved in window.recovery.left_by_crashes():
        document = unsaved.document
        session = window.sessions.get(document.method.key)
        if session is None:
            continue
        names = (
            window.texts.say(document.method.name),
            document.header.sample,
            unsaved.path.name if unsaved.path else "",
        )
        question = tr(
            "Incerta closed with unsaved work in {name}. Recover it?", name=", ".join(filter(None, names))
        )
        answer = dialogs.ask(window, question, [tr("Recover it"), tr("Discard it")])
        if answer == 0 and window.files.start(document, unsaved.path, unsaved.stamp):
            session.undo_stack.resetClean()
            window.recovery.save_now()
        if answer == 1 or (window.recovery.has_saved(session) and session.document is document):
            with contextlib.suppress(OSError):
                unsaved.draft.unlink()


def finish_starting(window: MainWindow, path: Path | None) -> None:
    """What can wait until the window has been painted."""
    gc.enable()
    window.warm_up.start()
    window.equipment.reload()
    offer_recovery(window)
    if path:
        window.files.open(path)
    window.files.reopen_last()


def create_application() -> QApplication:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Incerta")
    application.setStyle("Fusion")  # The one style that takes a field's colours from its palette everywhere.
    application.setWindowIcon(QIcon(str(library.resource("icons", "incerta.png"))))
    return application


def open_window(budget: Document | Path | None) -> MainWindow:
    window = MainWindow()
    if isinstance(budget, Document):
        window.files.start(budget)
    room = window.screen().availableGeometry()
    # The frame needs room too.
    if room.width() < window.width() + 20 or room.height() < window.height() + 40:
        window.showMaximized()
    else:
        window.show()
    window.tab.form.reveal(("header", "sample"))
    window.painted.connect(lambda: finish_starting(window, budget if isinstance(budget, Path) else None))
    return window


def run_window(budget: Document | Path | None) -> int:
    application = create_application()
    window = open_window(budget)
    sys.excepthook = FaultHandler(window)
    return application.exec()
