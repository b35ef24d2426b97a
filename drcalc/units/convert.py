"""Quantities from text into base units, and back."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from drcalc.errors import InputError, quoted
from drcalc.units import saybolt
from drcalc.units.factors import scale_and_offset
from drcalc.units.kinds import NUMBER, Kind, Unit
from drcalc.units.lists import SAYBOLT
from drcalc.units.numbers import format_number, parse_number, split_number
from drcalc.units.spelling import spelling, why_unclear

Value = TypeVar("Value", float, NDArray[np.float64])


@functools.cache
def _spellings(kind: Kind) -> dict[str, Unit]:
    return {spelling(name): unit for unit in kind.units for name in (unit.label, *unit.aliases)}


@functools.lru_cache(maxsize=4096)
def known_unit(text: str, kind: Kind) -> Unit | None:
    """The unit of `kind` that `text` spells, in any letter case."""
    return None if why_unclear(text) else _spellings(kind).get(spelling(text))


def find_unit(text: str, kind: Kind) -> Unit:
    """As `known_unit`, but one that is not known is refused, with what would do."""
    if unit := known_unit(text, kind):
        return unit
    if kind is NUMBER:
        raise InputError(f"this is a plain number, so leave out {quoted(text)}")
    if why := why_unclear(text):
        raise InputError(f"{quoted(text)} is not taken as a unit of {kind.name}, as {why}")
    if text and known_unit(text + " abs", kind):
        marked = filter(None, (known_unit(f"{text} {mark}", kind) for mark in ("gauge", "abs")))
        raise InputError(f"{quoted(text)} does not say gauge or absolute: write {' or '.join(u.label for u in marked)}")
    fault = f"{quoted(text)} is not a unit of {kind.name}" if text else "the unit is missing"
    raise InputError(f"{fault}; use {', '.join(unit.label for unit in kind.units)}")


def to_base(value: Value, unit: Unit, kind: Kind) -> Value:
    """Into the kind's base unit. A gauge pressure stays gauge, a kinematic viscosity kinematic, a mass flow by mass."""
    scale, offset = scale_and_offset(unit, kind)
    if unit.form == "api":
        if np.any(np.asarray(value) <= -131.5):
            raise InputError("API gravity is above -131.5")
        return scale * 141.5 / (131.5 + value)
    value = saybolt.to_centistokes(value) if unit is SAYBOLT else value
    return value * scale + offset


def from_base(value: Value, unit: Unit, kind: Kind) -> Value:
    scale, offset = scale_and_offset(unit, kind)
    if unit.form == "api":
        return scale * 141.5 / value - 131.5
    value = (value - offset) / scale
    return saybolt.to_seconds(value) if unit is SAYBOLT else value


@dataclass(frozen=True)
class Quantity:
    """A value in its kind's base unit, with the unit that it was typed in."""

    value: float
    unit: Unit


def parse_quantity(text: str, kind: Kind, decimal: str = ".") -> Quantity:
    number, rest = split_number(text)
    value = parse_number(number, decimal)
    unit = find_unit(rest, kind)
    return Quantity(to_base(value, unit, kind), unit)


def quantity_text(value: float, kind: Kind, label: str | None = None, digits: int = 8) -> str:
    """Text for a project file, from a value in the base unit. Metric unless a unit is named."""
    unit = find_unit(kind.shown[1] if label is None else label, kind)
    return f"{format_number(from_base(value, unit, kind), digits)} {unit.label}".strip()
