import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from incerta import library
from incerta.core.samples.table import Column
from incerta.gui import dialogs
from incerta.gui.samples import actions as samples_actions
from incerta.gui.samples.view import MOST_AT_ONCE
from tests.gui.analyst import type_text
from tests.samples import conductivities, with_limit, with_samples


@pytest.fixture
def show(window):
    def show(document):
        session = window.sessions[document.method.key]
        session.load(document)
        window.show_session(session)
        view = window.tab.show_page("samples")
        QApplication.processEvents()
        view.grid.setFocus()
        return view

    return show


@pytest.fixture(autouse=True)
def said(monkeypatch):
    """The texts of the dialogs. A question gets its first answer."""
    texts = []
    monkeypatch.setattr(dialogs, "ask", lambda _, text, answers: texts.append(text) or 0)
    monkeypatch.setattr(dialogs, "warn", lambda _, text: texts.append(text))
    return texts


def cells(view, title):
    model = view.model
    titles = [model.headerData(place, Qt.Orientation.Horizontal) for place in range(model.columnCount())]
    return [model.index(row, titles.index(title)).data() for row in range(min(model.rowCount() - 1, 10))]


def paste(view, text, row=0, column=0):
    QApplication.clipboard().setText(text)
    view.grid.setCurrentIndex(view.model.index(row, column))
    view.grid.paste()


def test_typing_a_row_and_undoing_it(show):
    view = show(library.example("alkalinity"))
    view.grid.setCurrentIndex(view.model.index(0, 0))
    type_text("A-01\t13,9\t100\n")
    assert (cells(view, "Sample"), cells(view, "Reported")) == (["A-01"], ["45.8 ± 1.1"])
    assert view.grid.currentIndex() == view.model.index(1, 0)
    view.session.undo_stack.undo()
    assert (cells(view, "Reported"), cells(view, "Remarks")) == (["—"], ["Sample volume: Enter a value."])


def test_names_typed_down_are_not_overwritten_by_readings_typed_across(show):
    view = show(library.example("tss"))
    view.grid.setCurrentIndex(view.model.index(0, 0))
    type_text("A\nB\nC\n")
    view.grid.setCurrentIndex(view.model.index(0, 1))
    type_text("0,12\t0,13\t100\t0,12\t0,14\t50\n0,11\t0,15\t25\tD\t0,1\t\t10\n")
    assert [(row.name, *row.values.values()) for row in view.session.document.samples.rows] == [
        ("A", 0.12, 0.13, 100),
        ("B", 0.12, 0.14, 50),
        ("C", 0.11, 0.15, 25),
        ("D", 0.1, "", 10),
    ]
    assert cells(view, "Dry filter (g)") == ["0.1200", "0.1200", "0.1100", "0.1000"]


def test_remarks_stay_in_sight_beside_a_verdict(show):
    rows = ("A", 0.12, 0.1302, 100.0), ("B", 0.12, "", 100.0)
    view = show(
        with_limit(with_samples("tss", "m_filter m_residue V_sample", *rows), "limits", "upper", 100.0)
    )
    header, last = view.grid.horizontalHeader(), view.model.columnCount() - 1
    assert header.sectionViewportPosition(last) + 60 < view.grid.viewport().width()
    assert [view.model.headerData(row, Qt.Orientation.Vertical) for row in range(3)] == ["1", "2 ⚠", "+"]


def test_pasting_bare_cells_is_one_step_and_guesses_nothing(show):
    view = show(library.example("conductivity"))
    paste(view, "E1\t66,4\r\nE2\t128.5\r\nE3\t1.413\r\n")
    assert cells(view, "Reported") == ["66 ± 13", "129 ± 13", "—"]
    assert "ambiguous" in cells(view, "Remarks")[2]
    view.session.undo_stack.undo()
    assert view.session.document.samples.rows == ()


def test_a_paste_that_does_not_fit_is_refused(show, said):
    view = show(conductivities(("A", 1.0)))
    paste(view, "5\t6", column=1)
    assert "Select the cell where the first one goes" in said[0] and not view.session.is_modified


def test_pasting_a_table_with_its_header_adds_its_rows(show, said):
    view = show(conductivities(("A", 10.0)))
    paste(view, "EC (mS/cm)\tSite\n1.2\tB\n")
    assert cells(view, "Meter reading (µS/cm)") == ["10", "1200"]
    assert "Meter reading: “EC (mS/cm)”" in said[0]


def test_importing_from_the_menu_and_exporting(window, said, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("Muestra;Peso inicial;Peso final\nA;0,1292;0,1391\n", encoding="utf-8")
    window.session.load(library.example("tss"))
    samples_actions.import_samples(window, log)
    QApplication.processEvents()
    view = window.tab.show_page("samples")
    assert cells(view, "Reported") == ["99.0 ± 4.3"]
    assert "taken from the budget: Sample volume" in said[0]
    samples_actions.export_results(view, view.session, view.texts, tmp_path / "out.csv")
    assert "99.0 ± 4.3" in (tmp_path / "out.csv").read_text(encoding="utf-8")
    samples_actions.import_samples(window, tmp_path / "missing.csv")
    assert "does not exist" in said[-1]


def test_selecting_a_row_shows_its_budget(show, qtbot):
    view = show(with_samples("alkalinity", "V_titre", ("A", 1.0), ("B", 24.0)))
    view.grid.setCurrentIndex(view.model.index(1, 0))
    qtbot.waitUntil(lambda: bool(view.session.caption))
    assert view.session.shown_outcome.budget.value == pytest.approx(79.070, abs=1e-3)
    assert view.pie.plot.budget.value == pytest.approx(79.070, abs=1e-3)
    view.grid.setCurrentIndex(view.model.index(2, 0))
    qtbot.waitUntil(lambda: not view.session.caption)
    assert view.pie.plot is None and not view.session.is_modified


def test_rows_follow_the_budget(show):
    view = show(conductivities(("A", 5.0), ("B", 500.0)))
    view.session.edit(
        with_limit(with_limit(view.session.document, "limits", "upper", 99.0), "scope", "loq", 9.0)
    )
    assert cells(view, "Conductivity (µS/cm)")[0] == "< LOQ"
    assert cells(view, "Conformity") == ["Conforms · > 99.9 %", "Does not conform · < 0.1 %"]


def test_putting_a_replicate_back(show, qtbot):
    view = show(library.example("tss-replicates"))
    pane = view.replicates
    view.details.setCurrentWidget(pane)
    view.grid.setCurrentIndex(view.model.index(6, 0))
    assert "1–2: 0.00027" in pane.tests.text() and cells(view, "Remarks")[6].startswith("Set aside")
    qtbot.waitUntil(lambda: pane.plots.is_current, timeout=30_000)
    pane.put_back.click()
    assert (pane.group.name, pane.group.kept) == ("M3", [1, 2, 3])
    view.session.undo_stack.undo()
    assert pane.group.kept == [2, 3]


def test_copying_deleting_and_choosing_columns(show):
    view = show(with_samples("alkalinity", "V_titre", ("A", 1.0), ("B", 24.0)))
    view.grid.selectRow(0)
    view.grid.copy()
    assert QApplication.clipboard().text().startswith("A\t1\t100\t3.295\t")
    view.grid.clear_cells()
    assert cells(view, "Sample") == ["B"]
    view.grid.fill_columns_menu(view.columns_menu)
    next(action for action in view.columns_menu.actions() if "initial" in action.text()).trigger()
    assert Column("V_titre", "initial") in view.model.own and cells(view, "Reported") == ["79.1 ± 1.7"]


def test_a_long_table_is_never_stale_and_can_be_cancelled(show, qtbot):
    view = show(conductivities(*((f"S{row // 2}", 66.4) for row in range(MOST_AT_ONCE + 2))))
    qtbot.waitUntil(lambda: not view.is_working, timeout=30_000)
    assert cells(view, "Reported")[0] == "66 ± 13" and view.replicates.group.name == "S0"
    view.model.setData(view.model.index(0, 1), "128,5")
    assert cells(view, "Reported")[0] == "…" and view.replicates.group is None
    view.cancel.click()
    assert not view.is_working and view.cancel.text() == "Resume"
    view.cancel.click()
    qtbot.waitUntil(lambda: not view.is_working, timeout=30_000)
    assert cells(view, "Reported")[0] == "129 ± 13" and view.cancel.isHidden()
