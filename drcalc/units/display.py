"""Results in the user's units. The core keeps its numbers in base units until they are shown."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np

from drcalc.physics.constants import STANDARD_ATMOSPHERE
from drcalc.units.convert import Value, find_unit, from_base
from drcalc.units.kinds import FLOW, LINE_FLOW, NUMBER, SUMS_OF_MONEY, UNIT_SETS, Kind, Unit, UnitSet
from drcalc.units.numbers import format_number

# A line's flow can be typed in more ways than a result can be shown in, but the two are read side by side.
_SHOWN_AS = {LINE_FLOW: FLOW}


@dataclass(frozen=True)
class Amount:
    value: float
    kind: Kind = NUMBER
    digits: int = 4
    rounded: Literal["nearest", "up", "down"] = "nearest"
    """A figure that is to be set is rounded to its safe side."""


def amount(value: float | None, kind: Kind = NUMBER, digits: int = 4) -> Amount | None:
    return None if value is None else Amount(value, kind, digits)


@dataclass(frozen=True, init=False)
class Phrase:
    """A sentence whose numbers wait for their units. A user's text goes in `parts`, never in the template."""

    template: str
    parts: tuple[Amount | Phrase | str, ...]

    def __init__(self, template: str, *parts: Amount | Phrase | str) -> None:
        object.__setattr__(self, "template", template)
        object.__setattr__(self, "parts", parts)


Cell = str | float | Amount | Phrase | None
"""In a table: text, a number of the column's kind, a number of its own kind, text with numbers in it, or nothing."""


def span(low: float, high: float, kind: Kind = NUMBER, digits: int = 3) -> Phrase:
    if low == high:
        return Phrase("{}", Amount(low, kind, digits))
    return Phrase("{} to {}", Amount(low, kind, digits), Amount(high, kind, digits))


def in_unit(value: float, kind: Kind, label: str, digits: int = 4) -> Phrase:
    """Whichever set of units is shown."""
    return Phrase("{} {}", Amount(from_base(value, find_unit(label, kind), kind), digits=digits), label)


def joined(parts: list[Amount | Phrase | str], separator: str = " ") -> Phrase:
    return Phrase(separator.join("{}" for _ in parts), *parts)


def can_convert(old: Unit, new: Unit) -> bool:
    """Not between kinematic and dynamic viscosity, or prices by mass and by volume: those need a density."""
    return old.form == new.form or {old.form, new.form} <= {"plain", "gauge", "api"}


def result_units(kind: Kind) -> list[str]:
    """The units that a result of this kind can be shown in."""
    usual = find_unit(kind.shown[0], kind)
    return [unit.label for unit in kind.units if can_convert(usual, unit)]


@dataclass(frozen=True)
class Display:
    """How results are shown. Pressures come in absolute, and go out gauge over `atmosphere`."""

    unit_set: UnitSet = "metric"
    decimal: str = "."
    atmosphere: float = STANDARD_ATMOSPHERE
    chosen: tuple[tuple[Kind, str], ...] = ()
    """Units that take the place of the set's own."""

    def unit(self, kind: Kind) -> Unit:
        kind = _SHOWN_AS.get(kind, kind)
        label = next((label for chosen_kind, label in self.chosen if chosen_kind is kind), None)
        return find_unit(label or kind.shown[list(UNIT_SETS).index(self.unit_set)], kind)

    def with_unit(self, kind: Kind, label: str) -> Display:
        """Unchanged by a unit that results cannot be shown in."""
        kind = _SHOWN_AS.get(kind, kind)
        if label == self.label(kind) or label not in result_units(kind):
            return self
        others = tuple(pair for pair in self.chosen if pair[0] is not kind)
        is_sets_own = label == Display(self.unit_set).label(kind)
        return replace(self, chosen=others if is_sets_own else (*others, (kind, label)))

    def label(self, kind: Kind) -> str:
        return self.unit(kind).label

    def convert(self, value: Value, kind: Kind) -> Value:
        unit = self.unit(kind)
        if unit.form == "gauge":
            # Rounding to a hundredth of a pascal keeps a solver's residue from showing as 1e-12 barg.
            value = cast("Value", np.round(value - self.atmosphere, 2))
        return from_base(value, unit, kind)

    def number(self, value: float, kind: Kind = NUMBER, digits: int = 4) -> str:
        return self.figure(Amount(value, kind, digits))

    def figure(self, what: Amount) -> str:
        """Without its unit."""
        value = float(self.convert(what.value, what.kind))
        if what.rounded != "nearest" and value and math.isfinite(value):
            last_digit = min(10.0 ** (math.floor(math.log10(abs(value))) - what.digits + 1), 1.0)
            # A solver's residue is no reason to move to the next figure.
            steps = round(value / last_digit, 3)
            value = last_digit * (math.ceil(steps) if what.rounded == "up" else math.floor(steps))
        if what.kind in SUMS_OF_MONEY and 1000 <= abs(value) < 1e15:
            # No cost is known to its last whole digit.
            return f"{float(f'{value:.{what.digits}g}'):,.0f}".replace(",", "," if self.decimal == "." else "\u00a0")
        return format_number(value, what.digits, self.decimal)

    def say(self, what: Amount | Phrase | str) -> str:
        if isinstance(what, Amount):
            return f"{self.figure(what)} {self.label(what.kind)}".strip()
        if isinstance(what, Phrase):
            return what.template.format(*map(self.say, what.parts))
        return what
