"""Sheets and workbooks for tests, drawn as text: cells between bars, with [[Name]] starting a sheet."""

import io
import re
import zipfile

import xlsxwriter

from incerta.sheets.cells import area_of
from incerta.sheets.reading import sheets_in


def workbook(drawing: str, decorate=None, emptied=None) -> bytes:
    """Numbers are stored as numbers, 12% in a per cent format, 'text as text, and =A1→3 with its value.

    A line such as @B1:D1 merges cells. `emptied` names, by sheet, the cells to leave as empty boxes.
    """
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        percent = book.add_format({"num_format": "0.0%"})
        box = book.add_format({"border": 1})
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
            for cell in (emptied or {}).get(name, ()):
                sheet.write_blank(*cell, None, box)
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


def parts(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(content: bytes, part: str, change) -> bytes:
    """The workbook with `change` applied to the text of one part, which it may lack."""
    files = parts(content)
    files[part] = change(files.get(part, b"").decode()).encode()
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return result.getvalue()
