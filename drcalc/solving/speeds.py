"""The speed, or the trim, at which a pump on its curve gives a head."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from drcalc.line.elements import Pump
from drcalc.line.march import Run
from drcalc.physics.constants import Array
from drcalc.physics.pump_curves import PumpCurve
from drcalc.physics.roots import find_root

LEAST_TRIM = 0.7
LEAST_SPEED = 0.01


@dataclass(frozen=True)
class AdjustablePump:
    """A setting is the speed over the rated speed, or the impeller's diameter over the curve's."""

    pump: Pump
    flow: float
    highest_setting: float = 1.0

    def _curve(self, setting: float) -> PumpCurve:
        curve = self.pump.curve
        assert curve
        is_speed = self.pump.solved_for == "speed"
        return curve.adjusted(setting, curve.trim) if is_speed else curve.adjusted(curve.speed_ratio, setting)

    def head_at(self, setting: float) -> Array:
        """The station's. It has a value for each instant, where the liquid in the pump changes."""
        return self.pump.series * self._curve(setting).head(self.flow / self.pump.parallel)

    @property
    def lowest_setting(self) -> float:
        """Any lower, and the flow would be past the end of the curve."""
        least_allowed = (self.pump.min_speed or LEAST_SPEED) if self.pump.solved_for == "speed" else LEAST_TRIM

        def flow_to_spare(setting: Array) -> Array:
            return np.asarray(self._curve(float(setting)).flow_range[1] - self.flow / self.pump.parallel)

        return float(find_root(flow_to_spare, least_allowed, self.highest_setting))

    @property
    def head_range(self) -> tuple[float, float]:
        most = float(self.head_at(self.highest_setting))
        return min(float(self.head_at(self.lowest_setting)), most), most

    def set_for_head(self, head: float) -> Pump:
        setting = find_root(lambda trial: self.head_at(float(trial)) - head, self.lowest_setting, self.highest_setting)
        return replace(self.pump, curve=self._curve(float(setting)))


def adjustable_pumps(run: Run, highest_setting: float = 1.0) -> dict[int, AdjustablePump]:
    return {
        index: AdjustablePump(pump, float(np.mean(run.local_flow_at(index))), highest_setting)
        for index, pump in run.pumps.items()
        if pump.is_open and pump.curve
    }
