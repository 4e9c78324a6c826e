"""Verifying this installation: every shipped case, with when and where it was recomputed."""

import platform
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import msgspec
import numpy as np

from incerta import __version__, library
from incerta.core.text import Locale
from incerta.core.verification import FOOTNOTES, Checked, check_case
from incerta.core.verification_cases import AnyCase, Case

#: The files of resources/verification. They are named here, so that a missing one is no silent pass.
CASE_FILES = ("examples", "studies", "guides", "nist")


@dataclass(frozen=True)
class Verification:
    cases: tuple[Checked, ...]
    when: datetime
    computer: str
    software: str

    @property
    def passes(self) -> bool:
        return all(case.passes for case in self.cases)

    def verdict(self, locale: Locale) -> str:
        if self.passes:
            figures = sum(len(case.checks) for case in self.cases)
            return locale.tr(
                "All {cases} cases pass ({figures} figures).", cases=len(self.cases), figures=figures
            )
        return locale.tr(
            "Cases that fail: {failed} of {cases}. "
            "Do not report results from this installation: install Incerta again.",
            failed=sum(not case.passes for case in self.cases),
            cases=len(self.cases),
        )

    def particulars(self, locale: Locale) -> list[tuple[str, str]]:
        return [
            (locale.tr("Version"), f"Incerta {__version__}"),
            (locale.tr("Date"), self.when.isoformat(" ", "minutes")),
            (locale.tr("Computer"), self.computer),
            (locale.tr("Software"), self.software),
        ]


def notes(locale: Locale) -> list[str]:
    """How to read the record."""
    origin = locale.tr(
        "A figure “as published” must be met to its last printed digit, unless its tolerance says otherwise. "
        "The others come from independent calculations: those of the examples, from the GUM Tree Calculator (GTC)."
    )
    return [origin, *(f"{mark} {locale.say(words)}" for mark, words in FOOTNOTES.values())]


def shipped_cases() -> list[Case]:
    files = (library.read_toml("verification", f"{name}.toml") for name in CASE_FILES)
    return [case for content in files for case in msgspec.convert(content["cases"], list[AnyCase])]


def verify(progress: Callable[[float], object] | None = None) -> Verification:
    """`progress` is told the fraction done, and cancels by raising."""
    import scipy

    cases, checked = shipped_cases(), []
    for case in cases:
        checked.append(check_case(case, library.example))
        if progress:
            progress(len(checked) / len(cases))
    return Verification(
        cases=tuple(checked),
        when=datetime.now().astimezone(),
        computer=f"{platform.node()} ({platform.system()} {platform.release()}, {platform.machine()})",
        software=f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}",
    )
