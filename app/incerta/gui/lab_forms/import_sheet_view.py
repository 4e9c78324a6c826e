"""A lab's sheets as they are, with the cells of each field highlighted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView, QTabWidget

from incerta.core.text import Locale
from incerta.gui.theme import tooltip
from incerta.sheets.cells import Fault, Percent, Position, Sheet, column_name
from incerta.sheets.forms.grid import FORM_COLUMNS, FORM_ROWS

Index = QModelIndex | QPersistentModelIndex

_SPARE_ROWS, _SPARE_COLUMNS = 12, 2
_NARROWEST, _WIDEST = 48, 250
_ROOT = QModelIndex()


@dataclass(frozen=True)
class Mark:
    colour: QColor
    name: str


class _SheetModel(QAbstractTableModel):
    def __init__(self, sheet: Sheet, locale: Locale, parent: QTableView) -> None:
        super().__init__(parent)
        self._sheet = sheet
        self._locale = locale
        self._marks: Mapping[Position, Mark] = {}

    def set_marks(self, marks: Mapping[Position, Mark]) -> None:
        self._marks = marks
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else min(len(self._sheet.rows), FORM_ROWS) + _SPARE_ROWS

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else min(self._sheet.width, FORM_COLUMNS) + _SPARE_COLUMNS

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return column_name(section) if orientation == Qt.Orientation.Horizontal else str(section + 1)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        cell = (index.row(), index.column())
        mark = self._marks.get(cell)
        match role:
            case Qt.ItemDataRole.DisplayRole:
                return self._text(cell)
            case Qt.ItemDataRole.BackgroundRole:
                return mark.colour if mark else None
            case Qt.ItemDataRole.ToolTipRole:
                return tooltip(mark.name if mark else self._text(cell))
            case Qt.ItemDataRole.TextAlignmentRole if isinstance(self._sheet.value(*cell), float):
                return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def _text(self, cell: Position) -> str:
        value = self._sheet.value(*cell)
        if isinstance(value, Percent):
            return self._locale.marked(self._sheet.text(*cell))
        if isinstance(value, float):
            return self._locale.number(value, 7)
        return value.code or "=?" if isinstance(value, Fault) else " ".join((value or "").split())


class SheetTabs(QTabWidget):
    selection_changed = Signal()
    #: With the Position of the cell.
    cell_opened = Signal(object)

    def __init__(self, sheets: Sequence[Sheet], locale: Locale) -> None:
        super().__init__()
        self.setTabPosition(QTabWidget.TabPosition.South)
        self.setTabBarAutoHide(True)
        self._sheets = list(sheets)
        self._views: list[QTableView] = []
        self._models: list[_SheetModel] = []
        for sheet in sheets:
            self.addTab(self._make_view(sheet, locale), sheet.name.replace("&", "&&"))
        self.currentChanged.connect(self.selection_changed)

    @property
    def sheet(self) -> Sheet:
        return self._sheets[self.currentIndex()]

    @property
    def view(self) -> QTableView:
        return self._views[self.currentIndex()]

    def selected_cells(self) -> list[Position]:
        return [(index.row(), index.column()) for index in self.view.selectionModel().selectedIndexes()]

    def set_marks(self, marks: Mapping[Sheet, Mapping[Position, Mark]]) -> None:
        for sheet, model in zip(self._sheets, self._models, strict=True):
            model.set_marks(marks.get(sheet, {}))

    def select(self, sheet: Sheet, cells: Sequence[Position]) -> None:
        self.setCurrentIndex(self._sheets.index(sheet))
        model, selection = self.view.model(), QItemSelection()
        for cell in cells:
            selection.select(model.index(*cell), model.index(*cell))
        self.view.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        for cell in (cells[-1], cells[0]):
            self.view.scrollTo(model.index(*cell))

    def _make_view(self, sheet: Sheet, locale: Locale) -> QTableView:
        view = QTableView()
        model = _SheetModel(sheet, locale, view)
        view.setModel(model)
        view.setWordWrap(False)
        view.setTabKeyNavigation(False)
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 6)
        for top, left, bottom, right in sheet.merged:
            if top < model.rowCount() and left < model.columnCount() and (top, left) != (bottom, right):
                view.setSpan(
                    top,
                    left,
                    min(bottom + 1, model.rowCount()) - top,
                    min(right + 1, model.columnCount()) - left,
                )
        view.horizontalHeader().setResizeContentsPrecision(60)
        for column in range(model.columnCount()):
            view.setColumnWidth(column, max(_NARROWEST, min(view.sizeHintForColumn(column) + 4, _WIDEST)))
        view.selectionModel().selectionChanged.connect(self.selection_changed)
        view.doubleClicked.connect(lambda index: self.cell_opened.emit((index.row(), index.column())))
        self._views.append(view)
        self._models.append(model)
        return view
