"""A pump's speeds, each typed in rpm, in % of the rated speed, or as a drive's frequency."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from drcalc.fields.reader import Reader

_MAINS = (50.0, 60.0)
_POLE_PAIRS = (1, 2, 3, 4)
_MOST_SLIP = 0.05


@dataclass(frozen=True)
class Speeds:
    rated: float | None
    """Of the shaft, in turns a second."""
    running: float
    """Over the rated speed, as is `least`."""
    least: float | None


def read_speeds(read: Reader[Any]) -> Speeds:
    typed, frequency = read.quantity("rated_speed"), read.optional("rated_frequency")
    rated = None
    if typed and typed.unit.form == "frequency":
        if frequency not in (None, typed.value):
            read.refuse("rated_frequency", "the rated speed is given as another frequency")
        frequency = typed.value
    elif typed:
        rated, frequency = typed.value, frequency or _mains_frequency(typed.value)

    def over_rated(key: str) -> float | None:
        speed = read.quantity(key)
        if speed is None or speed.unit.form == "of-rated":
            return speed.value if speed else None
        if speed.unit.form == "frequency":
            if frequency is None:
                read.stop("rated_frequency", "a speed in Hz needs the frequency at which the pump has its rated speed")
            return speed.value / frequency
        return speed.value / rated_in_rpm(read, rated)

    running, least = over_rated("speed"), over_rated("min_speed")
    if least is not None and least > 1:
        read.refuse("min_speed", "it cannot be over the rated speed")
    elif least is not None and running is not None and running < least * (1 - 1e-5):
        read.refuse("speed", "it is under the drive's minimum speed")
    return Speeds(rated, 1.0 if running is None else running, least)


def rated_in_rpm(read: Reader[Any], rated: float | None) -> float:
    if rated is None:
        read.require("rated_speed")
        read.check()
        read.stop("rated_speed", "here it is needed in rpm; the frequency has a field of its own")
    return rated


def _mains_frequency(rated: float) -> float | None:
    """An induction motor turns just under the mains frequency over its pairs of poles, as 2980 rpm does at 50 Hz."""
    fitting = {mains for mains in _MAINS for pairs in _POLE_PAIRS if -1e-9 <= 1 - rated * pairs / mains <= _MOST_SLIP}
    return fitting.pop() if len(fitting) == 1 else None
