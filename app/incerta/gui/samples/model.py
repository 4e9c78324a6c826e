"""The grid of samples as an item model: the readings come from the document, the results from a Batch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont

from incerta.core.conformity import Verdict, verdict_line
from incerta.core.entries import Entry, Example, parse_entry, show_entry
from incerta.core.record import Address
from incerta.core.samples.batch import Batch, RowResult
from incerta.core.samples.batch_table import (
    reading_decimals,
    remarks,
    result_title,
    shown_decimals,
    verdict_cells,
)
from incerta.core.samples.records import Sample
from incerta.core.samples.replicates import Replicates
from incerta.core.samples.table import (
    Column,
    budget_entry,
    column_title,
    is_empty,
    own_columns,
    reported_symbols,
    shown_columns,
    write_cells,
)
from incerta.core.text import Locale
from incerta.gui import theme
from incerta.gui.session import Session
from incerta.gui.widgets.grid_models import Cell, GridModel, Index, Role
from incerta.gui.widgets.inputs import example_tip

ROWS: Address = ("samples", "rows")
MARK = " ⚠"
_MOST_REMEMBERED = 5000
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Output:
    """A column of results."""

    kind: Literal["value", "U", "reported", "verdict", "remarks"]
    symbol: str = ""


@dataclass(frozen=True)
class Look:
    """What a cell shows."""

    text: str = ""
    tip: str = ""
    ink: str = ""
    fill: str = ""
    font: Literal["", "bold", "italic", "struck"] = ""


class SamplesModel(GridModel):
    """It shows a result only while the Batch is of the document as it is now."""

    def __init__(self, session: Session, locale: Locale) -> None:
        self.session = session
        #: The name (None), the readings, then the results.
        self.columns: list[Column | Output | None] = [None]
        self.own: list[Column] = []
        self._counted: tuple[Sample, ...] | None = None
        self._batch: Batch | None = None
        self._aside: set[tuple[int, str]] = set()
        self._looks: dict[Cell, Look] = {}
        self._from_budget: dict[str, Entry] = {}
        self._decimals: dict[Column, int] = {}
        self._titles: list[str] = []
        super().__init__(session, ROWS, locale, 1)

    @property
    def batch(self) -> Batch | None:
        return (
            self._batch if self._batch is not None and self._batch.document is self.session.document else None
        )

    @property
    def inputs(self) -> list[Column | None]:
        return [column for column in self.columns if not isinstance(column, Output)]

    def show_results(self, batch: Batch, replicates: Replicates | None) -> None:
        self._batch = batch
        groups = replicates.groups if replicates else ()
        self._aside = {
            (item.rows[item.set_aside], item.symbol) for item in groups if item.set_aside is not None
        }
        self._follow()

    def arrange(self) -> bool:
        """Follow the document's columns. Whether they have changed."""
        document = self.session.document
        if self._counted is not document.samples.rows:
            self._counted, self.own = document.samples.rows, own_columns(document)
            self._decimals = {column: reading_decimals(document, column) for column in self.own}
        readings, symbols = shown_columns(document, self.own), reported_symbols(document, self.own)
        self._from_budget = {
            item.symbol: budget_entry(document, item.symbol) for item in readings if item not in self.own
        }
        outputs: list[Output] = []
        for measurand in (item for item in document.measurands if item.symbol in symbols):
            judged = (measurand.limits.lower, measurand.limits.upper) != ("", "")
            if len(symbols) == 1 and not judged:  # With a verdict too, the remarks would be out of sight.
                outputs += [Output("value", measurand.symbol), Output("U", measurand.symbol)]
            outputs += [Output("reported", measurand.symbol), *[Output("verdict", measurand.symbol)] * judged]
        columns: list[Column | Output | None] = [None, *readings, *outputs, Output("remarks")]
        titles = [self._title(column, outputs) for column in columns]
        if (columns, titles) == (self.columns, self._titles):
            return False
        self.beginResetModel()
        self.columns, self._titles, self._columns, self._rows = (
            columns,
            titles,
            len(columns),
            self.rows_needed(),
        )
        self._looks.clear()
        self.endResetModel()
        return True

    def rows_needed(self) -> int:
        return len(self.items) + 1

    def address_of(self, cell: Cell) -> Address:
        column = self.columns[cell[1]]
        return (*ROWS, cell[0], *((column.part, column.symbol) if isinstance(column, Column) else ("name",)))

    def cell_of(self, address: Address) -> Cell | None:
        return (int(address[2]), 0) if address[:2] == ROWS and len(address) > 2 else None

    def next_cell(self, cell: Cell) -> Cell:
        """Along the readings, passing over those left to the budget; then to the next row's first gap."""
        row, below = cell[0], cell[0] + 1
        typed = [
            place
            for place, column in enumerate(self.columns)
            if isinstance(column, Column) and (column in self.own or not self.items)
        ]
        if later := [place for place in typed if place > cell[1]]:
            return row, later[0]
        return below, next((place for place in (0, *typed) if not self.text(below, place)), 0)

    def with_cells(self, cells: Mapping[Cell, str]) -> tuple[Sample, ...]:
        typed = [
            (row, column, parse_entry(text) if column else text)
            for (row, place), text in cells.items()
            if not isinstance(column := self.columns[place], Output)
        ]
        return write_cells(self.session.document, typed).samples.rows

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return (
            flags & ~Qt.ItemFlag.ItemIsEditable if isinstance(self.columns[index.column()], Output) else flags
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            return self._titles[section] if role == Role.DisplayRole and section < len(self._titles) else None
        if role not in _ANSWERS or role == Role.FontRole:
            return None
        # A row's number carries the mark of its remarks, which a wide table scrolls out of sight.
        remark = self.look((section, len(self.columns) - 1)) if self.columns[-1] else Look()
        if role == Role.DisplayRole:
            return f"{section + 1}{MARK * bool(remark.tip)}" if section < self._rows - 1 else "+"
        return _ANSWERS[role](remark) if remark.tip else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        answer = _ANSWERS.get(role)
        if role == _ALIGNMENT:
            column = self.columns[index.column()]
            is_text = column is None or (isinstance(column, Output) and column.kind in ("verdict", "remarks"))
            return None if is_text else _RIGHT
        return answer(self.look((index.row(), index.column()))) if answer else None

    def look(self, cell: Cell) -> Look:
        if cell not in self._looks:
            if len(self._looks) > _MOST_REMEMBERED:
                self._looks.clear()
            self._looks[cell] = self._look(cell[0], self.columns[cell[1]], theme.colours())
        return self._looks[cell]

    def text(self, row: int, column: int) -> str:
        """Remembers nothing, so that a worker thread may call it."""
        return self._look(row, self.columns[column], theme.LIGHT).text

    def results(self, row: int) -> list[RowResult]:
        batch = self.batch
        if batch is None or row >= len(batch) or is_empty(self.items[row]):
            return []
        return [batch.result(row, symbol) for symbol in batch.symbols]

    def remarks(self, row: int) -> str:
        """Why the row has no result, or what the review says of it."""
        results, said = self.results(row), dict[str, list[str]]()
        for result in results:
            aside = (
                self.texts.tr("Set aside among its replicates.")
                if (row, result.symbol) in self._aside
                else ""
            )
            if text := f"{aside} {remarks(result, self.texts)}".strip():
                said.setdefault(text, []).append(self.texts.say(self.session.document[result.symbol].name))
        return " ".join(
            text if len(names) == len(results) else f"{', '.join(names)}: {text}"
            for text, names in said.items()
        )

    def _follow(self) -> None:
        self._looks.clear()
        super()._follow()
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self._rows - 1)

    def _title(self, column: Column | Output | None, outputs: Sequence[Output]) -> str:
        document, texts = self.session.document, self.texts
        if column is None:
            return texts.tr("Sample")
        if isinstance(column, Column):
            return texts.say(column_title(document, column, self.own))
        if column.kind == "remarks":
            return texts.tr("Remarks")
        if column.kind == "verdict":
            name = texts.tr("Conformity")
            alone = len({output.symbol for output in outputs}) == 1
            return name if alone else f"{name} ({texts.say(document[column.symbol].name)})"
        if column.kind == "U":
            return "U"
        return (
            texts.tr("Reported")
            if column.kind == "reported" and Output("value", column.symbol) in outputs
            else texts.say(result_title(document, column.symbol))
        )

    def _look(self, row: int, column: Column | Output | None, colours: theme.Colours) -> Look:
        if row >= len(self.items):
            return Look()
        if column is None:
            sample = self.items[row]
            return Look(sample.name, sample.cell and self.texts.tr("Read from {cell}", cell=sample.cell))
        if isinstance(column, Column):
            return self._reading(row, column, colours)
        return self._output(row, column, colours)

    def _reading(self, row: int, column: Column, colours: theme.Colours) -> Look:
        texts, sample = self.texts, self.items[row]
        if column not in self.own:
            if self._from_budget.get(column.symbol, "") == "":
                return Look()
            text = show_entry(
                self._from_budget[column.symbol], texts, self.session.document[column.symbol].decimals
            )
            return Look(
                text,
                texts.tr("From the budget. Type here to give each row its own."),
                colours.muted,
                font="italic",
            )
        entry = column.entry(sample)
        text = show_entry(entry, texts, self._decimals.get(column, 0))
        if (
            self.batch is not None
            and not is_empty(sample)
            and (problem := self.batch.cell_problem(row, column))
        ):
            return Look(text, texts.say(problem), fill=colours.error_fill)
        if isinstance(entry, Example):
            return Look(text, example_tip(texts), fill=colours.example_fill, font="italic")
        return Look(text)

    def _output(self, row: int, column: Output, colours: theme.Colours) -> Look:
        texts = self.texts
        if self.batch is None:
            return Look("…", ink=colours.muted)
        if is_empty(self.items[row]):
            return Look()
        if column.kind == "remarks":
            text, failed = self.remarks(row), any(result.error for result in self.results(row))
            return Look(text, text, colours.error if failed else colours.warning)
        result = self.batch.result(row, column.symbol)
        if result.error:
            return Look("—" if column.kind == "reported" else "", texts.say(result.error), colours.error)
        if column.kind == "verdict":
            return self._verdict(result, colours)
        if column.kind == "reported":
            figures = {"u": result.u, "k": result.k, "U": result.U}
            tip = "   ".join(f"{name} = {texts.number(figure, 4)}" for name, figure in figures.items())
            return Look(
                result.reported(texts), tip, font="struck" if (row, column.symbol) in self._aside else "bold"
            )
        return Look(texts.fixed(result.value if column.kind == "value" else result.U, shown_decimals(result)))

    def _verdict(self, result: RowResult, colours: theme.Colours) -> Look:
        if result.conformity is None:
            return Look()
        ink = {Verdict.PASS: colours.good, Verdict.FAIL: colours.error}.get(
            result.conformity.verdict, colours.warning
        )
        return Look(
            " · ".join(verdict_cells(result, self.texts)), verdict_line(result.conformity, self.texts), ink
        )


def _font(look: Look) -> QFont | None:
    if not look.font:
        return None
    font = QFont()
    font.setBold(look.font == "bold")
    font.setItalic(look.font == "italic")
    font.setStrikeOut(look.font == "struck")
    return font


# Qt asks for a role by its number, several times for each cell that it paints.
_ALIGNMENT = Role.TextAlignmentRole.value
_ANSWERS: Mapping[int, Any] = {
    Role.DisplayRole.value: lambda look: look.text,
    Role.EditRole.value: lambda look: look.text,
    Role.ToolTipRole.value: lambda look: theme.tooltip(look.tip),
    Role.ForegroundRole.value: lambda look: QColor(look.ink) if look.ink else None,
    Role.BackgroundRole.value: lambda look: QColor(look.fill) if look.fill else None,
    Role.FontRole.value: _font,
}
