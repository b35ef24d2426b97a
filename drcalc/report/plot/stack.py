"""Lays out charts one under another, on one axis of time, with shaded bands through them all."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from drcalc.physics.constants import Array
from drcalc.report.chart import Band, Stack
from drcalc.report.plot.frame import Frame, block
from drcalc.report.plot.layout import Scene, placed
from drcalc.report.plot.scales import Scale
from drcalc.report.plot.shapes import Box, Dots, Font, Palette, Shape, Words
from drcalc.report.plot.styles import styles
from drcalc.units.display import Display

_PARTS_OF_DAYS = (1, 2, 3, 6, 12, 24, 48, 96)
# A band narrower than this would look like a line of the grid, so it is a notch at the foot of the plot.
_NARROWEST_BAND = 2.5
_NOTCH = np.array([(-0.75, 0), (0.75, 0), (0.75, -6), (-0.75, -6)])


def lay_out_stack(
    stack: Stack, display: Display, size: tuple[float, float], font: Font, palette: Palette, times: tuple[float, float]
) -> Iterator[Scene]:
    """From the top. `times` are the first and the last in view, in the unit shown."""
    steps = _PARTS_OF_DAYS if times[1] - times[0] > 6 else ()
    x = Scale(*times, False, font.width("00000000", False), size[0] - font.size, steps)
    bottom, heading = 0.0, 2 * font.size
    for chart, share in zip(stack.charts, stack.shares, strict=True):
        assert chart.y.limits
        top, height = bottom + heading, max(share * (size[1] - 3.1 * font.size) - heading, font.size)
        bottom = top + height
        low, high = (display.convert(limit, chart.y.kind) for limit in chart.y.limits)
        y = Scale(low, high, False, bottom, top)
        ticks = y.ticks(max(int(height / (2.2 * font.size)), 3), display.decimal)
        yield _scene(Frame(chart, display, font, palette, size, x, y, ticks), stack)


def _scene(axes: Frame, stack: Stack) -> Scene:
    """The title and the legend are above the plot, since a low one has no room for them at its side."""
    chart, plot, font, by_role = axes.chart, axes.plot, axes.font, styles(axes.palette)
    shapes = [*_bands(axes, stack.bands), *axes.grid(names_x=chart is stack.charts[-1])]
    heading_y, legend_x, colours = plot.top - 0.8 * font.size, plot.right, []
    shapes.append(Words(chart.y.title(axes.display), plot.left, heading_y, axes.palette.ink))
    behind_series = len(shapes)
    for line in chart.series:
        style, name = next(by_role[line.role]), axes.display.say(line.label)
        x, y = placed(axes, line, is_line=style.marker is None)
        if style.marker is None:
            shapes.append(style.shape(x, y, font.size))
        else:
            x, y = plot.inside(x, y).T
            # The fit's open square would hide the measured dot that it lies on.
            shapes.insert(behind_series, style.shape(x, y, font.size))
        colours.append(style.edge or style.colour)
        if len(chart.series) > 1:
            legend_x -= font.width(name, False) + 4 * font.size
            shapes += axes.legend_entry(name, style, legend_x, heading_y)
    if chart is stack.charts[0]:
        shapes += _band_names(axes, stack.bands)
    return Scene(axes, shapes, colours)


def _edges(axes: Frame, bands: Sequence[Band]) -> Array:
    """The left and the right of each band that is cut to the plot. One that is out of view ends before it starts."""
    ends = np.array([(band.start, band.end) for band in bands]).reshape(-1, 2)
    left, right = axes.across(ends).T
    return np.column_stack([np.maximum(left, axes.plot.left), np.minimum(right, axes.plot.right)])


def _bands(axes: Frame, bands: Sequence[Band]) -> Iterator[Shape]:
    plot, palette = axes.plot, axes.palette
    for tone, fill, ink in (("muted", palette.band, palette.faint), ("warning", palette.warning_band, palette.warning)):
        edges = _edges(axes, [band for band in bands if band.tone == tone])
        widths = edges[:, 1] - edges[:, 0]
        for left, right in edges[widths > _NARROWEST_BAND].tolist():
            yield block(Box(left, plot.top, right, plot.bottom), fill)
        notches = np.unique(edges[(widths >= 0) & (widths <= _NARROWEST_BAND)].mean(axis=1).round())
        yield Dots(notches, np.full(notches.size, plot.bottom), _NOTCH, ink, None)


def _band_names(axes: Frame, bands: Sequence[Band]) -> Iterator[Shape]:
    """Along the top of the plot, as far as there is room."""
    plot, size, free_from = axes.plot, axes.font.size, -math.inf
    bands = sorted(bands, key=lambda band: band.start)
    for band, (left, right) in zip(bands, _edges(axes, bands).tolist(), strict=True):
        if right - left > size / 2:
            width = axes.font.width(band.label, False) + size / 2
            start = min(max((left + right - width) / 2, plot.left), plot.right - width)
            if start > free_from:
                free_from = start + width
                yield block(Box(start, plot.top + 0.2 * size, free_from, plot.top + 1.4 * size), axes.palette.paper)
                ink = axes.palette.warning if band.tone == "warning" else axes.palette.faint
                yield Words(band.label, start + size / 4, plot.top + 0.8 * size, ink)
