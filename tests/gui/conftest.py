import pytest
from PySide6.QtWidgets import QApplication

from incerta.gui import tasks
from incerta.gui.window import MainWindow


@pytest.fixture
def make_window(qtbot):
    """Opens windows of 1280 × 680, and closes them without asking about unsaved work."""
    QApplication.setStyle("Fusion")

    def discard_changes(window):
        for session in window.sessions.values():
            session.undo_stack.setClean()

    def make():
        window = MainWindow()
        qtbot.addWidget(window, before_close_func=discard_changes)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        window.warm_up.start()
        qtbot.waitUntil(lambda: window.warm_up.is_finished, timeout=60_000)
        return window

    yield make
    assert tasks.join_tasks(30), "a worker thread was left running"


@pytest.fixture
def window(make_window):
    return make_window()
