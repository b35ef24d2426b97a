"""Between the text in a form and the text in a project. Showing a value in another unit never changes it."""

from __future__ import annotations

import contextlib
import re

from drcalc.errors import InputError
from drcalc.units import kinds
from drcalc.units.convert import find_unit, from_base, parse_quantity
from drcalc.units.display import Display, can_convert
from drcalc.units.kinds import Kind, Unit
from drcalc.units.numbers import format_number, parse_number, plain_number, split_number

_SWAPPED = str.maketrans(".,", ",.")
_CUSTOMARY = re.compile("foot|inch|mile|gallon|barrel|pound|psi|degF|horsepower")
_MILE_OR_MORE = 2000.0
_SHORT_LIST = 10
_MUCH_USED = (
    "bbl/d",
    "US gal/min",
    "m³/d",
    "L/s",
    "L/min",
    "t/h",
    "kPag",
    "bara",
    "psia",
    "km",
    "mi",
    "°API",
    "SG",
    "cSt",
)
_TWO_WAYS = re.compile(r"([+-]?[1-9]\d{0,2}),(\d{3})((?![\d.,]).*)")
_IN_HINTS = {
    "mm": kinds.BORE,
    "m/s": kinds.VELOCITY,
    "km": kinds.DISTANCE,
    "kg/m³": kinds.DENSITY,
    "°C": kinds.TEMPERATURE,
}
# Not a difference of temperature, as in "5 °C outside" or "1 °C apart".
_FIGURE = re.compile(rf"(?<![\d.,])-?\d+(?:\.\d+)? ({'|'.join(_IN_HINTS)})(?!\w| outside| apart)")


def to_stored(typed: str, unit: str, kind: Kind, decimal: str) -> tuple[str, str]:
    """The text for the project, and what is wrong with its number, if anything. A typed unit wins over `unit`."""
    try:
        number, rest = split_number(typed)
        parse_number(number, decimal)
    except InputError as error:
        # Kept, so that nothing typed is lost; with its marks swapped, a file refuses it for the same reason.
        stored = typed.strip().translate(_SWAPPED) if decimal == "," else typed.strip()
        return stored if re.search(r"[^\d\s.,+-]", stored) else f"{stored} {unit}".strip(), str(error)
    with contextlib.suppress(InputError):
        rest = find_unit(rest, kind).label if rest else unit
    return f"{plain_number(number, decimal).rstrip('.')} {rest}".strip(), ""


def is_customary(unit: Unit) -> bool:
    return bool(_CUSTOMARY.search(unit.expression))


def to_shown(
    stored: str, kind: Kind, display: Display, unit: str | None = None, digits: int = 6
) -> tuple[str, str | None]:
    """The number and its unit, converted to `unit` if that can be done. Text that is refused has no unit."""
    try:
        typed, (number, _) = parse_quantity(stored, kind), split_number(stored)
    except InputError:
        return stored.translate(_SWAPPED) if display.decimal == "," else stored, None
    target = typed.unit if unit is None else find_unit(unit, kind)
    if target == typed.unit or not can_convert(typed.unit, target) or (target.form == "api" and typed.value <= 0):
        return plain_number(number).replace(".", display.decimal), typed.unit.label
    value = typed.value + display.atmosphere * ((typed.unit.form == "gauge") - (target.form == "gauge"))
    return format_number(round(from_base(value, target, kind), 12), digits, display.decimal), target.label


def unit_in_set(stored: str, kind: Kind, display: Display) -> str:
    """The unit that results of this kind are shown in, unless the one that was typed is at home beside it."""
    preferred = display.unit(kind)
    try:
        quantity = parse_quantity(stored, kind)
    except InputError:
        return preferred.label
    typed = quantity.unit
    if typed.label in ("SG", "°API") or (kind is kinds.LENGTH and typed == display.unit(kinds.DISTANCE)):
        return typed.label
    is_at_home = is_customary(typed) == is_customary(preferred) and preferred.form != "api"
    if is_at_home and (typed.label not in kind.shown or (display.unit_set != "si" and typed.label != kind.shown[0])):
        return typed.label
    if kind is kinds.LENGTH and abs(quantity.value) >= _MILE_OR_MORE and not is_at_home:
        return display.label(kinds.DISTANCE)
    return preferred.label


def offered_units(kind: Kind) -> list[str]:
    """For a list to pick from. A long one starts with the units that are used most."""
    labels = [unit.label for unit in kind.units]
    usual = [kind.shown[1], kind.shown[2], *_MUCH_USED] if len(labels) > _SHORT_LIST else []
    return list(dict.fromkeys([*(label for label in usual if label in labels), *labels]))


def in_brief(stored: str, kind: Kind, display: Display) -> str:
    """The number and its unit, in four digits where it is converted."""
    return " ".join(filter(None, to_shown(stored, kind, display, unit_in_set(stored, kind, display), 4)))


def typed_unit(typed: str, kind: Kind) -> str | None:
    """The unit that was typed after the number: empty if there is none, and None if it is not known."""
    try:
        rest = split_number(typed)[1]
        return rest and find_unit(rest, kind).label
    except InputError:
        return None


def two_readings(stored: str) -> list[str]:
    """What a number such as 1,200 may mean."""
    if not (match := _TWO_WAYS.fullmatch(stored)):
        return []
    whole, part, rest = match.groups()
    return [f"{whole}{part}{rest}", f"{whole}.{part}".rstrip("0").rstrip(".") + rest]


def with_own_units(text: str, display: Display) -> str:
    """A hint or a message, with each of its metric figures given in the user's units too, where those are US units."""

    def converted(figure: re.Match[str]) -> str:
        kind = _IN_HINTS[figure[1]]
        if not is_customary(display.unit(kind)):
            return figure[0]
        return f"{figure[0]} ({' '.join(filter(None, to_shown(figure[0], kind, display, display.label(kind), 3)))})"

    return _FIGURE.sub(converted, text)
