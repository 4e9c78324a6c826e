"""The diagram, the pie and the calibration line in the window. Their `clicked` signal carries an Address."""

from PySide6.QtCore import QSize

from incerta.core.budget import Budget, Evaluation
from incerta.core.text import Locale
from incerta.gui.widgets.plot_view import PlotView
from incerta.plots.calibration import CalibrationPlot
from incerta.plots.diagram import Diagram
from incerta.plots.pie import Pie


class DiagramView(PlotView):
    def __init__(self, locale: Locale) -> None:
        super().__init__(locale, locale.tr("Cause–effect diagram"))
        self._waiting = locale.tr("The diagram appears once there is a result.")

    def show_budget(self, evaluation: Evaluation, budget: Budget | None) -> None:
        self.show_plot(Diagram(evaluation.document, budget) if budget else None, self._waiting)

    def sizeHint(self) -> QSize:
        return QSize(880, 250)


class PieView(PlotView):
    def __init__(self, locale: Locale) -> None:
        super().__init__(locale, locale.tr("Share of the variance"))

    def show_budget(self, evaluation: Evaluation, budget: Budget | None) -> None:
        self.show_plot(Pie(evaluation.document, budget) if budget else None)


class LineView(PlotView):
    def __init__(self, locale: Locale) -> None:
        super().__init__(locale, locale.tr("Calibration line"))
        self._waiting = locale.tr("The line appears once three or more standards can be fitted.")

    def show_line(self, evaluation: Evaluation, symbol: str) -> None:
        """The line that the quantity `symbol` is read from, whether or not there is a budget."""
        self.show_plot(
            CalibrationPlot(evaluation, symbol) if symbol in evaluation.lines else None, self._waiting
        )

    def sizeHint(self) -> QSize:
        return QSize(880, 400)
