"""Words and numbers for people, in their language and with their decimal mark."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from incerta.core.record import Record

Language = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")


class Label(Record, frozen=True):
    """A name stored with the data, in both languages. What a user typed is the same in both."""

    en: str = ""
    es: str = ""

    @classmethod
    def plain(cls, text: str) -> "Label":
        return cls(text, text)

    def __bool__(self) -> bool:
        return bool(self.en or self.es)


class Text:
    """A message of the program, translated when it is shown.

    The template must be an English literal: the translation test finds it in the source.
    """

    __slots__ = ("arguments", "template")

    def __init__(self, template: str, /, **arguments: object) -> None:
        self.template = template
        self.arguments = arguments

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and (self.template, self.arguments) == (
            other.template,
            other.arguments,
        )

    def __hash__(self) -> int:
        return hash(self.template)

    def __repr__(self) -> str:
        return f"Text({ENGLISH.say(self)!r})"


Words = Text | Label | str


def with_unit(name: Words, unit: str) -> Words:
    return Text("{name} ({unit})", name=name, unit=unit) if unit else name


class InputError(Exception):
    """Input that cannot be used. The message is for the user and names the field, cell or file."""

    def __init__(self, message: Text) -> None:
        super().__init__(ENGLISH.say(message))
        self.message = message


@dataclass(frozen=True)
class Locale:
    """A language and a decimal mark, which users choose apart."""

    language: Language = "en"
    decimal_mark: str = "."
    catalog: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)

    def tr(self, template: str, /, **arguments: object) -> str:
        """Translate an English literal and fill in its {names}."""
        return self._fill(template, arguments)

    def say(self, words: Words) -> str:
        if isinstance(words, Text):
            return self._fill(words.template, words.arguments)
        if isinstance(words, Label):
            return words.es if self.language == "es" else words.en
        return words

    def number(self, value: float, digits: int = 6) -> str:
        """`value` to at most `digits` significant digits, never dropping any before the mark."""
        if not math.isfinite(value):
            return "—" if math.isnan(value) else "∞" if value > 0 else "-∞"
        whole = 10 ** (digits - 1) <= abs(value) < 1e9
        return self.exact(round(value) if whole else float(f"{value:.{digits}g}"))

    def exact(self, value: float) -> str:
        """The shortest text that reads back as `value`."""
        shortest = Decimal(repr(float(value) + 0.0)).normalize()
        plain = value == 0 or 1e-5 <= abs(value) < 1e12
        return self.marked(f"{shortest:f}" if plain else f"{shortest:e}".replace("e+", "e"))

    def padded(self, number: str, decimals: int) -> str:
        """A number as `exact` or `number` gave it, with zeros added up to `decimals`."""
        whole, _, fraction = number.partition(self.decimal_mark)
        if len(fraction) >= decimals or not (whole.lstrip("-") + fraction).isdigit():
            return number
        return f"{whole}{self.decimal_mark}{fraction.ljust(decimals, '0')}"

    def fixed(self, value: float, decimals: int) -> str:
        return self.marked(f"{value:z.{decimals}f}")

    def percent(self, value: float, decimals: int = 1) -> str:
        """`value` is in per cent already."""
        return f"{self.fixed(value, decimals)} %"

    def marked(self, numbers: str) -> str:
        """Text that holds only numbers written with points, with this decimal mark instead."""
        return numbers.replace(".", self.decimal_mark)

    def _fill(self, template: str, arguments: Mapping[str, object]) -> str:
        translated = self.catalog.get(template, template)
        return translated.format_map({name: self._show(value) for name, value in arguments.items()})

    def _show(self, argument: object) -> str:
        if isinstance(argument, Text | Label):
            return self.say(argument)
        if isinstance(argument, Decimal):  # Rounded already: its trailing zeros count.
            return self.marked(f"{argument:f}")
        if isinstance(argument, tuple):
            return ", ".join(map(self._show, argument))
        return self.number(argument) if isinstance(argument, float) else str(argument)


ENGLISH = Locale()
