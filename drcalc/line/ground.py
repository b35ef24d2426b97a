"""A pipe's course over the ground, and the few points of it at which a pressure can be highest or lowest."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.physics.constants import Array, Indices

LEVEL_TOLERANCE = 1e-3
"""A point that stands out from its neighbours by less than this, in metres, may be passed over."""
_FEW_POINTS = 64


@dataclass(frozen=True, eq=False)
class Ground:
    """Distance is measured along the pipe."""

    distances: Array
    elevations: Array
    is_surveyed: bool = False
    """A profile's figures are on the user's own datum. Otherwise both start at zero."""

    @cached_property
    def along(self) -> Array:
        return np.asarray(self.distances - self.distances[0])

    @cached_property
    def rises(self) -> Array:
        return np.asarray(self.elevations - self.elevations[0])

    def rise_at(self, along: Array) -> Array:
        return np.asarray(np.interp(along, self.along, self.rises))

    def summits(self, edges: Array) -> Indices:
        """Where the gradient is even between each two edges, the lowest pressure is at one of these, or at an edge."""
        return self._upper_hull(self.rises, edges)

    def valleys(self, edges: Array) -> Indices:
        return self._upper_hull(-self.rises, edges)

    def _upper_hull(self, levels: Array, edges: Array) -> Indices:
        along = self.along
        undecided = np.arange(along.size)
        if along.size <= _FEW_POINTS:
            return undecided
        after_edges = np.searchsorted(along, edges).clip(1, along.size - 1)
        is_on_hull = np.zeros(along.size, dtype=bool)
        is_on_hull[after_edges] = is_on_hull[after_edges - 1] = True
        while True:
            on_hull = np.flatnonzero(is_on_hull)
            above = levels[undecided] - np.interp(along[undecided], along[on_hull], levels[on_hull])
            stands_out = above > LEVEL_TOLERANCE
            undecided, above = undecided[stands_out], above[stands_out]
            if undecided.size <= on_hull.size + _FEW_POINTS:
                is_on_hull[undecided] = True
                return np.flatnonzero(is_on_hull)
            starts_a_span = np.diff(np.searchsorted(on_hull, undecided), prepend=-1) > 0
            tops = np.maximum.reduceat(above, np.flatnonzero(starts_a_span))
            is_on_hull[undecided[above == tops[np.cumsum(starts_a_span) - 1]]] = True


def straight(length: float, rise: float = 0.0) -> Ground:
    return Ground(np.array([0.0, length]), np.array([0.0, rise]))
