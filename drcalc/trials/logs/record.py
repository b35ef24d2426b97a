"""Every row of a trial, and what became of it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from drcalc.errors import InputError
from drcalc.physics.constants import Array, Flags


class Use(IntEnum):
    FITTED = 0
    BAD_CELL = 1
    STOPPED = 2
    BY_HAND = 3
    UNKNOWN_DOSE = 4
    SURGE = 5
    IMPOSSIBLE = 6
    SPIKE = 7
    UNSETTLED = 8
    FROZEN = 9


@dataclass(frozen=True)
class Gap:
    start: float
    end: float
    is_bridged: bool


@dataclass(frozen=True, eq=False)
class Log:
    """The rows in the order of time. A value that is not known is NaN."""

    rows: Array
    time: Array | None
    flow: Array
    dose: Array
    drop: Array
    uses: NDArray[np.int_]
    started: datetime | None = None
    spacing: float = math.inf
    """Of the rows, in line fills, where they are fitted through the fill."""
    gaps: tuple[Gap, ...] = ()
    dose_before: float | None = None
    """What the line held at the first row, where that is known."""
    is_dose_before_given: bool = False
    held_doses: Array = field(default_factory=lambda: np.empty(0))

    def leave_out(self, rows: Flags, why: Use) -> None:
        """While the log is being sifted. A row keeps the first reason that it is given."""
        self.uses[rows & self.fitted] = why

    def require_rows(self) -> None:
        if not self.fitted.any():
            raise InputError("every row is left out: the line is stopped, a cell is bad, or its stretch is not used")

    @property
    def fitted(self) -> Flags:
        return np.asarray(self.uses == Use.FITTED)
