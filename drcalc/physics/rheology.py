"""Viscosity against shear rate, and the time scale of a polymer coil."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import BOLTZMANN, Array, Numbers


@dataclass(frozen=True)
class FlowCurve:
    """Carreau-Yasuda as the Thesis writes it (3.1): η = η∞ + (η0 − η∞)/[1 + (λγ)^a]^(n/a).

    Here n is the thinning exponent: one minus the usual power-law index.
    """

    zero_shear: float
    infinite_shear: float
    time: float
    a: float
    n: float

    def viscosity(self, shear_rate: Numbers) -> Array:
        thinning = (1 + (self.time * np.asarray(shear_rate)) ** self.a) ** (self.n / self.a)
        return np.asarray(self.infinite_shear + (self.zero_shear - self.infinite_shear) / thinning)

    def flow_index(self, shear_rate: float) -> float:
        """The local power-law index, d ln τ/d ln γ."""
        stretched = (self.time * shear_rate) ** self.a
        viscosity = float(self.viscosity(shear_rate))
        return float(1 - self.n * stretched / (1 + stretched) * (viscosity - self.infinite_shear) / viscosity)

    def scaled(self, factor: float) -> FlowCurve:
        return FlowCurve(self.zero_shear * factor, self.infinite_shear * factor, self.time, self.a, self.n)


def carreau(zero_shear: float, infinite_shear: float, time: float, index: float) -> FlowCurve:
    """η = η∞ + (η0 − η∞)[1 + (λγ)²]^((n − 1)/2), with n the power-law index (Ozmen 8)."""
    return FlowCurve(zero_shear, infinite_shear, time, 2.0, 1 - index)


def cross(zero_shear: float, infinite_shear: float, time: float, exponent: float) -> FlowCurve:
    """η = η∞ + (η0 − η∞)/[1 + (λγ)^m]."""
    return FlowCurve(zero_shear, infinite_shear, time, exponent, exponent)


def relaxation_time(viscosity: float, radius_of_gyration: float, temperature: float) -> float:
    """μ R_G³/(kT) (Thesis 1.12). Times the wall shear rate it is the Weissenberg number (1.13)."""
    return viscosity * radius_of_gyration**3 / (BOLTZMANN * temperature)
