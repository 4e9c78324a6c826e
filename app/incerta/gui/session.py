"""The document of one tab, its undo history, and all that follows from it."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from incerta.core.budget import Budget, Evaluation, Outcome
from incerta.core.checks import Problem
from incerta.core.conformity import limit_problems
from incerta.core.document import Document
from incerta.core.engine import evaluate
from incerta.core.record import Address, get, put
from incerta.core.text import Text, Words

T = TypeVar("T")

UNDO_LIMIT = 200


class Editor(QObject, Generic[T]):
    """An immutable record under edit. Fields bind to an address in it, and redraw on `changed`."""

    changed = Signal()
    #: Emit an Address to bring its field into view.
    reveal = Signal(object)

    def __init__(
        self,
        document: T,
        check: Callable[[T], Sequence[Problem]] = lambda _: (),
        parent: QObject | None = None,
    ) -> None:
        super().__init__(parent)
        self.document = document
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_LIMIT)
        self._check = check
        self._problems: Mapping[Address, Text] | None = None
        self._typing_run = 0

    @property
    def problems(self) -> Mapping[Address, Text]:
        if self._problems is None:
            self._problems = {problem.address: problem.reason for problem in self._check(self.document)}
        return self._problems

    def get(self, address: Address, missing: Any = None) -> Any:
        """What is at `address`. A field whose source was just removed finds nothing there."""
        try:
            return get(self.document, address)
        except LookupError:
            return missing

    def edit(self, document: T, label: Words = "", typing_at: Address | None = None) -> None:
        """Make `document` current, as one undo step. Keystrokes with one `typing_at` share their step."""
        if document != self.document:
            run = None if typing_at is None else (self._typing_run, typing_at)
            self.undo_stack.push(_Replace(self, document, label, run))

    def set(self, address: Address, value: Any, typing: bool = False) -> None:
        self.edit(put(self.document, address, value), typing_at=address if typing else None)

    def finish_typing(self) -> None:
        self._typing_run += 1

    def next_label(self, redo: bool = False) -> Words:
        """What the next undo, or redo, would do."""
        command = self.undo_stack.command(self.undo_stack.index() - (not redo))
        return command.label if isinstance(command, _Replace) else ""

    def show(self, document: T) -> None:
        """Make `document` current outside the history. For undo commands."""
        self.document = document
        self._problems = None
        self.changed.emit()


class _Replace(QUndoCommand):
    def __init__(
        self, editor: Editor[Any], after: Any, label: Words, run: tuple[int, Address] | None
    ) -> None:
        super().__init__()
        self.label = label
        self._editor, self._before, self._after, self._run = editor, editor.document, after, run

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Replace) or other._run != self._run:
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        self._editor.show(self._after)

    def undo(self) -> None:
        self._editor.show(self._before)


class Session(Editor[Document]):
    """One tab's budget. It outlives the widgets, which are rebuilt when the language changes."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(document, self._all_problems, parent)
        #: The file that it came from or was saved to, and that file's fingerprint at the time.
        self.path: Path | None = None
        self.stamp: str | None = None
        #: What is previewed in place of the form's sample, such as a row of the day's samples.
        self.caption: Words = ""
        self._previewed: Evaluation | None = None
        self._evaluation: Evaluation | None = None
        self._selected = ""

    @property
    def evaluation(self) -> Evaluation:
        if self._evaluation is None or self._evaluation.document is not self.document:
            self._evaluation = evaluate(self.document)
        return self._evaluation

    @property
    def selected(self) -> str:
        """The symbol of the measurand on show."""
        return (
            self._selected if self.document.is_result(self._selected) else self.document.measurands[0].symbol
        )

    @property
    def outcome(self) -> Outcome:
        return self.evaluation.outcome(self.selected)

    @property
    def budget(self) -> Budget | None:
        return self.outcome.budget

    @property
    def shown(self) -> Evaluation:
        """What the result, the table and the plots show: the preview if there is one."""
        return self._previewed or self.evaluation

    @property
    def shown_outcome(self) -> Outcome:
        return self.shown.outcome(self.selected)

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def select(self, symbol: str) -> None:
        if symbol != self.selected:
            self._selected = symbol
            self.changed.emit()

    def preview(self, document: Document, caption: Words) -> None:
        """Show the budget of `document`, a variant of this one, until `end_preview` or the next edit."""
        self._previewed, self.caption = evaluate(document), caption
        self.changed.emit()

    def end_preview(self) -> None:
        if self._previewed:
            self.show(self.document)

    def show(self, document: Document) -> None:
        self._previewed, self.caption = None, ""
        super().show(document)

    def load(self, document: Document, path: Path | None = None, stamp: str | None = None) -> None:
        """Start afresh with `document`, unmodified and with no history."""
        self.path, self.stamp, self._selected = path, stamp, ""
        self.undo_stack.clear()
        self.show(document)

    def _all_problems(self, _: Document) -> list[Problem]:
        outcomes = self.evaluation.outcomes
        return [problem for item in outcomes for problem in (*item.problems, *limit_problems(item.measurand))]
