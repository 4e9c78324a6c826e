import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QApplication, QPushButton

from incerta import library
from incerta.core.entries import has_example
from incerta.core.review.study import study_findings
from incerta.gui import dialogs
from incerta.gui.session import Session
from incerta.gui.validation.view import ValidationView
from incerta.gui.widgets.grid import Grid
from incerta.gui.widgets.view import find_field
from tests.studies import changed, sound

EXAMPLE = library.example("tss-validation")


@pytest.fixture
def messages(monkeypatch):
    told = []
    for name in ("inform", "warn"):
        monkeypatch.setattr(dialogs, name, lambda _, text: told.append(text))
    return told


@pytest.fixture
def show(qtbot, messages):
    def make(document, language="en"):
        view = ValidationView(Session(document), library.locale(language))
        qtbot.addWidget(view)
        view.resize(880, 500)
        with qtbot.waitActive(view):
            view.show()
            view.activateWindow()
        return view

    return make


def press(view, caption):
    buttons = [button for button in view.findChildren(QPushButton) if button.isVisible()]
    for button in buttons:
        if button.text() == caption:
            return button.click()
    actions = (action for button in buttons if button.menu() for action in button.menu().actions())
    return next(action for action in actions if action.text() == caption).trigger()


def grid_at(view, *address):
    view.reveal(("study", *address))
    grid = QApplication.focusWidget()
    assert isinstance(grid, Grid)
    return grid


def paste(grid, text):
    QApplication.clipboard().setText(text)
    grid.paste()


def values(view, index):
    return [replicate.value for replicate in view.session.document.study.series[index].replicates]


@pytest.mark.parametrize("method", library.method_keys())
def test_blanks_typed_into_a_new_study_give_the_lod(show, qtbot, method):
    view = show(library.empty_document(method))
    press(view, "Start a study")
    for text in ("0", "1,0", "2"):
        for key in text:
            qtbot.keyClicks(QApplication.focusWidget(), key)
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
        QApplication.processEvents()
    assert values(view, 0) == [0, 1, 2]
    assert "LOD 4 and LOQ 12" in view.pages.limits.text()
    assert not view.pages.carry.isEnabled()
    view.session.undo_stack.setIndex(0)
    assert (view.session.document.study, view.pages) == (None, None)


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_page_fits_the_smallest_window(show, language):
    view = show(EXAMPLE, language)
    view.pages.series.choose(2)
    for index in range(view.pages.tabs.count()):
        view.pages.tabs.setCurrentIndex(index)
        QApplication.processEvents()
        assert view.size().toTuple() == (880, 500)


def test_the_example_leaves_the_budget_alone(show):
    view = show(library.example("tss"))
    press(view, "See an example")
    assert view.session.document.quantities == library.example("tss").quantities
    assert EXAMPLE.credit in view.session.document.credit
    assert "from 10 to 40000 mg/L" in view.pages.headline.text()


def test_a_finding_leads_to_its_cell_and_clearing_it_puts_the_blank_back(show):
    view = show(EXAMPLE)
    grid = grid_at(view, *study_findings(EXAMPLE)[0].address[1:])
    assert (grid.currentIndex().row(), grid.currentIndex().column()) == (9, 4)
    assert "G = 1.91" in view.pages.series.status.text()
    grid.clear_cells()
    assert "LOD 3.2 and LOQ 9.7" in view.pages.limits.text()


@pytest.mark.parametrize(
    "address", [("criteria", "loq_rsd"), ("series", 5, "s"), ("series", 2, "nominal"), ("title",)]
)
def test_reveal_goes_to_the_field(show, address):
    show(EXAMPLE).reveal(("study", *address))
    assert QApplication.focusWidget().address == ("study", *address)


def test_a_problem_is_listed_and_marked_where_it_is(show):
    view = show(changed(sound(), "series", 4, "s", "abc"))
    assert "not complete" in view.pages.headline.text()
    tree = view.pages.verdicts.tree
    tree.itemClicked.emit(tree.topLevelItem(0), 0)
    assert QApplication.focusWidget().mark == "problem"


def test_a_criterion_typed_in_changes_the_verdict(show, qtbot):
    view = show(EXAMPLE)
    view.reveal(("study", "criteria", "spike_high"))
    field = find_field(view, ("study", "criteria", "spike_high"))
    field.selectAll()
    qtbot.keyClicks(field, "99,5")
    assert "does not meet" in view.pages.headline.text()
    assert view.session.undo_stack.count() == 1


def test_pasted_rows_replace_the_series_and_its_exclusions(show):
    view = show(EXAMPLE)
    paste(grid_at(view, "series", 0), "0,1\t0,101\t1000\n" * 9 + "0,1\t0,102\t1000\n")
    blanks = view.session.document.study.series[0]
    assert not has_example(blanks)
    assert view.editor.assessment.series[0].summary.n == 10


def test_a_paste_never_spills_into_the_reasons(show, messages):
    view = show(EXAMPLE)
    paste(grid_at(view, "series", 1), "0,1\t0,107\t1000\t7\n" * 2)
    assert (view.session.document, len(messages)) == (EXAMPLE, 1)


def test_one_pasted_cell_fills_the_selection(show):
    view = show(EXAMPLE)
    grid = grid_at(view, "series", 1)
    grid.selectionModel().select(
        QItemSelection(grid.grid.index(0, 2), grid.grid.index(9, 2)),
        QItemSelectionModel.SelectionFlag.ClearAndSelect,
    )
    paste(grid, "500")
    assert view.editor.assessment.series[1].summary.mean == pytest.approx(2 * 5.76)


def test_series_are_repeated_and_removed(show):
    view = show(sound())
    view.reveal(("study", "series", 5))
    press(view, "The same on another day, or by another analyst")
    assert view.pages.series.names.currentRow() == 6
    assert view.session.document.study.series[6].nominal == 1000
    press(view, "Remove")
    assert view.session.document == sound()
    for _ in range(6):
        press(view, "Remove")
    assert not view.pages.series.remove.isEnabled()


def test_a_file_and_the_clipboard_are_imported(show, messages, monkeypatch, tmp_path):
    path = tmp_path / "validación.csv"
    path.write_text("Nivel;Resultado\n10;9,5\n10;10,5\n", encoding="cp1252")
    monkeypatch.setattr(dialogs, "pick_to_open", lambda *_: path)
    view = show(library.empty_document("tss"))
    press(view, "Import a file…")
    QApplication.clipboard().setText("Blank\n0.5\n1.5\n")
    press(view, "Paste a table with its headings")
    assert (values(view, 0), values(view, 1)) == ([9.5, 10.5], [0.5, 1.5])
    QApplication.clipboard().setText("nothing of use")
    press(view, "Paste a table with its headings")
    assert "No validation data" in messages[-1]
    assert view.session.undo_stack.count() == 2


def test_carrying_is_one_undo_step_that_says_what_it_switched_off(show, messages):
    view = show(sound())
    press(view, "Precision by level, LOQ and range")
    assert view.session.document.measurands[0].scope.loq == 10
    assert "Sample volume › Repeatability" in messages[0]
    view.session.undo_stack.undo()
    assert view.session.document == sound()


def test_the_report_is_exported(show, monkeypatch, tmp_path):
    monkeypatch.setattr(dialogs, "pick_to_save", lambda *_: tmp_path / "study.pdf")
    press(show(EXAMPLE), "Export PDF…")
    assert (tmp_path / "study.pdf").read_bytes().startswith(b"%PDF")


def test_a_hidden_view_does_no_work_and_catches_up(show):
    view = show(EXAMPLE)
    view.hide()
    view.session.edit(changed(EXAMPLE, "series", 7, "s", 5000.0))
    assert view.editor.document is EXAMPLE
    view.show()
    assert "from 10 to 1500 mg/L" in view.pages.headline.text()
