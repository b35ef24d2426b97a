"""Which of the ways to run a line so far are worth carrying on.

A way is beaten by a cheaper one that leaves at least as much of all that helps further on: pressure, and additive.
Ways are sorted into cells by those, so that this needs no comparison of each with each.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from drcalc.physics.constants import Array, Flags, Indices

_NO_DEARER = 1e-8


def levels(values: Array, count: int) -> Indices:
    """At most so many, evenly from the least value to the highest. Those that no value has are left out."""
    least, span = values.min(), np.ptp(values)
    if count == 1 or not span > 0:
        return np.zeros(values.size, np.intp)
    return renumbered(((values - least) * ((count - 1) / span) + 0.5).astype(np.intp))


def renumbered(numbers: Indices) -> Indices:
    """From zero, in the same order, with no gaps."""
    return (np.cumsum(np.bincount(numbers) > 0) - 1)[numbers]


def unbeaten(
    costs: Array, flows: Indices, line_ups: Indices, merits: Sequence[Indices], kept: int
) -> tuple[Flags, Flags]:
    """Those that their own line-up does not beat; and those that fewer than `kept` line-ups do.

    Only ways at the same one of the `flows` are compared. Line-ups are numbered in the order of their flows.
    """
    # Of ways that cost the same, the first must beat the rest, or they would multiply at every station.
    costs = costs + np.linspace(0, _NO_DEARER * (costs.max() or 1.0), costs.size)
    first_of_flow = np.full(flows.max() + 1, line_ups.max())
    np.minimum.at(first_of_flow, flows, line_ups)
    axes = line_ups - first_of_flow[flows], flows, *merits
    shape = tuple(int(axis.max()) + 1 for axis in axes)
    cells = np.ravel_multi_index(axes, shape)
    cheapest = np.full(shape, np.inf)
    np.minimum.at(cheapest.ravel(), cells, costs)
    for axis in range(2, len(shape)):
        from_the_best = np.flip(cheapest, axis)
        np.minimum.accumulate(from_the_best, axis, out=from_the_best)
    in_own_line_up = costs <= cheapest.ravel()[cells]
    if shape[0] <= kept:
        return in_own_line_up, np.ones(costs.size, bool)
    dearest_kept = np.partition(cheapest, kept - 1, axis=0)[kept - 1].ravel()
    return in_own_line_up, costs <= dearest_kept[cells % dearest_kept.size]


def least_of_each(groups: Indices, values: Array) -> Indices:
    """For each group, the place of one member with its least value."""
    least = np.full(groups.max() + 1, np.inf)
    np.minimum.at(least, groups, values)
    places = np.flatnonzero(values == least[groups])
    return places[np.unique(groups[places], return_index=True)[1]]
