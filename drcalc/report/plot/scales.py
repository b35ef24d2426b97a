"""An axis: where a value lies along it, and its ticks."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from drcalc.physics.constants import Array
from drcalc.units.numbers import format_number

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# A painter's coordinates overflow far outside its picture.
_FAR = 1e4


@dataclass(frozen=True)
class Scale:
    """From `low` to `high` in the unit shown, over `start` to `end` in the picture."""

    low: float
    high: float
    is_log: bool
    start: float = 0.0
    end: float = 1.0
    steps: tuple[float, ...] = ()
    """Between ticks, in place of round numbers, where one of them is long enough."""

    def _even(self, values: ArrayLike) -> Array:
        values = np.asarray(values, dtype=float)
        return np.asarray(np.log10(np.where(values > 0, values, np.nan))) if self.is_log else values

    def place(self, values: ArrayLike) -> Array:
        """NaN for a value that cannot be drawn."""
        low, high = self._even([self.low, self.high])
        share = (self._even(values) - low) / (high - low)
        return np.asarray(self.start + np.where(np.isfinite(share), share, np.nan).clip(-_FAR, _FAR) * self.length)

    @property
    def length(self) -> float:
        return self.end - self.start

    def value(self, place: float) -> float:
        low, high = self._even([self.low, self.high])
        even = float(low + (place - self.start) / self.length * (high - low))
        return 10 ** min(even, 300) if self.is_log else even

    def ticks(self, most: int, decimal: str) -> list[tuple[float, str]]:
        if self.is_log and self.high > 4 * self.low:
            return self._decades(most, decimal)
        values = round_steps(self.low, self.high, most, self.steps)
        return [(value, format_number(value, 8, decimal)) for value in values]

    def _decades(self, most: int, decimal: str) -> list[tuple[float, str]]:
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        for multiples in ((1, 2, 5), (1, 3), (1,)):
            values = [v for p in powers for m in multiples if self.low <= (v := m * 10.0**p) <= self.high]
            if len(values) <= most:
                break
        values = values[:: math.ceil(len(values) / most) or 1]
        if multiples == (1,) and values and (values[-1] >= 1e4 or values[0] < 1e-3):
            return [(value, "10" + str(round(math.log10(value))).translate(_RAISED)) for value in values]
        return [(value, format_number(value, 3, decimal)) for value in values]


def round_steps(low: float, high: float, most: int, preferred: tuple[float, ...] = ()) -> list[float]:
    """Round values between the two, in no more than `most` steps."""
    least = (high - low) / max(most, 2)
    decade = 10.0 ** math.floor(math.log10(least))
    steps = *preferred, *(size * decade for size in (1, 2, 2.5, 5, 10))
    step = next(step for step in steps if step >= least)
    return [number * step for number in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def reach(values: list[Array], *, is_log: bool, margins: tuple[float, float]) -> tuple[float, float]:
    """From the least of the values to the most, with a share of that to spare at each end."""
    drawable = np.concatenate([np.zeros(0), *values])
    drawable = drawable[np.isfinite(drawable) & ((drawable > 0) | (not is_log))]
    if not drawable.size:
        return 1.0, 10.0
    low, high = (float(end) for end in (np.log10 if is_log else np.asarray)([drawable.min(), drawable.max()]))
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        spare = 0.3 if is_log else 0.1 * abs(high) or 1.0
        low, high = low - spare, high + spare
    starts_at_zero = not is_log and 0 <= low < 0.15 * high
    low, high = 0.0 if starts_at_zero else low - margins[0] * (high - low), high + margins[1] * (high - low)
    return (10**low, 10**high) if is_log else (low, high)
