"""The method validation view: the statement of fitness on top, and below it the verdicts and their data."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QScrollArea, QTabWidget, QWidget

from incerta import library
from incerta.core.record import Address, replace
from incerta.core.text import Locale, Text
from incerta.core.validation.carry import carry_precision, carry_relative
from incerta.core.validation.data import studiable
from incerta.core.validation.edits import with_study
from incerta.core.validation.fitness import fitness
from incerta.gui import theme
from incerta.gui.session import Session
from incerta.gui.validation import actions
from incerta.gui.validation.criteria import ParticularsPage, criteria_page, spikes_page
from incerta.gui.validation.editor import StudyEditor
from incerta.gui.validation.series import SeriesPage
from incerta.gui.validation.verdicts import VerdictsPage, verdict_colours
from incerta.gui.widgets.grid import Grid
from incerta.gui.widgets.view import Rebuilt, View, column, find_field


class ValidationView(View):
    def __init__(self, session: Session, locale: Locale) -> None:
        super().__init__(session, locale)
        self.editor = StudyEditor(session, self)
        #: None while the tab has no study.
        self.pages: StudyPages | None = None
        column(self, Rebuilt(self.editor, self._shape, self._build), margin=4)

    def refresh(self) -> None:
        if self.editor.document is not self.session.document:
            self.editor.show(self.session.document)

    def reveal(self, address: Address) -> None:
        """Go to the field at `address`, which begins with "study"."""
        self.refresh()
        if self.pages:
            self.pages.reveal(address)

    def start(self) -> None:
        self.session.edit(with_study(self.session.document, self.session.selected), Text("Start a study"))
        self.reveal(("study", "series", 0, "replicates"))

    def _shape(self) -> Hashable:
        document = self.editor.document
        results = tuple((result.symbol, document.unit_of(result)) for result in studiable(document))
        return document.study is not None, results

    def _build(self) -> QWidget:
        self.pages = StudyPages(self) if self.editor.document.study else None
        return self.pages or self._invitation()

    def _invitation(self) -> QWidget:
        tr, method = self.texts.tr, self.editor.document.method.key
        title = theme.label(tr("Show that the method is fit for its purpose"), bold=True, scale=1.3)
        text = theme.label(
            tr(
                "Enter blanks, a candidate for the LOQ, a few levels and spiked samples. Incerta works out the"
                " LOD, the LOQ, precision, trueness and the working range, holds them to your criteria, and"
                " writes the report."
            ),
            wrap=True,
        )
        text.setFixedWidth(text.fontMetrics().horizontalAdvance("0") * 72)
        text.setMinimumHeight(text.heightForWidth(text.width()))
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        choices: dict[str, Callable[[], None]] = {
            tr("Start a study"): self.start,
            tr("Import a file…"): partial(actions.import_file, self),
            tr("Paste a table with its headings"): partial(actions.paste_table, self),
        }
        for info in library.examples():
            if info.method == method and info.name.endswith("-validation"):
                choices[tr("See an example")] = partial(self._show_example, info.name)
        buttons = QHBoxLayout()
        buttons.addStretch()
        for caption, action in choices.items():
            button = QPushButton(caption)
            button.clicked.connect(lambda _=False, action=action: action())
            buttons.addWidget(button)
        buttons.addStretch()
        page = QWidget()
        layout = column(page, spacing=14)
        layout.addStretch(2)
        for label in (title, text):
            layout.addWidget(label, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addLayout(buttons)
        layout.addStretch(3)
        return page

    def _show_example(self, name: str) -> None:
        """Only its study: the tab's budget stays as it is."""
        document, example = self.session.document, library.example(name)
        credit = (
            document.credit if example.credit in document.credit else f"{document.credit}; {example.credit}"
        )
        self.session.edit(
            replace(document, study=example.study, credit=credit.lstrip("; ")), Text("See an example")
        )


class StudyPages(QWidget):
    def __init__(self, view: ValidationView) -> None:
        super().__init__()
        self._editor, self._texts = editor, texts = view.editor, view.texts
        tr = texts.tr
        self.headline = theme.label(wrap=True, bold=True, scale=1.15)
        self.limits = theme.label(wrap=True)
        self.verdicts, self.series = VerdictsPage(editor, texts), SeriesPage(editor, texts)
        self.verdicts.asked_for.connect(self.reveal)
        self.particulars = ParticularsPage(editor, texts)
        #: By the step of an address after "study".
        self._pages = {
            "series": self.series,
            "spikes": spikes_page(editor, texts),
            "criteria": criteria_page(editor, texts),
        }
        self.tabs = QTabWidget()
        titles = (tr("Verdicts"), tr("Series"), tr("Spikes"), tr("Criteria"), tr("About the study"))
        for page, title in zip((self.verdicts, *self._pages.values(), self.particulars), titles, strict=True):
            self.tabs.addTab(page, title)

        self.bring = self._menu_button(
            tr("Import"),
            {
                tr("Import a file…"): partial(actions.import_file, view),
                tr("Paste a table with its headings"): partial(actions.paste_table, view),
            },
        )
        self.carry = self._menu_button(
            tr("Use in the budget"),
            {
                tr("Precision by level, LOQ and range"): partial(actions.carry, view, carry_precision),
                tr("Worst-case relative budget"): partial(actions.carry, view, carry_relative),
            },
        )
        self.report = self._menu_button(
            tr("Report"),
            {
                tr("Print preview"): partial(actions.preview_study, view),
                tr("Print…"): partial(actions.print_study, view),
                tr("Export PDF…"): partial(actions.export_study, view),
            },
        )
        bar = QHBoxLayout()
        bar.addWidget(self.limits, 1)
        for button in (self.bring, self.carry, self.report):
            bar.addWidget(button)
        column(self, self.headline, bar, self.tabs).setStretch(2, 1)
        editor.changed.connect(self._refresh)
        self._refresh()

    def reveal(self, address: Address) -> None:
        page = self._pages.get(str(address[1]) if len(address) > 1 else "", self.particulars)
        self.tabs.setCurrentWidget(page)
        if page is self.series and len(address) > 2:
            self.series.choose(int(address[2]))
        # A whole series has no field of its own: its first number stands for it.
        places = (address, (*address[:3], "replicates"), (*address[:3], "mean"))
        field = next(filter(None, (find_field(page, place) for place in places)), None)
        if isinstance(field, Grid):
            field.go_to(address)
        if field:
            field.setFocus()
            if isinstance(page, QScrollArea):
                page.ensureWidgetVisible(field)

    def _menu_button(self, caption: str, choices: Mapping[str, Callable[[], None]]) -> QPushButton:
        button = QPushButton(caption)
        menu = QMenu(button)
        for text, action in choices.items():
            menu.addAction(text, action)
        button.setMenu(menu)
        return button

    def _refresh(self) -> None:
        assessment = self._editor.assessment
        statement = fitness(assessment)
        self.headline.setText(self._texts.say(statement.headline))
        theme.tint(self.headline, verdict_colours()[statement.verdict])
        self.limits.setText(" ".join(map(self._texts.say, statement.limits)))
        self.carry.setEnabled(assessment.working_range is not None)
