import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from incerta.core.record import put
from incerta.gui import dialogs
from incerta.gui.lab_forms.fill_action import export_to_template
from incerta.gui.lab_forms.import_action import import_form
from incerta.gui.lab_forms.import_base import FormDialog
from incerta.sheets.forms import profiles
from incerta.sheets.forms.fields import Field
from incerta.sheets.reading import read_sheets
from tests.sheets.forms.specimens import SPECIMENS
from tests.sheets.making import workbook

ODD_FORM = "\nHoja 7\nFiltro seco (g) | 0.1\nFiltro con residuo (g) | 0.11\nCasilla zeta | 0.5 | L\nCasilla eta | 2 | L"


@pytest.fixture
def as_user(monkeypatch):
    """Runs `steps(dialog)` on the dialog while it is on show, then presses one of its buttons."""

    def prepare(steps=lambda _: None, button=QDialogButtonBox.StandardButton.Ok):
        def run(dialog):
            dialog.show()
            steps(dialog)
            dialog.buttons.button(button).click()
            return dialog.result()

        monkeypatch.setattr(FormDialog, "exec", run)

    return prepare


@pytest.fixture
def form(tmp_path):
    def write(drawing):
        (tmp_path / "form.xlsx").write_bytes(workbook(drawing))
        return tmp_path / "form.xlsx"

    return write


@pytest.fixture
def give_volume(qtbot):
    def steps(dialog):
        editor = dialog.editor
        editor.select_field(Field("V_sample"))
        view = editor.tabs.view
        qtbot.mouseClick(
            view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(view.model().index(3, 1)).center()
        )
        editor.use_button.click()

    return steps


def test_a_form_goes_to_its_own_tab_as_one_undo_step(window, as_user, form):
    def look(dialog):
        model = dialog.editor.tabs.view.model()
        assert model.index(3, 1).data(Qt.ItemDataRole.BackgroundRole) is not None
        assert model.index(0, 3).data(Qt.ItemDataRole.BackgroundRole) is None
        assert dialog.comparison.topLevelItem(1).text(1) == "0.031"
        assert dialog.width() <= 1280 and dialog.height() <= 680

    as_user(look)
    before = window.sessions["nitrite"].document
    import_form(window, form(SPECIMENS["nitrite, English, table across, µg/L"].drawing))
    assert window.session.document["dilution"].value == 5
    window.session.undo_stack.undo()
    assert window.session.document == before


def test_cancelling_changes_and_keeps_nothing(window, as_user, form):
    as_user(button=QDialogButtonBox.StandardButton.Cancel)
    import_form(window, form(ODD_FORM))
    assert (window.session.is_modified, profiles.kept_profiles()) == (False, {})


def test_a_correction_is_remembered_for_the_next_file(window, as_user, form, give_volume):
    as_user(give_volume)
    import_form(window, form(ODD_FORM))
    assert window.session.document["V_sample"].value == 500
    as_user()
    import_form(window, form("\n\n" + ODD_FORM.replace("0.5", "0.25")))
    assert window.session.document["V_sample"].value == 250


def test_a_profile_is_shared_forgotten_and_loaded(window, as_user, form, give_volume, monkeypatch, tmp_path):
    for picker in ("pick_to_save", "pick_to_open"):
        monkeypatch.setattr(dialogs, picker, lambda *_: tmp_path / "shared")

    def steps(dialog):
        give_volume(dialog)
        dialog.share_profile()
        dialog.recognise()
        assert Field("V_sample") in dialog.imported.kept
        dialog.load_profile()
        assert dialog.imported.read[Field("V_sample")] == (500,)
        dialog.forget_profile()
        assert Field("V_sample") in dialog.imported.kept and not profiles.kept_profiles()

    as_user(steps)
    import_form(window, form(ODD_FORM))


def test_a_form_on_the_clipboard(window, as_user, monkeypatch):
    monkeypatch.setattr(dialogs, "ask", lambda *_: 0)
    QApplication.clipboard().setText("Conductividad de la muestra (mS/cm)\t0,652\r\n")
    as_user()
    import_form(window)
    QApplication.clipboard().clear()
    assert window.session.document["reading"].value == 652


def test_a_file_that_cannot_be_read_is_explained(window, monkeypatch, tmp_path):
    warnings = []
    monkeypatch.setattr(dialogs, "warn", lambda _, text: warnings.append(text))
    import_form(window, tmp_path / "gone.xlsx")
    assert "does not exist" in warnings[0]


def test_a_template_is_filled_with_the_users_correction(
    window, as_user, form, give_volume, monkeypatch, tmp_path
):
    monkeypatch.setattr(dialogs, "pick_to_open", lambda *_: form(ODD_FORM))
    monkeypatch.setattr(dialogs, "pick_to_save", lambda *_: tmp_path / "copy.xlsx")
    as_user(give_volume)
    export_to_template(window)
    sheet = read_sheets(tmp_path / "copy.xlsx")[0]
    assert [sheet.value(row, 1) for row in (1, 2, 3)] == [0.1292, 0.1391, 0.1000003]


def test_a_field_gets_its_cell_back_when_a_wrong_correction_is_mended(window, as_user, form):
    def steps(dialog):
        sheet, count = dialog.sheets[0], Field("TSS", "repeatability", "n")
        dialog.review.choose(Field("V_sample"), sheet, [(3, 1)])
        dialog.refresh()
        assert count not in dialog.imported.read
        assert "Hoja1!B4" in dialog.notes.toPlainText()
        dialog.review.choose(Field("V_sample"), sheet, [(1, 1)])
        assert dialog.imported.read[count] == (7,)
        assert dialog.review.profile("form").rejected == ()

    as_user(steps)
    import_form(window, form("\nSST\nVolumen (mL) | 50\nDesviación estándar | 2\nNúmero de réplicas | 7"))


@pytest.mark.parametrize(
    ("code", "keeps_file"), [("Muestra: | A-1", True), ("Muestra: | A-2", False), ("", False)]
)
def test_another_samples_form_is_not_saved_over_the_last(window, as_user, form, tmp_path, code, keeps_file):
    session = window.sessions["tss"]
    session.load(put(session.document, ("header", "sample"), "A-1"), tmp_path / "A-1.xlsx")
    notes = []
    as_user(lambda dialog: notes.append(dialog.notes.toPlainText()))
    import_form(window, form(f"\n{code}{ODD_FORM}"))
    assert (session.path is not None) == keeps_file
    assert ("A-1" in notes[0]) == (not code)


def test_burette_readings_can_be_chosen_by_hand(window, as_user, form):
    def steps(dialog):
        for row, end in enumerate(("initial", "final"), 2):
            assert Field("V_titre", item=end) in dialog.review.fields()
            dialog.review.choose(Field("V_titre", item=end), dialog.sheets[0], [(row, 1)])
            dialog.refresh()

    as_user(steps)
    import_form(window, form("\nAlcalinidad\nPureza del Na2CO3 | 0.999\nZeta | 1.2\nEta | 9.7"))
    assert window.session.document["V_titre"].value == 8.5
