"""What a solver finds, or why it finds nothing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, Limit, broken
from drcalc.limits.margins import design_bounds
from drcalc.line.case import Case
from drcalc.line.elements import Element
from drcalc.line.march import march
from drcalc.line.pressures import Pressures, forward
from drcalc.solving.control import Design, designed
from drcalc.solving.held import Held
from drcalc.solving.slack_flow import falls_to, without_back_pressure
from drcalc.units.display import Phrase

_SETTLED = PRESSURE_TOLERANCE / 2
# In Pa. The heat of so small a let-down moves no pressure past its tolerance.
NO_MORE_HEAT = 100.0
_MOST_ROUNDS = 20


@dataclass(eq=False)
class NoSolutionError(Exception):
    why: Phrase | str
    advice: Phrase | str
    best_flow: float | None = None
    best_doses: tuple[float, ...] = ()
    nearest: Pressures | None = None
    """The line as it came nearest to a solution."""


@dataclass(frozen=True)
class SetPoint:
    """A pressure to which the line is let down, and the most that may be set; or the least suction that may be."""

    element: int | None
    """A station; or None for the inlet."""
    pressure: float
    let_down: float
    is_suction: bool = False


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
    weakened: Solution | None = None
    """With an additive margin: the same flow and doses, where the product gives only what that counts on."""
    held: Held = field(default_factory=Held)
    """For a design that survives its upsets. `running` has them on it, and `available` does not."""


def as_it_stands(solved: Case) -> Solution:
    return Solution(solved, replace(solved, falls_to={}))


def with_set_points(solved: Case, design: Design) -> Solution:
    design = without_back_pressure(design)
    as_run = design.pressures
    running, points = replace(solved, falls_to=falls_to(as_run)), []
    if (lost := solved.inlet.pressure - float(as_run.inlet)) > _SETTLED:
        points.append(SetPoint(None, float(as_run.inlet), lost))
        running = running.between(inlet=float(as_run.inlet))
    for index in solved.running_pumps:
        if (lost := float(as_run.let_down(index))) > _SETTLED:
            points.append(SetPoint(index, float(as_run.discharge(index)), lost))
    stations = {point.element: point.pressure for point in points if point.element is not None}
    solution = Solution(solved, running.changed("set_point", stations), tuple(points))
    return with_suctions_held(solution, as_run) if solved.allows_slack else solution


def with_suctions_held(solution: Solution, running: Pressures) -> Solution:
    """With a set point at each station whose suction is what keeps the leg before it packed, or at its minimum.

    After a leg that may run slack, it is what keeps the station's own NPSH.
    """
    run, case, points = running.run, running.run.case, dict[int, SetPoint]()
    for floor in design_bounds(run):
        station = next((index for index in case.running_pumps if index >= floor.element), None)
        if station is None or abs(floor.spare(running)) > PRESSURE_TOLERANCE or floor.element < min(case.pipes):
            continue
        is_held = floor.in_hand > 0 and floor.code == "suction"
        is_held |= floor.code in ("min-pressure", "npsh" if case.allows_slack else "packed")
        suction = float(running.suction(station))
        if is_held and suction > (case.pumps[station].min_suction or 0.0) + PRESSURE_TOLERANCE:
            points[station] = SetPoint(station, suction, 0.0, is_suction=True)
    suctions = {index: point.pressure for index, point in points.items()}
    with_suctions = solution.running.changed("suction_set_point", suctions)
    return replace(solution, running=with_suctions, set_points=(*solution.set_points, *points.values()))


def set_points_for(line: Case, excused: frozenset[Key]) -> Solution:
    """Of a line with nothing left open. Raises NoSolutionError if none keep the limits."""

    def solve(case: Case, before: Solution | None) -> Solution:
        design = designed(march(case, case.flow), excused, {})
        if broken(design.floors_and_others()):
            raise NoSolutionError("", "", nearest=design.pressures)
        return with_set_points(case, design)

    return settled(line, solve)


def settled(case: Case, solve: Callable[[Case, Solution | None], Solution]) -> Solution:
    """Solve again while the answer changes what it rested on: a pump's heat and NPSH, or the heat of a let-down.

    `solve` is also given the solution before, as a place to start.
    """
    if not (case.is_heated or case.solve_for in ("pump_speed", "pump_trim")):
        return solve(case, None)
    case, solution = _first_solution(case, solve)
    has_other_flows = solution.has_other_flows
    for _ in range(_MOST_ROUNDS):
        following, change = _with_let_downs(case, solution.available, forward(solution.running))
        if change <= _SETTLED:
            break
        case, solution = following, solve(following, solution)
    return replace(solution, has_other_flows=has_other_flows)


def _first_solution(case: Case, solve: Callable[[Case, Solution | None], Solution]) -> tuple[Case, Solution]:
    """A throttled line may get through only with the heat of its own let-downs, which it does not have at first."""
    for _ in range(_MOST_ROUNDS):
        try:
            return case, solve(case, None)
        except NoSolutionError as failure:
            if failure.nearest is None or not case.is_heated:
                raise
            case, change = _with_let_downs(case, case, failure.nearest)
            if change <= NO_MORE_HEAT:
                raise
    return case, solve(case, None)


def _with_let_downs(case: Case, solved: Case, as_run: Pressures) -> tuple[Case, float]:
    """The case with its pumps as they were solved, and with these let-downs; and the most that any moved, in Pa."""
    elements: dict[int, Element] = {}
    changes = [0.0]
    for index, pump in solved.running_pumps.items():
        before, state, flow = case.pumps[index], as_run.run.states[index], as_run.run.local_flow_at(index)
        elements[index] = replace(pump, let_down=float(as_run.let_down(index)))
        head, head_before = (either.in_liquid(state).station_head(flow) for either in (pump, before))
        changes += [float(as_run.let_down(index) - before.let_down), float((head - head_before) * state.weight)]
    for index in case.restrictions:
        elements[index] = replace(case.line[index], let_down=float(as_run.let_down(index)))
        changes.append(float(as_run.let_down(index) - case.line[index].let_down))
    return case.with_elements(elements), max(map(abs, changes))
