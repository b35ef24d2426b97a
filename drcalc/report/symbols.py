"""The symbols of the working, and what every element's working starts from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from drcalc.line.elements import ElementResult
from drcalc.line.operation import Operation
from drcalc.line.state import at_start
from drcalc.physics.constants import GRAVITY
from drcalc.units import kinds
from drcalc.units.kinds import Kind, Unit
from drcalc.working import Working


def _kind(name: str, base: Unit, oilfield: Unit) -> Kind:
    return Kind(name, base.expression, (base, oilfield), (base.label, base.label, oilfield.label))


ACCELERATION = _kind("acceleration", Unit("m/s²", "m/s**2"), Unit("ft/s²", "foot/s**2"))
LINE_MASS_FLOW = _kind("mass flow", Unit("kg/s", "kg/s"), Unit("lb/s", "pound/s"))
RESISTANCE = _kind(
    "thermal resistance", Unit("m·K/W", "m*K/W"), Unit("h·ft·°F/Btu", "hour * foot * kg * K / (4186.8 * pound * J)")
)
COST_RATE = Kind("cost per time", "1/s", (Unit("/h", "1/hour"),), ("/h",) * 3)


@dataclass(frozen=True)
class Loss:
    """A term of the line's pressure balance. Each element says how much it adds to which."""

    symbol: str
    meaning: str
    column: str
    """In the table of pressures down the line."""


FRICTION = Loss("dp_f", "friction, in all", "Friction")
FITTINGS = Loss("dp_K", "fittings", "Fittings")
LIFT = Loss("dp_z", "lift", "Lift")
LET_DOWN = Loss("dp_v", "valves and let-downs", "Valve")
SLACK = Loss("dp_s", "lost in slack flow", "Slack")
EQUIPMENT = Loss("dp_e", "lost in other equipment", "Equipment")
LOSSES = (FRICTION, FITTINGS, LIFT, LET_DOWN, SLACK, EQUIPMENT)

MEANINGS = {
    "d_60": "density at 60 °F in kg/m³, which is the SG times 999.016",
    "t_F": "temperature in °F",
    "T_K": "temperature in K",
    "Q": "flow",
    "A": "flow area",
    "rho": "density",
    "nu": "kinematic viscosity",
    "D": "bore",
    "D_o": "outside diameter",
    "t_w": "wall",
    "S_y": "yield strength",
    "EF": "seam factor times design factor",
    "eps": "roughness",
    "L": "length",
    "z": "elevation change",
    "c": "dose",
    "r_s": "share that survives",
    "c_s": "strength of the master solution",
    "rho_p": "density of the product",
    "k_d": "decay",
    "K": "loss coefficient",
    "H": "head",
    "eta": "efficiency",
    "eta_m": "efficiency of motor and drive",
    "n_p": "pumps in parallel",
    "n_s": "pumps in series",
    "P_s": "suction",
    "P_d": "discharge",
    "P_abs": "pressure arriving, absolute",
    "P_v": "vapour pressure",
    "q_s": "velocity pressure at the suction",
    "q_d": "velocity pressure at the discharge",
    "T_1": "temperature arriving",
    "T_a": "temperature of the surroundings",
    "c_p": "heat capacity",
    "M": "molar mass",
    "m_in": "share of it that arrives",
    "gamma_on": "onset shear rate",
    "gamma_c": "critical shear rate",
    "delta_1": "slope increment at 1 ppm",
    "gamma_w": "wall shear rate, found by iteration",
    "t": "relaxation time, which is λ* if that is given, and else 0.21711 Pa·s² ÷ η0",
    "U_c": "critical velocity",
    "P_max": "peak reduction",
    "D_rig": "bore of the test rig",
    "r_rig": "its relative roughness",
    "c_0": "dose at the curve's point before, where the cubic with these a begins",
    "H_bow": "bow of the head curve, which is how far it lies over the straight line between the two points",
    "eta_bow": "bow of the efficiency curve",
    "r_m": "motor margin",
    "H_b": "head of a stage at best efficiency",
    "Q_b": "flow there",
    "Q_BEP": "flow at best efficiency, on the maker's curve",
    "N": "speed",
    "N_0": "rated speed",
    "NPSH_r": "NPSH required, from the maker",
    "Q_in": "flow by volume at the inlet's temperature",
    "rho_in": "density at the inlet",
    "k_l": "conductivity of the liquid",
    "k_w": "conductivity of the wall",
    "k_i": "conductivity of the insulation",
    "k_s": "conductivity of the soil",
    "D_m": "mean bore",
    "D_i": "diameter over any insulation",
    "z_s": "depth",
    **{loss.symbol: loss.meaning for loss in LOSSES},
    "dp_sx": "lost in slack flow up to there",
    "P_x": "pressure at the summit",
    "dp_p": "rise in all pumps",
    "dp_fx": "friction up to there",
    "dp_zx": "lift up to there",
    "q_in": "velocity pressure at the inlet",
    "q_out": "velocity pressure at the outlet",
    "P_top": "pressure over the tank's liquid",
    "r_A": "rate of neat DRA",
    "p_A": "its price",
    "p_D": "demand charge for a month",
    "t_y": "running time in a year",
    "C_E": "cost of electricity",
    "C_A": "cost of DRA",
    "C_u": "cost of the cheapest way with no DRA",
}
"""Of the symbols that several kinds of element use. A view may add its own."""


def start(operation: Operation, index: int, group: str) -> Working:
    """With the flow and the liquid as they arrive at the element."""
    run, working = operation.pressures.run, Working(operation.case.line[index].name, group, meanings=dict(MEANINGS))
    state = run.states[index]
    liquid = state.properties
    working.given(kinds.FLOW, Q=run.local_flow_at(index))
    working.given(kinds.DENSITY, rho=at_start(liquid.density))
    working.given(kinds.KINEMATIC_VISCOSITY, nu=at_start(liquid.viscosity / liquid.density))
    working.given(kinds.ABSOLUTE_PRESSURE, P_v=at_start(liquid.least_pressure))
    working.given(ACCELERATION, g=GRAVITY)
    if state.temperature is not None:
        working.given(kinds.TEMPERATURE, T_1=at_start(state.temperature))
        working.given(kinds.HEAT_CAPACITY, c_p=at_start(liquid.heat_capacity))
    return working


def as_at_the_inlet(working: Working, result: ElementResult[Any]) -> None:
    """Doses, side streams and heat duties go by the volume at the inlet's temperature."""
    working.given(kinds.FLOW, Q=result.flow_before)
    working.given(kinds.DENSITY, rho=result.arriving.liquids[0].density)


def length_kind(length: float) -> Kind:
    return kinds.DISTANCE if length >= 2000 else kinds.LENGTH


def write_temperature_after(working: Working, result: ElementResult[Any], heating: str) -> None:
    """`heating` is the formula for the pressure that turns into heat in the element."""
    if (leaving := result.leaving.temperature) is not None:
        equation = f"T_2 = T_1 + ({heating}) / (rho * c_p)"
        working.step("Temperature leaving", equation, "", at_start(leaving), kinds.TEMPERATURE)
