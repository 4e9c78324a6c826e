"""The preview of an import: what was read and from where, what was not, and how the results compare."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from incerta.core.budget import Evaluation
from incerta.core.document import Document
from incerta.core.engine import evaluate
from incerta.core.fields import explain
from incerta.core.statement import statement
from incerta.core.text import Locale
from incerta.gui.lab_forms.import_base import FormDialog
from incerta.gui.lab_forms.import_links import Group, Row, State
from incerta.gui.theme import colours, label
from incerta.sheets.cells import Sheet
from incerta.sheets.forms.comparison import COMPARISON_COLUMNS, compare, where_to_look
from incerta.sheets.forms.fields import FIGURES, HEADER, Field, show_entries
from incerta.sheets.forms.importing import Imported, apply_form
from incerta.sheets.forms.review import Review


class ImportDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        locale: Locale,
        sheets: Sequence[Sheet],
        name: str,
        review: Review,
        budgets: Mapping[str, Document],
    ) -> None:
        """`budgets` are the open ones, by method."""
        super().__init__(parent, locale, sheets, name, review)
        self._budgets = budgets
        self.setWindowTitle(locale.tr("Import {file}", file=name))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText(locale.tr("Import"))
        self.method = QComboBox()
        for key, budget in budgets.items():
            self.method.addItem(locale.say(budget.method.name), key)
        self.method.setCurrentIndex(self.method.findData(review.document.method.key))
        caption = label(locale.tr("Method"))
        caption.setBuddy(self.method)
        self.take_stated = QCheckBox(locale.tr("Take the sheet's own u figures"))
        self.take_stated.setToolTip(
            locale.tr("As stated sources, in place of those worked out from raw data.")
        )
        self.top.insertWidget(0, caption)
        self.top.insertWidget(1, self.method)
        self.top.addWidget(self.take_stated)
        self.comparison = QTreeWidget()
        self.comparison.setRootIsDecorated(False)
        self.comparison.setHeaderLabels([locale.say(words) for words in COMPARISON_COLUMNS])
        self.comparison.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.comparison.setFixedSize(540, self.notes.height())
        self.bottom.addWidget(self.comparison)
        self.method.currentIndexChanged.connect(self.recognise)
        self.take_stated.toggled.connect(self.refresh)
        self.refresh()

    @property
    def budget(self) -> Document:
        return self._budgets[self.method.currentData()]

    @property
    def imported(self) -> Imported:
        return apply_form(self.budget, self.review.found, self.take_stated.isChecked())

    def take_method(self, method: str) -> bool:
        if method in self._budgets:
            with QSignalBlocker(self.method):
                self.method.setCurrentIndex(self.method.findData(method))
        return method in self._budgets

    def refresh(self) -> None:
        imported = self.imported
        evaluation = evaluate(imported.document)
        self.editor.show_review(self.review, self._groups(imported))
        self.take_stated.setVisible(any(key.is_offer for key in imported.read))
        self._show_comparison(imported, evaluation)
        problems = (
            [] if imported.refused else [explain(imported.document, item) for item in evaluation.problems[:5]]
        )
        budgets = [budget for budget in evaluation.budgets if budget.symbol in imported.measurands]
        has_inputs = any(key.group not in (FIGURES, HEADER) for key in imported.read)
        if not has_inputs:
            summary = self.texts.tr(
                "No field was recognised. Choose the method, and select each field's cells."
            )
        elif budgets:
            summary = "; ".join(statement(budget, self.texts) for budget in budgets) + "."
        else:
            summary = self.texts.tr("There is no result yet: see the notes below.")
        notes = [*imported.refused.values(), *problems, *where_to_look(imported, evaluation), *imported.notes]
        self.show_outcome(summary, notes, has_inputs)

    def _groups(self, imported: Imported) -> list[Group]:
        tr, links = self.texts.tr, self.review.found.links
        waiting = self.review.fields()

        def take(wanted: Sequence[Field]) -> list[Field]:
            taken = [key for key in waiting if key in wanted]
            waiting[:] = [key for key in waiting if key not in taken]
            return taken

        def read_row(key: Field) -> Row:
            entries = imported.read.get(key) or imported.read.get(Field(key.symbol, FIGURES, "value"), ())
            is_figure = key.group == FIGURES or key not in imported.read
            state: State = "refused" if key in imported.refused else "figure" if is_figure else "input"
            return Row(key, show_entries(imported.document, key, entries, self.texts), state)

        refused = take(list(imported.refused))
        read = take([key for key in imported.read if key.group != FIGURES])
        kept = take([key for key in imported.kept if not key.is_source_number])
        kept_sources = take(imported.kept)
        offers = take([key for key in imported.read if key.is_offer])
        figures = take(
            [
                key
                for key in links
                if key in imported.read or Field(key.symbol, FIGURES, "value") in imported.read
            ]
        )
        return [
            Group(tr("Need your attention"), [*map(read_row, refused)]),
            Group(tr("Read from the form"), [*map(read_row, read)]),
            Group(tr("Not found: the budget's value is kept"), [*map(self.budget_row, kept)]),
            Group(
                tr("Sources not found: the budget's are kept"),
                [*map(self.budget_row, kept_sources)],
                folded=True,
            ),
            Group(tr("The sheet's own results"), [*map(read_row, figures)]),
            Group(tr("The sheet's own u figures"), [*map(read_row, offers)], folded=True),
            Group(tr("Other fields"), [*map(self.budget_row, waiting)], folded=True),
        ]

    def _show_comparison(self, imported: Imported, evaluation: Evaluation) -> None:
        rows = compare(imported, evaluation)
        self.comparison.clear()
        self.comparison.setVisible(bool(rows))
        for row in rows:
            *cells, difference = row.cells(self.texts)
            item = QTreeWidgetItem(
                self.comparison, [*cells, f"⚠ {difference}" if row.is_notable else difference]
            )
            if row.is_notable:
                item.setForeground(len(cells), QColor(colours().warning))
