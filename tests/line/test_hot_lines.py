"""Lines that cool: stalls, advice that must hold to the end, and pumps in the liquid that reaches them."""

import json
import math
import re

import numpy as np
import pytest

from drcalc.report.answer import answer_notes
from drcalc.report.pages.pump_charts import pump_charts
from drcalc.report.pages.upsets import upsets_line, what_happens, what_to_do
from drcalc.report.view import View
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.notices import timeline_notices
from drcalc.solving.upsets import upsets
from drcalc.units.display import Display
from tests.helpers import CASES, DIESEL, G, codes, hills, injection, pipe, plain_drop, project, pump, result_of, run
from tests.limits.built_lines import CRUDE, built_line, changed

HEAVY = {"kind": "custom", "density": "930 kg/m3", "viscosity": "300 cSt", "vapour_pressure": "30 kPaa"}
POINTS = (150, 680, 58), (350, 590, 78), (550, 450, 58)
CURVE = [{"flow": f"{q} m3/h", "head": f"{h} m", "efficiency": f"{e} %"} for q, h, e in POINTS]
CORRECTED = {"kind": "pump", "curve": CURVE, "rated_speed": "2950 rpm", "stages": 5, "viscosity_correction": True}


def shared_case(name):
    tree = json.loads((CASES / "verdicts.json").read_text("utf-8"))
    return tree | {"cases": [case for case in tree["cases"] if case["name"] == name]}


def by_the_standard(flow, viscosity):
    """The head and the efficiency of CURVE by ANSI/HI 9.6.7, in m³/h and cSt. Its best point is its middle one."""
    b = 16.5 * viscosity**0.5 * (590 / 5) ** 0.0625 / (350**0.375 * 2950**0.25)
    on_flow = 2.71 ** (-0.165 * math.log10(b) ** 3.15)
    flows, heads, efficiencies = np.array(POINTS, dtype=float).T
    head, efficiency = (np.polyval(np.polyfit(flows, part, 2), flow / on_flow) for part in (heads, efficiencies))
    return head * (1 - (1 - on_flow) * (flow / on_flow / 350) ** 0.75), efficiency / 100 * b ** (-0.0547 * b**0.69)


def test_a_booster_is_corrected_for_the_viscosity_at_its_own_suction():
    line = pipe(0.35, 35e3, heat={"ambient": "5 degC", "u_value": "3 W/(m2 K)"}), CORRECTED, pipe(0.35, 100)
    found = run(*line, flow=320.0, fluid=CRUDE, inlet=60, outlet=None, solve_for="outlet_pressure").operation
    booster = found.pumps[1]
    assert booster.kinematic_viscosity > 3 * found.case.liquid.kinematic_viscosity
    expected = by_the_standard(booster.flow_each * 3600, booster.kinematic_viscosity * 1e6)
    assert (booster.head, booster.efficiency) == pytest.approx(expected, rel=1e-6)


def test_a_motor_is_judged_on_the_batch_that_is_in_its_pump():
    events = {"duration": "2 h", "events": [{"at": "1 h", "fluid": HEAVY}]}
    line = CORRECTED | {"motor_rating": "800 kW"}, pipe(0.3, 48e3)
    result = run(*line, flow=None, inlet=4, solve_for="flow", timeline=events)
    timeline = run_timeline(result)
    motor = next(check for check in timeline.checks if check.code == "motor")
    flow = float(timeline.instants.flows(np.array([motor.limit.time]))[0])
    head, efficiency = by_the_standard(flow * 3600, 300)
    assert (result.verdict, motor.state) == ("pass", "fail")
    assert motor.limit.value == pytest.approx(930 * G * flow * head / efficiency, rel=1e-5)


def test_a_speed_that_holds_the_flow_has_only_the_head_that_the_batch_leaves_it():
    events = {"duration": "30 h", "hold": "flow", "events": [{"at": "1 h", "fluid": HEAVY}]}
    result = run(CORRECTED, pipe(0.3, 6e4), flow=330.0, inlet=4, solve_for="pump_speed", timeline=events)
    timeline = run_timeline(result)
    last = timeline.instants.pressures(timeline.report.times[-1], timeline.report.flow[-1])
    rise = last.discharge(0) - last.suction(0)
    assert (timeline.verdict, rise) == ("fail", pytest.approx(930 * G * by_the_standard(330, 300)[0]))


def test_a_thick_batch_in_a_pump_that_is_not_corrected_is_warned_of():
    events = {"duration": "9 h", "events": [{"at": "1 h", "fluid": HEAVY}]}
    result = run(
        {"kind": "pump", "curve": CURVE}, pipe(0.3, 48e3), flow=None, inlet=4, solve_for="flow", timeline=events
    )
    assert "viscous-pump" in {notice.code for notice in timeline_notices(run_timeline(result))} - codes(result)


def test_a_hot_line_that_stalls_says_so_everywhere():
    tree = shared_case("a hot line stalls after a trip")
    result = result_of(tree)
    tried, timeline = upsets(result), run_timeline(result)
    untreated = changed(tree, timeline=None)
    untreated["cases"][0]["line"][0]["dose"] = "0 ppm"
    stalled = result_of(untreated).operation.case.flow
    assert stalled < result.operation.case.flow / 20
    assert (result.flow_increase, "stalled" in codes(result), upsets_line(tried)[0]) == (None, True, "warning")
    assert (tried[1].flow, timeline.end.flow) == pytest.approx((stalled, stalled))
    assert (tried[1].worst.code, tried[1].time_to_breach) == ("flowing", None)
    assert f"stalls once the temperature settles: the flow falls to {stalled * 3600:.3g}" in Display().say(
        what_happens(tried[1])
    )
    assert "stalled" in {notice.code for notice in timeline_notices(timeline)}


def test_a_dose_that_is_restored_before_the_end_leaves_a_hot_line_flowing():
    tree = shared_case("a hot line stalls after a trip")
    tree["cases"][0]["timeline"]["events"].append({"at": "2 h", "injection": "Skid", "dose": "30 ppm"})
    result = result_of(tree)
    timeline = run_timeline(result)
    assert (timeline.verdict, timeline.end.flow) == ("pass", pytest.approx(result.operation.case.flow))


def test_a_held_flow_is_judged_in_the_steady_state_of_its_last_batch():
    line = pipe(0.39, 6e4, max_pressure="200 barg", heat={"ambient": "5 degC", "u_value": "2 W/(m2 K)"})
    thicker = CRUDE | {"viscosity_1": "4000 cSt"}
    events = {"duration": "2 h", "hold": "flow", "events": [{"at": "1 h", "fluid": thicker}]}
    timeline = run_timeline(run(line, flow=300.0, fluid=CRUDE, timeline=events))
    steady = run(line, flow=300.0, fluid=thicker).operation
    assert timeline.highest_pressure == pytest.approx(steady.inlet, rel=1e-6)
    assert steady.inlet > 1.2 * timeline.trace.highest.max()


@pytest.mark.parametrize(("share", "verdict"), [(0.32, "fail"), (0.35, "pass")])
def test_a_trip_that_ends_under_a_third_of_the_flow_has_stalled(share, verdict):
    # With no DRA the same pressure drives this share of the flow. Virk's limit is far off at so high a Re.
    reduction = 1 - plain_drop(share * 9000, 0.8, 1e4, 0.5) / plain_drop(9000, 0.8, 1e4, 0.5)
    product = {"model": "fixed", "drag_reduction": f"{100 * reduction} %", "dose_range": ["1 ppm", "50 ppm"]}
    products = {"fixed": product | {"dose_basis": "product-mass"}}
    trip = upsets(run(injection("fixed", 10), pipe(0.8, 1e4, 0.5), flow=9000.0, products=products))[1]
    assert (trip.verdict, trip.flow * 3600) == (verdict, pytest.approx(share * 9000))


def as_advised(tree, trip, *, stopped=True):
    """The steady line at the flow and the set points as they are printed. The case's other set points stay."""
    said = Display().say(what_to_do(trip))
    flow = float(re.search(r"(?:outlet to|inlet takes) (\S+) m³/h", said)[1])
    tree = changed(tree, solve_for="outlet_pressure", outlet=None, flow=f"{flow} m3/h")
    line = tree["cases"][0]["line"]
    if stopped:
        line[trip.element]["dose"] = "0 ppm"
    for point in trip.result.set_points:
        line[point.element] |= {} if point.is_suction else {"max_discharge_pressure": f"{point.pressure} Paa"}
    for point in trip.safe.set_points:
        printed = re.search(rf"{trip.result.case.line[point.element].name}\b.*? (?:at|to) (\S+) barg", said)[1]
        line[point.element]["max_discharge_pressure"] = f"{printed} barg"
    return result_of(tree)


def holds(result):
    return result.verdict == "pass" and result.operation.outlet >= 401_325


def test_the_advice_keeps_the_maop_of_a_line_that_is_over_it_already():
    followed = 0
    for seed in range(12):
        result = result_of(tree := built_line(seed, "flow"))
        if {code for code, _ in result.broken} == {"max-pressure"}:
            for trip in (upset for upset in upsets(result) if upset.kind == "skid" and upset.safe):
                assert holds(as_advised(tree, trip))
                assert holds(as_advised(tree, trip, stopped=False))
                followed += 1
    assert followed >= 3


def test_advice_that_needs_a_set_point_to_be_raised_says_so():
    valley = hills([[0, 0], [33, -110], [60, 180]], max_pressure="48 barg")
    summit = hills([[0, 180], [30, 320], [60, -100]], max_pressure="65 barg")
    legs = pump(head="560 m"), injection(dose=10), valley, pump(head="600 m", min_suction_pressure="2 barg")
    tree = project(*legs, injection(dose=30), summit, flow=None, inlet=1, solve_for="capacity", allow_slack=True)
    trip = upsets(result_of(tree))[2]
    assert "raise the set point of Pump 2" in Display().say(what_to_do(trip))
    assert holds(as_advised(tree, trip))


def test_the_flow_that_is_advised_on_a_line_with_a_delivery_is_called_the_inlets():
    line = pump(head="650 m"), injection(dose=30), hills([[0, 0], [50, 330], [90, 0]], min_pressure="2 barg")
    tree = project(*line, {"kind": "delivery", "flow": "150 m3/h"}, pipe(length=5e3), flow=None, inlet=4)
    trip = upsets(result_of(changed(tree, solve_for="capacity")))[1]
    assert "until the inlet takes" in Display().say(what_to_do(trip))
    assert holds(as_advised(tree, trip))


def test_no_flow_is_advised_where_the_line_would_cool_past_its_limits():
    tree = json.loads((CASES / "hot-trip-advice.json").read_text("utf-8"))
    trip = upsets(design := result_of(tree))[1]
    assert (design.verdict, trip.verdict, trip.safe) == ("pass", "fail", None)
    # The second case is the untreated line, at a flow that is safe while it is still hot.
    for flow in np.linspace(0.05, 1, 12) * design.operation.case.flow:
        tree["cases"][1]["flow"] = f"{flow} m3/s"
        assert not holds(result_of(tree, 1))


@pytest.mark.parametrize(("seed", "heated"), [*((n, True) for n in range(8)), *((n, False) for n in range(6))])
def test_the_advice_after_a_trip_holds_to_the_end_on_random_lines(seed, heated):
    for trial in range(100 * seed, 100 * seed + 20):
        tree = built_line(trial, heated=heated)
        advised = [upset for upset in upsets(result_of(tree)) if upset.kind == "skid" and upset.safe]
        if advised:
            break
    assert advised
    assert all(holds(as_advised(tree, trip)) for trip in advised)


@pytest.mark.parametrize("flow", [330, 360, 390])
def test_a_dose_is_found_for_any_flow_up_to_the_most_that_a_throttled_hot_line_is_said_to_carry(flow):
    tree = changed(shared_case("a dose is found on a throttled, heated line"), flow=f"{flow} m3/h")
    result = result_of(tree)
    fed_back = changed(tree, solve_for="flow", flow=None)
    station, skid, _ = fed_back["cases"][0]["line"]
    station["max_discharge_pressure"], skid["dose"] = "50 barg", f"{result.operation.case.line[1].dose} ppm"
    assert result_of(fed_back).operation.case.flow * 3600 >= flow * (1 - 1e-4)
    assert (result.verdict, "Set points" in dict(answer_notes(result))) == ("pass", True)


def test_the_flow_on_offer_for_a_throttled_hot_line_has_a_dose():
    tree = shared_case("a dose is found on a throttled, heated line")
    most = result_of(changed(tree, flow="600 m3/h")).best_flow * 3600
    verdicts = [result_of(changed(tree, flow=f"{share * most} m3/h")).verdict for share in (0.999, 1.01)]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize("limits", [{}, {"min_pressure": "4 barg"}])
def test_the_system_curve_is_the_head_that_clears_the_summit_and_passes_through_the_answer(limits):
    tree = project(pump(), hills([[0, 0], [50, 500], [80, 0]], **limits), fluid=DIESEL, inlet=3, solve_for="pump_head")
    result = result_of(tree)
    system = next(pump_charts(View(tree, result, Display()))).series[0]
    at_the_summit = 501_325 if limits else 2000
    for flow, head in zip(system.x[20::30], system.y[20::30], strict=True):
        over_the_summit = 500 + (plain_drop(flow * 3600, length=5e4) + at_the_summit - 401_325) / (840 * G)
        to_the_end = (plain_drop(flow * 3600, length=8e4) + 1e5 * bool(limits)) / (840 * G)
        assert head == pytest.approx(max(over_the_summit, to_the_end))
    assert np.interp(400 / 3600, system.x, system.y) == pytest.approx(result.operation.pumps[0].head)
