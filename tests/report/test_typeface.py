import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QRawFont

from incerta.core.notation import Run
from incerta.report.typeface import Style, clipped, font, line_width, start_qt, text_width, wrap

STYLE = Style()


@pytest.fixture(autouse=True, scope="module")
def _font_loaded(qapp):
    start_qt()


def words(lines):
    return ["".join(span.text for span in line) for line in lines]


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("italic", [False, True])
def test_the_font_has_every_sign_of_the_trade(bold, italic):
    face = QRawFont.fromFont(font(bold, italic))
    assert face.familyName() == "DejaVu Sans"
    assert [sign for sign in "ν₃⁻µ√∞±·−≤›†ΔγκΣñ⚠" if not face.supportsCharacter(ord(sign))] == []


@given(st.text("ab W%†ν₃\n\t", max_size=120), st.floats(15, 200))
def test_wrapping_loses_nothing_and_keeps_within_the_width(text, width):
    lines = wrap(text, STYLE, width)
    assert "".join("".join(words(lines)).split()) == "".join(text.split())
    assert max(map(line_width, lines)) <= width + 1e-3


def test_lines_break_between_words_but_not_before_a_per_cent_sign():
    assert words(wrap("covers 95 %", STYLE, text_width("covers 95 ", STYLE))) == ["covers", "95 %"]


def test_a_symbol_stays_with_its_subscript():
    phrase = (Run("mass "), Run("m", "italic"), Run("dry filter", "subscript"))
    assert words(wrap(phrase, STYLE, text_width("mass m dry f", STYLE))) == ["mass", "mdry filter"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_line_break_that_ends_a_run_is_kept(ending):
    assert words(wrap((Run(f"one{ending}"), Run("two", "italic")), STYLE, 500)) == ["one", "two"]


def test_clipped_text_says_that_it_goes_on():
    lines = clipped("word " * 50, STYLE, 100, 2)
    assert len(lines) == 2
    assert words(lines)[-1].endswith("…")
    assert max(map(line_width, lines)) <= 100
