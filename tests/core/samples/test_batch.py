import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from incerta import library
from incerta.core.conformity import Verdict
from incerta.core.edits import set_value
from incerta.core.engine import evaluate
from incerta.core.equipment.picking import pick_equipment
from incerta.core.record import put, replace
from incerta.core.samples.batch import evaluate_samples
from incerta.core.samples.records import Refusal, Sample
from incerta.core.samples.table import Column, with_rows
from incerta.core.text import ENGLISH, Label
from tests.equipment import BURETTE, PIPETTE
from tests.samples import conductivities, with_limit, with_samples


def errors(document):
    return [result.error and ENGLISH.say(result.error) for result in evaluate_samples(document)]


def codes(document):
    return [[finding.code for finding in result.findings] for result in evaluate_samples(document)]


@pytest.mark.parametrize(
    ("example", "symbol", "low", "high"),
    [
        ("alkalinity", "V_titre", 0, 80),
        ("nitrite", "absorbance", -0.01, 1),
        ("conductivity", "reading", 0, 20000),
        ("tss-relative", "m_residue", 0.1, 0.3),
        ("icp", "Al.signal", 0, 1e6),
        ("icp", "Al.C0", 0, 30),
    ],
)
@given(st.floats(0, 1))
def test_a_row_gives_what_the_form_gives_with_its_reading(example, symbol, low, high, fraction):
    reading = round(low + fraction * (high - low), 5)
    batch = evaluate_samples(with_samples(example, symbol, ("A", high / 2), ("B", reading)))
    row = batch.result(1, batch.symbols[0])
    for document in (set_value(library.example(example), symbol, reading), batch.row_document(1)):
        budget = evaluate(document).budgets[0]
        assert (row.value, row.u, row.k, row.U) == pytest.approx((budget.value, budget.u, budget.k, budget.U))
        assert row.rounded == budget.rounded


def test_a_bad_row_says_why_and_leaves_the_others_alone():
    rows = [("A", 13.9, 100.0), ("B", "", 100.0), ("C", "x", 100.0), ("D", 1.0, 0.0), ("E", 13.9, 100.0)]
    document = with_samples("alkalinity", "V_titre V_sample", *rows)
    assert errors(document) == [
        None,
        "Acid on sample: Enter a value.",
        "Acid on sample: “x” is not a number.",
        "Sample volume: Must be greater than 0.",
        None,
    ]
    batch = evaluate_samples(document)
    assert batch.result(4, batch.symbols[0]).value == pytest.approx(45.795, abs=1e-3)
    assert batch.failed == 3


def test_a_row_without_an_entry_never_takes_the_budgets_value():
    rows = [Sample("A", {"V_titre": 1.0, "V_sample": 50.0}), Sample("B", {"V_titre": 1.0})]
    assert errors(with_rows(library.example("alkalinity"), rows))[1] == "Sample volume: Enter a value."


def test_a_column_that_the_table_lacks_comes_from_the_budget_and_is_told():
    (notice,) = evaluate_samples(with_samples("icp", "Al.signal", ("A", 1e5))).notices
    assert "Sample mass = 20.79 g (example data), Dilution factor = 1." in ENGLISH.say(notice)


def test_an_element_never_takes_the_budgets_reading():
    assert errors(with_samples("icp", "m_sample", ("A", 20.0))) == ["Signal (Al): Enter a value."]


def test_each_element_and_their_sum_stand_apart():
    document = with_samples("icp", "Al.signal Si.signal", ("A", 1e5, 2e5), ("B", 1e5, ""))
    silicon = replace(document["Al.C0"].calibration, signal="Si.signal")
    batch = evaluate_samples(put(document, ("quantities", "Si.C0", "calibration"), silicon))
    al, si, total, *second = batch
    assert batch.symbols == ["Al.X", "Si.X", "Al_Si.X"]
    assert total.value == pytest.approx(al.value + si.value)
    assert [result.error is None for result in second] == [True, False, False]


def test_a_rows_budget_has_only_the_elements_of_the_table():
    document = with_samples("icp", "Si.C0", ("A", 2.0))
    evaluation = evaluate(
        evaluate_samples(put(document, ("quantities", "Si.C0", "sources"), ())).row_document(0)
    )
    assert ([budget.symbol for budget in evaluation.budgets], evaluation.problems) == (["Si.X"], [])


def test_a_signal_counts_even_where_the_budget_has_a_typed_concentration():
    first, second = evaluate_samples(with_samples("icp-published", "Al.signal", ("A", 1e5), ("B", 2e5)))
    assert second.value > 1.9 * first.value


def test_an_unfinished_budget_is_every_rows_reason():
    document = put(conductivities(("A", 10.0)), ("coverage", "probability"), "")
    assert errors(document) == ["Coverage probability: Enter a value."]


def test_a_files_reason_holds_until_the_cell_changes():
    refusal = Refusal("N.D.", Label("Cell B2 …", "Celda B2 …"))
    rows = [Sample("A", {"reading": entry}, refusals={"reading": refusal}) for entry in ("N.D.", "x", 5.0)]
    assert errors(with_rows(conductivities(), rows)) == [
        "Cell B2 …",
        "Meter reading: “x” is not a number.",
        None,
    ]


def test_a_burette_gives_final_minus_initial():
    pairs = [(13.9, 14.9), (20.0, 14.9), ("", 14.9)]
    rows = [Sample("A", {"V_titre": final}, initial={"V_titre": initial}) for initial, final in pairs]
    document = with_rows(library.example("alkalinity"), rows)
    assert evaluate_samples(document).row_document(0)["V_titre"].value == 1.0
    assert errors(document)[1:] == [
        "Acid on sample, final reading: It is less than the initial reading, 20.",
        "Acid on sample, initial reading: Enter a value.",
    ]


def test_the_last_two_weighings_must_differ_by_less_than_half_a_milligram():
    rows = [Sample("A", {"m_residue": 0.1391}, {"m_residue": before}) for before in (0.1395, 0.1396, "", "x")]
    document = with_rows(library.example("tss"), rows)
    batch = evaluate_samples(document)
    assert codes(document) == [[], ["not-constant-mass"], [], []]
    assert batch.results["TSS"].value[:3] == pytest.approx([99.0] * 3, abs=1e-3)
    assert batch.cell_problem(3, Column("m_residue", "previous")) == batch.result(3, "TSS").error
    assert batch.row_document(1)["m_residue"].readings == (0.1396, 0.1391)


def test_warnings_follow_each_row():
    assert codes(with_samples("nitrite", "absorbance", ("A", 0.1), ("B", 2.0))) == [[], ["extrapolation"]]
    assert codes(with_samples("tss", "m_residue", ("A", 0.1391), ("B", 0.13))) == [[], ["residue-range"]]


def test_verdicts_and_the_loq():
    document = conductivities(("A", 5.0), ("B", 100.0), ("C", 500.0), ("D", ""))
    document = with_limit(with_limit(document, "limits", "upper", 100.0), "scope", "loq", 10.0)
    low, on_the_limit, high, empty = evaluate_samples(document)
    assert (low.reported(ENGLISH), high.reported(ENGLISH)[:3], empty.reported(ENGLISH)) == (
        "< LOQ",
        "500",
        "",
    )
    assert (on_the_limit.conformity.verdict, high.conformity.verdict) == (Verdict.PASS, Verdict.FAIL)
    assert on_the_limit.conformity.probability == pytest.approx(50)
    assert empty.conformity is None and math.isnan(empty.value)


@pytest.mark.parametrize("method", library.method_keys())
def test_an_empty_budget_with_no_rows(method):
    batch = evaluate_samples(library.empty_document(method))
    assert (list(batch), batch.notices, batch.failed) == ([], [], 0)


@pytest.mark.parametrize(
    ("symbol", "equipment", "values", "flagged"),
    [
        ("V_titre", BURETTE, [13.9, 25.0, 31.0], [False, False, True]),
        ("V_sample", PIPETTE, [25.0, 50.0, 100.0], [True, False, True]),
    ],
)
def test_a_row_that_its_equipment_cannot_measure(symbol, equipment, values, flagged):
    document = with_samples("alkalinity", symbol, *(("", value) for value in values))
    batch = evaluate_samples(pick_equipment(document, symbol, equipment).document)
    assert [any(item.code == "equipment-size" for item in row.findings) for row in batch] == flagged
