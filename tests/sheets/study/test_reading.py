import pytest

from incerta import library
from incerta.core.record import replace
from incerta.core.text import ENGLISH, InputError
from incerta.core.validation.assessment import assess
from incerta.core.validation.study import Spike, Study
from incerta.sheets.cells import Sheet
from incerta.sheets.reading import sheets_in_text
from incerta.sheets.study.reading import import_study
from tests.studies import sound


def imported(text, document=None):
    return import_study(document or library.empty_document("tss"), sheets_in_text(text, "test"))


def outline(found):
    return [
        (
            item.purpose,
            item.nominal,
            item.analyst,
            item.day,
            [replicate.value for replicate in item.replicates],
        )
        for item in found.document.study.series
    ]


def notices(found):
    return " ".join(map(ENGLISH.say, found.notices))


def test_a_long_table_with_labels_on_first_rows_only():
    found = imported(
        "Nivel (mg/L);Analista;Día;Réplica;Resultado (mg/L);Observaciones\n"
        "Blanco;Ana;1;1;0,2\n;;;2;-0,1\n10;Ana;1;1;9,8;turbia\n;;;2;10,1\n;Luis;2;1;9,5\n;;;2;9,7\n"
        "500;Luis;2;1;480\n;;;2;490\nPromedio;;;;485\n"
    )
    assert outline(found) == [
        ("blank", "", "Ana", "1", [0.2, -0.1]),
        ("loq", 10, "Ana", "1", [9.8, 10.1]),
        ("loq", 10, "Luis", "2", [9.5, 9.7]),
        ("level", 500, "Luis", "2", [480, 490]),
    ]
    assert "10, was taken as the LOQ" in notices(found)
    assert "not used: Observaciones" in notices(found)
    assert "passed over, as at E10" in notices(found)


def test_samples_are_not_taken_for_statistics_by_their_names():
    found = imported("Muestra;Resultado\nAgua residual;5\n;6\nPatrón medio;50\n;51\nError %;2\n")
    assert [row[4] for row in outline(found)] == [[5, 6], [50, 51]]


def test_a_column_for_each_series_with_its_statistics_below():
    found = imported(
        "Analyst: J. Ruiz\nReplicate\tBlank\tLOQ 10 mg/L\t0.5 g/L day 2\n"
        "1\t0.1\t9.9\t495\n2\t0.3\t10.2\t505\n3\t\t10\t\nMean\t0.2\t10.03\t500\ns\t0.14\t0.15\t7.1\n"
        "CV %\t70\t1.5\t1.4\n"
    )
    assert outline(found) == [
        ("blank", "", "J. Ruiz", "", [0.1, 0.3]),
        ("loq", 10, "J. Ruiz", "", [9.9, 10.2, 10]),
        ("level", 500, "J. Ruiz", "2", [495, 505]),
    ]


def test_levels_as_bare_numbers_over_the_columns():
    found = imported("Réplica;0;10;500\n1;0,1;9,9;495\n2;0,2;10,2;505\n")
    assert [row[:2] + row[4:] for row in outline(found)] == [
        ("blank", "", [0.1, 0.2]),
        ("loq", 10, [9.9, 10.2]),
        ("level", 500, [495, 505]),
    ]


@pytest.mark.parametrize("heads", ["R1;R2;R3", "1;2;3", "Réplica 1;Réplica 2;Réplica 3"])
def test_a_row_for_each_series(heads):
    found = imported(f"Nivel;{heads};Promedio;s\n20;19;20;21;20;1\n500;490;500;510;500;10\n")
    assert outline(found) == [("loq", 20, "", "", [19, 20, 21]), ("level", 500, "", "", [490, 500, 510])]


def test_analysts_side_by_side_under_their_levels():
    found = imported(
        ";10 mg/L;;20 mg/L;\nN°;Analista A;Analista B;Analista A;Analista B\n1;9;10;19;20\n2;9,5;10,5;19,5;21\n"
    )
    assert [row[1:3] + row[4:] for row in outline(found)] == [
        (10, "A", [9, 9.5]),
        (10, "B", [10, 10.5]),
        (20, "A", [19, 19.5]),
        (20, "B", [20, 21]),
    ]


def test_titled_blocks_of_raw_readings_summaries_and_spikes():
    head = "N°;Peso filtro (mg);Filtro + residuo (g);Volumen (L);SST (mg/L)\n"
    found = imported(
        f"Blancos\n{head}1;135,0;0,1338;1;-1,2\n2;131,7;0,1325;1;0,8\n\n"
        f"Límite de cuantificación, 10 mg/L\n{head}1;129,2;0,1394;1;10,2\n2;128,4;0,1382;1;9,8\n"
        "Analista B\n1;126,7;0,1368;1;10,1\n2;126,3;0,1365;1;10,2\n\n"
        "N°;Nivel;Media;Desviación estándar;n\n1;20;19,4;1,1041;10\n\n"
        "Matriz;Sin adición;Adición;Con adición\nAgua residual;9,2;50;58,7\n"
    )
    study = found.document.study
    series = assess(found.document).series
    assert [(item.series.purpose, item.series.analyst, item.series.form) for item in series] == [
        ("blank", "", "readings"),
        ("loq", "", "readings"),
        ("loq", "B", "readings"),
        ("level", "", "summary"),
    ]
    assert [item.summary.mean for item in series] == pytest.approx([-0.2, 10, 10.15, 19.4])
    assert study.spikes == (Spike("Agua residual", 9.2, 50, 58.7),)


def test_only_the_studied_element_is_read():
    document = replace(library.empty_document("icp"), study=Study(measurand="Si.X"))
    found = imported("Level;Al (mg/kg);Si (mg/kg)\n5;1;5.1\n5;2;4.9\n", document)
    assert outline(found) == [("loq", 5, "", "", [5.1, 4.9])]
    found = imported("Elemento;Nivel;Resultado\nAl;5;1\n;5;2\nSi;5;5,1\n;5;4,9\n", document)
    assert outline(found) == [("loq", 5, "", "", [5.1, 4.9])]


@pytest.mark.parametrize("cell", ["N.D.", "<2", "1.413", "#DIV/0!"])
def test_a_cell_that_cannot_be_read_stays_a_problem(cell):
    found = imported(f"Nivel;Resultado\n1400;1400,5\n1400;1399.5\n1400;{cell}\n")
    assert [problem.address[3:] for problem in assess(found.document).problems] == [
        ("replicates", 2, "value")
    ]
    assert "B4" in notices(found)


def test_an_unlabelled_formula_under_typed_results_is_no_replicate():
    sheet = Sheet("Hoja1", [("10 mg/L",), (9.0,), (11.0,), (10.0,)], formulas={(3, 0)})
    assert outline(import_study(library.empty_document("tss"), [sheet]))[0][4] == [9, 11]


def test_own_series_are_kept_and_an_examples_give_way():
    text = "Level,Result\n50,49\n50,51\n"
    assert len(imported(text, sound()).document.study.series) == 7
    study = imported(text, library.example("tss-validation")).document.study
    assert (len(study.series), study.spikes) == (1, ())


@pytest.mark.parametrize("text", ["1;2\n3;4\n", "Cliente;Precio\nACME;12\n", "Nivel;Resultado\n"])
def test_a_sheet_without_a_study_is_refused(text):
    with pytest.raises(InputError, match="No validation data"):
        imported(text)


def test_a_row_of_units_and_other_spellings_of_a_name():
    found = imported("Nivel;Analista;Resultado\ng/L;-;g/L\n0,5;Ana;0,49\n0,5;ANA.;0,51\n")
    assert outline(found) == [("loq", 500, "Ana", "", [490, 510])]


@pytest.mark.parametrize(
    "text", ["Blanco\n1\nderramado\n2\n", "Tipo;Resultado\nBlanco;1\nBlanco;derramado\nBlanco;2\n"]
)
def test_a_word_in_place_of_a_result_does_not_end_the_table(text):
    assert outline(imported(text)) == [("blank", "", "", "", [1, "derramado ?", 2])]


def test_readings_along_rows_are_not_taken_for_results():
    found = imported(
        ";Blanco 1;Blanco 2\nVolumen (mL);300;300\nPeso filtro;0,0988;0,0985\nSST (mg/L);0,5;1,5\n"
    )
    assert outline(found) == [("blank", "", "", "", [0.5, 1.5])]
    assert "masses or volumes" in notices(found)
