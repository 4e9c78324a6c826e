"""Measuring and fitting text in the plots' typeface, which ships with matplotlib and so is the same everywhere."""

import unicodedata
from bisect import bisect_right
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path

FAMILY = "DejaVu Sans"
#: Of a line of text, in pixels.
TEXT_SIZE = 12.0
#: Matplotlib's sizes of text and lines are in points.
POINTS_PER_PIXEL = 72 / 96
#: No label can show more, and measuring a pasted page would take seconds.
_LONGEST = 160


@cache
def typeface(bold: bool) -> "FontProperties":
    """Shared: copy it before changing it."""
    from matplotlib.font_manager import FontProperties

    return FontProperties(
        family=FAMILY, weight="bold" if bold else "normal", style="normal", stretch="normal"
    )


@lru_cache(maxsize=512)
def printable(text: str) -> str:
    """`text` on one line, with a mark in place of each character that the typeface lacks."""
    from matplotlib.font_manager import findfont, get_font

    faces = [get_font(findfont(typeface(bold))) for bold in (False, True)]
    line = " ".join(unicodedata.normalize("NFC", text).split())
    if len(line) > _LONGEST:
        line = line[:_LONGEST] + "…"
    return "".join(sign if all(face.get_char_index(ord(sign)) for face in faces) else "�" for sign in line)


@lru_cache(maxsize=512)
def outline(text: str, bold: bool = False) -> "Path":
    """Printable `text` at size 1, starting at the origin, with y upwards."""
    from matplotlib.path import Path
    from matplotlib.textpath import text_to_path

    vertices, codes = text_to_path.get_text_path(typeface(bold), text)
    if not len(vertices):
        return Path(np.zeros((1, 2)), [Path.MOVETO])
    return Path(np.asarray(vertices) / text_to_path.FONT_SCALE, np.asarray(codes, dtype=Path.code_type))


@lru_cache(maxsize=2048)
def _advance(text: str, bold: bool) -> float:
    return float(np.asarray(outline(text, bold).vertices)[:, 0].max())


def width_of(text: str, size: float = TEXT_SIZE, bold: bool = False) -> float:
    return size * _advance(text, bold)


def shortened(text: str, width: float, size: float = TEXT_SIZE, bold: bool = False) -> str:
    """Printable `text`, cut in the middle to fit `width`: like names often differ only at their ends."""
    if width_of(text, size, bold) <= width:
        return text

    def keeping(count: int) -> str:
        tail = count // 3
        return f"{text[: count - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"

    fitting = bisect_right(range(len(text)), width, key=lambda count: width_of(keeping(count), size, bold))
    return keeping(max(fitting - 1, 0))
