import pytest
from pypdf import PdfReader

from incerta.core import engine
from incerta.gui import dialogs
from incerta.gui.verify_dialog import VerifyDialog, show_verification


@pytest.fixture
def verify_then(window, monkeypatch):
    """Runs Verify installation, and gives what `act` makes of its dialog."""

    def run(act):
        made = []
        monkeypatch.setattr(VerifyDialog, "exec", lambda dialog: made.append(act(dialog)))
        show_verification(window)
        return made[0]

    return run


def test_the_record_is_saved(verify_then, monkeypatch, tmp_path):
    monkeypatch.setattr(dialogs, "pick_to_save", lambda *_: tmp_path / "record.pdf")
    verify_then(lambda dialog: dialog.save_button.click())
    assert "cases pass" in PdfReader(tmp_path / "record.pdf").pages[0].extract_text()


def test_only_failed_cases_are_open(verify_then, monkeypatch):
    def open_verdicts(dialog):
        cases = map(dialog.tree.topLevelItem, range(dialog.tree.topLevelItemCount()))
        return {case.text(4) for case in cases if case.isExpanded()}

    monkeypatch.setattr(engine, "student_k", lambda probability, dof: 2.0)
    assert verify_then(open_verdicts) == {"FAIL"}
