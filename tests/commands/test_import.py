import json

import pytest

from incerta.cli import main
from tests.sheets.forms.specimens import SPECIMENS
from tests.sheets.making import workbook

TSS = SPECIMENS["tss, English, mg and L, distractors"].drawing


@pytest.fixture
def form(tmp_path):
    def write(drawing=TSS):
        path = tmp_path / "formato año.xlsx"
        path.write_bytes(workbook(drawing))
        return str(path)

    return write


@pytest.fixture
def run_json(capsys):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_json_and_the_saved_budget(form, run_json, tmp_path):
    result = run_json("import", "example:tss", form(), "-o", tmp_path / "out.xlsx")
    assert {"field": "m_filter", "cell": "Hoja1!C8", "value": 0.1187} in result["read"]
    assert (result["kept"], result["sheet_result"]) == ([], {"value": 50, "u": None, "U": 2.4})
    assert result["budgets"][0]["value"] == pytest.approx(50, rel=1e-5)
    assert run_json("calc", tmp_path / "out.xlsx")["budgets"] == result["budgets"]


def test_the_text_names_cells_and_compares(form, capsys):
    assert main(["import", "example:tss", form()]) == 0
    text = capsys.readouterr().out
    assert "Hoja1!C9" in text and "Difference" in text and "kept from the budget" in text


@pytest.mark.parametrize(
    ("example", "drawing", "options", "reason"),
    [
        ("nitrite", TSS, [], "is a form for TSS"),
        ("tss", "\nnothing | here", [], "No field of TSS"),
        ("tss", TSS.replace("131.2", "N.D."), [], "Hoja1!C7"),
        ("tss", TSS, ["--sheet", "Otra"], "has no sheet “Otra”"),
    ],
    ids=range(4),
)
def test_what_cannot_be_used_is_one_line(form, capsys, example, drawing, options, reason):
    assert main(["import", f"example:{example}", form(drawing), *options]) == 2
    error = capsys.readouterr().err
    assert reason in error and error.count("\n") == 1


def test_the_form_is_never_saved_over(form, capsys):
    assert main(["import", "example:tss", form(), "-o", form()]) == 2
    assert "the lab's own form" in capsys.readouterr().err


def test_one_sheet_of_several(form, run_json):
    months = form("[[Enero]]\nVolumen (mL) | 100\n[[Febrero]]\nVolumen (mL) | 50")
    assert run_json("import", "example:tss", months, "--sheet", "Febrero")["read"][0]["value"] == 50


@pytest.mark.parametrize(
    ("file", "example", "fields", "value", "ours", "theirs"),
    [
        ("sst-formato.xlsx", "tss", 5, 99.00, 4.296, 4.296),
        ("alcalinidad-formato.xlsx", "alkalinity", 13, 45.80, 1.005, 0.318),
        ("nitritos-formato.xlsx", "nitrite", 7, 0.022022, 0.00827, 0.00702),
        ("conductividad-formato.xls", "conductivity", 6, 99, 12.66, 2.799),
        ("icp-formato.xlsx", "icp", 7, 25.266, 5.44, 5.550),
    ],
)
def test_the_labs_forms(shared, run_json, file, example, fields, value, ours, theirs):
    result = run_json("import", f"example:{example}", shared / "lab-sheets" / file)
    budget = result["budgets"][0]
    assert (len(result["read"]), result["notes"]) == (fields, [])
    assert budget["value"] == pytest.approx(value, rel=2e-4)
    assert (budget["U"], result["sheet_result"]["U"]) == pytest.approx((ours, theirs), rel=5e-4)


def test_the_labs_instrument_export(shared, run_json):
    result = run_json("import", "example:icp", shared / "lab-sheets" / "icp-export.xlsx")
    found = {
        item["name"]: {row["symbol"]: row["value"] for row in item["inputs"]} for item in result["budgets"]
    }
    assert (found["Fe"]["C0"], found["Ca"]["C0"]) == pytest.approx((9.08346, 20.84693), abs=1e-5)
    assert "m_sample" in result["kept"]
