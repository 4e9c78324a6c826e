"""A report on pages: where they break, their header and footer, and painting them on a printer or into a PDF."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPagedPaintDevice, QPageSize, QPainter, QPdfWriter

from incerta import __version__
from incerta.core.text import InputError, Text
from incerta.report.blocks import Report
from incerta.report.canvas import CENTRE, LEFT, RIGHT, Canvas, Strip, draw_strips, height_of, prepare_strips
from incerta.report.flow import Flow
from incerta.report.logo import read_logo
from incerta.report.typeface import ACCENT, MUTED, Style, clipped, spans, start_qt, wrap

#: Told the fraction done. It may raise an exception to stop the work.
Progress = Callable[[float], None]

#: The regions that use Letter, according to Unicode's CLDR.
_LETTER_REGIONS = ("BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE")
_LEFT, _RIGHT, _TOP, _BOTTOM = 48.0, 36.0, 26.0, 26.0  # The left one has room for a binder's holes.
_HEADER, _FOOTER, _CLEARANCE = 30.0, 12.0, 8.0
_CHARACTER_MAP = re.compile(rb"\[(?:<[0-9A-F]{4}> ?)+\]\s*endbfrange")
_LOGO = QSizeF(110, _HEADER - 4)
_LAB, _LONG_LAB = Style(9.5, bold=True), Style(7, bold=True)
_SMALL, _STAMP = Style(7.2, colour=MUTED), Style(7.2, bold=True)


def regional_paper(region: QLocale | None = None) -> QPageSize:
    code = QLocale.territoryToCode((region or QLocale.system()).territory())
    return QPageSize(QPageSize.PageSizeId.Letter if code in _LETTER_REGIONS else QPageSize.PageSizeId.A4)


def to_pdf(report: Report, paper: QPageSize | None = None, progress: Progress | None = None) -> bytes:
    """Needs no screen. Off the main thread, `typeface.start_qt` must have been called first."""
    paper = paper or regional_paper()
    pages = Pages(report, paper.size(QPageSize.Unit.Point))
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(report.title)
    writer.setCreator(f"Incerta {__version__}")
    writer.setPageSize(paper)
    writer.setPageMargins(QMarginsF())
    pages.print_on(writer, progress=progress)
    return _with_spaces(bytes(buffer.data().data()))


def _with_spaces(pdf: bytes) -> bytes:
    """Qt tells readers that its spaces are tabs, which spoils searching and copying. No offset moves."""
    return _CHARACTER_MAP.sub(lambda found: found[0].replace(b"<0009>", b"<0020>"), pdf)


class Pages:
    """A report laid out for paper of `size` points. All slow work is done here, so any one page paints quickly."""

    def __init__(self, report: Report, size: QSizeF) -> None:
        start_qt()
        self.report, self.size = report, size
        self._width = size.width() - _LEFT - _RIGHT
        height = size.height() - _TOP - _HEADER - 2 * _CLEARANCE - _FOOTER - _BOTTOM
        strips = Flow(self._width, height, report.locale).strips(report.blocks)
        prepare_strips(strips)
        self._pages = _paginate(strips, height)
        self._logo = read_logo(report.logo)
        self._printed = datetime.now().strftime("%Y-%m-%d %H:%M")

    def __len__(self) -> int:
        return len(self._pages)

    def print_on(
        self,
        device: QPagedPaintDevice,
        indexes: Sequence[int] | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Paint all pages, or those at `indexes`. The device's origin must be the corner of its paper."""
        indexes = range(len(self)) if indexes is None else indexes
        painter = QPainter()
        if not painter.begin(device):
            raise InputError(Text("Printing could not start. Check the printer, or export a PDF."))
        try:
            painter.scale(device.logicalDpiX() / 72, device.logicalDpiY() / 72)
            for done, index in enumerate(indexes):
                if progress:
                    progress(done / len(indexes))
                if done and not device.newPage():
                    raise InputError(
                        Text("Printing stopped at page {page}. Check the printer.", page=index + 1)
                    )
                self.paint(painter, index)
        finally:
            painter.end()

    def paint(self, painter: QPainter, index: int) -> None:
        """Paint one page, with a painter whose unit is the point."""
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        canvas = Canvas(painter)
        with canvas.moved(_LEFT, _TOP):
            self._header(canvas)
        with canvas.moved(_LEFT, _TOP + _HEADER + _CLEARANCE):
            draw_strips(canvas, self._pages[index])
        with canvas.moved(_LEFT, self.size.height() - _BOTTOM - _FOOTER):
            self._footer(canvas, index)

    def _header(self, canvas: Canvas) -> None:
        left, split = 0.0, 0.64 * self._width
        if self._logo:
            size = QSizeF(self._logo.size()).scaled(_LOGO, Qt.AspectRatioMode.KeepAspectRatio)
            top = (_LOGO.height() - size.height()) / 2
            canvas.painter.drawImage(QRectF(0, top, size.width(), size.height()), self._logo)
            left = size.width() + 8
        is_long = len(wrap(self.report.lab, _LAB, split - left)) > 2
        lab_style, lab_lines = (_LONG_LAB, 3) if is_long else (_LAB, 2)
        for x, lines, style, align in (
            (left, clipped(self.report.lab, lab_style, split - left, lab_lines), lab_style, LEFT),
            (self._width, clipped(self.report.title, _SMALL, self._width - split - 8, 2), _SMALL, RIGHT),
        ):
            canvas.lines(x, (_LOGO.height() - len(lines) * style.leading) / 2, lines, style, align)
        canvas.rule(0, _HEADER, self._width, 0.8, ACCENT)

    def _footer(self, canvas: Canvas, index: int) -> None:
        page = self.report.locale.tr("Page {page} of {pages}", page=index + 1, pages=len(self))
        canvas.rule(0, 0, self._width)
        canvas.lines(0, 3, [spans(f"Incerta {__version__} · {self._printed}", _SMALL)], _SMALL)
        if self.report.stamp:
            canvas.lines(self._width / 2, 3, [spans(self.report.stamp, _STAMP)], _STAMP, CENTRE)
        canvas.lines(self._width, 3, [spans(page, _SMALL)], _SMALL, RIGHT)


def _paginate(strips: Sequence[Strip], height: float) -> list[list[Strip]]:
    pages: list[list[Strip]] = [[]]
    used = 0.0
    for group in _groups(strips, height):
        first, needed = group[0], height_of(group)
        if pages[-1] and (first.starts_page or used + first.gap + needed > height):
            pages.append([first.header] if first.header else [])
            used = height_of(pages[-1])
        used += needed + (first.gap if pages[-1] else 0)
        pages[-1] += group
    return pages


def _groups(strips: Sequence[Strip], height: float) -> Iterator[list[Strip]]:
    """The runs of strips that go on one page, as far as one page can hold them."""
    group: list[Strip] = []
    for strip in strips:
        if group:
            room = height - (group[0].header.height if group[0].header else 0)
            if not group[-1].keep_with_next or strip.starts_page or height_of([*group, strip]) > room:
                yield group
                group = []
        group.append(strip)
    if group:
        yield group
