import pytest

from incerta.sheets.units import convert, convertible, split_label, unit_in, unit_named


@pytest.mark.parametrize(
    ("label", "symbol"),
    [
        ("Peso a 105 °C (g)", "g"),
        ("vol_ml", "mL"),
        ("Volumen, cm³", "mL"),
        ("Valor (µS·cm-1)", "µS/cm"),
        ("cond_uS_cm", "µS/cm"),
        ("EC [μS cm⁻¹]", "µS/cm"),
        ("Alcalinidad (mg CaCO₃/L)", "mg/L"),
        ("mg N-NO2/L", "mg/L"),
        ("Mg 285.213 (cps)", "cps"),
        ("Control 0,022 mg/L", None),
        ("Pureza del Na2CO3", None),
    ],
)
def test_the_unit_of_a_label(label, symbol):
    assert getattr(unit_in(label), "symbol", None) == symbol


def test_an_amount_in_a_label_is_not_its_unit():
    _, unit, amounts = split_label("Patrón de 10 mg/L (mL)")
    assert (unit, amounts) == (unit_named("mL"), (("10", unit_named("mg/L")),))


@pytest.mark.parametrize(
    ("value", "source", "target", "result"),
    [
        (129.2, "mg", "g", 0.1292),
        (0.25, "L", "mL", 250),
        (22, "µg/L", "mg/L", 0.022),
        (1.413, "mS/cm", "µS/cm", 1413),
        (65.2, "mS/m", "µS/cm", 652),
        (99.9, "%", "", 0.999),
        (5, "µg/mL", "mg/L", 5),
        (500, "ppb", "mg/kg", 0.5),
    ],
)
def test_conversion_is_exact(value, source, target, result):
    assert convertible(unit_named(source), unit_named(target))
    assert convert(value, unit_named(source), unit_named(target)) == result


def test_a_content_is_not_a_concentration():
    assert not convertible(unit_named("mg/kg"), unit_named("mg/L"))
