"""Work off the GUI thread, with progress and cancelling. The work gets immutable values, and touches no widget."""

import contextlib
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from incerta.gui.theme import label

T = TypeVar("T")

#: The work calls this with the fraction done. It raises Cancelled once the user has cancelled.
Progress = Callable[[float], None]

_QUIET_MS = 350  # Work that ends sooner shows no dialog.
_running: set[threading.Thread] = set()


class Cancelled(Exception):
    pass


class Task(QObject):
    """Runs `work(progress)` on a thread. Connect the signals, then `start`; they arrive on the GUI thread.

    After `cancel`, or once `parent` is gone, nothing more arrives.
    """

    progressed = Signal(float)
    succeeded = Signal(object)
    failed = Signal(object)
    _ended = Signal(object, object)

    def __init__(self, work: Callable[[Progress], Any], parent: QObject) -> None:
        super().__init__(parent)
        self._work = work
        self._cancelled = cancelled = threading.Event()
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self.destroyed.connect(cancelled.set)

    def start(self) -> None:
        # A daemon, so that a read from an unreachable drive cannot keep the program from closing.
        thread = threading.Thread(target=self._run, name="incerta-task", daemon=True)
        _running.add(thread)
        thread.start()

    def cancel(self) -> None:
        self._cancelled.set()

    def _progress(self, fraction: float) -> None:
        if self._cancelled.is_set():
            raise Cancelled
        self.progressed.emit(fraction)

    def _run(self) -> None:
        result = error = None
        try:
            result = self._work(self._progress)
        except Exception as raised:
            error = raised
        with contextlib.suppress(RuntimeError):  # Its parent may be gone.
            self._ended.emit(_Sealed(result), error)
        _running.discard(threading.current_thread())

    def _deliver(self, result: "_Sealed", error: Exception | None) -> None:
        self.deleteLater()
        if not self._cancelled.is_set():
            self.succeeded.emit(result.value) if error is None else self.failed.emit(error)


class _Sealed:
    """Keeps Qt from converting a dict or a list on its way between threads."""

    def __init__(self, value: Any) -> None:
        self.value = value


def wait_for(parent: QWidget, text: str, work: Callable[[Progress], T], cancellable: bool = True) -> T:
    """Run `work` on a thread while the window keeps painting, and give its result or raise its exception.

    Long work shows a progress dialog. Raises Cancelled if the user cancels.
    """
    ending: dict[str, Any] = {}
    loop = QEventLoop()
    task = Task(work, parent)

    def end(**how: Any) -> None:
        ending.update(how)
        loop.quit()

    task.succeeded.connect(lambda result: end(result=result))
    task.failed.connect(lambda error: end(error=error))
    task.start()
    QTimer.singleShot(_QUIET_MS, loop, loop.quit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not ending:
        dialog = _ProgressDialog(parent, text, cancellable)
        task.progressed.connect(dialog.show_fraction)
        if cancellable:
            dialog.canceled.connect(task.cancel)
            dialog.canceled.connect(lambda: end(error=Cancelled()))
        dialog.show()
        loop.exec()
        had_keyboard = dialog.isActiveWindow()
        dialog.hide()
        if had_keyboard:
            parent.activateWindow()
        dialog.deleteLater()
    if "result" not in ending:
        raise ending.get("error", Cancelled())
    result: T = ending["result"]
    return result


class _ProgressDialog(QProgressDialog):
    def __init__(self, parent: QWidget, text: str, cancellable: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Incerta")
        self.setLabel(label(text))
        self.setRange(0, 0)
        self.setAutoReset(False)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self._bar_busy = False
        if not cancellable:
            self.setCancelButton(None)

    def show_fraction(self, fraction: float) -> None:
        # setValue handles events, among them the next report of progress.
        if not self._bar_busy:
            self._bar_busy = True
            self.setMaximum(100)
            self.setValue(round(100 * fraction))
            self._bar_busy = False


def join_tasks(seconds: float) -> bool:
    """Wait for the running tasks, up to `seconds` each. Whether all have ended."""
    for thread in list(_running):
        thread.join(seconds)
    return not _running
