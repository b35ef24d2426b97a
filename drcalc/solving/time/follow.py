"""Follows a line through its events.

The flow moves the fronts, and the fronts set the flow. So the whole history is guessed, and worked out again from the
fronts that it gives, until it stands.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from drcalc.limits.limit import Key
from drcalc.line.case import Case
from drcalc.line.events import Event, Schedule
from drcalc.line.march import march
from drcalc.line.transport import History
from drcalc.physics.constants import Array
from drcalc.progress import Progress, unwatched
from drcalc.solving.flows import flow_limits
from drcalc.solving.result import Result
from drcalc.solving.time.end_state import end_state
from drcalc.solving.time.fill import Fill, Layout
from drcalc.solving.time.instants import Instants
from drcalc.solving.time.timeline import Timeline
from drcalc.solving.time.trace import Trace, merged, trace
from drcalc.units import kinds

INSTANTS_A_FILL = 48
_MOST_INSTANTS = 6000
_MOST_ROUNDS = 30
_PLAIN_ROUNDS = 8
# As shares of the line's volume: how far a front may still move between two rounds.
_SETTLED, _UNSETTLED = 1e-4, 5e-3
_AT_AND_JUST_AFTER = np.array([0.0, 1e-3])


def line_as_solved(result: Result) -> Case:
    """The line with its pumps, set points and end pressures as the result leaves them."""
    assert result.operation
    operation, case = result.operation, result.operation.case
    # A reducing valve after the last pipe would leave no pressure to set the flow, so it keeps the drop that it has.
    last = [index for index in case.restrictions if index > max(case.pipes)]
    fixed = {index: case.line[index].without_set_point(operation.results[index].loss) for index in last}
    return case.with_elements(fixed).between(outlet=operation.outlet)


def run_timeline(result: Result, progress: Progress = unwatched) -> Timeline | None:
    """The case's own. None if it has none, or no solution to start from."""
    if result.operation is None or result.case.schedule is None:
        return None
    return follow(line_as_solved(result), result.case.schedule, result.excused, progress)


def follow(start: Case, schedule: Schedule, excused: frozenset[Key], progress: Progress = unwatched) -> Timeline:
    """From a steady state with nothing left open."""
    layout = Layout(march(start, start.flow), schedule)
    excused = frozenset(key for key in excused if key[0] != "outlet")
    line_volume = sum(holdup.fill for holdup in layout.holdups.values())
    history = History(np.array([0.0, schedule.duration]), np.full(2, start.flow))
    for rounds_done in range(_MOST_ROUNDS):
        progress(0.8 * rounds_done / (rounds_done + 3))
        instants = Instants(Fill(layout, history), excused)
        times = _instants(instants.fill)
        flows = np.concatenate([instants.flows(times[block]) for block in instants.blocks(times)])
        if not start.least_flow:
            # Once the line has stopped, nothing in it moves to start it again.
            trickle = flow_limits(start)[0]
            flows[np.maximum.accumulate(flows <= trickle)] = trickle
        if rounds_done >= _PLAIN_ROUNDS:
            # A pump's rise steps as a new liquid reaches it, and the rounds can swing about that step.
            flows = (flows + history.flow_at(times)) / 2
        previous, history = history, History(times, flows)
        moved = np.abs(history.passed(times) - previous.passed(times)).max() / line_volume
        if moved < _SETTLED:
            break
    instants = Instants(Fill(layout, history), excused)
    progress(0.8)
    coarse = trace(instants, np.union1d(times, _arrivals_at_elements(instants.fill)))
    progress(0.9)
    worst = np.unique(np.concatenate([[], *_around_the_worst(coarse)]))
    fine = merged([coarse, trace(instants, worst)]) if worst.size else coarse
    return Timeline(instants, fine, moved < _UNSETTLED, end_state(instants, float(fine.flow[-1])))


def _instants(fill: Fill) -> Array:
    """Close together while a front is in the line. In between, nothing changes."""
    duration, changes = fill.layout.schedule.duration, fill.changes
    # Each from when a front enters to when it leaves.
    spans = changes[:, [0, -1]].clip(0, duration)
    step = min(fill.layout.fill_time(fill.case.flow), duration) / INSTANTS_A_FILL
    while min(np.diff(spans).sum(), duration) > _MOST_INSTANTS * step:
        step *= 2
    in_spans = [step * np.arange(math.floor(start / step), math.ceil(end / step) + 2) for start, end in spans]
    at_events = [time + _AT_AND_JUST_AFTER for time, _ in fill.events]
    return np.unique(np.concatenate([np.linspace(0, duration, 13), *in_spans, *at_events]).clip(0, duration))


def _arrivals_at_elements(fill: Fill) -> Array:
    """Just before and after each front reaches a station or a valve, where the pressures turn or step."""
    case = fill.case
    places = [0, *case.throttles, *case.injections, len(case.line)]
    times = (fill.changes[:, places].reshape(-1, 1) + _AT_AND_JUST_AFTER).ravel()
    return np.asarray(times[(times >= 0) & (times <= fill.layout.schedule.duration)])


def _around_the_worst(coarse: Trace) -> Iterator[Array]:
    """A limit's worst moment, its first breach, and the highest pressure may lie between two instants."""
    rooms = [limit.room for limit in coarse.limits if limit.kind in (kinds.PRESSURE, kinds.HEAD)]
    for row in {int(values.argmin()) for values in (*rooms, -coarse.highest) if np.ptp(values) > 1}:
        if 0 < row < coarse.times.size - 1:
            yield np.linspace(coarse.times[row - 1], coarse.times[row + 1], 12)[1:-1]
    # A margin bends where the line goes slack, so a straight line across that moment would miss it.
    for row in {int((room < -1).argmax()) for room in rooms} - {0}:
        yield np.linspace(coarse.times[row - 1], coarse.times[row], 12)[1:-1]


def doses_change(case: Case, doses: dict[int, float], lowest_flow: float, target: float | None = None) -> Schedule:
    """At time zero, and for as long as the line then takes to be flushed."""
    volumes = ((pipe.volume, lowest_flow + case.side_flows[index]) for index, pipe in case.pipes.items())
    duration = 1.25 * sum(volume / flow for volume, flow in volumes)
    events = tuple(Event(0.0, injection=index, dose=dose) for index, dose in doses.items())
    return Schedule(duration, duration / 25, events, target_flow=target)
