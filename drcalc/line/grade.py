"""The pressure and the state of the liquid at every point of the line."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from drcalc.line.pressures import Pressures
from drcalc.line.slack import SlackStretch, slack_stretches
from drcalc.line.state import State, at_start
from drcalc.physics.constants import GRAVITY, Array, Indices, Numbers


@dataclass(frozen=True, eq=False)
class Grade:
    """In order of distance. Where something steps, the place is there twice."""

    distance: Array
    elevation: Array
    pressure: Array
    """Static and absolute."""
    limit: Array
    """The MAOP; infinite where none is given."""
    floor: Array
    """The pipe's minimum pressure or the vapour pressure, whichever is higher."""
    density: Array
    viscosity: Array
    temperature: Array
    """NaN where none is known."""
    dose: Array
    """Effective, of the additive of which there is most."""
    element: Indices
    slack: tuple[SlackStretch, ...]

    def level_of(self, pressure: Numbers, atmosphere: float) -> Array:
        """The hydraulic grade at these pressures."""
        return self.elevation + (pressure - atmosphere) / (self.density * GRAVITY)


def grade(pressures: Pressures) -> Grade:
    """Of one flow at one instant."""
    run, case = pressures.run, pressures.run.case
    slack = slack_stretches(pressures)
    slack_ends = np.array([stretch.end for stretch in slack])
    pipes = [_along_pipe(pressures, index, slack_ends) for index in run.pipes]
    inlet = _at_end(run.states[0], 0.0, case.elevations[0], pressures.inlet, 0)
    outlet = _at_end(run.states[-1], case.distances[-1], case.elevations[-1], pressures.outlet, len(case.line) - 1)
    distance, elevation, pressure, limit, floor, *liquid, element = np.concatenate([inlet, *pipes, outlet], axis=1)
    density, viscosity, temperature, dose = liquid
    return Grade(
        distance,
        elevation,
        pressure,
        limit,
        floor,
        density,
        viscosity,
        temperature,
        dose,
        element.astype(np.intp),
        slack,
    )


def _at_end(state: State, distance: float, elevation: float, pressure: Array, element: int) -> Array:
    liquid = state.properties
    dose = max((float(at_start(stream.dose)) for stream in state.streams), default=0.0)
    values = (distance, elevation, pressure, np.inf, liquid.least_pressure, liquid.density, liquid.viscosity)
    return np.array([[at_start(value)] for value in (*values, state.known_temperature, dose, element)])


def _along_pipe(pressures: Pressures, index: int, slack_ends: Array) -> Array:
    """The gradient bends where a slack stretch ends, so that is a point too."""
    case, run, pipe = pressures.run.case, pressures.run.pipes[index], pressures.run.case.pipes[index]
    bends = slack_ends - case.distances[index]
    probes, state = run.cells.probes_at(bends[(bends > 0) & (bends < pipe.length)]), run.local.state
    temperature = probes.of(state.known_temperature)
    if run.edge_temperatures is not None:
        temperature = np.interp(probes.along, run.cells.edges, run.edge_temperatures)
    liquid = state.liquids[0].at(temperature) if run.edge_temperatures is not None else None
    doses = (probes.of(stream.dose) * np.exp(-stream.additive.decay * probes.along) for stream in state.streams)
    columns = (
        probes.along + case.distances[index],
        probes.rises + case.elevations[index],
        pressures.along_pipe(index, probes),
        probes.of(run.cells.max_pressure),
        np.maximum(probes.of(state.properties.least_pressure), pipe.min_pressure or 0.0),
        liquid.density if liquid else probes.of(state.properties.density),
        liquid.viscosity if liquid else probes.of(state.properties.viscosity),
        temperature,
        functools.reduce(np.maximum, doses, np.zeros(1)),
        index,
    )
    table = np.array(np.broadcast_arrays(*columns))[:, np.lexsort((probes.along, probes.cell))]
    is_new = np.ones(table.shape[1], dtype=bool)
    is_new[1:] = ~np.isclose(table[:, 1:], table[:, :-1], rtol=1e-9, atol=0, equal_nan=True).all(axis=0)
    return table[:, is_new]
