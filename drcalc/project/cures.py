"""The one action that cures a fault, where there is one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from drcalc.errors import Fault, KeyPath
from drcalc.fields.declare import is_blank
from drcalc.fields.reader import NEEDED
from drcalc.project.case_checks import ALL_HAVE_CURVES, NO_PUMP, NONE_MAY_RUN
from drcalc.project.elements.pipe import SIZES
from drcalc.project.line_editing import places_of, with_each, with_element
from drcalc.project.tree import Tree, aside_of, merged, value_at, with_value, without
from drcalc.project.unknowns import PLAN, is_found, is_gain, solving_for, unknown_of
from drcalc.project.ways import given_by
from drcalc.units import entry
from drcalc.units.display import Display


@dataclass(frozen=True, eq=False)
class Cure:
    label: str
    tree: Tree
    """The project after it."""


# Where nothing is left open for the unknown: the words for finding the flow instead, and for opening it again.
_INSTEAD = {
    "pump_head": ("Find the flow with this pump", "Find the head again"),
    "pump_speed": ("Find the flow at this speed", "Find the speed again"),
    "pump_trim": ("Find the flow at this trim", "Find the trim again"),
    "dose": ("Find the flow at this dose", "Find the dose again"),
    "cheapest_dose": ("Find the flow as the line stands", "Find the dose and the head again"),
    "diameter": ("Find the flow in this pipe", "Find the diameter again"),
}
_NOTHING_OPEN = {
    "pump_head": "no pump's head is left to find: each has a head or a curve",
    "pump_speed": "this needs a pump with a curve, and its speed left blank",
    "pump_trim": "this needs a pump with a curve, and its trim left blank",
    "diameter": "no pipe's diameter is left to find: each has a size",
}


def is_question(fault: Fault) -> bool:
    """The line is in order, but has nothing left open for the unknown, as when a pump has been given its curve."""
    return fault.path[2:] == ("solve_for",) and fault.reason.startswith("this needs")


def worded(tree: Tree, fault: Fault, display: Display) -> str:
    """The reason as a form gives it: of the number as the user's locale writes it, and in the user's units."""
    typed = value_at(tree, fault.path)
    if fault.reason.startswith(NEEDED):
        # A form shows the unit beside the field.
        return NEEDED
    if display.decimal == "," and isinstance(typed, str) and entry.two_readings(typed):
        return "the number can be read two ways"
    if is_question(fault):
        return _NOTHING_OPEN.get(unknown_of(tree["cases"][fault.path[1]]), fault.reason)
    return entry.with_own_units(fault.reason, display)


def cures(tree: Tree, index: int, faults: Sequence[Fault], display: Display) -> list[Cure]:
    offered = (cure for fault in faults for cure in _cures(tree, index, fault, display))
    return list({cure.label: cure for cure in offered}.values())


def _cures(tree: Tree, index: int, fault: Fault, display: Display) -> Iterator[Cure]:
    path, case, typed = ("cases", index), tree["cases"][index], value_at(tree, fault.path)
    inside = fault.path[2:] if fault.path[:2] == path else ()
    if inside and (cured := _for_costs(case, inside, fault.reason, display)):
        yield Cure(cured[0], with_value(tree, path, cured[1]))
    elif inside == ("solve_for",) and (unknown := unknown_of(case)) in _INSTEAD:
        instead, again = _INSTEAD[unknown]
        reopened = solving_for(case, unknown, None, display)
        if len(reopened["line"]) > len(case["line"]):
            again = "Add an injection" if unknown == "dose" else "Add what is missing"
        else:
            yield Cure(instead, with_value(tree, path, solving_for(case, "flow", None, display)))
        if unknown == "pump_head" and any(part.get("curve") for part in case["line"]):
            yield Cure("Find its speed", with_value(tree, path, solving_for(case, "pump_speed", None, display)))
        if reopened != case:
            yield Cure(again, with_value(tree, path, reopened))
    elif inside == ("flow",) and is_gain(typed) and unknown_of(case) != "dose":
        yield Cure("Find the dose for it", with_value(tree, path, solving_for(case, "dose", None, display)))
    elif inside == ("line",) and not places_of(case, "pipe"):
        yield Cure("Add a pipe", with_value(tree, path, with_element(case, "pipe", len(case["line"]))[0]))
    elif inside and inside[0] != "line" and typed is not None and is_found(case, inside):
        yield Cure("Clear it, and find it", with_value(tree, fault.path, None))
    elif inside[:1] == ("line",) and "needs the pipe's outside diameter" in fault.reason:
        for label, pipe in _with_no_wall(value_at(case, inside[:2]), unknown_of(case), display):
            yield Cure(label, with_value(tree, fault.path[:4], pipe))
    elif isinstance(typed, str):
        for reading in entry.two_readings(typed):
            yield Cure(f"I mean {reading.replace('.', display.decimal)}", with_value(tree, fault.path, reading))


def _for_costs(case: Tree, inside: KeyPath, reason: str, display: Display) -> tuple[str, Tree] | None:
    """The words and the case, where the fault stands between a line and its cheapest operation or dose."""
    if reason == ALL_HAVE_CURVES:
        return "Find the cheapest operation", solving_for(case, PLAN, None, display)
    if reason == NO_PUMP:
        return "Add a pump", with_element(case, "pump", 0)[0]
    if reason == NONE_MAY_RUN:
        return "Let every station run", with_each(case, places_of(case, "pump"), {"switched_off": None})
    if inside == ("allow_slack",) and unknown_of(case) == PLAN:
        return "Allow no slack flow", without(case, ["allow_slack"])
    if inside[0] == "line" and inside[2:] == ("price",) and reason.startswith(NEEDED):
        return _with_price_shared(case, case["line"][inside[1]].get("additive"))
    return None


def _with_price_shared(case: Tree, additive: str | None) -> tuple[str, Tree] | None:
    """Where the other skids of the same product agree on its price."""
    skids = [place for place in places_of(case, "injection") if case["line"][place].get("additive") == additive]
    unpriced = [place for place in skids if is_blank(case["line"][place].get("price"))]
    prices = {case["line"][place]["price"] for place in skids if place not in unpriced}
    if len(prices) != 1:
        return None
    return "Use the same price at each skid", with_each(case, unpriced, {"price": prices.pop()})


def _with_no_wall(pipe: Tree, unknown: str, display: Display) -> Iterator[tuple[str, Tree]]:
    """A grade and a change of wall need a wall, which a pipe lacks when it is given, or sought, by its bore."""
    if unknown != "diameter" or pipe.get("inner_diameter"):
        way = "Nominal size" if aside_of(pipe).get("Nominal size") else "Outside diameter"
        yield f"Give its {way.lower()}", given_by(pipe, SIZES, way, display)
    sections = pipe.get("sections", [])
    with_maop = [without(row, ["wall", "grade"]) for row in sections if row.get("max_pressure")]
    ungraded = merged(without(pipe, ["grade", "design_factor", "joint_factor"]), {"sections": with_maop or None})
    yield f"Leave out its grade{' and walls' * any(row.get('wall') for row in sections)}", ungraded
