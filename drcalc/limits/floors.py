"""The lower bounds that can set a line's flow: those that nature holds, and those that the line's own controls hold."""

from __future__ import annotations

from collections.abc import Iterable

from drcalc.limits.bounds import Bound
from drcalc.limits.limit import Key
from drcalc.limits.rules.choking import CHOKED
from drcalc.limits.rules.duty import OUTLET
from drcalc.limits.rules.pressure import MIN_PRESSURE, PACKED
from drcalc.limits.rules.stations import SUCTION, SUCTION_SET_POINT
from drcalc.line.march import Run


def natural_floors(run: Run) -> list[Bound]:
    """No flow passes with less pressure than these, whatever is set: the vapour pressure, and a valve that chokes."""
    return [*PACKED.in_pipes(run), *PACKED.after_restrictions(run), *choking_floors(run)]


def choking_floors(run: Run) -> list[Bound]:
    return [bound for bound in CHOKED.bounds(run) if run.case.throats[bound.element].limits_the_flow]


def suction_set_points(run: Run) -> list[Bound]:
    set_points = ((index, pump.suction_set_point) for index, pump in run.case.running_pumps.items())
    return [SUCTION_SET_POINT.before(run, index, least) for index, least in set_points if least is not None]


def controlled_floors(run: Run, excused: Iterable[Key] = (), *, holds_legs: bool = False) -> list[Bound]:
    """Each station's minimum suction or set point, and last the outlet pressure.

    With `holds_legs`, each station also holds the minimum pressures of the leg before it.
    """
    minimums = MIN_PRESSURE.bounds(run) if holds_legs else ()
    in_legs = [bound for bound in minimums if bound.element < run.case.last_station]
    floors, left_out = (*in_legs, *suction_set_points(run), *SUCTION.bounds(run), *OUTLET.bounds(run)), set(excused)
    return [floor for floor in floors if floor.key not in left_out]
