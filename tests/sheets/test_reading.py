import io
import re
import zipfile
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from incerta.core.text import InputError
from incerta.sheets import cells, package
from incerta.sheets.cells import Area, Fault, Moment, Percent, cell_name, position_of
from incerta.sheets.reading import read_sheets, sheets_in, sheets_in_text
from tests.sheets.making import rewritten, workbook

DATA = Path(__file__).parents[1] / "fixtures" / "sheets"
TABLE = [("Título",), (), ("Código", "Peso (µg)"), ("Ñ-1", "21,5")]
SHEET = "xl/worksheets/sheet1.xml"


def rows_of(content):
    return sheets_in(content, "lab.xlsx")[0].rows


@pytest.mark.parametrize("separator", [";", "\t", "|", ","])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_text_in_any_usual_encoding_and_separator(encoding, separator):
    lines = (separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in TABLE)
    assert rows_of("\r\n".join(lines).encode(encoding)) == TABLE


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Lectura\n66,4\n128,5", [("Lectura",), ("66,4",), ("128,5",)]),
        ("a,b\n66,4\n128,5", [("a", "b"), ("66", "4"), ("128", "5")]),
        ("Masa, g;0,1\nVolumen, mL;100", [("Masa, g", "0,1"), ("Volumen, mL", "100")]),
        ("sep=;\na;b", [("a", "b")]),
        ('a\t\t"two\nlines"\r\n', [("a", None, "two\nlines")]),
    ],
)
def test_clipboard_text(text, rows):
    assert sheets_in_text(text, "Clipboard")[0].rows == rows


def test_an_unclosed_quote_does_not_swallow_the_rows_after_it():
    assert sheets_in_text('A;"roto\nB;2\nC;3', "x")[0].rows == [("A", "roto"), ("B", "2"), ("C", "3")]


@pytest.mark.parametrize("name", ["kinds.xlsx", "kinds.xls", "kinds.ods"])
def test_every_kind_of_cell_whatever_the_file_is_called(name, tmp_path):
    disguised = tmp_path / "análisis.csv"
    disguised.write_bytes((DATA / name).read_bytes())
    first, second = read_sheets(disguised)
    values = [first.value(row, 1) for row in range(1, 7)]
    assert values == [0.1292, 0.999, "0,5", Fault("#DIV/0!"), "2025-03-17", 0.2584]
    assert [type(value) for value in values] == [float, Percent, str, Fault, Moment, float]
    assert (first.merged, first.shown(0, 2), first.value(0, 2)) == ([Area(0, 0, 0, 2)], "Título", None)
    assert (second.name, second.place(2, 1), second.value(2, 1)) == ("Año", "Año!B3", 7)


def test_a_table_exported_as_html():
    page = "<html><table><tr><td rowspan=2>A &amp; B<td colspan=2>g<tr><td>1,5</td><td>2</td></tr></table>"
    assert rows_of(page.encode()) == [("A & B", "g"), (None, "1,5", "2")]


def test_formulas_without_a_stored_value():
    bare = rewritten(workbook("\n1 | =A1→5"), SHEET, lambda xml: re.sub("(?<=</f>)<v>.*?</v>", "", xml))
    placeholders = workbook("\n1 | =A1→0 | =A1→0")
    assert rows_of(bare) == [(1, Fault())]
    assert rows_of(placeholders) == [(1, Fault(), Fault())]
    assert rows_of(workbook("\n1 | =A1-1→0 | =A1→1")) == [(1, 0, 1)]


def test_a_per_cent_sign_or_a_unit_that_is_only_drawn_changes_nothing():
    def decorate(book):
        for column, code in enumerate(['0.0"%"', '0.0 "mS"', "0.00E+00", "[Red]0.0\\m"]):
            book.worksheets()[0].write_number(0, column, 99.9, book.add_format({"num_format": code}))
        book.worksheets()[0].write_datetime(1, 0, date(2025, 1, 2), book.add_format({"num_format": "mmm-yy"}))

    first, second = rows_of(workbook("\n", decorate))
    assert ([type(value) for value in first], second) == ([float] * 4, ("2025-01-02",))


def test_prefixed_xml_without_addresses():
    def change(xml):
        xml = re.sub(r' r="\w+"', "", xml).replace("xmlns=", "xmlns:x=")
        return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml)

    assert rows_of(rewritten(workbook("\na | 1\nb | 2"), SHEET, change)) == [("a", 1), ("b", 2)]


def test_a_sheet_formatted_to_its_last_row_is_ordinary():
    rows = "".join(f'<row r="{row}" s="1"><c r="A{row}" s="1"/></row>' for row in range(2, 1_048_577, 8))
    content = rewritten(
        workbook("\na | 1"), SHEET, lambda xml: xml.replace("</sheetData>", f"{rows}</sheetData>")
    )
    assert rows_of(content) == [("a", 1)]


def test_a_stray_cell_in_the_far_corner_costs_little():
    content = workbook("\na", lambda book: book.worksheets()[0].write_string(1_048_575, 16_383, "x"))
    assert sheets_in(content, "lab.xlsx")[0].value(1_048_575, 16_383) == "x"


def test_the_limits(monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELLS", 3)
    with pytest.raises(InputError, match="beyond the limits"):
        rows_of(b"a;b\n1;2")
    monkeypatch.setattr(package, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more than"):
        rows_of(workbook("\na"))


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, "<a/>")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "no cells"),
        (b";;\n;;", "no cells"),
        (b"%PDF-1.7", "not a sheet"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x01", "not a sheet"),
        (zipped("letter.xml"), "not a sheet"),
        (workbook("\na")[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (rewritten(workbook("\na"), SHEET, lambda xml: xml.replace("?>", "?><!DOCTYPE a []>")), "damaged"),
    ],
    ids=range(9),
)
def test_files_that_cannot_be_used(content, reason):
    with pytest.raises(InputError, match=rf"lab\.xlsx .*{reason}"):
        rows_of(content)


@settings(max_examples=150)
@given(
    st.sampled_from(["kinds.xlsx", "kinds.xls", "kinds.ods"]),
    st.floats(0, 1, exclude_max=True),
    st.binary(min_size=1, max_size=4),
)
def test_damage_anywhere_gives_cells_or_a_message(name, share, noise):
    content = (DATA / name).read_bytes()
    place = int(share * len(content))
    try:
        assert sheets_in(content[:place] + noise + content[place + len(noise) :], name)
    except InputError as error:
        assert name in str(error)


@pytest.mark.parametrize("content", [b"a;1\n" * 5000, workbook("\na | 1")], ids=["csv", "xlsx"])
def test_progress_rises_and_can_cancel(content):
    shares = []
    sheets_in(content, "lab", shares.append)
    assert len(shares) > 1 and shares == sorted(shares) and shares[-1] <= 1

    def cancel(_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        sheets_in(content, "lab", cancel)


@given(st.integers(0, 1_048_575), st.integers(0, 16_383))
def test_cell_names_read_back(row, column):
    assert position_of(cell_name(row, column)) == (row, column)
