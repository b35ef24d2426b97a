"""How a limit on pressure is worked out.

Friction does not depend on the pressure, so each such limit comes down to a bound on the total pressure at which the
liquid enters its element. A design moves the pressures between those bounds without marching again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.limit import PRESSURE_TOLERANCE, Key, Limit, Rule
from drcalc.line.case import Case
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.line.state import State, at_start
from drcalc.physics.constants import Array, Indices, Numbers
from drcalc.units import kinds


@dataclass(frozen=True)
class Reading:
    """How what the inputs leave open is taken. A doubt tries another reading than the one that is calculated."""

    fittings_passed: float | None = None
    """As for `PipeRun.static_drop`."""
    vapour_pressure: Callable[[State], Numbers] = lambda state: state.properties.least_pressure


AS_CALCULATED = Reading()


class PressureRule(Rule):
    """A limit that every design keeps, by its unknown and its set points. It gives `bounds` in place of `limits`."""

    is_upper = False
    if_not_held = ""
    """For a floor that back-pressure keeps: what happens without it. The element's name goes in any braces."""

    def bounds(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterable[Bound]:
        raise NotImplementedError

    def takes_margin(self, case: Case, bound: Bound) -> bool:
        """Whether a design stays its pressure margin inside this bound. A setting takes none."""
        return False

    def before(self, run: Run, index: int, limit: Numbers) -> Bound:
        """On the static pressure that reaches an element."""
        return Bound(self, index, index, limit + run.velocity_pressure_before(index), limit, run.case.distances[index])

    def after(self, run: Run, index: int, limit: Numbers) -> Bound:
        """On the static pressure that leaves an element of no length."""
        total = limit + run.velocity_pressure_after(index)
        return Bound(self, index, index + 1, total, limit, run.case.distances[index])

    def at_outlet(self, run: Run, limit: Numbers) -> Bound:
        end = len(run.case.line)
        return Bound(self, end - 1, end, limit + run.velocity_pressure_after(end), limit, run.case.distances[-1])

    def along(self, run: Run, index: int, by_cell: Numbers, reading: Reading) -> Bound:
        """On the static pressure all along a pipe, at the place where it is tightest."""
        pipe = run.pipes[index]
        probes = pipe.cells.valleys if self.is_upper else pipe.cells.summits
        limits = probes.of(by_cell)
        totals = limits + pipe.static_drop(probes, reading.fittings_passed)
        tightest = totals.argmin(axis=-1) if self.is_upper else totals.argmax(axis=-1)
        total = totals.min(axis=-1) if self.is_upper else totals.max(axis=-1)
        distance = run.case.distances[index] + _picked(probes.along, tightest)
        limit = _picked(limits, tightest)
        return PipeBound(self, index, index, total, limit, distance, by_cell=by_cell, reading=reading)


@dataclass(frozen=True, eq=False)
class Bound:
    rule: PressureRule
    element: int
    place: int
    """The total pressure that is bounded is the one at the start of this element, or at the outlet."""
    total: Numbers
    limit: Numbers
    """As it was given: a static pressure, or for NPSH a head."""
    distance: Numbers
    weight: Numbers | None = None
    """Of a metre of liquid, where the limit is a head."""
    in_hand: float = 0.0
    """How far `total` has been moved inside the limit."""

    @property
    def code(self) -> str:
        return self.rule.code

    @property
    def key(self) -> Key:
        return self.rule.code, self.element

    @property
    def is_upper(self) -> bool:
        return self.rule.is_upper

    def moved_inside(self, margin: float) -> Bound:
        return replace(self, total=self.total - margin if self.is_upper else self.total + margin, in_hand=margin)

    def spare(self, pressures: Pressures) -> Array:
        """In Pa, and negative past the bound."""
        above = pressures.totals[self.place] - self.total
        return -above if self.is_upper else above

    def against(self, pressures: Pressures) -> Limit:
        per_unit, kind = (1.0, kinds.PRESSURE) if self.weight is None else (self.weight, kinds.HEAD)
        margin, tolerance = (self.spare(pressures) + self.in_hand) / per_unit, PRESSURE_TOLERANCE / per_unit
        return Limit(self.rule, self.element, self.distance, self.limit, margin, kind, tolerance, None, self.in_hand)


@dataclass(frozen=True, eq=False, kw_only=True)
class PipeBound(Bound):
    """It is worked out for a full pipe, so one that runs slack is read again, point by point."""

    by_cell: Numbers
    reading: Reading

    def against(self, pressures: Pressures) -> Limit:
        when_full, case = super().against(pressures), pressures.run.case
        if (lack := pressures.slack.get(self.element)) is None:
            return when_full
        if self.code == "packed":
            return when_full if case.allows_slack else replace(when_full, margin=when_full.margin - lack)
        probes = pressures.run.pipes[self.element].cells.every_point
        above = pressures.along_pipe(self.element, probes, self.reading.fittings_passed) - probes.of(self.by_cell)
        margins = -above if self.is_upper else above
        tightest = margins.argmin(axis=-1)
        distance = case.distances[self.element] + _picked(probes.along, tightest)
        limit = _picked(probes.of(self.by_cell), tightest)
        return replace(when_full, distance=distance, limit=limit, margin=margins.min(axis=-1))


def _picked(by_probe: Numbers, place: Indices) -> Array:
    values = np.asarray(by_probe)
    if values.shape[-1:] in ((), (1,)):
        return at_start(values)
    if values.ndim == 1:
        return np.asarray(values[place])
    return np.take_along_axis(np.broadcast_to(values, (*place.shape, values.shape[-1])), place[..., None], -1)[..., 0]
