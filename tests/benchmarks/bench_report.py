"""A long table as a PDF: against Qt's own rich-text printing, and as its rows grow tenfold."""

import time

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QPdfWriter, QTextDocument

from incerta import library
from incerta.report.blocks import Column, Report, Table
from incerta.report.pages import to_pdf
from incerta.report.typeface import start_qt

TITLES = ("Sample", "Filter", "Residue", "Value", "U", "Reported")


def rows(count):
    return [
        (f"A-{n}", f"{n / 7e4:.4f}", f"{n / 6e4:.4f}", f"{n / 7:.2f}", f"{n / 90:.2f}", f"{n / 7:.1f} ± 4.3")
        for n in range(count)
    ]


def with_blocks(cells):
    columns = [Column(TITLES[0]), *(Column(title, "number") for title in TITLES[1:])]
    to_pdf(Report("Samples", [Table(columns, cells)], library.locale("en")))


def with_rich_text(cells):
    def row(texts):
        return "<tr>" + "".join(f"<td>{text}</td>" for text in texts) + "</tr>"

    document, buffer = QTextDocument(), QBuffer()
    document.setHtml(f"<table><thead>{row(TITLES)}</thead>{''.join(map(row, cells))}</table>")
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    document.print_(QPdfWriter(buffer))


def seconds(make, count):
    cells, start = rows(count), time.process_time()
    make(cells)
    return time.process_time() - start


if __name__ == "__main__":
    start_qt()
    seconds(with_blocks, 10)
    small, large, rich = (
        seconds(with_blocks, 1000),
        seconds(with_blocks, 10_000),
        seconds(with_rich_text, 10_000),
    )
    print(f"10,000 rows: {large:.2f} s, {large / small:.1f} times 1,000 rows")
    print(f"QTextDocument: {rich:.2f} s; ratio {large / rich:.2f}")
