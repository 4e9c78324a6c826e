"""How fast the alkalinity budget answers a keystroke, beside Suncal's calculate_gum, and what memory it takes.

    pip install -e ".[benchmark]"
    python tests/benchmarks/bench_edit.py

Times are medians of turns taken in one process, so a busy machine slows both sides alike. The window is
1280 × 680 and in Spanish; without a screen it is painted offscreen. Exits with 1 if a target is missed.
"""

import gc
import math
import os
import statistics
import sys
import tempfile
import time
from itertools import count

import psutil
from PySide6.QtCore import QEvent, QEventLoop, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from incerta import library
from incerta.core.engine import evaluate
from incerta.gui.application import create_application, open_window
from incerta.gui.widgets.inputs import NumberField
from incerta.gui.widgets.plot_view import PlotView
from incerta.gui.window import SMALLEST_SCREEN

TURNS = 40
EDITS = 1000
#: Enough to fill what has a fixed size: the undo history, and the caches of lettering.
WARM_UP_EDITS = 600
FLAT_MIB = 2.0
PEAK_MIB = 225.0


def wait_until_painted(window):
    """Run the event loop until every plot in view has painted its latest picture."""
    loop = QEventLoop()
    views = [view for view in window.findChildren(PlotView) if view.isVisible()]
    waiting = {view for view in views if not view.is_current}

    def strike_off():
        waiting.difference_update([view for view in waiting if view.is_current])
        if not waiting:
            loop.quit()

    for view in views:
        view.painted.connect(strike_off)
    if waiting:
        loop.exec()
    QApplication.processEvents()  # Whatever else is still to be painted.
    for view in views:
        view.painted.disconnect(strike_off)


def typist(window):
    """A function that types over the last digit of the titre, and returns once all is painted."""
    window.show_session(window.sessions["alkalinity"])
    address = ("quantities", "V_titre", "value")
    field = next(field for field in window.tab.findChildren(NumberField) if field.address == address)
    strokes = count(1)

    def edit():
        stroke, before = next(strokes), window.session.budget
        field.setText(f"{5 + stroke * 7 % 400 / 10:.1f}")  # Far enough from the last to move the shares.
        QApplication.sendEvent(
            field, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_5, Qt.KeyboardModifier.NoModifier, "5")
        )
        window.session.finish_typing()
        assert window.session.budget.value != before.value
        wait_until_painted(window)

    return edit


def suncal_model(document):
    """The same model with the same sources, checked to give the same result."""
    import suncal

    (budget,) = evaluate(document).budgets
    model = suncal.Model(
        "A = V_titre * (m_gross - m_tare) * purity * V_aliquot * E_CaCO3 * 10**6"
        " / (V_sample * E_Na2CO3 * V_flask * V_acid)"
    )
    for row in budget.rows:
        variable = model.var(row.symbol).measure(row.value)
        for effect in row.effects:
            variable.typeb(std=effect.u, degf=effect.dof)
    assert math.isclose(model.calculate_gum().uncertainty["A"], budget.u, rel_tol=1e-6)
    return model


def resident_mib():
    gc.collect()
    return psutil.Process().memory_info().rss / 2**20


def peak_mib():
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def median_ms(*actions):
    times = [[] for _ in actions]
    for _ in range(TURNS):
        for action, taken in zip(actions, times, strict=True):
            start = time.perf_counter()
            action()
            taken.append(1000 * (time.perf_counter() - start))
    return map(statistics.median, times)


def measure():
    """Lines of (what, figure, limit). Memory comes first, while Suncal is not yet loaded."""
    application = create_application()
    window = open_window(None)
    window.showNormal()
    window.resize(*SMALLEST_SCREEN)
    while not window.warm_up.is_finished:
        application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    for session in window.sessions.values():
        window.show_session(session)
        application.processEvents()
        wait_until_painted(window)
    yield "Peak memory with five tabs visited, MiB", peak_mib(), PEAK_MIB

    edit = typist(window)
    for _ in range(WARM_UP_EDITS):
        edit()
    before = resident_mib()
    for _ in range(EDITS):
        edit()
    yield f"Growth over {EDITS} edits, MiB", resident_mib() - before, FLAT_MIB

    document = library.example("alkalinity")
    rival, evaluation, painted = median_ms(
        suncal_model(document).calculate_gum, lambda: evaluate(document), edit
    )
    yield f"One evaluation, {evaluation:.2f} ms, over Suncal's {rival:.1f} ms", evaluation / rival, 1 / 25
    yield f"One edit until painted, {painted:.1f} ms, over Suncal's {rival:.1f} ms", painted / rival, 1.0


def main():
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    missed = False
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ.update(INCERTA_HOME=home, INCERTA_LANGUAGE="es")
        for what, figure, limit in measure():
            print(f"{what:<58}{figure:>9.3f}   at most {limit:<5g} {'met' if figure <= limit else 'MISSED'}")
            missed |= figure > limit
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
