"""The menus, and the toolbar that repeats their commonest actions."""

import importlib
from collections.abc import Callable, Mapping
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMenuBar, QToolBar

from incerta import __version__, library
from incerta.core.conformity import reported_statement
from incerta.core.statement import coverage_note
from incerta.gui import dialogs
from incerta.gui.budget.budget_table import table_text

if TYPE_CHECKING:
    from incerta.gui.window import MainWindow

Key = QKeySequence.StandardKey


class Menus(QMenuBar):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._window, self._texts = window, window.texts
        self._toolbar_actions: list[QAction] = []
        tr = self._texts.tr
        self._file_menu(self.addMenu(tr("&File")))
        self._edit_menu(self.addMenu(tr("&Edit")))
        self._view_menu(self.addMenu(tr("&View")))
        tools = self.addMenu(tr("&Tools"))
        self._add(
            tools,
            tr("&Equipment register…"),
            self._later("equipment.dialog", "show_register"),
            "Ctrl+Shift+E",
        )
        self._add(tools, tr("&Laboratory name and logo…"), self._later("lab_dialog", "edit_lab"))
        help_menu = self.addMenu(tr("&Help"))
        self._add(help_menu, tr("Analyst's &guide"), self._later("guide", "show_guide"), "F1")
        self._add(help_menu, tr("&Verify installation…"), self._later("verify_dialog", "show_verification"))
        self._add(help_menu, tr("&About Incerta"), self._about)

    def toolbar(self) -> QToolBar:
        bar = QToolBar()
        for action in self._toolbar_actions:
            if action is self.undo:
                bar.addSeparator()
            bar.addAction(action)
        return bar

    def refresh(self) -> None:
        session = self._window.session
        for action, redo in ((self.undo, False), (self.redo, True)):
            action.setEnabled(session.undo_stack.canRedo() if redo else session.undo_stack.canUndo())
            label = self._texts.say(session.next_label(redo))
            action.setText(action.iconText() + (f": {label.replace('&', '&&')}" if label else ""))
        for action in (self.copy_statement, self.copy_table):
            action.setEnabled(session.shown_outcome.budget is not None)

    def _add(
        self, menu: QMenu, text: str, act: Callable[[], object], keys: Key | str = "", button: str = ""
    ) -> QAction:
        action = menu.addAction(text)
        action.triggered.connect(lambda: act())
        action.setShortcuts(
            QKeySequence.keyBindings(keys) if isinstance(keys, Key) else QKeySequence.listFromString(keys)
        )
        if button:
            action.setIconText(button)
            self._toolbar_actions.append(action)
        return action

    def _later(self, module: str, function: str) -> Callable[[], object]:
        """`function(window)` of a module that is imported only when it is used, which keeps the start quick."""
        return lambda: getattr(importlib.import_module(f"incerta.gui.{module}"), function)(self._window)

    def _file_menu(self, menu: QMenu) -> None:
        tr, files, later = self._texts.tr, self._window.files, self._later
        new = menu.addMenu(tr("&New"))
        self._add(new, tr("&Empty budget"), files.new, "Ctrl+N", tr("New"))
        new.aboutToShow.connect(partial(self._list_examples, new), Qt.ConnectionType.SingleShotConnection)
        self._add(menu, tr("&Open…"), files.open, "Ctrl+O", tr("Open"))
        self.recent = menu.addMenu(tr("Open &recent"))
        menu.aboutToShow.connect(self._list_recent)
        self._add(menu, tr("&Save"), lambda: files.save(self._window.session), "Ctrl+S", tr("Save"))
        self._add(menu, tr("Save &as…"), lambda: files.save_as(self._window.session), "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(
            menu,
            tr("&Import a form…"),
            later("lab_forms.import_action", "import_form"),
            "Ctrl+I",
            tr("Import"),
        )
        self._add(
            menu, tr("Import the &day's samples…"), later("samples.actions", "import_samples"), "Ctrl+Shift+I"
        )
        self._add(menu, tr("Export to &template…"), later("lab_forms.fill_action", "export_to_template"))
        menu.addSeparator()
        self._add(menu, tr("Export PD&F…"), later("printing", "export_pdf"), "Ctrl+Shift+P")
        self._add(menu, tr("Print pre&view…"), later("printing", "preview_budget"))
        self._add(menu, tr("&Print…"), later("printing", "print_budget"), "Ctrl+P", tr("Print"))
        menu.addSeparator()
        self._add(menu, tr("E&xit"), self._window.close, "Ctrl+Q")

    def _list_examples(self, menu: QMenu) -> None:
        for key, infos in groupby(library.examples(), key=lambda info: info.method):
            menu.addSeparator()
            method = self._window.sessions[key].document.method.name
            for info in infos:
                text = self._texts.tr("Example of {method}: {title}", method=method, title=info.title)
                self._add(menu, text, partial(self._window.files.start, library.example(info.name)))

    def _list_recent(self) -> None:
        names = self._window.preferences.settings.recent_files
        self.recent.clear()
        self.recent.setEnabled(bool(names))
        for name in names:
            self._add(self.recent, name.replace("&", "&&"), partial(self._window.files.open, Path(name)))

    def _edit_menu(self, menu: QMenu) -> None:
        tr, window = self._texts.tr, self._window
        self.undo = self._add(menu, "", lambda: window.session.undo_stack.undo(), Key.Undo, tr("Undo"))
        self.redo = self._add(
            menu, "", lambda: window.session.undo_stack.redo(), "Ctrl+Y; Ctrl+Shift+Z", tr("Redo")
        )
        menu.addSeparator()
        self.copy_statement = self._add(menu, tr("Copy the &result"), self._copy_statement, "Ctrl+Shift+C")
        self.copy_table = self._add(menu, tr("Copy the budget &table"), self._copy_table, "Ctrl+Shift+T")

    def _copy_statement(self) -> None:
        if budget := self._window.session.shown_outcome.budget:
            self._copy(f"{reported_statement(budget, self._texts)}; {coverage_note(budget, self._texts)}")

    def _copy_table(self) -> None:
        if budget := self._window.session.shown_outcome.budget:
            self._copy(table_text(budget, self._texts))

    def _copy(self, text: str) -> None:
        QApplication.clipboard().setText(text)
        self._window.tell(self._texts.tr("Copied."))

    def _view_menu(self, menu: QMenu) -> None:
        tr, window = self._texts.tr, self._window
        for number, session in enumerate(window.sessions.values(), 1):
            self._add(
                menu,
                self._texts.say(session.document.method.name),
                partial(window.show_session, session),
                f"Ctrl+{number}",
            )
        menu.addSeparator()
        # Named in both languages, so that it can be found by someone who cannot read the current one.
        self._choices(
            menu.addMenu("Language / Idioma"),
            "language",
            {"": tr("As the system"), "es": "Español", "en": "English"},
        )
        marks = {"": tr("As the language"), ",": tr("Comma (0,5)"), ".": tr("Point (0.5)")}
        self._choices(menu.addMenu(tr("&Decimal mark")), "decimal_mark", marks)

    def _choices(self, menu: QMenu, setting: str, choices: Mapping[str, str]) -> None:
        preferences, group = self._window.preferences, QActionGroup(menu)
        for value, text in choices.items():
            action = group.addAction(self._add(menu, text, partial(preferences.update, **{setting: value})))
            action.setCheckable(True)
            action.setChecked(getattr(preferences.settings, setting) == value)

    def _about(self) -> None:
        text = self._texts.tr(
            "Incerta {version}\n\nMeasurement uncertainty after the GUM (JCGM 100 and 101), "
            "for ISO/IEC 17025 water and fuel laboratories.\n\nIt uses Qt for Python under the LGPL, version 3.",
            version=__version__,
        )
        dialogs.inform(self._window, text)
