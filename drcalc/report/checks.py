"""Each check of a result as passed, failed or not checked."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from drcalc.line.results import Operation, Result
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

PASSED, FAILED, NOT_CHECKED = "Passed", "FAILED", "Not checked"


@dataclass(frozen=True)
class Check:
    name: str
    state: str
    detail: str | Phrase


def _state(result: Result, codes: set[str], *, known: bool = True) -> str:
    return FAILED if any(notice.code in codes for notice in result.notices) else PASSED if known else NOT_CHECKED


def limit_checks(result: Result) -> Iterator[Check]:
    """Of the pipes and pumps."""
    found = result.operation
    if found is None:
        yield Check("The duty can be met", FAILED, result.notices[0].why)
        return
    has_vapour = found.case.liquid.vapour_pressure is not None
    lowest, highest = (Amount(float(pick(found.grade.pressure)), kinds.PRESSURE) for pick in (np.min, np.max))
    detail = Phrase("Lowest pressure {}{}", lowest, "" if has_vapour else "; no vapour pressure is given")
    yield Check("The line stays packed", _state(result, {"slack-line"}, known=has_vapour), detail)
    if any(pipe.min_pressure is not None for pipe in found.case.pipes.values()):
        yield Check("Least pressure", _state(result, {"low-pressure"}), Phrase("Lowest pressure {}", lowest))
    limited = [pipe.max_pressure is not None for pipe in found.case.pipes.values()]
    gap = "" if all(limited) else "; some pipes have no limit" if any(limited) else "; no pipe has a limit"
    detail = Phrase("Highest pressure {}{}", highest, gap)
    yield Check("Pressure limit", _state(result, {"over-pressure"}, known=all(limited)), detail)
    if found.case.running_pumps:
        yield from _pump_checks(result, found, has_vapour)


def _pump_checks(result: Result, found: Operation, has_vapour: bool) -> Iterator[Check]:
    pumps = [pump for pump in found.pumps.values() if pump.pump.is_running]
    tightest = min(pumps, key=lambda pump: pump.npsh_available - (pump.npsh_required or 0))
    required = "not given" if tightest.npsh_required is None else Amount(tightest.npsh_required, kinds.HEAD, 3)
    detail = Phrase("Available {}; required {}", Amount(tightest.npsh_available, kinds.HEAD, 3), required)
    known = has_vapour and all(pump.npsh_required is not None for pump in pumps)
    yield Check("NPSH", _state(result, {"npsh"}, known=known), detail)
    if suctions := [pump.suction for pump in pumps if pump.pump.min_suction is not None]:
        detail = Phrase("Lowest suction {}", Amount(min(suctions), kinds.PRESSURE))
        yield Check("Suction limit", _state(result, {"low-suction"}), detail)
    loads = [pump.motor_load for pump in pumps if pump.motor_load is not None]
    detail = Phrase("Up to {}", Amount(max(loads), kinds.FRACTION, 3)) if loads else Phrase("No motor rating is given")
    yield Check("Motor load", _state(result, {"motor-overload"}, known=len(loads) == len(pumps)), detail)
    if any(pump.pump.curve for pump in pumps):
        yield Check("Pump on its curve", _state(result, {"run-out", "shut-off"}), "Between shut-off and run-out")


def additive_checks(result: Result) -> Iterator[Check]:
    found = result.operation
    if found is None or not found.case.is_dosed:
        return
    tight = found.pipe_nearest_critical
    margin = Phrase("Margin {}", Amount(tight.critical_margin or 0, kinds.FRACTION, 2)) if tight else None
    known = bool(tight) and all(pipe.critical_margin is not None for pipe in found.pipes.values() if pipe.treatment)
    state = _state(result, {"scission", "critical-shear"}, known=known)
    yield Check("Under the critical shear", state, margin or "No critical shear is known for this additive")
    recorded = all(additive.trials for additive in found.case.additives)
    state = _state(result, {"outside-range", "scaled-up", "rough-wall", "no-credit"}, known=recorded)
    details = {PASSED: "Dose, shear and bore", NOT_CHECKED: "The dose is in range, but no test bore is recorded"}
    yield Check("Within the additive's tests", state, details.get(state, "See the warnings"))
    if strokes := [point.stroke for point in found.injections.values() if point.stroke is not None]:
        detail = Phrase("Stroke up to {}", Amount(max(strokes), kinds.FRACTION, 3))
        yield Check("Skid capacity", _state(result, {"skid-capacity"}), detail)


def verdict(result: Result) -> tuple[str, str]:
    """All the limits together: the state, and which checks are behind it."""
    checks = list(limit_checks(result))
    for state in (FAILED, NOT_CHECKED):
        if names := [check.name for check in checks if check.state == state]:
            return state, "; ".join(names)
    return PASSED, ""
