"""Timelines against closed forms, EPANET's water quality, and the steady answers at their two ends."""

import math

import numpy as np
import pytest
from fluids import friction_factor
from scipy.integrate import quad
from scipy.optimize import brentq

from drcalc.errors import FieldError
from drcalc.physics import friction
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.time.notices import timeline_notices
from drcalc.solving.upsets import trip
from tests.helpers import DIESEL, VENDOR, WATER, G, hills, injection, pipe, plain_drop, project, pump, result_of
from tests.limits.random_lines import random_line
from tests.line.test_real_lines import hot_line, side

PETROL = {"kind": "custom", "density": "740 kg/m3", "viscosity": "0.7 cSt", "vapour_pressure": "60 kPaa"}
JET = {"kind": "jet", "temperature": "15 °C", "vapour_pressure": "1 kPaa"}
AREA = math.pi / 4 * 0.3**2


def followed(tree, *events, hours=30, **keys):
    tree = {
        **tree,
        "cases": [tree["cases"][0] | {"timeline": {"duration": f"{hours} h", "events": list(events), **keys}}],
    }
    return run_timeline(result_of(tree))


def dosing(hours, dose, skid="Injection 1"):
    return {"at": f"{hours} h", "injection": skid, "dose": f"{dose} ppm"}


def by_pressure(*line, inlet=53, **more):
    return project(*line, flow=None, inlet=inlet, solve_for="flow", **more)


def test_a_batch_with_fixed_factors_against_the_closed_form(monkeypatch):
    # Diesel (850 kg/m³, Darcy 0.019) displaces petrol (740, 0.014) in 18.427 h.
    monkeypatch.setattr(friction, "untreated_friction", lambda re, *_: np.where(re > 2.5e5, 0.014, 0.019) / 4)
    event = {"at": "0 h", "fluid": DIESEL | {"density": "850 kg/m3"}}
    timeline = followed(by_pressure(pipe(0.3, 1e5), fluid=PETROL), event)
    assert timeline.arrivals[0].at_outlet / 3600 == pytest.approx(18.427, abs=0.005)


def test_a_batch_over_a_hill_against_a_quadrature():
    def velocity(front):
        def spare(speed):
            parts = ((840, 4e-6, front), (740, 0.7e-6, 1e5 - front))
            lost = sum(friction_factor(speed * 0.3 / nu, 1.5e-4) * x / 0.3 * rho * speed**2 / 2 for rho, nu, x in parts)
            return 50e5 - lost - G * 100 * np.interp(front, [0, 4e4, 1e5], [0, 250, 0])

        return brentq(spare, 0.1, 5)

    line = hills([[0, 0], [40, 250], [100, 0]], 0.3)
    timeline = followed(by_pressure(line, fluid=PETROL), {"at": "2 h", "fluid": DIESEL})
    crossing = quad(lambda front: 1 / velocity(front), 0, 1e5, points=[4e4])[0]
    assert timeline.arrivals[0].at_outlet == pytest.approx(7200 + crossing, rel=2e-4)
    diesel, petrol = timeline.moment(7200 + quad(lambda front: 1 / velocity(front), 0, 4e4)[0]).batches
    assert (diesel[1], diesel[2], petrol[2]) == pytest.approx((0, 4e4, 1e5), abs=20)


@pytest.mark.filterwarnings("ignore")
def test_arrival_times_and_doses_against_epanets_water_quality(tmp_path):
    import wntr

    model = wntr.network.WaterNetworkModel()
    model.options.time.duration, model.options.time.quality_timestep = 20 * 3600, 10
    model.options.time.report_timestep = model.options.time.hydraulic_timestep = 60
    model.options.quality.parameter, model.options.quality.tolerance = "CHEMICAL", 1e-9
    model.add_reservoir("0", 900)
    model.get_node("0").initial_quality = 0.020
    for name, taken in (("1", 150), ("2", -100), ("3", 450)):
        model.add_junction(name, taken / 3600)
        model.add_pipe(name, str(int(name) - 1), name, 3e4, 0.3, 140)
    theirs = wntr.sim.EpanetSimulator(model).run_sim(str(tmp_path / "line")).node["quality"]
    leg = pipe(0.3, 3e4)
    line = injection(dose=0), leg, side("delivery", 150), leg, side("receipt", 100), leg
    timeline = followed(
        project(*line, flow=500.0), dosing(0, 20), {"at": "0 h", "fluid": DIESEL}, hours=20, hold="flow"
    )
    arrival = timeline.arrivals[0]
    half_way = [theirs.index[(theirs[name] > theirs[name].iloc[-1] / 2).argmax()] for name in "13"]
    assert [arrival.at_deliveries[2], arrival.at_outlet] == pytest.approx(half_way, abs=90)
    for hours in (14, 16):
        assert timeline.moment(hours * 3600).grade.dose[-1] == pytest.approx(1e3 * theirs["3"][hours * 3600], abs=0.01)


@pytest.mark.parametrize("hold", ["pressures", "flow"])
@pytest.mark.parametrize(
    "tree",
    [
        *(random_line(seed).tree("capacity", doses=[12.0] * 3) for seed in (1, 2, 5)),
        hot_line(0),
        hot_line(1, "pump_head", 400.0),
    ],
)
def test_with_no_events_it_stays_at_the_steady_answer(tree, hold):
    steady, timeline = result_of(tree), followed(tree, hold=hold)
    assert timeline.report.flow == pytest.approx(steady.operation.case.flow, rel=1e-5)
    assert timeline.report.highest == pytest.approx(steady.operation.highest_pressure, rel=1e-5)
    assert timeline.verdict == steady.verdict == "pass"


@pytest.mark.parametrize(("additive", "fluid"), [("decaying", DIESEL), ("peo-wsr308", WATER)])
def test_after_the_last_event_it_ends_at_the_new_steady_answer(additive, fluid):
    def line(first, second):
        legs = injection(additive, first), pipe(0.25, 2e4), side("receipt", 80), pipe(0.3, 2e4), pump(head="200 m")
        return by_pressure(*legs, injection(additive, second), pipe(0.3, 3e4), fluid=fluid)

    timeline = followed(line(9, 0), dosing(1, 2), dosing(3, 7, "Injection 2"), hours=40)
    assert timeline.report.flow[-1] == pytest.approx(result_of(line(2, 7)).operation.case.flow, rel=1e-5)


def test_the_answer_does_not_depend_on_the_step_of_the_report():
    tree = by_pressure(injection(dose=30), hills([[0, 0], [50, 330], [100, 0]], 0.3), inlet=60)
    fine, coarse = (followed(tree, dosing(0.3, 0), step=step) for step in ("10 min", "15 h"))
    assert fine.report.flow[::90] == pytest.approx(coarse.report.flow, rel=1e-7)
    assert (fine.first_breach.time, fine.mean_flow) == (coarse.first_breach.time, coarse.mean_flow)


def test_an_event_by_volume_and_the_additive_used():
    events = {"volume": "1000 m3", "dose": "20 ppm"}, {"volume": "5000 m3", "dose": "0 ppm"}
    timeline = followed(by_pressure(injection(dose=0), pipe()), *events, hours=40)
    assert timeline.fill.events[0][0] == pytest.approx(1000 / timeline.report.flow[0])
    assert timeline.additive_used[0] == pytest.approx((4000 * 20e-6 * 920, 4000 * 20e-6))


def test_limits_that_tie_with_the_end_pressures_hold_as_a_batch_passes():
    line = pipe(0.3, 3e4, max_pressure="53 barg", min_pressure="3 barg")
    events = {"at": "1 h", "fluid": PETROL}, {"at": "3 h", "fluid": DIESEL}
    assert followed(by_pressure(line), *events).verdict == "pass"


@pytest.mark.parametrize(("buffer", "state"), [(None, "not-checked"), ("300 m3", "pass"), ("1500 m3", "fail")])
def test_jet_fuel_and_its_buffer(buffer, state):
    events = {"at": "2 h", "fluid": JET}, {"at": "6 h", "fluid": DIESEL}
    keys = {"buffer": buffer} if buffer else {}
    timeline = followed(project(injection(dose=20), pipe(), flow=500.0), *events, hold="flow", **keys)
    assert next(check.state for check in timeline.checks if check.code == "additive-limit") == state
    assert ("no-buffer" in {notice.code for notice in timeline_notices(timeline)}) == (buffer is None)
    untreated = 4 * 500 + {None: 0, "300 m3": 600, "1500 m3": 1000 + 1500}[buffer]
    assert timeline.additive_used[0][1] == pytest.approx((30 * 500 - untreated) * 20e-6)


def test_additive_in_jet_fuel_fails_a_steady_case_even_after_a_pump():
    assert result_of(project(injection(dose=5), pump(head="10 m"), pipe(), fluid=JET)).verdict == "fail"
    assert result_of(project(injection(dose=0), pipe(), fluid=JET)).verdict == "pass"


def test_a_liquids_limit_counts_all_that_was_injected():
    line = injection(dose=8), pipe(length=1e4), pump(head="10 m"), injection(dose=8), pipe(length=1e4)
    verdicts = [result_of(project(*line, fluid=DIESEL | {"additive_limit": f"{n} ppm"})).verdict for n in (15, 16)]
    assert verdicts == ["fail", "pass"]


def test_a_product_has_its_own_curve_in_each_named_liquid():
    products = {"p": VENDOR | {"other_liquids": [{"liquid": "Petrol", "product": "q"}]}, "q": VENDOR | {"a": 4}}
    tree = project(injection("p", 10), pipe(), products=products) | {"liquids": {"Petrol": PETROL}}
    timeline = followed(tree, {"at": "0 h", "fluid": {"kind": "named", "name": "Petrol"}}, hold="flow")
    drops = [plain_drop(400) * (1 - 10 / 25), plain_drop(400, density=740, viscosity=0.7e-6) * (1 - 10 / 20)]
    assert timeline.report.inlet[[0, -1]] - 401_325 == pytest.approx(drops)


def test_a_line_that_a_heavier_batch_stalls():
    timeline = followed(by_pressure(hills([[0, 0], [20, 640]], 0.3), fluid=PETROL), {"at": "0 h", "fluid": DIESEL})
    stops_at = (50e5 / (G * 640) - 740) / 100 * 2e4
    assert (timeline.verdict, timeline.mean_flow * 30 * 3600) == ("fail", pytest.approx(stops_at * AREA, rel=0.01))
    assert "stalled" in {notice.code for notice in timeline_notices(timeline)}


def test_a_profile_of_10_000_points_with_a_delivery():
    km = np.linspace(0, 80, 10_000)
    points = np.column_stack([km, 40 * np.sin(km / 3)]).tolist()
    tree = by_pressure(injection(dose=0), hills(points), side("delivery", 100), pipe(length=1e4))
    timeline = followed(tree, dosing(0, 15))
    tree["cases"][0]["line"][0]["dose"] = "15 ppm"
    assert timeline.report.flow[-1] == pytest.approx(result_of(tree).operation.case.flow)


@pytest.mark.parametrize(("kind", "verdict"), [("tank", "fail"), ("pipe", "pass")])
def test_a_flow_that_is_held_by_raising_a_given_inlet_pressure(kind, verdict):
    tree = by_pressure(pump(head="500 m"), injection(dose=20), pipe(), inlet={"kind": kind, "pressure": "1 barg"})
    timeline = followed(tree, dosing(1, 0), hold="flow")
    assert (timeline.verdict, [notice.code for notice in timeline_notices(timeline)]) == (verdict, ["inlet-raised"])


def test_it_can_be_cancelled():
    def cancel(share):
        raise InterruptedError

    tree = by_pressure(injection(dose=0), pipe(), timeline={"duration": "1 d", "events": [dosing(0, 9)]})
    with pytest.raises(InterruptedError):
        run_timeline(result_of(tree), cancel)


@pytest.mark.parametrize(
    ("events", "keys", "named"),
    [
        ([], {"hours": 61 * 24}, "1440"),
        ([dosing(1, 5)] * 201, {}, "200"),
        ([dosing(1, 5), dosing(1, 9)], {}, "same thing"),
        ([dosing(31, 5)], {}, "after the end"),
        ([dosing(1, 5, "Nowhere")], {}, "the line has Injection 1"),
        ([{"at": "1 h", "fluid": {"kind": "named", "name": "Jet"}}], {}, "no named liquids"),
        ([], {"step": "1 s"}, "steps"),
    ],
)
def test_what_is_past_its_limits_is_refused(events, keys, named):
    with pytest.raises(FieldError, match=named):
        followed(by_pressure(injection(dose=0), pipe()), *events, **keys)


def test_a_trip_keeps_the_outlet_pressure_as_its_station_starts_to_throttle():
    """The flow has a corner there, which the last step of its search must not cut. One instant here is on it."""
    curve = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((0, 750), (663, 600), (1127, 330))]
    station = pump(curve=curve, max_discharge_pressure="5628140.88 Paa")
    ground = hills([[0, 0], [18, 28], [28, -106], [52, -23]], 0.306768229)
    products, outlet = {"vendor": VENDOR | {"decay": "0.004 1/km"}}, {"pressure": "627363.78 Paa"}
    result = result_of(by_pressure(station, injection(dose=6), ground, inlet=5, outlet=outlet, products=products))
    assert trip(result, [1]).flush.trace.outlet == pytest.approx(627_363.78, abs=50)
