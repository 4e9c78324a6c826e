"""Save, then open, gives an equal document."""

import math
import sys
from pathlib import Path

import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from incerta import library
from incerta.core.document import Header
from incerta.core.engine import evaluate
from incerta.core.entries import Example
from incerta.core.record import put, replace, walk
from incerta.core.sources import Source
from incerta.core.text import Label
from incerta.workbook.store import open_budget
from incerta.workbook.structure import DamagedFileError, NewerFormatError, decode_document, encode_document
from incerta.workbook.writing import write_workbook
from tests.workbook import budgets
from tests.workbook.editing import opened, without_figures

FIXTURES = Path(__file__).parents[1] / "fixtures"
STARTS = [
    *(library.empty_document(method) for method in library.method_keys()),
    *map(library.example, ("tss", "alkalinity", "nitrite", "conductivity")),
    budgets.every_kind(),
    budgets.propagated(),
]
AWKWARD = [
    "=1+1",
    "@x",
    "<r>x</r>",
    "_x000D_",
    " a\r\nb ",
    "007",
    "1,5",
    "#N/A",
    "TRUE",
    "\x01",
    '"',
    "{0}",
    "😀",
]
texts = st.sampled_from(AWKWARD) | st.text(max_size=12)
numbers = st.floats(allow_nan=False, allow_infinity=False) | st.sampled_from(
    [0.0, 1.0, 0.1 + 0.2, 1e29, sys.float_info.max]
)
entries = numbers | numbers.map(Example) | texts | st.just("")
ENTRY_FIELDS = {
    "value",
    "correction",
    "concentration",
    "u",
    "expanded",
    "mean",
    "s",
    "n",
    "k",
    "probability",
    "lower",
    "upper",
    "loq",
}


def replacement(address, part):
    """A strategy for what may stand in the place of `part`, or None."""
    if address[:1] not in [("quantities",), ("header",), ("coverage",), ("measurands",)] or len(address) < 2:
        return None
    if address[0] == "header" or address[-1] == "source":
        return texts | st.dates().map(str)
    if address[-1] in ENTRY_FIELDS or address[-2] == "numbers":
        return entries
    if address[-1] in ("readings", "signals"):
        return st.lists(entries, max_size=5).map(tuple)
    if isinstance(part, Label):
        return texts.map(Label.plain)
    if isinstance(part, bool) and address[-1] != "whole":
        return st.booleans()
    return (
        st.sampled_from(part.origins).map(lambda origin: replace(part, origin=origin))
        if len(address) == 2 and address[0] == "quantities"
        else None
    )


@st.composite
def documents(draw):
    document = draw(st.sampled_from(STARTS))
    places = [
        (address, choices)
        for address, part in walk(document)
        if (choices := replacement(address, part)) is not None
    ]
    for address, choices in draw(st.lists(st.sampled_from(places), min_size=1, max_size=12)):
        document = put(document, address, draw(choices))
    return document


@settings(max_examples=30)
@given(documents(), st.sampled_from(["en", "es"]))
def test_any_document_comes_back_equal_and_without_notices(document, language):
    with without_figures():
        reopened = opened(write_workbook(document, library.locale(language)))
    assert reopened.document == document
    assert reopened.notices == ()
    assert decode_document(encode_document(document)) == document


def test_a_note_longer_than_a_cell_comes_back_whole():
    notes = "".join(f"{number} " for number in range(20_000))
    document = replace(library.example("conductivity"), header=Header(notes=notes))
    assert opened(write_workbook(document, library.locale("en"))).document.header.notes == notes


@pytest.mark.parametrize(("entry", "kept"), [(np.float64(1.5), 1.5), (math.inf, "inf"), (math.nan, "nan")])
def test_a_number_that_json_lacks_never_spoils_the_file(entry, kept):
    document = budgets.changed(library.example("conductivity"), "reading", value=entry)
    assert opened(write_workbook(document, library.locale("en"))).document["reading"].value == kept


def test_a_source_that_stores_no_numbers_gets_none():
    document = budgets.changed(library.example("conductivity"), "reading", sources=(Source("certificate"),))
    assert opened(write_workbook(document, library.locale("en"))).document == document


@pytest.mark.parametrize(
    "content", [b"", b"[]", b'{"format": 1}', b'{"format": 1, "document": {}}', b"\xff\xfe"]
)
def test_damaged_json_is_refused(content):
    with pytest.raises(DamagedFileError, match=r"draft\.json"):
        decode_document(content, "draft.json")


@pytest.mark.parametrize("change", [{"format": 2, "document": 0}, {"document": {"a_later_field": 1}}])
def test_json_of_a_newer_version_is_refused(change):
    envelope = msgspec.json.decode(encode_document(library.example("tss")))
    with pytest.raises(NewerFormatError):
        decode_document(msgspec.json.encode(envelope | change))


@pytest.mark.parametrize(
    ("file", "reported"), [("format-1-tss.xlsx", "99.0 ± 4.3"), ("format-1-icp.xlsx", "25.3 ± 5.4")]
)
def test_files_of_format_1_still_open(file, reported):
    """These are kept as the first release wrote them. Never write them again."""
    old = open_budget(FIXTURES / file)
    assert old.notices == ()
    assert old.document.header.sample == "A-0315"
    assert (len(old.document.samples.rows), bool(old.document.study)) == (
        (9, True) if "tss" in file else (0, False)
    )
    assert str(evaluate(old.document).budgets[0].rounded) == reported
