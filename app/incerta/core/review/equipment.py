"""What the review says about the equipment of a budget, and the list of it for the print."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from incerta.core.budget import Budget
from incerta.core.document import Document, Quantity
from incerta.core.entries import number_of
from incerta.core.equipment.picking import is_same_nominal, pick_equipment
from incerta.core.equipment.records import Equipment, find_equipment, parse_date
from incerta.core.equipment.units import in_unit_of
from incerta.core.finding import Finding, Remedy
from incerta.core.record import put, replace
from incerta.core.text import Text


@dataclass(frozen=True)
class Use:
    """The copy that a budget keeps of an equipment, and the quantities that it measured."""

    equipment: Equipment
    quantities: tuple[Quantity, ...]


def equipment_used(document: Document, symbol: str) -> list[Use]:
    """The equipment behind the result `symbol`, that of its standards' dilution chains included."""
    involved = {quantity.symbol for quantity in _with_chains(document, symbol)}
    quantities = [item for item in document.quantities if item.symbol in involved]
    copies: list[Equipment] = []
    for quantity in quantities:
        if quantity.equipment and quantity.equipment not in copies:
            copies.append(quantity.equipment)
    return [Use(copy, tuple(item for item in quantities if item.equipment == copy)) for copy in copies]


def equipment_findings(document: Document, budget: Budget, register: Sequence[Equipment]) -> list[Finding]:
    return [
        finding
        for use in equipment_used(document, budget.symbol)
        for finding in (
            *_expired(document, use),
            *_newer(document, use, register),
            *_wrong_size(document, budget, use),
        )
    ]


def newer_entry(copy: Equipment, register: Iterable[Equipment]) -> Equipment | None:
    """The register's entry for `copy`, if its certificate or figures have changed and are not older."""
    entry = find_equipment(register, copy.key)
    if entry is None or replace(entry, code=copy.code, description=copy.description) == copy:
        return None
    theirs, ours = parse_date(entry.calibrated), parse_date(copy.calibrated)
    return None if theirs and ours and theirs < ours else entry


def update_equipment(document: Document, entry: Equipment) -> Document:
    """Bring every copy of `entry` up to date: one certificate serves all that the equipment measured."""
    for quantity in document.quantities:
        if (
            quantity.equipment
            and newer_entry(quantity.equipment, [entry])
            and in_unit_of(document, quantity, entry)
        ):
            document = pick_equipment(document, quantity.symbol, entry).document
    return document


def _with_chains(document: Document, symbol: str) -> Iterator[Quantity]:
    for quantity in document.tree(symbol):
        yield quantity
        for standard in quantity.calibration.standards if quantity.calibration else ():
            yield from document.tree(standard.chain)


def _expired(document: Document, use: Use) -> Iterator[Finding]:
    if use.equipment.expired_on(parse_date(document.header.date)):
        message = Text(
            "The certificate of {code} expired on {expires}, before the analysis of {date}. "
            "Enter its new certificate in the equipment register, or pick other equipment.",
            code=use.equipment.code,
            expires=use.equipment.expires,
            date=document.header.date,
        )
        yield Finding("certificate-expired", message, (*use.quantities[0].address, "equipment"))


def _newer(document: Document, use: Use, register: Sequence[Equipment]) -> Iterator[Finding]:
    entry = newer_entry(use.equipment, register)
    if entry is None or not in_unit_of(document, use.quantities[0], entry):
        return
    calibrated, analysed = parse_date(entry.calibrated), parse_date(document.header.date)
    if (entry.certificate, entry.calibrated) == (use.equipment.certificate, use.equipment.calibrated):
        message = Text(
            "The figures of {code} have changed in the register since they were copied.", code=entry.code
        )
    elif calibrated and analysed and calibrated > analysed:
        message = Text(
            "The register has a newer certificate for {code}, of {calibrated}. "
            "It is later than this analysis: update only to use the budget for new samples.",
            code=entry.code,
            calibrated=entry.calibrated,
        )
    else:
        message = Text(
            "The register has a newer certificate for {code} than this budget uses.", code=entry.code
        )
    remedy = Remedy(Text("Update {code}", code=entry.code), lambda current: update_equipment(current, entry))
    yield Finding("newer-certificate", message, (*use.quantities[0].address, "equipment"), remedy)


def _wrong_size(document: Document, budget: Budget, use: Use) -> Iterator[Finding]:
    values = {row.symbol: row.value for row in budget.rows}
    for quantity in use.quantities:
        figures = in_unit_of(document, quantity, use.equipment)
        value = values.get(quantity.symbol, number_of(quantity.value))
        nominal = number_of(figures.nominal) if figures else None
        if figures is None or value is None or nominal is None or is_same_nominal(value, nominal):
            continue
        if figures.graduated and value < nominal:
            continue
        size = Text("{value} {unit}", value=nominal, unit=figures.unit)
        message = size_message(document, quantity, figures, nominal, value)
        settable = quantity.origin == "typed" and not figures.graduated
        remedy = _set_to(quantity, nominal, size) if settable else None
        yield Finding("equipment-size", message, (*quantity.address, "value"), remedy)


def size_message(
    document: Document, quantity: Quantity, figures: Equipment, nominal: float, value: float
) -> Text:
    return Text(
        "{quantity} is {value}, but the figures of {code} are for {size}. "
        "Correct the value, or pick the equipment that was used.",
        quantity=document.name_of(quantity),
        value=Text("{value} {unit}", value=value, unit=figures.unit),
        code=figures.code,
        size=Text("{value} {unit}", value=nominal, unit=figures.unit),
    )


def _set_to(quantity: Quantity, value: float, size: Text) -> Remedy:
    address = (*quantity.address, "value")
    return Remedy(Text("Use {size}", size=size), lambda document: put(document, address, value))
