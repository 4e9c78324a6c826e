"""The sheet of a study's data: criteria, spikes and series, and what is worked out from them."""

import math
from typing import TYPE_CHECKING

from incerta.core.checks import POSITIVE, Bounds
from incerta.core.entries import number_of
from incerta.core.record import Address, get
from incerta.core.statistics import Summary
from incerta.core.text import Text, Words
from incerta.core.validation.assessment import Assessment, RelativeSource
from incerta.core.validation.data import reading_quantities, study_of
from incerta.core.validation.lines import RELATIVE_U, Limit, Line, detection_figures
from incerta.core.validation.parts import NO_SPREAD, NOT_POSITIVE
from incerta.core.validation.words import (
    CRITERIA,
    DETECTION_RULES,
    FACTORS,
    LABELS,
    PARTS,
    SPIKE_BOUNDS,
    amount,
    listed,
    series_name,
    spike_name,
)
from incerta.workbook import styles
from incerta.workbook.formulas import (
    MISSING,
    PASSED,
    Case,
    Term,
    choose,
    constant,
    derive,
    entry_cases,
    guarded,
)
from incerta.workbook.page import CHECK, UNIT, VALUE
from incerta.workbook.study_series import SeriesCells, Terms, is_flat

if TYPE_CHECKING:
    from incerta.workbook.book import Book
    from incerta.workbook.workings import Workings

_OUTSIDE = Text("out of range")
_CRITERIA = ("study", "criteria")
#: Problems that no cell can mend, since these fields decide which lines there are.
_FIXED_FIELDS = ("nominal", "name", "measurand", "level", "precision")


class StudyInputs:
    def __init__(self, book: "Book", assessment: Assessment, workings: "Workings") -> None:
        self._assessment, self._study = assessment, study_of(book.document)
        readings = max(
            (len(reading_quantities(book.document, item.series)) for item in assessment.series), default=0
        )
        self._page = page = book.add_page(Text("Validation data"), (48.0, *[15.0] * (readings + 2), 28.0))
        page.title(Text("Validation data"))
        page.note(
            Text(
                "Type in the yellow cells: the verdicts follow, and Incerta reads them. A reason excludes its"
                " replicate. Add series and replicates, and change levels, analysts and days, in Incerta."
            )
        )
        self._used: dict[str, None] = {}
        self._limits: dict[Address, Term] = {}
        self._analyses: dict[tuple[tuple[int, ...], ...], Terms] = {}
        self._detection: Terms | None = None
        self._write_particulars()
        self._sound_row = self._row(Text("All entries can be used (1 is yes)"))
        #: The cell that `write_soundness` fills.
        self.sound = page.reference(self._sound_row, VALUE)
        self._write_criteria()
        self._spikes: dict[Address, Terms] = {
            ("study", "spikes", index): self._spike(index)
            for index, spike in enumerate(self._study.spikes)
            if spike.is_started
        }
        self.series = SeriesCells(page, assessment, workings)

    def terms(self, line: Line) -> Terms:
        """The cells of the names in the line's formula."""
        if line.part == "selectivity":
            return self._spikes[line.address]
        if line.part == "intermediate":
            if line.groups not in self._analyses:
                self._analyses[line.groups] = self.series.anova(line.groups, line.subject)
            return self._analyses[line.groups]
        terms = self.series.pool(line.groups[0], line.subject)
        return self._checked_blanks(terms) if line.part == "blanks" and line.criterion is None else terms

    def limit(self, line: Line, limit: Limit) -> Term:
        if limit.address is None:
            return self._critical_value(line, limit.value)
        return derive("limit", {"limit": self._use(limit.address)})

    def worst(self, source: RelativeSource, lowest: str, highest: str) -> Term:
        """Writes s/(√n·mean) of each series of `source`, and gives the largest. Levels count within the range."""
        page, assessment, of_levels = self._page, self._assessment, source.worst.series.has_level
        page.heading(listed(PARTS["relative"], source.name))
        top, counted = page.row, {place for (place,) in source.line.groups}
        for item in assessment.series:
            if item.index in counted or (of_levels and item.series.has_level):
                terms = self.series.pool((item.index,), "")
                figure = derive(RELATIVE_U.formula, terms)
                if of_levels:
                    inside = (
                        f"AND(ISNUMBER({highest}),{terms['nominal']}>={lowest},{terms['nominal']}<={highest})"
                    )
                    figure = choose(
                        inside, item.index in counted, figure, constant(page.locale.say(_OUTSIDE))
                    )
                page.figure(series_name(item.series, assessment.unit), figure, "%")
        cells = page.reference(top, VALUE, page.row - 1)
        complete = f'AND(COUNT({cells})>0,COUNTIF({cells},"{MISSING}")=0)'
        return Term(f'IF({complete},MAX({cells}),"{MISSING}")', source.line.value)

    def write_soundness(self) -> None:
        """1 while every entry that a line depends on can be used; else 0. Written last."""
        checks = [*self._used, *self.series.checks]
        checks += [
            check for spike in self._spikes.values() for term in spike.values() for check in term.checks
        ]
        is_fixable = not any(problem.address[-1] in _FIXED_FIELDS for problem in self._assessment.problems)
        text = "*".join(["1", *(f'({check}="{PASSED}")' for check in checks)]) if is_fixable else "0"
        self._page.formula(self._sound_row, VALUE, Term(text, float(not self._assessment.problems)))

    def _use(self, address: Address) -> Term:
        term = self._limits.get(address, Term(f'"{MISSING}"', math.nan))
        self._used |= dict.fromkeys(term.checks)
        return term

    def _write_particulars(self) -> None:
        page, criteria = self._page, self._study.criteria
        for key in ("title", "use"):
            page.words(self._row(LABELS[key]), VALUE, ("study", key), span=len(page.widths) - 1)
        page.text(self._row(LABELS["detection"]), VALUE, DETECTION_RULES[criteria.detection])
        page.text(self._row(Text("One-way ANOVA between")), VALUE, FACTORS[criteria.factor])

    def _write_criteria(self) -> None:
        unit = self._assessment.unit
        self._page.heading(Text("Criteria"))
        for key, field in CRITERIA.items():
            low = self._limits.get((*_CRITERIA, key.replace("_high", "_low")))
            self._criterion(
                (*_CRITERIA, key),
                listed(PARTS[field.part], field.label),
                field.unit.format(x=unit),
                field.bounds,
                low,
            )
        for index, row in enumerate(self._study.criteria.precision):
            reach = number_of(row.level)
            levels = (
                Text("all other levels")
                if reach is None
                else Text("up to {level}", level=amount(reach, unit))
            )
            for key in ("repeatability", "intermediate"):
                self._criterion(
                    (*_CRITERIA, "precision", index, key), listed(LABELS[key], levels), "%", POSITIVE
                )

    def _criterion(
        self, address: Address, label: Words, unit: str, bounds: Bounds, low: Term | None = None
    ) -> None:
        page, row = self._page, self._row(label)
        page.text(row, UNIT, unit, styles.UNIT)
        cell = page.entry(row, VALUE, address)
        cases = entry_cases(cell, get(page.book.document, address), bounds)
        if low:
            crossed = f'AND({low.checks[0]}="{PASSED}",{cell}<={low})'
            cases.append((crossed, bool(cell.value <= low.value), Text("Must be above the lowest.")))
        self._limits[address] = cell.checked_by(page.check(row, CHECK, cases))

    def _spike(self, index: int) -> Terms:
        page, address = self._page, ("study", "spikes", index)
        page.heading(listed(PARTS["selectivity"], spike_name(page.book.document, index)))
        return {
            key: page.field(LABELS[key], (*address, key), self._assessment.unit, bounds)
            for key, bounds in SPIKE_BOUNDS.items()
        }

    def _critical_value(self, line: Line, value: float) -> Term:
        n = self.terms(line)[line.figure.formula.replace("G", "n")]
        alpha = self._use((*_CRITERIA, "alpha"))
        t = f"TINV({alpha}/{n},{n}-2)"
        return guarded(f"({n}-1)/SQRT({n}*(1+({n}-2)/{t}^2))", value, alpha, n)

    def _checked_blanks(self, terms: Terms) -> Terms:
        """The blanks' terms, to be used only while they give an LOD."""
        if self._detection is None:
            mean, s = terms["mean"], terms["s"]
            lod = derive(detection_figures(self._study.criteria.detection)[0].formula, terms)
            cases: list[Case] = [
                (f"NOT(ISNUMBER({lod}))", not lod.is_usable, Text("Check its inputs.")),
                (is_flat(mean, s), Summary(mean.value, s.value, 0).is_flat, NO_SPREAD),
                (f"{lod}<=0", lod.value <= 0, NOT_POSITIVE),
            ]
            self._page.heading(PARTS["blanks"])
            check = self._page.check(self._row(Text("The blanks give an LOD")), VALUE, cases)
            self._used[check.text] = None
            self._detection = {name: term.checked_by(check) for name, term in terms.items()}
        return self._detection

    def _row(self, label: Words) -> int:
        self._page.text(self._page.row, 0, label, styles.LABEL)
        return self._page.next_row()
