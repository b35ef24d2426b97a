"""Liquids that a project keeps by name, so that its cases and batches can share them."""

from __future__ import annotations

from collections.abc import Callable

from drcalc.errors import KeyPath
from drcalc.project.editing import unused
from drcalc.project.inputs import fluids_of
from drcalc.project.tree import Tree, aside_of, value_at, with_aside, with_value

MOST_LIQUIDS = 200
_LONGEST_NAME = 60


def name_of(fluid: Tree) -> str | None:
    """None for a liquid that is described in place."""
    return str(fluid.get("name", "")).strip() if fluid["kind"] == "named" else None


def naming(fluid: Tree, name: str) -> Tree:
    """One of the project's liquids in this one's place. What described it is set aside."""
    notes = aside_of(fluid) | ({} if fluid["kind"] == "named" else {fluid["kind"]: dict(fluid)})
    return with_aside({"kind": "named", "name": name}, notes)


def with_name(tree: Tree, path: KeyPath, name: str) -> Tree:
    """The liquid that is described at `path` becomes one of the project's."""
    name = unused(name.strip()[:_LONGEST_NAME], tree.get("liquids", {}))
    tree = with_value(tree, ("liquids", name), dict(value_at(tree, path)))
    return with_value(tree, path, {"kind": "named", "name": name})


def renamed(tree: Tree, old: str, name: str) -> Tree:
    name = unused(name.strip()[:_LONGEST_NAME], tree["liquids"].keys() - {old})
    liquids = {name if key == old else key: liquid for key, liquid in tree["liquids"].items()}
    tree = _at_each_use(tree, old, lambda fluid: naming(fluid, name))
    for path in products_naming(tree, old):
        tree = with_value(tree, path, name)
    return with_value(tree, ("liquids",), liquids)


def without_name(tree: Tree, name: str) -> Tree:
    """Each case and batch that used it keeps its own copy."""
    liquid = tree["liquids"][name]
    tree = with_value(_at_each_use(tree, name, lambda _: dict(liquid)), ("liquids", name), None)
    return tree if tree["liquids"] else with_value(tree, ("liquids",), None)


def products_naming(tree: Tree, name: str) -> list[KeyPath]:
    """Where a product has a curve of its own for this liquid."""
    return [
        ("additives", key, "other_liquids", place, "liquid")
        for key, product in tree.get("additives", {}).items()
        for place, row in enumerate(product.get("other_liquids", ()))
        if row.get("liquid", "").strip() == name
    ]


def _at_each_use(tree: Tree, name: str, change: Callable[[Tree], Tree]) -> Tree:
    for index, case in enumerate(tree["cases"]):
        for path, fluid in fluids_of(case).items():
            if name_of(fluid) == name:
                tree = with_value(tree, ("cases", index, *path), change(fluid))
    return tree
