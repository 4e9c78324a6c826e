"""The replicates of the day's samples: a line for each sample, with its tests and its plots."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QPushButton, QTableView, QWidget

from incerta.core.document import Document
from incerta.core.record import put
from incerta.core.samples.batch_table import (
    REPLICATES_NOTE,
    SCATTER_NOTE,
    group_cells,
    group_headings,
    outlier_remark,
    scatter_warning,
    show_pairs,
)
from incerta.core.samples.replicates import Group, Replicates
from incerta.core.text import Locale, Text
from incerta.gui import theme
from incerta.gui.session import Session
from incerta.gui.widgets.grid_models import ROOT, Index, Role
from incerta.gui.widgets.inputs import NumberField
from incerta.gui.widgets.plot_view import PlotView
from incerta.gui.widgets.view import column, stacked
from incerta.plots.replicates import ReplicatePlots

#: Of `group_headings`: the sample, those kept, the mean and its u. The rest are shown for one sample at a time.
_COLUMNS = 4
_LIST_WIDTH = 44  # In digits.


class GroupsModel(QAbstractTableModel):
    def __init__(self, document: Document, locale: Locale, parent: QWidget) -> None:
        super().__init__(parent)
        self.groups: Sequence[Group] = ()
        self._document, self._texts = document, locale

    def show_groups(self, document: Document, groups: Sequence[Group]) -> None:
        self.beginResetModel()
        self._document, self.groups = document, groups
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.groups)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else _COLUMNS

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_title = role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return group_headings(self._texts)[section] if is_title else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return group_cells(self._document, self.groups[index.row()], self._texts)[index.column()]
        if role == Role.ForegroundRole and self.groups[index.row()].is_too_tight:
            return QColor(theme.colours().warning)
        if role == Role.TextAlignmentRole and index.column() > 1:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None


class ReplicatesPane(QWidget):
    #: The user picked a sample: the place of its first replicate in the table.
    picked = Signal(int)

    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__()
        self._session, self._texts = session, locale
        self._note = ""
        self._wanted: tuple[str, str] | None = None
        self.model = GroupsModel(session.document, locale, self)
        self.table = self._make_table()
        self.tests = theme.label(wrap=True, scale=0.92)
        self.tests.setToolTip(theme.tooltip(locale.say(REPLICATES_NOTE)))
        self.scatter = theme.label(wrap=True, scale=0.92)
        self.put_back = QPushButton()
        self.put_back.clicked.connect(self._toggle)
        self.welch_n = NumberField(session, ("samples", "welch_n"), locale)
        self.welch_n.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 5)
        self.welch_n.setAccessibleName(locale.tr("n in Welch's test"))
        controls = QHBoxLayout()
        controls.addWidget(theme.label(locale.tr("n in Welch's test"), scale=0.92))
        controls.addWidget(self.welch_n)
        controls.addStretch()
        controls.addWidget(self.put_back)
        left = stacked(self.table, self.tests, controls, spacing=2)
        left.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * _LIST_WIDTH)
        self.plots = PlotView(locale, locale.tr("Replicates"))
        row = QHBoxLayout()
        row.addWidget(left)
        row.addWidget(self.plots, 1)
        column(self, row, self.scatter, spacing=2, margin=3).setStretch(0, 1)
        self._show_group()

    @property
    def group(self) -> Group | None:
        index = self.table.currentIndex()
        return self.model.groups[index.row()] if index.isValid() else None

    def show_replicates(self, replicates: Replicates | None) -> None:
        """None while they are not worked out for the document as it is now."""
        groups, wanted = replicates.groups if replicates else (), self._wanted
        usual = self._texts.tr("Rows with the same sample name are replicates, and are pooled here.")
        self._note = (
            "…" if replicates is None else " ".join(map(self._texts.say, replicates.notices)) or usual
        )
        self.model.show_groups(self._session.document, groups)
        place = next((place for place, group in enumerate(groups) if (group.name, group.symbol) == wanted), 0)
        self.table.setCurrentIndex(self.model.index(place, 0))
        self._show_group()

    def show_sample(self, name: str, symbol: str) -> None:
        places = [place for place, group in enumerate(self.model.groups) if group.name == name]
        if places and self.table.currentIndex().row() not in places:
            place = min(places, key=lambda place: self.model.groups[place].symbol != symbol)
            self.table.setCurrentIndex(self.model.index(place, 0))

    def _make_table(self) -> QTableView:
        table = QTableView()
        table.setModel(self.model)
        table.setAccessibleName(self._texts.tr("Replicates"))
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.setMinimumHeight(3 * self.fontMetrics().height())
        table.verticalHeader().hide()
        table.verticalHeader().setMinimumSectionSize(1)
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        table.horizontalHeader().setHighlightSections(False)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.selectionModel().currentRowChanged.connect(self._show_group)
        table.clicked.connect(self._pick)
        return table

    def _pick(self, index: QModelIndex) -> None:
        self.picked.emit(self.model.groups[index.row()].rows[0])

    def _show_group(self) -> None:
        group, texts = self.group, self._texts
        self.put_back.setVisible(group is not None and group.outlier is not None)
        self.scatter.setVisible(group is not None)
        if group is None:
            self.tests.setText("")
            self.plots.show_plot(None, self._note)
            return
        self._wanted = group.name, group.symbol
        tests = texts.tr("p-values: {pairs}.", pairs=show_pairs(group.pairs, texts))
        self.tests.setText(f"{tests} {texts.say(outlier_remark(group))}".strip())
        warning, colours = scatter_warning(group), theme.colours()
        self.scatter.setText("\n".join(map(texts.say, filter(None, (SCATTER_NOTE, warning)))))
        theme.tint(self.scatter, colours.warning if warning else colours.muted)
        self.put_back.setText(texts.tr("Set it aside") if group.put_back else texts.tr("Put it back"))
        self.plots.show_plot(ReplicatePlots(group, self._session.document.reported_unit(group.symbol)))

    def _toggle(self) -> None:
        if (group := self.group) and group.outlier is not None:
            address = ("samples", "rows", group.rows[group.outlier], "put_back")
            label = Text("Set it aside") if group.put_back else Text("Put it back")
            self._session.edit(put(self._session.document, address, not group.put_back), label)
