"""The suctions and the back-pressure that a design's trips and shortfall call for.

Each instant of an upset is run as an operator would run it who throttled just enough to keep every pressure limit.
A fixed set point must do as much at its worst instant. It is a quick estimate, which the upsets then check.
They call for no lower discharge than the shut-in does, since friction only relieves a valley.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from drcalc.limits.bounds import Bound, PipeBound
from drcalc.limits.limit import PRESSURE_TOLERANCE, Key
from drcalc.limits.rules import other_limits
from drcalc.limits.rules.duty import OUTLET
from drcalc.limits.rules.stations import SUCTION_SET_POINT
from drcalc.line.case import Case
from drcalc.line.march import Run, march
from drcalc.line.pressures import Pressures
from drcalc.line.transport import History
from drcalc.physics.constants import Array, Flags, Numbers
from drcalc.solving import flows
from drcalc.solving.control import Design, designed, least_totals, tightest_by_place
from drcalc.solving.result import Result
from drcalc.solving.time.fill import Fill, Layout
from drcalc.solving.time.follow import doses_change, line_as_solved
from drcalc.solving.time.instants import Instants
from drcalc.solving.upsets import title_of, trips_of
from drcalc.units.display import Phrase

_INSTANTS = 32
_MOST_PLACES_WATCHED = 12


@dataclass(frozen=True)
class Need:
    """The least suction of a station, or the least back-pressure."""

    worst: float
    as_designed: float
    """What the design's own steady flow needs there."""
    upset: Phrase

    def with_clearance(self, clearance: float) -> float:
        """A limit that is no tighter in an upset than in the design is given none."""
        return self.worst + min(clearance, max(self.worst - self.as_designed, 0.0))


@dataclass(eq=False)
class _Trip:
    """What one estimate hands on to the next."""

    history: History
    watched: set[tuple[int, float]] = field(default_factory=set)
    """The pipes and distances at which a limit was tightest. Its worst instant is as a front passes there."""


@dataclass(eq=False)
class Estimator:
    """For the rounds of one design."""

    trips: dict[tuple[int, ...], _Trip] = field(default_factory=dict)
    steady: dict[tuple[int, ...], Pressures] = field(default_factory=dict)
    """Where each trip of a heated line ends, by its skids; and under no skids, the shortfall."""

    def needs(self, result: Result) -> dict[int, Need]:
        """By place, as in `Held`."""
        assert result.operation
        line = replace(line_as_solved(result).without_caution(), solve_for="capacity")
        # No set point mends a limit of the equipment, so those are left to the check.
        excused = result.excused | {limit.key for limit in other_limits(result.operation.pressures)}
        start = march(line, line.flow)
        as_designed = {place: float(need) for place, need, _ in _floors(designed(start, excused))}
        needs: dict[int, Need] = {}
        for upset, design in self._states(start, excused):
            for place, need, counts in _floors(design):
                worst = float(np.max(np.where(counts, need, -np.inf)))
                if worst > (needs[place].worst if place in needs else -np.inf):
                    needs[place] = Need(worst, as_designed[place], upset)
        return needs

    def _states(self, start: Run, excused: frozenset[Key]) -> Iterator[tuple[Phrase, Design]]:
        line = start.case
        for skids in trips_of(line):
            title = title_of(line, "all-skids", None if skids[1:] else skids[0])
            yield from ((title, design) for design in self._flush(start, skids, excused))
            if line.is_heated:
                cooled = self._steady(skids, line.with_doses(dict.fromkeys(skids, 0.0)), excused)
                yield from ((title, design) for design in cooled)
        if line.is_dosed:
            weak = self._steady((), replace(line, credit=line.shortfall), excused)
            yield from ((title_of(line, "shortfall"), design) for design in weak)

    def _steady(self, skids: tuple[int, ...], line: Case, excused: frozenset[Key]) -> Iterator[Design]:
        """With the heat of the last round's let-downs. Where no flow keeps the limits, the check will say so."""
        near = math.nan
        if before := self.steady.get(skids):
            near = float(before.run.flow)
            line = line.changed("let_down", {index: float(before.let_down(index)) for index in line.throttles})
        if edge := flows.capacity(line, excused, near):
            design = designed(march(line, edge.value), excused)
            self.steady[skids] = design.pressures
            yield design

    def _flush(self, start: Run, skids: tuple[int, ...], excused: frozenset[Key]) -> Iterator[Design]:
        line = start.case
        trip = self.trips.setdefault(skids, _Trip(History(np.array([0.0, 1.0]), np.full(2, line.flow))))
        schedule = doses_change(line, dict.fromkeys(skids, 0.0), line.flow, target=flows.flow_limits(line)[1])
        instants = Instants(Fill(Layout(start, replace(schedule, hold="limits")), trip.history), excused)
        times, by_block = _telling_times(instants.fill, trip.watched), list[Array]()
        for block in instants.blocks(times):
            by_block.append(instants.flows(times[block]))
            design = designed(march(line, by_block[-1], *instants.fill.at(times[block])), excused)
            trip.watched |= set(_tightest_places(design))
            yield design
        # A line that all but stops would take for ever to flush, and its fronts would be lost.
        slowest = line.least_flow + (line.flow - line.least_flow) / 10
        trip.history = History(times, np.maximum(np.concatenate(by_block), slowest))


def _telling_times(fill: Fill, watched: set[tuple[int, float]]) -> Array:
    """Through the flush, and as each front passes an element or a place that is watched."""
    case, fronts = fill.case, fill.changes
    times = [np.linspace(0, fronts[:, -1].max(), _INSTANTS), fronts.ravel() + 1e-3]
    for pipe, distance in watched:
        volume = float(fill.layout.holdups[pipe].volume_to(distance - case.distances[pipe]))
        times.append(fill.history.after(fronts[:, pipe], volume, case.side_flows[pipe]))
    return np.unique(np.concatenate(times).clip(0))


def _tightest_places(design: Design) -> Iterator[tuple[int, float]]:
    for bound in design.bounds:
        if isinstance(bound, PipeBound) and not bound.is_upper:
            spare, distances = np.broadcast_arrays(bound.spare(design.pressures), bound.distance)
            by_tightness = dict.fromkeys(distances[np.argsort(spare)].tolist())
            yield from ((bound.element, distance) for distance in list(by_tightness)[:_MOST_PLACES_WATCHED])


def _floors(design: Design) -> Iterator[tuple[int, Numbers, Flags]]:
    """At each station and the outlet, by instant: the pressure that keeps the leg's limits, and whether it counts.

    Up to the limit that sets the flow, the legs have all that the pumps give. From there on, a station may throttle
    to hold its suction, so each leg has only what is held at its end.
    """
    run, case = design.pressures.run, design.pressures.run.case
    first, end = min(case.pipes), len(case.line)
    floors = [bound for bound in design.bounds if not bound.is_upper and bound.element >= first]
    needed = least_totals(run, floors)
    limits = tightest_by_place([bound for bound in floors if _is_a_limit(case, bound)], is_upper=False)
    lowest: Numbers = -np.inf
    is_past_the_control: Flags = np.asarray(False)
    for place in range(first, end + 1):
        lowest = np.maximum(lowest, limits.get(place, -np.inf))
        for bound in (bound for bound in floors if bound.place == place):
            is_past_the_control = is_past_the_control | (bound.spare(design.pressures) <= PRESSURE_TOLERANCE)
        if place < end and place not in run.pumps:
            lowest = np.minimum(lowest + run.passages[place].rise, run.lets_down_to(place))
            continue
        for_the_next_leg = needed[place + 1] - run.passages[place].rise if place < end else -np.inf
        counts = is_past_the_control & (lowest > for_the_next_leg)
        yield place, lowest - run.velocity_pressure_before(place), counts
        lowest = -np.inf


def _is_a_limit(case: Case, floor: Bound) -> bool:
    return floor.rule not in (OUTLET, SUCTION_SET_POINT) and not (floor.code == "packed" and case.allows_slack)
