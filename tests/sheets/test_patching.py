import io
import re

import openpyxl
import pytest
from PIL import Image

from incerta.core.text import InputError
from incerta.sheets.cells import Fault
from incerta.sheets.patching import patch_workbook
from incerta.sheets.reading import sheets_in
from tests.sheets.making import parts, rewritten, workbook

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"


def decorate(book):
    sheet, logo = book.worksheets()[0], io.BytesIO()
    Image.new("RGB", (4, 4)).save(logo, "PNG")
    sheet.insert_image("F1", "logo.png", {"image_data": logo})
    sheet.insert_textbox("F5", "Documento controlado")
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=Hoja1!$B$1:$B$2"})
    sheet.insert_chart("F9", chart)
    sheet.data_validation("B1", {"validate": "decimal", "criteria": ">", "value": 0})
    sheet.set_landscape()
    sheet.set_column("D:D", 20, book.add_format({"bold": True}))
    sheet.write_array_formula("A6:A7", "{=B1:B2*2}", None, 2)
    sheet.write_number("A7", 4)


@pytest.fixture(scope="module")
def form():
    content = workbook("\nMasa | 1\nPureza | 50%\n\nTotal | =B1+B2→1.5", decorate)
    return rewritten(content, "xl/vbaProject.bin", lambda _: "macros")


def patched(content, changes):
    return patch_workbook(content, "form.xlsx", {"Hoja1": changes})


def test_all_else_is_copied_byte_for_byte(form):
    before, after = parts(form), parts(patched(form, {(0, 1): 2.5}))
    assert list(before) == list(after)
    assert [name for name in before if before[name] != after[name]] == [SHEET]
    assert before[SHEET].partition(b"</sheetData>")[2] == after[SHEET].partition(b"</sheetData>")[2]


def test_cells_are_changed_added_and_emptied_in_their_own_style(form):
    copy = patched(form, {(0, 1): None, (1, 1): 0.25, (0, 3): " <a> & b\x01", (2, 0): 1e-7, (40, 3): 3.0})
    sheet = openpyxl.load_workbook(io.BytesIO(copy)).active
    assert [sheet[name].value for name in ("B1", "B2", "D1", "A3", "D41")] == [
        None,
        0.25,
        " <a> & b",
        1e-7,
        3,
    ]
    assert (sheet["B2"].number_format, sheet["D41"].font.b, sheet.dimensions) == ("0.0%", True, "A1:D41")


def test_formulas_stay_and_lose_their_values(form):
    copy = patched(form, {(3, 1): 9.0})
    sheet = sheets_in(copy, "copy.xlsx")[0]
    assert [sheet.value(3, 1), sheet.value(5, 0), sheet.value(6, 0)] == [Fault(), Fault(), None]
    assert openpyxl.load_workbook(io.BytesIO(copy)).active["B4"].value == "=B1+B2"


@pytest.mark.parametrize("setting", ["", '<calcPr calcId="1" calcMode="manual"/>'])
def test_excel_is_asked_to_calculate(form, setting):
    content = rewritten(form, BOOK, lambda xml: re.sub("<calcPr[^>]*>", setting, xml))
    assert b'fullCalcOnLoad="1"/></workbook>' in parts(patched(content, {}))[BOOK]


def test_an_old_format_is_refused_with_the_way_out():
    with pytest.raises(InputError, match=r"Save a copy as \.xlsx"):
        patched(b"\xd0\xcf\x11\xe0", {})
