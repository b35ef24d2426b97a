"""Reads a spec's typed values into SI, and collects every fault with its place."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NoReturn, TypeVar

from drcalc.errors import Fault, FieldError, InputError, KeyPath
from drcalc.fields.declare import Declared, Spec, Ways, chosen_way, declared_fields, is_blank, keys_of
from drcalc.physics.constants import STANDARD_ATMOSPHERE
from drcalc.units.bases import Medium
from drcalc.units.convert import Quantity, from_base, parse_quantity
from drcalc.units.kinds import NUMBER, VISCOSITY, Unit
from drcalc.units.numbers import format_number

S = TypeVar("S", bound=Spec, covariant=True)
Child = TypeVar("Child", bound=Spec)
NEEDED = "a value is needed"
_NARROW = 100


def read_quantity(typed: object, declared: Declared, atmosphere: float, medium: Medium) -> Quantity:
    """One value within its limits. A gauge pressure comes back absolute, and a flow or a dose as the core counts it."""
    kind = declared.kind
    parsed = parse_quantity(str(typed), kind)
    unit = parsed.unit
    offset = atmosphere if unit.form == "gauge" else 0.0
    # Limits on a viscosity of either kind are given for the dynamic one.
    scale = 1e-3 if kind is VISCOSITY and unit.form == "kinematic" else 1.0
    low, high = (limit * scale for limit in declared.limits)
    factor = medium.factor(unit)
    value = parsed.value * factor + offset
    # The factor is NaN where a density that it needs was itself refused.
    if not (math.isnan(factor) or low - 1e-12 * abs(low) <= value <= high + 1e-12 * abs(high)):
        typed_ends = sorted(from_base((limit - offset) / factor, unit, kind) for limit in (low, high))
        ends = [format_number(end) for end in typed_ends]
        if low > 0 and high <= _NARROW * low:
            raise InputError(f"it must be from {ends[0]} to {ends[1]} {unit.label}".strip())
        raise InputError(_one_limit(from_base(parsed.value, unit, kind), typed_ends[0], ends, unit))
    if declared.style == "count" and not value.is_integer():
        raise InputError("it must be a whole number")
    return Quantity(value, unit)


def _one_limit(typed: float, lowest: float, ends: list[str], unit: Unit) -> str:
    """Where the limits are far apart, only the one that is broken is of any use to the reader."""
    if typed > lowest:
        return f"it must be at most {ends[1]} {unit.label}".strip()
    if lowest == 0:
        return "it cannot be negative"
    if typed <= 0 < lowest:
        return "it must be above zero"
    return f"it must be at least {ends[0]} {unit.label}".strip() + ", which is a full vacuum" * (unit.form == "gauge")


def find_choice(typed: object, choices: Iterable[str]) -> str | None:
    """In any letter case and spacing."""
    wanted = "".join(str(typed).casefold().split())
    return next((choice for choice in choices if "".join(choice.casefold().split()) == wanted), None)


@dataclass(frozen=True)
class Reader(Generic[S]):
    """A value that is refused is noted and read as NaN; call `check` before calculating with what was read."""

    spec: S
    path: KeyPath = ()
    faults: list[Fault] = field(default_factory=list)
    atmosphere: float = STANDARD_ATMOSPHERE
    medium: Medium = field(default_factory=Medium)

    def child(self, spec: Child, *keys: str | int) -> Reader[Child]:
        return Reader(spec, (*self.path, *keys), self.faults, self.atmosphere, self.medium)

    def rows(self, key: str, specs: list[Child]) -> list[Reader[Child]]:
        return [self.child(spec, key, index) for index, spec in enumerate(specs)]

    def knowing(self, **known: Any) -> Reader[S]:
        """With these fields of `Medium`, so that units such as t/h and ppmv can be read."""
        return replace(self, medium=replace(self.medium, **known))

    def has(self, key: str) -> bool:
        return not is_blank(getattr(self.spec, key))

    def refuse(self, key: str | KeyPath, reason: str) -> None:
        self.faults.append(Fault((*self.path, *((key,) if isinstance(key, str) else key)), reason))

    def stop(self, key: str | KeyPath, reason: str) -> NoReturn:
        self.refuse(key, reason)
        raise FieldError(self.faults)

    def check(self) -> None:
        if any(fault.path[: len(self.path)] == self.path for fault in self.faults):
            raise FieldError(self.faults)

    @staticmethod
    @contextlib.contextmanager
    def part() -> Iterator[None]:
        """Carry on after a refused part, so that the faults of the other parts are found too."""
        with contextlib.suppress(FieldError):
            yield

    def require(self, key: str) -> None:
        if not self.has(key) and self._declared(key).default is None:
            kind = self._declared(key).kind
            unit = "" if kind is NUMBER else f", with a unit such as {kind.shown[1]}"
            self.refuse(key, NEEDED + unit)

    def way(self, ways: Ways) -> str | None:
        """Which of some alternatives is given. A key of any other is refused."""
        chosen = chosen_way(ways, self.spec.__dict__) or [way for way, keys in ways.items() if any(map(self.has, keys))]
        for key in sorted(set(keys_of(ways))) if chosen else ():
            if self.has(key) and key not in ways[chosen[0]]:
                self.refuse(key, f"it cannot be given together with {ways[chosen[0]][0]}; leave one out")
        return chosen[0] if chosen else None

    def leave_out(self, key: str) -> float:
        if self.has(key):
            self.refuse(key, "this is what is solved for, so leave it out")
        return math.nan

    def quantity(self, key: str) -> Quantity | None:
        typed = self._typed(key)
        return None if typed is None else self._read((key,), typed, self._declared(key))

    def optional(self, key: str) -> float | None:
        quantity = self.quantity(key)
        return quantity.value if quantity else None

    def value(self, key: str) -> float:
        self.require(key)
        value = self.optional(key)
        return math.nan if value is None else value

    def optional_range(self, key: str) -> tuple[float, float] | None:
        ends = getattr(self.spec, key)
        if ends is None or all(map(is_blank, ends)):
            return None
        if blank := [index for index, end in enumerate(ends) if is_blank(end)]:
            self.refuse((key, blank[0]), "both ends are needed")
            return math.nan, math.nan
        low, high = (self._read((key, index), end, self._declared(key)) for index, end in enumerate(ends))
        if low and high and low.value > high.value:
            self.refuse((key, 0), "the lower end must come first")
        return (low.value if low else math.nan, high.value if high else math.nan)

    def range(self, key: str) -> tuple[float, float]:
        ends = self.optional_range(key)
        if ends is None:
            self.refuse((key, 0), f"a lower and an upper end are needed, in {self._declared(key).kind.shown[1]}")
        return ends or (math.nan, math.nan)

    def choice(self, key: str) -> Any:
        """One of the field's choices, or None where it is blank or refused."""
        typed, choices = self._typed(key), self._declared(key).choices
        if typed is None:
            return None
        chosen = find_choice(typed, choices)
        if chosen is None:
            self.refuse(key, f"it must be one of {', '.join(choices)}")
        return chosen

    def yes_or_no(self, key: str, *, if_blank: bool) -> bool:
        typed = "false" if getattr(self.spec, key) is False else self.choice(key)
        return if_blank if typed is None else bool(typed == "true")

    def _declared(self, key: str) -> Declared:
        return declared_fields(type(self.spec))[key]

    def _typed(self, key: str) -> object:
        return getattr(self.spec, key) if self.has(key) else self._declared(key).default

    def _read(self, keys: KeyPath, typed: object, declared: Declared) -> Quantity | None:
        try:
            return read_quantity(typed, declared, self.atmosphere, self.medium)
        except InputError as error:
            self.refuse(keys, str(error))
            return None
