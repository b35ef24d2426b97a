"""The pressures and the limits of a line at a row of times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from drcalc.limits.doubts import Doubt
from drcalc.limits.limit import Limit
from drcalc.limits.rules import all_limits
from drcalc.limits.rules.duty import duty_limits
from drcalc.limits.rules.stations import motor_load
from drcalc.physics.constants import Array, Numbers
from drcalc.solving.time.instants import Instants

# The fields of a limit that have a value for each time.
_VARYING = ("distance", "limit", "margin", "tolerance")


@dataclass(frozen=True, eq=False)
class Trace:
    """Each array has a value for each time. Pressures are static and absolute."""

    times: Array
    flow: Array
    inlet: Array
    outlet: Array
    highest: Array
    lowest: Array
    suctions: dict[int, Array]
    motor_loads: dict[int, Array]
    doses: dict[int, Array]
    limits: list[Limit]
    doubts: dict[Doubt, list[Limit]]


def trace(instants: Instants, times: Array) -> Trace:
    return merged([_block(instants, times[block]) for block in instants.blocks(times)])


def _block(instants: Instants, times: Array) -> Trace:
    pressures = instants.solved(times)
    case = pressures.run.case

    def row(values: Numbers) -> Array:
        return np.broadcast_to(values, times.shape)

    def in_rows(limits: list[Limit]) -> list[Limit]:
        return [replace(limit, **{key: row(getattr(limit, key)) for key in _VARYING}) for limit in limits]  # type: ignore[arg-type]

    return Trace(
        times,
        pressures.run.flow,
        row(pressures.inlet),
        row(pressures.outlet),
        row(pressures.highest),
        row(pressures.lowest),
        {index: row(pressures.suction(index)) for index in case.running_pumps},
        {index: row(motor_load(pressures, index)) for index in case.running_pumps},
        {index: row(dose) for index, dose in pressures.run.doses.items()},
        in_rows([*all_limits(pressures), *duty_limits(pressures, instants.fill.layout.schedule.least_flow)]),
        {doubt: in_rows(limits) for doubt, limits in instants.doubts(pressures).items()},
    )


def merged(traces: Sequence[Trace]) -> Trace:
    """In order of time."""
    if len(traces) == 1:
        return traces[0]
    order = np.argsort(np.concatenate([part.times for part in traces]), kind="stable")

    def joined(parts: Sequence[Any]) -> Any:
        first = parts[0]
        if isinstance(first, dict):
            return {key: joined([part[key] for part in parts]) for key in first}
        if isinstance(first, list):
            return [joined(column) for column in zip(*parts, strict=True)]
        if isinstance(first, Limit):
            return replace(first, **{key: joined([getattr(part, key) for part in parts]) for key in _VARYING})
        return np.concatenate(parts)[order]

    return Trace(**joined([vars(part) for part in traces]))
