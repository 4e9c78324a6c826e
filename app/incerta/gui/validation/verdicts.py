"""The page of verdicts: one row for each part, which opens to its lines."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from incerta.core.record import Address
from incerta.core.text import Locale
from incerta.core.validation.assessment import Part
from incerta.core.validation.fitness import fitness
from incerta.core.validation.lines import LINE_HEADINGS, VERDICTS
from incerta.core.validation.study import PartKey
from incerta.core.validation.words import explain_in_study
from incerta.gui import theme
from incerta.gui.validation.editor import StudyEditor
from incerta.gui.widgets.view import column

SUBJECT, FIGURE, VALUE, CRITERION, VERDICT = range(len(LINE_HEADINGS))
_MARKS = {"pass": "✓ ", "partial": "✓ ", "fail": "✗ "}
_MOST_PROBLEMS = 4
#: Of the width, for all columns but the last. Fixed, so that opening a part moves nothing.
_SHARES = (0.25, 0.18, 0.105, 0.185)


def verdict_colours() -> Mapping[str, str]:
    colours = theme.colours()
    return {"pass": colours.good, "partial": colours.good, "fail": colours.error, "open": colours.warning}


class _Row(QTreeWidgetItem):
    #: Where a double click goes.
    address: Address = ()
    part: PartKey | None = None


class VerdictsPage(QWidget):
    #: The Address of the data or the field behind a row.
    asked_for = Signal(object)

    def __init__(self, editor: StudyEditor, locale: Locale) -> None:
        super().__init__()
        self._editor, self._texts = editor, locale
        self.tree = QTreeWidget()
        self.tree.setAccessibleName(locale.tr("Verdicts"))
        self.tree.setHeaderLabels([locale.say(heading) for heading in LINE_HEADINGS])

        self.tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tree.headerItem().setTextAlignment(VALUE, Qt.AlignmentFlag.AlignRight)
        self.tree.headerItem().setTextAlignment(CRITERION, Qt.AlignmentFlag.AlignCenter)
        self.tree.itemActivated.connect(self._go)
        self.tree.itemClicked.connect(self._go_to_problem)
        self.remarks = theme.hint()
        column(self, self.tree, self.remarks, margin=6).setStretch(0, 1)
        editor.changed.connect(self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for position, share in enumerate(_SHARES):
            self.tree.setColumnWidth(position, round(share * self.width()))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        tree, assessment, say = self.tree, self._editor.assessment, self._texts.say
        rows = (tree.topLevelItem(index) for index in range(tree.topLevelItemCount()))
        opened = {row.part for row in rows if isinstance(row, _Row) and row.isExpanded()}
        position = tree.verticalScrollBar().value()
        tree.clear()
        for problem in assessment.problems[:_MOST_PROBLEMS]:
            row = _Row(tree, [f"⚠ {say(explain_in_study(assessment.document, problem))}"])
            row.address = problem.address
            row.setFirstColumnSpanned(True)
            row.setForeground(SUBJECT, QColor(theme.colours().error))
        for part in assessment.parts:
            self._add(part).setExpanded(part.key in opened or part.verdict == "fail")
        tree.verticalScrollBar().setValue(position)
        self.remarks.setText("\n".join(f"• {say(remark)}" for remark in fitness(assessment).remarks))

    def _add(self, part: Part) -> _Row:
        texts, say = self._texts, self._texts.say
        head = _Row(self.tree, [say(part.name)])
        head.part = part.key
        head.setSizeHint(FIGURE, QSize(0, round(1.7 * self.fontMetrics().height())))
        if judged := [line.verdict for line in part.lines if line.verdict and not line.outside]:
            head.setText(CRITERION, texts.tr("{met} of {all} met", met=judged.count("pass"), all=len(judged)))
            head.setTextAlignment(CRITERION, Qt.AlignmentFlag.AlignCenter)
        head.setFont(SUBJECT, theme.scaled_font(self, bold=True))
        head.setFont(VERDICT, theme.scaled_font(self, bold=True))
        _mark(head, part.verdict, say(VERDICTS.get(part.verdict, "")))
        for line, subject in part.titled_lines():
            row = _Row(
                head,
                [say(subject), say(line.figure.name), line.value_text(texts), line.criterion_text(texts)],
            )
            row.address = line.address
            for position in (SUBJECT, FIGURE, CRITERION):
                row.setToolTip(position, theme.tooltip(row.text(position)))
            row.setTextAlignment(VALUE, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            row.setTextAlignment(CRITERION, Qt.AlignmentFlag.AlignCenter)
            _mark(row, line.verdict, say(line.verdict_words))
        return head

    def _go(self, row: _Row) -> None:
        if row.address:
            self.asked_for.emit(row.address)

    def _go_to_problem(self, row: _Row) -> None:
        if row.parent() is None:
            self._go(row)


def _mark(row: _Row, verdict: str, words: str) -> None:
    row.setText(VERDICT, _MARKS.get(verdict, "") + words)
    row.setForeground(VERDICT, QColor(verdict_colours().get(verdict, theme.colours().muted)))
