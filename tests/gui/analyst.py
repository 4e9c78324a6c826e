"""What an analyst does at the keyboard, for tests of the window."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from incerta.gui import dialogs

Key, CONTROL = Qt.Key, Qt.KeyboardModifier.ControlModifier


def focused():
    QApplication.processEvents()
    widget = QApplication.focusWidget()
    assert widget is not None, "nothing has the keyboard"  # QTest would abort the process.
    return widget


def press(key, modifiers=Qt.KeyboardModifier.NoModifier):
    QTest.keyClick(focused(), key, modifiers)
    QApplication.processEvents()


def type_text(text):
    """A new line is Enter."""
    for letter in text:
        press({"\n": Key.Key_Return, "\t": Key.Key_Tab}.get(letter, letter))


def go_to(window, *address):
    window.session.reveal.emit(address)
    return focused()


def paste(text):
    QApplication.clipboard().setText(text)
    press(Key.Key_V, CONTROL)


def click(parent, text):
    next(
        item for item in parent.findChildren(QAbstractButton) if item.text() == text and item.isVisible()
    ).click()
    QApplication.processEvents()


def result(window):
    QApplication.processEvents()
    return window.tab.result.statement.text()


class Answers:
    """Stands in for the user at message boxes: notes each one's text, and presses the next of `buttons`."""

    def __init__(self, monkeypatch, *buttons):
        self.texts, self.buttons = [], list(buttons)
        monkeypatch.setattr(dialogs, "_run", self._answer)

    def _answer(self, box):
        self.texts.append(box.text())
        if box.icon() == box.Icon.Question:
            wanted = self.buttons.pop(0)
            next(button for button in box.buttons() if button.text().replace("&", "") == wanted).click()
        box.deleteLater()
