"""What a chart says at a place: the value of each curve there, and not that of the pointer."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from drcalc.physics.constants import Array
from drcalc.report.chart import Callout, Chart, Contours, Landmark
from drcalc.report.plot.frame import Frame
from drcalc.report.plot.layout import Scene
from drcalc.units.convert import to_base
from drcalc.units.display import Amount, Display, Phrase
from drcalc.units.kinds import Kind

_POINTS = ("duty", "baseline", "onset", "critical", "dots")
_MOST_READ = 7


@dataclass(frozen=True)
class Value:
    name: str
    text: str
    colour: str | None = None
    y: float | None = None
    """Where it is in the picture, if it is drawn."""


@dataclass(frozen=True)
class ReadOut:
    x: float
    heading: str
    values: list[Value]
    element: int | None = None
    """The element of the line at this place."""


def x_at(axes: Frame, place: float) -> float:
    """In the base unit."""
    return _in_base(axes.x.value(place), axes.chart.x.kind, axes.display)


def _in_base(shown: float, kind: Kind, display: Display) -> float:
    unit = display.unit(kind)
    return to_base(shown, unit, kind) + display.atmosphere * (unit.form == "gauge")


def place_of(axes: Frame, x: float) -> float:
    return float(axes.across(x))


def read_out(scene: Scene, x: float, y: float) -> ReadOut | None:
    """At a place in the picture. It snaps to a marked point or a station that is near."""
    axes, chart, say = scene.frame, scene.frame.chart, scene.frame.display.say
    if chart.y.names:
        return None
    if point := _nearest_point(scene, x, y):
        return point
    marks: list[Callout | Landmark] = [*chart.callouts, *chart.landmarks]
    marks = [mark for mark in marks if abs(place_of(axes, mark.x) - x) < axes.font.size / 2]
    at = marks[0].x if marks else x_at(axes, x)
    values = []
    for line, colour in zip(chart.series, scene.colours, strict=True):
        if line.role not in _POINTS and (y_value := _value_at(line.x, line.y, at, is_log=chart.x.log)) is not None:
            name = say(line.label) or chart.y.label
            values.append(Value(name, say(Amount(y_value, chart.y.kind)), colour, float(axes.down(y_value))))
    for reading in chart.readings:
        if (y_value := _value_at(reading.x, reading.y, at, is_log=chart.x.log)) is not None:
            values.append(Value(reading.label, say(Amount(y_value, reading.kind))))
    if chart.contours:
        values += _on_map(axes, chart.contours, at, y)
    element, place = _element_at(chart, at, next((mark.element for mark in marks if mark.element is not None), None))
    heading = ", ".join(filter(None, [say(place), say(Amount(at, chart.x.kind))]))
    return ReadOut(place_of(axes, at), heading, values[:_MOST_READ], element) if values else None


def _value_at(x: Array, y: Array, at: float, *, is_log: bool) -> float | None:
    """Where the line steps, the value after the step."""
    crossing = np.flatnonzero((x[:-1] - at) * (x[1:] - at) <= 0)
    crossing = crossing[(x[crossing] != x[crossing + 1]) & np.isfinite(y[crossing] + y[crossing + 1])]
    if not crossing.size:
        return None
    row = crossing[-1]
    start, end, here = (np.log if is_log and x[row] > 0 < x[row + 1] else np.asarray)([x[row], x[row + 1], at])
    return float(y[row] + (y[row + 1] - y[row]) * (here - start) / (end - start))


def _nearest_point(scene: Scene, x: float, y: float) -> ReadOut | None:
    axes, chart, say = scene.frame, scene.frame.chart, scene.frame.display.say
    best, nearest = None, 0.8 * axes.font.size
    for line, colour in zip(chart.series, scene.colours, strict=True):
        if line.role in _POINTS and line.x.size:
            across, down = axes.across(line.x), axes.down(line.y)
            gaps = np.nan_to_num(np.hypot(across - x, down - y), nan=np.inf)
            if gaps[row := gaps.argmin()] < nearest:
                name = say(line.label) or chart.y.label
                value = Value(name, say(Amount(line.y[row], chart.y.kind)), colour, down[row])
                best, nearest = ReadOut(across[row], say(Amount(line.x[row], chart.x.kind)), [value]), gaps[row]
    return best


def _on_map(axes: Frame, contours: Contours, at: float, place: float) -> list[Value]:
    kind, say = axes.chart.y.kind, axes.display.say
    y = _in_base(axes.y.value(place), kind, axes.display)
    value = float(np.interp(y, contours.y, [np.interp(at, contours.x, row) for row in contours.values]))
    on_axis = Value(axes.chart.y.label, say(Amount(y, kind, 3)), axes.palette.ink, place)
    return [on_axis, Value("Value", say(Amount(value, contours.kind, 3)))]


def _element_at(chart: Chart, at: float, marked: int | None) -> tuple[int | None, str | Phrase]:
    if station := next((mark for mark in chart.landmarks if mark.element == marked is not None), None):
        return station.element, station.name
    pipe = next((span for span in reversed(chart.pipes) if span.start <= at <= span.end), None)
    return (pipe.element if marked is None else marked, pipe.text) if pipe else (marked, "")
