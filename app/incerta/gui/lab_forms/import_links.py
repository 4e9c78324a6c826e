"""The sheet beside the budget's fields, where the user gives a field other cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QSplitter,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from incerta.core.text import Locale
from incerta.gui.lab_forms.import_sheet_view import Mark, SheetTabs
from incerta.gui.theme import colours, hint, is_dark, scaled_font, tooltip
from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.fields import Field, name_of, ranges, wanted_unit
from incerta.sheets.forms.review import Review
from incerta.sheets.units import Unit, units_like

State = Literal["input", "figure", "refused", "example", "plain"]


@dataclass(frozen=True)
class Row:
    field: Field
    value: str
    state: State = "plain"


@dataclass(frozen=True)
class Group:
    title: str
    rows: Sequence[Row]
    folded: bool = False


def _fill(state: State) -> QColor | None:
    light, dark = {"input": ("#cdeccf", "#25503a"), "figure": ("#d9e6fb", "#28405f")}.get(state, ("", ""))
    name = {"refused": colours().error_fill, "example": colours().example_fill}.get(
        state, dark if is_dark() else light
    )
    return QColor(name) if name else None


class LinkEditor(QSplitter):
    #: The user has changed the review's links.
    edited = Signal()

    def __init__(self, sheets: Sequence[Sheet], locale: Locale) -> None:
        super().__init__()
        self._locale = locale
        self._review: Review | None = None
        self._items: dict[Field, QTreeWidgetItem] = {}
        self._unfolded: dict[str, bool] = {}
        self._units: list[Unit] = []
        self.tabs = SheetTabs(sheets, locale)
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels([locale.tr("Field"), locale.tr("Cells"), locale.tr("Value")])
        self.tree.setIndentation(12)
        self.tree.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, 78)
        header.resizeSection(2, 160)
        self.use_button = QPushButton(locale.tr("Use the selected cells"), autoDefault=False)
        self.clear_button = QPushButton(locale.tr("No cells"), autoDefault=False)
        self.unit_box = QComboBox()
        self.unit_box.setToolTip(locale.tr("The unit of the sheet's cells"))
        self.unit_box.setAccessibleName(self.unit_box.toolTip())
        self.unit_box.setPlaceholderText(locale.tr("Unit"))
        self.unit_box.setMinimumContentsLength(7)
        self.addWidget(self.tabs)
        self.addWidget(self._side())
        self.setChildrenCollapsible(False)
        self.setSizes([660, 540])
        self.tree.currentItemChanged.connect(self._reveal)
        self.tabs.selection_changed.connect(self._enable)
        self.tabs.cell_opened.connect(self._open_cell)
        self.use_button.clicked.connect(self._use_selection)
        self.clear_button.clicked.connect(self._clear)
        self.unit_box.activated.connect(self._set_unit)

    def _side(self) -> QWidget:
        side = QWidget()
        layout, buttons = QVBoxLayout(side), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tree)
        layout.addWidget(
            hint(self._locale.tr("To correct a field, click it and then select its cells in the sheet."))
        )
        layout.addLayout(buttons)
        for widget in (self.use_button, self.clear_button, self.unit_box):
            buttons.addWidget(widget)
        buttons.addStretch()
        return side

    @property
    def field(self) -> Field | None:
        current = self.tree.currentItem()
        return next((key for key, item in self._items.items() if item is current), None)

    def select_field(self, key: Field) -> None:
        self.tree.setCurrentItem(self._items[key])

    def show_review(self, review: Review, groups: Sequence[Group]) -> None:
        current, is_new = self.field, review is not self._review
        self._review = review
        for position in range(self.tree.topLevelItemCount()):
            if item := self.tree.topLevelItem(position):
                self._unfolded[item.text(0)] = item.isExpanded()
        marks: dict[Sheet, dict[Position, Mark]] = {}
        with QSignalBlocker(self.tree):
            self._items = {}
            self.tree.clear()
            for group in groups:
                if group.rows:
                    self._add_group(review, group, marks)
            if current in self._items and not is_new:
                self.select_field(current)
        self.tabs.set_marks(marks)
        self._enable()

    def _add_group(self, review: Review, group: Group, marks: dict[Sheet, dict[Position, Mark]]) -> None:
        heading = QTreeWidgetItem(self.tree, [group.title])
        heading.setFirstColumnSpanned(True)
        heading.setFont(0, scaled_font(self.tree, bold=True))
        heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        for row in group.rows:
            link, colour = review.found.links.get(row.field), _fill(row.state)
            name = self._locale.say(name_of(review.document, row.field))
            item = self._items[row.field] = QTreeWidgetItem(
                heading, [name, ranges(link.cells) if link else "", row.value]
            )
            for column, text in enumerate((name, f"{link.place}\n{link.label}" if link else "", row.value)):
                item.setToolTip(column, tooltip(text))
            if colour:
                item.setBackground(1 if link else 2, colour)
            if colour and link:
                marks.setdefault(link.sheet, {}).update(dict.fromkeys(link.cells, Mark(colour, name)))
        heading.setExpanded(self._unfolded.get(group.title, not group.folded))

    def _reveal(self) -> None:
        if self._review and self.field and (link := self._review.found.links.get(self.field)):
            self.tabs.select(link.sheet, link.cells)
        self._enable()

    def _open_cell(self, cell: Position) -> None:
        if self._review and (key := self._review.field_at(self.tabs.sheet, cell)):
            self.select_field(key)

    def _enable(self) -> None:
        review, key = self._review, self.field
        link = review.found.links.get(key) if review and key else None
        self.use_button.setEnabled(key is not None and self.tabs.view.selectionModel().hasSelection())
        self.clear_button.setEnabled(bool(link or (review and key in review.found.doubts)))
        wanted = wanted_unit(review.document, key) if review and key and link else None
        self._units = units_like(wanted) if wanted else []
        self.unit_box.clear()
        self.unit_box.addItems([unit.symbol or "1" for unit in self._units])
        self.unit_box.setEnabled(bool(self._units))
        self.unit_box.setCurrentIndex(
            self._units.index(link.unit) if link and link.unit in self._units else -1
        )

    def _use_selection(self) -> None:
        if self._review and self.field:
            self._review.choose(self.field, self.tabs.sheet, self.tabs.selected_cells())
            self.edited.emit()

    def _clear(self) -> None:
        if self._review and self.field:
            self._review.clear(self.field)
            self.edited.emit()

    def _set_unit(self, position: int) -> None:
        if self._review and self.field:
            self._review.set_unit(self.field, self._units[position])
            self.edited.emit()
