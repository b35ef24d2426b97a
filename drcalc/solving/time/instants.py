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
from drcalc.limits.margins import design_bounds
from drcalc.limits.rules.duty import OUTLET
from drcalc.limits.rules.stations import SUCTION
from drcalc.line.events import Hold
from drcalc.line.march import Contents, Doses, Run, march
from drcalc.line.pressures import Pressures, pressures
from drcalc.line.state import at_start
from drcalc.physics.constants import Array, Numbers
from drcalc.solving.control import ANY_HEAD, HeadRanges, designed, least_heads, least_inlet
from drcalc.solving.flows import flow_limits, flow_setting_limits
from drcalc.solving.slack_flow import as_it_runs, doubts_at_held_pressures
from drcalc.solving.speeds import adjustable_pumps
from drcalc.solving.time.fill import Fill
from drcalc.units import kinds

_NUDGE = 1e-5
_LAST_STEP, _LAST_STEP_AT_A_CORNER = 3e-4, 1e-6
_LONGEST_STEPS = (0.02, 4.0)
_MOST_STEPS = 80
_NUMBERS_AT_ONCE = 600_000
_TARGET_FLOW = Rule()
"""It steers the search alone and is never reported, so it needs no words."""


@dataclass(frozen=True, eq=False)
class Instants:
    fill: Fill
    excused: frozenset[Key]
    """Limits that the line broke to begin with, and that its controls are not asked to keep."""

    @property
    def hold(self) -> Hold:
        return self.fill.layout.schedule.hold

    def blocks(self, times: Array) -> Iterator[slice]:
        """So that a long survey over many instants stays within memory."""
        cells = self.fill.layout.cells.values()
        points = sum(pipe.ground.along.size + 4 * pipe.edges.size for pipe in cells)
        size = max(_NUMBERS_AT_ONCE // points, 1)
        return (slice(start, start + size) for start in range(0, times.size, size))

    def flows(self, times: Array, last_step: float = _LAST_STEP) -> Array:
        """By Newton's method, from the flows that the history has. Where the line stalls, it is the least flow."""
        case = self.fill.case
        if self.hold == "flow":
            return np.full(times.shape, case.flow)
        doses, contents = self.fill.at(times)
        # The search is on the surplus over what the deliveries take.
        least, most = (flow - case.least_flow for flow in flow_limits(case))
        surplus = np.maximum(self.fill.history.flow_at(times) - case.least_flow, least)
        highest_holding, lowest_failing = np.zeros(times.shape), np.full(times.shape, np.inf)
        for _ in range(_MOST_STEPS):
            trial_flows = case.least_flow + surplus * np.array([[1], [1 + _NUDGE]])
            room, nudged_room = self._rooms(trial_flows, doses, contents)
            holds = (room >= 0).all(axis=0)
            highest_holding = np.where(holds, surplus, highest_holding)
            lowest_failing = np.where(holds, lowest_failing, surplus)
            proposed = (surplus * _step(room, nudged_room)).clip(least, most)
            is_last = np.abs(proposed / surplus - 1) < last_step
            if is_last.all():
                return np.asarray(case.least_flow + proposed)
            is_inside = is_last | ((highest_holding < proposed) & (proposed < lowest_failing))
            surplus = np.where(is_inside, proposed, (highest_holding + np.minimum(lowest_failing, most)) / 2)
        return np.asarray(case.least_flow + surplus)

    def _rooms(self, trial_flows: Array, doses: Doses, contents: Contents) -> list[Array]:
        """For each row of trial flows, the room of each limit that sets the flow."""
        case, schedule = self.fill.case, self.fill.layout.schedule
        if self.hold != "limits":
            limits = flow_setting_limits(march(case, trial_flows, doses, contents), self.excused)
            return list(rooms(limits, trial_flows.shape).swapaxes(0, 1))
        by_row = []
        for flows in trial_flows:
            target = _TARGET_FLOW.compared(0, 0.0, flows, schedule.target_flow or math.inf, kinds.FLOW)
            limits = designed(march(case, flows, doses, contents), self.excused).floors_and_others()
            by_row.append(rooms([*limits, target], flows.shape))
        return by_row

    def solved(self, times: Array) -> Pressures:
        """A last step that is taken on trust can miss, where a station is just starting to throttle."""
        as_run = self.pressures(times, self.flows(times))
        controls = controlled_floors(as_run.run, self.excused) if self.hold == "pressures" else ()
        if any(np.any(control.spare(as_run) < -PRESSURE_TOLERANCE / 2) for control in controls):
            return self.pressures(times, self.flows(times, _LAST_STEP_AT_A_CORNER))
        return as_run

    def pressures(self, times: Numbers, flows: Numbers) -> Pressures:
        return self.pressures_of(march(self.fill.case, flows, *self.fill.at(times)))

    def pressures_of(self, run: Run) -> Pressures:
        """As the schedule holds them."""
        case = self.fill.case
        if self.hold == "limits":
            return designed(run, self.excused).pressures
        floors = controlled_floors(run, self.excused)
        if self.hold == "pressures":
            return as_it_runs(pressures(run, case.inlet.pressure), floors)
        if head_ranges := self._head_ranges(run):
            is_shared = case.solve_for != "cheapest_dose"
            heads = least_heads(run, design_bounds(run, self.excused), head_ranges, shared=is_shared)
            full = pressures(run, case.inlet.pressure, heads)
            # The outlet's valve holds the back-pressure that these heads are for, unless slack flow is allowed.
            return as_it_runs(full, floors if case.allows_slack else [*floors, _at_the_outlet(full)])
        inlet = least_inlet(run, [*natural_floors(run), *floors, *self._before_let_downs])
        slack_pressure = at_start(run.states[0].properties.least_pressure)
        return as_it_runs(pressures(run, np.maximum(inlet, slack_pressure)), floors)

    def doubts(self, running: Pressures) -> dict[Doubt, list[Limit]]:
        if self.hold == "pressures":
            return doubts_at_held_pressures(running, self.excused)
        return doubts_of(running)

    @cached_property
    def _before_let_downs(self) -> list[Bound]:
        """The outlet cannot tell the inlet to fall past a station that throttles, so that station's suction is held."""
        case = self.fill.case
        start = pressures(self.fill.layout.start, case.inlet.pressure)
        throttling = (i for i in case.throttles if start.let_down(i) > PRESSURE_TOLERANCE)
        return [Bound(SUCTION, i, i, start.totals[i], start.suction(i), case.distances[i]) for i in throttling]

    def _head_ranges(self, run: Run) -> HeadRanges:
        """Of the pumps whose head holds the flow. A trim cannot follow, and a speed goes no higher than it may."""
        case = self.fill.case
        if case.solve_for != "pump_speed":
            return {index: ANY_HEAD for index, pump in case.running_pumps.items() if pump.solved_for == "head"}
        ranges = {}
        for index, adjustable in adjustable_pumps(run).items():
            slowest, fastest = self._speed_ranges[index]
            ranges[index] = adjustable.head_at(slowest), adjustable.head_at(fastest)
        return ranges

    @cached_property
    def _speed_ranges(self) -> dict[int, tuple[float, float]]:
        """Over the rated speed. Each takes in the speed at which its pump starts."""
        ranges = {}
        for index, adjustable in adjustable_pumps(self.fill.layout.start).items():
            assert adjustable.pump.curve
            starting = adjustable.pump.curve.speed_ratio
            ranges[index] = min(adjustable.lowest_setting, starting), max(adjustable.highest_setting, starting)
        return ranges


def _at_the_outlet(full: Pressures) -> Bound:
    end = len(full.rises)
    return Bound(OUTLET, end - 1, end, full.totals[end], full.outlet, full.run.case.distances[end])


def _step(room: Array, nudged_room: Array) -> Array:
    """The factor on the flow that brings the first of the controls to its limit."""
    slope = (nudged_room - room) / _NUDGE
    # Rounding alone gives a flat limit a slope of this size.
    falls = slope < -1e-3
    to_zero = 1 - room / np.where(falls, slope, -1)
    factors = np.where(falls, to_zero, np.where(room >= 0, np.inf, 0))
    return np.asarray(factors.min(axis=0).clip(*_LONGEST_STEPS))
