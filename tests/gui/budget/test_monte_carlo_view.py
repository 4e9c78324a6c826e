import threading

import pytest

from incerta import library
from incerta.core.monte_carlo import simulate
from incerta.core.record import put
from incerta.gui import tasks
from incerta.gui.budget import monte_carlo_view
from incerta.gui.budget.monte_carlo_view import MonteCarloView
from incerta.gui.session import Session

VOLUME = ("quantities", "V_sample", "value")
PATIENCE = 30_000


@pytest.fixture
def view(qtbot):
    session = Session(put(library.example("tss"), ("simulation", "trials"), 100_000))
    view = MonteCarloView(session, library.locale("es"))
    qtbot.addWidget(view)
    view.resize(880, 480)
    yield view
    assert tasks.join_tasks(30)


@pytest.fixture
def gate(monkeypatch):
    """Holds each finished simulation back until it is set."""
    gate = threading.Event()
    gate.reached = threading.Event()

    def held(plan, progress):
        simulated = simulate(plan, progress)
        gate.reached.set()
        gate.wait(30)
        return simulated

    monkeypatch.setattr(monte_carlo_view, "simulate", held)
    yield gate
    gate.set()


def outcome(qtbot, view):
    view.show()
    qtbot.waitUntil(lambda: view.simulated is not None, timeout=PATIENCE)
    return view.simulated


def test_it_simulates_when_shown_and_fits(qtbot, view):
    assert outcome(qtbot, view).median == pytest.approx(99, abs=0.1)
    qtbot.waitUntil(lambda: view.plot.is_current, timeout=PATIENCE)
    assert "no concuerda" in view.verdict.text()
    assert view.size().toTuple() == (880, 480)


def test_an_edit_takes_the_figures_away_at_once(qtbot, view):
    first = outcome(qtbot, view)
    view.session.set(("header", "sample"), "A-1")
    assert view.simulated is first
    view.session.set(VOLUME, 50.0)
    assert (view.simulated, view.plot.plot, view.verdict.isVisible()) == (None, None, False)
    assert outcome(qtbot, view).median == pytest.approx(198, abs=0.2)
    view.session.set(VOLUME, "")
    assert (view.simulated, view.plot.plot, view.button.isVisible()) == (None, None, False)


@pytest.mark.parametrize("hidden", [False, True])
def test_a_simulation_that_an_edit_overtakes_is_never_shown(qtbot, view, gate, hidden):
    view.show()
    qtbot.waitUntil(gate.reached.is_set, timeout=PATIENCE)
    view.setHidden(hidden)
    view.session.set(VOLUME, 50.0)
    gate.set()
    assert tasks.join_tasks(30)
    qtbot.wait(1)
    assert outcome(qtbot, view).median == pytest.approx(198, abs=0.2)


def test_cancelling_and_starting_again(qtbot, view, gate):
    view.show()
    qtbot.waitUntil(gate.reached.is_set, timeout=PATIENCE)
    view.button.click()
    gate.set()
    assert tasks.join_tasks(30)
    qtbot.wait(1)
    assert (view.simulated, view.button.text()) == (None, "Simular")
    view.button.click()
    assert outcome(qtbot, view)


def test_the_seed_is_an_edit_of_the_document(qtbot, view):
    outcome(qtbot, view)
    assert not view.session.is_modified
    view.seed.setValue(42)
    assert outcome(qtbot, view).plan.seed == 42
    view.session.undo_stack.undo()
    assert (view.seed.value(), view.session.is_modified) == (1, False)
