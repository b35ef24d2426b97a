"""The line with its outlet shut. Expected pressures are heads times weights, by hand."""

import numpy as np
import pytest

from drcalc.report.pages.upsets import upsets_line, what_happens
from drcalc.solving.upsets import upsets
from drcalc.studies.pumps import shut_in as at_the_pump
from drcalc.units.display import Display
from tests.helpers import DIESEL, G, barg, hills, pipe, pump, result_of, run
from tests.limits.built_lines import CRUDE, built_line

METRE = 840 * G / 1e5
PETROL = {"kind": "custom", "density": "740 kg/m3", "viscosity": "0.7 cSt", "vapour_pressure": "60 kPaa"}


def curve(*points):
    return [{"flow": f"{flow} m3/h", "head": f"{head} m"} for flow, head in points]


WHOLE, SHORT = curve((0, 700), (400, 600), (800, 300)), curve((200, 675), (400, 600), (800, 300))


def shut_in(*line, solve_for="flow", inlet=3, **more):
    return upsets(run(*line, flow=None, inlet=inlet, solve_for=solve_for, **more))[0]


def said(upset):
    return Display().say(what_happens(upset))


@pytest.mark.parametrize(("length", "head"), [(6e4, 700), (6e6, 690)], ids=["past the hump", "short of it"])
def test_a_humped_curve_gives_its_highest_head_between_no_flow_and_the_duty(length, head):
    # Each of the two strings has a parabola that peaks at 700 m, at 100 m³/h.
    station = pump(curve=curve((0, 330), (100, 350), (300, 270)), series=2, parallel=2)
    upset = shut_in(station, pipe(length=length))
    duty = upset.result.operation.pumps[0]
    assert (duty.flow_each * 3600 > 100) == (head == 700)
    assert barg(upset.highest_pressure) == pytest.approx(3 + METRE * (700 if head == 700 else duty.head))


@pytest.mark.parametrize(("maop", "state"), [(58, "fail"), (70, "not-checked")])
def test_a_curve_that_stops_short_can_fail_but_cannot_pass(maop, state):
    upset = shut_in(pump(curve=SHORT), pipe(max_pressure=f"{maop} barg"))
    assert (upset.state, "Enter its shut-off head" in said(upset)) == (state, state != "fail")
    assert upsets_line([upset])[0] != "good"


@pytest.mark.parametrize("station", [{"curve": SHORT}, {"head": "500 m"}])
def test_a_shutdown_settles_an_unknown_head_and_is_stated(station):
    upset = shut_in(pump(name="Origin", max_discharge_pressure="65 barg", **station), pipe(max_pressure="70 barg"))
    assert (upset.state, barg(upset.shutdowns[0])) == ("pass", pytest.approx(65))
    assert "That needs Origin shutting down at 65 barg" in said(upset)


def test_a_maximum_discharge_that_the_pump_cannot_reach_is_no_condition():
    upset = shut_in(pump(curve=WHOLE, max_discharge_pressure="65 barg"), pipe(max_pressure="70 barg"))
    assert (upset.state, upset.shutdowns) == ("pass", {})


@pytest.mark.parametrize(
    "throttle", [pump(curve=WHOLE, max_discharge_pressure="45 barg"), {"kind": "valve", "set_pressure": "20 barg"}]
)
def test_no_throttle_seals(throttle):
    line = pump(curve=WHOLE), pipe(max_pressure="70 barg"), throttle, pipe(length=2e4, max_pressure="50 barg")
    upset = shut_in(*line, solve_for="capacity")
    assert (upset.result.verdict, upset.state) == ("pass", "fail")
    assert (upset.worst.element, barg(upset.worst.value)) == (3, pytest.approx(3 + 700 * METRE))


def test_a_station_that_is_over_its_setting_is_not_said_to_be_over_a_maop():
    second = pump(curve=WHOLE, max_discharge_pressure="45 barg")
    upset = shut_in(pump(curve=WHOLE), pipe(), second, pipe(max_pressure="70 barg"), solve_for="capacity")
    assert said(upset).startswith("Over the maximum discharge")


def test_the_lightest_batch_is_the_worst_at_the_top_of_a_climb():
    line = hills([[0, 0], [20, 400]]), pipe(length=1e3, max_pressure="29 barg")
    upset = shut_in(*line, inlet=60, timeline={"duration": "9 h", "events": [{"at": "1 h", "fluid": PETROL}]})
    assert (upset.state, barg(upset.worst.value)) == ("fail", pytest.approx(60 - 400 * 740 * G / 1e5))


def test_a_light_batch_on_a_climb_and_a_heavy_one_after_it_give_more_than_either():
    events = {"duration": "30 h", "events": [{"at": "1 h", "fluid": PETROL}]}
    line = hills([[0, 0], [21, 600], [40, 0]], max_pressure="62 barg")
    upset = shut_in(line, inlet=60, outlet=45, timeline=events)
    assert (upset.state, barg(upset.highest_pressure)) == ("fail", pytest.approx(60 + 600 * (840 - 740) * G / 1e5))


def test_a_heavier_batch_raises_the_tanks_pressure_and_the_pumps_on_the_data_sheet_too():
    batch = {"duration": "9 h", "events": [{"at": "1 h", "fluid": DIESEL}]}
    tank = {"kind": "tank", "level": "15 m"}
    upset = shut_in(pump(curve=WHOLE), pipe(max_pressure="70 barg"), inlet=tank, fluid=PETROL, timeline=batch)
    pumps_own = at_the_pump(upset.result, 0)
    assert [barg(upset.highest_pressure), barg(pumps_own.discharge)] == pytest.approx([715 * METRE] * 2)
    assert pumps_own.head_allowed == pytest.approx(70 / METRE - 15)


@pytest.mark.parametrize("rise", [300, -300])
def test_a_hot_line_is_taken_hot_uphill_and_cold_downhill(rise):
    def at_the_end(fluid, **heat):
        line = pipe(length=2e4, rise=f"{rise} m", **heat), pipe(length=1, max_pressure="1 barg")
        return shut_in(*line, inlet=60, fluid=fluid).worst.value

    hot, cold = (at_the_end(CRUDE | {"temperature": f"{degrees} degC"}) for degrees in (70, 20))
    insulated = at_the_end(CRUDE, heat={"ambient": "20 degC", "u_value": "0.05 W/(m2 K)"})
    assert abs(hot - cold) > 8e4
    # Friction warms the running line by a kelvin or two.
    assert insulated == pytest.approx(max(hot, cold), abs=3e3)


@pytest.mark.parametrize("seed", range(10))
def test_random_lines_against_a_sum_of_heads(seed):
    tree = built_line(seed)
    result = result_of(tree)
    shutdowns = {point.element: barg(point.pressure) for point in result.set_points}
    pressure, over_the_maop, has_short_curve = 4.0, -np.inf, False
    for index, part in enumerate(tree["cases"][0]["line"]):
        if part["kind"] == "pump":
            flows, heads = ([float(point[key].split()[0]) for point in part["curve"]] for key in ("flow", "head"))
            to_the_duty = np.linspace(0, max(result.operation.case.flow * 3600 / part["parallel"], flows[0]), 2000)
            head = part["series"] * np.polyval(np.polyfit(flows, heads, 2), to_the_duty).max()
            pressure = max(pressure, min(pressure + head * METRE, shutdowns.get(index, np.inf)))
            has_short_curve |= flows[0] > 0 and index not in shutdowns
        elif part["kind"] == "pipe":
            levels = np.array(part["profile"]["points"])[:, 1]
            along = pressure - METRE * (levels - levels[0])
            over_the_maop = max(over_the_maop, along.max() - float(part["max_pressure"].split()[0]))
            pressure = along[-1]
    upset = upsets(result)[0]
    assert -upset.checks[0].limit.margin / 1e5 == pytest.approx(over_the_maop, abs=1e-3)
    assert upset.state == ("fail" if over_the_maop > 1e-3 else "not-checked" if has_short_curve else "pass")
