"""Widgets that follow a session."""

import sys
from collections.abc import Callable, Hashable, Iterator
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QLayout, QVBoxLayout, QWidget

from incerta.core.record import Address
from incerta.core.text import Locale
from incerta.gui.session import Editor, Session


class View(QWidget):
    """A page beside the form. While it is hidden, it does no work."""

    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__()
        self.session = session
        self.texts = locale
        self._stale = True
        session.changed.connect(self._follow)

    def refresh(self) -> None:
        """Show the session as it is now."""

    def reveal(self, address: Address) -> None:
        """Go to the field at `address`, where this page has fields."""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        try:
            if self._stale:
                self._follow()
        except (
            Exception
        ) as error:  # Left pending inside Qt's show(), it would crash the next call into Python.
            sys.excepthook(type(error), error, error.__traceback__)

    def _follow(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()


class Rebuilt(QWidget):
    """Holds what `build` makes, and makes it anew whenever `shape` gives something else.

    Values change with each keystroke and update in place; which fields there are changes seldom.
    """

    def __init__(
        self, editor: Editor[Any], shape: Callable[[], Hashable], build: Callable[[], QWidget]
    ) -> None:
        super().__init__()
        self._shape, self._build = shape, build
        self._built_for = shape()
        self._content = build()
        self._layout = column(self, self._content)
        editor.changed.connect(self._follow)

    def _follow(self) -> None:
        shape = self._shape()
        if shape == self._built_for or shape is None:  # None: its part of the document is gone.
            return
        old, focused = self._content, QApplication.focusWidget()
        had_focus = focused is not None and old.isAncestorOf(focused)
        self._built_for, self._content = shape, self._build()
        self._layout.replaceWidget(old, self._content)
        self._content.show()
        order_tabs(self)
        if had_focus:
            successor = find_field(self._content, getattr(focused, "address", ())) or next(
                _focusable(self._content), self
            )
            successor.setFocus()
        old.hide()
        old.deleteLater()


def column(owner: QWidget, *parts: QWidget | QLayout, spacing: int = 4, margin: int = 0) -> QVBoxLayout:
    """Lay `parts` out down `owner`."""
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        layout.addWidget(part) if isinstance(part, QWidget) else layout.addLayout(part)
    return layout


def stacked(*parts: QWidget | QLayout, spacing: int = 4) -> QWidget:
    holder = QWidget()
    column(holder, *parts, spacing=spacing)
    return holder


def find_field(root: QWidget, address: Address, or_inside: bool = False) -> QWidget | None:
    """The visible field bound to `address`; else, with `or_inside`, the first within it; else the nearest around it."""
    bound = [
        (own, widget)
        for widget in _focusable(root)
        if (own := getattr(widget, "address", None)) and widget.isVisibleTo(root)
    ]
    around = sorted(
        (pair for pair in bound if address[: len(pair[0])] == pair[0]), key=lambda pair: -len(pair[0])
    )
    exact = [pair for pair in around if pair[0] == address]
    inside = [pair for pair in bound if or_inside and pair[0][: len(address)] == address]
    return next((widget for _, widget in (*exact, *inside, *around)), None)


def order_tabs(widget: QWidget) -> None:
    """Put the tab order around `widget` in reading order. Qt would put fields that are built late at the end."""
    root = widget
    while not root.property("orders_tabs") and (parent := root.parentWidget()) and not root.isWindow():
        root = parent
    chain = list(_focusable(root))
    for first, second in pairwise(chain):
        QWidget.setTabOrder(first, second)


def _focusable(root: QWidget) -> Iterator[QWidget]:
    """In reading order, which is that of the widget tree. A popup's widgets are not among them."""
    for widget in root.findChildren(QWidget):
        takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        if takes_tab and root.isAncestorOf(widget):
            yield widget
