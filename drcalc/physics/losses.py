"""Losses at one place in a line."""

from __future__ import annotations

import numpy as np

from drcalc.physics.constants import HOUR, Array, Numbers

KV_PER_CV = 1 / 1.1560992283536566
"""A US gallon a minute at one psi, in cubic metres an hour at one bar."""
CRITICAL_PRESSURE_RATIO = 0.96
"""F_F of IEC 60534-2-1, for a liquid whose vapour pressure is far under its critical pressure."""


def loss_by_kv(kv: float, flow: Numbers, density: Numbers) -> Numbers:
    """Δp = 1 bar × (ρ/1000) (Q/Kv)², in Pa, with Q in m³/s here and Kv in m³/h.

    It is the definition of Kv, and holds in turbulent flow with no flashing.

    >>> round(loss_by_kv(40, 40 / 3600, 1000))
    100000
    """
    return 1e5 * density / 1000 * (flow * HOUR / kv) ** 2


def choking_drop(recovery_factor: float, upstream: Numbers, vapour_pressure: Numbers) -> Numbers:
    """Δp = FL² (p1 − 0.96 pv), with both pressures absolute. No greater drop passes more flow (IEC 60534-2-1).

    >>> round(choking_drop(0.5, 496_000, 100_000))
    100000
    """
    return recovery_factor**2 * (upstream - CRITICAL_PRESSURE_RATIO * vapour_pressure)


def sudden_change(area_before: Numbers, area: Numbers) -> Array:
    """K of a sudden change of flow area, on the velocity after it, in turbulent flow (Crane TP-410).

    A contraction has K = 0.5 (1 − A/A_before), and an enlargement Borda and Carnot's K = (A/A_before − 1)².

    >>> sudden_change(2.0, np.array([1.0, 2.0, 4.0]))
    array([0.25, 0.  , 1.  ])
    """
    ratio = area / area_before
    return np.where(ratio < 1, 0.5 * (1 - ratio), (ratio - 1) ** 2)
