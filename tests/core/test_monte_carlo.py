import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr, stdtrit

from incerta import library
from incerta.core import monte_carlo
from incerta.core.edits import set_reported_basis, set_value
from incerta.core.engine import evaluate
from incerta.core.monte_carlo import gum_density, numerical_tolerance, plan_simulation, simulate
from incerta.core.monte_carlo_words import explanation, falls_short, figure_lines
from incerta.core.record import put
from incerta.core.text import ENGLISH, InputError
from incerta.verification import shipped_cases
from tests.models import model


def plan_of(document):
    evaluation = evaluate(document)
    return plan_simulation(evaluation, evaluation.budgets[0])


def run(document):
    return simulate(plan_of(document))


def example(name):
    return put(library.example(name), ("simulation", "trials"), 200_000)


@pytest.mark.parametrize(
    ("fields", "end", "deviation"),
    [
        ({"u": 1.0}, 1.959964, 1.0),
        ({"u": 1.0, "dof": 9.0}, stdtrit(9, 0.975), math.sqrt(9 / 7)),
        ({"shape": "rectangular", "half_width": 1.0}, 0.95, 3**-0.5),
        ({"shape": "triangular", "half_width": 1.0}, 1 - math.sqrt(0.05), 6**-0.5),
        ({"shape": "u-shaped", "half_width": 1.0}, math.sin(0.475 * math.pi), 2**-0.5),
    ],
)
def test_each_source_is_drawn_from_its_own_distribution(fields, end, deviation):
    simulated = run(model("x", x={"value": 5.0, **fields}))
    assert (5 - simulated.symmetric.low, simulated.symmetric.high - 5) == pytest.approx((end, end), rel=0.015)
    assert simulated.u == pytest.approx(deviation, rel=0.01)


@pytest.mark.parametrize(
    ("dof", "has_mean", "has_u"), [(1.0, False, False), (2.0, True, False), (3.0, True, True)]
)
def test_a_t_with_few_dof_gives_an_interval_but_no_moment_that_it_lacks(dof, has_mean, has_u):
    simulated = run(model("x", x={"value": 0.0, "u": 1.0, "dof": dof}))
    assert (simulated.mean is not None, simulated.u is not None) == (has_mean, has_u)
    assert simulated.symmetric.high == pytest.approx(stdtrit(dof, 0.975), rel=0.05)
    assert ("Median" in dict(figure_lines(simulated, "", ENGLISH))) != has_mean


def test_a_source_of_zero_takes_away_no_variance():
    assert (
        run(model("x + z", x={"value": 0.0, "u": 1.0}, z={"value": 0.0, "u": 0.0, "dof": 1.0})).u is not None
    )


def test_the_shortest_interval_of_a_square_starts_at_zero():
    simulated = run(model("x**2", x={"value": 0.0, "u": 1.0}))  # Chi-squared, of which the GUM sees nothing.
    assert (simulated.shortest.low, simulated.shortest.high) == pytest.approx((0, 3.841), abs=0.05)
    assert simulated.symmetric.high == pytest.approx(5.024, abs=0.08)
    assert not simulated.agrees


def test_a_quantity_used_twice_is_drawn_once():
    assert run(model("x + x", x={"value": 1.0, "u": 1.0})).u == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize("name", [info.name for info in library.examples()])
def test_every_example_gives_what_its_nearly_linear_budget_gives(name):
    generator, trials = np.random.default_rng(0), 200_000
    shapes = {
        "normal": lambda: generator.normal(size=trials),
        "rectangular": lambda: generator.uniform(-(3**0.5), 3**0.5, trials),
        "triangular": lambda: generator.triangular(-(6**0.5), 0, 6**0.5, trials),
    }
    budget = evaluate(example(name)).budgets[0]
    linear = budget.value + sum(
        effect.contribution
        * (
            shapes[effect.distribution]()
            if math.isinf(effect.dof)
            else generator.standard_t(effect.dof, trials)
        )
        for _, effect in budget.effects
    )
    simulated = run(example(name))
    figures = (simulated.symmetric.low, simulated.median, simulated.symmetric.high)
    assert figures == pytest.approx(
        np.percentile(linear, (2.5, 50, 97.5)), abs=0.02 * budget.U + 2 * simulated.noise
    )


def test_normal_errors_are_normal_and_independent():
    draws = monte_carlo._standard_normal(np.random.Generator(np.random.SFC64(1)), 400_001)
    assert len(draws) == 400_001
    assert (
        np.abs(ndtr(np.sort(draws)) - np.linspace(0, 1, len(draws))).max() < 1.63 / len(draws) ** 0.5
    )  # Kolmogorov.
    assert np.mean(draws**4) == pytest.approx(3, abs=0.05)
    assert np.corrcoef(draws[:200_000] ** 2, draws[200_001:] ** 2)[0, 1] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("trials", [10_000, 16_385, 54_321])
def test_ordering_only_the_tails_gives_what_a_sort_gives(monkeypatch, trials):
    document = model("exp(x)", trials, x={"value": 0.0, "u": 0.5})
    quick = run(document)
    monkeypatch.setattr(monte_carlo, "_order_tails", np.ndarray.sort)
    assert replace(run(document), mean=quick.mean, u=quick.u) == quick


def test_another_basis_scales_the_trials():
    as_nitrite, as_nitrogen = run(example("nitrite")), run(set_reported_basis(example("nitrite"), "N"))
    assert as_nitrogen.symmetric.high == pytest.approx(as_nitrite.symmetric.high * 14.007 / 46.005)


def test_the_seed_decides_the_figures():
    document = example("tss")
    assert run(document) == run(document)
    assert run(document).symmetric != run(put(document, ("simulation", "seed"), 2)).symmetric


def test_a_plan_changes_with_the_inputs_and_not_with_the_header():
    document = example("tss")
    assert plan_of(put(document, ("header", "sample"), "A-1")) == plan_of(document)
    assert plan_of(set_value(document, "V_sample", 50.0)) != plan_of(document)


@pytest.mark.parametrize(("name", "agrees"), [("JCGM 101:2008, 9.2.3", True), ("JCGM 101:2008, 9.3", False)])
def test_clause_8_on_the_published_cases(name, agrees):
    (case,) = (case for case in shipped_cases() if case.name == name)
    assert run(case.document()).agrees == agrees


@pytest.mark.parametrize("seed", range(5))
def test_the_luck_of_the_draw_does_not_reject_an_exact_interval(seed):
    assert run(put(model("x", x={"value": 0.0, "u": 9.9}), ("simulation", "seed"), seed)).agrees


def test_a_lone_rectangle_does_not_agree():
    assert not run(model("x", x={"value": 0.0, "shape": "rectangular", "half_width": 1.0})).agrees


def test_tss_says_how_little_its_k_covers():
    simulated = run(example("tss"))
    assert not simulated.agrees
    assert "holds only 82 %" in explanation(simulated, "mg/L", ENGLISH)


def test_a_coverage_that_the_user_chose_does_not_fall_short():
    assert not falls_short(run(put(example("tss-relative"), ("coverage", "k"), 1.0)))


@pytest.mark.parametrize(
    ("u", "digits", "delta"), [(0.00035, 2, 5e-6), (0.00035, 1, 5e-5), (2, 1, 0.5), (9.96, 2, 0.5)]
)
def test_numerical_tolerance(u, digits, delta):
    assert numerical_tolerance(u, digits) == delta


def test_the_histogram_follows_the_gum_curve_where_that_is_exact():
    simulated = run(model("x", x={"value": 3.0, "u": 0.5, "dof": 4.0}))
    edges = np.array(simulated.histogram.edges)
    curve = gum_density(simulated.plan, (edges[1:] + edges[:-1]) / 2)
    assert simulated.histogram.densities == pytest.approx(curve, abs=0.03)


def test_a_budget_without_uncertainty():
    simulated = run(model("2 * x", x={"value": 3.0}))
    assert (simulated.symmetric.low, simulated.u, simulated.agrees, simulated.covered) == (6, 0, True, 100)
    assert dict(figure_lines(simulated, "g", ENGLISH))["Mean"] == "6 g"


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (model("sqrt(x)", x={"value": 1.0, "u": 1.0}), "cannot be evaluated"),
        (model("x", trials=5, x={"value": 1.0}), "trials"),
        (model("x", trials=10**12, x={"value": 1.0}), "trials"),
        (put(model("x", x={"value": 1.0}), ("simulation", "seed"), -1), "seed"),
    ],
)
def test_what_cannot_be_simulated_is_refused(document, words):
    with pytest.raises(InputError, match=words):
        run(document)


def test_memory_beyond_the_results_does_not_grow():
    def spare(trials):
        plan = plan_of(model("x * z", trials, x={"value": 1.0, "u": 0.1}, z={"value": 1.0, "u": 0.1}))
        tracemalloc.start()
        simulate(plan)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - 8 * trials

    assert spare(3_000_000) < 1.2 * spare(100_000)


def test_a_sum_of_elements_draws_what_they_share_once():
    document = set_value(example("icp"), "Si.C0", 5.0)
    document = put(
        set_value(document, "Al.C0", 5.0), ("quantities", "m_sample", "sources", 0, "numbers", "u"), 0.2
    )
    for element in ("Al", "Si"):
        document = put(document, ("quantities", f"{element}.C0", "sources"), ())
    evaluation = evaluate(document)
    aluminium, _, total = (simulate(plan_simulation(evaluation, budget)) for budget in evaluation.budgets)
    assert total.u == pytest.approx(2 * aluminium.u, rel=0.01)
