"""One colour for each quantity, the same in the form, the table, the diagram and the pie."""

from incerta.core.document import Document

#: Mid-tones that show on white and on a dark window, and stay apart for colour-blind readers.
#: Take them in order for the series of a plot.
COLOURS = (
    "#4081ee",
    "#e8aa05",
    "#75a670",
    "#c34266",
    "#98b1ff",
    "#a268bd",
    "#9f610d",
    "#f884a3",
    "#13bec5",
    "#6853cd",
    "#b98a00",
    "#437c89",
)


def colour_of(document: Document, symbol: str) -> str:
    """The colour of the quantity `symbol`, as "#rrggbb". No edit changes it, not even adding an element."""
    return COLOURS[_place(document, symbol) % len(COLOURS)]


def _place(document: Document, symbol: str) -> int:
    """Each analyte of a sum has a run of colours; others reuse the first run. Shared quantities follow."""
    quantity = document[symbol]
    if quantity.role == "chain":
        calibrated = (other for other in document.quantities if other.calibration)
        quantity = next((other for other in calibrated if other.analyte == quantity.analyte), quantity)
    method = document.method
    run = [template.symbol for template in method.analyte_quantities]
    if quantity.analyte in document.analytes and quantity.local_symbol in run:
        turn = next((group.index(quantity.analyte) for group in method.sums if quantity.analyte in group), 0)
        return turn * len(run) + run.index(quantity.local_symbol)
    shared = [other.symbol for other in document.quantities if not other.analyte and other.role != "chain"]
    start = len(run) * max(map(len, method.sums), default=1)
    return start + (shared.index(quantity.symbol) if quantity.symbol in shared else len(shared))


def luminance(colour: str) -> float:
    """From 0 for black to 1 for white, as WCAG 2 defines it."""
    channels = (byte / 255 for byte in bytes.fromhex(colour[1:]))
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on `colour`."""
    return "#000000" if luminance(colour) > 0.179 else "#ffffff"
