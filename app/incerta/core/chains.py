"""Dilution chains: reference material → stock → standard, each step a pipette and a flask.

Every link is an ordinary quantity, so the engine, the forms and the workbook need nothing special.
"""

from itertools import count

from incerta.core.checks import POSITIVE
from incerta.core.document import Document, Quantity, qualified
from incerta.core.record import put, replace
from incerta.core.sources import new_source
from incerta.core.text import Label


def solutions(document: Document, calibrated: str) -> list[Quantity]:
    """The materials and solutions that a standard of the quantity `calibrated` can be, or be made from."""
    analyte = document[calibrated].analyte
    return [
        quantity
        for quantity in document.quantities
        if quantity.role == "chain" and quantity.analyte == analyte and quantity.equipment_kind != "glassware"
    ]


def add_material(document: Document, calibrated: str) -> Document:
    number = _free_number(document, calibrated, "material")
    material = replace(
        _link(document, calibrated, "material", number, "Reference material", "Material de referencia"),
        equipment_kind="reference-material",
        sources=(replace(new_source("certificate"), name=Label("Certificate", "Certificado")),),
    )
    return replace(document, quantities=(*document.quantities, material))


def add_step(document: Document, calibrated: str, parent: str) -> Document:
    """Dilute the material or solution `parent` with a new pipette and flask."""
    number = _free_number(document, calibrated, "solution")
    sources = (
        new_source("repeatability"),
        replace(new_source("tolerance"), shape="triangular"),
        new_source("temperature"),
    )
    pipette, flask = (
        replace(
            _link(document, calibrated, stem, number, *words),
            unit="mL",
            equipment_kind="glassware",
            sources=sources,
        )
        for stem, words in (("pipette", ("Pipette", "Pipeta")), ("flask", ("Flask", "Matraz")))
    )
    solution = replace(
        _link(document, calibrated, "solution", number, "Solution", "Solución"),
        origin="formula",
        origins=("formula",),
        formula=f"{parent} * {pipette.symbol} / {flask.symbol}",
    )
    return replace(document, quantities=(*document.quantities, solution, pipette, flask))


def is_diluted_further(document: Document, symbol: str) -> bool:
    return any(symbol in quantity.inputs for quantity in document.quantities)


def remove_solution(document: Document, calibrated: str, symbol: str) -> Document:
    """Remove the last link of a chain with its glassware. Standards that were it go back to their typed figures."""
    gone = {symbol, *document[symbol].inputs[1:]}
    quantity = document[calibrated]
    if quantity.calibration:
        standards = tuple(
            replace(standard, chain="") if standard.chain == symbol else standard
            for standard in quantity.calibration.standards
        )
        document = put(document, (*quantity.address, "calibration", "standards"), standards)
    return replace(
        document, quantities=tuple(item for item in document.quantities if item.symbol not in gone)
    )


def _free_number(document: Document, calibrated: str, stem: str) -> int:
    analyte = document[calibrated].analyte
    return next(number for number in count(1) if qualified(analyte, f"{stem}{number}") not in document)


def _link(
    document: Document, calibrated: str, stem: str, number: int, english: str, spanish: str
) -> Quantity:
    return Quantity(
        symbol=qualified(document[calibrated].analyte, f"{stem}{number}"),
        name=Label(f"{english} {number}", f"{spanish} {number}"),
        notation=Label(f"{english} {number}", f"{spanish} {number}"),
        unit=document[calibrated].unit,
        role="chain",
        bounds=POSITIVE,
        origins=("typed",),
    )
