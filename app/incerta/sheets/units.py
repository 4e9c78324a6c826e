"""Units as labs write them, and conversion between those of one kind."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple


class Unit(NamedTuple):
    symbol: str
    #: What it measures. ppm and ppb are "parts", which pass for a concentration or a mass fraction.
    kind: str
    #: Its size, as a power of ten of the kind's usual unit.
    power: int = 0


ONE = Unit("", "ratio")
PERCENT = Unit("%", "ratio", -2)

_USUAL = "% kg g mg µg L mL µL g/L mg/L µg/L mg/kg µg/kg ppm ppb µS/cm mS/cm mS/m S/m"
_MASSES = {
    "kg": ("kgs?|kilogramos?|kilograms?", 3),
    "g": ("g|grs?|gm|gramos?|grams?", 0),
    "mg": ("mgs?|miligramos?|milligrams?", -3),
    "µg": ("ug|mcg|microgramos?|micrograms?", -6),
}
_VOLUMES = {
    "L": ("l|lts?|dm3|litros?|lit(?:re|er)s?", 3),
    "mL": ("mls?|cc|cm3|mililitros?|millilit(?:re|er)s?", 0),
    "µL": ("ul|microlitros?|microlit(?:re|er)s?", -3),
}
# What is being weighed may stand inside the unit: mg CaCO3/L, mg N-NO2/L.
_SPECIES = r"(?:\s*(?:de |of )?(?:caco3|na2co3|sst|tss|no2|n|al|si|v|na|ni|fe|ca|zn|p)[\s-]*){0,2}"


def _per(top: str, bottom: str, species: str = "") -> str:
    return rf"(?:{top}){species}\s*(?:(?:/|\bpor\b|\bper\b)\s*(?:{bottom})|[\s.·*⋅]?(?:{bottom})\s*\^?-1)"


def _spellings() -> list[tuple[str, Unit]]:
    """Compound units come first, so that mg/L is not taken for mg."""
    found = []
    for mass, (top, power) in _MASSES.items():
        for volume, (bottom, size) in _VOLUMES.items():
            found.append(
                (_per(top, bottom, _SPECIES), Unit(f"{mass}/{volume}", "concentration", power + 6 - size))
            )
        for whole, (bottom, size) in _MASSES.items():
            found.append((_per(top, bottom, _SPECIES), Unit(f"{mass}/{whole}", "content", power + 6 - size)))
    for symbol, spelling, power in (
        ("µS", "us|umhos?|micromhos?|microsiemens", 0),
        ("mS", "ms|mmhos?|mill?isiemens", 3),
        ("dS", "ds", 5),
        ("S", "s", 6),
    ):
        found.append((_per(spelling, "cm"), Unit(f"{symbol}/cm", "conductivity", power)))
        found.append((_per(spelling, "m"), Unit(f"{symbol}/m", "conductivity", power - 2)))
    found += [
        (_per("g", "eq|equiv|mol") + "|" + _per("mg", "meq"), Unit("g/eq", "equivalent")),
        (_per("m?eq|m?mol", "l"), Unit("eq/L", "normality")),
        ("us", Unit("µS/cm", "conductivity")),
        ("ms", Unit("mS/cm", "conductivity", 3)),
        ("ppm", Unit("ppm", "parts")),
        ("ppb", Unit("ppb", "parts", -3)),
        (r"cps|c/s|cts/s", Unit("cps", "signal")),
        (r"°\s?c|\(oc\)", Unit("°C", "temperature")),
        ("nm", Unit("nm", "wavelength")),
        (r"min|minutos|minutes|horas|hours", Unit("min", "time")),
    ]
    found += [(spelling, Unit(symbol, "mass", power)) for symbol, (spelling, power) in _MASSES.items()]
    return found + [
        (spelling, Unit(symbol, "volume", power)) for symbol, (spelling, power) in _VOLUMES.items()
    ]


@lru_cache(maxsize=1)
def _pattern() -> tuple[re.Pattern[str], list[Unit]]:
    spellings = _spellings()
    choices = "|".join(f"({spelling})" for spelling, _ in spellings)
    return re.compile(rf"(?<![a-z])(?:{choices})(?![a-z0-9]|-\d)|(%)"), [
        *(unit for _, unit in spellings),
        PERCENT,
    ]


def fold(text: str) -> str:
    """`text` without case, accents, underscores or raised and lowered digits."""
    text = unicodedata.normalize("NFKD", text.replace("º", "°")).casefold()
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return text.translate(_PLAIN)


_PLAIN = str.maketrans({"μ": "u", "−": "-", "–": "-", "_": " ", "\n": " "})
_STRENGTH = re.compile(r"\d[.,]\d+ ?[mn]\b(?![-/])")  # A reagent's molarity or normality: 0.02 N.
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_UNDERSCORED = re.compile(r"(?<![a-z])([mu]?g|[mu]s)[ ](l|kg|cm)(?![a-z])(?!\s*\^?-1)")


class Split(NamedTuple):
    """A label taken apart: "Patrón de 10 mg/L (mL)" has the unit mL, and mentions 10 mg/L."""

    words: str
    unit: Unit | None
    amounts: tuple[tuple[str, Unit], ...]


@lru_cache(maxsize=4096)
def split_label(label: str) -> Split:
    """The folded words of `label`, the unit it gives its cells, and the amounts that it merely mentions."""
    pattern, units = _pattern()
    text = _STRENGTH.sub(" ", _UNDERSCORED.sub(r"\1/\2", fold(label)))
    brackets = [found.span() for found in _BRACKETS.finditer(text)]
    words, amounts, named, end = [], [], [], 0
    for found in pattern.finditer(text):
        unit = units[(found.lastindex or 1) - 1]
        before = text[end : found.start()]
        amount = re.search(r"(?<![a-z\d])\d+(?:[.,]\d+)*\s*$", before)
        # In "peso 2 g" the 2 counts the weighing, where the label came as peso_2_g.
        if amount and not (unit.kind == "mass" and "_" in label and " " not in label):
            amounts.append((amount[0].strip(), unit))
            before = before[: amount.start()]
        else:
            named.append((any(start < found.start() < stop for start, stop in brackets), found.start(), unit))
        words.append(before)
        end = found.end()
    return Split(" ".join([*words, text[end:]]), max(named)[2] if named else None, tuple(amounts))


def unit_in(label: str) -> Unit | None:
    """The unit that a header or label gives its cells: g for "Peso a 105 °C (g)"."""
    return split_label(label).unit


def unit_named(text: str) -> Unit | None:
    """The unit, where `text` is nothing else: "mL", "(g)", "mg/L CaCO3". "" is the unit of a pure number."""
    if not text:
        return ONE
    words, unit, amounts = split_label(text)
    rest = re.sub(r"\b(como|as|de|en|in|caco3|no2|n|sst|tss|m/m|p/p|w/w)\b|\W", "", words)
    return None if rest or amounts else unit


def units_like(unit: Unit) -> list[Unit]:
    """The usual units that convert to `unit`."""
    known = [ONE, *filter(None, map(unit_named, _USUAL.split()))]
    return [other for other in known if convertible(other, unit)]


def convertible(source: Unit, target: Unit) -> bool:
    kinds = {source.kind, target.kind}
    return len(kinds) == 1 or kinds in ({"parts", "concentration"}, {"parts", "content"})


def convert(value: float, source: Unit, target: Unit) -> float:
    """`value` in the `target` unit, which must be `convertible`. 129.2 mg is exactly 0.1292 g."""
    shift = source.power - target.power
    return float(Decimal(repr(float(value))).scaleb(shift)) if shift else float(value)
