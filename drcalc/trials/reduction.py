"""Readings reduced to friction and %DR, with lift and fittings taken out."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drcalc.additives.law import Law
from drcalc.physics import friction
from drcalc.physics.constants import GRAVITY, Array, Flags
from drcalc.physics.ducts import DuctFlow
from drcalc.trials.readings import Readings, refuse_frictionless

# A fall in %DR smaller than this, or than the instruments' own uncertainty, is not called a sign of degradation.
_CLEAR_FALL = 0.03


@dataclass(frozen=True, eq=False)
class Reduced:
    """Velocity, Re and the factor are those of the main pipe, at the line's %DR."""

    readings: Readings
    friction: Array
    untreated: Array
    uncertainty: Array
    """Of friction over untreated friction, as a share of it."""

    @cached_property
    def flow(self) -> DuctFlow:
        readings, duct = self.readings, self.readings.pipe.duct
        return DuctFlow(duct, readings.density, readings.viscosity, readings.flow / duct.area)

    @property
    def reduction(self) -> Array:
        return 1 - self.friction / self.untreated

    @property
    def reduction_uncertainty(self) -> Array:
        return self.uncertainty * self.friction / self.untreated

    @property
    def fanning(self) -> Array:
        return self.flow.untreated * self.friction / self.untreated

    @property
    def wall_stress(self) -> Array:
        return self.fanning * self.flow.dynamic_pressure

    @property
    def x(self) -> Array:
        return self.flow.reynolds * np.sqrt(self.fanning)

    @property
    def shift(self) -> Array:
        """Over Colebrook's line at the same wall stress."""
        return 1 / np.sqrt(self.fanning) - friction.colebrook_y(self.x, self.flow.duct.relative_roughness)

    @property
    def is_turbulent(self) -> Flags:
        return self.flow.reynolds >= friction.TURBULENT_START

    @property
    def over_limit(self) -> Array:
        """The factor over the least that Virk's asymptote allows."""
        return self.fanning / Law().least_friction(self.flow)

    @cached_property
    def runs_slack(self) -> Flags:
        """Where the two pressures, with the friction spread evenly, put a summit under the vapour pressure."""
        readings, case = self.readings, self.readings.case
        slack = np.zeros(self.friction.size, bool)
        if readings.outlet_pressure is None:
            return slack
        inlet, gradient = readings.outlet_pressure + readings.drop, self.friction / readings.distance
        for index, pipe in case.pipes.items():
            summits = pipe.ground.summits(np.array([0, pipe.length]))
            start, level = case.distances[index], case.elevations[index] - case.elevations[0]
            for along, rise in zip(start + pipe.ground.along[summits], level + pipe.ground.rises[summits], strict=True):
                pressure = inlet - gradient * along - readings.density * GRAVITY * rise
                slack |= (along < readings.distance) & (pressure < case.liquid.least_pressure)
        return slack

    @property
    def weights(self) -> Array:
        """For a fit: in inverse proportion to each reading's relative error."""
        error, counts = self.uncertainty, self.readings.counts
        if not error.min() > 0 and counts is None:
            return np.ones(error.size)
        if not error.min() > 0:
            # With no instrument known, gauges and meter err alike at the usual drop. At low flow the gauges lead.
            error = np.hypot(1, np.median(self.friction) / self.friction)
        weights = (1 if counts is None else np.sqrt(counts)) / error
        return np.asarray(weights / weights.max())

    def where(self, which: Flags) -> Reduced:
        return Reduced(self.readings.where(which), self.friction[which], self.untreated[which], self.uncertainty[which])

    def flags(self) -> dict[str, Flags]:
        readings, order = self.readings, np.arange(self.friction.size, dtype=float)
        dosed, dose, speed = readings.dose > 0, _bins(readings.dose), _bins(self.flow.velocity)
        flags = {
            "not turbulent": ~self.is_turbulent,
            "slack flow": self.runs_slack,
            "beyond Virk's limit": self.is_turbulent & (self.over_limit < 1 - np.maximum(self.uncertainty, 1e-3)),
        }
        if readings.contents:
            # A filling line's %DR is not that of its mean dose, so its readings cannot be set side by side.
            return flags
        return flags | {
            "falls with velocity": dosed & self._falls(speed, dose, readings.distance),
            "falls with distance": dosed & self._falls(readings.distance, dose, speed),
            "falls with time": dosed & self._falls(np.floor(order * 12 / order.size), dose, speed, readings.distance),
        }

    def _falls(self, along: Array, *alike: Array) -> Flags:
        """Where the mean %DR is clearly under that of like readings earlier along this quantity."""
        keys, cell = np.unique(np.column_stack([*alike, along]), axis=0, return_inverse=True)
        counts = np.bincount(cell)
        means = np.bincount(cell, self.reduction) / counts
        doubt = np.maximum(math.sqrt(2) * np.bincount(cell, self.reduction_uncertainty) / counts, _CLEAR_FALL)
        groups = np.cumsum(np.concatenate([[0], (keys[1:, :-1] != keys[:-1, :-1]).any(axis=1)]))
        # The offset keeps each group's running best from reaching the next.
        lifted = means + groups * (np.ptp(means) + 1)
        return np.asarray(np.maximum.accumulate(lifted) - lifted > doubt)[cell]


def _bins(values: Array) -> Array:
    """Values within about 5% share a bin."""
    return np.asarray(np.round(np.log(np.maximum(values, 1e-12)) / 0.05))


def reduce(readings: Readings) -> Reduced:
    measured, untreated = readings.drop - readings.other_losses, readings.untreated_friction
    refuse_frictionless(measured <= 0, readings.rows, readings.drop)
    uncertainty = readings.drop_uncertainty / measured
    if readings.flow_uncertainty:
        step = 1e-4
        faster = replace(readings, flow=readings.flow * (1 + step))
        moved = (readings.drop - faster.other_losses) / faster.untreated_friction / (measured / untreated)
        uncertainty = np.hypot(uncertainty, (moved - 1) / step * readings.flow_uncertainty)
    return Reduced(readings, measured, untreated, uncertainty)
