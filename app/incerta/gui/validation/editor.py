"""What the fields of the validation view are bound to."""

from PySide6.QtCore import QObject

from incerta.core.checks import Problem
from incerta.core.document import Document
from incerta.core.record import Address
from incerta.core.text import Words
from incerta.core.validation.assessment import Assessment, assess
from incerta.gui.session import Editor, Session


class StudyEditor(Editor[Document]):
    """Edits go into the session's history, and the problems are the study's.

    The view has it follow the session only while in sight, so a study costs the budget's form nothing.
    """

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(session.document, self._study_problems, parent)
        self._session = session
        self._assessment: Assessment | None = None

    @property
    def assessment(self) -> Assessment:
        if self._assessment is None or self._assessment.document is not self.document:
            self._assessment = assess(self.document)
        return self._assessment

    def edit(self, document: Document, label: Words = "", typing_at: Address | None = None) -> None:
        self._session.edit(document, label, typing_at)

    def finish_typing(self) -> None:
        self._session.finish_typing()

    def _study_problems(self, _: Document) -> tuple[Problem, ...]:
        return self.assessment.problems
