import pytest

from incerta import library
from incerta.sheets.vocabulary import matches, terms


def best(label, method):
    return next((match.key for match in matches(label, terms(method))), None)


@pytest.mark.parametrize(
    "label",
    [
        "Volumen de muestra",
        "VOLUMEN_MUESTRA",
        "muestra, volúmen",
        "SampleVolume",
        "Vol. muestras",
        "Muestra (mL)",
    ],
)
def test_case_accents_order_and_underscores_do_not_count(label):
    assert best(label, "alkalinity") == "V_sample"


@pytest.mark.parametrize(
    ("method", "label", "symbol"),
    [
        ("tss", "Masa del filtro seco", "m_filter"),
        ("tss", "Peso del filtro sin residuo", "m_filter"),
        ("tss", "Dried wt", "m_residue"),
        ("tss", "Crisol + sólidos (g)", "m_residue"),
        ("tss", "Filtro + residuo a 550 °C (g)", None),
        ("tss", "Incertidumbre del volumen", None),
        ("tss", "Volumen (g)", None),
        ("tss", "M1", None),
        ("alkalinity", "Gasto de H₂SO₄ 0,02 N", "V_titre"),
        ("alkalinity", "Volumen de muestra titulada", "V_sample"),
        ("alkalinity", "Aliquot of Na2CO3 used to standardise the acid (mL)", "V_aliquot"),
        ("alkalinity", "Acid used to titrate the Na2CO3 aliquot (mL)", "V_acid"),
        ("conductivity", "Conductivdad", "reading"),
        ("nitrite", "Absorbancia del blanco", None),
    ],
)
def test_what_a_label_means(method, label, symbol):
    assert best(label, method) == symbol


@pytest.mark.parametrize("method", library.method_keys())
def test_the_vocabulary_names_real_quantities(method):
    symbols = {quantity.local_symbol for quantity in library.empty_document(method).quantities}
    assert set(terms(method)) <= symbols


def test_no_word_has_two_meanings():
    wordings = [
        wording.strip()
        for notion, listed in library.read_toml("vocabulary", "words.toml")["notions"].items()
        for wording in (notion, *listed.split(","))
    ]
    assert [wording for wording in wordings if wordings.count(wording) > 1] == []
