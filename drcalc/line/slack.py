"""Where a line runs slack at one flow, and how full it runs there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from drcalc.line.cells import Probes
from drcalc.line.pipe_run import PipeRun
from drcalc.line.pressures import Pressures
from drcalc.physics.constants import Array
from drcalc.physics.ducts import Duct, DuctFlow
from drcalc.physics.part_full import share_filled
from drcalc.physics.sums import running_total

# In Pa. A piece of pipe that loses less than this does so only by rounding.
_NOTHING = 1e-3
# In metres.
_TOUCHING = 1e-4
_LEAST_SLOPE = 1e-12


@dataclass(frozen=True)
class SlackStretch:
    """It runs from a summit down to where the pipe is full again. Distances are from the inlet."""

    element: int
    """The pipe in which it begins."""
    start: float
    end: float
    fill: float
    """The share of the pipe's area that the liquid fills, as a mean by length."""
    lost: float
    """The pressure that a full pipe would gain here, and that the falling liquid loses."""
    back_pressure: float
    """The least that packs it, and so every later stretch of its leg."""
    held_at: int | None
    """The station at whose suction that is; None for the outlet."""

    @property
    def length(self) -> float:
        return self.end - self.start


def slack_stretches(pressures: Pressures) -> tuple[SlackStretch, ...]:
    """In order of distance."""
    stretches: list[SlackStretch] = []
    for piece in (piece for index in pressures.slack for piece in _pieces(pressures, index)):
        if stretches and stretches[-1].held_at == piece.held_at and abs(piece.start - stretches[-1].end) < _TOUCHING:
            stretches[-1] = _joined(stretches[-1], piece)
        else:
            stretches.append(piece)
    return tuple(stretches)


def _joined(first: SlackStretch, second: SlackStretch) -> SlackStretch:
    filled_length = first.fill * first.length + second.fill * second.length
    fill = filled_length / (first.length + second.length)
    return replace(first, end=second.end, fill=fill, lost=first.lost + second.lost)


def _back_pressures(pressures: Pressures, index: int, station: int | None, starts: Array) -> Array:
    """At the end of a pipe's leg, were it full from the start of that pipe, at each of these total pressures."""
    run, end = pressures.run, len(pressures.rises) if station is None else station
    totals = starts
    for place in range(index, end):
        totals = np.minimum(totals + pressures.rises[place], run.lets_down_to(place))
    velocity_pressure = run.velocity_pressure_after(end) if station is None else run.velocity_pressure_before(end)
    return np.asarray(totals - velocity_pressure)


def _pieces(pressures: Pressures, index: int) -> Iterator[SlackStretch]:
    """The slack part of each piece of one slope and one gradient."""
    run, offset = pressures.run.pipes[index], pressures.run.case.distances[index]
    points = run.cells.every_point.in_order()
    drop = run.static_drop(points)
    # Each is the total pressure at the start of a full pipe that would give a pressure here: the real one, or vapour.
    real, at_vapour = pressures.along_pipe(index, points) + drop, points.of(run.vapour_pressure) + drop
    lost, lengths = -np.diff(real), np.diff(points.along)
    first = np.flatnonzero((lost > _NOTHING) & (lengths > 0))
    # The liquid falls from the piece's start, until it meets the gradient that is worked back from downstream.
    share = np.minimum(lost[first] / np.maximum(-np.diff(at_vapour)[first], _NOTHING), 1)
    slopes = -np.diff(points.rises)[first] / lengths[first]
    fills = _fills(run, Probes(points.along[first], points.rises[first], points.cell[first]), slopes)
    starts = offset + points.along[first]
    station = next((place for place in pressures.run.case.running_pumps if place > index), None)
    back_pressures = _back_pressures(pressures, index, station, real[first])
    for figures in zip(starts, starts + share * lengths[first], fills, lost[first], back_pressures, strict=True):
        start, end, fill, loss, back_pressure = map(float, figures)
        yield SlackStretch(index, start, end, fill, loss, back_pressure, station)


def _fills(run: PipeRun, places: Probes, slopes: Array) -> Array:
    """The additive keeps the %DR that it has in a full pipe. A duct is taken as a pipe of its hydraulic diameter."""
    if not slopes.size:
        return slopes
    flow = run.flow
    duct = Duct(places.of(flow.duct.diameter), places.of(flow.duct.area), places.of(flow.duct.roughness))  # type: ignore[arg-type]
    full = DuctFlow(duct, places.of(flow.density), places.of(flow.viscosity), places.of(flow.velocity))
    return share_filled(full, np.maximum(slopes, _LEAST_SLOPE), places.of(run.local.fanning / flow.untreated))


def pressure_saved(pressures: Pressures) -> dict[int, float]:
    """How much less each pipe asks of the line before it, for the additive. Friction saved past a summit saves none."""
    case, saved, from_here_on = pressures.run.case, {}, 0.0
    for index in reversed(range(len(case.line))):
        if index in case.running_pumps:
            from_here_on = 0.0
        if (run := pressures.run.pipes.get(index)) is None:
            continue
        saved[index] = float(run.untreated_friction - run.friction)
        if index in pressures.slack:
            for_the_summits = _untreated_start_to_clear(run) - float(pressures.totals[index])
            saved[index] = max(saved[index] - float(pressures.let_down(index)), for_the_summits - from_here_on)
        from_here_on += saved[index]
    return saved


def _untreated_start_to_clear(run: PipeRun) -> float:
    points, cells = run.cells.summits, run.cells
    saved_by_cell = (run.local.untreated_gradient - run.local.gradient) * cells.lengths
    saved = np.interp(points.along, cells.edges, running_total(saved_by_cell))
    return float((points.of(run.vapour_pressure) + run.static_drop(points) + saved).max())
