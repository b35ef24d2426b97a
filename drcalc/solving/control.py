"""What a design may set: how far the inlet and each station are let down, and the heads that are solved for.

A leg runs from the inlet, or a running pump, to the next such pump. It starts at the highest pressure that breaks no
upper limit in it, and the lower limits then decide.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from drcalc.limits.bounds import Bound
from drcalc.limits.floors import natural_floors
from drcalc.limits.limit import Key, Limit
from drcalc.limits.margins import design_bounds
from drcalc.limits.rules import other_limits
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures, pressures
from drcalc.physics.constants import Numbers

INLET = -1
HeadRanges = Mapping[int, tuple[Numbers, Numbers]]
"""The least and the most head that each of some pumps may be set to give."""
ANY_HEAD = (0.0, np.inf)


def tightest_by_place(bounds: Sequence[Bound], *, is_upper: bool) -> dict[int, Numbers]:
    tighter = np.minimum if is_upper else np.maximum
    totals: dict[int, Numbers] = {}
    for bound in bounds:
        if bound.is_upper == is_upper:
            totals[bound.place] = tighter(totals[bound.place], bound.total) if bound.place in totals else bound.total
    return totals


def highest_totals(run: Run, bounds: Sequence[Bound]) -> dict[int, Numbers]:
    """At which each leg may start: after the inlet, and after each running pump.

    Where slack flow is allowed, a pipe can lose what the line after it could not bear, and so has a ceiling too.
    """
    ceilings, highest_after = tightest_by_place(bounds, is_upper=True), {}
    summits = {bound.element: bound for bound in natural_floors(run)} if run.case.allows_slack else {}
    most = ceilings.get(len(run.passages), np.inf)
    for index in reversed(range(len(run.passages))):
        if index in run.case.running_pumps:
            highest_after[index], most = most, np.inf
        elif run.passages[index].set_point is not None:
            # A reducing valve that is set low enough shields the pipe after it.
            most = np.where(run.lets_down_to(index) <= most, np.inf, most)
        most = np.minimum(most - run.passages[index].rise, ceilings.get(index, np.inf))
        if index in summits and index in run.pipes and np.any(most < summits[index].total):
            highest_after[index] = most + run.passages[index].rise
            most = np.maximum(most, summits[index].total - _excess_when_slack(run, index, highest_after[index]))
    return {INLET: most, **highest_after}


def _excess_when_slack(run: Run, index: int, highest_leaving: Numbers) -> Numbers:
    """How far a pipe is past its upper limits even with no more pressure anywhere than clears what lies ahead."""
    pipe, points = run.pipes[index], run.pipes[index].cells.every_point
    least_pressures = pipe.start_to_clear(points) - pipe.static_drop(points)
    over_the_maop = (least_pressures - points.of(pipe.cells.max_pressure)).max(axis=-1) + run.case.margins.pressure
    # A slack stretch that runs on into a wider pipe does not keep its velocity pressure.
    given_up = np.maximum(pipe.last_velocity_pressure - run.velocity_pressure_after(index), 0)
    over_at_the_end = pipe.least_leaving - given_up - highest_leaving
    return np.asarray(np.maximum(over_the_maop, over_at_the_end).clip(0))


def least_totals(run: Run, bounds: Sequence[Bound], head_ranges: HeadRanges | None = None) -> list[Numbers]:
    """With which the liquid must reach each element, and the outlet, to keep the lower limits from there on."""
    floors = tightest_by_place(bounds, is_upper=False)
    needed = [floors.get(len(run.passages), -np.inf)]
    for index in reversed(range(len(run.passages))):
        rise = run.passages[index].rise
        if head_ranges and index in head_ranges:
            rise = head_ranges[index][1] * run.states[index].weight
        # More than a station or a valve lets through is of no use after it.
        useful = np.minimum(needed[-1], run.lets_down_to(index))
        needed.append(np.maximum(useful - rise, floors.get(index, -np.inf)))
    return needed[::-1]


def least_inlet(run: Run, bounds: Sequence[Bound], head_ranges: HeadRanges | None = None) -> Numbers:
    return least_totals(run, bounds, head_ranges)[0] - run.velocity_pressure_before(0)


def least_heads(
    run: Run, bounds: Sequence[Bound], head_ranges: HeadRanges, *, shared: bool = False
) -> dict[int, Numbers]:
    """Each pump gives what its own leg lacks, even past an upper limit, which is then found broken.

    With `shared`, those between two stations with a minimum suction give equal heads, where the limits allow.
    """
    needed, highest = least_totals(run, bounds, head_ranges), highest_totals(run, bounds)
    inlet = run.case.inlet.pressure + run.velocity_pressure_before(0)
    total, heads = np.minimum(inlet, np.maximum(highest[INLET], needed[0])), dict[int, Numbers]()
    for index, passage in enumerate(run.passages):
        rise, ceiling = passage.rise, np.minimum(run.lets_down_to(index), highest.get(index, np.inf))
        if index in head_ranges:
            weight, lack = run.states[index].weight, needed[index + 1] - total
            if shared:
                share = _equal_share(run, index, head_ranges, needed, total)
                lack = np.maximum(lack, np.minimum(share, ceiling - total))
            heads[index] = np.clip(lack / weight, *head_ranges[index])
            rise = heads[index] * weight
        total = np.minimum(total + rise, np.maximum(ceiling, needed[index + 1]))
    return heads


def _equal_share(run: Run, first: int, head_ranges: HeadRanges, needed: list[Numbers], total: Numbers) -> Numbers:
    pumps = run.case.running_pumps
    later = (index for index in pumps if index > first)
    up_to_a_minimum_suction = itertools.takewhile(lambda index: pumps[index].min_suction is None, later)
    sharing = [first, *(index for index in up_to_a_minimum_suction if index in head_ranges)]
    between = sum(run.passages[index].rise for index in range(first, sharing[-1]) if index not in head_ranges)
    return (needed[sharing[-1] + 1] - total - between) / len(sharing)


def let_down_to(run: Run, highest: Mapping[int, Numbers], heads: Mapping[int, Numbers] | None = None) -> Pressures:
    inlet = np.minimum(run.case.inlet.pressure, highest[INLET] - run.velocity_pressure_before(0))
    return pressures(run, inlet, heads, highest)


@dataclass(frozen=True, eq=False)
class Design:
    """A line that has been let down to its upper limits."""

    pressures: Pressures
    bounds: list[Bound]
    heads: dict[int, Numbers]
    excused: frozenset[Key]

    def floors(self) -> list[Limit]:
        return [bound.against(self.pressures) for bound in self.bounds if not bound.is_upper]

    def ceilings(self) -> list[Limit]:
        return [bound.against(self.pressures) for bound in self.bounds if bound.is_upper]

    def floors_and_others(self) -> list[Limit]:
        return [*self.floors(), *other_limits(self.pressures, self.excused)]


def designed(run: Run, excused: Iterable[Key] = (), head_ranges: HeadRanges | None = None) -> Design:
    """`excused` limits are not kept. The heads in `head_ranges` are solved for; by default, as the case asks."""
    case, bounds = run.case, design_bounds(run, excused)
    if head_ranges is None and case.solve_for in ("pump_head", "cheapest_dose"):
        head_ranges = {index: ANY_HEAD for index, pump in case.pumps.items() if pump.is_open}
    heads = least_heads(run, bounds, head_ranges, shared=case.solve_for != "cheapest_dose") if head_ranges else {}
    return Design(let_down_to(run, highest_totals(run, bounds), heads), bounds, heads, frozenset(excused))
