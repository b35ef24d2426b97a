"""The flow, heads and bore that balance a line between its end pressures."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from drcalc.line.case import FASTEST, Case
from drcalc.line.march import Run, march
from drcalc.line.pressures import Pressures, pressures, shortage
from drcalc.physics.constants import GRAVITY, Array, Numbers
from drcalc.physics.roots import find_root

SLOWEST = 1e-7
LARGEST_BORE = 20.0


def controlled_stations(case: Case) -> list[int]:
    """Those that hold a least suction pressure."""
    return [index for index, pump in case.running_pumps.items() if pump.min_suction is not None]


def forward(case: Case) -> Pressures:
    return pressures(march(case, case.flow), case.inlet.pressure)


def needed_inlet(run: Run) -> Array:
    """With no station throttled."""
    case = run.case
    heads = sum(pump.station_head(run.flow) for pump in case.pumps.values())
    return shortage(run, 0.0, case.outlet.pressure) - case.liquid.density * GRAVITY * heads


def flow_limits(case: Case) -> tuple[float, float]:
    area = min(pipe.duct.area for pipe in case.pipes.values())
    return SLOWEST * area, FASTEST * area


def highest_flow(case: Case, stations: Collection[int]) -> float | None:
    """The most that the line carries. A humped pump curve can cross twice, and the higher flow is the stable one."""

    def margin(log_flow: Array) -> Array:
        return pressures(march(case, np.exp(log_flow)), case.inlet.pressure).margin(stations)

    least, most = np.log(flow_limits(case))
    grid = np.concatenate([np.linspace(least, most - 8, 12, endpoint=False), np.linspace(most - 8, most, 100)])
    enough = margin(grid) >= 0
    falls = np.flatnonzero(enough[:-1] & ~enough[1:])
    if not falls.size:
        return None
    return float(np.exp(find_root(margin, grid[falls[-1]], grid[falls[-1] + 1], 1e-14)))


def needed_heads(run: Run) -> dict[int, Numbers]:
    """The open pumps before each controlled station share what that leg lacks, and the rest what the outlet lacks."""
    case = run.case
    waiting = [index for index, pump in case.pumps.items() if pump.is_open]
    heads: dict[int, Numbers] = dict.fromkeys(waiting, 0.0)
    for stop in [*controlled_stations(case), len(case.line)]:
        if sharing := [index for index in waiting if index < stop]:
            found = pressures(run, case.inlet.pressure, heads)
            # The last of the open pumps must serve everything after it.
            later = [index for index in controlled_stations(case) if index >= stop]
            margin = found.margin(later) if sharing == waiting else found.leg_margin(stop)
            heads |= dict.fromkeys(sharing, np.maximum(-margin, 0) / (case.liquid.density * GRAVITY * len(sharing)))
            waiting = waiting[len(sharing) :]
    return heads


def with_bore(case: Case, bore: float) -> Case:
    return case.changed("duct", {index: pipe.duct_at(bore) for index, pipe in case.pipes.items() if pipe.is_open})


def bore_limits(case: Case) -> tuple[float, float]:
    """From the fastest flow and the greatest relative roughness that are accepted."""
    opened = [pipe for pipe in case.pipes.values() if pipe.is_open]
    least = max(
        max(math.sqrt(pipe.core**2 + 4 * case.flow / (math.pi * FASTEST)), pipe.core + 4 * pipe.duct.roughness, 1e-4)
        for pipe in opened
    )
    return least, max(LARGEST_BORE, 2 * least)


def least_bore(case: Case) -> float | None:
    """The bore from which on the line carries the flow; None where none does, or all do."""

    def margin(log_bore: Array) -> Array:
        return forward(with_bore(case, math.exp(log_bore))).margin(controlled_stations(case))

    least, most = bore_limits(case)
    grid = np.linspace(math.log(least), math.log(most), 9)
    short = next((index for index in reversed(range(grid.size)) if margin(grid[index]) < 0), None)
    if short is None or short == grid.size - 1:
        return None
    return math.exp(find_root(margin, grid[short], grid[short + 1], 1e-14))


def reopened(case: Case, solved: Case) -> Case:
    """The solved case, with the heads that were solved for open again."""
    opened = {index: math.nan for index, pump in case.pumps.items() if pump.is_open}
    return replace(solved.changed("head", opened), outlet=case.outlet) if opened else solved
