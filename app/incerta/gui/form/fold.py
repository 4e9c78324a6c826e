"""A part of the form that opens on a click. What is inside is built only then."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QAbstractButton, QWidget

from incerta.core.record import Address
from incerta.gui import theme
from incerta.gui.widgets.view import column, order_tabs

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Summary:
    """What a fold tells while it is closed."""

    detail: str = ""
    share: str = ""
    #: Shown in place of the detail and the share.
    problem: str = ""
    has_example: bool = False


class FoldHeader(QAbstractButton):
    def __init__(self, title: str, colour: str, address: Address) -> None:
        super().__init__()
        self.address = address
        self.summary = Summary()
        self._title, self._colour = title, colour
        self.setCheckable(True)
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def sizeHint(self) -> QSize:
        return QSize(200, self.fontMetrics().height() + 8)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_marks(painter)
            self._paint_texts(painter, self.rect().adjusted(34 if self._colour else 20, 0, -4, 0))

    def _paint_marks(self, painter: QPainter) -> None:
        middle = self.height() / 2
        painter.setPen(Qt.PenStyle.NoPen)
        if self.underMouse() or self.hasFocus():
            wash = self.palette().color(QPalette.ColorRole.Highlight)
            wash.setAlpha(70 if self.hasFocus() else 30)
            painter.setBrush(wash)
            painter.drawRoundedRect(self.rect(), 3, 3)
        corners = ((-4, -2), (4, -2), (0, 3)) if self.isChecked() else ((-2, -4), (-2, 4), (3, 0))
        painter.setBrush(QColor(theme.colours().muted))
        painter.drawPolygon([QPointF(9 + x, middle + y) for x, y in corners])
        if self._colour:
            painter.setBrush(QColor(self._colour))
            painter.drawEllipse(QPointF(24, middle), 5, 5)

    def _paint_texts(self, painter: QPainter, room: QRect) -> None:
        colours, summary, metrics = theme.colours(), self.summary, self.fontMetrics()
        ink = self.palette().color(QPalette.ColorRole.WindowText)

        def write(text: str, colour: QColor | str, alignment: Qt.AlignmentFlag) -> int:
            shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
            painter.setPen(QColor(colour))
            painter.drawText(room, alignment, shown.replace("&", "&&"))
            return metrics.horizontalAdvance(shown)

        if self._colour and not summary.problem:
            write(summary.share, ink, _RIGHT)
            room.adjust(0, 0, -metrics.horizontalAdvance("100,0 % "), 0)
        room.adjust(write(self._title, ink, _LEFT) + 6, 0, 0, 0)
        if summary.has_example:
            painter.setPen(QColor(colours.example))
            painter.setBrush(QColor(colours.example_fill))
            painter.drawRect(room.left(), self.height() // 2 - 3, 7, 7)
            room.adjust(12, 0, 0, 0)
        write(summary.problem or summary.detail, colours.error if summary.problem else colours.muted, _RIGHT)


class Fold(QWidget):
    """`covers` are the addresses of what is inside. `opened` remembers open folds while the form is rebuilt."""

    def __init__(
        self,
        title: str,
        covers: Sequence[Address],
        build: Callable[[], QWidget],
        opened: set[Address],
        colour: str = "",
    ) -> None:
        super().__init__()
        self._covers, self._build, self._opened = covers, build, opened
        self._content: QWidget | None = None
        self.header = FoldHeader(title, colour, covers[0])
        self._layout = column(self, self.header, spacing=2)
        self.header.toggled.connect(self._show_content)
        self.header.setChecked(covers[0] in opened)

    def covers(self, address: Address) -> bool:
        return any(address[: len(covered)] == covered for covered in self._covers)

    def open(self) -> None:
        self.header.setChecked(True)

    def summarise(self, summary: Summary) -> None:
        if summary != self.header.summary:
            self.header.summary = summary
            self.header.update()

    def _show_content(self, shown: bool) -> None:
        (self._opened.add if shown else self._opened.discard)(self._covers[0])
        if self._content is None:
            self._content = self._build()
            self._content.setContentsMargins(14, 0, 2, 6)
            self._layout.addWidget(self._content)
            order_tabs(self)
        self._content.setVisible(shown)
