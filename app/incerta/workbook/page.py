"""The toolkit that sheets are written with. Rows and columns count from 0.

To add a sheet, write a function that takes the `Book`, and call it from `writing.write_workbook`:

    page = book.add_page(Text("Blanks"), FORM_WIDTHS)
    page.title(Text("Detection limit"))
    s = page.field(Text("Standard deviation s"), ("study", "s"), "mg/L", NOT_NEGATIVE)
    page.figure("LOD", derive("3 * s", {"s": s}), "mg/L")

`title`, `heading`, `note`, `field` and `figure` each fill the row at `page.row` and move down. The other methods
write where they are told. Inputs (`entry`, `series`, `words`, `choice`, `field`) are bound to their address in
the document and are read back with no further code. Only a `table` needs a hook to read it: see
`samples_sheet`. What has no input cell comes back from the hidden sheet.

Write through these methods only: any other content of a sheet is taken for something that a user added.
"""

import datetime
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from incerta.core.checks import ANY, LARGEST, Bounds
from incerta.core.entries import Entry, Example, Series, number_of
from incerta.core.notation import Run, Runs
from incerta.core.record import Address, get
from incerta.core.text import InputError, Text, Words
from incerta.workbook import styles
from incerta.workbook.formulas import (
    LONGEST_FORMULA,
    PASSED,
    Case,
    Term,
    entry_cases,
    entry_value,
    first_problem,
    literal,
    printable,
    quoted,
)
from incerta.workbook.layout import LONGEST_TEXT, Area, Binding, BindingKind, SheetLayout, cell_name, value_at
from incerta.workbook.pagination import paginate
from incerta.workbook.styles import Style

if TYPE_CHECKING:
    from incerta.workbook.book import Book

#: The columns that `field` and `figure` fill, and widths that suit them.
LABEL, VALUE, UNIT, CHECK = range(4)
FORM_WIDTHS = (44.0, 16.0, 14.0, 34.0)
ROW_HEIGHT = 15.0
#: Empty input cells after a series, for readings that a supervisor adds.
SPARE_CELLS = 2
_TALLEST_ROW = 409
_LARGEST_NUMBER = 9.99e307  # Excel's.


class Page:
    def __init__(self, book: "Book", sheet: Any, widths: Sequence[float], landscape: bool) -> None:
        self.book = book
        self.locale = book.locale
        #: XlsxWriter's worksheet, for what is not a cell's content: panes, page set-up, conditional formats.
        self.sheet = sheet
        self.widths = widths
        #: The first free row.
        self.row = 0
        #: Count here each chart or picture that is put on `sheet`.
        self.drawings = 0
        #: The rows where a printed page may begin, and those where one must.
        self.sections: list[int] = []
        self.new_pages: list[int] = []
        self._landscape = landscape
        self._prefix = "'{}'!".format(sheet.name.replace("'", "''"))
        self._anchor = book.define_name("sheet", self._absolute(Area(0, 0, 0, 0)), numbered=True)
        self._bindings: list[Binding] = []
        self._constants: dict[tuple[int, int], str | float] = {}
        self._formulas: dict[tuple[int, int], str] = {}
        self._heights: dict[int, float] = {}

    def next_row(self) -> int:
        self.row += 1
        return self.row - 1

    def title(self, words: Words) -> None:
        self.heighten(self.row, 26)
        self.text(self.next_row(), 0, words, styles.TITLE)

    def heading(self, words: Words) -> None:
        """A ruled heading across the page, with room above it."""
        self.sections.append(self.row)
        self.heighten(self.row, 26)
        self.text(self.next_row(), 0, words, styles.HEADING, span=len(self.widths))

    def note(self, words: Words, style: Style = styles.NOTE) -> None:
        """A paragraph across the page."""
        self.text(self.next_row(), 0, words, style.but(wrap=True, valign="top"), span=len(self.widths))

    def field(
        self,
        label: Words | Runs,
        address: Address,
        unit: str = "",
        bounds: Bounds = ANY,
        optional: bool = False,
    ) -> Term:
        """A row with a number input and its check. Formulas derived from it are blanked while it is wrong."""
        row, entry = self._labelled_row(label, unit), value_at(self.book.document, address)
        cell = self.entry(row, VALUE, address)
        if unit == "%":
            # Typing 2% stores 0.02 and formats it to read 2% still. This shows the number that counts.
            rule = {
                "type": "no_blanks",
                "format": self.book.mark(styles.INPUT.but(number_format='General" "')),
            }
            self.sheet.conditional_format(row, VALUE, row, VALUE, rule)
        cases = entry_cases(cell, entry, bounds)
        if optional:
            cases[0] = (*cases[0][:2], None)
        return cell.checked_by(self.check(row, CHECK, cases))

    def check(
        self, row: int, column: int, cases: Sequence[Case], style: Style = styles.CHECK, span: int = 1
    ) -> Term:
        """A cell that says, in red, the first of `cases` that holds. Give it to `Term.checked_by`."""
        self.mark_problems(Area(row, column, row, column))
        return self.formula(row, column, first_problem(cases, self.locale), style, span)

    def mark_problems(self, area: Area) -> None:
        """Turn red the cells that do not hold PASSED."""
        rule = {
            "type": "cell",
            "criteria": "!=",
            "value": quoted(PASSED),
            "format": self.book.mark(styles.PROBLEM),
        }
        self.sheet.conditional_format(area.top, area.left, area.bottom, area.right, rule)

    def column_heads(self, heads: Sequence[Words]) -> None:
        """A row with the headings of a table."""
        row = self.next_row()
        for column, head in enumerate(heads):
            self.text(row, column, head, styles.COLUMN_HEAD)

    def figure(
        self, label: Words | Runs, formula: Term, unit: str = "", style: Style = styles.FIGURE
    ) -> Term:
        """A row with a formula."""
        return self.formula(self._labelled_row(label, unit), VALUE, formula, style)

    def text(self, row: int, column: int, words: Words, style: Style = styles.PLAIN, span: int = 1) -> Term:
        """Text that stays text, whatever it looks like, merged over `span` columns."""
        text = self.locale.say(words)
        self._lay_out(row, column, text, style, span)
        self._write(row, column, text, self.book.format(style))
        if text:
            self._constants[row, column] = text[:LONGEST_TEXT]
        return Term(self.reference(row, column), text)

    def runs(self, row: int, column: int, runs: Runs, style: Style = styles.PLAIN, span: int = 1) -> None:
        """Typeset text, with italics and subscripts."""
        runs = tuple(Run(printable(run.text), run.style) for run in runs if run.text)
        text = "".join(run.text for run in runs)
        self.text(row, column, text, style, span)
        if len(runs) > 1 and len(text) <= LONGEST_TEXT:
            fragments = [part for run in runs for part in (self.book.font(style, run.style), run.text)]
            self.sheet.write_rich_string(row, column, *fragments, self.book.format(style))

    def number(self, row: int, column: int, value: float, style: Style = styles.FIGURE) -> Term:
        """A number that is neither an input nor live."""
        term = Term(self.reference(row, column), value)
        self._write(row, column, term.shown, self.book.format(style))
        self._constants[row, column] = term.shown
        return term

    def formula(self, row: int, column: int, term: Term, style: Style = styles.FIGURE, span: int = 1) -> Term:
        """A locked formula with its value. Gives the cell."""
        self._lay_out(row, column, str(term.shown), style, span)
        self._formulas[row, column] = self._write_formula(row, column, term, style)
        return Term(self.reference(row, column), term.value)

    def entry(self, row: int, column: int, address: Address, style: Style = styles.INPUT) -> Term:
        """An input for the number field at `address`, with no check."""
        entry = value_at(self.book.document, address)
        self._write_entry(row, column, entry, style)
        return Term(self._bind_numbers("entry", address, Area(row, column, row, column)), entry_value(entry))

    def series(self, row: int, column: int, address: Address, length: int = 0, across: bool = False) -> Term:
        """Inputs for the series at `address`, `length` cells or its own and SPARE_CELLS, down or `across`."""
        series: Series = get(self.book.document, address)
        last = max(length or len(series) + SPARE_CELLS, len(series), 2) - 1
        area = Area(row, column, row, column + last) if across else Area(row, column, row + last, column)
        return self.block("series", address, area, series)

    def block(self, kind: BindingKind, address: Address, area: Area, entries: Sequence[Entry]) -> Term:
        """Inputs over `area`, filled row by row. The term's value holds the entries that are not empty."""
        for index, (row, column) in enumerate(area.cells):
            self._write_entry(row, column, entries[index] if index < len(entries) else "", styles.INPUT)
        values = np.array([entry_value(entry) for entry in entries if entry != ""])
        return Term(self._bind_numbers(kind, address, area), values)

    def words(self, row: int, column: int, address: Address, span: int = 1, is_date: bool = False) -> Term:
        """An input for the text at `address`. A date is stored as YYYY-MM-DD."""
        text: str = get(self.book.document, address)
        style = (styles.DATE_INPUT if is_date else styles.TEXT_INPUT).but(wrap=True)
        self._lay_out(row, column, text, style, span)
        if is_date and (day := _day(text)):
            self.sheet.write_datetime(row, column, day, self.book.format(style))
        else:
            self._write(row, column, text, self.book.format(style))
        return Term(self.bind("date" if is_date else "text", address, Area(row, column, row, column)), text)

    def choice(
        self, row: int, column: int, address: Address, options: Mapping[Any, Words], span: int = 1
    ) -> Term:
        """A drop-down input for the value at `address`, one of the keys of `options`. It holds that one's text."""
        texts = {self.locale.say(words): value for value, words in options.items()}
        text = self.locale.say(options[get(self.book.document, address)])
        style = styles.INPUT.but(shrink=True)
        self._lay_out(row, column, text, style, span)
        self._write(row, column, text, self.book.format(style))
        self.sheet.data_validation(row, column, row, column, {"validate": "list", "source": list(texts)})
        return Term(self.bind("choice", address, Area(row, column, row, column), texts), text)

    def table(
        self, key: str, columns: Sequence[tuple[Words, Style]], rows: Iterable[Sequence[Entry | Term | None]]
    ) -> None:
        """A table of any length from `page.row` down, the last thing on its sheet. One name covers all of it.

        `columns` gives each heading and the style of its cells, which is INPUT or TEXT_INPUT for an input.
        On reading, `Reading.table(key)` gives its rows as they then are, and nothing in it is bound or compared.
        """
        head = self.row
        self.column_heads([heading for heading, _ in columns])
        for column, (_, style) in enumerate(columns):
            # Rows that a supervisor adds below can be typed in.
            self.sheet.set_column(
                column, column, self.widths[column], self.book.format(style.but(fill="", lines=()))
            )
        self.bind("table", (key,), Area(head, 0, head, len(columns) - 1))
        self.sheet.freeze_panes(head + 1, 1)
        self.sheet.repeat_rows(head)
        formats = [self.book.format(style) for _, style in columns]
        for cells in rows:
            row = self.next_row()
            for column, cell in enumerate(cells):
                if isinstance(cell, Term):
                    self._write_formula(row, column, cell, columns[column][1])
                elif isinstance(cell, Example):
                    self._write(
                        row, column, cell.example, self.book.format(styles.example_input(cell.example))
                    )
                else:
                    self._write(row, column, "" if cell is None else cell, formats[column])

    def reference(self, top: int, left: int, bottom: int | None = None, right: int | None = None) -> str:
        """A cell or a range, as formulas on any sheet write it."""
        end = "" if bottom is None else f":{cell_name(bottom, left if right is None else right)}"
        return f"{self._prefix}{cell_name(top, left)}{end}"

    def bind(self, kind: BindingKind, address: Address, area: Area, options: Mapping[str, Any] = {}) -> str:
        name = self.book.define_name("cells", self._absolute(area), numbered=True)
        self._bindings.append(Binding(name, kind, address, area, options))
        is_cell = (area.top, area.left) == (area.bottom, area.right)
        return self.reference(area.top, area.left, None if is_cell else area.bottom, area.right)

    def name_cell(self, name: str, row: int, column: int) -> None:
        self.book.define_name(name, self._absolute(Area(row, column, row, column)))

    def set_height(self, row: int, points: float) -> None:
        self._heights[row] = min(points, _TALLEST_ROW)
        self.sheet.set_row(row, self._heights[row])

    def heighten(self, row: int, points: float) -> None:
        if points > self._heights.get(row, ROW_HEIGHT):
            self.set_height(row, points)

    def height_of(self, top: int, end: int) -> float:
        """Of the rows from `top` up to `end`, in points."""
        return sum(self._heights.get(row, ROW_HEIGHT) for row in range(top, end))

    def paginate(self) -> None:
        if not any(binding.kind == "table" for binding in self._bindings):  # That repeats its headings.
            paginate(self, self._landscape)

    def layout(self) -> SheetLayout:
        return SheetLayout(
            self.sheet.name,
            self._anchor,
            tuple(self._bindings),
            tuple((*place, content) for place, content in self._constants.items()),
            tuple((*place, text) for place, text in self._formulas.items()),
            self.drawings,
        )

    def _labelled_row(self, label: Words | Runs, unit: str) -> int:
        row = self.next_row()
        if isinstance(label, tuple):
            self.runs(row, LABEL, label, styles.LABEL)
        else:
            self.text(row, LABEL, label, styles.LABEL)
        self.text(row, UNIT, unit, styles.UNIT)
        return row

    def _absolute(self, area: Area) -> str:
        corners = dict.fromkeys((cell_name(area.top, area.left), cell_name(area.bottom, area.right)))
        return self._prefix + ":".join(re.sub(r"(\D+)(\d+)", r"$\1$\2", corner) for corner in corners)

    def _bind_numbers(self, kind: BindingKind, address: Address, area: Area) -> str:
        rule = {
            "validate": "decimal",
            "criteria": "between",
            "minimum": literal(-LARGEST),
            "maximum": literal(LARGEST),
            "error_message": self.locale.tr("This is not a number."),
        }
        self.sheet.data_validation(area.top, area.left, area.bottom, area.right, rule)
        return self.bind(kind, address, area)

    def _write_entry(self, row: int, column: int, entry: Entry, style: Style) -> None:
        value = number_of(entry)
        self._write(row, column, str(entry) if value is None else value, self.book.format(style))
        if isinstance(entry, Example):
            # The mark goes when the supervisor types another number, as it does in the window.
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": literal(entry.example),
                "format": self.book.mark(styles.example_input(entry.example)),
            }
            self.sheet.conditional_format(row, column, row, column, rule)

    def _lay_out(self, row: int, column: int, text: str, style: Style, span: int) -> None:
        if span > 1:
            self.sheet.merge_range(row, column, row, column + span - 1, "", self.book.format(style))
        if style.wrap:
            # Excel fits no row to merged cells, and none at all until it is edited.
            width = sum(self.widths[column : column + span]) or self.widths[-1]
            fits = max((width - 2 * style.indent) * (11.0 if style.bold else 11.8) / style.size, 1)
            lines = sum(math.ceil(len(line) / fits) or 1 for line in text.split("\n"))
            self.heighten(row, lines * style.size * 1.3 + 0.5)

    def _write(self, row: int, column: int, content: str | float, look: Any) -> None:
        if not isinstance(content, str):
            if abs(content) < _LARGEST_NUMBER:
                self.sheet.write_number(row, column, content, look)
            else:
                self.sheet.write_string(row, column, repr(content), look)
        elif not content:
            self.sheet.write_blank(row, column, None, look)
        elif content.startswith("<r>") and content.endswith("</r>"):  # XlsxWriter 3.2 takes this for markup.
            self.sheet.write_rich_string(row, column, content[0], look, content[1:LONGEST_TEXT], look)
        else:
            self.sheet.write_string(row, column, content[:LONGEST_TEXT], look)

    def _write_formula(self, row: int, column: int, term: Term, style: Style) -> str:
        text, shown = term.text.replace(self._prefix, ""), term.shown
        if len(text) >= LONGEST_FORMULA:
            raise InputError(Text("This budget is too large for a workbook: a formula passes Excel's limit."))
        self.sheet.write_formula(row, column, f"={text}", self.book.format(style.fitted_to(shown)), shown)
        return text


def _day(text: str) -> datetime.date | None:
    try:
        day = datetime.date.fromisoformat(text)
    except ValueError:
        return None
    return day if day.isoformat() == text and day.year > 1900 else None
