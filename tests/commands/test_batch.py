import json

import pytest

from incerta import library
from incerta.cli import main
from incerta.workbook.store import open_budget, save_budget

LOG = "Muestra;Peso inicial (g);Peso final (g);Volumen (mL)\nM3;21,3945;21,3965;50\n;23,9829;23,9856;50\n"
LOG += ";17,9873;17,9901;50\nM4;21,5012;;50\n"


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "bitácora.csv"
    path.write_text(LOG, encoding="cp1252")
    return path


def test_json(log, capsys):
    assert main(["batch", "example:tss-replicates", str(log), "--json"]) == 0
    content = json.loads(capsys.readouterr().out)
    first, *_, last = content["rows"]
    expected = {"sample": "M3", "cell": "A2", "name": "TSS", "k": 2, "reported": "40.0 ± 2.8", "error": None}
    assert expected.items() <= first.items()
    assert (first["value"], first["u"], first["U"]) == pytest.approx((40, 1.41426, 2.82853), rel=1e-5)
    assert [last[key] for key in ("value", "u", "U", "reported", "error")] == [
        *[None] * 4,
        "Cell C5 is empty.",
    ]
    (group,) = content["replicates"]
    assert (group["sample"], group["kept"], group["value"]) == ("M3", [2, 3], pytest.approx(55))


def test_it_prints_and_saves(log, tmp_path, capsys):
    budget, table = tmp_path / "b.xlsx", tmp_path / "r.csv"
    assert main(["batch", "example:tss-replicates", str(log), "-o", str(budget), "--table", str(table)]) == 0
    printed = capsys.readouterr().out
    assert "54.0 ± 2.8" in printed and "Replicate 1 is set aside." in printed
    assert [row.name for row in open_budget(budget).document.samples.rows] == ["M3", "M3", "M3", "M4"]
    assert "54.0 ± 2.8" in table.read_text(encoding="utf-8")


@pytest.mark.parametrize("option", ["-o", "--table"])
def test_the_bench_sheet_is_never_overwritten(log, option):
    assert main(["batch", "example:tss", str(log), option, str(log)]) == 2
    assert log.read_text(encoding="cp1252") == LOG


def test_another_methods_sheet_and_an_unfinished_budget_are_refused(log, tmp_path, capsys):
    save_budget(tmp_path / "empty.xlsx", library.empty_document("tss"), library.locale("en"))
    for budget, message in (
        ("example:nitrite", "Absorbance"),
        (str(tmp_path / "empty.xlsx"), "Enter a value"),
    ):
        assert main(["batch", budget, str(log)]) == 2
        printed = capsys.readouterr()
        assert message in printed.err and printed.err.count("\n") == 1 and not printed.out
