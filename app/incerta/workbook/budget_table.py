"""The budget table of the first sheet. Each figure is a reference to the cell that works it out."""

import math

from incerta.core.document import Quantity
from incerta.core.sources import DISTRIBUTION_NAMES
from incerta.core.statement import BUDGET_COLUMNS
from incerta.core.text import Words
from incerta.workbook import styles
from incerta.workbook.calculation_sheet import ResultCells, share_of
from incerta.workbook.formulas import Term, derive
from incerta.workbook.layout import Area, cell_name
from incerta.workbook.page import Page
from incerta.workbook.styles import Style
from incerta.workbook.workings import Workings

WIDTHS = (35.0, 12.0, 10.0, 10.0, 12.0, 10.0, 10.0, 7.0, 12.0)
_NAME, _VALUE, _UNIT, _U, _DISTRIBUTION, _C, _CONTRIBUTION, _DOF, _SHARE = range(len(WIDTHS))
_QUANTITY = styles.PLAIN.but(bold=True, fill=styles.BAND, lines=("top",))
_SOURCE = styles.PLAIN.but(size=9)
_SOURCE_HEIGHT = 12.5
_LARGEST_FORMATTED_POWER = 3


def write_table(page: Page, workings: Workings, result: ResultCells) -> None:
    document = page.book.document
    page.column_heads(BUDGET_COLUMNS)
    top = page.row
    quantities = [item for item in document.quantities if item.symbol in result.influences]
    for quantity in sorted(quantities, key=lambda item: document.is_result(item.symbol)):
        if not quantity.model or workings.sources.own(quantity):
            _write_quantity(page, workings, quantity, result)
    for column, digits in ((_U, 3), (_C, 4), (_CONTRIBUTION, 3)):
        keep_digits(page, Area(top, column, page.row - 1, column), digits)


def keep_digits(page: Page, area: Area, digits: int) -> None:
    """Show that many significant digits also after an input changes a figure's size: never a bare 0.000."""
    first = cell_name(area.top, area.left)
    for power in range(styles.SMALLEST_PLAIN_POWER - 1, _LARGEST_FORMATTED_POWER + 1):
        bound = f"ABS({first})<10^{power + 1}" if power < _LARGEST_FORMATTED_POWER else f"{first}<>0"
        rule = {
            "type": "formula",
            "criteria": f"=IF(ISNUMBER({first}),AND({first}<>0,{bound}),FALSE)",
            "format": page.book.file.add_format({"num_format": styles.digits_format(power, digits)}),
            "stop_if_true": True,
        }
        page.sheet.conditional_format(area.top, area.left, area.bottom, area.right, rule)


def _write_quantity(page: Page, workings: Workings, quantity: Quantity, result: ResultCells) -> None:
    row, influence = page.next_row(), result.influences[quantity.symbol]
    own = workings.sources.own(quantity)
    cells: dict[int, Term | Words] = {
        _NAME: influence.name.value,
        _VALUE: derive("x", {"x": workings.inputs.value(quantity.symbol)}),
        _UNIT: page.book.document.unit_of(quantity),
        _C: influence.sensitivity,
    }
    if own and influence.contribution:
        cells |= {
            _U: own.whole.u,
            _DISTRIBUTION: own.distribution,
            _CONTRIBUTION: influence.contribution,
            _DOF: _shown_dof(own.dof),
            _SHARE: result.shares[quantity.symbol],
        }
    _write_row(page, row, cells, _QUANTITY)
    c = Term(page.reference(row, _C), influence.sensitivity.value)
    for each in own.each if own else ():
        row = page.next_row()
        page.set_height(row, _SOURCE_HEIGHT)
        contribution = derive("c * u", {"c": c, "u": Term(page.reference(row, _U), each.u.value)})
        cells = {
            _NAME: each.source.title,
            _U: each.u,
            _DISTRIBUTION: DISTRIBUTION_NAMES[each.source.distribution],
            _CONTRIBUTION: contribution,
            _DOF: _shown_dof(each.dof),
            _SHARE: share_of(Term(page.reference(row, _CONTRIBUTION), contribution.value), result.u),
        }
        _write_row(page, row, cells, _SOURCE)


def _write_row(page: Page, row: int, cells: dict[int, Term | Words], style: Style) -> None:
    figure, words = (
        style.but(align="right", shrink=True),
        style.but(align="left", indent=1, bold=False, shrink=True),
    )
    looks = {
        _NAME: style.but(align="left", indent=2 if style is _SOURCE else 0, wrap=True),
        _UNIT: words,
        _DISTRIBUTION: words,
        _SHARE: figure.but(number_format='0.0" %"'),
    }
    for column in range(len(WIDTHS)):
        content, look = cells.get(column, ""), looks.get(column, figure)
        if not isinstance(content, Term):
            page.text(row, column, content, look)
        elif column in (_U, _C, _CONTRIBUTION):
            page.formula(row, column, content, look.to_digits(content.value, 4 if column == _C else 3))
        else:
            page.formula(row, column, content, look)


def _shown_dof(dof: Term) -> Term:
    """As statement.show_dof gives it: never rounded up to a whole number that it has not reached."""
    text = f'IF(ISNUMBER({dof}),IF({dof}<10^6,ROUNDDOWN(ROUND({dof},7),IF({dof}<100,1,0)),"> 10⁶"),{dof})'
    if not math.isfinite(dof.value):
        return Term(text, dof.value)
    scale = 10 if dof.value < 100 else 1
    return Term(text, math.floor(round(dof.value * scale, 6)) / scale if dof.value < 1e6 else "> 10⁶")
