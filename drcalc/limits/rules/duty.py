"""What a line is asked to do: to keep its outlet pressure and, over time, to keep flowing."""

from __future__ import annotations

from drcalc.limits.bounds import AS_CALCULATED, Bound, PressureRule, Reading
from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit, Rule
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.physics.constants import Numbers
from drcalc.units import kinds

STALLED = 1 / 3
"""A line that ends at under this share of its flow has stalled (ours)."""
_ALL_BUT_STOPPED = 0.01


class _Outlet(PressureRule):
    code, name, failure = "outlet", "Outlet pressure", "Low outlet pressure"
    value_name, limit_name = "The outlet pressure", "the delivery pressure"
    place = "the outlet"
    is_duty = True

    def bounds(self, run: Run, reading: Reading = AS_CALCULATED) -> list[Bound]:
        return [self.at_outlet(run, run.case.outlet.pressure)]


class _Inlet(Rule):
    code, name, failure = "inlet", "Tank pressure", "The tank cannot hold the flow"
    value_name, limit_name = "The inlet pressure that holds the flow", "the tank's own"
    is_duty = True


class _Flowing(Rule):
    code, name, failure = "flowing", "Stall limit", "The line stalls"
    value_name, limit_name = "The flow", "the least that counts as flowing"
    place = "the inlet"
    is_upper, is_duty = False, True


OUTLET, INLET_TANK, FLOWING = _Outlet(), _Inlet(), _Flowing()


def flowing(flow: Numbers, least: float) -> Limit:
    return FLOWING.compared(0, 0.0, flow, least, kinds.FLOW)


def duty_limits(pressures: Pressures, least_flow: float) -> list[Limit]:
    """It keeps flowing, and takes no more pressure from a tank than the tank has. The case is the starting state."""
    case = pressures.run.case
    all_but_stopped = case.least_flow + _ALL_BUT_STOPPED * (case.flow - case.least_flow)
    limits = [flowing(pressures.run.flow, max(least_flow, all_but_stopped))]
    if case.inlet.is_tank and case.solve_for != "inlet_pressure":
        in_tank = case.inlet.pressure
        limits.append(Limit(INLET_TANK, 0, 0.0, in_tank, in_tank - pressures.inlet, kinds.PRESSURE, PRESSURE_TOLERANCE))
    return limits
