"""What a label means, by the words in resources/vocabulary.

words.toml turns each word of a label into a notion ("peso", "wt" and "masa" are all `mass`), so a `Term`
needs a few phrases and not every wording. Case, accents, word order, plurals and underscores do not count.
"""

import difflib
import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

import msgspec

from incerta import library
from incerta.core.record import Record
from incerta.sheets.units import Unit, convertible, fold, split_label, unit_named

_MAX_LABEL = 160
_KIND_NOTIONS = {
    "mass": "mass",
    "volume": "volume",
    "concentration": "concentration",
    "parts": "concentration",
    "content": "content",
    "conductivity": "conductivity",
    "signal": "signal",
    "equivalent": "equivalent",
}


class Term(Record, frozen=True):
    """The ways in which labs name one thing."""

    #: A label matches when it has all the words of one phrase, and maybe others.
    phrases: tuple[str, ...] = ()
    #: Phrases that must be the whole label, such as "W1".
    exactly: tuple[str, ...] = ()
    #: Words that rule a label out.
    without: tuple[str, ...] = ()
    #: Qualifiers (see words.toml) that do not rule a label out.
    allows: tuple[str, ...] = ()
    #: The unit wanted ("" for a pure number). A label in a unit of another kind does not match.
    unit: str | None = None
    #: The values that are plausible, in that unit.
    plausible: tuple[float, float] | None = None

    @property
    def wanted_unit(self) -> Unit | None:
        return None if self.unit is None else unit_named(self.unit)


class Match(NamedTuple):
    key: str
    #: The words matched, plus the share of the label that they explain: above 1, and higher is surer.
    score: float


class _Words(NamedTuple):
    ignored: frozenset[str]
    qualifiers: frozenset[str]
    single: dict[str, str]
    compound: list[tuple[frozenset[str], str]]
    pairs: dict[str, str]


@cache
def terms(file: str, section: str = "quantities") -> dict[str, Term]:
    """A table of terms from resources/vocabulary: `terms("tss")` names the quantities of that method.

    A method with no such file has no terms.
    """
    if not library.resource("vocabulary", f"{file}.toml").is_file():
        return {}
    return msgspec.convert(library.read_toml("vocabulary", f"{file}.toml").get(section, {}), dict[str, Term])


def matches(label: str, among: Mapping[str, Term], unit: Unit | None = None) -> list[Match]:
    """The terms that `label` may mean, best first. Equal scores are an ambiguity for the caller to report.

    Join the lines of a multi-row header with spaces. `unit` is one found in a neighbouring cell.
    """
    found = (Match(key, score(label, term, unit)) for key, term in among.items())
    return sorted((match for match in found if match.score), key=lambda match: -match.score)


def score(label: str, term: Term, unit: Unit | None = None) -> float:
    """How well `label` names `term`: 0 for not at all."""
    if len(label) > _MAX_LABEL:
        return 0.0
    return score_notions(notions(label), term, split_label(label).unit or unit)


@lru_cache(maxsize=2**16)
def score_notions(written: frozenset[str], term: Term, unit: Unit | None = None) -> float:
    """As `score`, for a label that is already taken apart."""
    wanted = term.wanted_unit
    if unit and wanted and not convertible(unit, wanted):
        return 0.0
    # A unit says what is measured: "Muestra (mL)" is the sample's volume.
    said = written | {_KIND_NOTIONS[unit.kind]} if unit and unit.kind in _KIND_NOTIONS else written
    if any(notions(phrase) in (written, said) for phrase in term.exactly):
        return len(written) + 1.0 if written else 1.5
    if any(notions(words) <= said for words in term.without):
        return 0.0
    needed = (said & qualifiers()).difference(*map(notions, term.allows))
    counted = {notion for notion in written if not notion.isdigit()}
    fitting = (phrase for phrase in map(notions, term.phrases) if needed <= phrase <= said)
    return max((len(phrase) + len(phrase) / (len(counted | phrase) or 1) for phrase in fitting), default=0.0)


def qualifiers() -> frozenset[str]:
    """The notions that change what a label is about: "u del volumen" is not the volume."""
    return _words().qualifiers


@lru_cache(maxsize=2**14)
def notions(label: str) -> frozenset[str]:
    """The notions in `label`, without its unit. A word that is not in the vocabulary stands for itself."""
    words = _words()
    spaced = re.sub(r"(?<=[a-zá-ú]{3})(?=[A-Z][a-z])", " ", label[:_MAX_LABEL])
    text, _, amounts = split_label(spaced)
    known = " ".join(part for word in _tokens(text) for part in _known(word))
    for pair, meaning in words.pairs.items():
        known = known.replace(pair, meaning)
    found = set(known.split())
    # A residue at 550 °C is not the one at 105 °C.
    found |= {words.single[n] for n, unit in amounts if unit.kind == "temperature" and n in words.single}
    for parts, notion in words.compound:
        if parts <= found:
            found = (found - parts) | {notion}
    return frozenset(found - words.ignored)


def _tokens(folded: str) -> list[str]:
    return re.findall(
        r"[^\W_]+", folded.replace("+", " plus ").replace("±", " tolerance ").replace("#", " no ")
    )


@lru_cache(maxsize=2**14)
def _known(word: str) -> tuple[str, ...]:
    single = _words().single
    if notion := _look_up(word, single):
        return (notion,)
    if numbered := re.fullmatch(r"([a-z]{2,})(\d+)|(\d+)(?:[aor]|st|nd|rd|th|er|ra|da|do|ro)", word):
        return (*_known(numbered[1]), numbered[2]) if numbered[1] else (numbered[3],)
    if len(word) > 6 and word.isalpha():
        alike = [known for known in single if known[:2] == word[:2]]
        return tuple(single[known] for known in difflib.get_close_matches(word, alike, 1, 0.9)) or (word,)
    return (word,)


def _look_up(word: str, single: Mapping[str, str]) -> str | None:
    singulars = (stem for stem in (word.removesuffix("s"), word.removesuffix("es")) if len(stem) > 2)
    return next((single[stem] for stem in (word, *singulars) if stem in single), None)


@cache
def _words() -> _Words:
    table = library.read_toml("vocabulary", "words.toml")
    single = {word: word for word in map(fold, table["ignored"])}
    phrases = []
    for notion, wordings in table["notions"].items():
        for wording in (notion, *wordings.split(",")):
            tokens = _tokens(fold(wording))
            if len(tokens) == 1:
                single[tokens[0]] = notion
            else:
                phrases.append((tokens, notion))
    ignored = frozenset(map(fold, table["ignored"]))
    compound = [
        (
            frozenset(_look_up(token, single) or single.setdefault(token, token) for token in tokens)
            - ignored,
            notion,
        )
        for tokens, notion in phrases
    ]
    compound.sort(key=lambda item: -len(item[0]))
    return _Words(ignored, frozenset(table["qualifiers"]), single, compound, table["pairs"])
