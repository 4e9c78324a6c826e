"""Turning blocks into strips of a given width."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product, zip_longest

from incerta.core.notation import Equation, Run
from incerta.core.text import Locale
from incerta.report import blocks
from incerta.report.blocks import Block, Phrase
from incerta.report.canvas import (
    CENTRE,
    RIGHT,
    Canvas,
    Drawing,
    Strip,
    draw_strips,
    height_of,
    prepare_strips,
)
from incerta.report.tables import table_strips
from incerta.report.typeface import (
    ACCENT,
    INK,
    MUTED,
    SHADE,
    Style,
    TextLine,
    clipped,
    line_width,
    spans,
    text_width,
    width_range,
    wrap,
)

_TITLE, _SUBTITLE = Style(15, bold=True, colour=ACCENT), Style(9, colour=MUTED)
_HEADINGS = {1: Style(10, bold=True, colour=ACCENT), 2: Style(8.5, bold=True)}
_BODY, _NOTE = Style(8.2), Style(7.2, colour=MUTED)
_PARAGRAPHS = {"body": _BODY, "strong": _BODY._replace(bold=True), "note": _NOTE}
_LABEL, _CALLOUT, _MATHS, _READING = (
    _BODY._replace(colour=MUTED),
    Style(15, bold=True),
    Style(9.5),
    Style(7.6),
)
_GUTTER = 16.0
#: What OnePage tries. Any smaller, and the notes would be hard to read.
_SCALES = (1.0, 0.97, 0.94, 0.91, 0.88, 0.85)


@dataclass(frozen=True)
class Flow:
    width: float
    #: That of an empty page.
    height: float
    locale: Locale

    def strips(self, content: Sequence[Block]) -> list[Strip]:
        strips, breaking = [], False
        for block in content:
            breaking = breaking or isinstance(block, blocks.PageBreak)
            for strip in self._block(block):
                strips.append(replace(strip, starts_page=True) if breaking else strip)
                breaking = False
        return strips

    def _block(self, block: Block) -> Iterator[Strip]:
        match block:
            case blocks.Title(text, subtitle):
                yield from self._text(text, _TITLE, gap=16, keep=True)
                yield from self._text(subtitle, _SUBTITLE, keep=True)
            case blocks.Heading(text, level):
                yield from self._text(text, _HEADINGS[level], gap=10 if level == 1 else 8, keep=True)
            case blocks.Paragraph(text, style, bullet):
                yield from self._text(text, _PARAGRAPHS[style], gap=3, bullet=bullet)
            case blocks.Fields():
                yield from self._fields(block)
            case blocks.Callout():
                yield from self._callout(block)
            case blocks.Equations(equations):
                for equation in equations:
                    yield from self._equation(equation)
            case blocks.Numbers():
                yield from self._numbers(block)
            case blocks.Table():
                yield from table_strips(block, self.width)
            case blocks.Chart():
                yield self._chart(block)
            case blocks.Signatures():
                yield self._signatures(block)
            case blocks.Beside():
                yield from self._beside(block)
            case blocks.OnePage():
                yield from self._one_page(block)

    def _text(
        self, text: Phrase, style: Style, gap: float = 0, keep: bool = False, bullet: str = ""
    ) -> Iterator[Strip]:
        indent = text_width(f"{bullet}  ", style) if bullet else 0
        lines = wrap(text, style, self.width - indent) if text else []
        for number, line in enumerate(lines):
            parts = [(indent, line)] if number else [(0, spans(bullet, style)), (indent, line)]
            stranded = number in (0, len(lines) - 2) and len(lines) > 1
            yield Strip(
                style.leading, partial(_draw_parts, parts, style), 0 if number else gap, keep or stranded
            )

    def _fields(self, block: blocks.Fields) -> Iterator[Strip]:
        across = block.across
        pitch = (self.width + _GUTTER) / across
        tabs = [
            min(0.6 * pitch, max((width_range(label, _LABEL)[1] for label, _ in pairs), default=0)) + 7
            for pairs in (block.pairs[column::across] for column in range(across))
        ]
        for start in range(0, len(block.pairs), across):
            lefts, texts = [], []
            for column, (label, value) in enumerate(block.pairs[start : start + across]):
                tab = tabs[column]
                lefts += [column * pitch, column * pitch + tab]
                texts += [wrap(label, _LABEL, tab - 7), wrap(value, _BODY, pitch - _GUTTER - tab)]
            for number, lines in enumerate(zip_longest(*texts)):
                parts = [(left, line) for left, line in zip(lefts, lines, strict=True) if line]
                gap = 0 if number else 1.5 if start else 5
                yield Strip(_BODY.leading, partial(_draw_parts, parts, _BODY), gap)

    def _callout(self, block: blocks.Callout) -> Iterator[Strip]:
        inner, margin = replace(self, width=self.width - 24), [Strip(4.5, lambda _: None)]
        details = [strip for text in block.details for strip in inner._text(text, _BODY)]
        style = (
            _CALLOUT if width_range(block.text, _CALLOUT)[1] <= inner.width else _CALLOUT._replace(size=12)
        )
        strips = [*margin, *inner._text(block.text, style), *details, *margin]

        def draw(strip: Strip, last: bool, canvas: Canvas) -> None:
            height = strip.height + (0 if last else 0.6)  # Overlapping, so that no viewer shows a seam.
            canvas.box(3, 0, self.width - 3, height, SHADE)
            canvas.box(0, 0, 3, height, ACCENT)
            with canvas.moved(13, 0):
                strip.draw(canvas)

        for number, strip in enumerate(strips, 1):
            last = number == len(strips)
            yield Strip(strip.height, partial(draw, strip, last), 7 if number == 1 else 0, not last)

    def _equation(self, equation: Equation) -> Iterator[Strip]:
        left = (*equation.left, Run(" = "))
        parts = (left, equation.numerator, equation.denominator)
        start, above, below = (line_width(spans(part, _MATHS)) for part in parts)
        bar = max(above, below) + 6
        scale = min(1, self.width / (start + bar))
        if not equation.denominator or scale < 0.75:
            yield from self._text((*left, *equation.inline), _MATHS, gap=5)
            return

        def draw(canvas: Canvas) -> None:
            with canvas.moved(0, 0, scale):
                canvas.line(0, 17, spans(left, _MATHS))
                canvas.line(start + bar / 2, 9, spans(equation.numerator, _MATHS), CENTRE)
                canvas.rule(start, 14, bar, 0.6, INK)
                canvas.line(start + bar / 2, 24, spans(equation.denominator, _MATHS), CENTRE)

        yield Strip(28 * scale, draw, gap=4)

    def _numbers(self, block: blocks.Numbers) -> Iterator[Strip]:
        yield from self._text(block.caption, _NOTE, gap=5, keep=True)
        pitch = min(self.width, max((text_width(value, _READING) for value in block.values), default=0) + 11)
        across = int(self.width // pitch)
        across -= across % 5 if across > 5 else 0  # Fives are easy to count.

        def draw(values: Sequence[str], canvas: Canvas) -> None:
            for position, value in enumerate(values, 1):
                canvas.lines(position * pitch, 0, [spans(value, _READING)], _READING, RIGHT)

        for start in range(0, len(block.values), across):
            yield Strip(_READING.leading, partial(draw, block.values[start : start + across]), gap=0.5)

    def _chart(self, block: blocks.Chart) -> Strip:
        height = min(block.height, 0.9 * self.height)

        @cache
        def drawing() -> Drawing:
            from incerta.report.figures import record

            return record(block.plot, self.width, height, self.locale)

        return Strip(height, lambda canvas: drawing()(canvas), gap=4, prepare=drawing)

    def _signatures(self, block: blocks.Signatures) -> Strip:
        pitch = (self.width + _GUTTER) / len(block.signers)
        width, bold = pitch - _GUTTER, _NOTE._replace(bold=True, colour=INK)
        names = [clipped(name, _NOTE._replace(colour=INK), width, 2) for _, name in block.signers]
        hint = spans(self.locale.tr("signature and date"), _NOTE)

        def draw(canvas: Canvas) -> None:
            for position, ((role, _), name) in enumerate(zip(block.signers, names, strict=True)):
                with canvas.moved(position * pitch, 26):
                    canvas.rule(0, 0, width, 0.5, INK)
                    canvas.lines(0, 2, [spans(role, bold), *name], _NOTE)
                    canvas.lines(width, 2, [hint], _NOTE, RIGHT)

        return Strip(28 + (1 + max(map(len, names))) * _NOTE.leading, draw, gap=8)

    def _beside(self, block: blocks.Beside) -> Iterator[Strip]:
        split = block.left_fraction * (self.width - _GUTTER)
        left = replace(self, width=split).strips(block.left)
        right = replace(self, width=self.width - _GUTTER - split).strips(block.right)
        height = max(height_of(left), height_of(right))
        if height > 0.7 * self.height:
            yield from self.strips([*block.left, *block.right])
            return

        def draw(canvas: Canvas) -> None:
            draw_strips(canvas, left)
            with canvas.moved(split + _GUTTER, 0):
                draw_strips(canvas, right)

        gap = max((strip.gap for strip in (*left[:1], *right[:1])), default=0)
        yield Strip(height, draw, gap, prepare=partial(prepare_strips, [*left, *right]))

    def _one_page(self, block: blocks.OnePage) -> Iterator[Strip]:
        for version, scale in product(filter(None, (block.blocks, block.abridged)), _SCALES):
            strips = Flow(self.width / scale, self.height / scale, self.locale).strips(version)
            if scale * height_of(strips) <= self.height:
                draw, prepare = partial(_draw_scaled, strips, scale), partial(prepare_strips, strips)
                yield Strip(scale * height_of(strips), draw, starts_page=True, prepare=prepare)
                return
        yield from self.strips([blocks.PageBreak(), *block.blocks])


def _draw_parts(parts: Sequence[tuple[float, TextLine]], style: Style, canvas: Canvas) -> None:
    for x, line in parts:
        canvas.line(x, style.baseline, line)


def _draw_scaled(strips: Sequence[Strip], scale: float, canvas: Canvas) -> None:
    with canvas.moved(0, 0, scale):
        draw_strips(canvas, strips)
