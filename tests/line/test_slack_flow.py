"""Slack flow, against a plain march back from the outlet that shares no code with the product, and by its advice."""

import math
import random
import re

import numpy as np
import pytest
from fluids import friction_factor
from scipy.optimize import brentq

from drcalc.report.as_json import result_as_json, timeline_as_json, upsets_as_json
from drcalc.report.gradient import hydraulic_gradient
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.upsets import upsets
from drcalc.units.display import Display
from tests.helpers import (
    VENDOR,
    G,
    barg,
    codes,
    flow_at,
    hills,
    injection,
    message,
    pipe,
    plain_drop,
    project,
    pump,
    result_of,
    run,
)
from tests.limits.built_lines import built_line, changed, survey

VAPOUR, WEIGHT = 2000, 840 * G
SUMMIT = [[0, 0], [50, 500], [80, 0]]
CURVE = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((0, 760), (500, 600), (800, 350))]


def worked_back(points, flow, outlet=401_325):
    """Distances, and pressures from the outlet back in steps of 5 m, which never fall under the vapour pressure."""
    km, level = np.array(points, dtype=float).T
    distances = np.union1d(1000 * km, np.arange(0, 1000 * km[-1], 5.0))
    drops = plain_drop(flow, length=1) * np.diff(distances) + WEIGHT * np.diff(np.interp(distances, 1000 * km, level))
    pressures = [outlet]
    for drop in drops[::-1]:
        pressures.append(max(pressures[-1] + drop, VAPOUR))
    return distances, np.array(pressures[::-1])


def rough_ground(seed):
    return survey(random.Random(seed), 60, 0.0, 550)


def in_two(points):
    """The same ground as two pipes, which meet on the way down."""
    cut = round(0.92 * len(points))
    return hills(points[: cut + 1]), hills(points[cut:])


@pytest.mark.parametrize(
    ("reduction", "inlet", "length", "fill"), [(0, 62.7, 6.4, 0.30), (30, 58.7, 7.3, 0.26)], ids=["no DRA", "30 % DR"]
)
def test_the_worked_check_of_the_specification(reduction, inlet, length, fill):
    crude = {"kind": "custom", "density": "850 kg/m3", "viscosity": "10 cSt", "vapour_pressure": "30 kPaa"}
    fixed = {key: VENDOR[key] for key in ("dose_basis", "product_density", "dose_range")}
    products = {"fixed": fixed | {"model": "fixed", "drag_reduction": "30 %"}}
    line = injection("fixed", 10 * bool(reduction)), hills([[0, 0], [40, 600], [50, 100], [80, 100]], 0.5)
    found = run(*line, flow=1000.0, fluid=crude, products=products).operation
    (stretch,) = found.slack
    assert (barg(found.inlet), stretch.length / 1000) == pytest.approx((inlet, length), abs=0.05)
    assert (stretch.start, stretch.fill) == (40_000, pytest.approx(fill, abs=0.005))


def test_a_half_full_pipe_has_the_hydraulic_diameter_of_a_full_one():
    # So at twice the velocity of the full pipe, friction takes just this slope.
    velocity = 2 * 300 / 3600 / (math.pi / 4 * 0.307**2)
    slope = friction_factor(velocity * 0.307 / 4e-6, 4.5e-5 / 0.307) * velocity**2 / (2 * G * 0.307)
    (stretch,) = run(hills([[0, 0], [1, 400], [21, 400 - 20_000 * slope]]), flow=300.0).operation.slack
    assert stretch.fill == pytest.approx(0.5, rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_pressures_and_the_stretches_of_rough_ground(seed):
    points = rough_ground(seed)
    distances, pressures = worked_back(points, 250)
    found = run(*(in_two(points) if seed % 2 else [hills(points)]), flow=250.0).operation
    assert (found.inlet, found.outlet, found.highest_pressure) == pytest.approx(
        (pressures[0], 401_325, pressures.max())
    )
    # A step of 5 m can miss the end of a stretch by up to its own fall.
    assert np.interp(distances, found.grade.distance, found.grade.pressure) == pytest.approx(pressures, abs=1)
    is_slack = (pressures[1:] == VAPOUR) & (pressures[:-1] == VAPOUR)
    starts = distances[:-1][is_slack & ~np.append(False, is_slack[:-1])]
    assert [stretch.start for stretch in found.slack] == pytest.approx(starts.tolist(), abs=5)
    lengths = sum(stretch.length for stretch in found.slack)
    assert lengths == pytest.approx(np.diff(distances)[is_slack].sum(), abs=5 * len(starts))


@pytest.mark.parametrize("seed", range(3))
def test_the_flow_is_that_at_which_the_inlet_pressure_clears_the_ground(seed):
    points = rough_ground(seed)
    result = run(hills(points), flow=None, inlet=barg(worked_back(points, 250)[1][0].item()), solve_for="flow")
    assert (result.status, result.operation.case.flow * 3600) == ("invalid", pytest.approx(250))


@pytest.mark.parametrize("seed", range(3))
def test_the_back_pressure_that_is_printed_packs_the_line_at_the_same_flow(seed):
    line, keys = hills(rough_ground(seed)), {"flow": None, "inlet": 58, "solve_for": "flow"}
    slack = run(line, **keys)
    printed = float(re.search(r"back-pressure of at least (\S+) barg", message(slack, "slack-line"))[1])
    packed = run(line, outlet=printed, **keys)
    assert (packed.verdict, packed.operation.case.flow) == ("pass", pytest.approx(slack.operation.case.flow, rel=1e-4))
    assert run(line, outlet=printed - 0.01, **keys).status == "invalid"


def test_each_back_pressure_packs_its_own_stretch_and_those_below_it():
    line = hills([[0, 0], [30, 600], [40, 150], [60, 380], [70, 0], [80, 0]])
    upper, lower = run(line, flow=350.0).operation.slack

    def starts(outlet):
        return [stretch.start for stretch in run(line, flow=350.0, outlet=barg(outlet)).operation.slack]

    assert (starts(lower.back_pressure - 1e3), starts(lower.back_pressure)) == ([30_000, 60_000], [30_000])
    assert (starts(upper.back_pressure - 1e3), starts(upper.back_pressure)) == ([30_000], [])


@pytest.mark.parametrize(("maop", "verdict"), [(1.001, "pass"), (0.999, "fail")])
def test_a_valley_is_judged_on_the_pressure_that_it_really_has(maop, verdict):
    # The valley between the summits is the highest pressure, though it is not on the hull of the whole profile.
    corners = np.array([[0, 500], [5, 600], [15, 100], [25, 580], [60, -100], [61, -100]])
    km = np.linspace(0, 61, 611)
    points = np.column_stack([km, np.interp(km, *corners.T)]).tolist()
    highest = worked_back(points, 200)[1].max()
    result = run(hills(points, max_pressure=f"{maop * highest} Paa"), flow=200.0, allow_slack=True)
    limit = next(check.limit for check in result.checks if check.code == "max-pressure")
    assert (result.verdict, limit.distance, limit.value) == (verdict, pytest.approx(15_000), pytest.approx(highest))


def test_dosing_past_the_summit_saves_nothing():
    def line(before, after):
        legs = injection(dose=before), hills(SUMMIT[:2]), injection(dose=after), hills([[0, 500], [30, 0]])
        return run(*legs, flow=300.0).operation

    plain, late, early = line(0, 0), line(0, 20), line(20, 0)
    assert (late.inlet, late.power_saved) == (plain.inlet, pytest.approx(0, abs=1e-6))
    assert early.power_saved == pytest.approx(300 / 3600 * (plain.inlet - early.inlet))


def test_the_power_saved_where_only_the_treated_line_runs_slack():
    treated, plain = (run(injection(dose=dose), hills([[0, 0], [50, 300], [80, 0]]), flow=520.0) for dose in (30, 0))
    assert (treated.status, plain.status) == ("invalid", "ok")
    saved = plain.operation.inlet - treated.operation.inlet
    assert treated.operation.power_saved == pytest.approx(520 / 3600 * saved)


def test_the_flow_increase_of_a_slack_line_is_over_the_flow_that_clears_the_summit_untreated():
    result = run(injection(dose=10), hills(SUMMIT), flow=None, inlet=60, solve_for="flow")
    untreated = brentq(lambda flow: plain_drop(flow, length=5e4) - (6_101_325 - VAPOUR - 500 * WEIGHT), 100, 900)
    assert result.untreated_flow * 3600 == pytest.approx(untreated)


@pytest.mark.parametrize("allowed", [False, True])
def test_a_flow_that_cannot_clear_the_summit_has_no_figures(allowed):
    keys = {"flow": 500.0, "outlet": None, "solve_for": "outlet_pressure", "allow_slack": allowed}
    result = run(hills(SUMMIT), inlet=60, **keys)
    assert (result.status, result.operation) == ("invalid", None)
    said = message(result, "slack-line")
    assert "500 m³/h is impossible from 60 barg" in said
    assert result.packed[0] == pytest.approx(VAPOUR + 500 * WEIGHT + plain_drop(500, length=5e4))
    assert run(hills(SUMMIT), inlet=float(re.search(r"at least (\S+) barg", said)[1]), **keys).verdict == "pass"


def test_a_summit_that_is_too_high_even_at_rest_is_named():
    result = run(hills(SUMMIT), flow=None, inlet=30, solve_for="flow")
    lack = (VAPOUR + 500 * WEIGHT - 3_101_325) / 1e5
    assert f"short by {lack:.3g} bar in Pipe 1, at 50 km" in message(result, "no-solution")


def test_back_pressure_for_a_summit_is_not_said_to_hold_the_flow_down():
    summit = run(hills(SUMMIT), flow=None, inlet=60, solve_for="capacity")
    flat = run(injection(), pipe(), flow=200.0, inlet=60, solve_for="dose")
    assert message(summit, "pressure-to-spare").endswith("or the line will run slack.")
    high = run(hills([[0, 0], [50, 200], [80, 0]], min_pressure="30 barg"), flow=None, inlet=60, solve_for="capacity")
    assert message(high, "pressure-to-spare").endswith("or Pipe 1 will fall under its minimum pressure.")
    assert message(flat, "pressure-to-spare").endswith("or the flow will be higher.")


@pytest.mark.parametrize("unknown", ["capacity", "dose", "pump_head", "diameter"])
def test_a_design_that_may_run_slack_keeps_a_valley_that_no_packed_line_can(unknown):
    def line(**more):
        climb = hills([[0, 0], [40, 400]], None if unknown == "diameter" else 0.307, max_pressure="70 barg")
        fall = hills([[0, 400], [20, -300]], max_pressure="20 barg")
        station = pump(**({} if unknown == "pump_head" else {"head": "600 m"}))
        skid = injection(dose=None if unknown == "dose" else 10)
        flow = None if unknown == "capacity" else 500.0
        return run(station, skid, climb, fall, flow=flow, inlet=3, solve_for=unknown, **more)

    found = (allowed := line(allow_slack=True)).operation
    assert (allowed.verdict, barg(found.outlet), found.slack[0].start) == ("pass", pytest.approx(3), 40_000)
    reduction = (dose := found.case.line[1].dose) / (9 + 1.6 * dose)
    climb = plain_drop(found.case.flow * 3600, found.case.line[2].bore, 4e4) * (1 - reduction) + 400 * WEIGHT
    assert 401_325 + found.pumps[0].head * WEIGHT - climb == pytest.approx(VAPOUR, abs=200)
    assert line().status == "no-solution" or unknown == "diameter"


@pytest.mark.parametrize("unknown", ["capacity", "flow"])
@pytest.mark.parametrize("head", [100, 300])
def test_with_slack_allowed_a_station_takes_only_the_suction_that_it_needs(unknown, head):
    fall = hills([[0, 0], [30, 400], [45, -100], [50, 0]], sections=[{"from": "30 km", "max_pressure": "25 barg"}])
    line = fall, pump(head=f"{head} m", npsh_required="9 m"), pipe(length=2e4)
    tree = project(*line, flow=None, inlet=50, solve_for=unknown, allow_slack=True)
    result = result_of(tree)
    flow = brentq(lambda q: plain_drop(q, length=3e4) - (5_101_325 - VAPOUR - 400 * WEIGHT), 100, 900)
    assert (result.operation.case.flow * 3600, result.verdict) == (pytest.approx(flow), "pass")
    for_the_outlet = 401_325 + plain_drop(flow, length=2e4) - head * WEIGHT
    for_its_npsh = VAPOUR + 10 * WEIGHT - 840 * (flow / flow_at(1, 0.307)) ** 2 / 2
    # A flow is found to one part in a million, which is 2.4 Pa of the 12 bar of friction after the station.
    suction = pytest.approx(max(for_the_outlet, for_its_npsh), abs=2.4)
    assert result.operation.pumps[1].suction == suction
    assert [point.is_suction for point in result.set_points] == [True] * (for_its_npsh > for_the_outlet)
    assert result.operation.slack[0].held_at == 1
    idle = run_timeline(result_of(changed(tree, timeline={"duration": "2 h"})))
    assert (idle.verdict, idle.report.suctions[1][-1]) == ("pass", suction)


def test_with_slack_allowed_a_leg_that_its_own_flow_packs_stays_packed():
    line = hills([[0, 0], [10, 300], [15, 0]]), pump(head="600 m", max_discharge_pressure="40 barg"), pipe(length=1e5)
    allowed, plain = (run(*line, flow=None, inlet=50, solve_for="capacity", allow_slack=on) for on in (True, False))
    assert (allowed.operation.slack, allowed.operation.inlet) == ((), plain.operation.inlet)


@pytest.mark.parametrize(("maop", "warned"), [(80, False), (20, True)])
def test_a_leg_that_falls_from_its_station_is_let_down_to_a_vacuum_only_if_it_must_be(maop, warned):
    line = pump(head="100 m"), injection(), hills([[0, 0], [20, -500]], max_pressure=f"{maop} barg")
    result = run(*line, flow=300.0, inlet=3, solve_for="dose", allow_slack=True)
    assert (result.verdict, bool(result.operation.slack), "low-pressure" in codes(result)) == ("pass", warned, warned)


def test_allowing_slack_breaks_no_minimum_pressure_that_the_line_met():
    line = pipe(length=6e4), pump(head="700 m", min_suction_pressure="3 barg"), hills(SUMMIT, min_pressure="1 barg")
    allowed, plain = (run(*line, flow=None, inlet=15, solve_for="flow", allow_slack=on) for on in (True, False))
    assert (plain.verdict, allowed.verdict, allowed.operation.slack) == ("pass", "pass", ())


def test_with_slack_allowed_the_flow_over_a_summit_still_depends_on_where_the_fittings_are():
    result = run(hills(SUMMIT, k=900), flow=None, inlet=60, solve_for="capacity", allow_slack=True)
    assert (codes(result), upsets(result)[0].verdict) == ({"fitting-place"}, "pass")


@pytest.mark.parametrize("allowed", [False, True])
def test_a_valve_before_a_station_leaves_it_no_less_than_the_vapour_pressure(allowed):
    line = pipe(length=2e4), {"kind": "valve", "kv": 90}, pump(head="900 m"), pipe(length=2e4)
    found = run(*line, flow=None, inlet=20, solve_for="flow", allow_slack=allowed).operation
    flow = brentq(lambda q: plain_drop(q, length=2e4) + 0.84e5 * (q / 90) ** 2 - (2_101_325 - VAPOUR), 50, 900)
    assert (found.case.flow * 3600, found.pumps[2].suction) == pytest.approx((flow, VAPOUR))
    assert run(*line, flow=1.1 * flow, inlet=20, outlet=None, solve_for="outlet_pressure").operation is None


def test_an_outlet_under_the_vapour_pressure_is_not_said_to_have_pressure_to_spare():
    result = run(pipe(), outlet={"pressure": "1 kPaa"})
    assert (result.status, result.operation.outlet) == ("invalid", pytest.approx(VAPOUR))
    assert codes(result) == {"slack-line", "low-pressure"}


def test_the_bottleneck_of_a_slack_line_is_the_maop_before_its_summit():
    line = hills([[0, 0], [30, 400], [45, -300], [60, 0]], max_pressure="55 barg")
    result = run(line, flow=None, inlet=70, solve_for="capacity", allow_slack=True)
    assert (result.bottleneck.code, result.bottleneck.distance) == ("max-pressure", 0)
    assert "MAOP" in [line.label for line in hydraulic_gradient(result).series]


def test_the_back_pressure_of_a_stretch_counts_what_a_choked_valve_after_it_takes():
    line = hills([[0, 0], [20, 500], [30, 0]]), {"kind": "valve", "kv": 150, "recovery_factor": 0.6}, pipe(length=10)
    found = run(*line, flow=400.0).operation
    packed = VAPOUR + 500 * WEIGHT - plain_drop(400, length=10_010) - 0.84e5 * (400 / 150) ** 2
    assert found.results[1].loss > 1.2 * 0.84e5 * (400 / 150) ** 2
    assert found.slack[0].back_pressure == pytest.approx(packed)


def test_no_dose_is_offered_from_a_skid_that_is_past_the_summit():
    line = hills(SUMMIT[:2]), injection(), hills([[0, 500], [30, 0]])
    said = message(run(*line, flow=2000.0, inlet=60, solve_for="dose"), "no-solution")
    assert ("no dose helps" in said, "ppm" in said) == (True, False)


@pytest.mark.parametrize(("km", "warned"), [(5, True), (29, False)])
def test_a_delivery_in_a_slack_stretch_is_warned_of(km, warned):
    level = 500 - 500 * km / 30
    fall = hills([[0, 500], [km, level]]), {"kind": "delivery", "flow": "50 m3/h"}, hills([[0, level], [30 - km, 0]])
    assert ("low-pressure" in codes(run(hills(SUMMIT[:2]), *fall, flow=300.0, allow_slack=True))) == warned


def test_with_slack_allowed_a_design_with_pressure_to_spare_lets_it_down_before_the_summit():
    result = run(injection(), hills(SUMMIT), flow=200.0, inlet=70, solve_for="dose", allow_slack=True)
    (point,) = result.set_points
    assert point.pressure == pytest.approx(VAPOUR + 500 * WEIGHT + plain_drop(200, length=5e4))
    assert (barg(result.operation.outlet), codes(result)) == (pytest.approx(3), set())


def test_with_slack_allowed_a_minimum_pressure_is_still_kept():
    result = run(hills(SUMMIT, min_pressure="2 barg"), flow=None, inlet=60, solve_for="capacity", allow_slack=True)
    assert (result.verdict, result.operation.slack, result.bottleneck.code) == ("pass", (), "min-pressure")


@pytest.mark.parametrize("least", [None, 2])
@pytest.mark.parametrize("unknown", ["flow", "inlet_pressure"])
def test_a_station_holds_the_suction_that_its_summit_needs_and_that_set_point_gives_the_same_answer(unknown, least):
    def line(suction):
        leg = hills([[0, 0], [45, 430], [60, 0]], **({"min_pressure": f"{least} barg"} if least else {}))
        ends = {"flow": None, "inlet": 55} if unknown == "flow" else {"flow": 350.0}
        return run(leg, pump(curve=CURVE, min_suction_pressure=suction), pipe(length=4e4), solve_for=unknown, **ends)

    result = line("2 barg")
    (point,), flow = result.set_points, result.operation.case.flow * 3600
    at_the_summit = 301_325 if least else VAPOUR
    assert (result.verdict, point.element, point.is_suction) == ("pass", 1, True)
    assert point.pressure == pytest.approx(at_the_summit + 430 * WEIGHT - plain_drop(flow, length=15e3))
    typed = line(f"{point.pressure} Paa").operation
    assert (typed.case.flow * 3600, typed.inlet) == pytest.approx((flow, result.operation.inlet))


def test_a_minimum_pressure_that_no_suction_can_hold_fails_and_leaves_the_flow():
    leg = hills([[0, 0], [45, 430], [60, 0]], min_pressure="30 barg")
    result = run(leg, pump(curve=CURVE), pipe(length=4e4), flow=None, inlet=55, solve_for="flow")
    assert (result.status, {check.code for check in result.checks if check.state == "fail"}) == ("ok", {"min-pressure"})


def test_in_a_trip_a_station_holds_only_its_set_point_and_the_leg_goes_slack():
    line = injection(dose=30), hills([[0, 0], [45, 430], [60, 0]]), pump(curve=CURVE), pipe(length=1e4)
    result = run(*line, flow=None, inlet=55, solve_for="flow")
    trip = upsets(result)[1]
    cleared = brentq(lambda q: plain_drop(q, length=45e3) - (5_601_325 - VAPOUR - 430 * WEIGHT), 100, 900)
    assert (result.verdict, trip.verdict, trip.worst.code) == ("pass", "fail", "packed")
    assert trip.flush.lowest_flow * 3600 == pytest.approx(cleared, rel=1e-4)


@pytest.mark.parametrize(("allowed", "verdict"), [(False, "fail"), (True, "pass")])
def test_a_held_flow_raises_the_inlet_to_clear_the_summit_as_the_dose_leaves(allowed, verdict):
    events = {"duration": "40 h", "hold": "flow", "events": [{"at": "0 h", "dose": "0 ppm"}]}
    timeline = run_timeline(run(injection(dose=20), hills(SUMMIT), flow=300.0, timeline=events, allow_slack=allowed))
    assert (timeline.verdict, timeline.report.inlet[-1]) == (verdict, pytest.approx(worked_back(SUMMIT, 300)[1][0]))
    assert (timeline.report.lowest, timeline.report.outlet) == (pytest.approx(VAPOUR), pytest.approx(401_325))


def _pressures_in(value, key=""):
    if isinstance(value, dict):
        if value.get("code") in ("max-pressure", "min-pressure", "packed", "suction", "outlet") and value["value"]:
            yield value["value"]
        yield from (found for name, part in value.items() for found in _pressures_in(part, name))
    elif isinstance(value, list):
        yield from (found for part in value for found in _pressures_in(part, key))
    elif key.endswith("pressure_pa") and value is not None:
        yield value


@pytest.mark.parametrize("seed", range(8))
def test_no_result_upset_or_timeline_quotes_a_pressure_under_the_vapour_pressure(seed):
    heavy = {"kind": "custom", "density": "1100 kg/m3", "viscosity": "30 cSt", "vapour_pressure": "2 kPaa"}
    events = {"duration": "20 h", "events": [{"at": "1 h", "fluid": heavy}]}
    result = result_of(built_line(seed, "flow", timeline=events, allow_slack=bool(seed % 2)))
    quoted = [result_as_json(result, Display()), upsets_as_json(upsets(result))]
    quoted.append(timeline_as_json(run_timeline(result), Display()))
    assert min(_pressures_in(quoted)) >= VAPOUR - 50


def test_a_batch_that_stalls_on_the_way_up_leaves_the_summit_at_the_vapour_pressure():
    heavy = {"kind": "custom", "density": "1300 kg/m3", "viscosity": "4 cSt", "vapour_pressure": "2 kPaa"}
    events = {"duration": "200 h", "events": [{"at": "0 h", "fluid": heavy}]}
    line = hills(SUMMIT, min_pressure="1 barg")
    timeline = run_timeline(run(line, flow=None, inlet=60, solve_for="flow", timeline=events, allow_slack=True))
    assert timeline.stalls_at is not None
    assert min(_pressures_in(timeline_as_json(timeline, Display()))) == pytest.approx(VAPOUR, abs=1)


def test_the_gradient_draws_each_slack_stretch_on_the_ground():
    points = [[0, 0], [30, 600], [40, 150], [60, 380], [70, 0], [80, 0]]
    result = run(hills(points), flow=350.0)
    (line,) = (line for line in hydraulic_gradient(result).series if line.role == "slack")
    drawn = np.isfinite(line.y)
    ends = [end for stretch in result.operation.slack for end in (stretch.start, stretch.end)]
    assert line.x[drawn].tolist() == pytest.approx(ends)
    ground = np.interp(line.x[drawn] / 1000, *np.array(points).T)
    assert line.y[drawn] == pytest.approx(ground + (VAPOUR - 101_325) / WEIGHT)
    assert not drawn[np.flatnonzero(drawn)[1] + 1]
