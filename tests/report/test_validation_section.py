import io

import pytest
from pypdf import PdfReader

from incerta import library
from incerta.cli import main
from incerta.core.engine import evaluate
from incerta.core.text import ENGLISH
from incerta.core.validation.edits import with_study
from incerta.report.pages import to_pdf
from incerta.report.validation_section import validation_blocks, validation_report
from incerta.settings import Settings
from tests.studies import changed, sound

pytestmark = pytest.mark.usefixtures("qapp")


def text_of(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def printed(document, locale=ENGLISH):
    return text_of(to_pdf(validation_report(document, locale, Settings(lab="Lab Norte"))))


def test_the_report_has_criteria_verdicts_data_and_the_statement():
    text = printed(library.example("tss-validation"), library.locale("es"))
    expected = (
        "apto para su uso previsto de 10 a 40000",
        "17,7 %",
        "90 – 110 %",
        "No cumple",
        "0,1355",
        "Lab Norte",
    )
    assert [
        words for words in (*expected, "G = 1,91", "Contiene datos de ejemplo") if words not in text
    ] == []


def test_a_study_with_a_problem_prints_the_problem_and_no_fitness():
    text = printed(changed(sound(), "series", 1, "replicates", 0, "value", "<b>9"))
    assert "fitness is not stated" in text
    assert "“<b>9” is not a number" in text
    assert "example" not in text


def test_a_study_that_was_only_started_prints():
    assert "Still to be assessed" in printed(with_study(library.empty_document("icp"), "Si.X"))


def test_the_budgets_report_ends_with_its_study(tmp_path):
    assert validation_blocks(evaluate(library.example("tss")), ENGLISH) == []
    assert main(["report", "example:tss-validation", "-o", str(tmp_path / "study.pdf")]) == 0
    assert "Statement of fitness" in text_of((tmp_path / "study.pdf").read_bytes())
