"""The budget page: model, cause–effect diagram, table and pie."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from incerta.core.notation import equations
from incerta.core.review.largest import largest_source
from incerta.core.text import Locale
from incerta.gui import theme
from incerta.gui.budget.budget_plots import DiagramView, PieView
from incerta.gui.budget.budget_table import BudgetTable
from incerta.gui.budget.equation_label import EquationLabel
from incerta.gui.session import Session
from incerta.gui.widgets.view import View, column


class BudgetView(View):
    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__(session, locale)
        self.equation = EquationLabel()
        self.diagram, self.pie, self.table = DiagramView(locale), PieView(locale), BudgetTable(locale)
        self.largest = theme.ElidedLabel()
        theme.tint(self.largest, theme.colours().muted)
        below = _split(Qt.Orientation.Horizontal, (self.table, 72), (self.pie, 28))
        column(
            self,
            self.equation,
            _split(Qt.Orientation.Vertical, (self.diagram, 54), (below, 46)),
            self.largest,
            margin=4,
            spacing=2,
        )
        for clicked in (self.diagram.clicked, self.pie.clicked, self.table.chosen):
            clicked.connect(session.reveal)

    def refresh(self) -> None:
        evaluation, budget = self.session.shown, self.session.shown_outcome.budget
        self.diagram.show_budget(evaluation, budget)
        self.pie.show_budget(evaluation, budget)
        self.equation.show_equations(equations(evaluation.document, self.session.selected, self.texts))
        self.table.show_budget(evaluation.document, budget)
        self.largest.setText(self.texts.say((budget and largest_source(evaluation, budget)) or ""))


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """`parts` with their percentages of the room."""
    splitter = QSplitter(orientation)
    splitter.setChildrenCollapsible(False)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([100 * percent for _, percent in parts])
    return splitter
