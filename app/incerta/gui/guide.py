"""The analyst's guide, shown from the program's own files."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTextBrowser

from incerta import library
from incerta.gui import theme
from incerta.gui.widgets.view import column

if TYPE_CHECKING:
    from incerta.gui.window import MainWindow


def show_guide(window: "MainWindow") -> QDialog:
    """It stays open beside the window, so that its steps can be followed."""
    for earlier in window.findChildren(QDialog, "guide"):
        earlier.close()
    page = QTextBrowser()
    page.setFont(theme.scaled_font(page, 1.1))
    page.setOpenLinks(False)
    page.document().setDocumentMargin(18)
    page.setMarkdown(library.resource("guide", f"{window.texts.language}.md").read_text(encoding="utf-8"))
    dialog = QDialog(window)
    dialog.setObjectName("guide")
    dialog.setWindowTitle(window.texts.tr("Analyst's guide"))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    column(dialog, page)
    dialog.resize(760, 600)
    dialog.show()
    return dialog
