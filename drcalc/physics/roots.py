"""Roots and minima of functions that take arrays.

scipy.optimize takes longer to import than the whole first calculation may, so the line solver uses these.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from drcalc.physics.constants import Array, Numbers

Function = Callable[[Array], Array]
_MOST_STEPS = 200


def find_root(function: Function, low: Numbers, high: Numbers, tolerance: float = 1e-13) -> Array:
    """A root between `low` and `high` for every element, by Chandrupatla's method.

    Where the sign does not change between them, the end that is nearer to a root.

    >>> find_root(lambda x: x * x - np.array([4.0, 9.0]), 0.0, 10.0).round(9)
    array([2., 3.])
    """
    a, b = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    a, b, fa, fb = np.broadcast_arrays(a, b, function(a), function(b))
    unbracketed = np.sign(fa) == np.sign(fb)
    nearer = np.where(np.abs(fa) < np.abs(fb), a, b)
    a, b = np.where(unbracketed, nearer, a), np.where(unbracketed, nearer, b)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        step = np.nan_to_num(fa / (fa - fb), nan=0.5).clip(0.01, 0.99)
        for _ in range(_MOST_STEPS):
            trial = a + step * (b - a)
            value = function(trial)
            same_side = np.sign(value) == np.sign(fa)
            c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
            b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
            a, fa = trial, value
            least_step = (tolerance * np.abs(a) + 1e-300) / np.abs(b - a)
            done = (least_step >= 0.5) | (fa == 0)
            if done.all():
                break
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            smooth = (phi * phi < xi) & ((1 - phi) ** 2 < 1 - xi)
            quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            step = np.where(done, 0.0, np.clip(np.where(smooth, quadratic, 0.5), least_step, 1 - least_step))
    return np.where(np.abs(fa) <= np.abs(fb), a, b)


def find_least(function: Function, grid: Array) -> float:
    """Where `function` is least over the span of `grid`: the lowest few dips of a scan are each zoomed into."""
    values = function(grid)
    padded = np.concatenate([[np.inf], values, [np.inf]])
    dips = np.flatnonzero((values < padded[:-2]) & (values <= padded[2:]))
    dips = np.sort(dips[np.argsort(values[dips], kind="stable")[:4]]) if dips.size else np.array([0])
    low, high = grid[np.maximum(dips - 1, 0)], grid[np.minimum(dips + 1, grid.size - 1)]
    rows = np.arange(dips.size)
    for _ in range(6):
        points = np.linspace(low, high, 21, axis=1)
        values = function(points.ravel()).reshape(points.shape)
        best = values.argmin(axis=1)
        low, high = points[rows, np.maximum(best - 1, 0)], points[rows, np.minimum(best + 1, 20)]
    return float(points.ravel()[values.argmin()])


def find_first(function: Function, grid: Array) -> float | None:
    """The least point in the span of `grid` where `function` is not negative, even on a peak between grid points."""
    met = np.flatnonzero(function(grid) >= 0)
    if met.size and met[0] == 0:
        return float(grid[0])
    high = float(grid[met[0]]) if met.size else find_least(lambda x: -function(x), grid)
    if function(np.array([high]))[0] < 0:
        return None
    # Scans, because a station that throttles puts a kink at the root, where interpolation crawls.
    low = float(grid[grid < high][-1])
    for _ in range(_MOST_STEPS):
        points = np.linspace(low, high, 129)
        first = int(np.append(function(points[1:-1]) >= 0, True).argmax())
        low, high = points[first : first + 2].tolist()
        if high - low <= 1e-12 * abs(high):
            break
    return high
