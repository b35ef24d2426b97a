"""Sums along an array."""

from __future__ import annotations

import numpy as np

from drcalc.physics.constants import Array


def running_total(parts: Array) -> Array:
    """From zero, so it has one more value than there are parts."""
    return np.append(0.0, np.cumsum(parts))
