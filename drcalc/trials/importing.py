"""From a table that has been read to a trial, as a project holds one."""

from __future__ import annotations

import numpy as np

from drcalc.errors import InputError
from drcalc.physics.constants import DAY, Array
from drcalc.project.tree import Tree
from drcalc.tables.values import Numbers
from drcalc.trials.logs.clock import Elapsed, elapsed
from drcalc.trials.logs.timestamps import read_stamps

# A table of no more rows than this may have been written by hand, with words where its times should be.
_MOST_BY_HAND = 30


def trial_of(table: Numbers) -> Tree:
    # A row with one bad cell still says what was pumped or injected.
    parts = [table, table.partial] if table.times and table.partial else [table]
    rows = np.concatenate([part.rows for part in parts])
    order = np.argsort(rows, kind="stable")
    columns = {
        key: _column(np.concatenate([part.columns[key] for part in parts])[order], table.units[key])
        for key in table.columns
    }
    trial: Tree = {"columns": columns, "rows": tuple(rows[order].tolist()), "notes": list(table.notes)}
    if table.times:
        cells = [cell for part in parts for cell in part.times or ()]
        if times := _times([cells[place] for place in order.tolist()], table.time_unit, trial["notes"]):
            columns["time"] = _column(times.seconds.round(3), "s")
            trial |= {"started": times.started.isoformat(" ")} if times.started else {}
    return trial


def _column(values: Array, unit: str) -> Tree:
    bad = np.isnan(values)
    column = {"unit": unit, "values": tuple(np.where(bad, 0.0, values).tolist())}
    return column | ({"bad": tuple(np.flatnonzero(bad).tolist())} if bad.any() else {})


def _times(cells: list[str], unit: str, notes: list[str]) -> Elapsed | None:
    try:
        stamps = read_stamps(cells, unit)
        times = elapsed(stamps)
    except InputError as error:
        if len(cells) > _MOST_BY_HAND:
            raise
        notes.append(f"The times are not used: {error}.")
        return None
    known = stamps.seconds[np.isfinite(stamps.seconds)]
    distinct = np.unique(known).size
    if distinct < 2 or (stamps.is_dated and distinct < known.size and not np.any(known % DAY)):
        if len(cells) > 10 * _MOST_BY_HAND:
            raise InputError("many rows share a date and have no time of day; export the log with its times")
        notes.append("The times are not used: they do not tell the rows apart.")
        return None
    steps = np.diff(known)
    if unit and len(cells) <= _MOST_BY_HAND and steps.min() < 0 < steps.max():
        # Such as how long each dose was held.
        notes.append("The times are not used: they rise and fall, so they are not counted from one start.")
        return None
    notes += times.notes
    return times
