"""The record of a verification, for the lab's file."""

from collections.abc import Iterator, Sequence

from incerta.core.text import Locale
from incerta.core.verification import COLUMNS, Checked
from incerta.report.blocks import (
    Block,
    Callout,
    Column,
    Fields,
    Line,
    Paragraph,
    Report,
    Table,
    Title,
    signatures,
)
from incerta.settings import Settings
from incerta.verification import Verification, notes


def verification_report(verification: Verification, locale: Locale, settings: Settings) -> Report:
    title = locale.tr("Verification of the installation")
    name, *figures, verdict = map(locale.say, COLUMNS)
    columns = [Column(name), *(Column(heading, "right") for heading in figures), Column(verdict)]
    blocks: list[Block] = [
        Title(title, locale.tr("Published cases, recomputed on this computer (ISO/IEC 17025, 7.11)")),
        Fields(verification.particulars(locale)),
        Callout(verification.verdict(locale)),
        *(Paragraph(note, "note") for note in notes(locale)),
        Table(columns, list(_rows(verification.cases, locale))),
        signatures(locale),
    ]
    stamp = "" if verification.passes else locale.tr("Verification failed")
    return Report(title, blocks, locale, settings.lab, settings.logo, stamp)


def _rows(cases: Sequence[Checked], locale: Locale) -> Iterator[Line]:
    for checked in cases:
        yield Line([checked.heading(locale)], "group")
        yield from (Line([words], "detail") for words in (checked.case.credit, checked.error) if words)
        yield from (
            Line(check.cells(locale), "detail" if check.passes else "strong") for check in checked.checks
        )
