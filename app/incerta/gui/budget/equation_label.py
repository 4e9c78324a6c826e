"""The model's equations, typeset."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QSize, QSizeF
from PySide6.QtGui import QPainter, QPaintEvent, QStaticText, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from incerta.core.notation import Equation, Run, Runs, to_html, to_plain
from incerta.gui import theme

_GAP = 36.0


class EquationLabel(QWidget):
    """Sets equations side by side with stacked fractions, and shrinks them where they would not fit."""

    def __init__(self) -> None:
        super().__init__()
        self._equations: Sequence[Equation] = ()
        self._pieces: list[tuple[QPointF, QStaticText]] = []
        self._bars: list[tuple[QPointF, QPointF]] = []
        self._width = 0.0
        self._font = theme.scaled_font(self, 1.15)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * (round(self._text((Run("A"),))[1].height()) + 3))

    def show_equations(self, equations: Sequence[Equation]) -> None:
        if equations == self._equations:
            return
        self._equations, self._pieces, self._bars, self._width = equations, [], [], 0.0
        for equation in equations:
            self._set(equation)
        self.setAccessibleName(
            "; ".join(f"{to_plain(item.left)} = {to_plain(item.inline)}" for item in equations)
        )
        self.update()

    def _set(self, equation: Equation) -> None:
        """Lay `equation` out from the current width onward, about the line y = 0."""
        left = self._width + _GAP * bool(self._pieces)
        start = (*equation.left, Run("\u00a0=\u00a0"), *(() if equation.denominator else equation.numerator))
        text, size = self._text(start)
        self._pieces.append((QPointF(left, -size.height() / 2), text))
        self._width = left = left + size.width()
        if equation.denominator:
            (above, top), (below, bottom) = self._text(equation.numerator), self._text(equation.denominator)
            width = max(top.width(), bottom.width()) + 6
            self._pieces.append((QPointF(left + (width - top.width()) / 2, -top.height() - 2), above))
            self._pieces.append((QPointF(left + (width - bottom.width()) / 2, 0), below))
            self._bars.append((QPointF(left, 0), QPointF(left + width, 0)))
            self._width += width

    def _text(self, runs: Runs) -> tuple[QStaticText, QSizeF]:
        text = QStaticText(f"<nobr>{to_html(runs)}</nobr>")
        text.prepare(QTransform(), self._font)
        return text, text.size()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._pieces:
            return
        scale = min(1.0, self.width() / self._width)
        with QPainter(self) as painter:
            painter.setFont(self._font)
            painter.translate(round((self.width() - scale * self._width) / 2), self.height() // 2)
            painter.scale(scale, scale)
            for corner, text in self._pieces:
                painter.drawStaticText(corner, text)
            for start, end in self._bars:
                painter.drawLine(start, end)
