"""The form: today's readings on top, and what changes once a year folded below."""

from collections.abc import Hashable, Iterator
from itertools import groupby

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from incerta.core.document import Document, Quantity
from incerta.core.record import Address
from incerta.core.text import Locale
from incerta.gui import theme
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.form.analyte_bar import AnalyteBar
from incerta.gui.form.chain_editor import chain_fold
from incerta.gui.form.fold import Fold
from incerta.gui.form.quantity_editor import FormContext, QuantityFold, value_fields
from incerta.gui.form.reporting_folds import BasisFold, CoverageFold, HeaderFold, LimitsFold
from incerta.gui.session import Session
from incerta.gui.widgets.grid import Grid
from incerta.gui.widgets.inputs import TextField, field_row
from incerta.gui.widgets.view import Rebuilt, column, find_field, order_tabs, stacked


class Form(QScrollArea):
    def __init__(self, session: Session, locale: Locale, equipment: EquipmentStore) -> None:
        super().__init__()
        self._session, self._texts = session, locale
        self._context = FormContext(session, locale, equipment, set())
        self._content = QWidget()
        self._content.setProperty("orders_tabs", True)
        layout = column(self._content, margin=8)
        if session.document.analytes:
            layout.addWidget(AnalyteBar(session, locale))
        layout.addWidget(Rebuilt(session, self._shape, lambda: stacked(*self._parts(), spacing=2)))
        layout.addStretch()
        self.setWidget(self._content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(max(self.fontMetrics().horizontalAdvance("0") * 44, 320))
        order_tabs(self._content)

    def reveal(self, address: Address) -> None:
        """Open what holds the field at `address`, scroll to it and give it the focus."""
        field = find_field(self._content, address)
        if getattr(field, "address", None) != address or len(address) == 2:
            while closed := [
                fold
                for fold in self.findChildren(Fold)
                if fold.covers(address) and not fold.header.isChecked()
            ]:
                closed[0].open()
            field = find_field(self._content, address, or_inside=True)
        if field is not None:
            field.setFocus(Qt.FocusReason.TabFocusReason)
            if isinstance(field, Grid):
                field.go_to(address)
            # A fold that has just opened has its height only after the next round of layout.
            QTimer.singleShot(20, field, lambda: self.ensureWidgetVisible(field, 0, self.height() // 3))

    def _shape(self) -> Hashable:
        document = self._session.document
        quantities = tuple(
            (quantity.symbol, quantity.origin, quantity.unit) for quantity in self._in_use(document)
        )
        return (
            self._session.selected,
            document.basis,
            document.reported_basis,
            len(document.quantities),
            quantities,
        )

    def _in_use(self, document: Document) -> list[Quantity]:
        used = {quantity.symbol for quantity in document.tree(self._session.selected)}
        in_use = [quantity for quantity in document.quantities if quantity.symbol in used]
        return sorted(in_use, key=lambda quantity: document.is_result(quantity.symbol))

    def _parts(self) -> Iterator[QWidget]:
        context, session, locale = self._context, self._session, self._texts
        document = session.document
        quantities, analyte = self._in_use(document), document[session.selected].analyte

        def name(quantity: Quantity) -> str:
            is_selected = quantity.symbol == session.selected
            return (
                locale.tr("Whole method") if is_selected else locale.say(document.name_of(quantity, analyte))
            )

        yield _heading(locale.tr("Sample"), first=True)
        yield field_row(locale.tr("Sample code"), TextField(session, ("header", "sample"), locale))
        readings = (quantity for quantity in quantities if quantity.role == "sample")
        for is_shared, group in groupby(readings, key=lambda quantity: not quantity.analyte):
            if is_shared and document.analytes:
                yield theme.hint(locale.tr("The same for all elements:"))
            yield from (value_fields(context, quantity, name(quantity)) for quantity in group)
        yield HeaderFold(context)
        yield _heading(locale.tr("Sources of uncertainty"))
        yield from (QuantityFold(context, item, name(item), item.role != "sample") for item in quantities)
        yield from (
            chain_fold(context, item) for item in quantities if item.calibration and item.analyte == analyte
        )
        yield _heading(locale.tr("Reporting"))
        if document.method.bases:
            yield BasisFold(context)
        yield CoverageFold(context)
        yield LimitsFold(context)


def _heading(text: str, first: bool = False) -> QWidget:
    heading = theme.label(text, bold=True)
    heading.setContentsMargins(0, 0 if first else 8, 0, 2)
    return heading
