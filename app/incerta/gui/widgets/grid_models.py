"""Item models that adapt a series, or a tuple of records, at an address of an editor's document."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from incerta.core.entries import Entry, Example, has_example, parse_block, parse_entry, show_entry
from incerta.core.record import Address, get, put
from incerta.core.text import InputError, Label, Locale, Text
from incerta.gui import theme
from incerta.gui.session import Editor
from incerta.gui.widgets.inputs import example_tip

Index = QModelIndex | QPersistentModelIndex
Cell = tuple[int, int]
Role = Qt.ItemDataRole
ROOT = QModelIndex()


class GridModel(QAbstractTableModel):
    """There is always a spare row at the end, to type into."""

    def __init__(self, editor: Editor[Any], address: Address, locale: Locale, columns: int) -> None:
        super().__init__()
        self.editor, self.address, self.texts = editor, address, locale
        self._columns = columns
        self._rows = self.rows_needed()
        editor.changed.connect(self._follow)

    @property
    def items(self) -> tuple[Any, ...]:
        items: tuple[Any, ...] = self.editor.get(self.address, ())
        return items

    def rows_needed(self) -> int:
        raise NotImplementedError

    def address_of(self, cell: Cell) -> Address:
        raise NotImplementedError

    def with_cells(self, cells: Mapping[Cell, str]) -> tuple[Any, ...]:
        """The items with these texts typed into them."""
        raise NotImplementedError

    def pasted(self, start: Cell, text: str) -> tuple[Any, ...]:
        raise NotImplementedError

    def next_cell(self, cell: Cell) -> Cell:
        """Where Tab goes: along the row, then to the next."""
        return divmod(cell[0] * self._columns + cell[1] + 1, self._columns)

    def cell_after_enter(self, cell: Cell, first_column: int) -> Cell:
        """As in Excel: down, and back to the column where a run of Tabs began."""
        return cell[0] + 1, first_column

    def cell_of(self, address: Address) -> Cell | None:
        cells = ((row, column) for row in range(self._rows) for column in range(self._columns))
        return next((cell for cell in cells if self.address_of(cell)[: len(address)] == address), None)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._columns

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        address = self.address_of((index.row(), index.column()))
        entry = self.editor.get(address, "")
        if role in (Role.DisplayRole, Role.EditRole):
            return self.texts.say(entry) if isinstance(entry, Label) else show_entry(entry, self.texts)
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if problem := self.problem_at(address):
            marks = {
                Role.BackgroundRole: QColor(theme.colours().error_fill),
                Role.ToolTipRole: self.texts.say(problem),
            }
        elif isinstance(entry, Example):
            italic = QFont()
            italic.setItalic(True)
            fill = QColor(theme.colours().example_fill)
            marks = {
                Role.BackgroundRole: fill,
                Role.ToolTipRole: example_tip(self.texts),
                Role.FontRole: italic,
            }
        else:
            return None
        mark = marks.get(Role(role))
        return theme.tooltip(mark) if isinstance(mark, str) else mark

    def problem_at(self, address: Address) -> Text | None:
        return self.editor.problems.get(address)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        cell = (index.row(), index.column())
        document = put(self.editor.document, self.address, self.with_cells({cell: str(value)}))
        self.editor.edit(document, typing_at=self.address_of(cell))
        return True

    def _follow(self) -> None:
        # Rows come and go one by one: a reset would close the cell that is being typed in.
        rows = self.rows_needed()
        if rows > self._rows:
            self.beginInsertRows(ROOT, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        elif rows < self._rows:
            self.beginRemoveRows(ROOT, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()
        self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, self._columns - 1))


_ANSWERED = frozenset(
    (
        Role.DisplayRole,
        Role.EditRole,
        Role.TextAlignmentRole,
        Role.BackgroundRole,
        Role.ToolTipRole,
        Role.FontRole,
    )
)


def _trimmed(items: Sequence[Any], blank: Any) -> tuple[Any, ...]:
    end = len(items)
    while end and items[end - 1] == blank:
        end -= 1
    return tuple(items[:end])


class SeriesModel(GridModel):
    """Readings in rows of a few, in reading order."""

    def __init__(self, editor: Editor[Any], address: Address, locale: Locale, columns: int = 4) -> None:
        super().__init__(editor, address, locale, columns)

    def rows_needed(self) -> int:
        return len(self.items) // self._columns + 1

    def cell_after_enter(self, cell: Cell, first_column: int) -> Cell:
        return self.next_cell(cell)

    def _position(self, cell: Cell) -> int:
        return cell[0] * self._columns + cell[1]

    def address_of(self, cell: Cell) -> Address:
        return (*self.address, self._position(cell))

    def with_cells(self, cells: Mapping[Cell, str]) -> tuple[Entry, ...]:
        return self._written(
            self.items, {self._position(cell): parse_entry(text) for cell, text in cells.items()}
        )

    def pasted(self, start: Cell, text: str) -> tuple[Entry, ...]:
        """Down, across or in strips. A paste into the first cell replaces the series, leaving no old tail."""
        entries = [entry for row in parse_block(text) for entry in row if entry != ""]
        kept = () if start == (0, 0) and len(entries) > 1 else self.items
        return self._written(kept, dict(enumerate(entries, self._position(start))))

    @staticmethod
    def _written(series: Sequence[Entry], entries: Mapping[int, Entry]) -> tuple[Entry, ...]:
        merged = dict(enumerate(series)) | dict(entries)
        return _trimmed([merged.get(position, "") for position in range(max(merged, default=-1) + 1)], "")


@dataclass(frozen=True)
class Column:
    title: str
    #: From a record to the cell's value.
    path: Address
    is_text: bool = False


class RecordsModel(GridModel):
    """A row for each record. `blank` is the record that a new row starts from."""

    def __init__(
        self, editor: Editor[Any], address: Address, locale: Locale, columns: Sequence[Column], blank: Any
    ) -> None:
        self.columns, self.blank = columns, blank
        super().__init__(editor, address, locale, len(columns))

    def rows_needed(self) -> int:
        return len(self.items) + 1

    def address_of(self, cell: Cell) -> Address:
        return (*self.address, cell[0], *self.columns[cell[1]].path)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return self.columns[section].title
        return super().headerData(section, orientation, role)

    def written(self, record: Any, column: Column, text: str) -> Any:
        if isinstance(get(self.blank, column.path), Label):
            return put(record, column.path, Label.plain(text))
        return put(record, column.path, text if column.is_text else parse_entry(text))

    def with_cells(self, cells: Mapping[Cell, str]) -> tuple[Any, ...]:
        records = list(self.items)
        for (row, column), text in cells.items():
            records += [self.blank] * (row + 1 - len(records))
            records[row] = self.written(records[row], self.columns[column], text)
        return _trimmed(records, self.blank)

    def pasted(self, start: Cell, text: str) -> tuple[Any, ...]:
        """A block too wide for the table is taken as lying across. Example rows below a new table are dropped."""
        block = [line.split("\t") for line in text.rstrip("\r\n").splitlines()]
        if len(block) > 1 and self._is_heading(block[0]) and not self._is_heading(block[1]):
            del block[0]
        room = len(self.columns) - start[1]
        cells = {(row, column): cell for row, line in enumerate(block) for column, cell in enumerate(line)}
        if max(map(len, block), default=0) > room:
            if len(block) > room:
                raise InputError(self.why_no_room(room))
            cells = {(column, row): cell for (row, column), cell in cells.items()}
        records = self.with_cells(
            {(start[0] + row, start[1] + column): cell for (row, column), cell in cells.items()}
        )
        height = max((row for row, _ in cells), default=0) + 1
        if start[0] == 0 and height > 1:
            return records[:height] + tuple(record for record in records[height:] if not has_example(record))
        return records

    def why_no_room(self, columns: int) -> Text:
        return Text("The pasted cells do not fit: there is room for {count} columns.", count=columns)

    @staticmethod
    def _is_heading(cells: Sequence[str]) -> bool:
        """Two titles or more, and no number. A lone text may be a result such as "N.D.", and stays to be seen."""
        entries = [parse_entry(cell) for cell in cells if cell.strip()]
        return len(entries) > 1 and all(isinstance(entry, str) for entry in entries)
