"""The budget table: a row for each quantity, which opens to its sources."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPixmap, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTreeView

from incerta.core.budget import Budget
from incerta.core.document import Document
from incerta.core.record import Address
from incerta.core.statement import BUDGET_COLUMN_HELP, BUDGET_COLUMNS, effect_cells, row_cells, table_lines
from incerta.core.text import Locale
from incerta.gui import theme
from incerta.gui.widgets.grid_models import ROOT, Index, Role
from incerta.plots.palette import colour_of

_TEXT_COLUMNS = (0, 2, 4)
_SHARE = len(BUDGET_COLUMNS) - 1
#: The columns that give way on a narrow screen, first to last. Their texts stay in the row's tooltip.
_DISPENSABLE = (5, 4, 2)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def table_text(budget: Budget, locale: Locale) -> str:
    """For the clipboard. A name that Excel would take for a formula gets a space before it."""
    lines = (
        (f" {name}" if name.startswith(tuple("=+-@")) else name, *rest)
        for name, *rest in table_lines(budget, locale)
    )
    return "\n".join("\t".join(cell.replace("\t", " ") for cell in cells) for cells in lines)


@dataclass(frozen=True)
class _Line:
    address: Address
    cells: tuple[str, ...]
    colour: str = ""
    sources: tuple["_Line", ...] = ()


class BudgetModel(QAbstractItemModel):
    """An index's internal id is 0 for a quantity, and for a source its quantity's row + 1."""

    def __init__(self, locale: Locale) -> None:
        super().__init__()
        self._texts = locale
        self.lines: list[_Line] = []
        self._swatches: dict[str, QPixmap] = {}

    def show_budget(self, document: Document, budget: Budget | None) -> None:
        locale = self._texts
        lines = [
            _Line(
                row.quantity.address,
                row_cells(row, locale),
                colour_of(document, row.symbol),
                tuple(_Line(effect.address, effect_cells(effect, locale)) for effect in row.effects),
            )
            for row in (budget.rows if budget else ())
        ]
        if [len(line.sources) for line in lines] != [len(line.sources) for line in self.lines]:
            self.beginResetModel()
            self.lines = lines
            self.endResetModel()
        elif lines:
            self.lines = lines
            self.dataChanged.emit(self.index(0, 0), self.index(len(lines) - 1, _SHARE))

    def line(self, index: Index) -> _Line:
        owner = index.internalId()
        return self.lines[owner - 1].sources[index.row()] if owner else self.lines[index.row()]

    def index(self, row: int, column: int, parent: Index = ROOT) -> QModelIndex:
        return self.createIndex(row, column, parent.row() + 1)

    def parent(self, index: Index = ROOT) -> QModelIndex:  # type: ignore[override]
        return self.createIndex(index.internalId() - 1, 0, 0) if index.internalId() else QModelIndex()

    def rowCount(self, parent: Index = ROOT) -> int:
        if not parent.isValid():
            return len(self.lines)
        return len(self.line(parent).sources) if parent.column() == 0 else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(BUDGET_COLUMNS)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.line(index).cells[index.column()]
        if role == Role.TextAlignmentRole and index.column() not in _TEXT_COLUMNS:
            return _RIGHT
        if role == Role.DecorationRole and index.column() == 0 and (colour := self.line(index).colour):
            return self._swatch(colour)
        if role == Role.ToolTipRole:
            pairs = zip(BUDGET_COLUMNS, self.line(index).cells, strict=True)
            return theme.tooltip(
                "\n".join(f"{self._texts.say(title)}: {cell}" for title, cell in pairs if cell)
            )
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return "%" if section == _SHARE else self._texts.say(BUDGET_COLUMNS[section])
        if role == Role.ToolTipRole:
            return self._texts.say(BUDGET_COLUMN_HELP[section])
        return _RIGHT if role == Role.TextAlignmentRole and section not in _TEXT_COLUMNS else None

    def _swatch(self, colour: str) -> QPixmap:
        if colour not in self._swatches:
            swatch = self._swatches[colour] = QPixmap(
                9, 17
            )  # Its height keeps the rows apart in a tight font.
            swatch.fill(Qt.GlobalColor.transparent)
            with QPainter(swatch) as painter:
                painter.fillRect(0, 4, 9, 9, QColor(colour))
        return self._swatches[colour]


class BudgetTable(QTreeView):
    #: The Address of the quantity or source that was clicked.
    chosen = Signal(object)

    def __init__(self, locale: Locale) -> None:
        super().__init__()
        self._texts = locale
        self._budget: Budget | None = None
        self._open: set[Address] = set()
        self.lines = BudgetModel(locale)
        self.setModel(self.lines)
        self.setFont(theme.scaled_font(self, 0.92))
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setIndentation(12)
        self.setAllColumnsShowFocus(True)
        self.setAccessibleName(locale.tr("Budget"))
        self.header().setStretchLastSection(False)
        self.header().setSectionsMovable(False)
        self.header().setMinimumSectionSize(10)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)
        self.expanded.connect(self._remember)
        self.collapsed.connect(self._remember)

    def show_budget(self, document: Document, budget: Budget | None) -> None:
        self._budget = budget
        self.lines.show_budget(document, budget)
        for row, line in enumerate(self.lines.lines):
            if line.address in self._open:
                self.expand(self.lines.index(row, 0))
        self._fit_columns()

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self.lines.line(index).address)

    def _remember(self, index: QModelIndex) -> None:
        (self._open.add if self.isExpanded(index) else self._open.discard)(self.lines.line(index).address)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """No figure is ever cut short. Qt's own sizing would ask the model for every cell again, at each keystroke."""
        shown = [
            part
            for line in self.lines.lines
            for part in (line, *(line.sources if line.address in self._open else ()))
        ]
        titles = [self.lines.headerData(section, Qt.Orientation.Horizontal) for section in range(_SHARE + 1)]
        measure = self.fontMetrics().horizontalAdvance
        widths = [
            max(map(measure, set(cells))) + 10
            for cells in zip(titles, *(line.cells for line in shown), strict=True)
        ]
        names, widths[0], room = min(widths[0], measure("0" * 19)) + 30, 0, self.viewport().width()
        for section in _DISPENSABLE:
            self.setColumnHidden(section, hidden := names + sum(widths) > room)
            widths[section] *= not hidden
        widths[0] = max(room - sum(widths), names)
        for section, width in enumerate(widths):
            if width:
                self.setColumnWidth(section, width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and self._budget:
            QApplication.clipboard().setText(table_text(self._budget, self._texts))
        else:
            super().keyPressEvent(event)
