"""The first sheet: the budget, ready to sign."""

from collections.abc import Sequence

from incerta.core.budget import Budget
from incerta.core.document import HEADER_LABELS
from incerta.core.equipment.records import EQUIPMENT_LABELS
from incerta.core.notation import Run, equations
from incerta.core.review.equipment import equipment_used
from incerta.core.review.findings import review
from incerta.core.text import Text, Words
from incerta.workbook import styles
from incerta.workbook.book import Book
from incerta.workbook.budget_table import WIDTHS, keep_digits, write_table
from incerta.workbook.figures import add_diagram, add_pie
from incerta.workbook.formulas import MISSING, Term, choose, constant, derive, guarded
from incerta.workbook.layout import Area
from incerta.workbook.workings import Worked, Workings

#: The public names of the first budget's figures, by their name in Budget.
RESULT_NAMES = {
    "value": "result_value",
    "u": "result_standard",
    "dof": "result_dof",
    "k": "result_k",
    "U": "result_expanded",
}
_ACROSS = len(WIDTHS)
_PIE_COLUMN = 3
_STATEMENT = styles.PLAIN.but(
    size=16, bold=True, colour=styles.ACCENT, fill=styles.BAND, align="left", indent=1, shrink=True
)
_CAPTION = styles.PLAIN.but(colour=styles.GREY, align="right", indent=1, shrink=True)
_EQUATION = styles.PLAIN.but(size=11, wrap=True)


class BudgetSheet:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._document = book.document
        self._page = book.add_page(Text("Budget"), WIDTHS)

    def write(self, workings: Workings, budgets: Sequence[Worked]) -> None:
        self._header()
        for worked in budgets:
            self._statement(worked)
        if is_summary := len(budgets) > 1:  # The first page is the one to sign, and each budget has its own.
            self._close(budgets)
        for index, worked in enumerate(budgets):
            if is_summary:
                self._page.new_pages.append(self._page.row)
                self._page.title(self._document[worked.outcome.measurand.symbol].name)
            self._model(worked)
            self._page.heading(Text("Budget"))
            write_table(self._page, workings, worked.result)
            figures = self._result(workings, worked, is_first=index == 0)
            if budget := worked.outcome.budget:
                self._page.heading(Text("Cause–effect diagram"))
                add_diagram(self._page, budget)
                self._review(budget, figures)
        if not is_summary:
            self._close(budgets)

    def _close(self, budgets: Sequence[Worked]) -> None:
        self._equipment(budgets)
        self._signatures()

    def _header(self) -> None:
        page, method = self._page, self._document.method
        page.title(Text("Uncertainty budget"))
        subtitle = " · ".join(filter(None, (page.locale.say(method.title), method.standard)))
        page.note(subtitle, styles.PLAIN.but(size=11))
        self._gap()
        for left, right in (("lab", "date"), ("sample", "analyst"), ("matrix", ""), ("notes", "")):
            row = page.next_row()
            page.text(row, 0, HEADER_LABELS[left], _CAPTION)
            page.words(row, 1, ("header", left), span=4 if right else _ACROSS - 1)
            if right:
                page.text(row, 5, HEADER_LABELS[right], _CAPTION)
                page.words(row, 6, ("header", right), span=_ACROSS - 6, is_date=right == "date")

    def _statement(self, worked: Worked) -> None:
        page = self._page
        self._gap()
        page.heighten(page.row, 30)
        page.formula(page.row, 0, worked.conclusion.statement, _STATEMENT, span=5)
        coverage = _STATEMENT.but(size=11, bold=False, colour=styles.INK, align="right")
        page.formula(page.next_row(), 5, worked.result.coverage, coverage, span=_ACROSS - 5)
        is_judged = worked.outcome.measurand.limits.lower != "" or worked.outcome.measurand.limits.upper != ""
        style = (
            styles.LABEL.but(bold=True) if is_judged else styles.NOTE.but(align="left", indent=1, shrink=True)
        )
        page.formula(page.next_row(), 0, worked.conclusion.conformity, style, span=_ACROSS)

    def _model(self, worked: Worked) -> None:
        page = self._page
        self._page.heading(Text("Model"))
        for equation in equations(self._document, worked.outcome.measurand.symbol, page.locale):
            runs = (*equation.left, Run(" = "), *equation.inline)
            page.heighten(page.row, 20)  # Room for subscripts.
            page.runs(page.next_row(), 0, runs, _EQUATION, _ACROSS)

    def _result(self, workings: Workings, worked: Worked, is_first: bool) -> dict[str, Term]:
        """The result's figures beside the pie. Gives their cells by their name in Budget."""
        page, result, symbol = self._page, worked.result, worked.outcome.measurand.symbol
        unit = self._document.reported_unit(symbol)
        self._page.heading(Text("Result, and shares of its variance"))
        top, cells = page.row, {}
        # With no U there is no result, as in the window.
        value = guarded(result.value.text, result.value.value, numbers=[result.U])
        relative = derive("100 * U / abs(x)", {"U": result.U, "x": result.value})
        for key, label, term, its_unit in (
            ("value", Text("Value"), value, unit),
            ("u", Text("Combined standard uncertainty u"), result.u, unit),
            ("dof", Text("Effective degrees of freedom"), result.dof, ""),
            ("k", Text("Coverage factor k"), result.k, ""),
            ("U", Text("Expanded uncertainty U"), result.U, unit),
            ("", Text("Relative U"), relative, "%"),
        ):
            row = page.next_row()
            page.heighten(row, max(19, 14 * len(result.shares) / 6))
            style = styles.PLAIN.but(lines=("bottom",), bold=key in ("value", "U"))
            page.text(row, 0, label, style.but(wrap=True))
            digits = {"value": 6, "": 2}.get(key, 4)
            cells[key] = page.formula(row, 1, term, style.but(align="right").to_digits(term.value, digits))
            keep_digits(page, Area(row, 1, row, 1), digits)
            page.text(row, 2, its_unit, style.but(align="left", indent=1, shrink=True))
            if key:
                page.bind("result", (symbol, key), Area(row, 1, row, 1))
            if key and is_first:
                page.name_cell(RESULT_NAMES[key], row, 1)
        if result.shares:
            add_pie(page, top, _PIE_COLUMN, workings.calculation.page, result)
        return cells

    def _review(self, budget: Budget, figures: dict[str, Term]) -> None:
        """Findings are not live, so a line above them says whether the result is still the one reviewed."""
        page, findings = self._page, review(self._book.evaluation, budget)
        self._page.heading(Text("Review"))
        # Few digits, so that a spreadsheet which saves the formula again writes the same one.
        same = ",".join(
            f"ABS({figures[key]}-({value:.9E}))<={1e-7 * (abs(value) + budget.u):.0E}"
            for key, value in (("value", budget.value), ("U", budget.U))
        )
        current = (
            Text("Incerta's findings on this result:")
            if findings
            else Text("Incerta has no findings on this result.")
        )
        stale = Text("The inputs have changed since this review. Save the file with Incerta to renew it.")
        line = choose(
            f"IFERROR(AND({same}),0)", True, *(constant(page.locale.say(words)) for words in (current, stale))
        )
        page.formula(page.next_row(), 0, line, styles.NOTE, span=_ACROSS)
        for finding in findings:
            page.note(f"• {page.locale.say(finding.message)}", styles.PLAIN.but(size=9))
        if self._document.credit and any(finding.code == "example-data" for finding in findings):
            page.note(
                Text("The example's numbers, marked *, are from: {credit}", credit=self._document.credit)
            )

    def _equipment(self, budgets: Sequence[Worked]) -> None:
        page, document = self._page, self._document
        labels = (EQUIPMENT_LABELS["certificate"], EQUIPMENT_LABELS["expires"])
        lines: list[tuple[Words, ...]] = [(Text("Quantity"), Text("Equipment"), *labels)]
        for worked in budgets:
            for use in equipment_used(document, worked.outcome.measurand.symbol):
                names = ", ".join(page.locale.say(document.name_of(quantity)) for quantity in use.quantities)
                item = use.equipment
                lines.append((names, item.title, item.certificate or MISSING, item.expires or MISSING))
        if len(lines) == 1:
            return
        self._page.heading(Text("Equipment"))
        for index, line in enumerate(dict.fromkeys(lines)):
            row = page.next_row()
            style = styles.PLAIN.but(size=9, bold=index == 0, wrap=True, lines=("bottom",))
            for words, (column, span) in zip(line, ((0, 1), (1, 4), (5, 3), (8, 1)), strict=True):
                page.text(row, column, words, style, span)

    def _signatures(self) -> None:
        page = self._page
        page.sections.append(page.row)
        self._gap()
        room, names = page.next_row(), page.next_row()
        page.heighten(room, 42)
        box = styles.TEXT_INPUT.but(
            fill="", valign="bottom", align="center", line_colour=styles.GREY, wrap=True
        )
        for role, column, span in (
            (Text("Prepared by"), 0, 1),
            (Text("Reviewed by"), 1, 4),
            (Text("Approved by"), 5, 4),
        ):
            page.text(room, column, "", box, span)
            caption = Text("{role} (name, signature and date)", role=role)
            page.text(names, column, caption, styles.NOTE.but(align="center"), span)

    def _gap(self) -> None:
        self._page.set_height(self._page.next_row(), 7)
