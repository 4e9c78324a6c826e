import re
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QPageLayout, QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QPushButton, QWidget

from incerta import library
from incerta.core.record import put
from incerta.gui import dialogs, printing
from incerta.gui.print_preview import PrintPreview
from incerta.gui.tasks import Cancelled
from incerta.report.blocks import OnePage, Paragraph, Report
from tests.report.paper import pages_of, texts_of

ENGLISH = library.locale("en")


def five_pages():
    return Report("Five", [OnePage([Paragraph(f"sheet{number}")]) for number in range(1, 6)], ENGLISH)


@pytest.fixture
def parent(qtbot):
    qtbot.addWidget(widget := QWidget())
    return widget


@pytest.fixture
def tss_window(window):
    window.show_session(window.sessions["tss"])
    window.session.load(library.example("tss"))
    return window


@pytest.fixture(autouse=True)
def warnings(monkeypatch):
    shown = []
    monkeypatch.setattr(dialogs, "warn", lambda _, text: shown.append(text))
    return shown


@pytest.fixture
def output(tmp_path, monkeypatch):
    """The file that the user picks for a PDF."""
    monkeypatch.setattr(dialogs, "pick_to_save", lambda *_: tmp_path / "out.pdf")
    return tmp_path / "out.pdf"


@pytest.fixture
def choose(monkeypatch, output):
    """Answers the print dialog: a printer that writes to `output`, and whatever `set_up` does to it."""

    def answer(set_up=lambda _: None):
        def accept(dialog):
            dialog.printer().setOutputFileName(str(output))
            set_up(dialog.printer())
            return 1

        monkeypatch.setattr(QPrintDialog, "exec", accept)

    return answer


def page_range(first, last):
    def set_up(printer):
        printer.setPrintRange(QPrinter.PrintRange.PageRange)
        printer.setFromTo(first, last)

    return set_up


def test_export_writes_the_budget_with_the_labs_name(tss_window, output):
    tss_window.preferences.update(lab="Aguas del Valle")
    printing.export_pdf(tss_window)
    first = texts_of(output.read_bytes())[0]
    assert "TSS = (99.0 ± 4.3) mg/L" in first
    assert "Aguas del Valle" in first


def test_the_sample_on_show_is_the_one_printed(tss_window, output):
    row = put(library.example("tss"), ("quantities", "V_sample", "value"), 50.0)
    tss_window.session.preview(put(row, ("header", "sample"), "Row 7"), "Row 7")
    printing.export_pdf(tss_window)
    first = texts_of(output.read_bytes())[0]
    assert "Row 7" in first
    assert "TSS = (198.0 ± " in first


def test_printing_uses_the_paper_that_was_chosen(tss_window, choose, output):
    def legal_landscape(printer):
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.Legal))
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)

    choose(legal_landscape)
    printing.print_budget(tss_window)
    page = pages_of(output.read_bytes())[0]
    assert (page.mediabox.width, page.mediabox.height) == (1008, 612)
    assert "99.0 ± 4.3" in " ".join(page.extract_text().split())


def test_an_unfinished_budget_leads_to_its_field(tss_window, output, warnings, qtbot):
    address = ("quantities", "V_sample", "value")
    tss_window.session.load(put(library.example("tss"), address, ""))
    for action in (printing.print_budget, printing.preview_budget, printing.export_pdf):
        with qtbot.waitSignal(tss_window.session.reveal) as revealed:
            action(tss_window)
        assert revealed.args == [address]
        assert "Sample volume: Enter a value." in warnings.pop()
    assert not output.exists()


def test_the_work_is_done_off_the_gui_thread(parent, output):
    threads = []

    def build():
        threads.append(threading.current_thread())
        return five_pages()

    assert printing.export_report(parent, ENGLISH, build, "five.pdf") == "out.pdf"
    assert threads != [threading.main_thread()]
    assert len(pages_of(output.read_bytes())) == 5


def test_a_file_that_cannot_be_written_is_explained(parent, output, warnings):
    output.mkdir()
    assert printing.export_report(parent, ENGLISH, five_pages, "five.pdf") == ""
    assert "is a folder" in warnings[0]


def test_cancelling_is_silent_and_writes_nothing(parent, output, warnings):
    def cancelled():
        raise Cancelled

    assert printing.export_report(parent, ENGLISH, cancelled, "five.pdf") == ""
    assert (warnings, output.exists()) == ([], False)


def test_a_range_of_pages_keeps_their_numbers(parent, choose, output):
    choose(page_range(2, 3))
    printing.print_report(parent, ENGLISH, five_pages)
    numbers = [
        re.findall(r"sheet(\d)\s+.*Page\s(\d)\sof\s(\d)", text) for text in texts_of(output.read_bytes())
    ]
    assert numbers == [[("2", "2", "5")], [("3", "3", "5")]]


def test_a_range_beyond_the_end_is_explained(parent, choose, warnings):
    choose(page_range(8, 9))
    printing.print_report(parent, ENGLISH, five_pages)
    assert warnings == ["Nothing was printed: the report ends on page 5."]


def test_a_printer_that_does_not_start_is_explained(parent, choose, output, warnings):
    output.mkdir()
    choose()
    printing.print_report(parent, ENGLISH, five_pages)
    assert "Printing could not start" in warnings[0]


def test_the_preview_scrolls_zooms_and_exports(parent, output, monkeypatch, qtbot):
    def use(preview):
        with qtbot.waitExposed(preview):
            preview.show()
        buttons = {button.text(): button for button in preview.findChildren(QPushButton)}
        assert preview.position.text() == "Page 1 of 5"
        first_page = preview.view.grab().toImage()
        preview.view.verticalScrollBar().setValue(10**6)
        assert preview.position.text() == "Page 5 of 5"
        assert preview.view.grab().toImage() != first_page
        assert preview.view.horizontalScrollBar().maximum() == 0
        buttons["Zoom in"].click()
        assert preview.view.horizontalScrollBar().maximum() > 0
        buttons["Export PDF…"].click()
        qtbot.keyClick(preview, Qt.Key.Key_Escape)
        assert not preview.isVisible()

    monkeypatch.setattr(PrintPreview, "exec", use)
    printing.preview_report(parent, ENGLISH, five_pages, "five.pdf")
    assert len(pages_of(output.read_bytes())) == 5
