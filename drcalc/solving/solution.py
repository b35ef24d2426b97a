"""What a solver finds, or why it finds nothing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit
from drcalc.line.case import Case
from drcalc.line.elements import Element
from drcalc.line.pressures import forward
from drcalc.solving.control import Design
from drcalc.solving.flows import let_down_by
from drcalc.units.display import Phrase

_SETTLED = PRESSURE_TOLERANCE / 2
_MOST_ROUNDS = 20


@dataclass(eq=False)
class NoSolutionError(Exception):
    why: Phrase | str
    advice: Phrase | str
    best_flow: float | None = None
    best_doses: tuple[float, ...] = ()


@dataclass(frozen=True)
class SetPoint:
    """A pressure to which a design lets the line down. It is the most that may be set."""

    element: int | None
    """A station, at its discharge; or None for the inlet."""
    pressure: float
    let_down: float
    because: Limit | None


@dataclass(frozen=True, eq=False)
class Solution:
    available: Case
    """With nothing left open, and all the pressure that the inlet and the pumps have to give."""
    running: Case
    """The same with its set points, so that it runs as designed with no more solving."""
    set_points: tuple[SetPoint, ...] = ()
    bottleneck: Limit | None = None
    held_by: Limit | None = None
    """A station's maximum discharge that keeps more pressure from the bottleneck."""
    has_other_flows: bool = False


def as_it_stands(solved: Case) -> Solution:
    return Solution(solved, solved)


def with_set_points(solved: Case, design: Design) -> Solution:
    found, running, points = design.pressures, solved, []
    if (lost := solved.inlet.pressure - float(found.inlet)) > _SETTLED:
        points.append(SetPoint(None, float(found.inlet), lost, let_down_by(design, None)))
        running = running.between(inlet=float(found.inlet))
    for index in solved.running_pumps:
        if (lost := float(found.let_down(index))) > _SETTLED:
            points.append(SetPoint(index, float(found.discharge(index)), lost, let_down_by(design, index)))
    stations = {point.element: point.pressure for point in points if point.element is not None}
    return Solution(solved, running.changed("set_point", stations), tuple(points))


def settled(case: Case, solve: Callable[[Case, Solution | None], Solution]) -> Solution:
    """Solve again while the answer changes what it rested on: a pump's heat and NPSH, or the heat of a let-down.

    `solve` is also given the solution before, as a place to start.
    """
    solution = first = solve(case, None)
    if not (case.is_heated or case.solve_for in ("pump_speed", "pump_trim")):
        return solution
    for _ in range(_MOST_ROUNDS):
        found = forward(solution.running)
        controls: dict[int, Element] = {}
        change = 0.0
        for index, pump in solution.available.running_pumps.items():
            lost, before = float(found.let_down(index)), case.pumps[index]
            controls[index], flow = replace(pump, let_down=lost), found.run.local_flow_at(index)
            state = found.run.states[index]
            head, head_before = (one.in_liquid(state).station_head(flow) for one in (pump, before))
            gained = (head - head_before) * state.weight
            change = max(change, abs(lost - before.let_down), abs(float(gained)))
        for index, valve in case.valves.items():
            controls[index] = replace(valve, let_down=float(found.let_down(index)))
            change = max(change, abs(float(found.let_down(index)) - valve.let_down))
        if change <= _SETTLED:
            break
        case = case.with_elements(controls)
        solution = solve(case, solution)
    return replace(solution, has_other_flows=first.has_other_flows)
