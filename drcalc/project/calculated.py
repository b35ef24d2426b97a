"""From a project's file to its results."""

from __future__ import annotations

from pathlib import Path

from drcalc.errors import FieldError
from drcalc.project.build import read_cases
from drcalc.project.faults import explained
from drcalc.project.files import load_project
from drcalc.project.tree import Tree
from drcalc.solving.calculate import calculate
from drcalc.solving.result import Result


def calculated(path: Path) -> tuple[Tree, list[Result]]:
    tree = load_project(path)
    try:
        return tree, [calculate(case) for case in read_cases(tree)]
    except FieldError as error:
        raise explained(tree, error, str(path)) from None
