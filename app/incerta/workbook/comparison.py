"""A sheet as it is now against what Incerta wrote: where the inputs went, and what someone else changed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from functools import cached_property

from incerta.workbook.archive import Archive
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
        names, area = self._archive.names, binding.area
        if binding.name in names and self._names_moved:
            return names[binding.name]
        # No name has moved. If rows have, a script moved them and left the names behind, or dropped them.
        top, bottom = self.rows.get(area.top, area.top), self.rows.get(area.bottom, area.bottom)
        return self.name, Area(top, area.left, bottom, area.right)

    @cached_property
    def _names_moved(self) -> bool:
        names, bindings = self._archive.names, self.layout.bindings
        return any(names[item.name] != (self.name, item.area) for item in bindings if item.name in names)

    @cached_property
    def rows(self) -> dict[int, int]:
        """Where each written row is now, told by its labels and by which of its cells are formulas."""
        layout, grid = self.layout, self.grid
        written = [(row, column, text) for row, column, text in layout.constants if isinstance(text, str)]
        before = _signatures(written, ((row, column) for row, column, _ in layout.formulas))
        labels = {(column, text) for _, column, text in written}
        tables = [self._archive.names.get(item.name) for item in layout.bindings if item.kind == "table"]
        end = min((table[1].top + _MOST_SHIFTED for table in tables if table), default=grid.last_row)
        found = (
            (*place, content)
            for place, content in grid.values.items()
            if place[0] <= end and (place[1], content) in labels and place not in grid.formulas
        )
        now = _signatures(found, (place for place in grid.formulas if place[0] <= end))

        def agreement(rows: Mapping[int, int]) -> int:
            return sum(now.get(new, set()) >= before[old] for old, new in rows.items())

        unmoved = {row: row for row in before}
        if agreement(unmoved) == len(before):
            return unmoved
        # Blocks repeat, so an edited row can make an alignment slip. It must do better than none.
        return max(unmoved, _align(before, now), key=agreement)

    def overwritten(self, sheets: Mapping[str, "FoundSheet"]) -> list[Place]:
        """The cells whose formula is gone or is another. `sheets` are by the names that they were written with."""
        changed = []
        for row, column, written in self.layout.formulas:
            place = self.rows.get(row, row), column
            now = self.grid.formulas.get(place) if row in self.rows else None
            if now is None or (now not in ("", written) and _tokens(now) != self._moved(written, sheets)):
                changed.append(place)
        return sorted(changed)

    def added(self) -> list[Place]:
        """The cells with content that Incerta did not write and does not read, formulas in inputs among them."""
        layout, grid = self.layout, self.grid
        own = {(self.rows.get(row), column) for row, column, _ in layout.formulas}
        own |= {
            place
            for row, column, written in layout.constants
            if is_unchanged(grid.values.get(place := (self.rows.get(row, -1), column), ""), written)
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
        """The tokens of a written formula, as a spreadsheet keeps it when rows are inserted or sheets renamed."""
        tokens = _tokens(formula)
        for index, token in enumerate(tokens):
            if isinstance(token, tuple) and (sheet := sheets.get(token[0] or self.layout.name)):
                corners = [(letters, sheet.row_now(row)) for letters, row in token[1]]
                tokens[index] = (token[0] and sheet.name, corners)
        return tokens

    def row_now(self, row: int) -> int:
        return self.rows.get(row, self._input_rows.get(row, row))

    @cached_property
    def _input_rows(self) -> dict[int, int]:
        """Where the first and last rows of each input are now, for those that have no label."""
        pairs = ((item.area, located[1]) for item in self.layout.bindings if (located := self.locate(item)))
        return {was: now for old, new in pairs for was, now in ((old.top, new.top), (old.bottom, new.bottom))}


def _signatures(
    labels: Iterable[tuple[int, int, object]], formulas: Iterable[Place]
) -> dict[int, set[tuple[int, object]]]:
    found: dict[int, set[tuple[int, object]]] = defaultdict(set)
    for row, column, label in labels:
        found[row].add((column, label))
    for row, column in formulas:
        found[row].add((column, None))
    return dict(sorted(found.items()))


def _align(
    before: Mapping[int, set[tuple[int, object]]], now: Mapping[int, set[tuple[int, object]]]
) -> dict[int, int]:
    old, new = list(before), list(now)
    matcher = SequenceMatcher(
        None, [*map(frozenset, before.values())], [*map(frozenset, now.values())], autojunk=False
    )
    rows: dict[int, int] = {}
    shift = 0
    for change, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if change == "equal" or old_end - old_start == new_end - new_start:
            rows |= zip(old[old_start:old_end], new[new_start:new_end], strict=True)
            shift = new[new_end - 1] - old[old_end - 1]
        else:
            # Rows that can no longer be told keep their distance from the last one that could.
            rows |= {row: row + shift for row in old[old_start:old_end]}
    return rows


def _tokens(formula: str) -> list[object]:
    """A formula without the differences in spelling that spreadsheets bring. A reference is (sheet, corners)."""
    tokens: list[object] = []
    for match in _TOKEN.finditer(formula):
        if match["cells"]:
            sheet = (match["sheet"] or "").strip("'").replace("''", "'")
            corners = re.findall(r"([A-Z]+)\$?(\d*)", match["cells"])
            whole_columns = corners[-1][1] in ("", _LAST_ROW)
            tokens.append(
                (sheet, [(letters, -1 if whole_columns else int(row) - 1) for letters, row in corners])
            )
        elif match["number"] and match["number"].count(".") < 2 and match["number"] != ".":
            tokens.append(f"{float(match['number']):.13g}")
        else:
            tokens.append(match["text"] or match[0].upper())
    return tokens
