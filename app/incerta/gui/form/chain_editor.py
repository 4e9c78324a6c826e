"""The dilution chains of a calibration's standards."""

from collections.abc import Iterator

from PySide6.QtWidgets import QHBoxLayout, QWidget

from incerta.core import chains
from incerta.core.document import Document, Quantity
from incerta.gui import theme
from incerta.gui.form.fold import Fold
from incerta.gui.form.quantity_editor import Calculated, FormContext, QuantityFold
from incerta.gui.widgets.view import stacked


def chain_fold(context: FormContext, calibrated: Quantity) -> Fold:
    links = (item for item in context.session.document.quantities if item.role == "chain")
    covers = [
        (*calibrated.address, "chains"),
        *(item.address for item in links if item.analyte == calibrated.analyte),
    ]
    title = context.locale.tr("Dilution chains of the standards")
    return Fold(
        title, covers, lambda: stacked(*_parts(context, calibrated.symbol), spacing=2), context.opened
    )


def _parts(context: FormContext, calibrated: str) -> Iterator[QWidget | QHBoxLayout]:
    session, locale = context.session, context.locale
    yield theme.hint(
        locale.tr(
            "Dilute a reference material step by step. Then, in the table of standards, pick each one's solution."
        )
    )
    for solution in chains.solutions(session.document, calibrated):
        yield from _link(context, calibrated, solution)
    add = theme.link_button(locale.tr("+ Add a reference material"))
    add.clicked.connect(lambda: _extend(context, chains.add_material(session.document, calibrated)))
    yield add


def _link(context: FormContext, calibrated: str, solution: Quantity) -> Iterator[QWidget | QHBoxLayout]:
    session, locale = context.session, context.locale
    document = session.document
    parent, *glassware = solution.inputs or ("",)
    if parent:
        heading = QHBoxLayout()
        heading.addWidget(
            theme.label(
                locale.tr("{name}, from {parent}", name=solution.name, parent=document[parent].name),
                wrap=True,
            ),
            1,
        )
        heading.addWidget(Calculated(session, solution.symbol, locale))
        heading.addWidget(theme.label(document.unit_of(solution)))
        yield heading
    for part in [document[symbol] for symbol in glassware] or [solution]:
        yield QuantityFold(context, part, locale.say(part.name), value_inside=True)
    actions = QHBoxLayout()
    dilute = theme.link_button(locale.tr("+ Dilute it"))
    dilute.clicked.connect(
        lambda: _extend(context, chains.add_step(session.document, calibrated, solution.symbol))
    )
    actions.addWidget(dilute)
    if not chains.is_diluted_further(document, solution.symbol):
        remove = theme.link_button(locale.tr("Remove {name}", name=solution.name))
        remove.clicked.connect(
            lambda: session.edit(chains.remove_solution(session.document, calibrated, solution.symbol))
        )
        actions.addWidget(remove)
    actions.addStretch()
    yield actions


def _extend(context: FormContext, extended: Document) -> None:
    """Take the longer chain, and go to its first new field."""
    session = context.session
    typed = next(
        item for item in extended.quantities if item.symbol not in session.document and not item.model
    )
    session.edit(extended)
    session.reveal.emit((*typed.address, "value"))
