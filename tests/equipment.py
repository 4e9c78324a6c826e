"""A small lab's equipment, for the tests of the register."""

from incerta.core.equipment.records import Equipment
from incerta.core.record import replace
from incerta.core.sources import new_source

BALANCE = Equipment(
    code="BAL-01",
    kind="balance",
    description="Analítica 220 g",
    certificate="LM-118-2025",
    calibrated="2025-03-10",
    expires="2026-03-10",
    unit="g",
    sources=(
        new_source("certificate", U=0.0002),
        replace(new_source("repeatability-series"), readings=(10.0001, 10.0002, 10.0003)),
    ),
)
RECALIBRATED = replace(
    BALANCE,
    certificate="LM-131-2026",
    calibrated="2026-03-02",
    expires="2027-03-02",
    sources=(new_source("certificate", U=0.0004), BALANCE.sources[1]),
)
PIPETTE = Equipment(
    code="PIP-50",
    kind="glassware",
    expires="2026-01-31",
    unit="mL",
    nominal=50.0,
    graduated=False,
    sources=(new_source("tolerance", half_width=0.05),),
)
BURETTE = Equipment(
    code="BUR-1",
    kind="burette",
    unit="mL",
    nominal=25.0,
    sources=(new_source("tolerance", half_width=0.03), new_source("repeatability", s=0.01, n=10.0)),
)
