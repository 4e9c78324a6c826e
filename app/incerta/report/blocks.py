"""What a printed report is made of. Blocks are plain values: building them needs no Qt.

    blocks = [Title("Verification"), Table([Column("Case"), Column("u", "number")], [("H.1", "32")])]
    content = pages.to_pdf(Report("Verification", blocks, locale, lab, logo))

Texts are already translated, and are never read as markup. Lengths are in points.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from incerta.core.notation import Equation, Runs
from incerta.core.text import Locale
from incerta.plots.plot import Plot

#: Printed small and raised wherever it stands. An asterisk beside a number would read as a product.
DAGGER = "†"
NO_BREAK = "\N{NO-BREAK SPACE}"

#: Plain text, which may hold line breaks, or typeset symbols.
Phrase = str | Runs
#: "number" lines cells up on their decimal mark.
Align = Literal["left", "centre", "right", "number"]


@dataclass(frozen=True)
class Title:
    """Opens a report, or a main part of one."""

    text: str
    subtitle: str = ""


@dataclass(frozen=True)
class Heading:
    """Stays on the page of the block after it."""

    text: str
    level: Literal[1, 2] = 1


@dataclass(frozen=True)
class Paragraph:
    text: Phrase
    style: Literal["body", "strong", "note"] = "body"
    #: Hangs to the left of the text, as in a list.
    bullet: str = ""


@dataclass(frozen=True)
class Fields:
    """Labels with their values, `across` pairs to a line."""

    pairs: Sequence[tuple[Phrase, Phrase]]
    across: int = 2


@dataclass(frozen=True)
class Callout:
    """A result or a verdict, large and framed, with smaller lines below it."""

    text: str
    details: Sequence[Phrase] = ()


@dataclass(frozen=True)
class Equations:
    equations: Sequence[Equation]


@dataclass(frozen=True)
class Numbers:
    """A series of readings, in aligned rows under its caption."""

    caption: str
    values: Sequence[str]


@dataclass(frozen=True)
class Column:
    title: Phrase
    align: Align = "left"


@dataclass(frozen=True)
class Bar:
    """A cell that shows a fraction, from 0 to 1, as a bar beside its text."""

    text: str
    fraction: float
    colour: str = "#555555"


Cell = Phrase | Bar


@dataclass(frozen=True)
class Line:
    """A table's row that is not an ordinary one."""

    cells: Sequence[Cell]
    #: A "group" is shaded, and heads the indented "detail" rows below it.
    style: Literal["plain", "strong", "muted", "group", "detail", "total"] = "plain"
    #: The colour of a small square before the first cell.
    swatch: str = ""


@dataclass(frozen=True)
class Table:
    """Repeats its header on every page. In a row with too few cells, the last one spans the rest."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell] | Line]
    #: Without it, the table is only as wide as its cells need.
    stretch: bool = True


@dataclass(frozen=True)
class Chart:
    """Any plot, as wide as there is room, printed as vectors with real text."""

    plot: Plot
    height: float = 180


@dataclass(frozen=True)
class Signatures:
    #: Each role, with the signer's name where it is known.
    signers: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Beside:
    """Two columns on one page. Where they would be too tall for that, one follows the other."""

    left: Sequence["Block"]
    right: Sequence["Block"]
    left_fraction: float = 0.5


@dataclass(frozen=True)
class OnePage:
    """Starts a page, and shrinks a little where that keeps it from running on to the next."""

    blocks: Sequence["Block"]
    #: A shorter version, for where shrinking is not enough.
    abridged: Sequence["Block"] = ()


@dataclass(frozen=True)
class PageBreak:
    pass


Block = (
    Title
    | Heading
    | Paragraph
    | Fields
    | Callout
    | Equations
    | Numbers
    | Table
    | Chart
    | Signatures
    | Beside
    | OnePage
    | PageBreak
)


@dataclass(frozen=True)
class Report:
    """Blocks, with what the header and the footer of every page show."""

    title: str
    blocks: Sequence[Block]
    locale: Locale
    lab: str = ""
    #: The path of a picture. One that cannot be read is left out.
    logo: str = ""
    #: A warning for every page, such as "Example data".
    stamp: str = ""


def unbroken(text: str) -> str:
    """`text`, kept on one line where there is room."""
    return text.replace(" ", NO_BREAK)


def signatures(locale: Locale, prepared_by: str = "") -> Signatures:
    """The usual three lines."""
    return Signatures(
        [
            (locale.tr("Prepared by"), prepared_by),
            (locale.tr("Reviewed by"), ""),
            (locale.tr("Approved by"), ""),
        ]
    )
