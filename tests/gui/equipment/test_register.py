import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton

from incerta import library, register
from incerta.core.record import put, replace
from incerta.gui import dialogs
from incerta.gui.equipment import store as equipment_store
from incerta.gui.equipment.dialog import RegisterDialog
from incerta.gui.equipment.picker import EquipmentPicker
from incerta.gui.equipment.place import RegisterPlace
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.preferences import Preferences
from incerta.gui.session import Session
from incerta.gui.tasks import join_tasks
from incerta.gui.widgets.view import find_field
from incerta.settings import Settings
from tests.equipment import BALANCE, BURETTE, PIPETTE, RECALIBRATED

LOCALE = library.locale("en")


@pytest.fixture
def store(qtbot):
    register.join_register(register.register_path(Settings()), [BALANCE, BURETTE, PIPETTE])
    store = EquipmentStore(Preferences())
    qtbot.waitUntil(lambda: bool(store.items))
    yield store
    assert join_tasks(10)


@pytest.fixture
def user(monkeypatch):
    """Answers questions from `answers`, and keeps all that it is told in `heard`."""

    class User:
        def __init__(self):
            self.heard, self.answers = [], []

        def ask(self, _, text, answers):
            self.heard.append(text)
            answer = self.answers.pop(0)
            return answer and answers.index(answer)

    user = User()
    monkeypatch.setattr(dialogs, "ask", user.ask)
    monkeypatch.setattr(dialogs, "warn", lambda _, text: user.heard.append(text))
    return user


@pytest.fixture
def dialog(qtbot, store, user):
    dialog = RegisterDialog(None, store, LOCALE)
    qtbot.addWidget(dialog, before_close_func=lambda _: user.answers.append("Discard"))
    dialog.show()
    qtbot.waitUntil(lambda: not store.is_loading)
    return dialog


def select(qtbot, dialog, code):
    (row,) = dialog.entries.findItems(code, Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchRecursive)
    dialog.entries.setCurrentItem(row)
    dialog.entries.itemSelectionChanged.emit()  # Qt may report one click twice.
    qtbot.wait(1)


def type_in(qtbot, dialog, address, text):
    field = find_field(dialog, address)
    field.selectAll()
    qtbot.keyClicks(field, text)


def stored(store):
    return {item.code: item for item in register.read_register(store.path)}


def test_a_balance_is_entered(qtbot, dialog, store, user):
    dialog.start(register.new_equipment("balance"))
    assert not dialog.editor.problems
    type_in(qtbot, dialog, ("code",), "BAL-02 ")
    assert not dialog.save()
    assert user.heard == ["Calibration: Enter a value."]
    type_in(qtbot, dialog, ("sources", 0, "numbers", "U"), "0,0003")
    dialog.save_button.click()
    assert stored(store)["BAL-02"].sources[0].numbers["U"] == 0.0003
    assert dialog.entries.currentItem().text(0) == "BAL-02"
    assert not dialog.save_button.isEnabled()


def test_class_a_glassware_is_saved_only_once_confirmed(qtbot, dialog, store):
    sizes = next(menu for menu in dialog.findChildren(QMenu) if "ISO 648" in menu.title())
    next(action for action in sizes.actions() if action.text().startswith("10 mL")).trigger()
    type_in(qtbot, dialog, ("code",), "PIP-10")
    assert not dialog.save()
    next(button for button in dialog.findChildren(QPushButton) if "Confirm" in button.text()).click()
    assert dialog.save()
    assert stored(store)["PIP-10"].sources[0].numbers["half_width"] == 0.02


@pytest.mark.parametrize(
    ("answer", "certificate", "in_hand"),
    [("Save", "N-2", "BUR-1"), ("Discard", "LM-118-2025", "BUR-1"), (None, "LM-118-2025", "BAL-01")],
)
def test_leaving_a_changed_entry_asks(qtbot, dialog, store, user, answer, certificate, in_hand):
    select(qtbot, dialog, "BAL-01")
    type_in(qtbot, dialog, ("certificate",), "N-2")
    user.answers = [answer]
    select(qtbot, dialog, "BUR-1")
    assert stored(store)["BAL-01"].certificate == certificate
    assert dialog.editor.document.code == in_hand
    assert dialog.entries.currentItem().text(0).startswith(in_hand)


@pytest.mark.parametrize(
    ("answer", "certificate"), [("Show their version", "LM-131-2026"), ("Overwrite it", "Mine")]
)
def test_a_colleagues_change_is_put_to_the_user(qtbot, dialog, store, user, answer, certificate):
    select(qtbot, dialog, "BAL-01")
    type_in(qtbot, dialog, ("certificate",), "Mine")
    register.save_change(store.path, BALANCE, RECALIBRATED)
    user.answers = [answer]
    dialog.save()
    assert stored(store)["BAL-01"].certificate == dialog.editor.document.certificate == certificate


def test_an_entry_is_removed(qtbot, dialog, store, user):
    select(qtbot, dialog, "PIP-50")
    user.answers = ["Remove"]
    dialog.remove_button.click()
    assert store.items == (BALANCE, BURETTE)


def test_moving_to_a_shared_folder_that_then_vanishes(qtbot, dialog, store, user, tmp_path):
    shared = tmp_path / "Calidad"
    shared.mkdir()
    user.answers = ["Copy them to it"]
    dialog.findChild(RegisterPlace).use_folder(shared)
    qtbot.waitUntil(lambda: not store.is_loading)
    assert (store.path.parent, store.items) == (shared, (BALANCE, BURETTE, PIPETTE))
    shared.rename(tmp_path / "away")
    select(qtbot, dialog, "BAL-01")
    type_in(qtbot, dialog, ("certificate",), "N-2")
    assert not dialog.save()
    assert "cannot be reached" in user.heard[-1]
    assert dialog.editor.document.certificate == "N-2"
    store.reload()
    qtbot.waitUntil(lambda: store.problem is not None)
    assert len(store.items) == 3


def test_a_drive_that_hangs_holds_nothing_up(qtbot, store, monkeypatch):
    answered, asked = threading.Event(), []

    def read(path):
        asked.append(path.name)
        if path.name == "dead.json":
            answered.wait()
        return (replace(BALANCE, code=path.name),)

    monkeypatch.setattr(equipment_store, "read_register", read)
    store.preferences.update(register="dead.json")
    store.reload()
    store.preferences.update(register="")
    qtbot.waitUntil(lambda: bool(store.items))
    answered.set()
    join_tasks(10)
    qtbot.wait(1)
    assert sorted(asked) == ["dead.json", "equipment.json"]
    assert store.items[0].code == "equipment.json"


def test_the_picker_copies_undoes_and_offers_a_newer_certificate(qtbot, store):
    session = Session(put(library.example("tss"), ("header", "date"), "2026-04-01"))
    picker = EquipmentPicker(session, "m_filter", store, LOCALE)
    qtbot.addWidget(picker)
    assert [picker.choice.itemText(index) for index in range(1, picker.choice.count() - 1)] == [BALANCE.title]
    picker.choice.activated.emit(1)
    assert "expired on 2026-03-10" in picker.status.text()
    assert "Removed" in picker.status.text()
    picker.also.click()
    assert session.document["m_residue"].equipment == BALANCE
    assert picker.also.isHidden()

    register.save_change(store.path, BALANCE, RECALIBRATED)
    with qtbot.waitSignal(store.changed):
        store.reload()
    assert session.document["m_filter"].equipment == BALANCE
    assert picker.choice.currentText() == "BAL-01 (this budget's copy)"
    picker.choice.activated.emit(2)
    assert picker.status.text() == "Valid until 2027-03-02."

    session.undo_stack.setIndex(0)
    assert picker.choice.currentIndex() == 0


def test_in_the_window_a_pick_says_what_it_removed(qtbot, store, window):
    def picker():
        return find_field(window, address).parent().parent()

    address = ("quantities", "m_filter", "equipment")
    window.session.load(library.example("tss"))
    qtbot.waitUntil(lambda: bool(window.equipment.items))
    window.session.reveal.emit(address)
    qtbot.keyClick(picker().choice, Qt.Key.Key_Down)
    assert window.session.document["m_filter"].equipment == BALANCE
    assert "Removed" in picker().status.text()
