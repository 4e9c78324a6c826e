import math

import pytest

from incerta import library
from incerta.core.edits import set_reported_basis
from incerta.core.engine import evaluate
from incerta.core.entries import Example, confirmed, has_example
from incerta.core.limits import Scope
from incerta.core.record import replace
from incerta.core.sources import Level
from incerta.core.text import ENGLISH, InputError
from incerta.core.validation.assessment import assess
from incerta.core.validation.carry import carry_precision, carry_relative
from tests.studies import changed, raw, results, sound, typed

EXAMPLE = library.example("tss-validation")


def precision_in(document):
    effects = evaluate(document).budgets[0].effects
    return [(row.symbol, effect.source.kind) for row, effect in effects if effect.source.is_precision]


def test_levels_loq_and_range_go_into_the_budget():
    document = carry_precision(assess(sound())).document
    low, middle, *others = document["TSS"].sources[-1].levels
    assert low == Level(mean=10.0, s=0.5, n=3.0)
    assert (middle.mean, middle.s, middle.n) == pytest.approx((102, math.sqrt(4 + 20 / 3), 2))
    assert [level.mean for level in others] == [490, 1010]
    assert document.measurands[0].scope == Scope(10.0, 10.0, 1000.0)


@pytest.mark.parametrize(
    ("example", "left"),
    [
        ("tss", ["TSS"]),
        ("alkalinity", ["V_flask", "V_aliquot", "V_acid", "A"]),
        ("nitrite", ["C"]),
        ("conductivity", ["kappa"]),
        ("conductivity-published", ["kappa"]),
        ("icp", ["m_sample", "m_sample", "V_flask", "Al.X"]),
    ],
)
def test_precision_is_counted_once(example, left):
    document = carry_precision(assess(sound(example))).document
    assert [symbol for symbol, _ in precision_in(document)] == left


def test_carrying_again_replaces_what_was_carried():
    once = carry_precision(assess(sound())).document
    assert carry_precision(assess(once)).document == once
    relative = carry_relative(assess(once)).document
    assert precision_in(relative) == [("TSS", "stated")]
    assert precision_in(carry_precision(assess(relative)).document) == [("TSS", "levels")]


def test_the_scope_is_in_the_reported_unit_and_the_levels_are_not():
    document = carry_precision(assess(set_reported_basis(sound("nitrite"), "N"))).document
    assert document.measurands[0].scope.loq == pytest.approx(10 * 14.007 / 46.005)
    assert document["C"].sources[-1].levels[0].mean == 10


def test_the_relative_budget_of_the_example_gives_the_published_u():
    carried = carry_relative(assess(EXAMPLE))
    assert round(evaluate(carried.document).budgets[0].relative_U, 1) == 3.7
    assert [source.name.en for source in carried.document["TSS"].sources].count("Analyst") == 1


def test_each_kind_of_check_gives_its_worst_series():
    checks = (
        typed("check", "", 100.0, 0.2, 4.0, name="Cylinder"),
        results("check", "", 49.0, 51.0, name="cylinder "),
    )
    document = changed(sound(), "series", sound().study.series + checks)
    cylinder, analyst = carry_relative(assess(document)).document["TSS"].sources[-2:]
    assert (ENGLISH.say(cylinder.title), cylinder.numbers, cylinder.relative) == (
        "Cylinder",
        {"u": 2, "dof": 1},
        True,
    )
    assert analyst.numbers["u"] == pytest.approx(5 / math.sqrt(3))


@pytest.mark.parametrize("carry", [carry_precision, carry_relative])
def test_example_numbers_stay_marked(carry):
    own = confirmed(EXAMPLE)
    assert not has_example(carry(assess(own)).document)
    borrowed = carry(assess(replace(own, study=EXAMPLE.study))).document
    assert has_example(borrowed["TSS"].sources[-1])
    assert isinstance(borrowed.measurands[0].scope.loq, Example) == (carry is carry_precision)


def test_readings_through_an_example_line_stay_marked():
    readings = raw("level", 100.0, *({"absorbance": a, "dilution": 500.0} for a in (0.184, 0.185)), day="1")
    own = changed(sound("nitrite"), "series", 2, readings)
    assert not has_example(carry_precision(assess(own)).document)
    borrowed = replace(library.example("nitrite"), study=own.study)
    assert has_example(carry_precision(assess(borrowed)).document.measurands)


@pytest.mark.parametrize("carry", [carry_precision, carry_relative])
def test_nothing_is_carried_without_a_range(carry):
    with pytest.raises(InputError, match="no working range"):
        carry(assess(changed(sound(), "series", 1, "nominal", 20.0)))
