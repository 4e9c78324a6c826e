import pytest

from incerta import library
from incerta.core.engine import evaluate
from incerta.core.entries import has_example
from incerta.core.text import ENGLISH
from incerta.sheets.forms.comparison import compare
from incerta.sheets.forms.importing import apply_form
from incerta.sheets.forms.recognition import recognise
from tests.sheets.forms.specimens import SPECIMENS
from tests.sheets.making import sheets

TSS = "\nFiltro seco (g) | {filter}\nFiltro con residuo (g) | {residue}\nVolumen (mL) | 100"


def imported(drawing, example="tss", **options):
    document = library.example(example)
    return apply_form(document, recognise(sheets(drawing), document), **options)


def said(texts):
    return " ".join(map(ENGLISH.say, texts))


def test_what_is_read_is_the_labs_own_and_the_rest_keeps_its_mark():
    result = imported("\nFiltro seco (g) | 0.1\nFiltro con residuo (g) | 0.11")
    assert (result.document["m_filter"].value, has_example(result.document["V_sample"].value)) == (0.1, True)
    assert [key.key for key in result.kept if not key.is_source_number] == ["V_sample"]


@pytest.mark.parametrize("cell", ["N.D.", "<0,1", "=1/0→#DIV/0!", "=B1→0", "0,13 91", "0,1391*", "roto"])
def test_an_unreadable_input_is_named_and_leaves_no_result(cell):
    result = imported(TSS.format(filter=0.1292, residue=cell))
    assert "Hoja1!B2" in said(result.refused.values())
    assert evaluate(result.document).budgets == []


def test_an_ambiguous_number_cannot_slip_into_the_budget():
    result = imported("\nConductividad de la muestra (µS/cm) | '1.413", "conductivity")
    assert "B1 is ambiguous" in said(result.refused.values())
    assert evaluate(result.document).budgets == []


def test_an_empty_cell_is_not_zero():
    result = imported(TSS.format(filter=0.1292, residue=""))
    assert "Cell Hoja1!B2 is empty" in said(result.notes)
    assert has_example(result.document["m_residue"].value)


def test_an_empty_value_is_not_made_up_from_the_next_column():
    table = "\nMagnitud | Valor | u | %\nPureza | | 0.0003 | 0.66\nVolumen de muestra (mL) | 50 | 0.1 | 10"
    assert "purity" in [key.key for key in imported(table, "alkalinity").kept]


@pytest.mark.parametrize(
    ("drawing", "example", "cells"),
    [
        ("\nVolumen (mL) | 100\n\nVolumen (mL) | 50", "tss", "Hoja1!B1, Hoja1!B3"),
        ("[[Enero]]\nVolumen (mL) | 100\n[[Febrero]]\nVolumen (mL) | 50", "tss", "Enero!B1, Febrero!B1"),
        ("\nMuestra | Absorbancia\nRío | 0.120\nPozo | 0.121", "nitrite", "Hoja1!B2, Hoja1!B3"),
        ("\nMuestra | Absorbancia\nA-1 | 0.120\nA-2 | 0.121", "nitrite", "Hoja1!B2:B3"),
        ("\nMuestra | Absorbancia\n101 | 0.120\n102 | 0.121", "nitrite", "Hoja1!B2:B3"),
        ("\nRéplica | Peso inicial (g)\n1 | 0.1201\n2 | 0.1203", "tss", "Hoja1!B2:B3"),
    ],
)
def test_rival_cells_are_named_and_none_is_taken(drawing, example, cells):
    result = imported(drawing, example)
    assert cells in said(result.refused.values())
    assert evaluate(result.document).budgets == []


def test_clear_labels_are_believed_when_a_blank_loses_weight():
    result = imported(TSS.format(filter=0.1292, residue=0.1291))
    assert evaluate(result.document).budgets[0].value == pytest.approx(-1, rel=1e-5)


def test_whatever_is_inferred_is_said():
    notes = said(imported("\nPeso A | 0.1187\nPeso B | 0.1312\nVolumen (mL) | 0.25").notes)
    assert "B2 is the loaded one" in notes
    assert "Hoja1!B1 has no unit, and was taken to be in g" in notes
    assert "0.25 in Hoja1!B3 is unusual" in notes


def test_the_sheets_u_figures_count_only_on_request():
    drawing = SPECIMENS["tss, budget table with a certificate, on the second sheet"].drawing
    assert imported(drawing).document["m_filter"].sources == library.example("tss")["m_filter"].sources
    estimates = evaluate(imported(drawing, take_stated=True).document).estimates
    assert (estimates["m_filter"].u, estimates["V_sample"].u) == (0.00006, 0.6)


def test_a_list_of_contributions_replaces_the_whole_budget():
    drawing = "\nAbsorbancia | 0.1\n\nFuente | Contribución\nCurva | 0.003\nRepetibilidad | 0.004"
    assert evaluate(imported(drawing, "nitrite", take_stated=True).document).budgets[0].u == pytest.approx(
        0.005
    )


def test_the_sheets_result_is_compared():
    result = imported(
        TSS.format(filter=0.1, residue=0.11) + "\nSST (mg/L) | 100\nIncertidumbre expandida | 2"
    )
    value, expanded = compare(result, evaluate(result.document))
    assert (value.is_notable, expanded.is_notable, expanded.sheet) == (False, True, 2)
    assert expanded.percent == pytest.approx(100 * (expanded.ours - 2) / 2)


def test_a_tolerance_in_per_cent_follows_the_reading():
    result = imported("\nConductividad medida (µS/cm) | 600\nExactitud del equipo | 0.5%", "conductivity")
    source = result.document["reading"].sources[1]
    assert (source.relative, source.numbers["half_width"]) == (True, 0.5)


def test_standards_as_nitrogen_change_the_basis():
    table = "\nConcentración (mg N-NO2/L) | Abs\n0.01 | 0.03\n0.05 | 0.15\n0.1 | 0.31"
    assert imported(table, "nitrite").document.reported_unit("C") == "mg N/L"


def test_a_mean_without_its_readings_keeps_the_budgets_repeatability():
    result = imported("\nVolumen de ácido en la estandarización (mL) | 12.2", "alkalinity")
    before, after = (
        evaluate(item).estimates["V_acid"] for item in (library.example("alkalinity"), result.document)
    )
    assert (after.value, after.u) == (12.2, pytest.approx(before.u))


@pytest.mark.parametrize(
    ("text", "date"), [("17/03/2025", "2025-03-17"), ("3/17/2025", "2025-03-17"), ("03/04/2025", "")]
)
def test_a_date_is_taken_only_if_it_reads_one_way(text, date):
    assert imported(f"\nFecha: | {text}\nVolumen (mL) | 5").document.header.date == date
