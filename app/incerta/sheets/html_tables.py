"""Cells of the HTML tables that many laboratory systems export under the name .xls."""

from html.parser import HTMLParser

from incerta.sheets.cells import MAX_COLUMNS, Area, Intake, Sheet, Value


def read_html(text: str, intake: Intake) -> Sheet:
    reader = _Reader(intake)
    reader.feed(text)
    reader.close()
    reader.handle_endtag("table")
    return reader.sheet


class _Reader(HTMLParser):
    def __init__(self, intake: Intake) -> None:
        super().__init__()
        self.sheet = Sheet()
        self._intake = intake
        self._row = 0
        self._cells: list[Value] = []
        self._pieces: list[str] | None = None
        self._width = 1
        self._from_above: list[Area] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr" and (self._cells or self._pieces is not None):
            self.handle_endtag("tr")
        elif tag == "br":
            self.handle_data(" ")
        elif tag in ("td", "th"):
            self.handle_endtag(tag)
            while any(area.holds(self._row, len(self._cells)) for area in self._from_above):
                self._cells.append(None)
            spans = {name: int(value) for name, value in attrs if value and value.isdecimal()}
            height, self._width = spans.get("rowspan") or 1, min(spans.get("colspan") or 1, MAX_COLUMNS)
            if height > 1 or self._width > 1:
                left = len(self._cells)
                self.sheet.merged.append(
                    Area(self._row, left, self._row + height - 1, left + self._width - 1)
                )
                self._from_above.append(self.sheet.merged[-1])
            self._pieces = []

    def handle_data(self, data: str) -> None:
        if self._pieces is not None:
            self._pieces.append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table") and self._pieces is not None:
            self._cells += [" ".join("".join(self._pieces).split()) or None] + [None] * (self._width - 1)
            self._pieces = None
        if tag in ("tr", "table"):
            self._intake.add_row(self.sheet, self._row, self._cells)
            self._row, self._cells = self._row + 1, []
            self._from_above = [area for area in self._from_above if area.bottom >= self._row]
