"""A chart as data, in base units. `drawing` turns it into a figure, for the window and the sheet alike."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from drcalc.physics.constants import Array
from drcalc.units.display import Display, Phrase
from drcalc.units.kinds import NUMBER, Kind

Role = Literal[
    "treated", "untreated", "limit", "guide", "other", "ground", "bars", "duty", "baseline", "onset", "critical", "dots"
]


@dataclass(frozen=True)
class Axis:
    label: str
    kind: Kind = NUMBER
    log: bool = False
    limits: tuple[float, float] | None = None
    names: tuple[str, ...] = ()
    """Of the bars, from the top."""

    def title(self, display: Display) -> str:
        unit = display.label(self.kind)
        return f"{self.label} ({unit})" if unit else self.label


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


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    note: str | Phrase = ""
    contours: Contours | None = None
