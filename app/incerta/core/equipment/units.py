"""An equipment's figures in the unit of the quantity that it measures."""

from collections.abc import Mapping

from incerta.core.document import Document, Quantity
from incerta.core.entries import Entry, number_of
from incerta.core.equipment.records import Equipment
from incerta.core.record import replace
from incerta.core.sources import Point, Source

#: Units that convert into each other, with their sizes.
_SCALES: tuple[Mapping[str, float], ...] = (
    {"g": 1, "mg": 1e-3, "kg": 1e3},
    {"mL": 1, "µL": 1e-3, "L": 1e3},
    {"µS/cm": 1, "mS/cm": 1e3, "mS/m": 10},
    {"mg/L": 1, "µg/mL": 1, "g/L": 1e3, "µg/L": 1e-3},
    {"": 1, "g/g": 1, "%": 1e-2},
)
_POWERS = {"{x}": 1, "{x}²": 2}


def in_unit_of(document: Document, quantity: Quantity, equipment: Equipment) -> Equipment | None:
    """`equipment` converted for `quantity`, or None if it cannot measure it.

    A material in plain mg/L does not serve for nitrite: as N and as NO₂⁻ are a factor of 3.3 apart.
    """
    unit = document.unit_of(quantity)
    by_basis = {
        quantity.unit.replace("{basis}", basis): 1 / mass for basis, mass in document.method.bases.items()
    }
    scales = ({unit: 1.0}, *_SCALES, by_basis)
    sizes = next((scale for scale in scales if unit in scale and equipment.unit in scale), None)
    if sizes is None or equipment.kind != quantity.equipment_kind:
        return None
    factor = sizes[equipment.unit] / sizes[unit]
    return replace(
        equipment,
        unit=unit,
        nominal=_scaled(equipment.nominal, factor),
        sources=tuple(_converted(source, factor) for source in equipment.sources),
    )


def _converted(source: Source, factor: float) -> Source:
    powers = {field.key: _POWERS.get(source.unit_of(field, "{x}"), 0) for field in source.spec.fields}
    return replace(
        source,
        # Numbers left over from another kind are not carried along: they would keep the old unit.
        numbers={
            key: _scaled(entry, factor ** powers[key])
            for key, entry in source.numbers.items()
            if key in powers
        },
        readings=tuple(_scaled(reading, factor) for reading in source.readings),
        points=tuple(
            Point(_scaled(point.value, factor), _scaled(point.expanded, 1 if source.is_relative else factor))
            for point in source.points
        ),
    ).completed()


def _scaled(entry: Entry, factor: float) -> Entry:
    value = number_of(entry)
    # Fourteen digits shed the noise of the product, so that 0.3 mg shows as 0.0003 g.
    return entry if value is None or factor == 1 else float(f"{value * factor:.14g}")
