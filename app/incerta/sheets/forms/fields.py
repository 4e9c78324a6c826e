"""The fields of a budget that a form can hold, and their links to its cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from incerta.core.document import HEADER_LABELS, Document, Quantity
from incerta.core.entries import Series, number_of
from incerta.core.record import Record
from incerta.core.sources import KINDS, Source
from incerta.core.text import Locale, Text, Words
from incerta.sheets.cells import Position, Sheet, cell_name
from incerta.sheets.units import ONE, Unit, convertible, unit_named
from incerta.sheets.vocabulary import terms

HEADER, CALIBRATION, FIGURES = "header", "calibration", "sheet"
HEADER_ITEMS = ("sample", "matrix", "date", "analyst")
#: The items of a value that the form gives as a difference.
ENDS = ("initial", "final")
_STANDARD_ITEMS = ("concentration", "signals", "u")
_RESULT_ITEMS = ("value", "u", "U", "k", "contribution")
_SERIES_ITEMS = {"readings": ("readings",), "points": ("points", "expanded"), "levels": ("level",)}


class Field(Record, frozen=True, omit_defaults=True):
    """A field by what it means and not by its place in one budget, so that a profile serves any budget.

    group           item
    ""              "" for the quantity's value; "net" for a mass from which the tare is taken already;
                    one of ENDS for the readings whose difference is the value
    a source kind   the key of a number, "readings", "points", "expanded" or "level"
    "calibration"   "concentration", "signals" or "u"
    "header"        one of HEADER_ITEMS
    "sheet"         what the sheet works out: "value", "u", "U", "k", "slope", "intercept", and its figures
                    for the budget, "stated" (a quantity's u) and "contribution" (in the result's unit)
    """

    symbol: str = ""
    group: str = ""
    item: str = ""
    #: Which level, which figure, or which of the quantity's sources of that kind.
    index: int = 0

    @property
    def key(self) -> str:
        number = str(self.index + 1) if self.index or self.item in ("level", "contribution") else ""
        return ".".join(filter(None, (self.symbol, self.group, self.item, number)))

    def sibling(self, item: str) -> "Field":
        return Field(self.symbol, self.group, item, self.index)

    @property
    def is_series(self) -> bool:
        return self.group == CALIBRATION or self.item in ("readings", "points", "expanded", "level")

    @property
    def is_source_number(self) -> bool:
        return self.group in KINDS and not self.is_series

    @property
    def is_offer(self) -> bool:
        """Whether it is one of the sheet's own u figures, which are taken only on request."""
        return self.item in ("stated", "contribution")


@dataclass(frozen=True)
class Link:
    """The cells that hold a field."""

    sheet: Sheet
    cells: tuple[Position, ...]
    #: The unit that the sheet gives them, if it names one.
    unit: Unit | None = None
    #: What the sheet calls them.
    label: str = ""
    #: Other cells that repeat the same value, and must not be left behind when a template is filled.
    echoes: tuple["Link", ...] = ()
    #: Whether the user chose the cells.
    chosen: bool = False

    @property
    def place(self) -> str:
        prefix = f"{self.sheet.name}!" if self.sheet.name else ""
        return prefix + ranges(self.cells)

    def unit_at(self, cell: Position, wanted: Unit | None) -> Unit | None:
        """A table with a column of units may have µS/cm in one row and mS/cm in the next."""
        if self.unit or not wanted or len(self.cells) < 2:
            return self.unit
        texts = (self.sheet.text(cell[0], column) for column in (cell[1] + 1, cell[1] - 1) if column >= 0)
        units = (unit_named(text) for text in texts if text)
        return next((unit for unit in units if unit and convertible(unit, wanted)), None)


Links = dict[Field, Link]


def ranges(cells: Sequence[Position]) -> str:
    """Such as "B28:F28,B30:F30"."""
    blocks: list[list[int]] = []
    for (row, _), group in groupby(
        enumerate(sorted(set(cells))), lambda item: (item[1][0], item[1][1] - item[0])
    ):
        columns = [column for _, (_, column) in group]
        above = next(
            (b for b in blocks[-8:] if (b[1], b[2], b[3]) == (columns[0], row - 1, columns[-1])), None
        )
        if above:
            above[2] = row
        else:
            blocks.append([row, columns[0], row, columns[-1]])
    names = (
        dict.fromkeys((cell_name(top, left), cell_name(bottom, right))) for top, left, bottom, right in blocks
    )
    return ",".join(map(":".join, names))


def source_index(quantity: Quantity, field: Field) -> int | None:
    """Where the source of `field` is: one of its kind, else one that states the same thing in another way."""
    enabled = [(index, source) for index, source in enumerate(quantity.sources) if source.enabled]
    same = [index for index, source in enabled if source.kind == field.group]
    if same:
        place = 0 if field.item == "level" else field.index
        return same[place] if place < len(same) else None
    family = KINDS[field.group].family
    alike = (
        index
        for index, source in enabled
        if (source.is_precision if family == "precision" else source.spec.family == family == "certificate")
    )
    return next(alike, None)


def is_known(document: Document, field: Field) -> bool:
    """Whether `field`, which may come from a profile file, means anything for this budget."""
    if field.group == HEADER:
        return field.item in HEADER_ITEMS and not field.symbol
    element, _, local = field.symbol.rpartition(".")
    own = {item.symbol: item for item in document.method.analyte_quantities} if element.isalpha() else {}
    quantity = document[field.symbol] if field.symbol in document else own.get(local)
    if quantity is None or field.index < 0:
        return False
    if field.group in KINDS:
        kind = KINDS[field.group]
        return field.item in (*_SERIES_ITEMS.get(kind.data, ()), *(item.key for item in kind.fields))
    if field.group == FIGURES:
        is_result = document.is_result(field.symbol) or quantity in document.method.analyte_quantities[-1:]
        return field.item in ("stated", "slope", "intercept") or (is_result and field.item in _RESULT_ITEMS)
    if field.group == CALIBRATION:
        return bool(quantity.calibration) and field.item in _STANDARD_ITEMS
    is_net = field.item == "net" and field.symbol in lighter_and_heavier(document.method.key)
    is_end = field.item in ENDS and field.symbol in terms(document.method.key, "difference")
    return not field.group and "typed" in quantity.origins and (is_net or is_end or not field.item)


def stated_coverage(link: Link) -> float | None:
    """The k in a label such as "U (k = 2)"."""
    found = re.search(r"\bk ?= ?([1-3](?:[.,]\d+)?)", link.label, re.IGNORECASE)
    return float(found[1].replace(",", ".")) if found else None


def coverage_of(field: Field, link: Link) -> float:
    """The form's number over the budget's: 1, but for the standards' u in a column of expanded ones."""
    return ((field.group, field.item) == (CALIBRATION, "u") and stated_coverage(link)) or 1


def lighter_and_heavier(method: str) -> tuple[str, ...]:
    """The symbols of the method's empty and loaded weighings, if it has such a pair."""
    pair = terms(method, "form").get("lighter_heavier")
    return pair.exactly if pair else ()


def fields_of(document: Document, symbols: Sequence[str]) -> Iterator[Field]:
    """The fields of these measurands that a form could hold, the sample's own first."""
    used = {quantity.symbol for symbol in symbols for quantity in document.tree(symbol)}
    quantities = [item for item in document.quantities if item.symbol in used and item.role != "chain"]
    yield from (
        Field(item.symbol)
        for item in sorted(quantities, key=lambda item: item.role != "sample")
        if not item.model
    )
    for quantity in quantities:
        if quantity.calibration:
            stated = any(source.spec.family == "standards" for source in quantity.sources)
            items = _STANDARD_ITEMS[: 2 + stated]
            yield from (Field(quantity.symbol, CALIBRATION, item) for item in items)
        enabled = [source for source in quantity.sources if source.enabled]
        for place, source in enumerate(enabled):
            index = sum(other.kind == source.kind for other in enabled[:place])
            yield from _source_fields(quantity.symbol, source, index)


def _source_fields(symbol: str, source: Source, index: int) -> Iterator[Field]:
    if source.spec.data == "levels":
        yield from (Field(symbol, source.kind, "level", level) for level in range(len(source.levels) or 1))
    items = () if source.spec.data == "levels" else _SERIES_ITEMS.get(source.spec.data, ())
    numbers = (field.key for field in source.spec.fields if not field.if_empty)
    yield from (Field(symbol, source.kind, item, index) for item in (*items, *numbers))


def unit_text(document: Document, field: Field) -> str:
    """The unit in which the budget holds the field."""
    if field.group == HEADER or field.item in ("k", "slope", "intercept"):
        return ""
    quantity = document[field.symbol]
    if field.item == "signals" and quantity.calibration:
        quantity = document[quantity.calibration.signal]
    if field.group == FIGURES and not field.is_offer:
        return document.reported_unit(field.symbol)
    unit = document.unit_of(quantity)
    if field.is_source_number:
        spec = next(item for item in KINDS[field.group].fields if item.key == field.item)
        return Source(field.group).unit_of(spec, unit)
    return unit


def entries_of(document: Document, field: Field) -> Series:
    """What the budget holds in the field, as it was entered."""
    if field.group == HEADER:
        return (getattr(document.header, field.item),)
    quantity = document[field.symbol]
    if not field.group and not field.item:
        return (quantity.value,) if quantity.origin == "typed" else quantity.readings
    if field.group == CALIBRATION and quantity.calibration:
        standards = [item for item in quantity.calibration.standards if not item.is_blank]
        if field.item == "signals":
            return tuple(signal for item in standards for signal in item.signals)
        return tuple(getattr(item, field.item) for item in standards)
    index = source_index(quantity, field) if field.group in KINDS else None
    if index is None or (source := quantity.sources[index]).kind != field.group:
        return ()
    if field.item == "level":
        return source.levels[field.index].readings if field.index < len(source.levels) else ()
    if field.item in ("points", "expanded"):
        return tuple(point.value if field.item == "points" else point.expanded for point in source.points)
    return source.readings if field.item == "readings" else (source.numbers.get(field.item, ""),)


def show_entries(document: Document, field: Field, entries: Series, locale: Locale) -> str:
    """Such as "0.1292 g", or "12.23; 12.25; … (10) mL"."""
    texts = [
        entry if isinstance(entry, str) else locale.number(number_of(entry) or 0.0, 8) for entry in entries
    ]
    if field.is_source_number:
        texts = list(dict.fromkeys(texts))
    shown = "; ".join(texts) if len(texts) <= 3 else f"{texts[0]}; {texts[1]}; … ({len(texts)})"
    return f"{shown} {unit_text(document, field)}".strip() if any(texts) else ""


def wanted_unit(document: Document, field: Field) -> Unit | None:
    """The unit to convert to. None where numbers are taken as they are, such as a signal in counts."""
    text = unit_text(document, field)
    if text:
        return unit_named(text)
    return ONE if field.group != HEADER and document[field.symbol].bounds.at_most else None


_ITEM_NAMES: dict[str, Words] = {
    "net": Text("Net mass"),
    "initial": Text("Initial reading"),
    "final": Text("Final reading"),
    "readings": Text("Readings"),
    "points": Text("Certificate points"),
    "expanded": Text("Expanded uncertainty U"),
    "concentration": Text("Concentration"),
    "signals": Text("Signal"),
    "value": Text("Value"),
    "stated": Text("Standard uncertainty u"),
    "u": Text("Standard uncertainty u"),
    "U": Text("Expanded uncertainty U"),
    "k": Text("Coverage factor k"),
    "slope": Text("Slope"),
    "intercept": Text("Intercept"),
}


def name_of(document: Document, field: Field) -> Words:
    """Such as "Sample volume › Tolerance › Tolerance ±"."""
    if field.group == HEADER:
        return HEADER_LABELS[field.item]
    quantity = document[field.symbol]
    name = owner_name(document, quantity) if field.group in KINDS else document.name_of(quantity)
    if field.group == CALIBRATION:
        name = Text("Standards")
        name = Text("{name} ({analyte})", name=name, analyte=quantity.analyte) if quantity.analyte else name
    for part in _name_parts(quantity, field):
        name = Text("{whole} › {part}", whole=name, part=part)
    return name


def owner_name(document: Document, quantity: Quantity) -> Words:
    """What the sources of `quantity` are listed under."""
    if not document.is_result(quantity.symbol):
        return document.name_of(quantity)
    whole = Text("Whole method")
    return Text("{name} ({analyte})", name=whole, analyte=quantity.analyte) if quantity.analyte else whole


def about(document: Document, field: Field, reason: Text) -> Text:
    return Text("{field}: {reason}", field=name_of(document, field), reason=reason)


def levels_of(fields: Iterable[Field], symbol: str) -> list[Field]:
    """The control levels of a quantity among `fields`, in order."""
    return sorted(
        (key for key in fields if (key.symbol, key.item) == (symbol, "level")), key=lambda key: key.index
    )


def source_name(quantity: Quantity, field: Field) -> Words:
    index = source_index(quantity, field)
    return (index is not None and quantity.sources[index].name) or KINDS[field.group].name


def _name_parts(quantity: Quantity, field: Field) -> Iterator[Words]:
    if field.item == "level":
        yield Text("Level {number}", number=field.index + 1)
    elif field.item == "contribution":
        yield Text("Contribution {number}", number=field.index + 1)
    elif field.group in KINDS:
        yield source_name(quantity, field)
        if field.is_series:
            yield _ITEM_NAMES[field.item]
        elif field.item not in ("half_width", "width", "u"):
            yield next(item.label for item in KINDS[field.group].fields if item.key == field.item)
    elif field.item:
        yield _ITEM_NAMES[field.item]


def group_cells(rows: Link, other: Link) -> list[list[Position]]:
    """For each cell of `rows`, the cells of `other` that go with it: those in line with it, else in order."""
    across = len({row for row, _ in rows.cells}) == 1 and len(rows.cells) > 1
    groups = [[cell for cell in other.cells if cell[across] == own[across]] for own in rows.cells]
    if other.sheet is rows.sheet and sum(map(len, groups)) == len(other.cells):
        return groups
    size = -(-len(other.cells) // len(rows.cells))
    return [list(other.cells[start * size : (start + 1) * size]) for start in range(len(rows.cells))]
