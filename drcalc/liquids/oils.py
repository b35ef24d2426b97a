"""Crude oil and fuels against temperature. The laws are taken from secondary sources."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import CENTISTOKES, SIXTY_FAHRENHEIT, ZERO_CELSIUS, Array, Numbers
from drcalc.physics.roots import find_root

LEAST_VISCOSITY = 0.21 * CENTISTOKES
_MOST_CENTISTOKES = 1e9
_WATER_AT_60 = 999.016
_CRUDE = (341.0957, 0.0, 0.0)
# The upper density at 60 °F of gasoline, the transition zone, jet fuel and fuel oil, with K0, K1 and K2.
_FUELS = (
    (770.352, (192.4571, 0.2438, 0.0)),
    (787.5195, (1489.067, 0.0, -0.0018684)),
    (838.3127, (330.301, 0.0, 0.0)),
    (math.inf, (103.872, 0.2701, 0.0)),
)


@dataclass(frozen=True)
class Assay:
    density_60: float
    viscosities: tuple[tuple[float, float], ...]
    """Two, each after its temperature."""
    is_crude: bool

    def density(self, temperature: Numbers) -> Array:
        return self.density_60 * volume_correction(self.density_60, temperature, crude=self.is_crude)


def expansion_constants(density_60: float, *, crude: bool) -> tuple[float, float, float]:
    return _CRUDE if crude else next(constants for upper, constants in _FUELS if density_60 < upper)


def volume_correction(density_60: float, temperature: Numbers, *, crude: bool) -> Array:
    """ρ/ρ60 = exp(−αΔT (1 + 0.8 αΔT)), with α = K0/ρ60² + K1/ρ60 + K2 (API MPMS 11.1).

    ΔT is in °F from 60, and ρ60 in kg/m³, from 610.6 to 1,163.5. There is no correction for pressure.
    The standard's first example gives 1.033012, since it also shifts temperatures to the scale of 1968; this does not.

    >>> round(float(volume_correction(141.5 / 149.285 * 999.016, (459.67 - 27.7) / 1.8, crude=True)), 6)
    1.033004
    """
    k0, k1, k2 = expansion_constants(density_60, crude=crude)
    expansion = (k0 / density_60**2 + k1 / density_60 + k2) * (temperature - SIXTY_FAHRENHEIT) * 1.8
    return np.asarray(np.exp(-expansion * (1 + 0.8 * expansion)))


def _walther(viscosity: Numbers) -> Array:
    centistokes = viscosity / CENTISTOKES
    z = centistokes + 0.7 + np.exp(-1.47 - 1.84 * centistokes - 0.51 * centistokes**2)
    return np.asarray(np.log10(np.log10(z)))


def viscosities(temperature: Numbers, first: tuple[float, float], second: tuple[float, float]) -> Array:
    """log10 log10 Z = A − B log10 T through two (temperature, viscosity) points (ASTM D341).

    Z = ν + 0.7 + exp(−1.47 − 1.84 ν − 0.51 ν²), with ν in cSt and T in K. It is NaN off the standard's chart.
    """
    share = np.log(temperature / first[0]) / math.log(second[0] / first[0])
    target = _walther(first[1]) + share * (_walther(second[1]) - _walther(first[1]))
    low, high = LEAST_VISCOSITY, _MOST_CENTISTOKES * CENTISTOKES
    viscosity = np.exp(find_root(lambda log: _walther(np.exp(log)) - target, math.log(low), math.log(high)))
    return np.where((_walther(low) <= target) & (target <= _walther(high)), viscosity, np.nan)


def charted_temperatures(first: tuple[float, float], second: tuple[float, float]) -> tuple[float, float]:
    """Between which the viscosity stays on ASTM D341's chart."""
    ends = _walther(np.array([0.99 * _MOST_CENTISTOKES * CENTISTOKES, 1.01 * LEAST_VISCOSITY]))
    shares = (ends - _walther(first[1])) / (_walther(second[1]) - _walther(first[1]))
    coldest, warmest = np.exp((math.log(first[0]) + shares * math.log(second[0] / first[0])).clip(0, 10))
    return float(coldest), float(warmest)


def heat_capacity(density_60: float, temperature: Numbers) -> Array:
    """Cragoe's cp = (1684.8 + 3.391 t)/√d in J/(kg K), with t in °C and d the SG; from secondary sources.

    >>> round(float(heat_capacity(0.81 * 999.016, 273.15)))
    1872
    """
    return np.asarray((1684.8 + 3.391 * (temperature - ZERO_CELSIUS)) / math.sqrt(density_60 / _WATER_AT_60))


def conductivity(density_60: float, temperature: Numbers) -> Array:
    """Cragoe's k = 0.11726 (1 − 0.00054 t)/d in W/(m K), with t in °C and d the SG; from secondary sources."""
    return np.asarray(0.11726 * (1 - 0.00054 * (temperature - ZERO_CELSIUS)) / (density_60 / _WATER_AT_60))
