"""A pipe as it is typed."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, ClassVar, Literal

import numpy as np

from drcalc.errors import InputError
from drcalc.fields.declare import Entry, Spec, Ways, choice, count, is_blank, quantity, rows
from drcalc.fields.reader import Reader
from drcalc.fields.series import Points
from drcalc.line import standard_pipe
from drcalc.line.elements import Pipe
from drcalc.line.fittings import BORE_CHANGE, BY_VALUE, FITTING_TYPES, Fitting
from drcalc.line.ground import Ground, straight
from drcalc.physics.ducts import Duct, annulus, rectangle, round_pipe
from drcalc.physics.ratings import POLYETHYLENE
from drcalc.project.elements.element import ElementSpec, Surroundings, name_field
from drcalc.project.heat_spec import HeatSpec, build_heat_loss
from drcalc.project.rating_spec import GRADES, MOST_SECTIONS, PRESSURES, WALLS, SectionSpec, build_sections
from drcalc.units import kinds
from drcalc.units.convert import find_unit, to_base

SIZES = {
    "Bore": ("inner_diameter",),
    "Nominal size": ("nominal_size", "schedule"),
    "Outside diameter": ("outside_diameter", "wall", "sdr"),
    "Duct width": ("width", "height"),
}
Size = tuple[float, float]
"""The outside diameter and the wall."""
_THICKNESSES: Ways = {"Wall": ("wall",), "SDR": ("sdr",)}
_COURSES = {"Length": ("length", "rise"), "Profile": ("profile",)}
_WALLS: Ways = {"Roughness": ("roughness",), "Material": ("material",)}
_BORES = (1e-4, 20.0)
_LONGEST = 2e7
_HIGHEST = 2e4
_SCHEDULES = {name: name for name in standard_pipe.SCHEDULES + standard_pipe.SCHEDULES_STAINLESS}


class ProfileSpec(Spec):
    distance_unit: str
    elevation_unit: str
    points: Points


class FittingSpec(Spec):
    type: Entry = choice("Fitting", FITTING_TYPES, "Valves are fully open, unless they are given by Cv or Kv.")
    count: Entry = count("Count", 100_000, "How many.")
    value: Entry = quantity("K, Cv or Kv", kinds.NUMBER, (1e-6, 1e9), "Of one. Cv in US gal/min, Kv in m³/h.")


class PipeSpec(ElementSpec):
    ALTERNATIVES: ClassVar = (SIZES, _THICKNESSES, _COURSES, _WALLS)

    kind: Literal["pipe"]
    inner_diameter: Entry = quantity("Bore", kinds.BORE, _BORES, "The inner diameter, not the nominal size.")
    nominal_size: Entry = choice("Nominal size", {n: n for n in standard_pipe.NOMINAL_SIZES}, "By NPS or DN.")
    schedule: Entry = choice("Schedule", _SCHEDULES, "ASME B36.10M and B36.19M.")
    outside_diameter: Entry = quantity("Outside diameter", kinds.BORE, _BORES, "Of the pipe itself, without coating.")
    wall: Entry = quantity("Wall", kinds.BORE, WALLS, "The wall's thickness.")
    sdr: Entry = quantity(
        "SDR", kinds.NUMBER, (2.5, 100), "For plastic pipe, in place of the wall: D over it.", rare=True
    )
    width: Entry = quantity("Duct width", kinds.BORE, _BORES, "Inside a rectangular duct.")
    height: Entry = quantity("Duct height", kinds.BORE, _BORES, "Inside a rectangular duct.")
    length: Entry = quantity("Length", kinds.LENGTH, (1e-6, _LONGEST), "Along the pipe.")
    rise: Entry = quantity(
        "Elevation change", kinds.LENGTH, (-_HIGHEST, _HIGHEST), "End level less start level.", "0 m"
    )
    profile: ProfileSpec | None = None
    roughness: Entry = quantity("Roughness", kinds.BORE, (0, 0.1), "Absolute. New steel is about 0.045 mm.")
    material: Entry = choice("Material", {k: v[0] for k, v in standard_pipe.MATERIALS.items()}, "Sets the roughness.")
    max_pressure: Entry = quantity(
        "MAOP", kinds.PRESSURE, PRESSURES, "Maximum allowable operating pressure. It is checked all along this pipe."
    )
    name: str = name_field()
    k: Entry = quantity("Other losses, K", kinds.NUMBER, (0, 1e9), "The sum of K, beside any fittings.", rare=True)
    fittings: list[FittingSpec] = rows("Fittings", FittingSpec, "They get no drag reduction.", rare=True)
    min_pressure: Entry = quantity(
        "Minimum pressure",
        kinds.PRESSURE,
        PRESSURES,
        "To keep over summits, as a margin against slack flow.",
        rare=True,
    )
    core_diameter: Entry = quantity("Core diameter", kinds.BORE, _BORES, "Makes it an annulus.", rare=True)
    grade: Entry = choice("Grade", GRADES, "Gives the design pressure. A lower MAOP, if one is typed, wins.", rare=True)
    design_factor: Entry = quantity("Design factor", kinds.NUMBER, (0.1, 1), "F, for steel.", "0.72", rare=True)
    joint_factor: Entry = quantity("Seam factor", kinds.NUMBER, (0.1, 1), "E, for steel.", "1", rare=True)
    sections: list[SectionSpec] = rows(
        "Sections", SectionSpec, "Where the wall, grade or MAOP changes.", rare=True, most=MOST_SECTIONS
    )
    heat: HeatSpec | None = None

    def build(self, read: Reader[Any], name: str, around: Surroundings) -> Pipe:
        return build_pipe(read, name, may_be_open=around.unknown == "diameter", before=around.pipe_before)


def build_pipe(read: Reader[PipeSpec], name: str, *, may_be_open: bool, before: Pipe | None = None) -> Pipe:
    material = read.choice("material") if read.way(_WALLS) == "Material" else None
    roughness = standard_pipe.roughness_of(material) if material else math.nan
    if not read.has("material"):
        roughness = read.value("roughness")
    fittings = [_fitting(row, before) for row in read.rows("fittings", read.spec.fittings)]
    if (k := read.optional("k")) is not None:
        fittings.append(Fitting("k", value=k))
    core, schedule = read.optional("core_diameter") or 0, read.choice("schedule")
    ground, least = _ground(read), read.optional("min_pressure")
    is_open = may_be_open and not any(read.has(key) for keys in SIZES.values() for key in keys if key != "schedule")
    duct, size = (Duct(math.nan, math.nan, roughness), None) if is_open else _duct(read, core, roughness, schedule)
    if roughness > duct.diameter / 4:
        read.refuse("material" if material else "roughness", "the roughness must be under a quarter of the bore")
    sections, outside, heat = build_sections(read, float(ground.along[-1]), size), size[0] if size else None, None
    if read.spec.heat and any(not is_blank(value) for _, value in read.spec.heat):
        if read.has("width") and is_blank(read.spec.heat.u_value):
            read.refuse(("heat", "u_value"), "a rectangular duct's heat loss can be given only by its overall U")
        is_plastic = sections[0].grade == POLYETHYLENE or read.has("sdr") or material in ("polyethylene", "pvc")
        outer_diameter = outside or duct.diameter + core
        heat = build_heat_loss(read.child(read.spec.heat, "heat"), outer_diameter, is_plastic=is_plastic)
    read.check()
    pipe = Pipe(name, duct, ground, tuple(fittings), sections, core, schedule or "STD", least, outside, heat)
    return replace(pipe, duct=pipe.ducts[0])


def _fitting(read: Reader[FittingSpec], before: Pipe | None) -> Fitting:
    read.require("type")
    kind, number = read.choice("type"), read.value("count")
    if kind and kind not in BY_VALUE and read.has("value"):
        read.refuse("value", "this fitting's K comes from its table, so leave the value out")
    value = read.value("value") if kind in BY_VALUE else math.nan
    if kind == BORE_CHANGE:
        if before is None or before.is_open:
            read.stop("type", "a change of bore needs a pipe of known size before this one; give its K instead")
        value = before.ducts[-1].area
    return Fitting(kind, number, value)


def _duct(read: Reader[PipeSpec], core: float, roughness: float, schedule: str | None) -> tuple[Duct, Size | None]:
    way, size = read.way(SIZES), None
    if way == "Duct width":
        if core:
            read.refuse("core_diameter", "a rectangular duct has no core")
        sides = read.value("width"), read.value("height")
        read.check()
        return rectangle(*sides, roughness), None
    if way == "Nominal size":
        bore, size = _nominal_size(read, schedule)
    elif way == "Outside diameter":
        outside = read.value("outside_diameter")
        if read.has("sdr") and read.has("wall"):
            read.refuse("sdr", "it gives the wall, so leave one of them out")
        size = outside, outside / read.value("sdr") if read.has("sdr") else read.value("wall")
        bore = outside - 2 * size[1]
        if bore < _BORES[0]:
            read.refuse("wall", "it must be under half the outside diameter")
    else:
        bore = read.value("inner_diameter")
    if core > bore - _BORES[0] / 2:
        read.refuse("core_diameter", "it must be smaller than the bore")
    read.check()
    return annulus(bore, core, roughness) if core else round_pipe(bore, roughness), size


def _nominal_size(read: Reader[PipeSpec], schedule: str | None) -> tuple[float, Size | None]:
    read.require("nominal_size")
    read.require("schedule")
    size = standard_pipe.NOMINAL_SIZES.get(read.choice("nominal_size"))
    if size is None or schedule is None:
        return math.nan, None
    if size not in standard_pipe.bores(schedule):
        made_in = ", ".join(name for name in _SCHEDULES if size in standard_pipe.bores(name))
        read.stop("schedule", f"this size is made in schedules {made_in}")
    return standard_pipe.bores(schedule)[size], standard_pipe.outside_and_wall(size, schedule)


def _ground(read: Reader[PipeSpec]) -> Ground:
    profile = read.spec.profile
    if profile is None:
        length, rise = read.value("length"), read.value("rise")
        if abs(rise) > length * (1 + 1e-9):
            read.refuse("rise", "it cannot be more than the length, which is measured along the pipe")
        return straight(length, rise)
    for key in _COURSES["Length"]:
        if read.has(key):
            read.refuse(key, "the profile gives this, so leave one of them out")
    columns = []
    for key, values in zip(("distance_unit", "elevation_unit"), profile.points.T, strict=True):
        try:
            columns.append(to_base(values, find_unit(getattr(profile, key), kinds.LENGTH), kinds.LENGTH))
        except InputError as error:
            read.stop(("profile", key), str(error))
    ground = Ground(columns[0], columns[1], is_surveyed=True)
    if fault := profile_fault(ground):
        read.stop(("profile", "points"), f"point {fault[0] + 1} {fault[1]}")
    return ground


def profile_fault(ground: Ground) -> tuple[int, str] | None:
    """The first point that cannot be, and why."""
    if ground.distances.size < 2:
        return ground.distances.size, "is missing: a profile needs at least two"
    steps, climbs = np.diff(ground.distances, prepend=-np.inf), np.diff(ground.elevations, prepend=0.0)
    for wrong, why in (
        (steps < 1e-6, "is no further along than the one before it"),
        (ground.along > _LONGEST, "is over 20,000 km along; check the unit of distance"),
        (np.abs(ground.elevations) > _HIGHEST, "is over 20 km from the datum; check the unit of elevation"),
        (np.abs(climbs) > steps * (1 + 1e-9), "rises or falls more than the distance along the pipe; check the units"),
    ):
        if wrong.any():
            return int(wrong.argmax()), why
    return None
