"""One shear-thinning solution in one duct: Housiadas and Beris when turbulent, Rabinowitsch and Mooney when laminar.

Both are explicit in the wall shear rate, so they are tabulated along it once and then read at any velocity.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from drcalc.physics import friction
from drcalc.physics.constants import Array, Numbers
from drcalc.physics.ducts import Duct
from drcalc.physics.rheology import FlowCurve

# Wide enough for any velocity that a case accepts, and fine enough to read the factor to about one part in 10⁵.
_LOG_RATES = np.arange(-32, 30, 0.0125)
_RATES = np.exp(_LOG_RATES)
_LEAST_X = 50.0


@dataclass(frozen=True)
class Solution:
    curve: FlowCurve
    limiting_reduction: float
    relaxation_time: float

    def reduction(self, shear_rate: Numbers) -> Array:
        """At equal friction Reynolds number (Thesis 3.14). It is not the %DR at equal flow."""
        return np.asarray(self.limiting_reduction * np.tanh(np.maximum(self.relaxation_time * shear_rate - 6, 0) / 50))

    def shear_rate(self, stress: float) -> float:
        return float(np.exp(np.interp(np.log(stress), _laminar(self.curve)[1], _LOG_RATES)))


def exponent(wall_reynolds: Numbers) -> Array:
    """ñ of Thesis 3.12."""
    log = np.log(wall_reynolds)
    return np.asarray(1 + 1.085 / log + 6.538 / log**2)


def smooth_y(x: Numbers, reduction: Numbers) -> Array:
    """Thesis 3.12, in a smooth pipe."""
    newtonian = 1.7678 * np.log(x) - 0.60 - 162.3 / x + 1586 / x**2
    log_left, power = np.log1p(-reduction), np.asarray(1.18)
    for _ in range(4):
        power = exponent(x * newtonian * np.exp(-power / 2 * log_left))
    return np.asarray(newtonian * np.exp(-power / 2 * log_left))


@dataclass(frozen=True, eq=False)
class FrictionCurve:
    log_velocity: Array
    log_fanning: Array
    laminar_end: tuple[float, float]
    """Velocity and factor where the wall Reynolds number is 2,300."""
    turbulent_start: tuple[float, float]

    def log_friction(self, velocity: Numbers) -> Array:
        return np.asarray(np.interp(np.log(velocity), self.log_velocity, self.log_fanning))


@functools.lru_cache(maxsize=64)
def _laminar(curve: FlowCurve) -> tuple[Array, Array, Array]:
    """Viscosity, ln τw and U/D in a round pipe: U/D = ∫ τ² γ dτ/(2 τw³), which by parts is (γw − ∫ τ³ dγ/τw³)/6."""
    viscosity = curve.viscosity(_RATES)
    stress = viscosity * _RATES
    integrand = stress**3 * _RATES
    # Exact for a power law between grid points.
    pieces = np.diff(integrand) / np.diff(np.log(integrand)) * np.diff(_LOG_RATES)
    integral = np.cumsum(np.concatenate([[integrand[0] / 4], pieces]))
    return viscosity, np.log(stress), (_RATES - integral / stress**3) / 6


@functools.lru_cache(maxsize=256)
def friction_curve(solution: Solution, duct: Duct, density: float) -> FrictionCurve:
    viscosity, log_stress, velocity_per_bore = _laminar(solution.curve)
    log_laminar = np.log(velocity_per_bore * duct.diameter * friction.ROUND_PIPE_F_RE / duct.laminar_f_re)
    log_to_reynolds = np.log(density * duct.diameter / viscosity)
    end = np.interp(np.log(friction.LAMINAR_END), log_laminar + log_to_reynolds, log_laminar)
    end_stress = np.interp(end, log_laminar, log_stress)

    log_speed = (log_stress + np.log(2 / density)) / 2
    fast = log_speed + log_to_reynolds > np.log(_LEAST_X)
    x = np.exp(log_speed + log_to_reynolds)[fast]
    roughness = friction.colebrook_y(x, 0.0) - friction.colebrook_y(x, duct.relative_roughness)
    y = np.minimum(smooth_y(x, solution.reduction(_RATES[fast])) - roughness, friction.virk_y(x)).clip(1)
    log_turbulent = np.log(y) + log_speed[fast]
    # Strong thinning can reach Re_w 4,000 at no higher velocity or stress than 2,300, so the bridge has a least span.
    start = max(
        np.interp(np.log(friction.TURBULENT_START), np.log(x * y), log_turbulent),
        end + np.log(1.1),
        np.interp(end_stress + np.log(1.1), log_stress[fast], log_turbulent),
    )
    start_stress = np.interp(start, log_turbulent, log_stress[fast])

    slow, quick = log_laminar < end, log_turbulent > start
    log_velocity = np.concatenate([log_laminar[slow], [end, start], log_turbulent[quick]])
    stresses = np.concatenate([log_stress[slow], [end_stress, start_stress], log_stress[fast][quick]])
    log_fanning = stresses + np.log(2 / density) - 2 * log_velocity
    ends = [(float(np.exp(log_velocity[i])), float(np.exp(log_fanning[i]))) for i in (slow.sum(), slow.sum() + 1)]
    return FrictionCurve(log_velocity, log_fanning, *ends)
