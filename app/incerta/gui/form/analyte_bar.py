"""The elements of an ICP budget: choose the one on show, add and remove them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QMenu, QTabBar, QWidget

from incerta.core.document import Document, qualified
from incerta.core.edits import add_analyte, remove_analyte
from incerta.core.text import InputError, Locale, Text
from incerta.gui import dialogs, theme
from incerta.gui.session import Session


class AnalyteBar(QWidget):
    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__()
        self._session, self._texts = session, locale
        self._symbols: list[str] = []
        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        self.tabs.setAccessibleName(locale.tr("Elements"))
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_menu)
        button = theme.link_button(locale.tr("Elements"))
        button.setMenu(self.menu)
        button.setPopupMode(button.ToolButtonPopupMode.InstantPopup)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 4)
        row.addWidget(self.tabs, 1)
        row.addWidget(button, 0, Qt.AlignmentFlag.AlignRight)
        self.refresh()
        self.tabs.currentChanged.connect(self._select)
        session.changed.connect(self.refresh)

    def refresh(self) -> None:
        session = self._session
        outcomes = session.evaluation.outcomes
        symbols, self._symbols = (
            [outcome.measurand.symbol for outcome in outcomes],
            [],
        )  # No choice is the user's now.
        while self.tabs.count() != len(symbols):
            self.tabs.addTab("") if self.tabs.count() < len(symbols) else self.tabs.removeTab(0)
        colours = theme.colours()
        for position, outcome in enumerate(outcomes):
            self.tabs.setTabText(position, self._texts.say(session.document[outcome.measurand.symbol].name))
            colour = self.palette().windowText().color() if outcome.budget else colours.muted
            self.tabs.setTabTextColor(
                position, colours.error if outcome.started and not outcome.budget else colour
            )
        self.tabs.setCurrentIndex(symbols.index(session.selected))
        self._symbols = symbols

    def _select(self, position: int) -> None:
        if self._symbols:
            self._session.select(self._symbols[position])

    def _fill_menu(self) -> None:
        document, tr = self._session.document, self._texts.tr
        self.menu.clear()
        for analyte in document.method.offered_analytes:
            if analyte not in document.analytes:
                self.menu.addAction(tr("Add {name}", name=analyte), partial(self.add, analyte))
        self.menu.addAction(tr("Add another element…"), self._ask_for_analyte)
        shown = document[self._session.selected].analyte
        if shown in document.analytes and len(document.analytes) > 1:
            self.menu.addSeparator()
            label = Text("Remove {name}", name=shown)
            self.menu.addAction(self._texts.say(label), lambda: self._edit(remove_analyte, shown, label))

    def _ask_for_analyte(self) -> None:
        analyte, accepted = QInputDialog.getText(self, "Incerta", self._texts.tr("The element's symbol:"))
        if accepted:
            self.add(analyte.strip())

    def add(self, analyte: str) -> None:
        if self._edit(add_analyte, analyte, Text("Add {name}", name=analyte)):
            self._session.select(
                qualified(analyte, self._session.document.method.analyte_quantities[-1].symbol)
            )

    def _edit(self, edit: Callable[[Document, str], Document], analyte: str, label: Text) -> bool:
        try:
            self._session.edit(edit(self._session.document, analyte), label)
        except InputError as error:
            dialogs.warn(self, self._texts.say(error.message))
            return False
        return True
