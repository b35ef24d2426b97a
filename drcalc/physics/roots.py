"""Roots and minima of functions that take arrays.

scipy.optimize takes longer to import than the whole first calculation may, so the line solver uses these.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array, Numbers

Function = Callable[[Array], Array]
_MOST_STEPS = 200
# Across so narrow a span, a straight line finds the edge to rounding error.
_NARROW = 1e-6
_AROUND_A_GUESS = np.outer([-1, 1], np.geomspace(5e-2, 2e-5, 12)).ravel()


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


@dataclass(frozen=True)
class Edge:
    """The first point along a grid at which some conditions all hold."""

    value: float
    binding: tuple[int, ...]
    """The conditions that fail just before it. There are none if the grid's own first point holds."""
    holds_again: bool = False
    """Whether, further on, they fail and then hold once more."""


def find_edge(margins: Function, grid: Array) -> Edge | None:
    """`margins` gives a row for each condition, and one holds where its margin is not negative. The grid may fall.

    It looks for the edge of "holds" and not for a zero, because a margin can lie flat at zero.

    >>> round(find_edge(lambda x: np.array([0 * x, 4 - x * x]), np.linspace(10, 0, 7)).value, 9)
    2.0
    """
    points, at_points = grid, np.atleast_2d(margins(grid))
    holds = np.asarray((at_points >= 0).all(axis=0))
    if holds[0]:
        return Edge(float(grid[0]), ())
    holds_again = np.count_nonzero(holds[1:] & ~holds[:-1]) > 1
    if not holds.any():
        # Only a narrow window, between the grid's points, can still hold.
        peak = find_least(lambda x: -np.atleast_2d(margins(x)).min(axis=0), grid)
        before_it = int(np.count_nonzero((grid - peak) * (grid[0] - peak) > 0))
        points = np.array([grid[max(before_it - 1, 0)], peak])
        at_points = np.atleast_2d(margins(points))
        if not (at_points[:, 1] >= 0).all():
            return None
    for _ in range(_MOST_STEPS):
        first = max(int((at_points >= 0).all(axis=0).argmax()), 1)
        (outside, inside), ends = points[first - 1 : first + 1], at_points[:, first - 1 : first + 1]
        binding = np.flatnonzero(~(ends[:, 0] >= 0))
        share = share_to_edge(ends[:, 0], ends[:, 1])
        if abs(inside - outside) <= _NARROW * abs(inside):
            break
        shares = np.unique(np.concatenate([share + _AROUND_A_GUESS, [0.25, 0.5, 0.75]]))
        between = outside + shares[(shares > 0) & (shares < 1)] * (inside - outside)
        points = np.concatenate([[outside], between, [inside]])
        at_points = np.column_stack([ends[:, 0], np.atleast_2d(margins(between)), ends[:, 1]])
    return Edge(float(outside + share * (inside - outside)), tuple(binding.tolist()), bool(holds_again))


def share_to_edge(failing: Array, holding: Array) -> Array:
    """How far from a point that fails towards one that holds the last margin reaches zero, were each one straight."""
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = np.where(failing >= 0, 0.0, failing / (failing - holding))
    return np.asarray(np.nan_to_num(shares, nan=1.0).max(axis=0))


def find_first(function: Function, grid: Array) -> float | None:
    """The least point in the span of `grid` where `function` is not negative, even on a peak between grid points."""
    edge = find_edge(function, grid)
    return edge.value if edge else None


def bisect_edge(holds: Callable[[float], bool], failing: float, holding: float, tolerance: float = 1e-10) -> float:
    """The edge of a condition that can be tried at only one point at a time, from the side on which it holds."""
    while abs(holding - failing) > tolerance:
        middle = (failing + holding) / 2
        failing, holding = (failing, middle) if holds(middle) else (middle, holding)
    return holding
