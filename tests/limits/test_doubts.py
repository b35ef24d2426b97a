"""A doubt can take a pass away, but never a failure. Choking is by IEC 60534-2-1, worked by hand."""

import math
import re

import numpy as np
import pytest

from drcalc.cli import main
from drcalc.limits.doubts import Doubt
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.upsets import upsets
from tests.helpers import WATER, barg, codes, hills, injection, message, pipe, project, pump, result_of, run, written
from tests.limits.built_lines import CRUDE

COLD_WATER = {"kind": "custom", "density": "1000 kg/m3", "viscosity": "1 cSt", "vapour_pressure": "50 kPaa"}
STUB = pipe(0.5, 0.01)


def check(judged, code):
    return next(check for check in judged.checks if check.code == code)


def valve(**keys):
    return {"kind": "valve", **keys}


@pytest.mark.parametrize(("maop", "state"), [(36, "fail"), (38, "not-checked"), (40, "pass")])
def test_fittings_take_a_pass_away_and_leave_a_failure(maop, state, tmp_path):
    # By hand the valley has 3 + 23.1 of lift + 9.8 of friction + 1.6 of fittings, and ± 1.6 with them at an end.
    tree = project(hills([[0, 300], [10, 0], [20, 280]], 0.3, k=200, max_pressure=f"{maop} barg"), flow=500.0)
    result = result_of(tree)
    assert (check(result, "max-pressure").state, "fitting-place" in codes(result)) == (state, state == "not-checked")
    assert main(["run", str(written(tmp_path, tree)), "--strict"]) == (state == "fail")


def heated_over_a_summit(fluid, degrees, **limits):
    line = {"kind": "heater", "temperature": f"{degrees} degC"}, hills([[0, 0], [2, 300], [3, 100]], **limits)
    return run(*line, flow=None, fluid=fluid, inlet=30, outlet=1, solve_for="capacity")


def test_a_warmed_oil_on_its_vapour_pressure_is_a_doubt_that_the_advice_settles():
    oil = CRUDE | {"temperature": "35 degC"}
    result = heated_over_a_summit(oil, 75)
    advised = float(re.search(r"needs (\S+) barg", message(result, "warm-vapour"))[1])
    assert (result.verdict, check(result, "packed").state) == ("pass", "not-checked")
    # The heater's 40 K doubles 30 kPa twice, and friction adds a little.
    at_the_summit = np.interp(2000, result.operation.grade.distance, result.operation.grade.temperature)
    assert advised == pytest.approx(barg(30e3 * 2 ** ((at_the_summit - 308.15) / 20)), abs=0.002)
    states = [heated_over_a_summit(oil, 75, min_pressure=f"{advised + more} barg") for more in (0.01, -0.03)]
    assert [check(one, "packed").state for one in states] == ["pass", "not-checked"]


def test_the_vapour_pressure_of_water_is_known_at_any_temperature():
    assert check(heated_over_a_summit(WATER, 75), "packed").state == "pass"


def test_an_oil_that_only_cools_is_in_no_doubt():
    line = hills([[0, 0], [20, 300], [30, 100]], heat={"ambient": "5 degC", "u_value": "2 W/(m2 K)"})
    assert check(run(line, flow=None, fluid=CRUDE, inlet=40, solve_for="capacity"), "packed").state == "pass"


@pytest.mark.parametrize(("inlet", "state"), [(-0.5, "fail"), (0.3, "not-checked"), (1.0, "pass")])
def test_the_npsh_of_a_warmed_oil(inlet, state):
    # It needs 4 m, or 0.37 bar, over 0.3 bara as it is calculated, and over 1.2 bara if that doubles twice.
    line = {"kind": "heater", "temperature": "75 degC"}, pump(head="300 m", npsh_required="3 m"), pipe(length=1e3)
    ends = {"inlet": inlet, "outlet": None, "solve_for": "outlet_pressure"}
    assert check(run(*line, flow=100.0, fluid=CRUDE | {"temperature": "35 degC"}, **ends), "npsh").state == state


def through(*line, **more):
    return run(STUB, *line, STUB, **({"flow": None, "fluid": COLD_WATER, "inlet": 20, "solve_for": "flow"} | more))


CHOKED_FLOW = 50 * 0.6 * math.sqrt(21.01325 - 0.96 * 0.5)
CHOKING_DROP = 0.36 * (21.01325 - 0.96 * 0.5)


@pytest.mark.parametrize("outlet", [0, 10])
def test_a_choked_valve_passes_no_more_at_a_lower_outlet_pressure(outlet):
    result = through(valve(kv=50, recovery_factor=0.6), outlet=outlet)
    found = result.operation
    assert (found.case.flow * 3600, barg(found.outlet)) == pytest.approx((CHOKED_FLOW, outlet), abs=1e-3)
    assert (check(result, "choked").state, codes(result) & {"choked", "pressure-to-spare"}) == ("fail", {"choked"})
    assert check(result, "choked").limit.limit / 1e5 == pytest.approx(CHOKING_DROP)


def test_a_valve_short_of_choking_follows_its_kv():
    result = through(valve(kv=50, recovery_factor=0.6), outlet=16)
    assert (result.operation.case.flow * 3600, check(result, "choked").state) == (pytest.approx(100), "pass")
    assert "choked" not in codes(result)


def test_the_inlet_pressure_that_a_choked_valve_needs_and_a_flow_that_it_cannot_pass():
    choking = valve(kv=50, recovery_factor=0.6)
    assert barg(through(choking, flow=CHOKED_FLOW, inlet=None, solve_for="inlet_pressure").operation.inlet) == (
        pytest.approx(20)
    )
    too_much = through(choking, flow=1.01 * CHOKED_FLOW, outlet=None, solve_for="outlet_pressure")
    assert "Valve 1 chokes" in message(too_much, "no-solution")


def test_a_design_keeps_a_valve_from_choking_with_back_pressure():
    result = through(valve(kv=50, recovery_factor=0.6), solve_for="capacity")
    found = result.operation
    assert (found.case.flow * 3600, barg(found.outlet)) == pytest.approx((CHOKED_FLOW, 20 - CHOKING_DROP))
    assert (result.verdict, result.bottleneck.code, "choked" in codes(result)) == ("pass", "choked", True)
    assert message(result, "pressure-to-spare").endswith("or Valve 1 will choke.")


@pytest.mark.parametrize(("outlet", "state"), [(3.5, "pass"), (3.2, "not-checked")])
def test_with_no_recovery_factor_no_figure_changes(outlet, state):
    # At FL = 0.9 it chokes at a drop of 16.63 bar.
    result = through(valve(kv=50), outlet=outlet)
    assert result.operation.case.flow * 3600 == pytest.approx(50 * math.sqrt(20 - outlet))
    assert (check(result, "choked").state, "choked" in codes(result)) == (state, state != "pass")


@pytest.mark.parametrize(("setting", "state"), [(13, "pass"), (12, "fail")])
def test_a_reducing_valve_is_judged_on_all_that_it_takes(setting, state):
    ends = {"flow": 100.0, "outlet": None, "solve_for": "outlet_pressure"}
    assert check(through(valve(set_pressure=f"{setting} barg", recovery_factor=0.6), **ends), "choked").state == state


@pytest.mark.parametrize("allowed", [False, True])
def test_a_valve_that_a_design_keeps_just_short_of_choking_stays_so_over_a_timeline(allowed):
    line = valve(kv=50, recovery_factor=0.6), STUB, pump(head="200 m", max_discharge_pressure="25 barg")
    result = through(*line, solve_for="capacity", allow_slack=allowed, timeline={"duration": "1 h"})
    assert (result.bottleneck.code, result.verdict, run_timeline(result).verdict) == ("choked", "pass", "pass")


def test_a_choked_valve_holds_its_flow_over_a_timeline():
    result = through(valve(kv=50, recovery_factor=0.6), timeline={"duration": "1 h"})
    report = run_timeline(result).report
    assert (report.flow * 3600, barg(report.outlet)) == (pytest.approx(CHOKED_FLOW), pytest.approx(3))


@pytest.mark.parametrize(("summit", "doubt"), [(0, None), (250, Doubt.STATION_THROTTLES)])
def test_a_trip_that_passes_only_if_the_outlet_rises_is_in_doubt(summit, doubt):
    # The trip slows the line, so the last leg no longer has the friction that kept its summit packed.
    line = injection(dose=40), pipe(length=8e4), pump(head="520 m", min_suction_pressure="3 barg")
    result = run(*line, hills([[0, 0], [20, summit], [50, 0]]), flow=None, inlet=33, solve_for="flow")
    trip = upsets(result)[1]
    assert (result.verdict, trip.verdict, check(trip, "packed").doubt) == ("pass", "pass", doubt)
    assert ("packed" in {check.code for check in trip.open_checks}) == bool(doubt)
