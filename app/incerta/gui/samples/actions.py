"""Bringing samples in from a file or the clipboard, and exporting their results."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtWidgets import QApplication, QWidget

from incerta.core.document import Document
from incerta.core.samples.batch import evaluate_samples
from incerta.core.samples.batch_table import has_example_rows
from incerta.core.samples.replicates import find_replicates
from incerta.core.samples.table import Column, with_tables, write_cells
from incerta.core.text import InputError, Locale, Text
from incerta.gui import dialogs
from incerta.gui.session import Session
from incerta.gui.tasks import Cancelled, Progress, wait_for

if TYPE_CHECKING:  # The readers are imported when first used, which keeps the page quick to open.
    from incerta.gui.window import MainWindow
    from incerta.sheets.bench.reading import Bench

T = TypeVar("T")
_MOST_LINES = 12


def import_samples(window: "MainWindow", path: Path | None = None) -> None:
    """Into the current tab, whose Samples page is then shown."""
    if import_file(window, window.session, window.texts, path):
        window.tab.show_page("samples")


def import_file(parent: QWidget, session: Session, locale: Locale, path: Path | None = None) -> bool:
    from incerta.sheets.bench.reading import read_bench
    from incerta.sheets.reading import read_sheets

    tr, document = locale.tr, session.document
    kinds = f"{tr('Spreadsheets')} (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;{tr('All files')} (*)"
    chosen = path or dialogs.pick_to_open(parent, tr("Import the day's samples"), kinds)
    if chosen is None:
        return False

    def read(progress: Progress) -> "Bench":
        sheets = read_sheets(chosen, _part(progress, 0))
        return read_bench(sheets, document, chosen.name, _part(progress, 1))

    bench = _run(parent, locale, tr("Reading…"), read)
    return bench is not None and _take(parent, session, locale, bench)


def paste(
    parent: QWidget, session: Session, locale: Locale, top: int, columns: Sequence[Column | None]
) -> None:
    """A table with its header is read as a bench sheet; bare cells go in from the row `top`, across `columns`."""
    from incerta.sheets.bench.paste import pasted_cells
    from incerta.sheets.bench.reading import NoTableError, read_bench
    from incerta.sheets.reading import sheets_in_text

    text, document, origin = QApplication.clipboard().text(), session.document, locale.tr("The clipboard")

    def read(progress: Progress) -> "Bench | Document":
        sheets = sheets_in_text(text, origin, _part(progress, 0))
        try:
            return read_bench(sheets, document, origin, _part(progress, 1))
        except NoTableError:
            return write_cells(document, pasted_cells(sheets[0], document, top, columns, _part(progress, 1)))

    found = _run(parent, locale, locale.tr("Reading…"), read)
    if isinstance(found, Document):
        session.edit(found, Text("Paste"))
    elif found:
        _take(parent, session, locale, found)


def export_results(parent: QWidget, session: Session, locale: Locale, path: Path | None = None) -> None:
    from incerta.sheets.results import save_results

    tr, document = locale.tr, session.document
    kinds = f"{tr('Excel workbooks')} (*.xlsx);;CSV (*.csv)"
    name = " ".join(filter(None, (tr("Results"), locale.say(document.method.name), document.header.date)))
    chosen = path or dialogs.pick_to_save(parent, tr("Export the results"), kinds, f"{name}.xlsx")
    if chosen is None:
        return
    if session.path and chosen.resolve() == session.path.resolve():
        dialogs.warn(parent, tr("{file} is the budget itself. Export under another name.", file=chosen.name))
        return

    def write(progress: Progress) -> None:
        batch = evaluate_samples(document)
        save_results(chosen, batch, find_replicates(batch, _part(progress, 0)), locale, _part(progress, 1))

    _run(parent, locale, tr("Exporting…"), write)


def _take(parent: QWidget, session: Session, locale: Locale, bench: "Bench") -> bool:
    """Say how the sheet was read, and take its samples as one undo step if the user agrees."""
    tr, before, read = locale.tr, session.document.samples.rows, bench.document.samples.rows
    notices = [*bench.notices, *evaluate_samples(bench.document).notices]
    paragraphs = [
        tr("Rows read: {count}.", count=len(read)),
        _lines(bench.mapping, locale),
        _lines(notices, locale),
    ]
    answers = [tr("Import")]
    if before and not has_example_rows(session.document):
        answers = [tr("Add to the table"), tr("Replace the table")]
    answer = dialogs.ask(parent, "\n\n".join(filter(None, paragraphs)), answers)
    if answer is None:
        return False
    adds = len(answers) > 1 and answer == 0
    session.edit(
        with_tables(bench.document, [before, read]) if adds else bench.document,
        Text("Import the day's samples"),
    )
    return True


def _lines(texts: Sequence[Text], locale: Locale) -> str:
    return "\n".join([*map(locale.say, texts[:_MOST_LINES]), *["…"] * (len(texts) > _MOST_LINES)])


def _part(progress: Progress, half: int) -> Progress:
    return lambda share: progress((half + share) / 2)


def _run(parent: QWidget, locale: Locale, text: str, work: Callable[[Progress], T]) -> T | None:
    try:
        return wait_for(parent, text, work)
    except InputError as error:
        dialogs.warn(parent, locale.say(error.message))
    except Cancelled:
        pass
    return None
