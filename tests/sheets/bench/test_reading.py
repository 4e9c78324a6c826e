"""Bench sheets in many words and layouts. Each table is written with | between its cells."""

import math

import pytest

from incerta import library
from incerta.core.samples.batch import evaluate_samples
from incerta.core.text import InputError
from incerta.sheets.bench.reading import read_bench
from incerta.sheets.reading import read_sheets, sheets_in_text
from tests.sheets.bench.logs import errors, read, readings, told, workbook

TWO_TSS = [("A", 0.1201, 0.1302, 100), ("B", 0.1185, 0.1399, 250)]
TSS_LAYOUTS = {
    "plain English": """
        Sample ID|Volume filtered (mL)|Filter weight (g)|Filter + residue (g)|TSS (mg/L)
        A|100|0.1201|0.1302|101
        B|250|0.1185|0.1399|85.6""",
    "milligrams and litres": """
        Código|Masa del filtro (mg)|Masa filtro con sólidos (mg)|Vol. (L)
        A|120,1|130,2|0,1
        B|118,5|139,9|0,25""",
    "units in a row of their own": """
        Muestra|Tara|Peso seco|Volumen
        |mg|mg|mL
        A|120.1|130.2|100
        B|118.5|139.9|250""",
    "underscores": """
        id_muestra|peso_filtro_g|peso_filtro_residuo_g|volumen_ml
        A|0.1201|0.1302|100
        B|0.1185|0.1399|250""",
    "symbols": """
        sample|m_filter|m_residue|V_sample
        A|0.1201|0.1302|100
        B|0.1185|0.1399|250""",
    "titles, a counter, a mean and signatures": """
        LABORATORIO DE AGUAS
        Sólidos suspendidos totales
        Analista: M. Ruiz||Fecha:|03/04/2026

        N°|Fecha|Punto de muestreo|N° filtro|Peso inicial|Peso final|Diferencia|mL filtrados|SST
        1|03/04/2026|A|17|0,1201|0,1302|0,0101|100|101
        2|03/04/2026|B|18|0,1185|0,1399|0,0214|250|85,6
        3|||||||100|
        ||Promedio||0,1193|0,1350||175|93,3
        ||Elaboró|M. Ruiz|Revisó|J. Paz""",
    "two header rows, unmerged": """
        Muestra|Volumen (mL)|Peso (g)||
        ||Inicial|Final|Neto
        A|100|0,1201|0,1302|0,0101
        B|250|0,1185|0,1399|0,0214""",
    "the letters of the standard method": """
        Sample|A = weight of filter + dried residue (mg)|B = weight of filter (mg)|Sample volume (mL)
        A|130.2|120.1|100
        B|139.9|118.5|250""",
    "W1 and W2": """
        Station|W1 (g)|W2 (g)|V (mL)
        A|0.1201|0.1302|100
        B|0.1185|0.1399|250""",
    "with volatile solids beside": """
        Muestra|Crisol vacío (g)|Crisol + residuo 105 °C (g)|Crisol + residuo 550 °C (g)|Alícuota (mL)
        A|0.1201|0.1302|0.1250|100
        B|0.1185|0.1399|0.1270|250""",
    "across, with a column of units": """
        Parámetro|Unidad|A|B
        Volumen de muestra|mL|100|250
        Filtro seco|mg|120.1|118.5
        Filtro con residuo|mg|130.2|139.9
        |mg|10.1|21.4""",
    "across, stacked, with no word over the names": """
        |A
        Volume|100
        Initial weight|0.1201
        Final weight|0.1302

        |B
        Volume|250
        Initial weight|0.1185
        Final weight|0.1399""",
    "stacked, the columns in another order": """
        Lunes
        Muestra|Peso filtro (g)|Peso final (g)|Volumen (mL)
        A|0.1201|0.1302|100
        Martes
        Muestra|Volumen (L)|Peso final (mg)|Peso filtro (mg)
        B|0.25|139.9|118.5""",
    "side by side": """
        ID|Tare (g)|Gross (g)|mL||ID|Tare (g)|Gross (g)|mL
        A|0.1201|0.1302|100||B|0.1185|0.1399|250""",
    "units in the cells": """
        Muestra|Filtro|Filtro + muestra|Volumen
        A|120,1 mg|130,2 mg|100 mL
        B|0,1185 g|0,1399 g|0,25 L""",
    "a table of controls below": """
        Muestra|Peso inicial (g)|Peso final (g)|Volumen (mL)
        A|0.1201|0.1302|100
        B|0.1185|0.1399|250

        Control de estufa|Hora|Temperatura|Criterio
        Mañana|8|104|105""",
    "an unknown word over the names": """
        Cliente|Masa antes (g)|Masa después (g)|Volumen (mL)
        A|0.1201|0.1302|100
        B|0.1185|0.1399|250""",
}


@pytest.mark.parametrize("as_workbook", [False, True], ids=["text", "workbook"])
@pytest.mark.parametrize("layout", TSS_LAYOUTS)
def test_tss_layouts(layout, as_workbook):
    table = TSS_LAYOUTS[layout]
    assert readings(read("tss", workbook(table) if as_workbook else table)) == TWO_TSS


@pytest.mark.parametrize(
    "header", ["Peso 1 (g)|Peso 2 (g)", "Masa X (g)|Masa Y (g)", "Wt (g)|Wt (g)", "Peso inicial|Peso final"]
)
def test_the_loaded_filter_is_the_heavier_and_the_user_is_told(header):
    bench = read("tss", f"Muestra|{header}|mL\nA|0.1302|0.1201|100\nB|0.1399|0.1185|250")
    assert readings(bench) == TWO_TSS
    assert "(B1) was read as Filter with residue, because it is the heavier" in told(bench)


def test_blanks_that_lose_a_little_weight_do_not_swap_the_columns():
    bench = read("tss", "Sample|Initial wt|Final wt|mL\nBlank 1|0.1201|0.1200|100\nBlank 2|0.1185|0.1183|100")
    assert readings(bench)[0] == ("Blank 1", 0.1201, 0.12, 100)


def test_weighings_in_milligrams_with_no_unit():
    bench = read("tss", "Site|Filter wt|Dried wt|mL\nA|120.1|130.2|100\nB|118.5|139.9|250")
    assert readings(bench) == TWO_TSS
    assert "read in mg" in told(bench)


@pytest.mark.parametrize(
    "header",
    [
        "Muestra|Peso filtro (g)|Peso final 1 (g)|Peso final 2 (g)|Peso final 3 (g)|mL",
        "Muestra|P1|P2|P3|P4|mL",
        "Muestra|Peso filtro|Peso seco 1h|Peso seco 2h|Peso seco 3h|mL",
        "Muestra|Tara|Peso 1|Peso 2|Peso constante|mL",
        "Sample|Tare (g)|Dry weight (g)|2nd weighing (g)|3rd weighing (g)|mL",
        "Muestra|Filtro (g)|Filtro + residuo (g)|||mL\n||1|2|3|",
        "Muestra|Filtro (g)|Filtro + residuo (g)|||mL\n||Primera pesada|Segunda pesada|Tercera pesada|",
    ],
)
def test_the_last_weighing_counts(header):
    bench = read("tss", f"{header}\nA|0.1201|0.1309|0.1304|0.1302|100\nB|0.1185|0.1404|0.1399|-|250")
    assert readings(bench) == TWO_TSS
    codes = [[finding.code for finding in result.findings] for result in evaluate_samples(bench.document)]
    assert codes == [[], ["not-constant-mass"]]


def test_both_weighings_repeated_under_merged_headings():
    sheets = workbook(
        """
        Muestra|Pesadas (g)||||Volumen (mL)
        |Filtro limpio||Filtro con residuo||
        |1ª|2ª|1ª|2ª|
        A|0.1203|0.1201|0.1304|0.1302|100
        B|0.1186|0.1185|0.1400|0.1399|250""",
        merged=["A1:A3", "B1:E1", "B2:C2", "D2:E2", "F1:F3"],
    )
    assert readings(read("tss", sheets)) == TWO_TSS


def test_a_merged_name_and_volume_hold_for_all_their_rows():
    table = "Muestra|Peso inicial|Peso final|mL\nA|0.1201|0.1302|100\n|0.1185|0.1287|"
    assert readings(read("tss", workbook(table, merged=["A2:A3", "D2:D3"])))[1] == ("A", 0.1185, 0.1287, 100)


def test_a_name_reaches_down_to_the_next_gap_and_the_user_is_told():
    bench = read("conductivity", "Muestra|Conductividad\nA|10\n|11\nidem|12\n\n|50\nB|\nC|7")
    assert readings(bench) == [("A", 10), ("A", 11), ("A", 12), ("", 50), ("B", None), ("C", 7)]
    assert "No name in A3, A4" in told(bench) and "No name in A6." in told(bench)


def test_a_replicates_number_carries_the_name_over_a_gap():
    assert readings(read("conductivity", "Muestra|Réplica|CE\nA|1|10\n\n|2|11")) == [("A", 10), ("A", 11)]


@pytest.mark.parametrize("above", ["Volumen de muestra: 50 mL", "Volumen filtrado (L)|0,05", "Volume|50|mL"])
def test_a_volume_written_once_above_the_table(above):
    bench = read("tss", f"{above}\n\nMuestra|Peso inicial|Peso final\nA|0.1201|0.1302")
    assert readings(bench) == [("A", 0.1201, 0.1302, 50)]
    assert "every row takes it from" in told(bench)


def test_a_block_without_a_column_takes_the_budgets_value_and_says_so():
    bench = read("nitrite", "Muestra|Abs|FD\nA|0.02|5\n\nMuestra|Abs\nB|0.03")
    assert readings(bench) == [("A", 0.02, 5), ("B", 0.03, 1)]
    assert "The rows from A5 have no Dilution factor" in told(bench)


@pytest.mark.parametrize(
    "table",
    [
        "Muestra|mL de muestra|mL de H2SO4 gastados\nA|100|13,9\nB|50|1",
        "Sample|Aliquot (mL)|Titrant (mL)|Normality|Alkalinity\nA|100|13.9|0.02|139\nB|50|1|0.02|20",
        "ID|Vm|Vi|Vf\nA|100|0|13.9\nB|50|13.9|14.9",
        "Sample|Sample vol|Start|End|Titre\nA|100|10|23.9|13.9\nB|50|23.9|24.9|1",
        "Código|Vol. muestra|pH inicial|Gasto pH 8,3 (mL)|Gasto pH 4,5 (mL)\nA|100|8,6|1,2|13,9\nB|50|7|0|1",
        "Site|Sample (mL)|Initial burette reading|Final burette reading\nA|100|0|13.9\nB|50|13.9|14.9",
        "Muestra|mL muestra|Bureta||\n||Inicio|pH 8,3|pH 4,5\nA|100|1|2|14.9\nB|50|0|0|1",
        "Muestra|Cantidad (mL)|Fenolftaleína (mL)|Naranja de metilo (mL)\nA|100|1|13.9\nB|50|0|1",
        "Muestra|Volumen (mL)|Vol. ácido (mL)\nA|100|13.9\nB|50|1",
        "Muestra|A|B\nVolumen de muestra (L)|0.1|0.05\nLectura inicial (mL)|0|13.9\nLectura final (mL)|13.9|14.9",
        "Muestra|Alícuota|Titulante (mL)||\n||V inicial|V final|V gastado\nA|100|0|13.9|13.9\nB|50|13.9|14.9|1",
    ],
)
def test_alkalinity_layouts(table):
    assert readings(read("alkalinity", table)) == [("A", 13.9, 100), ("B", 1, 50)]


@pytest.mark.parametrize(
    "table",
    [
        "Muestra|Absorbancia 543 nm|Factor de dilución|NO2 (mg/L)\nA|0,020|1|0,02\nB|0,150|10|1,6",
        "Sample|Abs 1|Abs 2|Abs 3|Mean abs|DF\nA|0.019|0.020|0.021|0.02|1\nB|0.149|0.151||0.15|10",
        "Código|Absorbancia|||Dil.\n|L1|L2|Promedio|\nA|0.019|0.021|0.02|1\nB|0.15|0.15|0.15|10",
        "Conc. (mg/L)|Abs\n0.05|0.046\n0.1|0.092\n0.2|0.185\n\nMuestra|Abs|FD\nA|0.02|1\nB|0.15|10",
        "ID|Abs|FD\nBlanco|0|1\nPatrón 1|0.046|1\nStd 0.10 mg/L|0.092|1\nA|0.02|1\nB|0.15|10",
        "Muestra|Abs. muestra|Abs. blanco|Abs. corregida|FD\nA|0.025|0.005|0.02|1\nB|0.155|0.005|0.15|10",
        "Muestra|Lectura (UA)|Alícuota (mL)|Aforo (mL)\nA|0.02|50|50\nB|0.15|5|50",
        "Muestra|A543|Dilución\nA|0.02|1\nB|0.15|10",
        "Sample|A|B\nAbsorbance|0.02|0.15\nDilution|1|10",
    ],
)
def test_nitrite_layouts(table):
    assert readings(read("nitrite", table)) == [("A", 0.02, 1), ("B", 0.15, 10)]


@pytest.mark.parametrize(
    "table",
    [
        "Site|Temp (°C)|EC (mS/cm)|TDS (mg/L)\nA|21|0.0664|40\nB|22|1.21|700",
        "Pozo|CE|Unidad\nA|66,4|µS/cm\nB|1,21|mS/cm",
        "Pozo|Conductividad|\nA|66,4|uS/cm\nB|1,21|mS/cm",
        "CONDUCTIVIDAD\n\nEstación|A|B\nTemperatura|20|21\nConductividad (µS/cm)|66.4|1210",
        "CONDUCTIVIDAD DE MUESTRAS\nMuestra|Lectura (µS/cm)|T (°C)\nA|66.4|25\nB|1210|25",
        "Location|Specific conductance (umhos/cm)\nA|66.4\nB|1,210.0",
        "Sample|Cond µS/cm|SpCond µS/cm\nA|60|66.4\nB|1100|1210",
        "Sample|Parameter|Value|Unit\nA|Conductivity|66.4|uS/cm\nA|pH|7|\nB|EC|1.21|mS/cm",
        "Muestra|Conductividad a 25 °C\nA|66.4\nB|1210",
        "Muestra|Cond (mS/m)||Muestra|Cond (mS/m)\nA|6.64||B|121",
    ],
)
def test_conductivity_layouts(table):
    assert readings(read("conductivity", table)) == [("A", 66.4), ("B", 1210)]


def test_no_numbers_are_left_out_silently():
    bench = read("conductivity", "Muestra|Conductividad\nA|10\n|0\nB|9\nNota|12\nMedia|7\n|0\n\nB|roto\nC|13")
    assert readings(bench) == [("A", 10), ("A", 0), ("B", 9), ("Nota", 12)]
    assert "sum the table up: A6" in told(bench) and "Another table seems to start at B9" in told(bench)


def test_a_lone_column_has_no_names():
    assert readings(read("conductivity", "Conductividad\n66,4\n128,5")) == [("", 66.4), ("", 128.5)]


@pytest.mark.parametrize(
    "table",
    [
        "Muestra|Masa (g)|Al (cps)|Si (cps)\nA|20.5|178443|90000\nB|19.8|120000|80000",
        "Sample|Weight (g)|Al 396.153|Si 251.611\nA|20.5|178443|90000\nB|19.8|120000|80000",
        "Muestra|Peso|Intensidad|\n|g|Aluminio|Silicio\nA|20.5|178443|90000\nB|19.8|120000|80000",
        "Sample|m_sample|Al.signal|Si.signal\nA|20.5|178443|90000\nB|19.8|120000|80000",
        "ID|Mass (g)|Al cps|Al RSD %|Al mg/kg|Si cps\nA|20.5|178443|1|25|90000\nB|19.8|120000|1|17|80000",
        "ID|Element|Intensity|Mass (g)\nA|Al|178443|20.5\nA|Si|90000|20.5\nB|Al|120000|19.8\nB|Si|80000|19.8",
        "Sample|A|B\nMass (g)|20.5|19.8\nAl intensity|178443|120000\nSi intensity|90000|80000",
        "Aluminio\nMuestra|Señal|Masa\nA|178443|20.5\nB|120000|19.8\n\n"
        "Silicio\nMuestra|Señal|Masa\nA|90000|20.5\nB|80000|19.8",
    ],
)
def test_icp_layouts(table):
    bench = read("icp", table)
    assert readings(bench) == [("A", 178443, 90000, 20.5), ("B", 120000, 80000, 19.8)]
    assert list(evaluate_samples(bench.document).readings) == ["Al.signal", "Si.signal", "m_sample"]


@pytest.mark.parametrize("heading", ["Al (mg/L)", "Al", "Conc. Al", "Aluminium (ppm)"])
def test_concentrations_as_the_instrument_gave_them(heading):
    bench = read("icp", f"Sample|{heading}|V (mL)|Fe (mg/L)\nA|5.25|50|2")
    assert bench.document.samples.rows[0].values == {"Al.C0": 5.25, "V_flask": 50}
    assert "left out: Fe" in told(bench)


EXPORT = """
    Sample Id|Ni 231.604 (cps)
    Calib Blank|12
    STD 1|1010
    STD 2|1990
    STD 3|3000
    F-1|1500
    F-2|2500"""
CURVE = """
    Ni 231.604
    Sample Id|Corrected Intensity|Entered Conc. (mg/L)
    Calib Blank|0|0
    STD 1|1010|1
    STD 2|1990|2
    STD 3|3000|3"""


def test_an_export_brings_its_lines_and_each_sample_once():
    again = "Sample Id|Ni 231.604 (mg/L)\nF-1|1.5\nF-2|2.5"
    bench = read("icp", workbook(("Conc", again), ("Corrected Intensities", EXPORT), ("Curves", CURVE)))
    results = list(evaluate_samples(bench.document))
    assert [(result.sample.name, result.symbol) for result in results] == [("F-1", "Ni.X"), ("F-2", "Ni.X")]
    # The line is 3 + 998·x.
    assert results[0].value == pytest.approx((1500 - 3) / 998 * 100 / 20.79)


def test_samples_with_both_signal_and_concentration_are_no_standards():
    table = "Muestra|Concentración Al (mg/L)|Intensidad Al\nA|1|34000\nB|2|68000\nC|3|102000\nD|5|170000"
    assert read("icp", table).document["Al.C0"] == library.example("icp")["Al.C0"]


def test_every_visible_sheet_is_read():
    tables = [f"Muestra|Conductividad\n{name}|10" for name in "ABC"]
    sheets = workbook(*tables)
    sheets[1].hidden = True
    bench = read("conductivity", sheets)
    assert [row.cell for row in bench.document.samples.rows] == ["Hoja1!A2", "Hoja3!A2"]
    assert "Hoja2!B1 is hidden" in told(bench)


def test_a_bad_cell_spoils_its_own_row_and_is_named_in_either_language():
    table = "Muestra|Peso inicial|Peso final|mL\nA|0,1201|#N/A|100\nB|0,1201|0,13|0\nC|0,1201|0,13|\nD|roto|roto|\n"
    bench = read("tss", table + "E|0,1201|0,13|100")
    assert errors(bench) == [
        "Cell C2 holds “#N/A”, which is not a number.",
        "Cell D3: Must be greater than 0.",
        "Cell D4 is empty.",
        "Cell B5 holds “roto”, which is not a number.",
        None,
    ]
    assert errors(bench, library.locale("es"))[2] == "La celda D4 está vacía."


@pytest.mark.parametrize(
    ("example", "table", "message"),
    [
        ("tss", "Muestra|Peso inicial (g)|mL\nA|0.12|100", r"headed: Filter with residue \(g\)"),
        ("tss", "Muestra|Peso inicial|Peso final", "no samples under them"),
        ("tss", "Muestra|Filtro (g)|Residuo (g)\nA|0.1201|0.0101\nB|0.1185|0.0214", "residue alone"),
        ("tss", "Muestra|P1|P2|P3\nA|0.1201|0.1302|0.1250", "not clear which"),
        ("tss", "Muestra|Peso inicial|Peso final|Volumen\nA|0.1201|0.1302|1", "in mL or in litres"),
        ("tss", "Muestra|Peso inicial|Peso final|Volumen (L)\nA|0.1201|0.1302|100", "unlikely in L"),
        ("nitrite", "Muestra|Abs 543 nm|Abs 220 nm\nA|0.02|0.5", r"\(B1\).*\(C1\) could each be"),
        ("conductivity", "Muestra|Conductividad campo|Conductividad lab\nA|60|66", "could each be"),
        ("alkalinity", "Muestra|Lectura final (mL)\nA|13.9", "the other was not found"),
        ("icp", "Muestra|Zn (cps)\nA|1000", "Zn, which the budget lacks"),
    ],
)
def test_what_cannot_be_told_is_refused(example, table, message):
    with pytest.raises(InputError, match=message):
        read(example, table)


def test_reading_reports_progress_and_can_be_cancelled():
    sheets = sheets_in_text("Muestra\tConductividad\n" + "A1\t10\n" * 5000, "log")

    def cancel(share):
        raise KeyboardInterrupt(share)

    with pytest.raises(KeyboardInterrupt, match=r"0\.4"):
        read_bench(sheets, library.example("conductivity"), "log", cancel)


@pytest.mark.parametrize(
    ("file", "example", "values"),
    [
        ("alcalinidad-bitacora.xlsx", "alkalinity", [45.795, 3.2946, 79.070]),
        ("tss-blocks.xlsx", "tss", [1.0, 23.0, 403.0, 377.0, math.nan, 1.0, 27.667, 23.333]),
        ("conductividad-mezclada.csv", "conductivity", [66.4, 128.5, math.nan, math.nan, math.nan, 1209.5]),
    ],
)
def test_lab_files(shared, file, example, values):
    bench = read(example, read_sheets(shared / "lab-sheets" / file))
    found = [result.value for result in evaluate_samples(bench.document)]
    assert found == pytest.approx(values, rel=2e-5, nan_ok=True)


def test_lab_export(shared):
    bench = read("icp", read_sheets(shared / "lab-sheets" / "icp-export.xlsx"))
    found = {
        (item.sample.name, item.symbol): item.value * 20.79 / 100 for item in evaluate_samples(bench.document)
    }
    assert list(found) == [("QC 70", "Fe.X"), ("QC 70", "Ca.X"), ("FO-07", "Fe.X"), ("FO-07", "Ca.X")]
    assert [found["FO-07", "Fe.X"], found["FO-07", "Ca.X"]] == pytest.approx([9.08346, 20.84693], abs=1e-5)
