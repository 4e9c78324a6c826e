"""A sheet as it is now against what Incerta wrote: where the inputs went, and what someone else changed."""

import re
from collections.abc import Mapping
from functools import cached_property

from incerta.workbook.alignment import Mark, Signatures, align_columns, align_rows, signatures
from incerta.workbook.archive import Archive, column_number
from incerta.workbook.contents import is_unchanged
from incerta.workbook.layout import Area, Binding, SheetLayout, cell_name

Place = tuple[int, int]

#: How far below its name a table's heading is looked for.
_MOST_SHIFTED = 100
_LAST_ROW = "1048576"

_TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")
    | (?P<function>[A-Za-z_][\w.]*\()
    | (?:(?P<sheet>'(?:[^']|'')+'|[^\W\d][\w.]*)!)?
      (?P<cells>\$?[A-Z]{1,3}(?:\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?|:\$?[A-Z]{1,3}))
    | (?P<number>[\d.]+(?:[eE][+-]?\d+)?)
    | \S""",
    re.VERBOSE,
)


class FoundSheet:
    """One of Incerta's sheets in a file that may have been edited since."""

    def __init__(self, archive: Archive, layout: SheetLayout, name: str) -> None:
        self.layout = layout
        self.name = name
        self.grid = archive.grid(name)
        self._archive = archive

    def place(self, row: int, column: int) -> str:
        return f"{self.name}!{cell_name(row, column)}"

    def locate(self, binding: Binding) -> tuple[str, Area] | None:
        """The sheet and cells of `binding` now, unless they were deleted."""
        if binding.name in self._archive.names and self._names_followed:
            return self._archive.names[binding.name]
        area = binding.area
        rows, columns = _span(self.rows, area.top, area.bottom), _span(self.columns, area.left, area.right)
        return (self.name, Area(rows[0], columns[0], rows[-1], columns[-1])) if rows and columns else None

    @cached_property
    def _names_followed(self) -> bool:
        """Whether a spreadsheet moved the names, and no script has moved cells since and left them behind."""
        names = self._archive.names
        named = [(item.area, names[item.name]) for item in self.layout.bindings if item.name in names]
        return any(now != (self.name, area) for area, now in named) and not any(
            self._is_left_behind(area, now[1]) for area, now in named if now and now[0] == self.name
        )

    def _is_left_behind(self, written: Area, named: Area) -> bool:
        """A cell that was cut and pasted takes its name along, but leaves its old place empty."""
        row, column = place = self._now(written.top, written.left)
        if place not in self.grid.values or place == (named.top, named.left):
            return False
        before, now = self._signatures
        own = before.get(written.top, set())
        return now.get(row, set()) >= own and (column != named.left or not now.get(named.top, set()) >= own)

    @cached_property
    def _marks(self) -> tuple[list[Mark], list[Mark]]:
        """The labels and formulas that were written, and those that are there now."""
        layout, grid = self.layout, self.grid
        written: list[Mark] = [(row, at, text) for row, at, text in layout.constants if isinstance(text, str)]
        labels = {text for _, _, text in written}
        tables = [self._archive.names.get(item.name) for item in layout.bindings if item.kind == "table"]
        end = min((table[1].top + _MOST_SHIFTED for table in tables if table), default=grid.last_row)
        found: list[Mark] = [
            (*place, str(content))
            for place, content in grid.values.items()
            if place[0] <= end and content in labels and place not in grid.formulas
        ]
        written += [(row, column, None) for row, column, _ in layout.formulas]
        found += [(*place, None) for place in grid.formulas if place[0] <= end]
        return written, found

    @cached_property
    def columns(self) -> dict[int, int]:
        """Where each written column is now."""
        filled = {item[1] for item in self.layout.constants}
        filled |= {at for item in self.layout.bindings for at in range(item.area.left, item.area.right + 1)}
        return align_columns(*self._marks, unmarked=filled)

    @cached_property
    def _signatures(self) -> tuple[Signatures, Signatures]:
        """Of the rows as written and as they are now, both in today's columns."""
        written, found = self._marks
        moved = [(row, self.columns[at], label) for row, at, label in written if at in self.columns]
        labels = {(column, label) for _, column, label in moved}
        return signatures(moved), signatures(mark for mark in found if mark[2] is None or mark[1:] in labels)

    @cached_property
    def rows(self) -> dict[int, int]:
        """Where each written row is now."""
        filled = {item[0] for item in (*self.layout.constants, *self.layout.formulas)}
        filled |= {at for item in self.layout.bindings for at in range(item.area.top, item.area.bottom + 1)}
        return align_rows(*self._signatures, unmarked=filled)

    def _now(self, row: int, column: int) -> Place:
        """With -1 for a row or column that is gone."""
        return self.rows.get(row, -1), self.columns.get(column, -1)

    def overwritten(self, sheets: Mapping[str, "FoundSheet"]) -> list[Place]:
        """The cells whose formula is gone or is another. `sheets` are by the names that they were written with."""
        changed = []
        for row, column, written in self.layout.formulas:
            now = self.grid.formulas.get(self._now(row, column))
            if now is None or (now not in ("", written) and _tokens(now) != self._moved(written, sheets)):
                changed.append((self.rows.get(row, row), self.columns.get(column, column)))
        return sorted(changed)

    def added(self) -> list[Place]:
        """The cells with content that Incerta did not write and does not read, formulas in inputs among them."""
        layout, grid = self.layout, self.grid
        own = {self._now(row, column) for row, column, _ in layout.formulas}
        own |= {
            place
            for row, column, written in layout.constants
            if is_unchanged(grid.values.get(place := self._now(row, column), ""), written)
        }
        first_row, last_column = grid.last_row + 1, -1
        for binding in layout.bindings:
            if (located := self.locate(binding)) is None:
                continue
            if binding.kind == "table":
                first_row, last_column = located[1].top + 1, located[1].right
            else:
                own |= {place for place in located[1].cells if place not in grid.formulas}
        return sorted(
            place
            for place in grid.values.keys() | grid.formulas.keys()
            if (place[0] < first_row or place[1] > last_column) and place not in own
        )

    def _moved(self, formula: str, sheets: Mapping[str, "FoundSheet"]) -> list[object]:
        """The tokens of a written formula, as a spreadsheet keeps it when cells are inserted or sheets renamed."""
        tokens = _tokens(formula)
        for index, token in enumerate(tokens):
            if isinstance(token, tuple) and (sheet := sheets.get(token[0] or self.layout.name)):
                corners = [
                    (sheet.columns.get(column, column), sheet.rows.get(row, row)) for column, row in token[1]
                ]
                tokens[index] = (token[0] and sheet.name, corners)
        return tokens


def _span(places: Mapping[int, int], first: int, last: int) -> list[int]:
    """Where the rows or columns from `first` to `last` are now, but for those that were deleted."""
    return [places[at] for at in range(first, last + 1) if at in places]


def _tokens(formula: str) -> list[object]:
    """A formula without the differences in spelling that spreadsheets bring. A reference is (sheet, corners)."""
    tokens: list[object] = []
    for match in _TOKEN.finditer(formula):
        if match["cells"]:
            sheet = (match["sheet"] or "").strip("'").replace("''", "'")
            corners = re.findall(r"([A-Z]+)\$?(\d*)", match["cells"])
            whole_columns = corners[-1][1] in ("", _LAST_ROW)
            tokens.append(
                (
                    sheet,
                    [
                        (column_number(letters), -1 if whole_columns else int(row) - 1)
                        for letters, row in corners
                    ],
                )
            )
        elif match["number"] and match["number"].count(".") < 2 and match["number"] != ".":
            tokens.append(f"{float(match['number']):.13g}")
        else:
            tokens.append(match["text"] or match[0].upper())
    return tokens
