"""A workbook while it is written: its sheets, formats and defined names, and last the hidden sheet."""

import io
from collections import Counter
from collections.abc import Sequence
from typing import Any

import msgspec
import xlsxwriter

from incerta import __version__
from incerta.core.budget import Evaluation
from incerta.core.text import Locale, Words
from incerta.workbook import layout
from incerta.workbook.page import ROW_HEIGHT, Page
from incerta.workbook.structure import FORMAT_VERSION, encode_document
from incerta.workbook.styles import Style

_A4 = 9
_RUN_FONTS: dict[str, dict[str, int]] = {
    "upright": {},
    "italic": {"italic": True},
    "subscript": {"font_script": 2},
    "superscript": {"font_script": 1},
}
_ALLOWED_WHEN_LOCKED = dict.fromkeys(("insert_rows", "format_rows", "format_columns", "format_cells"), True)


class Book:
    def __init__(self, evaluation: Evaluation, locale: Locale) -> None:
        self.evaluation = evaluation
        self.document = evaluation.document
        self.locale = locale
        self._stream = io.BytesIO()
        #: XlsxWriter's workbook.
        self.file = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self.pages: list[Page] = []
        self._formats: dict[Style, Any] = {}
        self._marks: dict[Style, Any] = {}
        self._fonts: dict[tuple[Style, str], Any] = {}
        self._names: set[str] = set()
        self._numbers: Counter[str] = Counter()

    def add_page(self, name: Words, widths: Sequence[float], landscape: bool = False) -> Page:
        """A new last sheet that prints one page wide. `widths` are those of its columns, in characters."""
        sheet = self.file.add_worksheet(self.locale.say(name))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_default_row(ROW_HEIGHT)
        sheet.hide_gridlines(2)
        sheet.protect("", _ALLOWED_WHEN_LOCKED)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # Excel keeps one rule for a cell.
        sheet.set_paper(_A4)
        if landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.center_horizontally()
        sheet.set_margins(left=0.55, right=0.55, top=0.55, bottom=0.7)
        numbering = self.locale.tr("Page {page} of {pages}", page="&P", pages="&N")
        sheet.set_footer(f"&L&8Incerta {__version__} · &F · &A&R&8{numbering}", {"margin": 0.35})
        self.pages.append(Page(self, sheet, widths, landscape))
        return self.pages[-1]

    def format(self, style: Style) -> Any:
        if style not in self._formats:
            self._formats[style] = self.file.add_format(style.properties())
        return self._formats[style]

    def mark(self, style: Style) -> Any:
        """The ink and number format of `style`, as a conditional format takes them."""
        if style not in self._marks:
            properties = style.properties()
            keys = ("bold", "italic", "font_color", "num_format")
            self._marks[style] = self.file.add_format({key: properties[key] for key in keys})
        return self._marks[style]

    def font(self, style: Style, run: str) -> Any:
        """For a stretch of text in the style `run` of notation.Run."""
        if (style, run) not in self._fonts:
            self._fonts[style, run] = self.file.add_format(style.properties() | _RUN_FONTS[run])
        return self._fonts[style, run]

    def define_name(self, name: str, reference: str, numbered: bool = False) -> str:
        """Excel's names ignore case, so one that is taken gets a number too. Gives the name as defined."""
        stem = name
        while numbered or name.casefold() in self._names:
            self._numbers[stem] += 1
            name, numbered = f"{stem}_{self._numbers[stem]}", False
        self._names.add(name.casefold())
        self.file.define_name(name, f"={reference}")
        return name

    def finish(self) -> bytes:
        for page in self.pages:
            page.paginate()
        sheet = self.file.add_worksheet(layout.HIDDEN_SHEET)
        sheet.write_row(0, 0, (layout.FORMAT_KEY, FORMAT_VERSION))
        contents = {
            layout.DOCUMENT_KEY: encode_document(self.document),
            layout.LAYOUT_KEY: msgspec.json.encode([page.layout() for page in self.pages]),
        }
        rows = [(layout.PROGRAM_KEY, f"Incerta {__version__}")]
        rows += [(key, piece) for key, content in contents.items() for piece in layout.pack(content)]
        for row, cells in enumerate(rows, 1):
            for column, text in enumerate(cells):
                sheet.write_string(row, column, text)
        sheet.protect()
        sheet.hide()
        self.file.close()
        return self._stream.getvalue()
