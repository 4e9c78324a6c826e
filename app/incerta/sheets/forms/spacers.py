"""Empty rows and columns that are there for looks, inside a table as well as between tables."""

from dataclasses import replace

from incerta.sheets.cells import Area, Sheet
from incerta.sheets.forms.grid import FORM_COLUMNS, form_height

#: A sheet in which this share of the rows is followed by a blank one is double-spaced.
_DOUBLE_SPACED = 0.8


def without_spacers(sheet: Sheet) -> Sheet:
    """The same cells at the same places, each merged over the spacers after it. `sheet` if it has none."""
    rows = sheet.rows[: form_height(sheet)]
    filled = {
        (row, column)
        for row, cells in enumerate(rows)
        for column, value in enumerate(cells[:FORM_COLUMNS])
        if value is not None
    }
    areas = sorted({sheet.area(*cell) for cell in filled | sheet.slots})
    columns = {area.left for area in areas}
    used = {area.top for area in areas}
    spacer_columns = set(range(max(columns, default=0))) - columns
    spacer_rows = {row + 1 for row in used} - used
    if len(spacer_rows) < _DOUBLE_SPACED * len(used):
        spacer_rows = set()

    def grown(area: Area) -> Area:
        right = area.right
        while right + 1 in spacer_columns:
            right += 1
        return area._replace(bottom=area.bottom + (area.bottom + 1 in spacer_rows), right=right)

    merged = [grown(area) for area in areas]
    return (
        sheet if merged == areas else replace(sheet, merged=[area for area in merged if area[:2] != area[2:]])
    )
