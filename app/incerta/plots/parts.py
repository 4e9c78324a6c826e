"""The parts of a budget as the diagram and the pie show them: a name, a share and where a click leads."""

from collections.abc import Sequence
from dataclasses import dataclass

from incerta.core.budget import Effect, Row
from incerta.core.record import Address
from incerta.core.text import Locale, Words

_LISTED_IN_A_TIP = 20


@dataclass(frozen=True)
class Part:
    name: str
    share: float
    #: None for a group of parts that have nothing in common.
    address: Address | None
    tip: str


def quantity_part(row: Row, locale: Locale) -> Part:
    detail = _figures(row, row.unit, locale) if row.effects else locale.tr("No sources of uncertainty")
    name = locale.say(row.name)
    return Part(name, row.share, row.quantity.address, f"{name}\n{detail}")


def source_part(row: Row, effect: Effect, locale: Locale) -> Part:
    name = locale.say(effect.source.title)
    tip = f"{locale.say(row.name)} › {name}\n{_figures(effect, row.unit, locale)}"
    return Part(name, effect.share, effect.address, tip)


def grouped(name: Words, parts: Sequence[Part], address: Address | None, locale: Locale) -> Part:
    lines = [f"{part.name}: {locale.percent(part.share)}" for part in parts[:_LISTED_IN_A_TIP]]
    tip = "\n".join(lines) + ("\n…" if len(parts) > len(lines) else "")
    return Part(locale.say(name), sum(part.share for part in parts), address, tip)


def _figures(part: Row | Effect, unit: str, locale: Locale) -> str:
    u = f"u = {locale.number(part.u, 3)} {unit}".strip()
    return f"{u}\n{locale.tr('Share')}: {locale.percent(part.share)}"
