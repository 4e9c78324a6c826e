"""The page of a study's series: their list, and the one that is being entered."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QListWidget, QMenu, QPushButton, QVBoxLayout, QWidget

from incerta.core.record import Address
from incerta.core.review.study import study_findings
from incerta.core.sources import LEVEL_FIELDS
from incerta.core.text import Locale, Text, with_unit
from incerta.core.validation.data import reading_quantities, study_of
from incerta.core.validation.edits import add_series, remove_series, repeat_series, set_form
from incerta.core.validation.study import Form, Purpose, StudySeries
from incerta.core.validation.words import (
    FORMS,
    LABELS,
    PURPOSES,
    explain_in_study,
    listed,
    series_name,
)
from incerta.gui import theme
from incerta.gui.validation.editor import StudyEditor
from incerta.gui.validation.replicates import ReplicatesGrid, ReplicatesModel
from incerta.gui.widgets.inputs import ChoiceField, NumberField, TextField, number_row
from incerta.gui.widgets.view import Rebuilt, column

_LIST_WIDTH = 30  # In digits.


class SeriesPage(QWidget):
    def __init__(self, editor: StudyEditor, locale: Locale) -> None:
        super().__init__()
        self._editor, self._texts = editor, locale
        self.names = QListWidget()
        self.names.setAccessibleName(locale.tr("Series"))
        self.names.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * _LIST_WIDTH)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.add = QPushButton(locale.tr("Add"))
        self.add.setMenu(self._add_menu())
        self.remove = QPushButton(locale.tr("Remove"))
        self.remove.clicked.connect(self._remove)
        self.status = theme.label(wrap=True, scale=0.92)
        self._list_series()
        # Connected first, so that the list is up to date when the form asks which series is chosen.
        editor.changed.connect(self._list_series)
        form = Rebuilt(editor, self._shape, self._build)
        editor.changed.connect(self._show_status)
        self.names.currentRowChanged.connect(self._chosen)

        buttons, left, right = QHBoxLayout(), QVBoxLayout(), QVBoxLayout()
        buttons.addWidget(self.add)
        buttons.addWidget(self.remove)
        left.addWidget(self.names)
        left.addLayout(buttons)
        right.addWidget(form, 1)
        right.addWidget(self.status)
        row = QHBoxLayout()
        row.setSpacing(10)
        row.addLayout(left)
        row.addLayout(right, 1)
        column(self, row, margin=6)
        self._show_status()

    def choose(self, index: int) -> None:
        self.names.setCurrentRow(index)

    @property
    def _series(self) -> StudySeries | None:
        series = study_of(self._editor.document).series
        return series[self.names.currentRow()] if 0 <= self.names.currentRow() < len(series) else None

    def _add_menu(self) -> QMenu:
        menu = QMenu(self)
        self._again = menu.addAction(
            self._texts.tr("The same on another day, or by another analyst"), self._repeat
        )
        menu.addSeparator()
        for purpose, name in PURPOSES.items():
            menu.addAction(self._texts.say(name), partial(self._add, purpose))
        return menu

    def _add(self, purpose: Purpose) -> None:
        self._editor.edit(add_series(self._editor.document, purpose), Text("Add a series"))
        self.choose(self.names.count() - 1)

    def _repeat(self) -> None:
        index = self.names.currentRow()
        self._editor.edit(repeat_series(self._editor.document, index), Text("Add a series"))
        self.choose(index + 1)

    def _remove(self) -> None:
        self._editor.edit(
            remove_series(self._editor.document, self.names.currentRow()), Text("Remove a series")
        )

    def _chosen(self) -> None:
        self._editor.changed.emit()

    def _list_series(self) -> None:
        editor, names = self._editor, self.names
        series, current = study_of(editor.document).series, names.currentRow()
        faulty = {address[2] for address in editor.problems if address[1] == "series"}
        names.blockSignals(True)
        while names.count() > len(series):
            names.takeItem(names.count() - 1)
        names.addItems([""] * (len(series) - names.count()))
        for index, item in enumerate(series):
            is_candidate = item.purpose == "loq" and item.nominal != ""
            text = self._texts.say(
                listed(Text("LOQ") if is_candidate else "", series_name(item, editor.assessment.unit))
            )
            entry = names.item(index)
            entry.setText(f"⚠ {text}" if index in faulty else text)
            entry.setToolTip(theme.tooltip(text))
            entry.setForeground(QColor(theme.colours().error) if index in faulty else QBrush())
        names.setCurrentRow(min(max(current, 0), len(series) - 1))
        names.blockSignals(False)
        self.remove.setEnabled(bool(series))
        self._again.setEnabled(bool(series))

    def _shape(self) -> Hashable:
        document, series = self._editor.document, self._series
        if series is None:
            return ()
        symbols = tuple(item.symbol for item in reading_quantities(document, series))
        return self.names.currentRow(), series.purpose, series.form, symbols, self._editor.assessment.unit

    def _build(self) -> QWidget:
        series, index, holder = self._series, self.names.currentRow(), QWidget()
        if series is None:
            column(holder, theme.hint(self._texts.tr("Add a series, or import your data."))).addStretch()
            return holder
        address, unit = ("study", "series", index), self._editor.assessment.unit
        layout = column(holder, self._particulars(series, address), spacing=6)
        if series.form == "summary":
            for field in LEVEL_FIELDS:
                own = "" if series.purpose == "check" else field.unit.format(x=unit)
                row = number_row(
                    self._editor, (*address, field.key), self._texts, self._texts.say(field.label), own
                )
                row.setMaximumWidth(2 * self.names.width())
                layout.addWidget(row)
            layout.addStretch()
        else:
            layout.addWidget(ReplicatesGrid(ReplicatesModel(self._editor, index, self._texts)), 1)
        return holder

    def _particulars(self, series: StudySeries, address: Address) -> QGridLayout:
        editor, texts, say = self._editor, self._texts, self._texts.say
        purposes = {key: say(name) for key, name in PURPOSES.items()}
        forms = {
            key: say(name) for key, name in FORMS.items() if (key, series.purpose) != ("readings", "check")
        }
        fields: dict[str, QWidget] = {"purpose": ChoiceField(editor, (*address, "purpose"), purposes)}
        if series.has_level:
            fields["nominal"] = NumberField(editor, (*address, "nominal"), texts)
        named = ("name", "day") if series.purpose == "check" else ("analyst", "day")
        fields |= {key: TextField(editor, (*address, key), texts) for key in named}
        fields["form"] = ChoiceField(editor, (*address, "form"), forms, self._set_form)
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        for position, (key, field) in enumerate(fields.items()):
            caption = say(with_unit(LABELS[key], editor.assessment.unit if key == "nominal" else ""))
            field.setAccessibleName(caption)
            grid.addWidget(theme.label(caption, theme.colours().muted, scale=0.92), 0, position)
            grid.addWidget(field, 1, position)
            grid.setColumnStretch(position, {"nominal": 0, "analyst": 2, "day": 2}.get(key, 4))
        return grid

    def _set_form(self, form: Form) -> None:
        self._editor.edit(set_form(self._editor.document, self.names.currentRow(), form))

    def _show_status(self) -> None:
        """What is wrong with the series; else its figures, and what the review says of it."""
        assessment, texts, colours = self._editor.assessment, self._texts, theme.colours()
        here = ("study", "series", self.names.currentRow())
        problem = next((item for item in assessment.problems if item.address[:3] == here), None)
        summary = next((item.summary for item in assessment.series if item.address == here), None)
        if problem:
            text, colour = texts.say(explain_in_study(assessment.document, problem)), colours.error
        elif summary:
            advice = [
                texts.say(item.message)
                for item in study_findings(assessment.document)
                if item.address[:3] == here
            ]
            figures = texts.tr(
                "n = {n}   mean = {mean}   s = {s}",
                n=summary.n,
                mean=summary.mean,
                s=texts.number(summary.s, 4),
            )
            text, colour = "\n".join([figures, *advice[:1]]), colours.warning if advice else colours.muted
        else:
            text, colour = texts.tr("Type the values, or paste them from Excel with Ctrl+V."), colours.muted
        self.status.setText(text if self._series else "")
        theme.tint(self.status, colour)
