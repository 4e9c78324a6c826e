"""Budgets that are hard to draw."""

from functools import reduce

from incerta import library
from incerta.core.edits import add_source, set_value
from incerta.core.engine import evaluate
from incerta.core.record import put, replace, transform
from incerta.core.sources import Source, new_source
from incerta.core.text import Label

LONG_NAME = "Certificado de calibración de la balanza analítica del laboratorio de aguas, n.º "
ODD_NAMES = ("$a$ $\\frac{$", "<b>x</b> & y", "水 🧪", "two\nlines\tand a tab", " ", "ÁÑgjy_|", "W" * 5000)


def with_sources(document, symbol, names, u=0.01):
    """Each one larger than the last."""
    sources = (
        replace(new_source("stated", u=u * number), name=Label.plain(name))
        for number, name in enumerate(names, 1)
    )
    return reduce(lambda document, source: add_source(document, symbol, source), sources, document)


def aluminium_and_silicon():
    document = library.example("icp")
    aluminium = document["Al.C0"].calibration
    standards = tuple(
        replace(standard, chain="", concentration=10.02, u=0.02) if standard.chain else standard
        for standard in aluminium.standards
    )
    document = put(document, ("quantities", "Si.C0", "calibration", "standards"), standards)
    document = set_value(document, "Si.signal", 250000.0)
    for symbol in ("Al.X", "Si.X", "Al_Si.X"):
        document = with_sources(document, symbol, ["Precisión"], u=1.0)
    return document


def long_names_everywhere():
    document = library.example("alkalinity")
    for quantity in document.quantities:
        document = with_sources(document, quantity.symbol, [f"{LONG_NAME}{n}" for n in range(6)], u=1e-4)
    return document


def zero_uncertainty():
    return transform(
        library.example("tss"),
        lambda part: replace(part, enabled=False) if isinstance(part, Source) else part,
    )


def hard_documents():
    tss, alkalinity = library.example("tss"), library.example("alkalinity")
    fifteen = [f"Fuente {number}" for number in range(1, 16)]
    return {
        "Al + Si": aluminium_and_silicon(),
        "fifteen sources": with_sources(alkalinity, "V_sample", fifteen),
        "fifteen on the only bone": with_sources(library.example("conductivity"), "reading", fifteen, u=0.5),
        "a long name": with_sources(alkalinity, "m_tare", [LONG_NAME], u=0.001),
        "long names everywhere": long_names_everywhere(),
        "odd names": with_sources(tss, "TSS", ODD_NAMES),
        "zero u": zero_uncertainty(),
    }


DOCUMENTS = {info.name: library.example(info.name) for info in library.examples()} | hard_documents()


def case(name):
    """The document and its last budget, which is the sum where there is one."""
    return DOCUMENTS[name], evaluate(DOCUMENTS[name]).budgets[-1]
