import pytest

from incerta import library
from incerta.core.entries import Example
from incerta.core.notation import to_plain
from incerta.core.record import put, replace
from incerta.core.solver import Solver
from incerta.core.sources import KINDS, Point, new_source
from incerta.core.text import ENGLISH
from incerta.report.example_marks import marked_series
from incerta.report.source_notation import figures, formula


def stated(source):
    document = put(library.example("tss"), ("quantities", "V_sample", "sources"), (source,))
    terms = Solver(document).solve("V_sample").sources[0]
    return " ".join(to_plain(figures(source, terms, "mg/L", ENGLISH)).split())


def relative(source):
    return replace(source, relative=True)


TABLE = replace(new_source("certificate-table"), points=(Point(10.0, 0.5), Point(200.0, 1.5)))
SERIES = replace(new_source("repeatability-series"), readings=(1.0, "", 2.0, 3.0))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (new_source("certificate", U=Example(0.0082)), "U = 0.0082† mg/L; k = 2"),
        (new_source("stated", u=0.123456789, dof=9.0), "u = 0.123456789 mg/L; ν = 9"),
        (relative(new_source("stated", u=1.796)), "u = 1.796 %"),
        (new_source("tolerance", half_width=0.08), "a = ±0.08 mg/L"),
        (new_source("certificate-quadratic", a2=0.5, b2=0.25), "a = 0.5 (mg/L)²; b = 0.25"),
        (TABLE, "k = 2; U_1 = 0.5 mg/L; U_2 = 1.5 mg/L"),
        (relative(TABLE), "k = 2; U_1 = 0.5 %; U_2 = 1.5 %"),
        (relative(SERIES), "m = 1; x̄ = 2 mg/L; s = 1 mg/L; n = 3"),
    ],
)
def test_figures_are_printed_as_their_paper_states_them(source, expected):
    assert stated(source) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (replace(new_source("tolerance"), shape="triangular"), "a/√6"),
        (new_source("temperature"), "|x|·γ·ΔT/√3"),
        (relative(new_source("certificate")), "U/k·|x|/100"),
        (new_source("standards"), "√(Σu_i²)"),
        (new_source("line"), "s_res/|b_1|·√(1/p + 1/N + (x−x̄)^2/S_xx)"),
        (new_source("stated"), ""),
    ],
)
def test_formulas(source, expected):
    assert to_plain(formula(source, ENGLISH)) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_no_formula_shows_a_name_from_the_code(kind):
    for source in (new_source(kind), relative(new_source(kind))):
        assert [
            run.text for run in formula(source, ENGLISH) if run.style == "italic" and len(run.text) > 3
        ] == []


def test_a_series_gets_its_trailing_zeros_back_but_is_never_rounded():
    spanish = library.locale("es")
    assert marked_series((1.2, "", Example(1.17), 2.0), spanish) == ["1,20", "1,17†", "2,00"]
    assert marked_series((1.2, 1e-7), spanish) == ["1,2", "1e-7"]
    assert marked_series((1.2, 1.23456789), spanish) == ["1,2", "1,23456789"]
