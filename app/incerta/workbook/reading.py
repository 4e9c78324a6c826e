"""Reading a workbook: the hidden sheet gives the document, and the visible inputs are laid over it."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from incerta.core.budget import Evaluation
from incerta.core.document import Document
from incerta.core.entries import is_blank
from incerta.core.fields import field_name
from incerta.core.record import put
from incerta.core.sources import Point
from incerta.core.text import Text
from incerta.workbook import layout
from incerta.workbook.archive import Archive, Content, Grid
from incerta.workbook.comparison import FoundSheet
from incerta.workbook.contents import read_entry, read_series, read_text
from incerta.workbook.formulas import MISSING
from incerta.workbook.layout import Area, Binding, SheetLayout
from incerta.workbook.structure import (
    FORMAT_VERSION,
    DamagedFileError,
    ForeignWorkbookError,
    NewerFormatError,
    decode_document,
)

#: Stored results that are closer than this to Incerta's differ only by the spreadsheet's arithmetic.
_AGREEMENT = 1e-7
_PLACES_LISTED = 5


class Reading:
    """One workbook while it is read. A sheet's hook takes its rows from `table`, and may add to `notices`."""

    def __init__(self, archive: Archive, file: str) -> None:
        self.notices: list[Text] = []
        #: The notices about what would be lost if Incerta saved over this file. Add such a one to both lists.
        self.losses: list[Text] = []
        self._archive = archive
        self._hidden, parts = _hidden_parts(archive, file)
        #: The document as it was saved.
        self.stored = decode_document(layout.unpack(parts[layout.DOCUMENT_KEY]), file)
        self._sheets: dict[str, FoundSheet] = {}
        for written in msgspec.json.decode(layout.unpack(parts[layout.LAYOUT_KEY]), type=list[SheetLayout]):
            if name := self._name_now(written):
                self._sheets[written.name] = FoundSheet(archive, written, name)
            else:
                message = Text(
                    "The sheet {sheet} was deleted. Its data are as Incerta saved them.", sheet=written.name
                )
                self.notices.append(message)

    def table(self, key: str) -> list[list[Content]] | None:
        """The rows of `Page.table(key, …)` under its headings, to the sheet's last; None where it is gone.

        Empty rows are left out. `contents.read_entry` and `read_text` turn a cell into what is stored.
        """
        for sheet, binding in self._bindings():
            if binding.kind == "table" and binding.address == (key,) and (located := sheet.locate(binding)):
                grid, head = self._archive.grid(located[0]), located[1]
                columns = range(head.left, head.right + 1)
                filled = sorted({row for row, _ in (*grid.values, *grid.formulas) if row > head.top})
                rows = ([_input(grid, (row, column)) for column in columns] for row in filled)
                return [cells for cells in rows if cells.count("") < len(cells)]
        return None

    def inputs(self) -> Document:
        """The stored document with what its bound cells hold now."""
        document = self.stored
        for sheet, binding in self._bindings():
            if binding.kind not in ("result", "table"):
                stored = layout.value_at(self.stored, binding.address)
                if (value := self._read(sheet, binding, stored)) != stored:
                    document = put(document, binding.address, value)
        return document

    def compare_content(self) -> None:
        """Note what was overwritten or added."""
        archive, sheets = self._archive, self._sheets.values()
        if places := [sheet.place(*at) for sheet in sheets for at in sheet.overwritten(self._sheets)]:
            self._lose(
                Text(
                    "A formula was overwritten in {cells}. Incerta ignores that, and computes from the inputs.",
                    cells=_listed(places),
                )
            )
        if places := [sheet.place(*at) for sheet in sheets for at in sheet.added()]:
            self._lose(
                Text(
                    "Content was added or changed in {cells}. Incerta does not keep it: saving makes a backup first.",
                    cells=_listed(places),
                )
            )
        if drawn := [
            sheet.name
            for sheet in sheets
            if archive.has_comments(sheet.name) or archive.drawings(sheet.name) > sheet.layout.drawings
        ]:
            self._lose(
                Text(
                    "Comments, pictures or charts were added on {sheets}. "
                    "Incerta does not keep them: saving makes a backup first.",
                    sheets=_listed(drawn),
                )
            )
        own = {self._hidden, *(sheet.name for sheet in sheets)}
        if added := [name for name in archive.sheets if name not in own]:
            self._lose(
                Text(
                    "Sheets were added: {sheets}. Incerta does not keep them: saving makes a backup first.",
                    sheets=_listed(added),
                )
            )
        if archive.has_macros:
            self._lose(Text("Macros were added. Incerta does not keep them: saving makes a backup first."))

    def compare_results(self, evaluation: Evaluation) -> None:
        """Note, for each budget, the first stored figure that is not what Incerta computes."""
        budgets = {budget.symbol: budget for budget in evaluation.budgets}
        for sheet, binding in self._bindings():
            if binding.kind != "result" or not (located := sheet.locate(binding)):
                continue
            symbol, figure = map(str, binding.address)
            place = located[1].top, located[1].left
            stored = self._archive.grid(located[0]).values.get(place)
            if symbol in budgets and (isinstance(stored, float) or stored == MISSING):
                own = getattr(budgets[symbol], figure)
                if isinstance(stored, str) or not math.isclose(
                    stored, own, rel_tol=_AGREEMENT, abs_tol=1e-9 * budgets[symbol].u
                ):
                    del budgets[symbol]
                    self.notices.append(
                        Text(
                            "The stored result in {cell} is {stored}, but the inputs give {own}. "
                            "Incerta shows its own.",
                            cell=sheet.place(*place),
                            stored=stored,
                            own=own,
                        )
                    )

    def _lose(self, notice: Text) -> None:
        self.notices.append(notice)
        self.losses.append(notice)

    def _name_now(self, written: SheetLayout) -> str | None:
        for name in (written.anchor, *(binding.name for binding in written.bindings)):
            if named := self._archive.names.get(name):
                return named[0]
        return written.name if written.name in self._archive.sheets else None

    def _bindings(self) -> Iterator[tuple[FoundSheet, Binding]]:
        return ((sheet, binding) for sheet in self._sheets.values() for binding in sheet.layout.bindings)

    def _read(self, sheet: FoundSheet, binding: Binding, stored: Any) -> Any:
        located = sheet.locate(binding)
        if located is None:
            name = field_name(self.stored, binding.address)
            self.notices.append(
                Text("The cell of “{field}” was deleted. It is as Incerta saved it.", field=name)
            )
            return stored
        grid, area = self._archive.grid(located[0]), located[1]
        filled = Area(area.top, area.left, min(area.bottom, max(grid.last_row, area.top)), area.right)
        contents = [_input(grid, place) for place in filled.cells]
        match binding.kind:
            case "series":
                return read_series(contents, stored)
            case "points":
                return _read_points(contents, area.right - area.left + 1, stored)
            case "text" | "date":
                return read_text(contents[0], stored)
            case "choice":
                return self._read_choice(contents[0], binding, stored, sheet.place(area.top, area.left))
        return read_entry(contents[0], stored)

    def _read_choice(self, content: Content, binding: Binding, stored: Any, place: str) -> Any:
        options = {text.casefold(): value for text, value in binding.options.items()}
        chosen = read_text(content).strip().casefold()
        if chosen not in options:
            self._lose(
                Text("{cell} holds none of the choices in its list. It is as Incerta saved it.", cell=place)
            )
        return options.get(chosen, stored)


def _input(grid: Grid, place: tuple[int, int]) -> Content:
    """An input's content. A formula there counts by its value, and without one is text: it must not pass for empty."""
    return grid.values.get(place, f"={grid.formulas[place]}" if place in grid.formulas else "")


def _read_points(contents: Sequence[Content], width: int, stored: tuple[Point, ...]) -> tuple[Point, ...]:
    rows = [
        row for row in zip(contents[::width], contents[width - 1 :: width], strict=True) if not is_blank(row)
    ]
    before = [point for point in stored if point != Point()]
    padded = [*before, *[Point()] * len(rows)]
    points = [
        Point(read_entry(value, old.value), read_entry(expanded, old.expanded))
        for (value, expanded), old in zip(rows, padded, strict=False)
    ]
    return stored if points == before else tuple(points)


def _hidden_parts(archive: Archive, file: str) -> tuple[str, dict[str, list[str]]]:
    """The name of the hidden sheet, and its texts by their key."""
    # It is looked for by its content too, in case it was renamed.
    for name in sorted(archive.sheets, key=lambda name: name != layout.HIDDEN_SHEET):
        if name != layout.HIDDEN_SHEET and "sheet_1" not in archive.names:
            break
        values = archive.grid(name).values
        parts: dict[str, list[str]] = {}
        for (row, column), key in values.items():
            if column == 0:
                parts.setdefault(str(key), []).append(str(values.get((row, 1), "")))
        if layout.FORMAT_KEY in parts:
            if float(parts[layout.FORMAT_KEY][0]) > FORMAT_VERSION:
                raise NewerFormatError(file)
            return name, parts
    if layout.HIDDEN_SHEET in archive.sheets and "sheet_1" in archive.names:
        raise DamagedFileError(file)
    raise foreign(file)


def foreign(file: str) -> ForeignWorkbookError:
    return ForeignWorkbookError(
        Text("{file} is not a budget saved by Incerta. To take its numbers, use Import.", file=file)
    )


def _listed(places: Sequence[str]) -> Text | tuple[str, ...]:
    if len(places) <= _PLACES_LISTED:
        return tuple(places)
    return Text(
        "{some} and {count} more", some=tuple(places[:_PLACES_LISTED]), count=len(places) - _PLACES_LISTED
    )
