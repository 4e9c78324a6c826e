"""A small grid that behaves as in Excel: type, Enter, Delete, copy and paste."""

from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QObject, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QLineEdit,
    QMenu,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from incerta.core.entries import confirmed, has_example
from incerta.core.record import Address
from incerta.core.text import InputError, Locale
from incerta.gui import dialogs
from incerta.gui.session import Editor
from incerta.gui.widgets.grid_models import Cell, GridModel, Index, SeriesModel
from incerta.gui.widgets.inputs import Reason, is_undo_key, move_on
from incerta.gui.widgets.view import stacked

Hint = QAbstractItemDelegate.EndEditHint


class LiveDelegate(QStyledItemDelegate):
    """Stores each keystroke, so that the result follows as it does in any field."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field = QLineEdit(parent)
        field.setFrame(False)
        field.setText(index.data(Qt.ItemDataRole.EditRole))
        field.textEdited.connect(lambda: self.commitData.emit(field))
        return field

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """What is being typed stays as typed."""

    def setModelData(self, editor: QWidget, model: Any, index: Index) -> None:
        # Passing through a cell must not count as typing over an example's number.
        if isinstance(editor, QLineEdit) and editor.isModified():
            model.setData(index, editor.text())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if is_undo_key(event) and isinstance(watched, QWidget):
            self.closeEditor.emit(watched, Hint.NoHint)
            event.ignore()
            return True
        return super().eventFilter(watched, event)


class Grid(QTableView):
    """It is as tall as its rows, up to `most_rows`; with None it takes the room that it is given."""

    def __init__(self, model: GridModel, most_rows: int | None = 9) -> None:
        super().__init__()
        self.grid, self.address, self._most_rows = model, model.address, most_rows
        self._before_typing = model.editor.document
        self._tabs_began_at: int | None = None
        model.setParent(self)
        self.setModel(model)
        self.setItemDelegate(LiveDelegate(self))
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setVisible(not isinstance(model, SeriesModel))
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        if most_rows:
            self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            model.rowsInserted.connect(self.updateGeometry)
            model.rowsRemoved.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        rows = min(self.grid.rowCount(), self._most_rows or 9)
        heading = 0 if self.horizontalHeader().isHidden() else self.horizontalHeader().sizeHint().height()
        return QSize(200, heading + rows * self.verticalHeader().defaultSectionSize() + 2 * self.frameWidth())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint() if self._most_rows else super().minimumSizeHint()

    def go_to(self, address: Address) -> None:
        self.setCurrentIndex(self.grid.index(*(self.grid.cell_of(address) or (0, 0))))

    def copy(self) -> None:
        cells = self._selected()
        rows, columns = (sorted({cell[axis] for cell in cells}) for axis in (0, 1))
        lines = ("\t".join(self.grid.index(row, column).data() for column in columns) for row in rows)
        QApplication.clipboard().setText("\n".join(lines))

    def paste(self) -> None:
        if text := QApplication.clipboard().text():
            try:
                self._store(self.grid.pasted(min(self._selected(), default=(0, 0)), text))
            except InputError as error:
                dialogs.warn(self, self.grid.texts.say(error.message))

    def clear_cells(self) -> None:
        self._store(self.grid.with_cells(dict.fromkeys(self._selected(), "")))

    def _selected(self) -> list[Cell]:
        indexes = self.selectedIndexes() or [self.currentIndex()]
        return [(index.row(), index.column()) for index in indexes if index.isValid()]

    def _store(self, items: tuple[Any, ...]) -> None:
        self.grid.editor.set(self.address, items)

    def _advance(self, by_tab: bool = False) -> None:
        cell = (self.currentIndex().row(), self.currentIndex().column())
        first_column = cell[1] if self._tabs_began_at is None else self._tabs_began_at
        following = self.grid.index(
            *(self.grid.next_cell(cell) if by_tab else self.grid.cell_after_enter(cell, first_column))
        )
        if not following.isValid():
            move_on(self)
            return
        self.setCurrentIndex(following)
        self._tabs_began_at = first_column if by_tab and following.row() == cell[0] else None

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if not self.selectedIndexes():
            self.setCurrentIndex(
                self.currentIndex() if self.currentIndex().isValid() else self.grid.index(0, 0)
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = QKeySequence.StandardKey
        if self.state() == QTableView.State.EditingState:
            event.accept()  # The cell's own Enter, on its way up.
        elif event.matches(keys.Copy):
            self.copy()
        elif event.matches(keys.Paste):
            self.paste()
        elif event.matches(keys.Cut):
            self.copy()
            self.clear_cells()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_cells()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._advance() if self.currentIndex().data() else move_on(self)
        else:
            self._before_typing = self.grid.editor.document
            super().keyPressEvent(event)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._tabs_began_at = None
        self._before_typing = self.grid.editor.document

    def mouseDoubleClickEvent(self, event: Any) -> None:
        self._before_typing = self.grid.editor.document
        super().mouseDoubleClickEvent(event)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        current = QModelIndex(self.currentIndex())
        super().closeEditor(editor, Hint.NoHint)
        if hint == Hint.RevertModelCache:
            self.grid.editor.edit(
                self._before_typing, typing_at=self.grid.address_of((current.row(), current.column()))
            )
        self.grid.editor.finish_typing()
        if hint in (Hint.SubmitModelCache, Hint.EditNextItem):
            self._advance(by_tab=hint == Hint.EditNextItem)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        tr = self.grid.texts.tr
        menu = QMenu(self)
        menu.addAction(tr("Copy"), self.copy)
        menu.addAction(tr("Paste"), self.paste)
        menu.addAction(tr("Clear the selected cells"), self.clear_cells)
        menu.addAction(tr("Clear all"), lambda: self._store(()))
        if has_example(self.grid.items):
            menu.addAction(
                tr("These figures are right for my lab"), lambda: self._store(confirmed(self.grid.items))
            )
        menu.exec(event.globalPos())
        menu.deleteLater()


def with_reason(grid: Grid) -> QWidget:
    """`grid` above the reason why its contents cannot be used."""
    return stacked(grid, Reason(grid.grid.editor, grid.address, grid.grid.texts, within=True), spacing=1)


def series_editor(editor: Editor[Any], address: Address, locale: Locale, columns: int = 4) -> QWidget:
    grid = Grid(SeriesModel(editor, address, locale, columns))
    grid.setAccessibleName(locale.tr("Readings"))
    return with_reason(grid)
