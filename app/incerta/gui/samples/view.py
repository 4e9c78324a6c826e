"""The Samples page: the grid, and below it the selected row's budget and the replicates."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QProgressBar, QPushButton, QSplitter, QTabWidget

from incerta.core.document import Document
from incerta.core.engine import evaluate
from incerta.core.record import Address
from incerta.core.samples.batch import Batch, evaluate_samples
from incerta.core.samples.replicates import Replicates, find_replicates
from incerta.core.samples.table import is_empty, with_rows
from incerta.core.text import Locale, Text
from incerta.gui import theme
from incerta.gui.budget.budget_plots import DiagramView, PieView
from incerta.gui.budget.budget_table import BudgetTable
from incerta.gui.samples import actions as samples_actions
from incerta.gui.samples.grid import SamplesGrid
from incerta.gui.samples.model import Output, SamplesModel
from incerta.gui.samples.replicates import ReplicatesPane
from incerta.gui.session import Session
from incerta.gui.tasks import Progress, Task
from incerta.gui.widgets.view import View, column

#: Up to this many rows are worked out between two keystrokes. More go to a worker thread.
MOST_AT_ONCE = 300
#: A long table waits for a pause in the typing.
_PAUSE_MS = 200


class SamplesView(View):
    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__(session, locale)
        self.model = SamplesModel(session, locale)
        self.grid = SamplesGrid(self.model)
        self._document: Document | None = None
        self._rows_shown = 0
        self._task: Task | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start)
        # Showing a row changes the session, which must not happen while it tells of another change.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._preview)
        self.remarks = theme.label(wrap=True, scale=0.92)
        self.table, self.pie, self.diagram = BudgetTable(locale), PieView(locale), DiagramView(locale)
        self.replicates = ReplicatesPane(session, locale)
        self.details = QTabWidget()
        self.details.setDocumentMode(True)
        self.details.addTab(self._budget_pane(), locale.tr("The row's budget"))
        self.details.addTab(self.diagram, locale.tr("Cause–effect diagram"))
        self.details.addTab(self.replicates, locale.tr("Replicates"))
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.setChildrenCollapsible(False)
        splitter.addWidget(self.grid)
        splitter.addWidget(self.details)
        splitter.setSizes([5200, 4800])
        layout = column(self, self._toolbar(), spacing=3, margin=4)
        layout.addWidget(splitter, 1)
        layout.addWidget(self.remarks)
        self.grid.selectionModel().currentChanged.connect(self._select)
        self.replicates.picked.connect(lambda row: self.grid.setCurrentIndex(self.model.index(row, 0)))
        for clicked in (self.diagram.clicked, self.pie.clicked, self.table.chosen):
            clicked.connect(session.reveal)

    @property
    def is_working(self) -> bool:
        return self._task is not None or self._pause.isActive()

    def refresh(self) -> None:
        document = self.session.document
        if document is self._document:
            self._show_row()
            return
        self._document = document
        current = self.grid.currentIndex()
        cell = current.row(), current.column()
        count, rearranged = len(document.samples.rows), self.model.arrange()
        if rearranged:
            self.grid.setCurrentIndex(self.model.index(*cell))
        self._stop()
        if len(document.samples.rows) <= MOST_AT_ONCE:
            batch = evaluate_samples(document)
            self._show(batch, find_replicates(batch))
        else:
            self._pause.start()
            self._show(None, None)
        if rearranged or abs(self._rows_shown - count) > 1:
            self.grid.fit_columns()
        self._rows_shown = count

    def reveal(self, address: Address) -> None:
        self.grid.go_to(address)
        self.grid.setFocus()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._soon.stop()

    def _toolbar(self) -> QHBoxLayout:
        tr, session, texts = self.texts.tr, self.session, self.texts
        bar = QHBoxLayout()

        def button(text: str, act: Callable[[], object] | None = None) -> QPushButton:
            made = QPushButton(text)
            if act:
                made.clicked.connect(lambda: act())
            bar.addWidget(made)
            return made

        button(tr("Import…"), partial(samples_actions.import_file, self, session, texts))
        button(tr("Paste"), self.grid.paste)
        self.columns_menu = QMenu(self)
        self.columns_menu.aboutToShow.connect(lambda: self.grid.fill_columns_menu(self.columns_menu))
        columns = button(tr("Columns"))
        columns.setMenu(self.columns_menu)
        export = button(tr("Export results…"), partial(samples_actions.export_results, self, session, texts))
        clear = button(
            tr("Clear all"), lambda: session.edit(with_rows(session.document, ()), Text("Clear all"))
        )
        self._need_rows = (columns, export, clear)
        self.summary = theme.ElidedLabel()
        self.summary.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        bar.addWidget(self.summary, 1)
        self.progress = QProgressBar()
        self.progress.setFixedWidth(110)
        bar.addWidget(self.progress)
        self.cancel = button(tr("Cancel"), self._cancel_or_resume)
        return bar

    def _budget_pane(self) -> QSplitter:
        pane = QSplitter()
        pane.setChildrenCollapsible(False)
        pane.addWidget(self.table)
        pane.addWidget(self.pie)
        pane.setSizes([7200, 2800])
        return pane

    def _start(self) -> None:
        document = self.session.document
        self._work(lambda _: evaluate_samples(document), self._pool)

    def _pool(self, batch: Batch) -> None:
        """The rows are shown at once; their replicates take longer."""
        self._work(partial(find_replicates, batch), partial(self._show, batch))
        self._show(batch, None)

    def _work(self, work: Callable[[Progress], Any], then: Callable[[Any], None]) -> None:
        def finish(result: Any) -> None:
            self._task = None
            then(result)

        def fail(error: Exception) -> None:
            self._cancel_or_resume()
            raise error

        self._task = Task(work, self)
        self._task.progressed.connect(self._show_progress)
        self._task.succeeded.connect(finish)
        self._task.failed.connect(fail)
        self._task.start()

    def _stop(self) -> None:
        self._pause.stop()
        if self._task:
            self._task.cancel()
            self._task = None
        self.progress.setRange(0, 0)

    def _cancel_or_resume(self) -> None:
        was_working = self.is_working
        self._stop()
        if not was_working:
            self._start()
        self._show_state(finished=False)

    def _show_progress(self, share: float) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(round(100 * share))

    def _show(self, batch: Batch | None, replicates: Replicates | None) -> None:
        if batch is not None:
            self.model.show_results(batch, replicates)
        self.replicates.show_replicates(replicates)
        count = len(replicates.groups) if replicates else 0
        title = self.texts.tr("Replicates")
        self.details.setTabText(
            self.details.indexOf(self.replicates), f"{title} ({count})" if count else title
        )
        self._show_state(finished=replicates is not None)
        self._show_row()
        if self.grid.hasFocus() or self.grid.state() == SamplesGrid.State.EditingState:
            self._soon.start()

    def _show_state(self, finished: bool) -> None:
        tr, batch, count = self.texts.tr, self.model.batch, len(self.model.items)
        parts = [tr("Rows: {count}", count=count)] if count else []
        if batch is not None and batch.failed:
            parts.append(tr("without a result: {count}", count=batch.failed))
        self.summary.setText(" · ".join(parts))
        self.progress.setVisible(self.is_working)
        self.cancel.setVisible(not finished)
        self.cancel.setText(tr("Cancel") if self.is_working else tr("Resume"))
        for button in self._need_rows:
            button.setEnabled(bool(count))

    def _selected_row(self) -> tuple[Batch, int, str] | None:
        """The row, and the measurand to show of it: that of the selected column, else the tab's."""
        batch, current = self.model.batch, self.grid.currentIndex()
        if batch is None or not 0 <= current.row() < len(batch) or is_empty(self.model.items[current.row()]):
            return None
        document, chosen = batch.document, self.model.columns[current.column()]
        analyte = document[chosen.symbol].analyte if chosen and chosen != Output("remarks") else ""
        own = (symbol for symbol in batch.symbols if analyte and document[symbol].analyte == analyte)
        usual = self.session.selected if self.session.selected in batch.symbols else batch.symbols[0]
        return batch, current.row(), next(own, usual)

    def _select(self) -> None:
        self._show_row()
        self._soon.start()
        if selected := self._selected_row():
            self.replicates.show_sample(self.model.items[selected[1]].name, selected[2])

    def _show_row(self) -> None:
        colours, batch = theme.colours(), self.model.batch
        evaluation, budget, remarks = self.session.evaluation, None, ""
        if selected := self._selected_row():
            batch, row, symbol = selected
            evaluation, remarks = evaluate(batch.row_document(row)), self.model.remarks(row)
            budget = None if batch.result(row, symbol).error else evaluation.outcome(symbol).budget
        self.table.show_budget(evaluation.document, budget)
        self.pie.show_budget(evaluation, budget)
        self.diagram.show_budget(evaluation, budget)
        notices = list(map(self.texts.say, batch.notices)) if batch is not None else []
        if not self.model.items:
            notices = [
                self.texts.tr("Type a row for each sample, paste from Excel, or import a bench sheet.")
            ]
        elif not selected:
            notices.append(self.texts.tr("Select a row to see its budget."))
        self.remarks.setText(" ".join([remarks, *notices]).strip())
        theme.tint(
            self.remarks, colours.muted if not remarks else colours.warning if budget else colours.error
        )

    def _preview(self) -> None:
        """The result above, and the other pages, show the selected row."""
        if selected := self._selected_row():
            batch, row, symbol = selected
            name = self.model.items[row].name
            self.session.select(symbol)
            caption = Text("Row {number} of the samples", number=row + 1)
            self.session.preview(
                batch.row_document(row),
                Text("{name}: {source}", name=caption, source=name) if name else caption,
            )
        else:
            self.session.end_preview()
