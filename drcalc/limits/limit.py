"""A limit is one record: what it is, where, the value, the limit and the margin."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drcalc.physics.constants import Array, Numbers
from drcalc.units.kinds import Kind

PRESSURE_TOLERANCE = 50.0
"""In Pa. No gauge reads so little, so a pressure that is this near to its limit sits on it."""
SHARE_TOLERANCE = 1e-5
"""The same for any other value, as a share of its limit."""
# A search aims at the limit itself, and allows only for rounding error.
_ROUNDING = 1e-7

IN_THE_END = math.inf
"""The time of a limit in the steady state to which a timeline tends."""

Key = tuple[str, int]
"""A limit's code, and its element."""

NAMES = {
    "max-pressure": "MAOP",
    "min-pressure": "Minimum pressure",
    "packed": "No slack flow",
    "suction": "Minimum suction",
    "npsh": "NPSH",
    "choked": "Choking drop",
    "outlet": "Outlet pressure",
    "inlet": "Tank pressure",
    "flowing": "Stall limit",
    "motor": "Motor",
    "pump-range": "Pump on its curve",
    "skid-capacity": "Skid capacity",
    "critical-shear": "Critical shear",
    "additive-limit": "Additive in the liquid",
    "surge": "Surge",
}


@dataclass(frozen=True, eq=False)
class Limit:
    """At its tightest place in one element. The numbers are arrays where several flows or instants are tried."""

    code: str
    element: int
    """Its place in the line. The outlet's is that of the last element."""
    distance: Numbers
    """From the inlet."""
    limit: Numbers
    margin: Numbers
    """In the value's own unit, and negative past the limit."""
    kind: Kind
    tolerance: Numbers
    is_upper: bool
    time: float | None = None

    @property
    def key(self) -> Key:
        return self.code, self.element

    @property
    def name(self) -> str:
        return NAMES[self.code]

    @property
    def value(self) -> Numbers:
        """A slack line stays at the vapour pressure, however far it is from being packed."""
        if self.code == "packed":
            return self.limit + np.maximum(self.margin, 0)
        return self.limit - self.margin if self.is_upper else self.limit + self.margin

    @property
    def room(self) -> Array:
        """The margin in tolerances, so that limits of different kinds can be compared. A search keeps it positive."""
        return np.asarray(self.margin / self.tolerance + _ROUNDING)

    @property
    def holds(self) -> bool:
        return bool(np.all(self.room >= -1))

    @property
    def is_reached(self) -> bool:
        return bool(np.any(self.room <= 1))

    def at(self, row: int, time: float | None = None) -> Limit:
        """Of one of the flows or instants."""
        parts = np.broadcast_arrays(self.distance, self.limit, self.margin, self.tolerance)
        distance, limit, margin, tolerance = (float(part[row] if part.ndim else part) for part in parts)
        return replace(self, distance=distance, limit=limit, margin=margin, tolerance=tolerance, time=time)


def at_most(code: str, element: int, distance: Numbers, value: Numbers, limit: Numbers, kind: Kind) -> Limit:
    tolerance = SHARE_TOLERANCE * np.where(limit == 0, 1e-4, limit)
    return Limit(code, element, distance, limit, limit - value, kind, tolerance, is_upper=True)


def rooms(limits: Sequence[Limit], shape: tuple[int, ...]) -> Array:
    """A row for each limit."""
    found = np.empty((len(limits), *shape))
    for row, limit in enumerate(limits):
        found[row] = limit.room
    return found


def broken(limits: Iterable[Limit]) -> list[Limit]:
    return [limit for limit in limits if not limit.holds]


def tightest(limits: Iterable[Limit]) -> Limit | None:
    """Of those that sit on their limits together, the first."""
    return min(limits, key=lambda limit: 0.0 if abs(room := float(limit.room)) <= 1 else room, default=None)
