"""The workbook's formulas, calculated by LibreOffice with no stored value to lean on, against the core."""

import math
import re

import pytest

from incerta import library
from incerta.core.conformity import reported_statement
from incerta.core.engine import evaluate
from incerta.core.statement import coverage_note
from incerta.core.text import ENGLISH
from incerta.workbook.archive import Archive
from incerta.workbook.budget_sheet import RESULT_NAMES
from incerta.workbook.writing import write_workbook
from tests.workbook import budgets
from tests.workbook.editing import Edited, first_sheet_texts, named, opened, without_figures
from tests.workbook.office import recalculate

FINISHED, UNFINISHED = budgets.finished(), budgets.unfinished()
DOCUMENTS = FINISHED | UNFINISHED
OWN_SHEETS = ("Budget", "Inputs", "Sources", "Series", "Calibration", "Calculation")
READING, STANDARDS = ("quantities", "reading"), ("quantities", "C_line", "calibration", "standards")
AL = ("quantities", "Al.C0", "calibration", "standards")
LEVELS = ("quantities", "C", "sources", 0, "levels")
TABLE = (*READING, "sources", 0, "points")

#: What a supervisor does, to which budget. Each leaves a budget that has a result.
EDITS = {
    "rule and rounding": (
        "tss",
        lambda book: (
            book.set(("coverage", "rule"), "Student's t")
            .set(("rounding", "digits"), 3)
            .set(("rounding", "mode"), "Upward")
        ),
    ),
    "correction emptied": ("tss", lambda book: book.clear(("quantities", "m_filter", "correction"))),
    "reading added": ("every kind", lambda book: book.set((*READING, "readings"), 250.0, -1)),
    "last weighing added": (
        "last weighing, own scatter",
        lambda book: book.set(("quantities", "m_residue", "readings"), 0.15, -1),
    ),
    "point added": ("conductivity", lambda book: book.set(TABLE, 99.2, -2).set(TABLE, 7.0, -1)),
    "standard emptied": (
        "nitrite",
        lambda book: book.clear((*STANDARDS, 3, "concentration")).clear((*STANDARDS, 3, "signals")),
    ),
    "level emptied": ("nitrite", lambda book: book.clear((*LEVELS, 0, "readings"))),
    "standard filled in": (
        "propagated",
        lambda book: (
            book.set((*AL, 6, "concentration"), 30).set((*AL, 6, "u"), 0.3).set((*AL, 6, "signals"), 990000)
        ),
    ),
    "second element": ("two elements", lambda book: book.set("x_Si.signal", 15000).set("x_signal", 500000)),
    "limit and LOQ typed": (
        "tss",
        lambda book: book.set(("measurands", "TSS", "limits", "upper"), 300).set(
            ("measurands", "TSS", "scope", "loq"), 150
        ),
    ),
    "rows inserted": (
        "alkalinity",
        lambda book: (
            book.insert_rows("Inputs", 1, 3).insert_rows("Series", 12, 2).insert_rows("Sources", 7, 1)
        ),
    ),
}
#: Each of these leaves no result, and Excel would have taken the cell for 0 or passed over it.
MISTAKES = {
    "mass emptied": ("tss", "x_m_filter", None),
    "mass mistyped": ("tss", "x_m_filter", "O.1292"),
    "negative volume": ("tss", "x_V_sample", -100),
    "correction out of bounds": ("tss", ("quantities", "m_filter", "correction"), 1.5),
    "U emptied": ("tss", ("quantities", "V_sample", "sources", 0, "numbers", "U"), None),
    "half a reading averaged": ("tss", ("quantities", "TSS", "sources", 0, "numbers", "m"), 1.5),
    "k too large": ("tss", ("coverage", "k"), 200),
    "probability as a fraction": ("nitrite", ("coverage", "probability"), 0.95),
    "text in a series": ("alkalinity", ("quantities", "V_acid", "readings"), "12.2 mL"),
    "text in a level": ("nitrite", (*LEVELS, 1, "readings"), "n/a"),
    "text in a signal": ("nitrite", (*STANDARDS, 1, "signals"), "x"),
    "concentration emptied": ("nitrite", (*STANDARDS, 1, "concentration"), None),
    "standard's u emptied": ("icp", (*AL, 1, "u"), None),
    "pipette emptied": ("propagated", "x_Al.pipette1", None),
    "half a point": ("conductivity", TABLE, None),
    "error value": ("conductivity", "x_reading", "#N/A"),
}


def scale_inputs(edited):
    """Change every typed number and reading, each by a factor of its own."""
    bound = (
        address
        for address, binding in edited.bindings.items()
        if binding.kind in ("entry", "series", "points")
    )
    cells = (
        cell
        for address in bound
        if address[0] == "quantities" and address[-1] not in ("m", "n", "p")
        for cell in edited.cells(address)
    )
    for index, cell in enumerate(cell for cell in cells if cell.data_type == "n" and cell.value):
        cell.value *= 1 + (index * 7 % 11 + 1) * 1e-4
    return edited


EXAMPLES = [info.name for info in library.examples()]


@pytest.fixture(scope="module")
def written():
    with without_figures():
        contents = {name: write_workbook(document, ENGLISH) for name, document in DOCUMENTS.items()}
    return contents | {"two elements": write_workbook(DOCUMENTS["two elements"], ENGLISH)}


@pytest.fixture(scope="module")
def calculated(written):
    edited = {
        "decimal comma": Edited(written["tss"]).set("x_m_filter", "0,13"),
        **{f"{name}, changed": scale_inputs(Edited(written[name])) for name in EXAMPLES},
        **{name: edit(Edited(written[start])) for name, (start, edit) in EDITS.items()},
        **{
            name: Edited(written[start]).set(where, value) for name, (start, where, value) in MISTAKES.items()
        },
    }
    whole = ("tss", "alkalinity", "nitrite", "two elements", "every kind", "tss, changed")
    return recalculate(written | {name: book.content for name, book in edited.items()}, whole=whole)


def assert_gives(content, document):
    first, *others = evaluate(document).budgets
    for figure, name in RESULT_NAMES.items():
        own = getattr(first, figure)
        assert named(content, name) == ("∞" if math.isinf(own) else pytest.approx(own, rel=1e-9, abs=0)), name
    texts = first_sheet_texts(content)
    archive = Archive(content)
    numbers = [value for value in archive.grid("Budget").values.values() if isinstance(value, float)]
    for budget in (first, *others):
        assert reported_statement(budget, ENGLISH) in texts
        assert coverage_note(budget, ENGLISH) in texts
        for row, effect in budget.effects:
            for own in (row.sensitivity, row.u, row.share, effect.u, effect.contribution, effect.share):
                assert any(math.isclose(number, own, rel_tol=1e-9) for number in numbers), (row.symbol, own)


@pytest.mark.parametrize("name", FINISHED)
def test_formulas_give_the_cores_budget(calculated, name):
    assert_gives(calculated[name], FINISHED[name])


@pytest.mark.parametrize("name", DOCUMENTS)
def test_every_stored_value_is_what_its_formula_gives(written, calculated, name):
    before, after = Archive(written[name]), Archive(calculated[name])
    different = []
    for sheet in (sheet for sheet in OWN_SHEETS if sheet in before.sheets):
        for place, formula in before.grid(sheet).formulas.items():
            stored, computed = before.grid(sheet).values[place], after.grid(sheet).values.get(place)
            if computed != (
                stored if isinstance(stored, str) else pytest.approx(stored, rel=1e-9, abs=1e-15)
            ):
                different.append((sheet, place, formula, stored, computed))
    assert different == []


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_file_that_libreoffice_saved_opens_the_same(calculated, name):
    reopened = opened(calculated[name])
    assert (reopened.document, reopened.notices) == (DOCUMENTS[name], ())


@pytest.mark.parametrize("name", [*(f"{name}, changed" for name in EXAMPLES), *EDITS])
def test_formulas_follow_changed_inputs_and_incerta_reads_them(calculated, name):
    reopened = opened(calculated[name])
    start = DOCUMENTS[EDITS[name][0] if name in EDITS else name.removesuffix(", changed")]
    assert (reopened.document == start) == (name == "rows inserted")
    assert reopened.notices == ()
    assert_gives(calculated[name], reopened.document)


@pytest.mark.parametrize("name", [*UNFINISHED, *MISTAKES])
def test_an_unusable_input_leaves_no_result_and_no_error_value(calculated, name):
    content = calculated[name]
    assert evaluate(opened(content).document).budgets == []
    assert named(content, "result_value") == named(content, "result_expanded") == "—"
    assert any("no result" in text for text in first_sheet_texts(content))
    archive = Archive(content)
    grids = [archive.grid(sheet) for sheet in archive.sheets]
    shown = [
        grid.values.get(place)
        for grid in grids
        for place, formula in grid.formulas.items()
        if formula != "#N/A"
    ]
    assert [value for value in shown if re.match("#|Err", str(value))] == []


def test_a_number_typed_as_text_is_read_and_the_sheets_lack_of_a_result_is_told(calculated):
    reopened = opened(calculated["decimal comma"])
    assert reopened.document["m_filter"].value == 0.13
    assert ["is —, but the inputs give" in ENGLISH.say(notice) for notice in reopened.notices] == [True]


def test_the_review_says_when_it_is_out_of_date(calculated):
    def is_stale(name):
        return any("changed since this review" in text for text in first_sheet_texts(calculated[name]))

    assert [is_stale(name) for name in ("tss", "tss, changed", "mass emptied")] == [False, True, True]


def test_the_statement_survives_a_spanish_spreadsheet():
    spanish = library.locale("es")
    documents = {name: FINISHED[name] for name in ("nitrite", "verdicts")}
    with without_figures():
        contents = {name: write_workbook(document, spanish) for name, document in documents.items()}
    calculated = recalculate(contents, region="es-CO", whole=["nitrite"])
    assert any(
        text.endswith("(0,0220 ± 0,0083) mg NO₂⁻/L") for text in first_sheet_texts(calculated["nitrite"])
    )
    for name, content in contents.items():
        assert first_sheet_texts(calculated[name]) == first_sheet_texts(content)
        assert opened(calculated[name]).notices == ()
