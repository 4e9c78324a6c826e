import math

import pytest

from incerta import library
from incerta.core.edits import add_source, set_value
from incerta.core.engine import evaluate
from incerta.core.entries import confirmed, has_example
from incerta.core.equipment.checks import source_kinds
from incerta.core.equipment.picking import SOURCE_NAMES, pick_equipment, release_equipment, usable_equipment
from incerta.core.equipment.records import EQUIPMENT_KINDS, Equipment
from incerta.core.equipment.units import in_unit_of
from incerta.core.record import put, replace
from incerta.core.sources import Point, new_source
from incerta.core.text import ENGLISH, InputError, Label
from tests.equipment import BALANCE, BURETTE, PIPETTE, RECALIBRATED

U_BALANCE = math.hypot(0.0001, 0.0001)


def picked(example, symbol, *equipment):
    document = library.example(example) if isinstance(example, str) else example
    for item in equipment:
        document = pick_equipment(document, symbol, item).document
    return document


def u(document, symbol):
    return evaluate(document).estimates[symbol].u


def counted(document, symbol):
    return [source.kind for source in document[symbol].sources if source.enabled]


def notes(document, symbol, equipment):
    return " ".join(map(ENGLISH.say, pick_equipment(document, symbol, equipment).notes))


def test_nothing_of_the_examples_balance_is_left():
    document = picked("tss", "m_filter", BALANCE)
    assert u(document, "m_filter") == pytest.approx(U_BALANCE)
    assert document["m_filter"].correction == ""
    assert not has_example(document["m_filter"].sources)
    assert "Temperature, Drift, Error in use" in notes(library.example("tss"), "m_filter", BALANCE)


def test_the_guides_balance_in_milligrams_gives_the_guides_budget():
    in_milligrams = replace(
        BALANCE,
        unit="mg",
        correction=-8.119e-7,
        sources=(
            new_source("certificate-quadratic", a2=2.5e-3, b2=5.011e-13),
            new_source("balance-temperature", TC=2e-6, swing=6.0),
            new_source("balance-drift", delta_E=0.3, capacity=160000.0),
            new_source("balance-error", E0=0.2, capacity=160000.0),
        ),
    )
    quantity, printed = (
        picked("tss", "m_filter", in_milligrams)["m_filter"],
        library.example("tss")["m_filter"],
    )
    assert (quantity.sources, quantity.correction) == confirmed((printed.sources, printed.correction))


@pytest.mark.parametrize("name", [example.name for example in library.examples()])
def test_picking_again_or_after_another_adds_nothing(name):
    for quantity in library.example(name).quantities:
        for item in usable_equipment(library.example(name), quantity.symbol, (BALANCE, PIPETTE, BURETTE)):
            other = replace(
                item, code="X", sources=(replace(new_source("stated", u=1.0), name=Label.plain("Own")),)
            )
            once = picked(name, quantity.symbol, item)
            assert picked(once, quantity.symbol, item) == once
            assert picked(once, quantity.symbol, other, item) == once


def test_a_mass_weighed_twice_counts_the_balance_twice():
    document = picked("icp", "m_sample", RECALIBRATED, BALANCE)
    assert u(document, "m_sample") == pytest.approx(math.sqrt(2) * U_BALANCE)
    assert [source.name.es for source in document["m_sample"].sources] == [
        "Calibración, tara",
        "Repetibilidad, tara",
        "Calibración, muestra",
        "Repetibilidad, muestra",
    ]


def test_stored_names_are_those_of_the_kinds():
    spanish = library.locale("es")
    kinds = [kind for key in EQUIPMENT_KINDS for kind in source_kinds(Equipment(kind=key))]
    assert {kind.name.template: spanish.say(kind.name) for kind in kinds} == {
        name.en: name.es for name in SOURCE_NAMES.values()
    }


@pytest.mark.parametrize(("symbol", "own"), [("V_titre", "levels"), ("V_acid", "repeatability-own")])
def test_the_methods_precision_stays_and_includes_the_burettes(symbol, own):
    assert counted(picked("alkalinity", symbol, BURETTE), symbol) == ["tolerance", own]


def test_what_the_glassware_does_not_cover_stays():
    assert counted(picked("tss", "V_sample", PIPETTE), "V_sample") == [
        "tolerance",
        "temperature",
        "repeatability",
    ]


def test_sources_that_the_user_added_stay():
    document = library.example("tss")
    for source in (
        new_source("stated", u=0.0003),
        replace(new_source("tolerance", half_width=0.0), name=Label.plain("Static")),
    ):
        document = add_source(document, "m_filter", source)
    assert "Still counted beside its figures: Stated uncertainty, Static." in notes(
        document, "m_filter", BALANCE
    )
    assert u(picked(document, "m_filter", RECALIBRATED, BALANCE), "m_filter") == pytest.approx(
        math.hypot(U_BALANCE, 0.0003)
    )


def test_a_typed_certificate_is_switched_off_but_not_lost():
    document = confirmed(library.example("alkalinity"))
    after = picked(document, "m_gross", BALANCE)
    assert after["m_gross"].sources[-1] == replace(document["m_gross"].sources[0], enabled=False)
    assert u(after, "m_gross") == pytest.approx(U_BALANCE)
    assert "Switched off" in notes(document, "m_gross", BALANCE)


def test_a_typed_correction_is_never_changed_unannounced():
    document = confirmed(library.example("tss"))
    assert picked(document, "m_filter", BALANCE)["m_filter"].correction == -8.119e-7
    assert "still applies" in notes(document, "m_filter", BALANCE)
    assert "replaces" in notes(document, "m_filter", replace(BALANCE, correction=1e-6))


def test_a_new_certificate_keeps_the_users_m_and_what_was_switched_off():
    address = ("quantities", "m_filter", "sources", 1)
    document = picked("tss", "m_filter", BALANCE)
    averaged = picked(put(document, (*address, "numbers", "m"), 4.0), "m_filter", RECALIBRATED)
    assert u(averaged, "m_filter") == pytest.approx(math.hypot(0.0002, 0.0001 / 2))
    without = picked(put(document, (*address, "enabled"), False), "m_filter", RECALIBRATED)
    assert u(without, "m_filter") == pytest.approx(0.0002)


@pytest.mark.parametrize(("typed", "value"), [("", 50.0), (50.01, 50.0), (100.0, 100.0), ("x", "x")])
def test_a_nominal_volume_never_overwrites_a_different_one(typed, value):
    document = set_value(library.example("tss"), "V_sample", typed)
    assert picked(document, "V_sample", PIPETTE)["V_sample"].value == value


def test_a_copied_volume_follows_the_pipette_and_a_cylinder_sets_none():
    assert "The value is now 50 mL." in notes(library.example("tss"), "V_sample", PIPETTE)
    small = replace(PIPETTE, code="P", unit="µL", nominal=500.0)
    assert picked("tss", "V_sample", PIPETTE, small)["V_sample"].value == 0.5
    assert has_example(picked("tss", "V_sample", replace(PIPETTE, graduated=True))["V_sample"].value)


def test_a_purity_in_per_cent_becomes_a_fraction():
    salt = replace(PIPETTE, kind="reference-material", unit="%", nominal=99.95)
    document = picked("alkalinity", "purity", salt)
    assert document["purity"].value == 0.9995
    assert u(document, "purity") == pytest.approx(0.0005 / math.sqrt(3))


@pytest.mark.parametrize(("relative", "expected"), [(False, 10 / 2), (True, 99 * 0.0001 / 2)])
def test_a_table_converts_but_its_percentages_do_not(relative, expected):
    table = replace(
        new_source("certificate-table"), points=(Point(0.099, 0.01), Point(1.4, 0.5)), relative=relative
    )
    document = picked("conductivity", "reading", Equipment("C", "meter", unit="mS/cm", sources=(table,)))
    assert evaluate(document).budgets[0].rows[0].effects[0].u == pytest.approx(expected)


def test_a_nitrite_material_must_name_its_basis():
    document = library.example("nitrite")
    quantity = replace(document["C_line"], equipment_kind="reference-material")
    material = Equipment("M", "reference-material", unit="mg N/L", nominal=14.007)
    assert in_unit_of(document, quantity, material).nominal == 46.005
    assert in_unit_of(document, quantity, replace(material, unit="mg/L")) is None


def test_equipment_of_another_kind_is_refused():
    with pytest.raises(InputError, match="BUR-1 cannot be used for Sample volume"):
        picked("tss", "V_sample", BURETTE)


def test_releasing_keeps_the_figures():
    document = release_equipment(picked("tss", "m_filter", BALANCE), "m_filter")
    assert document["m_filter"].equipment is None
    assert u(document, "m_filter") == pytest.approx(U_BALANCE)
    assert u(picked(document, "m_filter", BALANCE), "m_filter") == pytest.approx(U_BALANCE)


def test_every_kind_that_a_method_names_exists():
    quantities = [item for key in library.method_keys() for item in library.example(key).quantities]
    assert {quantity.equipment_kind for quantity in quantities} == {"", *EQUIPMENT_KINDS}
