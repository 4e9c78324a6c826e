"""The inks of a plot: for a light window, a dark one, and paper."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theme:
    """Colours as "#rrggbb". Quantities keep theirs in every theme: see palette.py."""

    background: str
    #: Text and strong lines.
    ink: str
    #: Text that matters less, and axes.
    muted: str
    grid: str
    #: The data.
    accent: str
    #: What the reader looks for among the data, such as the sample on its line.
    highlight: str
    good: str
    bad: str

    def tint(self, colour: str, strength: float) -> str:
        """`colour` thinned with the background, from 0 (none of it) to 1. Prints better than transparency."""
        channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(self.background[1:]), strict=True)
        return "#" + bytes(round(back + strength * (own - back)) for own, back in channels).hex()


LIGHT = Theme("#ffffff", "#1f2933", "#56616d", "#e4e8ec", "#2570bd", "#c8510a", "#1b7f4b", "#c0262d")
DARK = Theme("#23262b", "#e8ebee", "#aab2bb", "#3d424a", "#6db1f2", "#ffa552", "#5fcf94", "#ff8080")
#: May be printed in black and white, so a plot must never tell things apart by colour alone:
#: use markers, dashes and labels too.
PAPER = Theme("#ffffff", "#000000", "#333333", "#d9d9d9", "#174a80", "#a33f00", "#14603a", "#a01c22")
