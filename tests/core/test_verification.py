import json
import math

import pytest

from incerta import library
from incerta.core import coverage, engine, monte_carlo, solver, statistics
from incerta.core.text import ENGLISH
from incerta.core.verification import Check, check_case
from incerta.core.verification_cases import Expected
from incerta.verification import shipped_cases

CASES = {case.name: case for case in shipped_cases()}


@pytest.mark.parametrize("name", CASES)
def test_published_case(name):
    checked = check_case(CASES[name], library.example)
    assert checked.error == ""
    cells = [check.cells(ENGLISH) for check in checked.checks]
    assert cells
    assert [line for line in cells if line[-1] != "Pass"] == []


def combine_a_little_wrongly(parts):
    u, dof = coverage.combine(parts)
    return u * 1.00001, dof


@pytest.mark.parametrize(
    ("module", "name", "wrong", "case"),
    [
        (engine, "combine", combine_a_little_wrongly, "tss"),
        (engine, "student_k", lambda probability, dof: 2.0, "alkalinity"),
        (solver, "fit_line", None, "icp"),
        (monte_carlo, "SHAPE_DIVISORS", {"rectangular": 2.9}, "JCGM 101:2008, 9.2.3"),
        (statistics, "grubbs_critical", lambda *_, **__: 1.5, "tss-validation"),
    ],
)
def test_a_case_fails_when_the_engine_is_wrong(monkeypatch, module, name, wrong, case):
    monkeypatch.setattr(module, name, wrong)
    assert not check_case(CASES[case], library.example).passes


@pytest.mark.parametrize(
    ("expected", "obtained", "passes"),
    [
        (Expected("u", printed="2.70"), 2.704, True),
        (Expected("u", printed="2.70"), 2.706, False),
        (Expected("u", exact=1.0), 1.000002, False),
        (Expected("u", exact=1.0), math.nan, False),
        (Expected("u", exact=1.0), None, False),
        (Expected("dof", exact=math.inf), math.inf, True),
        (Expected("dof", exact=math.inf), 1e9, False),
        (Expected("reported", text="1.0 ± 0.2"), "1 ± 0.2", False),
    ],
)
def test_judging_a_figure(expected, obtained, passes):
    assert Check(expected, obtained).cells(ENGLISH)[-1] == ("Pass" if passes else "FAIL")


def reference(shared, name):
    return json.loads((shared / "reference" / name).read_text(encoding="utf-8"))


def test_the_examples_figures_are_the_reference_ones(shared):
    for name, figures in reference(shared, "expected.json").items():
        shipped = {item.key: item for item in CASES[name].figures if not item.printed}
        assert shipped["reported"].text == figures.pop("reported")
        for key, figure in figures.items():
            assert shipped[key].exact == (math.inf if figure is None else figure)
            assert (
                Check(shipped[key], None).tolerance <= (1e-4 if key == "dof" else 1e-6) * shipped[key].exact
            )


#: The reference file's names for figures, where they are not ours.
KEYS = {
    "y": ("value", "simulated_mean"),
    "u": ("u", "simulated_u"),
    "u_rounded": ("u",),
    "u_V": ("u volume",),
    "nu_eff": ("dof",),
    "nu_eff_truncated": ("whole_dof",),
    "k99": ("k",),
    "U99": ("U",),
    "u_first_order": ("u",),
    "u_second_order": ("simulated_u",),
    "u_mcm": ("simulated_u",),
    "corr": ("correlation",),
    "b_30": ("value 30",),
    "u_b_30": ("u 30",),
    "sd": ("s",),
    "interval95": ("symmetric_low", "symmetric_high"),
    "shortest95": ("shortest_low", "shortest_high"),
    "G_crit_two_sided": ("G_two_sided",),
    "G_crit_one_sided": ("G_one_sided",),
}


def flattened(figures):
    for key, figure in figures.items():
        if isinstance(figure, dict):
            yield from flattened(figure)
        else:
            yield from ((key, number) for number in (figure if isinstance(figure, list) else [figure]))


def test_the_guides_figures_are_the_reference_ones(shared):
    unshipped = []
    for name, content in reference(shared, "published.json").items():
        shipped = [item for case in CASES.values() if case.name.startswith(name) for item in case.figures]
        for part, is_printed in (("published", True), ("recomputed", False)):
            ours = {
                (item.key, Check(item, None).target) for item in shipped if bool(item.printed) == is_printed
            }
            unshipped += [
                (name, key)
                for key, number in flattened(content[part])
                if not any((own, number) in ours for own in KEYS.get(key, (key,)))
            ]
    # Incerta has no second-order formula, and here that differs from Monte Carlo's u, which is checked.
    assert unshipped == [("JCGM 101:2008, 9.3", "u_second_order")]
