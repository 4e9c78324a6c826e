"""A recognised form while the user checks and corrects it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from incerta.core.document import Document
from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.budget_edits import with_elements
from incerta.sheets.forms.fields import FIGURES, HEADER, HEADER_ITEMS, Field, Link, fields_of, wanted_unit
from incerta.sheets.forms.layout import find_runs, unit_beside
from incerta.sheets.forms.profiles import Profile, locate, make_profile
from incerta.sheets.forms.statements import split_statement
from incerta.sheets.numbers import is_reading
from incerta.sheets.units import PERCENT, Unit, convertible


class Review:
    def __init__(
        self, sheets: Sequence[Sheet], document: Document, profile: Profile | None, blank: bool = False
    ) -> None:
        self.found = locate(sheets, document, profile, blank)
        self.document = with_elements(document, [*self.found.links, *self.found.doubts])
        self._blank = blank
        self._rejected = set(profile.rejected if profile and self.found.profile else ())

    def fields(self) -> list[Field]:
        """Every field that can be given cells, in the budget's order."""
        document = self.document
        results = [item.symbol for item in document.measurands]
        own = list(fields_of(document, results))
        typed = [Field(item.symbol) for item in document.quantities if item.calibration and item.analyte]
        levels = [key for key in (*own, *self.found.links) if key.item == "level"]
        spare = [Field(key.symbol, key.group, key.item, key.index + 1) for key in levels]
        figures = [Field(symbol, FIGURES, item) for symbol in results for item in ("value", "u", "U")]
        header = [Field(group=HEADER, item=item) for item in HEADER_ITEMS]
        return list(
            dict.fromkeys([*own, *typed, *figures, *header, *self.found.links, *self.found.doubts, *spare])
        )

    def choose(self, key: Field, sheet: Sheet, cells: Iterable[Position]) -> None:
        """Give the field these cells, and take them from any field that had them."""
        chosen = sorted({sheet.area(*cell)[:2] for cell in cells})
        # A selection may well take in the header: only what can be a number counts.
        numeric = [cell for cell in chosen if key.group == HEADER or not _is_label(sheet, cell)]
        chosen = numeric or chosen
        if key.group in (HEADER, FIGURES):
            chosen = chosen[:1]
        for other, link in list(self.found.links.items()):
            shares_equipment = other.is_source_number and key.is_source_number
            if link.sheet is sheet and not set(link.cells).isdisjoint(chosen) and not shares_equipment:
                self.clear(other)
        label, unit = self._describe(key, sheet, chosen[0])
        self.found.links[key] = Link(sheet, tuple(chosen), unit, label, chosen=True)
        self.found.doubts.pop(key, None)
        self._rejected.discard(key)

    def clear(self, key: Field) -> None:
        self.found.links.pop(key, None)
        self.found.doubts.pop(key, None)
        self._rejected.add(key)

    def set_unit(self, key: Field, unit: Unit) -> None:
        self.found.links[key] = replace(self.found.links[key], unit=unit, chosen=True)

    def field_at(self, sheet: Sheet, cell: Position) -> Field | None:
        links = self.found.links.items()
        return next((key for key, link in links if link.sheet is sheet and cell in link.cells), None)

    def profile(self, name: str) -> Profile:
        rejected = sorted(self._rejected, key=lambda key: key.key)
        return make_profile(name, self.document.method.key, self.found.links, rejected)

    def _describe(self, key: Field, sheet: Sheet, cell: Position) -> tuple[str, Unit | None]:
        """The label and the unit that the sheet gives the cell."""
        runs = [part for run in find_runs(sheet, self._blank) for part in run.parts() if cell in part.cells]
        runs.sort(key=lambda run: -len(run.cells) if key.is_series else len(run.cells))
        wanted = wanted_unit(self.document, key)
        units = [unit for unit in (unit_beside(sheet, cell), *(run.unit for run in runs)) if unit]
        fitting = (unit for unit in units if wanted and (convertible(unit, wanted) or unit == PERCENT))
        return runs[0].label if runs else "", next(fitting, units[0] if units and wanted else None)


def _is_label(sheet: Sheet, cell: Position) -> bool:
    value = sheet.value(*cell)
    return value is not None and not is_reading(value) and not split_statement(value)
