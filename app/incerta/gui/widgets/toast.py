"""A message that shows over the foot of the window for a few seconds."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QWidget

from incerta.gui import theme

_SHOWN_MS = 5000


class Toast(QLabel):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setMargin(10)
        self.setAutoFillBackground(True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        theme.tint(self, "#2b3038", QPalette.ColorRole.Window)
        theme.tint(self, "#ffffff")
        self._timer = QTimer(self, singleShot=True, interval=_SHOWN_MS)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def show_text(self, text: str) -> None:
        room = self.window().rect()
        self.setText(text)
        width = min(self.fontMetrics().horizontalAdvance(text) + 4 * self.margin(), room.width() * 2 // 3)
        height = self.heightForWidth(width)
        self.setGeometry((room.width() - width) // 2, room.height() - height - 24, width, height)
        self.raise_()
        self.show()
        self._timer.start()
