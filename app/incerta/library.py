"""What ships with the program: translations, methods and examples."""

import tomllib
from dataclasses import dataclass
from functools import cache, reduce
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, TypeVar

import msgspec

from incerta.core.chains import add_material, add_step, solutions
from incerta.core.document import Document
from incerta.core.edits import add_analyte
from incerta.core.record import Record, put, replace
from incerta.core.sources import Source
from incerta.core.text import InputError, Label, Language, Locale, Text

R = TypeVar("R", bound=Record)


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


def method_keys() -> list[str]:
    """The methods, in the order of their tabs."""
    return sorted(_names_in("methods"), key=lambda key: _method_file(key)["order"])


@cache
def _method_file(key: str) -> dict[str, Any]:
    return read_toml("methods", f"{key}.toml")


@cache
def empty_document(method: str) -> Document:
    """A new budget: the method's quantities and usual sources, with only its constants filled in."""
    content = dict(_method_file(method))
    del content["order"]
    analytes = content.pop("analytes", ())
    if not analytes:
        content["measurands"] = [{"symbol": content["quantities"][-1]["symbol"]}]
    content["method"] = {"key": method, **content["method"]}
    document = msgspec.convert({"measurands": [], **content}, Document)
    return _completed(reduce(add_analyte, analytes, document))


@dataclass(frozen=True)
class ExampleInfo:
    name: str
    method: str
    title: Label


@cache
def _example_file(name: str) -> dict[str, Any]:
    return read_toml("examples", f"{name}.toml")


def examples() -> list[ExampleInfo]:
    """Every example, by method. The first of each method has the method's own name."""
    found = [(name, _example_file(name)) for name in _names_in("examples")]
    listed = [ExampleInfo(name, content["method"], Label(**content["title"])) for name, content in found]
    order = method_keys()
    return sorted(listed, key=lambda info: order.index(info.method))


@cache
def example(name: str) -> Document:
    """The example `name`: its method, or the example that it `extends`, with its own data laid over."""
    if name not in (known := _names_in("examples")):
        raise InputError(
            Text("There is no example “{name}”. There are: {known}.", name=name, known=tuple(known))
        )
    content = dict(_example_file(name))
    method, base = content.pop("method"), content.pop("extends", None)
    del content["title"]
    document = example(base) if base else empty_document(method)
    for calibrated, steps in content.pop("chains", {}).items():
        document = add_material(document, calibrated)
        for _ in range(steps):
            document = add_step(document, calibrated, solutions(document, calibrated)[-1].symbol)
    for symbol, fields in content.pop("quantities", {}).items():
        document = put(document, document[symbol].address, _overlaid(document[symbol], _marked(fields)))
    data = {key: _marked(content[key]) for key in ("samples", "study") if key in content}
    return _completed(_overlaid(document, content | data))


def _overlaid(record: R, fields: dict[str, Any]) -> R:
    return msgspec.convert(msgspec.to_builtins(record) | fields, type(record))


def _marked(content: Any) -> Any:
    """`content` with every number marked as an example's."""
    if isinstance(content, dict):
        return {key: _marked(item) for key, item in content.items()}
    if isinstance(content, list):
        return [_marked(item) for item in content]
    return {"example": content} if type(content) in (int, float) else content


def _completed(document: Document) -> Document:
    """`document` with the fields that its sources leave to their defaults."""
    quantities = (
        replace(quantity, sources=tuple(map(Source.completed, quantity.sources)))
        for quantity in document.quantities
    )
    return replace(document, quantities=tuple(quantities))
