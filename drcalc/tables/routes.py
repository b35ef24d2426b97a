"""Routes from KML and GPX, each as a table of latitude, longitude and elevation."""

from __future__ import annotations

import collections
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from drcalc.errors import InputError, quoted
from drcalc.tables.raw_grid import Raw, RawGrid, check_rows
from drcalc.tables.survey import NO_ELEVATIONS

_HEADINGS: list[Raw] = ["Latitude", "Longitude", "Elevation (m)"]
# About a metre.
_SAME_PLACE = 1e-5
Point = tuple[float, float, float | None]


@dataclass(frozen=True)
class _Route:
    name: str
    points: list[Point]
    mode: str = "absolute"
    """KML's altitudeMode."""
    note: str = ""

    @property
    def has_elevations(self) -> bool:
        """A path that is drawn by hand has one altitude throughout, and one above the ground has only clearances."""
        return len({point[2] for point in self.points} - {None}) > 1 and not self.mode.startswith("relativeTo")


def read_routes(*documents: str) -> list[RawGrid]:
    routes = _joined([route for text in documents for route in _routes(text) if route.points])
    if not routes:
        raise InputError("this file holds no route: it has no path, track or points")
    usable = [route for route in routes if route.has_elevations]
    if not usable:
        is_above = any(route.mode.startswith("relativeTo") for route in routes)
        raise InputError(("its altitudes are heights above the ground, so " if is_above else "") + NO_ELEVATIONS)
    passed_over = ", ".join(quoted(route.name or "no name") for route in routes if not route.has_elevations)
    notes = [f"Paths with no elevations are passed over: {passed_over}."] if passed_over else []
    counts = collections.Counter(route.name for route in usable)
    names = [r.name if r.name and counts[r.name] == 1 else f"{r.name or 'Route'} {n}" for n, r in enumerate(usable, 1)]
    return [_grid(route, name, notes) for route, name in zip(usable, names, strict=True)]


def _grid(route: _Route, name: str, of_file: list[str]) -> RawGrid:
    check_rows(len(route.points))
    notes = [f"The route {quoted(name)} has {len(route.points)} points; its first is row 2.", route.note, *of_file]
    heights = [point[2] for point in route.points]
    if route.mode.startswith("clampTo"):
        notes.append("The path is marked as lying on the ground; the altitudes that it holds are taken as elevations.")
        # Points that were added to such a path by hand have an altitude of exactly zero.
        heights = [height or None for height in heights]
    rows: list[list[Raw]] = [[p[0], p[1], "" if z is None else z] for p, z in zip(route.points, heights, strict=True)]
    return RawGrid([_HEADINGS, *rows], sheet=name, notes=tuple(filter(None, notes)))


def _joined(routes: list[_Route]) -> list[_Route]:
    """A pipeline is often drawn in pieces, each of which starts where the last one ends."""
    joined: list[_Route] = []
    for route in routes:
        last = joined[-1] if joined else None
        meets = last and math.dist(last.points[-1][:2], route.points[0][:2]) < _SAME_PLACE
        if last and meets and last.mode == route.mode:
            note = "It is joined from several paths that meet end to end."
            joined[-1] = replace(last, points=last.points + route.points[1:], note=note)
        else:
            joined.append(route)
    return joined


def _routes(text: str) -> list[_Route]:
    if "<!ENTITY" in text:
        raise InputError("this file defines XML entities, which a route has no need of; save it again")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
        return list(_gpx(root) if root.tag.endswith("gpx") else _kml(root))
    except ElementTree.ParseError as error:
        raise InputError(f"this KML or GPX file is damaged: {error}") from None


def _point(latitude: str | None, longitude: str | None, elevation: str | None) -> Point:
    try:
        return float(latitude or ""), float(longitude or ""), float(elevation) if elevation else None
    except ValueError:
        written = f"{latitude}, {longitude}, {elevation}"
        raise InputError(f"a point of the route cannot be read: {quoted(written)}") from None


def _text(element: Element, name: str) -> str:
    return (element.findtext(f"{{*}}{name}") or "").strip()


def _gpx(root: Element) -> Iterator[_Route]:
    def points(holder: Element, tag: str) -> list[Point]:
        return [_point(p.get("lat"), p.get("lon"), _text(p, "ele")) for p in holder.iterfind(f".//{{*}}{tag}")]

    paths = [(path, f"{tag}pt") for tag in ("trk", "rte") for path in root.iterfind(f"{{*}}{tag}")]
    yield from (_Route(_text(path, "name"), points(path, tag)) for path, tag in paths)
    if not paths:
        yield _Route("", points(root, "wpt"), note="It is made of the file's waypoints, in their order.")


def _kml_points(shape: Element) -> list[Point]:
    listed = [point.split(",") for point in re.sub(r"\s*,\s*", ",", _text(shape, "coordinates")).split()]
    listed += [(coord.text or "").split() for coord in shape.iterfind("{*}coord")]
    if wrong := next((parts for parts in listed if len(parts) not in (2, 3)), None):
        raise InputError(f"a point of the route cannot be read: {quoted(','.join(wrong))}")
    return [_point(parts[1], parts[0], parts[2] if parts[2:] else None) for parts in listed if parts]


def _kml(root: Element) -> Iterator[_Route]:
    def mode(shape: Element) -> str:
        return _text(shape, "altitudeMode") or "clampToGround"

    marks = root.findall(".//{*}Placemark")
    paths = [
        (mark, shape) for mark in marks for tag in ("LineString", "Track") for shape in mark.iterfind(f".//{{*}}{tag}")
    ]
    yield from (_Route(_text(mark, "name"), _kml_points(shape), mode(shape)) for mark, shape in paths)
    if not paths and (pins := root.findall(".//{*}Point")):
        points = [point for pin in pins for point in _kml_points(pin)]
        yield _Route("", points, max(map(mode, pins)), "It is made of the file's placemarks, in their order.")
