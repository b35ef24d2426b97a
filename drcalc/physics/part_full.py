"""Uniform flow in a round pipe that runs part-full down a slope."""

from __future__ import annotations

import numpy as np

from drcalc.physics.constants import GRAVITY, Array, Numbers
from drcalc.physics.ducts import DuctFlow
from drcalc.physics.friction import untreated_friction
from drcalc.physics.roots import find_root

# In radians. Such a trickle covers less than a millionth of the bore's area.
_LEAST_ANGLE = 0.02
_ROUGHEST = 0.25


def share_filled(full: DuctFlow, slope: Numbers, friction_left: Numbers = 1.0) -> Array:
    """The share of the area that the liquid fills, where friction takes just what the fall gives.

    That is where slope = 2 f U²/(g D_h), with f by Colebrook on the hydraulic diameter of the wetted part. `full` is
    the same flow in a full pipe, `slope` the fall for each metre of pipe, and `friction_left` is 1 − DR.

    >>> from drcalc.physics.ducts import round_pipe
    >>> crude = DuctFlow(round_pipe(0.5, 4.5e-5), 850, 0.0085, np.asarray(1.4147))
    >>> share_filled(crude, 0.05, np.array([1.0, 0.7])).round(2)
    array([0.3 , 0.26])
    """

    def share_at(wetted_angle: Array) -> Array:
        return np.asarray((wetted_angle - np.sin(wetted_angle)) / (2 * np.pi))

    def spare_slope(wetted_angle: Array) -> Array:
        velocity = full.velocity / share_at(wetted_angle)
        diameter = full.duct.diameter * (1 - np.sin(wetted_angle) / wetted_angle)
        reynolds = velocity * diameter / full.kinematic_viscosity
        # The search passes through films that are thinner than the roughness, where Colebrook's law has no value.
        roughness = np.minimum(full.duct.roughness / diameter, _ROUGHEST)
        fanning = friction_left * untreated_friction(reynolds, roughness)
        return np.asarray(np.log(slope * GRAVITY * diameter / (2 * fanning * velocity**2)))

    return share_at(find_root(spare_slope, _LEAST_ANGLE, 2 * np.pi, 1e-9))
