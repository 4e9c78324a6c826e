import msgspec
import pytest

from incerta import library
from incerta.core.document import Document
from incerta.core.edits import set_value
from incerta.core.engine import evaluate
from incerta.core.equipment.picking import pick_equipment
from incerta.core.record import put, replace
from incerta.core.review.equipment import equipment_findings, equipment_used
from incerta.core.text import ENGLISH
from tests.equipment import BALANCE, BURETTE, PIPETTE, RECALIBRATED


def budget_with(example, date="", **equipment):
    document = put(library.example(example), ("header", "date"), date)
    for symbol, item in equipment.items():
        document = pick_equipment(document, symbol, item).document
    return document


def findings(document, *register):
    return equipment_findings(document, evaluate(document).budgets[0], register)


def codes(document, *register):
    return [finding.code for finding in findings(document, *register)]


@pytest.mark.parametrize(
    ("date", "expected"),
    [("2026-03-10", []), ("2026-03-11", ["certificate-expired"]), ("", []), ("soon", [])],
)
def test_a_certificate_is_judged_once_and_on_the_day_of_analysis(date, expected):
    assert codes(budget_with("tss", date, m_filter=BALANCE, m_residue=BALANCE), BALANCE) == expected


def test_one_click_updates_all_that_the_balance_weighed():
    document = budget_with("tss", "2026-04-01", m_filter=BALANCE, m_residue=BALANCE)
    expired, newer = findings(document, RECALIBRATED)
    assert (expired.code, newer.code) == ("certificate-expired", "newer-certificate")
    updated = newer.remedy.apply(document)
    assert updated == budget_with("tss", "2026-04-01", m_filter=RECALIBRATED, m_residue=RECALIBRATED)
    assert codes(updated, RECALIBRATED) == []


def test_an_older_or_renamed_entry_is_not_newer():
    assert codes(budget_with("tss", m_filter=RECALIBRATED), BALANCE) == []
    assert (
        codes(budget_with("tss", m_filter=BALANCE), replace(BALANCE, code="bal-01", description="New")) == []
    )


@pytest.mark.parametrize(
    ("entry", "words"),
    [(RECALIBRATED, "later than this analysis"), (replace(BALANCE, correction=1e-6), "figures of BAL-01")],
)
def test_the_advice_says_what_changed(entry, words):
    (finding,) = findings(budget_with("tss", "2025-06-01", m_filter=BALANCE), entry)
    assert words in ENGLISH.say(finding.message)


def test_the_glassware_of_a_dilution_chain_is_reviewed():
    document = budget_with("icp", "2026-02-01", **{"Al.pipette1": replace(PIPETTE, nominal=10.0)})
    (finding,) = findings(document)
    assert (finding.code, finding.address[1]) == ("certificate-expired", "Al.pipette1")
    assert equipment_used(document, "Si.X") == []


def test_glassware_that_the_result_does_not_use_is_not_reviewed():
    assert codes(budget_with("nitrite", "2026-02-01", V_dilution_pipette=PIPETTE)) == []


def test_a_volume_that_the_pipette_cannot_deliver():
    document = set_value(budget_with("tss", V_sample=PIPETTE), "V_sample", 100.0)
    (finding,) = findings(document)
    assert finding.code == "equipment-size"
    assert finding.remedy.apply(document)["V_sample"].value == 50


@pytest.mark.parametrize(("titre", "expected"), [(13.9, []), (25.0, []), (31.0, ["equipment-size"])])
def test_a_burette_serves_up_to_its_capacity(titre, expected):
    assert codes(set_value(budget_with("alkalinity", V_titre=BURETTE), "V_titre", titre)) == expected


def test_the_copy_is_stored_with_the_document():
    document = budget_with("tss", m_filter=BALANCE, V_sample=PIPETTE)
    assert msgspec.json.decode(msgspec.json.encode(document), type=Document) == document
