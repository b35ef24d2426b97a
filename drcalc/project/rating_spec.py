"""A pipe's wall, grade and MAOP, and how they change along it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pydantic import create_model

from drcalc.fields.declare import Entry, Spec, choice, quantity
from drcalc.fields.reader import Reader
from drcalc.line.elements import Section
from drcalc.physics import ratings
from drcalc.units import kinds

PRESSURES = (0.0, 5e8)
WALLS = (1e-6, 1.0)
MOST_SECTIONS = 5000
GRADES = {name: name for name in (*ratings.YIELD_STRENGTHS, ratings.POLYETHYLENE)}
_AS_BEFORE = "If blank, it stays as it was before."

if TYPE_CHECKING:
    _FromSpec = Spec
else:
    # "from" cannot be written as the name of a field.
    _start = quantity("From", kinds.DISTANCE, (0, 2e7), "The distance into this pipe, in rising order.")
    _FromSpec = create_model("FromSpec", __base__=Spec, **{"from": (Entry, _start)})


class SectionSpec(_FromSpec):
    wall: Entry = quantity("Wall", kinds.BORE, WALLS, f"The outside diameter stays. {_AS_BEFORE}")
    grade: Entry = choice("Grade", GRADES, _AS_BEFORE)
    max_pressure: Entry = quantity("MAOP", kinds.PRESSURE, PRESSURES, _AS_BEFORE)


def build_sections(read: Reader[Any], length: float, size: tuple[float, float] | None) -> tuple[Section, ...]:
    """`size` is the pipe's outside diameter and its first wall, where they are known."""
    outside, wall = size or (None, None)
    grade, typed = read.choice("grade"), read.optional("max_pressure")
    factor = read.value("design_factor") * read.value("joint_factor")

    def section(where: Reader[Any], start: float) -> Section:
        rated = _rating(where, grade, outside, wall, factor)
        design = None if rated is None else rated + read.atmosphere
        limit = min((pressure for pressure in (typed, design) if pressure is not None), default=None)
        is_own_bore = size is None or wall == size[1]
        bore = None if is_own_bore or outside is None or wall is None else outside - 2 * wall
        return Section(start, bore, limit, wall, grade, design, factor)

    sections, before = [section(read, 0.0)], -1.0
    for row in read.rows("sections", read.spec.sections):
        start = row.value("from")
        if start <= before:
            row.refuse("from", "it must be further along than the one in the row before")
        elif start >= length:
            row.refuse("from", "it is measured from this pipe's own start, and must be short of its end")
        if row.has("wall"):
            wall = row.value("wall")
            if outside is None:
                row.refuse("wall", "a change of wall needs the pipe's outside diameter or nominal size")
            elif 2 * wall >= outside - (read.optional("core_diameter") or 0):
                row.refuse("wall", "it must be under half the outside diameter")
        elif not (row.has("grade") or row.has("max_pressure")):
            row.refuse("wall", "a section needs a wall, a grade or a MAOP")
        grade, before = row.choice("grade") or grade, start
        typed = row.optional("max_pressure") if row.has("max_pressure") else typed
        sections = [*(sections if start else []), section(row, start)]
    if not any(part.grade in ratings.YIELD_STRENGTHS for part in sections):
        for key in filter(read.has, ("design_factor", "joint_factor")):
            read.refuse(key, "it counts only with a steel grade; enter a derated MAOP instead")
    return tuple(sections)


def _rating(
    read: Reader[Any], grade: str | None, outside: float | None, wall: float | None, factor: float
) -> float | None:
    """Gauge."""
    if grade is None:
        return None
    if outside is None or wall is None:
        if read.has("grade"):
            read.refuse("grade", "a grade needs the pipe's outside diameter and wall, or its nominal size")
        return None
    if grade != ratings.POLYETHYLENE:
        return ratings.design_pressure(ratings.YIELD_STRENGTHS[grade], outside, wall, factor)
    rated = ratings.pressure_class(outside, wall)
    if rated is None and outside > 0 and wall > 0:
        known = ", ".join(f"{sdr:g}" for sdr in ratings.PRESSURE_CLASSES)
        read.refuse("grade", f"PE100 is rated at SDR {known}; for another, leave the grade out and enter the MAOP")
    return rated
