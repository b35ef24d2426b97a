"""A rule is a kind of limit. A limit is that rule at one element: where, the value, the limit and the margin."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drcalc.line.case import Case
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures
from drcalc.physics.constants import Array, Flags, Numbers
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


class Rule:
    """One kind of limit: its code, its words, its warning, and how it is worked out."""

    code: str
    """The key of its check in the JSON."""
    name: str
    failure: str
    """A few words for when it is broken, such as "Motor overload"."""
    value_name: str
    limit_name: str
    """Those two make the sentence: "<value_name> is 9 bar, which is 1 bar over <limit_name> of 8 bar"."""
    warning = ""
    """The code of the warning for a breach. It is empty where some other part of the program gives the warning."""
    advice = ""
    place = ""
    """Where it is, in words, if that is an end of the line and not an element."""
    is_upper = True
    """Whether the value must stay under the limit. Otherwise it must stay over it."""
    is_duty = False
    """A duty is what the line is asked to do, and has a check only when it cannot be kept."""

    def limits(self, pressures: Pressures) -> Iterable[Limit]:
        """One for each element that has this limit, each made by `compared`."""
        return ()

    def gap(self, run: Run) -> str:
        """What could not be compared for want of an input, as a sentence. With one, the check is never met."""
        return ""

    def follows_the_flow(self, case: Case, element: int) -> bool:
        """If not, a breach at rest fails the verdict of a capacity, and does not hide its answer."""
        return True

    @property
    def told_by(self) -> tuple[str, ...]:
        """The codes of the warnings that explain a breach."""
        return (self.warning,)

    def compared(self, element: int, distance: Numbers, value: Numbers, limit: Numbers, kind: Kind) -> Limit:
        tolerance = SHARE_TOLERANCE * np.where(limit == 0, 1e-4, limit)
        margin = limit - value if self.is_upper else value - limit
        return Limit(self, element, distance, limit, margin, kind, tolerance)


@dataclass(frozen=True, eq=False)
class Limit:
    """At its tightest place in one element. The numbers are arrays where several flows or instants are tried."""

    rule: Rule
    element: int
    """Its place in the line. The outlet's is that of the last element."""
    distance: Numbers
    """From the inlet."""
    limit: Numbers
    margin: Numbers
    """In the value's own unit, and negative past the limit."""
    kind: Kind
    tolerance: Numbers
    time: float | None = None
    in_hand: float = 0.0
    """How much of the margin a design must keep. Only a search has any: a check is of the limit itself."""

    @property
    def code(self) -> str:
        return self.rule.code

    @property
    def is_upper(self) -> bool:
        return self.rule.is_upper

    @property
    def key(self) -> Key:
        return self.code, self.element

    @property
    def name(self) -> str:
        return self.rule.name

    @property
    def value(self) -> Numbers:
        """A slack line stays at the vapour pressure, however far it is from being packed."""
        if self.code == "packed":
            return self.limit + np.maximum(self.margin, 0)
        return self.limit - self.margin if self.is_upper else self.limit + self.margin

    @property
    def room(self) -> Array:
        """The margin in tolerances, so that limits of different kinds can be compared. A search keeps it positive."""
        return np.asarray((self.margin - self.in_hand) / self.tolerance + _ROUNDING)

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


def gap_in(are_given: Sequence[bool], when_none: str, when_some: str) -> str:
    """For `Rule.gap`, from whether each element has the input that it needs."""
    if all(are_given):
        return ""
    return when_some if any(are_given) else when_none


def rooms(limits: Sequence[Limit], shape: tuple[int, ...]) -> Array:
    """A row for each limit."""
    table = np.empty((len(limits), *shape))
    for row, limit in enumerate(limits):
        table[row] = limit.room
    return table


def all_hold(limits: Sequence[Limit], shape: tuple[int, ...]) -> Flags:
    """For each of the trials that the limits were worked out for."""
    return np.asarray((rooms(limits, shape) >= -1).all(axis=0))


def broken(limits: Iterable[Limit]) -> list[Limit]:
    return [limit for limit in limits if not limit.holds]


def tightest(limits: Iterable[Limit]) -> Limit | None:
    """Of those that sit on their limits together, the first."""
    return min(limits, key=lambda limit: 0.0 if abs(room := float(limit.room)) <= 1 else room, default=None)
