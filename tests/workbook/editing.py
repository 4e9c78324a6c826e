"""Changing a saved workbook as a supervisor would, with a library that shares no code with Incerta's reader."""

import io
import re
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import msgspec
import openpyxl

from incerta.workbook import budget_sheet, layout
from incerta.workbook.archive import Archive
from incerta.workbook.store import open_budget

_REFERENCE = re.compile(
    r""""[^"]*"|(?:'?(\w+)'?!)?(\$?[A-Z]{1,2}\$?)(\d+)(?:(:\$?[A-Z]{1,2}\$?)(\d+))?(?![\w(])"""
)


def without_figures():
    """Drawing takes most of the time that a small workbook takes, here and in LibreOffice."""
    return mock.patch.multiple(budget_sheet, add_diagram=lambda *_: None, add_pie=lambda *_: None)


def opened(content):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "budget.xlsx")
        path.write_bytes(content)
        return open_budget(path)


def named(content, name):
    """The stored value of a defined name's cell."""
    archive = Archive(content)
    sheet, area = archive.names[name.casefold()]
    return archive.grid(sheet).values.get((area.top, area.left))


def first_sheet_texts(content):
    archive = Archive(content)
    return [
        value for value in archive.grid(next(iter(archive.sheets))).values.values() if isinstance(value, str)
    ]


class Edited:
    """A workbook open in openpyxl. Saving it drops every stored value of a formula."""

    def __init__(self, content):
        self.book = openpyxl.load_workbook(io.BytesIO(content))
        pieces = [text for key, text in self.book[layout.HIDDEN_SHEET].values if key == layout.LAYOUT_KEY]
        sheets = msgspec.json.decode(layout.unpack(pieces), type=list[layout.SheetLayout])
        self.bindings = {binding.address: binding for sheet in sheets for binding in sheet.bindings}

    def cells(self, where):
        """The cells of a defined name, or of the input bound to an address."""
        name = where if isinstance(where, str) else self.bindings[where].name
        ((sheet, area),) = self.book.defined_names[name].destinations
        found = self.book[sheet][area.replace("$", "")]
        return [cell for row in found for cell in row] if isinstance(found, tuple) else [found]

    def set(self, where, value, index=0):
        self.cells(where)[index].value = value
        return self

    def clear(self, where):
        for cell in self.cells(where):
            cell.value = None
        return self

    def insert_rows(self, sheet, before, count):
        """As a spreadsheet does it: formulas and names follow. `before` counts from 1."""

        def moved(formula, home):
            def move(match):
                if not match[2] or (match[1] or home) != sheet:
                    return match[0]
                rows = [
                    str(int(row) + count * (int(row) >= before)) if row else "" for row in match.group(3, 5)
                ]
                return f"{match.string[match.start() : match.start(2)]}{match[2]}{rows[0]}{match[4] or ''}{rows[1]}"

            return _REFERENCE.sub(move, formula)

        self.insert_bare_rows(sheet, before, count)
        for page in self.book:
            for cell in (cell for row in page.iter_rows() for cell in row if cell.data_type == "f"):
                cell.value = moved(cell.value, page.title)
        for name in self.book.defined_names.values():
            name.attr_text = moved(name.attr_text, "")
        return self

    def insert_bare_rows(self, sheet, before, count):
        """As a script does it: formulas and names stay as they were."""
        page = self.book[sheet]
        for merged in list(page.merged_cells.ranges):
            page.unmerge_cells(merged.coord)
        page.insert_rows(before, count)
        return self

    @property
    def content(self):
        stream = io.BytesIO()
        self.book.save(stream)
        return stream.getvalue()


@contextmanager
def editing(path):
    edited = Edited(path.read_bytes())
    yield edited
    path.write_bytes(edited.content)
