"""Documents that between them reach every formula of the workbook."""

from incerta import library
from incerta.core.calibration import Standard
from incerta.core.chains import add_step
from incerta.core.coverage import Coverage
from incerta.core.edits import add_source, set_reported_basis, set_value
from incerta.core.limits import Limits, Scope
from incerta.core.record import get, put, replace
from incerta.core.rounding import Rounding
from incerta.core.sources import Level, Point, new_source
from incerta.core.text import Label

example = library.example
STUDENT = Coverage("student")


def changed(document, symbol, **fields):
    return put(document, ("quantities", symbol), replace(document[symbol], **fields))


def reading(value, u, dof="", **fields):
    """A budget whose result is `value`, with that standard uncertainty and k = 1."""
    document = changed(
        example("conductivity"), "reading", value=value, sources=(new_source("stated", u=u, dof=dof),)
    )
    return replace(document, **{"coverage": Coverage(k=1.0), **fields})


def judged(value, limits, loq="", u=2.0):
    document = reading(value, u, 12.0)
    return replace(document, measurands=(replace(document.measurands[0], limits=limits, scope=Scope(loq)),))


def together(*documents):
    """Budgets of one reading each as one document, with the first one's settings: LibreOffice is slow per file."""
    quantities = tuple(
        replace(document["reading"], symbol=f"r{index}", name=Label.plain(f"Case {index}"))
        for index, document in enumerate(documents)
    )
    measurands = tuple(
        replace(document.measurands[0], symbol=f"r{index}") for index, document in enumerate(documents)
    )
    return replace(documents[0], quantities=quantities, measurands=measurands)


def every_kind():
    """Each kind of source that needs no calibration, absolute and relative, on a mean of readings."""
    table = {"points": (Point(200.0, 0.9), Point(), Point(50.0, 0.3), Point(120.0, 0.2))}
    levels = (Level(readings=(49.0, "", 50.5, 50.2)), Level(), Level(mean=150.0, s=1.1, n=8.0))
    scalable = [
        new_source("certificate", U=0.4, k=2.2),
        replace(new_source("certificate-table"), **table),
        *(
            replace(new_source("tolerance", half_width=0.3), shape=shape)
            for shape in ("triangular", "u-shaped")
        ),
        new_source("tolerance", half_width=0.2, dof=7.5),
        new_source("repeatability", s=0.5, n=6.0, m=2.0),
        replace(new_source("repeatability-series"), readings=(80.1, 80.9, "", 79.6)),
        new_source("stated", u=0.25, dof=11.0),
    ]
    sources = (
        *scalable,
        *(replace(source, relative=True) for source in scalable),
        new_source("certificate-linear", a=0.1, b=0.002),
        new_source("certificate-quadratic", a2=0.01, b2=1e-6),
        new_source("width", width=0.1),
        new_source("temperature", delta_T=3.0),
        new_source("balance-temperature", TC=2e-4, swing=6.0),
        new_source("balance-drift", delta_E=0.3, capacity=160.0),
        new_source("balance-error", E0=0.2, capacity=160.0),
        new_source("repeatability-own"),
        new_source("repeatability-own", averaged=2.0),
        replace(new_source("levels"), levels=levels),
        replace(new_source("stated", u="unfinished"), enabled=False),
    )
    fields = {"origin": "mean", "readings": (99.1, 98.4, "", 99.9), "correction": -0.002, "sources": sources}
    return changed(example("conductivity"), "reading", **fields)


def propagated():
    """Two standards that share a stock, and one that is empty, propagated through the fit."""
    document = add_step(example("icp"), "Al.C0", "Al.solution1")
    for symbol, value in (("pipette", 20.0), ("flask", 100.0)):
        document = changed(document, f"Al.{symbol}3", value=value, sources=document[f"Al.{symbol}1"].sources)
    address = ("quantities", "Al.C0", "calibration", "standards")
    document = put(document, (*address, 3), Standard(signals=(658591.2, 660002.0), chain="Al.solution3"))
    document = put(document, address, (*get(document, address), Standard()))
    return replace(
        changed(document, "Al.C0", sources=(new_source("line"), new_source("standards-propagated"))),
        coverage=STUDENT,
    )


def two_elements():
    document = example("icp")
    standards = tuple(
        Standard(x, (y, y + 40.0), 0.002 * x)
        for x, y in ((0.0, 90.0), (5.0, 5150.0), (10.0, 9980.0), (20.0, 20230.0))
    )
    document = put(document, ("quantities", "Si.C0", "calibration", "standards"), standards)
    return set_value(document, "Si.signal", 7400.0)


def diluted_as_nitrogen():
    document = changed(set_reported_basis(example("nitrite"), "N"), "dilution", origin="formula")
    for symbol, value in (("V_dilution_pipette", 5.0), ("V_dilution_flask", 50.0)):
        document = changed(
            document, symbol, value=value, sources=(new_source("tolerance", half_width=value / 500),)
        )
    document = put(
        document, ("quantities", "C_line", "calibration", "standards", 2, "signals"), (0.021, 0.024)
    )
    return put(document, ("quantities", "C_line", "calibration", "fit_means"), True)


def finished():
    """By name."""
    up = Rounding(2, "up")
    band = Limits(20.0, 100.0, "DS 004-2017", "guard-band")
    weighed = changed(example("tss"), "m_residue", origin="last", readings=(0.1399, 0.1393, "", 0.1392, ""))
    return {
        **{info.name: example(info.name) for info in library.examples()},
        "every kind": every_kind(),
        "propagated": propagated(),
        "two elements": two_elements(),
        "diluted, as N, fitted to means": diluted_as_nitrogen(),
        "last weighing, own scatter": add_source(weighed, "m_residue", new_source("repeatability-own")),
        "no sources": changed(example("conductivity"), "reading", sources=()),
        "Student's t at the edges": together(
            reading(0.0, 0.5, coverage=Coverage("student", 2.0, 99.0)),
            reading(12.3456789, 0.0),
            reading(5.0, 0.5, 8.999999999999998),
            reading(5.0, 0.5, 3e7),
        ),
        "to nearest": together(reading(12.349, 0.996), reading(1.005, 0.145), reading(123456.7, 2345.0)),
        "upward": together(reading(12.35, 0.991, rounding=up), reading(2.675, 0.1 + 0.2), reading(1.0, 0.07)),
        "tiny": reading(1.23456e-7, 4.5678e-10, rounding=Rounding(3, "up")),
        "negative, rounds to zero": changed(example("tss"), "m_residue", value=0.129199999),
        "verdicts": together(
            *(judged(value, band) for value in (60.0, 99.0, 19.0)),
            judged(100.5, Limits(upper=100.0)),
            judged(0.1 + 0.2, Limits(upper=0.3), u=0.0),
            judged(4.0, Limits(lower=0.0, upper=50.0), 9.67812),
            judged(4.0, Limits(upper=5.0), 10.0),
            judged(4.0, Limits(9.0, 5.0)),
        ),
    }


def unfinished():
    standards = ("quantities", "C_line", "calibration", "standards")
    flat = tuple(Standard(x, (0.5,)) for x in (1.0, 2.0, 3.0))
    return {
        **{f"empty {method}": library.empty_document(method) for method in library.method_keys()},
        "text for a volume": set_value(example("tss"), "V_sample", "1OO"),
        "zero volume": set_value(example("tss"), "V_sample", 0.0),
        "flat line": put(example("nitrite"), standards, flat),
        "chain without its material": set_value(propagated(), "Al.material1", ""),
    }
