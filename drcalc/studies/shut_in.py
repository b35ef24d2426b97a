"""What a pump meets when the outlet is shut, for the one who supplies it."""

from __future__ import annotations

from dataclasses import dataclass

from drcalc.limits.rules import pressure_limits
from drcalc.line.pressures import Pressures
from drcalc.solving.result import Result
from drcalc.solving.shut_in import ShutIn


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
    maops = (limit for limit in pressure_limits(state) if limit.code == "max-pressure" and index < limit.element < stop)
    return [float(state.head(index) + (limit.margin - state.let_down(index)) / weight) for limit in maops]
