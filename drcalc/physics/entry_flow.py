"""The entry region: the axisymmetric boundary-layer equations, marched from a flat profile (Slaiman 1-6).

Lengths are in radii, velocities in bulk velocities, and pressure in ρU².
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_banded

from drcalc.physics.constants import Array
from drcalc.physics.mixing_length import mixing_length

_MOST_PASSES = 60


@dataclass(frozen=True, eq=False)
class EntryFlow:
    distance: Array
    """In diameters from the inlet."""
    centre_velocity: Array
    fanning: Array
    """From the local wall stress."""
    pressure_drop: Array
    """From the inlet, in velocity heads."""


def march_from_inlet(reynolds: float, ratio: float, length: float, cells: int = 80, steps: int = 120) -> EntryFlow:
    """March `length` diameters. A `ratio` (Rc) of zero gives laminar flow."""
    grid = _Grid(reynolds, ratio, cells)
    stations = 2 * length * np.linspace(0, 1, steps + 1) ** 3
    velocity = np.ones(cells)
    centre, fanning, gradients = [], [], []
    for step in np.diff(stations):
        velocity, gradient = grid.advance(velocity, float(step))
        centre.append(velocity[0])
        fanning.append(2 * grid.wall_stress(velocity))
        gradients.append(gradient)
    drop = -2 * np.cumsum(np.array(gradients) * np.diff(stations))
    return EntryFlow(stations[1:] / 2, np.array(centre), np.array(fanning), drop)


class _Grid:
    """Finite volumes from the axis to the wall, crowded at the wall."""

    def __init__(self, reynolds: float, ratio: float, cells: int) -> None:
        self.viscosity, self.ratio = 2 / reynolds, ratio
        crowding = max(3.0, float(np.log(reynolds / 100)))
        self.faces = 1 - np.expm1(crowding * np.linspace(1, 0, cells + 1)) / np.expm1(crowding)
        self.areas = np.diff(self.faces**2) / 2
        centres = (self.faces[1:] + self.faces[:-1]) / 2
        self.gaps = np.diff(centres, append=1.0)

    def wall_stress(self, velocity: Array) -> float:
        return float(self.viscosity * velocity[-1] / self.gaps[-1])

    def advance(self, old: Array, step: float) -> tuple[Array, float]:
        """One implicit step, repeated until the viscosity and the radial flow agree with the profile."""
        new, gradient = old, 0.0
        for _ in range(_MOST_PASSES):
            better, gradient = self._solve(old, new, step)
            if np.abs(better - new).max() < 1e-8:
                return better, gradient
            new = better
        raise ArithmeticError("the entry flow did not converge")

    def _solve(self, old: Array, guess: Array, step: float) -> tuple[Array, float]:
        radius = self.faces[1:]
        shear = np.diff(guess, append=0.0) / self.gaps
        y_plus = (1 - radius) * np.sqrt(abs(self.wall_stress(guess))) / self.viscosity
        eddy = mixing_length(radius, y_plus, self.ratio) ** 2 * np.abs(shear)
        # Newton's linearisation of the stress: twice the eddy viscosity, less the old turbulent stress.
        conductance = radius * (self.viscosity + 2 * eddy) / self.gaps
        outflow = -np.cumsum(self.areas * (guess - old)) / step
        outer = conductance - outflow / 2
        inner = np.concatenate([[0.0], (conductance + outflow / 2)[:-1]])
        inertia = self.areas * old / step
        bands = np.array([np.roll(-outer, 1), inertia + outer + inner, np.roll(-inner, -1)])
        source = inertia * old - np.diff(radius * eddy * shear, prepend=0.0)
        # The profile is linear in the pressure gradient, so one secant step through 0 and 1 conserves the flow.
        trials = solve_banded((1, 1), bands, np.column_stack([source, source - self.areas]), check_finite=False)
        flows = self.areas @ trials
        gradient = (0.5 - flows[0]) / (flows[1] - flows[0])
        return trials[:, 0] + gradient * (trials[:, 1] - trials[:, 0]), float(gradient)
