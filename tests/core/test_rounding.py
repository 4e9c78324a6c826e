from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from incerta.core.rounding import Rounding, round_result


@pytest.mark.parametrize(
    ("value", "expanded", "digits", "mode", "expected"),
    [
        (12.345, 0.996, 2, "nearest", "12.3 ± 1.0"),
        (12.345, 0.991, 2, "up", "12.3 ± 1.0"),
        (1.0, 0.1 + 0.2, 2, "up", "1.00 ± 0.30"),
        (1.0, 0.300001, 2, "up", "1.00 ± 0.31"),
        (2.675, 0.125, 2, "nearest", "2.68 ± 0.13"),
        (40250.0, 1234.0, 2, "nearest", "40300 ± 1200"),
        (25.28, 9.6, 1, "nearest", "30 ± 10"),
        (-0.004, 0.5, 2, "nearest", "0.00 ± 0.50"),
        (-1.25, 0.3, 1, "up", "-1.3 ± 0.3"),
        (1.5e-7, 2.34e-9, 3, "nearest", "0.00000015000 ± 0.00000000234"),
        (50000838.000012, 0.00002, 2, "nearest", "50000838.000012 ± 0.000020"),
        (99.0, 0.0, 2, "up", "99 ± 0"),
    ],
)
def test_rounding(value, expanded, digits, mode, expected):
    assert str(round_result(value, expanded, Rounding(digits, mode))) == expected


@given(st.floats(-1e9, 1e9), st.floats(1e-9, 0.09), st.sampled_from([1, 2, 3]))
def test_rounding_up_never_understates_and_both_share_a_place(value, expanded, digits):
    rounded = round_result(value, expanded, Rounding(digits, "up"))
    assert float(rounded.U) >= expanded * (1 - 1e-11)
    assert len(Decimal(rounded.U).as_tuple().digits) == digits
    assert Decimal(rounded.U).as_tuple().exponent == Decimal(rounded.value).as_tuple().exponent
