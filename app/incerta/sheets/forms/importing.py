"""Reading a form's linked cells into a budget."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest

from incerta.core.calibration import Standard
from incerta.core.document import Document
from incerta.core.edits import set_reported_basis, set_value
from incerta.core.engine import evaluate
from incerta.core.entries import Entry, Series, number_of
from incerta.core.record import put, replace
from incerta.core.sources import Level, Point, Source, new_source
from incerta.core.text import Label, Text
from incerta.sheets.forms.budget_edits import (
    standards_from,
    sum_of,
    with_elements,
    with_known_u,
    with_one_value,
    with_readings,
    with_sources,
)
from incerta.sheets.forms.fields import (
    CALIBRATION,
    ENDS,
    FIGURES,
    HEADER,
    Field,
    Link,
    about,
    entries_of,
    fields_of,
    group_cells,
    levels_of,
    lighter_and_heavier,
    source_index,
    stated_coverage,
)
from incerta.sheets.forms.link_values import is_relative, read_link
from incerta.sheets.forms.search import Recognition
from incerta.sheets.units import fold

_AS_NITROGEN = re.compile(r"\bn[ -]?no2|no2-?[ -]+n\b|\b(como|as) n\b|mg ?n ?/ ?l|nitrite[ -]n\b")


@dataclass(frozen=True)
class Imported:
    document: Document
    #: The entries of each field that was read, in the budget's units.
    read: dict[Field, Series] = field(default_factory=dict)
    #: The fields that the form does not give. They keep the budget's entries.
    kept: list[Field] = field(default_factory=list)
    #: The inputs that are in the form and cannot be used, with the reason. They leave the budget without a result.
    refused: dict[Field, Text] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)
    #: The measurands that the form is about.
    measurands: list[str] = field(default_factory=list)
    #: Whether the form names another sample than the budget did or, naming none, has other readings.
    is_other_sample: bool = False

    def sheet_figure(self, symbol: str, item: str) -> float | None:
        """The sheet's own "value", "u" or "U" for a measurand."""
        entries = self.read.get(Field(symbol, FIGURES, item))
        return number_of(entries[0]) if entries else None


def apply_form(document: Document, found: Recognition, take_stated: bool = False) -> Imported:
    """`document` with the linked cells read over it. `take_stated` also takes the sheet's own u figures."""
    return _Import(document, found).run(take_stated)


class _Import:
    def __init__(self, document: Document, found: Recognition) -> None:
        self._document = with_elements(document, [*found.links, *found.doubts])
        self._before = document
        self._found = found
        self._links = {
            key: link
            for key, link in found.links.items()
            if key.group == HEADER or key.symbol in self._document
        }
        self._read: dict[Field, Series] = {}
        self._refused: dict[Field, Text] = {}
        self._notes = list(found.notes)

    def run(self, take_stated: bool) -> Imported:
        self._follow_basis()
        for key, link in self._links.items():
            self._read_field(key, link)
        for key, doubt in self._found.doubts.items():
            self._take_doubt(key, doubt)
        self._drop_spare_ends()
        for key in list(self._read):
            self._apply(key)
        if take_stated:
            self._take_stated()
        self._note_unused()
        document = self._document
        elements = {document[key.symbol].analyte for key in self._links if key.symbol} - {""}
        symbols = [item.symbol for item in document.measurands]
        measurands = [symbol for symbol in symbols if document[symbol].analyte in elements] or symbols[:1]
        order = {key: place for place, key in enumerate(fields_of(document, symbols))}
        read = dict(sorted(self._read.items(), key=lambda item: order.get(item[0], len(order))))
        is_other_sample = self._is_other_sample()
        if is_other_sample:
            self._note_old_header()
        notes = list(dict.fromkeys(self._notes))
        kept = self._kept(measurands)
        return Imported(document, read, kept, self._refused, notes, measurands, is_other_sample)

    def _is_other_sample(self) -> bool:
        old, new = self._before, self._document
        if Field(group=HEADER, item="sample") in self._read and old.header.sample:
            return new.header.sample != old.header.sample
        own = (Field(item.symbol) for item in old.quantities if item.role == "sample")
        return any(entries_of(old, key) != entries_of(new, key) for key in own)

    def _note_old_header(self) -> None:
        for key in (Field(group=HEADER, item=item) for item in ("sample", "date")):
            if key not in self._read and (text := getattr(self._before.header, key.item)):
                reason = Text(
                    "Not in the form, so it still says “{text}”, as for the last sample.", text=text
                )
                self._notes.insert(0, about(self._document, key, reason))

    def _kept(self, measurands: list[str]) -> list[Field]:
        started = (item.measurand.symbol for item in evaluate(self._document).outcomes if item.started)
        given = {*self._read, *self._refused}
        given.update([key.sibling("") for key in given if key.item in ENDS])
        given.update(key.sibling("k") for key, link in self._links.items() if stated_coverage(link))
        if any(key.item == "net" for key in given):
            given.update(map(Field, lighter_and_heavier(self._document.method.key)))
        return [key for key in fields_of(self._document, [*measurands, *started]) if key not in given]

    def _note(self, key: Field, reason: Text) -> None:
        self._notes.append(about(self._document, key, reason))

    def _refuse(self, key: Field, reason: Text) -> None:
        self._refused[key] = about(self._document, key, reason)

    def _note_unused(self) -> None:
        linked = {(link.sheet, cell) for link in self._links.values() for cell in link.cells}
        self._notes += (
            Text("The series “{label}” in {cells} was not used.", label=link.label, cells=link.place)
            for link in self._found.unused
            if (link.sheet, link.cells[0]) not in linked
        )

    def _follow_basis(self) -> None:
        """Standards given as nitrogen make a result as nitrogen."""
        labels = (link.label for key, link in self._links.items() if key.item == "concentration")
        can_change = "N" in self._document.method.bases and self._document.basis != "N"
        if can_change and any(_AS_NITROGEN.search(fold(label)) for label in labels):
            self._document = replace(set_reported_basis(self._document, "N"), basis="N")
            self._notes.append(Text("The sheet gives its concentrations as N, and now so does the budget."))

    def _read_field(self, key: Field, link: Link) -> None:
        values = read_link(self._document, key, link)
        filled = tuple(entry for entry in values.entries if entry != "")
        if values.refusal and key.group == FIGURES:
            self._note(key, values.refusal)
        elif filled:
            is_table = key.group == CALIBRATION or key.item in ("points", "expanded", *ENDS)
            self._read[key] = values.entries if is_table else filled
            if values.refusal:
                self._refuse(key, values.refusal)
            for note in values.notes:
                self._note(key, note)
        elif key.group not in (FIGURES, HEADER):
            self._note(key, Text("Cell {cell} is empty.", cell=link.place))

    def _take_doubt(self, key: Field, doubt: Text) -> None:
        if key in self._links:
            return
        if key.group:
            self._note(key, doubt)
        else:
            self._refuse(key, doubt)
            self._document = set_value(self._document, key.symbol, "?")

    def _drop_spare_ends(self) -> None:
        """Where the form states a difference itself, the readings behind it count only if that is unusable."""
        ends = [key for key in self._read if key.item in ENDS and key.sibling("") in self._read]
        for spare in {key.sibling("") if key.sibling("") in self._refused else key for key in ends}:
            del self._read[spare]
            self._refused.pop(spare, None)

    def _apply(self, key: Field) -> None:
        entries = self._read[key]
        if key.group == HEADER:
            self._document = put(self._document, ("header", key.item), entries[0])
        elif key.item in ENDS:
            self._apply_difference(key)
        elif key.item == "net":
            self._apply_net(key, entries[0])
        elif not key.group:
            self._apply_value(key, entries)
        elif key.group == CALIBRATION:
            self._apply_standards(key)
        elif key.group != FIGURES:
            self._apply_source(key, entries)

    def _apply_difference(self, key: Field) -> None:
        initial, final = (self._read.get(key.sibling(end), ()) for end in ENDS)
        rows = [row for row in zip_longest(initial, final, fillvalue="") if row != ("", "")]
        entries = tuple(sum_of(after, before, sign=-1) for before, after in rows)
        if "?" in entries and key not in self._refused:
            reason = Text("{cells} needs both an initial and a final reading.", cells=self._links[key].place)
            self._refuse(key, reason)
        if len(entries) == 1:
            self._document = with_one_value(self._document, key.symbol, entries[0])
        else:
            self._document = with_readings(self._document, key.symbol, entries)

    def _apply_net(self, key: Field, net: Entry) -> None:
        tare = Field(lighter_and_heavier(self._document.method.key)[0])
        if tare not in self._read and tare not in self._refused:
            self._document = set_value(self._document, tare.symbol, 0.0)
            if self._document[tare.symbol].bounds.above is None:
                self._note(key, Text("The sheet has only the net mass, so the tare is 0."))
            else:
                reason = Text(
                    "{cells} is a net mass, and this weighing is needed too.", cells=self._links[key].place
                )
                self._refuse(tare, reason)
        self._document = set_value(self._document, key.symbol, sum_of(net, self._read.get(tare, (0.0,))[-1]))

    def _apply_value(self, key: Field, entries: Series) -> None:
        quantity, place = self._document[key.symbol], self._links[key].place
        if quantity.calibration and Field(quantity.calibration.signal) in self._read:
            # The sheet worked it out from the signal, as Incerta will.
            self._read[Field(key.symbol, FIGURES, "value")] = self._read.pop(key)
            self._refused.pop(key, None)
            return
        # A volume that a row repeats is one value; equal absorbances are still several readings.
        is_repeated = len(set(entries)) == 1 and bool(quantity.unit) and quantity.origin == "typed"
        if len(entries) == 1 or is_repeated:
            self._document = with_one_value(self._document, key.symbol, entries[0])
        elif "mean" not in quantity.origins:
            self._document = set_value(self._document, key.symbol, self._one_of(key, entries))
        else:
            self._document = with_readings(self._document, key.symbol, entries)
            if "last" in quantity.origins:
                self._note(key, Text("The last of {cells} counts.", cells=place))
            elif quantity.origin != "mean":
                self._note(key, Text("The mean of {cells} counts.", cells=place))

    def _one_of(self, key: Field, entries: Series) -> Entry:
        if len(set(entries)) == 1:
            return entries[0]
        self._refuse(
            key, Text("The cells {cells} differ, and one number is needed.", cells=self._links[key].place)
        )
        return "?"

    def _apply_standards(self, key: Field) -> None:
        concentrations, signals, stated = map(key.sibling, ("concentration", "signals", "u"))
        if concentrations not in self._read or signals not in self._read:
            self._note(key, Text("A line needs both the concentrations and the signals."))
            del self._read[key]
        elif key == concentrations:
            quantity = self._document[key.symbol]
            standards = standards_from(self._read[key], self._by_row(key, signals), self._by_row(key, stated))
            if quantity.analyte in self._found.through_blank:
                standards.insert(0, Standard(0.0, (0.0,), 0.0 if stated in self._read else ""))
                self._notes.append(
                    Text(
                        "The instrument fits a blank that the table of {element} leaves out: (0, 0) was added.",
                        element=quantity.analyte,
                    )
                )
            if stated not in self._read:
                standards = self._without_u(stated, standards)
            self._document = put(
                self._document, (*quantity.address, "calibration", "standards"), tuple(standards)
            )

    def _by_row(self, rows: Field, other: Field) -> list[Series]:
        """The entries of the column `other` for each cell of the column `rows`."""
        if other not in self._read:
            return [()] * len(self._read[rows])
        entries = dict(zip(self._links[other].cells, self._read[other], strict=True))
        groups = group_cells(self._links[rows], self._links[other])
        return [tuple(entries[cell] for cell in cells if entries[cell] != "") for cells in groups]

    def _without_u(self, key: Field, standards: list[Standard]) -> list[Standard]:
        """The budget's u for the standards where they are the same ones; else that source cannot count."""
        sources = self._document[key.symbol].sources
        needing = [source for source in sources if source.spec.family == "standards" and source.enabled]
        if not needing:
            return standards
        if known := with_known_u(self._document, key.symbol, standards):
            return known
        switched = (replace(source, enabled=False) if source in needing else source for source in sources)
        self._document = with_sources(self._document, key.symbol, switched)
        self._note(key, Text("Not in the file, so this source is switched off. Enter them and switch it on."))
        return standards

    def _apply_source(self, key: Field, entries: Series) -> None:
        sources = list(self._document[key.symbol].sources)
        index = source_index(self._document[key.symbol], key)
        if index is None:
            index = len(sources)
            sources.append(new_source(key.group))
            self._note(key, Text("The budget had no such source, so one was added."))
        elif sources[index].kind != key.group:
            sources[index] = replace(sources[index], kind=key.group, relative=False).completed()
        sources[index] = self._changed(sources[index], key, entries)
        self._document = with_sources(self._document, key.symbol, sources)

    def _changed(self, source: Source, key: Field, entries: Series) -> Source:
        if key.item == "level":
            levels = (
                Level(Label.plain(self._links[other].label), self._read[other])
                for other in levels_of(self._read, key.symbol)
            )
            return replace(source, levels=tuple(levels))
        if key.item == "readings":
            return replace(source, readings=entries)
        if (
            key.item in ("U", "expanded")
            and key.sibling("k") not in self._read
            and (k := stated_coverage(self._links[key]))
        ):
            source = replace(source, numbers={**source.numbers, "k": k})
        if key.item in ("points", "expanded"):
            return self._with_points(source, key)
        source = replace(source, numbers={**source.numbers, key.item: self._one_of(key, entries)})
        scales = any(item.key == key.item and item.scales for item in source.spec.fields)
        return replace(source, relative=self._is_relative(key)) if scales else source

    def _with_points(self, source: Source, key: Field) -> Source:
        values, expanded = key.sibling("points"), key.sibling("expanded")
        if values not in self._read or expanded not in self._read:
            self._refuse(key, Text("A certificate's table needs both the points and their U."))
            return replace(source, points=())
        rows = zip(self._read[values], self._by_row(values, expanded), strict=True)
        points = tuple(Point(value, own[0] if own else "") for value, own in rows if value != "" or own)
        return replace(source, points=points, relative=self._is_relative(expanded))

    def _is_relative(self, key: Field) -> bool:
        return is_relative(self._document, key, self._links[key])

    def _take_stated(self) -> None:
        """The sheet's figures take the place of the sources that they cover."""
        offers = [key for key in self._read if key.is_offer]
        covered = {key.symbol for key in offers}
        # A list of contributions is the sheet's whole budget, so nothing else may count beside it.
        whole = (key.symbol for key in offers if key.item == "contribution")
        covered |= {quantity.symbol for symbol in whole for quantity in self._document.tree(symbol)}
        for symbol in covered:
            old = (replace(source, enabled=False) for source in self._document[symbol].sources)
            stated = (self._stated(key) for key in offers if key.symbol == symbol)
            self._document = with_sources(self._document, symbol, (*old, *stated))

    def _stated(self, key: Field) -> Source:
        source = new_source("stated", u=abs(number_of(self._read[key][0]) or 0.0))
        return replace(source, name=Label.plain(self._links[key].label), relative=self._is_relative(key))
