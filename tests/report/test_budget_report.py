import pytest
from PySide6.QtGui import QPageSize

from incerta import library
from incerta.core.conformity import reported_statement
from incerta.core.document import Header, Simulation
from incerta.core.engine import evaluate
from incerta.core.entries import confirmed
from incerta.core.equipment.picking import pick_equipment
from incerta.core.equipment.records import Equipment
from incerta.core.limits import Limits, Scope
from incerta.core.record import put, replace
from incerta.core.sources import new_source
from incerta.core.text import InputError, Label
from incerta.report.budget_report import budget_report
from incerta.report.pages import to_pdf
from incerta.settings import Settings
from tests.report.paper import squeezed, texts_of
from tests.samples import with_samples

pytestmark = pytest.mark.usefixtures("qapp")

LETTER = QPageSize(QPageSize.PageSizeId.Letter)  # The shorter paper.
TSS = library.example("tss")
VOLUME = ("quantities", "V_sample")


def printed(document, language="en", **settings):
    return texts_of(
        to_pdf(budget_report(evaluate(document), library.locale(language), Settings(**settings)), LETTER)
    )


def missing(text, *expected):
    return [part for part in expected if squeezed(part) not in squeezed(text)]


@pytest.mark.parametrize("name", [info.name for info in library.examples()])
def test_every_example_is_signed_on_its_first_page_and_details_every_source(name):
    document, locale = library.example(name), library.locale("es")  # The longer language.
    first, *rest = printed(document, "es")
    budget = evaluate(document).budgets[0]
    assert missing(first, reported_statement(budget, locale), "Aprobó", document.credit.rstrip(".")) == []
    assert missing(" ".join(rest), *(locale.say(effect.source.title) for _, effect in budget.effects)) == []


def test_the_tss_sheet_holds_the_whole_budget():
    header = Header("", "A-0315", "Waste water", "2026-03-15", "María Peña", "Filtered twice.")
    limits = Limits(upper=100.0, source="Permit 12", rule="guard-band")
    document = put(replace(TSS, header=header), ("measurands", 0, "limits"), limits)
    first, detail, *_ = printed(document, lab="Aguas del Valle")
    assert not missing(
        first,
        *(
            "Aguas del Valle",
            "A-0315",
            "Waste water",
            "2026-03-15",
            "María Peña",
            "Filtered twice.",
            "SM 2540 D",
        ),
        *("TSS = (99.0 ± 4.3) mg/L", "k = 2", "u = 2.148 mg/L", "(mresidue − mfilter) · 106"),
        *("5.4 %", "0.1 %", "89.1 %", "Error in use", "Cause–effect diagram", "Share of the variance"),
        *("82 %", "Largest source", "Conditionally conforms", "≤ 100 mg/L (Permit 12)", "Approved by"),
    )
    assert not missing(detail, "U = 0.0082† mL; k = 2", "s = 3.512† mg/L; n = 3†; m = 3†", "e = -8.119e-7†")


def test_a_crowded_tss_sheet_still_fits_one_page():
    first, detail, *_ = printed(put(TSS, ("header", "notes"), "A note.\n" * 12), "es")
    assert not missing(first, "89,1 %", "Aprobó")
    assert not missing(detail, "Error en uso")


def test_a_fixed_k_claims_no_probability_and_students_t_states_its_own():
    assert "% coverage" not in printed(TSS)[0]
    assert not missing(
        printed(library.example("alkalinity"))[0], "k = 2.04 for 95 % coverage (Student's t, ν = 31)"
    )


def test_the_budgets_own_lab_comes_before_that_of_the_settings():
    first = printed(put(TSS, ("header", "lab"), "Theirs"), lab="Ours")[0]
    assert "Theirs" in first
    assert "Ours" not in first


def test_only_example_numbers_are_marked():
    assert not any("†" in text or "example" in text or "INACAL" in text for text in printed(confirmed(TSS)))
    texts = printed(put(confirmed(TSS), (*VOLUME, "sources", 0), TSS["V_sample"].sources[0]))
    assert all("Contains example data" in text for text in texts)
    assert not missing(texts[0], "0.0041†", "INACAL")
    assert [text.count("†") for text in texts[:2]] == [2, 2]  # The figure, and the note that explains it.


def test_a_result_under_the_loq_is_reported_as_such():
    first = printed(put(TSS, ("measurands", 0, "scope"), Scope(loq=120.0)))[0]
    assert not missing(first, "TSS < LOQ (120 mg/L)", "not to be reported: TSS = (99.0 ± 4.3) mg/L")


def test_a_source_that_is_switched_off_is_listed_as_such_even_if_empty():
    off = replace(new_source("stated"), name=Label.plain("Evaporation"), enabled=False)
    first, detail, *_ = printed(put(TSS, (*VOLUME, "sources"), (off, *TSS["V_sample"].sources)))
    assert "Evaporation" not in first
    assert not missing(detail, "Evaporation Switched off", "U/k normal 0.0041")


def test_users_text_stays_text_in_tables_and_plots():
    name = "<b>$a$=1+1"
    first, detail, *_ = printed(put(TSS, (*VOLUME, "sources", 0, "name"), Label.plain(name)))
    assert (first.count(name), detail.count(name)) == (2, 1)


def test_series_levels_and_certificate_tables_are_printed():
    assert not missing(" ".join(printed(library.example("conductivity"))), "1412† 3.3†", "n = 21", "185.8†")
    alkalinity = " ".join(printed(library.example("alkalinity"), "es"))
    assert not missing(alkalinity, "50 mg/L 5,265 0,072003 30", "19,85†", "media de 10 lecturas")


def test_the_calibration_is_printed_with_its_standards_and_their_chain():
    assert not missing(
        " ".join(printed(library.example("icp"))),
        *("Slope b1 32461", "1945523.8†", "10.02 0.02042 Solution 2", "Residual"),
        *(
            "Solution 1 = Reference material 1 · Pipette 1 / Flask 1 = 100.2 mg/L; u = 0.1792 mg/L",
            "U = 3† mg/L",
        ),
    )


def test_a_converted_result_says_which_figures_are_on_which_basis():
    first, detail, *_ = printed(replace(library.example("nitrite"), reported_basis="N"))
    assert not missing(first, "(0.0067 ± 0.0026) mg N/L", "14.007", "c·u: in mg N/L")
    assert not missing(detail, "mg NO₂⁻/L · before conversion to mg N/L")


def test_each_element_and_their_sum_has_a_budget():
    document = library.example("icp-published")
    silicon = replace(document["Si.C0"], origin="typed", value=10.0, sources=(new_source("stated", u=0.1),))
    sheets = [text for text in printed(put(document, silicon.address, silicon)) if "Approved by" in text]
    expected = ("Al = (25 ± 6) mg/kg", "Si = (48 ± 1) mg/kg", "Al + Si = (73 ± 6) mg/kg")
    assert [missing(*pair) for pair in zip(sheets, expected, strict=True)] == [[], [], []]


def test_the_equipment_used_is_listed():
    sources = (new_source("certificate", U=0.0002),)
    balance = Equipment(
        "BAL-07", "balance", "Mettler", "LM-114", "2026-01-10", "2027-01-10", "g", sources=sources
    )
    document = pick_equipment(TSS, "m_filter", balance).document
    assert not missing(
        " ".join(printed(document)), "Equipment used", "BAL-07 Mettler LM-114 2026-01-10 2027-01-10"
    )


def test_a_budget_with_no_uncertainty_at_all_prints():
    bare = replace(TSS, quantities=tuple(replace(quantity, sources=()) for quantity in TSS.quantities))
    first = printed(bare)[0]
    assert "± 0)" in first
    assert "nan" not in first.split()


def test_an_unfinished_budget_is_refused_by_the_name_of_its_field():
    with pytest.raises(InputError, match="Sample volume › Calibration › U of the certificate: Enter a value"):
        printed(put(TSS, (*VOLUME, "sources", 0, "numbers", "U"), ""))


def test_monte_carlo_is_printed_only_when_asked_for(qapp):
    document = library.example("tss")
    asked = put(document, ("simulation",), Simulation(trials=10_000, printed=True))
    assert ["Monte Carlo" in "".join(printed(each)) for each in (document, asked)] == [False, True]


def test_an_unfinished_form_prints_the_budget_of_its_first_complete_sample():
    rows = ("Seco", 0.12, ""), ("Río", 0.12, 0.1345)
    document = with_samples("tss", "m_filter m_residue", *rows)
    first, *rest = printed(put(document, ("quantities", "m_residue", "value"), ""))
    assert missing(first, "Río", "145.0") == missing(rest[-1], "Seco", "0.1200") == []
