"""The ways to give an end of the line: a point in the pipe, a tank by its pressure, or a tank by its level."""

from __future__ import annotations

from drcalc.fields.declare import is_blank
from drcalc.project.line_editing import with_tank
from drcalc.project.tree import Tree, aside_of, merged, values_at, with_aside, with_value, without


def end_way(case: Tree, end: str) -> str:
    """Pipe, tank or level."""
    values = values_at(case, (end,))
    if not is_blank(values.get("level")) or aside_of(values).get("by level"):
        return "level"
    return str(values.get("kind") or "pipe").strip().lower()


def with_end_way(case: Tree, end: str, way: str) -> Tree:
    """With a level, the pressure is that over the liquid and not that at the nozzle, so each way keeps its own."""
    was_level, values = end_way(case, end) == "level", values_at(case, (end,))
    if was_level != (way == "level"):
        left = {key: values[key] for key in ("pressure", "level") if key in values}
        other = aside_of(values).get("other way", {})
        notes = {"other way": left, "by level": not was_level or None}
        values = with_aside(merged(without(values, left), other), notes)
        case = with_value(case, (end,), values)
    is_tank = way != "pipe"
    return case if is_tank == (values.get("kind") == "tank") else with_tank(case, end, is_tank=is_tank)


def is_up_to_maop(case: Tree) -> bool:
    """Whether a design may leave the inlet pressure blank, to have all that the first pipe is rated for."""
    first: Tree = next((part for part in case["line"] if part["kind"] != "injection"), {})
    return first.get("kind") == "pipe" and not (is_blank(first.get("max_pressure")) and is_blank(first.get("grade")))
