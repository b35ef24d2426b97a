"""The pressures of a line whose flow is set by a summit, or by a valve that chokes.

What such a line has to spare is lost just after that place: the pipe runs part-full, or the valve takes it. From there
on, the pressures are worked back from downstream.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from drcalc.limits.bounds import Bound
from drcalc.limits.doubts import Doubt, doubts_of
from drcalc.limits.floors import controlled_floors, natural_floors
from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, Limit
from drcalc.limits.rules import pressure_limits
from drcalc.line.pressures import ByPlace, Pressures, pressures
from drcalc.physics.constants import Flags, Numbers
from drcalc.solving.control import INLET, Design, highest_totals, least_totals, let_down_to


def as_it_runs(
    full: Pressures, controls: Sequence[Bound], ceilings: ByPlace | None = None, backed_up: Collection[int] = ()
) -> Pressures:
    """From the pressures of a full line, which was let down to `ceilings`. Its `controls` hold their bounds.

    Pressure is held after the elements that are `backed_up`, so those neither run slack nor choke.
    """
    falls = _falls(full, controls, backed_up)
    if not falls:
        return full
    for index, ceiling in (ceilings or {}).items():
        falls[index] = np.minimum(falls.get(index, np.inf), ceiling)
    return _lowered(full, falls)


def without_back_pressure(design: Design) -> Design:
    """Where slack flow is allowed, no station and no outlet holds pressure for a summit's sake.

    Such a leg starts just high enough to clear its summit, and ends as low as the rest of the line lets it.
    """
    highest, case = design.pressures, design.pressures.run.case
    if not case.allows_slack:
        return design
    run, floors = highest.run, [bound for bound in design.bounds if not bound.is_upper]
    needed, ceilings = least_totals(run, floors), highest_totals(run, design.bounds)
    falling = [
        summit.element
        for summit in natural_floors(run)
        if summit.element in run.pipes
        and summit.total >= needed[summit.element]
        and summit.total + highest.rises[summit.element] > needed[summit.element + 1] + PRESSURE_TOLERANCE
    ]
    # Up to the last limit that binds, the line's own flow keeps a leg packed.
    binds_at = max((floor.place for floor in floors if floor.spare(highest) <= PRESSURE_TOLERANCE), default=INLET)
    for start, end in itertools.pairwise([INLET, *case.running_pumps, len(case.line)]):
        in_leg = [index for index in falling if start < index < end]
        is_slack = any(highest.slack.get(index, 0) > PRESSURE_TOLERANCE for index in in_leg)
        # No control holds a vacuum, which is all that a leg needs if it falls from its start.
        can_be_held = needed[start + 1] - run.velocity_pressure_after(start) >= case.atmosphere
        if is_slack or (in_leg and binds_at < end and can_be_held):
            ceilings[start] = np.minimum(ceilings[start], needed[start + 1])
    lowest, controls = let_down_to(run, ceilings, design.heads), [floor for floor in floors if floor.code != "packed"]
    backed_up = case.restrictions if case.is_design else ()
    return replace(design, pressures=as_it_runs(lowest, controls, ceilings, backed_up))


def doubts_at_held_pressures(running: Pressures, excused: Iterable[Key]) -> dict[Doubt, list[Limit]]:
    """A station that holds its suction is taken to pass what is spare to the outlet, but may throttle instead."""
    controls, doubts = controlled_floors(running.run, excused), doubts_of(running)
    # A station before any pipe has the inlet's pressure, whatever the flow.
    suctions = [bound for bound in controls if bound.code == "suction" and bound.element > min(running.run.pipes)]
    if suctions:
        doubts[Doubt.STATION_THROTTLES] = pressure_limits(_with_stations_throttled(running, controls, suctions))
    return doubts


def _with_stations_throttled(running: Pressures, controls: Sequence[Bound], suctions: Sequence[Bound]) -> Pressures:
    is_holding: dict[int, Flags] = {}
    for suction in suctions:
        is_reached = suction.spare(running) <= PRESSURE_TOLERANCE
        is_holding[suction.element] = is_holding.get(suction.element, False) | is_reached
    if not any(map(np.any, is_holding.values())):
        return running
    needed = least_totals(running.run, [*controls, *natural_floors(running.run)])
    ceilings = {index: np.where(holds, needed[index + 1], np.inf) for index, holds in is_holding.items()}
    ceilings |= {index: running.totals[index + 1] for index in running.slack}
    return as_it_runs(_lowered(running, ceilings), controls, ceilings)


def falls_to(running: Pressures) -> dict[int, float]:
    """For `Case.falls_to`, of one flow."""
    case = running.run.case
    choked = {index: running.let_down(index) for index in case.flow_limiting_throats}
    return {
        index: float(running.totals[index] + running.rises[index] - lost)
        for index, lost in (running.slack | choked).items()
        if lost > PRESSURE_TOLERANCE
    }


def _lowered(before: Pressures, ceilings: ByPlace) -> Pressures:
    heads = {index: before.head(index) for index in before.run.case.running_pumps}
    return pressures(before.run, before.inlet, heads, ceilings)


def _falls(full: Pressures, controls: Sequence[Bound], backed_up: Collection[int]) -> dict[int, Numbers]:
    """The total pressure that is needed after each place that sets the flow. It is infinite where nothing is lost."""
    run, floors = full.run, natural_floors(full.run)
    held_up = {*backed_up, *run.case.running_pumps}
    may_fall = {floor.element: floor for floor in floors if floor.element not in held_up}
    if not any(np.any(floor.spare(full) <= PRESSURE_TOLERANCE) for floor in may_fall.values()):
        return {}
    needed, is_tied = least_totals(run, [*controls, *floors]), _is_tied(full, controls)
    falls: dict[int, Numbers] = {}
    total: Numbers = full.totals[0]
    is_falling: Flags = np.asarray(False)
    for index, rise in enumerate(full.rises):
        if index in may_fall:
            is_falling = is_falling | (total <= may_fall[index].total + PRESSURE_TOLERANCE)
        total = np.minimum(total + rise, full.totals[index + 1])
        if index in may_fall and is_falling.any():
            stays_full = is_tied[index] & (index in run.case.restrictions or not run.case.allows_slack)
            falls[index] = np.where(is_falling & ~stays_full, needed[index + 1], np.inf)
            total = np.minimum(total, falls[index])
        if index in run.case.throttles:
            is_falling = np.asarray(False)
    return falls


def _is_tied(full: Pressures, controls: Sequence[Bound]) -> list[Flags]:
    """For each element, whether a control after it sits on its limit in the full line, and so holds the flow too.

    Such a line could be packed or slack. It is taken as packed unless slack flow is allowed, and its valves as
    short of choking.
    """
    is_tied = [np.asarray(False)] * len(full.totals)
    for control in controls:
        if control.code in ("suction", "outlet"):
            is_tied[control.place - 1] = is_tied[control.place - 1] | (control.spare(full) <= PRESSURE_TOLERANCE)
    for index in reversed(range(len(full.rises) - 1)):
        is_tied[index] = is_tied[index] | is_tied[index + 1]
    return is_tied
