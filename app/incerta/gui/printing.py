"""Print, print preview and Export PDF: for the budget, and for any other report.

Reports are built, laid out and painted off the GUI thread.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPageLayout, QPageSize
from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from incerta.core.fields import explain
from incerta.core.samples.batch import printed_evaluation
from incerta.core.text import InputError, Locale, Text
from incerta.files import write_file
from incerta.gui import dialogs
from incerta.gui.print_preview import PrintPreview
from incerta.gui.tasks import Cancelled, Progress, wait_for
from incerta.report.blocks import Report
from incerta.report.budget_report import budget_report
from incerta.report.pages import Pages, regional_paper, to_pdf
from incerta.report.typeface import start_qt

if TYPE_CHECKING:
    from incerta.gui.window import MainWindow

#: Called on another thread, so it may only read immutable values. It may raise InputError.
Build = Callable[[], Report]


def print_budget(window: "MainWindow") -> None:
    if build := _budget(window):
        print_report(window, window.texts, build)


def preview_budget(window: "MainWindow") -> None:
    if build := _budget(window):
        preview_report(window, window.texts, build, _file_name(window))


def export_pdf(window: "MainWindow") -> None:
    if (build := _budget(window)) and (
        name := export_report(window, window.texts, build, _file_name(window))
    ):
        window.tell(window.texts.tr("Exported {file}.", file=name))


def print_report(parent: QWidget, locale: Locale, build: Build) -> None:
    """Ask for a printer, and print on its paper."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(regional_paper())
    if not _set_up(printer, parent):
        return
    printer.setFullPage(True)
    with _explained(parent, locale):
        wait_for(parent, locale.tr("Printing…"), partial(_print, printer, build))


def preview_report(parent: QWidget, locale: Locale, build: Build, file_name: str) -> None:
    """Show the pages, with buttons to print and to export them."""
    with _explained(parent, locale):
        paper = regional_paper().size(QPageSize.Unit.Point)
        pages = wait_for(parent, locale.tr("Preparing the pages…"), lambda _: Pages(build(), paper))
        preview = PrintPreview(pages, locale, parent)
        preview.print_asked.connect(lambda: print_report(preview, locale, lambda: pages.report))
        preview.export_asked.connect(lambda: export_report(preview, locale, lambda: pages.report, file_name))
        preview.exec()
        preview.deleteLater()


def export_report(parent: QWidget, locale: Locale, build: Build, file_name: str) -> str:
    """Ask where to save the PDF, and write it. Gives the file's name, or "" where none was written."""
    path = dialogs.pick_to_save(parent, locale.tr("Export PDF"), "PDF (*.pdf)", file_name)
    if path is None:
        return ""

    def export(progress: Progress) -> None:
        content = to_pdf(build(), progress=progress)
        progress(1)  # The last chance to cancel.
        write_file(path, content)

    with _explained(parent, locale):
        wait_for(parent, locale.tr("Preparing the pages…"), export)
        return path.name
    return ""


def _budget(window: "MainWindow") -> Build | None:
    """What builds the report of the budget on show. For an unfinished one, leads the user to its field."""
    shown, locale = printed_evaluation(window.session.shown), window.texts
    if problems := shown.problems:
        reason = explain(shown.document, problems[0])
        dialogs.warn(window, locale.tr("Finish the budget before you print it.\n\n{reason}", reason=reason))
        window.session.reveal.emit(problems[0].address)
        return None
    return partial(budget_report, window.session.evaluation, locale, window.preferences.settings, shown)


def _file_name(window: "MainWindow") -> str:
    session = window.session
    if session.path and not session.caption:
        return f"{session.path.stem}.pdf"
    document = session.shown.document
    return f"{window.texts.say(document.method.name)} {document.header.sample.strip()[:60]}".strip() + ".pdf"


@contextmanager
def _explained(parent: QWidget, locale: Locale) -> Iterator[None]:
    """Around work on a report: it loads the font on this thread, and tells the user why the work failed."""
    start_qt()
    try:
        yield
    except Cancelled:
        pass
    except InputError as error:
        dialogs.warn(parent, locale.say(error.message))


def _set_up(printer: QPrinter, parent: QWidget) -> bool:
    dialog = QPrintDialog(printer, parent)
    dialog.setOption(QAbstractPrintDialog.PrintDialogOption.PrintPageRange)
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def _print(printer: QPrinter, build: Build, progress: Progress) -> None:
    def report_or_abort(fraction: float) -> None:
        try:
            progress(fraction)
        except Cancelled:
            printer.abort()  # Or the pages painted so far would still come out.
            raise

    pages = Pages(build(), QSizeF(printer.pageLayout().fullRect(QPageLayout.Unit.Point).size()))
    printer.setDocName(pages.report.title)
    pages.print_on(printer, _chosen_pages(printer, len(pages)), report_or_abort)


def _chosen_pages(printer: QPrinter, count: int) -> list[int]:
    """The indexes to paint, in order. Copies are among them where the driver cannot make its own."""
    ranges = printer.pageRanges()
    everything = printer.printRange() != QPrinter.PrintRange.PageRange or ranges.isEmpty()
    chosen = [index for index in range(count) if everything or ranges.contains(index + 1)]
    if not chosen:
        raise InputError(Text("Nothing was printed: the report ends on page {page}.", page=count))
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        chosen.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return chosen * copies if printer.collateCopies() else [index for index in chosen for _ in range(copies)]
