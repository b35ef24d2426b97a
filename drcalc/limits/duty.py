"""What a line must keep doing over time, beside its limits."""

from __future__ import annotations

from drcalc.limits.limit import PRESSURE_TOLERANCE, SHARE_TOLERANCE, Limit
from drcalc.line.pressures import Pressures
from drcalc.physics.constants import Numbers
from drcalc.units import kinds

STALLED = 1 / 3
"""A line that ends at under this share of its flow has stalled (ours)."""
_ALL_BUT_STOPPED = 0.01


def flowing(flow: Numbers, least: float) -> Limit:
    return Limit("flowing", 0, 0.0, least, flow - least, kinds.FLOW, SHARE_TOLERANCE * least, False)


def duty_limits(found: Pressures, least_flow: float) -> list[Limit]:
    """It keeps flowing, and takes no more pressure from a tank than the tank has. The case is the starting state."""
    case = found.run.case
    all_but_stopped = case.least_flow + _ALL_BUT_STOPPED * (case.flow - case.least_flow)
    limits = [flowing(found.run.flow, max(least_flow, all_but_stopped))]
    if case.inlet.is_tank and case.solve_for != "inlet_pressure":
        given = case.inlet.pressure
        limits.append(Limit("inlet", 0, 0.0, given, given - found.inlet, kinds.PRESSURE, PRESSURE_TOLERANCE, True))
    return limits
