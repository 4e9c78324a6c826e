"""The file itself: what Excel needs of it, and what a supervisor finds in it."""

import io
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

from incerta import library
from incerta.core.calibration import Standard
from incerta.core.document import Header
from incerta.core.equipment.records import Equipment
from incerta.core.record import put, replace
from incerta.core.sources import new_source
from incerta.core.text import ENGLISH, Label
from incerta.workbook.archive import Archive
from incerta.workbook.writing import write_workbook
from tests.workbook import budgets
from tests.workbook.editing import Edited, first_sheet_texts, named, opened, without_figures

#: All are in Excel 2007 too, under these names.
EXCEL_2010 = set(
    """ABS AND AVERAGE COUNT COUNTA COUNTIF DEVSQ FIXED FREQUENCY IF IFERROR INDEX INT ISBLANK ISNUMBER LARGE LOG10
    MATCH MAX MIN NORMSINV NOT OR ROUND ROUNDDOWN ROUNDUP ROW SIGN SMALL SQRT STDEV SUM SUMPRODUCT SUMSQ TDIST TINV
    TRIM""".split()  # noqa: SIM905
)
TEXTS = re.compile(r'"(?:[^"]|"")*"')


@pytest.fixture(scope="module")
def tss():
    return write_workbook(library.example("tss"), library.locale("es"))


def test_the_first_sheet_is_the_budget_in_the_users_language(tss):
    book = openpyxl.load_workbook(io.BytesIO(tss))
    assert book.sheetnames == ["Presupuesto", "Datos", "Fuentes", "Cálculo", "Incerta"]
    assert [sheet.sheet_state for sheet in book] == [*["visible"] * 4, "hidden"]
    text = "\n".join(first_sheet_texts(tss))
    for part in ("SST = (99,0 ± 4,3) mg/L", "Elaboró", "Revisó", "Aprobó", "82 %", "INACAL"):
        assert part in text
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book.worksheets[:-1])


def test_the_pie_is_a_chart_of_the_cells_that_hold_the_shares(tss):
    with zipfile.ZipFile(io.BytesIO(tss)) as parts:
        chart = ElementTree.fromstring(parts.read("xl/charts/chart1.xml"))
    cells = chart.findtext(".//{*}pieChart//{*}val//{*}f").partition("!")[2].replace("$", "")
    sheet = openpyxl.load_workbook(io.BytesIO(tss), data_only=True)["Cálculo"]
    assert [round(cell.value, 1) for (cell,) in sheet[cells]] == [5.4, 5.4, 0.1, 89.1]
    assert Archive(tss).drawings("Presupuesto") == 2


@pytest.mark.parametrize(
    "document", [budgets.every_kind(), budgets.propagated(), budgets.diluted_as_nitrogen()]
)
def test_every_number_is_an_open_input_or_a_locked_formula_that_excel_2010_reads(document):
    with without_figures():
        content = write_workbook(document, ENGLISH)
    book, values = (openpyxl.load_workbook(io.BytesIO(content), data_only=only) for only in (False, True))
    for sheet in book.worksheets[:-1]:
        assert sheet.protection.sheet and not sheet.protection.password and not sheet.protection.insertRows
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            if cell.data_type == "n":
                assert not cell.protection.locked and cell.fill.fgColor.rgb == "FFFFF9DB"
            elif cell.data_type == "f":
                assert cell.protection.locked and values[sheet.title][cell.coordinate].value is not None
                assert set(re.findall(r"([\w.]+)\(", TEXTS.sub("", cell.value))) <= EXCEL_2010
                assert all(len(text) <= 255 for text in TEXTS.findall(cell.value))


def test_typed_quantities_have_their_public_names():
    with without_figures():
        content = write_workbook(budgets.two_elements(), ENGLISH)
    values = [
        named(content, name)
        for name in ("x_signal", "x_Al.signal", "x_Si.signal", "x_m_sample", "x_V.signal")
    ]
    assert values == [178443.3, 178443.3, 7400.0, 20.79, None]


def test_names_that_differ_only_in_case_stay_apart():
    document = library.example("conductivity")
    twin = replace(document["reading"], symbol="Reading", value=5.0)
    document = replace(document, quantities=(*document.quantities, twin))
    content = write_workbook(document, ENGLISH)
    assert (named(content, "x_reading"), named(content, "x_Reading_1")) == (99.0, 5.0)
    assert opened(content).document == document


@pytest.mark.parametrize(
    "text", ["=1+1", "@x", "<b>", "$a$", "<r>&</r>", 'http://a.b "c" {d}', "\x07_x0041_"]
)
def test_text_stays_text(text):
    source = replace(new_source("stated", u=1.0), name=Label.plain(text))
    fields = {
        "name": Label.plain(text),
        "unit": text,
        "sources": (source,),
        "equipment": Equipment(text, "meter"),
    }
    document = budgets.changed(library.example("conductivity"), "reading", **fields)
    document = replace(document, header=Header(*[text] * 6))
    content = write_workbook(document, ENGLISH)
    grid = Archive(content).grid("Budget")
    assert sum(value == text and place not in grid.formulas for place, value in grid.values.items()) == 11
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        trees = [
            ElementTree.fromstring(parts.read(name)) for name in parts.namelist() if name.endswith(".xml")
        ]
    assert not any(tree.find(".//{*}hyperlink") is not None for tree in trees)
    assert opened(content).document == document


def test_example_numbers_are_marked_until_they_are_typed_over():
    document = budgets.changed(library.example("tss"), "m_filter", value=0.13)
    book = Edited(write_workbook(document, ENGLISH))
    marks = {str(cells.sqref): cells.rules[0] for cells in book.book["Inputs"].conditional_formatting}
    mark = marks[book.cells("x_m_residue")[0].coordinate]
    assert (mark.operator, mark.formula, mark.dxf.numFmt.formatCode) == ("equal", ["0.1391"], 'General" *"')
    assert book.cells("x_m_filter")[0].coordinate not in marks


def test_hundreds_of_sources_and_standards_stay_within_excels_limits():
    standards = tuple(Standard(float(x), (1000.0 * x + x % 3,), 0.01) for x in range(300))
    document = put(library.example("icp"), ("quantities", "Al.C0", "calibration", "standards"), standards)
    document = budgets.changed(document, "V_flask", sources=(new_source("stated", u=0.01, dof=5.0),) * 300)
    with without_figures():
        archive = Archive(write_workbook(document, ENGLISH))
    grids = [archive.grid(sheet) for sheet in archive.sheets]
    assert max(len(formula) for grid in grids for formula in grid.formulas.values()) < 8192
    assert max(len(str(value)) for grid in grids for value in grid.values.values()) <= 32767
