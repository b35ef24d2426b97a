"""The doses that a filling line holds, and its friction with them.

A timeline cuts its cells at each front. A log has a front at every row, so here the cells stay fixed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from drcalc.additives.record import Additive
from drcalc.line.case import Case
from drcalc.line.transport import Holdup
from drcalc.physics.constants import Array, Flags, Indices, Numbers
from drcalc.physics.ducts import Duct, DuctFlow
from drcalc.physics.sums import running_total

# With the dose taken at each cell's middle, this keeps a fitted decay to about a part in a thousand.
_CELLS = 24
# A cell's doses that differ by less than this share are one dose with a meter's noise on it.
_ONE_DOSE = 0.04


@dataclass(frozen=True, eq=False)
class CellDoses:
    """What the line holds, by reading and by cell: two doses as they were injected, and the share of each.

    The pair has the mean, the variance and the skew of the doses that the cell held (Gauss's rule), so a cell with
    one dose step in it is described exactly.
    """

    doses: Array
    shares: Array

    @staticmethod
    def from_moments(mean: Array, square: Array, cube: Array) -> CellDoses:
        mean = mean.clip(0)
        variance = square - mean**2
        is_mixed = variance > (_ONE_DOSE * mean) ** 2 + 1e-9 * square.max(initial=0)
        variance = np.where(is_mixed, variance, 1.0)
        lean = (cube - 3 * mean * variance - mean**3) / variance / 2
        reach = np.sqrt(lean**2 + variance)
        low, high = (np.where(is_mixed, mean + lean + side * reach, mean) for side in (-1, 1))
        # Rounding must not leave a trace of additive in untreated liquid: some laws rise steeply from zero.
        doses = np.stack([np.where(low > 1e-6 * high, low, 0.0), high], axis=-1)
        lower = np.where(is_mixed, (lean + reach) / (2 * reach), 0.5)
        return CellDoses(doses, np.stack([lower, 1 - lower], axis=-1))

    def where(self, which: Flags | Indices) -> CellDoses:
        return CellDoses(self.doses[which], self.shares[which])


@dataclass(frozen=True, eq=False)
class TreatedCells:
    """The line after the injection, cut into cells."""

    holdup: Holdup
    """From the injection to each cell's start, and to the end."""
    lengths: dict[Duct, Array]
    """How much of each cell is of each bore."""
    upstream: list[tuple[Duct, float]]
    """The bores and lengths before the injection."""

    @staticmethod
    def of(case: Case, dosed_from: int) -> TreatedCells:
        upstream, treated = list[tuple[Duct, float]](), list[tuple[Duct, float]]()
        for index, pipe in case.pipes.items():
            section_lengths = np.diff([*(section.start for section in pipe.sections), pipe.length]).tolist()
            (treated if index >= dosed_from else upstream).extend(zip(pipe.ducts, section_lengths, strict=True))
        ducts, areas = [duct for duct, _ in treated], np.array([duct.area for duct, _ in treated])
        along = running_total(np.array([length for _, length in treated]))
        edges = np.linspace(0, along[-1], _CELLS + 1)
        # A cell also ends where the bore changes markedly, unless one ends close by.
        changes = along[1:-1][np.abs(np.diff(np.log(areas))) > 0.05]
        edges = np.union1d(edges, changes[np.abs(changes[:, None] - edges).min(axis=1) > 0.01 * edges[1]])
        lengths = {
            duct: np.diff(np.interp(edges, along, running_total(np.diff(along) * [other == duct for other in ducts])))
            for duct in dict.fromkeys(ducts)
        }
        return TreatedCells(Holdup(edges, Holdup.of(along, areas).volume_to(edges)), lengths, upstream)

    def contents(self, fronts: Array, doses: Array, pumped: Array, weights: Array, starts: Indices) -> CellDoses:
        """Over each run of rows that begins at one of `starts`. The weights of a run add up to one.

        The doses are those injected before the first front, and after each.
        """
        fill = self.holdup.fill
        oldest, newest = min(fronts[0], pumped.min()) - 2 * fill, max(fronts[-1], pumped.max()) + fill
        bounds = np.concatenate([[oldest], fronts, [newest]])
        parcels = [self.holdup.parcel_at(edge, pumped) for edge in self.holdup.distances]

        def cell_means(values: Array) -> Array:
            injected = running_total(values * np.diff(bounds))
            past_edges = [np.add.reduceat(weights * np.interp(parcel, bounds, injected), starts) for parcel in parcels]
            return np.asarray(-np.diff(np.transpose(past_edges)) / np.diff(self.holdup.volumes))

        return CellDoses.from_moments(*(cell_means(doses**power) for power in (1, 2, 3)))

    def mean_dose(self, contents: CellDoses) -> Array:
        by_cell = (contents.doses * contents.shares).sum(axis=-1)
        return np.asarray(by_cell @ np.diff(self.holdup.volumes) / self.holdup.fill)


class Friction:
    """The friction of a line with given contents, at each reading's own flow and liquid."""

    def __init__(self, cells: TreatedCells, flow: Array, density: Numbers, viscosity: Numbers) -> None:
        def by_row(values: Numbers) -> Array:
            return np.broadcast_to(values, flow.shape)[:, None, None]

        def through(duct: Duct) -> DuctFlow:
            return DuctFlow(duct, by_row(density), by_row(viscosity), by_row(flow / duct.area))

        self.lengths, self.flows = cells.lengths, {duct: through(duct) for duct in cells.lengths}
        self.middles = (cells.holdup.distances[1:] + cells.holdup.distances[:-1]) / 2
        before = ((through(duct), length) for duct, length in cells.upstream)
        self.upstream = sum(_per_factor(there) * there.untreated[:, 0, 0] * length for there, length in before)

    def with_additive(self, additive: Additive, contents: CellDoses) -> Array:
        # A dose past the curve's range is held at its top where it is injected, and decays from there.
        doses = np.minimum(contents.doses, additive.held_dose) * np.exp(-additive.decay * self.middles)[:, None]
        total = self.upstream
        for duct, lengths in self.lengths.items():
            here, flow = lengths > 0, self.flows[duct]
            fanning = np.einsum("ijk,ijk->ij", additive.law.friction(flow, doses[:, here]), contents.shares[:, here])
            total = total + _per_factor(flow) * (fanning @ lengths[here])
        return np.asarray(total)


def _per_factor(flow: DuctFlow) -> Array:
    """The pressure gradient over Fanning's factor."""
    return np.asarray(4 / flow.duct.diameter * flow.dynamic_pressure[:, 0, 0])
