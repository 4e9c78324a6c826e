"""The grid of one series' replicates."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QApplication

from incerta.core.entries import Entry, parse_block
from incerta.core.record import put, replace
from incerta.core.text import InputError, Locale, Text, with_unit
from incerta.core.validation.data import reading_quantities, study_of
from incerta.core.validation.study import Replicate
from incerta.core.validation.words import LABELS
from incerta.gui import theme
from incerta.gui.validation.editor import StudyEditor
from incerta.gui.widgets.grid import Grid
from incerta.gui.widgets.grid_models import Cell, Column, Index, RecordsModel, Role

_WORKED_OUT = ("result",)


class ReplicatesModel(RecordsModel):
    """The readings and the result that they give, or the typed result; and last the reason for excluding."""

    def __init__(self, editor: StudyEditor, index: int, locale: Locale) -> None:
        self._study, self._index = editor, index
        document = editor.document
        series = study_of(document).series[index]
        quantities = reading_quantities(document, series) if series.is_raw else []
        unit = "" if series.purpose == "check" else editor.assessment.unit
        columns = [
            Column(locale.say(with_unit(item.name, document.unit_of(item))), ("readings", item.local_symbol))
            for item in quantities
        ]
        columns += [
            Column(locale.say(with_unit(LABELS["value"], unit)), _WORKED_OUT if quantities else ("value",)),
            Column(locale.say(LABELS["exclusion"]), ("exclusion",), is_text=True),
        ]
        #: How many columns, from the left, hold numbers that are typed.
        self.inputs = len(quantities) or 1
        blank = Replicate(readings={item.local_symbol: "" for item in quantities})
        super().__init__(editor, ("study", "series", index, "replicates"), locale, columns, blank)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return (
            flags & ~Qt.ItemFlag.ItemIsEditable if self.columns[index.column()].path == _WORKED_OUT else flags
        )

    def next_cell(self, cell: Cell) -> Cell:
        return (cell[0], cell[1] + 1) if cell[1] + 1 < self.inputs else (cell[0] + 1, 0)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), self.columns[index.column()]
        if column.is_text:
            if role == Role.TextAlignmentRole:
                return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
            if role == Role.ToolTipRole:
                tip = self.texts.tr("To exclude this replicate, type the reason. To put it back, clear it.")
                return theme.tooltip(tip)
        elif (
            role in (Role.FontRole, Role.ForegroundRole)
            and row < len(self.items)
            and self.items[row].excluded
        ):
            struck = QFont()
            struck.setStrikeOut(True)
            return struck if role == Role.FontRole else QColor(theme.colours().muted)
        elif column.path == _WORKED_OUT and role == Role.DisplayRole:
            results = (item.results for item in self._study.assessment.series if item.index == self._index)
            result = next(results, {}).get(row)
            return "" if result is None else self.texts.number(result)
        return super().data(index, role)

    def written(self, record: Any, column: Column, text: str) -> Any:
        return record if column.path == _WORKED_OUT else super().written(record, column, text)

    def pasted(self, start: Cell, text: str) -> tuple[Any, ...]:
        """Numbers never spill into the reasons, where they would exclude their replicates.

        Whole rows are new replicates, which no earlier reason applies to; from the top, they are the series.
        """
        top, left = start
        block: list[list[Entry]] = parse_block(text)
        if self.inputs == 1:
            block = [[entry] for line in block for entry in line if entry != ""]
        width, room = max(map(len, block), default=0), max(self.inputs - left, 0)
        if width > room:
            raise InputError(
                Text("The pasted cells do not fit: there is room for {count} columns.", count=room)
            )
        is_whole = width == self.inputs
        rows = [] if is_whole and top == 0 and len(block) > 1 else list(self.items)
        rows += [self.blank] * (top + len(block) - len(rows))
        for row, line in enumerate(block, top):
            rows[row] = replace(rows[row], exclusion="") if is_whole else rows[row]
            for column, entry in zip(self.columns[left:], line, strict=False):
                rows[row] = put(rows[row], column.path, entry)
        return tuple(rows)


class ReplicatesGrid(Grid):
    def __init__(self, model: ReplicatesModel) -> None:
        super().__init__(model, most_rows=None)
        self.setAccessibleName(model.texts.tr("Replicates"))
        self.verticalHeader().show()
        header = self.horizontalHeader()
        header.setDefaultAlignment(
            Qt.AlignmentFlag.AlignCenter | Qt.AlignmentFlag(Qt.TextFlag.TextWordWrap.value)
        )
        header.setFixedHeight(2 * self.fontMetrics().height() + 8)

    def paste(self) -> None:
        """One copied cell fills all that are selected, as in Excel: a volume that every replicate shares."""
        text, cells = QApplication.clipboard().text().strip(), self._selected()
        if len(cells) > 1 and [len(line) for line in parse_block(text)] == [1]:
            typed = [cell for cell in cells if cell[1] < self.grid.columnCount() - 1]
            self._store(self.grid.with_cells(dict.fromkeys(typed, text)))
        else:
            super().paste()
