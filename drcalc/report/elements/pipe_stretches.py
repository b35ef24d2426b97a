"""A pipe in a few stretches, where its bore, its liquid or its dose changes along it, or a limit lies within it."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from drcalc.limits.rules import pressure_bounds
from drcalc.line.cells import Probes
from drcalc.line.operation import Operation
from drcalc.line.pipe_result import PipeResult
from drcalc.line.pressures import Pressures
from drcalc.physics.constants import GRAVITY, Array, Numbers
from drcalc.physics.sums import running_total

_MOST_SECTIONS = 6
# A quarter's end gives way to a section or a limit that is within this share of the length from it.
_NEAR = 0.08
# In Pa.
_ROUNDING = 1.0


@dataclass(frozen=True, eq=False)
class Stretches:
    result: PipeResult
    edges: Array
    """Distances into the pipe."""

    def total(self, per_metre: Numbers) -> Array:
        """Over each stretch, of something that is given by cell."""
        cells = self.result.run.cells
        so_far = running_total(per_metre * cells.lengths)
        return np.diff(np.asarray(np.interp(self.edges, cells.edges, so_far), dtype=np.float64))

    def mean(self, by_cell: Numbers) -> Array:
        return self.total(by_cell) / np.diff(self.edges)

    @property
    def friction(self) -> Array:
        return self.total(self.result.run.local.gradient)

    @property
    def untreated_friction(self) -> Array:
        return self.total(self.result.run.local.untreated_gradient)

    @property
    def fittings(self) -> Array:
        """With those at the pipe's very start, and without those at its very end."""
        losses = self.result.run.fittings
        spread = self.total(losses.gradient)
        return np.asarray(spread + losses.first * (np.arange(spread.size) == 0))

    @property
    def lift(self) -> Array:
        cells, ground = self.result.run.cells, self.result.pipe.ground
        weight = np.broadcast_to(self.result.run.flow.density * GRAVITY, cells.lengths.shape)
        before_cell, cell = np.cumsum(weight * cells.climbs) - weight * cells.climbs, self.ends.cell
        so_far = before_cell[cell] + weight[cell] * (ground.rise_at(self.edges[1:]) - cells.rises[cell])
        return np.asarray(np.diff(so_far, prepend=0.0))

    def slack(self, pressures: Pressures, index: int) -> Array:
        """What each loses in slack flow."""
        if index not in pressures.slack:
            return np.zeros(self.edges.size - 1)
        if_full = pressures.totals[index] - self.result.run.static_drop(self.ends)
        lost = np.diff(if_full - pressures.along_pipe(index, self.ends), prepend=0.0)
        return np.where(lost > _ROUNDING, lost, 0.0)

    @property
    def dose(self) -> Array:
        """At the middle of each, of the additive that is the best there."""
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        local = self.result.run.local
        cell = np.searchsorted(local.cells.edges[1:-1], middles)
        factors = [np.broadcast_to(offer.fanning, local.cells.lengths.shape)[cell] for offer in local.offers]
        doses = [offer.stream.dose * np.exp(-offer.stream.additive.decay * middles) for offer in local.offers]
        return np.asarray(np.array(doses)[np.argmin(factors, axis=0), np.arange(middles.size)])

    @property
    def ends(self) -> Probes:
        along = self.edges[1:]
        cell = np.searchsorted(self.result.run.cells.edges[1:-1], along, side="left")
        return Probes(along, self.result.pipe.ground.rise_at(along), cell)


def varies(result: PipeResult) -> bool:
    """Whether its friction gradient does."""
    return result.run.local.gradient.size > 1


def stretches(operation: Operation, index: int) -> Stretches:
    """Cut at its sections, where it is nearest to each pressure limit, and into quarters if the dose or heat varies."""
    result = operation.pipes[index]
    length, sections = result.pipe.length, result.pipe.sections
    cuts = [*_tightest_places(operation).get(index, [])]
    cuts += [section.start for section in sections] if len(sections) <= _MOST_SECTIONS else []
    cuts += _handovers(result)
    if len(operation.slack) <= _MOST_SECTIONS:
        cuts += [at - operation.case.distances[index] for part in operation.slack for at in (part.start, part.end)]
    if result.temperatures or any(part.additive.decay for part in result.treatments) or len(sections) > _MOST_SECTIONS:
        quarters = length * np.array([0.25, 0.5, 0.75])
        cuts += [cut for cut in quarters if all(abs(cut - other) > _NEAR * length for other in cuts)]
    edges = np.array(sorted([0.0, *(cut for cut in cuts if 1e-6 < cut / length < 1 - 1e-6), length]))
    return Stretches(result, edges[np.diff(edges, prepend=-length) > 1e-7 * length])


def _handovers(result: PipeResult) -> list[float]:
    """Where another additive becomes the best."""
    if len(result.treatments) < 2:
        return []
    local = result.run.local
    best = np.argmin(np.broadcast_arrays(*(offer.fanning for offer in local.offers)), axis=0)
    return [float(edge) for edge in local.cells.edges[1:-1][np.diff(best) != 0][:_MOST_SECTIONS]]


@functools.lru_cache(maxsize=1)
def _tightest_places(operation: Operation) -> dict[int, list[float]]:
    places: dict[int, list[float]] = {}
    for bound in pressure_bounds(operation.pressures.run):
        limit = bound.against(operation.pressures)
        places.setdefault(limit.element, []).append(float(limit.distance) - operation.case.distances[limit.element])
    return places
