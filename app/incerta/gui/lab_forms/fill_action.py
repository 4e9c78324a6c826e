"""File > Export to template."""

from pathlib import Path

from incerta.core.fields import explain
from incerta.core.text import InputError, Text
from incerta.gui import dialogs
from incerta.gui.lab_forms.fill_dialog import FillDialog
from incerta.gui.tasks import Cancelled, Progress, wait_for
from incerta.gui.window import MainWindow
from incerta.sheets.forms.profiles import kept_profiles, matching_profile
from incerta.sheets.forms.recognition import check_method, detect_method
from incerta.sheets.forms.review import Review
from incerta.sheets.forms.template import Template


def export_to_template(window: MainWindow) -> None:
    """Write the budget on show into a copy of the lab's own form."""
    tr, evaluation = window.texts.tr, window.session.shown
    document = evaluation.document
    if evaluation.problems:
        reason = explain(document, evaluation.problems[0])
        dialogs.warn(window, tr("The budget has no result yet. {reason}", reason=reason))
        return
    path = dialogs.pick_to_open(
        window, tr("Export to template"), f"{tr('Spreadsheets')} (*.xlsx *.xlsm *.xls)"
    )
    if path is None:
        return

    def read(progress: Progress) -> tuple[Template, Review]:
        template = Template.open(path, progress)
        profile = matching_profile(template.sheets, list(kept_profiles().values()))
        method = (
            profile.method if profile else detect_method(template.sheets, document.method.key, blank=True)
        )
        check_method(method, document, path.name)
        return template, Review(template.sheets, document, profile, blank=True)

    try:
        template, review = wait_for(window, tr("Reading {file}…", file=path.name), read)
    except Cancelled:
        return
    except InputError as error:
        dialogs.warn(window, window.texts.say(error.message))
        return
    dialog = FillDialog(window, window.texts, template, review, evaluation)
    # A copy that cannot be saved, as when it is open in Excel, must not cost the user's corrections.
    while dialog.exec():
        if saved := _save(window, dialog, template):
            dialog.keep_profile()
            window.tell(Text("{file} was saved.", file=saved.name))
            break
    dialog.deleteLater()


def _save(window: MainWindow, dialog: FillDialog, template: Template) -> Path | None:
    tr, filling = window.texts.tr, dialog.filling
    ending = dialog.budget.header.sample or tr("filled")
    suggestion = f"{template.path.stem} {ending}{template.suffix}"
    path = dialogs.pick_to_save(window, tr("Export to template"), f"Excel (*{template.suffix})", suggestion)
    if path is None:
        return None
    try:
        wait_for(
            window,
            tr("Saving {file}…", file=path.name),
            lambda _: template.save_copy(path, filling),
            cancellable=False,
        )
    except InputError as error:
        dialogs.warn(window, window.texts.say(error.message))
        return None
    return path
