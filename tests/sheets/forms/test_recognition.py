import re

import pytest

from incerta import library
from incerta.core.text import ENGLISH
from incerta.sheets.forms.fields import HEADER
from incerta.sheets.forms.importing import apply_form
from incerta.sheets.forms.recognition import detect_method, recognise
from tests.sheets.forms.specimens import SPECIMENS
from tests.sheets.making import sheets

every_specimen = pytest.mark.parametrize("specimen", SPECIMENS.values(), ids=SPECIMENS)


def imported(drawing, example, **options):
    document = library.example(example)
    return apply_form(document, recognise(sheets(drawing), document), **options)


def fields_read(drawing, example):
    result = imported(drawing, example)
    assert [ENGLISH.say(reason) for reason in result.refused.values()] == []
    return {
        key.key: entries[0] if len(entries) == 1 else list(entries)
        for key, entries in result.read.items()
        if key.group != HEADER and not key.is_offer
    }


@every_specimen
def test_every_field_is_read_and_nothing_else(specimen):
    assert fields_read(specimen.drawing, specimen.method) == specimen.fields


@every_specimen
def test_the_method_is_detected(specimen):
    assert detect_method(sheets(specimen.drawing)) == specimen.method


@pytest.mark.parametrize(
    "name", [name for name, specimen in SPECIMENS.items() if "@" not in specimen.drawing]
)
def test_shifting_a_form_changes_nothing(name):
    method, drawing, fields = SPECIMENS[name]
    indented = re.sub(r"(?m)^ +(?=[^\s\[])", "| | ", drawing)
    shifted = re.sub(r"(\A(?!\[)|\]\])\n", r"\1\nLABORATORIO CENTRAL\n\n\n", indented)
    assert fields_read(shifted, method) == fields
