"""The kinds of liquid that a case can name, and how each becomes a `Liquid`."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field

from drcalc.errors import InputError
from drcalc.fields.declare import Entry, Spec, choice, quantity, text, yes_or_no
from drcalc.fields.reader import Reader
from drcalc.liquids import oils
from drcalc.liquids.aqueous import property_table
from drcalc.liquids.liquid import Base, Liquid, Thermal
from drcalc.physics.constants import ZERO_CELSIUS, Array, Numbers
from drcalc.units import kinds
from drcalc.units.bases import STANDARD_TEMPERATURES

_OIL_TEMPERATURES = (ZERO_CELSIUS - 50, ZERO_CELSIUS + 150)
_OIL_VISCOSITIES = (oils.LEAST_VISCOSITY, 1.0)
_FLOWING = "As it enters the line. It stays so, unless the pipes are given a heat loss."
_POUR = "Results warn where the liquid is colder."
_VAPOUR = "At the flowing temperature. It sets where the line runs slack, and the NPSH. If blank, zero is used."


def _from_table(read: Reader[Spec], kind: str, base: Base, source: str, fraction: float = 0.0) -> Liquid:
    temperature = read.value("temperature")
    read.check()
    table = property_table(kind)
    coldest = table.coldest(fraction)
    if temperature < coldest - 1e-6:
        read.stop("temperature", f"this mixture freezes at {coldest - ZERO_CELSIUS:.1f} °C, so it must be warmer")
    density, viscosity, vapour = table.properties(temperature, fraction)
    if base == "glycol":
        # Read from water's own table, which is finer and has no bend at 0 °C to cut across.
        vapour = property_table("water").properties(max(temperature, ZERO_CELSIUS))[2]
    standard = tuple(table.properties(at, fraction)[0] for at in STANDARD_TEMPERATURES.values())

    def laws(temperatures: Array) -> tuple[Array, Array, Numbers, Array, Array]:
        densities, viscosities, vapours, capacities, conductivities = table.columns(temperatures, fraction)
        if base == "glycol":
            vapours = property_table("water").columns(temperatures, 0.0)[2]
        return densities, viscosities, vapours, capacities, conductivities

    name, span = LIQUID_KINDS[kind], (coldest, table.warmest)
    liquid = Liquid(name, density, viscosity, vapour, temperature, base, source, standard_densities=standard)
    return replace(liquid, thermal=Thermal(span, span, laws))


class AnyLiquidSpec(Spec):
    takes_additive: Entry = yes_or_no(
        "Takes additive", "If blank: yes, but for jet fuel. The skids stop while one that takes none passes.", rare=True
    )
    additive_limit: Entry = quantity(
        "Additive limit", kinds.DOSE, (0, 1e5), "On all that is injected into it, which pumps do not lower.", rare=True
    )


class WaterSpec(AnyLiquidSpec):
    kind: Literal["water"]
    temperature: Entry = quantity("Temperature", kinds.TEMPERATURE, (ZERO_CELSIUS, ZERO_CELSIUS + 200), _FLOWING)

    def build(self, read: Reader[Self]) -> Liquid:
        return _from_table(read, "water", "water", "CoolProp (IAPWS-95)")


class SeawaterSpec(AnyLiquidSpec):
    kind: Literal["seawater"]
    temperature: Entry = quantity("Temperature", kinds.TEMPERATURE, (ZERO_CELSIUS, ZERO_CELSIUS + 120), _FLOWING)
    salinity: Entry = quantity("Salinity", kinds.SALINITY, (0, 0.12), "Salt by mass.", "35 g/kg")

    def build(self, read: Reader[Self]) -> Liquid:
        return _from_table(read, "seawater", "brine", "CoolProp (MITSW)", read.value("salinity"))


class GlycolSpec(AnyLiquidSpec):
    kind: Literal["ethylene-glycol", "propylene-glycol"]
    temperature: Entry = quantity("Temperature", kinds.TEMPERATURE, (ZERO_CELSIUS - 52, ZERO_CELSIUS + 100), _FLOWING)
    concentration: Entry = quantity("Glycol by mass", kinds.FRACTION, (0, 0.6), "The rest is water.")

    def build(self, read: Reader[Self]) -> Liquid:
        source = "CoolProp; the vapour pressure is that of water, which is higher"
        return _from_table(read, self.kind, "glycol", source, read.value("concentration"))


def _oil(
    read: Reader[Spec], kind: str, density_60: float, points: list[tuple[float, float]], cautions: list[tuple[str, str]]
) -> Liquid:
    temperature, vapour = read.value("temperature"), read.optional("vapour_pressure")
    read.check()
    viscosity = float(oils.viscosities(temperature, *points))
    if math.isnan(viscosity):
        read.stop("temperature", "the two viscosities give none within ASTM D341's range at this temperature")
    coldest, warmest = sorted(point[0] for point in points)
    if not coldest - 0.5 <= temperature <= warmest + 0.5:
        why = "The temperature is outside the two at which the viscosity is known, so the viscosity is extrapolated."
        cautions = [*cautions, (why, "Use a viscosity measured near the flowing temperature, above all near wax.")]
    assay = oils.Assay(density_60, tuple(points), kind == "crude")
    density, *standard = (float(assay.density(at)) for at in (temperature, *STANDARD_TEMPERATURES.values()))

    def laws(at: Array) -> tuple[Array, Array, Numbers, Array, Array]:
        densities = assay.density(at)
        thermal = oils.heat_capacity(density_60, at), oils.conductivity(density_60, at)
        return densities, densities * oils.viscosities(at, *points), math.nan, *thermal

    charted = oils.charted_temperatures(*points)
    span = max(charted[0], _OIL_TEMPERATURES[0]), min(charted[1], _OIL_TEMPERATURES[1])
    source = "API MPMS 11.1 and ASTM D341"
    return Liquid(
        LIQUID_KINDS[kind],
        density,
        density * viscosity,
        vapour,
        temperature,
        "oil",
        source,
        cautions=tuple(cautions),
        standard_densities=tuple(standard),
        thermal=Thermal(span, (coldest, warmest), laws),
        pour_point=read.optional("pour_point"),
        assay=assay,
    )


class OilSpec(AnyLiquidSpec):
    kind: Literal["crude", "fuel"]
    temperature: Entry = quantity("Temperature", kinds.TEMPERATURE, _OIL_TEMPERATURES, _FLOWING)
    gravity: Entry = quantity("Gravity at 60 °F", kinds.GRAVITY, (610.6, 1163.5), "API gravity, SG or density.")
    viscosity_1: Entry = quantity("Viscosity 1", kinds.KINEMATIC_VISCOSITY, _OIL_VISCOSITIES, "From an assay.")
    temperature_1: Entry = quantity("at", kinds.TEMPERATURE, _OIL_TEMPERATURES, "The temperature of viscosity 1.")
    viscosity_2: Entry = quantity("Viscosity 2", kinds.KINEMATIC_VISCOSITY, _OIL_VISCOSITIES, "From an assay.")
    temperature_2: Entry = quantity("at", kinds.TEMPERATURE, _OIL_TEMPERATURES, "The temperature of viscosity 2.")
    vapour_pressure: Entry = quantity("Vapour pressure", kinds.ABSOLUTE_PRESSURE, (0, 2e7), _VAPOUR)
    pour_point: Entry = quantity("Pour point", kinds.TEMPERATURE, _OIL_TEMPERATURES, _POUR, rare=True)

    def build(self, read: Reader[Self]) -> Liquid:
        points = [(read.value(f"temperature_{n}"), read.value(f"viscosity_{n}")) for n in (1, 2)]
        if abs(points[0][0] - points[1][0]) < 1:
            read.refuse("temperature_2", "the two temperatures must be at least 1 °C apart")
        elif (points[0][0] - points[1][0]) * (points[0][1] - points[1][1]) >= 0:
            read.refuse("viscosity_2", "the viscosity must be lower at the higher temperature")
        return _oil(read, self.kind, read.value("gravity"), points, [])


class TypicalFuelSpec(AnyLiquidSpec):
    # Density, and two (kelvin, m²/s) points, of the sample oils in NOAA's OilLibrary.
    SAMPLES: ClassVar = {
        "diesel": (870.0, [(273.0, 6.5e-6), (311.0, 2.27e-6)]),
        "petrol": (750.0, [(273.15, 1.32e-6), (311.0, 0.86e-6)]),
        "jet": (810.0, [(255.0, 6.9e-6), (313.0, 1.3e-6)]),
    }

    kind: Literal["diesel", "petrol", "jet"]
    temperature: Entry = quantity("Temperature", kinds.TEMPERATURE, _OIL_TEMPERATURES, _FLOWING)
    vapour_pressure: Entry = quantity("Vapour pressure", kinds.ABSOLUTE_PRESSURE, (0, 2e7), _VAPOUR)
    pour_point: Entry = quantity("Pour point", kinds.TEMPERATURE, _OIL_TEMPERATURES, _POUR, rare=True)

    def build(self, read: Reader[Self]) -> Liquid:
        why = "The properties are those of one sample fuel (NOAA OilLibrary); a real batch can differ widely."
        cautions = [(why, "For a signed calculation, enter the batch's gravity and viscosities.")]
        if self.kind == "petrol" and not read.has("vapour_pressure"):
            cautions.append(("Petrol is volatile, and no vapour pressure is given.", "Enter the batch's value."))
        density, points = self.SAMPLES[self.kind]
        return _oil(read, self.kind, density, points, cautions)


class CustomLiquidSpec(AnyLiquidSpec):
    kind: Literal["custom"]
    density: Entry = quantity("Density", kinds.DENSITY, (300, 3000), "At the flowing temperature; or SG, or API.")
    viscosity: Entry = quantity("Viscosity", kinds.VISCOSITY, (1e-5, 1e3), "Dynamic or kinematic, with no additive.")
    vapour_pressure: Entry = quantity("Vapour pressure", kinds.ABSOLUTE_PRESSURE, (0, 2e7), _VAPOUR)
    pour_point: Entry = quantity("Pour point", kinds.TEMPERATURE, _OIL_TEMPERATURES, _POUR, rare=True)
    base: Entry = choice(
        "Base",
        {"water": "Water", "oil": "Oil"},
        "Decides which additives dissolve. If blank: water from 950 kg/m³ and up to 10 cSt, otherwise oil.",
        rare=True,
    )
    temperature: Entry = quantity(
        "Temperature",
        kinds.TEMPERATURE,
        (100, 900),
        "As it enters. Heat loss needs it, and so does a tested range.",
        rare=True,
    )
    name: str = text("Name", "Shown in results and on the sheet.", rare=True)
    heat_capacity: Entry = quantity("Heat capacity", kinds.HEAT_CAPACITY, (100, 2e4), "For heat loss.", rare=True)

    def build(self, read: Reader[Self]) -> Liquid:
        read.require("viscosity")
        density, viscosity, vapour = read.value("density"), read.quantity("viscosity"), read.optional("vapour_pressure")
        name = self.name.strip() or "Custom liquid"
        base, temperature = read.choice("base"), read.optional("temperature")
        capacity, pour_point = read.optional("heat_capacity") or math.nan, read.optional("pour_point")
        read.check()
        assert viscosity
        dynamic = viscosity.value * (density if viscosity.unit.form == "kinematic" else 1)
        guess: Base = "water" if density >= 950 and dynamic / density <= 10e-6 else "oil"
        liquid = Liquid(name, density, dynamic, vapour, temperature, base or guess, "as entered", base is None)
        return replace(liquid, heat_capacity=capacity, pour_point=pour_point)


class NamedLiquidSpec(Spec):
    kind: Literal["named"]
    name: str = text("Name", "Of one of the project's liquids.")


_Described = WaterSpec | SeawaterSpec | GlycolSpec | OilSpec | TypicalFuelSpec | CustomLiquidSpec
DescribedLiquidSpec = Annotated[_Described, Field(discriminator="kind")]
LiquidSpec = Annotated[_Described | NamedLiquidSpec, Field(discriminator="kind")]
FindLiquid = Callable[[str], Liquid]
LIQUID_KINDS = {
    "water": "Water",
    "seawater": "Seawater",
    "ethylene-glycol": "Ethylene glycol and water",
    "propylene-glycol": "Propylene glycol and water",
    "crude": "Crude oil",
    "fuel": "Refined fuel",
    "diesel": "Typical diesel",
    "petrol": "Typical petrol",
    "jet": "Typical jet fuel",
    "custom": "Custom liquid",
    "named": "One of the project's liquids",
}


def build_liquid(read: Reader[LiquidSpec], find_named: FindLiquid | None = None) -> Liquid:
    spec = read.spec
    if isinstance(spec, NamedLiquidSpec):
        if find_named is None:
            read.stop("kind", "one of the project's liquids cannot be used here; describe the liquid itself")
        try:
            return find_named(spec.name.strip())
        except InputError as error:
            read.stop("name", str(error))
    takes_additive = read.yes_or_no("takes_additive", if_blank=spec.kind != "jet")
    limit = read.optional("additive_limit")
    liquid = spec.build(read)  # type: ignore[arg-type]
    return replace(liquid, takes_additive=takes_additive, additive_limit=limit)
