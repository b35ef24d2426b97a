"""A plan with a tariff, followed through its day on the timeline.

Each period is planned as a steady flow. But when it begins, the line still holds what the period before left in it:
after a station that was running, none of the additive that a bypass would have carried on.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, rooms
from drcalc.limits.margins import design_bounds
from drcalc.line.case import Case
from drcalc.line.elements import Pump
from drcalc.line.events import Schedule
from drcalc.line.march import Run, march
from drcalc.line.state import State
from drcalc.line.transport import History
from drcalc.physics.constants import DAY, Array, Numbers
from drcalc.physics.roots import find_root
from drcalc.physics.sums import running_total
from drcalc.solving.cheapest.plan import Changeover, Plan, Shift, periods_of
from drcalc.solving.cheapest.stations import set_to, speed_range
from drcalc.solving.control import designed, least_heads
from drcalc.solving.cost import energy_cost, power_drawn
from drcalc.solving.flows import flow_limits
from drcalc.solving.speeds import AdjustablePump
from drcalc.solving.time.fill import Fill, Layout

_INSTANTS = 25
_MOST_DAYS = 60
# In seconds: how long a change of flow is taken to last.
_A_CHANGE = 1.0
# In tolerances. A front cuts a pipe into other cells than the steady march has, which moves its friction by 1 in 10⁵.
_RECUT = 10
_FASTER = 1e-3


def after_station(state: State, pump: Pump, was_running: Numbers) -> State:
    """With only the additive that passed it."""
    shares = (np.where(was_running, pump.share_passed(stream.additive), 1.0) for stream in state.streams)
    passed = (replace(stream, dose=stream.dose * share) for stream, share in zip(state.streams, shares, strict=True))
    return replace(state, streams=tuple(passed))


@dataclass(frozen=True, eq=False)
class _DayFill(Fill):
    """Its line has every station bypassed. Each slug loses its additive at those that ran as it passed."""

    stations: dict[int, Pump]
    starts: Array
    """Of each period, over all the days."""
    shifts: Sequence[Shift | None]

    @cached_property
    def changes(self) -> Array:
        fronts = [(place, time) for place in self.stations for time in self.starts.tolist()]
        return self.passing_times([place for place, _ in fronts], [time for _, time in fronts])

    def slugs_at(self, index: int, state: State) -> State:
        if pump := self.stations.get(index - 1):
            runs = np.array([bool(shift and index - 1 in shift.line_up.units) for shift in self.shifts])
            period = (np.searchsorted(self.starts, self.slug_times[:, index]) - 1).clip(0) % runs.size
            state = after_station(state, pump, runs[period, None])
        return super().slugs_at(index, state)


def with_changeovers(case: Case, plan: Plan, excused: frozenset[Key]) -> Plan | None:
    """None if some period cannot hold its flow within the limits, even with its drives sped up."""
    durations = np.array([period.duration for period in periods_of(case)])
    line_fill = sum(pipe.volume / (plan.flow + case.side_flows[index]) for index, pipe in case.pipes.items())
    # By the last of these days, the line holds only what the plan has put in it.
    days = min(math.ceil(line_fill / DAY), _MOST_DAYS) + 1
    edges = running_total(np.tile(durations, days))
    flows = [shift.line_up.flow if shift else flow_limits(case)[0] for shift in plan.shifts] * days
    history = History(np.column_stack([edges[:-1], edges[1:] - _A_CHANGE]).ravel(), np.repeat(flows, 2))
    schedule, shifts = Schedule(days * DAY, DAY, ()), list[Shift | None]()
    for shift, start in zip(plan.shifts, edges[-1 - durations.size :], strict=False):
        if shift:
            line = shift.solution.available
            bypassed = line.changed("is_running", dict.fromkeys(line.pumps, False))
            layout = Layout(replace(march(line, line.flow), case=bypassed), schedule)
            fill = _DayFill(layout, history, case.running_pumps, edges[:-1], plan.shifts)
            changeover = _followed(case, shift, fill, float(start), excused)
            if changeover is None:
                return None
            shift = replace(shift, changeover=changeover)
        shifts.append(shift)
    return replace(plan, shifts=tuple(shifts))


def _followed(case: Case, shift: Shift, fill: Fill, start: float, excused: frozenset[Key]) -> Changeover | None:
    line, since_start = shift.solution.available, np.linspace(_A_CHANGE, shift.period.duration - _A_CHANGE, _INSTANTS)
    flows, contents = np.full(_INSTANTS, line.flow), fill.at(start + since_start)
    speeds = _speeds_needed(case, shift, march(line, flows, *contents), excused)
    sped_up = {place: set_to(case.pumps[place], *shift.line_up.units[place], speed) for place, speed in speeds.items()}
    sped_up = {place: replace(pump, let_down=line.line[place].let_down) for place, pump in sped_up.items()}
    design = designed(march(line.with_elements(sped_up), flows, *contents), excused, {})
    if not (rooms(design.floors_and_others(), flows.shape) >= -_RECUT).all():
        return None
    as_run, planned = design.pressures, shift.operation.pressures
    is_faster = {place: speed > shift.line_up.speeds[place] + _FASTER for place, speed in speeds.items()}
    instants_faster = np.flatnonzero(np.any(list(is_faster.values()), axis=0))
    lowest = {place: float(np.min(as_run.discharge(place))) for place in line.running_pumps}
    return Changeover(
        speeds={place: float(speed.max()) for place, speed in speeds.items() if is_faster[place].any()},
        lasts=float(since_start[min(instants_faster[-1] + 1, _INSTANTS - 1)]) if instants_faster.size else 0.0,
        discharges={i: low for i, low in lowest.items() if low < planned.discharge(i) - _RECUT * PRESSURE_TOLERANCE},
        energy=float(np.trapezoid(energy_cost(as_run.run) + 0 * flows) / (_INSTANTS - 1)),
        powers={place: float(np.max(power_drawn(as_run.run, place))) for place in line.running_pumps},
    )


def _speeds_needed(case: Case, shift: Shift, run: Run, excused: frozenset[Key]) -> dict[int, Array]:
    """At each instant. A drive keeps its planned speed until its own leg lacks pressure."""
    drives, speed_ranges = dict[int, AdjustablePump](), dict[int, tuple[float, float]]()
    for place, planned in shift.line_up.speeds.items():
        pump = replace(run.pumps[place], solved_for="speed")
        drives[place] = AdjustablePump(pump, float(np.mean(run.local_flow_at(place))))
        speed_ranges[place] = planned, (speed_range(case.pumps[place]) or (planned, planned))[1]
    head_ranges = {i: (drives[i].head_at(low), drives[i].head_at(high)) for i, (low, high) in speed_ranges.items()}
    heads = least_heads(run, design_bounds(run, excused), head_ranges)

    def speed_for(place: int) -> Array:
        needed = find_root(lambda speed: drives[place].head_at(speed) - heads[place], *speed_ranges[place])  # type: ignore[arg-type]
        return np.broadcast_to(needed, run.flow.shape)

    return {place: speed_for(place) for place in drives}
