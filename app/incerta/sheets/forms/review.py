"""A recognised form while the user checks and corrects it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from incerta.core.document import Document
from incerta.core.text import Text
from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.budget_edits import with_elements
from incerta.sheets.forms.fields import (
    ENDS,
    FIGURES,
    HEADER,
    HEADER_ITEMS,
    Field,
    Link,
    Links,
    about,
    fields_of,
    wanted_unit,
)
from incerta.sheets.forms.layout import find_runs, unit_beside
from incerta.sheets.forms.profiles import Profile, locate, make_profile
from incerta.sheets.forms.statements import split_statement
from incerta.sheets.numbers import is_reading
from incerta.sheets.units import PERCENT, Unit, convertible
from incerta.sheets.vocabulary import terms


class Review:
    def __init__(
        self, sheets: Sequence[Sheet], document: Document, profile: Profile | None, blank: bool = False
    ) -> None:
        self.found = locate(sheets, document, profile, blank)
        self.document = with_elements(document, [*self.found.links, *self.found.doubts])
        self._blank = blank
        self._displaced: Links = {}
        self._rejected = set(profile.rejected if profile and self.found.profile else ())

    def fields(self) -> list[Field]:
        """Every field that can be given cells, in the budget's order."""
        document = self.document
        results = [item.symbol for item in document.measurands]
        own = list(fields_of(document, results))
        typed = [Field(item.symbol) for item in document.quantities if item.calibration and item.analyte]
        ends = [
            Field(symbol, item=end) for symbol in terms(document.method.key, "difference") for end in ENDS
        ]
        levels = [key for key in (*own, *self.found.links) if key.item == "level"]
        spare = [Field(key.symbol, key.group, key.item, key.index + 1) for key in levels]
        figures = [Field(symbol, FIGURES, item) for symbol in results for item in ("value", "u", "U")]
        header = [Field(group=HEADER, item=item) for item in HEADER_ITEMS]
        return list(
            dict.fromkeys(
                [*own, *typed, *ends, *figures, *header, *self.found.links, *self.found.doubts, *spare]
            )
        )

    def choose(self, key: Field, sheet: Sheet, cells: Iterable[Position]) -> None:
        """Give the field these cells. Any field that had them is without, until they are free again."""
        chosen = sorted({sheet.area(*cell)[:2] for cell in cells})
        # A selection may well take in the header: only what can be a number counts.
        numeric = [cell for cell in chosen if key.group == HEADER or not _is_label(sheet, cell)]
        chosen = numeric or chosen
        if key.group in (HEADER, FIGURES):
            chosen = chosen[:1]
        for other in self._rivals(key, sheet, chosen):
            self._displaced[other] = self.found.links.pop(other)
        label, unit = self._describe(key, sheet, chosen)
        self.found.links[key] = Link(sheet, tuple(chosen), unit, label, chosen=True)
        self.found.doubts.pop(key, None)
        self._rejected.discard(key)
        self._displaced.pop(key, None)
        self._give_back()

    def clear(self, key: Field) -> None:
        self.found.links.pop(key, None)
        self.found.doubts.pop(key, None)
        self._rejected.add(key)
        self._displaced.pop(key, None)
        self._give_back()

    def notes(self) -> list[Text]:
        """The fields that a correction has left without cells."""
        return [
            about(self.document, key, Text("{cells} was given to another field.", cells=link.place))
            for key, link in self._displaced.items()
        ]

    def _rivals(self, key: Field, sheet: Sheet, cells: Sequence[Position]) -> list[Field]:
        """The other fields that hold any of these cells. Sources may share one, as two weighings do a balance."""
        return [
            other
            for other, link in self.found.links.items()
            if other != key
            and link.sheet is sheet
            and not set(link.cells).isdisjoint(cells)
            and not (other.is_source_number and key.is_source_number)
        ]

    def _give_back(self) -> None:
        for key, link in reversed(list(self._displaced.items())):
            if not self._rivals(key, link.sheet, link.cells):
                self.found.links[key] = self._displaced.pop(key)

    def set_unit(self, key: Field, unit: Unit) -> None:
        self.found.links[key] = replace(self.found.links[key], unit=unit, chosen=True)

    def field_at(self, sheet: Sheet, cell: Position) -> Field | None:
        links = self.found.links.items()
        return next((key for key, link in links if link.sheet is sheet and cell in link.cells), None)

    def profile(self, name: str) -> Profile:
        rejected = sorted({*self._rejected, *self._displaced}, key=lambda key: key.key)
        return make_profile(name, self.document.method.key, self.found.links, rejected)

    def _describe(self, key: Field, sheet: Sheet, cells: Sequence[Position]) -> tuple[str, Unit | None]:
        """The label and the unit that the sheet gives the cells."""
        runs = [
            part for run in find_runs(sheet, self._blank) for part in run.parts() if cells[0] in part.cells
        ]
        runs.sort(key=lambda run: -len(run.cells) if key.is_series else len(run.cells))
        wanted = wanted_unit(self.document, key)
        units = [unit for unit in (unit_beside(sheet, cells), *(run.unit for run in runs)) if unit]
        fitting = (unit for unit in units if wanted and (convertible(unit, wanted) or unit == PERCENT))
        return runs[0].label if runs else "", next(fitting, units[0] if units and wanted else None)


def _is_label(sheet: Sheet, cell: Position) -> bool:
    value = sheet.value(*cell)
    return value is not None and not is_reading(value) and not split_statement(value)
