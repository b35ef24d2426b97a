"""A trial's readings in SI, on the line between its two gauges."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from drcalc.additives.record import Additive
from drcalc.errors import InputError
from drcalc.line.case import Case
from drcalc.line.elements import Element, Injection, Pipe
from drcalc.line.ground import straight
from drcalc.line.march import Run, march
from drcalc.physics.constants import Array, Flags, Indices
from drcalc.project.tree import Tree
from drcalc.trials.line import dosed_from
from drcalc.trials.logs.contents import CellDoses, Friction, TreatedCells
from drcalc.trials.logs.record import Log


@dataclass(frozen=True, eq=False)
class Readings:
    """A reading is a row that has settled, or the mean of a short run of a log's rows."""

    name: str
    case: Case
    rows: Array
    flow: Array
    dose: Array
    """While a line fills, its mean over the line."""
    drop: Array
    """The first gauge less the second."""
    drop_uncertainty: float
    flow_uncertainty: float
    distance: Array
    temperature: Array | None
    density: Array
    viscosity: Array
    product: Tree
    """What a fitted product takes over: the basis of its dose, and its density."""
    notes: tuple[str, ...]
    outlet_pressure: Array | None = None
    time: Array | None = None
    counts: Array | None = None
    """Of the rows in each reading, where there are enough rows for their errors to drift."""
    contents: CellDoses | None = None
    """None where each reading's dose fills the line."""
    later_contents: CellDoses | None = None
    """The same, had each dose changed only just before the row that first shows it."""
    earlier_contents: CellDoses | None = None
    """Or just after the row before it."""
    steps: Array | None = None
    """How many changes of dose came before each reading, in a log too coarse to show their moments."""
    log: Log | None = None
    is_calibrated: bool = False
    """Whether the roughness was taken from these readings' own baseline."""

    def where(self, which: Flags | Indices) -> Readings:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        changes: dict[str, Any] = {key: value[which] for key, value in values.items() if isinstance(value, np.ndarray)}
        changes |= {key: value.where(which) for key, value in values.items() if isinstance(value, CellDoses)}
        return replace(self, **changes)

    @property
    def pipe(self) -> Pipe:
        """The treated pipe with the most friction."""
        treated = (pipe for index, pipe in self.case.pipes.items() if index >= dosed_from(self.case))
        return max(treated, key=lambda pipe: pipe.length / pipe.duct.diameter**5)

    @property
    def tested_doses(self) -> Array:
        """Those that were injected, as against the means of a line that is filling."""
        return self.log.held_doses if self.contents and self.log else self.dose[self.dose > 0]

    @property
    def row_count(self) -> int:
        return self.rows.size if self.counts is None else int(self.counts.sum())

    @cached_property
    def cells(self) -> TreatedCells:
        """Up to the furthest place of the second gauge."""
        return TreatedCells.of(*self._line_to(float(np.nanmax(self.distance))))

    @property
    def treated_length(self) -> float:
        return float(np.nanmax(self.distance)) - self.case.distances[dosed_from(self.case)]

    @property
    def fill_time(self) -> float:
        return self.cells.holdup.fill / float(np.median(self.flow))

    def _line_to(self, distance: float) -> tuple[Case, int]:
        """The pipes up to a place of the second gauge, and how many of them come before the injection."""
        pipes = [(i, _cut(pipe, distance - self.case.distances[i])) for i, pipe in self.case.pipes.items()]
        pipes = [(index, pipe) for index, pipe in pipes if self.case.distances[index] < distance * (1 - 1e-9)]
        line = replace(self.case, line=tuple(pipe for _, pipe in pipes))
        return line, sum(index < dosed_from(self.case) for index, _ in pipes)

    @cached_property
    def _stretches(self) -> list[tuple[Flags, Case, int]]:
        stretches = []
        for distance in np.unique(self.distance).tolist():
            here, (line, place) = self.distance == distance, self._line_to(distance)
            # The march broadcasts, so each reading keeps its own temperature.
            properties: dict[str, Any] = {"density": self.density[here, None], "viscosity": self.viscosity[here, None]}
            stretches.append((here, replace(line, liquid=replace(self.case.liquid, **properties)), place))
        return stretches

    def each(self, value: Callable[[Run], Array], additive: Additive | None = None) -> Array:
        """A value of the settled line, for each reading: untreated, or with this additive at its dose."""
        values = np.empty(self.flow.size)
        for here, case, place in self._stretches:
            if additive:
                line: tuple[Element, ...] = (*case.line[:place], Injection("", additive, math.nan), *case.line[place:])
                case = replace(case, line=line)
            values[here] = value(march(case, self.flow[here], {place: self.dose[here]} if additive else None))
        return values

    @cached_property
    def untreated_friction(self) -> Array:
        return self.each(lambda run: run.untreated_friction)

    @cached_property
    def other_losses(self) -> Array:
        """The part of the fall in static pressure that is not friction. The gauges are on the pipe."""

        def losses(run: Run) -> Array:
            pipes = list(run.pipes.values())
            speeding_up = pipes[-1].last_velocity_pressure - pipes[0].velocity_pressure
            return np.asarray(sum(pipe.fittings_loss + pipe.lift for pipe in pipes) + speeding_up)

        return self.each(losses)

    @cached_property
    def _filling(self) -> Friction:
        return Friction(self.cells, self.flow, self.density, self.viscosity)

    def friction_with(self, additive: Additive) -> Array:
        if self.contents:
            return self._filling.with_additive(additive, self.contents)
        return self.each(lambda run: run.friction, additive)

    def with_roughness(self, roughness: float) -> Readings:
        ducts = {index: replace(pipe.duct, roughness=roughness) for index, pipe in self.case.pipes.items()}
        return replace(self, case=self.case.changed("duct", ducts))


def _cut(pipe: Pipe, length: float) -> Pipe:
    if not 0 < length < pipe.length * (1 - 1e-9):
        return pipe
    rise = float(np.interp(length, pipe.ground.along, pipe.ground.rises))
    fittings = tuple(f if f.is_at_start else replace(f, count=f.count * length / pipe.length) for f in pipe.fittings)
    sections = tuple(section for section in pipe.sections if section.start < length)
    return replace(pipe, ground=straight(length, rise), fittings=fittings, sections=sections)


def refuse_frictionless(wrong: Flags, rows: Array, drop: Array) -> None:
    advice = "check the line's rise and the pressure columns"
    if np.all(drop[wrong] < 0):
        advice = (
            "the two pressures may be swapped: the inlet is where the liquid enters the pipe, such as a station's "
            "discharge. If they are not, check the line's rise"
        )
    refuse_rows(wrong, rows, f"the pressure drop is no more than the lift and fittings take; {advice}")


def refuse_rows(wrong: Flags, rows: Array, why: str) -> None:
    if wrong.any():
        more = f" (and {wrong.sum() - 1} more)" if wrong.sum() > 1 else ""
        raise InputError(f"row {rows[wrong.argmax()]:.0f}{more}: {why}")
