import math

import msgspec
import numpy as np
import pytest
from scipy.special import stdtrit

from incerta import library
from incerta.core import chains, edits
from incerta.core.calibration import Standard
from incerta.core.coverage import Coverage
from incerta.core.document import Quantity
from incerta.core.engine import evaluate, evaluate_columns
from incerta.core.entries import Example, has_example
from incerta.core.fields import explain
from incerta.core.record import get, put, replace, walk
from incerta.core.sources import new_source
from incerta.core.text import ENGLISH, InputError
from tests.core.models import budget_of, model, typed

EXAMPLES = [info.name for info in library.examples()]


def stated(u, dof=""):
    return new_source("stated", u=u, dof=dof)


def test_inacal_shares_are_the_printed_ones():
    assert [round(row.share, 1) for row in budget_of(library.example("tss")).rows] == [5.4, 5.4, 0.1, 89.1]


def test_a_quantity_used_twice_is_one_quantity():
    twice, doubled = (
        budget_of(model(text, typed("x", 3.0, stated(0.1, 4.0)))) for text in ("x + x", "2 * x")
    )
    assert (twice.u, twice.dof) == (doubled.u, doubled.dof) == pytest.approx((0.2, 4))
    assert budget_of(model("x - x", typed("x", 3.0, stated(0.1)))).u == 0


def test_zero_uncertainty_and_a_negative_result_are_legitimate():
    budget = budget_of(model("-x", typed("x", 2.0, stated(0.0, 3.0)), coverage=Coverage("student")))
    assert (budget.value, budget.U, budget.dof, budget.rows[0].share) == (-2, 0, math.inf, 0)
    assert budget.k == pytest.approx(1.959964)
    assert str(budget.rounded) == "-2 ± 0"


def test_a_percentage_follows_the_value():
    document = library.example("tss-relative")
    assert (
        pytest.approx(10 * budget_of(document).U) == budget_of(edits.set_value(document, "V_sample", 100.0)).U
    )


def test_whole_numbers_are_not_truncated():
    document = model("a / b", typed("a", 1, stated(1)), typed("b", 4))
    assert (budget_of(document).value, budget_of(document).u) == (0.25, 0.25)
    assert evaluate_columns(document, {"a": np.array([1, 2])})["y"].value.tolist() == [0.25, 0.5]


@pytest.mark.parametrize("dof", range(1, 60))
def test_float_noise_never_costs_a_degree_of_freedom(dof):
    budget = budget_of(model("x / 7", typed("x", 1.0, stated(0.3, float(dof))), coverage=Coverage("student")))
    assert budget.k == pytest.approx(stdtrit(dof, 0.975), rel=1e-9)


@pytest.mark.parametrize(("other", "expected"), [(0.29, "rectangular"), (0.31, "normal")])
def test_a_dominant_source_gives_the_quantity_its_distribution(other, expected):
    budget = budget_of(model("x", typed("x", 1.0, new_source("tolerance", half_width=3**0.5), stated(other))))
    assert budget.rows[0].distribution == expected


@pytest.mark.parametrize(
    ("reading", "expanded"), [(0.1, 0.57), (9.01, 0.57), (9.02, 1.1), (99.5, 1.1), (100, 3.3), (5000, 3.3)]
)
def test_a_certificate_table_gives_the_larger_neighbour(reading, expanded):
    budget = budget_of(edits.set_value(library.example("conductivity"), "reading", reading))
    assert budget.rows[0].effects[0].u == expanded / 2


def test_a_source_that_is_off_neither_counts_nor_complains():
    assert (
        budget_of(model("x", typed("x", 1.0, stated(0.5), replace(stated("oops"), enabled=False)))).u == 0.5
    )


def test_the_last_weighing_counts():
    weighed = Quantity("x", origin="last", readings=(0.1402, 0.1393, 0.1391, ""))
    assert budget_of(model("x", weighed)).value == 0.1391


def test_nitrite_as_nitrogen_scales_the_result_but_not_the_level_of_its_precision():
    document = put(library.example("nitrite"), ("measurands", "C", "limits", "upper"), 3.0)
    converted = edits.set_reported_basis(document, "N")
    before, after, factor = budget_of(document), budget_of(converted), 14.007 / 46.005
    assert (after.value, after.U, after.dof) == pytest.approx(
        (before.value * factor, before.U * factor, before.dof)
    )
    assert (before.unit, after.unit) == ("mg NO₂⁻/L", "mg N/L")
    assert converted.measurands[0].limits.upper == pytest.approx(3 * factor)


def test_a_line_through_level_means_has_eight_points():
    document = put(library.example("nitrite"), ("quantities", "C_line", "calibration", "fit_means"), True)
    effect = next(effect for _, effect in budget_of(document).effects if effect.source.kind == "line")
    assert (round(effect.u, 5), effect.dof) == (0.00317, 6)


def test_a_dilution_chain_gives_the_published_stock_and_standard():
    estimates = evaluate(library.example("icp")).estimates
    stock, standard = estimates["Al.solution1"], estimates["Al.solution2"]
    assert (stock.value, round(stock.u, 4)) == (100.2, 0.1792)
    assert (standard.value, round(standard.u, 5)) == pytest.approx((10.02, 0.02042))


def test_removing_a_solution_frees_its_standard_and_its_glassware():
    document = chains.remove_solution(library.example("icp"), "Al.C0", "Al.solution2")
    assert ("Al.pipette2" in document, "Al.pipette1" in document) == (False, True)
    assert {problem.address[-2:] for problem in evaluate(document).problems} == {
        (2, "concentration"),
        (2, "u"),
    }


def with_silicon():
    document = edits.set_value(library.example("icp"), "Si.C0", 2.0)
    return put(document, ("quantities", "Si.C0", "sources"), (stated(0.01),))


def test_aluminium_plus_silicon_counts_the_shared_inputs_once():
    document = put(with_silicon(), ("quantities", "V_flask", "sources"), (stated(10.0),))
    document = put(document, ("quantities", "m_sample", "sources"), ())
    aluminium, silicon, total = evaluate(document).budgets
    assert total.value == pytest.approx(aluminium.value + silicon.value)
    assert total.u**2 == pytest.approx(
        aluminium.u**2 + silicon.u**2 + 2 * 0.1 * aluminium.value * 0.1 * silicon.value
    )


def test_an_empty_element_is_no_problem_but_a_half_filled_one_is():
    document = library.example("icp")
    assert [outcome.started for outcome in evaluate(document).outcomes] == [True, False, False, False, False]
    evaluation = evaluate(edits.set_value(document, "V.signal", 100.0))
    assert [budget.name.en for budget in evaluation.budgets] == ["Al"]
    assert evaluation.problems[0].address == ("quantities", "V.C0", "calibration", "standards")


def test_elements_come_and_go_with_their_sum():
    document = edits.add_analyte(edits.remove_analyte(library.example("icp"), "Si"), "Fe")
    assert [measurand.symbol for measurand in document.measurands] == ["Al.X", "V.X", "Na.X", "Fe.X"]
    assert edits.add_analyte(document, "Si").measurands[-1].symbol == "Al_Si.X"
    for name in ("fe", "", "2x", "a.b", "None", "<b>"):
        with pytest.raises(InputError):
            edits.add_analyte(document, name)


def test_a_new_signal_takes_over_from_a_typed_concentration():
    document = library.example("icp-published")
    edited = edits.set_value(document, edits.find_symbol(document, "signal"), 178443.3)
    assert budget_of(edited).value == budget_of(library.example("icp")).value


STANDARDS = ("quantities", "C_line", "calibration", "standards")


@pytest.mark.parametrize(
    ("name", "address", "entry", "message"),
    [
        ("tss", ("quantities", "V_sample", "value"), "", "Sample volume: Enter a value."),
        ("tss", ("quantities", "V_sample", "value"), "1OO", "Sample volume: “1OO” is not a number."),
        ("tss", ("quantities", "V_sample", "value"), math.inf, "Sample volume: “inf” is not a number."),
        ("tss", ("quantities", "V_sample", "value"), 0.0, "Sample volume: Must be greater than 0."),
        ("tss", ("quantities", "V_sample", "value"), 1e200, "Sample volume: This number is too large."),
        (
            "tss",
            ("quantities", "TSS", "sources", 0, "numbers", "n"),
            2.5,
            "series, n: Must be a whole number.",
        ),
        ("tss", ("coverage", "k"), 0.0, "Coverage factor k: Must be at least 1."),
        ("nitrite", ("coverage", "probability"), 0.95, "Coverage probability: Must be at least 50."),
        ("alkalinity", ("quantities", "purity", "value"), 99.9, "Purity: Must be at most 1.01."),
        ("alkalinity", ("quantities", "m_tare", "value"), 50.0, "Acid normality: Comes out as -0.1"),
        (
            "alkalinity",
            ("quantities", "V_acid", "readings"),
            (12.2,),
            "Readings: Enter at least two readings.",
        ),
        (
            "conductivity",
            ("quantities", "reading", "sources", 2, "readings", 4),
            "x",
            "Reading 5: “x” is not",
        ),
        (
            "nitrite",
            STANDARDS,
            (Standard(0.0, (0.0, 0.1)), Standard(1.0, (1.0,))),
            "at least three standards",
        ),
        ("nitrite", STANDARDS, tuple(Standard(x, (0.1,)) for x in (0.1, 0.2, 0.7)), "The line is flat"),
        ("nitrite", STANDARDS, tuple(Standard(x, (x * 1e-200,)) for x in (1.0, 2.0, 4.0)), "is flat"),
        (
            "nitrite",
            STANDARDS,
            tuple(Standard(x, (y,)) for x, y in enumerate((1, 1.1, 0.9, 1.02))),
            "is flat",
        ),
    ],
)
def test_bad_input_names_its_field_and_leaves_no_result(name, address, entry, message):
    document = put(library.example(name), address, entry)
    evaluation = evaluate(document)
    assert evaluation.budgets == []
    assert message in ENGLISH.say(explain(document, evaluation.problems[0]))


@pytest.mark.parametrize("name", ["tss", "alkalinity", "nitrite", "conductivity", "icp"])
def test_no_entry_can_raise_or_give_a_result_that_is_not_finite(name):
    document = library.example(name)
    addresses = [
        address for address, part in walk(document.quantities, ("quantities",)) if isinstance(part, Example)
    ]
    for address in (address for address in addresses if "readings" not in address or address[-1] == 0):
        for entry in ("", "x", 0.0, -1.0, 1e-320, 1e29):
            evaluation = evaluate(put(document, address, entry))
            assert all(
                math.isfinite(budget.value + budget.U) and budget.dof >= 0.999
                for budget in evaluation.budgets
            )
            assert bool(evaluation.budgets) != bool(evaluation.problems)
            for problem in evaluation.problems:
                assert "{" not in ENGLISH.say(explain(document, problem))


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("tss", "V_sample"),
        ("alkalinity", "V_titre"),
        ("nitrite", "absorbance"),
        ("conductivity", "reading"),
        ("icp", "Al.signal"),
    ],
)
def test_columns_give_what_each_row_gives_alone(name, symbol):
    document = library.example(name)
    column = get(document, ("quantities", symbol, "value")).example * np.array(
        [0.03, 0.5, 1, 7, 20, 0, -1, np.nan]
    )
    results = evaluate_columns(document, {symbol: column})[document.measurands[0].symbol]
    for row, reading in enumerate(column):
        budget = evaluate(edits.set_value(document, symbol, float(reading))).outcomes[0].budget
        for figure in ("value", "u", "dof", "k", "U"):
            expected = getattr(budget, figure) if budget else math.nan
            assert getattr(results, figure)[row] == pytest.approx(expected, rel=1e-12, nan_ok=True)


@pytest.mark.parametrize("formula", ["y + 1", "nothing", "1 / (x - 1)", "max(x, 2)", "x +"])
def test_a_model_that_cannot_be_worked_out_is_a_problem(formula):
    evaluation = evaluate(model(formula, typed("x", 1.0)))
    assert [problem.address for problem in evaluation.problems] == [("quantities", "y")]


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_are_marked_and_credited(name):
    document = library.example(name)
    assert has_example(document.quantities)
    assert document.credit
    assert msgspec.json.decode(msgspec.json.encode(document), type=type(document)) == document


@pytest.mark.parametrize("method", library.method_keys())
def test_an_empty_budget_holds_no_example_number_and_names_all_in_both_languages(method):
    document = library.empty_document(method)
    assert not has_example(document)
    assert evaluate(document).budgets == []
    assert all(item.name.en and item.name.es and item.notation.es for item in document.quantities)
