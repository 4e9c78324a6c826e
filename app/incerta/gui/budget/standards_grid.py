"""The table of a calibration's standards."""

from typing import Any

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from incerta.core import chains
from incerta.core.calibration import Standard
from incerta.core.document import Quantity
from incerta.core.entries import Example, Series
from incerta.core.record import Address, replace
from incerta.core.text import Locale, Text
from incerta.gui import theme
from incerta.gui.session import Session
from incerta.gui.widgets.grid import Grid
from incerta.gui.widgets.grid_models import Cell, Column, Index, RecordsModel, Role


def readings_per_standard(quantity: Quantity) -> int:
    standards = quantity.calibration.standards if quantity.calibration else ()
    return max([1, *(len(standard.signals) for standard in standards)])


def needs_u(quantity: Quantity) -> bool:
    return any(source.spec.family == "standards" for source in quantity.sources)


def padded(signals: Series, count: int) -> Series:
    return (*signals, *("",) * (count - len(signals)))


class StandardsModel(RecordsModel):
    """Concentration, each reading of the signal and, where they count, u and the solution of a dilution chain."""

    def __init__(self, session: Session, quantity: Quantity, locale: Locale) -> None:
        self._session, self._count = session, readings_per_standard(quantity)
        self.solutions = {
            item.symbol: locale.say(item.name) for item in chains.solutions(session.document, quantity.symbol)
        }
        signal = locale.tr("Signal")
        columns = [Column(session.document.unit_of(quantity), ("concentration",))]
        columns += [
            Column(f"{signal} {n + 1}" if self._count > 1 else signal, ("signals", n))
            for n in range(self._count)
        ]
        if needs_u(quantity):
            columns.append(Column(f"u, {session.document.unit_of(quantity)}", ("u",)))
        if self.solutions:
            columns.append(Column(locale.tr("Chain"), ("chain",), is_text=True))
        address = (*quantity.address, "calibration", "standards")
        super().__init__(session, address, locale, columns, Standard(signals=padded((), self._count)))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        key = self.columns[index.column()].path[0]
        chain = self.editor.get((*self.address, index.row(), "chain"), "")
        if not chain or key == "signals" or role == Role.TextAlignmentRole:
            return super().data(index, role)
        if role == Role.ForegroundRole and key != "chain":
            return QColor(theme.colours().muted)
        if role not in (Role.DisplayRole, Role.EditRole):
            return None
        if key == "chain":
            return self.solutions.get(chain, chain)
        estimate = self._session.evaluation.estimates.get(chain)
        if estimate is None:
            return "—"
        return self.texts.number(estimate.u, 4) if key == "u" else self.texts.number(estimate.value)

    def why_no_room(self, columns: int) -> Text:
        reason = super().why_no_room(columns)
        return Text("{reason} For more signals, first press “+ A reading per standard”.", reason=reason)

    def problem_at(self, address: Address) -> Text | None:
        return super().problem_at(address) or (
            super().problem_at(address[:-1]) if address[-2] == "signals" else None
        )

    def written(self, record: Standard, column: Column, text: str) -> Standard:
        if column.path == ("chain",):
            chain = next((symbol for symbol, name in self.solutions.items() if text in (symbol, name)), "")
            return replace(record, chain=chain)
        if record.chain and column.path[0] != "signals":
            # Typing over a figure of the chain leaves the chain; its other figure has to be typed too.
            record = replace(record, chain="")
        edited: Standard = super().written(
            replace(record, signals=padded(record.signals, self._count)), column, text
        )
        return edited

    def with_cells(self, cells: Any) -> tuple[Standard, ...]:
        # An empty row stays where it alone holds the number of readings that the user asked for.
        return super().with_cells(cells) or (self.blank,) * (self._count > 1)

    def pasted(self, start: Cell, text: str) -> tuple[Standard, ...]:
        """A standard that gets a signal of the lab's own loses the example's other signals."""

        def own_signals(standard: Standard) -> Standard:
            if not any(isinstance(signal, float) for signal in standard.signals):
                return standard
            return replace(
                standard,
                signals=tuple("" if isinstance(item, Example) else item for item in standard.signals),
            )

        return tuple(map(own_signals, super().pasted(start, text)))


class _ChainDelegate(QStyledItemDelegate):
    def __init__(self, model: StandardsModel) -> None:
        super().__init__(model)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        choice = QComboBox(parent)
        choice.addItems([self._model.texts.tr("None"), *self._model.solutions.values()])
        choice.view().setMinimumWidth(choice.view().sizeHintForColumn(0) + 16)
        choice.activated.connect(lambda: self.commitData.emit(choice))
        return choice

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(max(editor.findText(index.data()), 0))

    def setModelData(self, editor: QWidget, model: Any, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText())


def standards_grid(session: Session, quantity: Quantity, locale: Locale) -> Grid:
    model = StandardsModel(session, quantity, locale)
    grid = Grid(model, most_rows=None)
    grid.setAccessibleName(locale.tr("Standards"))
    grid.horizontalHeader().setMinimumSectionSize(grid.fontMetrics().horizontalAdvance("0" * 10))
    if model.solutions:
        grid.setItemDelegateForColumn(model.columnCount() - 1, _ChainDelegate(model))
    return grid
