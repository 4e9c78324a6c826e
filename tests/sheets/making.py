"""Sheets and workbooks for tests, drawn as text: cells between bars, with [[Name]] starting a sheet."""

import io
import re

import xlsxwriter

from incerta.sheets.cells import area_of
from incerta.sheets.reading import sheets_in


def workbook(drawing: str, decorate=None) -> bytes:
    """Numbers are stored as numbers, 12% in a per cent format, 'text as text, and =A1→3 with its value.

    A line such as @B1:D1 merges cells.
    """
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        percent = book.add_format({"num_format": "0.0%"})
        parts = re.split(r"\[\[(.*?)\]\]", drawing if "[[" in drawing else f"[[Hoja1]]{drawing}")[1:]
        for name, body in zip(parts[::2], parts[1::2], strict=True):
            sheet = book.add_worksheet(name)
            lines = [line.strip() for line in body.split("\n")[1:]]
            for line in lines:
                for area in line[1:].split() if line.startswith("@") else ():
                    sheet.merge_range(*area_of(area), "")
            for row, line in enumerate(line for line in lines if not line.startswith("@")):
                for column, text in enumerate(map(str.strip, line.split("|"))):
                    _write(sheet, row, column, text, percent)
        if decorate:
            decorate(book)
    return content.getvalue()


def _write(sheet, row, column, text, percent):
    if text.startswith("=") and len(text) > 1:
        formula, _, value = text.partition("→")
        sheet.write_formula(row, column, formula, None, float(value) if value[-1:].isdigit() else value)
    elif re.fullmatch(r"-?[\d.]+%", text):
        sheet.write_number(row, column, float(f"{text[:-1]}e-2"), percent)
    elif re.fullmatch(r"-?\d+(\.\d+)?", text):
        sheet.write_number(row, column, float(text))
    elif text:
        sheet.write_string(row, column, text.removeprefix("'"))


def sheets(drawing: str):
    return sheets_in(workbook(drawing), "form.xlsx")
