import pytest

from incerta.core.equipment.checks import equipment_problems, explain_problem
from incerta.core.record import replace
from incerta.core.sources import new_source
from incerta.core.text import ENGLISH
from tests.equipment import BALANCE, PIPETTE


def test_a_complete_entry_passes_whatever_is_switched_off():
    unfinished = replace(new_source("width"), enabled=False)
    assert equipment_problems(replace(BALANCE, sources=(*BALANCE.sources, unfinished)), [PIPETTE]) == []


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"code": " "}, "Code: Enter a value."),
        ({"code": "pip-50"}, "Code: pip-50 is in the register already."),
        ({"expires": "2025-03-09"}, "Valid until: It is earlier"),
        ({"graduated": False}, "Value: Enter a value."),
        ({"correction": 1.0001}, "Relative correction e: Must be at most"),
        ({"sources": ()}, "Sources of uncertainty: Add at least one"),
        ({"sources": (new_source("certificate", U=-1.0),)}, "Calibration: Must be at least 0"),
        ({"sources": (new_source("repeatability-series"),)}, "Repeatability: Enter at least two"),
    ],
)
def test_each_fault_names_its_field(fields, message):
    entry = replace(BALANCE, **fields)
    (problem,) = equipment_problems(entry, [PIPETTE])
    assert ENGLISH.say(explain_problem(entry, problem)).startswith(message)
