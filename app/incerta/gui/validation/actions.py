"""What the validation view's buttons do: bring data in, carry findings to the budget, and print."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from incerta.core.text import InputError, Text
from incerta.core.validation.assessment import Assessment, assess
from incerta.core.validation.carry import Carried
from incerta.core.validation.data import studied
from incerta.core.validation.edits import with_study
from incerta.gui import dialogs
from incerta.gui.tasks import Cancelled, Progress, wait_for
from incerta.gui.widgets.view import View
from incerta.settings import load_settings

if TYPE_CHECKING:
    from incerta.report.blocks import Report
    from incerta.sheets.cells import Sheet

_MOST_NOTICES = 8


def import_file(view: View) -> None:
    from incerta.sheets.reading import read_sheets

    tr = view.texts.tr
    kinds = f"{tr('Spreadsheets')} (*.xlsx *.xlsm *.xls *.ods *.csv *.txt);;{tr('All files')} (*)"
    if path := dialogs.pick_to_open(view, tr("Import validation data"), kinds):
        _bring_in(view, partial(read_sheets, path))


def paste_table(view: View) -> None:
    from incerta.sheets.reading import sheets_in_text

    _bring_in(view, partial(sheets_in_text, QApplication.clipboard().text(), view.texts.tr("The clipboard")))


def _bring_in(view: View, read: Callable[[Progress], list["Sheet"]]) -> None:
    from incerta.sheets.study.reading import import_study

    session, texts = view.session, view.texts
    document = with_study(session.document, session.selected)
    try:
        found = wait_for(view, texts.tr("Reading…"), lambda progress: import_study(document, read(progress)))
    except Cancelled:
        return
    except InputError as error:
        dialogs.warn(view, texts.say(error.message))
        return
    session.edit(found.document, Text("Import validation data"))
    summary = texts.tr(
        "Series read: {series}. Spikes read: {spikes}. Check the purpose and the level of each series.",
        series=found.series,
        spikes=found.spikes,
    )
    dialogs.inform(view, "\n\n".join([summary, *map(texts.say, found.notices[:_MOST_NOTICES])]))


def carry(view: View, how: Callable[[Assessment], Carried]) -> None:
    session, texts = view.session, view.texts
    try:
        carried = how(assess(session.document))
    except InputError as error:
        dialogs.warn(view, texts.say(error.message))
        return
    session.edit(carried.document, Text("Use the validation in the budget"))
    session.select(studied(carried.document).symbol)
    lines = [texts.say(carried.summary)]
    if carried.switched_off:
        lines += ["", texts.tr("So that precision is not counted twice, these sources were switched off:")]
        lines += [f"• {texts.say(name)}" for name in carried.switched_off]
    dialogs.inform(view, "\n".join(lines))


def print_study(view: View) -> None:
    from incerta.gui.printing import print_report

    print_report(view, view.texts, _builder(view))


def preview_study(view: View) -> None:
    from incerta.gui.printing import preview_report

    preview_report(view, view.texts, _builder(view), _file_name(view))


def export_study(view: View) -> None:
    from incerta.gui.printing import export_report

    export_report(view, view.texts, _builder(view), _file_name(view))


def _builder(view: View) -> Callable[[], "Report"]:
    from incerta.report.validation_section import validation_report

    return partial(validation_report, view.session.document, view.texts, load_settings())


def _file_name(view: View) -> str:
    return f"{view.texts.tr('Validation')} {view.texts.say(studied(view.session.document).name)}.pdf"
