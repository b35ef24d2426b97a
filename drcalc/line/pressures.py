"""Pressures down the line from the inlet, and how far they stand above what each leg needs."""

from __future__ import annotations

import bisect
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from drcalc.line.elements import SUMMIT_TOLERANCE, Pump
from drcalc.line.march import Run
from drcalc.physics.constants import GRAVITY, Array, Numbers

RESIDUE = 1e-2
"""A pressure difference under this, in Pa, is a solver's residue."""


@dataclass(frozen=True, eq=False)
class Pressures:
    run: Run
    totals: list[Array]
    """Total absolute pressure at the start of each element, and at the outlet."""
    heads: dict[int, Numbers]
    throttled: dict[int, Numbers]

    @property
    def inlet(self) -> Array:
        return self.totals[0] - _velocity_pressure_before(self.run, 0)

    @property
    def outlet(self) -> Array:
        return self.totals[-1] - _velocity_pressure_after(self.run, len(self.totals))

    def suction(self, index: int) -> Array:
        return self.totals[index] - _velocity_pressure_before(self.run, index)

    def discharge(self, index: int) -> Array:
        return self.totals[index + 1] - _velocity_pressure_after(self.run, index)

    def along_pipe(self, index: int, along: Array, rises: Array) -> Array:
        return self.totals[index][..., None] - self.run.pipes[index].static_drop(along, rises)

    def summit_margin(self, pipes: Collection[int]) -> Array:
        """The least to spare in these pipes, over the vapour pressure or a pipe's own least. A millimetre is kept."""
        case, lowest = self.run.case, np.asarray(np.inf)
        for index in pipes:
            summits = case.pipes[index].ground.summits
            found = self.along_pipe(index, summits.along, summits.rises + 2 * SUMMIT_TOLERANCE)
            floor = max(case.pipes[index].min_pressure or 0, case.liquid.least_pressure)
            lowest = np.minimum(lowest, found.min(axis=-1) - floor)
        return lowest

    def leg_margin(self, station: int) -> Array:
        """To spare at this station's suction, or over the summits of the leg that ends there if that is less."""
        case = self.run.case
        start = max((index for index in case.running_pumps if index < station), default=0)
        floor = max(case.pumps[station].min_suction or 0, case.liquid.least_pressure)
        leg = [index for index in range(start, station) if index in case.pipes]
        return np.minimum(self.suction(station) - floor, self.summit_margin(leg))

    def margin(self, stations: Collection[int] = ()) -> Array:
        """The least pressure to spare, at the outlet and in the legs that end at `stations`."""
        margin = self.outlet - self.run.case.outlet.pressure
        for station in stations:
            margin = np.minimum(margin, self.leg_margin(station))
        return margin


def pressures(run: Run, inlet: Numbers, heads: Mapping[int, Numbers] | None = None) -> Pressures:
    """`heads`, by place in the line, stand in for the pumps' own."""
    weight = run.case.liquid.density * GRAVITY
    totals = [np.asarray(inlet + _velocity_pressure_before(run, 0))]
    found: dict[int, Numbers] = {}
    throttled: dict[int, Numbers] = {}
    for index, element in enumerate(run.case.line):
        total = totals[-1]
        if index in run.pipes:
            total = total - run.pipes[index].drop
        elif isinstance(element, Pump):
            found[index] = heads[index] if heads and index in heads else element.station_head(run.flow)
            total, throttled[index] = total + weight * found[index], 0.0
            if element.max_discharge is not None and element.is_running and element.throttles:
                ceiling = element.max_discharge + _velocity_pressure_after(run, index)
                total, throttled[index] = np.minimum(total, ceiling), np.maximum(total - ceiling, 0)
        totals.append(np.asarray(total))
    return Pressures(run, totals, found, throttled)


def shortage(run: Run, inlet: Numbers, outlet: Numbers) -> Array:
    """The rise in pressure that all the pumps together must give between these end pressures."""
    ends = outlet + _velocity_pressure_after(run, len(run.case.line)) - inlet - _velocity_pressure_before(run, 0)
    return np.asarray(ends + sum(pipe.drop for pipe in run.pipes.values()))


def _velocity_pressure_before(run: Run, index: int) -> Numbers:
    """In the last pipe before this place. Before the first pipe it is the inlet's."""
    places = list(run.pipes)
    position = bisect.bisect_left(places, index)
    if position == 0 and run.case.inlet.is_tank:
        return 0.0
    return run.pipes[places[max(position - 1, 0)]].velocity_pressure


def _velocity_pressure_after(run: Run, index: int) -> Numbers:
    places = list(run.pipes)
    position = bisect.bisect_right(places, index)
    if position == len(places) and run.case.outlet.is_tank:
        return 0.0
    return run.pipes[places[min(position, len(places) - 1)]].velocity_pressure
