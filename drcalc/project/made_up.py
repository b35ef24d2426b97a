"""The starting values that a case still holds, so that an answer can own up to them."""

from __future__ import annotations

from drcalc.line.case import PREDICTIONS
from drcalc.project.inputs import Input, case_inputs
from drcalc.project.starts import as_users_own, has_starting_values, starting_keys
from drcalc.project.tree import Tree, value_at
from drcalc.project.unknowns import unknown_of

_MOST_GROUPS = 5


def made_up_inputs(tree: Tree, index: int) -> list[Input]:
    if not has_starting_values(tree["cases"][index]):
        return []
    # A prediction keeps no margin, and its form shows none.
    unused = "margins" if unknown_of(tree["cases"][index]) in PREDICTIONS else None
    used = (one for one in case_inputs(tree, index) if one.path[-2] != unused)
    return [one for one in used if one.path[-1] in starting_keys(value_at(tree, one.path[:-1]))]


def accepted(tree: Tree, index: int) -> Tree:
    """The user has said that they are right as they stand."""
    for field in made_up_inputs(tree, index):
        tree = as_users_own(tree, field.path)
    return tree


def in_words(inputs: list[Input]) -> str:
    """Such as "outlet pressure; Pipe 1: wall, MAOP"."""
    groups: dict[str, list[str]] = {}
    for field in inputs:
        if field.group in ("Case", "Inlet", "Outlet"):
            groups.setdefault("", []).append(f"{field.group} {field.declared.label}".removeprefix("Case ").lower())
        elif name := _name(field, inputs):
            groups.setdefault(f"{field.group[:40]}: ", []).append(name)
    phrases = [title + ", ".join(names) for title, names in groups.items()]
    return "; ".join(phrases[:_MOST_GROUPS] + ["and more"] * (len(phrases) > _MOST_GROUPS))


def _name(field: Input, inputs: list[Input]) -> str:
    """The temperature of a viscosity is named only once that viscosity is the user's own."""
    label = field.declared.label
    if label != "at":
        return label if label.isupper() else label[0].lower() + label[1:]
    number = str(field.path[-1])[-1]
    is_covered = any(other.path == (*field.path[:-1], f"viscosity_{number}") for other in inputs)
    return "" if is_covered else f"temperature of viscosity {number}"
