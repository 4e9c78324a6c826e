"""Marking the numbers that still come from a built-in example, so that none is reported by accident."""

from incerta.core.document import Document, Quantity
from incerta.core.entries import Entry, Series, has_example, numbers_of, show_entry
from incerta.core.sources import Source
from incerta.core.text import Locale
from incerta.report.blocks import DAGGER, Paragraph

#: More decimals than these come from a calculation, not from a display.
_MOST_PADDED = 5


def marked(text: str, *data: object) -> str:
    """`text`, with the mark if any of the `data` behind it is an example's."""
    return text + DAGGER if text and has_example(data) else text


def marked_entry(entry: Entry, locale: Locale) -> str:
    return marked(show_entry(entry, locale), entry)


def marked_series(series: Series, locale: Locale) -> list[str]:
    """The readings, with the trailing zeros that a stored number loses: 1.20 beside 1.17."""
    entries = [entry for entry in series if entry != ""]
    texts, values = [show_entry(entry, locale) for entry in entries], numbers_of(entries)
    decimals = max((len(text.partition(locale.decimal_mark)[2]) for text in texts), default=0)
    if len(values) == len(entries) and decimals <= _MOST_PADDED and not any("e" in text for text in texts):
        texts = [locale.fixed(value, decimals) for value in values]
    return [marked(text, entry) for text, entry in zip(texts, entries, strict=True)]


def value_data(quantity: Quantity) -> object:
    """What a quantity's own value comes from. The data of origins not chosen do not count."""
    if quantity.model:
        return quantity.calibration if quantity.origin == "line" else ()
    return quantity.value if quantity.origin == "typed" else quantity.readings, quantity.correction


def source_data(quantity: Quantity, source: Source) -> object:
    """What a source's u comes from. The numbers kept for other kinds do not count."""
    series: dict[str, object] = {
        "readings": source.readings,
        "own": quantity.readings,
        "points": source.points,
        "levels": source.levels,
        **dict.fromkeys(("line", "standards", "propagated"), quantity.calibration),
    }
    return tuple(source.numbers.get(field.key) for field in source.spec.fields), series.get(source.spec.data)


def credit_note(document: Document, locale: Locale) -> Paragraph:
    note = f"{DAGGER} {locale.tr('From a built-in example, not from this laboratory.')}"
    credit = (
        locale.tr("Published in: {credit}.", credit=document.credit.rstrip(".")) if document.credit else ""
    )
    return Paragraph(f"{note} {credit}".strip(), "note")
