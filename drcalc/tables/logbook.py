"""A logbook's habits: the date apart from the time of day, and a date or a dose written only where it changes."""

from __future__ import annotations

import itertools
import re
from typing import TypeVar

from drcalc.tables.raw_grid import Raw

_CLOCK = re.compile(
    r"\d{1,2}[:.h]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?\s*(?:[AP]\.?M\.?)?\s*(?:Z|[A-Z]{3,4}|[+-][\d:]+)?", re.I
)
_WHOLE_HOUR = re.compile(r"([01]?\d|2[0-4]) ?([AP]\.?M\.?)?", re.I)
# As 0630, or 630 where a spreadsheet has dropped the zero.
_FOUR_FIGURES = re.compile(r"([01]\d|2[0-4])([0-5]\d)")
_MOST_CHANGES = 30
Cell = TypeVar("Cell", str, Raw)


def with_dates(texts: dict[str, list[str]], unit: str) -> tuple[dict[str, list[str]], str]:
    """With the date and the time as one column, and that column's unit. `unit` is the one that the time came with."""
    dates, times = texts.pop("date", None), texts.get("time")
    if dates is None:
        return texts, unit
    if times is None:
        return texts | {"time": _filled_down(dates)}, unit
    days = _filled_down([re.sub(r"[ T]0?0:00(?::00)?$", "", date) for date in dates])
    if unit in ("", "h") and (clocks := _as_clocks(times, days, unit)):
        times, unit = clocks, ""
    joined = [
        f"{day} {time}".strip() if _CLOCK.fullmatch(time) else time for day, time in zip(days, times, strict=True)
    ]
    return texts | {"time": joined}, unit


def _as_clocks(times: list[str], days: list[str], unit: str) -> list[str] | None:
    """Times of day that are written with no colon, such as 6, 6 AM or 0630. None if they may be anything else."""
    filled = set(times) - {""}
    for pattern, form in ((_WHOLE_HOUR, r"\1:00 \2"), (_FOUR_FIGURES, r"\1:\2")):
        padded = {time: time.zfill(4) if pattern is _FOUR_FIGURES else time for time in filled}
        clocks = {time: clock.expand(form).strip() for time in filled if (clock := pattern.fullmatch(padded[time]))}
        if len(clocks) == len(filled) and (not unit or _starts_again(times, days)):
            return [clocks.get(time, "") for time in times]
    return None


def _starts_again(times: list[str], days: list[str]) -> bool:
    """With a new day, as a time of day does. Hours that have passed go on rising through the night."""
    rows = itertools.pairwise((day, int(time)) for day, time in zip(days, times, strict=True) if time.isdecimal())
    return any(day != next_day and next_time <= time for (day, time), (next_day, next_time) in rows)


def held_down(cells: list[Raw]) -> list[Raw] | None:
    """A setting in every row, if it is written in the first row and then only where it changes."""
    written = [cell for cell in cells if cell != ""]
    is_sparse = 1 < len(written) <= min(_MOST_CHANGES, len(cells) / 2) and cells[0] != ""
    if not is_sparse or any(one == other for one, other in itertools.pairwise(written)):
        return None
    return _filled_down(cells)


def _filled_down(cells: list[Cell]) -> list[Cell]:
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(filled[-1] if cell == "" else cell)
    return filled
