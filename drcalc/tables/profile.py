"""From a survey's rows to a pipe's distances, and to its sections of wall, grade and MAOP."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.errors import InputError, quoted
from drcalc.project.rating_spec import GRADES, MOST_SECTIONS
from drcalc.project.tree import Tree
from drcalc.tables import survey
from drcalc.tables.cells import GAPS, STEEL_GRADE
from drcalc.tables.numbers import Numbers
from drcalc.tables.vocabulary import HORIZONTAL, words_of

# API 5L names each grade twice: by its yield strength in MPa, and in ksi.
_METRIC_GRADES = {
    "L245": "B", "L290": "X42", "L320": "X46", "L360": "X52", "L390": "X56",
    "L415": "X60", "L450": "X65", "L485": "X70", "L555": "X80",
}  # fmt: skip


def as_surveyed(table: Numbers) -> Numbers:
    """With distances along the pipe, and sections. It still has the rows with no elevation."""
    is_unknown = np.isnan(table.columns["elevation"])
    if is_unknown.all():
        raise InputError(survey.NO_ELEVATIONS)
    if is_unknown[0] or is_unknown[-1]:
        table = _noting(table, "An end of the route has no elevation, so the profile is shorter than the route.")
    return _with_sections(_with_distances(table))


def _noting(table: Numbers, note: str) -> Numbers:
    return replace(table, notes=[*table.notes, note])


def _with_distances(table: Numbers) -> Numbers:
    if "distance" not in table.columns:
        metres = survey.distances_along(table.columns, table.units, table.rows)
        note = "The distances are measured straight from point to point, so bends between the points are missed."
    elif set(HORIZONTAL.split()) & set(words_of(table.headings["distance"])):
        metres = survey.along_slope(table.columns, table.units)
        note = "The distances are horizontal, so the climbs are added to give the lengths along the pipe."
    else:
        return table
    columns = table.columns | {"distance": np.round(metres, 6)}
    return _noting(replace(table, columns=columns, units=table.units | {"distance": "m"}), note)


def _grade(cell: str, row: int) -> str:
    grade = STEEL_GRADE.fullmatch(cell)
    name = re.sub(r"[ -]", "", grade[1]).upper() if grade else ""
    if _METRIC_GRADES.get(name, name) not in GRADES:
        known = ", ".join(GRADES)
        raise InputError(f"row {row}: {quoted(cell)} is none of the grades {known}; correct it, or use no grade column")
    return _METRIC_GRADES.get(name, name)


def _ratings(table: Numbers) -> Iterator[Tree]:
    """What each row gives of wall, grade and MAOP, as a project holds it."""
    numbers = {key: table.columns[key].tolist() for key in ("wall", "max_pressure") if key in table.columns}
    grades = table.texts.get("grade")
    for place, row in enumerate(table.rows):
        rating = {key: f"{v[place]:.12g} {table.units[key]}" for key, v in numbers.items() if not math.isnan(v[place])}
        yield rating | ({"grade": _grade(grades[place], row)} if grades and grades[place] not in GAPS else {})


def _with_sections(table: Numbers) -> Numbers:
    if not {"wall", "grade", "max_pressure"} & table.headings.keys():
        return table
    distances = table.columns["distance"]
    start, end = distances[np.isfinite(table.columns["elevation"])][[0, -1]].tolist()
    starts: dict[float, Tree] = {}
    now: Tree = {}
    for row, distance, rating in zip(table.rows, distances.tolist(), _ratings(table), strict=True):
        changed = {key: value for key, value in rating.items() if now.get(key) != value}
        now |= changed
        if changed and distance >= end:
            note = f"The change of wall, grade or MAOP in row {row} is at the pipe's end, and is not used."
            table = _noting(table, note)
        elif changed:
            starts.setdefault(max(distance - start, 0.0), {}).update(changed)
    if len(starts) > MOST_SECTIONS:
        raise InputError(
            f"the wall, grade or MAOP changes {len(starts)} times, over the limit of {MOST_SECTIONS}; "
            "give the nominal wall, and not each measurement"
        )
    sections = [{"from": f"{into:.12g} {table.units['distance']}", **starts[into]} for into in sorted(starts)]
    note = (
        f"Sections of wall, grade and MAOP: {len(sections)}. Each value holds from its row until the next value, "
        "even where its row is a repeated point or has no elevation."
    )
    return _noting(replace(table, sections=sections), note)
