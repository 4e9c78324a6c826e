"""Reading a report back as a PDF reader sees it."""

import io

from pypdf import PdfReader

from incerta import library
from incerta.report.blocks import Report
from incerta.report.pages import to_pdf


def pdf_of(blocks, paper=None, **fields):
    return to_pdf(Report("Report", blocks, library.locale("en"), **fields), paper)


def pages_of(content):
    return PdfReader(io.BytesIO(content)).pages


def texts_of(content):
    """Each page's text, with line breaks as spaces."""
    return [
        " ".join(filter(None, page.extract_text().replace("\n", " ").split(" ")))
        for page in pages_of(content)
    ]


def squeezed(text):
    """For comparing typeset text, where readers differ about spaces."""
    return "".join(text.split())
