"""Running sums. Each starts at zero."""

from __future__ import annotations

import numpy as np

from drcalc.physics.constants import Array


def running_total(parts: Array) -> Array:
    return np.append(0.0, np.cumsum(parts))


def running_integral(values: Array, over: Array) -> Array:
    """By the trapezium rule."""
    return running_total(np.diff(over) * (values[1:] + values[:-1]) / 2)
