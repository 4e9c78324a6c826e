"""The print preview. Unlike Qt's own it paints only the pages in view, so a long report opens at once."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent, QResizeEvent, QShortcut, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QDialog,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from incerta.core.text import Locale
from incerta.report.pages import Pages

_GAP = 12  # Around each page, in points.
_ZOOM_STEP, _LEAST_ZOOM, _MOST_ZOOM = 1.25, 0.25, 3.0


class PrintPreview(QDialog):
    print_asked = Signal()
    export_asked = Signal()

    def __init__(self, pages: Pages, locale: Locale, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(locale.tr("Print preview"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.view = PagesView(pages)
        self.position = QLabel()
        self._locale = locale
        self.view.verticalScrollBar().valueChanged.connect(self._show_position)
        self._show_position()

        keys = QKeySequence.StandardKey
        bar = QHBoxLayout()
        for text, key, action in (
            (locale.tr("Print…"), keys.Print, self.print_asked),
            (locale.tr("Export PDF…"), keys.Save, self.export_asked),
            (locale.tr("Zoom out"), keys.ZoomOut, self.view.zoom_out),
            (locale.tr("Zoom in"), keys.ZoomIn, self.view.zoom_in),
            (locale.tr("Close"), keys.Close, self.reject),
        ):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(action)
            QShortcut(key, self).activated.connect(button.click)
            bar.addWidget(button)
        bar.insertStretch(2)
        bar.insertWidget(3, self.position)
        bar.insertStretch(bar.count() - 1)
        layout = QVBoxLayout(self)
        layout.addLayout(bar)
        layout.addWidget(self.view)
        self.view.setFocus()
        screen = self.screen().availableGeometry()
        self.resize(min(960, screen.width() - 40), min(1100, screen.height() - 60))

    def _show_position(self) -> None:
        page, count = self.view.current_page() + 1, len(self.view.pages)
        self.position.setText(self._locale.tr("Page {page} of {pages}", page=page, pages=count))


class PagesView(QAbstractScrollArea):
    """Pages one below another. Its scroll bars count in points, so zooming keeps the place."""

    def __init__(self, pages: Pages) -> None:
        super().__init__()
        self.pages = pages
        self._zoom = 1.0  # At 1 a page is as wide as the view.
        self._width, self._pitch = pages.size.width() + 2 * _GAP, pages.size.height() + _GAP
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def current_page(self) -> int:
        bar = self.verticalScrollBar()
        if bar.value() and bar.value() == bar.maximum():
            return len(self.pages) - 1
        return int((bar.value() + min(bar.pageStep(), self._pitch) / 2) // self._pitch)

    def zoom_in(self) -> None:
        self._zoom_by(_ZOOM_STEP)

    def zoom_out(self) -> None:
        self._zoom_by(1 / _ZOOM_STEP)

    def _zoom_by(self, factor: float) -> None:
        self._zoom = min(max(self._zoom * factor, _LEAST_ZOOM), _MOST_ZOOM)
        self._fit_bars()
        self.viewport().update()

    def _scale(self) -> float:
        return self._zoom * max(self.viewport().width(), 1) / self._width

    def _fit_bars(self) -> None:
        for bar, whole, shown in (
            (self.horizontalScrollBar(), self._width, self.viewport().width()),
            (self.verticalScrollBar(), len(self.pages) * self._pitch + _GAP, self.viewport().height()),
        ):
            bar.setPageStep(round(shown / self._scale()))
            bar.setSingleStep(20)
            bar.setRange(0, max(0, round(whole - shown / self._scale())))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_bars()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom_by(_ZOOM_STEP ** (event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        scale, top, view = self._scale(), self.verticalScrollBar().value(), self.viewport()
        left = _GAP + max(0, view.width() / scale - self._width) / 2 - self.horizontalScrollBar().value()
        first, last = (int(y // self._pitch) for y in (top, top + view.height() / scale))
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), Qt.GlobalColor.darkGray)
            for index in range(first, min(last + 1, len(self.pages))):
                painter.resetTransform()
                painter.scale(scale, scale)
                painter.translate(left, _GAP + index * self._pitch - top)
                painter.fillRect(QRectF(0, 0, *self.pages.size.toTuple()), Qt.GlobalColor.white)
                self.pages.paint(painter, index)
