"""The tabs of a result, and when each applies."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from drcalc.project.tree import Tree
from drcalc.solving.result import Result


def _runs(result: Result, tree: Tree) -> bool:
    return result.operation is not None


def _has_timeline(result: Result, tree: Tree) -> bool:
    if result.operation is None:
        return False
    return result.case.schedule is not None or (result.status == "ok" and result.operation.case.is_dosed)


@dataclass(frozen=True)
class Topic:
    name: str
    tip: str
    applies: Callable[[Result, Tree], object] = _runs


TABS = {
    "overview": Topic("Overview", "The line at a glance, with its warnings", lambda result, tree: True),
    "line-ups": Topic("Line-ups", "How to run it, the next-best ways, and other flows", lambda result, _: result.plans),
    "line": Topic("Along the line", "Pressure, temperature and dose by distance, and each element's results"),
    "pipe": Topic("Friction", "The selected pipe: its figures, friction charts and velocity profiles"),
    "pumps": Topic("Pumps", "Duty, power, motors and curves", lambda result, _: result.operation and result.case.pumps),
    "dosing": Topic(
        "Dosing", "Injection rates, totes and set points", lambda result, _: result.operation and result.case.injections
    ),
    "upsets": Topic("Upsets", "If the outlet is shut or a skid trips", lambda result, _: result.status == "ok"),
    "timeline": Topic("Timeline", "Dosing starts, a skid trips, or batches go through", _has_timeline),
    "checks": Topic("Checks", "Every limit and warning, and the basis of the result"),
}
STUDIES = {
    "cost": Topic(
        "Cost",
        "What the line costs to run, and what DRA saves",
        lambda result, _: result.operation and (result.case.injections or result.case.prices),
    ),
    "compare": Topic("Compare additives", "Every additive that suits this liquid"),
    "cases": Topic("Cases side by side", "This project's cases", lambda _, tree: len(tree["cases"]) > 1),
    "sweep": Topic("Sweep", "One input stepped through a range", lambda result, tree: True),
}
TOPICS = TABS | STUDIES
