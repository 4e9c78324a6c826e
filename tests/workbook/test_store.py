"""Opening what someone else has touched, and saving without losing it."""

import datetime
import errno
import io
import os
import random
import subprocess
import sys

import openpyxl
import pytest
from openpyxl.chart import BarChart
from openpyxl.comments import Comment

from incerta import library
from incerta.core.entries import Example
from incerta.core.text import ENGLISH, InputError
from incerta.workbook.store import (
    DamagedFileError,
    ForeignWorkbookError,
    NewerFormatError,
    changed_on_disk,
    open_budget,
    save_budget,
)
from tests.workbook.editing import editing, without_figures
from tests.workbook.office import rewrite_parts

DOCUMENT = library.example("alkalinity")
TITRES = ("quantities", "V_acid", "readings")


@pytest.fixture(scope="module", autouse=True)
def quickly():
    with without_figures():
        yield


@pytest.fixture(scope="module")
def saved_once(tmp_path_factory):
    file = tmp_path_factory.mktemp("saved") / "budget.xlsx"
    save_budget(file, DOCUMENT, ENGLISH)
    return file.read_bytes()


@pytest.fixture
def path(tmp_path, saved_once):
    file = tmp_path / "alcalinidad río.xlsx"
    file.write_bytes(saved_once)
    return file


def notices(result):
    return " ".join(map(ENGLISH.say, result.notices))


def test_a_typed_number_is_read_and_only_it_loses_the_example_mark(path):
    with editing(path) as book:
        book.set("x_V_titre", 14).set("x_V_sample", "50,5").set(TITRES, 12.5, 1)
    reopened = open_budget(path)
    document, titres = reopened.document, DOCUMENT["V_acid"].readings
    assert (document["V_titre"].value, document["V_sample"].value) == (14.0, 50.5)
    assert document["m_gross"].value == Example(43.5232)
    assert document["V_acid"].readings == (titres[0], 12.5, *titres[2:])
    assert reopened.notices == ()


def test_a_reading_in_an_inserted_row_joins_its_series(path):
    with editing(path) as book:
        book.insert_rows("Series", book.cells(TITRES)[2].row, 1).set(TITRES, 12.9, 2)
    reopened, titres = open_budget(path), DOCUMENT["V_acid"].readings
    assert reopened.document["V_acid"].readings == (*titres[:2], 12.9, *titres[2:])
    assert reopened.notices == ()


def test_header_cells_are_inputs(path):
    with editing(path) as book:
        book.set(("header", "sample"), 315).set(("header", "analyst"), "Ñuflo")
        book.set(("header", "date"), datetime.datetime(2026, 3, 9))
    header = open_budget(path).document.header
    assert (header.sample, header.analyst, header.date) == ("315", "Ñuflo", "2026-03-09")


@pytest.mark.parametrize("sheet", ["Budget", "Inputs", "Sources", "Series"])
@pytest.mark.parametrize("insert", ["insert_rows", "insert_bare_rows"])
def test_inserted_rows_change_nothing(path, sheet, insert):
    with editing(path) as book:
        book.set("x_V_titre", 14)
    expected = open_budget(path).document
    with editing(path) as book:
        for before in (14, 6, 1):
            getattr(book, insert)(sheet, before, 2)
    reopened = open_budget(path)
    assert (reopened.document, reopened.notices) == (expected, ())


def test_columns_that_a_script_inserts_change_nothing(path):
    with editing(path) as book:
        book.set("x_V_titre", 14).set(("header", "sample"), "A-1")
    expected = open_budget(path).document
    with editing(path) as book:
        for sheet in book.book.worksheets[:-1]:
            for merged in list(sheet.merged_cells.ranges):
                sheet.unmerge_cells(merged.coord)
            sheet.insert_cols(3)
            sheet.insert_cols(2)
    reopened = open_budget(path)
    assert (reopened.document, reopened.notices) == (expected, ())


def test_names_that_a_spreadsheet_moved_and_a_script_then_left_behind_do_not_mislead(path):
    with editing(path) as book:
        book.insert_rows("Inputs", 1, 3).insert_bare_rows("Inputs", 1, 1)
    assert open_budget(path).document == DOCUMENT


def test_an_input_that_was_cut_and_pasted_is_read_in_its_new_place(path):
    with editing(path) as book:
        name = book.bindings["quantities", "V_titre", "value"].name
        book.clear(name).book.defined_names[name].attr_text = "Inputs!$F$9"
        book.set(name, 14)
    assert open_budget(path).document["V_titre"].value == 14


def test_dates_and_times_never_pass_for_numbers(path):
    with editing(path) as book:
        book.set("x_V_titre", datetime.date(2026, 3, 12)).set(TITRES, datetime.time(12, 30))
        book.cells("x_V_sample")[0].number_format = '[Red]0.0 "mL days"'
    document = open_budget(path).document
    assert (document["V_titre"].value, document["V_acid"].readings[0]) == ("2026-03-12", "12:30")
    assert document["V_sample"] == DOCUMENT["V_sample"]


def test_inputs_are_found_without_their_names_and_on_a_renamed_sheet(path):
    with editing(path) as book:
        book.set("x_V_titre", 14).book["Series"].title = "Lecturas"
        for key, name in list(book.book.defined_names.items()):
            name.attr_text = name.attr_text.replace("Series", "Lecturas")
            if "Inputs" in name.attr_text:
                del book.book.defined_names[key]
    reopened = open_budget(path)
    assert (reopened.document["V_titre"].value, reopened.notices) == (14, ())


def test_no_overwritten_formula_misleads_the_reading_of_inputs(tmp_path):
    """The chains of this budget repeat the same block of rows."""
    document, path = library.example("icp"), tmp_path / "icp.xlsx"
    save_budget(path, document, ENGLISH)
    with editing(path) as book:
        for (cell,) in book.book["Sources"]["F20:F75"][::7]:
            cell.value = 1.0 if cell.value else None
        book.book["Sources"]["A30"] = None
    assert open_budget(path).document == document


def overwrite_result(book):
    book.set("result_expanded", 0.1)


def alter_formula(book):
    cell = book.cells("result_k")[0]
    cell.value = f"{cell.value}*2"


def add_sheet(book):
    book.book.create_sheet("Mis notas")["A1"] = "importante"


def add_note(book):
    book.book["Inputs"]["F5"] = "checked by Ana"


def add_note_in_new_row(book):
    book.insert_rows("Inputs", 2, 1).book["Inputs"]["A2"] = "checked by Ana"


def add_comment(book):
    book.cells("x_V_titre")[0].comment = Comment("why?", "Ana")


def add_chart(book):
    book.book["Series"].add_chart(BarChart(), "H2")


def mistype_choice(book):
    book.set(("rounding", "mode"), "sideways")


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (overwrite_result, "overwritten in Budget!B"),
        (alter_formula, "overwritten in Budget!B"),
        (add_sheet, "Mis notas"),
        (add_note, "Inputs!F5"),
        (add_note_in_new_row, "changed in Inputs!A2."),
        (add_comment, "added on Inputs"),
        (add_chart, "added on Series"),
        (mistype_choice, "none of the choices"),
    ],
)
def test_what_incerta_would_drop_is_told_on_opening_and_backed_up_on_saving(path, edit, said):
    with editing(path) as book:
        edit(book)
    before, reopened = path.read_bytes(), open_budget(path)
    assert reopened.document == DOCUMENT
    assert said in notices(reopened)

    saved = save_budget(path, DOCUMENT, ENGLISH)
    (backup,) = set(path.parent.iterdir()) - {path}
    assert backup.read_bytes() == before
    assert backup.name in notices(saved)
    assert open_budget(path).notices == ()


def test_a_formula_in_an_input_never_passes_for_an_empty_cell(path):
    with editing(path) as book:
        book.set(TITRES, "=12+0.2")
    reopened = open_budget(path)
    assert reopened.document["V_acid"].readings[0] == "=12+0.2"
    assert "Series!B" in notices(reopened)


def test_a_stale_stored_result_is_told(path):
    path.write_bytes(
        rewrite_parts(path.read_bytes(), lambda _, part: part.replace(b"><v>13.9</v>", b"><v>20</v>", 1))
    )
    reopened = open_budget(path)
    assert reopened.document["V_titre"].value == 20
    assert "The stored result in Budget!B" in notices(reopened)


def test_a_deleted_sheet_or_cell_is_told(path):
    with editing(path) as book:
        del book.book["Series"]
        book.book.defined_names[
            book.bindings["quantities", "V_titre", "value"].name
        ].attr_text = "Inputs!#REF!"
    reopened = open_budget(path)
    assert reopened.document == DOCUMENT
    assert "sheet Series was deleted" in notices(reopened)
    assert "The cell of" in notices(reopened)


def test_saving_over_changed_inputs_needs_no_backup(path):
    with editing(path) as book:
        book.set("x_V_titre", 14)
    assert save_budget(path, DOCUMENT, ENGLISH).notices == ()
    assert list(path.parent.iterdir()) == [path]


def foreign(_):
    stream = io.BytesIO()
    openpyxl.Workbook().save(stream)
    return stream.getvalue()


def edited_hidden_sheet(cell, value):
    def edit(content):
        book, stream = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
        book["Incerta"][cell] = value
        book.save(stream)
        return stream.getvalue()

    return edit


OLE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504)


@pytest.mark.parametrize(
    ("spoil", "error", "said"),
    [
        (foreign, ForeignWorkbookError, "use Import"),
        (lambda _: b"muestra;peso\n1;2\n", ForeignWorkbookError, "use Import"),
        (lambda _: OLE, ForeignWorkbookError, "use Import"),
        (lambda _: OLE + "EncryptedPackage".encode("utf-16-le"), InputError, "password"),
        (edited_hidden_sheet("B1", 2), NewerFormatError, "newer version"),
        (edited_hidden_sheet("B3", "AAAA"), DamagedFileError, "damaged"),
        (edited_hidden_sheet("A1", None), DamagedFileError, "damaged"),
        (lambda content: content[:-200], DamagedFileError, "damaged"),
        (lambda content: bytes(len(content)), DamagedFileError, "damaged"),
    ],
)
def test_a_file_that_cannot_be_opened_says_why_and_is_backed_up_before_it_is_replaced(
    path, spoil, error, said
):
    path.write_bytes(before := spoil(path.read_bytes()))
    with pytest.raises(InputError, match=said) as caught:
        open_budget(path)
    assert type(caught.value) is error
    assert path.name in str(caught.value)

    for _ in range(2):
        path.write_bytes(before)
        save_budget(path, DOCUMENT, ENGLISH)
    assert [file.read_bytes() for file in set(path.parent.iterdir()) - {path}] == [before, before]


def test_flipped_bytes_give_a_message_or_the_same_document(path):
    content, chance = path.read_bytes(), random.Random(1)
    for _ in range(60):
        spoiled = bytearray(content)
        spoiled[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
        path.write_bytes(spoiled)
        try:
            assert open_budget(path).document == DOCUMENT
        except InputError as error:
            assert path.name in str(error)


def test_a_full_disk_leaves_the_old_file_and_no_other(path, monkeypatch):
    with editing(path) as book:
        add_sheet(book)
    before, writes = path.read_bytes(), []

    def fill_up_after_the_backup(descriptor):
        writes.append(descriptor)
        if len(writes) > 1:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_up_after_the_backup)
    with pytest.raises(InputError, match="disk is full"):
        save_budget(path, library.example("tss"), ENGLISH)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == {path: before}


def test_a_change_on_disk_is_seen(path):
    stamp = open_budget(path).stamp
    assert not changed_on_disk(path, stamp)
    saved = save_budget(path, library.example("tss"), ENGLISH)
    assert changed_on_disk(path, stamp)
    assert not changed_on_disk(path, saved.stamp)
    path.unlink()
    assert not changed_on_disk(path, stamp)


def test_opening_imports_nothing_heavy(path):
    script = (
        "import sys, pathlib; from incerta.workbook.store import open_budget;"
        "open_budget(pathlib.Path(sys.argv[1]));"
        "print(sorted({'openpyxl', 'xlsxwriter', 'matplotlib', 'PySide6'} & set(sys.modules)))"
    )
    run = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == "[]"
