"""Costs by hand: flow × pressure over the efficiency, and the additive at each skid. Friction is by `fluids`."""

import pytest

from tests.helpers import VENDOR, G, injection, pipe, plain_drop, pump, run

PRICES = {"energy": "0.12 /kWh"}
PER_JOULE = 0.12 / 3.6e6
WEIGHT = 840 * G


def velocity_pressure(flow):
    return 420 * (flow / 3600 / 0.07402299) ** 2


def test_a_line_with_no_pump_pays_for_friction_and_lift_at_the_efficiency_given():
    result = run(injection(dose=10, price="4 /L"), pipe(rise="100 m"), prices=PRICES | {"efficiency": "70 %"})
    treated, untreated = (400 / 3600 * (left * plain_drop(400) + 100 * WEIGHT) / 0.7 * PER_JOULE for left in (0.6, 1))
    additive = 400 / 3600 * 10e-6 * 4000
    costs = result.costs
    assert (costs.energy, costs.additive, result.savings.no_dra.cost) == pytest.approx((treated, additive, untreated))
    assert result.savings.share == pytest.approx(1 - (treated + additive) / untreated)
    assert result.operation.power_saved == pytest.approx(400 / 3600 * 0.4 * plain_drop(400))


@pytest.mark.parametrize(("basis", "per_cubic_metre"), [("product-volume", 920), ("product-mass", 840)])
def test_each_station_and_each_skid_is_paid_for_at_its_own_flow(basis, per_cubic_metre):
    line = (
        *(pump(), injection(dose=10, price="3 /kg"), pipe(), {"kind": "delivery", "flow": "100 m3/h"}),
        *(pump(efficiency="60 %", min_suction_pressure="3 barg"), injection(dose=10, price="5 /kg"), pipe()),
        pump(switched_off=True),
    )
    products = {"vendor": VENDOR | {"dose_basis": basis}}
    result = run(*line, inlet=3, solve_for="pump_head", prices=PRICES, products=products)
    second = 0.6 * plain_drop(300) + velocity_pressure(300) - velocity_pressure(400)
    power = (400 * 0.6 * plain_drop(400) / 0.75 + 300 * second / 0.6) / 3600
    assert result.costs.energy == pytest.approx(power * PER_JOULE, rel=1e-5)
    assert result.costs.additive == pytest.approx((400 * 3 + 300 * 5) / 3600 * 10e-6 * per_cubic_metre)


def test_a_pump_whose_head_is_given_is_paid_for_beside_one_that_is_solved_for():
    line = pump(head="100 m", efficiency="50 %"), pump(), pipe()
    power = 400 / 3600 * (100 * WEIGHT / 0.5 + (plain_drop(400) - 100 * WEIGHT) / 0.75)
    result = run(*line, inlet=3, solve_for="pump_head", prices=PRICES)
    assert result.costs.energy == pytest.approx(power * PER_JOULE, rel=1e-5)


def test_with_a_price_missing_there_is_no_cost():
    assert run(injection(dose=10, price="4 /L"), pipe(), injection(dose=5), pipe(), prices=PRICES).costs is None
    assert run(injection(dose=10, price="4 /L"), pipe()).costs is None


@pytest.mark.parametrize("price", [0.5, 2])
def test_the_cheapest_dose_against_the_closed_form(price):
    # The cost is E (1 − c/(a + b c)) + P c, which is least where (a + b c)² = a E/P.
    line = pump(motor_efficiency="90 %"), injection(price=f"{price} /L"), pipe()
    found = run(*line, inlet=3, solve_for="cheapest_dose", prices=PRICES).operation
    ratio = plain_drop(400) / (0.75 * 0.9) * PER_JOULE / (price * 1e-3)
    assert found.injections[1].injection.dose == pytest.approx(((9 * ratio) ** 0.5 - 9) / 1.6, rel=1e-4)
