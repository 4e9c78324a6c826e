"""How cells look. Derive a variant with `STYLE.but(...)`."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

FONT = "Calibri"
INK, GREY, ACCENT, RULE = "#1F2933", "#616E7C", "#1F4E79", "#CBD2D9"
BAND, ALERT, EXAMPLE_INK = "#E8F0F8", "#B3261E", "#9A5B00"
_DIGITS = 7


@dataclass(frozen=True)
class Style:
    size: float = 10
    bold: bool = False
    italic: bool = False
    colour: str = INK
    fill: str = ""
    align: Literal["general", "left", "center", "right"] = "general"
    valign: Literal["top", "vcenter", "bottom"] = "vcenter"
    indent: int = 0
    wrap: bool = False
    shrink: bool = False
    number_format: str = "General"
    #: The sides that have a line, and its colour.
    lines: tuple[Literal["top", "bottom", "left", "right"], ...] = ()
    line_colour: str = RULE
    locked: bool = True

    def but(self, **changes: Any) -> "Style":
        return replace(self, **changes)

    def to_digits(self, value: float, digits: int) -> "Style":
        """This style, showing `value` to that many significant digits."""
        if not value or not math.isfinite(value):
            return self
        return self.but(number_format=digits_format(math.floor(math.log10(abs(value))), digits))

    def fitted_to(self, shown: str | float) -> "Style":
        """With fewer digits, where General would fill the column with those of `shown`."""
        if (
            self.number_format != "General"
            or isinstance(shown, str)
            or shown == float(f"{shown:.{_DIGITS}g}")
        ):
            return self
        return self.to_digits(shown, _DIGITS)

    def properties(self) -> dict[str, Any]:
        """As XlsxWriter takes them."""
        found: dict[str, Any] = {
            "font_name": FONT,
            "font_size": self.size,
            "bold": self.bold,
            "italic": self.italic,
            "font_color": self.colour,
            "valign": self.valign,
            "indent": self.indent,
            "text_wrap": self.wrap,
            "shrink": self.shrink,
            "num_format": self.number_format,
            "locked": self.locked,
        }
        if self.align != "general":
            found["align"] = self.align
        if self.fill:
            found["bg_color"] = self.fill
        for side in self.lines:
            found |= {side: 1, f"{side}_color": self.line_colour}
        return found


#: Below ten to this power, figures are shown with an exponent.
SMALLEST_PLAIN_POWER = -4


def digits_format(power: int, digits: int) -> str:
    """The number format that gives `digits` significant digits to a number of the order 10^power."""
    if power < SMALLEST_PLAIN_POWER:
        return f"0.{'0' * (digits - 1)}E+00"
    return f"0.{'0' * (digits - 1 - power)}".removesuffix(".")


PLAIN = Style()
TITLE = Style(size=16, bold=True, colour=ACCENT)
HEADING = Style(size=11, bold=True, colour=ACCENT, lines=("bottom",), line_colour=ACCENT, valign="bottom")
SUBHEADING = Style(bold=True, fill=BAND)
COLUMN_HEAD = Style(bold=True, colour="#FFFFFF", fill=ACCENT, align="center", wrap=True)
LABEL = Style(align="left", indent=1, wrap=True)
NOTE = Style(size=9, colour=GREY)
INDEX = NOTE.but(align="right", indent=1)
UNIT = Style(colour=GREY, indent=1, align="left")
PROBLEM = Style(size=9, colour=ALERT, bold=True)
CHECK = Style(size=9, colour=GREY, align="left", indent=1)
FIGURE = Style(align="right")
INPUT = Style(
    colour="#0000C8", fill="#FFF9DB", align="right", lines=("top", "bottom", "left", "right"), locked=False
)
#: The "@" format keeps what a supervisor types, such as 007 or =1+1, as text.
TEXT_INPUT = INPUT.but(align="left", number_format="@")
DATE_INPUT = INPUT.but(align="left", number_format="yyyy\\-mm\\-dd")


def example_input(value: float) -> Style:
    """The look of an example's number. Its star reads in black and white too."""
    # Beside a star, LibreOffice writes out every zero of a small number, and then it does not fit.
    digits = "0.0#####E+00" if 0 < abs(value) < 1e-5 else "General"
    return INPUT.but(colour=EXAMPLE_INK, italic=True, number_format=f'{digits}" *"')
