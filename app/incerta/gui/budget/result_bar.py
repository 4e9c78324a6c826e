"""The result, and beside it what stands in its way or deserves a look."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QScrollArea, QSizePolicy, QWidget

from incerta.core.budget import Budget
from incerta.core.conformity import reported_statement
from incerta.core.fields import explain
from incerta.core.finding import Finding, Remedy
from incerta.core.record import Address
from incerta.core.statement import combined_note, coverage_note, relative_note
from incerta.core.text import Locale
from incerta.gui import dialogs, theme
from incerta.gui.budget.conformity_badge import ConformityBadge
from incerta.gui.equipment.store import EquipmentStore
from incerta.gui.session import Session
from incerta.gui.warm_up import WarmUp
from incerta.gui.widgets.view import View, column

_MOST_LISTED = 30


@dataclass(frozen=True)
class Notice:
    text: str
    address: Address
    remedy: Remedy | None = None


class _NoticeRow(QWidget):
    """One notice. A click on its text goes to its field."""

    def __init__(self, session: Session, locale: Locale, text: QLabel) -> None:
        super().__init__()
        self._session, self._texts = session, locale
        self.notice: Notice | None = None
        self.text = text
        self.text.setCursor(Qt.CursorShape.PointingHandCursor)
        self.remedy = theme.link_button("")
        self.remedy.clicked.connect(self._apply_remedy)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.text, 1)
        row.addWidget(self.remedy)

    def show_notice(self, notice: Notice | None, colour: str) -> None:
        self.notice = notice
        self.text.setText(notice.text if notice else "")
        theme.tint(self.text, colour)
        remedy = notice.remedy if notice else None
        self.remedy.setVisible(remedy is not None)
        self.remedy.setText(self._texts.say(remedy.label) if remedy else "")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.notice:
            self._session.reveal.emit(self.notice.address)

    def _apply_remedy(self) -> None:
        remedy, say = self.notice.remedy if self.notice else None, self._texts.say
        if remedy and (
            not remedy.question or dialogs.ask(self, say(remedy.question), [say(remedy.label)]) == 0
        ):
            self._session.edit(remedy.apply(self._session.document), remedy.label)


class ResultBar(View):
    def __init__(self, session: Session, locale: Locale, equipment: EquipmentStore, warm_up: WarmUp) -> None:
        super().__init__(session, locale)
        self._equipment, self._warm_up = equipment, warm_up
        self.notices: list[Notice] = []
        self.statement = theme.label(bold=True, scale=1.65)
        self.statement.setAccessibleName(locale.tr("Result"))
        self.statement.setMinimumWidth(1)  # A slip of the finger must not widen the window.
        self.details = theme.label(colour=theme.colours().muted, scale=0.92)
        self.details.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.example_mark = _chip(locale.tr("Example data"))
        self._badge = ConformityBadge(locale)
        self.first = _NoticeRow(session, locale, theme.ElidedLabel())
        self.more = theme.link_button("")
        self.more.setCheckable(True)
        self.more.toggled.connect(self.refresh)
        self.first.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.first.setFixedHeight(self.more.sizeHint().height())
        self._rows: list[_NoticeRow] = []
        self._list = QScrollArea()
        self._list.setWidgetResizable(True)
        self._list.setFrameShape(QFrame.Shape.NoFrame)
        self._list.setFixedHeight(8 * self.fontMetrics().height())
        listed = QWidget()
        self._list_layout = column(listed)
        self._list_layout.addStretch()
        self._list.setWidget(listed)
        top = _row(self.statement, self.details, self.example_mark)
        column(self, top, self._badge, _row(self.first, self.more), self._list, spacing=0)
        self.setContentsMargins(8, 4, 8, 0)
        equipment.changed.connect(self._follow)
        warm_up.finished.connect(self._follow)

    def refresh(self) -> None:
        session, locale, colours = self.session, self.texts, theme.colours()
        outcome, document = session.shown_outcome, session.shown.document
        budget = outcome.budget
        self._badge.show_budget(budget)
        findings = self._findings(budget)
        if budget:
            self.statement.setText(reported_statement(budget, locale))
            expanded = f"{coverage_note(budget, locale)}   {relative_note(budget, locale)}"
            self.details.setText(f"{expanded}\n{combined_note(budget, locale)}")
            self.notices = [Notice(locale.say(item.message), item.address, item.remedy) for item in findings]
        else:
            self.statement.setText(f"{locale.say(document[session.selected].name)} = —")
            self.details.setText("\n")
            self.notices = [
                Notice(locale.say(explain(document, item)), item.address) for item in outcome.problems
            ]
        self.example_mark.setVisible(any(finding.code == "example-data" for finding in findings))
        self._show_notices(colours.warning if budget else colours.error, budget is not None)

    def _findings(self, budget: Budget | None) -> Sequence[Finding]:
        if budget is None or not self._warm_up.is_finished:
            return ()
        from incerta.core.review.findings import review  # Loaded by the warm-up.

        return review(self.session.shown, budget, self._equipment.items)

    def _show_notices(self, colour: str, are_findings: bool) -> None:
        tr, count = self.texts.tr, len(self.notices)
        if are_findings:
            self.more.setText(tr("1 finding") if count == 1 else tr("{count} findings", count=count))
        else:
            self.more.setText(
                tr("1 field to fix") if count == 1 else tr("{count} fields to fix", count=count)
            )
        self.more.setVisible(count > 0)
        listing = count > 0 and self.more.isChecked()
        self.first.show_notice(self.notices[0] if count and not listing else None, colour)
        self._list.setVisible(listing)
        listed = self.notices[:_MOST_LISTED] if listing else []
        while len(self._rows) < len(listed):
            self._rows.append(_NoticeRow(self.session, self.texts, theme.label(wrap=True)))
            self._list_layout.insertWidget(len(self._rows) - 1, self._rows[-1])
        for position, row in enumerate(self._rows):
            row.setVisible(position < len(listed))
            row.show_notice(listed[position] if position < len(listed) else None, colour)


class PreviewCaption(QWidget):
    """Says whose result is on show when it is not the form's. It sits beside the pages' tabs, so nothing jumps."""

    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__()
        self._session, self._texts = session, locale
        self.text = theme.label(bold=True)
        self._back = theme.link_button(locale.tr("Back to the form"))
        self._back.clicked.connect(session.end_preview)
        column(self, _row(self.text, self._back))
        session.changed.connect(self.refresh)

    def refresh(self) -> None:
        metrics, caption = self.text.fontMetrics(), self._texts.say(self._session.caption)
        self.text.setText(
            metrics.elidedText(caption, Qt.TextElideMode.ElideMiddle, metrics.horizontalAdvance("0" * 24))
        )
        self.setVisible(bool(self._session.caption))


def _row(*parts: QWidget) -> QHBoxLayout:
    """Of `parts`, one that can give way takes the spare room."""
    row = QHBoxLayout()
    row.setSpacing(14)
    for part in parts:
        row.addWidget(
            part,
            int(part.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Ignored),
            Qt.AlignmentFlag.AlignVCenter,
        )
    return row


def _chip(text: str) -> QLabel:
    chip = theme.label(text, theme.colours().example)
    chip.setAutoFillBackground(True)
    chip.setContentsMargins(8, 2, 8, 2)
    theme.tint(chip, theme.colours().example_fill, QPalette.ColorRole.Window)
    return chip
