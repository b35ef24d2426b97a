"""What is to happen on a line over some hours or days."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from drcalc.liquids.liquid import Liquid

Hold = Literal["pressures", "flow", "limits"]
"""With "limits", the operator raises the flow towards the target as fast as every limit allows."""


@dataclass(frozen=True, eq=False)
class Event:
    """A dose changes, or another liquid starts to enter; at a time, or once a volume has been pumped."""

    time: float | None
    volume: float | None = None
    injection: int | None = None
    """Its place in the line."""
    dose: float = 0.0
    liquid: Liquid | None = None


@dataclass(frozen=True, eq=False)
class Schedule:
    duration: float
    step: float
    """Of the report alone."""
    events: tuple[Event, ...]
    hold: Hold = "pressures"
    buffer: float = 0.0
    """The volume that is left untreated on each side of a liquid that takes no additive."""
    target_flow: float | None = None
    least_flow: float = 0.0
    """Under this the line counts as stalled, as it does in any case when it has all but stopped."""
