"""What a title, a heading or a row's label says about the series that its numbers belong to."""

import re
from dataclasses import dataclass, fields, replace

from incerta.core.entries import Entry
from incerta.core.text import InputError
from incerta.core.validation.study import Purpose
from incerta.sheets.cells import Sheet
from incerta.sheets.numbers import read_number
from incerta.sheets.units import Unit, convertible, fold, split_label
from incerta.sheets.vocabulary import notions

_LOQ = re.compile(r"\b(loq|lcm?|ldc|lq|cuantificacion|quanti(fic|t)ation)\b")
_DAY = re.compile(r"\b(?:d[ií]a|day)(?![a-z])[\s:#_]*([\w/.-]+)", re.IGNORECASE)
_ANALYST = re.compile(
    r"\b(?:analista|analyst|operador|operator)(?![a-z])[\s:#_]*(\w[\w. ]*?)"
    r"(?=\s*(?:$|[^\w. ]|\b(?:d[ií]a|day|r[eé]p\w*|nivel|level|blanco|blank|result\w*)\b|(?<=\s)\d))",
    re.IGNORECASE,
)
_STATISTICS = notions("mean sd rsd variance recovery maximum minimum criterion uncertainty count")
# The vocabulary's "error" would also take in "agua residual".
_ERROR = re.compile(r"\b(error|sesgo|bias)\b")
#: With one of these, "medio" and "máximo" name a level.
_LEVELS = notions("level standard control")
_STATISTIC_SYMBOLS = frozenset(("s", "n", "de", "ds", "g", "x", "suma", "sum", "total", "lod", "ld", "ldm"))


@dataclass(frozen=True)
class Tags:
    purpose: Purpose | None = None
    nominal: Entry = ""
    analyst: str = ""
    day: str = ""
    #: Tells apart series whose level is not given, such as "low" and "high".
    words: frozenset[str] = frozenset()

    def __or__(self, nearer: "Tags") -> "Tags":
        """These tags, overruled by those that stand `nearer` to the number."""
        said = {field.name: value for field in fields(self) if (value := getattr(nearer, field.name))}
        if nearer.nominal and not nearer.purpose and self.purpose == "blank":
            said["purpose"] = None
        return replace(self, **said)

    @property
    def says_something(self) -> bool:
        return bool(self.purpose or self.nominal or self.analyst or self.day)

    def settled(self) -> "Tags":
        """Without what does not tell one series from another."""
        if self.purpose == "blank":
            return replace(self, nominal="", words=frozenset())
        return replace(self, words=frozenset()) if self.nominal else self


def tags_in(label: str, unit: Unit | None) -> Tags:
    """For "Nivel 10 mg/L, analista A, día 2" and its like. `unit` is the study's."""
    amounts = [(number, own) for number, own in split_label(label).amounts if unit and convertible(own, unit)]
    nominal = _nominal(*amounts[0], unit) if len(amounts) == 1 else ""
    is_blank = nominal == 0 or ("blank" in notions(label) and not nominal)
    analyst, day = _ANALYST.search(label), _DAY.search(label)
    return Tags(
        "blank" if is_blank else "loq" if _LOQ.search(fold(label)) else None,
        nominal or "",
        analyst[1].strip() if analyst else "",
        day[1] if day else "",
    )


def _nominal(number: str, written_in: Unit, unit: Unit | None) -> Entry:
    try:
        return read_number(Sheet(rows=[(number,)]), 0, 0, unit, written_in)
    except InputError:
        return doubtful(number)


def doubtful(text: str) -> str:
    """A cell that could not be read, as an entry that stays marked until the user types over it."""
    return f"{text[:40]} ?"


def names_statistic(label: str) -> bool:
    """Whether a row with this label sums up the rows above it."""
    said, words = notions(label), split_label(label).words
    if said & _STATISTICS:
        return not (said & _LEVELS and re.search(r"\b(medio|maximo|minimo)\b", words))
    return bool(_ERROR.search(words)) or words.strip(" :=.()") in _STATISTIC_SYMBOLS
