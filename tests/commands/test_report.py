import os
import subprocess
import sys

import pytest
from pypdf import PdfReader

from incerta import library
from incerta.cli import main
from incerta.core.record import put
from incerta.settings import Settings, save_settings
from incerta.workbook.store import save_budget
from tests.report.paper import texts_of


def test_it_needs_no_screen_and_no_system_font(tmp_path):
    save_settings(Settings(lab="Laboratorio Ñandú", logo=str(tmp_path / "gone.png")))
    fonts = tmp_path / "fonts.conf"
    fonts.write_text("<fontconfig></fontconfig>", encoding="utf-8")
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {key: value for key, value in os.environ.items() if key not in screens}
    environment |= {"INCERTA_LANGUAGE": "es", "FONTCONFIG_FILE": str(fonts)}
    output = tmp_path / "informe de análisis.pdf"
    command = [sys.executable, "-m", "incerta", "report", "example:nitrite", "-o", str(output)]
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", timeout=120)
    assert done.returncode == 0, done.stderr
    first = texts_of(output.read_bytes())[0]
    assert "Laboratorio Ñandú" in first
    assert "Nitritos = (0,0220 ± 0,0083) mg NO₂⁻/L" in first


def test_it_prints_a_saved_budget(qapp, tmp_path):
    document = put(library.example("tss"), ("quantities", "V_sample", "value"), 50.0)
    save_budget(tmp_path / "a.xlsx", document, library.locale("en"))
    assert main(["report", str(tmp_path / "a.xlsx"), "-o", str(tmp_path / "a.pdf")]) == 0
    assert "TSS = (198.0 ± " in texts_of((tmp_path / "a.pdf").read_bytes())[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["unfinished.xlsx", "-o", "a.pdf"], "Sample volume: Enter a value."),
        (["example:tss", "-o", "unfinished.xlsx"], "ends in .pdf"),
        (["example:tss", "-o", "nowhere/a.pdf"], "cannot be found"),
        (["example:tss"], "-o"),
    ],
)
def test_a_refusal_is_one_line_and_changes_no_file(qapp, tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    document = put(library.example("tss"), ("quantities", "V_sample", "value"), "")
    save_budget(tmp_path / "unfinished.xlsx", document, library.locale("en"))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["report", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_complete_samples_print_though_the_form_is_unfinished(qapp, tmp_path):
    document = put(library.example("tss-replicates"), ("quantities", "V_sample", "value"), "")
    save_budget(tmp_path / "day.xlsx", document, library.locale("en"))
    assert main(["report", str(tmp_path / "day.xlsx"), "-o", str(tmp_path / "day.pdf")]) == 0
    assert "173.3 ± 4.7" in PdfReader(tmp_path / "day.pdf").pages[0].extract_text()
