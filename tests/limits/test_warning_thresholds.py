"""Each warning comes just past its threshold, at its own element, and not just short of it.

The thresholds are those of docs/warnings.md, and each line is sized to them by hand.
"""

import math

import pytest
from fluids import friction_factor

from drcalc.findings import Assumption
from drcalc.units.display import Display
from tests.helpers import DIESEL, VENDOR, WATER, flow_at, hills, injection, message, pipe, plain_drop, pump, run

BOTH_SIDES = pytest.mark.parametrize(("factor", "warns"), [(0.98, False), (1.02, True)])
LEG = pipe(length=5000)
TANK = {"kind": "tank", "pressure": "3 barg"}
CRUDE = {"kind": "crude", "gravity": "30 API", "temperature": "45 degC", "vapour_pressure": "30 kPaa"}
CRUDE |= {"viscosity_1": "20 cSt", "temperature_1": "20 degC", "viscosity_2": "8 cSt", "temperature_2": "50 degC"}
# Its efficiency is a parabola with its top at 200 m³/h.
CURVE = [
    {"flow": f"{flow} m3/h", "head": f"{head} m", "efficiency": f"{efficiency} %"}
    for flow, head, efficiency in ((50, 100, 44), (200, 85, 80), (350, 40, 44))
]


def places(result, code):
    return [notice.element for notice in result.notices if notice.code == code]


def at_reynolds(reynolds):
    return flow_at(reynolds * 4e-6 / 0.307, 0.307)


def held_at(celsius):
    """A pipe that takes the liquid to its surroundings' temperature."""
    return pipe(length=60_000, heat={"ambient": f"{celsius} degC", "u_value": "500 W/(m2 K)"})


@pytest.mark.parametrize(
    ("reynolds", "expected"), [(2280, "laminar-no-effect"), (2320, "transition"), (3980, "transition"), (4020, None)]
)
def test_the_regimes(reynolds, expected):
    result = run(injection(dose=10), LEG, flow=at_reynolds(reynolds))
    for code in ("laminar-no-effect", "transition"):
        assert places(result, code) == [1] * (code == expected)
    assert (Assumption.TRANSITION in result.assumptions) == (expected == "transition")


@BOTH_SIDES
@pytest.mark.parametrize(("reynolds", "bores"), [(1e5, 4.4 * 1e5 ** (1 / 6)), (1000, 60)])
def test_an_entry_length_over_a_tenth_of_the_line(reynolds, bores, factor, warns):
    result = run(pipe(length=10 * bores * 0.307 / factor), flow=at_reynolds(reynolds))
    assert places(result, "developing-flow") == [0] * warns


def test_a_short_spool_in_a_long_line_is_not_developing_flow():
    assert places(run(pipe(length=2), pipe(length=40)), "developing-flow") == [1]


@BOTH_SIDES
def test_a_roughness_past_moodys_chart(factor, warns):
    assert places(run(LEG, pipe(length=500, roughness=0.05 * 307 * factor)), "very-rough") == [1] * warns


@BOTH_SIDES
def test_a_master_solution_that_adds_two_per_cent(factor, warns):
    skid = injection("peo-wsr301", 5, stock=f"{5 + 5 / (0.02 * factor)} ppm")
    result = run(skid, pipe(0.05, 30), flow=10.0, fluid=WATER)
    assert places(result, "weak-stock") == [0] * warns
    assert Assumption.STOCK_DENSITY in result.assumptions


@BOTH_SIDES
@pytest.mark.parametrize("dose", [0, 10])
def test_a_valve_that_throttles_a_fragile_additive(dose, factor, warns):
    result = run(injection(dose=dose), LEG, {"kind": "valve", "pressure_drop": f"{0.1 * factor} bar"}, LEG)
    assert places(result, "high-shear-fitting") == [2] * (warns and dose > 0)


@BOTH_SIDES
def test_a_contraction_to_half_the_area(factor, warns):
    result = run(injection(dose=10), LEG, pipe(0.307 * math.sqrt(0.5 / factor), 500))
    assert places(result, "high-shear-fitting") == [2] * warns


@pytest.mark.parametrize(
    ("station", "after", "destroys", "throttles"),
    [
        ({}, [LEG], True, False),
        ({}, [injection(dose=5), LEG], False, False),
        ({}, [LEG, injection(dose=5), LEG], True, False),
        ({"switched_off": True}, [LEG], False, False),
        ({"type": "gentle"}, [LEG], False, False),
        ({"survival": "70 %"}, [LEG], True, False),
        ({"max_discharge_pressure": "20 barg"}, [LEG], True, False),
        ({"max_discharge_pressure": "20 barg", "type": "gentle"}, [LEG], False, True),
    ],
)
def test_what_a_station_does_to_a_fragile_additive(station, after, destroys, throttles):
    line = injection(dose=10), LEG, pump(head="300 m", **station), *after
    result = run(*line, inlet=10, outlet=None, solve_for="outlet_pressure")
    assert places(result, "destroyed-by-pump") == [2] * destroys
    assert places(result, "high-shear-fitting") == [2] * throttles
    if "survival" in station:
        assert "destroys 30" in message(result, "destroyed-by-pump")


def test_an_additive_that_survives_pumps_is_not_warned_of():
    leg = pipe(0.1, 30, fittings=[{"type": "globe-valve"}])
    line = injection("xanthan-xantural75", 500), leg, pump(head="10 m"), leg
    result = run(*line, flow=60.0, fluid=WATER)
    assert places(result, "destroyed-by-pump") == places(result, "high-shear-fitting") == []


@pytest.mark.parametrize(("dose", "expected"), [(10, [1]), (0, [])])
def test_a_skid_after_the_last_pipe(dose, expected):
    assert places(run(LEG, injection(dose=dose)), "no-credit") == expected
    assert places(run(LEG, injection(dose=dose), LEG), "no-credit") == []


@pytest.mark.parametrize(("second", "mixes"), [("vendor", False), ("decaying", True)])
def test_only_two_different_additives_are_said_to_meet(second, mixes):
    result = run(injection(dose=5), LEG, injection(second, 5), LEG)
    assert places(result, "mixed-additives") == [2] * mixes
    assert (Assumption.BETTER_ADDITIVE in result.assumptions) == mixes


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ([LEG, LEG], [0, 1]),
        ([pump(head="1 m"), LEG, LEG], [2]),
        ([LEG, LEG, pump(head="1 m")], [0]),
        ([LEG, pump(head="1 m"), LEG], [0, 2]),
        ([LEG | {"fittings": [{"type": "tank-entrance"}]}, LEG], [1]),
        ([LEG, LEG | {"fittings": [{"type": "tank-exit"}]}], [0]),
        ([LEG | {"k": 0.5}, LEG | {"fittings": [{"type": "elbow-90"}]}], [1]),
    ],
)
def test_a_tank_next_to_a_pipe_with_no_loss_listed(line, expected):
    assert places(run(*line, inlet={"kind": "tank"}, outlet=TANK), "tank-loss") == expected


@BOTH_SIDES
@pytest.mark.parametrize("step", [0.5, -0.5])
def test_profiles_that_miss_each_other_by_half_a_metre(step, factor, warns):
    line = pipe(length=1000, rise="7 m"), hills([[0, 120], [5, 150]]), hills([[0, 150 + step * factor], [5, 140]])
    assert places(run(*line), "elevation-gap") == [2] * warns


@BOTH_SIDES
@pytest.mark.parametrize("bore", [0.2, 0.45])
def test_a_change_of_bore_that_would_lose_one_per_cent(bore, factor, warns):
    # Crane's K, on the velocity after the change.
    ratio = (bore / 0.307) ** 2
    loss = (0.5 * (1 - ratio) if ratio < 1 else (ratio - 1) ** 2) * 420 * (400 / flow_at(1, bore)) ** 2
    fitting = 4 * 420 * (400 / flow_at(1, 0.307)) ** 2
    length = (100 * loss / factor - fitting) / (plain_drop(400, length=1) + plain_drop(400, bore, 1))
    first, second = pipe(length=length, k=4), pipe(bore, length)
    assert places(run(first, second), "bore-change") == [1] * warns
    assert places(run(first, {"kind": "valve", "k": 0.1}, second), "bore-change") == []
    assert places(run(first, pump(head="1 m"), second), "bore-change") == []


@pytest.mark.parametrize(("has_pump", "outlet", "warns"), [(False, 0, False), (False, -0.01, True), (True, 3, True)])
def test_a_missing_vapour_pressure_matters_at_a_pump_or_under_a_vacuum(has_pump, outlet, warns):
    line, fluid = [*[pump(head="1 m")] * has_pump, LEG], {k: v for k, v in DIESEL.items() if k != "vapour_pressure"}
    assert places(run(*line, fluid=fluid, outlet=outlet), "no-vapour-pressure") == [None] * warns
    assert places(run(*line, outlet=outlet), "no-vapour-pressure") == []


@pytest.mark.parametrize(("share", "warns"), [(0.69, True), (0.71, False), (1.19, False), (1.21, True), (1.8, False)])
def test_each_pumps_share_of_its_best_flow(share, warns):
    # Past the end of the curve, the warning is run-out.
    station = {"kind": "pump", "curve": CURVE, "parallel": 2, "rated_speed": "3000 rpm", "speed": "2700 rpm"}
    result = run(station, pipe(), flow=2 * share * 0.9 * 200)
    assert places(result, "far-from-best-efficiency") == [0] * warns
    assert places(result, "run-out") == [0] * (share > 350 / 200)
    assert result.operation.pumps[0].share_of_best_flow == pytest.approx(share, rel=1e-4)


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ({"speed": "3000 rpm"}, None),
        ({"speed": "3010 rpm"}, "over-speed"),
        ({"efficiency": "70 %"}, "two-efficiencies"),
        ({"speed": "3010 rpm", "efficiency": "70 %", "switched_off": True}, None),
    ],
)
def test_how_a_pump_on_its_curve_is_entered(more, code):
    result = run({"kind": "pump", "curve": CURVE, "rated_speed": "3000 rpm", **more}, pipe(), flow=200.0)
    assert [notice.code for notice in result.notices] == [code] * bool(code)


@pytest.mark.parametrize(
    ("celsius", "length", "warns"), [(41, 5100, True), (39, 5100, False), (41, 4900, False), (90, 4900, False)]
)
def test_a_hot_liquid_in_a_long_pipe_that_loses_no_heat(celsius, length, warns):
    half = pipe(length=length / 2)
    assert places(run(half, half, fluid=CRUDE | {"temperature": f"{celsius} degC"}), "no-heat-loss") == [None] * warns


@pytest.mark.parametrize(("pour_point", "expected"), [(24, []), (26, [1]), (46, [0])])
def test_the_pour_point_is_warned_of_in_the_pipe_that_first_falls_under_it(pour_point, expected):
    result = run(pipe(length=100), held_at(25), fluid=CRUDE | {"pour_point": f"{pour_point} degC"})
    assert places(result, "pour-point") == expected
    assert places(result, "no-heat-loss") == []


@pytest.mark.parametrize(
    ("ambient", "said"),
    [
        (19.7, []),
        (19.3, ["is extrapolated"]),
        (49.8, []),
        (50.2, ["keeps its vapour pressure"]),
        (50.7, ["is extrapolated", "keeps its vapour pressure"]),
    ],
)
def test_an_oil_that_leaves_its_measured_temperatures_or_warms_by_five_kelvin(ambient, said):
    result = run(held_at(ambient), fluid=CRUDE)
    found = [Display().say(notice.why) for notice in result.notices if notice.code == "liquid-properties"]
    assert len(found) == len(said)
    assert all(words in text for words, text in zip(said, found, strict=True))


@pytest.mark.parametrize(
    ("dose", "loss"), [(0, {"u_value": "2 W/(m2 K)"}), (10, {"surface_coefficient": "9 W/(m2 K)"})]
)
def test_a_heated_line_lists_only_the_assumptions_that_it_uses(dose, loss):
    found = run(injection(dose=dose), LEG | {"heat": {"ambient": "30 degC", **loss}}, fluid=CRUDE).assumptions
    assert Assumption.HEAT in found
    assert (Assumption.HEAT_AND_ADDITIVE in found, Assumption.FILM in found) == (dose > 0, "u_value" not in loss)
    assert not {Assumption.NO_FILM, Assumption.SIDE_STREAMS, Assumption.DESIGN_PRESSURE} & set(found)


@pytest.mark.parametrize(
    ("cold_reynolds", "expected"), [(4100, []), (3900, ["transition"]), (2200, ["transition", "laminar-no-effect"])]
)
def test_a_pipe_that_cools_out_of_turbulence(cold_reynolds, expected):
    # It ends at 20 °C and 20 cSt, and is 2% denser there than at the inlet.
    leg = pipe(length=400, heat={"ambient": "20 degC", "u_value": "900 W/(m2 K)"})
    flow = flow_at(cold_reynolds * 20e-6 / 0.307, 0.307) * 1.02
    result = run(leg, flow=flow, fluid=CRUDE | {"temperature": "50 degC"})
    assert [n.code for n in result.notices if Display().say(n.why).startswith("From")] == expected


@BOTH_SIDES
def test_a_wall_is_rough_from_five_wall_units_on_the_treated_stress(factor, warns):
    product = {
        "model": "fixed",
        "drag_reduction": "36 %",
        "dose_basis": "active-mass",
        "dose_range": ["1 ppm", "9 ppm"],
    }
    product["tested_in"] = [{"bore": "307 mm"}]
    roughness = 1e-4
    for _ in range(20):
        shear_velocity = 2 * math.sqrt(0.64 * friction_factor(2 * 0.307 / 4e-6, roughness / 0.307) / 8)
        roughness = 5 * factor * 4e-6 / shear_velocity
    line = injection("own", 5), pipe(length=500, roughness=1000 * roughness)
    assert places(run(*line, flow=flow_at(2, 0.307), products={"own": product}), "rough-wall") == [1] * warns
    product["tested_in"] = [{"bore": "307 mm", "roughness": f"{0.55 * roughness} m"}]
    assert places(run(*line, flow=flow_at(2, 0.307), products={"own": product}), "rough-wall") == []


@pytest.mark.parametrize(
    ("product", "stock", "warns"),
    [
        ({"dose_basis": "active-mass"}, {}, True),
        ({"dose_basis": "active-mass"}, {"stock": "20 %"}, False),
        ({"dose_basis": "active-mass", "product_density": None}, {}, False),
        ({"dose_basis": "product-mass"}, {}, False),
    ],
)
def test_a_rate_that_takes_an_active_dose_for_the_whole_product_is_warned_of(product, stock, warns):
    products = {"vendor": {key: value for key, value in (VENDOR | product).items() if value is not None}}
    result = run(injection(dose=10, **stock), pipe(), products=products)
    assert [notice.code for notice in result.notices] == ["active-content"] * warns


def test_what_only_holds_at_a_pipes_end_is_warned_of():
    # The narrow section has Re 140,000, over the 80,000 of the paper's tests. The pipe begins at 70,000.
    sections = [{"from": "5 m", "wall": "25 mm"}]
    size = {"outside_diameter": "70 mm", "wall": "15 mm"}

    def said(**more):
        result = run(injection("superfloc-a110", 50), pipe(None, 40, 0, **size, **more), flow=7.9, fluid=WATER)
        return places(result, "outside-range")

    assert (said(), said(sections=sections)) == ([], [1])
