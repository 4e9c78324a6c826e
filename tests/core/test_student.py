import math

import numpy as np
import pytest
from scipy.special import stdtrit

from incerta.core.coverage import student_k


@pytest.mark.parametrize("probability", [50, 68.27, 90, 95, 95.45, 99, 99.73, 99.999])
def test_k_is_scipys_for_every_degree_of_freedom(probability):
    dofs = np.array([*range(1, 130), *range(130, 1100, 13), 1000, 1001, 5e4, 1e12, math.inf])
    assert student_k(probability, dofs) == pytest.approx(stdtrit(dofs, 0.5 + probability / 200), rel=1e-9)


def test_a_sample_without_a_result_has_no_k():
    assert np.isnan(student_k(95, np.array([3.9, math.nan]))).tolist() == [False, True]
    assert math.isnan(student_k(95, math.nan))
