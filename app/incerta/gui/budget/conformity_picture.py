"""A result's interval against its limits, painted small: for the badge, and for the cells of a grid."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from incerta.core.conformity import Conformity, Verdict
from incerta.gui import theme

PICTURE_SIZE = QSize(96, 18)
_FORBIDDEN_ALPHA = 55


def verdict_colour(verdict: Verdict) -> str:
    colours = theme.colours()
    plain = {Verdict.PASS: colours.good, Verdict.FAIL: colours.error, Verdict.UNDECIDED: colours.muted}
    return plain.get(verdict, colours.warning)


def paint_conformity(painter: QPainter, box: QRectF, judged: Conformity) -> None:
    """The result as a dot with its ± U, and each limit as an upright line, shaded on its forbidden side."""
    colours, middle = theme.colours(), box.center().y()

    def across(value: float) -> float:
        return box.left() + box.width() * judged.place(value)

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(colours.muted), 0.5))
    painter.drawLine(QLineF(box.left(), middle, box.right(), middle))
    shade = QColor(colours.error)
    shade.setAlpha(_FORBIDDEN_ALPHA)
    painter.setPen(QPen(QColor(colours.error), 1.2))
    for limit, edge in ((judged.limits.low, box.left()), (judged.limits.high, box.right())):
        if math.isfinite(limit) and 0 <= judged.place(limit) <= 1:
            top = QPointF(across(limit), box.top())
            painter.fillRect(QRectF(top, QPointF(edge, box.bottom())).normalized(), shade)
            painter.drawLine(top, QPointF(top.x(), box.bottom()))
    colour, cap = QColor(verdict_colour(judged.verdict)), box.height() / 5
    low, high = across(judged.value - judged.U), across(judged.value + judged.U)
    painter.setPen(QPen(colour, 1.6, c=Qt.PenCapStyle.FlatCap))
    painter.drawLines(
        [QLineF(low, middle, high, middle), *(QLineF(x, middle - cap, x, middle + cap) for x in (low, high))]
    )
    painter.setBrush(colour)
    painter.drawEllipse(QPointF(across(judged.value), middle), 2.0, 2.0)
    painter.restore()
