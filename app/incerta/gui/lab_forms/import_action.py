"""File > Import a form."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtWidgets import QApplication

from incerta.core.document import Document
from incerta.core.text import InputError, Text
from incerta.gui import dialogs
from incerta.gui.lab_forms.import_dialog import ImportDialog
from incerta.gui.tasks import Cancelled, Progress, wait_for
from incerta.gui.window import MainWindow
from incerta.sheets.cells import Sheet
from incerta.sheets.forms.profiles import kept_profiles, matching_profile
from incerta.sheets.forms.recognition import detect_method
from incerta.sheets.forms.review import Review
from incerta.sheets.reading import read_sheets, sheets_in_text

_LONGEST_PASTED_FORM = 200_000


def import_form(window: MainWindow, path: Path | None = None) -> None:
    """Read a lab's form over the open budget of its method, as one undo step. Asks for it if `path` is None."""
    tr = window.texts.tr
    source = path or _choose_source(window)
    if source is None:
        return
    name = source.stem if isinstance(source, Path) else tr("Clipboard")
    budgets = {key: session.document for key, session in window.sessions.items()}
    presumed = window.session.document.method.key

    def read(progress: Progress) -> tuple[list[Sheet], Review]:
        sheets = read_sheets(source, progress) if isinstance(source, Path) else source
        return sheets, _review(sheets, budgets, presumed)

    try:
        sheets, review = wait_for(window, tr("Reading {file}…", file=name), read)
    except Cancelled:
        return
    except InputError as error:
        dialogs.warn(window, window.texts.say(error.message))
        return
    dialog = ImportDialog(window, window.texts, sheets, name, review, budgets)
    if dialog.exec():
        imported = dialog.imported
        session = window.sessions[imported.document.method.key]
        if imported.is_other_sample and session.path:
            # Or Ctrl+S would write this sample over the last one.
            window.tell(
                Text(
                    "This is another sample: saving asks for a new name, and {file} stays as it is.",
                    file=session.path.name,
                )
            )
            session.path = session.stamp = None
        session.edit(imported.document, Text("Import {file}", file=name))
        session.select(imported.measurands[0])
        window.show_session(session)
        dialog.keep_profile()
    dialog.deleteLater()


def _review(sheets: Sequence[Sheet], budgets: Mapping[str, Document], presumed: str) -> Review:
    profile = matching_profile(sheets, [item for item in kept_profiles().values() if item.method in budgets])
    method = profile.method if profile else detect_method(sheets, presumed) or presumed
    return Review(sheets, budgets[method], profile)


def _choose_source(window: MainWindow) -> Path | list[Sheet] | None:
    tr = window.texts.tr
    if copied := _copied_form():
        answer = dialogs.ask(
            window, tr("The clipboard holds cells of a form."), [tr("Import them"), tr("Choose a file…")]
        )
        if answer != 1:
            return None if answer is None else copied
    filters = f"{tr('Spreadsheets')} (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;{tr('All files')} (*)"
    return dialogs.pick_to_open(window, tr("Import a form"), filters)


def _copied_form() -> list[Sheet] | None:
    text = QApplication.clipboard().text()
    if "\t" not in text or len(text) > _LONGEST_PASTED_FORM:
        return None
    try:
        sheets = sheets_in_text(text, "")
    except InputError:
        return None
    return sheets if detect_method(sheets) else None
