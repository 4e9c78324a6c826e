import io

import pytest
from pypdf import PdfReader

from incerta import library
from incerta.core.engine import evaluate
from incerta.core.text import ENGLISH
from incerta.report.blocks import Report
from incerta.report.pages import to_pdf
from incerta.report.simulation_section import simulation_blocks
from tests.models import model


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (library.example("tss"), ["does not agree", "none: a source has", "GUM curve", "seed 1"]),
        (model("x", x={"value": 1.0}), ["interval agrees"]),
        (model("x**2", x={"value": 0.0, "u": 1.0}), ["does not agree", "Probability density"]),
        (model("sqrt(x)", x={"value": 1.0, "u": 1.0}), ["cannot be evaluated"]),
    ],
)
def test_monte_carlo_on_paper(qapp, document, words):
    evaluation = evaluate(document)
    blocks = simulation_blocks(evaluation, evaluation.budgets[0], ENGLISH)
    (page,) = PdfReader(io.BytesIO(to_pdf(Report("", blocks, ENGLISH)))).pages
    assert [text for text in words if text not in page.extract_text()] == []
