"""The widget that shows any plot."""

from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer, Signal, Slot
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QHelpEvent,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
)
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolTip, QWidget

from incerta.core.text import InputError, Locale, Text
from incerta.files import write_file
from incerta.gui import dialogs
from incerta.gui.theme import tooltip
from incerta.gui.widgets.plot_thread import Order, plot_thread
from incerta.plots.plot import Plot, Spot
from incerta.plots.theme import DARK, LIGHT, Theme

if TYPE_CHECKING:
    from incerta.plots.render import Picture


class PlotView(QWidget):
    """Call `show_plot` as often as you like: it returns at once, and only the latest plot is drawn.

    Nothing is drawn while the widget is hidden. In a test, `qtbot.waitUntil(lambda: view.is_current)`.
    """

    #: The target of the spot that was clicked.
    clicked = Signal(object)
    #: The latest plot has been painted.
    painted = Signal()

    def __init__(self, locale: Locale, name: str = "", parent: QWidget | None = None) -> None:
        """`name` is read out by screen readers, and offered as the name of a saved picture."""
        super().__init__(parent)
        self._locale = locale
        self._plot: Plot | None = None
        self._note = ""
        self._shown: tuple[Order, Picture] | None = None
        self._job: tuple[Order, Future[Picture]] | None = None
        self._job_is_wanted = False
        # A first order waits for the event loop, so that matplotlib is imported after the window is painted.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._order)
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        plot_thread().serve(self)
        plot_thread().finished.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def plot(self) -> Plot | None:
        return self._plot

    @property
    def is_current(self) -> bool:
        """Whether the picture in hand is of the latest plot, at the present size and colours."""
        if self._plot is None:
            return True
        if self._shown is None:
            return False
        order = self._shown[0]
        look = (self.size().toTuple(), self._theme(), self.devicePixelRatioF())
        return order.plot is self._plot and (order.size, order.theme, order.scale) == look

    def show_plot(self, plot: Plot | None, note: str = "") -> None:
        """Show `plot`. With None, the old one goes at once, and the plain text `note` stands in its place."""
        self._plot, self._note = plot, note
        if plot is None or not self.isVisible():
            self._forget()
            self.update()
        elif self._shown:
            self._order()
        else:
            self.update()

    def spot_at(self, position: QPointF) -> Spot | None:
        if self._shown is None:
            return None
        order, picture = self._shown
        point = position * (order.scale / picture.scale)
        return next((spot for spot in reversed(picture.spots) if spot.contains((point.x(), point.y()))), None)

    def copy(self) -> None:
        QGuiApplication.clipboard().setImage(QImage.fromData(self._exported(".png")))

    def save(self, path: Path) -> None:
        """Write an SVG or a PNG, by the suffix. Raises InputError."""
        write_file(path, self._exported(path.suffix.lower()))

    def menu(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction(self._locale.tr("Copy picture"), self.copy)
        menu.addAction(self._locale.tr("Save picture as PNG…"), lambda: self._ask_to_save("png"))
        menu.addAction(self._locale.tr("Save picture as SVG…"), lambda: self._ask_to_save("svg"))
        return menu

    def sizeHint(self) -> QSize:
        return QSize(270, 220)

    def minimumSizeHint(self) -> QSize:
        return QSize(160, 120)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._theme().background)
            if self._shown:
                order, picture = self._shown
                image = QImage(picture.pixels, picture.width, picture.height, QImage.Format.Format_RGBX8888)
                image.setDevicePixelRatio(order.scale)
                painter.drawImage(0, 0, image)
            elif self._plot is None:
                painter.setPen(self._theme().muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(QRectF(self.rect()).adjusted(12, 0, -12, 0), flags, self._note)
        if self.is_current:
            self.painted.emit()
        else:  # A new size, palette or screen ends in a paint too.
            self._soon.start()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            spot = self.spot_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tooltip(spot.tip) if spot else "", self)
            return True
        return super().event(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        spot = self.spot_at(event.position())
        if spot and spot.target is not None:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
        else:
            self.unsetCursor()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self.spot_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton and spot and spot.target is not None:
            self.clicked.emit(spot.target)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._plot is not None:
            menu = self.menu()
            menu.exec(event.globalPos())
            menu.deleteLater()

    def _theme(self) -> Theme:
        background = self.palette().color(QPalette.ColorRole.Base)
        return replace(DARK if background.lightnessF() < 0.5 else LIGHT, background=background.name())

    def _forget(self) -> None:
        self._shown = None
        self._job_is_wanted = False

    @Slot()
    def _order(self) -> None:
        if self._plot is not None and self._job is None and self.isVisible() and not self.is_current:
            size = (self.width(), self.height())
            order = Order(self._plot, size, self._locale, self._theme(), self.devicePixelRatioF())
            self._job, self._job_is_wanted = (order, plot_thread().submit(order)), True

    @Slot()
    def _collect(self) -> None:
        if self._job is None or not self._job[1].done():
            return
        (order, job), self._job = self._job, None
        if job.exception() and order.plot is self._plot:
            self.show_plot(None, self._locale.tr("This plot could not be drawn."))
        self.update()
        picture = job.result()
        if self._job_is_wanted:
            self._shown = (order, picture)
        self._order()

    def _exported(self, suffix: str) -> bytes:
        """The plot at its size on screen, and on white, as the documents that it goes into are."""
        from incerta.plots.render import to_png, to_svg

        if self._plot is None:
            raise InputError(Text("There is no plot to copy or save."))
        export = to_svg if suffix == ".svg" else to_png
        return export(self._plot, (self.width(), self.height()), self._locale, LIGHT)

    def _ask_to_save(self, kind: str) -> None:
        name = f"{self.accessibleName() or 'Incerta'}.{kind}"
        path = dialogs.pick_to_save(self, self._locale.tr("Save picture"), f"{kind.upper()} (*.{kind})", name)
        try:
            if path:
                self.save(path)
        except InputError as error:
            dialogs.warn(self, self._locale.say(error.message))
