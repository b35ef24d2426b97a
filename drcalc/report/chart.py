"""A chart as data, in base units. `plot` lays it out, for the window and the sheet alike."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from drcalc.physics.constants import Array
from drcalc.report.table import Column, Table
from drcalc.report.tones import Tone
from drcalc.units.display import Cell, Display, Phrase
from drcalc.units.kinds import NUMBER, Kind

Role = Literal[
    "treated", "untreated", "limit", "guide", "other", "ground", "slack", "measured",
    "bars", "duty", "baseline", "onset", "critical", "dots",
]  # fmt: skip


@dataclass(frozen=True)
class Axis:
    label: str
    kind: Kind = NUMBER
    log: bool = False
    limits: tuple[float, float] | None = None
    names: tuple[str, ...] = ()
    """Of the bars, from the top."""

    def title(self, display: Display) -> str:
        return Column(self.label, self.kind).heading(display)


@dataclass(frozen=True, eq=False)
class Series:
    label: str | Phrase
    x: Array
    y: Array
    role: Role


def series(label: str | Phrase, x: ArrayLike, y: ArrayLike, role: Role = "other") -> Series:
    x, y = np.broadcast_arrays(np.atleast_1d(np.asarray(x, dtype=float)), np.asarray(y, dtype=float))
    return Series(label, x, y, role)


@dataclass(frozen=True, eq=False)
class Contours:
    x: Array
    y: Array
    values: Array
    """By y, then x."""
    kind: Kind


@dataclass(frozen=True)
class Landmark:
    """A named upright line: a station on a chart against distance, or an event on one against time."""

    name: str | Phrase
    x: float
    element: int | None = None


@dataclass(frozen=True)
class Callout:
    """A place that is marked, and says why."""

    text: str | Phrase
    x: float
    y: float
    tone: Tone = "warning"
    element: int | None = None


@dataclass(frozen=True)
class Span:
    start: float
    end: float
    text: str | Phrase = ""
    shade: int = 0
    """Spans of one shade hold the same thing. 0 is blank."""
    element: int | None = None
    brief: str | Phrase = ""
    """In place of a text that does not fit."""


@dataclass(frozen=True)
class Strip:
    """A bar under a chart, on the same x axis."""

    label: str
    spans: tuple[Span, ...]
    is_amount: bool = False
    """Whether a higher shade, up to 4, is more of one thing, and not another thing."""


@dataclass(frozen=True, eq=False)
class Reading:
    """A value that is not drawn, but is read out and copied with a chart."""

    label: str
    kind: Kind
    x: Array
    y: Array


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    note: str | Phrase = ""
    contours: Contours | None = None
    landmarks: tuple[Landmark, ...] = ()
    callouts: tuple[Callout, ...] = ()
    strips: tuple[Strip, ...] = ()
    readings: tuple[Reading, ...] = ()
    pipes: tuple[Span, ...] = ()
    """Where each pipe lies, on a chart against distance."""


@dataclass(frozen=True)
class Band:
    """A shaded stretch of the x axis."""

    start: float
    end: float
    label: str
    tone: Literal["muted", "warning"] = "muted"


@dataclass(frozen=True, eq=False)
class Stack:
    """Charts one under another, on one axis of time. Each has limits for its y axis, and a share of the height."""

    charts: list[Chart]
    shares: tuple[float, ...]
    bands: list[Band]


def is_flat(*values: Array) -> bool:
    """Whether a chart of these would show nothing but one level line."""
    finite = np.concatenate([part[np.isfinite(part)] for part in values])
    return not finite.size or bool(np.ptp(finite) <= 1e-3 * np.abs(finite).max())


def chart_table(chart: Chart, display: Display) -> Table:
    """What is drawn, as numbers. Lines on the same x values share one column of them."""
    if chart.contours:
        contours = chart.contours
        heads = Column(chart.x.label, chart.x.kind), Column(chart.y.label, chart.y.kind), Column("Value", contours.kind)
        grid = np.column_stack([part.ravel() for part in (*np.meshgrid(contours.x, contours.y), contours.values)])
        return Table(chart.title, heads, grid.tolist())
    if chart.y.names:
        bars = list(zip(chart.y.names, chart.series[0].x.tolist(), strict=True))
        return Table(chart.title, (Column("Name"), Column(chart.x.label, chart.x.kind)), bars)
    names = (": ".join(filter(None, [chart.y.label, display.say(line.label)])) for line in chart.series)
    lines = [Reading(name, chart.y.kind, line.x, line.y) for name, line in zip(names, chart.series, strict=True)]
    remaining, columns, values = [*lines, *chart.readings], list[Column](), list[list[Cell]]()
    while remaining:
        together = [line for line in remaining if np.array_equal(line.x, remaining[0].x, equal_nan=True)]
        columns += [Column(chart.x.label, chart.x.kind), *(Column(line.label, line.kind) for line in together)]
        values += [together[0].x.tolist(), *(line.y.tolist() for line in together)]
        remaining = [line for line in remaining if line not in together]
    return Table(chart.title, tuple(columns), list(itertools.zip_longest(*values)))
