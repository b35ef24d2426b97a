"""What may be chosen at each station and each skid."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import Any

from drcalc.line.case import Case
from drcalc.line.elements import Pump

MOST_STATIONS = 30
MOST_WAYS = 36
"""To run one station."""

Units = tuple[int, int]
"""In series, and in parallel."""


def why_not_planned(case: Case) -> str:
    """Empty where the cheapest operation can be found."""
    if case.allows_slack:
        return "the cheapest operation keeps the line packed, so it cannot be found where slack flow is allowed"
    if not case.running_pumps:
        return "this needs a pump that may run, with its curve or its head"
    return why_too_large(case)


def why_too_large(case: Case) -> str:
    if max(len(case.pumps), len(case.injections)) > MOST_STATIONS:
        return f"line-ups are searched for at most {MOST_STATIONS} stations and {MOST_STATIONS} skids"
    if crowded := [pump.name for pump in case.running_pumps.values() if len(ways_to_run(pump)) > MOST_WAYS]:
        return f"line-ups are searched for at most {MOST_WAYS} units at a station, and {crowded[0]} has more"
    return ""


def installed(pump: Pump) -> Units:
    return pump.series + pump.standby_series, pump.parallel + pump.standby_parallel


def ways_to_run(pump: Pump) -> list[Units]:
    """A typed head is the whole station's, so such a station runs as it is typed, or not at all."""
    if pump.curve is None:
        return [(pump.series, pump.parallel)]
    series, parallel = installed(pump)
    return list(itertools.product(range(1, series + 1), range(1, parallel + 1)))


def speed_range(pump: Pump) -> tuple[float, float] | None:
    """Over the rated speed. None where the speed is not to be chosen."""
    return (pump.min_speed, 1.0) if pump.is_open and pump.min_speed else None


def set_to(pump: Pump, series: Any, parallel: Any, speed: Any) -> Pump:
    """With these units running, at this speed if it is to be chosen. Each may be an array, to try several at once."""
    all_in_series, all_in_parallel = installed(pump)
    standby = {"standby_series": all_in_series - series, "standby_parallel": all_in_parallel - parallel}
    curve = pump.curve.adjusted(speed, pump.curve.trim) if pump.curve and speed_range(pump) else pump.curve
    return replace(pump, series=series, parallel=parallel, curve=curve, solved_for=None, **standby)
