"""From the times on a clock to the time that passed: newest-first exports, and the changes to and from summer time."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from drcalc.errors import InputError
from drcalc.physics.constants import DAY, HOUR, Array
from drcalc.trials.logs.timestamps import Stamps

_SUNDAY = 6
# Clocks go forward in March in the north, and in September or October in the south; they go back half a year later.
_FORWARD_MONTHS, _BACK_MONTHS = (3, 9, 10), (3, 4, 10, 11)


@dataclass(frozen=True, eq=False)
class Elapsed:
    seconds: Array
    """From the earliest row, in the rows' own order. NaN where a row has no time."""
    started: datetime | None
    notes: tuple[str, ...]


def moment(seconds: float) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=round(seconds))


def elapsed(stamps: Stamps) -> Elapsed:
    known = np.flatnonzero(np.isfinite(stamps.seconds))
    notes, steps = list(stamps.notes), np.diff(stamps.seconds[known])
    if np.sum(steps < 0) > np.sum(steps > 0):
        known = known[::-1]
        notes.append("The newest row comes first, so the rows are read from the bottom up.")
    times = stamps.seconds[known]
    if stamps.is_dated and _lacks_half_days(times):
        raise InputError("the times are on a 12-hour clock with no AM or PM; export them on a 24-hour clock")
    if stamps.is_dated and stamps.offset is None and times.size > 2:
        times = _without_clock_changes(times, notes)
    if np.any(np.diff(times) < 0):
        notes.append("Some rows are out of order, so all are sorted by their times.")
    seconds = np.full(stamps.seconds.size, np.nan)
    seconds[known] = times - times.min()
    return Elapsed(seconds, moment(float(times.min())) if stamps.is_dated else None, tuple(notes))


def _lacks_half_days(times: Array) -> bool:
    """Whether every hour is from 1 to 12, and the clock goes back from 12 to 1 on the same day."""
    hours = times % DAY // HOUR
    goes_back = (hours[:-1] == 12) & (hours[1:] == 1) & (np.diff(times // DAY) == 0)
    return bool(goes_back.any() and np.all((hours >= 1) & (hours <= 12)))


def _without_clock_changes(times: Array, notes: list[str]) -> Array:
    """An hour that is skipped or repeated in the small hours of a Sunday in spring or autumn is the clock's doing."""
    steps = np.diff(times)
    usual = float(np.median(steps[steps > 0])) if np.any(steps > 0) else DAY
    if usual > HOUR:
        return times
    shifts, slack = np.zeros(times.size), min(max(usual, 60.0), HOUR / 4)
    for place in np.flatnonzero(np.abs(steps - usual - HOUR) < slack):
        # The hour that is skipped begins on the hour.
        skipped = np.floor(times[place] / HOUR + 1) * HOUR
        if _may_change(skipped, _FORWARD_MONTHS) and skipped + HOUR <= times[place + 1]:
            shifts[place + 1 :] -= HOUR
            notes.append(f"The clock went forward an hour at {moment(skipped):%Y-%m-%d %H:%M}; that hour is no gap.")
    for place in np.flatnonzero(np.abs(steps - usual + HOUR) < slack):
        if _may_change(times[place + 1], _BACK_MONTHS):
            shifts[place + 1 :] += HOUR
            notes.append(_went_back(times[place + 1]))
    # An export that is sorted by the clock has each time of the repeated hour twice.
    twice = np.flatnonzero(steps == 0)
    for hour in np.unique(times[twice] // HOUR) if usual < HOUR and 4 * twice.size < steps.size else ():
        pairs = twice[times[twice] // HOUR == hour]
        if abs(pairs.size * usual - HOUR) < HOUR / 4 and _may_change(hour * HOUR, _BACK_MONTHS):
            shifts[pairs + 1] += HOUR
            shifts[pairs[-1] + 2 :] += HOUR
            notes.append(_went_back(hour * HOUR))
    return times + shifts


def _may_change(seconds: float, months: tuple[int, ...]) -> bool:
    when = moment(seconds)
    return when.weekday() == _SUNDAY and when.month in months and when.hour <= 3


def _went_back(seconds: float) -> str:
    return f"The clock went back an hour to {moment(seconds):%Y-%m-%d %H:%M}; the repeated hour is counted twice."
