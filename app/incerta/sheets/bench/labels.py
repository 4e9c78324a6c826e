"""What the headings and the names of a bench sheet mean, for one budget."""

import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from incerta import library
from incerta.core.document import Document, qualified
from incerta.core.samples.table import Column, column_name, possible_columns
from incerta.core.text import LANGUAGES
from incerta.sheets.forms.elements import element_in
from incerta.sheets.units import Unit, convertible, fold, split_label, unit_in, unit_named
from incerta.sheets.vocabulary import Term, matches, notions, qualifiers, score, terms

#: Kinds of column. The others are parts of a quantity: "values", those of a Sample, a burette's "final"
#: reading, a "gross" mass and its "tare", a doubtful "factor", and the volumes "taken" and "made" of a dilution.
NAME, ELEMENT, UNIT, ASIDE = "name", "element", "unit", "aside"
#: A column headed by an element alone, which only its numbers show to be signals or concentrations.
EITHER = "either"
_SURE = 100.0
_PREFERENCE = 10.0
_MOST_REPEATS = 12
_LONGEST_NAME = 5  # In words.
_WAVELENGTH = re.compile(r"wl ?\d{3}([.,]\d)?|(λ ?=? ?)?\d{3} ?nm", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(?<![a-z])([muµμd]s)[ _]?(c?m)(?![a-z]|\s*\^?[-−⁻])", re.IGNORECASE)
_AFTER_NUMBER = re.compile(r"(\D+\d{1,3})[ _]+([^\s()\[\]]+)")


class Meaning(NamedTuple):
    kind: str
    #: Without the element, which is apart.
    symbol: str = ""
    element: str = ""
    score: float = 0.0


@cache
def _table(section: str) -> dict[str, Any]:
    found: dict[str, Any] = library.read_toml("vocabulary", "bench.toml")[section]
    return found


class Labels:
    def __init__(self, document: Document) -> None:
        self.document = document
        method = document.method
        bench = terms("bench", method.key)
        own = {item.local_symbol: item for item in document.quantities if item.role != "chain"}
        own = {key: item for key, item in own.items() if item.role == "sample" or key in bench}
        self.units = {symbol: unit_named(document.unit_of(quantity)) for symbol, quantity in own.items()}
        self._terms = [bench, {key: term for key, term in terms(method.key).items() if key in own}]
        for symbol, term in self._terms[1].items():
            if not own[symbol].unit:  # A signal has no unit in the budget, and comes in counts.
                self.units[symbol] = term.wanted_unit
        self._needs: list[str] = _table("needs").get(method.key, list(own)[:1])
        #: What each element is read as: its signal, then its concentration.
        self.element_symbols = [item.symbol for item in method.analyte_quantities if item.role == "sample"]
        self.weighed_pair: list[str] = _table("lighter_and_heavier").get(method.key, [])
        results = (method.name.en, method.name.es, method.title.en, method.title.es, "result")
        self._results = set(map(notions, results))
        self._titles = dict(self._own_titles())
        self.meaning = lru_cache(maxsize=4096)(self._meaning)

    def plausible(self, symbol: str) -> tuple[float, float] | None:
        known = (among[symbol].plausible for among in self._terms if symbol in among)
        return next(filter(None, known), None)

    def is_needed(self, symbol: str) -> bool:
        return symbol in self._needs or symbol in self.element_symbols

    def missing(self, labels: Sequence[str]) -> list[str]:
        """The symbols that a table needs, and that these headings do not give."""
        found = {
            meaning.symbol for meaning in map(self.meaning, labels) if meaning and meaning.kind != "initial"
        }
        if found & set(self.element_symbols):
            return []
        if self.weighed_pair and sum(map(self.is_weighing, labels)) > 1:
            return []  # Their numbers will tell which is which.
        return [symbol for symbol in self._needs if symbol not in found]

    def is_weighing(self, label: str) -> bool:
        """Whether `label` heads one of the two weighings, even if it does not say which."""
        if meaning := self.meaning(label):
            return meaning.symbol in self.weighed_pair
        unit, words = unit_in(label), stem(label)
        weighs = unit.kind == "mass" if unit else bool(words & {"mass", "p"})
        return weighs and not words & (qualifiers() | {"mean", "result"})

    def _own_titles(self) -> Iterable[tuple[frozenset[str], Meaning]]:
        """Symbols, and the headings of Incerta's own tables: with these a new method needs no vocabulary."""
        document = self.document
        columns = possible_columns(document)
        for column in columns:
            quantity = document[column.symbol]
            if quantity.local_symbol not in self.units:
                continue
            meaning = Meaning(column.part, quantity.local_symbol, quantity.analyte, _SURE)
            for locale in map(library.locale, LANGUAGES):
                if column.part == "values" and Column(column.symbol, "initial") in columns:
                    title = locale.say(column_name(document, column, columns))
                    yield notions(title), meaning._replace(kind="final")
                yield notions(locale.say(column_name(document, column, ()))), meaning

    def _meaning(self, label: str) -> Meaning | None:
        if not label:
            return None
        unit = unit_in(label)
        if own := self._by_own_name(label, unit):
            return own
        if _WAVELENGTH.fullmatch(label) and (read := _table("at_wavelength").get(self.document.method.key)):
            return Meaning("values", read, score=1.0)
        if self.element_symbols and (element := element_in(label)):
            return self._of_element(label, element, unit)
        found = [match for among in self._terms for match in matches(label, among)]
        if any(match.key == "other" for match in found):
            return Meaning(ASIDE)
        for kind, term in terms("bench", "labels").items():
            if not unit and kind != ASIDE and score(label, term):
                return Meaning(kind)
        if found:
            best = max(found, key=lambda match: (":" in match.key, match.score))
            symbol, _, part = best.key.partition(":")
            return Meaning(part or "values", symbol, score=best.score + _PREFERENCE * _is_corrected(label))
        for rank, term in enumerate(terms("bench", "names").values()):
            if not unit and score(label, term):
                return Meaning(NAME, score=-rank)
        if notions(label) in self._results:
            return Meaning(ASIDE)
        return Meaning(ASIDE) if _says(label, terms("bench", "labels")[ASIDE]) else None

    def _by_own_name(self, label: str, unit: Unit | None) -> Meaning | None:
        written = label.partition(" ")[0] if unit else label
        element, _, symbol = written.rpartition(".")
        meaning = self._titles.get(notions(label))
        if symbol in self.units and qualified(element, symbol) in self.document:
            meaning = Meaning("values", symbol, element, _SURE)
        wanted = self.units[meaning.symbol] if meaning else None
        return None if unit and wanted and not convertible(unit, wanted) else meaning

    def _of_element(self, label: str, element: str, unit: Unit | None) -> Meaning | None:
        signal, concentration = self.element_symbols
        words, kind = notions(label), unit.kind if unit else ""
        if words & (qualifiers() | {"content", "fuel", "standard", "entered"}) or kind in (
            "content",
            "ratio",
        ):
            return Meaning(ASIDE)
        sureness = 2.0 if words & {"corrected", "net"} else 0.5 if "mean" in words else 1.0
        if kind == "signal" or (kind in ("", "wavelength") and "signal" in words):
            return Meaning("values", signal, element, sureness)
        if kind == "concentration" or (
            "result" not in words and (kind == "parts" or "concentration" in words)
        ):
            return Meaning("values", concentration, element, sureness)
        return Meaning(EITHER, signal, element, sureness) if "result" not in words else Meaning(ASIDE)


def with_clear_unit(label: str) -> str:
    """`label` with a unit that would be missed spelt out: "EC_dS_m", or "Peso 2 mg", which is no mass of 2 mg."""
    label = _RUN_TOGETHER.sub(r"\1/\2", label)
    counted = _AFTER_NUMBER.fullmatch(label)
    unit = unit_named(counted[2]) if counted and not unit_in(label) else None
    if counted and unit and (unit.kind in ("mass", "conductivity") or ordinal(counted[1])):
        return f"{counted[1]} ({counted[2]})"
    return label


def unit_for_all(text: str) -> Unit | None:
    """The unit in a title or a note that only gives one: "Unidades: mS/cm", "Pesos en mg"."""
    words = notions(text)
    return unit_in(text) if words and words <= _words("about_units") else None


def is_remark(text: str) -> bool:
    """Whether `text`, alone on its line, is a legend, a note or a rule to sign on rather than a sample's name."""
    is_sentence = ":" in text or "=" in text or len(text.split()) > _LONGEST_NAME
    return is_sentence or not any(map(str.isalnum, text)) or bool(notions(text) & _words("signature"))


def _is_corrected(label: str) -> bool:
    """Whether it is corrected for the blank or to 25 °C, and so counts before the plain reading beside it."""
    at_25 = any(amount == "25" and unit.kind == "temperature" for amount, unit in split_label(label).amounts)
    return at_25 or bool(notions(label) & _words("corrected"))


def _says(label: str, term: Term) -> bool:
    """As `score`, whatever qualifies the words."""
    words = notions(label)
    return any(notions(text) <= words for text in term.phrases) or words in map(notions, term.exactly)


@cache
def _words(kind: str) -> frozenset[str]:
    return frozenset().union(*map(notions, _table("words")[kind].split()))


@cache
def _ordinals() -> dict[str, int]:
    return {
        word: rank for rank, words in enumerate(_table("words")["ordinals"], 1) for word in notions(words)
    }


def ordinal(label: str) -> int | None:
    """Which of repeated readings `label` heads: 2 for "Peso final 2", "P2" and "Segunda pesada"."""
    numbers = [int(found[0]) for word in notions(label) if (found := re.search(r"\d{1,9}", word))]
    numbers += [rank for word, rank in _ordinals().items() if word in notions(label)]
    return max((number for number in numbers if number <= _MOST_REPEATS), default=None)


def stem(label: str) -> frozenset[str]:
    """The notions of `label` without those that only count it."""
    words = (word.strip("0123456789") for word in notions(label) if word not in _ordinals())
    return frozenset(words) - {"", "replicate", "number"}


def is_ditto(name: str) -> bool:
    return name.casefold().rstrip(".") in _table("words")["ditto"]


def kind_of_line(name: str) -> str:
    """ "summary", "signature", "standard" or "blank" for a line whose name shows that it is no sample; else ""."""
    bare = name.rstrip("0123456789 .,-_#")
    return _kind_of_line(bare, numbered=bare != name.rstrip(" ."))


@lru_cache(maxsize=4096)
def _kind_of_line(name: str, numbered: bool) -> str:
    first = re.match(r"[^\W\d_]{3,}", name)
    if not first:
        return ""
    words = notions(name) if len(name) < 60 else notions(first[0])
    if words and words <= _words("standard"):
        return "blank" if words == {"blank"} else "standard" if words != {"level"} else ""
    if numbered:
        return ""
    if words and words <= _words("summary"):
        return "summary"
    return "signature" if notions(fold(first[0])) & _words("signature") else ""
