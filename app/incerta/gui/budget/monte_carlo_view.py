"""The Monte Carlo page. It simulates while it is on show, and only ever shows figures for the present inputs."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QProgressBar, QPushButton, QSpinBox, QWidget

from incerta.core.budget import Budget
from incerta.core.monte_carlo import LARGEST_SEED, Plan, Simulated, plan_simulation, simulate
from incerta.core.monte_carlo_words import explanation, falls_short, figure_lines, headline, show_trials
from incerta.core.text import InputError, Locale
from incerta.gui import theme
from incerta.gui.session import Session
from incerta.gui.tasks import Task
from incerta.gui.widgets.inputs import ChoiceField, SwitchField
from incerta.gui.widgets.plot_view import PlotView
from incerta.gui.widgets.view import View, column
from incerta.plots.histogram import HistogramPlot

_TRIALS = (100_000, 1_000_000, 10_000_000)
_SEED = ("simulation", "seed")
#: A simulation starts once the typing has paused for this long.
_PAUSE_MS = 250
_SUMMARY_WIDTH = 44  # In digits.


class MonteCarloView(View):
    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__(session, locale)
        #: What is on show, which is always the outcome of `_plan`.
        self.simulated: Simulated | None = None
        self._plan: Plan | None = None
        self._task: Task | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start)

        self.plot = PlotView(locale, locale.tr("Monte Carlo"))
        self.verdict = theme.label(wrap=True, bold=True, scale=1.1)
        self._reasons = theme.label(wrap=True)
        self._figures = QFormLayout()
        self._figures.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self._figures.setVerticalSpacing(2)
        self._summary = QWidget()
        self._summary.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * _SUMMARY_WIDTH)
        column(self._summary, self.verdict, self._reasons, self._figures, spacing=10).addStretch()
        body = QHBoxLayout()
        body.setSpacing(12)
        body.addWidget(self.plot, 1)
        body.addWidget(self._summary)
        about = locale.tr(
            "Repeats the measurement by computer, drawing each source from its own distribution, "
            "to check the interval that the budget's formula (GUM) gives."
        )
        column(self, theme.hint(about), self._controls(), body, spacing=8, margin=8).setStretch(2, 1)

    def _controls(self) -> QHBoxLayout:
        offered = sorted({*_TRIALS, self.session.document.simulation.trials})
        self.trials = ChoiceField(
            self.session, ("simulation", "trials"), {n: show_trials(n) for n in offered}
        )
        self.seed = QSpinBox(maximum=LARGEST_SEED)
        self.seed.setKeyboardTracking(False)
        self.seed.setToolTip(theme.tooltip(self.texts.tr("The same seed always gives the same figures.")))
        self.seed.valueChanged.connect(self._store_seed)
        self._progress = QProgressBar(textVisible=False)
        self.button = QPushButton()
        self.button.clicked.connect(self._start_or_cancel)
        row = QHBoxLayout()
        for text, field in ((self.texts.tr("Trials"), self.trials), (self.texts.tr("Seed"), self.seed)):
            field.setAccessibleName(text)
            row.addWidget(theme.label(text))
            row.addWidget(field)
            row.addSpacing(12)
        row.addWidget(
            SwitchField(self.session, ("simulation", "printed"), self.texts.tr("Include it in the print"))
        )
        row.addStretch()
        row.addWidget(self._progress)
        row.addWidget(self.button)
        return row

    def refresh(self) -> None:
        self.seed.setValue(self._stored_seed())
        budget = self.session.shown_outcome.budget
        if budget is None:
            self._plan = None
            self._wait(self.texts.tr("Complete the budget to simulate it."))
        elif (plan := plan_simulation(self.session.shown, budget)) != self._plan:
            typing, self._plan = self._plan is not None, plan
            self._wait(self.texts.tr("Simulating…"))
            self._pause.start(_PAUSE_MS if typing else 0)
        elif self.simulated:
            self._show(self.simulated, budget)

    def _stored_seed(self) -> int:
        return min(max(self.session.document.simulation.seed, 0), LARGEST_SEED)

    def _store_seed(self, seed: int) -> None:
        if seed != self._stored_seed():
            self.session.set(_SEED, seed)

    def _wait(self, note: str, button: str = "") -> None:
        """Drop the figures and any work on them, and say why there are none."""
        self._pause.stop()
        if self._task:
            self._task.cancel()
        self.simulated = self._task = None
        self.plot.show_plot(None, note)
        self._summary.hide()
        self._progress.hide()
        self.button.setText(button)
        self.button.setVisible(bool(button))

    def _start_or_cancel(self) -> None:
        if self._task:
            self._wait(self.texts.tr("The simulation was cancelled."), self.texts.tr("Simulate"))
        else:
            self._start()

    def _start(self) -> None:
        if self._plan is None:
            return
        self._wait(self.texts.tr("Simulating…"), self.texts.tr("Cancel"))
        self._progress.setValue(0)
        self._progress.show()
        self._task = Task(partial(simulate, self._plan), self)
        self._task.progressed.connect(self._show_progress)
        self._task.succeeded.connect(self._finish)
        self._task.failed.connect(self._fail)
        self._task.start()

    def _show_progress(self, fraction: float) -> None:
        self._progress.setValue(round(100 * fraction))

    def _fail(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._wait(self.texts.say(error.message))
        elif isinstance(error, MemoryError):
            self._wait(self.texts.tr("There is not enough memory for so many trials."))
        else:
            self._wait("", self.texts.tr("Simulate"))
            raise error

    def _finish(self, simulated: Simulated) -> None:
        self._wait(self.texts.tr("Every trial gives the same value: the budget has no uncertainty."))
        self.simulated = simulated
        self.refresh()  # The inputs may have changed while the page was hidden.

    def _show(self, simulated: Simulated, budget: Budget) -> None:
        plot = HistogramPlot(simulated, budget.name, budget.unit)
        if simulated.histogram.edges and plot != self.plot.plot:
            self.plot.show_plot(plot)
        is_sound, colours = simulated.agrees and not falls_short(simulated), theme.colours()
        theme.tint(self.verdict, colours.good if is_sound else colours.warning)
        self.verdict.setText(headline(simulated, self.texts))
        self._reasons.setText(explanation(simulated, budget.unit, self.texts))
        while self._figures.rowCount():
            self._figures.removeRow(0)
        for name, figure in figure_lines(simulated, budget.unit, self.texts):
            shown = theme.label(figure)
            shown.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._figures.addRow(theme.label(name, colours.muted), shown)
        self._summary.show()
