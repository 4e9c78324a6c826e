"""What an entry must have before it goes into the register, where every budget trusts it."""

from collections.abc import Iterable

import numpy as np

from incerta.core.checks import POSITIVE, Bounds, Checker, Problem
from incerta.core.document import Quantity
from incerta.core.entries import has_example
from incerta.core.equipment.records import EQUIPMENT_LABELS, Equipment, find_equipment, parse_date
from incerta.core.record import replace
from incerta.core.sources import KINDS, Kind
from incerta.core.terms import source_terms
from incerta.core.text import Text

#: An instrument's relative error is tiny: a larger number is a percentage or a factor typed by mistake.
_CORRECTION = Bounds(at_least=-0.2, at_most=0.2)


def source_kinds(equipment: Equipment) -> list[Kind]:
    """The kinds of source that can describe `equipment`. The others need a method's data."""
    return [
        kind
        for kind in KINDS.values()
        if kind.data in ("", "shape", "readings", "points")
        and (kind.family != "balance" or equipment.kind == "balance")
        and (kind.family != "temperature" or equipment.kind != "balance")
    ]


def for_storing(equipment: Equipment) -> Equipment:
    """Without stray spaces, and without a correction where the one value is the certified one already."""
    return replace(
        equipment,
        code=equipment.code.strip(),
        description=equipment.description.strip(),
        certificate=equipment.certificate.strip(),
        correction=equipment.correction if equipment.graduated else "",
    )


def equipment_problems(equipment: Equipment, others: Iterable[Equipment] = ()) -> list[Problem]:
    """Addresses start at `equipment`. `others` are the rest of the register."""
    checker = Checker()
    if not equipment.key:
        checker.reject(("code",), Text("Enter a value."))
    elif find_equipment(others, equipment.key):
        checker.reject(("code",), Text("{code} is in the register already.", code=equipment.code))
    if equipment.expired_on(parse_date(equipment.calibrated)):
        checker.reject(("expires",), Text("It is earlier than the date of calibration."))
    if equipment.nominal != "" or not equipment.graduated:
        checker.number(("nominal",), equipment.nominal, POSITIVE)
    if equipment.correction != "":
        checker.number(("correction",), equipment.correction, _CORRECTION)
    _check_sources(checker, equipment)
    return checker.problems


def explain_problem(equipment: Equipment, problem: Problem) -> Text:
    match problem.address:
        case ("sources", int(index), *_):
            field = equipment.sources[index].title
        case _:
            field = EQUIPMENT_LABELS[str(problem.address[0])]
    return Text("{field}: {reason}", field=field, reason=problem.reason)


def _check_sources(checker: Checker, equipment: Equipment) -> None:
    enabled = [(index, source) for index, source in enumerate(equipment.sources) if source.enabled]
    if not enabled:
        checker.reject(("sources",), Text("Add at least one source."))
    for index, source in enabled:
        with np.errstate(all="ignore"):
            source_terms(checker, ("sources", index), source, Quantity(""), {"x": np.float64(1)})
        if has_example(source):
            checker.reject(("sources", index), Text("Confirm the class A tolerance, or type your own."))
