"""From a survey's coordinates to distances along the pipe."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from drcalc.errors import InputError
from drcalc.physics.constants import Array
from drcalc.physics.sums import running_total
from drcalc.units import kinds
from drcalc.units.convert import find_unit, to_base

# WGS 84.
_EQUATOR_RADIUS = 6_378_137.0
_FLATTENING = 1 / 298.257223563
_MEAN_RADIUS = _EQUATOR_RADIUS * (1 - _FLATTENING / 3)
NO_ELEVATIONS = (
    "the route has no elevations; add them in a mapping program (a path drawn on the ground has none), "
    "or import a survey's table of distance and elevation"
)


def in_metres(values: Array, unit: str) -> Array:
    return to_base(values, find_unit(unit, kinds.LENGTH), kinds.LENGTH)


def steps_on_the_globe(latitude: Array, longitude: Array) -> Array:
    """From each point to the next: the chord between them on the ellipsoid, bent to the earth's mean radius."""
    north, east = np.radians(latitude), np.radians(longitude)
    eccentricity_squared = _FLATTENING * (2 - _FLATTENING)
    normal = _EQUATOR_RADIUS / np.sqrt(1 - eccentricity_squared * np.sin(north) ** 2)
    from_axis = normal * np.cos(north)
    points = [from_axis * np.cos(east), from_axis * np.sin(east), normal * (1 - eccentricity_squared) * np.sin(north)]
    chords = np.linalg.norm(np.diff(points), axis=0)
    arcs: Array = 2 * _MEAN_RADIUS * np.arcsin(np.minimum(chords / (2 * _MEAN_RADIUS), 1))
    return arcs


def distances_along(columns: Mapping[str, Array], units: Mapping[str, str], rows: Sequence[int]) -> Array:
    """In metres from the first point, with the climbs. A point with no elevation still marks the way."""
    elevation = in_metres(columns["elevation"], units["elevation"])
    if not np.nan_to_num(elevation).any():
        raise InputError(NO_ELEVATIONS)
    if "latitude" in columns and "longitude" in columns:
        latitude, longitude = columns["latitude"], columns["longitude"]
        for wrong, why in (
            (np.abs(latitude) > 90, "the latitude is over 90°; check that it is not the longitude, or a northing"),
            (np.abs(longitude) > 360, "the longitude is over 360°"),
            ((latitude == 0) & (longitude == 0) & (np.abs(longitude).max() > 5), "0°, 0° stands for no position"),
        ):
            if wrong.any():
                raise InputError(f"row {rows[int(wrong.argmax())]}: {why}")
        steps = steps_on_the_globe(latitude, longitude)
    else:
        steps = np.hypot(*(np.diff(in_metres(columns[key], units[key])) for key in ("easting", "northing")))
    return _with_climbs(running_total(steps), elevation)


def along_slope(columns: Mapping[str, Array], units: Mapping[str, str]) -> Array:
    """In metres, from distances that were measured on the map."""
    return _with_climbs(*(in_metres(columns[key], units[key]) for key in ("distance", "elevation")))


def _with_climbs(level: Array, elevation: Array) -> Array:
    known, steps = np.isfinite(elevation), np.diff(level)
    heights = np.where(known, elevation, np.interp(level, level[known], elevation[known]))
    # A step backwards, or none, keeps its sign so that it is refused with its row.
    along: Array = level[0] + running_total(np.sign(steps) * np.hypot(steps, np.diff(heights)))
    return along
