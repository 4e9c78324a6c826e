"""The pages of a study's spikes, criteria and particulars."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from incerta.core.entries import confirmed, has_example
from incerta.core.record import replace
from incerta.core.text import Locale, Text, with_unit
from incerta.core.validation.data import studiable, studied, study_of
from incerta.core.validation.edits import set_waived
from incerta.core.validation.study import PartKey, PrecisionLimit, Spike
from incerta.core.validation.words import (
    CRITERIA,
    DETECTION_RULES,
    FACTORS,
    LABELS,
    PARTS,
    PRECISION_FIELDS,
    SPIKE_FIELDS,
    WAIVABLE,
)
from incerta.gui import theme
from incerta.gui.validation.editor import StudyEditor
from incerta.gui.widgets.grid import Grid, with_reason
from incerta.gui.widgets.grid_models import Column, RecordsModel
from incerta.gui.widgets.inputs import ChoiceField, NotesField, Reason, TextField, field_row, number_row
from incerta.gui.widgets.view import column

_CRITERIA = ("study", "criteria")


def spikes_page(editor: StudyEditor, locale: Locale) -> QWidget:
    unit = editor.assessment.unit
    columns = [Column(locale.say(LABELS["matrix"]), ("matrix",), is_text=True)]
    columns += [Column(locale.say(with_unit(LABELS[key], unit)), (key,)) for key in SPIKE_FIELDS]
    grid = Grid(RecordsModel(editor, ("study", "spikes"), locale, columns, Spike()), most_rows=None)
    grid.setAccessibleName(locale.tr("Spikes"))
    hint = locale.tr("One row for each matrix. Recovery = (spiked − unspiked) / added.")
    page = QWidget()
    column(page, theme.hint(hint), with_reason(grid), margin=6).setStretch(1, 1)
    return page


def criteria_page(editor: StudyEditor, locale: Locale) -> QWidget:
    halves = QHBoxLayout()
    halves.setSpacing(24)
    arrangement: tuple[tuple[PartKey, ...], ...] = (
        ("blanks", "loq", "capability"),
        ("repeatability", "trueness", "selectivity"),
    )
    for parts in arrangement:
        half = QVBoxLayout()
        half.setSpacing(3)
        for part in parts:
            for widget in _criteria_of(part, editor, locale):
                half.addWidget(widget)
            half.addSpacing(6)
        half.addStretch()
        halves.addLayout(half, 1)
    content = QWidget()
    column(content, halves, margin=6)
    page = QScrollArea()
    page.setFrameShape(QFrame.Shape.NoFrame)
    page.setWidgetResizable(True)
    page.setWidget(content)
    return page


def _criteria_of(part: PartKey, editor: StudyEditor, locale: Locale) -> Iterator[QWidget]:
    say, unit = locale.say, editor.assessment.unit
    yield theme.label(say(LABELS["precision"] if part == "repeatability" else PARTS[part]), bold=True)
    if part == "blanks":
        rules = {key: say(words) for key, words in DETECTION_RULES.items()}
        yield field_row(say(LABELS["detection"]), ChoiceField(editor, (*_CRITERIA, "detection"), rules))
    if part == "repeatability":
        columns = [
            Column(say(with_unit(LABELS[key], unit if key == "level" else "%")), (key,))
            for key in PRECISION_FIELDS
        ]
        grid = Grid(RecordsModel(editor, (*_CRITERIA, "precision"), locale, columns, PrecisionLimit()), 5)
        grid.setAccessibleName(say(LABELS["precision"]))
        grid.horizontalHeader().setFont(theme.scaled_font(grid, 0.85))
        yield with_reason(grid)
        yield theme.hint(locale.tr("A row with no level serves for all higher levels."))
        factors = {key: say(words) for key, words in FACTORS.items()}
        yield field_row(say(LABELS["factor"]), ChoiceField(editor, (*_CRITERIA, "factor"), factors))
    for key, field in CRITERIA.items():
        if field.part == part:
            yield number_row(editor, (*_CRITERIA, key), locale, say(field.label), field.unit.format(x=unit))


class ParticularsPage(QWidget):
    def __init__(self, editor: StudyEditor, locale: Locale) -> None:
        super().__init__()
        self._editor = editor
        say, document = locale.say, editor.document
        rows = [
            field_row(say(LABELS["title"]), TextField(editor, ("study", "title"), locale)),
            field_row(say(LABELS["use"]), NotesField(editor, ("study", "use"))),
        ]
        if document.analytes:
            elements = {result.symbol: say(result.name) for result in studiable(document)}
            choice = ChoiceField(editor, ("study", "measurand"), elements)
            choice.setPlaceholderText(say(studied(document).name))
            rows += [field_row(say(LABELS["measurand"]), choice), Reason(editor, choice.address, locale)]
        self.waivers = {part: QCheckBox(say(PARTS[part])) for part in WAIVABLE}
        for part, box in self.waivers.items():
            box.clicked.connect(partial(self._waive, part))
        self.confirm = QPushButton(locale.tr("These figures are right for my lab"))
        self.confirm.clicked.connect(self._confirm)
        self.delete = QPushButton(locale.tr("Delete the study"))
        self.delete.clicked.connect(self._delete)
        buttons = QHBoxLayout()
        buttons.addWidget(self.confirm)
        buttons.addStretch()
        buttons.addWidget(self.delete)
        layout = column(self, *rows, margin=6)
        layout.addSpacing(8)
        layout.addWidget(theme.label(locale.tr("Parts that do not apply to this method"), bold=True))
        layout.addWidget(theme.hint(locale.tr("They need no data, and the statement of fitness names them.")))
        for box in self.waivers.values():
            layout.addWidget(box)
        layout.addStretch()
        layout.addLayout(buttons)
        editor.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        study = study_of(self._editor.document)
        for part, box in self.waivers.items():
            box.setChecked(part in study.waived)
        self.confirm.setVisible(has_example(study))

    def _waive(self, part: PartKey, *_: bool) -> None:
        self._editor.edit(set_waived(self._editor.document, part, self.waivers[part].isChecked()))

    def _confirm(self) -> None:
        self._editor.set(("study",), confirmed(self._editor.document.study))

    def _delete(self) -> None:
        self._editor.edit(replace(self._editor.document, study=None), Text("Delete the study"))
