"""The sheet of a study's verdicts and its statement of fitness, live by the rules of core.validation."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from incerta.core.text import Text, Words
from incerta.core.validation.assessment import Assessment, Part, RelativeSource, assess, levels_passing
from incerta.core.validation.data import rests_on_example, studied, study_of
from incerta.core.validation.fitness import FROM_EXAMPLE, fitness, headline
from incerta.core.validation.lines import (
    FAILS_OUTSIDE,
    LINE_HEADINGS,
    VERDICT_DECIMALS,
    VERDICTS,
    Line,
    detection_figures,
)
from incerta.core.validation.words import amount, listed
from incerta.workbook import styles
from incerta.workbook.formulas import MISSING, Term, derive, guarded, quoted, sentence
from incerta.workbook.study_inputs import StudyInputs
from incerta.workbook.study_series import with_subscripts

if TYPE_CHECKING:
    from incerta.workbook.book import Book
    from incerta.workbook.workings import Workings

#: The last three are workings, left out of the print. MET is 1, 0, MISSING, or empty with no criterion.
SUBJECT, FIGURE, VALUE, UNIT, LOW, HIGH, VERDICT, LEVEL, MET, COUNTS = range(10)
_WIDTHS = (34.0, 26.0, 12.0, 12.0, 12.0, 14.0, 29.0, 11.0, 11.0, 11.0)
_WORKING = styles.FIGURE.but(colour=styles.GREY, size=9)
_VERDICT = styles.PLAIN.but(indent=1, align="left")
_MET = {"pass": 1.0, "fail": 0.0, "open": math.nan}


def write_study(book: "Book", workings: "Workings") -> None:
    """Add the sheets of verdicts and of data, where `book.document` has a study."""
    if book.document.study:
        VerdictsSheet(book, assess(book.document), workings).write()


class VerdictsSheet:
    def __init__(self, book: "Book", assessment: Assessment, workings: "Workings") -> None:
        self._assessment = assessment
        self._page = page = book.add_page(Text("Validation"), _WIDTHS)
        self._inputs = StudyInputs(book, assessment, workings)
        self._words = {key: quoted(book.locale.say(words)) for key, words in VERDICTS.items()}
        method = book.document.method
        page.title(Text("Validation report"))
        page.text(page.next_row(), 0, listed(method.title, method.standard), styles.NOTE)
        self._statement_row = page.next_row()
        if rests_on_example(book.document):
            page.text(page.next_row(), 0, FROM_EXAMPLE, styles.NOTE.but(colour=styles.EXAMPLE_INK))
        # These rows are filled last, but the lines refer to them.
        self._key_rows = {key: page.next_row() for key in ("lod", "loq", "confirmed", "highest")}
        self._confirmed, self._highest = (
            page.reference(self._key_rows[key], VALUE) for key in ("confirmed", "highest")
        )
        self._detection: dict[str, Term] = {}

    def write(self) -> None:
        page, assessment = self._page, self._assessment
        page.next_row()
        subject, figure, value, _, verdict = LINE_HEADINGS
        heads = [subject, figure, value, Text("Unit"), Text("At least"), Text("At most"), verdict]
        page.column_heads([*heads, Text("Level"), Text("Met"), Text("Counts")])
        top = page.row
        self._last_passing = page.reference(top + len(assessment.parts) + len(assessment.lines) + 1, VALUE)
        verdicts = [cell for part in assessment.parts if (cell := self._part(part))]
        bottom = page.row - 1
        page.sheet.print_area(0, SUBJECT, bottom, VERDICT)
        for words, colour in ((VERDICTS["fail"], styles.ALERT), (VERDICTS["open"], styles.EXAMPLE_INK)):
            rule = {"type": "text", "criteria": "begins with", "value": page.locale.say(words)}
            look = page.book.file.add_format({"font_color": colour, "bold": True})
            page.sheet.conditional_format(top, VERDICT, bottom, VERDICT, rule | {"format": look})
        self._inputs.write_soundness()
        self._range(page.reference(top, LEVEL, bottom), page.reference(top, MET, bottom))
        self._statement(verdicts)

    def _part(self, part: Part) -> Term | None:
        page, row = self._page, self._page.next_row()
        page.text(row, SUBJECT, part.name, styles.SUBHEADING, span=VERDICT)
        if part.key == "relative":
            page.text(row, VERDICT, "", styles.SUBHEADING)
            for source in self._assessment.relative:
                self._relative(source)
            return None
        for line, subject in part.titled_lines():
            self._line(line, subject)
        words = self._words
        lacking = words["waived" if part.is_waived else "open"]
        text = lacking
        if part.lines:
            met, shown, counts = (
                page.reference(row + 1, column, page.row - 1) for column in (MET, VERDICT, COUNTS)
            )
            unsound = f'COUNTIFS({met},"{MISSING}",{counts},1)>0'
            text = f"IF(COUNTIFS({shown},{words['open']},{counts},1)>0,{words['partial']},{words['pass']})"
            if part.key == "blanks":
                unsound = f"OR({unsound},NOT(ISNUMBER({self._detection['lod']})))"
            else:
                text = f"IF(COUNTIFS({met},1,{counts},1)>0,{text},{lacking})"
            fails = f"IF({self._inputs.sound}=1,{words['fail']},{words['open']})"
            text = f"IF(COUNTIFS({met},0,{counts},1)>0,{fails},IF({unsound},{words['open']},{text}))"
        formula = Term(text, page.locale.say(VERDICTS[part.verdict]))
        return page.formula(row, VERDICT, formula, styles.SUBHEADING.but(indent=1, align="left"))

    def _line(self, line: Line, subject: Words) -> None:
        page, row = self._page, self._labelled(subject, line.figure.name, line.unit)
        self._placing(row, line)
        if line.note:
            page.text(row, LOW, line.note, styles.NOTE.but(shrink=True), span=2)
            page.text(row, VERDICT, line.verdict_words, _VERDICT)
            return
        value = self._value(row, derive(line.figure.formula, self._inputs.terms(line)), line)
        rule = study_of(self._assessment.document).criteria.detection
        self._detection |= {
            key: value
            for key, figure in zip(("lod", "loq"), detection_figures(rule), strict=True)
            if figure == line.figure
        }
        if criterion := line.criterion:
            limits = [
                page.formula(row, column, self._inputs.limit(line, limit), _limit_style(line, column))
                for column, limit in ((HIGH, criterion.high), (LOW, criterion.low))
                if limit
            ]
            if line.verdict:
                self._verdict(row, line, value, limits, "<" if criterion.strict else "<=")

    def _verdict(self, row: int, line: Line, value: Term, limits: Sequence[Term], under: str) -> None:
        page, words, rounded = self._page, self._words, f"ROUND({value},{VERDICT_DECIMALS})"
        tests = ",".join(
            f"{rounded}{sign}{limit}" for sign, limit in zip((under, ">="), limits, strict=False)
        )
        formula = guarded(f"IF(AND({tests}),1,0)", _MET[line.verdict], numbers=[value, *limits])
        met = page.formula(row, MET, formula, _WORKING)
        failed = (
            f"IF({page.reference(row, COUNTS)}=1,{words['fail']},{quoted(page.locale.say(FAILS_OUTSIDE))})"
        )
        text = f"IF(ISNUMBER({met}),IF({met}=1,{words['pass']},{failed}),{words['open']})"
        page.formula(row, VERDICT, Term(text, page.locale.say(line.verdict_words)), _VERDICT)

    def _placing(self, row: int, line: Line) -> None:
        """Whether the line bears on the statement of fitness."""
        if line.level is None:
            self._page.number(row, COUNTS, 1, _WORKING)
            return
        level = self._page.number(row, LEVEL, line.level, _WORKING)
        below = f"AND(ISNUMBER({self._confirmed}),{level}<{self._confirmed})"
        above = f"AND(ISNUMBER({self._highest}),{level}>{self._last_passing})"
        self._page.formula(
            row, COUNTS, Term(f"IF(OR({below},{above}),0,1)", float(not line.outside)), _WORKING
        )

    def _relative(self, source: RelativeSource) -> None:
        formula = self._inputs.worst(source, self._confirmed, self._highest)
        self._value(
            self._labelled(source.name, source.line.figure.name, source.line.unit), formula, source.line
        )

    def _range(self, levels: str, met: str) -> None:
        page, assessment = self._page, self._assessment
        passing = dict(sorted(levels_passing(assessment.lines).items()))
        candidates = {item.nominal for item in assessment.series if item.series.purpose == "loq"}
        lowest, highest = assessment.working_range or (assessment.confirmed_loq or math.nan,) * 2
        page.heading(Text("Working range"))
        last_row = self._labelled(Text("Highest level that passes"), "", assessment.unit)
        page.column_heads(["", Text("Level"), Text("Passes"), Text("Confirms the LOQ"), Text("In the range")])
        top = page.row
        for level, passes in passing.items():
            row = page.next_row()
            page.text(row, SUBJECT, amount(level, assessment.unit), styles.LABEL)
            own = page.number(row, FIGURE, level)
            unmet = f'COUNTIFS({levels},{own},{met},0)+COUNTIFS({levels},{own},{met},"{MISSING}")'
            passes = passes and not assessment.problems
            passed = page.formula(
                row,
                VALUE,
                Term(
                    f'IF(AND({self._inputs.sound}=1,{unmet}=0),{own},"{MISSING}")',
                    level if passes else math.nan,
                ),
            )
            if level in candidates:
                page.formula(row, UNIT, passed)
            follows = f"AND(ISNUMBER({page.reference(row - 1, LOW)}),ISNUMBER({passed}))"
            inside = level if lowest <= level <= highest else math.nan
            page.formula(
                row, LOW, Term(f'IF(OR({own}={self._confirmed},{follows}),{own},"{MISSING}")', inside)
            )
        passes_in, confirms, reached = (
            page.reference(top, column, max(page.row - 1, top)) for column in (VALUE, UNIT, LOW)
        )
        last = (
            0.0 if assessment.problems else max((level for level in passing if passing[level]), default=0.0)
        )
        page.formula(last_row, VALUE, Term(f"MAX({passes_in})", last))
        missing = Term(f'"{MISSING}"', math.nan)
        figures = {
            "lod": (Text("LOD"), self._detection.get("lod", missing)),
            "loq": (Text("LOQ"), self._detection.get("loq", missing)),
            "confirmed": (
                Text("LOQ confirmed"),
                Term(f'IF(COUNT({confirms})>0,MIN({confirms}),"{MISSING}")', lowest),
            ),
            "highest": (
                Text("Top of the working range"),
                Term(
                    f'IF(COUNT({reached})>1,MAX({reached}),"{MISSING}")',
                    highest if assessment.working_range else math.nan,
                ),
            ),
        }
        for key, (label, formula) in figures.items():
            row = self._labelled(label, "", assessment.unit, self._key_rows[key])
            style = styles.FIGURE.but(bold=True)
            page.formula(
                row, VALUE, formula, style.to_digits(formula.value, 4) if key in ("lod", "loq") else style
            )
            page.name_cell(f"validation_{key}", row, VALUE)

    def _statement(self, verdicts: Sequence[Term]) -> None:
        page, assessment, say = self._page, self._assessment, self._page.locale.say

        def any_part(verdict: str) -> str:
            return f"OR({','.join(f'{cell}={self._words[verdict]}' for cell in verdicts)})"

        fit, unfit, incomplete = (
            sentence(
                say(headline(verdict, "{name}", "{lowest}", "{highest}", "{unit}")),
                name=Term(quoted(say(studied(assessment.document).name)), ""),
                unit=Term(quoted(assessment.unit), ""),
                lowest=Term(self._confirmed, ""),
                highest=Term(self._highest, ""),
            )
            for verdict in ("pass", "fail", "open")
        )
        passes = f"AND(ISNUMBER({self._highest}),NOT({any_part('fail')}),NOT({any_part('open')}))"
        text = f"IF({passes},{fit},IF({any_part('fail')},{unfit},{incomplete}))"
        style = styles.SUBHEADING.but(size=12, wrap=True, indent=1, align="left")
        page.heighten(self._statement_row, 32)
        page.formula(
            self._statement_row, 0, Term(text, say(fitness(assessment).headline)), style, span=VERDICT + 1
        )
        page.name_cell("validation_statement", self._statement_row, 0)

    def _labelled(self, subject: Words, figure: Words, unit: str, row: int | None = None) -> int:
        row = self._page.next_row() if row is None else row
        self._page.text(row, SUBJECT, subject, styles.LABEL)
        self._page.runs(row, FIGURE, with_subscripts(self._page.locale.say(figure)))
        self._page.text(row, UNIT, unit, styles.UNIT)
        return row

    def _value(self, row: int, formula: Term, line: Line) -> Term:
        style = (
            styles.FIGURE.but(number_format="0.00")
            if line.unit == "%"
            else styles.FIGURE.to_digits(line.value, 4)
        )
        return self._page.formula(row, VALUE, formula, style)


def _limit_style(line: Line, column: int) -> styles.Style:
    if line.criterion and line.criterion.high.address is None:
        return styles.FIGURE.but(number_format="0.000")
    is_strict = column == HIGH and line.criterion and line.criterion.strict
    return styles.FIGURE.but(number_format='"< "General') if is_strict else styles.FIGURE
