"""The grid of samples: it types and pastes like the small grids, and stays quick with any number of rows."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QItemSelectionRange, QSize, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QMenu

from incerta.core.entries import confirmed
from incerta.core.samples.batch_table import has_example_rows
from incerta.core.samples.table import (
    Column,
    add_column,
    column_title,
    possible_columns,
    remove_column,
    remove_rows,
    with_rows,
)
from incerta.core.text import Text
from incerta.gui.samples import actions as samples_actions
from incerta.gui.samples.model import MARK, Output, SamplesModel
from incerta.gui.tasks import Cancelled, Progress, wait_for
from incerta.gui.widgets.grid import Grid

#: In digits.
_WIDTHS = {"name": 12, "reading": 11, "value": 9, "U": 7, "reported": 14, "verdict": 19, "remarks": 13}
_MOST_COPIED_AT_ONCE = 2000
_ROWS_MEASURED = 30
_HEADER_MARGINS = 5


class SamplesGrid(Grid):
    def __init__(self, model: SamplesModel) -> None:
        super().__init__(model, most_rows=None)
        self.samples, self._session = model, model.session
        self.setAccessibleName(model.texts.tr("The day's samples"))
        self.setWordWrap(False)
        self.setHorizontalScrollMode(Grid.ScrollMode.ScrollPerPixel)
        self.verticalHeader().show()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header = self.horizontalHeader()
        # A header that shares the selection asks about each selected row whenever it is painted.
        header.setSelectionModel(QItemSelectionModel(model, self))
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setSectionsClickable(False)
        header.setStretchLastSection(True)
        header.setDefaultAlignment(
            Qt.AlignmentFlag.AlignCenter | Qt.AlignmentFlag(Qt.TextFlag.TextWordWrap.value)
        )

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 6 * self.verticalHeader().defaultSectionSize())

    def fit_columns(self) -> None:
        """Headings wrap onto up to three lines rather than widen their column."""
        metrics, header, lines = self.fontMetrics(), self.horizontalHeader(), 1
        digit = metrics.horizontalAdvance("0")
        for place, column in enumerate(self.samples.columns):
            kind = column.kind if isinstance(column, Output) else "reading" if column else "name"
            title = self.samples.headerData(place, Qt.Orientation.Horizontal)
            longest = max(map(metrics.horizontalAdvance, title.split() or [""]))
            width = max(_WIDTHS[kind] * digit, longest + 2 * digit, metrics.horizontalAdvance(title) * 2 // 3)
            texts = (
                self.samples.text(row, place) for row in range(_ROWS_MEASURED if kind != "remarks" else 0)
            )
            width = max(
                width, min(max(map(metrics.horizontalAdvance, texts), default=0) + 2 * digit, 32 * digit)
            )
            header.resizeSection(place, width)
            wrapped = metrics.boundingRect(0, 0, width - _HEADER_MARGINS, 0, Qt.TextFlag.TextWordWrap, title)
            lines = max(lines, round(wrapped.height() / metrics.lineSpacing()))
        numbers = f"{max(self.samples.rowCount(), 99)}0{MARK}"
        self.verticalHeader().setFixedWidth(metrics.horizontalAdvance(numbers) + _HEADER_MARGINS)
        header.setFixedHeight(min(lines, 3) * metrics.lineSpacing() + 8)

    def focusNextPrevChild(self, next: bool) -> bool:
        """Tab passes over a cell without typing in it. From the spare row it leaves the grid."""
        if next and self.hasFocus() and 0 <= self.currentIndex().row() < len(self.samples.items):
            self._advance(by_tab=True)
            return True
        return super().focusNextPrevChild(next)

    def copy(self) -> None:
        rows, places = self._selection()
        model = self.samples

        def text(progress: Progress) -> str:
            return "\n".join(lines(progress))

        def lines(progress: Progress) -> Iterator[str]:
            for count, row in enumerate(rows):
                if count % 500 == 0:
                    progress(count / len(rows))
                yield "\t".join(model.text(row, place) for place in places)

        try:
            many = len(rows) > _MOST_COPIED_AT_ONCE
            copied = wait_for(self, model.texts.tr("Copying…"), text) if many else text(lambda _: None)
        except Cancelled:
            return
        QApplication.clipboard().setText(copied)

    def paste(self) -> None:
        rows, places = self._selection()
        top, left = (rows[0], places[0]) if rows else (len(self.samples.items), 0)
        if QApplication.clipboard().text().strip():
            samples_actions.paste(self, self._session, self.samples.texts, top, self.samples.inputs[left:])

    def clear_cells(self) -> None:
        """Whole rows are removed."""
        rows, places = self._selection()
        if len(places) == len(self.samples.columns):
            self.remove_rows()
        elif rows:
            cells = [
                (row, place)
                for part in self._ranges()
                for row in range(part.top(), part.bottom() + 1)
                for place in range(part.left(), part.right() + 1)
            ]
            cleared = self.samples.with_cells(dict.fromkeys(cells or [(rows[0], places[0])], ""))
            self._session.edit(with_rows(self._session.document, cleared), Text("Clear the selected cells"))

    def remove_rows(self) -> None:
        rows = self._selection()[0]
        self.clearSelection()
        self._session.edit(remove_rows(self._session.document, rows), Text("Delete the selected rows"))

    def fill_columns_menu(self, menu: QMenu) -> None:
        """A tick for each column that the table has. A quantity without one takes the budget's value."""
        document, model = self._session.document, self.samples
        menu.clear()
        others = QMenu(model.texts.tr("Other quantities"), menu)
        for column in possible_columns(document):
            title = model.texts.say(column_title(document, column, model.own)).replace("&", "&&")
            usual = document[column.symbol].role == "sample" or column in model.own
            action = (menu if usual else others).addAction(title)
            action.setCheckable(True)
            action.setChecked(column in model.own)
            action.triggered.connect(partial(self._toggle, column))
        if not others.isEmpty():
            menu.addMenu(others)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        tr, session = self.samples.texts.tr, self._session
        menu = QMenu(self)
        menu.addAction(tr("Copy"), self.copy)
        menu.addAction(tr("Paste"), self.paste)
        menu.addAction(tr("Clear the selected cells"), self.clear_cells)
        menu.addAction(tr("Delete the selected rows"), self.remove_rows)
        if has_example_rows(session.document):
            menu.addAction(
                tr("These figures are right for my lab"),
                lambda: session.set(self.address, confirmed(self.samples.items)),
            )
        menu.exec(event.globalPos())
        menu.deleteLater()

    def _toggle(self, column: Column, _checked: bool = False) -> None:
        change = remove_column if column in self.samples.own else add_column
        self._session.edit(change(self._session.document, column), Text("Change the columns"))

    def _ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(place) for place in range(selection.count())]

    def _selection(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that it touches, from its ranges: its cells may be a million."""
        ranges, current = self._ranges(), self.currentIndex()
        if not ranges:
            return ([current.row()], [current.column()]) if current.isValid() else ([], [])
        rows = set().union(*(range(part.top(), part.bottom() + 1) for part in ranges))
        places = set().union(*(range(part.left(), part.right() + 1) for part in ranges))
        return sorted(rows), sorted(places)
