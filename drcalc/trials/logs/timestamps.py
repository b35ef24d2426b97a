"""Timestamps as historians, loggers and spreadsheets write them, as seconds on the clock that wrote them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from drcalc.errors import InputError, quoted
from drcalc.physics.constants import DAY, HOUR, Array
from drcalc.units.convert import parse_quantity
from drcalc.units.kinds import TIME

_UNITS = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": HOUR, "d": DAY}
_EPOCH = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
# Plain numbers are taken for dates only where they fall between 1980 and 2100.
_LIKELY_DAYS = date(1980, 1, 1).toordinal() - _EPOCH, date(2100, 1, 1).toordinal() - _EPOCH

_CLOCK = re.compile(
    r"(\d+:\d\d(?::\d\d(?:[.,:]\d+)?)?(?:\s?[AaPp]\.?\s?[Mm]\b\.?)?)\s?((?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?\b|Z\b|UTC|GMT)?"
)
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[T_ -]?([0-2]\d)([0-5]\d)([0-5]\d)?(Z)?)?")
_NUMBER = re.compile(r"-?\d+(?:[.,]\d*)?(?:[eE][+-]?\d+)?")
_WITH_UNIT = re.compile(r"\d+(?:[.,]\d+)? ?[a-z]{1,7}(?<![ap]m)")
# As in 2026-03-02 14.05.00 and 02MAR2026:14:05:00.
_ODD_CLOCK = re.compile(r"([^:]{6,}?)(?:[ _](?=\d\d?\.)|(?<=\d{4}):)(\d\d?)[.:](\d\d)(?:[.:](\d\d))?$")
# As in 14h05, and 2026-03-02_14-05-00.
_LETTERED_CLOCK = re.compile(r"(.*?\b\d\d?) ?h ?(\d\d)")
_DASHED_CLOCK = re.compile(r"(\d{4}-\d\d-\d\d)[ _T](\d\d)-(\d\d)(?:-(\d\d))?")
# As in 02/03/2026 6 AM.
_WHOLE_HOUR = re.compile(r"((?:.* )?\d\d?) ?([AaPp][Mm])")
# How the months begin in English, German, French and Spanish.
_MONTHS = (
    ("jan", "jän", "ene"),
    ("feb", "fév", "fev"),
    ("mar", "mär", "mrz"),
    ("apr", "avr", "abr"),
    ("may", "mai"),
    ("jun", "juin"),
    ("jul", "juil"),
    ("aug", "aoû", "aou", "ago"),
    ("sep",),
    ("oct", "okt"),
    ("nov",),
    ("dec", "dez", "déc", "dic"),
)
_ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}


@dataclass(frozen=True, eq=False)
class Stamps:
    seconds: Array
    """From 1970 where they are dated. NaN for a cell that is no time."""
    is_dated: bool
    offset: float | None = None
    """Of the first cell from UTC, where the cells state theirs. All are then on that first cell's clock."""
    notes: tuple[str, ...] = ()


def read_stamps(cells: Sequence[str], unit: str = "") -> Stamps:
    """`unit` is the heading's, for elapsed time. Refused unless most cells can be read."""
    sample = [cell for cell in cells[:: max(len(cells) // 20, 1)] if cell] or [""]

    def is_usual(pattern: re.Pattern[str]) -> bool:
        return 2 * sum(bool(pattern.fullmatch(cell)) for cell in sample) > len(sample)

    if is_usual(_COMPACT) and not unit:
        stamps = _written([_spelt_out(cell) for cell in cells])
    elif is_usual(_NUMBER):
        stamps = _counted(cells, unit)
    elif is_usual(_WITH_UNIT):
        stamps = Stamps(np.array([_typed_seconds(cell) for cell in cells]), is_dated=False)
    elif clock := next(filter(is_usual, (_ODD_CLOCK, _DASHED_CLOCK)), None):
        stamps = _written([clock.sub(r"\1 \2:\3:\4", cell).rstrip(":") for cell in cells])
    elif is_usual(_LETTERED_CLOCK):
        stamps = _written([_LETTERED_CLOCK.sub(r"\1:\2", cell) for cell in cells])
    elif is_usual(_WHOLE_HOUR):
        stamps = _written([_WHOLE_HOUR.sub(r"\1:00 \2", cell) for cell in cells])
    else:
        stamps = _written(cells)
    unread = np.isnan(stamps.seconds)
    if 2 * unread.sum() > unread.size:
        first = cells[int(unread.argmax())]
        raise InputError(f"the time {quoted(first)} cannot be read; write it like 2026-03-02 14:05")
    return stamps


def _spelt_out(cell: str) -> str:
    match = _COMPACT.fullmatch(cell)
    return "{}-{}-{} {}:{}:{}".format(*match.groups("00")) + (match[7] or "") if match else cell


def _typed_seconds(cell: str) -> float:
    try:
        return parse_quantity(cell, TIME).value
    except InputError:
        return math.nan


def _counted(cells: Sequence[str], unit: str) -> Stamps:
    values = np.array([float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.nan for cell in cells])
    values[~(np.abs(values) < 1e15)] = math.nan
    if unit:
        return Stamps(values * _UNITS[unit], is_dated=False)
    for seconds, offset, name in (
        # Rounding undoes the error of a fraction of a day.
        (np.round((values + _SPREADSHEET_EPOCH - _EPOCH) * DAY), None, "a spreadsheet's day numbers"),
        (values, 0.0, "seconds since 1970, in UTC"),
        (values / 1000, 0.0, "milliseconds since 1970, in UTC"),
    ):
        is_likely = (seconds > _LIKELY_DAYS[0] * DAY) & (seconds < _LIKELY_DAYS[1] * DAY)
        if is_likely.sum() > 0.99 * np.isfinite(values).sum():
            return Stamps(np.where(is_likely, seconds, math.nan), True, offset, (f"The times are read as {name}.",))
    raise InputError("the times are plain numbers with no unit; say whether they are in s, min, h or d")


def _written(cells: Sequence[str]) -> Stamps:
    """A log repeats few dates and few times of day, so each is read only once."""
    dates: dict[str, int] = {}
    clocks: dict[tuple[str, str], int] = {}
    which_date, which_clock = [], []
    for cell in cells:
        match = _CLOCK.search(cell)
        rest = f"{cell[: match.start()]} {cell[match.end() :]}" if match else cell
        which_date.append(dates.setdefault(rest, len(dates)))
        which_clock.append(clocks.setdefault((match[1], match[2] or "") if match else ("", ""), len(clocks)))
    of_day = np.array([_clock_seconds(clock) for clock, _ in clocks])[which_clock]
    is_bare = np.array([not text.strip() for text in dates])[which_date]
    has_clock = np.array([bool(clock) for clock, _ in clocks])[which_clock]
    if 2 * np.sum(is_bare & has_clock) > len(cells):
        return Stamps(_over_midnight(np.where(is_bare & has_clock, of_day, math.nan)), is_dated=False)
    days, notes = _days(list(dates), which_date)
    seconds = days * DAY + np.where(of_day <= DAY, of_day, math.nan)
    offsets = np.array([_offset(zone) for _, zone in clocks])[which_clock]
    if 2 * np.isnan(offsets).sum() >= offsets.size:
        return Stamps(seconds, True, None, notes)
    first = float(offsets[np.isfinite(offsets)][0])
    return Stamps(seconds - offsets + first, True, first, notes)


def _clock_seconds(clock: str) -> float:
    if not clock:
        return 0.0
    hours, minutes, seconds, fraction = (*re.findall(r"\d+", clock), "0", "0")[:4]
    half = clock.lower().strip("0123456789:., ")[:1]
    if int(minutes) > 59 or int(seconds) > 60 or len(hours) > 6 or (half and int(hours) > 12):
        return math.nan
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    return hour * HOUR + 60 * int(minutes) + float(f"{seconds}.{fraction}")


def _offset(zone: str) -> float:
    match = re.search(r"([+-])(\d\d?):?(\d\d)?$", zone)
    if not match:
        return 0.0 if zone else math.nan
    return (int(match[2]) * HOUR + 60 * int(match[3] or 0)) * (-1 if match[1] == "-" else 1)


def _over_midnight(seconds: Array) -> Array:
    """Times of day with no date. One that is well before the last is on the next day."""
    known = np.isfinite(seconds)
    steps = np.diff(seconds[known], prepend=seconds[known][:1])
    if np.sum(steps < 0) > 2 * np.sum(steps > 0):
        return _over_midnight(seconds[::-1])[::-1]
    passed = np.zeros(seconds.size)
    passed[known] = np.cumsum(steps < -2 * HOUR)
    return seconds + DAY * passed


def _days(texts: list[str], which: list[int]) -> tuple[Array, tuple[str, ...]]:
    """Of the ways to read 02/03/26, the one that reads the most dates, and then spans the least time."""
    readings = {name: np.array([_day(text, order) for text in texts]) for name, order in _ORDERS.items()}

    def demerit(name: str) -> tuple[int, float]:
        known = readings[name][np.isfinite(readings[name])]
        return -known.size, float(np.ptp(known)) if known.size else 0.0

    best = min(readings, key=demerit)
    is_open = not np.array_equal(readings["day first"], readings["month first"], equal_nan=True)
    return readings[best][which], (f"The dates are read with the {best}.",) if is_open else ()


def _day(text: str, order: tuple[int, int, int]) -> float:
    """Days from 1970. `order` is where the year, the month and the day stand, if the text leaves that open."""
    numbers = re.findall(r"\d+", text[:80])
    words = re.findall(r"[^\W\d_]{3,}", text[:80].lower())
    # The last word, because a Tuesday in French or Spanish begins as March does.
    named = [number for word in words for number, starts in enumerate(_MONTHS, 1) if word.startswith(starts)][-1:]
    if len(numbers) == 3:
        year, month, day = (int(numbers[place]) for place in ((0, 1, 2) if len(numbers[0]) == 4 else order))
    elif len(numbers) == 2 and named:
        (day, year), month = map(int, numbers[::-1] if len(numbers[0]) == 4 else numbers), named[0]
    elif len(numbers) == 1 and len(numbers[0]) == 8:
        year, month, day = int(numbers[0][:4]), int(numbers[0][4:6]), int(numbers[0][6:])
    else:
        return math.nan
    try:
        return float(date(year if year > 99 else year + (2000 if year < 70 else 1900), month, day).toordinal() - _EPOCH)
    except (ValueError, OverflowError):
        return math.nan
