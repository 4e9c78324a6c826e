import subprocess
import sys
import time

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QMenu, QProgressDialog

from incerta import library
from incerta.core.edits import set_value
from incerta.core.text import ENGLISH
from incerta.gui import dialogs
from incerta.gui.application import offer_recovery
from incerta.gui.tasks import Cancelled, wait_for
from incerta.workbook.store import open_budget, save_budget
from tests.gui.analyst import CONTROL, Answers, Key, go_to, press, result, type_text


@pytest.fixture
def path(tmp_path, monkeypatch):
    """The path that every file picker answers with."""
    chosen = tmp_path / "año 2026" / "SST ñ.xlsx"
    chosen.parent.mkdir()
    monkeypatch.setattr(dialogs, "pick_to_save", lambda *_: chosen)
    monkeypatch.setattr(dialogs, "pick_to_open", lambda *_: chosen)
    return chosen


def type_volume(window, text):
    go_to(window, "quantities", "V_sample", "value").selectAll()
    type_text(text)


def test_an_unfinished_budget_is_saved_and_opened_again(window, path):
    type_volume(window, "1OO")
    document = window.session.document
    press(Key.Key_S, CONTROL)
    assert (window.session.is_modified, window.windowTitle()) == (False, "SST ñ.xlsx[*] – Incerta")
    press(Key.Key_N, CONTROL)
    assert window.session.document["m_filter"].value == ""
    window.files.open()
    assert window.session.document == document
    assert window.preferences.settings.recent_files == (str(path),)


def test_file_new_offers_every_example(window):
    new = next(menu for menu in window.menus.findChildren(QMenu) if menu.title() == "&New")
    new.aboutToShow.emit()
    examples = [action for action in new.actions() if action.text().startswith("Example")]
    assert len(examples) == len(library.examples())
    examples[-1].trigger()
    assert result(window) == "Al = (25 ± 6) mg/kg"


def test_typing_on_after_a_save_marks_the_tab_again(window, path):
    type_volume(window, "5")
    press(Key.Key_S, CONTROL)
    type_text("0")
    assert window.session.is_modified


def test_closing_asks_about_each_modified_tab(window, path, monkeypatch):
    answers = Answers(monkeypatch, "Cancel", "Save", "Don't save")
    type_volume(window, "50")
    window.sessions["nitrite"].set(("header", "sample"), "N-1")
    assert not window.close()
    assert window.close()
    assert open_budget(path).document["V_sample"].value == 50
    assert "Nitrite" in answers.texts[-1]


def test_a_file_that_changed_on_disk_is_not_replaced_unasked(window, path, monkeypatch):
    answers = Answers(monkeypatch, "Cancel", "Replace it")
    window.files.save(window.session)
    save_budget(path, set_value(library.example("tss"), "V_sample", 25.0), ENGLISH)
    type_volume(window, "50")
    assert not window.files.save(window.session)
    assert open_budget(path).document["V_sample"].value == 25
    assert window.files.save(window.session)
    assert open_budget(path).document["V_sample"].value == 50
    assert "changed on disk" in answers.texts[0]


def test_a_failed_save_says_why_and_keeps_the_work(window, path, monkeypatch):
    answers = Answers(monkeypatch, "Cancel")
    path.parent.rmdir()
    type_volume(window, "50")
    assert not window.files.save(window.session)
    assert window.session.is_modified
    assert "cannot be found" in answers.texts[0]


def test_a_dropped_file_opens_in_its_methods_tab(window, path, qtbot):
    save_budget(path, library.example("conductivity-published"), ENGLISH)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    buttons, modifiers = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, buttons, modifiers))
    qtbot.waitUntil(lambda: result(window) == "Conductivity = (99.0 ± 2.8) µS/cm", timeout=30_000)


def test_a_foreign_workbook_is_offered_for_import(window, path, monkeypatch):
    answers = Answers(monkeypatch, "Cancel")
    openpyxl.Workbook().save(path)
    window.files.open()
    assert path.name in answers.texts[0]
    assert window.session.path is None


def test_the_last_budgets_reopen_and_an_unreachable_one_is_not_forgotten(make_window, path, qtbot):
    first = make_window()
    type_volume(first, "50")
    first.files.save(first.session)
    first.close()
    first.preferences.update(open_files={"tss": str(path), "icp": str(path.with_name("away.xlsx"))})
    second = make_window()
    second.files.reopen_last()
    qtbot.waitUntil(lambda: result(second) == "TSS = (198.0 ± 5.0) mg/L", timeout=30_000)
    second.close()
    assert set(second.preferences.settings.open_files) == {"tss", "icp"}


TYPE_AND_WAIT = """
from incerta.gui.application import create_application, open_window
application = create_application()
window = open_window(None)
window.sessions["alkalinity"].set(("quantities", "V_titre", "value"), 24.0)
application.exec()
"""


def test_unsaved_work_is_offered_back_after_the_process_is_killed(make_window, home, monkeypatch):
    answers = Answers(monkeypatch, "Cancel", "Recover it")
    window = make_window()
    with subprocess.Popen([sys.executable, "-c", TYPE_AND_WAIT]) as process:
        try:
            while not list(home.glob("recovery/*/alkalinity.json")):
                assert process.poll() is None
                time.sleep(0.1)
            offer_recovery(window)
            assert answers.texts == []  # That window is still open.
        finally:
            process.kill()
    offer_recovery(window)
    assert not window.sessions["alkalinity"].is_modified
    offer_recovery(window)
    assert (result(window), window.session.is_modified) == ("Alkalinity = (79.1 ± 1.7) mg CaCO₃/L", True)
    assert len(list(home.glob("recovery/*/*.json"))) == 1  # The new window's own copy.


def test_long_work_shows_progress_and_can_be_cancelled(window, qtbot):
    def endless(progress):
        while True:
            progress(0.5)
            time.sleep(0.01)

    def cancel_once_shown():
        if (dialog := window.findChild(QProgressDialog)) and dialog.value() == 50:
            dialog.close()

    timer = QTimer(window, interval=20)
    timer.timeout.connect(cancel_once_shown)
    timer.start()
    with pytest.raises(Cancelled):
        wait_for(window, "Working", endless)
    timer.stop()
