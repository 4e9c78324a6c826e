"""What ships with the program: translations, methods and examples."""

import tomllib
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from incerta.core.text import Language, Locale


def resource(*parts: str) -> Traversable:
    return files("incerta.resources").joinpath(*parts)


def read_toml(*parts: str) -> dict[str, Any]:
    return tomllib.loads(resource(*parts).read_text(encoding="utf-8"))


def _names_in(*folder: str) -> list[str]:
    names = (item.name for item in resource(*folder).iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


@cache
def locale(language: Language = "en", decimal_mark: str | None = None) -> Locale:
    """The locale for `language`, with its usual decimal mark unless one is given."""
    catalog: dict[str, str] = {}
    if language != "en":
        for name in _names_in("translations", language):
            catalog |= read_toml("translations", language, f"{name}.toml")
    return Locale(language, decimal_mark or ("," if language == "es" else "."), catalog)
