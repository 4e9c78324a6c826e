import pytest

from incerta import library
from incerta.core.record import get, put
from incerta.core.text import ENGLISH
from incerta.core.validation.assessment import assess
from incerta.core.validation.edits import with_study
from incerta.core.validation.fitness import fitness
from incerta.workbook.archive import Archive
from incerta.workbook.layout import cell_name
from incerta.workbook.writing import write_workbook
from tests.studies import changed, raw, results, sound, typed, with_series
from tests.workbook.editing import Edited, named, opened, without_figures
from tests.workbook.office import recalculate

EXAMPLE = library.example("tss-validation")
SHEETS = ("Validation", "Validation data")


def through_model(example, *rows):
    return with_series(library.example(example), raw("level", 5.0, *rows))


def many_groups():
    document = sound()
    more = (
        results("blank", "", 0.5, 1.5, -0.5, 9.0, analyst="B"),
        typed("blank", "", 0.7, 0.9, 7.0, analyst="B"),
        results("level", 100.0, 97.0, 99.0, day="2"),
        results("check", "", 0.1301, 0.1302, 0.1304, name="Filter"),
        typed("check", "", 99.9, 0.4, name="filter"),
    )
    document = changed(document, "series", document.study.series + more)
    return changed(document, "series", 6, "replicates", 3, "exclusion", "spilled")


STUDIES = {
    "example": EXAMPLE,
    "many groups": many_groups(),
    "waived": changed(changed(sound(), "spikes", ()), "waived", ("selectivity",)),
    "bad result": changed(sound(), "series", 2, "replicates", 0, "value", "n.d."),
    "bad level": changed(sound(), "series", 4, "nominal", "?"),
    "bad limits": changed(sound(), "criteria", "precision", ()),
    "flat blanks": changed(sound(), "series", 0, results("blank", "", 1.0, 1.0, 1.0)),
    "no replicates": changed(sound(), "series", 1, results("loq", 10.0)),
    "empty": with_study(library.empty_document("conductivity"), "kappa"),
    "tss": through_model("tss", *({"m_filter": 0.1, "m_residue": m, "V_sample": 90.0} for m in (0.11, 0.12))),
    "alkalinity": through_model("alkalinity", *({"V_titre": v, "V_sample": 50.0} for v in (1.0, 1.1))),
    "nitrite": through_model("nitrite", {"absorbance": 0.1}, {"absorbance": 0.05, "dilution": 2.0}),
    "icp": through_model("icp", *({"signal": signal, "m_sample": 20.0} for signal in (4e4, 4.1e4))),
}

#: What a supervisor types into the example's cells, by the address within the study.
EDITS = {
    "replicates": {
        ("series", 0, "replicates", 9, "exclusion"): "",
        ("series", 2, "replicates", 0, "exclusion"): "torn filter",
        ("series", 3, "replicates", 4, "readings", "m_residue"): 0.1376,
    },
    "volume emptied": {("series", 3, "replicates", 4, "readings", "V_sample"): ""},
    "top level fails": {("series", 7, "s"): 2000.0, ("criteria", "alpha"): 0.01},
    "middle level fails": {("series", 5, "mean"): 440.0},
    "looser criteria": {("criteria", "loq_recovery_low"): 80.0, ("criteria", "loq_error"): 20.0},
    "crossed criteria": {("criteria", "spike_low"): 120.0},
    "no LOQ": {("criteria", "loq_rsd"): 1.0, ("spikes", 0, "spiked"): 40.0},
}


def in_core(edits):
    document = EXAMPLE
    for address, value in edits.items():
        document = changed(document, *address, value)
    return document


def in_sheet(content, edits):
    edited = Edited(content)
    for address, value in edits.items():
        edited.set(("study", *address), value or None)
    return edited.content


@pytest.fixture(scope="module", autouse=True)
def quickly():
    with without_figures():
        yield


@pytest.fixture(scope="module")
def written():
    return {name: write_workbook(document, ENGLISH) for name, document in STUDIES.items()}


@pytest.fixture(scope="module")
def calculated(written):
    edited = {name: in_sheet(written["example"], edits) for name, edits in EDITS.items()}
    linked = Edited(written["alkalinity"]).set("x_purity", 0.5).content
    return recalculate({**written, **edited, "linked": linked}, whole=["example"])


def cells(content, sheets=SHEETS):
    grids = map(Archive(content).grid, sheets)
    return {(grid.name, cell_name(*place)): value for grid in grids for place, value in grid.values.items()}


def close(expected):
    if isinstance(expected, dict):
        return {key: close(value) for key, value in expected.items()}
    if isinstance(expected, list):
        return list(map(close, expected))
    return expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("name", STUDIES)
def test_every_formula_gives_the_figure_that_the_core_stored(name, written, calculated):
    assert cells(calculated[name]) == close(cells(written[name]))
    assessment = assess(STUDIES[name])
    shown = [value for value in cells(calculated[name], SHEETS[:1]).values() if not isinstance(value, str)]
    assert [
        line.value for line in assessment.lines if line.value > 0 and close(line.value) not in shown
    ] == []


@pytest.mark.parametrize("name", EDITS)
def test_verdicts_follow_what_is_typed_in_the_sheet(name, calculated):
    assessment = assess(in_core(EDITS[name]))
    content = calculated[name]
    assert named(content, "validation_statement") == ENGLISH.say(fitness(assessment).headline)
    figures = [named(content, f"validation_{key}") for key in ("lod", "loq", "confirmed", "highest")]
    highest = assessment.working_range and assessment.working_range[1]
    assert figures == close(
        [x or "—" for x in (assessment.lod, assessment.loq, assessment.confirmed_loq, highest)]
    )


@pytest.mark.parametrize("name", ["top level fails", "middle level fails", "looser criteria"])
def test_an_edited_sheet_is_the_one_that_incerta_would_write(name, calculated):
    assert cells(calculated[name]) == close(cells(write_workbook(in_core(EDITS[name]), ENGLISH)))


def test_raw_readings_follow_the_cells_of_the_budget(calculated):
    diluted = put(STUDIES["alkalinity"], ("quantities", "purity", "value"), 0.5)
    for name, document in (("linked", diluted), ("icp", STUDIES["icp"])):
        assert close(assess(document).series[0].summary.mean) in list(cells(calculated[name]).values())


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_comes_back_as_it_was_saved(name, written, calculated):
    for content in (written[name], calculated[name]):
        reopened = opened(content)
        assert (reopened.document, reopened.notices) == (STUDIES[name], ())


@pytest.mark.parametrize("name", EDITS)
def test_what_is_typed_in_the_sheet_is_read_back(name, calculated):
    study = opened(calculated[name]).document.study
    assert {address: get(study, address) for address in EDITS[name]} == EDITS[name]
    assert study == in_core(EDITS[name]).study


def test_the_spanish_sheets_hold_the_same_figures(written):
    spanish = cells(write_workbook(EXAMPLE, library.locale("es")), ("Validación",))
    assert "SST: el método es apto para su uso previsto de 10 a 40000 mg/L." in spanish.values()
    assert spanish["Validación", "C5"] == cells(written["example"])["Validation", "C5"] == close(2.258006772)


def test_a_large_study_stays_within_the_length_of_a_formula():
    days = (
        results("level", 100.0 * (1 + n % 4), 98.0 * (1 + n % 4), 101.0 * (1 + n % 4), day=str(n))
        for n in range(120)
    )
    document = changed(sound(), "series", (*sound().study.series, *days))
    assert named(write_workbook(document, library.locale("es")), "validation_highest") == 1000
