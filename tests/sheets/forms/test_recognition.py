import re

import pytest

from incerta import library
from incerta.core.engine import evaluate
from incerta.core.text import ENGLISH
from incerta.sheets.forms.comparison import where_to_look
from incerta.sheets.forms.fields import HEADER, Field, entries_of
from incerta.sheets.forms.importing import apply_form
from incerta.sheets.forms.recognition import detect_method, recognise
from tests.sheets.forms.specimens import SPECIMENS
from tests.sheets.making import sheets

every_specimen = pytest.mark.parametrize("specimen", SPECIMENS.values(), ids=SPECIMENS)


def imported(drawing, example, **options):
    document = library.example(example)
    return apply_form(document, recognise(sheets(drawing), document), **options)


def fields_read(drawing, example):
    result = imported(drawing, example)
    assert [ENGLISH.say(reason) for reason in result.refused.values()] == []
    return {
        key.key: entries[0] if len(entries) == 1 else list(entries)
        for key, entries in result.read.items()
        if key.group != HEADER and not key.is_offer
    }


@every_specimen
def test_every_field_is_read_and_nothing_else(specimen):
    assert fields_read(specimen.drawing, specimen.method) == specimen.fields


@every_specimen
def test_the_method_is_detected(specimen):
    assert detect_method(sheets(specimen.drawing)) == specimen.method


@pytest.mark.parametrize(
    "name", [name for name, specimen in SPECIMENS.items() if "@" not in specimen.drawing]
)
def test_shifting_a_form_changes_nothing(name):
    method, drawing, fields = SPECIMENS[name]
    indented = re.sub(r"(?m)^ +(?=[^\s\[])", "| | ", drawing)
    shifted = re.sub(r"(\A(?!\[)|\]\])\n", r"\1\nLABORATORIO CENTRAL\n\n\n", indented)
    assert fields_read(shifted, method) == fields


@pytest.mark.parametrize(
    ("example", "rows", "symbol", "value"),
    [
        ("alkalinity", SPECIMENS["alkalinity-burette"].drawing, "V_titre", 7.35),
        ("alkalinity", SPECIMENS["alkalinity-burette-columns"].drawing, "V_acid", 12.2),
        ("alkalinity", "\nVi (mL) | Vf (mL) | Gasto (mL)\n1.5 | 9 | =B2-A2→#N/A", "V_titre", 7.5),
        ("alkalinity", "\nTara (g) | 20.5\nMasa de Na2CO3 (mg) | 530", "m_gross", 21.03),
        ("icp", SPECIMENS["icp-weighed-by-difference"].drawing.replace("Si", "Al", 1), "m_sample", 20.79),
        ("tss", "\nPeso del filtro (g) | 0.12\nPeso del residuo (g) | 0.0099", "m_residue", 0.1299),
        ("tss", "\nPeso del filtro (g) | 0.12\nPeso del residuo (g) | 0.1299", "m_residue", 0.1299),
    ],
    ids=lambda item: str(item)[:12].strip(),
)
def test_a_value_given_as_a_difference(example, rows, symbol, value):
    result = imported(rows, example)
    assert not result.refused
    assert symbol not in [key.key for key in result.kept]
    assert evaluate(result.document).values[symbol] == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("\nLectura inicial (mL) | 1\nLectura final (mL) | N.D.", "B2"),
        ("\nMuestra | Vi (mL) | Vf (mL)\nA-1 | 0 | 5\nA-2 | 5 | 19", "B2:B3"),
    ],
)
def test_burette_readings_that_give_no_one_titre_are_refused(rows, named):
    result = imported(rows, "alkalinity")
    assert named in " ".join(map(ENGLISH.say, result.refused.values()))
    assert not evaluate(result.document).budgets


@pytest.mark.parametrize(
    ("expanded", "advice"),
    [(2.8, "divide the s of “Meter reading › Repeatability” by √21"), (40, "First compare"), (12.6, "")],
)
def test_a_u_far_from_the_sheets_comes_with_where_to_look(expanded, advice):
    result = imported(f"\nConductividad (µS/cm) | 99\nIncertidumbre expandida | {expanded}", "conductivity")
    said = " ".join(map(ENGLISH.say, where_to_look(result, evaluate(result.document))))
    assert advice in said and bool(said) == bool(advice)


def test_a_certificates_k_is_read_from_its_header():
    result = imported("\nPunto (µS/cm) | U, k = 1,96 (µS/cm)\n10 | 0.5\n100 | 1.1", "conductivity")
    assert entries_of(result.document, Field("reading", "certificate-table", "k")) == (1.96,)


def test_a_residue_without_its_filter_is_refused():
    result = imported("\nPeso del residuo (mg) | 9.9\nVolumen (mL) | 100", "tss")
    assert "B1 is a net mass" in ENGLISH.say(result.refused[Field("m_filter")])
