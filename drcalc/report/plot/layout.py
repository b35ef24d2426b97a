"""From a chart to its shapes. Lines are labelled where they are drawn; only clouds of dots go in a legend."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array
from drcalc.report.chart import Chart, Contours, Series
from drcalc.report.plot.frame import Frame, Limits, block, frame, rule
from drcalc.report.plot.labels import Room
from drcalc.report.plot.scales import round_steps
from drcalc.report.plot.shapes import LIGHT, Box, Dots, Font, Palette, Patch, Shape, Stroke, Words
from drcalc.report.plot.styles import CIRCLE, Style, styles
from drcalc.units.display import Display
from drcalc.units.numbers import format_number

_MOST_POINTS = 1500
_MOST_DOTS = 4000
_MOST_LABELLED_OTHERS = 5


@dataclass(frozen=True, eq=False)
class Scene:
    frame: Frame
    shapes: list[Shape]
    """From the back to the front."""
    colours: list[str]
    """Of each series."""


def lay_out(
    chart: Chart,
    display: Display,
    size: tuple[float, float],
    font: Font,
    palette: Palette = LIGHT,
    zoom: Limits | None = None,
) -> Scene:
    by_role = styles(palette)
    styled = [(line, next(by_role[line.role])) for line in chart.series]
    names = {line: font.fitted(display.say(line.label), min(24 * font.size, 0.7 * size[0])) for line in chart.series}
    many = sum(line.role == "other" for line in chart.series) > _MOST_LABELLED_OTHERS
    listed = {names[s]: style for s, style in styled if names[s] and _is_listed(s, style, many=many)}
    axes = frame(chart, display, size, font, palette, zoom, list(listed.items()))
    room, shapes = Room(axes.plot, font.size), list(axes.shapes())
    drawn: list[tuple[int, Shape]] = []
    to_label: dict[str, tuple[Array, Style]] = {}
    for line, style in styled:
        x, y = placed(axes, line, is_line=style.marker is None)
        if line.role == "bars":
            shapes += _bars(axes, line, x, y)
            continue
        if line.role == "ground":
            floor = [axes.plot.bottom] * 2
            shapes.append(Patch(np.append(x, x[[-1, 0]]), np.append(y, floor), palette.ground))
        points = room.seen(x, y, is_line=style.marker is None)
        room.take_points(points, 0.3 if line.role == "ground" else 1 if style.marker is None else 6)
        x, y = (x, y) if style.marker is None else (points[:, 0], points[:, 1])
        drawn.append((style.layer, style.shape(x, y, font.size)))
        if names[line] and names[line] not in listed and len(points) and line.role != "ground":
            to_label.setdefault(names[line], (points, style))
    words = [*_landmarks(axes, room, shapes), *_callouts(axes, room)]
    shapes += [shape for _, shape in sorted(drawn, key=lambda pair: pair[0])]
    # A point has fewer places for its label than a line has, so it chooses first.
    for name, (points, style) in sorted(to_label.items(), key=lambda item: len(item[1][0])):
        box = room.find(points, font.width(name, False), (0.35,) if style.marker is None else (0.7,))
        words.append(Words(name, box.left, (box.top + box.bottom) / 2, style.edge or style.colour))
    if chart.contours:
        shapes += _contours(axes, chart.contours, room)
    return Scene(axes, shapes + words, [style.edge or style.colour for _, style in styled])


def _is_listed(line: Series, style: Style, *, many: bool) -> bool:
    is_cloud = line.role == "dots" or (style.marker is not None and line.x.size > 1)
    return is_cloud or (many and line.role == "other")


def placed(axes: Frame, line: Series, *, is_line: bool) -> tuple[Array, Array]:
    """No more points than can be seen. A line keeps the highest and the lowest of each stretch."""
    x, y = axes.across(line.x), axes.down(line.y)
    most = _MOST_POINTS if is_line else _MOST_DOTS
    if is_line and x.size > 2:
        # Between two cells a line steps by less than can be seen, and each such corner would show as a dot.
        is_step = (np.diff(x, prepend=np.nan) == 0) & (np.abs(np.diff(y, prepend=np.nan)) < axes.font.size / 20)
        x, y = x[~is_step], y[~is_step]
    if x.size > most and is_line:
        start, stop = np.searchsorted(x, (axes.plot.left, axes.plot.right))
        x, y = x[max(start - 1, 0) : stop + 1], y[max(start - 1, 0) : stop + 1]
    if x.size > most and line.role == "measured":
        x, y = _without_narrow_breaks(x, y)
    if x.size <= most:
        return x, y
    width = math.ceil(2 * x.size / most)
    rows = np.pad(y, (0, -x.size % width), "edge").reshape(-1, width)
    starts = np.arange(len(rows)) * width
    extremes = np.unique([*(starts + rows.argmin(axis=1)), *(starts + rows.argmax(axis=1)), 0, x.size - 1])
    return x[extremes], y[extremes]


def _without_narrow_breaks(x: Array, y: Array) -> tuple[Array, Array]:
    """One bad cell would otherwise blank the whole stretch that it is thinned with."""
    known = np.flatnonzero(np.isfinite(y))
    before_break = known[:-1][(np.diff(known) > 1) & (np.diff(x[known]) > 1)]
    places = np.union1d(known, before_break + 1)
    return x[places], y[places]


def _bars(axes: Frame, line: Series, ends: Array, middles: Array) -> Iterator[Shape]:
    zero, half = float(axes.x.place(0.0)), 0.32 * abs(float(axes.y.place(1.0) - axes.y.place(0.0)))
    for value, end, y in zip(line.x.tolist(), ends.tolist(), middles.tolist(), strict=True):
        left, right = np.clip(sorted((zero, end)), axes.plot.left, axes.plot.right).tolist()
        yield block(Box(left, y - half, right, y + half), axes.palette.treated)
        yield Words(axes.display.number(value, axes.chart.x.kind, 3), right + axes.font.size / 3, y, axes.palette.ink)


def _landmarks(axes: Frame, room: Room, behind: list[Shape]) -> Iterator[Shape]:
    """Each name is at the top, beside its line; on a second row, or cut short, where they crowd."""
    plot, font, size, display = axes.plot, axes.font, axes.font.size, axes.display
    places = [(float(axes.across(m.x)), m) for m in axes.chart.landmarks]
    places = sorted((pair for pair in places if plot.left - 1 <= pair[0] <= plot.right + 1), key=lambda pair: pair[0])
    free_from = [-math.inf, -math.inf]
    for x, mark in places:
        behind.append(rule((x, x), (plot.top, plot.bottom), axes.palette.rule, size / 12))
        room.take_points(room.seen(np.array([x, x]), np.array([plot.top, plot.bottom]), is_line=True), 0.3)
        name = font.fitted(display.say(mark.name), max(9 * size, 1.6 * plot.width / (len(places) + 1)), bold=True)
        width = font.width(name, True)
        left = x + size / 3 if x + size / 3 + width <= plot.right else x - size / 3 - width
        line = next((line for line, start in enumerate(free_from) if left >= start), None)
        if line is not None and name:
            free_from[line], y = left + width + size / 2, plot.top + (0.7 + 1.25 * line) * size
            room.take_box(Box(left, y - size / 2, left + width, y + size / 2))
            yield Words(name, left, y, axes.palette.ink, is_bold=True)


def _callouts(axes: Frame, room: Room) -> Iterator[Shape]:
    font, palette, display = axes.font, axes.palette, axes.display
    for mark in axes.chart.callouts:
        points = room.seen(axes.across([mark.x]), axes.down([mark.y]), is_line=False)
        if not len(points):
            continue
        (at_x, at_y), pad = points[0].tolist(), font.size / 4
        colour = {"fault": palette.limit, "good": palette.others[0]}.get(mark.tone, palette.warning)
        text = font.fitted(display.say(mark.text), axes.plot.width - font.size)
        room.take_box(Box(at_x - 2 * pad, at_y - 2 * pad, at_x + 2 * pad, at_y + 2 * pad))
        box = room.find(points, font.width(text, False) + 2 * pad, (1.2, 2.2, 3.5, 5.5))
        nearest = min(max(at_x, box.left), box.right), min(max(at_y, box.top), box.bottom)
        yield rule((at_x, nearest[0]), (at_y, nearest[1]), colour, font.size / 12)
        yield block(Box(box.left, box.top - pad / 2, box.right, box.bottom + pad / 2), palette.paper)
        yield Words(text, box.left + pad, (box.top + box.bottom) / 2, colour)
        yield Dots(points[:, 0], points[:, 1], 0.4 * font.size * CIRCLE, colour, palette.paper)


def _contours(axes: Frame, contours: Contours, room: Room) -> Iterator[Shape]:
    from contourpy import contour_generator

    display, font = axes.display, axes.font
    values = np.ma.masked_invalid(display.convert(contours.values, contours.kind))
    if not values.count() or np.ptp(values) < 1e-6:
        return
    tracer = contour_generator(axes.across(contours.x), axes.down(contours.y), values)
    # Losses can be many times the gains, and would take all the levels.
    floor = max(values.min(), -0.5 * values.max()) if values.max() > 0 else values.min()
    to_label = []
    for level in (level for level in round_steps(floor, values.max(), 9) if level > values.min() + 1e-6):
        colour = axes.palette.treated if level > 0 else axes.palette.limit
        paths = [np.asarray(path) for path in tracer.lines(level)]
        seen = [room.seen(path[:, 0], path[:, 1], is_line=True) for path in paths]
        yield from (Stroke(path[:, 0], path[:, 1], colour, font.size / (10 if level else 5)) for path in paths)
        for points in seen:
            room.take_points(points, 0.2)
        if len(longest := max(seen, key=len, default=np.zeros(0))):
            text = f"{format_number(level, 3, display.decimal)} {display.label(contours.kind)}"
            to_label.append((text, longest, colour))
    for text, points, colour in to_label:
        # On the line itself, since contours lie too close together for a label beside one.
        box = room.find(points, font.width(text, False), None)
        yield block(box, axes.palette.paper)
        yield Words(text, box.left, (box.top + box.bottom) / 2, colour)
