"""A piece of advice from the review. It never blocks a result."""

from collections.abc import Callable
from dataclasses import dataclass

from incerta.core.document import Document
from incerta.core.record import Address
from incerta.core.text import Text, Words


@dataclass(frozen=True)
class Remedy:
    """An edit that settles a finding with one click."""

    label: Text
    apply: Callable[[Document], Document]
    #: Asked first, where a stray click would do harm.
    question: Text | None = None


@dataclass(frozen=True)
class Finding:
    #: Public: programs read it from --json.
    code: str
    #: What is wrong and what to do, in plain words.
    message: Words
    #: The field that a click goes to.
    address: Address
    remedy: Remedy | None = None
