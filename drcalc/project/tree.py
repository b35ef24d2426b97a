"""A project is a tree of plain JSON values. An edit makes a new tree that shares all that it did not change."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from drcalc.errors import KeyPath

Tree = dict[str, Any]


class _WithAside(dict[str, Any]):
    """Values, and what was set aside from them while the user tries another choice.

    What is aside moves with its element and comes back with Undo. It is never compared, calculated with or saved.
    """

    aside: Tree


def aside_of(values: object) -> Tree:
    return values.aside if isinstance(values, _WithAside) else {}


def with_aside(values: Tree, changes: Mapping[str, Any]) -> Tree:
    """None forgets an entry."""
    aside = {key: value for key, value in {**aside_of(values), **changes}.items() if value is not None}
    if not aside:
        return dict(values)
    noted = _WithAside(values)
    noted.aside = aside
    return noted


def merged(values: Tree, changes: Mapping[str, Any]) -> Tree:
    """None removes a key."""
    changed = {key: value for key, value in {**values, **changes}.items() if value is not None}
    return with_aside(changed, aside) if (aside := aside_of(values)) else changed


def without(values: Tree, keys: Collection[str]) -> Tree:
    return merged(values, dict.fromkeys(keys))


def value_at(tree: Any, path: KeyPath) -> Any:
    """None where the path leads nowhere."""
    for key in path:
        if isinstance(tree, dict):
            tree = tree.get(key)
        elif isinstance(tree, list | tuple) and isinstance(key, int) and key < len(tree):
            tree = tree[key]
        else:
            return None
    return tree


def values_at(tree: Any, path: KeyPath) -> Tree:
    """A group of fields, or none. One that is empty still has what was set aside from it."""
    values: Tree | None = value_at(tree, path)
    return {} if values is None else values


def with_value(tree: Tree, path: KeyPath, value: Any) -> Tree:
    """None removes a key, or an entry of a list. An index one past the end appends."""
    changed: Tree = _replaced(tree, path, value)
    return changed


def _replaced(tree: Any, path: KeyPath, value: Any) -> Any:
    if not path:
        return value
    key, inner = path[0], _replaced(value_at(tree, path[:1]), path[1:], value)
    if isinstance(key, int):
        entries = tree or []
        return [*entries[:key], *([] if inner is None else [inner]), *entries[key + 1 :]]
    return None if tree is None and inner is None else merged({} if tree is None else tree, {key: inner})
