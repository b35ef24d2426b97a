"""Static pressure at every point of the line."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from drcalc.line.pressures import Pressures
from drcalc.physics.constants import GRAVITY, Array


@dataclass(frozen=True, eq=False)
class Grade:
    distance: Array
    elevation: Array
    pressure: Array
    limit: Array
    """Infinite where none is given."""
    element: NDArray[np.int64]

    def level_of(self, pressure: Array, density: float, atmosphere: float) -> Array:
        """The hydraulic grade at these pressures."""
        return self.elevation + (pressure - atmosphere) / (density * GRAVITY)


def grade(found: Pressures) -> Grade:
    case = found.run.case
    parts = [np.array([[0.0], [case.elevations[0]], [float(found.inlet)], [np.inf], [0]])]
    for index, run in found.run.pipes.items():
        ground = run.pipe.ground
        along, rises = ground.along, ground.rises
        if run.cells.size > 1:
            # The grade bends where the dose decays.
            along = np.union1d(along, np.linspace(0, along[-1], run.cells.size + 1))
            rises = np.interp(along, ground.along, rises)
        pressure = found.along_pipe(index, along, rises)
        limit = np.inf if run.pipe.max_pressure is None else run.pipe.max_pressure
        columns = (along + case.distances[index], rises + case.elevations[index], pressure, limit, index)
        parts.append(np.array(np.broadcast_arrays(*columns)))
    last = (case.distances[-1], case.elevations[-1], float(found.outlet), np.inf, len(case.line) - 1)
    distance, elevation, pressure, limits, element = np.concatenate([*parts, np.array(last)[:, None]], axis=1)
    return Grade(distance, elevation, pressure, limits, element.astype(np.int64))
