"""Where a sheet's printed pages end."""

from itertools import pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from incerta.workbook.page import Page

PIXELS_PER_POINT = 96 / 72
#: The printable width and height in points that suit both A4 and Letter, less a margin for other fonts.
_PORTRAIT, _LANDSCAPE = (516, 660), (712, 470)
#: A sheet up to this many pages tall is shrunk to one.
_MOST_SHRUNK = 1.4
#: A last page with less than this on it takes a section from the one before.
_LEAST_FILLED = 0.2


def pixels_across(page: "Page", first: int) -> int:
    """The width of the page's columns from `first` on."""
    return sum(int(7 * width + 5) for width in page.widths[first:])


def paginate(page: "Page", landscape: bool) -> None:
    """Shrink a short sheet to one page. Break a long one between sections, so that no table or figure is cut."""
    width, height = _LANDSCAPE if landscape else _PORTRAIT
    room = height * max(1, pixels_across(page, 0) / PIXELS_PER_POINT / width)
    if not page.new_pages and page.height_of(0, page.row) <= _MOST_SHRUNK * room:
        page.sheet.fit_to_pages(1, 1)
        return
    breaks = []
    for first, last in pairwise([0, *page.new_pages, page.row]):
        tops = [first]
        # The first section stays with the title above it.
        starts = [row for row in page.sections if first < row < last][1:]
        for start, end in pairwise([*starts, last]):
            is_crowded = page.height_of(tops[-1], end) > room
            leaves_a_scrap = (
                page.height_of(tops[-1], last) > room
                and page.height_of(end, last) < _LEAST_FILLED * room
                and page.height_of(start, last) <= room
            )
            if is_crowded or leaves_a_scrap:
                tops.append(start)
        breaks += tops
    page.sheet.set_h_pagebreaks(breaks[1:])
