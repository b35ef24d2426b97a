"""Where several designs would do, the one that is chosen; and the limits that none can keep. Worked by hand."""

import math

import pytest

from drcalc.findings import Assumption
from tests.helpers import CURVE, VENDOR, G, barg, injection, pipe, plain_drop, pump, run

METRE = 840 * G / 1e5
DROP = plain_drop(400) / 1e5
PRICES = {"energy": "0.12 /kWh"}


def heads(result):
    return [found.head * METRE for found in result.operation.pumps.values()]


def doses(result):
    return [found.injection.dose for found in result.operation.injections.values()]


@pytest.mark.parametrize(
    ("second", "shares", "is_shared"),
    [
        ({}, [0.5, 0.5], True),
        ({"min_suction_pressure": "3 barg"}, [0.25, 0.75], True),
        ({"head": f"{0.1 * DROP / METRE} m"}, [0.9, 0.1], False),
    ],
)
def test_how_two_stations_share_the_head(second, shares, is_shared):
    result = run(pump(), pipe(length=21_000), pump(**second), pipe(length=63_000), inlet=3, solve_for="pump_head")
    assert heads(result) == pytest.approx([share * DROP for share in shares])
    assert (Assumption.SHARED_HEAD in result.assumptions) == is_shared


def test_a_station_between_two_that_share_is_allowed_for():
    leg = pipe(length=1000)
    line = pump(), leg, pump(head="100 m"), leg, pump(), pipe(length=82_000)
    each = (DROP - 100 * METRE) / 2
    assert heads(run(*line, inlet=3, solve_for="pump_head")) == pytest.approx([each, 100 * METRE, each])


def test_an_equal_share_stops_at_the_first_legs_maop():
    line = pump(), pipe(length=21_000, max_pressure="20 barg"), pump(), pipe(length=63_000)
    result = run(*line, inlet=3, solve_for="pump_head")
    assert (heads(result), result.set_points) == (pytest.approx([17, DROP - 17]), ())


def test_the_cheapest_heads_are_each_legs_own():
    line = pump(), injection(price="1e4 /L"), pipe(length=21_000, min_pressure="3 barg"), pump(), pipe(length=63_000)
    result = run(*line, inlet=3, solve_for="cheapest_dose", prices=PRICES)
    assert (heads(result), doses(result)) == (pytest.approx([0.25 * DROP, 0.75 * DROP]), [0])
    assert Assumption.SHARED_HEAD not in result.assumptions


@pytest.mark.parametrize(("basis", "density"), [("product-mass", 840), ("product-volume", 1500)])
def test_two_products_are_dosed_for_the_least_mass(basis, density):
    # Each leg spares c/(a + b c). At the optimum a kilogram spares as much in both, so a + b c goes as 1/√density.
    products = {"first": VENDOR, "second": VENDOR | {"dose_basis": basis, "product_density": "1500 kg/m3"}}
    second = ((9 + 1.6 * 12) * math.sqrt(920 / density) - 9) / 1.6
    inlet = 3 + DROP * (2 - sum(dose / (9 + 1.6 * dose) for dose in (12, second))) - METRE
    line = injection("first"), pipe(), pump(head="1 m"), injection("second"), pipe()
    assert doses(run(*line, inlet=inlet, solve_for="dose", products=products)) == pytest.approx([12, second], rel=5e-3)


@pytest.mark.parametrize("solve_for", ["pump_head", "cheapest_dose", "pump_speed", "pump_trim", "dose", "diameter"])
def test_a_first_suction_that_is_too_low_fails_the_verdict_and_changes_no_answer(solve_for):
    def solved(least):
        duty = {"head": "60 m"} if solve_for in ("dose", "diameter") else {}
        duty = {"curve": CURVE, "rated_speed": "3000 rpm"} if solve_for in ("pump_speed", "pump_trim") else duty
        skid = injection(dose=None if "dose" in solve_for else 5, price="0.3 /L")
        leg = pipe(None if solve_for == "diameter" else 0.15, 5000)
        line = pump(min_suction_pressure=f"{least} barg", **duty), skid, leg
        return run(*line, flow=100.0, inlet=3, solve_for=solve_for, prices=PRICES)

    def answer(result):
        return [*heads(result), *doses(result), result.operation.pipes[2].pipe.bore]

    kept, starved = solved(2), solved(4)
    assert (kept.verdict, starved.status, starved.broken) == ("pass", "ok", {("suction", 0)})
    assert answer(starved) == pytest.approx(answer(kept))


@pytest.mark.parametrize(("share", "status"), [(0.72, "ok"), (0.99, "ok"), (1.01, "no-solution")])
def test_a_trim_goes_no_higher_than_the_full_impeller(share, status):
    lift = 100 * share**2 - 15 - plain_drop(100, length=100) / 1e5 / METRE
    result = run(pump(curve=CURVE), pipe(length=100, rise=f"{lift} m"), flow=100.0, inlet=3, solve_for="pump_trim")
    assert result.status == status
    assert status != "ok" or result.operation.case.pumps[0].curve.trim == pytest.approx(share)


def test_a_trim_stops_at_70_per_cent_and_the_rest_of_the_head_is_spare():
    found = run(pump(curve=CURVE), pipe(length=100), flow=100.0, inlet=3, solve_for="pump_trim").operation
    assert (found.case.pumps[0].curve.trim, found.pumps[0].head) == pytest.approx((0.7, 49 - 15))


def test_a_speed_stops_where_each_pump_would_run_off_its_curve():
    station = pump(curve=CURVE, rated_speed="3000 rpm", parallel=2)
    found = run(station, pipe(length=100), flow=200.0, inlet=3, solve_for="pump_speed").operation
    assert (60 * found.case.pumps[0].speed, found.pumps[0].head) == pytest.approx((1500, 40 / 4))


@pytest.mark.parametrize(("share", "status"), [(1.1, "ok"), (1.98, "ok"), (2.02, "no-solution")])
def test_a_speed_goes_up_to_twice_the_rated_one(share, status):
    lift = 100 * share**2 - 15 - plain_drop(100, length=1000) / 1e5 / METRE
    line = pump(curve=CURVE, rated_speed="3000 rpm"), pipe(length=1000, rise=f"{lift} m")
    result = run(*line, flow=100.0, inlet=3, solve_for="pump_speed")
    assert result.status == status
    assert status != "ok" or 60 * result.operation.case.pumps[0].speed == pytest.approx(3000 * share)


@pytest.mark.parametrize("dose", [19.9, 20.1])
def test_a_skid_after_a_delivery_is_at_full_stroke_on_the_flow_that_passes_it(dose):
    # 6 L/h is 20 ppm of 300 m³/h. Past that, a skid with a weak product must help.
    inlet = 3 + plain_drop(300) / 1e5 * (1 - dose / (9 + 1.6 * dose)) + plain_drop(300, length=5000) / 1e5 - METRE
    line = {"kind": "delivery", "flow": "100 m3/h"}, injection("weak"), pipe(length=5000), pump(head="1 m")
    line += injection(skid_capacity="6 L/h"), pipe()
    products = {"weak": VENDOR | {"a": 60.0}, "vendor": VENDOR}
    result = run(*line, inlet=inlet, solve_for="dose", products=products)
    weak, strong = doses(result)
    assert (weak > 0, strong, result.verdict) == (dose > 20, pytest.approx(min(dose, 20), rel=1e-3), "pass")
    assert barg(result.operation.outlet) == pytest.approx(3, abs=1e-3)


def test_a_station_that_is_switched_off_has_no_limits():
    station = pump(switched_off=True, min_suction_pressure="50 barg", max_discharge_pressure="5 barg")
    line = pipe(length=42_000), station | {"npsh_required": "900 m", "motor_rating": "1 W"}, pipe(length=42_000)
    assert barg(run(*line).operation.inlet) == pytest.approx(3 + DROP)
    result = run(*line, flow=None, inlet=3 + DROP, solve_for="capacity")
    assert (3600 * result.operation.case.flow, result.verdict) == (pytest.approx(400), "pass")
