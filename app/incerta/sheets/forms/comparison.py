"""The sheet's own result beside Incerta's: how a lab finds the slips in its old sheet."""

from dataclasses import dataclass

from incerta.core.budget import Evaluation
from incerta.core.text import Locale, Text
from incerta.sheets.forms.importing import Imported

COMPARISON_COLUMNS = (Text("Result"), Text("Sheet"), Text("Incerta"), Text("Difference"))

_ITEMS = {"value": Text("Value"), "u": Text("u"), "U": Text("U")}
#: Differences above these, in per cent, are more than rounding explains.
_NOTABLE = {"value": 0.5, "u": 5.0, "U": 5.0}


@dataclass(frozen=True)
class Comparison:
    name: Text
    item: str
    sheet: float
    ours: float | None

    @property
    def percent(self) -> float | None:
        """Incerta's figure less the sheet's, in per cent of the sheet's."""
        return (
            100 * (self.ours - self.sheet) / abs(self.sheet) if self.sheet and self.ours is not None else None
        )

    @property
    def is_notable(self) -> bool:
        return self.ours not in (None, self.sheet) and (
            self.percent is None or abs(self.percent) > _NOTABLE[self.item]
        )

    def cells(self, locale: Locale) -> tuple[str, ...]:
        """Its texts under COMPARISON_COLUMNS."""
        if self.ours is None:
            return locale.say(self.name), locale.number(self.sheet, 5), "—", "—"
        difference = locale.number(self.ours - self.sheet, 2)
        if self.percent is not None:
            difference = (
                f"{difference} ({locale.percent(self.percent)})" if abs(self.percent) >= 0.005 else "0"
            )
        return locale.say(self.name), locale.number(self.sheet, 5), locale.number(self.ours, 5), difference


def compare(imported: Imported, evaluation: Evaluation) -> list[Comparison]:
    rows = []
    for symbol in imported.measurands:
        budget, unit = evaluation.outcome(symbol).budget, imported.document.reported_unit(symbol)
        for item, words in _ITEMS.items():
            if (figure := imported.sheet_figure(symbol, item)) is not None:
                name = Text(
                    "{name}, {item} ({unit})", name=imported.document[symbol].name, item=words, unit=unit
                )
                rows.append(Comparison(name, item, figure, getattr(budget, item) if budget else None))
    return rows
