import re
from dataclasses import dataclass

import pytest
from PySide6.QtCore import QLocale, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter

from incerta import __version__, library
from incerta.core.notation import Equation, Run
from incerta.plots.plot import Plot
from incerta.report import blocks
from incerta.report.blocks import Chart, Column, Heading, OnePage, PageBreak, Paragraph, Report, Table
from incerta.report.pages import Pages, regional_paper, to_pdf
from tests.report.paper import pages_of, pdf_of, squeezed, texts_of

pytestmark = pytest.mark.usefixtures("qapp")

A4 = QPageSize(QPageSize.PageSizeId.A4)


def lines(count):
    return [Paragraph(f"line{number}") for number in range(count)]


def blocks_holding(text):
    return [
        blocks.Title(text, text),
        Heading(text),
        Paragraph(text, bullet="•"),
        blocks.Fields([(text, text)] * 2),
        blocks.Callout(text, [text]),
        blocks.Equations([Equation((Run("y"),), (Run(text),), (Run("2"),), (Run(text), Run(" / 2")))]),
        Table([Column("a"), Column("b", "number"), Column("c", "right")], [(text, "1.5", text), (text,)]),
        blocks.Beside([Paragraph(text)], [Paragraph(text)]),
        blocks.Signatures([("Prepared by", text)] * 3),
    ]


def picture_of(pages, index):
    image = QImage(pages.size.toSize(), QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        pages.paint(painter, index)
    return image


def is_blank(image, *area):
    part = image.copy(*area)
    white = QImage(part)
    white.fill(QColor("white"))
    return part == white


def test_a_long_lab_name_is_printed_whole():
    lab = "Laboratorio de Análisis Fisicoquímicos y Microbiológicos de Aguas " * 3
    assert lab.strip() in texts_of(pdf_of([], lab=lab))[0]


def test_every_page_has_the_lab_the_version_and_its_number():
    texts = texts_of(pdf_of(lines(120), lab="Aguas del Ñuble", stamp="Draft"))
    assert len(texts) == 3
    for number, text in enumerate(texts, 1):
        for expected in ("Aguas del Ñuble", f"Incerta {__version__}", "Draft", f"Page {number} of 3"):
            assert expected in text


@pytest.mark.parametrize(
    "text", ["<b>x</b> &amp;", "$a$ {0} \\n", "=1+1 @x", "ν NO₂⁻ CaCO₃ µS", "fine filter flask"]
)
def test_text_can_be_found_as_it_was_typed(text):
    assert texts_of(pdf_of(blocks_holding(text)))[0].count(text) == 19


@pytest.mark.parametrize("text", ["W" * 700, "long name " * 300, "a\n" * 150], ids=["word", "words", "lines"])
def test_long_text_stays_inside_the_margins(text):
    report = Report(text, blocks_holding(text), library.locale("en"), lab=text)
    pages = Pages(report, QSizeF(595, 842))
    for index in range(len(pages)):
        image = picture_of(pages, index)
        assert not is_blank(image, 48, 64, 511, 730)
        for margin in (
            (0, 0, 46, 842),
            (561, 0, 34, 842),
            (0, 0, 595, 24),
            (0, 798, 595, 5),
            (0, 820, 595, 22),
        ):
            assert is_blank(image, *margin), (index, margin)


def test_a_long_table_repeats_its_header_and_keeps_every_row_in_order():
    table = Table([Column("Specimen"), Column("u", "number")], [(f"S{n}", f"{n}.5") for n in range(300)])
    texts = texts_of(pdf_of([table]))
    assert len(texts) > 4
    assert [text.count("Specimen") for text in texts] == [1] * len(texts)
    assert re.findall(r"S(\d+) \1\.5", " ".join(texts)) == [str(n) for n in range(300)]


def test_details_that_run_on_repeat_their_group():
    rows = [blocks.Line(["Balance"], "group"), *[blocks.Line(["drift", "1"], "detail")] * 80]
    texts = texts_of(pdf_of([Table([Column("Source"), Column("u")], rows)]))
    assert ["Source u Balance drift" in text for text in texts] == [True, True]


def test_a_cell_taller_than_a_page_loses_nothing():
    words = [f"w{number}" for number in range(150)]
    texts = texts_of(pdf_of([Table([Column("a"), Column("b")], [("x", "\n".join(words))])]))
    assert re.findall(r"w\d+", " ".join(texts)) == words


def test_a_wide_table_shrinks_before_it_breaks_a_number():
    table = Table([Column("c", "number")] * 11, [["12345.6789"] * 11])
    assert texts_of(pdf_of([table]))[0].count("12345.6789") == 11


@pytest.mark.parametrize("before", range(46, 54))
def test_a_heading_stays_with_its_short_table(before):
    texts = texts_of(
        pdf_of([*lines(before), Heading("Topic"), Table([Column("a")], [["first"], ["last"]])], A4)
    )
    assert ["Topic" in text for text in texts] == ["last" in text for text in texts]


def test_page_breaks_leave_no_page_empty():
    content = [PageBreak(), *lines(1), PageBreak(), PageBreak(), OnePage(lines(1)), PageBreak()]
    assert ["line0" in text for text in texts_of(pdf_of(content))] == [True, True]


def test_one_page_shrinks_a_little_but_runs_on_rather_than_become_unreadable():
    assert len(pages_of(pdf_of(lines(60), A4))) == 2
    assert len(pages_of(pdf_of([OnePage(lines(60))], A4))) == 1
    assert len(pages_of(pdf_of([OnePage(lines(80))], A4))) == 2
    assert ["short" in text for text in texts_of(pdf_of([OnePage(lines(80), [Paragraph("short")])], A4))] == [
        True
    ]


@dataclass(frozen=True)
class Labelled(Plot):
    def draw(self, canvas):
        axes = canvas.axes()
        axes.plot([0, 1], [0, 1], "o--")
        axes.set_ylabel("$a$ of NO₂⁻")
        canvas.sketch().label("sketched", (200, 50), 12, "#000000")


def test_a_plot_is_vectors_with_real_text():
    content = pdf_of([Chart(Labelled())])
    assert len(pages_of(content)[0].images) == 0
    assert "$a$ of NO₂⁻" in texts_of(content)[0]
    assert "sketched" in texts_of(content)[0]


def test_a_fraction_is_set_in_reading_order():
    equation = Equation((Run("y"),), (Run("m"), Run("dry", "subscript")), (Run("V"),), ())
    assert "y=mdryV" in squeezed(texts_of(pdf_of([blocks.Equations([equation])]))[0])


def test_the_logo_is_stored_once_and_no_larger_than_paper_needs(tmp_path):
    logo = QImage(3000, 1500, QImage.Format.Format_ARGB32)
    logo.fill(QColor(0, 0, 200, 128))
    assert logo.save(str(tmp_path / "logotipo ñ.png"))
    content = pdf_of(lines(120), logo=str(tmp_path / "logotipo ñ.png"))
    assert content.count(b"/Subtype /Image") == 1
    assert [page.images[0].image.size for page in pages_of(content)] == [(480, 240)] * 3


@pytest.mark.parametrize("name", ["missing.png", "empty.png", "cut.png", "text.svg", "", "nul\0.png"])
def test_a_bad_logo_is_left_out(tmp_path, name):
    (tmp_path / "empty.png").touch()
    (tmp_path / "cut.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0")
    (tmp_path / "text.svg").write_bytes(b"no picture")
    content = pdf_of(lines(1), lab="Lab", logo=str(tmp_path / name))
    assert "Lab" in texts_of(content)[0]
    assert len(pages_of(content)[0].images) == 0


@pytest.mark.parametrize(("region", "height"), [("es_CO", 792), ("es_MX", 792), ("es_PE", 842), ("C", 842)])
def test_the_paper_follows_the_region(region, height):
    assert pages_of(pdf_of([], regional_paper(QLocale(region))))[0].mediabox.height == height


def test_progress_can_stop_the_work():
    told = []

    def stop_half_way(fraction):
        told.append(fraction)
        if fraction >= 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        to_pdf(Report("", lines(200), library.locale("en")), A4, stop_half_way)
    assert told == [0, 0.25, 0.5]
