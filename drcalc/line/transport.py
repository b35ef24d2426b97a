"""How the liquid, and so each dose, moves down a line as a plug. Timelines and the fits of logs both rest on it.

A parcel of liquid is known by the volume that was pumped before it. A front is the parcel at which a dose or the liquid
changes. `History` says when a parcel enters, and `Holdup` where it has got to.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.physics.constants import YEAR, Array, Numbers
from drcalc.physics.sums import running_total

_AN_AGE = 100 * YEAR


@dataclass(frozen=True, eq=False)
class History:
    """The flow into a line. Before the first time the flow is the first, and after the last it is the last."""

    times: Array
    flows: Array

    @cached_property
    def _clock(self) -> Array:
        return np.concatenate([self.times[:1] - _AN_AGE, self.times, self.times[-1:] + _AN_AGE])

    @cached_property
    def _pumped(self) -> Array:
        pumped = running_total(np.diff(self.times) * (self.flows[1:] + self.flows[:-1]) / 2)
        return np.concatenate([[-_AN_AGE * self.flows[0]], pumped, [pumped[-1] + _AN_AGE * self.flows[-1]]])

    def flow_at(self, time: Numbers) -> Array:
        return np.asarray(np.interp(time, self.times, self.flows))

    def passed(self, time: Numbers, side_flow: float = 0.0) -> Array:
        """The volume since the first time, and `side_flow` since time zero for a place that has that much more."""
        return np.asarray(np.interp(time, self._clock, self._pumped) + side_flow * time)

    def when(self, volume: Numbers, side_flow: float = 0.0) -> Array:
        return np.asarray(np.interp(volume, self._pumped + side_flow * self._clock, self._clock))

    def after(self, time: Numbers, volume: float, side_flow: float = 0.0) -> Array:
        """When this much more has passed than at `time`. A negative volume goes back."""
        return self.when(self.passed(time, side_flow) + volume, side_flow)


@dataclass(frozen=True, eq=False)
class Holdup:
    """The volume that a stretch of line holds, from its start to each of some distances."""

    distances: Array
    volumes: Array

    @staticmethod
    def of(distances: Array, areas: Numbers, expansion: Numbers = 1.0) -> Holdup:
        """From the area between each two distances. Liquid that has expanded counts as the volume that was pumped."""
        return Holdup(distances, running_total(np.diff(distances) * areas / expansion))

    @property
    def fill(self) -> float:
        return float(self.volumes[-1])

    def volume_to(self, distance: Numbers) -> Array:
        return np.asarray(np.interp(distance, self.distances, self.volumes))

    def parcel_at(self, distance: Numbers, entered: Array) -> Array:
        """Once the volume `entered` has passed the start."""
        return entered - self.volume_to(distance)

    def distance_of(self, parcel: Array, entered: Array) -> Array:
        """One that is not in the stretch is at its nearer end."""
        return np.asarray(np.interp(entered - parcel, self.volumes, self.distances))
