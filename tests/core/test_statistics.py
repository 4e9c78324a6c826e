import math

import numpy as np
import pytest

from incerta.core.statistics import Summary, anova, grubbs, grubbs_critical, joined

URANIUM = [199.31, 199.53, 200.19, 200.82, 201.92, 201.95, 202.18, 245.57]
SILICON = [
    [196.3052, 196.124, 196.189, 196.2569, 196.3403],
    [196.3042, 196.3825, 196.1669, 196.3257, 196.0422],
    [196.1303, 196.2005, 196.2889, 196.0343, 196.1811],
    [196.2795, 196.1748, 196.1494, 196.1485, 195.9885],
    [196.2119, 196.1051, 196.185, 196.0052, 196.209],
]


def analysed(groups):
    return anova([Summary.of(group) for group in groups])


def test_grubbs_meets_the_nist_handbook():
    test = grubbs(URANIUM)
    assert (test.index, test.value, test.is_outlier) == (7, 245.57, True)
    assert (test.G, test.critical) == pytest.approx((2.46876461121245, 2.1266450871954685), rel=1e-9)
    assert grubbs_critical(8, two_sided=False) == pytest.approx(2.031652001549949, rel=1e-9)


def test_grubbs_finds_a_low_outlier_too():
    assert grubbs([-value for value in URANIUM]).is_outlier
    assert not grubbs(URANIUM[:-1]).is_outlier


def test_grubbs_needs_three_values_that_really_differ():
    assert grubbs([1.0, 9.0]) is None
    assert grubbs([5.0] * 6).G == 0
    assert not grubbs([0.3] * 9 + [0.1 + 0.2]).is_outlier


def test_summary_meets_nist_numacc1():
    assert Summary.of([10000001, 10000003, 10000002]) == Summary(10000002, 1, 3)


def test_anova_meets_nist_sirstv():
    result = analysed(SILICON)
    assert (result.df_between, result.df_within, result.n0) == (4, 20, 5)
    assert (result.ss_between, result.ss_within, result.F, result.s_r) == pytest.approx(
        (0.0511462616, 0.21663656, 1.18046237440255, 0.104076068334656), rel=1e-10
    )


def test_unbalanced_groups_worked_by_hand():
    result = analysed([[1, 3], [4, 5, 6, 9], [10]])
    assert (result.ss_within, result.ss_between, result.n0) == pytest.approx((16, 320 / 7, 2))
    assert (result.s_r, result.s_I) == pytest.approx((2, math.sqrt(4 + (160 / 7 - 4) / 2)))
    assert result.p == pytest.approx((1 + result.F / 2) ** -2)  # The closed form for 2 and 4 dof.
    assert result.dof_I == pytest.approx((80 / 7 + 2) ** 2 / ((80 / 7) ** 2 / 2 + 2**2 / 4))


def test_groups_that_agree_too_well_add_nothing():
    result = analysed([[1, 3], [1, 3]])
    assert (result.s_I, result.dof_I) == (result.s_r, 2)


def test_anova_needs_two_groups_and_a_replicate():
    assert analysed([[1, 2, 3]]) is None
    assert analysed([[1], [2], [3]]) is None


def test_joined_groups_are_one_series():
    whole = joined([Summary.of(group) for group in SILICON])
    assert (whole.mean, whole.s, whole.n) == pytest.approx((np.mean(SILICON), np.std(SILICON, ddof=1), 25))
