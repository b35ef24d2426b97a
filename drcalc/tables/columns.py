"""The columns that each kind of table may have."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from drcalc.fields.declare import Spec, declared_fields
from drcalc.units import kinds
from drcalc.units.kinds import Kind

Holds = Literal["numbers", "chainage", "degrees", "times", "grades"]


@dataclass(frozen=True)
class Wanted:
    key: str
    label: str
    kind: Kind
    required: bool = True
    may_have_gaps: bool = False
    holds: Holds = "numbers"
    unless: tuple[tuple[str, ...], ...] = ()
    """Sets of other columns, any of which can stand in for this one."""

    @property
    def is_text(self) -> bool:
        return self.holds in ("times", "grades")

    @property
    def needs_unit(self) -> bool:
        return self.kind is not kinds.NUMBER and not self.is_text

    @property
    def name(self) -> str:
        """Within a sentence."""
        return self.label if self.label[:2].isupper() else self.label.lower()

    def is_missing(self, present: Collection[str]) -> bool:
        return self.required and not any(all(key in present for key in way) for way in ((self.key,), *self.unless))


TRIAL = (
    Wanted("time", "Time", kinds.HOURS, required=False, holds="times"),
    Wanted("date", "Date", kinds.NUMBER, required=False, holds="times"),
    Wanted("flow", "Flow", kinds.LINE_FLOW),
    Wanted("temperature", "Temperature", kinds.TEMPERATURE, required=False),
    Wanted("dose", "Dose", kinds.DOSE, unless=(("injection_rate",),)),
    Wanted("injection_rate", "Injection rate", kinds.INJECTION_RATE, required=False),
    Wanted("inlet_pressure", "Inlet pressure", kinds.READ_PRESSURE, unless=(("pressure_drop",),)),
    Wanted("outlet_pressure", "Outlet pressure", kinds.READ_PRESSURE, unless=(("pressure_drop",),)),
    Wanted("pressure_drop", "Pressure drop", kinds.PRESSURE_DROP, required=False),
    Wanted("distance", "Distance to the second gauge", kinds.LENGTH, required=False),
)
_PLACES = (("latitude", "longitude"), ("easting", "northing"))
PROFILE = (
    Wanted("distance", "Distance", kinds.LENGTH, holds="chainage", unless=_PLACES),
    Wanted("elevation", "Elevation", kinds.LENGTH, may_have_gaps=True),
    Wanted("latitude", "Latitude", kinds.NUMBER, required=False, holds="degrees"),
    Wanted("longitude", "Longitude", kinds.NUMBER, required=False, holds="degrees"),
    Wanted("easting", "Easting", kinds.LENGTH, required=False),
    Wanted("northing", "Northing", kinds.LENGTH, required=False),
    Wanted("max_pressure", "MAOP", kinds.PRESSURE, required=False, may_have_gaps=True),
)
SURVEY = (
    *PROFILE,
    Wanted("wall", "Wall", kinds.BORE, required=False, may_have_gaps=True),
    Wanted("grade", "Grade", kinds.NUMBER, required=False, holds="grades"),
)
"""For a pipe whose outside diameter is known."""
VISCOSITIES = (
    Wanted("shear_rate", "Shear rate", kinds.SHEAR_RATE),
    Wanted("viscosity", "Viscosity", kinds.DYNAMIC_VISCOSITY),
)
CURVES = (
    Wanted("viscosity", "Viscosity", kinds.KINEMATIC_VISCOSITY),
    Wanted("dose", "Dose", kinds.DOSE),
    Wanted("drag_reduction", "Drag reduction", kinds.FRACTION),
)
"""A vendor's curves by viscosity, with a row for each point."""


def columns_of(row: type[Spec]) -> tuple[Wanted, ...]:
    """For a list of rows in a project, such as a pump curve. The first two columns must be there."""
    fields = enumerate(declared_fields(row).items())
    return tuple(Wanted(key, field.label, field.kind, place < 2, place >= 2) for place, (key, field) in fields)
