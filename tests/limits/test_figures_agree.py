"""The figures of one result agree with each other, and with what was typed, on lines of every kind."""

import random
from dataclasses import replace

import numpy as np
import pytest

from drcalc.solving.calculate import assess
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.notices import timeline_notices
from drcalc.solving.upsets import upsets
from tests.helpers import (
    DIESEL,
    WATER,
    G,
    barg,
    codes,
    flow_at,
    hills,
    injection,
    message,
    pipe,
    plain_drop,
    pump,
    result_of,
    run,
)
from tests.limits.built_lines import built_line

CURVE = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((100, 300), (200, 270), (300, 200))]


def varied(seed):
    """With a side stream, a valve, fittings and a station that is switched off."""
    rng = random.Random(seed)
    tree = built_line(seed, rng.choice(["capacity", "flow"]), heated=seed % 4 == 0, allow_slack=seed % 3 == 0)
    line = tree["cases"][0]["line"]
    line[2]["k"] = 20
    side = {"kind": rng.choice(["delivery", "receipt"]), "flow": "60 m3/h"}
    line[3:3] = [side, {"kind": "valve", "kv": 900}, pump(switched_off=True), pipe(0.4, 500, max_pressure="99 barg")]
    return tree


@pytest.mark.parametrize("seed", range(12))
def test_the_checks_and_the_summary_are_those_of_the_gradient(seed):
    result = result_of(varied(seed))
    found, checks = result.operation, {check.code: check for check in result.checks}
    grade, running = found.grade, [one for one in found.pumps.values() if one.pump.is_running]
    assert found.highest_pressure == pytest.approx(max(grade.pressure.max(), *(one.discharge for one in running)))
    assert checks["max-pressure"].limit.margin == pytest.approx((grade.limit - grade.pressure).min(), abs=60)
    assert grade.pressure.min() >= found.case.liquid.least_pressure - 50
    assert all(0 <= one.reduction <= one.most_reduction < 1 for one in found.pipes.values())
    off = [one for one in found.pumps.values() if not one.pump.is_running]
    assert [(one.head, one.efficiency, one.shaft_power) for one in off] == [(0, None, 0)]
    lost = sum(one.friction + one.fittings_loss + one.lift + one.slack_loss for one in found.pipes.values())
    lost += sum(found.results[index].loss for index in found.case.restrictions) + sum(one.let_down for one in running)
    gained = sum(one.density * G * one.head for one in running)
    assert found.pressures.totals[-1] - found.pressures.totals[0] == pytest.approx(gained - lost, abs=1e-3)


def test_the_highest_pressure_is_the_inlets_where_a_valve_comes_first():
    found = run({"kind": "valve", "pressure_drop": "5 bar"}, pipe()).operation
    assert found.highest_pressure == pytest.approx(401_325 + plain_drop(400) + 5e5)


@pytest.mark.parametrize(("flow", "state"), [(290, "fail"), (310, "pass"), (890, "pass"), (910, "fail")])
def test_both_ends_of_a_curve_are_for_each_pump_in_parallel(flow, state):
    station = pump(curve=CURVE, parallel=3, series=2)
    result = run(station, pipe(length=1e3), flow=float(flow), inlet=3, outlet=None, solve_for="outlet_pressure")
    assert next(check.state for check in result.checks if check.code == "pump-range") == state


def test_only_what_a_line_has_is_checked():
    dry = {key: value for key, value in DIESEL.items() if key != "vapour_pressure"}
    assert [check.code for check in run(pipe(), fluid=dry).checks] == ["max-pressure", "packed", "surge"]


@pytest.mark.parametrize(("least", "state"), [(28, "pass"), (30, "not-checked")])
def test_fittings_at_the_start_lower_a_summit_by_the_share_that_was_spread_after_it(least, state):
    # K = 500 loses 4.7 bar. Spread, the summit has 31.2 barg, and half of that loss less with them all before it.
    line = hills([[0, 0], [10, 200], [20, 0]], k=500, min_pressure=f"{least} barg")
    result = run(line, inlet=55.5, outlet=None, solve_for="outlet_pressure")
    check = next(check for check in result.checks if check.code == "min-pressure")
    assert (barg(check.limit.value), check.state) == (pytest.approx(31.2, abs=0.5), state)


@pytest.mark.parametrize(("shut_off", "warned"), [(280, True), (320, False)])
def test_a_pump_that_cannot_start_its_flow_from_rest_is_warned_of(shut_off, warned):
    curve = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((0, shut_off), (200, 340), (500, 250))]
    result = run(pump(curve=curve), pipe(length=2e3, rise="300 m"), flow=None, inlet=3, solve_for="flow")
    assert ("shut-off" in codes(result)) == warned


@pytest.mark.parametrize(("depth", "status"), [(0.1, "no-solution"), (1.0, "ok")])
def test_a_bore_that_is_solved_for_must_stay_buried(depth, status):
    heat = {"ambient": "10 degC", "depth": f"{depth} m", "soil_conductivity": "1.4 W/(m K)"}
    assert run(pipe(None, heat=heat), fluid=WATER, inlet=40, solve_for="diameter").status == status


def test_a_skid_that_binds_is_the_bottleneck_even_where_its_leg_is_let_down():
    line = injection(dose=20, skid_capacity="6 L/h"), pipe(max_pressure="50 barg")
    result = run(*line, flow=None, inlet=60, solve_for="capacity")
    assert (result.bottleneck.code, result.operation.case.flow * 3600) == ("skid-capacity", pytest.approx(300))


def test_the_station_that_throttles_is_named_where_no_inlet_pressure_will_do():
    result = run(pump(name="Origin", head="100 m", max_discharge_pressure="20 barg"), pipe())
    lack = (plain_drop(400) - 17e5) / 1e5
    assert f"With Origin at the most that it lets through, the pressure is short by {lack:.3g} bar" in message(
        result, "no-solution"
    )


def test_a_line_with_no_skid_has_no_set_points_that_carry_too_much():
    line = run(pipe(), flow=None, inlet=40, solve_for="capacity").operation.case
    statuses = [assess(replace(line, flow=share * line.flow, solve_for="dose")).status for share in (0.99, 1.01)]
    assert statuses == ["ok", "no-solution"]


def test_a_limit_before_the_first_dosed_pipe_fails_the_verdict_and_leaves_the_dose():
    line = pipe(length=100), pipe(length=100, min_pressure="55 barg"), injection(), pipe()
    result = run(*line, flow=550.0, inlet=50, solve_for="dose")
    assert (result.status, result.broken, result.operation.case.is_dosed) == ("ok", {("min-pressure", 1)}, True)


def test_a_trip_after_which_no_flow_is_left_fails():
    line = injection(dose=40), pipe(), {"kind": "delivery", "flow": "480 m3/h"}, pipe(length=100)
    shortfall = upsets(run(*line, flow=None, inlet=50, solve_for="flow", shortfall="10 %"))[-1]
    assert (shortfall.flow, shortfall.verdict) == (None, "fail")


@pytest.mark.parametrize("delivery", [0, 200])
def test_the_safe_flow_is_within_one_per_cent_of_the_untreated_capacity_where_that_binds(delivery):
    def line(dose):
        tail = [{"kind": "delivery", "flow": f"{delivery} m3/h"}, pipe(length=100)] * bool(delivery)
        ground = hills([[0, 0], [50, 330], [100, 0]], min_pressure="2 barg")
        return run(injection(dose=dose), ground, *tail, flow=None, inlet=60, solve_for="capacity")

    untreated, safe = line(0).operation.case.flow * 3600, upsets(line(30))[1].safe.flow * 3600
    assert 0.99 * (untreated - delivery) < safe - delivery < untreated - delivery


def test_advice_repeats_no_set_point_that_stays_as_it_is():
    ground = hills([[0, 0], [50, 330], [100, 0]], min_pressure="2 barg", max_pressure="60 barg")
    for station in (pump(head="900 m"), pump(head="900 m", max_discharge_pressure="55 barg")):
        result = run(station, injection(dose=30), ground, flow=None, inlet=3, solve_for="capacity")
        trip = upsets(result)[1]
        assert (len(result.set_points), trip.verdict, trip.safe.set_points) == (1, "fail", ())


@pytest.mark.parametrize(("allowed", "outlet"), [(False, None), (True, 401_325)])
def test_heads_that_hold_a_flow_over_a_summit_hold_back_pressure_unless_slack_is_allowed(allowed, outlet):
    events = {"duration": "40 h", "hold": "flow", "events": [{"at": "0 h", "dose": "20 ppm"}]}
    line = pump(), injection(dose=0), hills([[0, 0], [50, 500], [80, 0]])
    timeline = run_timeline(
        run(*line, flow=300.0, inlet=3, solve_for="pump_head", timeline=events, allow_slack=allowed)
    )
    packed = 2000 + 500 * 840 * G - plain_drop(300, length=3e4) * (1 - 20 / 41)
    assert (timeline.verdict, timeline.report.outlet[-1]) == ("pass", pytest.approx(outlet or packed))


def test_a_hot_line_ends_untreated_in_a_batch_that_takes_no_additive():
    line = pipe(heat={"ambient": "5 degC", "u_value": "2 W/(m2 K)"})
    diesel, jet = ({"kind": kind, "temperature": "40 degC"} for kind in ("diesel", "jet"))
    events = {"duration": "2 h", "events": [{"at": "1 h", "fluid": jet}]}
    keys = {"flow": None, "inlet": 50, "solve_for": "flow"}
    timeline = run_timeline(run(injection(dose=20), line, fluid=diesel, timeline=events, **keys))
    assert timeline.end.flow == pytest.approx(run(line, fluid=jet, **keys).operation.case.flow)


def test_a_stretch_over_two_slopes_is_as_full_as_its_parts_are_on_average():
    def stretch(*fall):
        (only,) = run(hills([[0, 0], [1, 900], *fall]), flow=300.0).operation.slack
        return only

    steep, gentle, both = stretch([4, 0]), stretch([31, 0]), stretch([2, 600], [22, 0])
    lengths = np.array([1000, both.length - 1000])
    assert both.fill == pytest.approx(np.average([steep.fill, gentle.fill], weights=lengths))


def test_slack_flow_is_no_cure_for_a_valley_before_the_last_summit():
    def line(maop):
        ground = hills([[0, 300], [5, 500], [15, 0], [25, 450], [40, -100]], max_pressure=f"{maop} barg")
        return run(ground, flow=None, inlet=25, solve_for="capacity", allow_slack=True)

    # The valley needs the second summit's 450 m, and the friction of the 10 km up to it.
    result = line(38)
    at_the_valley = 2000 + 450 * 840 * G + plain_drop(result.operation.case.flow * 3600, length=1e4)
    assert (result.verdict, barg(at_the_valley)) == ("pass", pytest.approx(38))
    assert line(35).status == "no-solution"


def test_two_stretches_are_told_as_two():
    said = message(run(hills([[0, 0], [30, 600], [40, 150], [60, 380], [70, 0], [80, 0]]), flow=350.0), "slack-line")
    assert "in 2 stretches from 30 km to" in said


def test_a_valve_with_its_own_recovery_factor_is_not_judged_at_another():
    ends = {"flow": 100.0, "inlet": 20, "outlet": None, "solve_for": "outlet_pressure"}
    line = pipe(length=1), {"kind": "valve", "pressure_drop": "18 bar", "recovery_factor": 0.98}, pipe(length=1)
    assert next(check.state for check in run(*line, **ends).checks if check.code == "choked") == "pass"


def test_a_summit_on_the_vapour_pressure_is_warned_of_and_a_slack_one_is_quoted_at_it():
    summit = hills([[0, 0], [50, 500], [80, 0]])
    packed, slack = (run(summit, flow=None, inlet=60, solve_for=unknown) for unknown in ("capacity", "flow"))
    assert "within 1 m of slack flow" in message(packed, "low-pressure")
    assert next(check.limit.value for check in slack.checks if check.code == "packed") == 2000
    assert slack.best_flow == pytest.approx(packed.operation.case.flow)


def test_a_heated_timeline_that_keeps_flowing_is_not_said_to_stall():
    line = injection(dose=20), pipe(heat={"ambient": "5 degC", "u_value": "2 W/(m2 K)"})
    events = {"duration": "2 h", "events": [{"at": "1 h", "dose": "0 ppm"}]}
    timeline = run_timeline(run(*line, fluid={"kind": "diesel", "temperature": "30 degC"}, timeline=events))
    assert timeline.end.flow < timeline.trace.flow[0]
    assert "stalled" not in {notice.code for notice in timeline_notices(timeline)}


def test_a_stations_discharge_is_the_static_pressure_in_the_pipe_after_it():
    line = pipe(0.4, 10), pump(head="300 m"), pipe(0.2, 1e3), pipe(0.5, 10)
    found = run(*line, inlet=3, outlet=None, solve_for="outlet_pressure").operation
    arriving, leaving = (840 * (400 / flow_at(1, bore)) ** 2 / 2 for bore in (0.4, 0.2))
    assert found.pumps[1].discharge - found.pumps[1].suction == pytest.approx(300 * 840 * G + arriving - leaving)


def test_the_additive_survives_a_station_that_is_switched_off():
    found = run(injection(dose=10), pipe(length=1e3), pump(switched_off=True), pipe(length=1e3)).operation
    assert found.pipes[3].reduction == pytest.approx(10 / (9 + 16))
