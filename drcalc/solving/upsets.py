"""What happens if the outlet is shut, a skid trips, or the additive falls short.

Pumps, set points and end pressures stay as designed, and the flow follows. An upset does not change the verdict.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from drcalc.limits.checks import Check, State, Verdict, checks_of, verdict_of
from drcalc.limits.limit import Limit, broken, tightest
from drcalc.limits.rules import all_limits
from drcalc.limits.rules.duty import STALLED, flowing
from drcalc.line.case import Case
from drcalc.line.pressures import forward
from drcalc.progress import Progress, tracked, unwatched
from drcalc.solving import designs
from drcalc.solving.predictions import flow_at_set_points
from drcalc.solving.result import Result
from drcalc.solving.shut_in import ShutIn
from drcalc.solving.slack_flow import doubts_at_held_pressures
from drcalc.solving.solution import NoSolutionError, settled
from drcalc.solving.time.follow import doses_change, follow, line_as_solved
from drcalc.solving.time.safe_running import SafeRunning, safe_running
from drcalc.solving.time.timeline import Timeline

MOST_SKIDS = 30


@dataclass(frozen=True, eq=False)
class Upset:
    kind: Literal["shut-in", "skid", "all-skids", "shortfall"]
    result: Result
    checks: tuple[Check, ...]
    """Each at its worst moment."""
    flow: float | None
    """In the end. None where the line would stop."""
    highest_pressure: float | None
    element: int | None = None
    """The skid that trips."""
    flush: Timeline | None = None
    shutdowns: Mapping[int, float] = field(default_factory=dict)
    """Shut in: the discharge pressure at which each of some stations must shut down, for these figures to hold."""

    @property
    def name(self) -> str:
        return f"skid-{self.element}" if self.kind == "skid" else self.kind

    @property
    def verdict(self) -> Verdict:
        return "fail" if self.flow is None else verdict_of(self.checks)

    @property
    def state(self) -> State:
        """Not checked where it passes only for want of a MAOP to compare with, or with a doubt."""
        return "not-checked" if self.verdict == "pass" and self.open_checks else self.verdict

    @property
    def open_checks(self) -> list[Check]:
        allowed = ["packed"] * self.result.case.allows_slack
        unchecked = (check for check in self.checks if check.state == "not-checked" and check.code not in allowed)
        return [check for check in unchecked if check.doubt or check.code == "max-pressure"]

    @property
    def worst(self) -> Limit | None:
        """The limit that is broken first, at its worst moment."""
        failed = [check.limit for check in self.checks if check.state == "fail" and check.limit]
        first = self.flush.first_breach if self.flush else None
        return next((limit for limit in failed if first and limit.code == first.code), tightest(failed))

    @property
    def time_to_breach(self) -> float | None:
        """How long the operator has. None too where a limit is broken only once the line has cooled."""
        time = self.flush.first_breach.time if self.flush and self.flush.first_breach else None
        return time if time is not None and math.isfinite(time) else None

    @cached_property
    def safe(self) -> SafeRunning | None:
        """For a trip that fails. None if no flow is safe."""
        return safe_running(self.result, self.flush) if self.flush and self.verdict == "fail" else None


def upsets(result: Result, progress: Progress = unwatched) -> list[Upset]:
    """Empty where there is no valid result to upset. Each skid is tried alone if there are at most MOST_SKIDS."""
    if result.status != "ok":
        return []
    dosing = [index for index, injection in line_as_solved(result).injections.items() if injection.dose > 0]
    outcomes = [_shut_in(result)]
    for index in tracked(dosing if len(dosing) <= MOST_SKIDS else [], progress):
        outcomes.append(replace(trip(result, [index]), kind="skid", element=index))
    if dosing:
        all_skids = outcomes[-1] if len(dosing) == 1 else trip(result, dosing)
        outcomes.append(replace(all_skids, kind="all-skids", element=None))
        outcomes.append(_shortfall(result))
    return outcomes


def start_up(result: Result, progress: Progress = unwatched) -> Timeline | None:
    """Every skid starts at time zero, on the untreated line. None if it is not dosed, or does not flow untreated.

    The pressures are held. Where the untreated line would break a limit so, it starts from its capacity instead, and
    the flow is raised as fast as the limits allow.
    """
    if result.status != "ok" or result.solution is None or not (case := line_as_solved(result)).is_dosed:
        return None
    doses = {index: injection.dose for index, injection in case.injections.items() if injection.dose > 0}
    if untreated := _steady(case.untreated()):
        schedule = doses_change(case, doses, min(untreated.flow, case.flow), target=case.flow)
        at_held_pressures = follow(untreated, schedule, result.excused, progress)
        if {limit.key for limit in broken(at_held_pressures.trace.limits)} <= result.broken:
            return _to_its_own_end(at_held_pressures)
    line = replace(result.solution.available.untreated(), solve_for="capacity")
    try:
        start = designs.settled_capacity(line, result.excused).available
    except NoSolutionError:
        return at_held_pressures if untreated else None
    schedule = doses_change(case, doses, min(start.flow, case.flow), target=case.flow)
    return _to_its_own_end(follow(start, replace(schedule, hold="limits"), result.excused, progress))


def _to_its_own_end(timeline: Timeline) -> Timeline:
    """A heated line keeps its untreated temperatures, so it ends short of the design's flow. That end is the target."""
    if not timeline.case.is_heated or timeline.target_time is not None:
        return timeline
    schedule = replace(timeline.schedule, target_flow=float(timeline.trace.flow[-1]))
    fill = replace(timeline.fill, layout=replace(timeline.fill.layout, schedule=schedule))
    return replace(timeline, instants=replace(timeline.instants, fill=fill))


def _steady(case: Case) -> Case | None:
    try:
        return settled(case, flow_at_set_points).running
    except NoSolutionError:
        return None


def _shut_in(result: Result) -> Upset:
    shut_in = ShutIn(result)
    return Upset("shut-in", result, shut_in.checks, 0.0, shut_in.highest_pressure, shutdowns=shut_in.shutdowns)


def _shortfall(result: Result) -> Upset:
    steady = _steady(replace(case := line_as_solved(result), credit=case.shortfall))
    if steady is None:
        return Upset("shortfall", result, (), None, None)
    pressures = forward(steady)
    limits = [*all_limits(pressures), flowing(steady.flow, STALLED * case.flow)]
    checks = checks_of(pressures.run, limits, doubts_at_held_pressures(pressures, result.excused))
    return Upset("shortfall", result, checks, steady.flow, float(pressures.highest))


def trip(result: Result, skids: list[int], progress: Progress = unwatched) -> Upset:
    case, stopped = line_as_solved(result), dict.fromkeys(skids, 0.0)
    final = _steady(case.with_doses(stopped))
    # With no steady flow to end at, the flush is followed for as long as it would take at a quarter of the flow.
    slowest = min(final.flow, case.flow) if final else case.least_flow + (case.flow - case.least_flow) / 4
    schedule = replace(doses_change(case, stopped, slowest), least_flow=STALLED * case.flow)
    flush = follow(case, schedule, result.excused, progress)
    final_flow = flush.end.flow if flush.end else final.flow if final else None
    return Upset("all-skids", result, flush.checks, final_flow, flush.highest_pressure, flush=flush)
