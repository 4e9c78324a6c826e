"""Where the equipment register is kept: on this PC, or in a folder that the lab shares."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QMenu, QPushButton, QWidget

from incerta import register
from incerta.core.equipment.records import find_equipment
from incerta.core.text import InputError, Locale
from incerta.gui import dialogs, theme
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.tasks import Cancelled, wait_for


class RegisterPlace(QWidget):
    """Says where the register is, or why it cannot be read. `may_leave` is asked before it changes."""

    def __init__(self, store: EquipmentStore, locale: Locale, may_leave: Callable[[], bool]) -> None:
        super().__init__()
        self._store, self._texts, self._may_leave = store, locale, may_leave
        self.status = theme.ElidedLabel()
        button = QPushButton(locale.tr("Location"))
        button.setAutoDefault(False)
        menu = QMenu(button)
        menu.addAction(locale.tr("Use a shared folder…"), self._ask_for_folder)
        self._own = menu.addAction(locale.tr("Use my own register"), self._use_own)
        menu.addAction(locale.tr("Read it again"), store.reload)
        button.setMenu(menu)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(button)
        row.addWidget(self.status, 1)
        store.changed.connect(self._refresh)
        store.preferences.changed.connect(self._refresh)
        self._refresh()

    def use_folder(self, folder: Path) -> None:
        """Join the register in `folder`, or start one there."""
        locale, path, mine = self._texts, folder / register.FILE_NAME, self._store.items
        caption = locale.tr("Opening the register…")
        try:
            theirs = wait_for(self, caption, lambda _: register.open_shared(path))
            if missing := [item for item in mine if not find_equipment(theirs, item.key)]:
                question = locale.tr("The shared register lacks {count} of your entries.", count=len(missing))
                answer = dialogs.ask(
                    self, question, [locale.tr("Copy them to it"), locale.tr("Leave them out")]
                )
                if answer is None:
                    return
                if answer == 0:
                    wait_for(self, caption, lambda _: register.join_register(path, missing))
        except InputError as error:
            dialogs.warn(self, locale.say(error.message))
        except Cancelled:
            pass
        else:
            self._store.preferences.update(register=str(path))

    def _refresh(self) -> None:
        store, locale = self._store, self._texts
        is_shared = bool(store.preferences.settings.register)
        self._own.setEnabled(is_shared)
        if store.problem:
            self.status.setText(locale.say(store.problem))
        elif is_shared:
            self.status.setText(locale.tr("Shared: {file}", file=str(store.path)))
        else:
            self.status.setText(locale.tr("Your own register, on this PC"))
        theme.tint(self.status, theme.colours().error if store.problem else theme.colours().muted)

    def _ask_for_folder(self) -> None:
        title = self._texts.tr("Folder of the shared register")
        if self._may_leave() and (name := QFileDialog.getExistingDirectory(self, title)):
            self.use_folder(Path(name))

    def _use_own(self) -> None:
        if self._may_leave():
            self._store.preferences.update(register="")
