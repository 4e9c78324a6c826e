import subprocess
import sys
import threading
from dataclasses import dataclass, field

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QColor, QGuiApplication, QHelpEvent, QImage, QPalette
from PySide6.QtWidgets import QApplication, QToolTip

from incerta import library
from incerta.core.edits import set_value
from incerta.core.engine import evaluate
from incerta.core.text import ENGLISH
from incerta.gui import dialogs
from incerta.gui.budget.budget_plots import DiagramView, LineView, PieView
from incerta.gui.widgets.plot_view import PlotView
from incerta.plots.plot import Plot, Spot, rectangle

RED, GREEN, BLUE, WHITE = "#ff0000", "#00ff00", "#0000ff", "#ffffff"


@dataclass(frozen=True)
class Patch(Plot):
    """A coloured square, which can be held back halfway through being drawn."""

    colour: str
    gate: threading.Event | None = None
    threads: list = field(default_factory=list)

    def draw(self, canvas):
        self.threads.append(threading.current_thread())
        if self.gate:
            assert self.gate.wait(20)
        square = rectangle(20, 20, 100, 100)
        canvas.sketch().polygon(square, self.colour)
        canvas.spots.append(Spot(square, ("a", 1), "<b>tip</b>"))


def shown(qtbot, view):
    qtbot.addWidget(view)
    view.resize(view.sizeHint())
    view.show()
    return view


@pytest.fixture
def view(qtbot):
    view = shown(qtbot, PlotView(ENGLISH))
    view.resize(400, 300)
    return view


def settle(qtbot, view):
    qtbot.waitUntil(lambda: view.is_current, timeout=30_000)


def colour_at(view, x=30, y=30):
    return view.grab().toImage().pixelColor(x, y).name()


def test_a_slow_plot_holds_nothing_up_and_only_the_latest_is_drawn_next(qtbot, view):
    slow, skipped, latest = Patch(RED, threading.Event()), Patch(GREEN), Patch(BLUE)
    view.show_plot(slow)
    qtbot.waitUntil(lambda: bool(slow.threads), timeout=30_000)
    view.show_plot(skipped)
    view.show_plot(latest)
    slow.gate.set()
    settle(qtbot, view)
    assert colour_at(view) == BLUE
    assert skipped.threads == []
    assert threading.main_thread() not in slow.threads + latest.threads


def test_none_blanks_at_once_and_a_late_picture_is_dropped(qtbot, view):
    view.show_plot(Patch(RED))
    settle(qtbot, view)
    late, next_one = Patch(GREEN, threading.Event()), Patch(BLUE, threading.Event())
    view.show_plot(late)
    view.show_plot(None)
    assert colour_at(view) == WHITE
    view.show_plot(next_one)
    late.gate.set()
    qtbot.waitUntil(lambda: bool(next_one.threads))
    assert colour_at(view) == WHITE
    next_one.gate.set()
    settle(qtbot, view)


def test_a_hidden_view_draws_nothing_and_never_returns_with_an_old_plot(qtbot, view):
    view.show_plot(Patch(RED))
    settle(qtbot, view)
    view.hide()
    view.show_plot(plot := Patch(GREEN))
    qtbot.wait(20)
    assert plot.threads == []
    view.show()
    assert colour_at(view) == WHITE
    settle(qtbot, view)
    assert colour_at(view) == GREEN


def test_it_follows_the_palette_and_its_size(qtbot, view):
    view.show_plot(plot := Patch(RED))
    settle(qtbot, view)
    palette = view.palette()
    palette.setColor(QPalette.ColorRole.Base, QColor("#202020"))
    view.setPalette(palette)
    settle(qtbot, view)
    assert colour_at(view, 5, 5) == "#202020"
    view.resize(500, 300)
    settle(qtbot, view)
    assert len(plot.threads) == 3


def test_a_plot_that_fails_is_reported_once_and_leaves_no_old_picture(qtbot, view):
    view.show_plot(Patch(RED))
    settle(qtbot, view)
    with qtbot.captureExceptions() as raised:
        view.show_plot(Patch("no colour"))
        settle(qtbot, view)
        qtbot.wait(20)
    assert [kind for kind, _, _ in raised] == [ValueError]
    assert colour_at(view) == WHITE


@pytest.mark.parametrize(("width", "inside", "outside"), [(400, 90, 110), (160, 50, 60)])
def test_clicks_report_the_spot_also_on_a_shrunken_plot(qtbot, view, width, inside, outside):
    view.resize(width, 300)
    view.show_plot(Patch(RED))
    settle(qtbot, view)
    clicks = []
    view.clicked.connect(clicks.append)
    for place in (inside, outside):
        qtbot.mouseClick(view, Qt.MouseButton.LeftButton, pos=QPoint(place, place))
    assert clicks == [("a", 1)]


def test_a_tooltip_is_plain_text(qtbot, view):
    view.show_plot(Patch(RED))
    settle(qtbot, view)
    QApplication.sendEvent(view, QHelpEvent(QEvent.Type.ToolTip, QPoint(30, 30), QPoint(30, 30)))
    assert "&lt;b&gt;tip" in QToolTip.text()
    QToolTip.hideText()


def test_the_menu_copies_and_saves(view, tmp_path, monkeypatch):
    monkeypatch.setattr(
        dialogs, "pick_to_save", lambda _parent, _title, _filters, name: tmp_path / f"ñ {name}"
    )
    view.show_plot(Patch(RED))
    for action in view.menu().actions():
        action.trigger()
    for image in (QGuiApplication.clipboard().image(), QImage(str(tmp_path / "ñ Incerta.png"))):
        assert (image.width(), image.pixelColor(90, 90).name()) == (1200, RED)
    assert RED in (tmp_path / "ñ Incerta.svg").read_text(encoding="utf-8")
    QGuiApplication.clipboard().clear()


def test_a_failed_save_is_explained(view, tmp_path, monkeypatch):
    warnings = []
    monkeypatch.setattr(dialogs, "pick_to_save", lambda *_: tmp_path / "gone" / "plot.png")
    monkeypatch.setattr(dialogs, "warn", lambda _parent, text: warnings.append(text))
    view.show_plot(Patch(RED))
    view.menu().actions()[1].trigger()
    assert "cannot be found" in warnings[0]


@pytest.mark.parametrize("kind", [DiagramView, PieView])
def test_budget_views_lead_to_fields_and_blank_without_a_budget(qtbot, kind):
    view, evaluation = shown(qtbot, kind(ENGLISH)), evaluate(library.example("nitrite"))
    view.show_budget(evaluation, evaluation.budgets[0])
    settle(qtbot, view)
    clicks = set()
    view.clicked.connect(clicks.add)
    for x in range(0, view.width(), 25):
        for y in range(0, view.height(), 18):
            qtbot.mouseClick(view, Qt.MouseButton.LeftButton, pos=QPoint(x + 1, y))
    assert {("quantities", "absorbance"), ("quantities", "C_line")} <= clicks
    view.show_budget(evaluation, None)
    assert view.plot is None


def test_the_line_needs_standards_but_no_sample(qtbot):
    view = shown(qtbot, LineView(ENGLISH))
    view.show_line(evaluate(set_value(library.example("nitrite"), "absorbance", "")), "C_line")
    settle(qtbot, view)
    assert view.plot is not None
    view.show_line(evaluate(library.empty_document("nitrite")), "C_line")
    assert view.plot is None


LIFE_CYCLE = """
import os, sys, threading, time
os.environ["QT_SCALE_FACTOR"] = "1.5"
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication
from incerta import library
from incerta.core.engine import evaluate
from incerta.gui.budget.budget_plots import DiagramView
from incerta.plots.theme import LIGHT

application = QApplication([])
evaluation = evaluate(library.example("tss"))
view = DiagramView(library.locale("es"))
view.show_budget(evaluation, evaluation.budgets[0])
view.show()
view.grab()
assert "matplotlib" not in sys.modules, "imported before the first paint"
while not view.is_current:
    application.processEvents()
    time.sleep(0.01)

from incerta.plots.render import to_picture
sharp = to_picture(view.plot, view.size().toTuple(), library.locale("es"), LIGHT, 1.5)
painted = view.grab().toImage()
painted.convertTo(painted.Format.Format_RGBA8888)
assert bytes(painted.constBits()) == sharp.pixels, "blurred"

view.show_budget(evaluation, evaluation.budgets[0])
view.deleteLater()
application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
application.processEvents()
assert threading.active_count() == 1, "a thread outlived the last view"
"""


def test_a_view_starts_without_matplotlib_is_sharp_at_150_per_cent_and_leaves_no_thread():
    run = subprocess.run([sys.executable, "-c", LIFE_CYCLE], capture_output=True, timeout=120, check=False)
    assert (run.returncode, b"Traceback" in run.stderr) == (0, False), run.stderr
