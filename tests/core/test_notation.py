import pytest

from incerta import library
from incerta.core.edits import set_reported_basis
from incerta.core.expression import parse
from incerta.core.notation import Run, equations, to_excel, to_html, to_plain
from incerta.core.text import InputError


@pytest.mark.parametrize(
    "formula",
    ["__import__('os')", "a.b.c", "a[0]", "lambda: 1", "'text'", "True", "1j", "open(a)", "sqrt(a, b)", "a if b else c",
     "a % b", "", "(" * 150 + "a", "a" + " + a" * 200],
)  # fmt: skip
def test_only_arithmetic_is_a_formula(formula):
    with pytest.raises(InputError):
        parse(formula)


@pytest.mark.parametrize(
    ("formula", "excel"),
    [
        ("a - (b - c)", "A-(B-C)"),
        ("a / (b * c) * 1e-7", "A/(B*C)*1E-07"),
        ("-a**2", "-(A^2)"),
        ("(-a)**2", "(-A)^2"),
        ("a**b**c", "A^(B^C)"),
        ("a * -b", "A*(-B)"),
        ("where(a > b, log(a), 2)", "IF(A>B,LN(A),2)"),
    ],
)
def test_excel_formulas_keep_their_meaning(formula, excel):
    assert to_excel(parse(formula), str.upper) == excel


def written(document, symbol, language):
    found = equations(document, symbol, library.locale(language))
    return [f"{to_plain(equation.left)} = {to_plain(equation.inline)}" for equation in found]


def test_the_model_is_typeset_in_the_users_language():
    assert written(library.example("tss"), "TSS", "es") == ["SST = (m_residuo − m_filtro) · 10^6 / V_muestra"]


def test_the_model_shows_the_line_and_the_change_of_basis():
    document = set_reported_basis(library.example("nitrite"), "N")
    assert written(document, "C", "en") == ["C = f · C_line · 14.007 / 46.005", "C_line = (A − b_0) / b_1"]


def test_text_stays_text_in_html():
    assert to_html([Run("<b>", "italic")]) == "<i>&lt;b&gt;</i>"
