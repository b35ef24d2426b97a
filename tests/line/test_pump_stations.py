"""Stations of several pumps, with counts that differ from each other and from 1.

Expected values are by hand. One pump gives 100 − 0.0015 q² metres at q m³/h, and needs an NPSH of 2 + 0.0002 q².
"""

import math

import pytest

from drcalc.report.as_json import result_as_json
from drcalc.units.display import Display
from tests.helpers import G, injection, pipe, plain_drop, pump, run

WEIGHT = 840 * G
CURVE = [
    {"flow": f"{q} m3/h", "head": f"{100 - 0.0015 * q**2} m", "npsh_required": f"{2 + 0.0002 * q**2} m"}
    for q in (0, 100, 200)
]
COUNTS = pytest.mark.parametrize(("parallel", "series"), [(3, 2), (2, 3), (1, 2), (2, 1)])
EACH = 120.0
HEAD_EACH = 100 - 0.0015 * EACH**2
SHAFT_EACH = WEIGHT * EACH / 3600 * HEAD_EACH / 0.75


def station(parallel, series, inlet=3, **more):
    line = pump(curve=CURVE, parallel=parallel, series=series, **more), pipe(length=2000)
    return run(*line, flow=EACH * parallel, inlet=inlet, outlet=None, solve_for="outlet_pressure")


def check(result, code):
    return next(check for check in result.checks if check.code == code)


@COUNTS
@pytest.mark.parametrize(("spare", "state"), [(0.1, "pass"), (-0.1, "fail")])
def test_the_npsh_that_is_required_is_at_one_pumps_flow(parallel, series, spare, state):
    required = 2 + 0.0002 * EACH**2
    tank = {"kind": "tank", "pressure": f"{2000 + WEIGHT * (required + 1 + spare)!r} Paa"}
    result = station(parallel, series, inlet=tank)
    npsh = check(result, "npsh")
    assert (npsh.state, npsh.limit.limit, npsh.limit.margin) == (
        state,
        pytest.approx(required + 1),
        pytest.approx(spare),
    )
    assert result.operation.pumps[0].npsh_required == pytest.approx(required)


@COUNTS
@pytest.mark.parametrize(("load", "state"), [(0.98, "pass"), (1.02, "fail")])
def test_each_motor_drives_one_pump(parallel, series, load, state):
    result = station(parallel, series, motor_rating=f"{SHAFT_EACH / load!r} W")
    motor, found = check(result, "motor"), result.operation.pumps[0]
    assert (motor.state, motor.limit.value) == (state, pytest.approx(SHAFT_EACH))
    assert found.motor_load == pytest.approx(load)
    assert found.shaft_power == pytest.approx(SHAFT_EACH * parallel * series)


@COUNTS
def test_a_motor_is_chosen_for_one_pump(parallel, series):
    # 28.7 kW at the shaft and 15% make 33.0 kW, or 44.3 hp.
    found = result_as_json(station(parallel, series), Display())["pumps"][0]
    assert (found["iec_motor_w"], found["nema_motor_w"]) == pytest.approx((37e3, 50 * 745.7), rel=1e-4)


@COUNTS
@pytest.mark.parametrize("solve_for", ["pump_speed", "pump_trim"])
def test_a_solved_speed_or_trim_shares_the_head_between_pumps_in_series(parallel, series, solve_for):
    # By the affinity laws, one pump gives 100 s² − 0.0015 q² at the setting s.
    flow, head = EACH * parallel, 55.0 * series
    rise = head - plain_drop(flow, length=2000) / WEIGHT
    line = (
        pump(curve=CURVE, parallel=parallel, series=series, rated_speed="3000 rpm"),
        pipe(length=2000, rise=f"{rise} m"),
    )
    found = result_as_json(run(*line, flow=flow, inlet=3, solve_for=solve_for), Display())["pumps"][0]
    setting = math.sqrt((55 + 0.0015 * EACH**2) / 100)
    expected = (3000 * setting, 100) if solve_for == "pump_speed" else (3000, 100 * setting)
    assert (found["speed_rpm"], found["trim_pct"]) == pytest.approx(expected, rel=1e-5)
    assert (found["head_m"], found["throttled_pa"]) == (pytest.approx(head, rel=1e-5), pytest.approx(0, abs=10))


@pytest.mark.parametrize(("motor", "drive"), [(90, 100), (100, 80), (94, 85)])
def test_energy_is_paid_for_at_the_wire(motor, drive):
    losses = {"motor_efficiency": f"{motor} %", "drive_efficiency": f"{drive} %"}
    line = pump(**losses), injection(dose=10, price="4 /L"), pipe()
    result = run(*line, inlet=3, solve_for="pump_head", prices={"energy": "0.12 /kWh"})
    # 10 ppm takes 10/(9 + 16) of the friction off.
    untreated = 400 / 3600 * plain_drop(400) / (0.75 * motor / 100 * drive / 100)
    assert result.operation.pumps[0].electrical_power == pytest.approx(0.6 * untreated, rel=1e-5)
    assert result.costs.energy == pytest.approx(0.6 * untreated * 0.12 / 3.6e6, rel=1e-5)
    assert result.costs.additive == pytest.approx(400 / 3600 * 10e-6 * 4000)
