"""The most that a valve, or any other throat, takes without choking (IEC 60534-2-1)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from drcalc.limits.bounds import AS_CALCULATED, Bound, PressureRule, Reading
from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit
from drcalc.limits.rules.pressure import vapour_pressure_gap
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.line.state import at_start
from drcalc.physics.losses import CRITICAL_PRESSURE_RATIO, choking_drop
from drcalc.units import kinds


class _Choked(PressureRule):
    """It is judged as the most drop, and a design keeps it as the least pressure before the valve."""

    code, name, failure = "choked", "Choking drop", "A valve chokes"
    value_name, limit_name = "Its drop", "the choking drop"
    warning = "choked"
    advice = "It chokes, and will cavitate. Hold more pressure after it, or take the drop in stages."
    if_not_held = "{} will choke"
    is_upper = True

    def bounds(self, run: Run, reading: Reading = AS_CALCULATED) -> Iterator[Bound]:
        """A reducing valve has none: the more pressure reaches it, the more it takes."""
        for index, throat in run.case.throats.items():
            passage, vapour_pressure = run.passages[index], at_start(run.states[index].properties.least_pressure)
            if throat.recovery_factor and passage.set_point is None:
                least = -passage.rise / throat.recovery_factor**2 + CRITICAL_PRESSURE_RATIO * vapour_pressure
                yield _ChokingBound(**vars(self.before(run, index, least)))

    def limits(self, pressures: Pressures, reading: Reading = AS_CALCULATED) -> Iterator[Limit]:
        for index, throat in pressures.run.case.throats.items():
            if throat.recovery_factor:
                yield choking(pressures, index, reading)

    def gap(self, run: Run) -> str:
        return vapour_pressure_gap(run) if run.case.throats else ""


CHOKED = _Choked()


@dataclass(frozen=True, eq=False)
class _ChokingBound(Bound):
    @property
    def is_upper(self) -> bool:
        return False

    def against(self, pressures: Pressures) -> Limit:
        return choking(pressures, self.element)


def choking(
    pressures: Pressures, index: int, reading: Reading = AS_CALCULATED, recovery_factor: float | None = None
) -> Limit:
    """A valve's whole drop, against the most that it takes without choking. By default, at its own FL."""
    run = pressures.run
    recovery_factor = recovery_factor or run.case.throats[index].recovery_factor
    assert recovery_factor
    vapour_pressure = at_start(reading.vapour_pressure(run.states[index]))
    most = choking_drop(recovery_factor, pressures.suction(index), vapour_pressure)
    drop = pressures.totals[index] - pressures.totals[index + 1]
    return Limit(CHOKED, index, run.case.distances[index], most, most - drop, kinds.PRESSURE_DROP, PRESSURE_TOLERANCE)
