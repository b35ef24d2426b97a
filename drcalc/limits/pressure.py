"""The limits on pressure.

Friction does not depend on the pressure, so each limit comes down to a bound on the total pressure at which the liquid
enters its element. A design moves the pressures between those bounds without marching again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, Limit
from drcalc.line.cells import Probes
from drcalc.line.elements import Delivery
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.line.state import State, at_start
from drcalc.physics.constants import Array, Indices, Numbers
from drcalc.physics.losses import CRITICAL_PRESSURE_RATIO, choking_drop
from drcalc.units import kinds


@dataclass(frozen=True)
class Reading:
    """How what the inputs leave open is taken. A doubt tries another reading than the one that is calculated."""

    fittings_passed: float | None = None
    """As for `PipeRun.static_drop`."""
    vapour_pressure: Callable[[State], Numbers] = lambda state: state.properties.least_pressure


AS_CALCULATED = Reading()


@dataclass(frozen=True, eq=False)
class Bound:
    code: str
    element: int
    place: int
    """The total pressure that is bounded is the one at the start of this element, or at the outlet."""
    total: Numbers
    limit: Numbers
    """As it was given: a static pressure, or for NPSH a head."""
    distance: Numbers
    is_upper: bool = False
    weight: Numbers | None = None
    """Of a metre of liquid, where the limit is a head."""

    @property
    def key(self) -> Key:
        return self.code, self.element

    def spare(self, found: Pressures) -> Array:
        """In Pa, and negative past the bound."""
        above = found.totals[self.place] - self.total
        return -above if self.is_upper else above

    def against(self, found: Pressures) -> Limit:
        per_unit, kind = (1.0, kinds.PRESSURE) if self.weight is None else (self.weight, kinds.HEAD)
        margin, tolerance = self.spare(found) / per_unit, PRESSURE_TOLERANCE / per_unit
        return Limit(self.code, self.element, self.distance, self.limit, margin, kind, tolerance, self.is_upper)


@dataclass(frozen=True, eq=False, kw_only=True)
class _PipeBound(Bound):
    """It is worked out for a full pipe, so one that runs slack is read again, point by point."""

    by_cell: Numbers
    fittings_passed: float | None

    def against(self, found: Pressures) -> Limit:
        when_full = super().against(found)
        if (lack := found.slack.get(self.element)) is None:
            return when_full
        if self.code == "packed":
            return when_full if found.run.case.allows_slack else replace(when_full, margin=when_full.margin - lack)
        probes = found.run.pipes[self.element].cells.every_point
        above = found.along_pipe(self.element, probes, self.fittings_passed) - probes.of(self.by_cell)
        margins = -above if self.is_upper else above
        place = margins.argmin(axis=-1)
        distance = found.run.case.distances[self.element] + _picked(probes.along, place)
        limit = _picked(probes.of(self.by_cell), place)
        return replace(when_full, distance=distance, limit=limit, margin=margins.min(axis=-1))


@dataclass(frozen=True, eq=False)
class _ChokingBound(Bound):
    """The least pressure before a valve at which its own loss does not choke it."""

    def against(self, found: Pressures) -> Limit:
        return choking(found, self.element)


def choking(
    found: Pressures, index: int, reading: Reading = AS_CALCULATED, recovery_factor: float | None = None
) -> Limit:
    """A valve's whole drop, against the most that it takes without choking. By default, at its own FL."""
    run = found.run
    recovery_factor = recovery_factor or run.case.valves[index].recovery_factor
    assert recovery_factor
    vapour_pressure = at_start(reading.vapour_pressure(run.states[index]))
    most = choking_drop(recovery_factor, found.suction(index), vapour_pressure)
    margin = most - (found.totals[index] - found.totals[index + 1])
    return Limit(
        "choked", index, run.case.distances[index], most, margin, kinds.PRESSURE_DROP, PRESSURE_TOLERANCE, True
    )


def pressure_limits(found: Pressures, reading: Reading = AS_CALCULATED) -> list[Limit]:
    bounds = (bound for bound in pressure_bounds(found.run, (), reading) if bound.code != "choked")
    known = (index for index, valve in found.run.case.valves.items() if valve.recovery_factor)
    return [*(bound.against(found) for bound in bounds), *(choking(found, index, reading) for index in known)]


def pressure_bounds(run: Run, without: Iterable[Key] = (), reading: Reading = AS_CALCULATED) -> list[Bound]:
    """All of them, but for those that are named."""
    in_pipes = (bound for index in run.pipes for bound in _pipe_bounds(run, index, reading))
    outside_pipes = *_ends(run, reading), *_suctions_after_valves(run, reading)
    others = *_station_bounds(run, reading), *_deliveries(run), *outside_pipes, *_valves(run), *controls(run)
    left_out = set(without)
    return [bound for bound in (*in_pipes, *others) if bound.key not in left_out]


def controls(run: Run) -> list[Bound]:
    """Each station's minimum suction, and the outlet pressure."""
    case, end = run.case, len(run.case.line)
    suctions = ((index, pump.min_suction) for index, pump in case.running_pumps.items())
    bounds = [_before(run, "suction", index, least) for index, least in suctions if least is not None]
    outlet = case.outlet.pressure
    total = outlet + run.velocity_pressure_after(end)
    return [*bounds, Bound("outlet", end - 1, end, total, outlet, case.distances[-1])]


def suction_set_points(run: Run) -> list[Bound]:
    """They are held like a minimum suction, but are no limits."""
    set_points = ((index, pump.suction_set_point) for index, pump in run.case.running_pumps.items())
    return [_before(run, "suction", index, least) for index, least in set_points if least is not None]


def natural_floors(run: Run) -> list[Bound]:
    """No flow passes with less pressure than these, whatever is set: the vapour pressure, and a valve that chokes."""
    summits = [_floor_of_pipe(run, index, "packed", found.vapour_pressure) for index, found in run.pipes.items()]
    chokes = (bound for bound in _valves(run) if run.case.valves[bound.element].can_limit_the_flow)
    return [*summits, *_suctions_after_valves(run, AS_CALCULATED), *chokes]


def minimum_pressures(run: Run) -> list[Bound]:
    """Of the pipes and the deliveries."""
    minimums = ((index, pipe.min_pressure) for index, pipe in run.case.pipes.items())
    in_pipes = [_floor_of_pipe(run, index, "min-pressure", least) for index, least in minimums if least is not None]
    return [*in_pipes, *_deliveries(run)]


def _before(run: Run, code: str, index: int, least: Numbers) -> Bound:
    return Bound(code, index, index, least + run.velocity_pressure_before(index), least, run.case.distances[index])


def _station_bounds(run: Run, reading: Reading) -> Iterator[Bound]:
    for index, pump in run.pumps.items():
        state, distance = run.states[index], run.case.distances[index]
        required = pump.npsh_required_at(run.local_flow_at(index))
        head = pump.npsh_margin + (0.0 if required is None else required)
        total: Numbers = at_start(reading.vapour_pressure(state)) + state.weight * head
        yield Bound("npsh", index, index, total, head, distance, weight=state.weight)
        if (most := pump.max_discharge) is not None:
            total = most + run.velocity_pressure_after(index)
            yield Bound("max-pressure", index, index + 1, total, most, distance, is_upper=True)


def _deliveries(run: Run) -> Iterator[Bound]:
    for index, delivery in run.case.of_kind(Delivery).items():
        if delivery.min_pressure is not None:
            yield _before(run, "min-pressure", index, delivery.min_pressure)


def _ends(run: Run, reading: Reading) -> Iterator[Bound]:
    """They may be tanks or pumps, which no pipe speaks for."""
    end = len(run.case.line)
    yield _before(run, "packed", 0, at_start(reading.vapour_pressure(run.states[0])))
    least = at_start(reading.vapour_pressure(run.states[end]))
    yield Bound("packed", end - 1, end, least + run.velocity_pressure_after(end), least, run.case.distances[-1])


def _suctions_after_valves(run: Run, reading: Reading) -> Iterator[Bound]:
    """No pipe speaks for these either."""
    is_after_a_valve = False
    for index in range(len(run.passages)):
        if is_after_a_valve and index in run.case.running_pumps:
            yield _before(run, "packed", index, at_start(reading.vapour_pressure(run.states[index])))
        is_after_a_valve = index in run.case.valves or (is_after_a_valve and index not in run.pipes)


def _valves(run: Run) -> Iterator[Bound]:
    """A reducing valve has none: the more pressure reaches it, the more it takes."""
    for index, valve in run.case.valves.items():
        if valve.recovery_factor and valve.set_pressure is None:
            vapour_pressure, loss = at_start(run.states[index].properties.least_pressure), -run.passages[index].rise
            least = loss / valve.recovery_factor**2 + CRITICAL_PRESSURE_RATIO * vapour_pressure
            yield _ChokingBound(**vars(_before(run, "choked", index, least)))


def _pipe_bounds(run: Run, index: int, reading: Reading) -> Iterator[Bound]:
    found, passed = run.pipes[index], reading.fittings_passed
    if found.pipe.max_pressure is not None:
        valleys = found.cells.valleys
        drops = found.static_drop(valleys, passed)
        yield _tightest(run, index, "max-pressure", found.cells.max_pressure, valleys, drops, passed)
    summits = found.cells.summits
    drops = found.static_drop(summits, passed)
    if found.pipe.min_pressure is not None:
        yield _tightest(run, index, "min-pressure", found.pipe.min_pressure, summits, drops, passed)
    yield _tightest(run, index, "packed", reading.vapour_pressure(found.local.state), summits, drops, passed)


def _floor_of_pipe(run: Run, index: int, code: str, by_cell: Numbers) -> Bound:
    summits = run.pipes[index].cells.summits
    return _tightest(run, index, code, by_cell, summits, run.pipes[index].static_drop(summits), None)


def _tightest(
    run: Run, index: int, code: str, by_cell: Numbers, probes: Probes, drops: Array, fittings_passed: float | None
) -> Bound:
    is_upper, limits = code == "max-pressure", probes.of(by_cell)
    totals = limits + drops
    place = (totals.argmin if is_upper else totals.argmax)(axis=-1)
    total = totals.min(axis=-1) if is_upper else totals.max(axis=-1)
    limit, distance = _picked(limits, place), run.case.distances[index] + _picked(probes.along, place)
    return _PipeBound(
        code, index, index, total, limit, distance, is_upper, by_cell=by_cell, fittings_passed=fittings_passed
    )


def _picked(by_probe: Numbers, place: Indices) -> Array:
    values = np.asarray(by_probe)
    if values.shape[-1:] in ((), (1,)):
        return at_start(values)
    if values.ndim == 1:
        return np.asarray(values[place])
    return np.take_along_axis(np.broadcast_to(values, (*place.shape, values.shape[-1])), place[..., None], -1)[..., 0]
