"""The shutdown pressures with which a line rides out its shut-in, and the flow that they leave it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from drcalc.limits.limit import PRESSURE_TOLERANCE, broken
from drcalc.solving import designs
from drcalc.solving.control import INLET
from drcalc.solving.held import Held
from drcalc.solving.result import Result
from drcalc.solving.shut_in import ShutIn
from drcalc.solving.solution import NoSolutionError


@dataclass(frozen=True)
class SafeShutdown:
    pressures: Mapping[int, float]
    """By station. That at INLET is the most that the inlet's supply may give."""
    flow: float
    """The case's own; or less, if that is all that the line carries under them with the same doses."""
    throttles: bool
    """Whether one is under the pressure at which the line runs now."""


def safe_shutdown(result: Result) -> SafeShutdown | None:
    """None where they are so low that the line carries nothing."""
    assert result.operation and result.solution
    operation, highest = result.operation, ShutIn(result).highest_shutdowns
    if min(highest.values(), default=0.0) <= operation.case.liquid.least_pressure:
        return None
    tried = ShutIn(result, highest)
    if broken(tried.limits):
        return None
    running = {INLET: operation.inlet} | {index: pump.discharge for index, pump in operation.pumps.items()}
    if all(running[index] <= pressure + PRESSURE_TOLERANCE for index, pressure in highest.items()):
        return SafeShutdown(tried.shutdowns, operation.case.flow, throttles=False)
    line = replace(result.solution.available.weakened(), solve_for="capacity")
    try:
        most = designs.settled_capacity(Held(shutdowns=highest).put_on(line), result.excused).running.flow
    except NoSolutionError:
        return None
    return SafeShutdown(tried.shutdowns, min(most, operation.case.flow), throttles=True)
