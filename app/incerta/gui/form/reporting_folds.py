"""The folds that are about the report, not the measurement: header, coverage and rounding, limits."""

from collections.abc import Iterator, Sequence

from PySide6.QtWidgets import QWidget

from incerta.core.conformity import FIELD_NAMES, RULE_NAMES, limit_problems, limits_of, show_limits
from incerta.core.document import HEADER_LABELS
from incerta.core.edits import set_reported_basis
from incerta.core.entries import show_entry
from incerta.core.fields import COVERAGE_LABELS
from incerta.core.record import Address
from incerta.gui import theme
from incerta.gui.form.fold import Fold, Summary
from incerta.gui.form.quantity_editor import FormContext
from incerta.gui.widgets.inputs import ChoiceField, DateField, NotesField, TextField, field_row, number_row
from incerta.gui.widgets.view import Rebuilt, stacked


class _ReportingFold(Fold):
    def __init__(self, context: FormContext, title: str, covers: Sequence[Address]) -> None:
        self.session, self.texts = context.session, context.locale
        super().__init__(title, covers, lambda: stacked(*self.parts()), context.opened)
        context.session.changed.connect(self.refresh)
        self.refresh()

    def parts(self) -> Iterator[QWidget]:
        raise NotImplementedError

    def detail(self) -> str:
        raise NotImplementedError

    def refresh(self) -> None:
        faulty = any(map(self.covers, self.session.problems))
        self.summarise(Summary(self.detail(), problem=self.texts.tr("needs attention") if faulty else ""))


class HeaderFold(_ReportingFold):
    _KEYS = ("lab", "matrix", "date", "analyst", "notes")

    def __init__(self, context: FormContext) -> None:
        super().__init__(
            context, context.locale.tr("Lab, date, analyst…"), [("header", key) for key in self._KEYS]
        )
        self.header.address = ("header",)

    def parts(self) -> Iterator[QWidget]:
        session, locale = self.session, self.texts
        for key in self._KEYS:
            address = ("header", key)
            field: QWidget
            if key == "notes":
                field = NotesField(session, address)
            else:
                field = (DateField if key == "date" else TextField)(session, address, locale)
            yield field_row(locale.say(HEADER_LABELS[key]), field)

    def detail(self) -> str:
        header = self.session.document.header
        return " · ".join(filter(None, (header.date, header.analyst)))


class CoverageFold(_ReportingFold):
    def __init__(self, context: FormContext) -> None:
        title = context.locale.tr("Coverage and rounding")
        super().__init__(context, title, [("coverage",), ("rounding",)])

    def parts(self) -> Iterator[QWidget]:
        session, tr = self.session, self.texts.tr
        rules = {"fixed": tr("A fixed k"), "student": tr("Student's t")}
        yield field_row(tr("Coverage"), ChoiceField(session, ("coverage", "rule"), rules))
        yield Rebuilt(session, lambda: session.document.coverage.rule, self._coverage_figure)
        digits = {count: str(count) for count in (1, 2, 3)}
        yield field_row(tr("Significant digits of U"), ChoiceField(session, ("rounding", "digits"), digits))
        modes = {"nearest": tr("To the nearest"), "up": tr("Upward")}
        yield field_row(tr("Round U"), ChoiceField(session, ("rounding", "mode"), modes))

    def _coverage_figure(self) -> QWidget:
        key, unit = ("k", "") if self.session.document.coverage.rule == "fixed" else ("probability", "%")
        return number_row(
            self.session, ("coverage", key), self.texts, self.texts.say(COVERAGE_LABELS[key]), unit
        )

    def detail(self) -> str:
        coverage = self.session.document.coverage
        k, probability = (show_entry(entry, self.texts) for entry in (coverage.k, coverage.probability))
        rule = f"k = {k}" if coverage.rule == "fixed" else f"t, {probability} %"
        return (
            self.texts.tr("{rule}; upward", rule=rule)
            if self.session.document.rounding.mode == "up"
            else rule
        )


class BasisFold(_ReportingFold):
    def __init__(self, context: FormContext) -> None:
        super().__init__(context, context.locale.tr("Expressed as"), [("basis",), ("reported_basis",)])

    def parts(self) -> Iterator[QWidget]:
        session, tr = self.session, self.texts.tr
        bases = {basis: basis for basis in session.document.method.bases}

        def report_as(basis: str) -> None:
            session.edit(set_reported_basis(session.document, basis))

        yield field_row(tr("Standards and controls are as"), ChoiceField(session, ("basis",), bases))
        yield field_row(
            tr("Report the result as"), ChoiceField(session, ("reported_basis",), bases, report_as)
        )
        yield theme.hint(
            tr("Where the two differ, the result and its uncertainty are converted by the molar masses.")
        )

    def detail(self) -> str:
        document = self.session.document
        return " → ".join(dict.fromkeys((document.basis, document.reported_basis)))


class LimitsFold(_ReportingFold):
    def __init__(self, context: FormContext) -> None:
        self._address = ("measurands", context.session.selected)
        super().__init__(context, context.locale.tr("Limits, LOQ and range"), [self._address])

    def parts(self) -> Iterator[QWidget]:
        session, locale = self.session, self.texts
        unit = session.document.reported_unit(session.selected)
        limits, scope = (*self._address, "limits"), (*self._address, "scope")
        for key in ("lower", "upper"):
            yield number_row(session, (*limits, key), locale, locale.say(FIELD_NAMES[key]), unit)
        yield field_row(locale.tr("Set by"), TextField(session, (*limits, "source"), locale))
        rules = {rule: locale.say(name) for rule, name in RULE_NAMES.items()}
        yield field_row(locale.tr("Decision rule"), ChoiceField(session, (*limits, "rule"), rules))
        yield theme.hint(locale.tr("Enter the limits of your permit or specification to get a verdict."))
        for key in ("loq", "lowest", "highest"):
            yield number_row(session, (*scope, key), locale, locale.say(FIELD_NAMES[key]), unit)

    def detail(self) -> str:
        measurand = self.session.get(self._address)
        if measurand is None or limit_problems(measurand) or not (limits := limits_of(measurand)).ends:
            return ""
        return show_limits(limits, "", self.texts)
