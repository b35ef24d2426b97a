"""Faults in words: the place, the text found, and what would do."""

from __future__ import annotations

import difflib
from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import ValidationError

from drcalc.errors import Fault, FieldError, KeyPath, quoted
from drcalc.fields.declare import Spec
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.project.tree import Tree, value_at

S = TypeVar("S", bound=Spec)
_MOST_SHOWN = 20
_EXPECTED = {
    "missing": "this key is missing",
    "string_type": "expected text in quotes",
    "bool_type": "expected true or false",
    "list_type": "expected a list in square brackets",
    **dict.fromkeys(("dict_type", "model_type", "model_attributes_type"), "expected keys and values in braces"),
}


def validated(spec: type[S], tree: Tree, path: KeyPath = ()) -> S:
    """The part of the tree at `path`, if it has the right keys and shape."""
    part = value_at(tree, path)
    try:
        return spec.model_validate(part)
    except ValidationError as error:
        faults = [_fault(part, detail) for detail in error.errors(include_url=False, include_input=False)[:200]]
        raise FieldError([Fault((*path, *fault.path), fault.reason) for fault in faults]) from None


def _fault(part: Any, detail: Any) -> Fault:
    path: KeyPath = ()
    tagged = None
    for key in detail["loc"]:
        # Pydantic puts a union's tag into the path.
        node = value_at(part, path)
        if isinstance(node, dict) and node is not tagged and key in (node.get("kind"), node.get("model")):
            tagged = node
        else:
            path = (*path, key)
    kind, context = detail["type"], detail.get("ctx", {})
    if kind.startswith("union_tag"):
        reason = f"it must be one of {context['expected_tags']}" if "expected_tags" in context else _EXPECTED["missing"]
        return Fault((*path, context["discriminator"].strip("'")), reason.replace("'", ""))
    if kind == "extra_forbidden":
        return Fault(path, _unknown_key(str(path[-1]), value_at(part, path[:-1])))
    message = detail["msg"].removeprefix("Value error, ").replace(" after validation", "")
    return Fault(path, _EXPECTED.get(kind, message[0].lower() + message[1:]))


def _specs(base: type[Spec]) -> Iterator[type[Spec]]:
    for spec in base.__subclasses__():
        yield spec
        yield from _specs(spec)


def _unknown_key(key: str, siblings: Tree) -> str:
    known = list(max(_specs(Spec), key=lambda spec: len(spec.model_fields.keys() & siblings)).model_fields)
    close = difflib.get_close_matches(key.lower()[:100], known, 1)
    return "this key is not known; " + (f"did you mean {close[0]}?" if close else "check its spelling and its place")


def case_name(tree: Tree, index: int) -> str:
    name = value_at(tree, ("cases", index, "name"))
    return name.strip() if isinstance(name, str) and name.strip() else f"Case {index + 1}"


def case_names(tree: Tree) -> list[str]:
    return [case_name(tree, index) for index in range(len(tree["cases"]))]


def describe(tree: Tree, fault: Fault) -> str:
    """Such as: case "A", line element 2 (pipe), length "1,500 m": ..."""
    parts: list[str] = []
    for depth, key in enumerate(fault.path):
        parent = fault.path[:depth]
        if parent == ("cases",) and isinstance(key, int):
            parts[-1] = f"case {quoted(case_name(tree, key))}"
        elif parent == ("additives",):
            parts[-1] = f"additive {quoted(key)}"
        elif parent == ("liquids",):
            parts[-1] = f"liquid {quoted(key)}"
        elif isinstance(key, int) and parent[-1:] == ("line",):
            kind = value_at(tree, (*parent, key, "kind"))
            is_known = isinstance(kind, str) and kind in ELEMENT_SPECS
            parts[-1] = f"line element {key + 1}" + (f" ({kind})" if is_known else "")
        elif isinstance(key, int):
            parts[-1] += f" entry {key + 1}"
        else:
            parts.append(key[:60])
    value = value_at(tree, fault.path)
    typed = f" {quoted(value)}" if isinstance(value, str | int | float) and value != "" else ""
    return f"{', '.join(parts) or 'the project'}{typed}: {fault.reason}"


def explained(tree: Tree, error: FieldError, source: str) -> FieldError:
    faults = list(dict.fromkeys(error.faults))
    lines = [f"{source}: {describe(tree, fault)}" for fault in faults[:_MOST_SHOWN]]
    if len(faults) > _MOST_SHOWN:
        lines.append(f"{source}: and {len(faults) - _MOST_SHOWN} more")
    return FieldError(faults, "\n".join(lines))
