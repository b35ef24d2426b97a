"""Ratings, valves, side streams and temperature, against EPANET, `ht`, SciPy's integrator and the balances."""

import math
import random

import ht
import numpy as np
import pytest
from fluids import friction_factor
from scipy.integrate import quad, solve_ivp

from drcalc.errors import FieldError
from drcalc.line.elements import pipe as pipes
from drcalc.line.march import march
from drcalc.solving.upsets import upsets
from tests.helpers import (
    CURVE,
    DIESEL,
    WATER,
    G,
    barg,
    codes,
    hills,
    injection,
    pipe,
    plain_drop,
    project,
    pump,
    result_of,
    run,
)
from tests.limits.random_lines import as_prediction

CRUDE = {
    "kind": "crude",
    "gravity": "24 API",
    "viscosity_1": "150 cSt",
    "temperature_1": "10 degC",
    "viscosity_2": "12 cSt",
    "temperature_2": "70 degC",
    "temperature": "60 degC",
    "vapour_pressure": "40 kPaa",
}
BY_U = {"ambient": "10 degC", "u_value": "3 W/(m2 K)"}
PSI = 6894.757


def steel(length=5e4, wall=0.25, **more):
    return pipe(None, length, outside_diameter="16 in", wall=f"{wall} in", **more)


def side(kind, flow, **more):
    return {"kind": kind, "flow": f"{flow} m3/h", **more}


def test_both_sides_of_a_change_of_rating_are_checked():
    # The pressure falls along the pipe, so a weak last section is tightest where it begins, and a weak first at 0.
    result = run(pipe(max_pressure="90 barg", sections=[{"from": "30 km", "max_pressure": "20 barg"}]))
    (limit,) = (limit for limit in result.limits if limit.code == "max-pressure")
    assert (limit.distance, barg(limit.value)) == pytest.approx((3e4, 3 + plain_drop(400, length=54e3) / 1e5))
    falling = hills([[0, 900], [84, 0]], max_pressure="9 barg", sections=[{"from": "30 km", "max_pressure": "90 barg"}])
    assert next(c.limit.distance for c in run(falling, outlet=35).checks if c.code == "max-pressure") == 3e4


def test_a_section_changes_the_bore_and_keeps_what_it_does_not_give():
    sections = [{"from": "20 km", "wall": "0.5 in"}, {"from": "30 km", "grade": "B"}]
    found = run(steel(grade="X60", design_factor=0.6, sections=sections), flow=900.0).operation.pipes[0]
    ratings = [(part.max_pressure - 101_325) / PSI for part in found.pipe.sections]
    assert ratings == pytest.approx([2 * 60e3 * 0.25 / 16 * 0.6, 2 * 60e3 * 0.5 / 16 * 0.6, 2 * 35e3 * 0.5 / 16 * 0.6])
    assert found.friction == pytest.approx(plain_drop(900, 15.5 * 0.0254, 2e4) + plain_drop(900, 15 * 0.0254, 3e4))


@pytest.mark.parametrize(("fluid", "warns"), [(WATER, False), (WATER | {"temperature": "35 °C"}, True), (DIESEL, True)])
def test_polyethylene_is_rated_for_cool_water(fluid, warns):
    main = pipe(None, 1000, outside_diameter="315 mm", sdr=17, grade="PE100")
    result = run(main, fluid=fluid)
    assert (barg(result.operation.pipes[0].pipe.max_pressure), "pipe-rating" in codes(result)) == (10, warns)


@pytest.mark.parametrize(
    ("valve", "loss"),
    [
        ({"kv": 200}, 1e5 * 0.84 * 4),
        ({"cv": 400 / 0.2271247}, 0.84 * PSI),
        ({"pressure_drop": "2 bar"}, 2e5),
        ({"k": 3}, 2839),
    ],
)
def test_a_valve_loses_as_it_is_defined(valve, loss):
    assert run(pipe(), {"kind": "valve", **valve}, pipe()).operation.results[1].loss == pytest.approx(loss, rel=2e-3)


def test_a_reducing_valve_lets_a_design_keep_a_weak_pipe():
    line = [pipe(length=6e4, max_pressure="80 barg"), pipe(length=5e3, rise="-100 m", max_pressure="10 barg")]
    line.insert(1, {"kind": "valve", "set_pressure": "2 barg"})
    result = run(*line, flow=None, inlet=80, solve_for="capacity")
    assert (result.verdict, result.set_points) == ("pass", ())
    assert barg(result.operation.results[1].downstream) <= 2 + 1e-9
    shut_in = upsets(result)[0]
    assert (shut_in.verdict, barg(shut_in.highest_pressure)) == ("fail", pytest.approx(80 + 840 * G * 100 / 1e5))


def test_a_tank_by_its_level():
    tank = {"kind": "tank", "level": "12 m"}
    assert run(pipe(), outlet=tank).operation.outlet == pytest.approx(101_325 + 840 * G * 12)
    assert run(pipe(), outlet=tank | {"pressure": "1 barg"}).operation.outlet == pytest.approx(201_325 + 840 * G * 12)


def test_a_change_of_bore_is_warned_of_until_its_loss_is_listed():
    narrow, wide = pipe(0.1, 2), pipe(0.2, 2)
    assert "bore-change" in codes(run(narrow, wide, flow=100.0))
    listed = run(narrow, wide | {"fittings": [{"type": "bore-change"}]}, flow=100.0)
    velocities = [100 / 3600 / (math.pi / 4 * bore**2) for bore in (0.1, 0.2)]
    assert listed.operation.pipes[1].fittings_loss == pytest.approx(840 * (velocities[0] - velocities[1]) ** 2 / 2)
    assert "bore-change" not in codes(listed) | codes(run(pipe(0.3), pipe(0.25)))


@pytest.mark.parametrize("unknown", ["pump_speed", "pump_trim"])
def test_a_speed_or_a_trim_fed_back_gives_the_flow(unknown):
    station, line = pump(curve=CURVE, rated_speed="2950 rpm"), pipe(0.15, 3000)
    curve = run(station, line, flow=100.0, inlet=3, solve_for=unknown).operation.pumps[0].pump.curve
    ratio = curve.speed_ratio * curve.trim
    assert 100 * ratio**2 - 0.0015 * 100**2 == pytest.approx(plain_drop(100, 0.15, 3000) / (840 * G))
    setting = {"speed": f"{2950 * ratio} rpm"} if unknown == "pump_speed" else {"trim": f"{100 * ratio} %"}
    assert run(station | setting, line, flow=None, inlet=3, solve_for="flow").operation.case.flow == pytest.approx(
        1 / 36
    )


def test_a_flow_past_the_full_impeller_has_no_trim_and_needs_over_speed():
    station, line = pump(curve=CURVE, rated_speed="2950 rpm"), pipe(0.15, 3000)
    trimmed = run(station, line, flow=160.0, inlet=3, solve_for="pump_trim")
    as_it_is = run(station, line, flow=None, inlet=3, solve_for="flow").operation.case.flow
    assert (trimmed.status, trimmed.best_flow) == ("no-solution", pytest.approx(as_it_is))
    assert "over-speed" in codes(run(station, line, flow=160.0, inlet=3, solve_for="pump_speed"))


@pytest.mark.filterwarnings("ignore")
def test_deliveries_and_a_receipt_against_epanet(tmp_path):
    import wntr

    model = wntr.network.WaterNetworkModel()
    model.options.hydraulic.headloss, model.options.hydraulic.inpfile_units = "D-W", "LPS"
    model.options.hydraulic.accuracy = 1e-7
    model.add_reservoir("0", 300)
    model.add_reservoir("4", 20)
    taken, bores = (150, -90, 200), (0.4, 0.35, 0.35, 0.3)
    for number, flow in enumerate(taken, 1):
        model.add_junction(str(number), flow / 3600)
    for number, bore in enumerate(bores):
        model.add_pipe(f"p{number}", str(number), str(number + 1), 15e3, bore, 4.5e-5)
    theirs = wntr.sim.EpanetSimulator(model).run_sim(str(tmp_path / "line"))
    line = [pipe(bores[0], 15e3)]
    for flow, bore in zip(taken, bores[1:], strict=True):
        line += [side("delivery" if flow > 0 else "receipt", abs(flow)), pipe(bore, 15e3)]
    # EPANET's water has 1.1e-5 ft²/s.
    fluid = {"kind": "custom", "density": "1000 kg/m3", "viscosity": f"{1.1e-5 * 0.3048**2} m2/s"}
    ends = {key: {"kind": "tank", "level": f"{head} m"} for key, head in (("inlet", 300), ("outlet", 20))}
    ours = run(*line, flow=None, fluid=fluid, solve_for="flow", **ends).operation
    # Its friction is Swamee and Jain's, which is up to 0.6% from Colebrook's here, and so 0.3% in flow.
    flows = [theirs.link["flowrate"][f"p{number}"].iloc[0] for number in range(4)]
    assert [found.flow_before for found in ours.pipes.values()] == pytest.approx(flows, rel=4e-3)
    heads = [
        (ours.pressures.totals[index] - 101_325) / (1000 * G)
        for index in sorted(ours.case.inflows | ours.case.outflows)
    ]
    assert heads == pytest.approx([theirs.node["head"][name].iloc[0] for name in "123"], abs=0.3)


def test_a_delivery_of_more_than_arrives():
    line = pipe(), side("delivery", 500), pipe()
    with pytest.raises(FieldError, match="takes 125% of what arrives"):
        run(*line)
    result = run(*line, flow=None, inlet=30, solve_for="flow")
    assert (result.status, "deliveries take more" in result.notices[0].why.template) == ("no-solution", True)


def test_a_deliverys_minimum_pressure_binds_a_design():
    line = pipe(length=6e4), side("delivery", 100, min_pressure="30 barg"), pipe(length=1e4)
    result = run(*line, flow=None, inlet=60, solve_for="capacity")
    assert plain_drop(result.operation.case.flow * 3600, length=6e4) == pytest.approx(30e5)
    assert (result.bottleneck.code, result.bottleneck.element) == ("min-pressure", 1)


@pytest.mark.parametrize("flow", [750.0, 90.0])
@pytest.mark.parametrize("insulation", [0, 0.04])
def test_a_buried_line_against_an_integration_with_ht(flow, insulation):
    heat = {"ambient": "5 degC", "depth": "1.2 m", "soil_conductivity": "1.2 W/(m K)"}
    heat |= {"insulation": f"{insulation} m", "insulation_conductivity": "0.04 W/(m K)"} if insulation else {}
    result = run(steel(heat=heat), flow=flow, fluid=CRUDE)
    liquid, bore, outside = result.case.liquid, 15.5 * 0.0254, 16 * 0.0254
    mass, covered, gravity = flow / 3600 * liquid.density, outside + 2 * insulation, 141.5 / 155.5
    outer = ht.R_cylinder(bore, outside, 50, 1) + (insulation and ht.R_cylinder(outside, covered, 0.04, 1))
    outer += 1 / (1.2 * ht.S_isothermal_pipe_to_plane(covered, 1.2, 1))

    def slopes(_, state):
        celsius, local = state[0] - 273.15, liquid.at(state[0])
        capacity, k = (1684.8 + 3.391 * celsius) / gravity**0.5, 0.11726 * (1 - 0.00054 * celsius) / gravity
        reynolds = 4 * mass / (math.pi * bore * local.viscosity)
        fast, share = max(reynolds, 4000), np.clip(math.log(reynolds / 2300) / math.log(4000 / 2300), 0, 1)
        darcy = friction_factor(fast, 4.5e-5 / bore)
        nusselt = 3.66 * (ht.turbulent_Gnielinski(fast, local.viscosity * capacity / k, darcy) / 3.66) ** share
        darcy = (64 / min(reynolds, 2300)) ** (1 - share) * darcy**share
        gradient = darcy * 8 * mass**2 / (math.pi**2 * local.density * bore**5)
        lost = (celsius - 5) / (outer + 1 / (math.pi * k * nusselt))
        return [(gradient / local.density - lost / mass) / capacity, gradient]

    temperature, friction = solve_ivp(slopes, (0, 5e4), [333.15, 0], rtol=1e-8, max_step=500).y[:, -1]
    assert result.operation.pipes[0].temperatures[1] == pytest.approx(temperature, abs=0.02)
    assert result.operation.friction == pytest.approx(friction, rel=1e-3)


def test_cooling_with_no_friction_heat_is_the_exponential():
    # This line ends at 36.632 °C in pandapipes. A huge bore with the same U·D has no friction.
    fluid = {"kind": "custom", "density": "870 kg/m3", "viscosity": "15 cSt", "heat_capacity": "1950 J/(kg K)"}
    heat = {"ambient": "10 degC", "u_value": "0.2184 W/(m2 K)"}
    found = run(pipe(4.89, 8e4, heat=heat), flow=1400.0, fluid=fluid | {"temperature": "50 degC"}).operation
    assert found.pipes[0].temperatures[1] - 273.15 == pytest.approx(36.632, abs=2e-3)


def hot_line(seed, unknown="capacity", flow=None):
    rng = random.Random(seed)

    def leg():
        heat = {"ambient": f"{rng.uniform(0, 20)} degC", "u_value": f"{rng.uniform(0.5, 5)} W/(m2 K)"}
        ground = [[0, 0], [rng.uniform(5, 25), rng.uniform(-100, 150)], [rng.uniform(30, 50), 0]]
        return hills(ground, 0.35, max_pressure=f"{rng.choice([45, 70])} barg", heat=heat)

    def station():
        return pump(**({} if unknown == "pump_head" else {"head": "600 m"})), injection(
            "decaying", None if unknown == "dose" else 15
        )

    between = [side("delivery", 60), side("receipt", 90, temperature="25 degC"), {"kind": "valve", "k": 40}]
    line = *station(), leg(), *rng.sample(between, 2), {"kind": "heater", "temperature": "55 degC"}, *station(), leg()
    return project(*line, flow=flow, fluid=CRUDE, inlet=3, solve_for=unknown)


@pytest.mark.parametrize("seed", range(6))
def test_mass_and_energy_balance(seed):
    found = result_of(hot_line(seed)).operation
    case, liquid, states = found.case, found.case.liquid, found.pressures.run.states

    def heat_content(temperature):
        return quad(lambda kelvin: (1684.8 + 3.391 * (kelvin - 273.15)) / (141.5 / 155.5) ** 0.5, 273.15, temperature)[
            0
        ]

    mass, energy = case.flow * liquid.density, case.flow * liquid.density * heat_content(liquid.temperature)
    for index, element in enumerate(case.line):
        volume, here = mass / states[index].properties.density.item(), states[index].temperature.item()
        if index in found.pipes:
            run_ = found.pipes[index].run
            assert run_.flow.velocity * run_.flow.density * element.duct.area == pytest.approx(mass)
            lost = element.heat.u_value * math.pi * 0.35 * (run_.local.state.temperature - element.heat.ambient)
            energy += (mass * run_.local.gradient / run_.flow.density - lost) @ run_.cells.lengths
        elif index in found.pumps:
            duty = found.pumps[index]
            energy += duty.shaft_power - duty.hydraulic_power + volume * duty.let_down
        energy += found.results[index].duty if element.KIND == "heater" else 0
        energy += volume * found.results[index].loss if element.KIND == "valve" else 0
        energy += element.side_flow * liquid.density * heat_content(298.15 if element.side_flow > 0 else here)
        mass += element.side_flow * liquid.density
    assert energy == pytest.approx(mass * heat_content(states[-1].temperature.item()), rel=2e-4)


@pytest.mark.parametrize("seed", range(4))
def test_halving_the_step_changes_no_answer(seed, monkeypatch):
    def answers():
        found = result_of(hot_line(seed)).operation
        return [
            found.case.flow,
            found.friction,
            found.reduction,
            *(p.temperatures[1] - 273.15 for p in found.pipes.values()),
        ]

    coarse = answers()
    monkeypatch.setattr(pipes, "HEATED_CELLS", 2 * pipes.HEATED_CELLS)
    monkeypatch.setattr(pipes, "DECAY_PER_CELL", pipes.DECAY_PER_CELL / 2)
    assert coarse != answers() == pytest.approx(coarse, rel=1e-3)


@pytest.mark.parametrize("unknown", ["capacity", "dose", "pump_head"])
@pytest.mark.parametrize("seed", range(2))
def test_a_design_with_heat_runs_as_designed(seed, unknown):
    flow = None if unknown == "capacity" else 0.95 * 3600 * result_of(hot_line(seed)).operation.case.flow
    design = result_of(tree := hot_line(seed, unknown, flow))
    predicted = result_of(as_prediction(tree, design))
    assert (design.verdict, predicted.verdict) == ("pass", "pass")
    assert predicted.operation.case.flow == pytest.approx(design.operation.case.flow, rel=1e-4)


def test_a_cooling_heavy_crude_has_several_flows_and_gets_the_highest():
    heavy = CRUDE | {"viscosity_1": "40000 cSt", "viscosity_2": "150 cSt", "temperature": "70 degC"}
    line = pipe(0.3, 1e4, heat=BY_U)
    case, flows = run(line, fluid=heavy).case, np.geomspace(1, 900, 300) / 3600
    drops = march(case, flows).friction
    dip = int(np.argmin(np.where(np.diff(drops) < 0, drops[1:], np.inf))) + 1
    result = run(line, flow=None, fluid=heavy, inlet=3 + 1.1 * float(drops[dip]) / 1e5, solve_for="flow")
    assert result.operation.case.flow > flows[dip]
    assert "several-flows" in codes(result)


def test_the_warnings_about_temperature():
    assert "no-heat-loss" in codes(run(pipe(), fluid=CRUDE))
    cold = run(injection(dose=10), pipe(heat=BY_U), flow=150.0, fluid=CRUDE | {"pour_point": "15 degC"})
    assert codes(cold) >= {"transition", "laminar-no-effect", "pour-point"}
    assert "no-heat-loss" not in codes(cold)


def test_a_heater_never_cools():
    found = run({"kind": "heater", "temperature": "40 degC"}, pipe(length=10), fluid=CRUDE).operation.results[0]
    assert (found.duty, found.temperatures[1]) == pytest.approx((0, 333.15))


@pytest.mark.parametrize(
    ("line", "fluid", "named"),
    [
        ([pipe(heat=BY_U)], DIESEL, "heat_capacity"),
        ([injection("xanthan-xantural75", 500), pipe(heat=BY_U)], WATER, "cannot follow a changing temperature"),
        ([steel(design_factor=0.5)], DIESEL, "steel grade"),
        ([pipe(grade="X52")], DIESEL, "outside diameter"),
        ([pipe(sections=[{"from": "1 km", "wall": "5 mm"}])], DIESEL, "outside diameter"),
        ([steel(sections=[{"from": "60 km", "grade": "B"}])], DIESEL, "short of its end"),
        ([steel(wall=0.3, grade="PE100")], WATER, "SDR"),
        ([steel(heat={"ambient": "5 degC", "depth": "0.1 m", "soil_conductivity": "1 W/(m K)"})], WATER, "centre line"),
        ([pipe(), side("receipt", 10, temperature="5 degC"), pipe()], WATER, "heat loss"),
        ([pipe(), {"kind": "valve", "k": 1, "kv": 2}], WATER, "together"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(line, fluid, named):
    with pytest.raises(FieldError, match=named):
        run(*line, fluid=fluid)
