"""The sheet's own result beside Incerta's: how a lab finds the slips in its old sheet."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from incerta.core.budget import Budget, Evaluation
from incerta.core.document import Document
from incerta.core.text import Locale, Text
from incerta.sheets.forms.fields import name_of, owner_name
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
        return self.ours is not None and _differs(self.item, self.sheet, self.ours)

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


def where_to_look(imported: Imported, evaluation: Evaluation) -> Iterator[Text]:
    """For each result that is far from the sheet's, what may explain it."""
    for budget in (item for item in evaluation.budgets if item.symbol in imported.measurands):
        value, expanded = (imported.sheet_figure(budget.symbol, item) for item in ("value", "U"))
        if value is not None and _differs("value", value, budget.value):
            kept = [name_of(imported.document, key) for key in imported.kept if not key.group]
            if kept:
                yield Text(
                    "The value differs from the sheet's. First check what was not found in the form: {fields}.",
                    fields=tuple(kept),
                )
        if expanded is not None and budget.effects and _differs("U", expanded, budget.U):
            yield _about_uncertainty(imported.document, budget, expanded)


def _differs(item: str, sheet: float, ours: float) -> bool:
    return abs(ours - sheet) > abs(sheet) * _NOTABLE[item] / 100


def _about_uncertainty(document: Document, budget: Budget, expanded: float) -> Text:
    row, effect = max(budget.effects, key=lambda item: item[1].share)
    source = Text(
        "{whole} › {part}",
        whole=owner_name(document, row.quantity),
        part=effect.source.name or effect.source.spec.name,
    )
    m, n = (float(effect.terms.get(name, 0)) for name in ("m", "n"))
    if 0 < m < n:
        with_n = budget.U * math.sqrt(1 - effect.share / 100 * (1 - m / n))
        # The sheet may have another k, and s with n for n − 1.
        if math.isclose(expanded, with_n, rel_tol=0.1):
            return Text(
                "U differs from the sheet's, which seems to divide the s of “{source}” by √{n}. That is right "
                "only if the result is the mean of {n} readings; the budget has m = {m}.",
                source=source,
                n=round(n),
                m=round(m),
            )
    return Text(
        "U differs from the sheet's. First compare “{source}”, which is {share} % of Incerta's variance: its "
        "figures, and any division by √n.",
        source=source,
        share=round(effect.share),
    )
