"""The same line with no additive: the figures that are shown beside a result, and what it would take to hold the flow.

The second is information and no check, since every debottlenecking would fail it.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass, replace

from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit, broken
from drcalc.limits.margins import design_bounds
from drcalc.limits.rules import all_limits
from drcalc.line.case import Case
from drcalc.line.elements import Element
from drcalc.line.elements.pump import PumpResult
from drcalc.line.march import march
from drcalc.line.operation import Operation, operate
from drcalc.line.pressures import pressures
from drcalc.physics.constants import GRAVITY
from drcalc.solving.calculate import assess
from drcalc.solving.control import ANY_HEAD, INLET, Design, least_heads, least_inlet
from drcalc.solving.result import Result
from drcalc.solving.solution import Solution, as_it_stands, settled, with_set_points
from drcalc.solving.solver import solved_values


@dataclass(frozen=True)
class StationNeed:
    index: int
    needed: PumpResult
    head_available: float | None
    """At this flow. None for a pump that is being sized."""
    broken: tuple[Limit, ...]
    """At the station and in its leg."""

    @property
    def lacks_head(self) -> bool:
        spare = PRESSURE_TOLERANCE / (self.needed.density * GRAVITY)
        return self.head_available is not None and self.needed.head > self.head_available + spare


@dataclass(frozen=True)
class HeldFlow:
    operation: Operation
    """Each station gives the head that its leg needs, past its curve and its limits if it must."""
    stations: tuple[StationNeed, ...]
    broken: tuple[Limit, ...]
    inlet_available: float | None
    """None where the inlet pressure is what is solved for."""

    @property
    def lacks_inlet_pressure(self) -> bool:
        return self.inlet_available is not None and self.operation.inlet > self.inlet_available + PRESSURE_TOLERANCE


def held_flow(result: Result) -> HeldFlow | None:
    """At the result's flow, with no additive."""
    if result.operation is None or result.solution is None:
        return None
    treated, line = result.operation, result.solution.available.untreated()
    sized = [index for index, pump in line.running_pumps.items() if pump.is_open and pump.solved_for == "head"]
    follows = sized or ([] if result.case.solve_for == "inlet_pressure" else list(line.running_pumps))
    freed: dict[int, Element] = {}
    for index, pump in line.running_pumps.items():
        duty = treated.pumps[index]
        fixed = replace(pump, head=duty.head, curve=None, efficiency=duty.efficiency, npsh_required=duty.npsh_required)
        freed[index] = replace(fixed if index in follows else pump, max_discharge=None)

    def solve(case: Case, before: Solution | None) -> Solution:
        run, opened = march(case, case.flow), dict.fromkeys(follows, ANY_HEAD)
        floors = [bound for bound in design_bounds(run, result.excused) if not bound.is_upper]
        needed = float(least_inlet(run, floors, opened))
        case = case.between(inlet=max(needed, case.inlet.pressure) if follows else needed)
        heads = least_heads(replace(run, case=case), floors, opened, shared=case.solve_for == "pump_head")
        case = case.changed("head", {index: float(head) for index, head in heads.items()})
        if not case.allows_slack:
            return as_it_stands(case)
        run = replace(run, case=case)
        return with_set_points(case, Design(pressures(run, case.inlet.pressure, heads), floors, heads, result.excused))

    operation = operate(settled(replace(line.with_elements(freed), allows_slack=result.may_run_slack), solve).running)
    with_limits = operation.case.changed("max_discharge", {i: pump.max_discharge for i, pump in line.pumps.items()})
    failing = broken(all_limits(replace(operation.pressures, run=replace(operation.pressures.run, case=with_limits))))
    starts = list(line.running_pumps)
    stations = []
    for index, stop in zip(starts, [*starts[1:], len(line.line)], strict=False):
        head_available = None if index in sized else treated.pumps[index].head
        in_its_leg = tuple(limit for limit in failing if index <= limit.element < stop)
        stations.append(StationNeed(index, operation.pumps[index], head_available, in_its_leg))
    inlet = None if result.case.solve_for == "inlet_pressure" else line.inlet.pressure
    inlet = inlet and min(inlet, result.solution.held.shutdowns.get(INLET, inlet))
    return HeldFlow(operation, tuple(stations), tuple(failing), inlet)


@functools.lru_cache(maxsize=2)
def at_same_flow(result: Result) -> Operation | None:
    """With the heads or the inlet pressure that this takes. None where the line is not dosed. Several blocks ask."""
    untreated = held_flow(result) if result.operation and result.operation.case.is_dosed else None
    return untreated.operation if untreated else None


def same_answer(result: Result) -> float | None:
    """The first value that the case's own question gives with every skid stopped. None where none is valid."""
    untreated = assess(result.case.untreated())
    if untreated.operation is None or untreated.status != "ok":
        return None
    return float(solved_values(untreated.case, untreated.operation.case)[0])


def pumps_without_dra(result: Result) -> Operation | None:
    """Where the flow is the answer, the pumps run back up their curves. Otherwise they must still give the flow."""
    if result.case.solve_for not in ("flow", "capacity"):
        return at_same_flow(result)
    return operate(result.untreated_line) if result.untreated_line else None
