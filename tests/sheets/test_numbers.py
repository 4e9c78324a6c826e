import pytest

from incerta.core.text import InputError
from incerta.sheets.cells import Fault, Moment, Percent, Sheet
from incerta.sheets.numbers import is_reading, read_number
from incerta.sheets.units import unit_named


def number(value, *others, unit=None, written_in=None, **options):
    sheet = Sheet("Marzo", [(value, *others)])
    units = (None if text is None else unit_named(text) for text in (unit, written_in))
    return read_number(sheet, 0, 0, *units, **options)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("66.4", 66.4),
        ("128,5", 128.5),
        ("0,022", 0.022),
        ("1.209,5", 1209.5),
        ("1,209.5", 1209.5),
        ("1.234.567", 1234567),
        ("1\xa0413,5", 1413.5),
        ("1413,250", 1413.25),
        ("−2,1E-4", -0.00021),
        ("± 0,005", 0.005),
    ],
)
def test_each_cell_has_its_own_decimal_mark(text, value):
    assert number(text, "7,1", "6.9") == value


@pytest.mark.parametrize("others", [(), ("7,1",), ("7,1", "6.9")])
def test_a_mark_that_may_group_thousands_is_never_guessed(others):
    with pytest.raises(InputError, match=r"Marzo!A1 is ambiguous: “1\.413” may be 1\.413 or 1413"):
        number("1.413", *others)


def test_the_other_numbers_or_plausibility_settle_it():
    assert number("1.413", "6.9") == 1.413
    assert number("21,432", plausible=(0.005, 500)) == 21.432
    with pytest.raises(InputError, match="ambiguous"):
        number("1.413", plausible=(0, 1e6))


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        (None, "is empty"),
        ("N.D.", "“N.D.”"),
        ("<1,94", "“<1,94”"),
        ("12 13", "“12 13”"),
        ("1,2,3", "“1,2,3”"),
        ("nan", "“nan”"),
        ("1e999", "“1e999”"),
        (Fault("#N/A"), "error #N/A"),
        (Fault(), "no stored value"),
        (Moment("2025-05-01"), "a date"),
    ],
)
def test_what_is_no_number_is_refused_by_its_cell(value, reason):
    with pytest.raises(InputError, match=f"Marzo!A1 .*{reason}"):
        number(value)


def test_units_are_converted_and_the_cells_own_wins():
    assert number(129.2, unit="g", written_in="mg") == 0.1292
    assert number("0,25 L", unit="mL", written_in="mL") == 250
    assert number(Percent(0.999), unit="", written_in="%") == 0.999
    assert number("99,9 %", unit="") == 0.999
    with pytest.raises(InputError, match="is in g, which cannot be converted to mL"):
        number("5 g", unit="mL")


def test_readings_are_told_from_labels():
    assert all(map(is_reading, [1.0, "1,5", "N.D.", "< 0,5", Fault(), "100 mL"]))
    assert not any(map(is_reading, [None, "Muestra", "A-01", Moment("2025-05-01")]))
