"""A pipe cut into cells. Within one, the bore, the liquid, the dose and so the gradient are even."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.line.ground import Ground
from drcalc.physics.constants import Array, Indices, Numbers
from drcalc.physics.ducts import Duct, ducts_in_a_row


@dataclass(frozen=True, eq=False)
class Probes:
    """Places in a pipe at which its pressure is read. The first is the pipe's start, and the last its end."""

    along: Array
    rises: Array
    cell: Indices

    def of(self, by_cell: Numbers) -> Array:
        """The value in each probe's cell."""
        values = np.asarray(by_cell)
        if values.shape[-1:] in ((), (1,)):
            return values
        if self.cell.ndim == 1:
            return values[..., self.cell]
        # One index into all the instants' cells together is several times quicker than take_along_axis.
        instants, cells = len(self.cell), values.shape[-1]
        by_instant = np.broadcast_to(values, (*values.shape[:-2], instants, cells))
        places = self.cell + cells * np.arange(instants)[:, None]
        return np.asarray(by_instant.reshape(*values.shape[:-2], -1).take(places, axis=-1))

    def in_order(self) -> Probes:
        """Of distance, at one instant."""
        order = np.lexsort((self.along, self.cell))
        return Probes(self.along[order], self.rises[order], self.cell[order])


@dataclass(frozen=True, eq=False)
class Cells:
    ground: Ground
    edges: Array
    """Distances into the pipe. Where fronts move through it, there is a row for each instant."""
    section_starts: Array
    section_ducts: tuple[Duct, ...]
    section_limits: Array
    """The MAOP, or infinity."""

    @property
    def length(self) -> float:
        return float(self.ground.along[-1])

    @cached_property
    def lengths(self) -> Array:
        return self.edges[..., 1:] - self.edges[..., :-1]

    @cached_property
    def middles(self) -> Array:
        return (self.edges[..., 1:] + self.edges[..., :-1]) / 2

    @cached_property
    def rises(self) -> Array:
        """At the edges."""
        return self.ground.rise_at(self.edges)

    @cached_property
    def climbs(self) -> Array:
        return self.rises[..., 1:] - self.rises[..., :-1]

    @cached_property
    def section(self) -> Indices:
        return np.searchsorted(self.section_starts, self.middles, side="right") - 1

    @cached_property
    def duct(self) -> Duct:
        """Its sizes are arrays, by cell, where the bore changes along the pipe."""
        first = self.section_ducts[0]
        is_even = all(duct == first for duct in self.section_ducts[1:])
        return first if is_even else ducts_in_a_row(self.section_ducts, self.section)

    @cached_property
    def max_pressure(self) -> Array:
        return self.section_limits if self.section_limits.size == 1 else self.section_limits[self.section]

    def mean(self, by_cell: Numbers) -> Array:
        """By length."""
        return np.asarray((by_cell * self.lengths).sum(axis=-1) / self.length)

    @cached_property
    def summits(self) -> Probes:
        """The lowest pressure is at one of these."""
        return self.every_point if self.edges.ndim > 1 else self._probes(self.ground.summits(self.edges))

    @cached_property
    def valleys(self) -> Probes:
        return self.every_point if self.edges.ndim > 1 else self._probes(self.ground.valleys(self.edges))

    @cached_property
    def every_point(self) -> Probes:
        return self._probes(slice(None))

    def probes_at(self, along: Array) -> Probes:
        """Every point, and these distances too."""
        points = self.every_point
        rises, cell = np.append(points.rises, self.ground.rise_at(along)), np.append(points.cell, self._cell_at(along))
        return Probes(np.append(points.along, along), rises, cell)

    def _probes(self, points: Indices | slice) -> Probes:
        """These points of the profile, and both sides of every edge."""
        along, rises = self.ground.along[points], self.ground.rises[points]
        rows, count = self.edges.shape[:-1], self.edges.shape[-1] - 1
        numbers = np.arange(count)

        def joined(*parts: Array | Indices) -> Array:
            return np.concatenate([np.broadcast_to(part, (*rows, part.shape[-1])) for part in parts], axis=-1)

        return Probes(
            joined(self.edges[..., :-1], along, self.edges[..., 1:]),
            joined(self.rises[..., :-1], rises, self.rises[..., 1:]),
            joined(numbers, self._cell_at(along), numbers).astype(np.intp),
        )

    def _cell_at(self, along: Array) -> Indices:
        inner = self.edges[..., 1:-1]
        if inner.ndim == 1:
            return np.searchsorted(inner, along, side="right")
        # Each edge adds one to the cell of every point from it on.
        steps = np.zeros((len(inner), along.size + 1), dtype=np.intp)
        np.add.at(steps, (np.arange(len(inner))[:, None], np.searchsorted(along, inner)), 1)
        return np.cumsum(steps[:, :-1], axis=1)
