"""Reading large sheets, beside openpyxl's fastest mode and beside a small sheet.

python -m tests.benchmarks.bench_reading
"""

import io
import time

import openpyxl
import xlsxwriter

from incerta import library
from incerta.sheets.forms.recognition import detect_method, recognise
from incerta.sheets.reading import sheets_in
from tests.sheets.making import rewritten

HEADER = ("Muestra", "Peso inicial (g)", "Peso final (g)", "Volumen (mL)")


def rows(count):
    yield HEADER
    yield from ((f"M-{row}", 0.12 + row % 97 / 1e4, 0.14 + row % 89 / 1e4, 100) for row in range(count))


def as_xlsx(count):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows(count)):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def as_csv(count):
    return "\n".join(";".join(map(str, row)) for row in rows(count)).encode()


def formatted_to_the_end(content):
    blank = "".join(
        f'<row r="{row}"><c r="A{row}" s="0"/><c r="B{row}" s="0"/></row>' for row in range(20, 2**20 + 1)
    )
    return rewritten(
        content, "xl/worksheets/sheet1.xml", lambda xml: xml.replace("</sheetData>", f"{blank}</sheetData>")
    )


def with_openpyxl(content, _):
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    book.active.reset_dimensions()
    return sum(1 for _ in book.active.iter_rows(values_only=True))


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def main():
    large = {}
    for name, make in (("CSV", as_csv), (".xlsx", as_xlsx)):
        small, large[name] = make(10_000), make(100_000)
        base, own = seconds(sheets_in, small, name), seconds(sheets_in, large[name], name)
        print(f"{name}: 100,000 rows in {own:.2f} s, {own / base:.1f} times 10,000 rows")
    for name, content in (
        ("100,000 rows", large[".xlsx"]),
        ("formatted to the last row", formatted_to_the_end(as_xlsx(10))),
    ):
        own, theirs = seconds(sheets_in, content, name), seconds(with_openpyxl, content, name)
        print(f"{name}: {own:.2f} s, {theirs / own:.1f} times faster than openpyxl's read-only mode")
    sheets = sheets_in(large["CSV"], "CSV")
    took = seconds(detect_method, sheets) + seconds(recognise, sheets, library.example("tss"))
    print(f"looking for a form in 100,000 rows: {took:.2f} s")


if __name__ == "__main__":
    main()
