"""One line beside the result: the verdict, its probability and its picture."""

from PySide6.QtCore import QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from incerta.core.budget import Budget
from incerta.core.conformity import (
    Conformity,
    conformity,
    rule_line,
    short_verdict,
    show_limits,
    verdict_line,
)
from incerta.core.text import Locale
from incerta.gui import theme
from incerta.gui.budget.conformity_picture import PICTURE_SIZE, paint_conformity, verdict_colour

_GAP = 8
_TALLEST = 28


class ConformityBadge(QWidget):
    """Hidden unless the budget has limits. Where room is short, it says less."""

    def __init__(self, locale: Locale) -> None:
        super().__init__()
        self._texts = locale
        self.judged: Conformity | None = None
        #: What it may say, the longest first.
        self._lines = [""]
        self.setFont(theme.scaled_font(self, bold=True))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.hide()

    def show_budget(self, budget: Budget | None) -> None:
        self.judged = judged = conformity(budget) if budget else None
        if budget and judged:
            line, limits = (
                verdict_line(judged, self._texts),
                show_limits(judged.limits, budget.unit, self._texts),
            )
            self._lines = [f"{line} · {limits}", line, short_verdict(judged, self._texts)]
            self.setAccessibleName(self._lines[0])
            self.setToolTip(theme.tooltip(f"{line}\n{rule_line(budget.measurand, budget.unit, self._texts)}"))
            self.updateGeometry()
            self.update()
        self.setVisible(judged is not None)

    def sizeHint(self) -> QSize:
        words = self.fontMetrics().horizontalAdvance(self._lines[0]) + 2
        return QSize(PICTURE_SIZE.width() + _GAP + words, self.minimumSizeHint().height())

    def minimumSizeHint(self) -> QSize:
        height = min(max(PICTURE_SIZE.height(), self.fontMetrics().height()) + 2, _TALLEST)
        return QSize(2 * PICTURE_SIZE.width(), height)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.judged is None:
            return
        metrics, room = self.fontMetrics(), self.rect().adjusted(PICTURE_SIZE.width() + _GAP, 0, 0, 0)
        fitting = (line for line in self._lines if metrics.horizontalAdvance(line) <= room.width())
        line = next(fitting, metrics.elidedText(self._lines[-1], Qt.TextElideMode.ElideRight, room.width()))
        corner = QPointF(0, (self.height() - PICTURE_SIZE.height()) // 2)
        with QPainter(self) as painter:
            paint_conformity(painter, QRectF(corner, QSizeF(PICTURE_SIZE)), self.judged)
            painter.setPen(QColor(verdict_colour(self.judged.verdict)))
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, line)
