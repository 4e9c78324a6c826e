"""The habits of labs in writing units, dilutions, weighings and notes."""

import pytest

from incerta.core.text import InputError
from tests.sheets.bench.logs import errors, read, readings, told


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Muestra|Lectura 1 mS/cm\nA|1.28", 1280),
        ("Sample|ec_1_ms_cm\nA|1.28", 1280),
        ("Sample|EC mScm\nA|1.28", 1280),
        ("Sample|EC_dS_m\nA|1.28", 1280),
        ("Sample|EC_mS_m\nA|128", 1280),
        ("Sample|EC (mS m-1)\nA|128", 1280),
        ("Resultados en mS/cm\n\nMuestra|Conductividad\nA|1.28", 1280),
        ("Unidades:|mS/cm\n\nMuestra|Lectura\nA|1.28", 1280),
        ("Muestra|Lectura\nA|1.28\nNota: lecturas en mS/cm", 1280),
        ("Patrón de control en mS/cm\n\nMuestra|Lectura\nA|1.28", 1.28),
        ("Resultados en mS/cm\n\nMuestra|Lectura (µS/cm)\nA|1.28", 1.28),
        ("Muestra|Unidad|Lectura\nA|mS/cm|1.28", 1280),
        ("Muestra|Lectura 1|Lectura 2|Unidad\nA|1.27|1.29|mS/cm", 1280),
    ],
)
def test_wherever_the_unit_is_written(table, expected):
    assert readings(read("conductivity", table)) == [("A", expected)]


@pytest.mark.parametrize(
    "table",
    [
        "Muestra|Filtro vacío||Filtro + residuo||Volumen\n|Peso 1|Peso 2|Peso 1|Peso 2\n|mg|mg|mg|mg|mL\n"
        "A|118.2|118|132.9|132.5|100",
        "Site|Filter before drying|Clean filter|Filter after drying|Volume\nA|0.35|0.118|0.1325|100",
        "Muestra|Peso filtro|Peso húmedo|Peso seco|Volumen\nA|0.118|0.4|0.1325|100",
        "Muestra|m1|m2|V\nA|0.118|0.1325|0.1",
        "Sample|Tare|Gross|Vol\nA|0.118|0.1325|100",
        "Sample|Tare Wt|Tare + Res|Smp Vol\nA|0.118|0.1325|100",
        "Bottle ID|Sample|Pan+filter|Pan+filter+residue|Volume\n7|A|0.118|0.1325|100",
        "sample|prewt|postwt|vol\nA|0.118|0.1325|100\nB = filter weight\nVo.Bo. Jefe\n______",
    ],
)
def test_weighings_of_a_filter(table):
    assert readings(read("tss", table)) == [("A", 0.118, 0.1325, 100)]


@pytest.mark.parametrize(
    ("written", "factor"),
    [("1:10", 10), ("1/5", 5), ("10x", 10), ("x2,5", 2.5), ("1+9", 10), ("1 en 20", 20), ("Sin diluir", 1)],
)
def test_a_dilution_in_any_notation(written, factor):
    assert readings(read("nitrite", f"Muestra|Abs|Dilución\nA|0.02|{written}")) == [("A", 0.02, factor)]
    assert readings(read("nitrite", f"Dilución:|{written}\n\nMuestra|Abs\nA|0.02")) == [("A", 0.02, factor)]


@pytest.mark.parametrize(("heading", "written"), [("Dilución", "0.1"), ("Dilución (%)", "10")])
def test_a_dilution_written_upside_down_is_refused(heading, written):
    (error,) = errors(read("nitrite", f"Muestra|Abs|{heading}\nA|0.02|{written}"))
    assert "C2" in error and "10 for 1 in 10" in error


def test_a_bare_factor_is_a_dilution_only_over_whole_numbers():
    assert readings(read("nitrite", "Muestra|Abs|Factor\nA|0.02|10")) == [("A", 0.02, 10)]
    assert "Not used: “Factor”" in told(read("nitrite", "Muestra|Abs|Factor\nA|0.02|1.08"))


def test_a_dilution_that_the_method_lacks_spoils_its_row():
    plain, diluted = errors(read("alkalinity", "Muestra|Gasto|Dilución\nA|13.9|1\nB|8.2|1:10"))
    assert plain is None and "C3 gives a dilution" in diluted


@pytest.mark.parametrize(
    ("headings", "masses"),
    [
        ("Peso crisol (g)|Peso crisol + muestra (g)", "50|70.5"),
        ("Gross (mg)|Tare (mg)", "70500|50000"),
        ("Peso bruto|Tara|Peso neto", "70.5|50|20.5"),
        ("Cápsula vacía (g)|Cápsula + combustible (g)|Cápsula + cenizas (g)", "50|70.5|50.1"),
    ],
)
def test_the_mass_of_a_fuel_is_net(headings, masses):
    assert readings(read("icp", f"Muestra|{headings}|Al (mg/L)\nA|{masses}|5.25")) == [("A", 5.25, 20.5)]


def test_a_gross_mass_needs_its_tare_and_must_be_the_heavier():
    with pytest.raises(InputError, match="one gross mass and one tare"):
        read("icp", "Sample|Gross (g)|Al (mg/L)\nA|70.5|5.25")
    assert "B2 is less than C2" in errors(read("icp", "Sample|Gross|Tare|Al (mg/L)\nA|50|70.5|5.25"))[0]


def test_a_volume_diluted_to_is_the_flask_unless_it_has_an_aliquot():
    assert "Flask: “Diluted to" in told(read("icp", "Sample|Al (mg/L)|Diluted to (mL)\nA|5.25|50"))
    bench = read("icp", "Sample|Al (mg/L)|Aliquot (mL)|Diluted to (mL)\nA|5.25|5|50")
    assert readings(bench) == [("A", 5.25, 10)]


@pytest.mark.parametrize(
    "table",
    [
        "Muestra|Vol. muestra|Titulación 1||Titulación 2\n||Inicial|Final|Inicial|Final\nA|50|0|8.2|10|18.3",
        "Volumen de muestra:|50|mL\n\nMuestra|A\nLectura inicial (mL)|10\nLectura final (mL)|18.25",
        "Muestra|Porción (mL)|Gasto (mL)\nA|50|8.25",
        "Sample|Initial volume (mL)|Acid added (mL)\nA|50|8.25",
    ],
)
def test_titrations(table):
    assert readings(read("alkalinity", table)) == [("A", 8.25, 50)]


@pytest.mark.parametrize(
    ("example", "table", "message"),
    [
        ("alkalinity", "Muestra|V inicial|V pH 4,5\nA|1|14.9", "the other was not found"),
        ("nitrite", "Muestra|Abs|Vol. muestra (mL)\nA|0.02|50\nB|0.1|5", "made up to"),
    ],
)
def test_half_of_a_pair_is_refused(example, table, message):
    with pytest.raises(InputError, match=message):
        read(example, table)


def test_a_normality_of_the_sheet_is_said_to_be_unused():
    assert "Not used: “Normalidad”" in told(read("alkalinity", "Muestra|Normalidad|Gasto\nA|0.02|13.9"))


def test_a_wavelength_heads_absorbances():
    assert readings(read("nitrite", "Sample ID|WL543.0\nA|0.02")) == [("A", 0.02)]


def test_an_empty_sheet_with_a_header_of_two_rows():
    with pytest.raises(InputError, match="no samples under them"):
        read("tss", "Muestra|Peso (g)||Volumen\n|Antes|Después|mL")
