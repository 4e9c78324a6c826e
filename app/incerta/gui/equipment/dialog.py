"""The equipment register's window: the list of entries, and the form of the one in hand."""

import datetime
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from incerta import register
from incerta.core.checks import Problem
from incerta.core.equipment.checks import equipment_problems, explain_problem, for_storing
from incerta.core.equipment.records import EQUIPMENT_KINDS, Equipment, find_equipment
from incerta.core.record import Address, replace
from incerta.core.text import InputError, Locale
from incerta.gui import dialogs, theme
from incerta.gui.equipment.form import EquipmentForm
from incerta.gui.equipment.place import RegisterPlace
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.session import Editor
from incerta.gui.tasks import Cancelled
from incerta.gui.widgets.view import column, find_field, stacked

_KEY = Qt.ItemDataRole.UserRole


class _Window(Protocol):
    equipment: EquipmentStore
    texts: Locale


def show_register(window: _Window) -> None:
    RegisterDialog(cast(QWidget, window), window.equipment, window.texts).run()


class RegisterDialog(QDialog):
    def __init__(self, parent: QWidget | None, store: EquipmentStore, locale: Locale) -> None:
        super().__init__(parent)
        self._store, self._texts = store, locale
        self.editor: Editor[Equipment] | None = None
        #: The entry in hand as it was read from the register; None while it is new.
        self._stored: Equipment | None = None
        self._refused = False
        self.setWindowTitle(locale.tr("Equipment register"))
        self.resize(1040, 600)

        self.entries = QTreeWidget()
        self.entries.setHeaderHidden(True)
        self.entries.setRootIsDecorated(False)
        self.entries.setItemsExpandable(False)
        self.entries.setAccessibleName(self.windowTitle())
        self.new_button = self._button(locale.tr("New"))
        self.new_button.setMenu(self._new_menu())
        self.copy_button = self._button(locale.tr("Duplicate"), self._duplicate)
        self.remove_button = self._button(locale.tr("Remove"), self._remove)
        self.save_button = self._button(locale.tr("Save"), self.save)
        self._page = QScrollArea()
        self._page.setWidgetResizable(True)

        left = stacked(self.entries, _row(self.new_button, self.copy_button, self.remove_button))
        left.setFixedWidth(max(280, left.minimumSizeHint().width()))
        place = RegisterPlace(store, locale, self._leave_entry)
        foot = _row(place, self.save_button, self._button(locale.tr("Close"), self.reject))
        foot.setStretch(0, 1)
        column(self, _row(left, self._page), foot, spacing=8, margin=10)

        QShortcut(QKeySequence.StandardKey.Save, self, self.save)
        # Queued, as saving the entry that is left fills the list anew under the click.
        self.entries.itemSelectionChanged.connect(self._select, Qt.ConnectionType.QueuedConnection)
        store.changed.connect(self._follow_store)
        store.reload()
        self._open(None)

    def run(self) -> None:
        self.exec()
        self.deleteLater()

    def reject(self) -> None:
        if self._leave_entry():
            super().reject()

    def start(self, entry: Equipment) -> None:
        """Take a new entry in hand."""
        if self._leave_entry():
            self._open(entry, is_new=True)
            self._reveal(("code",))

    def save(self) -> bool:
        if self.editor is None or not self._is_modified():
            return True
        entry = for_storing(self.editor.document)
        if problems := self._problems(entry):
            self._refused = True
            self.editor.show(self.editor.document)
            dialogs.warn(self, self._texts.say(explain_problem(entry, problems[0])))
            self._reveal(problems[0].address)
            return False
        if saved := self._write(self._stored, entry):
            self._open(entry)
        return saved

    def _button(self, text: str, action: Callable[[], object] | None = None) -> QPushButton:
        button = QPushButton(text)
        button.setAutoDefault(False)  # Enter moves to the next field.
        if action:
            button.clicked.connect(action)
        return button

    def _new_menu(self) -> QMenu:
        locale, menu = self._texts, QMenu(self)
        for kind, info in EQUIPMENT_KINDS.items():
            menu.addAction(locale.say(info.name), partial(self.start, register.new_equipment(kind)))
        menu.addSeparator()
        for glassware in register.class_a_ranges():
            title = locale.tr(
                "{name}, class A ({standard})", name=glassware.name, standard=glassware.standard
            )
            sizes = QMenu(title, menu)
            menu.addMenu(sizes)
            for volume, tolerance in glassware.sizes:
                text = f"{locale.exact(volume)} mL\t± {locale.exact(tolerance)}"
                sizes.addAction(text, partial(self.start, register.new_class_a(glassware, volume, locale)))
        return menu

    def _open(self, entry: Equipment | None, is_new: bool = False) -> None:
        self._stored, self._refused = None if is_new else entry, False
        page = QWidget()
        if entry is None:
            self.editor = None
            welcome = self._texts.tr(
                "Enter each balance, pipette or meter once, with New. In a budget, open a quantity's "
                "sources and pick its equipment: the certificate's figures are copied in."
            )
            content: QWidget = theme.label(welcome, theme.colours().muted, wrap=True)
            column(page, content, margin=60)
        else:
            self.editor = Editor(entry, self._marked_problems, page)
            self.editor.changed.connect(self._enable_buttons)
            self.editor.reveal.connect(self._reveal)
            QShortcut(QKeySequence.StandardKey.Undo, page, self.editor.undo_stack.undo)
            QShortcut(QKeySequence.StandardKey.Redo, page, self.editor.undo_stack.redo)
            column(page, EquipmentForm(self.editor, self._texts))
        if old := self._page.takeWidget():
            old.setParent(self)
            old.hide()
            old.deleteLater()
        self._page.setWidget(page)
        self._fill_list()
        self._enable_buttons()

    def _problems(self, entry: Equipment) -> list[Problem]:
        own = self._stored and self._stored.key
        return equipment_problems(entry, (item for item in self._store.items if item.key != own))

    def _marked_problems(self, entry: Equipment) -> list[Problem]:
        """A new form is not covered in red: empty fields are marked once a save has been refused."""
        problems = self._problems(for_storing(entry))
        editor = self.editor
        return [
            item
            for item in problems
            if self._refused or (editor and editor.get(item.address) not in ("", ()))
        ]

    def _is_modified(self) -> bool:
        return self.editor is not None and self.editor.document != self._stored

    def _enable_buttons(self) -> None:
        self.save_button.setEnabled(self._is_modified())
        self.copy_button.setEnabled(self._stored is not None)
        self.remove_button.setEnabled(self.editor is not None)

    def _reveal(self, address: Address) -> None:
        if field := find_field(self._page, address):
            field.setFocus()
            self._page.ensureWidgetVisible(field)

    def _follow_store(self) -> None:
        current = self._stored and find_equipment(self._store.items, self._stored.key)
        if current != self._stored and not self._is_modified():
            self._open(current)
        else:
            self._fill_list()

    def _fill_list(self) -> None:
        self.entries.clear()
        for kind, info in EQUIPMENT_KINDS.items():
            if entries := [item for item in self._store.items if item.kind == kind]:
                group = QTreeWidgetItem(self.entries, [self._texts.say(info.plural)])
                group.setFlags(Qt.ItemFlag.ItemIsEnabled)
                group.setFont(0, theme.scaled_font(self, bold=True))
                for entry in entries:
                    self._add_row(group, entry)
        self.entries.expandAll()

    def _add_row(self, group: QTreeWidgetItem, entry: Equipment) -> None:
        row = QTreeWidgetItem(group, [entry.title])
        row.setData(0, _KEY, entry.key)
        row.setToolTip(0, theme.tooltip(entry.title))
        if entry.expired_on(datetime.date.today()):
            row.setText(0, self._texts.tr("{code} · expired on {date}", code=entry.code, date=entry.expires))
            row.setForeground(0, QColor(theme.colours().warning))
        if self._stored and entry.key == self._stored.key:
            self.entries.setCurrentItem(row)

    def _select(self) -> None:
        keys = [row.data(0, _KEY) for row in self.entries.selectedItems()]
        if not keys or (self._stored and keys[0] == self._stored.key):
            return
        # Back to the entry in hand first, or a call still queued would ask again while this one waits.
        self._fill_list()
        if self._leave_entry():
            self._open(find_equipment(self._store.items, keys[0]))

    def _leave_entry(self) -> bool:
        """Whether the entry in hand may be put down: it is untouched, saved, or given up by the user."""
        if self.editor is None or self.editor.undo_stack.isClean() or not self._is_modified():
            return True
        locale = self._texts
        question = locale.tr(
            "Save the changes to {name}?", name=self.editor.document.code or self.editor.document.spec.name
        )
        answer = dialogs.ask(self, question, [locale.tr("Save"), locale.tr("Discard")])
        if answer == 1:
            self._open(self._stored)
        return answer == 1 or (answer == 0 and self.save())

    def _duplicate(self) -> None:
        if self.editor:
            self.start(replace(self.editor.document, code="", certificate=""))

    def _remove(self) -> None:
        if stored := self._stored:
            question = self._texts.tr(
                "Remove {code} from the register? Saved budgets keep their copy of its figures.",
                code=stored.code,
            )
            if dialogs.ask(self, question, [self._texts.tr("Remove")]) is None or not self._write(
                stored, None
            ):
                return
        self._open(None)

    def _write(self, before: Equipment | None, after: Equipment | None) -> bool:
        locale = self._texts

        def change(path: Path) -> register.Register:
            return register.save_change(path, before, after)

        try:
            self._store.write(self, locale.tr("Saving the register…"), change)
        except register.ConflictError as conflict:
            self._store.reload()
            answers = [locale.tr("Show their version"), locale.tr("Overwrite it")]
            answer = dialogs.ask(self, locale.say(conflict.message), answers)
            if answer == 0:
                self._open(conflict.current)
            return answer == 1 and self._write(conflict.current, after)
        except InputError as error:
            dialogs.warn(self, locale.say(error.message))
            return False
        except Cancelled:
            return False
        return True


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row
