"""Finds a clear place for a label, beside the line that it names."""

from __future__ import annotations

import numpy as np

from drcalc.physics.constants import Array, Indices
from drcalc.report.plot.shapes import Box

_TRIED_ALONG = 25
# Where a label's middle is from its point, in half-sizes: above, below, the four corners, then the two sides.
_SIDES = np.array([(0, -1), (0, 1), (1, -1), (-1, 1), (-1, -1), (1, 1), (1, 0), (-1, 0)], dtype=float)
_ON_WORDS = 40.0


class Room:
    """The plot as a grid, which knows how much is drawn in each cell."""

    def __init__(self, plot: Box, font_size: float) -> None:
        self.plot, self.size, self.cell = plot, font_size, font_size / 4
        self.taken = np.zeros((int(plot.height / self.cell) + 2, int(plot.width / self.cell) + 2))

    def seen(self, x: Array, y: Array, *, is_line: bool) -> Array:
        """The points that are inside the plot. A line is walked in steps of a cell."""
        plot = self.plot
        if is_line and x.size > 1:
            near = np.diff([x.clip(plot.left, plot.right), y.clip(plot.top, plot.bottom)])
            along = np.concatenate([[0], np.cumsum(np.nan_to_num(np.hypot(*near)) + 1e-6)])
            steps = np.linspace(0, along[-1], int(min(along[-1] / self.cell, 4000)) + 2)
            x, y = np.interp(steps, along, x), np.interp(steps, along, y)
        return plot.inside(x, y)

    def _cells(self, x: Array, y: Array) -> tuple[Indices, Indices]:
        rows, columns = self.taken.shape
        down, across = (y - self.plot.top) / self.cell, (x - self.plot.left) / self.cell
        return down.clip(0, rows - 1).astype(int), across.clip(0, columns - 1).astype(int)

    def take_points(self, points: Array, weight: float = 1.0) -> None:
        self.taken[self._cells(*points.T)] += weight

    def take_box(self, box: Box) -> None:
        (top, bottom), (left, right) = self._cells(np.array([box.left, box.right]), np.array([box.top, box.bottom]))
        self.taken[top : bottom + 1, left : right + 1] += _ON_WORDS

    def _clutter(self, sums: Array, middles: Array, half: Array) -> Array:
        (top, left), (bottom, right) = self._cells(*(middles - half).T), self._cells(*(middles + half).T)
        return np.asarray(sums[bottom + 1, right + 1] - sums[top, right + 1] - sums[bottom + 1, left] + sums[top, left])

    def find(self, points: Array, width: float, gaps: tuple[float, ...] | None) -> Box:
        """Beside one of the points by one of the gaps, in font sizes; with none, on it. The place is then taken."""
        tried = points[np.linspace(0, len(points) - 1, min(len(points), _TRIED_ALONG)).astype(int)]
        half = np.array([width / 2, 0.55 * self.size])
        offsets = np.concatenate([_SIDES * (half + gap * self.size) for gap in gaps]) if gaps else np.zeros((1, 2))
        wanted = (tried[:, None] + offsets).reshape(-1, 2)
        corners = np.array([(self.plot.left + 2, self.plot.top), (self.plot.right - 2, self.plot.bottom - 1)])
        middles = np.maximum(np.minimum(wanted, corners[1] - half), corners[0] + half)
        others = self.taken.copy()
        others[self._cells(*points.T)] -= 1
        sums, of_others = (np.pad(g.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0))) for g in (self.taken, others))
        # Another line close by would make it unclear which one is named.
        crowding = self._clutter(of_others, middles, half + 0.8 * self.size).clip(0) / 6
        liking = np.abs(np.linspace(-0.65, 0.35, len(tried)))[:, None] + 0.02 * np.arange(len(offsets))
        moved = np.hypot(*(middles - wanted).T) / self.size
        cost = 2 * self._clutter(sums, middles, half) + np.minimum(crowding, 3) + 0.6 * liking.ravel() + 0.5 * moved
        # At an end of the plot, several lines often run together.
        cost += 2.0 * (np.minimum(middles - half - corners[0], corners[1] - middles - half)[:, 0] < self.size)
        best = middles[cost.argmin()]
        box = Box(*(best - half).tolist(), *(best + half).tolist())
        self.take_box(box)
        return box
