import math

import numpy as np
import pytest

from incerta import library
from incerta.core.conformity import (
    Verdict,
    conformities,
    conformity,
    limit_problems,
    reported,
    reported_statement,
    rule_line,
    show_probability,
    verdict_line,
)
from incerta.core.document import Measurand
from incerta.core.edits import set_value
from incerta.core.engine import evaluate, evaluate_columns
from incerta.core.limits import Limits, Scope
from incerta.core.record import put, replace
from incerta.core.text import ENGLISH
from tests.models import model


def document_at(value, u=1.0, dof="", loq="", **limits):
    document = put(model("x", x={"value": value, "u": u, "dof": dof}), ("coverage", "rule"), "fixed")
    return replace(document, measurands=(Measurand("y", Limits(**limits), Scope(loq)),))


def budget_at(value, **options):
    return evaluate(document_at(value, **options)).budgets[0]


@pytest.mark.parametrize(
    ("beyond", "simple", "guarded"),
    [
        (-2.1, "pass", "pass"),
        (-2.0, "pass", "pass"),
        (-1.9, "pass", "conditional-pass"),
        (0.0, "pass", "conditional-pass"),
        (0.1, "fail", "conditional-fail"),
        (2.0, "fail", "conditional-fail"),
        (2.1, "fail", "fail"),
    ],
)
@pytest.mark.parametrize(("side", "sign"), [("upper", 1), ("lower", -1)])
def test_the_outcomes_of_ilac_g8(beyond, simple, guarded, side, sign):
    for rule, code in (("simple", simple), ("guard-band", guarded)):
        assert conformity(budget_at(50 + sign * beyond, rule=rule, **{side: 50.0})).verdict.code == code


@pytest.mark.parametrize(
    ("options", "probability"),
    [
        ({"upper": 50.0}, 50),
        ({"upper": 52.0}, 97.725),
        ({"lower": 51.0}, 15.866),
        ({"lower": 49.0, "upper": 51.0}, 68.269),
        ({"upper": 52.0, "dof": 2.0}, 90.825),
        ({"upper": 50.0, "u": 0.0}, 100),
        ({"upper": 49.0, "u": 0.0}, 0),
    ],
)
def test_probability_of_conformity(options, probability):
    assert conformity(budget_at(50.0, **options)).probability == pytest.approx(probability, abs=1e-3)


def test_float_noise_crosses_neither_a_limit_nor_the_loq():
    assert conformity(budget_at(0.1 + 0.2, upper=0.3)).verdict is Verdict.PASS
    assert reported(budget_at((0.1392 - 0.1292) * 1000, loq=10.0), ENGLISH) == "10.0 ± 2.0"


@pytest.mark.parametrize(
    ("limits", "field"),
    [
        ({"upper": "ten"}, "upper"),
        ({"lower": "x", "upper": 5.0}, "lower"),
        ({"lower": 9.0, "upper": 5.0}, "lower"),
    ],
)
def test_a_bad_limit_blanks_only_the_verdict(limits, field):
    budget = budget_at(1.0, **limits)
    assert conformity(budget) is None
    assert [item.address for item in limit_problems(budget.measurand)] == [
        ("measurands", "y", "limits", field)
    ]


def test_no_method_or_example_ships_a_limit():
    documents = [library.example(info.name) for info in library.examples()]
    assert {measurand.limits for document in documents for measurand in document.measurands} == {Limits()}
    assert conformity(budget_at(1.0)) is None


def test_under_the_loq():
    budget = evaluate(put(library.example("tss"), ("measurands", "TSS", "scope", "loq"), 99.5)).budgets[0]
    assert reported(budget, ENGLISH) == "< LOQ"
    assert reported_statement(budget, library.locale("es")) == "SST < LC (99,5 mg/L)"


@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ({"upper": 20.0}, Verdict.PASS),
        ({"lower": 0.0, "upper": 20.0}, Verdict.PASS),
        ({"lower": 20.0}, Verdict.FAIL),
        ({"upper": 5.0}, Verdict.UNDECIDED),
        ({"lower": 5.0}, Verdict.UNDECIDED),
    ],
)
def test_a_limit_under_the_loq_cannot_judge_a_result_under_it(limits, verdict):
    judged = conformity(budget_at(3.0, loq=10.0, **limits))
    assert judged.verdict is verdict
    assert math.isnan(judged.probability) == (verdict is Verdict.UNDECIDED)


def test_a_row_is_judged_as_its_own_budget():
    document = document_at(0.0, dof=5.0, lower=10.0, upper=20.0, rule="guard-band")
    values = [5.0, 9.0, 11.0, 15.0, 19.0, 21.0, 30.0]
    results = evaluate_columns(document, {"x": np.array([*values, math.nan])})["y"]
    judged = conformities(document.measurands[0], results)
    alone = [conformity(evaluate(set_value(document, "x", value)).budgets[0]) for value in values]
    assert [judged.at(row) for row in range(len(values) + 1)] == [*alone, None]


def test_words():
    budget = budget_at(48.0, upper=50.5, source="Permit 12")
    assert (
        verdict_line(conformity(budget), library.locale("es"))
        == "Cumple · probabilidad de conformidad 99,4 %"
    )
    assert "≤ 50.5 mg/L (Permit 12)" in rule_line(budget.measurand, "mg/L", ENGLISH)
    assert [show_probability(percent, ENGLISH) for percent in (0, 99.96)] == ["< 0.1 %", "> 99.9 %"]


def test_the_picture_keeps_the_interval_readable_beside_a_far_limit():
    judged = conformity(budget_at(99.0, lower=0.0, upper=100.0))
    assert judged.place(0) < 0 < judged.place(97) < 0.2 < judged.place(100) < judged.place(101) < 1
