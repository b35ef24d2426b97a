import itertools
import math
import random

import numpy as np
import pytest
from scipy.optimize import brentq

from drcalc.line.march import march
from drcalc.line.pressures import pressures
from drcalc.report.summary import headline
from drcalc.units.display import Display
from tests.helpers import (
    CURVE,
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
    project,
    pump,
    result_of,
    run,
)

ADDITIVES = {
    "vendor": 40,
    "decaying": 40,
    "peo-wsr308": 8,
    "superfloc-a110": 90,
    "pam-raei": 150,
    "xanthan-xantural75": 400,
    "sds-nano3": 1500,
}


@pytest.mark.parametrize("seed", range(42))
def test_each_solvers_answer_fed_back_gives_the_target(seed):
    rng, additive = random.Random(seed), list(ADDITIVES)[seed % len(ADDITIVES)]
    bore, dose = rng.uniform(0.05, 0.5), rng.uniform(0.2, 1) * ADDITIVES[additive]
    tank = {"kind": rng.choice(["tank", "pipe"])}
    given = {"flow": flow_at(rng.uniform(1, 3), bore), "bore": bore, "dose": dose, "head": 5.0, "outlet": 4.0}
    rise, fluid = f"{rng.uniform(0, 80)} m", DIESEL if seed % 7 < 2 else WATER

    def solve(unknown, **values):
        v = given | values
        station = pump(**({} if v["head"] is None else {"head": f"{v['head']!r} m"}))
        line = station, injection(additive, v["dose"]), pipe(v["bore"], 9000, rise=rise, k=3), pipe(0.8 * bore, 300)
        outlet = tank if v["outlet"] is None else tank | {"pressure": f"{v['outlet']!r} barg"}
        return run(*line, flow=v["flow"], fluid=fluid, inlet=v.get("inlet"), outlet=outlet, solve_for=unknown).operation

    given["inlet"] = barg(solve("inlet_pressure").inlet)
    answers = {
        "flow": solve("flow", flow=None).case.flow * 3600,
        "head": solve("pump_head", head=None).pumps[0].head,
        "dose": solve("dose", dose=None).injections[1].injection.dose,
        "bore": solve("diameter", bore=None).pipes[2].pipe.bore,
    }
    for key, answer in answers.items():
        assert barg(solve("outlet_pressure", outlet=None, **{key: answer}).outlet) == pytest.approx(4, abs=1e-6), key
    assert answers["dose"] <= dose * (1 + 1e-6)


def test_changing_units_changes_nothing():
    metric = run(
        pipe(0.3048, 1609.344, 0.0508, rise="30.48 m"), flow=158.987294928, outlet={"pressure": "6.894757293168 barg"}
    )
    customary = project(
        {"kind": "pipe", "inner_diameter": "12 in", "length": "1 mi", "roughness": "2 mil", "rise": "100 ft"},
        outlet={"pressure": "100 psig"},
    )
    customary["cases"][0]["flow"] = "1000 bbl/h"
    assert result_of(customary).operation.inlet == pytest.approx(metric.operation.inlet, rel=1e-12)


def test_the_least_dose_where_reduction_rises_and_falls_again():
    line = {"flow": flow_at(1.6, 0.04), "fluid": WATER}
    needed = barg(run(injection("superfloc-a110", 330), pipe(0.04, 200, 0), **line).operation.inlet)
    found = run(injection("superfloc-a110"), pipe(0.04, 200, 0), inlet=needed, solve_for="dose", **line).operation
    assert found.injections[0].injection.dose < 150
    assert barg(found.outlet) == pytest.approx(3, abs=1e-6)


def test_where_no_dose_is_enough_the_best_is_given():
    result = run(injection(), pipe(), flow=1000.0, inlet=60, solve_for="dose")
    most = brentq(lambda flow: plain_drop(flow) * (1 - 60 / 105) - 57e5, 100, 2000)
    assert result.status == "no-solution"
    assert (result.best_flow * 3600, *result.best_doses) == pytest.approx((most, 60), rel=1e-6)
    assert f"at most {math.floor(10 * most) / 10} m³/h, at 60 ppm" in message(result, "no-solution")


@pytest.mark.parametrize("additive", ["xanthan-xantural75", "superfloc-a110", "peo-wsr301", "guar-raei"])
@pytest.mark.parametrize("price", [0.5, 8])
def test_the_cheapest_dose_against_a_fine_scan(additive, price):
    flow, line = flow_at(2, 0.1), (pump(), injection(additive, price=f"{price} /kg"), pipe(0.1, 3e5, 0))
    result = run(*line, flow=flow, fluid=WATER, inlet=3, solve_for="cheapest_dose", prices={"energy": "0.15 /kWh"})
    case = result.case
    doses = case.injections[1].highest_dose * np.linspace(0, 1, 4001) ** 2
    costs = case.flow * (
        march(case, case.flow, {1: doses}).friction / 0.75 * 0.15 / 3.6e6 + case.liquid.density * doses * 1e-6 * price
    )
    assert costs.min() * (1 - 1e-4) <= result.costs.total <= costs.min() * (1 + 1e-9)
    assert result.savings.no_dra.cost == pytest.approx(costs[0])


def _stations(heads, lengths, limit):
    for head, length in zip(heads, lengths, strict=True):
        yield pump(head=f"{head} m", max_discharge_pressure=f"{limit} barg", min_suction_pressure="3 barg")
        yield from (injection("decaying"), hills([[0, 0], [length / 2, 60], [length, 0]]))


@pytest.mark.parametrize(("heads", "limit"), [((600, 300, 400), 90), ((300, 600, 500), 90), ((700, 700, 700), 38)])
def test_the_doses_of_three_legs_against_brute_force(heads, limit):
    result = run(*_stations(heads, (60, 80, 70), limit), flow=500.0, inlet=4, solve_for="dose")
    doses = [point.injection.dose for point in result.operation.injections.values()]
    assert result.status == "ok"
    assert not codes(result) & {"low-suction", "over-pressure"}
    grid = np.array(list(itertools.product(np.linspace(0, 1.6 * max(doses), 36), repeat=3)))
    found = pressures(
        march(result.case, result.case.flow, dict(zip((1, 4, 7), grid.T, strict=True))), result.case.inlet.pressure
    )
    works = (barg(found.suction(3)) >= 3) & (barg(found.suction(6)) >= 3) & (barg(found.outlet) >= 3)
    assert sum(doses) <= grid[works].sum(axis=1).min()


def test_a_slack_line_is_located_and_its_packed_pressures_pack_it():
    line = hills([[0, 100], [30, 900], [84, 50]])
    slack = run(line, flow=320.0)
    assert slack.status == "invalid"
    assert "30 km" in message(slack, "slack-line")
    assert slack.packed[0] == pytest.approx(2000 + 840 * G * 800 + plain_drop(320, length=30_000), rel=1e-9)
    assert run(line, flow=320.0, outlet=barg(slack.packed[1])).status == "ok"
    assert run(line, flow=320.0, outlet=barg(slack.packed[1]) - 0.001).status == "invalid"


def test_one_high_point_in_100_000_is_found():
    points = [[n / 1000, 0.0] for n in range(100_000)]
    points[61_234][1] = 0.9
    result = run(hills(points, max_pressure="40 barg"), flow=1.0, outlet={"pressure": "0.08 bara"})
    assert "61.23 km" in message(result, "slack-line")


def test_over_pressure_is_found_in_a_valley():
    result = run(hills([[0, 500], [20, 0], [84, 400]], max_pressure="60 barg"))
    assert result.status == "ok"
    assert "20 km" in message(result, "over-pressure")


def test_a_summit_between_stations_keeps_its_least_pressure():
    first = hills([[0, 0], [40, 350], [60, 0]], min_pressure="2 barg")
    line = pump(head="600 m"), injection(), first, pump(head="400 m"), pipe(length=2e4)
    found = run(*line, flow=500.0, inlet=3, solve_for="dose").operation
    assert barg(found.grade.pressure[found.grade.element == 2].min()) == pytest.approx(2, abs=1e-3)


def test_the_site_atmosphere_is_that_of_the_1976_standard():
    assert run(pipe(), outlet=0, altitude="2000 m").operation.outlet == pytest.approx(79_501, abs=1)


def test_valves_by_kv_and_cv():
    # By definition, Kv m³/h of water lose 1 bar, and Cv US gal/min lose 1 psi.
    water = {"kind": "custom", "density": "1000 kg/m3", "viscosity": "1 cP"}
    for fitting, flow, drop in (({"type": "kv"}, 40, 1e5), ({"type": "cv"}, 40 * 0.2271247, 6894.76)):
        found = run(pipe(0.05, 1, fittings=[fitting | {"value": 40, "count": 2}]), flow=flow, fluid=water).operation
        assert found.pipes[0].fittings_loss == pytest.approx(2 * drop, rel=2e-3)


def test_pump_powers_and_motor():
    station = pump(head="80 m", parallel=2, motor_efficiency="95 %", motor_rating="45 kW")
    found = run(station, pipe(), flow=360.0).operation.pumps[0]
    shaft = 840 * G * 0.1 * 80 / 0.75
    assert (found.shaft_power, found.electrical_power, found.motor_load) == pytest.approx(
        (shaft, shaft / 0.95, shaft / 90e3)
    )
    assert found.motor_needed == pytest.approx(shaft / 2 * 1.15)


def test_run_out_is_warned_of():
    assert "run-out" in codes(run(pump(curve=CURVE), pipe(0.3, 100), flow=None, fluid=WATER, inlet=3, solve_for="flow"))


def test_flow_increase_with_the_same_pumps_and_at_equal_head():
    result = run(pump(curve=CURVE), injection(dose=15), pipe(0.15, 3000), flow=None, inlet=3, solve_for="flow")

    def crossing(share, head):
        return brentq(lambda flow: 840 * G * head(flow) - share * plain_drop(flow, 0.15, 3000), 10, 250)

    treated, untreated = (crossing(share, lambda flow: 100 - 0.0015 * flow**2) for share in (18 / 33, 1))
    assert result.flow_increase == pytest.approx(treated / untreated - 1, rel=1e-8)
    assert result.untreated_flow_at_equal_head * 3600 == pytest.approx(
        crossing(1, lambda _: 100 - 0.0015 * treated**2), rel=1e-8
    )


@pytest.mark.parametrize(
    ("bore", "length", "lift", "count"), [(0.15, 2500, 25, 1), (0.2, 800, 60, 1), (0.1, 4000, 90, 2)]
)
@pytest.mark.filterwarnings("ignore")
def test_a_pumped_line_against_epanet(bore, length, lift, count, tmp_path):
    import wntr

    model = wntr.network.WaterNetworkModel()
    model.options.hydraulic.headloss, model.options.hydraulic.inpfile_units = "D-W", "LPS"
    model.options.hydraulic.accuracy = 1e-7
    model.add_reservoir("0", 0)
    model.add_reservoir("end", lift)
    model.add_curve("curve", "HEAD", [(0, 100), (100 / 3600, 85), (200 / 3600, 40)])
    for number in range(count):
        model.add_junction(str(number + 1))
        model.add_pump(f"pump{number}", str(number), str(number + 1), "HEAD", "curve")
    model.add_pipe("pipe", str(count), "end", length, bore, 4.5e-5, minor_loss=6)
    theirs = wntr.sim.EpanetSimulator(model).run_sim(str(tmp_path / "line")).link["flowrate"]["pipe"].iloc[0]
    # EPANET's water has 1.1e-5 ft²/s.
    viscosity, tank = 1.1e-5 * 0.3048**2, {"kind": "tank", "pressure": "0 barg"}
    fluid = {"kind": "custom", "density": "1000 kg/m3", "viscosity": f"{viscosity} m2/s"}
    line = pump(curve=CURVE, series=count), pipe(bore, length, rise=f"{lift} m", k=6)
    ours = run(*line, flow=None, fluid=fluid, inlet=tank, outlet=tank, solve_for="flow").operation
    swamee_jain = 0.25 / math.log10(4.5e-5 / bore / 3.7 + 5.74 / ours.pipes[1].reynolds ** 0.9) ** 2
    # Flow goes at most as the inverse root of the factor. EPANET's g and its single precision add 0.05%.
    explained = abs(swamee_jain / (4 * ours.pipes[1].fanning) - 1) / 2 + 5e-4
    assert ours.case.flow == pytest.approx(theirs, rel=explained)


@pytest.mark.parametrize("summit", range(900, 906))
def test_the_advised_outlet_pressure_packs_the_line_as_it_is_shown(summit):
    line = hills([[0, 0], [60, summit], [84, 0]])
    advised = float(message(run(line), "slack-line").split(" at the inlet and ")[1].split()[0])
    assert (run(line, outlet=advised).status, run(line, outlet=advised - 0.02).status) == ("ok", "invalid")


@pytest.mark.parametrize("summit", range(400, 406))
def test_the_outlet_pressure_advised_with_a_dose_packs_the_line_as_it_is_shown(summit):
    line = injection(), hills([[0, 0], [60, summit], [84, 0]])
    design = run(*line, inlet=60, solve_for="dose")
    advised = float(message(design, "pressure-to-spare").split("arrives at ")[1].split()[0])
    dose = float(Display().say(headline(design)).split()[-2])
    assert run(injection(dose=dose), line[1], flow=None, inlet=60, outlet=advised, solve_for="flow").verdict == "pass"
