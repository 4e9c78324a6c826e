"""The row in which a quantity picks its equipment from the register."""

import datetime
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from incerta.core.document import Document, Quantity
from incerta.core.equipment.picking import (
    Picked,
    also_measured,
    pick_equipment,
    release_equipment,
    usable_equipment,
)
from incerta.core.equipment.records import Equipment, parse_date
from incerta.core.review.equipment import newer_entry
from incerta.core.text import Locale, Text
from incerta.gui import theme
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.session import Session
from incerta.gui.widgets.inputs import field_row
from incerta.gui.widgets.view import column


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling the form must not change a budget.


class EquipmentPicker(QWidget):
    """The list is: none, the register's entries that fit, and the way to the register itself."""

    def __init__(self, session: Session, symbol: str, store: EquipmentStore, locale: Locale) -> None:
        super().__init__()
        self._session, self._symbol, self._store, self._texts = session, symbol, store, locale
        self._offered: list[Equipment | None] = []
        self._shown_for: object = None
        self.choice = _Choice()
        self.choice.address = ("quantities", symbol, "equipment")  # type: ignore[attr-defined]
        self.choice.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.choice.setMinimumContentsLength(18)
        self.status = theme.hint()
        self.also = theme.link_button("")
        self.also.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        column(self, field_row(locale.tr("Equipment"), self.choice), self.status, self.also, spacing=2)
        self.choice.activated.connect(self._choose)
        self.also.clicked.connect(self._pick_for_others)
        session.changed.connect(self.refresh)
        store.changed.connect(self.refresh)
        self.refresh()

    @property
    def _quantity(self) -> Quantity:
        return self._session.document[self._symbol]

    def refresh(self) -> None:
        document = self._session.document
        if self._symbol not in document:
            return
        copy = self._quantity.equipment
        if (copy, self._store.items) != self._shown_for:
            self._shown_for = copy, self._store.items
            self._fill(copy)
        self._show_status(document, copy)
        others = also_measured(document, self._symbol)
        self.also.setVisible(bool(others))
        if others:
            text = self._texts.tr("Also for: {names}", names=tuple(map(document.name_of, others)))
            self.also.setText(text.replace("&", "&&"))

    def _fill(self, copy: Equipment | None) -> None:
        entries = usable_equipment(self._session.document, self._symbol, self._store.items)
        self._offered = [None, *entries]
        titles = [self._texts.tr("Not from the register"), *(entry.title for entry in entries)]
        if copy and copy not in entries:
            self._offered.insert(1, copy)
            titles.insert(1, self._texts.tr("{code} (this budget's copy)", code=copy.code))
        self.choice.clear()
        self.choice.addItems([*titles, self._texts.tr("Equipment register…")])
        self.choice.view().setMinimumWidth(min(self.choice.view().sizeHintForColumn(0) + 24, 520))
        self.choice.setCurrentIndex(self._offered.index(copy))
        self.choice.setToolTip(theme.tooltip(copy.title if copy else ""))

    def _show_status(self, document: Document, copy: Equipment | None) -> None:
        warnings, details = list[Text](), list[Text]()
        if copy and copy.expired_on(parse_date(document.header.date) or datetime.date.today()):
            warnings.append(Text("Its certificate expired on {date}.", date=copy.expires))
        elif copy and copy.expires:
            details.append(Text("Valid until {date}.", date=copy.expires))
        if copy and newer_entry(copy, self._store.items):
            warnings.append(Text("The register has newer figures: pick it again to use them."))
        if self._store.problem and not copy:
            warnings.append(Text("The register could not be read."))
        symbol, picked = self._store.last_pick
        if picked and picked.document is document and symbol == self._symbol:
            details += picked.notes
        lines = [*warnings, *details]
        self.status.setText(" ".join(map(self._texts.say, lines)))
        self.status.setVisible(bool(lines))
        theme.tint(self.status, theme.colours().warning if warnings else theme.colours().muted)

    def _choose(self, position: int) -> None:
        if position >= len(self._offered):
            self.choice.setCurrentIndex(self._offered.index(self._quantity.equipment))
            self._open_register()
        elif (equipment := self._offered[position]) is None:
            self._session.edit(
                release_equipment(self._session.document, self._symbol), Text("Pick equipment")
            )
        elif equipment != self._quantity.equipment:
            self._pick(equipment, [self._quantity])

    def _pick_for_others(self) -> None:
        if equipment := self._quantity.equipment:
            self._pick(equipment, also_measured(self._session.document, self._symbol))

    def _pick(self, equipment: Equipment, quantities: Sequence[Quantity]) -> None:
        document, notes = self._session.document, list[Text]()
        for quantity in quantities:
            picked = pick_equipment(document, quantity.symbol, equipment)
            document = picked.document
            notes += [note for note in picked.notes if note not in notes]
        self._store.last_pick = self._symbol, Picked(document, tuple(notes))
        self._session.edit(document, Text("Pick equipment"))

    def _open_register(self) -> None:
        from incerta.gui.equipment.dialog import RegisterDialog

        RegisterDialog(self.window(), self._store, self._texts).run()
