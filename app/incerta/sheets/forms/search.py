"""What the finders of fields share while they work through the runs of a file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from incerta import library
from incerta.core.document import Document, Quantity, qualified
from incerta.core.edits import add_analyte
from incerta.core.text import Text
from incerta.sheets.cells import Position, Sheet
from incerta.sheets.forms.elements import element_of
from incerta.sheets.forms.fields import Field, Link, Links, wanted_unit
from incerta.sheets.forms.runs import Notions, Run
from incerta.sheets.units import Unit, convertible, unit_in, unit_named
from incerta.sheets.vocabulary import Term, notions, qualifiers, score_notions, terms


@dataclass
class Recognition:
    """Where a form holds a budget's fields."""

    links: Links = field(default_factory=dict)
    #: The fields that several cells could be, with the message that names them.
    doubts: dict[Field, Text] = field(default_factory=dict)
    #: What was inferred or left out.
    notes: list[Text] = field(default_factory=list)
    #: Series of readings that fit no field.
    unused: list[Link] = field(default_factory=list)
    #: The elements whose line the instrument fits through a blank that its table leaves out.
    through_blank: frozenset[str] = frozenset()
    #: The name of the profile that gave the links, if one did.
    profile: str = ""


class Search:
    def __init__(self, sheets: Sequence[Sheet], runs: list[Run], document: Document, blank: bool) -> None:
        self.sheets = sheets
        self.runs = runs
        self.document = document
        self.blank = blank
        self.found = Recognition()
        self._claimed: set[tuple[Sheet, Position]] = set()
        method = document.method
        self._quantity_terms = terms(method.key)
        #: The words that name the method, and so tell none of its fields from another.
        self.background: Notions = frozenset().union(
            *(notions(text) for label in (method.name, method.title) for text in (label.en, label.es))
        ) - {"reading", "sample"}

    def term(self, name: str) -> Term:
        """The method's own term of that name, else the one for all forms."""
        own = terms(self.document.method.key, "form")
        return own[name] if name in own else terms("forms", "form")[name]

    def term_of(self, quantity: Quantity) -> Term:
        """The vocabulary's term. A quantity that has none, as in a new method, goes by its own names."""
        names = (quantity.name.en, quantity.name.es)
        return self._quantity_terms.get(quantity.local_symbol) or Term(
            exactly=names, unit=quantity.unit or None
        )

    @property
    def quantities(self) -> list[Quantity]:
        """The method's quantities. Those that each element has stand for all elements."""
        shared = (item for item in self.document.quantities if not item.analyte)
        return [*self.document.method.analyte_quantities, *shared]

    @property
    def result(self) -> Quantity:
        own = self.document.method.analyte_quantities
        return own[-1] if own else self.document[self.document.measurands[0].symbol]

    @cached_property
    def precision(self) -> tuple[Quantity, str] | None:
        """The quantity that carries the method's precision, and the kind of source that usually states it."""
        key = self.document.method.key
        usual = library.empty_document(key) if key in library.method_keys() else self.document
        found = (
            (self.document[quantity.symbol], source.kind)
            for quantity in usual.quantities
            for source in quantity.sources
            if quantity.symbol in self.document
            and (
                source.spec.data in ("levels", "readings")
                or (source.is_precision and usual.is_result(quantity.symbol))
            )
        )
        return next(found, None)

    def unit_of(self, quantity: Quantity) -> Unit | None:
        return unit_named(self.document.unit_of(quantity)) if quantity.unit else None

    def fits(self, unit: Unit | None, quantity: Quantity) -> bool:
        """Whether numbers in `unit` can belong to `quantity`."""
        wanted = self.unit_of(quantity)
        return unit is None or (convertible(unit, wanted) if wanted else unit.kind in ("ratio", "signal"))

    def owner(self, words: Notions, unit: Unit | None) -> Quantity | None:
        """The one input that a label such as "Tolerancia de la pipeta" is about."""
        words -= qualifiers()
        scores = sorted(
            (
                (score_notions(words, self.term_of(quantity), unit), quantity.symbol, quantity)
                for quantity in self.quantities
                if "typed" in quantity.origins
            ),
            reverse=True,
        )
        (best, _, quantity), second = scores[0], scores[1][0] if len(scores) > 1 else 0
        return quantity if best > second else None

    def symbol(self, quantity: Quantity, run: Run) -> str:
        """The quantity's symbol, with the element that `run` is about. A new element joins the budget."""
        if quantity not in self.document.method.analyte_quantities:
            return quantity.symbol
        element = element_of(run)
        if element is None:
            element = self.document.analytes[0]
            self.note(Text("The sheet names no element: it is taken to be {element}.", element=element))
        self.include(element)
        return qualified(element, quantity.symbol)

    def include(self, element: str) -> None:
        if element not in self.document.analytes:
            self.document = add_analyte(self.document, element)

    def is_free(self, run: Run) -> bool:
        return not any((run.sheet, cell) in self._claimed for cell in run.cells)

    def is_claimed(self, sheet: Sheet, cell: Position) -> bool:
        return (sheet, cell) in self._claimed

    def release(self, run: Run) -> None:
        self._claimed.difference_update((run.sheet, cell) for cell in run.cells)

    def claim(self, sheet: Sheet, cells: Iterable[Position]) -> None:
        self._claimed.update((sheet, cell) for cell in cells)

    def link(self, target: Field, run: Run, label: str = "", echoes: Iterable[Run] = ()) -> None:
        others = tuple(self._link(target, echo) for echo in echoes)
        self.found.links[target] = self._link(target, run, label, others)

    def _link(self, target: Field, run: Run, label: str = "", echoes: tuple[Link, ...] = ()) -> Link:
        self.claim(run.sheet, run.cells)
        unit, in_title = run.unit, unit_in(run.title)
        wanted = wanted_unit(self.document, target)
        if unit is None and in_title and wanted and wanted.symbol and convertible(in_title, wanted):
            unit = in_title
        return Link(run.sheet, run.cells, unit, label or run.label, echoes)

    def note(self, text: Text) -> None:
        if text not in self.found.notes:
            self.found.notes.append(text)


def place_of(run: Run) -> str:
    return Link(run.sheet, run.cells).place
