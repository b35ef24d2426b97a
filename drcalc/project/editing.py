"""Edits that change more than one value. Each takes a tree and returns a new one."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection

from drcalc.additives.models import MODELS
from drcalc.project.faults import case_names
from drcalc.project.line_editing import places_of, skid_place, with_each, with_element
from drcalc.project.tree import Tree, merged, with_value, without
from drcalc.units import kinds
from drcalc.units.convert import quantity_text


def unused(name: str, taken: Collection[str], separator: str = " ") -> str:
    names = itertools.chain([name], (f"{name}{separator}{number}" for number in itertools.count(2)))
    return next(candidate for candidate in names if candidate not in taken)


def with_case(tree: Tree, case: Tree, name: str) -> Tree:
    return {**tree, "cases": [*tree["cases"], merged(case, {"name": unused(name[:200], case_names(tree))})]}


def renamed_case(tree: Tree, index: int, name: str) -> Tree:
    """Trials name the case that they were taken on, so they follow."""
    others = case_names(tree)
    old = others.pop(index)
    name = unused(name, others)
    for place, trial in enumerate(tree.get("trials", [])):
        if trial.get("case") == old:
            tree = with_value(tree, ("trials", place, "case"), name)
    return with_value(tree, ("cases", index, "name"), name)


def new_product(model: str) -> Tree:
    """Its dose basis is left to be chosen, because a wrong one gives wrong rates."""
    return {"model": model, "name": "New product", **MODELS[model].START}


def _slug(product: Tree) -> str:
    return re.sub(r"\W+", "-", product.get("name", "").lower()).strip("-")[:40] or "product"


def with_product(tree: Tree, product: Tree, taken: Collection[str], wanted_id: str = "") -> tuple[Tree, str]:
    """Under an id that is not in use, which is returned too."""
    product_id = unused(wanted_id or _slug(product), taken, "-")
    return with_value(tree, ("additives", product_id), product), product_id


def named_by_name(tree: Tree, product_id: str, taken: Collection[str]) -> tuple[Tree, str]:
    """A product whose id was made before it had a name gets one from its name, and its injections follow."""
    product = tree["additives"][product_id]
    if not product_id.startswith(("new-product", "copy-of-")) or product_id.startswith(_slug(product)):
        return tree, product_id
    new_id = unused(_slug(product), taken, "-")
    products = {new_id if key == product_id else key: other for key, other in tree["additives"].items()}
    for index, case in enumerate(tree["cases"]):
        for place, part in enumerate(case["line"]):
            if part.get("additive") == product_id:
                tree = with_value(tree, ("cases", index, "line", place, "additive"), new_id)
    return with_value(tree, ("additives",), products), new_id


def with_additive_replaced(case: Tree, old_id: object, new_id: str) -> Tree:
    """At every injection that doses the old one, since a line's skids mostly share a product."""
    places = [place for place in places_of(case, "injection") if case["line"][place].get("additive") == old_id]
    return with_each(case, places, {"additive": new_id})


def using_additive(case: Tree, additive_id: str) -> Tree:
    """At every injection; with none, at a new one just after the first pump."""
    if not places_of(case, "injection"):
        case = with_element(case, "injection", skid_place(case))[0]
    return with_each(case, places_of(case, "injection"), {"additive": additive_id})


def with_roughness(case: Tree, roughness: float) -> Tree:
    typed = {"roughness": quantity_text(roughness, kinds.BORE, digits=4)}
    line = [without(part, ["material"]) | typed if part["kind"] == "pipe" else part for part in case["line"]]
    return {**case, "line": line}
