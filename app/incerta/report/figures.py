"""A plot as Qt vectors and real text."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties, weight_dict
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen

from incerta.core.text import Locale
from incerta.plots.lettering import TEXT_SIZE
from incerta.plots.plot import Plot
from incerta.plots.render import drawn
from incerta.plots.sketch import Sketch
from incerta.report.canvas import Canvas, Drawing
from incerta.report.typeface import Style

#: A plot's text comes out 7 points high, to match the tables.
_PIXELS_PER_POINT = TEXT_SIZE / 7
_SEMIBOLD = 600
_CAPS = {
    "butt": Qt.PenCapStyle.FlatCap,
    "round": Qt.PenCapStyle.RoundCap,
    "projecting": Qt.PenCapStyle.SquareCap,
}
_JOINS = {
    "miter": Qt.PenJoinStyle.MiterJoin,
    "round": Qt.PenJoinStyle.RoundJoin,
    "bevel": Qt.PenJoinStyle.BevelJoin,
}


def record(plot: Plot, width: float, height: float, locale: Locale) -> Drawing:
    """What paints `plot` at this size in points, on any canvas and as often as needed."""
    with drawn(plot, (width * _PIXELS_PER_POINT, height * _PIXELS_PER_POINT), locale) as sheet:
        figure = sheet.figure
        figure.patch.set_visible(False)
        labels = [step for sketch in figure.findobj(Sketch) for step in _lift_labels(sketch)]
        recorder = _Recorder(figure.bbox.width, figure.bbox.height, figure.dpi)
        figure.draw(recorder)
    layers = ((recorder.steps, width / figure.bbox.width), (labels, width / sheet.width))

    def replay(canvas: Canvas) -> None:
        for steps, scale in layers:
            with canvas.moved(0, 0, scale):
                for step in steps:
                    step(canvas)

    return replay


def _lift_labels(sketch: Sketch) -> list[Drawing]:
    """Take the labels off a sketch, which would draw them as outlines."""
    labels, sketch.labels = sketch.labels, []
    return [
        partial(_paint_text, it.left, it.baseline, 0, it.text, Style(it.size, it.bold, False, it.colour, 1))
        for it in labels
    ]


class _Recorder(RendererBase):
    """matplotlib's y runs upward, and Qt's downward."""

    def __init__(self, width: float, height: float, dpi: float) -> None:
        super().__init__()
        self._dpi = dpi
        self.steps: list[Drawing] = []
        self._size = (width, height)
        self._flip = Affine2D().scale(1, -1).translate(0, height)

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def points_to_pixels(self, points: Any) -> Any:
        return points * self._dpi / 72

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        outline, clip = _outline(path, transform + self._flip), self._clip(gc)
        brush = QBrush()
        if rgbFace is not None:
            alpha = gc.get_alpha() if gc.get_forced_alpha() or len(rgbFace) < 4 else rgbFace[3]
            brush = QBrush(QColor.fromRgbF(rgbFace[0], rgbFace[1], rgbFace[2], alpha))
        self.steps.append(partial(_paint_path, outline, _pen(gc, self.points_to_pixels(1)), brush, clip))

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if ismath:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)  # As outlines.
            return
        weight = prop.get_weight()
        bold = (weight_dict[weight] if isinstance(weight, str) else weight) >= _SEMIBOLD
        size = self.points_to_pixels(prop.get_size_in_points())
        style = Style(size, bold, prop.get_style() != "normal", to_hex(gc.get_rgb()), 1)
        self.steps.append(partial(_paint_text, x, y, angle, s, style))

    def _clip(self, gc: GraphicsContextBase) -> QRectF | None:
        box = gc.get_clip_rectangle()
        return None if box is None else QRectF(box.x0, self._size[1] - box.y1, box.width, box.height)


def _outline(path: Path, transform: Transform) -> QPainterPath:
    outline = QPainterPath()
    outline.setFillRule(Qt.FillRule.WindingFill)
    add: dict[np.uint8, Any] = {
        Path.MOVETO: outline.moveTo,
        Path.LINETO: outline.lineTo,
        Path.CURVE3: outline.quadTo,
        Path.CURVE4: outline.cubicTo,
        Path.CLOSEPOLY: lambda *_: outline.closeSubpath(),
    }
    for points, code in path.iter_segments(transform):
        add[code](*points.tolist())
    return outline


def _pen(gc: GraphicsContextBase, point: float) -> QPen:
    width, colour = gc.get_linewidth(), QColor.fromRgbF(*gc.get_rgb())
    if not width or not colour.alpha():
        return QPen(Qt.PenStyle.NoPen)
    pen = QPen(
        colour, width * point, Qt.PenStyle.SolidLine, _CAPS[gc.get_capstyle()], _JOINS[gc.get_joinstyle()]
    )
    if (dashes := gc.get_dashes()[1]) is not None:
        pen.setDashPattern([length / width for length in np.asarray(dashes).tolist()])
    return pen


def _paint_path(outline: QPainterPath, pen: QPen, brush: QBrush, clip: QRectF | None, canvas: Canvas) -> None:
    with canvas.moved(0, 0):
        if clip:
            canvas.painter.setClipRect(clip, Qt.ClipOperation.IntersectClip)
        canvas.painter.setPen(pen)
        canvas.painter.setBrush(brush)
        canvas.painter.drawPath(outline)


def _paint_text(x: float, y: float, angle: float, text: str, style: Style, canvas: Canvas) -> None:
    with canvas.moved(x, y):
        canvas.painter.rotate(-angle)
        canvas.text(0, 0, text, style)
