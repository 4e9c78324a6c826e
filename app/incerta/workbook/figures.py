"""The two figures of the first sheet: a pie that follows its cells, and the diagram as a picture."""

import io

from incerta.core.budget import Budget
from incerta.plots.palette import colour_of
from incerta.workbook import styles
from incerta.workbook.calculation_sheet import LEGEND, SHARE, ResultCells
from incerta.workbook.page import Page
from incerta.workbook.pagination import PIXELS_PER_POINT, pixels_across

_MOVES_WITH_CELLS = 2
_PICTURE_SCALE = 2.5
#: Slices under this many per cent are named in the legend only, so that labels never overlap.
_SMALLEST_LABELLED = 12


def add_pie(page: Page, top: int, left: int, data: Page, result: ResultCells) -> None:
    """The shares of `result`, which are on the sheet `data`, from a corner to the page's edge and `page.row`."""
    rows = [result.influences[symbol].row for symbol in result.shares]
    font = {"name": styles.FONT, "size": 9, "color": styles.INK}
    chart = page.book.file.add_chart({"type": "pie"})
    chart.add_series(
        {
            "name": page.locale.tr("Share of the combined variance"),
            "categories": [data.sheet.name, rows[0], LEGEND, rows[-1], LEGEND],
            "values": [data.sheet.name, rows[0], SHARE, rows[-1], SHARE],
            "points": [
                {"fill": {"color": colour_of(page.book.document, symbol)}, "border": {"color": "#FFFFFF"}}
                for symbol in result.shares
            ],
            "data_labels": {
                "value": True,
                "position": "center",
                "num_format": f'[<{_SMALLEST_LABELLED}]"";0" %"',
                "font": font | {"bold": True, "color": "#000000"},
            },
        }
    )
    chart.set_title({"none": True})
    chart.set_legend({"position": "right", "font": font})
    chart.set_chartarea({"border": {"none": True}})
    height = page.height_of(top, page.row) * PIXELS_PER_POINT
    chart.set_size({"width": pixels_across(page, left) - 12, "height": int(height) - 6})
    options = {"x_offset": 8, "y_offset": 3, "object_position": _MOVES_WITH_CELLS}
    page.sheet.insert_chart(
        top, left, chart, options | {"description": page.locale.tr("Share of the combined variance")}
    )
    page.drawings += 1


def add_diagram(page: Page, budget: Budget) -> None:
    """In a tall row of its own. It leaves the shares out, since a picture cannot follow the cells."""
    # Matplotlib takes half a second to import, and an unfinished budget has no diagram.
    from incerta.plots.diagram import Diagram
    from incerta.plots.render import to_png

    most_sources = max(len(row.effects) for row in budget.rows)
    size = pixels_across(page, 0) - 8, min(160 + 14 * most_sources + 8 * len(budget.rows), 400)
    picture = to_png(
        Diagram(page.book.document, budget, shares=False), size, page.locale, scale=_PICTURE_SCALE
    )
    row = page.next_row()
    page.heighten(row, size[1] / PIXELS_PER_POINT + 6)
    options = {
        "image_data": io.BytesIO(picture),
        "x_offset": 4,
        "y_offset": 4,
        "object_position": _MOVES_WITH_CELLS,
        "description": page.locale.tr("Cause–effect diagram"),
    }
    page.sheet.insert_image(row, 0, "diagram.png", options)
    page.drawings += 1
