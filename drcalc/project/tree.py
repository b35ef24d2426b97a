"""A project is a tree of plain JSON values. An edit makes a new tree that shares all that it did not change."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from drcalc.errors import KeyPath

Tree = dict[str, Any]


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
    if inner is None:
        return tree and {name: old for name, old in tree.items() if name != key}
    return {**(tree or {}), key: inner}


def without(values: Tree, keys: Collection[str]) -> Tree:
    return {key: value for key, value in values.items() if key not in keys}
