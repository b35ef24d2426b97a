"""A fit's 95% region, carried to the answer. Expected ranges are by the derivatives of DR = c/(a + b c)."""

import math

import pytest
from scipy.optimize import brentq

from tests.helpers import CURVE, VENDOR, G, barg, injection, pipe, plain_drop, pump, run

A, B = 9.0, 1.6
A_DOUBT, B_DOUBT = 0.8, 0.05
# A fit records its constants moved by a hundredth of each half-axis.
FIT = {"constants": {"a": A, "b": B}, "moved": [{"a": A + A_DOUBT / 100, "b": B}, {"a": A, "b": B + B_DOUBT / 100}]}
PRODUCTS = {"vendor": VENDOR | {"fit": FIT}}
REDUCTION = 10 / (A + 10 * B)
DOUBT = math.hypot(A_DOUBT, 10 * B_DOUBT) * 10 / (A + 10 * B) ** 2


def middle_and_half(ends):
    return (ends[0] + ends[1]) / 2, (ends[1] - ends[0]) / 2


def test_the_range_of_the_reduction_and_of_the_inlet_pressure():
    ranges = run(injection(dose=10), pipe(), products=PRODUCTS).ranges
    assert middle_and_half(ranges.reduction) == pytest.approx((REDUCTION, DOUBT), rel=1e-3)
    drop = plain_drop(400) / 1e5
    expected = 3 + drop * (1 - REDUCTION), drop * DOUBT
    assert middle_and_half([barg(end) for end in ranges.solved[0]]) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("solve_for", ["flow", "capacity"])
def test_the_range_of_a_flow(solve_for):
    def flow(reduction):
        return brentq(lambda trial: plain_drop(trial) * (1 - reduction) - 40e5, 100, 1000) / 3600

    ranges = run(injection(dose=10), pipe(), flow=None, inlet=43, solve_for=solve_for, products=PRODUCTS).ranges
    expected = flow(REDUCTION), (flow(REDUCTION + 1e-4) - flow(REDUCTION)) / 1e-4 * DOUBT
    assert middle_and_half(ranges.solved[0]) == pytest.approx(expected, rel=2e-3)


def test_the_range_of_a_speed():
    # One pump gives 100 s² − 0.0015 q² metres at the share s of its rated speed.
    line = pump(curve=CURVE, rated_speed="3000 rpm"), injection(dose=10), pipe(0.15, 5000)
    ranges = run(*line, flow=100.0, inlet=3, solve_for="pump_speed", products=PRODUCTS).ranges
    untreated = plain_drop(100, 0.15, 5000) / (840 * G)
    share = math.sqrt((untreated * (1 - REDUCTION) + 15) / 100)
    expected = 50 * share, 50 * untreated * DOUBT / (200 * share)
    assert middle_and_half(ranges.solved[0]) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("dose", "has_a_top"), [(10, True), (50, False)])
def test_the_range_of_a_dose_is_even_in_its_logarithm_and_stops_at_the_products_top(dose, has_a_top):
    # c = a DR/(1 − b DR), so d ln c = da/a + c db/a.
    inlet = 3 + plain_drop(400) / 1e5 * (1 - dose / (A + B * dose))
    ((low, high),) = run(injection(), pipe(), inlet=inlet, solve_for="dose", products=PRODUCTS).ranges.solved
    factor = math.exp(math.hypot(A_DOUBT, dose * B_DOUBT) / A)
    assert low == pytest.approx(dose / factor, rel=2e-3)
    assert high == (pytest.approx(dose * factor, rel=2e-3) if has_a_top else None)


def test_a_dose_that_a_slightly_weaker_product_could_not_reach_has_no_range():
    inlet = 3 + plain_drop(400) / 1e5 * (1 - 59.99 / (A + B * 59.99))
    assert run(injection(), pipe(), inlet=inlet, solve_for="dose", products=PRODUCTS).ranges.solved == ((None, None),)
