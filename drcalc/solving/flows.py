"""The flow that a line carries as it stands, and the most that it can carry within its limits."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from drcalc.limits.floors import controlled_floors, natural_floors
from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, Limit, broken, rooms
from drcalc.line.case import FASTEST, Case
from drcalc.line.march import Doses, Run, march
from drcalc.line.pressures import pressures
from drcalc.physics.constants import Array
from drcalc.physics.roots import Edge, find_edge
from drcalc.solving.control import Design, designed

SLOWEST = 1e-7
_USUAL_SPAN = math.exp(-8)
_NEAR = 1 + np.concatenate([np.geomspace(0.3, 1e-6, 14), -np.geomspace(1e-6, 0.3, 14)])


def flow_limits(case: Case) -> tuple[float, float]:
    """Of the inlet's flow: the slowest stretch all but stands, or the fastest runs at the most that is accepted."""
    areas = {index: min(duct.area for duct in pipe.ducts) for index, pipe in case.pipes.items()}
    least = case.least_flow + SLOWEST * min(areas.values())
    most = min(FASTEST * area - case.side_flows[index] for index, area in areas.items())
    return least, max(most, 2 * least)


def flow_grid(case: Case) -> Array:
    """Falling, and fine over the velocities at which lines run."""
    least, most = (flow - case.least_flow for flow in flow_limits(case))
    slow = max(most * _USUAL_SPAN, least)
    return case.least_flow + np.concatenate([np.geomspace(most, slow, 52)[:-1], np.geomspace(slow, least, 7)])


def highest_flow(case: Case, limits_at: Callable[[Array], Sequence[Limit]], near: float = math.nan) -> Edge | None:
    """At which the limits all hold. A humped pump curve can cross twice, and the higher flow is the stable one."""

    def margins(flow: Array) -> Array:
        return rooms(limits_at(flow), flow.shape)

    if near > case.least_flow:
        edge = find_edge(margins, case.least_flow + (near - case.least_flow) * _NEAR)
        if edge and edge.binding:
            return edge
    return find_edge(margins, flow_grid(case))


def flow_setting_limits(run: Run, excused: Iterable[Key] = (), *, holds_legs: bool = False) -> list[Limit]:
    """All that can set the flow, with nothing let down but by the line's own controls. The outlet's is the last."""
    full = pressures(run, run.case.inlet.pressure)
    floors = *natural_floors(run), *controlled_floors(run, excused, holds_legs=holds_legs)
    return [floor.against(full) for floor in floors]


def capacity(
    case: Case, excused: Iterable[Key] = (), near: float = math.nan, doses: Callable[[Array], Doses] | None = None
) -> Edge | None:
    """The rows that bind are those of `Design.floors_and_others`."""

    def limits_at(flow: Array) -> list[Limit]:
        return designed(march(case, flow, doses and doses(flow)), excused).floors_and_others()

    return highest_flow(case, limits_at, near)


def unchangeable(case: Case) -> frozenset[Key]:
    """What fails even at rest, where the flow has no say."""
    broken_at_rest = broken(designed(march(case, flow_limits(case)[0])).floors_and_others())
    return frozenset(limit.key for limit in broken_at_rest if not limit.rule.follows_the_flow(case, limit.element))


def bottleneck(design: Design, binding: Sequence[Limit]) -> Limit:
    """Where an upper limit, but for a station's own, made the binding limit's leg be let down, it is that limit."""
    limit = min(binding, key=lambda limit: limit.code == "outlet")
    cause = held_down_by(design, limit)
    return cause if cause and cause.element not in design.pressures.run.case.pumps else limit


def held_down_by(design: Design, limit: Limit) -> Limit | None:
    """The upper limit that keeps more pressure from reaching this lower one."""
    case = design.pressures.run.case
    if limit.key not in {bound.key for bound in design.bounds if not bound.is_upper}:
        return None
    end = limit.element + (limit.code == "outlet")
    throttling = (index for index in case.restrictions if design.pressures.let_down(index) > PRESSURE_TOLERANCE)
    start = max((index for index in (*case.running_pumps, *throttling) if index < end), default=None)
    return None if start in case.restrictions else _let_down_by(design, start)


def _let_down_by(design: Design, start: int | None) -> Limit | None:
    """The upper limit on which the leg after this pump, or after the inlet, sits."""
    case = design.pressures.run.case
    first = -1 if start is None else start
    stop = min((index for index in case.running_pumps if index > first), default=len(case.line))
    return next((limit for limit in design.ceilings() if first <= limit.element < stop and limit.is_reached), None)
