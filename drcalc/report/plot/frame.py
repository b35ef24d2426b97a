"""The axes of a chart, with its grid, its strips and its legend."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from drcalc.physics.constants import Array
from drcalc.report.chart import Chart
from drcalc.report.plot.scales import Scale, reach
from drcalc.report.plot.shapes import Box, Font, Palette, Patch, Shape, Stroke, Words
from drcalc.report.plot.styles import Style
from drcalc.units.display import Display

Limits = tuple[tuple[float, float], tuple[float, float]]
"""Of x and of y, in the units shown."""
Legend = Sequence[tuple[str, Style]]
_STRIP, _LEGEND_LINE, _LEGEND_SAMPLE = 1.6, 1.4, 3.6


def rule(x: tuple[float, float], y: tuple[float, float], colour: str, width: float) -> Stroke:
    return Stroke(np.array(x), np.array(y), colour, width, is_clipped=False)


def block(box: Box, colour: str) -> Patch:
    x, y = [box.left, box.right, box.right, box.left], [box.top, box.top, box.bottom, box.bottom]
    return Patch(np.array(x), np.array(y), colour, is_clipped=False)


def _scales(chart: Chart, display: Display, zoom: Limits | None, lines_high: float) -> Iterator[Scale]:
    only_lines = all(line.x.size > 1 and line.role not in ("dots", "bars") for line in chart.series)
    margins = (0, 0.15) if chart.y.names else (0, 0) if only_lines else (0.04, 0.04)
    # The names of landmarks take up to two lines at the top.
    headroom = min(max(2.8 / max(lines_high - 6, 1), 0.16), 0.6) if any(mark.name for mark in chart.landmarks) else 0.08
    for number, (name, axis) in enumerate((("x", chart.x), ("y", chart.y))):
        values = [getattr(line, name) for line in chart.series] + [np.zeros(1)] * bool(chart.y.names)
        spare = (0.08, headroom) if number else margins
        if axis.limits or chart.contours:
            values, spare = [np.array(axis.limits or getattr(chart.contours, name))], (0, 0)
        ends = reach([display.convert(part, axis.kind) for part in values], is_log=axis.log, margins=spare)
        if axis.names:
            yield Scale(max(len(axis.names), 5) - 0.4, -0.6, is_log=False)
        else:
            yield Scale(*(zoom[number] if zoom else ends), axis.log)


@dataclass(frozen=True)
class Frame:
    chart: Chart
    display: Display
    font: Font
    palette: Palette
    size: tuple[float, float]
    x: Scale
    y: Scale
    y_ticks: list[tuple[float, str]]
    legend: Legend = ()
    legend_columns: int = 1

    @property
    def plot(self) -> Box:
        return Box(self.x.start, self.y.end, self.x.end, self.y.start)

    @property
    def foot(self) -> float:
        """Under the plot and its strips."""
        return self.plot.bottom + _STRIP * self.font.size * len(self.chart.strips)

    def across(self, x: ArrayLike) -> Array:
        """Where a value in the base unit lies in the picture."""
        return self.x.place(self.display.convert(np.asarray(x), self.chart.x.kind))

    def down(self, y: ArrayLike) -> Array:
        return self.y.place(self.display.convert(np.asarray(y), self.chart.y.kind))

    def shapes(self) -> Iterator[Shape]:
        plot, font, size = self.plot, self.font, self.font.size
        yield from self.grid()
        title = font.fitted(self.chart.y.title(self.display), self.foot + 2 * size)
        start = max((plot.top + plot.bottom + font.width(title, False)) / 2, font.width(title, False))
        yield Words(title, 0.65 * size, start, self.palette.faint, is_upright=True)
        yield from self._strips()
        yield from self._legend(self.foot + 3.9 * size)

    def grid(self, *, names_x: bool = True) -> Iterator[Shape]:
        """Its lines and their numbers, and the title of the x axis."""
        plot, font, faint, size, foot = self.plot, self.font, self.palette.faint, self.font.size, self.foot
        for value, text in self.y_ticks:
            y = float(self.y.place(value))
            if not self.chart.y.names:
                yield rule((plot.left, plot.right), (y, y), self.palette.grid, size / 12)
            # At the foot, it would run into the name of a strip.
            if not self.chart.strips or y < plot.bottom - size / 2:
                yield Words(text, plot.left - 0.5 * size - font.width(text, False), y, faint)
        most = max(min(int(plot.width / (5.2 * size)), 9), 2)
        for value, text in self.x.ticks(most, self.display.decimal):
            x, width = float(self.x.place(value)), font.width(text, False)
            yield rule((x, x), (plot.top, plot.bottom), self.palette.grid, size / 12)
            if names_x:
                yield Words(text, min(x - width / 2, self.size[0] - width), foot + size, faint)
        yield rule((plot.left, plot.right), (plot.bottom, plot.bottom), self.palette.rule, size / 12)
        if names_x:
            title = font.fitted(self.chart.x.title(self.display), plot.width)
            yield Words(title, (plot.left + plot.right - font.width(title, False)) / 2, foot + 2.35 * size, faint)

    def _strips(self) -> Iterator[Shape]:
        plot, font, size = self.plot, self.font, self.font.size
        for number, strip in enumerate(self.chart.strips):
            top = plot.bottom + (_STRIP * number + 0.25) * size
            middle, bottom = top + 0.7 * size, top + 1.4 * size
            yield Words(strip.label, plot.left - size / 2 - font.width(strip.label, False), middle, self.palette.faint)
            shades = self.palette.amounts if strip.is_amount else self.palette.liquids
            for span in strip.spans:
                ends = self.across([span.start, span.end])
                left, right = ends.clip(plot.left, plot.right).tolist()
                shade = span.shade and 1 + (span.shade - 1) % (len(shades) - 1)
                if right > left:
                    yield block(Box(left, top, max(right - size / 12, left + size / 12), bottom), shades[shade])
                if right - left > 3 * size:
                    text, room = self.display.say(span.text), right - left - size / 2
                    is_too_long = span.brief and font.width(text, False) > room
                    text = font.fitted(self.display.say(span.brief) if is_too_long else text, room)
                    yield Words(text, (left + right - font.width(text, False)) / 2, middle, self.palette.ink)

    def _legend(self, top: float) -> Iterator[Shape]:
        size = self.font.size
        step = max((self.font.width(text, False) for text, _ in self.legend), default=0) + _LEGEND_SAMPLE * size
        for number, (text, style) in enumerate(self.legend):
            line, place = divmod(number, self.legend_columns)
            x, y = (self.size[0] - step * self.legend_columns) / 2 + step * place, top + _LEGEND_LINE * size * line
            yield from self.legend_entry(text, style, x, y)

    def legend_entry(self, text: str, style: Style, x: float, y: float) -> Iterator[Shape]:
        size = self.font.size
        sample = x + size * (np.array([0.0, 2.4]) if style.marker is None else np.array([1.9]))
        yield style.shape(sample, np.full(sample.size, y), size, is_clipped=False)
        yield Words(text, x + 2.8 * size, y, self.palette.ink)


def frame(
    chart: Chart,
    display: Display,
    size: tuple[float, float],
    font: Font,
    palette: Palette,
    zoom: Limits | None,
    legend: Legend,
) -> Frame:
    """The plot takes what the words around it leave."""
    (width, height), (x, y) = size, _scales(chart, display, zoom, size[1] / font.size)
    step = max((font.width(text, False) for text, _ in legend), default=0) + _LEGEND_SAMPLE * font.size
    columns = max(1, min(len(legend), int(width / step)))
    below = (3.1 + _STRIP * len(chart.strips) + _LEGEND_LINE * math.ceil(len(legend) / columns)) * font.size
    top = 0.6 * font.size
    bottom = max(height - below, top + 2 * font.size)
    if chart.y.names:
        ticks = [(float(number), font.fitted(name, 0.45 * width)) for number, name in enumerate(chart.y.names)]
    else:
        lines_high = (bottom - top) / font.size
        ticks = y.ticks(max(min(int(lines_high / 2.2), 8), 3), display.decimal)
    names = [*(text for _, text in ticks), *(strip.label for strip in chart.strips)]
    left = max((font.width(name, False) for name in names), default=0) + (2.1 if chart.y.label else 0.7) * font.size
    x = replace(x, start=left, end=max(width - 0.5 * font.size, left + font.size))
    return Frame(chart, display, font, palette, size, x, replace(y, start=bottom, end=top), ticks, legend, columns)
