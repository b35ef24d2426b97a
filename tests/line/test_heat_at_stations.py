"""Heat that a pump, a let-down or a valve adds, and pumps in a liquid that has been warmed. Worked by hand."""

import math

import pytest
from ht import R_cylinder

from tests.helpers import DIESEL, G, flow_at, injection, pipe, plain_drop, pump, run

LIQUID = DIESEL | {"temperature": "20 degC", "heat_capacity": "2000 J/(kg K)"}
KELVIN_PER_BAR = 1e5 / (840 * 2000)
LAGGED = pipe(length=1000, heat={"ambient": "20 degC", "u_value": "0 W/(m2 K)"})
FRICTION = plain_drop(400, length=1000) / 1e5
RISE = 840 * G * 300 / 1e5
CRUDE = {"kind": "crude", "gravity": "30 API", "temperature": "60 degF", "vapour_pressure": "30 kPaa"}
CRUDE |= {"viscosity_1": "20 cSt", "temperature_1": "20 degC", "viscosity_2": "8 cSt", "temperature_2": "50 degC"}
# API MPMS 11.1, from 60 to 160 °F.
DENSITY = 141.5 / 161.5 * 999.016
_GROWTH = 341.0957 / DENSITY**2 * 100
EXPANSION = math.exp(_GROWTH * (1 + 0.8 * _GROWTH))
HEATER = {"kind": "heater", "temperature": "160 degF"}


def from_inlet(*line, fluid=LIQUID, **more):
    return run(*line, fluid=fluid, inlet=10, outlet=None, solve_for="outlet_pressure", **more)


@pytest.mark.parametrize(
    ("element", "wasted"),
    [
        (pump(head="300 m"), RISE / 3),
        (pump(head="300 m", motor_efficiency="80 %"), RISE / 3),
        (pump(head="300 m", max_discharge_pressure="25 barg"), RISE / 3 + (10 + RISE - 25)),
        (pump(head="300 m", switched_off=True), 0),
        ({"kind": "valve", "pressure_drop": "4 bar"}, 4),
        ({"kind": "valve", "set_pressure": "3 barg"}, 7),
        ({"kind": "valve", "set_pressure": "30 barg"}, 0),
    ],
)
def test_what_is_wasted_warms_the_liquid(element, wasted):
    entering, leaving = from_inlet(element, LAGGED).operation.pipes[1].temperatures
    assert entering - 293.15 == pytest.approx(wasted * KELVIN_PER_BAR, abs=1e-5)
    assert leaving - entering == pytest.approx(FRICTION * KELVIN_PER_BAR, rel=1e-5)


def test_a_pump_after_a_heater_moves_the_warm_liquids_volume():
    curve = [
        {"flow": f"{q} m3/h", "head": f"{100 - 2e-4 * q**2} m", "npsh_required": f"{q / 100} m"} for q in (0, 300, 600)
    ]
    result = from_inlet(HEATER, pump(curve=curve, motor_rating="1 MW"), LAGGED, fluid=CRUDE)
    flow, found = 400 * EXPANSION, result.operation.pumps[1]
    head = 100 - 2e-4 * flow**2
    shaft = 400 / 3600 * DENSITY * G * head / 0.75
    assert (found.head, found.npsh_required, found.shaft_power) == pytest.approx((head, flow / 100, shaft), rel=1e-5)
    limits = {check.code: check.limit for check in result.checks}
    compared = limits["motor"].value, 3600 * limits["pump-range"].value, limits["npsh"].limit
    assert compared == pytest.approx((shaft, flow, flow / 100 + 1), rel=1e-5)


def test_a_skid_after_a_heater_doses_the_volume_at_the_inlet():
    found = from_inlet(HEATER, injection(dose=10, tank_volume="2 m3"), LAGGED, fluid=CRUDE).operation.injections[1]
    assert (3600 * found.volume_rate, found.tank_lasts / 3600) == pytest.approx((0.004, 500))
    assert found.time_to_treat / 3600 == pytest.approx(math.pi / 4 * 0.307**2 * 1000 / (400 * EXPANSION), rel=1e-3)


def test_a_heaters_duty_is_on_the_flow_that_passes_it():
    line = {"kind": "delivery", "flow": "100 m3/h"}, {"kind": "heater", "temperature": "50 degC"}, LAGGED
    assert from_inlet(*line).operation.results[1].duty == pytest.approx(300 / 3600 * 840 * 2000 * 30)


@pytest.mark.parametrize("inlet", ["pipe", "tank"])
def test_the_loss_in_fittings_warms_the_liquid_as_friction_does(inlet):
    entering, leaving = run(LAGGED | {"k": 40}, fluid=LIQUID, inlet={"kind": inlet}).operation.pipes[0].temperatures
    lost = FRICTION + 40 * 420 * (400 / flow_at(1, 0.307)) ** 2 / 1e5
    assert leaving - entering == pytest.approx(lost * KELVIN_PER_BAR, rel=1e-5)


@pytest.mark.parametrize(("grade", "conductivity"), [("PE100", 0.5), ("X42", 50)])
@pytest.mark.parametrize("insulation", [0, 0.01])
def test_the_wall_and_the_insulation_are_in_series_against_ht(grade, conductivity, insulation):
    covered = 0.44 + 2 * insulation
    resistance = R_cylinder(0.36, 0.44, conductivity, 1) + (R_cylinder(0.44, covered, 0.2, 1) if insulation else 0)
    resistance += 1 / (300 * math.pi * covered)
    lagging = {"insulation": f"{insulation} m", "insulation_conductivity": "0.2 W/(m K)"} if insulation else {}
    heat = {"ambient": "0 degC", "surface_coefficient": "300 W/(m2 K)", **lagging}
    leg = pipe(None, 1000, outside_diameter="440 mm", wall="40 mm", grade=grade, heat=heat)
    # The liquid tends exponentially to the excess at which it loses its friction heat.
    settled = plain_drop(400, 0.36, 1) * 400 / 3600 * resistance
    expected = settled + (20 - settled) * math.exp(-1000 / (resistance * 400 / 3600 * 840 * 2000))
    assert from_inlet(leg).operation.pipes[0].temperatures[1] - 273.15 == pytest.approx(expected)
