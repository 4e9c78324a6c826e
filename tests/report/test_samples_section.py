from incerta import library
from incerta.core.engine import evaluate
from incerta.core.text import ENGLISH
from incerta.report import samples_section
from tests.report.paper import pdf_of, squeezed, texts_of
from tests.samples import conductivities, with_limit


def printed(document):
    return squeezed(" ".join(texts_of(pdf_of(samples_section.samples_blocks(evaluate(document), ENGLISH)))))


def test_rows_replicates_and_plots(qapp):
    text = printed(library.example("tss-replicates"))
    for expected in (
        "21.5780",
        "173.3 ± 4.7",
        "Replicate 1 is set aside.",
        "1–2: 0.00027",
        "Convergence of u",
    ):
        assert squeezed(expected) in text


def test_reasons_verdicts_and_the_rule(qapp):
    text = printed(with_limit(conductivities(("A", 500.0), ("B", "N.D.")), "limits", "upper", 100.0))
    for expected in ("Does not conform", "“N.D.” is not a number", "Simple acceptance"):
        assert squeezed(expected) in text


def test_a_long_table_says_that_it_is_cut(qapp, monkeypatch):
    monkeypatch.setattr(samples_section, "MOST_PRINTED", 2)
    text = printed(conductivities(("First", 1.0), ("Second", 2.0), ("Third", 3.0)))
    assert "first2of3rows" in text and "Second" in text and "Third" not in text


def test_no_samples_no_page():
    assert samples_section.samples_blocks(evaluate(library.example("tss")), ENGLISH) == []
