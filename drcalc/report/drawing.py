"""Draws a chart with matplotlib. Every series differs in line or marker as well as colour, so it prints in black."""

from __future__ import annotations

import contextlib
import itertools
import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis as PlotAxis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from drcalc.physics.constants import Array
from drcalc.report.chart import Axis, Chart, Contours, Series
from drcalc.report.glyphs import printable
from drcalc.units.display import Display
from drcalc.units.numbers import format_number

Limits = tuple[tuple[float, float], tuple[float, float]]
_FONT = 8.5
_MOST_POINTS = 4000
_LOCK = threading.RLock()


@dataclass(frozen=True)
class Palette:
    paper: str = "#ffffff"
    ink: str = "#1c1c1c"
    faint: str = "#7a7a7a"
    grid: str = "#e2e2e2"
    treated: str = "#0b5cad"
    limit: str = "#b3261e"
    others: tuple[str, ...] = ("#1b7f5c", "#a85d00", "#7a4bb0", "#00798c", "#a3286d")


LIGHT = Palette()
DARK = Palette("#232323", "#ececec", "#a5a5a5", "#3c3c3c", "#6db3ff", "#ff8a80", ("#5fd0a5", "#ffb74d", "#c5a3ff"))


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """Hold this while a figure is made and rendered: matplotlib's settings and fonts are shared between threads."""
    settings: Any = {"font.size": _FONT, "font.family": "DejaVu Sans", "text.parse_math": False, "text.usetex": False}
    with _LOCK, matplotlib.rc_context(settings):
        yield


def draw(
    chart: Chart, display: Display, size: tuple[float, float], palette: Palette = LIGHT, zoom: Limits | None = None
) -> Figure:
    """`size` is in points, and `zoom` in the units shown."""
    figure = Figure((size[0] / 72, size[1] / 72), dpi=72, facecolor=palette.paper)
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1), facecolor=palette.paper)
    axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
    if chart.contours:
        _contours(axes, chart.contours, chart, display, palette)
    styles = _styles(palette)
    handles = [_series(axes, found, chart, display, next(styles[found.role]), zoom) for found in chart.series]
    for index, (axis, spec) in enumerate(((axes.xaxis, chart.x), (axes.yaxis, chart.y))):
        limits = zoom[index] if zoom else spec.limits and tuple(display.convert(np.array(spec.limits), spec.kind))
        if limits and limits[0] != limits[1]:
            (axes.set_xlim, axes.set_ylim)[index](*limits)
        _ticks(axis, spec, display)
        axis.set_label_text(printable(spec.title(display)), color=palette.ink)
    axes.tick_params(which="both", colors=palette.ink, length=2.5)
    axes.spines[:].set_color(palette.faint)
    axes.grid(color=palette.grid, linewidth=0.6)
    axes.set_axisbelow(True)
    labelled = {_short(display.say(s.label)): h for s, h in zip(chart.series, handles, strict=True) if s.label}
    _lay_out(figure, axes, labelled, size, palette)
    return figure


def _short(label: str, longest: int = 44) -> str:
    label = printable(" ".join(label.split()))
    return label if len(label) <= longest else label[: longest - 1] + "…"


def _styles(palette: Palette) -> dict[str, Iterator[dict[str, Any]]]:
    dashes = [(0, (7, 2)), (0, (2, 1.5)), (0, (7, 2, 1, 2, 1, 2)), (0, (12, 2)), (0, (4, 3.5)), (0, (1, 3)), "-"]
    dot = {"ls": "", "ms": 7, "zorder": 5}
    colours = (palette.treated, *palette.others)
    roles: dict[str, list[dict[str, Any]]] = {
        "treated": [{"color": palette.treated, "lw": 2.2, "zorder": 3}],
        "untreated": [{"color": palette.ink, "lw": 1.3, "ls": "--", "zorder": 4}],
        "limit": [{"color": palette.limit, "lw": 1.2, "ls": style} for style in ("-.", dashes[2], dashes[5])],
        "guide": [{"color": palette.faint, "lw": 1, "ls": style} for style in (":", "-", dashes[4])],
        "other": [{"color": c, "lw": 1.5, "ls": d} for c, d in zip(itertools.cycle(palette.others), dashes)],
        "ground": [{"color": palette.faint, "lw": 0.9}],
        "bars": [{"color": palette.treated}],
        "duty": [dot | {"marker": "o", "color": palette.treated, "mec": palette.ink, "ms": 8, "zorder": 6}],
        "baseline": [dot | {"marker": "s", "color": palette.paper, "mec": palette.ink, "ms": 6}],
        "onset": [dot | {"marker": "^", "color": palette.others[0], "mec": palette.ink}],
        "critical": [dot | {"marker": "X", "color": palette.limit, "mec": palette.ink, "ms": 9}],
        "dots": [dot | {"marker": m, "color": c, "ms": 4.5} for m, c in zip("oD^vP*<>", itertools.cycle(colours))],
    }
    return {role: itertools.cycle(styles) for role, styles in roles.items()}


def _series(
    axes: Axes, found: Series, chart: Chart, display: Display, style: dict[str, Any], zoom: Limits | None
) -> Any:
    x, y = display.convert(found.x, chart.x.kind), display.convert(found.y, chart.y.kind)
    if found.role == "bars":
        bars = axes.barh(y, x, 0.65, **style)
        axes.bar_label(bars, [format_number(v, 3, display.decimal) for v in x], padding=3, color=style["color"])
        axes.margins(x=0.2)
        return bars
    x, y = _thinned(x, y, zoom, in_order=found.role != "dots")
    (line,) = axes.plot(x, np.where(np.isfinite(y), y, np.nan), **style)
    if found.role == "ground":
        axes.fill_between(x, y, y.min() - 0.03 * np.ptp(y), color=style["color"], alpha=0.25, lw=0)
    return line


def _thinned(x: Array, y: Array, zoom: Limits | None, *, in_order: bool) -> tuple[Array, Array]:
    """No more points than can be seen. A line keeps the highest and lowest of each stretch."""
    if x.size > _MOST_POINTS and zoom and in_order:
        start, stop = np.searchsorted(x, zoom[0])
        x, y = x[max(start - 1, 0) : stop + 1], y[max(start - 1, 0) : stop + 1]
    if x.size <= _MOST_POINTS:
        return x, y
    width = math.ceil(2 * x.size / _MOST_POINTS)
    rows = np.pad(y, (0, -x.size % width), "edge").reshape(-1, width)
    starts = np.arange(len(rows)) * width
    kept = np.unique([*(starts + rows.argmin(axis=1)), *(starts + rows.argmax(axis=1)), 0, x.size - 1])
    return x[kept], y[kept]


def _contours(axes: Axes, found: Contours, chart: Chart, display: Display, palette: Palette) -> None:
    x, y = display.convert(found.x, chart.x.kind), display.convert(found.y, chart.y.kind)
    values = np.ma.masked_invalid(display.convert(found.values, found.kind))
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    if not values.count() or np.ptp(values) < 1e-6:
        return
    # Losses can be many times the gains, and would take all the levels.
    floor = max(values.min(), -0.5 * values.max()) if values.max() > 0 else values.min()
    levels = np.asarray(ticker.MaxNLocator(9).tick_values(floor, values.max()))
    levels = levels[levels > values.min() + 1e-6]
    colours = [palette.treated if level > 0 else palette.limit for level in levels]
    lines = axes.contour(x, y, values, levels, colors=colours, linewidths=np.where(levels == 0, 2, 1).tolist())
    names = {level: f"{format_number(level, 3, display.decimal)} {display.label(found.kind)}" for level in levels}
    taken: list[Array] = []
    for label in axes.clabel(lines, fmt=names, inline=False):
        place = (axes.transScale + axes.transLimits).transform(label.get_position()).clip((0.04, 0.06), (0.96, 0.94))
        label.set_visible(not any(np.all(np.abs(place - other) < (0.09, 0.13)) for other in taken))
        label.set(transform=axes.transAxes, position=place, rotation=0)
        label.set_bbox({"facecolor": palette.paper, "edgecolor": "none", "pad": 0.5})
        taken += [place] * label.get_visible()


def _ticks(axis: PlotAxis, spec: Axis, display: Display) -> None:
    if spec.names:
        axis.set_ticks(range(len(spec.names)), [_short(name, 32) for name in spec.names])
        axis.axes.set_ylim(max(len(spec.names), 5) - 0.4, -0.6)
        return
    low, high = axis.get_view_interval()
    if spec.log and high > 4 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1,) if high > 200 * low else (1, 2, 5), numticks=12))
    else:
        axis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 5, 10]))
    axis.set_minor_locator(ticker.NullLocator())

    def label(value: float, _: object) -> str:
        if spec.log and not 1e-4 <= value < 1e6 and high > 4 * low:
            return f"{value:.0e}".replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")
        return format_number(0.0 if abs(value) < 1e-9 * (high - low) and not spec.log else value, 8, display.decimal)

    axis.set_major_formatter(ticker.FuncFormatter(label))


def _lay_out(figure: Figure, axes: Axes, labelled: dict[str, Any], size: tuple[float, float], palette: Palette) -> None:
    """Margins from the lengths of the labels: matplotlib's own layout would draw the figure twice."""
    width, height = size
    longest = max(map(len, labelled), default=0)
    columns = max(1, min(len(labelled), int((width - 10) / (0.54 * _FONT * longest + 42))))
    legend_height = math.ceil(len(labelled) / columns) * 1.42 * _FONT + (6 if labelled else 0)
    if labelled:
        options: dict[str, Any] = {"frameon": False, "handlelength": 3, "columnspacing": 1.2, "labelspacing": 0.3}
        figure.legend(labelled.values(), labelled, loc="lower center", ncols=columns, labelcolor=palette.ink, **options)
    ticks = axes.yaxis.get_major_formatter().format_ticks(list(axes.yaxis.get_majorticklocs()))
    left, bottom = 24 + 0.62 * _FONT * max(map(len, ticks), default=1), legend_height + 36
    axes.set_position((left / width, bottom / height, 1 - (left + 18) / width, max(1 - (bottom + 8) / height, 0.1)))
