import math

import numpy as np
import pytest
from scipy import stats

from incerta import library
from incerta.core.record import put
from incerta.core.samples.batch import evaluate_samples
from incerta.core.samples.batch_table import group_remarks
from incerta.core.samples.replicates import MOST_REPLICATES, find_replicates, welch_p_values
from incerta.core.samples.table import with_rows
from incerta.core.text import ENGLISH
from tests.samples import conductivities, with_samples

EXAMPLE = library.example("tss-replicates")


def groups(document):
    return find_replicates(evaluate_samples(document)).groups


def group_of(*readings):
    (group,) = groups(conductivities(*(("A", reading) for reading in readings)))
    return group


def test_the_published_samples():
    m1, m2, m3 = found = groups(EXAMPLE)
    assert [group.kept for group in found] == [[1, 2, 3], [1, 2, 3], [2, 3]]
    assert [group.value for group in found] == pytest.approx([171.78, 600, 55], abs=0.005)
    assert [group.u for group in found] == pytest.approx([2.718, 45.90, 1.650], rel=0.003)
    assert [group.u_instrument for group in found] == pytest.approx([1.46, 2.06, 0.82], abs=0.005)
    assert all(p > 0.05 for *_, p in m1.pairs) and all(p < 0.05 for *_, p in m2.pairs)
    assert [round(p, digits) for (*_, p), digits in zip(m3.pairs, (5, 5, 4), strict=True)] == [
        27e-5,
        16e-5,
        0.1583,
    ]


def test_welch_agrees_with_scipy():
    expected = stats.ttest_ind_from_stats(10, 1, 5, 13, 2.5, 5, equal_var=False).pvalue
    assert welch_p_values(np.array([10.0, 13.0]), np.array([1.0, 2.5]), 5)[0, 1] == pytest.approx(expected)


def test_without_uncertainty_values_either_coincide_or_differ():
    assert welch_p_values(np.array([1.0, 1.0, 2.0]), np.zeros(3), 3)[0].tolist() == [1, 1, 0]


def test_the_simulation_meets_the_exact_mean_deviation_of_equal_replicates():
    group = group_of(*[100.0] * 5)
    c4 = math.sqrt(2 / 4) * math.gamma(5 / 2) / math.gamma(4 / 2)
    assert group.u == pytest.approx(c4 * group.uncertainties[0], rel=0.003)
    assert group.convergence()[-1] == pytest.approx(group.u)


@pytest.mark.parametrize(
    ("readings", "kept"),
    [
        ((100.0, 500.0), [1, 2]),
        ((100.0, 101.0, 102.0, 500.0), [1, 2, 3]),
        ((100.0, 101.0, 500.0, 501.0), [1, 2, 3, 4]),
        ((100.0, 110.0, 120.0, 500.0), [1, 2, 3, 4]),
        (("N.D.", 500.0, 100.0, 101.0), [3, 4]),
    ],
)
def test_one_is_set_aside_only_if_it_differs_from_all_and_those_agree(readings, kept):
    assert group_of(*readings).kept == kept


def test_putting_one_back():
    group = groups(put(EXAMPLE, ("samples", "rows", 6, "put_back"), True))[2]
    assert (group.kept, group.outlier, group.put_back) == ([1, 2, 3], 0, True)
    assert group.value == pytest.approx(50)
    assert group.u > 8


def test_precision_on_the_result_is_left_out():
    document = with_samples("tss", "m_residue", ("A", 0.1391), ("A", 0.1392))
    row = evaluate_samples(document).result(0, "TSS")
    assert groups(document)[0].uncertainties[0] == pytest.approx(math.sqrt(row.u**2 - 3.512**2 / 3))


def test_u_depends_on_the_seed_but_not_on_other_samples():
    alone = groups(with_rows(EXAMPLE, EXAMPLE.samples.rows[:3]))[0].u
    assert alone == pytest.approx(groups(EXAMPLE)[0].u, rel=1e-12)
    assert 0 < abs(groups(put(EXAMPLE, ("simulation", "seed"), 2))[0].u - alone) < 0.02


def test_n_is_a_setting():
    assert groups(put(EXAMPLE, ("samples", "welch_n"), 30.0))[2].kept == [1, 2, 3]
    found = find_replicates(evaluate_samples(put(EXAMPLE, ("samples", "welch_n"), 1.0)))
    assert (found.groups, ENGLISH.say(found.notices[0])) == ((), "n in Welch's test: Must be at least 2.")


def test_what_is_no_group():
    assert groups(conductivities(("", 1.0), ("", 2.0), ("A", 1.0), ("B", 1.0), ("B", ""))) == ()
    found = find_replicates(evaluate_samples(conductivities(*[("A", 1.0)] * (MOST_REPLICATES + 1))))
    assert not found.groups and "not pooled" in ENGLISH.say(found.notices[0])


def test_groups_of_several_sizes_keep_the_tables_order():
    rows = [("B", 10.0), ("A", 50.0), ("B", 11.0), ("A", 51.0), ("B", 12.0), ("C", 1.0), ("C", 2.0)]
    assert [(group.name, group.value) for group in groups(conductivities(*rows))] == [
        ("B", 11),
        ("A", 50.5),
        ("C", 1.5),
    ]


@pytest.mark.parametrize(("second", "is_too_tight"), [(0.1251, True), (0.1265, False)])
def test_a_scatter_far_under_the_precision_of_the_budget_is_doubted(second, is_too_tight):
    rows = ("B", 0.12, 0.125, 250.0), ("B", 0.12, second, 250.0)
    (group,) = groups(with_samples("tss", "m_filter m_residue V_sample", *rows))
    assert group.u_precision == pytest.approx(3.512 / math.sqrt(3), rel=1e-3)
    assert ("far smaller" in group_remarks(group, ENGLISH)) is is_too_tight
