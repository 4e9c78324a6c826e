import pytest
from hypothesis import given
from hypothesis import strategies as st

from incerta import library
from incerta.core.entries import parse_block, parse_entry


@pytest.mark.parametrize(
    ("text", "value"),
    [("0,1391", 0.1391), (" 0.1391 ", 0.1391), ("2,1e-4", 2.1e-4), (",5", 0.5), ("5,", 5), ("−3", -3),
     ("1.413", 1.413), ("178.443,3", 178443.3), ("1,945,523.8", 1945523.8), ("1.000.000", 1e6)],
)  # fmt: skip
def test_numbers(text, value):
    assert parse_entry(text) == value


@pytest.mark.parametrize(
    "text", ["", "inf", "nan", "1e999", "1_000", "1,2,3", "0.123,4", "1 2", "5 %", "٣", "2,1e-"]
)
def test_anything_else_is_kept_as_typed(text):
    assert parse_entry(text) == text


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["en", "es"]))
def test_a_shown_number_reads_back_exactly(value, language):
    assert parse_entry(library.locale(language).exact(value)) == value


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("1,5\r\n2,5\r\n", [[1.5], [2.5]]),
        ("1,5\t\t2\r\n", [[1.5, "", 2]]),
        ("1,5; 2", [[1.5, 2]]),
        ("1.5 2", [[1.5, 2]]),
        ("1 413\n1 412", [["1 413"], ["1 412"]]),
        ("1 413\r\n", [["1 413"]]),
        ("1\u00a0413", [["1\u00a0413"]]),
    ],
)
def test_pasted_blocks(text, block):
    assert parse_block(text) == block
