"""A pipe's heat loss as it is typed."""

from __future__ import annotations

import math
from typing import ClassVar

from drcalc.fields.declare import Entry, Spec, quantity
from drcalc.fields.reader import Reader
from drcalc.line.heat_loss import HeatLoss
from drcalc.physics import heat
from drcalc.physics.constants import ZERO_CELSIUS
from drcalc.units import kinds

_INSULATION = ("insulation", "insulation_conductivity")
_WAYS = {
    "Burial depth": ("depth", "soil_conductivity", *_INSULATION),
    "Outside film": ("surface_coefficient", *_INSULATION),
    "Overall U": ("u_value",),
}
_CONDUCTIVITIES = (1e-3, 500.0)


class HeatSpec(Spec):
    ALTERNATIVES: ClassVar = (_WAYS,)

    ambient: Entry = quantity(
        "Surroundings", kinds.TEMPERATURE, (ZERO_CELSIUS - 70, ZERO_CELSIUS + 100), "Of the ground, air or water."
    )
    depth: Entry = quantity("Burial depth", kinds.LENGTH, (1e-3, 1e3), "From the surface to the pipe's centre line.")
    soil_conductivity: Entry = quantity("Soil conductivity", kinds.CONDUCTIVITY, _CONDUCTIVITIES, "From a survey.")
    surface_coefficient: Entry = quantity(
        "Outside film", kinds.HEAT_TRANSFER, (0.01, 1e5), "In air or water: its coefficient, with radiation."
    )
    insulation: Entry = quantity("Insulation", kinds.BORE, (0, 5), "Its thickness. Leave it blank for bare pipe.")
    insulation_conductivity: Entry = quantity(
        "Its conductivity", kinds.CONDUCTIVITY, _CONDUCTIVITIES, "Of the insulation, from its data sheet."
    )
    u_value: Entry = quantity("Overall U", kinds.HEAT_TRANSFER, (0, 1e5), "On the area of the bore.")


def build_heat_loss(read: Reader[HeatSpec], outside: float, *, is_plastic: bool) -> HeatLoss:
    """`outside` is the pipe's diameter without its insulation; NaN where the bore is solved for."""
    ambient, way = read.value("ambient"), read.way(_WAYS)
    if way == "Overall U":
        return HeatLoss(ambient, read.value("u_value"))
    if way is None:
        read.stop("u_value", "the heat loss needs an overall U, a depth with the soil, or an outside film")
    is_insulated = any(map(read.has, _INSULATION))
    thickness, lagging = (read.value(key) for key in _INSULATION) if is_insulated else (0.0, math.inf)
    wall = heat.POLYETHYLENE_CONDUCTIVITY if is_plastic else heat.STEEL_CONDUCTIVITY
    if way != "Burial depth":
        return HeatLoss(ambient, None, wall, thickness, lagging, surface_coefficient=read.value("surface_coefficient"))
    depth = read.value("depth")
    if depth <= outside / 2 + thickness:
        read.refuse("depth", "it is measured to the centre line, so it must be more than the pipe's outer radius")
    return HeatLoss(ambient, None, wall, thickness, lagging, depth, read.value("soil_conductivity"))
