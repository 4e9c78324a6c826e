"""Immutable records, and reading or changing a value deep inside one by its path."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

__all__ = ["Address", "Record", "get", "put", "replace", "transform", "walk"]

#: The way from a document to one of its parts, as in ("quantities", "V_sample", "sources", 0, "numbers", "U").
#: A text step into a tuple picks the item that has that symbol.
Address = tuple[str | int, ...]

T = TypeVar("T")


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Base of all that is stored. Field names are part of the file format: add, but never rename."""


def get(root: Any, address: Address) -> Any:
    """The part of `root` at `address`. Raises LookupError where there is none."""
    for step in address:
        if isinstance(root, tuple):
            root = root[_position(root, step)]
        elif isinstance(root, Mapping):
            root = root[step]
        elif isinstance(root, Record) and step in root.__struct_fields__:
            root = getattr(root, str(step))
        else:
            raise KeyError(step)
    return root


def put(root: T, address: Address, value: Any) -> T:
    """A copy of `root` with `value` at `address`. All else is shared with the original."""
    node: Any = root
    if not address:
        node = value
    else:
        step, rest = address[0], address[1:]
        part = put(get(node, (step,)), rest, value) if rest else value
        if isinstance(node, tuple):
            position = _position(node, step)
            node = (*node[:position], part, *node[position + 1 :])
        elif isinstance(node, Mapping):
            node = {**node, step: part}
        else:
            node = replace(node, **{str(step): part})
    changed: T = node
    return changed


def walk(root: Any, address: Address = ()) -> Iterator[tuple[Address, Any]]:
    """Every part of `root` with its address, parents first."""
    yield address, root
    for step, child in _children(root):
        yield from walk(child, (*address, step))


def transform(root: T, change: Callable[[Any], Any]) -> T:
    """`root` rebuilt from the leaves up, with `change` applied to every part."""
    node: Any = root
    if isinstance(node, tuple):
        node = tuple(transform(item, change) for item in node)
    elif isinstance(node, Mapping):
        node = {key: transform(item, change) for key, item in node.items()}
    elif isinstance(node, Record):
        node = replace(node, **{str(name): transform(item, change) for name, item in _children(node)})
    changed: T = change(node)
    return changed


def _children(node: Any) -> Iterator[tuple[str | int, Any]]:
    if isinstance(node, tuple):
        yield from ((getattr(item, "symbol", index), item) for index, item in enumerate(node))
    elif isinstance(node, Mapping):
        yield from node.items()
    elif isinstance(node, Record):
        yield from ((name, getattr(node, name)) for name in node.__struct_fields__)


def _position(items: tuple[Any, ...], step: str | int) -> int:
    if isinstance(step, int):
        return range(len(items))[step]
    for position, item in enumerate(items):
        if getattr(item, "symbol", None) == step:
            return position
    raise KeyError(step)
