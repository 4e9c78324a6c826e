"""The main window: a tab for each method."""

from pathlib import Path

from PySide6.QtCore import QEvent, QLibraryInfo, QLocale, Qt, QTimer, QTranslator, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QTabWidget, QWidget

from incerta import library
from incerta.core.text import Locale, Words
from incerta.gui.budget_files import BudgetFiles
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.menus import Menus
from incerta.gui.preferences import Preferences
from incerta.gui.recovery import Recovery
from incerta.gui.session import Session
from incerta.gui.tab import MethodTab
from incerta.gui.warm_up import WarmUp
from incerta.gui.widgets.toast import Toast
from incerta.gui.widgets.view import column

SMALLEST_SCREEN = (1280, 680)  # A laptop at 150 %.


class MainWindow(QMainWindow):
    #: The current tab, its document or its history has changed.
    state_changed = Signal()
    #: Once, after the window is first painted.
    painted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences(self)
        self.texts: Locale = self.preferences.settings.locale()
        self.sessions = {key: Session(library.example(key), self) for key in library.method_keys()}
        self.equipment = EquipmentStore(self.preferences, self)
        self.warm_up = WarmUp(self)
        self.recovery = Recovery(self.sessions, self)
        self.files = BudgetFiles(self)
        self._was_painted = False
        self._translator = QTranslator(self)
        self._toast = Toast(self)
        self._tabs: dict[str, MethodTab] = {}
        self._build(self.preferences.settings.current_method)
        for session in self.sessions.values():
            session.changed.connect(self.state_changed)
            session.undo_stack.indexChanged.connect(self.state_changed)
            session.undo_stack.cleanChanged.connect(self.state_changed)
        self.state_changed.connect(self._show_state)
        self.preferences.changed.connect(self._follow_locale, Qt.ConnectionType.QueuedConnection)
        self.setAcceptDrops(True)
        self.resize(*SMALLEST_SCREEN)

    @property
    def session(self) -> Session:
        return list(self.sessions.values())[self.methods.currentIndex()]

    @property
    def tab(self) -> MethodTab:
        return self._tabs[self.session.document.method.key]

    def show_session(self, session: Session) -> None:
        self.methods.setCurrentIndex(list(self.sessions.values()).index(session))

    def tell(self, words: Words) -> None:
        """A passing message that needs no answer."""
        self._toast.show_text(self.texts.say(words))

    def _build(self, current: str) -> None:
        """Make all widgets anew. They hold no state, so this is also how the language or the theme changes."""
        self._translate_qt()
        self._tabs = {}
        self.methods = QTabWidget()
        self.methods.setDocumentMode(True)
        for _ in self.sessions:
            holder = QWidget()
            column(holder)
            self.methods.addTab(holder, "")
        self.methods.setCurrentIndex(list(self.sessions).index(current) if current in self.sessions else 0)
        self.menus = Menus(self)
        self.setMenuBar(self.menus)
        self.methods.setCornerWidget(self.menus.toolbar())
        self.setCentralWidget(self.methods)
        self.methods.currentChanged.connect(self._show_tab)
        self._show_tab()
        self._show_state()

    def _show_tab(self) -> None:
        key, holder = self.session.document.method.key, self.methods.currentWidget()
        if key not in self._tabs and holder and (layout := holder.layout()):
            self._tabs[key] = MethodTab(self.session, self.texts, self.equipment, self.warm_up)
            layout.addWidget(self._tabs[key])
        self.state_changed.emit()

    def _show_state(self) -> None:
        for position, session in enumerate(self.sessions.values()):
            title = self.texts.say(session.document.method.name) + " •" * session.is_modified
            if title != self.methods.tabText(position):
                self.methods.setTabText(position, title)
        method = self.session.document.method
        name = (
            self.session.path.name
            if self.session.path
            else f"{self.texts.say(method.title)}, {method.standard}"
        )
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Incerta")
        self.setWindowModified(self.session.is_modified)
        self.menus.refresh()

    def _translate_qt(self) -> None:
        """Qt's own texts: the buttons of dialogs, context menus and the calendar."""
        QLocale.setDefault(QLocale(self.texts.language))
        QApplication.removeTranslator(self._translator)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if self.texts.language != "en" and self._translator.load(f"qtbase_{self.texts.language}", folder):
            QApplication.installTranslator(self._translator)

    def _follow_locale(self) -> None:
        if (locale := self.preferences.settings.locale()) != self.texts:
            self.texts = locale
            self._rebuild()

    def _rebuild(self) -> None:
        page = self.tab.pages.currentIndex()
        self._build(self.session.document.method.key)
        self.tab.pages.setCurrentIndex(page)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ApplicationPaletteChange:
            QTimer.singleShot(0, self, self._rebuild)
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._was_painted:
            self._was_painted = True
            QTimer.singleShot(0, self, self.painted.emit)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]

        def open_all() -> None:
            for path in paths:
                self.files.open(path)

        QTimer.singleShot(0, self, open_all)  # Later, or Explorer would hang for as long as a dialog is open.

    def closeEvent(self, event: QCloseEvent) -> None:
        if not all(map(self.files.may_replace, self.sessions.values())):
            event.ignore()
            return
        self.files.remember_open_files()
        self.recovery.close()
