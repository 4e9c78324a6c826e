import pytest

from incerta.cli import main
from incerta.sheets.reading import read_sheets
from tests.sheets.making import rewritten, workbook

FORM = workbook("\nFiltro seco (mg)\nFiltro con residuo (mg)\nSST (mg/L) | =B2-B1→7")


def test_a_blank_form_is_filled_and_what_has_no_place_is_listed(tmp_path, capsys):
    (tmp_path / "form.xlsx").write_bytes(FORM)
    assert main(["fill", "example:tss", str(tmp_path / "form.xlsx"), "-o", str(tmp_path / "out.xlsx")]) == 0
    sheet = read_sheets(tmp_path / "out.xlsx")[0]
    assert (sheet.value(0, 1), sheet.value(1, 1)) == (129.2, 139.1)
    assert "no place in the form:\n  Sample volume\n" in capsys.readouterr().out
    assert (tmp_path / "form.xlsx").read_bytes() == FORM


def with_macros(xml):
    return xml.replace(
        "openxmlformats-officedocument.spreadsheetml.sheet.main", "ms-excel.sheet.macroEnabled.main"
    )


@pytest.mark.parametrize(
    ("content", "output", "reason"),
    [
        (FORM, "form.xlsx", "the lab's own form"),
        (b"Filtro seco (g);0,1", "out.xlsx", "Save a copy as .xlsx"),
        (rewritten(FORM, "[Content_Types].xml", with_macros), "out.xlsx", "ends in .xlsm"),
    ],
    ids=range(3),
)
def test_copies_that_would_do_harm_or_not_open(tmp_path, capsys, content, output, reason):
    (tmp_path / "form.xlsx").write_bytes(content)
    assert main(["fill", "example:tss", str(tmp_path / "form.xlsx"), "-o", str(tmp_path / output)]) == 2
    assert reason in capsys.readouterr().err
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("form.xlsx", content)]
