"""A study's series in cells, and the terms of `validation_lines.Figure` that follow from them."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from incerta.core.document import Quantity
from incerta.core.notation import Run, Runs
from incerta.core.sources import LEVEL_FIELDS
from incerta.core.statistics import NOISE, Summary, grubbs
from incerta.core.text import Text, Words, with_unit
from incerta.core.validation.assessment import Assessment
from incerta.core.validation.data import SeriesData, reading_quantities
from incerta.core.validation.lines import GRUBBS, GRUBBS_ALL, HIGHEST_BLANK, S_I, S_R
from incerta.core.validation.parts import analysed, group_terms
from incerta.core.validation.study import Replicate
from incerta.core.validation.words import LABELS, PURPOSES, listed, series_name
from incerta.workbook import styles
from incerta.workbook.formulas import MISSING, Case, Term, guarded, literal, quoted
from incerta.workbook.page import VALUE, Page
from incerta.workbook.study_model import RowModel

if TYPE_CHECKING:
    from incerta.workbook.workings import Workings

Terms = dict[str, Term]
#: Of the largest result of a series; the others get as many decimals.
_DIGITS = 5
_NAMES: Mapping[str, Words] = {"n": "n", "mean": Text("Mean"), "s": Text("Standard deviation s")}


class SeriesCells:
    def __init__(self, page: Page, assessment: Assessment, workings: "Workings") -> None:
        self._page, self._assessment, self._workings = page, assessment, workings
        self._data = {item.index: item for item in assessment.series}
        self._models: dict[tuple[str, ...], RowModel] = {}
        #: The cells that must all hold PASSED for the study to have a range.
        self.checks: list[str] = []
        self._pools: dict[tuple[int, ...], Terms] = {
            (item.index,): self._write(item) for item in assessment.series
        }

    def pool(self, places: tuple[int, ...], subject: Words) -> Terms:
        """The terms of some series taken together, written on first use."""
        if places not in self._pools:
            page, parts = self._page, [self._pools[place,] for place in places]
            values = group_terms([self._data[place] for place in places])
            page.heading(Text("Series taken together: {subject}", subject=subject))
            terms = self._joined(parts, values, "")
            if "highest" in parts[0]:
                highest = [part["highest"] for part in parts]
                text = f"MAX({','.join(map(str, highest))})"
                terms["highest"] = self._figure(
                    HIGHEST_BLANK.name, text, values.get("highest"), numbers=highest
                )
                terms |= self._joined(parts, values, "_all")
            else:
                terms["nominal"] = parts[0]["nominal"]
            self._pools[places] = terms
        return self._pools[places]

    def anova(self, groups: Sequence[tuple[int, ...]], subject: Words) -> Terms:
        """Writes the analysis of variance of `groups`."""
        parts = [self.pool(group, self._name(self._data[group[0]])) for group in groups]
        result = analysed([[self._data[place] for place in group] for group in groups])
        self._page.heading(Text("Analysis of variance: {subject}", subject=subject))

        def figure(key: str, label: Words, text: str) -> Term:
            value = getattr(result, key) if result else math.nan
            return self._figure(label, text, value if math.isfinite(value) else None)

        n, df = f"({_sum(parts, '{n}')})", len(groups) - 1
        mean = figure("mean", _NAMES["mean"], f"({_sum(parts, '{n}*{mean}')})/{n}")
        squares = _sum(parts, f"{{n}}*({{mean}}-{mean})^2")
        between = figure("ms_between", Text("Mean square between groups"), f"({squares})/{df}")
        df_within = figure("df_within", Text("Degrees of freedom within groups"), f"{n}-{len(groups)}")
        within = figure(
            "ms_within", Text("Mean square within groups"), f"({_sum(parts, '({n}-1)*{s}^2')})/{df_within}"
        )
        n0 = figure("n0", Text("Effective size of a group"), f"({n}-({_sum(parts, '{n}^2')})/{n})/{df}")
        ratio = figure("F", "F", f"{between}/{within}")
        return {
            "mean": mean,
            "F": ratio,
            "p": figure("p", "p", f"IF(AND({within}=0,{between}>0),0,FDIST({ratio},{df},{df_within}))"),
            "s_r": figure("s_r", S_R.name, f"SQRT({within})"),
            "s_I": figure("s_I", S_I.name, f"SQRT({within}+MAX({between}-{within},0)/{n0})"),
        }

    def _name(self, item: SeriesData) -> Words:
        return series_name(item.series, self._assessment.unit)

    def _write(self, item: SeriesData) -> Terms:
        page, series = self._page, item.series
        unit = "" if series.purpose == "check" else self._assessment.unit
        page.heading(listed("" if series.purpose == "blank" else PURPOSES[series.purpose], self._name(item)))
        terms = {}
        if series.has_level:
            page.text(page.row, 0, with_unit(LABELS["nominal"], unit), styles.LABEL)
            terms["nominal"] = page.number(page.next_row(), VALUE, item.nominal)
        if series.form != "summary":
            return terms | self._replicates(item, unit)
        typed = {
            field.key: page.field(
                field.label, (*item.address, field.key), field.unit.format(x=unit), field.bounds
            )
            for field in LEVEL_FIELDS
        }
        checks = tuple(check for term in typed.values() for check in term.checks)
        self.checks += checks
        terms |= {
            key: Term(term.text, term.value if item.summary else math.nan, checks)
            for key, term in typed.items()
        }
        if series.purpose == "blank":
            terms |= {"highest": terms["mean"], **{f"{key}_all": terms[key] for key in _NAMES}}
        return terms

    def _replicates(self, item: SeriesData, unit: str) -> Terms:
        page, series, document = self._page, item.series, self._assessment.document
        columns = reading_quantities(document, series) if series.is_raw else []
        key = tuple(quantity.symbol for quantity in columns)
        if columns and key not in self._models:
            self._models[key] = RowModel(page, columns, self._workings)
        readings = (with_unit(quantity.name, document.unit_of(quantity)) for quantity in columns)
        page.column_heads(
            [
                Text("Replicate"),
                *readings,
                with_unit(LABELS["value"], unit),
                Text("Kept"),
                LABELS["exclusion"],
            ]
        )
        top, result_column = page.row, len(columns) + 1
        for place, replicate in series.filled:
            self._replicate(item, place, replicate, columns, self._models.get(key))
        page.row = max(page.row, top + 1)
        results, kept = (
            page.reference(top, column, page.row - 1) for column in (result_column, result_column + 1)
        )
        unreadable = any(map(math.isnan, item.kept.values()))
        cases: list[Case] = [
            (
                f'COUNTIF({kept},"{MISSING}")>0',
                unreadable,
                Text("A replicate has no result: correct it, or exclude it."),
            ),
            (
                f"COUNT({kept})<2",
                len(item.kept) < 2,
                Text("Enter at least two results that are not excluded."),
            ),
        ]
        page.text(page.row, 0, Text("Check"), styles.LABEL)
        check = page.check(page.next_row(), VALUE, cases)
        self.checks.append(check.text)
        terms = self._statistics(Term(kept, 0.0).checked_by(check), list(item.kept.values()), item, "")
        if series.purpose == "blank":
            terms["highest"] = self._figure(
                HIGHEST_BLANK.name, f"MAX({kept})", group_terms([item]).get("highest"), numbers=[terms["n"]]
            )
            terms |= self._statistics(Term(results, 0.0).checked_by(check), item.numbers, item, "_all")
        return terms

    def _replicate(
        self,
        item: SeriesData,
        place: int,
        replicate: Replicate,
        columns: Sequence[Quantity],
        model: RowModel | None,
    ) -> None:
        page, address = self._page, (*item.address, "replicates", place)
        row, last, value = page.next_row(), len(columns) + 1, item.results[place]
        page.text(row, 0, str(place + 1), styles.INDEX)
        style = styles.FIGURE.to_digits(max(map(abs, item.numbers), default=0.0), _DIGITS)
        if model:
            cells = {
                quantity.symbol: page.entry(row, column, (*address, "readings", quantity.local_symbol))
                if quantity.local_symbol in replicate.readings
                else page.text(row, column, "")
                for column, quantity in enumerate(columns, 1)
            }
            result = page.formula(row, last, model.result(cells, value), style)
        else:
            result = page.entry(row, last, (*address, "value"))
        reason = page.words(row, last + 2, (*address, "exclusion"))
        left_out = f'OR(TRIM({reason})<>"",COUNTA({page.reference(row, 1, row, max(len(columns), 1))})=0)'
        no = page.locale.tr("no")
        text = f'IF({left_out},{quoted(no)},IF(ISNUMBER({result}),{result},"{MISSING}"))'
        page.formula(row, last + 1, Term(text, no if replicate.excluded else value), style)

    def _statistics(self, cells: Term, values: Sequence[float], item: SeriesData, suffix: str) -> Terms:
        """`suffix` is "_all" for the terms with the excluded results put back."""
        summary = Summary.of(values) if item.summary else None
        terms = {
            key + suffix: self._figure(
                _label(key, suffix), f"{function}({cells})", getattr(summary, key, None), cells
            )
            for key, function in (("n", "COUNT"), ("mean", "AVERAGE"), ("s", "STDEV"))
        }
        if item.series.purpose == "blank":
            n, mean, s = terms.values()
            test, figure = grubbs(values) if summary else None, GRUBBS_ALL if suffix else GRUBBS
            farthest = f"MAX(MAX({cells})-{mean},{mean}-MIN({cells}))"
            text = f'IF({n}<3,"{MISSING}",IF({is_flat(mean, s)},0,{farthest}/{s}))'
            terms[figure.formula] = self._figure(figure.name, text, test.G if test else None, cells)
        return terms

    def _joined(self, parts: Sequence[Terms], values: Mapping[str, float], suffix: str) -> Terms:
        own = [{key: part[key + suffix] for key in _NAMES} for part in parts]
        used = [term for part in own for term in part.values()]
        n = self._figure(_label("n", suffix), _sum(own, "{n}"), values.get(f"n{suffix}"), *used)
        mean = self._figure(
            _label("mean", suffix), f"({_sum(own, '{n}*{mean}')})/{n}", values.get(f"mean{suffix}")
        )
        squares = _sum(own, f"({{n}}-1)*{{s}}^2+{{n}}*({{mean}}-{mean})^2")
        s = self._figure(_label("s", suffix), f"SQRT(({squares})/({n}-1))", values.get(f"s{suffix}"))
        return {f"n{suffix}": n, f"mean{suffix}": mean, f"s{suffix}": s}

    def _figure(
        self, label: Words, text: str, value: float | None, *terms: Term, numbers: Sequence[Term] = ()
    ) -> Term:
        return self._page.figure(
            with_subscripts(self._page.locale.say(label)),
            guarded(text, math.nan if value is None else value, *terms, numbers=numbers),
        )


def with_subscripts(label: str) -> Runs:
    """For the study's own labels, which name s_r and s_I."""
    parts = re.split(r"(?<=\bs)_(\w)", label)
    return tuple(Run(part, "subscript" if index % 2 else "upright") for index, part in enumerate(parts))


def is_flat(mean: Term, s: Term) -> str:
    return f"{s}<={literal(NOISE)}*ABS({mean})"


def _label(key: str, suffix: str) -> Words:
    return Text("{name}, none excluded", name=_NAMES[key]) if suffix else _NAMES[key]


def _sum(parts: Sequence[Terms], addend: str) -> str:
    """With +, which fails on a MISSING term where SUM would pass over it."""
    return "+".join(addend.format_map(part) for part in parts)
