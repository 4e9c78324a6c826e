"""One method's tab: the form on the left, the result and its pages on the right."""

import importlib
from dataclasses import dataclass

from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from incerta.core.record import Address
from incerta.core.text import Locale, Text
from incerta.gui.budget.result_bar import PreviewCaption, ResultBar
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.form.form import Form
from incerta.gui.session import Session
from incerta.gui.warm_up import WarmUp
from incerta.gui.widgets.view import View, column


@dataclass(frozen=True)
class Page:
    """Its module is imported when the page is first shown, which keeps the start quick."""

    key: str
    title: Text
    module: str
    view: str


PAGES = (
    Page("budget", Text("Budget"), "budget.budget_view", "BudgetView"),
    Page("samples", Text("Samples"), "samples.view", "SamplesView"),
    Page("calibration", Text("Calibration line"), "budget.calibration_view", "CalibrationView"),
    Page("simulation", Text("Monte Carlo"), "budget.monte_carlo_view", "MonteCarloView"),
    Page("study", Text("Validation"), "validation.view", "ValidationView"),
)


class MethodTab(QSplitter):
    def __init__(self, session: Session, locale: Locale, equipment: EquipmentStore, warm_up: WarmUp) -> None:
        super().__init__()
        self.session, self._texts = session, locale
        self.form = Form(session, locale, equipment)
        self.result = ResultBar(session, locale, equipment, warm_up)
        calibrated = any(quantity.calibration for quantity in session.document.quantities)
        self._pages = [page for page in PAGES if calibrated or page.key != "calibration"]
        self._views: dict[str, View] = {}
        self.pages = QTabWidget()
        self.caption = PreviewCaption(session, locale)
        self.pages.setCornerWidget(self.caption)
        self.caption.refresh()
        for page in self._pages:
            holder = QWidget()
            column(holder)
            self.pages.addTab(holder, locale.say(page.title))
        self.pages.currentChanged.connect(self._build_page)
        self._build_page(0)
        right = QWidget()
        column(right, self.result, spacing=0).addWidget(self.pages, 1)
        self.addWidget(self.form)
        self.addWidget(right)
        self.setChildrenCollapsible(False)
        self.setStretchFactor(1, 1)
        self.setSizes([self.form.minimumWidth() + 30, 1])
        session.reveal.connect(self.reveal)

    def show_page(self, key: str) -> View:
        self.pages.setCurrentIndex([page.key for page in self._pages].index(key))
        return self._views[key]

    def reveal(self, address: Address) -> None:
        document = self.session.document
        analyte = str(address[1]).rpartition(".")[0] if address[0] in ("quantities", "measurands") else ""
        if analyte not in ("", document[self.session.selected].analyte):
            results = (document[measurand.symbol] for measurand in document.measurands)
            self.session.select(next(result.symbol for result in results if result.analyte == analyte))
        page = "calibration" if address[2:3] == ("calibration",) else str(address[0])
        if any(page == known.key for known in self._pages):
            self.show_page(page).reveal(address)
        else:
            self.form.reveal(address)

    def _build_page(self, position: int) -> None:
        page, holder = self._pages[position], self.pages.widget(position)
        if page.key not in self._views and holder and (layout := holder.layout()):
            view = getattr(importlib.import_module(f"incerta.gui.{page.module}"), page.view)
            self._views[page.key] = view(self.session, self._texts)
            layout.addWidget(self._views[page.key])
