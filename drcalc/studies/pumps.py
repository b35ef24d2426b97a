"""The pump stations: their heads against the flow, whether one can stop, and what one meets with the outlet shut."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from drcalc.limits.rules.pressure import MAOP
from drcalc.line.case import Case
from drcalc.line.march import march
from drcalc.line.pressures import Pressures
from drcalc.physics.constants import Array, Numbers
from drcalc.progress import Progress, tracked, unwatched, within
from drcalc.solving.calculate import assess
from drcalc.solving.cheapest.operation import cheapest_plans
from drcalc.solving.cheapest.plan import Plan
from drcalc.solving.control import ANY_HEAD, designed
from drcalc.solving.result import Result
from drcalc.solving.shut_in import ShutIn
from drcalc.solving.solution import NoSolutionError

_MOST_STATIONS = 30


def head_needed(result: Result, line: Case, flows: Array) -> Array:
    """Of all the stations together, to keep the outlet pressure and every lower limit, such as a summit's."""
    # A station's maximum discharge would hide what a higher flow needs.
    unthrottled = line.changed("max_discharge", dict.fromkeys(line.pumps))
    design = designed(march(unthrottled, flows), result.excused, dict.fromkeys(line.running_pumps, ANY_HEAD))
    return np.asarray(sum(design.heads.values()))


def head_given(line: Case, flows: Numbers) -> Array:
    """By all the stations together, each in the liquid that reaches it."""
    run = march(line, flows)
    heads = (pump.station_head(run.local_flow_at(index)) for index, pump in run.pumps.items())
    return np.asarray(sum(heads, np.zeros(np.shape(flows))))


def stations_off(result: Result, progress: Progress = unwatched) -> dict[int, Result]:
    """For each running station, the design of the minimum doses without it. It can stop only if that design passes."""
    if result.solution is None:
        return {}
    line = result.solution.available
    if not 2 <= len(line.running_pumps) <= _MOST_STATIONS or len(line.injections) > _MOST_STATIONS:
        return {}
    opened = replace(line.with_doses(dict.fromkeys(line.injections, math.nan)), solve_for="dose", flow_gain=None)
    stations = tracked(list(line.running_pumps), progress)
    return {index: assess(opened.changed("is_running", {index: False})) for index in stations}


def stations_the_other_way(result: Result, progress: Progress = unwatched) -> dict[int, Plan | NoSolutionError]:
    """Of a cheapest operation: the cheapest with each station stopped, or running if the plan stops it."""
    case, plans = result.case, dict[int, Plan | NoSolutionError]()
    stations = list(case.running_pumps) if len(case.running_pumps) > 1 else []
    for done, index in enumerate(stations):
        is_stopped = not result.plans[0].runs(index)
        in_hand = [plan for plan in result.plans if plan.runs(index) == is_stopped]
        other_way = (
            case.changed("must_run", {index: True}) if is_stopped else case.changed("is_running", {index: False})
        )
        try:
            share = within(progress, done / len(stations), (done + 1) / len(stations))
            plans[index] = (in_hand or cheapest_plans(other_way, share, count=1))[0]
        except NoSolutionError as failure:
            plans[index] = failure
    return plans


@dataclass(frozen=True)
class PumpShutIn:
    """On the worst of the case's liquids."""

    suction: float
    head: float
    """The station's highest, up to its duty. With no curve, it is the duty's, and a real pump's is higher."""
    discharge: float
    """Before any control valve: what the casing holds."""
    head_allowed: float | None
    """The most at no flow that keeps every MAOP up to the next station, with no help from a control valve."""


def shut_in(result: Result, index: int) -> PumpShutIn:
    states = ShutIn(result).states
    worst = max(states, key=lambda state: float(state.discharge(index) + state.let_down(index)))
    in_the_casing = float(worst.discharge(index) + worst.let_down(index))
    allowed = min((head for state in states for head in _heads_allowed(state, index)), default=None)
    return PumpShutIn(float(worst.suction(index)), float(worst.head(index)), in_the_casing, allowed)


def _heads_allowed(state: Pressures, index: int) -> list[float]:
    """By each MAOP of the station's leg."""
    case, weight = state.run.case, float(state.run.states[index].weight)
    stop = min((place for place in case.running_pumps if place > index), default=len(case.line))
    maops = (bound.against(state) for bound in MAOP.bounds(state.run) if index < bound.element < stop)
    return [float(state.head(index) + (limit.margin - state.let_down(index)) / weight) for limit in maops]
