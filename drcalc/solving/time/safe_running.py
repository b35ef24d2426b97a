"""The flow and the set points with which a line gets safely through a flush, and stays safe once it has cooled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.limits.checks import all_limits
from drcalc.limits.limit import Key
from drcalc.limits.pressure import pressure_bounds
from drcalc.line.case import Case
from drcalc.line.march import Contents, Doses, Run, march
from drcalc.line.pressures import Pressures
from drcalc.physics.constants import Array
from drcalc.physics.roots import bisect_edge
from drcalc.solving.control import INLET, highest_totals, let_down
from drcalc.solving.result import Result
from drcalc.solving.solution import SetPoint
from drcalc.solving.time.end_state import as_it_ends
from drcalc.solving.time.timeline import Timeline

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


def safe_running(result: Result, flush: Timeline) -> SafeRunning | None:
    trial = _Trial(result, flush)
    case = trial.line
    flows = (case.least_flow + (case.flow - case.least_flow) * np.linspace(1, 0.05, 20)).tolist()
    row = next((row for row, flow in enumerate(flows) if trial.at(flow)), None)
    if row is None:
        return None
    if row:
        edge = bisect_edge(lambda flow: bool(trial.at(flow)), flows[row - 1], flows[row], 1e-3 * case.flow)
        if (shaded := _share_of(case, edge, _SHADED)) > flows[row] and (safe := trial.at(shaded)):
            return safe
    return trial.at(flows[row])


def _share_of(case: Case, flow: float, share: float) -> float:
    return case.least_flow + (flow - case.least_flow) * share


@dataclass(frozen=True, eq=False)
class _Trial:
    result: Result
    flush: Timeline

    @cached_property
    def line(self) -> Case:
        """The outlet's valve has no hold on the flow over a slack summit, so the line must stay packed."""
        assert self.result.solution
        return replace(self.result.solution.available, allows_slack=False)

    @cached_property
    def _excused(self) -> frozenset[Key]:
        """A station holds its own maximum discharge, and needs no set point for that."""
        return self.result.excused | {("max-pressure", index) for index in self.line.pumps}

    @cached_property
    def _moments(self) -> Array:
        end = self.flush.trace.times[-1]
        worst = [check.limit.time for check in self.flush.checks if check.limit and check.limit.time is not None]
        return np.union1d(np.linspace(0, end, _INSTANTS_JUDGED), np.minimum(worst, end))

    @cached_property
    def _contents(self) -> tuple[Doses, Contents]:
        return self.flush.fill.at(self._moments)

    def at(self, flow: float) -> SafeRunning | None:
        """With one set of set points, for the whole flush and after it. None if a limit is then broken."""
        flows = np.array([flow, _share_of(self.line, flow, _ROUNDED)])
        flushing, slower = (march(self.line, np.full(self._moments.shape, one), *self._contents) for one in flows)
        ceilings = self._ceilings([flushing, slower])
        states = [let_down(flushing, ceilings)]
        if self.line.is_heated and self._holds(states):
            cooled, ceilings = self._cooled(flows, ceilings)
            states = [let_down(flushing, ceilings), cooled]
        return SafeRunning(flow, _set_points(states, ceilings)) if self._holds(states) else None

    def _holds(self, states: Sequence[Pressures]) -> bool:
        return all(limit.holds or limit.key in self._excused for state in states for limit in all_limits(state))

    def _ceilings(self, runs: Sequence[Run]) -> dict[int, float]:
        highest = [highest_totals(run, pressure_bounds(run, self._excused)) for run in runs]
        return {index: float(min(np.min(one[index]) for one in highest)) for index in highest[0]}

    def _cooled(self, flows: Array, for_the_flush: dict[int, float]) -> tuple[Pressures, dict[int, float]]:
        """The steady state after the flush, with the heat of its own let-downs; and the ceilings that suit both."""
        doses = {index: skid.dose for index, skid in as_it_ends(self.flush.fill).injections.items()}
        line = self.line.with_doses(doses)
        for _ in range(_ROUNDS_OF_HEAT):
            run = march(line, flows)
            ceilings = {index: min(total, for_the_flush[index]) for index, total in self._ceilings([run]).items()}
            cooled = let_down(run, ceilings)
            line = line.changed("let_down", {i: cooled.let_down(i) for i in (*line.running_pumps, *line.valves)})
        return cooled, ceilings


def _set_points(states: Sequence[Pressures], ceilings: dict[int, float]) -> tuple[SetPoint, ...]:
    case, points = states[0].run.case, []
    inlet = min(float(state.inlet.min()) for state in states)
    if inlet < case.inlet.pressure and np.isfinite(ceilings[INLET]):
        points.append(SetPoint(None, inlet, case.inlet.pressure - inlet, None))
    for index in case.running_pumps:
        lost = max(float(state.let_down(index).max()) for state in states)
        if lost > 0 and np.any(ceilings[index] < states[0].run.ceiling(index)):
            discharge = min(float(np.min(ceilings[index] - one.run.velocity_pressure_after(index))) for one in states)
            points.append(SetPoint(index, discharge, lost, None))
    return tuple(points)
