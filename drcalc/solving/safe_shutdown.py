"""The shutdown pressures with which a line rides out its shut-in, and the flow that they leave it."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace

from drcalc.limits.limit import PRESSURE_TOLERANCE, broken
from drcalc.solving import designs
from drcalc.solving.control import INLET
from drcalc.solving.held import Held
from drcalc.solving.result import Result
from drcalc.solving.shut_in import ShutIn, shutdowns_to_hold
from drcalc.solving.solution import NoSolutionError


@dataclass(frozen=True)
class SafeShutdown:
    pressures: Mapping[int, float]
    """By station. That at INLET is the most that the inlet's supply may give."""
    flow: float
    """The case's own; or less, if that is all that the line carries under them with the same doses."""
    held: Held
    throttles: bool
    """Whether the line must run at a lower pressure than it does now."""


@functools.lru_cache(maxsize=1)
def safe_shutdown(result: Result) -> SafeShutdown | None:
    """None where they are so low that the line carries nothing. The advice for every upset asks."""
    assert result.operation and result.solution
    operation, held = result.operation, shutdowns_to_hold(result)
    if min(held.ceilings.values(), default=0.0) <= operation.case.liquid.least_pressure:
        return None
    tried = ShutIn(result, held.shutdowns)
    if broken(tried.limits):
        return None
    running = {INLET: operation.inlet} | {index: pump.discharge for index, pump in operation.pumps.items()}
    if all(running[index] <= most + PRESSURE_TOLERANCE for index, most in held.ceilings.items()):
        return SafeShutdown(tried.shutdowns, operation.case.flow, held, throttles=False)
    line = replace(result.solution.available.weakened(), solve_for="capacity")
    try:
        most = designs.settled_capacity(held.put_on(line), result.excused).running.flow
    except NoSolutionError:
        return None
    return SafeShutdown(tried.shutdowns, min(most, operation.case.flow), held, throttles=True)
