"""Copying an equipment's figures into a quantity, so that every effect is counted exactly once.

Of the sources that the quantity had:

- those of the equipment picked before go, and so do empty or example ones that describe an instrument;
- one that the new equipment covers goes too or, if the lab typed figures into it, is switched off;
- all others stay: the method's precision, and whatever the user added.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from incerta.core.document import Document, Quantity
from incerta.core.entries import Entry, Example, number_of
from incerta.core.equipment.records import Equipment
from incerta.core.equipment.units import in_unit_of
from incerta.core.record import put, replace
from incerta.core.sources import Source
from incerta.core.text import InputError, Label, Text

#: Values this close are one nominal value, as calibrated or as printed on the glass.
SAME_NOMINAL = 0.02

_INSTRUMENT_FAMILIES = ("certificate", "tolerance", "width", "balance")
#: Measured by running the method, so the instrument's repeatability is already in them.
_METHOD_PRECISION = ("levels", "repeatability-own")
#: A stored name needs both languages, which a kind's own name has only when it is shown.
SOURCE_NAMES = {
    name.en: name
    for name in (
        Label("Calibration", "Calibración"),
        Label("Tolerance", "Tolerancia"),
        Label("Resolution", "Resolución"),
        Label("Temperature", "Temperatura"),
        Label("Drift", "Deriva"),
        Label("Error in use", "Error en uso"),
        Label("Repeatability", "Repetibilidad"),
        Label("Stated uncertainty", "Incertidumbre declarada"),
    )
}


@dataclass(frozen=True)
class Picked:
    document: Document
    #: What the user should know of the outcome, beyond the new figures.
    notes: tuple[Text, ...]


def usable_equipment(document: Document, symbol: str, register: Iterable[Equipment]) -> list[Equipment]:
    return [item for item in register if in_unit_of(document, document[symbol], item)]


def also_measured(document: Document, symbol: str) -> list[Quantity]:
    """The quantities without equipment that the balance or burette of `symbol` most likely measured too."""
    equipment = document[symbol].equipment
    if equipment is None or equipment.kind not in ("balance", "burette"):
        return []
    return [
        item for item in document.quantities if not item.equipment and in_unit_of(document, item, equipment)
    ]


def pick_equipment(document: Document, symbol: str, equipment: Equipment) -> Picked:
    quantity = document[symbol]
    figures = in_unit_of(document, quantity, equipment)
    if figures is None:
        raise InputError(
            Text(
                "{code} cannot be used for {quantity}: its kind or its unit does not fit.",
                code=equipment.code,
                quantity=document.name_of(quantity),
            )
        )
    before = (quantity.equipment and in_unit_of(document, quantity, quantity.equipment)) or Equipment()
    old, new = _copies(quantity, before), _copies(quantity, figures)
    if before.key == figures.key:
        new = [replace(source, enabled=not _was_switched_off(source, quantity, old)) for source in new]
    sources, notes = _merged_sources(quantity, old, new)
    correction = figures.correction
    if _is_typed(quantity.correction) and quantity.correction != before.correction:
        if correction == "":
            correction = quantity.correction
            notes.append(Text("The correction that you typed still applies."))
        elif correction != quantity.correction:
            notes.append(Text("Its correction replaces the one that you typed."))
    value = _value(quantity, before, figures)
    if number_of(value) != number_of(quantity.value):
        notes.append(Text("The value is now {value} {unit}.", value=number_of(value), unit=figures.unit))
    picked = replace(
        quantity,
        equipment=equipment,
        value=value,
        correction=correction,
        sources=sources,
    )
    return Picked(put(document, quantity.address, picked), tuple(notes))


def release_equipment(document: Document, symbol: str) -> Document:
    """The quantity names no equipment any more. Its figures stay, as if typed."""
    return put(document, (*document[symbol].address, "equipment"), None)


def is_same_nominal(value: float, nominal: float) -> bool:
    return abs(value - nominal) <= SAME_NOMINAL * abs(nominal)


def _value(quantity: Quantity, before: Equipment, figures: Equipment) -> Entry:
    """A different value that the user typed is never overwritten: the review asks about it."""
    value, nominal = number_of(quantity.value), number_of(figures.nominal)
    if figures.graduated or nominal is None or quantity.origin != "typed":
        return quantity.value
    was_copied = not before.graduated and quantity.value == before.nominal
    if was_copied or not _is_typed(quantity.value) or (value is not None and is_same_nominal(value, nominal)):
        return figures.nominal
    return quantity.value


def _merged_sources(
    quantity: Quantity, old: Sequence[Source], new: Sequence[Source]
) -> tuple[tuple[Source, ...], list[Text]]:
    others, switched_off, still_counted, dropped = [], [], [], []
    for source in quantity.sources:
        if any(_is_copy(source, original) for original in old):
            continue
        covered = any(_same_effect(source, other) for other in new)
        if not _has_typed_figures(source):
            if not (covered or _describes_instrument(source)):
                others.append(source)
            elif not covered and source.enabled:
                dropped.append(source.title)
        elif covered and source.enabled:
            others.append(replace(source, enabled=False))
            switched_off.append(source.title)
        else:
            others.append(source)
            if source.enabled and not source.is_precision and source.kind != "temperature":
                still_counted.append(source.title)
    notes = []
    if dropped:
        notes.append(Text("Removed, as its entry does not list them: {names}.", names=tuple(dropped)))
    if switched_off:
        notes.append(Text("Switched off, so as not to count twice: {names}.", names=tuple(switched_off)))
    if still_counted:
        notes.append(Text("Still counted beside its figures: {names}.", names=tuple(still_counted)))
    copies = [_as_used(source, quantity, old) for source in new]
    if any(source.enabled and source.kind in _METHOD_PRECISION for source in others):
        if any(source.is_precision for source in copies):
            notes.append(Text("Its repeatability is switched off: the method's own series include it."))
        copies = [replace(source, enabled=False) if source.is_precision else source for source in copies]
    return (*copies, *others), notes


def _copies(quantity: Quantity, figures: Equipment) -> list[Source]:
    """The equipment's sources, once for each time that it is read."""
    sources = [source for source in figures.sources if source.enabled]
    readings = _separate_readings(quantity)
    return [_for_reading(source, reading) for reading in readings for source in sources] or sources


def _separate_readings(quantity: Quantity) -> list[Label]:
    """A method marks a mass that is weighed twice in the names of its sources: "…, tare" and "…, sample"."""
    names = (source.name for source in quantity.sources if _is_built_in(source.name))
    endings = (
        Label(name.en.rpartition(", ")[2], name.es.rpartition(", ")[2]) for name in names if ", " in name.en
    )
    readings = list(dict.fromkeys(endings))
    return readings if len(readings) > 1 else []


def _for_reading(source: Source, reading: Label) -> Source:
    usual = source.spec.name.template
    name = source.name or SOURCE_NAMES.get(usual, Label.plain(usual))
    return replace(source, name=Label(f"{name.en}, {reading.en}", f"{name.es}, {reading.es}"))


def _as_used(source: Source, quantity: Quantity, old: Sequence[Source]) -> Source:
    """How many readings are averaged depends on the method, so an m that the user set here is kept."""
    inherited = {1.0, *(other.numbers.get("m") for other in old)}
    for other in quantity.sources:
        m = other.numbers.get("m", "")
        if "m" in source.numbers and _same_effect(source, other) and _is_typed(m) and m not in inherited:
            return put(source, ("numbers", "m"), m)
    return source


def _was_switched_off(source: Source, quantity: Quantity, old: Sequence[Source]) -> bool:
    """What the user left out of one certificate stays out when the next one replaces it."""
    earlier = [
        other
        for other in quantity.sources
        if (other.kind, other.name) == (source.kind, source.name)
        and any(_is_copy(other, item) for item in old)
    ]
    return bool(earlier) and not any(other.enabled for other in earlier)


def _is_copy(source: Source, original: Source) -> bool:
    """Whether `source` holds the figures of `original`, even if renamed, switched off or given another m."""
    return source.kind == original.kind and _figures(source) == _figures(original)


def _figures(source: Source) -> list[Entry]:
    """What was entered in `source`, apart from what a new one starts with and from m."""
    numbers = (
        entry
        for field in source.spec.fields
        if field.key != "m" and (entry := source.numbers.get(field.key, "")) != field.default
    )
    points = (entry for point in source.points for entry in (point.value, point.expanded))
    return [entry for entry in (*numbers, *source.readings, *points) if entry != ""]


def _has_typed_figures(source: Source) -> bool:
    return any(map(_is_typed, _figures(source)))


def _is_typed(entry: Entry) -> bool:
    return entry != "" and not isinstance(entry, Example)


def _is_built_in(name: Label) -> bool:
    return name.en != name.es


def _describes_instrument(source: Source) -> bool:
    if source.name and not _is_built_in(source.name):
        return False
    return source.spec.family in _INSTRUMENT_FAMILIES or _effect(source) == "calibration"


def _effect(source: Source) -> str:
    """What a source accounts for, or "" where only its name can tell."""
    if source.kind in _METHOD_PRECISION:
        return ""
    if source.spec.family == "certificate":
        return "calibration"
    if source.spec.family in ("balance", "temperature"):
        return source.kind
    if source.name and not _is_built_in(source.name):
        return ""
    if source.is_precision:
        return "repeatability"
    if source.kind == "stated":
        return "calibration" if source.name else ""  # A method names it; one that a user adds has no name.
    if source.name:
        return ""
    return "calibration" if source.kind == "tolerance" else source.kind


def _same_effect(one: Source, other: Source) -> bool:
    if _effect(one) and _effect(other):
        return _effect(one) == _effect(other)
    return one.spec.family == other.spec.family and bool(_spellings(one) & _spellings(other))


def _spellings(source: Source) -> set[str]:
    return {source.name.en.casefold(), source.name.es.casefold()} - {""}
