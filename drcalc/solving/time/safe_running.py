"""The flow and the set points with which a line gets safely through a flush, and stays safe once it has cooled."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.limits.floors import suction_set_points
from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, broken
from drcalc.limits.rules import all_limits, pressure_bounds
from drcalc.line.case import Case
from drcalc.line.march import Contents, Doses, Run, march
from drcalc.line.pressures import Pressures
from drcalc.line.transport import History
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.roots import bisect_edge
from drcalc.solving.control import INLET, highest_totals, let_down_to
from drcalc.solving.result import Result
from drcalc.solving.solution import SetPoint
from drcalc.solving.time.end_state import as_it_ends
from drcalc.solving.time.fill import Fill, Layout
from drcalc.solving.time.follow import doses_change
from drcalc.solving.time.timeline import Timeline

SLOWEST_TRIED = 0.05
"""As a share of the case's flow, beyond what its deliveries take."""
_INSTANTS_JUDGED = 64
# A safe flow is given this much under the highest, so that it stays safe when it and its set points are rounded down.
_SHADED, _ROUNDED = 0.995, 0.998
# Each round cuts the error in the heat of a let-down many times over.
_ROUNDS_OF_HEAT = 4


@dataclass(frozen=True)
class SafeRunning:
    """Every limit holds to the end, with the flow held at this by the outlet's valve."""

    flow: float
    set_points: tuple[SetPoint, ...]
    """Those that are new, or that change. The case's others stay."""


def safe_through(result: Result, flush: Timeline, caps: Mapping[int, float]) -> SafeRunning | None:
    """`caps` are discharge pressures that may not be passed, by station or at INLET."""
    end = flush.trace.times[-1]
    worst = [check.limit.time for check in flush.checks if check.limit and check.limit.time is not None]
    moments = np.union1d(np.linspace(0, end, _INSTANTS_JUDGED), np.minimum(worst, end))
    return _highest_safe(_Search(result, flush.fill, moments, caps))


def safe_with(result: Result, weak: Case, caps: Mapping[int, float]) -> SafeRunning | None:
    """In a line whose additive falls short. It is a flush in which nothing changes."""
    layout = Layout(march(weak, weak.flow), doses_change(weak, {}, weak.flow))
    return _highest_safe(
        _Search(result, Fill(layout, History(np.arange(2.0), np.full(2, weak.flow))), np.zeros(1), caps)
    )


def _highest_safe(search: _Search) -> SafeRunning | None:
    case = search.line
    flows = [_share_of(case, case.flow, share) for share in np.linspace(1, SLOWEST_TRIED, 20).tolist()]
    first_safe = next((row for row, flow in enumerate(flows) if search.running_at(flow)), None)
    if first_safe is None:
        return None
    flow = flows[first_safe]
    if first_safe:
        edge = bisect_edge(lambda flow: bool(search.running_at(flow)), flows[first_safe - 1], flow, 1e-3 * case.flow)
        if (shaded := _share_of(case, edge, _SHADED)) > flow and search.running_at(shaded):
            flow = shaded
    return search.running_at(flow, may_raise=False) or search.running_at(flow)


def _share_of(case: Case, flow: float, share: float) -> float:
    return case.least_flow + (flow - case.least_flow) * share


@dataclass(frozen=True, eq=False)
class _Search:
    """Tries a flush at one flow after another."""

    result: Result
    fill: Fill
    moments: Array
    caps: Mapping[int, float]

    @cached_property
    def line(self) -> Case:
        """The outlet's valve has no hold on the flow over a slack summit, so the line must stay packed."""
        assert self.result.solution
        available, running = self.result.solution.available, self.result.solution.running
        suctions = {index: pump.suction_set_point for index, pump in running.pumps.items()}
        return replace(
            available.changed("suction_set_point", suctions), allows_slack=False, credit=self.fill.case.credit
        ).without_caution()

    @cached_property
    def _present_set_points(self) -> dict[int, float]:
        """The set points to which the case lets down the inlet and its stations."""
        let_downs = (point for point in self.result.set_points if not point.is_suction)
        return {INLET if point.element is None else point.element: point.pressure for point in let_downs}

    @cached_property
    def _excused(self) -> frozenset[Key]:
        """Throttling raises the pressure, so no pipe's MAOP is excused. A station holds its own maximum discharge."""
        already_broken = frozenset(key for key in self.result.excused if key[0] != "max-pressure")
        return already_broken | {("max-pressure", index) for index in self.line.pumps}

    @cached_property
    def _contents(self) -> tuple[Doses, Contents]:
        return self.fill.at(self.moments)

    def running_at(self, flow: float, *, may_raise: bool = True) -> SafeRunning | None:
        """With one set of set points, for the whole flush and after it. None if a limit is then broken."""
        flows = np.array([flow, _share_of(self.line, flow, _ROUNDED)])
        flushing, slower = (march(self.line, np.full(self.moments.shape, one), *self._contents) for one in flows)
        ceilings = self._ceilings([flushing, slower])
        for index, pressure in self.caps.items():
            ceilings[index] = min(ceilings[index], pressure + float(np.min(_velocity_pressure(slower, index))))
        for index, pressure in () if may_raise else self._present_set_points.items():
            ceilings[index] = min(ceilings[index], pressure + float(np.max(_velocity_pressure(flushing, index))))
        states = [let_down_to(flushing, ceilings)]
        if self.line.is_heated and self._holds(states):
            cooled, ceilings = self._cooled(flows, ceilings)
            states = [let_down_to(flushing, ceilings), cooled]
        return SafeRunning(flow, tuple(self._set_points(states, ceilings))) if self._holds(states) else None

    def _holds(self, states: Sequence[Pressures]) -> bool:
        limits = [limit for state in states for limit in all_limits(state) if limit.key not in self._excused]
        suctions = [bound.against(state) for state in states for bound in suction_set_points(state.run)]
        return not broken([*limits, *suctions])

    def _ceilings(self, runs: Sequence[Run]) -> dict[int, float]:
        by_run = [highest_totals(run, pressure_bounds(run, self._excused)) for run in runs]
        return {index: float(min(np.min(totals[index]) for totals in by_run)) for index in by_run[0]}

    def _cooled(self, flows: Array, for_the_flush: dict[int, float]) -> tuple[Pressures, dict[int, float]]:
        """The steady state after the flush, with the heat of its own let-downs; and the ceilings that suit both."""
        doses = {index: skid.dose for index, skid in as_it_ends(self.fill).injections.items()}
        line = self.line.with_doses(doses)
        for _ in range(_ROUNDS_OF_HEAT):
            run = march(line, flows)
            ceilings = {index: min(total, for_the_flush[index]) for index, total in self._ceilings([run]).items()}
            cooled = let_down_to(run, ceilings)
            line = line.changed("let_down", {i: cooled.let_down(i) for i in line.throttles})
        return cooled, ceilings

    def _set_points(self, states: Sequence[Pressures], ceilings: dict[int, float]) -> Iterator[SetPoint]:
        for index, ceiling in ceilings.items():
            leaving = max(float(np.max(s.inlet if index == INLET else s.discharge(index))) for s in states)
            set_point = min(float(np.min(ceiling - _velocity_pressure(state.run, index))) for state in states)
            if index == INLET:
                highest_allowed = self.line.inlet.pressure
                throttled = highest_allowed - min(float(state.inlet.min()) for state in states)
            else:
                highest_allowed = self.line.pumps[index].max_discharge or math.inf
                throttled = max(float(state.let_down(index).max()) for state in states)
            present = self._present_set_points.get(index, highest_allowed)
            element = None if index == INLET else index
            if leaving > present + PRESSURE_TOLERANCE:
                yield SetPoint(element, min(set_point, highest_allowed) if throttled > 0 else leaving, throttled)
            elif throttled > 0 and set_point < present - PRESSURE_TOLERANCE:
                yield SetPoint(element, set_point, throttled)


def _velocity_pressure(run: Run, index: int) -> Numbers:
    """Of what leaves the inlet or a station."""
    return run.velocity_pressure_before(0) if index == INLET else run.velocity_pressure_after(index)
