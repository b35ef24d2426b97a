"""The limits on pressure.

Friction does not depend on the pressure, so each limit comes down to a bound on the total pressure at which the liquid
enters its element. A design moves the pressures between those bounds without marching again.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, Limit
from drcalc.line.cells import Probes
from drcalc.line.elements import Delivery
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.line.state import at_start
from drcalc.physics.constants import Array, Indices, Numbers
from drcalc.units import kinds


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

    def against(self, found: Pressures) -> Limit:
        above = found.totals[self.place] - self.total
        per_unit, kind = (1.0, kinds.PRESSURE) if self.weight is None else (self.weight, kinds.HEAD)
        margin, tolerance = (-above if self.is_upper else above) / per_unit, PRESSURE_TOLERANCE / per_unit
        return Limit(self.code, self.element, self.distance, self.limit, margin, kind, tolerance, self.is_upper)


def pressure_bounds(run: Run, without: Iterable[Key] = (), fittings_passed: float | None = None) -> list[Bound]:
    """All of them, but for those that are named. `fittings_passed` is as for `PipeRun.static_drop`."""
    in_pipes = (bound for index in run.pipes for bound in _pipe_bounds(run, index, fittings_passed))
    left_out = set(without)
    return [bound for bound in (*in_pipes, *_station_bounds(run), *controls(run)) if bound.key not in left_out]


def controls(run: Run) -> list[Bound]:
    """What the line's own controls keep: each station's minimum suction, and the outlet pressure."""
    case, end = run.case, len(run.case.line)
    suctions = ((index, pump.min_suction) for index, pump in case.running_pumps.items())
    bounds = [_before(run, "suction", index, least) for index, least in suctions if least is not None]
    outlet = case.outlet.pressure
    total = outlet + run.velocity_pressure_after(end)
    return [*bounds, Bound("outlet", end - 1, end, total, outlet, case.distances[-1])]


def _before(run: Run, code: str, index: int, least: Numbers) -> Bound:
    return Bound(code, index, index, least + run.velocity_pressure_before(index), least, run.case.distances[index])


def _station_bounds(run: Run) -> Iterator[Bound]:
    case, end = run.case, len(run.case.line)
    for index, pump in run.pumps.items():
        state, distance = run.states[index], case.distances[index]
        required = pump.npsh_required_at(run.local_flow_at(index))
        head = pump.npsh_margin + (0.0 if required is None else required)
        total: Numbers = at_start(state.properties.least_pressure) + state.weight * head
        yield Bound("npsh", index, index, total, head, distance, weight=state.weight)
        if (most := pump.max_discharge) is not None:
            total = most + run.velocity_pressure_after(index)
            yield Bound("max-pressure", index, index + 1, total, most, distance, is_upper=True)
    for index, delivery in case.of_kind(Delivery).items():
        if delivery.min_pressure is not None:
            yield _before(run, "min-pressure", index, delivery.min_pressure)
    # The ends of the line may be tanks or pumps, which no pipe speaks for.
    yield _before(run, "packed", 0, at_start(run.states[0].properties.least_pressure))
    least = at_start(run.states[end].properties.least_pressure)
    yield Bound("packed", end - 1, end, least + run.velocity_pressure_after(end), least, case.distances[-1])


def _pipe_bounds(run: Run, index: int, fittings_passed: float | None) -> Iterator[Bound]:
    found = run.pipes[index]

    def tightest(code: str, probes: Probes, drops: Array, limits: Numbers, *, is_upper: bool = False) -> Bound:
        totals = limits + drops
        place = (totals.argmin if is_upper else totals.argmax)(axis=-1)
        total = totals.min(axis=-1) if is_upper else totals.max(axis=-1)
        limit, along = _picked(limits, place), _picked(probes.along, place)
        return Bound(code, index, index, total, limit, run.case.distances[index] + along, is_upper)

    if found.pipe.max_pressure is not None:
        valleys = found.cells.valleys
        drops = found.static_drop(valleys, fittings_passed)
        yield tightest("max-pressure", valleys, drops, valleys.of(found.cells.max_pressure), is_upper=True)
    summits = found.cells.summits
    drops = found.static_drop(summits, fittings_passed)
    if found.pipe.min_pressure is not None:
        yield tightest("min-pressure", summits, drops, found.pipe.min_pressure)
    yield tightest("packed", summits, drops, summits.of(found.local.state.properties.least_pressure))


def _picked(by_probe: Numbers, place: Indices) -> Array:
    values = np.asarray(by_probe)
    if values.shape[-1:] in ((), (1,)):
        return at_start(values)
    if values.ndim == 1:
        return np.asarray(values[place])
    return np.take_along_axis(np.broadcast_to(values, (*place.shape, values.shape[-1])), place[..., None], -1)[..., 0]
