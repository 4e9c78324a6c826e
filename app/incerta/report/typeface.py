"""The report's type: one font from a file, measured the same on every device, and broken into lines."""

import os
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF
from PySide6.QtWidgets import QApplication

from incerta.core.notation import Run, Runs
from incerta.report.blocks import DAGGER, Phrase

INK, MUTED, ACCENT = "#16191d", "#50565e", "#17456b"
RULE, SHADE = "#b4bac1", "#edf1f5"

#: Fonts are made at this size in pixels and scaled, so that no device's resolution moves a line break.
EM = 256
#: DejaVu Sans is wide. Its own condensed cut, which matplotlib does not ship, has this width.
CONDENSED = 0.9
_FAMILY = "DejaVu Sans"
_FILES = ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique", "DejaVuSans-BoldOblique")
_SCRIPT_SIZE = 0.74
_RISES = {"subscript": -0.2, "superscript": 0.36}
_WORD = re.compile(r"\n|[^ \n]+(?: %[^ \n]*)? *| +")  # "95 %" is one word.


class Style(NamedTuple):
    size: float = 8.5
    bold: bool = False
    italic: bool = False
    colour: str = INK
    stretch: float = CONDENSED

    @property
    def leading(self) -> float:
        return 1.32 * self.size

    @property
    def baseline(self) -> float:
        """How far below the top of its line the text stands."""
        return self.size


class Span(NamedTuple):
    text: str
    style: Style
    #: Above the baseline.
    rise: float = 0.0


TextLine = list[Span]


@cache
def start_qt() -> None:
    """Load the font, and start Qt without a screen unless it runs. The first call belongs on the main thread."""
    from matplotlib import get_data_path

    folder = Path(get_data_path(), "fonts", "ttf")
    if QApplication.instance() is None:
        os.environ.setdefault("QT_QPA_FONTDIR", str(folder))  # Or Windows' offscreen platform complains.
        QApplication(["incerta", "-platform", "offscreen"])
    for name in _FILES:
        # As data, since FreeType cannot open a Windows path that has accents.
        QFontDatabase.addApplicationFontFromData((folder / f"{name}.ttf").read_bytes())


def font(bold: bool, italic: bool) -> QFont:
    """A new font each time: threads may not share one."""
    made = QFont(_FAMILY)
    made.setPixelSize(EM)
    made.setBold(bold)
    made.setItalic(italic)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    made.setFeature(QFont.Tag("liga"), 0)  # A search for "filter" does not find "ﬁlter".
    return made


class _Advances(dict[str, float]):
    """The widths of characters, in ems, each asked of Qt once."""

    def __init__(self, bold: bool, italic: bool) -> None:
        self._face = (bold, italic)

    def __missing__(self, character: str) -> float:
        self[character] = QFontMetricsF(font(*self._face)).horizontalAdvance(character) / EM
        return self[character]


_advances = cache(_Advances)


def text_width(text: str, style: Style) -> float:
    return sum(map(_advances(style.bold, style.italic).__getitem__, text)) * style.size * style.stretch


def line_width(line: TextLine) -> float:
    return sum(text_width(span.text, span.style) for span in line)


def spans(phrase: Phrase, style: Style) -> TextLine:
    if isinstance(phrase, str) and DAGGER not in phrase:
        return [Span(_printable(phrase), style)]
    script = style._replace(size=_SCRIPT_SIZE * style.size)
    styles = {"upright": style, "italic": style._replace(italic=True)}
    return [
        Span(_printable(run.text), styles.get(run.style, script), _RISES.get(run.style, 0) * style.size)
        for run in _with_raised_daggers((Run(phrase),) if isinstance(phrase, str) else phrase)
    ]


def _with_raised_daggers(runs: Runs) -> Iterator[Run]:
    for run in runs:
        for text in filter(None, re.split(f"({DAGGER})", run.text)):
            yield Run(text, "superscript" if text == DAGGER else run.style)


def wrap(phrase: Phrase, style: Style, width: float) -> list[TextLine]:
    """At least one line. Breaks fall between words, and inside a word only where it is wider than `width`."""
    whole = spans(phrase, style)
    width += 1e-6  # A column is often exactly as wide as its text.
    if line_width(whole) <= width and not any("\n" in span.text for span in whole):
        return [whole]
    lines: list[TextLine] = [[]]
    used = 0.0
    for word in _words(whole):
        if word[0].text == "\n":
            lines.append([])
            used = 0.0
            continue
        pieces = [word] if _ink_width(word) <= width else _characters(word)
        for piece in pieces:
            if used and used + _ink_width(piece) > width:
                lines.append([])
                used = 0.0
            _extend(lines[-1], piece)
            used += line_width(piece)
    return [_trimmed(line) for line in lines]


def width_range(phrase: Phrase, style: Style) -> tuple[float, float]:
    """The width of the longest word, and that of the longest line."""
    if isinstance(phrase, str) and phrase.isprintable() and " " not in phrase:
        return (text_width(phrase, style),) * 2
    longest_word = max(map(_ink_width, _words(spans(phrase, style))), default=0.0)
    return longest_word, max(map(line_width, wrap(phrase, style, float("inf"))))


def clipped(text: str, style: Style, width: float, lines: int) -> list[TextLine]:
    """`text` on at most so many lines, with an ellipsis where it goes on."""
    wrapped = wrap(" ".join(text.split()), style, width - text_width("…", style))
    if len(wrapped) > lines:
        wrapped[lines - 1].append(Span("…", style))
    return wrapped[:lines]


def _printable(text: str) -> str:
    if text.isprintable():
        return text
    return "\n".join(
        "".join(" " if unicodedata.category(character) in ("Cc", "Cs") else character for character in line)
        for line in re.split(r"\r\n?|[\n\u2028\u2029]", text)
    )


def _words(line: TextLine) -> Iterator[TextLine]:
    """Each word with the spaces after it, and each line break. A symbol and its subscript are one word."""
    word: TextLine = []
    for span in line:
        for text in _WORD.findall(span.text):
            if word and (
                text == "\n" or word[-1].text == "\n" or (word[-1].text[-1] == " " and not word[-1].rise)
            ):
                yield word
                word = []
            word.append(span._replace(text=text))
    if word:
        yield word


def _characters(word: TextLine) -> list[TextLine]:
    return [[span._replace(text=character)] for span in word for character in span.text]


def _extend(line: TextLine, more: TextLine) -> None:
    for span in more:
        if line and (line[-1].style, line[-1].rise) == (span.style, span.rise):
            line[-1] = span._replace(text=line[-1].text + span.text)
        else:
            line.append(span)


def _trimmed(line: TextLine) -> TextLine:
    return [*line[:-1], line[-1]._replace(text=line[-1].text.rstrip(" "))] if line else line


def _ink_width(word: TextLine) -> float:
    return line_width(_trimmed(word))
