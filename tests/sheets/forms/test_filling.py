import io

import openpyxl
import pytest

from incerta import library
from incerta.core.edits import set_value
from incerta.core.engine import evaluate
from incerta.core.record import put
from incerta.core.sources import Point
from incerta.core.text import ENGLISH
from incerta.sheets.cells import Fault, position_of
from incerta.sheets.forms.fields import ENDS, FIGURES, HEADER, entries_of
from incerta.sheets.forms.filling import plan_filling
from incerta.sheets.forms.importing import apply_form
from incerta.sheets.forms.recognition import recognise
from incerta.sheets.forms.template import Template
from incerta.sheets.reading import sheets_in
from tests.sheets.forms.specimens import SPECIMENS
from tests.sheets.making import workbook


@pytest.fixture
def fill(tmp_path):
    def fill(content, document):
        (tmp_path / "form.xlsx").write_bytes(content)
        template = Template.open(tmp_path / "form.xlsx")
        found = recognise(template.sheets, document, blank=True)
        filling = plan_filling(template.sheets, evaluate(document), found)
        template.save_copy(tmp_path / "copy.xlsx", filling)
        return (tmp_path / "copy.xlsx").read_bytes(), filling

    return fill


def cells(content, *names):
    sheet = sheets_in(content, "copy.xlsx")[0]
    return [sheet.value(*position_of(name)) for name in names]


def notes(filling):
    return " ".join(map(ENGLISH.say, filling.notes))


def read_back(content, document):
    found = recognise(sheets_in(content, "form.xlsx"), document)
    result = apply_form(document, found)
    inputs = {key: entries for key, entries in result.read.items() if key.group not in (FIGURES, HEADER)}
    # Filling keeps the difference of two readings, and not the readings.
    inputs |= {key: entries_of(result.document, key.sibling("")) for key in inputs if key.item in ENDS}
    return result.document, found, inputs


@pytest.mark.parametrize("name", SPECIMENS)
def test_a_form_that_is_filled_with_its_own_budget_reads_the_same(fill, name):
    method, drawing, _ = SPECIMENS[name]
    content = workbook(drawing)
    document, _, inputs = read_back(content, library.example(method))
    assert read_back(fill(content, document)[0], library.example(method))[2] == inputs


@pytest.mark.parametrize("name", [name for name in SPECIMENS if "inside the text" not in name])
def test_an_empty_form_is_filled(fill, name):
    method, drawing, _ = SPECIMENS[name]
    content = workbook(drawing)
    document, found, inputs = read_back(content, library.example(method))
    emptied = {}
    for key in inputs:
        emptied.setdefault(found.links[key].sheet.name, []).extend(found.links[key].cells)
    filled, _ = fill(workbook(drawing, emptied=emptied), document)
    assert read_back(filled, library.example(method))[2] == inputs


TSS_FORM = """
    Muestra: | A-1
    Filtro seco (mg) | 100
    Filtro con residuo (mg) | 110
    Volumen (L) | 1
    SST (mg/L) | {result}
    Incertidumbre expandida (mg/L) | 0.7
    Horas de secado | 2
    """


def test_inputs_go_in_the_forms_units_and_results_in_its_plain_cells(fill):
    document = put(library.example("tss"), ("header", "sample"), "=A<7>")
    copy, filling = fill(workbook(TSS_FORM.format(result=10)), document)
    budget = evaluate(document).budgets[0]
    assert cells(copy, "B1", "B2", "B3", "B4", "B5", "B6") == [
        "=A<7>",
        129.2,
        139.1,
        0.1000003,
        budget.value,
        budget.U,
    ]
    assert "TSS.repeatability.s" in [key.key for key in filling.unplaced]
    assert "stay as they were: B7" in notes(filling)


def test_a_formula_is_kept_without_its_old_result(fill):
    copy, _ = fill(workbook(TSS_FORM.format(result="=(B3-B2)/B4→10")), library.example("tss"))
    assert cells(copy, "B5") == [Fault()]
    assert openpyxl.load_workbook(io.BytesIO(copy)).active["B5"].value == "=(B3-B2)/B4"


def test_an_old_sample_code_that_stays_is_pointed_out(fill):
    _, filling = fill(workbook(TSS_FORM.format(result=10)), library.example("tss"))
    assert "Hoja1!B1 still says “A-1”" in notes(filling)


@pytest.mark.parametrize(
    ("row", "written"),
    [
        ("Pureza | 99.5%", 0.999),
        ("Pureza (%) | 99.5", 99.9),
        ("Pureza | 99.5", 99.9),
        ("Pureza | 0.995", 0.999),
    ],
)
def test_purity_is_written_as_the_form_writes_it(fill, row, written):
    copy, _ = fill(workbook(f"\n{row}"), library.example("alkalinity"))
    assert cells(copy, "B1") == [written]


def test_a_shorter_series_leaves_no_old_reading_and_a_longer_one_is_reported(fill):
    form = workbook("\nEstandarización del ácido (mL) | 10.1 | 10.2 | 10.3 | 10.1")
    example = library.example("alkalinity")
    copy, _ = fill(form, put(example, ("quantities", "V_acid", "readings"), (12.0, 12.1)))
    assert cells(copy, "B1", "C1", "D1", "E1") == [12.0, 12.1, None, None]
    assert "has room for 4 of its 10 numbers" in notes(fill(form, example)[1])


def test_an_input_that_the_form_calculates_is_reported(fill):
    form = workbook("\nVolumen de muestra (mL) | =2*25→50\nFiltro seco (g) | 0.1")
    _, filling = fill(form, set_value(library.example("tss"), "V_sample", 75.0))
    assert "Hoja1!B1 has a formula of the form's own" in notes(filling)


def test_numbers_inside_a_text_are_replaced_there(fill):
    copy, _ = fill(workbook(SPECIMENS["tss, numbers inside the text"].drawing), library.example("tss"))
    assert cells(copy, "A1", "B4") == ["Volumen filtrado: 0,1000003 L", "(99,0 ± 4,3) mg/L"]


def test_plain_numbers_that_followed_from_the_old_inputs_are_renewed(fill):
    form = """
        Filtro seco (g) | 0.1021
        Filtro con residuo (g) | 0.1144
        Volumen (mL) | 200
        Ganancia (mg) | 12.3
        SST (mg/L) | 61.5
        Incertidumbre expandida (mg/L) | 2.46
        U relativa | 4.0%
        Contenido para el cliente | 62
        Límite máximo (mg/L) | 61.5
        Concentración del control (mg/L) | 61.5
        """
    example = library.example("tss")
    copy, filling = fill(workbook(form), example)
    relative = evaluate(example).budgets[0].relative_U / 100
    assert cells(copy, "B4", "B7", "B8", "B9") == pytest.approx([9.9, relative, 98.9996, 61.5], rel=1e-5)
    assert "stay as they were: B9:B10." in notes(filling)


def test_the_forms_own_formula_for_u_is_pointed_out(fill):
    plain = TSS_FORM.format(result=10)
    assert "another U" not in notes(fill(workbook(plain), library.example("tss"))[1])
    _, filling = fill(workbook(plain.replace("0.7", "=B5*0.07→0.7")), library.example("tss"))
    assert "another U than Incerta's, which is 4.3 mg/L" in notes(filling)


def test_an_element_without_data_does_not_empty_the_shared_concentrations(fill):
    copy, _ = fill(workbook(SPECIMENS["icp-two-elements"].drawing), library.example("icp"))
    assert cells(copy, "A8", "B8", "C8") == [6.01, 205861.6, None]


def test_a_certificates_u_is_written_for_the_k_in_the_forms_heading(fill):
    form = """
        Lectura de conductividad (µS/cm) | 150
        Certificado de calibración
        Valor del patrón (µS/cm) | U (k=2) (µS/cm)
        10 | 0.5
        100 | 1
        1000 | 3
    """
    certificate = ("quantities", "reading", "sources", 0)
    document = put(library.example("conductivity"), (*certificate, "numbers", "k"), 4.0)
    document = put(
        document, (*certificate, "points"), (Point(10.0, 1.0), Point(100.0, 4.0), Point(900.0, 8.0))
    )
    copy, filling = fill(workbook(form), document)
    assert cells(copy, "B4", "B5", "B6") == [0.5, 2, 4]
    assert "k = 2" in notes(filling)
