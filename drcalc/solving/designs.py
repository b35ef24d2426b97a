"""The unknowns that keep every pressure limit.

A limit that the unknown cannot change is excused: it fails the verdict, and does not block the answer.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from drcalc.limits.limit import Key, broken, rooms
from drcalc.line.case import FASTEST, Case
from drcalc.line.march import march
from drcalc.physics.constants import Numbers
from drcalc.physics.roots import bisect_edge, find_least
from drcalc.solving import flows, ways_out
from drcalc.solving.control import Design, designed
from drcalc.solving.doses import DosePlanner, open_injections
from drcalc.solving.predictions import nothing_holds_the_flow
from drcalc.solving.slack_flow import without_back_pressure
from drcalc.solving.solution import NoSolutionError, Solution, settled, with_set_points
from drcalc.solving.speeds import adjustable_pumps
from drcalc.solving.unchosen_pumps import Costing
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

LARGEST_BORE = 20.0
_MOST_SPEED = 2.0


def _design(case: Case, excused: frozenset[Key] = frozenset()) -> Design:
    return designed(march(case, case.flow), excused)


def _broken_before(design: Design, place: int) -> frozenset[Key]:
    """The lower limits that are broken before the liquid has passed the start of this element."""
    early = {bound.key for bound in design.bounds if bound.place <= place}
    pipes = design.pressures.run.case.pipes
    broken_early = (limit for limit in broken(design.floors()) if limit.key in early)
    return frozenset(limit.key for limit in broken_early if not (limit.element == place and place in pipes))


def capacity(case: Case, before: Solution | None, excused: frozenset[Key] = frozenset()) -> Solution:
    near = before.running.flow if before else math.nan
    edge = flows.capacity(case, excused, near)
    if edge is None and (unchangeable := flows.unchangeable(case) - excused):
        excused |= unchangeable
        edge = flows.capacity(case, excused, near)
    if edge is None:
        raise ways_out.no_capacity(case, excused)
    if not edge.binding:
        raise nothing_holds_the_flow()
    solved = replace(case, flow=edge.value)
    design = _design(solved, excused)
    as_run = without_back_pressure(design)
    limits = as_run.floors_and_others()
    bottleneck = flows.bottleneck(as_run, [limits[row] for row in edge.binding])
    held_by = flows.held_down_by(as_run, bottleneck)
    solution = with_set_points(solved, design)
    # It is reported as the limit itself, with the margin that is left to it.
    bottleneck = replace(bottleneck, in_hand=0.0)
    return replace(solution, bottleneck=bottleneck, held_by=held_by, has_other_flows=edge.holds_again)


def settled_capacity(case: Case, excused: frozenset[Key]) -> Solution:
    """Of a variant of a solved line, which is excused what that line breaks."""
    return settled(case, partial(capacity, excused=excused))


def dose(case: Case, before: Solution | None) -> Solution:
    """With no dose left open, it only finds the set points."""
    plan, excused = DosePlanner(case).best(), frozenset[Key]()
    if plan is None and (open_skids := open_injections(case)):
        first_treated = min((index for index in case.pipes if index > min(open_skids)), default=len(case.line) - 1)
        if excused := _broken_before(_design(case.with_doses(dict.fromkeys(open_skids, 0.0))), first_treated):
            plan = DosePlanner(case, excused).best()
    if plan is None:
        raise ways_out.no_dose(case, excused)
    solved = case.with_doses(plan)
    return with_set_points(solved, _design(solved, excused))


def pump_head(case: Case, before: Solution | None) -> Solution:
    design = _design(case)
    if excused := _broken_before(design, _first_open_pump(case)):
        design = _design(case, excused)
    if broken(design.floors()):
        raise ways_out.no_head(case, design)
    return with_set_points(case.changed("head", {index: float(head) for index, head in design.heads.items()}), design)


def _first_open_pump(case: Case) -> int:
    return min(index for index, pump in case.pumps.items() if pump.is_open)


def pump_setting(case: Case, before: Solution | None) -> Solution:
    """The speed is kept to the rated one, where that will do."""
    run = march(case, case.flow)
    for most in (1.0, _MOST_SPEED) if case.solve_for == "pump_speed" else (1.0,):
        adjustable = adjustable_pumps(run, most)
        ranges = {index: pump.head_range for index, pump in adjustable.items()}
        excused = _broken_before(designed(run, (), ranges), _first_open_pump(case))
        design = designed(run, excused, ranges)
        if not broken(design.floors()):
            pumps = {index: adjustable[index].set_for_head(float(head)) for index, head in design.heads.items()}
            return with_set_points(case.with_elements(pumps), design)
    raise ways_out.no_setting(case, design)


def cheapest_dose(case: Case, before: Solution | None) -> Solution:
    costing = Costing(case)
    if not costing.is_possible:
        raise NoSolutionError("A pump's curve gives no efficiency at this flow.", "Extend the curve.")
    plan, excused = DosePlanner(case, price=costing.of_design, zooms=4).best(), frozenset[Key]()
    if plan is None:
        first = min(_first_open_pump(case), *open_injections(case))
        if excused := _broken_before(_design(case.untreated()), first):
            plan = DosePlanner(case, excused, costing.of_design, zooms=4).best()
    if plan is None:
        raise ways_out.no_dose(case, excused)
    return pump_head(case.with_doses(plan), None)


def with_bore(case: Case, bore: float) -> Case:
    return case.changed("duct", {index: pipe.duct_at(bore) for index, pipe in case.pipes.items() if pipe.is_open})


def _bore_limits(case: Case) -> tuple[float, float]:
    """From the fastest flow and the greatest relative roughness that are accepted."""
    least = 1e-4
    for index, pipe in case.pipes.items():
        if pipe.is_open:
            area = (case.flow + case.side_flows[index]) / FASTEST
            least = max(least, math.sqrt(pipe.core**2 + 4 * area / math.pi), pipe.core + 4 * pipe.duct.roughness)
    return least, max(LARGEST_BORE, 2 * least)


def diameter(case: Case, before: Solution | None) -> Solution:
    """Too large a bore can fail too, since a fall needs friction or its foot passes the MAOP."""
    least, most = _bore_limits(case)
    first_open = min(index for index, pipe in case.pipes.items() if pipe.is_open)
    excused = _broken_before(_design(with_bore(case, most)), first_open)

    def room(log_bore: Numbers) -> float:
        return float(rooms(_design(with_bore(case, math.exp(log_bore)), excused).floors(), ()).min())

    if room(math.log(least)) >= 0:
        why = Phrase("Every bore down to {} carries this flow.", Amount(least, kinds.BORE))
        raise NoSolutionError(why, "Pressure does not limit the bore here: choose it by velocity.")
    grid = np.linspace(math.log(least), math.log(most), 9)
    enough = next((float(log_bore) for log_bore in grid[1:] if room(log_bore) >= 0), None)
    if enough is None:
        enough = find_least(lambda trials: -np.array([room(trial) for trial in trials]), grid)
    design = _design(nearest := with_bore(case, math.exp(enough)), excused)
    if broken(design.floors()):
        raise ways_out.no_bore(nearest, design)
    too_small = float(grid[grid < enough][-1])
    solved = with_bore(case, math.exp(bisect_edge(lambda log_bore: room(log_bore) >= 0, too_small, enough)))
    for pipe in solved.pipes.values():
        if pipe.heat and pipe.heat.depth is not None and pipe.heat.depth <= pipe.bore / 2 + pipe.heat.insulation:
            why = Phrase("A bore of {} would break the surface over {}.", Amount(pipe.bore, kinds.BORE), pipe.name)
            raise NoSolutionError(why, "Its depth is measured to the centre line; make it deeper.")
    return with_set_points(solved, _design(solved, excused))
