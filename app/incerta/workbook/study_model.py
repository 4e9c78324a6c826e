"""The method's model as a formula over one row of a study's raw readings."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from incerta.core.document import Quantity
from incerta.core.engine import evaluate
from incerta.core.expression import ONE, Expression, Name, Operation, names, parse, substitute
from incerta.core.notation import to_excel
from incerta.core.text import Text, Words
from incerta.core.validation.data import bare_model, is_optional, studied
from incerta.workbook import styles
from incerta.workbook.formulas import MISSING, Term, bounds_cases, derive, entry_value
from incerta.workbook.page import VALUE, Page

if TYPE_CHECKING:
    from incerta.workbook.workings import Workings


class RowModel:
    """Writes, when made, a row for each term that all replicates share, such as a line's slope."""

    def __init__(self, page: Page, columns: Sequence[Quantity], workings: "Workings") -> None:
        self._page, self._columns, self._workings = page, columns, workings
        self._model = bare_model(page.book.document, columns)
        self._evaluation = evaluate(self._model)
        self._shared: dict[str, Term] = {}
        self._expression = self._expanded(studied(self._model).symbol)

    def result(self, cells: Mapping[str, Term], value: float) -> Term:
        """The formula over `cells`, by symbol. It gives MISSING unless each holds a number within its bounds."""
        references = {symbol: term.text for symbol, term in self._shared.items()}
        conditions = []
        for quantity in self._columns:
            cell = cells[quantity.symbol].text
            reading = references[quantity.symbol] = (
                f"IF(ISBLANK({cell}),1,{cell})" if is_optional(quantity) else cell
            )
            outside = bounds_cases(quantity.bounds, (), reading, reading)
            conditions += [f"ISNUMBER({reading})", *(f"NOT({condition})" for condition, _, _ in outside)]
        text = to_excel(self._expression, references.__getitem__)
        return Term(f'IFERROR(IF(AND({",".join(conditions)}),{text},"{MISSING}"),"{MISSING}")', value)

    def _expanded(self, symbol: str) -> Expression:
        quantity = self._model[symbol]
        if symbol in (column.symbol for column in self._columns):
            if quantity.correction == "":
                return Name(symbol)
            label = Text("{whole} › {part}", whole=quantity.name, part=Text("Relative correction e"))
            self._as_saved(f"e {symbol}", label, float(entry_value(quantity.correction)))
            return Operation("*", Name(symbol), Operation("+", ONE, Name(f"e {symbol}")))
        formula = parse(quantity.model)
        own = [name for name in quantity.inputs if self._varies(name)]
        for name in names(formula):
            if name not in own and name not in self._shared:
                self._share(name, quantity)
        return substitute(formula, {name: self._expanded(name) for name in own})

    def _varies(self, symbol: str) -> bool:
        used = {quantity.symbol for quantity in self._model.tree(symbol)}
        return any(column.symbol in used for column in self._columns)

    def _share(self, name: str, user: Quantity) -> None:
        label: Words
        if name in self._model:
            label, value = self._model[name].name, self._evaluation.values.get(name, math.nan)
        else:
            line, is_intercept = self._evaluation.lines.get(user.symbol), name == user.line_symbols[0]
            label = "b₀" if is_intercept else "b₁"
            value = math.nan if line is None else line.intercept if is_intercept else line.slope
        budgeted = self._page.book.document[user.symbol]
        if budgeted in self._workings.in_use and budgeted.model == user.model:
            cell = self._workings.inputs.model_terms(budgeted)[name]
            self._shared[name] = self._page.figure(label, derive("cell", {"cell": cell}))
        else:
            self._as_saved(name, label, value)

    def _as_saved(self, name: str, label: Words, value: float) -> None:
        page = self._page
        row = page.next_row()
        page.text(row, 0, Text("{name}, as saved", name=label), styles.LABEL)
        self._shared[name] = page.number(row, VALUE, value)
