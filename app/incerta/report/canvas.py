"""Painting in points, and the strips that pages are filled with."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QTransform

from incerta.report.blocks import NO_BREAK
from incerta.report.typeface import EM, RULE, Style, TextLine, font, line_width

#: How much of the spare width goes before a line of text.
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0


class Canvas:
    def __init__(self, painter: QPainter) -> None:
        self.painter = painter
        self._font = cache(font)
        self._colour = cache(QColor)

    @contextmanager
    def moved(self, x: float, y: float, scale: float = 1.0) -> Iterator[None]:
        self.painter.save()
        try:
            self.painter.translate(x, y)
            self.painter.scale(scale, scale)
            yield
        finally:
            self.painter.restore()

    def text(self, x: float, baseline: float, text: str, style: Style) -> None:
        if not text:
            return
        painter, scale = self.painter, style.size / EM
        before = painter.transform()
        painter.setFont(self._font(style.bold, style.italic))
        painter.setPen(self._colour(style.colour))
        painter.setTransform(QTransform(scale * style.stretch, 0, 0, scale, x, baseline), True)
        painter.drawText(QPointF(), text.replace(NO_BREAK, " "))
        painter.setTransform(before)

    def line(self, x: float, baseline: float, line: TextLine, align: float = LEFT) -> None:
        """`x` is the line's left end, its middle or its right end."""
        if align:
            x -= align * line_width(line)
        for text, style, rise in line:
            self.text(x, baseline - rise, text, style)
            if len(line) > 1:  # Measured with kerning, or a gap would show after "Tare".
                metrics = QFontMetricsF(self._font(style.bold, style.italic))
                x += metrics.horizontalAdvance(text) / EM * style.size * style.stretch

    def lines(
        self, x: float, top: float, lines: Sequence[TextLine], style: Style, align: float = LEFT
    ) -> None:
        for number, line in enumerate(lines):
            self.line(x, top + style.baseline + number * style.leading, line, align)

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self.painter.fillRect(QRectF(x, y, width, height), self._colour(colour))

    def rule(self, x: float, y: float, width: float, weight: float = 0.4, colour: str = RULE) -> None:
        self.box(x, y - weight / 2, width, weight, colour)


Drawing = Callable[[Canvas], None]


@dataclass(frozen=True, slots=True)
class Strip:
    """A slice of a block, as wide as the page, that is never split. It draws from its own top left corner."""

    height: float
    draw: Drawing
    #: The space above it, except at the top of a page.
    gap: float = 0.0
    keep_with_next: bool = False
    starts_page: bool = False
    #: Goes above it when it comes first on a page.
    header: "Strip | None" = None
    #: The slow part of drawing, which is done once the layout is settled.
    prepare: Callable[[], object] | None = None


def height_of(strips: Sequence[Strip]) -> float:
    return sum(strip.gap + strip.height for strip in strips) - (strips[0].gap if strips else 0)


def draw_strips(canvas: Canvas, strips: Sequence[Strip]) -> None:
    y = -strips[0].gap if strips else 0.0
    for strip in strips:
        with canvas.moved(0, y + strip.gap):
            strip.draw(canvas)
        y += strip.gap + strip.height


def prepare_strips(strips: Sequence[Strip]) -> None:
    for strip in strips:
        if strip.prepare:
            strip.prepare()
