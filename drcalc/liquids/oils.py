"""Crude oil and fuels against temperature. Both laws are taken from secondary sources."""

from __future__ import annotations

import math

import numpy as np

from drcalc.physics.constants import CENTISTOKES
from drcalc.physics.roots import find_root

SIXTY_FAHRENHEIT = (60 + 459.67) / 1.8
LEAST_VISCOSITY = 0.21 * CENTISTOKES
_MOST_CENTISTOKES = 1e9
_CRUDE = (341.0957, 0.0, 0.0)
# The upper density at 60 °F of gasoline, the transition zone, jet fuel and fuel oil, with K0, K1 and K2.
_FUELS = (
    (770.352, (192.4571, 0.2438, 0.0)),
    (787.5195, (1489.067, 0.0, -0.0018684)),
    (838.3127, (330.301, 0.0, 0.0)),
    (math.inf, (103.872, 0.2701, 0.0)),
)


def volume_correction(density_60: float, temperature: float, *, crude: bool) -> float:
    """Density over density at 60 °F (API MPMS 11.1), with no correction for pressure."""
    k0, k1, k2 = _CRUDE if crude else next(constants for upper, constants in _FUELS if density_60 < upper)
    expansion = (k0 / density_60**2 + k1 / density_60 + k2) * (temperature - SIXTY_FAHRENHEIT) * 1.8
    return math.exp(-expansion * (1 + 0.8 * expansion))


def _walther(viscosity: float) -> float:
    centistokes = viscosity / CENTISTOKES
    return math.log10(math.log10(centistokes + 0.7 + math.exp(-1.47 - 1.84 * centistokes - 0.51 * centistokes**2)))


def kinematic_viscosity(temperature: float, first: tuple[float, float], second: tuple[float, float]) -> float | None:
    """ASTM D341 through two (temperature, viscosity) points. None where the result is off the standard's chart."""
    share = math.log(temperature / first[0]) / math.log(second[0] / first[0])
    target = _walther(first[1]) + share * (_walther(second[1]) - _walther(first[1]))
    low, high = LEAST_VISCOSITY, _MOST_CENTISTOKES * CENTISTOKES
    if not _walther(low) <= target <= _walther(high):
        return None
    return math.exp(find_root(lambda log: np.asarray(_walther(math.exp(log)) - target), math.log(low), math.log(high)))
