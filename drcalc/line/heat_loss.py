"""How a pipe loses heat, and the temperature along it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from drcalc.liquids.liquid import Properties
from drcalc.physics import heat
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.ducts import DuctFlow


@dataclass(frozen=True)
class HeatLoss:
    """Either an overall coefficient, or the layers between the liquid and its surroundings."""

    ambient: float
    u_value: float | None = None
    wall_conductivity: float = heat.STEEL_CONDUCTIVITY
    insulation: float = 0.0
    insulation_conductivity: float = math.inf
    depth: float | None = None
    """Of the centre line."""
    soil_conductivity: float = math.inf
    surface_coefficient: float = math.inf
    """Of a pipe in air or water."""

    def outer_resistance(self, bore: Numbers, outside: Numbers) -> Numbers:
        """Of a metre of pipe, from the inside of its wall outwards, in m K/W."""
        if self.u_value is not None:
            return heat.surface_resistance(self.u_value, bore)
        covered = outside + 2 * self.insulation
        wall = heat.shell_resistance(bore, outside, self.wall_conductivity)
        layers = wall + heat.shell_resistance(outside, covered, self.insulation_conductivity)
        if self.depth is None:
            return layers + heat.surface_resistance(self.surface_coefficient, covered)
        # A search for the bore tries sizes that would break the surface.
        return layers + heat.soil_resistance(covered, np.maximum(self.depth, covered / 2), self.soil_conductivity)

    def film_resistance(self, flow: DuctFlow, fanning: Array, liquid: Properties) -> Numbers:
        """An additive weakens the film as it does the friction. It is left out where the conductivity is unknown."""
        if self.u_value is not None or np.isnan(liquid.conductivity).any():
            return 0.0
        nusselt = heat.nusselt(flow, liquid.viscosity * liquid.heat_capacity / liquid.conductivity)
        return 1 / (math.pi * liquid.conductivity * nusselt * np.minimum(fanning / flow.untreated, 1))


@dataclass(frozen=True, eq=False)
class Wall:
    """The heat loss of one pipe, with the resistance that its own size gives."""

    loss: HeatLoss
    outer_resistance: Numbers
    """By cell."""

    def resistance(self, flow: DuctFlow, fanning: Array, liquid: Properties) -> Numbers:
        return self.outer_resistance + self.loss.film_resistance(flow, fanning, liquid)


def temperatures(start: Array, ambient: float, cooling: Array, warming: Array) -> tuple[Array, Array]:
    """At the edges of the cells, and the mean in each.

    In a cell, dT/ds = −`cooling` (T − `ambient`) + `warming` from s = 0 to 1, which is solved exactly.
    """
    cooling = np.maximum(cooling, 1e-9)
    excess_left = np.exp(-cooling)
    mean_left = -np.expm1(-cooling) / cooling
    factors, terms = (np.array(part) for part in np.broadcast_arrays(excess_left, warming * mean_left))
    # Each cell maps the excess over the ambient to factor × excess + term. The maps are joined in doubling runs.
    run = 1
    while run < factors.shape[-1]:
        terms[..., run:] += factors[..., run:] * terms[..., :-run]
        factors[..., run:] *= factors[..., :-run].copy()
        run *= 2
    ends = factors * (start - ambient) + terms
    excess = np.concatenate([np.broadcast_to(start - ambient, (*ends.shape[:-1], 1)), ends], axis=-1)
    means = excess[..., :-1] * mean_left + warming * (1 - mean_left) / cooling
    return excess + ambient, means + ambient
