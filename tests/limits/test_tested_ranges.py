"""A product is inside its tests up to the margins that its form and docs/warnings.md state, and outside past them.

The line runs at 1.5 m/s in 307 mm, at 4 cSt and 20 °C, so Re is 115,125.
"""

import math

import pytest

from drcalc.findings import Assumption
from tests.helpers import DIESEL, VENDOR, WATER, flow_at, injection, pipe, pump, run

BOTH_SIDES = pytest.mark.parametrize(("factor", "is_outside"), [(0.98, False), (1.02, True)])
REYNOLDS = 1.5 * 0.307 / 4e-6
LEG = pipe(length=5000)


def with_tests(*line, **tests):
    line = line or (injection("own", 10), LEG)
    fluid = DIESEL | {"temperature": "20 degC"}
    return run(*line, flow=flow_at(1.5, 0.307), fluid=fluid, products={"own": VENDOR | tests})


def warned(result):
    return [(notice.code, notice.element) for notice in result.notices]


def in_a_pipe(bore=0.307, least=None, most=None):
    speeds = {"least_velocity": f"{least} m/s", "most_velocity": f"{most} m/s"} if least else {}
    return {"bore": f"{bore} m", "roughness": "0.045 mm", **speeds}


RANGES = {
    "colder": lambda f: {"temperature_range": [f"{20 + 5 * f} degC", "60 degC"]},
    "warmer": lambda f: {"temperature_range": ["0 degC", f"{20 - 5 * f} degC"]},
    "thinner": lambda f: {"viscosity_range": [f"{4 * 1.25 * f} cSt", "30 cSt"]},
    "thicker": lambda f: {"viscosity_range": ["1 cSt", f"{4 / 1.25 / f} cSt"]},
    "lower Re": lambda f: {"reynolds_range": [REYNOLDS * 1.25 * f, 1e6]},
    "higher Re": lambda f: {"reynolds_range": [1e4, REYNOLDS / 1.25 / f]},
    "slower": lambda f: {"tested_in": [in_a_pipe(least=1.5 * f, most=3)]},
    "faster": lambda f: {"tested_in": [in_a_pipe(least=0.5, most=1.5 / f)]},
    "faster than in a like bore": lambda f: {"tested_in": [in_a_pipe(0.05, 0.1, 9), in_a_pipe(0.307, 0.5, 1.5 / f)]},
    "a lower dose": lambda f: {"dose_range": [f"{10 * f} ppm", "60 ppm"]},
}


@BOTH_SIDES
@pytest.mark.parametrize("name", RANGES)
def test_the_conditions_in_a_pipe(name, factor, is_outside):
    result = with_tests(**RANGES[name](factor))
    assert warned(result) == [("outside-range", 1)] * is_outside
    assert result.evidence[0].labels == ("your own data", *["extrapolated"] * is_outside)


@BOTH_SIDES
@pytest.mark.parametrize("change", [0.2, -0.2])
def test_a_bore_a_fifth_from_every_one_that_was_tested(change, factor, is_outside):
    result = with_tests(tested_in=[in_a_pipe(0.05), in_a_pipe(0.307 / (1 + change * factor))])
    assert warned(result) == [("scaled-up", 1)] * is_outside
    assert result.evidence[0].labels == ("your own data", *["scaled from a rig"] * is_outside)


@BOTH_SIDES
def test_the_dose_that_arrives_counts_towards_the_top_of_the_range(factor, is_outside):
    result = with_tests(injection("own", 25), LEG, injection("own", 60 * factor - 25), LEG)
    assert warned(result) == [("outside-range", 2)] * is_outside
    assert (Assumption.HELD_ABOVE_DOSE in result.assumptions) == is_outside


@BOTH_SIDES
def test_a_dose_that_decays_out_of_the_range(factor, is_outside):
    assert warned(with_tests(decay=f"{math.log(10 / 2 * factor) / 5} 1/km")) == [("outside-range", 1)] * is_outside


@BOTH_SIDES
def test_a_dose_past_the_best(factor, is_outside):
    assert warned(with_tests(best_dose=f"{10 / factor} ppm")) == [("overdose", 1)] * is_outside


@BOTH_SIDES
@pytest.mark.parametrize(("station", "treated"), [({}, 5000), ({"type": "gentle"}, 10_000)])
def test_the_length_runs_from_the_skid_to_the_pump_that_destroys_the_additive(station, treated, factor, is_outside):
    def at_the_skid(times, **more):
        line = pump(head="1 m"), LEG, injection("own", 10), LEG, pump(head="1 m", **station), LEG
        result = with_tests(*line, tested_length=f"{treated / times / factor} m", **more)
        assert Assumption.CURVE_IS_AVERAGE not in result.assumptions
        return {code for code, element in warned(result) if element == 2}

    assert at_the_skid(2) == ({"outside-range"} if is_outside else set())
    assert at_the_skid(10) == {"outside-range", *["no-decay"] * is_outside}
    assert at_the_skid(10, decay="0.001 1/km") == {"outside-range"}


@pytest.mark.parametrize(
    ("tests", "is_average"), [({}, True), ({"decay": "0.001 1/km"}, False), ({"in_pumps": "survives"}, False)]
)
def test_only_a_fragile_product_with_no_decay_is_taken_as_a_lines_average(tests, is_average):
    assert (Assumption.CURVE_IS_AVERAGE in with_tests(**tests).assumptions) == is_average


@pytest.mark.parametrize(
    ("density", "viscosity", "is_like"),
    [
        *((998, 0.9, True), (998, 0.88, False), (998, 1.13, True), (998, 1.15, False)),
        *((988, 1.0, True), (986, 1.0, False), (1008, 1.0, True), (1010, 1.0, False)),
    ],
)
def test_a_custom_liquid_is_like_a_papers_water_within_five_kelvin(density, viscosity, is_like):
    # IAPWS: water is 999.1 kg/m³ and 1.138 mPa·s at 15 °C, and 997.0 and 0.890 at 25 °C. The density may be 1% off.
    fluid = {"kind": "custom", "density": f"{density} kg/m3", "viscosity": f"{viscosity} cP"}
    result = run(injection("peo-wsr301", 2), pipe(0.05, 30, 0), flow=flow_at(1.5, 0.05), fluid=fluid)
    assert warned(result) == [("outside-range", 0)] * (not is_like)
    assert result.evidence[0].labels == (("inside tested conditions",) if is_like else ("extrapolated",))


@pytest.mark.parametrize(
    ("additive", "dose", "is_known"), [("xanthan-xantural75", 500, True), ("peo-wsr301", 2, False)]
)
def test_only_xanthan_was_tested_in_a_duct_that_is_not_round(additive, dose, is_known):
    duct = pipe(None, 100, 0, width="100 mm", height="100 mm")
    result = run(injection(additive, dose), duct, flow=72.0, fluid=WATER)
    assert warned(result) == [("outside-range", 1)] * (not is_known)
    assert Assumption.HYDRAULIC_DIAMETER in result.assumptions


def test_one_products_warnings_do_not_weaken_anothers_evidence():
    products = {"first": VENDOR | {"viscosity_range": ["20 cSt", "30 cSt"]}, "second": VENDOR, "idle": VENDOR}
    line = injection("first", 10), LEG, pump(head="1 m"), injection("second", 10), injection("idle", 0), LEG
    first, second, idle = run(*line, products=products).evidence
    assert (first.labels, second.labels) == (("your own data", "extrapolated"), ("your own data",))
    assert idle.labels == ("no credit",)
    assert second.rank < first.rank < idle.rank


def test_a_skid_that_is_off_brings_no_warning_and_no_assumption():
    for tests in ({}, {"tested_length": "10 m", "viscosity_range": ["20 cSt", "30 cSt"]}):
        result = with_tests(injection("own", 0, stock="1 %"), LEG, **tests)
        assert (result.notices, result.assumptions) == ((), ())
