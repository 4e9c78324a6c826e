"""The one thread that imports matplotlib and draws the window's plots, so that typing never waits for them."""

import sys
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from incerta.core.text import Locale
from incerta.plots.plot import Plot
from incerta.plots.theme import Theme

if TYPE_CHECKING:
    from incerta.plots.render import Picture

#: In seconds. While a plot is drawn, each call from Qt into Python waits this long for the interpreter.
#: Python's own 5 ms add up to a felt delay over the many calls of a keystroke.
_TURN = 0.0005


@dataclass(frozen=True, eq=False)
class Order:
    """All that decides what a picture looks like."""

    plot: Plot
    size: tuple[int, int]
    locale: Locale
    theme: Theme
    scale: float

    def draw(self) -> "Picture":
        from incerta.plots.render import to_picture

        return to_picture(self.plot, self.size, self.locale, self.theme, self.scale)


class PlotThread(QObject):
    """Runs from the first order until its last client is destroyed, or `stop` is called."""

    #: Some order is done. It names no widget, since that may be gone by now.
    finished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._executor: ThreadPoolExecutor | None = None
        self._clients = 0
        sys.setswitchinterval(_TURN)

    def serve(self, client: QObject) -> None:
        self._clients += 1
        client.destroyed.connect(self._release)

    def submit(self, order: Order) -> "Future[Picture]":
        self._executor = self._executor or ThreadPoolExecutor(1, thread_name_prefix="plots")
        job = self._executor.submit(order.draw)
        job.add_done_callback(lambda _: self.finished.emit())
        return job

    def stop(self) -> None:
        """Finish the orders in hand and end the thread. A later order starts another."""
        if self._executor:
            self._executor.shutdown()
            self._executor = None

    def _release(self) -> None:
        self._clients -= 1
        if not self._clients:
            self.stop()


@cache
def plot_thread() -> PlotThread:
    return PlotThread()
