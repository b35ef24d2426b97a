"""How the elements are shown: each kind has a file here, named after it, that holds its `VIEW`."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Iterator, Mapping
from typing import Any

from drcalc.line.elements import ElementResult
from drcalc.line.operation import Operation
from drcalc.project.elements import ELEMENT_SPECS
from drcalc.project.summaries import said
from drcalc.project.tree import Tree
from drcalc.report.elements.view import ElementView
from drcalc.report.places import distance_kind
from drcalc.report.symbols import Loss
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.units.display import Amount, Display

Results = list[ElementResult[Any]]


@functools.cache
def view_of(kind: str) -> ElementView[Any]:
    view: ElementView[Any] = importlib.import_module(f"{__name__}.{kind}").VIEW
    return view


def by_group(operation: Operation) -> dict[str, Results]:
    """In the order of the kinds, and within each in the line's."""
    groups: dict[str, Results] = {view_of(kind).group: [] for kind in ELEMENT_SPECS}
    for result in operation.results:
        groups[view_of(result.element.KIND).group].append(result)
    return {group: results for group, results in groups.items() if results}


def losses_in(result: ElementResult[Any]) -> dict[Loss, float]:
    return view_of(result.element.KIND).losses(result)


def elements_as_json(operation: Operation | None) -> dict[str, list[dict[str, Any]]]:
    """Every kind has its list, even where the line has none of it."""
    lists: dict[str, list[dict[str, Any]]] = {view_of(kind).json_key: [] for kind in ELEMENT_SPECS}
    for result in operation.results if operation else ():
        view = view_of(result.element.KIND)
        lists[view.json_key].append({"name": result.element.name, **view.as_json(result)})
    return lists


def element_tables(operation: Operation) -> Iterator[Table]:
    case = operation.case
    for group, results in by_group(operation).items():
        kind = results[0].element.KIND
        if (view := view_of(kind)).columns:
            name = kind.capitalize() if group == view.title else "Name"
            columns = Column(name), Column("At", distance_kind(case), 3), *view.columns
            rows = [
                (result.element.name, case.distances[result.index], *view_of(result.element.KIND).row(result))
                for result in results
            ]
            yield without_empty_columns(Table(group, columns, rows, elements=[result.index for result in results]))


def element_summary(typed: Tree, solved: Mapping[str, Amount], display: Display) -> str:
    """Its main values. `solved` holds those that were solved for, by key."""

    def say(key: str) -> str:
        as_typed = said(ELEMENT_SPECS[typed["kind"]], typed, key, display)
        return as_typed or (display.say(solved[key]) if key in solved else "")

    return view_of(typed["kind"]).summary(typed, say, display)
