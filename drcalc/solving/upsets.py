"""What happens if the outlet is shut, a skid trips, or the additive falls short.

Pumps, set points and end pressures stay as designed, and the flow follows. An upset does not change the verdict.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from drcalc.limits.checks import Check, State, Verdict, checks_of, verdict_of
from drcalc.limits.limit import PRESSURE_TOLERANCE, SHARE_TOLERANCE, Limit, broken, tightest
from drcalc.limits.rules import all_limits
from drcalc.limits.rules.duty import STALLED, flowing
from drcalc.line.case import Case
from drcalc.line.pressures import forward
from drcalc.progress import Progress, tracked, unwatched
from drcalc.solving import designs
from drcalc.solving.predictions import flow_at_set_points
from drcalc.solving.result import Result
from drcalc.solving.safe_shutdown import SafeShutdown, safe_shutdown
from drcalc.solving.shut_in import ShutIn
from drcalc.solving.slack_flow import doubts_at_held_pressures
from drcalc.solving.solution import NoSolutionError, settled
from drcalc.solving.time.follow import doses_change, follow, line_as_solved
from drcalc.solving.time.safe_running import SafeRunning, safe_through, safe_with
from drcalc.solving.time.timeline import Timeline
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

MOST_SKIDS = 30
ALL_SKIDS_TRIP = "All skids trip"
# Of a breach that the case has already.
_NO_WORSE = 0.01
UpsetKind = Literal["shut-in", "skid", "all-skids", "shortfall"]


def title_of(case: Case, kind: UpsetKind, skid: int | None = None) -> Phrase:
    if skid is not None:
        return Phrase("{} trips", case.line[skid].name)
    if kind == "shortfall":
        return Phrase("DRA gives only {}", Amount(case.shortfall, kinds.FRACTION))
    return Phrase("Outlet shut in" if kind == "shut-in" else ALL_SKIDS_TRIP)


@dataclass(frozen=True, eq=False)
class Upset:
    kind: UpsetKind
    result: Result
    checks: tuple[Check, ...]
    """Each at its worst moment."""
    flow: float | None
    """In the end. None where the line would stop."""
    highest_pressure: float | None
    element: int | None = None
    """The skid that trips."""
    flush: Timeline | None = None
    limits: Sequence[Limit] = ()
    """Each limit of each element, at every moment that was tried."""
    shutdowns: Mapping[int, float] = field(default_factory=dict)
    """Shut in: the discharge pressure at which each of some stations must shut down, for these figures to hold."""

    @property
    def name(self) -> str:
        return f"skid-{self.element}" if self.kind == "skid" else self.kind

    @property
    def title(self) -> Phrase:
        return title_of(self.result.case, self.kind, self.element)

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
    def changes_nothing(self) -> bool:
        """Whether it leaves the line no worse than the case itself does."""
        assert self.result.operation
        if self.verdict == "fail":
            return self.flow is not None and all(map(self._is_no_worse, broken(self.limits)))
        if self.kind == "shut-in":
            return (self.highest_pressure or 0.0) <= self.result.operation.highest_pressure + PRESSURE_TOLERANCE
        return math.isclose(self.flow or 0.0, self.result.operation.case.flow, rel_tol=SHARE_TOLERANCE)

    def _is_no_worse(self, limit: Limit) -> bool:
        before = [float(own.margin) for own in broken(self.result.limits) if own.key == limit.key]
        return bool(before) and float(np.min(limit.margin)) >= (1 + _NO_WORSE) * min(before)

    @property
    def time_to_breach(self) -> float | None:
        """How long the operator has. None too where a limit is broken only once the line has cooled."""
        time = self.flush.first_breach.time if self.flush and self.flush.first_breach else None
        return time if time is not None and math.isfinite(time) else None

    @cached_property
    def safe(self) -> SafeRunning | None:
        """For a trip or a shortfall that fails: under the shutdowns that guard the line. None if no flow is safe."""
        return self._safe_under(self._caps) if self._caps else self.safe_alone

    @cached_property
    def safe_alone(self) -> SafeRunning | None:
        """The same, with no regard to any shutdown."""
        return self._safe_under({})

    @cached_property
    def _caps(self) -> Mapping[int, float]:
        """Empty where no shutdown can guard the line, which then needs a relief valve."""
        guard = safe_shutdown(self.result) if self.verdict == "fail" else None
        return guard.held.ceilings if guard else {}

    def _safe_under(self, caps: Mapping[int, float]) -> SafeRunning | None:
        if self.verdict == "pass" or self.kind == "shut-in":
            return None
        if self.flush:
            return safe_through(self.result, self.flush, caps)
        return safe_with(self.result, _falling_short(self.result), caps)

    @cached_property
    def safe_shutdown(self) -> SafeShutdown | None:
        """For a shut-in that fails. None if no shutdown helps."""
        return safe_shutdown(self.result) if self.kind == "shut-in" and self.verdict == "fail" else None


def upsets(result: Result, progress: Progress = unwatched) -> list[Upset]:
    """Empty where there is no valid result to upset. Each skid is tried alone if there are at most MOST_SKIDS."""
    if result.status != "ok":
        return []
    tripped = {skids: trip(result, list(skids)) for skids in tracked(trips_of(line_as_solved(result)), progress)}
    alone = [replace(upset, kind="skid", element=skids[0]) for skids, upset in tripped.items() if len(skids) == 1]
    all_skids = list(tripped.values())[-1:]
    return [_shut_in(result), *alone, *all_skids, *([_shortfall(result)] if tripped else [])]


def trips_of(line: Case) -> list[tuple[int, ...]]:
    """The skids that stop in each. The last is of all that dose."""
    dosing = tuple(index for index, injection in line.injections.items() if injection.dose > 0)
    alone = [(index,) for index in dosing] if len(dosing) <= MOST_SKIDS else []
    return alone + [dosing] * (len(dosing) > 1)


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
    outcome = Upset("shut-in", result, shut_in.checks, 0.0, shut_in.highest_pressure)
    return replace(outcome, limits=shut_in.limits, shutdowns=shut_in.shutdowns)


def _falling_short(result: Result) -> Case:
    return replace(line_as_solved(result), credit=result.case.shortfall)


def _shortfall(result: Result) -> Upset:
    steady = _steady(case := _falling_short(result))
    if steady is None:
        return Upset("shortfall", result, (), None, None)
    pressures = forward(steady)
    limits = [*all_limits(pressures), flowing(steady.flow, STALLED * case.flow)]
    checks = checks_of(pressures.run, limits, doubts_at_held_pressures(pressures, result.excused))
    return Upset("shortfall", result, checks, steady.flow, float(pressures.highest), limits=limits)


def trip(result: Result, skids: list[int], progress: Progress = unwatched) -> Upset:
    case, stopped = line_as_solved(result), dict.fromkeys(skids, 0.0)
    final = _steady(case.with_doses(stopped))
    # With no steady flow to end at, the flush is followed for as long as it would take at a quarter of the flow.
    slowest = min(final.flow, case.flow) if final else case.least_flow + (case.flow - case.least_flow) / 4
    schedule = replace(doses_change(case, stopped, slowest), least_flow=STALLED * case.flow)
    flush = follow(case, schedule, result.excused, progress)
    final_flow = flush.end.flow if flush.end else final.flow if final else None
    limits = [*flush.trace.limits, *(flush.end.limits if flush.end else ())]
    return Upset("all-skids", result, flush.checks, final_flow, flush.highest_pressure, flush=flush, limits=limits)
