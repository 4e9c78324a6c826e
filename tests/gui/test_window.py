import importlib

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QToolButton

from incerta import library
from incerta.core.entries import Example, has_example
from incerta.core.record import walk
from incerta.core.sources import KINDS
from incerta.gui.application import FaultHandler
from incerta.gui.form.fold import Fold
from incerta.gui.guide import show_guide
from incerta.gui.lab_dialog import LabDialog, edit_lab
from incerta.gui.menus import Menus
from incerta.gui.widgets.grid import Grid
from incerta.gui.widgets.inputs import ChoiceField
from incerta.gui.widgets.view import find_field
from tests.gui.analyst import CONTROL, Answers, Key, click, focused, go_to, paste, press, result, type_text

SHIFT = Qt.KeyboardModifier.ShiftModifier
STANDARDS = ("quantities", "C_line", "calibration", "standards")


def open_tab(window, method):
    press(Key(Key.Key_1.value + list(window.sessions).index(method)), CONTROL)
    go_to(window, "header", "sample")


def choose(window, address, text):
    field = go_to(window, *address)
    assert isinstance(field, ChoiceField)
    field.activated.emit(field.findText(text))


@pytest.mark.parametrize(
    ("method", "keys", "statement"),
    [
        ("tss", "0,1292\n0.1391\n100,0003\n", "TSS = (99.0 ± 4.3) mg/L"),
        ("alkalinity", "24\n100\n", "Alkalinity = (79.1 ± 1.7) mg CaCO₃/L"),
        ("nitrite", "1,85e-1\n1\n", "Nitrite = (0.200 ± 0.014) mg NO₂⁻/L"),
        ("conductivity", "640\n", "Conductivity = (640 ± 13) µS/cm"),
        ("icp", "178443,3\n20,79\n1\n", "Al = (25.3 ± 5.4) mg/kg"),
    ],
)
def test_each_tab_reaches_the_reference_result_by_keyboard(window, method, keys, statement):
    open_tab(window, method)
    type_text("A-1\n" + "x\n" * keys.count("\n"))
    assert result(window).endswith("= —")
    go_to(window, "header", "sample")
    type_text("\n" + keys)
    assert result(window) == statement
    assert window.methods.tabText(window.methods.currentIndex()).endswith("•")


def test_the_result_follows_each_keystroke(window):
    open_tab(window, "conductivity")
    press(Key.Key_Return)
    seen = []
    for digit in "640":
        type_text(digit)
        seen.append(result(window).split("(")[1].split()[0])
    assert seen == ["6", "64", "640"]


def test_a_field_takes_its_own_unit_and_a_mass_keeps_its_decimals(window):
    mass = go_to(window, "quantities", "m_filter", "value")
    window.session.set(mass.address, 0.118)
    go_to(window, "quantities", "V_sample", "value")
    type_text("250 mL")
    assert (mass.text(), window.session.document["V_sample"].value) == ("0.1180", 250)
    press(Key.Key_A, CONTROL)
    type_text("0,25 L")
    assert result(window) == "TSS = —"


def test_a_volume_typed_in_litres_is_a_finding(window):
    go_to(window, "quantities", "V_sample", "value")
    type_text("0,1")
    assert "millilitres, not litres" in window.tab.result.first.text.text()


def test_an_empty_budget_asks_for_its_fields_from_the_top(window):
    press(Key.Key_N, CONTROL)
    assert [notice.address[1] for notice in window.tab.result.notices[:3]] == [
        "m_filter",
        "m_residue",
        "V_sample",
    ]


def test_a_bad_field_is_marked_with_its_reason_and_blanks_everything(window):
    field = go_to(window, "quantities", "V_sample", "value")
    type_text("0")
    shown = [label.text() for label in window.tab.form.findChildren(QLabel) if label.isVisible()]
    assert (field.mark, result(window)) == ("problem", "TSS = —")
    assert "Must be greater than 0." in shown
    assert window.tab.show_page("budget").table.lines.rowCount() == 0
    assert not window.menus.copy_statement.isEnabled()
    go_to(window, "header", "sample")
    QTest.mouseClick(window.tab.result.first, Qt.MouseButton.LeftButton)
    assert focused() is field


def test_typing_over_an_example_number_removes_its_mark_alone(window):
    field = go_to(window, "quantities", "m_filter", "value")
    assert field.mark == "example"
    type_text("0,1292\n")
    assert (field.mark, focused().mark) == ("", "example")
    go_to(window, "quantities", "V_sample")
    click(window.tab.form, "These figures are right for my lab")
    assert not has_example(window.session.document["V_sample"])
    assert window.tab.result.example_mark.isVisible()


def test_undo_takes_back_one_field_at_a_time(window):
    field = go_to(window, "quantities", "m_filter", "value")
    type_text("0,13\n0,14\n")
    assert result(window).startswith("TSS = (100.0")
    press(Key.Key_Z, CONTROL)
    assert (result(window)[:11], field.text()) == ("TSS = (91.0", "0,13")
    press(Key.Key_Z, CONTROL)
    assert (field.text(), field.mark, window.session.is_modified) == ("0.1292", "example", False)
    press(Key.Key_Y, CONTROL)
    assert result(window).startswith("TSS = (91.0")


def test_tab_goes_through_an_opened_fold_in_reading_order(window):
    header = next(
        fold.header for fold in window.findChildren(Fold) if fold.header.address == ("quantities", "V_sample")
    )
    header.setFocus()
    press(Key.Key_Space)
    visited = []
    while getattr(focused(), "address", None) != ("quantities", "TSS"):
        visited.append(getattr(focused(), "address", ()))
        press(Key.Key_Tab)
        assert len(visited) < 60
    numbers = [address[-1] for address in visited if "numbers" in address]
    assert numbers == ["U", "k", "width", "delta_T", "gamma", "s", "n", "m"]


@pytest.mark.parametrize("method", library.method_keys())
def test_every_example_number_has_a_field(window, method):
    window.show_session(session := window.sessions[method])
    for address, part in walk(session.document.quantities, ("quantities",)):
        if isinstance(part, Example) and address[-1] not in range(1, 99):
            field = go_to(window, *address)
            if isinstance(field, Grid):
                assert (
                    field.grid.address_of((field.currentIndex().row(), field.currentIndex().column()))
                    == address
                )
            else:
                assert field.address == address
    assert not session.is_modified
    assert window.tab.form.horizontalScrollBar().maximum() == 0


def test_sources_are_added_switched_off_and_removed(window):
    go_to(window, "quantities", "TSS")
    add = next(item for item in window.findChildren(QToolButton) if item.text() == "+ Add a source")
    add.menu().aboutToShow.emit()
    next(action for action in add.menu().actions() if action.text() == "Standard uncertainty u").trigger()
    assert result(window) == "TSS = —"
    type_text("10")
    assert result(window) == "TSS = (99 ± 20) mg/L"
    go_to(window, "quantities", "TSS", "sources", 1, "enabled")
    press(Key.Key_Space)
    assert result(window) == "TSS = (99.0 ± 4.3) mg/L"
    click(window.tab.form, "×")
    assert [source.kind for source in window.session.document["TSS"].sources] == ["stated"]


@pytest.mark.parametrize("separator", ["\r\n", "\t"])
def test_a_series_pasted_down_or_across_leaves_no_tail_of_the_old_one(window, separator):
    open_tab(window, "conductivity")
    address = ("quantities", "reading", "sources", 2, "readings")
    go_to(window, *address)
    paste(separator.join(["100,5", "101", "99.5", "100", "102"]) + "\r\n")
    assert window.session.get(address) == (100.5, 101, 99.5, 100, 102)


def test_a_series_is_typed_with_enter_and_escape_takes_back(window):
    open_tab(window, "alkalinity")
    address = ("quantities", "V_acid", "readings")
    grid = go_to(window, *address)
    grid.selectAll()
    press(Key.Key_Delete)
    grid.go_to((*address, 0))
    type_text("12,1\n12,2\n12,3\n12,4\n12,5\n13")
    assert window.session.get(address) == (12.1, 12.2, 12.3, 12.4, 12.5, 13)
    press(Key.Key_Escape)
    assert window.session.get(address) == (12.1, 12.2, 12.3, 12.4, 12.5)
    grid.go_to((*address, 0))
    press(Key.Key_F2)
    type_text("7")
    press(Key.Key_Z, CONTROL)
    assert window.session.get((*address, 0)) == 12.1


def test_pasted_standards_replace_the_examples(window):
    open_tab(window, "nitrite")
    go_to(window, *STANDARDS)
    paste("0\t0,001\n0,1\t0,099\n0,2\t0,201\n")
    assert not has_example(window.session.get(STANDARDS))
    line = window.session.evaluation.lines["C_line"]
    assert (line.N, line.slope) == (3, pytest.approx(1))


def test_a_table_is_typed_as_in_excel_and_a_pasted_heading_is_passed_over(window):
    open_tab(window, "icp")
    standards = ("quantities", "Si.C0", "calibration", "standards")
    go_to(window, *standards)
    paste("Conc.\tSignal\n0\t5\n10\t1000\n")
    go_to(window, *standards, 0, "u")
    type_text("0\n0,03\n")
    go_to(window, *standards, 2, "concentration")
    type_text("20\t2000\t0,05\n30\t")
    typed = [(item.concentration, *item.signals, item.u) for item in window.session.get(standards)]
    assert typed == [(0, 5, 0), (10, 1000, 0.03), (20, 2000, 0.05), (30, "", "")]


def test_a_paste_that_does_not_fit_is_refused_whole(window, monkeypatch):
    answers = Answers(monkeypatch)
    open_tab(window, "conductivity")
    points = ("quantities", "reading", "sources", 0, "points")
    go_to(window, *points)
    paste("1\t2\t3\n4\t5\t6\n7\t8\t9\n")
    assert "do not fit" in answers.texts[0]
    assert not window.session.is_modified
    paste("10\t100\t1000\n0,5\t1\t3\n")
    assert [(point.value, point.expanded) for point in window.session.get(points)] == [
        (10, 0.5),
        (100, 1),
        (1000, 3),
    ]


def test_icp_standards_are_propagated_and_c0_is_typed(window):
    open_tab(window, "icp")
    choose(
        window,
        ("quantities", "Al.C0", "sources", 1, "kind"),
        KINDS["standards-propagated"].stated_as.template,
    )
    assert result(window) == "Al = (25.3 ± 4.5) mg/kg"
    choose(window, ("quantities", "Al.C0", "origin"), "Typed in")
    go_to(window, "quantities", "Al.C0", "value")
    type_text("20,79")
    assert result(window).startswith("Al = (100.0 ±")


def test_a_second_element_and_the_sum(window):
    open_tab(window, "icp")
    go_to(window, "quantities", "Si.signal", "value")
    type_text("2079")
    go_to(window, "quantities", "Si.C0", "calibration", "standards")
    paste("0\t0\t0\n10\t1000\t0\n30\t3000\t0\n")
    assert result(window).startswith("Si = (100.000 ±")
    window.session.select("Al_Si.X")
    assert result(window).startswith("Al + Si = (125.3 ±")


def test_a_chain_is_extended_in_the_form(window):
    open_tab(window, "icp")
    go_to(window, "quantities", "Al.material1")
    click(window.tab.form, "+ Dilute it")
    type_text("5")
    go_to(window, "quantities", "Al.flask3", "value")
    type_text("250")
    assert window.session.document["Al.pipette3"].value == 5
    assert window.session.document["Al.solution3"].inputs == ("Al.material1", "Al.pipette3", "Al.flask3")


def test_a_dilution_is_worked_out_from_a_pipette_and_a_flask(window):
    open_tab(window, "icp")
    choose(window, ("quantities", "dilution", "origin"), "From a pipette and a flask")
    for symbol, volume in (("V_dilution_pipette", "25"), ("V_dilution_flask", "100")):
        go_to(window, "quantities", symbol, "value")
        type_text(volume)
        for position, key in enumerate(("half_width", "s", "delta_T")):
            go_to(window, "quantities", symbol, "sources", position, "numbers", key)
            type_text("0,03\n10" if key == "s" else "0,03")
    assert result(window) == "Al = (101 ± 22) mg/kg"


def test_coverage_rounding_and_basis(window):
    open_tab(window, "nitrite")
    choose(window, ("reported_basis",), "N")
    choose(window, ("coverage", "rule"), "A fixed k")
    choose(window, ("rounding", "digits"), "1")
    assert result(window) == "Nitrite = (0.007 ± 0.003) mg N/L"


def test_a_finding_offers_its_remedy(window):
    assert "82 %" in window.tab.result.first.text.text()
    click(window.tab.result, "Use Student's t")
    assert result(window) == "TSS = (99.0 ± 9.2) mg/L"


def test_a_stray_click_does_not_confirm_the_examples_figures(window, monkeypatch):
    Answers(monkeypatch, "Cancel", "Confirm them as ours")
    open_tab(window, "conductivity")
    click(window.tab.result, "Confirm them as ours")
    assert has_example(window.session.document)
    click(window.tab.result, "Confirm them as ours")
    assert not has_example(window.session.document)


def test_the_statement_and_the_table_are_copied(window):
    go_to(window, "quantities", "TSS", "sources", 0, "name")
    type_text("=1+1")
    press(Key.Key_C, CONTROL | SHIFT)
    assert QApplication.clipboard().text() == "TSS = (99.0 ± 4.3) mg/L; k = 2"
    press(Key.Key_T, CONTROL | SHIFT)
    assert QApplication.clipboard().text().splitlines()[-1].split("\t")[::8] == ["  =1+1", "89.1 %"]


def test_a_click_on_a_row_of_the_table_goes_to_its_fields(window):
    table = window.tab.show_page("budget").table
    table.expand(table.lines.index(2, 0))
    source = table.lines.index(1, 0, table.lines.index(2, 0))
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(source).center())
    assert focused().address[:4] == ("quantities", "V_sample", "sources", 1)


def test_changing_the_language_keeps_the_work_and_its_history(window, monkeypatch, qtbot):
    monkeypatch.delenv("INCERTA_LANGUAGE")
    go_to(window, "quantities", "V_sample", "value")
    type_text("50")
    window.preferences.update(language="es")
    qtbot.waitUntil(lambda: result(window) == "SST = (198,0 ± 5,0) mg/L")
    window.menus.undo.trigger()
    assert find_field(window.tab.form, ("quantities", "V_sample", "value")).text() == "100,0003"
    assert "Incerta" in show_guide(window).children()[-1].toPlainText()


def test_every_action_that_is_imported_late_exists(make_window, monkeypatch):
    named = []
    monkeypatch.setattr(Menus, "_later", lambda _, *name: named.append(name) or print)
    make_window()
    assert len(named) > 5
    for module, function in named:
        assert callable(getattr(importlib.import_module(f"incerta.gui.{module}"), function))


def test_the_laboratorys_name_goes_into_new_budgets(window):
    def fill_in():
        dialog = window.findChild(LabDialog)
        dialog.name.setText("Aguas del Sur")
        dialog.accept()

    QTimer.singleShot(0, fill_in)
    edit_lab(window)
    window.files.new()
    assert window.session.document.header.lab == "Aguas del Sur"


def test_marks_follow_a_change_to_a_dark_palette(window, qtbot):
    original = QApplication.palette()
    QApplication.setPalette(QPalette(QColor("#303030")))
    try:
        qtbot.waitUntil(
            lambda: (
                go_to(window, "quantities", "m_filter", "value").palette().base().color().lightness() < 100
            )
        )
    finally:
        QApplication.setPalette(original)


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_page_fits_a_laptop_at_150_percent(make_window, monkeypatch, language):
    monkeypatch.setenv("INCERTA_LANGUAGE", language)
    window = make_window()
    for session in window.sessions.values():
        window.show_session(session)
        for position in range(window.tab.pages.count()):
            window.tab.pages.setCurrentIndex(position)
            QApplication.processEvents()
    assert (window.width(), window.height()) == (1280, 680)


def test_a_fault_while_a_tab_is_first_shown_does_not_end_the_program(window, qtbot, monkeypatch):
    monkeypatch.setattr("incerta.gui.budget.result_bar.coverage_note", lambda *_: 1 / 0)
    with qtbot.captureExceptions() as raised:
        open_tab(window, "alkalinity")
    assert {kind for kind, _, _ in raised} == {ZeroDivisionError}


def test_an_unexpected_exception_is_shown_and_logged_and_loses_nothing(window, monkeypatch, home, qtbot):
    answers = Answers(monkeypatch)
    go_to(window, "header", "sample")
    type_text("A-7")
    handler = FaultHandler(window)
    for _ in range(3):
        handler(RuntimeError, RuntimeError("boom"), None)
    qtbot.waitUntil(lambda: bool(answers.texts))
    assert len(answers.texts) == 1
    assert "boom" in (home / "incerta.log").read_text(encoding="utf-8")
    assert window.session.document.header.sample == "A-7"
    assert window.recovery.has_saved(window.session)
