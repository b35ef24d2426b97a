"""The steady flow of each instant, for many instants at once."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.limits.bounds import Bound
from drcalc.limits.doubts import Doubt, doubts_of
from drcalc.limits.floors import controlled_floors, natural_floors
from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, Limit, Rule, rooms
from drcalc.limits.rules import pressure_bounds
from drcalc.limits.rules.duty import OUTLET
from drcalc.limits.rules.stations import SUCTION
from drcalc.line.march import Contents, Doses, Run, march
from drcalc.line.pressures import Pressures, pressures
from drcalc.line.state import at_start
from drcalc.physics.constants import Array, Numbers
from drcalc.solving.control import ANY_HEAD, HeadRanges, designed, least_heads, least_inlet
from drcalc.solving.flows import controlled, flow_limits
from drcalc.solving.slack_flow import as_it_runs, doubts_at_held_pressures
from drcalc.solving.speeds import Adjustment, adjustments
from drcalc.solving.time.fill import Fill
from drcalc.units import kinds

_NUDGE = 1e-5
_LAST_STEP = 3e-4
_LONGEST_STEPS = (0.02, 4.0)
_MOST_STEPS = 80
_NUMBERS_AT_ONCE = 600_000


@dataclass(frozen=True, eq=False)
class Instants:
    fill: Fill
    excused: frozenset[Key]
    """Limits that the line broke to begin with, and that its controls are not asked to keep."""

    @property
    def holds_flow(self) -> bool:
        return self.fill.layout.schedule.hold == "flow"

    def blocks(self, times: Array) -> Iterator[slice]:
        """So that a long survey over many instants stays within memory."""
        cells = self.fill.layout.cells.values()
        points = sum(pipe.ground.along.size + 4 * pipe.edges.size for pipe in cells)
        size = max(_NUMBERS_AT_ONCE // points, 1)
        return (slice(start, start + size) for start in range(0, times.size, size))

    def flows(self, times: Array) -> Array:
        """By Newton's method, from the flows that the history has. Where the line stalls, it is the least flow."""
        case = self.fill.case
        if self.holds_flow:
            return np.full(times.shape, case.flow)
        doses, contents = self.fill.at(times)
        least, most = (flow - case.least_flow for flow in flow_limits(case))
        over = np.maximum(self.fill.history.flow_at(times) - case.least_flow, least)
        enough, too_much = np.zeros(times.shape), np.full(times.shape, np.inf)
        for _ in range(_MOST_STEPS):
            here, beside = self._rooms(case.least_flow + over * np.array([[1], [1 + _NUDGE]]), doses, contents)
            holds = (here >= 0).all(axis=0)
            enough, too_much = np.where(holds, over, enough), np.where(holds, too_much, over)
            following = (over * _step(here, beside)).clip(least, most)
            is_last = np.abs(following / over - 1) < _LAST_STEP
            if is_last.all():
                return np.asarray(case.least_flow + following)
            is_inside = is_last | ((enough < following) & (following < too_much))
            over = np.where(is_inside, following, (enough + np.minimum(too_much, most)) / 2)
        return np.asarray(case.least_flow + over)

    def _rooms(self, trials: Array, doses: Doses, contents: Contents) -> list[Array]:
        """For each row of trial flows, the room of each limit that sets the flow."""
        case, schedule = self.fill.case, self.fill.layout.schedule
        if schedule.hold != "limits":
            return list(
                rooms(controlled(march(case, trials, doses, contents), self.excused), trials.shape).swapaxes(0, 1)
            )
        found = []
        for flows in trials:
            target = Rule().compared(0, 0.0, flows, schedule.target_flow or math.inf, kinds.FLOW)
            limits = designed(march(case, flows, doses, contents), self.excused).with_equipment()
            found.append(rooms([*limits, target], flows.shape))
        return found

    def pressures(self, times: Numbers, flows: Numbers) -> Pressures:
        return self.pressures_of(march(self.fill.case, flows, *self.fill.at(times)))

    def pressures_of(self, run: Run) -> Pressures:
        """As the schedule holds them."""
        case, hold = self.fill.case, self.fill.layout.schedule.hold
        if hold == "limits":
            return designed(run, self.excused).pressures
        kept = controlled_floors(run, self.excused)
        if hold == "pressures":
            return as_it_runs(pressures(run, case.inlet.pressure), kept)
        if following := self._following(run):
            heads = least_heads(run, pressure_bounds(run, self.excused), following, shared=self._is_shared)
            full = pressures(run, case.inlet.pressure, heads)
            # The outlet's valve holds the back-pressure that these heads are for, unless slack flow is allowed.
            return as_it_runs(full, kept if case.allows_slack else [*kept, _at_the_outlet(full)])
        inlet = least_inlet(run, [*natural_floors(run), *kept, *self._before_let_downs])
        return as_it_runs(pressures(run, np.maximum(inlet, at_start(run.states[0].properties.least_pressure))), kept)

    def doubts(self, running: Pressures) -> dict[Doubt, list[Limit]]:
        if self.fill.layout.schedule.hold == "pressures":
            return doubts_at_held_pressures(running, self.excused)
        return doubts_of(running)

    @cached_property
    def _before_let_downs(self) -> list[Bound]:
        """The outlet cannot tell the inlet to fall past a station that throttles, so that station's suction is held."""
        case = self.fill.case
        start = pressures(self.fill.layout.start, case.inlet.pressure)
        throttling = (i for i in case.throttles if start.let_down(i) > PRESSURE_TOLERANCE)
        return [Bound(SUCTION, i, i, start.totals[i], start.suction(i), case.distances[i]) for i in throttling]

    @property
    def _is_shared(self) -> bool:
        return self.fill.case.solve_for != "cheapest_dose"

    def _following(self, run: Run) -> HeadRanges:
        """The pumps whose head holds the flow. A trim cannot follow, and a speed goes no higher than it may."""
        case = self.fill.case
        if case.solve_for != "pump_speed":
            return {index: ANY_HEAD for index, pump in case.running_pumps.items() if pump.solved_for == "head"}
        ranges = {}
        for index, (slowest, fastest) in self._speed_ranges.items():
            adjustment = Adjustment(run.pumps[index], float(np.mean(run.local_flow_at(index))))
            ranges[index] = adjustment.head_at(slowest), adjustment.head_at(fastest)
        return ranges

    @cached_property
    def _speed_ranges(self) -> dict[int, tuple[float, float]]:
        """Over the rated speed. Each takes in the speed at which its pump starts."""
        ranges = {}
        for index, adjustment in adjustments(self.fill.layout.start).items():
            assert adjustment.pump.curve
            starting = adjustment.pump.curve.speed_ratio
            ranges[index] = min(adjustment.least, starting), max(adjustment.most, starting)
        return ranges


def _at_the_outlet(full: Pressures) -> Bound:
    end = len(full.rises)
    return Bound(OUTLET, end - 1, end, full.totals[end], full.outlet, full.run.case.distances[end])


def _step(here: Array, beside: Array) -> Array:
    """The factor on the flow that brings the first of the controls to its limit."""
    slope = (beside - here) / _NUDGE
    # Rounding alone gives a flat limit a slope of this size.
    falls = slope < -1e-3
    to_zero = 1 - here / np.where(falls, slope, -1)
    factors = np.where(falls, to_zero, np.where(here >= 0, np.inf, 0))
    return np.asarray(factors.min(axis=0).clip(*_LONGEST_STEPS))
