"""Developed pipe flow by the mixing-length model (Slaiman 3-6).

μ_eff = μ + ρ l² |du/dr|, with Nikuradse's l, Van Driest's damping, and the ratio Rc by which an additive shortens l.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array
from drcalc.physics.roots import find_root
from drcalc.physics.sums import running_total

_GRID_POINTS = 1201
_LARGEST_RATIO = 20.0
# Slaiman's Table 1: A, B and C of Rc = A Re² + B Re + C, each a cubic in dose, highest power first.
_PUBLISHED = (
    (-6.364e-15, 1.012e-12, -4.878e-11, 8.205e-10),
    (2.614e-10, -4.293e-08, 2.128e-06, -4.134e-05),
    (-1.81e-06, 0.0003, -0.018, 1.316),
)


def mixing_length(radius: Array, y_plus: Array, ratio: float) -> Array:
    """l/R at r/R."""
    return ratio * (0.14 - 0.08 * radius**2 - 0.06 * radius**4) * -np.expm1(-y_plus / 26)


@dataclass(frozen=True, eq=False)
class Profile:
    """From the wall to the axis, in wall units."""

    y_plus: Array
    u_plus: Array
    bulk_plus: float

    @property
    def fanning(self) -> float:
        return 2 / self.bulk_plus**2

    @property
    def reynolds(self) -> float:
        return 2 * float(self.y_plus[-1]) * self.bulk_plus

    @property
    def radius(self) -> Array:
        return np.asarray(1 - self.y_plus / self.y_plus[-1])

    @property
    def velocity(self) -> Array:
        """u over the bulk velocity."""
        return self.u_plus / self.bulk_plus


def profile_at_stress(radius_plus: float, ratio: float) -> Profile:
    """The shear stress is linear in r, so du⁺/dy⁺ is the root of a quadratic and the profile is a quadrature."""
    y_plus = np.expm1(np.linspace(0, np.log1p(radius_plus), _GRID_POINTS))
    radius = (1 - y_plus / radius_plus).clip(0)
    length_plus = radius_plus * mixing_length(radius, y_plus, ratio)
    gradient = 2 * radius / (1 + np.sqrt(1 + 4 * length_plus**2 * radius))
    u_plus = running_total((gradient[1:] + gradient[:-1]) / 2 * np.diff(y_plus))
    return Profile(y_plus, u_plus, float(np.trapezoid(gradient * radius**2, y_plus)))


def developed_profile(reynolds: float, ratio: float = 1.0) -> Profile:
    """
    >>> round(developed_profile(1e5).fanning, 5)
    0.00443
    """
    laminar = np.sqrt(2 * reynolds)
    log_radius = find_root(
        lambda trial: np.log(profile_at_stress(float(np.exp(trial)), ratio).reynolds / np.asarray(reynolds)),
        np.log(0.99 * laminar),
        np.log(max(reynolds, 2 * laminar)),
    )
    return profile_at_stress(float(np.exp(log_radius)), ratio)


def ratio_for_friction(reynolds: float, fanning: float) -> float | None:
    """The Rc that gives this factor. None where none does: at or below laminar friction, or far above turbulent."""
    radius_plus = reynolds * float(np.sqrt(fanning / 8))

    def excess(ratio: Array) -> Array:
        return np.asarray(profile_at_stress(radius_plus, float(ratio)).fanning / fanning - 1)

    if not excess(np.asarray(0.0)) < -1e-4 < 0 < excess(np.asarray(_LARGEST_RATIO)):
        return None
    return float(find_root(excess, 0.0, _LARGEST_RATIO, 1e-10))


def published_ratio(reynolds: float, dose: float) -> float:
    """Slaiman 13 and 14, for comparison only: a coefficient printed to one digit is worth ±0.36 at 85 ppm."""
    return float(np.polyval([np.polyval(row, dose) for row in _PUBLISHED], reynolds))


def log_law(y_plus: Array) -> Array:
    return 2.5 * np.log(y_plus) + 5.5


def virk_ultimate_profile(y_plus: Array) -> Array:
    return 11.7 * np.log(y_plus) - 17
