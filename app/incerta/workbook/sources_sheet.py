"""The sheet of sources: what each one's paper states, and the u and ν that follow."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from incerta.core.document import Quantity
from incerta.core.engine import DOMINANCE
from incerta.core.record import Address
from incerta.core.sources import DISTRIBUTION_NAMES, SHAPE_DIVISORS, Field, Source
from incerta.core.text import Text
from incerta.workbook import styles
from incerta.workbook.formulas import INFINITE, Term, choose, constant, derive, guarded, quoted
from incerta.workbook.page import LABEL, UNIT, VALUE
from incerta.workbook.propagation import Combined, combined, effective_dof

if TYPE_CHECKING:
    from incerta.workbook.workings import Workings

_WIDTHS = (38.0, 14.0, 11.0, 26.0, 12.0, 14.0, 12.0, 14.0)
_DISTRIBUTION, _U, _DOF, _WEIGHT = range(4, 8)
_QUANTITY = styles.SUBHEADING.but(lines=("top",), line_colour=styles.ACCENT)
_SOURCE = styles.PLAIN.but(lines=("top",))
_INFINITY = Term(quoted(INFINITE), math.inf)


@dataclass(frozen=True)
class SourceCells:
    source: Source
    u: Term
    dof: Term


@dataclass(frozen=True)
class OwnSources:
    """The sources of one quantity that are switched on, and all of them together."""

    each: tuple[SourceCells, ...]
    whole: Combined
    dof: Term
    distribution: Term


class SourcesSheet:
    def __init__(self, workings: "Workings") -> None:
        self._workings = workings
        self._document = workings.book.document
        self._written: dict[str, OwnSources | None] = {}
        page = self._page = workings.book.add_page(Text("Sources"), _WIDTHS)
        page.title(Text("Sources of uncertainty"))
        heads = (
            Text("Value"),
            Text("Unit"),
            Text("Check"),
            Text("Distribution"),
            Text("u"),
            Text("ν"),
            "u⁴/ν",
        )
        page.column_heads((Text("Input quantity, or source of uncertainty"), *heads))
        page.sheet.freeze_panes(page.row, 0)
        page.sheet.repeat_rows(page.row - 1)

    def own(self, quantity: Quantity) -> OwnSources | None:
        """The quantity's block, written on first use. None where it has no source that is switched on."""
        if quantity.symbol not in self._written:
            self._written[quantity.symbol] = self._write(quantity) if quantity.sources else None
        return self._written[quantity.symbol]

    def _write(self, quantity: Quantity) -> OwnSources | None:
        page, x = self._page, self._workings.inputs.value(quantity.symbol)
        # Before the block begins, since a dilution chain writes its own sources on this sheet.
        data = {
            index: self._data(quantity, index) for index, item in enumerate(quantity.sources) if item.enabled
        }
        page.sections.append(head := page.next_row())
        page.text(head, LABEL, self._document.name_of(quantity), _QUANTITY.but(wrap=True))
        page.formula(head, VALUE, derive("x", {"x": x}), _QUANTITY.but(align="right"))
        page.text(head, UNIT, self._document.unit_of(quantity), _QUANTITY.but(align="left", indent=1), span=2)
        each, parts = [], []
        for index, source in enumerate(quantity.sources):
            row = page.next_row()
            page.text(row, LABEL, source.title, _SOURCE.but(bold=source.enabled, wrap=True))
            how = source.spec.stated_as if source.enabled else Text("Switched off: it does not count.")
            page.text(row, VALUE, how, _SOURCE.but(italic=True, colour=styles.GREY), span=3)
            if source.enabled:
                terms = self._terms(quantity, index, {"x": x, "inf": _INFINITY, **data[index]})
                cells, weight = self._figures(row, source, terms)
                each.append(cells)
                parts.append(Combined(cells.u, weight))
        if not each:
            return None
        names, us, weights = (
            page.reference(head + 1, at, page.row - 1) for at in (_DISTRIBUTION, _U, _WEIGHT)
        )
        style, formulas = _QUANTITY.but(align="right"), combined(parts, us, weights)
        whole = Combined(
            page.formula(head, _U, formulas.u, style), page.formula(head, _WEIGHT, formulas.weight, style)
        )
        dof = page.formula(head, _DOF, effective_dof(whole), style)
        distribution = page.formula(
            head, _DISTRIBUTION, self._distribution(each, whole.u, names, us), _QUANTITY
        )
        return OwnSources(tuple(each), whole, dof, distribution)

    def _data(self, quantity: Quantity, index: int) -> dict[str, Term]:
        """The terms that a source takes from elsewhere than its fields (see sources.Kind)."""
        source, workings = quantity.sources[index], self._workings
        address: Address = (*quantity.address, "sources", index)
        match source.spec.data:
            case "shape":
                return {"divisor": derive(str(SHAPE_DIVISORS[source.shape]), {})}
            case "readings" | "own" as data:
                series = workings.series.readings(
                    (*(address if data == "readings" else quantity.address), "readings")
                )
                return {"mean": series.mean, "s": series.s, "n": series.n}
            case "points":
                return workings.series.points((*address, "points"), source)
            case "levels":
                return workings.series.levels((*address, "levels"), source)
            case "line":
                return dict(workings.calibration.line(quantity))
            case "standards":
                return {"standards": workings.calibration.standards_u(quantity)}
            case "propagated":
                return workings.calibration.propagated(quantity)
        return {}

    def _terms(self, quantity: Quantity, index: int, terms: dict[str, Term]) -> dict[str, Term]:
        """Write the source's fields and steps, and add them to `terms`."""
        page, source = self._page, quantity.sources[index]
        unit = self._document.unit_of(quantity)
        if source.spec.data in ("readings", "own"):
            terms["s"] = page.figure(Text("Standard deviation s"), terms["s"], unit)
            terms["n"] = page.figure(Text("Size of the series, n"), terms["n"])
        for field in source.spec.fields:
            address = (*quantity.address, "sources", index, "numbers", field.key)
            cell = page.field(
                field.label, address, source.unit_of(field, unit), field.bounds, bool(field.if_empty)
            )
            terms[field.key] = _or_fallback(cell, source, field, terms) if field.if_empty else cell
        for step in source.spec.steps:
            terms[step.name] = page.figure(
                step.label, derive(step.formula, terms), "%" if source.is_relative else unit
            )
        return terms

    def _figures(self, row: int, source: Source, terms: dict[str, Term]) -> tuple[SourceCells, Term]:
        page, style = self._page, _SOURCE.but(align="right")
        page.text(row, _DISTRIBUTION, DISTRIBUTION_NAMES[source.distribution], _SOURCE)
        u = page.formula(row, _U, derive(source.formula, terms), style)
        dof = page.formula(row, _DOF, derive(source.spec.dof, terms), style)
        weight = guarded(f'IF({dof}="{INFINITE}",0,{u}^4/{dof})', u.value**4 / dof.value, dof, numbers=[u])
        return SourceCells(source, u, dof), page.formula(row, _WEIGHT, weight, style)

    def _distribution(self, each: list[SourceCells], u: Term, names: str, us: str) -> Term:
        say = self._page.locale.say
        largest = max(each, key=lambda cells: cells.u.value)
        rest = math.hypot(*(cells.u.value for cells in each if cells is not largest))
        dominant = Term(
            f"INDEX({names},MATCH(MAX({us}),{us},0))", say(DISTRIBUTION_NAMES[largest.source.distribution])
        )
        condition = f"{u}^2-MAX({us})^2<({DOMINANCE}*MAX({us}))^2"
        chosen = choose(
            condition,
            rest < DOMINANCE * largest.u.value,
            dominant,
            constant(say(DISTRIBUTION_NAMES["normal"])),
        )
        return guarded(chosen.text, chosen.value, u)


def _or_fallback(cell: Term, source: Source, field: Field, terms: dict[str, Term]) -> Term:
    """An optional field, or the term that stands for it while it is empty."""
    is_empty = source.numbers.get(field.key, field.default) == ""
    chosen = choose(f"ISBLANK({cell})", is_empty, terms[field.if_empty], cell)
    return Term(chosen.text, chosen.value, cell.checks)
