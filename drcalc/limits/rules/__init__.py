"""Every kind of limit, and all the limits of a line."""

from __future__ import annotations

from collections.abc import Iterable

from drcalc.limits.bounds import AS_CALCULATED, Bound, PipeBound, PressureRule, Reading
from drcalc.limits.limit import Key, Limit, Rule
from drcalc.limits.rules.choking import CHOKED
from drcalc.limits.rules.dosing import ADDITIVE_LIMIT, CRITICAL_SHEAR, SKID_CAPACITY
from drcalc.limits.rules.duty import FLOWING, INLET_TANK, OUTLET
from drcalc.limits.rules.pressure import MAOP, MAX_DISCHARGE, MIN_PRESSURE, PACKED
from drcalc.limits.rules.stations import MIN_FLOW, MOTOR, NPSH, PUMP_RANGE, SUCTION
from drcalc.limits.rules.surge import SURGE
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures

RULES: list[Rule] = [
    *(MAOP, MIN_PRESSURE, PACKED, SUCTION, NPSH, CHOKED, OUTLET, INLET_TANK, FLOWING),
    *(MOTOR, PUMP_RANGE, MIN_FLOW, SKID_CAPACITY, CRITICAL_SHEAR, ADDITIVE_LIMIT, SURGE),
]
"""In the order in which their checks are listed."""


def all_limits(pressures: Pressures) -> list[Limit]:
    return [*pressure_limits(pressures), *other_limits(pressures)]


def pressure_bounds(run: Run, without: Iterable[Key] = (), reading: Reading = AS_CALCULATED) -> list[Bound]:
    """All of them, but for those that are named."""
    left_out = set(without)
    bounds = (bound for rule in RULES if isinstance(rule, PressureRule) for bound in rule.bounds(run, reading))
    return sorted((bound for bound in bounds if bound.key not in left_out), key=_precedence)


def _precedence(bound: Bound) -> tuple[int, int]:
    """Of limits that tie, the first is named: a pipe's, then a station's own, and last what the controls hold."""
    if isinstance(bound, PipeBound):
        return 0, bound.place
    if bound.rule in (NPSH, MAX_DISCHARGE):
        return 1, bound.place
    return (3 if bound.rule in (SUCTION, OUTLET) else 2), 0


def pressure_limits(pressures: Pressures, reading: Reading = AS_CALCULATED) -> list[Limit]:
    bounds = (bound for bound in pressure_bounds(pressures.run, (), reading) if bound.rule is not CHOKED)
    # A reducing valve has no bound, but it may choke too.
    return [*(bound.against(pressures) for bound in bounds), *CHOKED.limits(pressures, reading)]


def other_limits(pressures: Pressures, without: Iterable[Key] = ()) -> list[Limit]:
    """All that are not on the pressure: those of the stations first, and those of the pipes last."""
    case, left_out = pressures.run.case, set(without)
    limits = (limit for rule in RULES if not isinstance(rule, PressureRule) for limit in rule.limits(pressures))
    wanted = (limit for limit in limits if limit.key not in left_out)
    return sorted(
        wanted, key=lambda limit: (limit.element not in case.pumps, limit.element in case.pipes, limit.element)
    )
