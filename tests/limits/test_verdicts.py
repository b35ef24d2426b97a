"""Checks, verdicts, upsets and evidence. Expected values are from `fluids` (`plain_drop`), or from the rules."""

import json

import pytest
from scipy.optimize import brentq

from drcalc.cli import main
from drcalc.findings import Assumption
from drcalc.report.answer import answer_notes
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.upsets import start_up, upsets
from drcalc.studies.pumps import stations_off
from drcalc.studies.standard_size import next_standard_size
from drcalc.studies.untreated import held_flow
from drcalc.units.display import Display
from tests.helpers import (
    CURVE,
    DIESEL,
    VENDOR,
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
    project,
    pump,
    result_of,
    run,
    written,
)

BIG_CURVE = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((0, 760), (500, 600), (800, 350))]


def states(result):
    return {check.code: check.state for check in result.checks}


def upsets_of(result):
    return {upset.name: upset for upset in upsets(result)}


def test_a_check_passes_only_on_what_was_compared():
    dry = {key: value for key, value in DIESEL.items() if key != "vapour_pressure"}
    result = run(pump(head="50 m"), injection(dose=10), pipe(max_pressure="90 barg"), pipe(length=10), fluid=dry)
    assert set(states(result).values()) == {"not-checked"}
    assert result.verdict == "pass"


@pytest.mark.parametrize(("over", "state"), [(0, "pass"), (0.0004, "pass"), (0.002, "fail")])
def test_an_answer_on_a_limit_passes_and_one_just_over_says_by_how_much(over, state):
    result = run(pipe(max_pressure="50 barg"), flow=None, inlet=50 + over, solve_for="flow")
    assert states(result)["max-pressure"] == state
    assert state == "pass" or "0.002 bar over" in message(result, "over-pressure")


@pytest.mark.parametrize(("maop", "plain", "strict"), [(50, 0, 1), (70, 0, 0)])
def test_strict_makes_a_failed_verdict_an_exit_status(maop, plain, strict, tmp_path, capsys):
    path = written(tmp_path, project(pipe(max_pressure=f"{maop} barg"), flow=None, inlet=60, solve_for="flow"))
    assert main(["run", str(path)]) == plain
    assert ("Verdict: FAILED: MAOP" in capsys.readouterr().out) == bool(strict)
    assert main(["run", str(path), "--strict", "--json"]) == strict
    assert json.loads(capsys.readouterr().out)["cases"][0]["verdict"] == ("fail" if strict else "pass")


@pytest.mark.parametrize("unknown", ["capacity", "dose", "pump_head", "diameter", "flow"])
def test_a_limit_that_the_unknown_cannot_change_fails_the_verdict_and_leaves_the_answer(unknown):
    def solved(**limits):
        station = pump(**({} if unknown == "pump_head" else {"head": "500 m"}), **limits)
        line = (
            station,
            injection(dose=None if unknown == "dose" else 10),
            pipe(None if unknown == "diameter" else 0.307),
        )
        return run(*line, flow=None if unknown in ("flow", "capacity") else 450.0, inlet=3, solve_for=unknown)

    free, bound = solved(), solved(npsh_required="80 m", min_suction_pressure="5 barg")
    assert (free.verdict, bound.status, bound.verdict) == ("pass", "ok", "fail")
    assert bound.operation.friction == pytest.approx(free.operation.friction)


def test_a_dose_keeps_within_its_skid_where_some_plan_can():
    def doses(*capacities):
        skids = [injection(skid_capacity=f"{size} L/h") for size in capacities]
        legs = [part for skid in skids for part in (pump(head="400 m"), skid, pipe(length=6e4))]
        result = run(*legs, flow=500.0, inlet=3, outlet=3, solve_for="dose")
        return result.verdict, [point.volume_rate * 3.6e6 for point in result.operation.injections.values()]

    assert doses(99, 99)[1][1] > 3
    assert doses(99, 3)[0] == "pass"
    assert 2.97 < doses(99, 3)[1][1] <= 3 * (1 + 1e-9)
    assert doses(1, 1)[0] == "fail"


def test_a_head_past_the_maop_is_no_design_and_the_flow_on_offer_is_one():
    result = run(pump(), pipe(max_pressure="50 barg"), flow=600.0, inlet=3, solve_for="pump_head")
    assert result.status == "no-solution"
    assert "MAOP of 50 barg" in message(result, "no-solution")
    assert result.best_flow * 3600 == pytest.approx(brentq(lambda flow: plain_drop(flow) - 47e5, 100, 900))


def test_packing_pressures_that_would_break_the_maop_are_not_advised():
    result = run(hills([[0, 0], [60, 700], [84, 0]], max_pressure="70 barg"))
    assert (result.status, result.packed) == ("invalid", (None, None))
    reaches = brentq(lambda flow: 71.01325e5 - plain_drop(flow, length=6e4) - 840 * G * 700 - 2000, 50, 900)
    assert result.best_flow * 3600 == pytest.approx(reaches)


def test_a_target_over_the_untreated_capacity():
    line = injection(), pipe(max_pressure="50 barg")
    tree = project(*line, flow=None, solve_for="dose")
    tree["cases"][0]["flow"] = "+20 %"
    result, untreated = result_of(tree), brentq(lambda flow: plain_drop(flow) - 47e5, 100, 900)
    assert result.operation.case.flow * 3600 == pytest.approx(1.2 * untreated)


def test_the_capacity_of_a_polymer_stops_at_its_critical_shear():
    result = run(injection("peo-wsr301", 5), pipe(0.05, 200, 0), fluid=WATER, flow=None, inlet=20, solve_for="capacity")
    # The shared case "PEO intact" gives this critical velocity.
    assert result.operation.pipes[1].velocity == pytest.approx(3.141691, rel=1e-3)
    assert (result.bottleneck.code, result.verdict, "scission" in codes(result)) == ("critical-shear", "pass", False)


def test_a_standard_size_that_would_break_a_limit_is_not_offered():
    def size(maop):
        line = hills([[0, 600], [60, 0]], None, max_pressure=f"{maop} barg", min_pressure="2 barg")
        return next_standard_size(run(line, inlet=2, solve_for="diameter"))

    assert size(60) is not None
    assert size(3.5) is None


def test_a_station_cannot_be_switched_off_on_a_dose_that_its_skid_cannot_give():
    def verdicts(skid):
        legs = [pump(head="500 m"), injection(skid_capacity=f"{skid} L/h"), pipe(length=4e4)] * 2
        return [one.verdict for one in stations_off(run(*legs, flow=450.0, inlet=3, solve_for="dose")).values()]

    assert (verdicts(50), verdicts(1)) == (["fail", "pass"], ["fail", "fail"])


def test_holding_the_flow_untreated_is_told_station_by_station():
    legs = pump(curve=BIG_CURVE), injection(), pipe(length=7e4), pump(curve=BIG_CURVE), pipe(length=1e4)
    held = held_flow(run(*legs, flow=500.0, inlet=3, solve_for="dose"))
    assert [need.lacks_head for need in held.stations] == [True, False]
    assert sum(need.needed.head for need in held.stations) < 1200
    assert sum(need.needed.head for need in held.stations) == pytest.approx(plain_drop(500, length=8e4) / (840 * G))


def test_a_motor_sized_for_the_treated_line_is_overloaded_if_the_flow_is_held():
    result = run(pump(motor_rating="500 kW"), injection(dose=15), pipe(), inlet=3, solve_for="pump_head")
    (need,) = held_flow(result).stations
    assert need.needed.shaft_power == pytest.approx(plain_drop(400) / 9 / 0.75)
    assert (result.verdict, [limit.code for limit in need.broken]) == ("pass", ["motor"])


def test_the_upsets_of_one_skid():
    found = upsets_of(run(injection(), pipe(max_pressure="60 barg"), flow=600.0, inlet=60, solve_for="dose"))
    assert list(found) == ["shut-in", "skid-0", "all-skids", "shortfall"]
    assert found["skid-0"].flow * 3600 == pytest.approx(brentq(lambda flow: plain_drop(flow) - 57e5, 100, 900))
    half = (1 + 57e5 / plain_drop(600)) / 2
    assert found["shortfall"].flow * 3600 == pytest.approx(brentq(lambda q: half * plain_drop(q) - 57e5, 100, 900))
    assert [upset.verdict for upset in found.values()] == ["pass"] * 4


def test_a_shut_in_pump_with_no_curve_is_not_said_to_hold():
    def state(station):
        return upsets(
            run(
                station,
                pipe(0.15, 3000, max_pressure="20 barg"),
                flow=100.0,
                inlet=3,
                outlet=None,
                solve_for="outlet_pressure",
            )
        )[0].state

    assert (state(pump(head="85 m")), state(pump(curve=CURVE))) == ("not-checked", "pass")


@pytest.mark.parametrize("maop", [130, 62])
def test_the_flow_and_set_points_that_are_called_safe_get_through_the_flush(maop):
    ground = hills([[0, 0], [5, -100], [50, 330], [100, 0]], 0.3, max_pressure=f"{maop} barg")
    result = run(injection(dose=30), ground, flow=None, inlet=60, solve_for="capacity")
    trip = upsets_of(result)["skid-0"]
    assert (result.verdict, trip.verdict, trip.worst.code) == ("pass", "fail", "packed")
    inlet = barg(trip.safe.set_points[0].pressure) if trip.safe.set_points else 60

    def holds(flow):
        # At a held flow and inlet pressure, the flush runs from the treated steady state to the untreated one.
        lines = ((injection(dose=dose), ground) for dose in (30, 0))
        ends = (run(*line, flow=flow, inlet=inlet, outlet=None, solve_for="outlet_pressure") for line in lines)
        return all(end.verdict == "pass" and barg(end.operation.outlet) >= 3 for end in ends)

    assert holds(trip.safe.flow * 3600)
    assert not holds(trip.safe.flow * 3600 * 1.02)


def test_the_time_that_the_operator_has_is_when_the_limit_is_reached():
    tree = project(injection(dose=30), hills([[0, 0], [50, 330], [100, 0]], 0.3), flow=None, inlet=60, solve_for="flow")
    time = upsets_of(result_of(tree))["skid-0"].time_to_breach

    def verdict(share):
        tree["cases"][0]["timeline"] = {"duration": f"{share * time} s", "events": [{"at": "0 h", "dose": "0 ppm"}]}
        return run_timeline(result_of(tree)).verdict

    assert (verdict(0.99), verdict(1.01)) == ("pass", "fail")


def test_the_start_up_reaches_the_flow_when_the_line_has_filled():
    result = run(injection(), pipe(), flow=600.0, inlet=60, solve_for="dose")
    started = start_up(result)
    assert started.fill.history.passed(started.target_time) == pytest.approx(flow_at(84_000, 0.307) / 3600, rel=2e-3)
    assert started.trace.flow[0] == pytest.approx(result.untreated_flow)


def in_water(*line, velocity=1.0, bore=0.1, fluid=WATER, **more):
    return run(*line, flow=flow_at(velocity, bore), fluid=fluid, **more)


def test_a_second_additive_that_takes_over_is_in_the_evidence():
    products = {"fast": VENDOR | {"decay": "0.2 1/km"}, "weak": VENDOR | {"a": 30}}
    result = run(injection("fast", 40), injection("weak", 10), pipe(), products=products)
    assert result.evidence[1].labels == ("your own data",)


@pytest.mark.parametrize(
    ("line", "fluid", "label"),
    [
        (pipe(0.1, 5e4, 0), WATER, "best case"),
        (pipe(0.1, 20, 0), {"kind": "custom", "density": "965 kg/m3", "viscosity": "0.315 cP"}, "extrapolated"),
        (pipe(0.1, 20, 0, core_diameter="50 mm"), WATER, "extrapolated"),
        (pipe(0.1, 20, 0), {"kind": "custom", "density": "998 kg/m3", "viscosity": "1 cP"}, "inside tested conditions"),
    ],
)
def test_a_papers_model_away_from_its_rig(line, fluid, label):
    assert in_water(injection("peo-wsr301", 5), line, fluid=fluid).evidence[0].labels == (label,)


def test_a_model_that_misses_its_own_paper_says_so():
    warm = WATER | {"temperature": "30 °C"}
    result = in_water(injection("paa-raei", 360), pipe(0.0127, 3, 0.05), bore=0.0127, fluid=warm)
    assert "misses its own paper" in result.evidence[0].labels
    assert "33 %DR where its paper measured 17" in message(result, "misses-paper")


FITTED = VENDOR | {"viscosity_range": ["4 cSt", "4 cSt"], "reynolds_range": [1e5, 1.3e5], "tested_length": "10 km"}


@pytest.mark.parametrize(
    ("viscosity", "length", "warned"),
    [(4, 1e4, set()), (8, 1e4, {"outside-range"}), (4, 1.5e5, {"outside-range", "no-decay"})],
)
def test_a_fit_away_from_its_trial(viscosity, length, warned):
    fluid = DIESEL | {"viscosity": f"{viscosity} cSt"}
    assert codes(run(injection("fit", 10), pipe(length=length), fluid=fluid, products={"fit": FITTED})) == warned


def test_a_vendors_curve_with_no_length_is_an_assumption_and_no_warning():
    result = run(injection(dose=10), pipe())
    assert (codes(result), Assumption.CURVE_IS_AVERAGE in result.assumptions) == (set(), True)


@pytest.mark.parametrize(("dose", "warns"), [(1.996, False), (60.1, False), (1.98, True), (61, True)])
def test_rounding_never_warns(dose, warns):
    assert ("outside-range" in codes(run(injection(dose=dose), pipe()))) == warns


def test_an_elbow_in_a_bore_that_is_solved_for_and_tiny():
    tube = pipe(None, 2, 0.0015, fittings=[{"type": "elbow-90-threaded", "count": 2}])
    result = run(tube, flow=0.12, fluid=WATER, inlet=4, solve_for="diameter")
    assert result.operation.pipes[0].pipe.bore < 0.0045
    assert "small-fitting" in codes(result)


def test_a_start_up_that_would_run_slack_at_held_pressures_follows_the_limits():
    result = run(injection(), hills([[0, 0], [50, 430], [84, 0]]), flow=480.0, inlet=60, outlet=0, solve_for="dose")
    lower = project(injection(dose=25), hills([[0, 0], [50, 430], [84, 0]]), flow=None, inlet=60, solve_for="capacity")
    for design in (result, result_of(lower)):
        started = start_up(design)
        assert started.verdict == "pass"
        assert started.trace.flow[[0, -1]] == pytest.approx(
            [design.untreated_flow, design.operation.case.flow], rel=1e-4
        )


def test_the_flow_on_offer_keeps_a_limit_that_the_dose_could_not_change():
    line = pipe(), pump(head="100 m", min_suction_pressure="3 barg"), injection(), pipe()
    result = run(*line, flow=900.0, inlet=40, solve_for="dose")
    assert result.status == "no-solution"
    assert plain_drop(result.best_flow * 3600) <= 37e5


def test_a_design_that_is_slack_before_its_pump_is_told_the_inlet_pressure_that_mends_it():
    line = hills([[0, 0], [40, 200], [50, 0]]), pump(), pipe()
    slack = run(*line, inlet=20, solve_for="pump_head")
    advised = float(message(slack, "slack-line").split("at least ")[1].split()[0])
    assert [run(*line, inlet=advised - less, solve_for="pump_head").status for less in (0, 0.02)] == ["ok", "invalid"]


@pytest.mark.parametrize("limit", [0, 5])
def test_doses_and_advice_keep_the_liquids_own_limit(limit):
    fluid, legs = DIESEL | {"additive_limit": f"{limit} ppm"}, [pump(), injection(price="2 /L"), pipe()] * 2
    cheapest = run(*legs, flow=550.0, fluid=fluid, inlet=3, solve_for="cheapest_dose", prices={"energy": "0.2 /kWh"})
    assert cheapest.verdict == "pass"
    assert sum(point.injection.dose for point in cheapest.operation.injections.values()) == pytest.approx(
        limit, rel=0.01
    )
    offer = run(injection(), pipe(), flow=2000.0, fluid=fluid, inlet=60, solve_for="dose")
    assert offer.best_doses == (limit,)
    assert plain_drop(offer.best_flow * 3600) * (1 - limit / (9 + 1.6 * limit)) == pytest.approx(57e5)


def test_one_operating_point_has_one_set_of_upsets_however_it_was_solved_for():
    line = pipe(length=5e4), pump(head="500 m", min_suction_pressure="3 barg"), injection(dose=20), pipe(length=3e4)
    first = run(*line, flow=500.0)
    second = run(*line, flow=None, inlet=barg(first.operation.inlet), solve_for="flow")
    flows = [upsets_of(result)["skid-2"].flow for result in (first, second)]
    assert flows[0] == pytest.approx(flows[1])
    assert flows[0] < 490 / 3600


def test_a_trip_that_starves_a_delivery_says_when():
    line = injection(dose=40), pipe(), {"kind": "delivery", "flow": "480 m3/h"}, pipe(length=100)
    trip = upsets_of(run(*line, flow=None, inlet=50, solve_for="flow"))["skid-0"]
    assert (trip.verdict, trip.flow) == ("fail", None)
    assert 0 < trip.time_to_breach <= trip.flush.stalls_at < 24 * 3600


def test_a_bottleneck_names_the_station_that_is_held_to_its_maximum_discharge():
    def named(**limit):
        result = run(pump(name="Origin", head="800 m", **limit), pipe(), flow=None, inlet=3, solve_for="capacity")
        return Display().say(dict(answer_notes(result))["Bottleneck"])

    assert named() == "The outlet pressure"
    assert named(max_discharge_pressure="50 barg") == "The outlet pressure, with Origin at its maximum discharge"


def test_no_solution_quotes_a_shortfall_and_never_a_pressure_under_a_vacuum():
    result = run(injection(), pipe(), flow=1500, inlet=50, solve_for="dose")
    said = message(result, "no-solution")
    assert "short of the delivery pressure of 3 barg" in said
    assert " -" not in said
