"""A pipe, as it is built."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drcalc.line.cells import Cells
from drcalc.line.elements.element import Element
from drcalc.line.fittings import Fitting
from drcalc.line.ground import Ground
from drcalc.line.heat_loss import HeatLoss, Wall
from drcalc.line.pipe_run import PipeRun, through_pipe
from drcalc.line.state import Place, State
from drcalc.physics.constants import Array
from drcalc.physics.ducts import Duct, annulus, round_pipe

# With this much decay in each cell, the mean friction is good to one part in 10⁵.
DECAY_PER_CELL = 0.025
HEATED_CELLS = 40
_MOST_CELLS = 400


@dataclass(frozen=True)
class Section:
    """A length of one wall and one rating, up to the next."""

    start: float
    bore: float | None
    """None for the pipe's own."""
    max_pressure: float | None
    wall: float | None = None
    grade: str | None = None
    design_pressure: float | None = None
    """Absolute, from the size, wall and grade. A lower typed limit is the MAOP instead."""
    factor: float = 1.0
    """The design factor times the seam factor, for steel."""


@dataclass(frozen=True, eq=False)
class Pipe(Element):
    KIND = "pipe"
    IS_RESTRICTION = False

    duct: Duct
    """Where the pipe begins."""
    ground: Ground
    fittings: tuple[Fitting, ...] = ()
    sections: tuple[Section, ...] = (Section(0.0, None, None),)
    core: float = 0.0
    schedule: str = "STD"
    min_pressure: float | None = None
    outside_diameter: float | None = None
    heat: HeatLoss | None = None

    @property
    def length(self) -> float:
        return float(self.ground.along[-1])

    @property
    def rise(self) -> float:
        return float(self.ground.rises[-1])

    @property
    def bore(self) -> float:
        """Of the outer wall. For a rectangle, the hydraulic diameter."""
        return self.duct.diameter + self.core

    @property
    def exchanges_heat(self) -> bool:
        return self.heat is not None

    @property
    def is_open(self) -> bool:
        return math.isnan(self.duct.diameter)

    @property
    def max_pressure(self) -> float | None:
        """The lowest MAOP along it."""
        return min((part.max_pressure for part in self.sections if part.max_pressure is not None), default=None)

    @cached_property
    def ducts(self) -> tuple[Duct, ...]:
        return tuple(self.duct if part.bore is None else self.duct_at(part.bore) for part in self.sections)

    @cached_property
    def volume(self) -> float:
        lengths = np.diff([*(part.start for part in self.sections), self.length])
        return float(lengths @ [duct.area for duct in self.ducts])

    def duct_at(self, bore: float) -> Duct:
        roughness = self.duct.roughness
        return annulus(bore, self.core, roughness) if self.core else round_pipe(bore, roughness)

    def carry(self, state: State, place: Place) -> PipeRun:
        decay = max((stream.additive.decay for stream in state.streams), default=0.0)
        cells = state.cells or self.cells(decay, is_heated=state.temperature is not None)
        return through_pipe(cells, self.fittings, self._wall(cells), state, place)

    def _wall(self, cells: Cells) -> Wall | None:
        if self.heat is None:
            return None
        bore = cells.duct.diameter + self.core
        return Wall(self.heat, self.heat.outer_resistance(bore, self.outside_diameter or bore))

    def cells(self, decay: float, *, is_heated: bool) -> Cells:
        # A multiple of four, because the sheet gives the mean of each quarter.
        count = min(4 * math.ceil(decay * self.length / DECAY_PER_CELL / 4), _MOST_CELLS) or 1
        if (count, is_heated) not in self._cut:
            shares = np.linspace(0, 1, count + 1)
            if is_heated:
                # The temperature changes fastest where the pipe begins.
                shares = np.union1d(shares, np.linspace(0, 1, HEATED_CELLS + 1) ** 2)
            edges = np.union1d(shares * self.length, [part.start for part in self.sections])
            self._cut[count, is_heated] = self.cut_at(edges)
        return self._cut[count, is_heated]

    def cut_at(self, edges: Array) -> Cells:
        starts = np.array([part.start for part in self.sections])
        limits = np.array([math.inf if part.max_pressure is None else part.max_pressure for part in self.sections])
        return Cells(self.ground, edges, starts, self.ducts, limits)

    @cached_property
    def _cut(self) -> dict[tuple[int, bool], Cells]:
        return {}
