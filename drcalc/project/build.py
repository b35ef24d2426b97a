"""From a project's tree to its cases and additives in SI."""

from __future__ import annotations

import difflib
import functools

from drcalc.additives.catalogue import build_additive, catalogue_additive, catalogue_entries
from drcalc.additives.models import MODELS
from drcalc.additives.record import Additive
from drcalc.errors import Fault, FieldError, InputError
from drcalc.fields.reader import Reader
from drcalc.line.case import Case
from drcalc.project.case_spec import CaseSpec, build_case
from drcalc.project.faults import case_name, validated
from drcalc.project.tree import Tree


def additive_ids(tree: Tree) -> list[str]:
    """The project's own first. One of them hides a catalogue entry of the same id, which a later version may add."""
    return list({**tree.get("additives", {}), **catalogue_entries()})


def additive_entry(tree: Tree, additive_id: str) -> Tree:
    entry: Tree = tree.get("additives", {}).get(additive_id) or catalogue_entries()[additive_id]
    return entry


def read_additive(tree: Tree, additive_id: str) -> Additive:
    if additive_id in tree.get("additives", {}):
        path = ("additives", additive_id)
        spec = validated(MODELS[tree["additives"][additive_id]["model"]], tree, path)
        return build_additive(additive_id, Reader(spec, path))
    if additive_id in catalogue_entries():
        return catalogue_additive(additive_id)
    close = difflib.get_close_matches(additive_id.lower(), additive_ids(tree), 3)
    hint = f"did you mean {' or '.join(close)}?" if close else f"the ids are {', '.join(additive_ids(tree)[:40])}"
    raise InputError(f"no additive has this id; {hint}")


def read_case(tree: Tree, index: int) -> Case:
    """Raises FieldError with every fault of the case, and of the products that it uses."""
    faults: list[Fault] = []

    # The line tells additives apart by identity, so each is built once.
    @functools.cache
    def find_additive(additive_id: str) -> Additive:
        try:
            return read_additive(tree, additive_id)
        except FieldError as error:
            faults.extend(error.faults)
            raise InputError("this product has a fault of its own") from None

    path = ("cases", index)
    return build_case(Reader(validated(CaseSpec, tree, path), path, faults), case_name(tree, index), find_additive)


def read_cases(tree: Tree) -> list[Case]:
    faults: list[Fault] = []
    cases = []
    for additive_id in tree.get("additives", {}):
        try:
            read_additive(tree, additive_id)
        except FieldError as error:
            faults.extend(error.faults)
    for index in range(len(tree["cases"])):
        try:
            cases.append(read_case(tree, index))
        except FieldError as error:
            faults.extend(error.faults)
    if faults:
        raise FieldError(faults)
    return cases
