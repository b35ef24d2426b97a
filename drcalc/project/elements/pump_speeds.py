"""A pump's speeds, each typed in rpm, in % of the rated speed, or as a drive's frequency."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from drcalc.errors import FieldError
from drcalc.fields.reader import Reader
from drcalc.line.elements import Pump
from drcalc.units import kinds
from drcalc.units.convert import quantity_text
from drcalc.units.display import Amount

_MAINS = (50.0, 60.0)
_POLE_PAIRS = (1, 2, 3, 4, 5, 6)
_MOST_SLIP = 0.05
_MOST_OF_RATED = 2.0


@dataclass(frozen=True)
class Speeds:
    rated: float | None
    """Of the shaft, in turns a second."""
    running: float
    """Over the rated speed, as is `least`."""
    least: float | None
    frequency: float | None
    """At the rated speed."""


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
        if speed is None:
            return None
        if speed.unit.form == "plain":
            return speed.value / rated_in_rpm(read, rated)
        full_speed = frequency if speed.unit.form == "frequency" else 1.0
        if full_speed is None:
            read.stop("rated_frequency", "a speed in Hz needs the frequency at which the pump has its rated speed")
        if speed.value > _MOST_OF_RATED * full_speed:
            read.stop(key, "it is over twice the rated speed, so check its unit")
        return speed.value / full_speed

    running, least = over_rated("speed"), over_rated("min_speed")
    if least is not None and least > 1:
        read.refuse("min_speed", "it cannot be over the rated speed")
    elif least is not None and running is not None and running < least * (1 - 1e-5):
        read.refuse("speed", "it is under the drive's minimum speed")
    return Speeds(rated, 1.0 if running is None else running, least, frequency)


def speed_in(read: Reader[Any], key: str, label: str) -> str | None:
    """The typed `speed` or `min_speed` in another unit. None where the pump's rating is too little known for that."""
    try:
        speeds = read_speeds(read)
        read.check()
    except FieldError:
        return None
    share = speeds.running if key == "speed" else speeds.least
    full_speed = {"rpm": speeds.rated, "Hz": speeds.frequency, "%": 1.0}[label]
    return quantity_text(share * full_speed, kinds.SET_SPEED, label) if share and full_speed else None


def shown_speed(pump: Pump, share: float) -> Amount:
    """A share of the rated speed: in rpm, or in % where no rated rpm is known."""
    return Amount(share * pump.rated_speed, kinds.SPEED) if pump.rated_speed else Amount(share, kinds.FRACTION)


def speed_to_set(pump: Pump, share: float) -> Amount:
    """One that a plan found, rounded to its safe side."""
    return replace(shown_speed(pump, share), rounded="up")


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
