"""Finding labels that meet one another, a line or the edge, from the real outlines of their letters."""

from functools import cache
from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from matplotlib.transforms import Bbox

from incerta.plots.render import drawn
from incerta.plots.sketch import Sketch
from incerta.plots.theme import LIGHT


@cache
def _ink(text, bold):
    font = FontProperties(family="DejaVu Sans", weight="bold" if bold else "normal")
    corners = TextPath((0, 0), text, 1, font).vertices
    return *corners.min(axis=0), *corners.max(axis=0)


def _box(label):
    left, bottom, right, top = (label.size * side for side in _ink(label.text, label.bold))
    return Bbox.from_extents(
        label.left + left, label.baseline - top, label.left + right, label.baseline - bottom
    )


def sketch_of(plot, size, locale):
    with drawn(plot, size, locale, LIGHT) as canvas:
        return canvas.figure.findobj(Sketch)[0]


def words_in(plot, size, locale):
    return [label.text for label in sketch_of(plot, size, locale).labels]


def _meetings(boxes, frame):
    outside = [f"{text} leaves the canvas" for text, box in boxes if frame.count_contains(box.corners()) < 4]
    pairs = combinations(boxes, 2)
    return outside + [f"{one} meets {other}" for (one, a), (other, b) in pairs if a.overlaps(b)]


def sketch_faults(plot, size, locale):
    """A label is clear of all lines if, drawn without labels, its place has a single colour."""
    with drawn(plot, size, locale, LIGHT) as canvas:
        (sketch,) = canvas.figure.findobj(Sketch)
        boxes = [(label.text, _box(label)) for label in sketch.labels if label.text]
        sketch.labels.clear()
        surface = FigureCanvasAgg(canvas.figure)
        surface.draw()
    pixels = np.asarray(surface.buffer_rgba()).view(np.uint32)[..., 0]
    faults = _meetings(boxes, Bbox.from_bounds(0, 0, canvas.width, canvas.height))
    for text, box in boxes:
        left, top, right, bottom = np.round(box.extents * size[0] / canvas.width).astype(int)
        if len(np.unique(pixels[top:bottom, left:right])) > 1:
            faults.append(f"{text} meets a line")
    if len(np.unique(np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]]))) > 1:
        faults.append("a shape leaves the canvas")
    return faults


def axes_texts(plot, size, locale):
    """The canvas of a plot that has axes, and each text that is really drawn on it, with its box."""
    with drawn(plot, size, locale, LIGHT) as canvas:
        surface = FigureCanvasAgg(canvas.figure)
        surface.draw()
        renderer, texts = surface.get_renderer(), []
        renderer.draw_text = lambda *_, mtext, **__: texts.append(mtext)
        canvas.figure.draw(renderer)
        return canvas, [(text.get_text(), text.get_window_extent(renderer)) for text in texts]


def axes_faults(plot, size, locale):
    canvas, boxes = axes_texts(plot, size, locale)
    return _meetings(boxes, canvas.figure.bbox)
