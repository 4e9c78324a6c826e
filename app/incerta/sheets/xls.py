"""Cells of Excel 97–2003 files."""

import io
from typing import Any

import xlrd

from incerta.core.text import InputError, Text
from incerta.sheets.cells import Area, Fault, Intake, Sheet, Value
from incerta.sheets.formats import Conversion, conversion

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


def read_xls(content: bytes, intake: Intake) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,
        )
    except Exception as error:  # xlrd meets a damaged file with assertions and errors of every kind.
        if _ENCRYPTED_XLSX in content or "encrypted" in str(error):
            raise InputError(
                Text("{file} has a password. Save a copy without one.", file=intake.file)
            ) from None
        raise ValueError(error) from error
    codes = {number: item.format_str for number, item in book.format_map.items()}
    conversions = {
        index: conversion(style.format_key, codes.get(style.format_key), bool(book.datemode))
        for index, style in enumerate(book.xf_list)
    }
    sheets: list[Sheet] = []
    for page in book.sheets():
        intake.report(len(sheets) / book.nsheets)
        merged = [Area(top, left, bottom - 1, right - 1) for top, bottom, left, right in page.merged_cells]
        sheets.append(Sheet(page.name, merged=merged, hidden=bool(page.visibility)))
        for row in range(page.nrows):
            cells = [_value(cell, conversions.get(cell.xf_index)) for cell in page.row(row)]
            intake.add_row(sheets[-1], row, cells)
    return sheets


def _value(cell: Any, convert: Conversion | None) -> Value:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return convert(cell.value) if convert else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Fault(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return str(cell.value).strip() or None
