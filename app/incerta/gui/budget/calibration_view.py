"""The calibration page: the standards beside their line."""

from collections.abc import Hashable

from PySide6.QtWidgets import QHBoxLayout, QWidget

from incerta.core import chains
from incerta.core.calibration import Standard
from incerta.core.document import Quantity
from incerta.core.entries import is_blank
from incerta.core.record import Address, replace
from incerta.core.text import Locale
from incerta.gui import theme
from incerta.gui.budget.budget_plots import LineView
from incerta.gui.budget.standards_grid import needs_u, padded, readings_per_standard, standards_grid
from incerta.gui.session import Session
from incerta.gui.widgets.grid import Grid, with_reason
from incerta.gui.widgets.inputs import SwitchField
from incerta.gui.widgets.view import Rebuilt, View, find_field, stacked


class CalibrationView(View):
    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__(session, locale)
        self.plot = LineView(locale)
        self.plot.clicked.connect(session.reveal)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 6, 4, 4)
        row.addWidget(Rebuilt(session, self._shape, self._standards), 42)
        row.addWidget(self.plot, 58)

    @property
    def _calibrated(self) -> Quantity:
        """For a sum of elements, that of the first."""
        return next(item for item in self.session.document.tree(self.session.selected) if item.calibration)

    def refresh(self) -> None:
        self.plot.show_line(self.session.shown, self._calibrated.symbol)

    def reveal(self, address: Address) -> None:
        if isinstance(grid := find_field(self, address, or_inside=True), Grid):
            grid.setFocus()
            grid.go_to(address)

    def _shape(self) -> Hashable:
        document, quantity = self.session.document, self._calibrated
        solutions = tuple(item.symbol for item in chains.solutions(document, quantity.symbol))
        return quantity.symbol, readings_per_standard(quantity), needs_u(quantity), solutions, document.basis

    def _standards(self) -> QWidget:
        session, locale, quantity = self.session, self.texts, self._calibrated
        title = locale.tr("Standards") + (f": {quantity.analyte}" if quantity.analyte else "")
        more = theme.link_button(locale.tr("+ A reading per standard"))
        more.clicked.connect(lambda: self._set_readings(readings_per_standard(quantity) + 1))
        fewer = theme.link_button(locale.tr("Drop empty columns"))
        fewer.clicked.connect(lambda: self._set_readings(1))
        buttons = QHBoxLayout()
        buttons.addWidget(more)
        if readings_per_standard(quantity) > 1:
            buttons.addWidget(fewer)
        buttons.addStretch()
        about = locale.tr("A row for each standard. Type them, or paste them from Excel.")
        if needs_u(quantity):
            about += " " + locale.tr(
                "u is the standard uncertainty of its concentration, 0 for the blank. "
                "To have it worked out from a certificate, build a dilution chain in the form."
            )
        return stacked(
            theme.label(title, bold=True),
            theme.hint(about),
            with_reason(standards_grid(session, quantity, locale)),
            buttons,
            SwitchField(
                session,
                (*quantity.address, "calibration", "fit_means"),
                locale.tr("Fit each standard's mean signal"),
            ),
        )

    def _set_readings(self, count: int) -> None:
        """Give every standard `count` readings, or as many as it takes to drop none that was entered."""
        address = (*self._calibrated.address, "calibration", "standards")
        standards: tuple[Standard, ...] = self.session.get(address) or (Standard(),)
        while not all(is_blank(standard.signals[count:]) for standard in standards):
            count += 1
        self.session.set(
            address, tuple(replace(item, signals=padded(item.signals[:count], count)) for item in standards)
        )
