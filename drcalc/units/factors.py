"""The scale and offset from a unit to its base unit.

pint works them out. Loading it takes an eighth of the launch, so its answers for the listed units are kept in a file.
"""

from __future__ import annotations

import functools
import json
import re
from pathlib import Path
from typing import Any

from drcalc.units.kinds import Kind, Unit

KEPT = Path(__file__).with_name("factors.json")
# pint's full registry is slow to load, and its barrel is not the oil barrel.
_DEFINITIONS = """
u- = 1e-6; m- = 1e-3; c- = 1e-2; k- = 1e3; M- = 1e6
m = [length]; s = [time]; g = [mass]; K = [temperature]; mol = [substance]; one = []
percent = one / 100; ppm = one / 1e6
degC = K; offset: 273.15
degF = 5 / 9 * K; offset: 233.15 + 200 / 9
minute = 60 * s; hour = 60 * minute; day = 24 * hour
inch = 0.0254 * m; foot = 12 * inch; mile = 5280 * foot
litre = m ** 3 / 1000; gallon = 231 * inch ** 3; barrel = 42 * gallon; imperial_gallon = 4.54609 * litre
pound = 453.59237 * g; gravity = 9.80665 * m / s ** 2
J = kg * m ** 2 / s ** 2; W = J / s; horsepower = 550 * foot * pound * gravity / s
Pa = J / m ** 3; bar = 1e5 * Pa; atm = 101325 * Pa; psi = pound * gravity / inch ** 2; at = kg * gravity / cm ** 2
"""


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(re.split(r"\n|; (?!offset)", _DEFINITIONS))


def by_pint(expression: str, base: str) -> tuple[float, float]:
    quantity = _registry().Quantity
    if expression.startswith("deg"):
        offset = quantity(0.0, expression).m_as(base)
        return quantity(1.0, f"delta_{expression}").m_as(base), offset
    one = quantity(1.0 * _registry().parse_expression(expression))
    return float(one.m_as(base)), 0.0


def base_of(unit: Unit, kind: Kind) -> str:
    return {"kinematic": "m**2/s", "per-volume": "1/m**3", "mass": "kg/s"}.get(unit.form, kind.base)


@functools.cache
def _kept() -> dict[str, dict[str, list[float]]]:
    factors: dict[str, dict[str, list[float]]] = json.loads(KEPT.read_text("utf-8"))
    return factors


@functools.cache
def scale_and_offset(unit: Unit, kind: Kind) -> tuple[float, float]:
    base = base_of(unit, kind)
    scale, offset = _kept().get(base, {}).get(unit.expression) or by_pint(unit.expression, base)
    return scale, offset
