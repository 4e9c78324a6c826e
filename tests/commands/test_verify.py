from datetime import date

from pypdf import PdfReader

from incerta import __version__
from incerta.cli import main
from incerta.core import engine


def test_the_record_is_printed_and_saved(qapp, tmp_path, capsys):
    path = tmp_path / "verificación.pdf"
    started = date.today()
    assert main(["verify", "-o", str(path)]) == 0
    on_paper = " ".join(page.extract_text() for page in PdfReader(path).pages)
    for text in (capsys.readouterr().out, on_paper):
        assert all(
            words in text for words in (__version__, "Expected", "Obtained", "98.9996226", "cases pass")
        )
        assert str(started) in text or str(date.today()) in text
        assert "FAIL" not in text


def test_a_wrong_engine_fails(monkeypatch, capsys):
    monkeypatch.setattr(engine, "student_k", lambda probability, dof: 2.0)
    assert main(["verify"]) == 1
    printed = capsys.readouterr().out
    assert "FAIL" in printed
    assert "Do not report results" in printed


def test_a_workbook_is_not_written_over(tmp_path):
    path = tmp_path / "budget.xlsx"
    path.write_bytes(b"mine")
    assert main(["verify", "-o", str(path)]) == 2
    assert path.read_bytes() == b"mine"
