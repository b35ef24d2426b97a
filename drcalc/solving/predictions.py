"""What a line does as it stands.

A flow or an inlet pressure keeps the outlet pressure and the stations' minimum suctions. Each station also holds the
suction that keeps the leg before it packed and over its minimum pressure. After the last one, the line may run slack;
where the case allows slack flow, any leg may.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from drcalc.limits.bounds import Bound
from drcalc.limits.breaches import where
from drcalc.limits.floors import controlled_floors, natural_floors
from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, Limit, broken
from drcalc.limits.rules import pressure_bounds
from drcalc.line.case import FASTEST, Case
from drcalc.line.march import Run, march
from drcalc.line.pressures import Pressures, pressures
from drcalc.line.state import at_start
from drcalc.physics.constants import Array
from drcalc.solving.control import Design, least_inlet
from drcalc.solving.flows import flow_limits, flow_setting_limits, highest_flow
from drcalc.solving.slack_flow import as_it_runs, falls_to
from drcalc.solving.solution import NoSolutionError, Solution, as_it_stands, with_set_points, with_suctions_held
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase


def inlet_pressure(case: Case, before: Solution | None) -> Solution:
    run = march(case, case.flow)
    needed = least_inlet(run, [*natural_floors(run), *controlled_floors(run, holds_legs=True)])
    solved = case.between(inlet=max(float(needed), float(at_start(run.states[0].properties.least_pressure))))
    run = replace(run, case=solved)
    # A station's maximum discharge may keep a leg from its minimum pressure, which is then judged.
    if short := broken(flow_setting_limits(run)):
        raise _throttled_short(run, min(short, key=lambda limit: float(limit.margin)))
    return _running(run, (), holds_legs=True)


def _throttled_short(run: Run, short: Limit) -> NoSolutionError:
    case, full = run.case, pressures(run, run.case.inlet.pressure)
    before = range(short.element + 1)
    throttling = (index for index in before if full.totals[index + 1] > run.lets_down_to(index) - PRESSURE_TOLERANCE)
    names = ", ".join(case.line[index].name for index in throttling)
    place = Phrase("the suction of {}" if short.code == "suction" else "{}", where(case, short))
    lack = Amount(-float(short.margin), kinds.PRESSURE_DROP, 3)
    why = Phrase("With {} at the most that it lets through, the pressure is short by {} at {}.", names, lack, place)
    advice = "Lower the flow, dose more, or solve for the flow to see the most that passes."
    return NoSolutionError(why, advice, nearest=full)


def outlet_pressure(case: Case, before: Solution | None) -> Solution:
    full = pressures(march(case, case.flow), case.inlet.pressure)
    return as_it_stands(case.between(outlet=float(full.outlet)))


def flow(case: Case, before: Solution | None) -> Solution:
    return _flow(case, before.running.flow if before else math.nan, holds_legs=True)


def flow_at_set_points(case: Case, before: Solution | None, near: float = math.nan) -> Solution:
    """With nobody acting: a station holds no more suction than it is set to, so any leg may run slack."""
    return _flow(case, before.running.flow if before else near, holds_legs=False)


def _flow(case: Case, near: float, *, holds_legs: bool) -> Solution:
    excused: set[Key] = set()

    def limits_at(flow: Array) -> list[Limit]:
        return flow_setting_limits(march(case, flow), excused, holds_legs=holds_legs)

    edge = highest_flow(case, limits_at, near)
    if edge is None and (excused := _never_held(case)):
        edge = highest_flow(case, limits_at, near)
    if edge is None:
        raise cannot_start(case)
    if not edge.binding:
        raise nothing_holds_the_flow()
    solved = replace(case, flow=edge.value)
    solution = _running(march(solved, solved.flow), excused, holds_legs=holds_legs)
    return replace(solution, has_other_flows=edge.holds_again)


def _running(run: Run, excused: Iterable[Key], *, holds_legs: bool) -> Solution:
    solved, controls = run.case, controlled_floors(run, excused, holds_legs=holds_legs)
    full = pressures(run, solved.inlet.pressure)
    if holds_legs and solved.allows_slack:
        floors = [*natural_floors(run), *controls, *_met_when_full(full)]
        return with_set_points(solved, Design(full, floors, {}, frozenset(excused)))
    before_a_station = [index for index in solved.pipes if holds_legs and index < solved.last_station]
    running = as_it_runs(full, controls, backed_up=before_a_station)
    solution = Solution(solved, replace(solved, falls_to=falls_to(running)))
    has_spare = full.outlet > solved.outlet.pressure + PRESSURE_TOLERANCE
    return with_suctions_held(solution, running) if holds_legs and has_spare else solution


def _met_when_full(full: Pressures) -> list[Bound]:
    """The limits that do not set the flow, but that no leg is let down past for the sake of running slack."""
    run, last_station = full.run, full.run.case.last_station
    after_the_stations = [floor for floor in natural_floors(run) if floor.element > last_station]
    is_set_there = any(floor.spare(full) <= PRESSURE_TOLERANCE for floor in after_the_stations)
    codes = ("npsh",) if is_set_there else ("npsh", "min-pressure")
    return [bound for bound in pressure_bounds(run) if bound.code in codes and bound.spare(full) >= 0]


def _never_held(case: Case) -> set[Key]:
    """What is broken even at rest, and so is judged instead: a minimum pressure, or a suction before any pipe."""
    at_rest = broken(flow_setting_limits(march(case, flow_limits(case)[0]), holds_legs=True))
    return {limit.key for limit in at_rest if limit.code == "min-pressure" or limit.element < min(case.pipes)}


def nothing_holds_the_flow() -> NoSolutionError:
    why = Phrase("Nothing holds the flow under {}.", Amount(FASTEST, kinds.VELOCITY))
    return NoSolutionError(why, "Check the pressures and the length, and add the fittings and valves.")


def cannot_start(case: Case) -> NoSolutionError:
    worst = min(flow_setting_limits(march(case, flow_limits(case)[0])), key=lambda limit: float(limit.margin))
    lack = Phrase("{}", Amount(max(-float(worst.margin), 0), kinds.PRESSURE_DROP, 3))
    if worst.code == "packed":
        lack = Phrase("{} in {}", lack, where(case, worst))
    if case.least_flow:
        taken = Amount(case.least_flow, kinds.FLOW)
        template = "The deliveries take more than can arrive: at their {} alone the line is short by {}."
        why = Phrase(template, taken, lack)
        return NoSolutionError(why, "Deliver less, or raise the inlet pressure or the pump's head.", 0.0)
    if any(case.side_flows):
        why = Phrase("With only the receipts flowing, their friction and the lift leave the line short by {}.", lack)
        return NoSolutionError(why, "Receive less, dose after the receipt, or raise the inlet pressure.", 0.0)
    drive = "The inlet pressure and the pumps at shut-off" if case.running_pumps else "The inlet pressure"
    why = Phrase("{} cannot start the flow: at rest the line is short by {}.", drive, lack)
    return NoSolutionError(why, "Raise the inlet pressure or the pump's head. No additive helps against lift.", 0.0)
