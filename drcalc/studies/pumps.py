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
from drcalc.progress import Progress, tracked, unwatched
from drcalc.solving.calculate import assess
from drcalc.solving.control import ANY_HEAD, designed
from drcalc.solving.result import Result
from drcalc.solving.shut_in import ShutIn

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
    """For each running station, the design of the minimum doses without it. It can stop only if that design passes.

    For a cheapest operation, it is the cheapest without it.
    """
    if result.solution is None:
        return {}
    line = result.solution.available
    if not 2 <= len(line.running_pumps) <= _MOST_STATIONS or len(line.injections) > _MOST_STATIONS:
        return {}
    opened = replace(line.with_doses(dict.fromkeys(line.injections, math.nan)), solve_for="dose", flow_gain=None)
    running = list(line.running_pumps)
    if result.plans:
        opened, running = result.case, sorted({i for shift in result.plans[0].running for i in shift.line_up.units})
    stations = tracked(running, progress)
    return {index: assess(opened.changed("is_running", {index: False})) for index in stations}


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
