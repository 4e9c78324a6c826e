"""The preview of filling a template: what goes where, and what finds no place."""

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from incerta.core.budget import Evaluation
from incerta.core.document import Document
from incerta.core.text import Locale
from incerta.gui.lab_forms.import_base import FormDialog
from incerta.gui.lab_forms.import_links import Group, Row
from incerta.sheets.forms.fields import FIGURES, Field, show_entries
from incerta.sheets.forms.filling import Filling, plan_filling
from incerta.sheets.forms.review import Review
from incerta.sheets.forms.template import Template


class FillDialog(FormDialog):
    blank = True

    def __init__(
        self, parent: QWidget, locale: Locale, template: Template, review: Review, evaluation: Evaluation
    ) -> None:
        super().__init__(parent, locale, template.sheets, template.path.stem, review)
        self._evaluation = evaluation
        self.setWindowTitle(locale.tr("Fill {file}", file=template.path.name))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText(locale.tr("Save a filled copy…"))
        self.refresh()

    @property
    def budget(self) -> Document:
        return self._evaluation.document

    @property
    def filling(self) -> Filling:
        return plan_filling(self.sheets, self._evaluation, self.review.found)

    def refresh(self) -> None:
        tr, filling = self.texts.tr, self.filling
        fields, links = self.review.fields(), self.review.found.links

        def written_row(key: Field) -> Row:
            shown = show_entries(self.budget, key, filling.written[key], self.texts)
            return Row(key, shown, "figure" if key.group == FIGURES else "input")

        written = [key for key in fields if key in filling.written]
        unplaced = [key for key in fields if key in filling.unplaced]
        left = [key for key in fields if key in links and key not in written and key not in unplaced]
        others = [key for key in fields if key not in (*written, *unplaced, *left)]
        groups = [
            Group(tr("Written into the copy"), [*map(written_row, written)]),
            Group(tr("No place in the form"), [*map(self.budget_row, unplaced)]),
            Group(tr("Left as the form has them"), [Row(key, "") for key in left], folded=True),
            Group(tr("Other fields"), [*map(self.budget_row, others)], folded=True),
        ]
        self.editor.show_review(self.review, groups)
        summary = tr(
            "Fields written: {written}. With no place: {unplaced}.",
            written=len(written),
            unplaced=len(unplaced),
        )
        self.show_outcome(summary, filling.notes, bool(written))
