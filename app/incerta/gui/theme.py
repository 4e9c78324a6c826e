"""Colours and small labels that read under light and dark palettes."""

import html
from dataclasses import dataclass

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy, QToolButton, QWidget


@dataclass(frozen=True)
class Colours:
    """For text and outlines; those ending in _fill are backgrounds."""

    error: str
    error_fill: str
    warning: str
    good: str
    example: str
    example_fill: str
    muted: str


LIGHT = Colours("#b3261e", "#fdeceb", "#8f5200", "#1b6e3c", "#6b5300", "#fff5cc", "#5c6370")
DARK = Colours("#ff9b94", "#4d2422", "#f5b95f", "#7fd6a0", "#ecd37a", "#463d1a", "#aab1bd")

_SMALLEST_POINTS = 8.0


def is_dark() -> bool:
    return QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def colours() -> Colours:
    return DARK if is_dark() else LIGHT


def tint(widget: QWidget, colour: str, role: QPalette.ColorRole = QPalette.ColorRole.WindowText) -> None:
    palette = widget.palette()
    if palette.color(role) != QColor(colour):
        palette.setColor(role, QColor(colour))
        widget.setPalette(palette)


def scaled_font(widget: QWidget, scale: float = 1.0, bold: bool = False) -> QFont:
    font = widget.font()
    font.setPointSizeF(max(font.pointSizeF() * scale, min(font.pointSizeF(), _SMALLEST_POINTS)))
    font.setBold(bold)
    return font


def tooltip(text: str) -> str:
    """`text` as a tooltip that wraps, and in which "<b>" stays as typed."""
    return f"<p>{html.escape(text).replace(chr(10), '<br>')}</p>" if text else ""


def label(
    text: str = "", colour: str = "", wrap: bool = False, bold: bool = False, scale: float = 1.0
) -> QLabel:
    """A label that shows its text as it is, never as rich text."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    if bold or scale != 1.0:
        made.setFont(scaled_font(made, scale, bold))
    if colour:
        tint(made, colour)
    return made


def hint(text: str = "") -> QLabel:
    return label(text, colours().muted, wrap=True, scale=0.92)


def link_button(text: str) -> QToolButton:
    """A quiet button, for actions inside a form."""
    button = QToolButton()
    button.setText(text.replace("&", "&&"))
    button.setAutoRaise(True)
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    tint(button, "#8ab4f8" if is_dark() else "#0b57d0", QPalette.ColorRole.ButtonText)
    return button


class ElidedLabel(QLabel):
    """One line of plain text that gives way with "…", and never widens the window."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setText(text)

    def setText(self, text: str) -> None:
        if text != self.text():
            super().setText(text)
            self.setToolTip(tooltip(text))

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        line = " ".join(self.text().splitlines())
        shown = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), shown)
