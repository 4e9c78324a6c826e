from pathlib import Path

import pytest

from incerta import library
from incerta.core.record import replace
from incerta.core.text import InputError
from incerta.sheets.forms import profiles
from incerta.sheets.forms.fields import Field
from incerta.sheets.forms.importing import apply_form
from incerta.sheets.forms.review import Review
from incerta.sheets.units import unit_named
from tests.sheets.forms.specimens import SPECIMENS
from tests.sheets.making import sheets

VERSION_1 = Path(__file__).parents[2] / "fixtures" / "sheets" / "version-1.incerta-profile"
SERIES = Field("TSS", "repeatability-series", "readings")
FORM = """[[Marzo]]
    Hoja de trabajo 7
    Muestra: | A-1
    Casilla alfa | 118.7
    Casilla beta | 131.2 | mg
    Volumen (mL) | 500
    Casilla gamma | 250

    Serie zeta
    49
    52
    50
    """
NEXT_FILE = """[[Abril]]
    Hoja de trabajo 7

    Nota del supervisor
    Muestra: | B-9
    Casilla alfa | 100.1

    Casilla beta | 0.1203 | g
    Volumen (mL) | 500
    Casilla gamma | 200

    Serie zeta
    99
    101
    100
    103
    """


def corrected():
    form = sheets(FORM)
    review = Review(form, library.example("tss"), None)
    for key, cells in {
        Field("m_filter"): [(2, 1)],
        Field("m_residue"): [(3, 1)],
        Field("V_sample"): [(5, 1)],
        SERIES: [(row, 0) for row in range(7, 11)],
    }.items():
        review.choose(key, form[0], cells)
    review.set_unit(Field("m_filter"), unit_named("mg"))
    return review


def imported_with(profile, drawing, example="tss"):
    document = library.example(example)
    return apply_form(document, profiles.locate(sheets(drawing), document, profile))


@pytest.mark.parametrize("source", ["made now", "version 1"])
def test_a_profile_finds_the_next_file_with_its_rows_shifted(source):
    profile = corrected().profile("Hoja 7") if source == "made now" else profiles.read_profile(VERSION_1)
    profiles.keep_profile(profile)
    assert profiles.matching_profile(sheets(NEXT_FILE), list(profiles.kept_profiles().values())) == profile
    assert {key.key: entries for key, entries in imported_with(profile, NEXT_FILE).read.items()} == {
        "header.sample": ("B-9",),
        "m_filter": (0.1001,),
        "m_residue": (0.1203,),
        "V_sample": (200,),
        SERIES.key: (99, 101, 100, 103),
    }


@pytest.mark.parametrize("name", SPECIMENS)
def test_a_profile_alone_gives_what_was_confirmed(name):
    method, drawing, _ = SPECIMENS[name]
    profile = Review(sheets(drawing), library.example(method), None).profile(name)
    chosen = replace(profile, links=tuple(replace(link, chosen=True) for link in profile.links))
    assert imported_with(chosen, drawing, method).document == imported_with(None, drawing, method).document
    others = (
        sheets(other.drawing)
        for other in SPECIMENS.values()
        if other.drawing != drawing and other.method == method
    )
    assert not any(profiles.matching_profile(other, [profile]) for other in others)


def test_a_rejected_field_stays_rejected():
    review = Review(sheets(FORM), library.example("tss"), None)
    review.clear(Field("V_sample"))
    assert Field("V_sample") not in imported_with(review.profile("x"), FORM).read


def test_a_shared_profile_holds_no_sample_data(tmp_path):
    profiles.write_profile(tmp_path / "p", corrected().profile("x"))
    text = (tmp_path / "p").read_text(encoding="utf-8").lower()
    assert "a-1" not in text and "118.7" not in text


def test_fields_that_mean_nothing_here_are_passed_over():
    profile = corrected().profile("x")
    odd = [Field("nothing"), Field("TSS"), Field("m_filter", "sheet", "U"), Field("", "header", "lab.x")]
    spoilt = replace(profile, links=tuple(replace(profile.links[0], field=key) for key in odd))
    assert not set(odd) & set(imported_with(spoilt, FORM).read)


@pytest.mark.parametrize(
    ("content", "reason"), [(b'{"format": 2}', "newer"), (b'{"format": 1}', "damaged"), (b"\xff", "damaged")]
)
def test_a_profile_that_cannot_be_used(content, reason):
    profiles.keep_profile(corrected().profile("a/b: c"))
    path = profiles.profiles_folder() / f"other{profiles.SUFFIX}"
    path.write_bytes(content)
    with pytest.raises(InputError, match=reason):
        profiles.read_profile(path)
    assert [profile.name for profile in profiles.kept_profiles().values()] == ["a/b: c"]


def test_a_form_for_one_element_is_not_read_into_it_when_it_holds_another():
    drawing = SPECIMENS["icp, English, another element, other units"].drawing
    form = sheets(drawing)
    review = Review(form, library.example("icp"), None)
    review.choose(Field("Si.signal"), form[0], review.found.links[Field("Si.signal")].cells)
    read = imported_with(
        review.profile("x"), drawing.replace("Silicon", "Sodium").replace("Si ", "Na "), "icp"
    ).read
    assert read[Field("Na.signal")] == (73400,)
    assert not [key for key in read if key.symbol.startswith("Si.")]
