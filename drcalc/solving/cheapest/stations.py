"""What may be chosen at each station and each skid."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from drcalc.line.case import Case
from drcalc.line.elements import Pump
from drcalc.solving.doses import dose_caps
from drcalc.solving.held import Held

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
    if not (pump.is_open and pump.min_speed and pump.curve):
        return None
    # A drive that is already set over the rated speed can go that fast.
    return pump.min_speed, max(pump.curve.speed_ratio, 1.0)


def set_to(pump: Pump, series: Any, parallel: Any, speed: Any) -> Pump:
    """With these units running, at this speed if it is to be chosen. Each may be an array, to try several at once."""
    all_in_series, all_in_parallel = installed(pump)
    standby = {"standby_series": all_in_series - series, "standby_parallel": all_in_parallel - parallel}
    curve = pump.curve.adjusted(speed, pump.curve.trim) if pump.curve and speed_range(pump) else pump.curve
    return replace(pump, series=series, parallel=parallel, curve=curve, solved_for=None, **standby)


def dose_ranges(case: Case, flow: float) -> dict[int, tuple[float, float]]:
    """Of each skid whose dose is to be chosen: the product's range, as far as the skid and the liquid allow.

    It may also dose nothing, and where it cannot reach that range, it must.
    """
    ranges = {}
    for index, cap in dose_caps(case, flow).items():
        skid = case.injections[index]
        least, most = skid.additive.doses[0], min(skid.additive.doses[1], skid.highest_dose, float(cap))
        ranges[index] = (least, most) if least <= most and skid.additive.is_credited(case.liquid) else (0.0, 0.0)
    return ranges


@dataclass(frozen=True, eq=False)
class LineUp:
    """What is chosen for one flow, by place in the line. A station that has no units here is bypassed."""

    flow: float
    units: Mapping[int, Units]
    speeds: Mapping[int, float]
    """Over the rated speed, of those that run on a drive."""
    doses: Mapping[int, float]
    cost: float = math.inf
    """For each second, as the search found it."""
    powers: Mapping[int, float] = field(default_factory=dict)
    """What each station draws, as the search found it."""
    held: Held = field(default_factory=Held)

    def put_on(self, case: Case) -> Case:
        """The case with nothing left open but its set points."""
        pumps = {index: replace(pump, is_running=False, solved_for=None) for index, pump in case.running_pumps.items()}
        pumps |= {i: set_to(case.pumps[i], *units, self.speeds.get(i)) for i, units in self.units.items()}
        return self.held.put_on(replace(case, flow=self.flow).with_elements(pumps).with_doses(self.doses))


def everything_on(case: Case, flow: float) -> LineUp:
    """Every unit at its rated speed, and every dose at its highest."""
    pumps = case.running_pumps
    units = {index: ways_to_run(pump)[-1] for index, pump in pumps.items()}
    speeds = {index: speeds[1] for index, pump in pumps.items() if (speeds := speed_range(pump))}
    return LineUp(flow, units, speeds, {index: most for index, (_, most) in dose_ranges(case, flow).items()})
