"""Margins, tested against the same line with its limits tightened, or its product weakened, by hand."""

import copy
import math

import pytest

from drcalc.errors import FieldError
from drcalc.findings import Assumption
from drcalc.report import caution
from drcalc.report.set_points import set_points_table
from drcalc.units.display import Display
from tests.cheapest.random_stations import random_line as random_stations
from tests.helpers import (
    DIESEL,
    VENDOR,
    WATER,
    barg,
    codes,
    hills,
    injection,
    message,
    pipe,
    project,
    pump,
    result_of,
    run,
    with_no_caution,
)
from tests.margins.hilly_lines import hilly_line

SUMMIT = [[0, 0], [60, 220], [80, 0]]


def moved(text, by):
    return f"{float(text.split()[0]) + by} barg"


def tightened(tree, margin):
    """Each limit is moved in by hand. A minimum pressure stands in for the vapour pressure, which NPSH also uses."""
    tree = copy.deepcopy(with_no_caution(tree))
    case = tree["cases"][0]
    vapour = f"{float(case['fluid']['vapour_pressure'].split()[0]) / 100 - 1.01325} barg"
    for place, part in enumerate(case["line"]):
        if part["kind"] == "pipe":
            part["max_pressure"] = moved(part["max_pressure"], -margin)
            part["min_pressure"] = moved(part.get("min_pressure", vapour), margin)
        elif place and "min_suction_pressure" in part:
            part["min_suction_pressure"] = moved(part["min_suction_pressure"], margin)
    return tree


def weakened(tree, share):
    """The %DR is c/(a + b c), so dividing both constants by the share gives that share of it."""
    products = {key: p | {"a": p["a"] / share, "b": p["b"] / share} for key, p in tree["additives"].items()}
    return with_no_caution(tree) | {"additives": products}


def with_margins(tree, **margins):
    tree = with_no_caution(tree)
    return tree | {"cases": [tree["cases"][0] | {"margins": margins}]}


def asking(unknown, seed):
    if unknown == "cheapest_operation":
        return random_stations(seed)
    tree = hilly_line(seed)
    case = tree["cases"][0] | {"solve_for": unknown, "flow": "560 m3/h", "prices": {"energy": "0.12 /kWh"}}
    for part in case["line"]:
        if part["kind"] == "injection":
            part |= {"price": "5 /L", "dose": None if "dose" in unknown else "12 ppm"}
        elif part["kind"] == "pump" and unknown in ("pump_head", "cheapest_dose"):
            part |= {"head": None, "curve": []}
        elif part["kind"] == "pump" and "curve" in part:
            part["rated_speed"] = "2980 rpm"
        elif part["kind"] == "pipe" and unknown == "diameter":
            del part["inner_diameter"]
    return tree | {"cases": [case | ({"flow": None} if unknown == "capacity" else {})]}


def answer_of(result):
    case = result.operation.case
    used = sum(skid.mass_rate for skid in result.operation.injections.values())
    heads = sum(station.head for station in result.operation.pumps.values())
    return [case.flow, used, heads, min(part.bore for part in case.pipes.values())]


UNKNOWNS = ["capacity", "dose", "diameter", "pump_head", "pump_speed", "cheapest_dose", "cheapest_operation"]


@pytest.mark.parametrize("seed", [5, 6, 7])
@pytest.mark.parametrize("unknown", UNKNOWNS)
def test_a_pressure_margin_gives_the_answer_of_limits_tightened_by_hand(unknown, seed):
    tree = asking(unknown, seed)
    result, by_hand = result_of(with_margins(tree, pressure="1.5 bar")), result_of(tightened(tree, 1.5))
    assert result.verdict == by_hand.verdict == "pass"
    assert answer_of(result) == pytest.approx(answer_of(by_hand), rel=2e-3)
    maops = [limit for limit in result.limits if limit.code == "max-pressure" and limit.element in result.case.pipes]
    typed = [moved(part["max_pressure"], 0) for part in tree["cases"][0]["line"] if part["kind"] == "pipe"]
    assert [f"{round(barg(float(limit.limit)), 6)} barg" for limit in maops] == typed


@pytest.mark.parametrize("seed", [5, 6, 7])
@pytest.mark.parametrize("unknown", UNKNOWNS)
def test_an_additive_margin_gives_the_answer_of_a_weaker_product_and_shows_the_full_effect(unknown, seed):
    tree = asking(unknown, seed)
    result, by_hand = result_of(with_margins(tree, additive="15 %")), result_of(weakened(tree, 0.85))
    assert result.verdict == by_hand.verdict == "pass"
    assert answer_of(result) == pytest.approx(answer_of(by_hand), rel=2e-3)
    assert result.operation.reduction == pytest.approx(by_hand.operation.reduction / 0.85, rel=2e-3)


def test_the_set_points_say_what_the_weaker_product_takes():
    valley = hills([[0, 300], [20, -40], [90, 200]], max_pressure="70 barg")
    tree = project(injection(), valley, flow=500, inlet=70, solve_for="dose")
    result, weak = result_of(with_margins(tree, additive="20 %")), result_of(weakened(tree, 0.8))
    assert result.operation.inlet < weak.operation.inlet - 2e4
    inlet = math.floor(100 * barg(weak.operation.inlet)) / 100
    note = Display().say(set_points_table(result).note)
    assert f"80 %, keep the flow by holding the inlet at {inlet:g} barg" in note
    assert note.endswith("Stop that as soon as the DRA gives more.")


def test_an_answer_that_only_the_weaker_product_could_run_is_refused():
    # The fall is held back by friction alone, which the full effect takes away.
    fall = hills([[0, 0], [20, 300], [80, -500]], max_pressure="45 barg")
    tree = project(injection(dose=30), fall, flow=420, inlet=45, solve_for="set_points")
    assert result_of(weakened(tree, 0.5)).verdict == "pass"
    assert "full effect" in message(result_of(with_margins(tree, additive="50 %")), "no-solution")


@pytest.mark.parametrize("asked", [{"margins": {"pressure": "3 bar", "additive": "10 %"}}, {"survives_upsets": True}])
def test_caution_does_not_move_a_target(asked):
    line = injection(), hills(SUMMIT, max_pressure="60 barg", min_pressure="2 barg")
    untreated = run(line[1], flow=None, inlet=60, solve_for="capacity").operation.case.flow
    tree = project(*line, inlet=60, solve_for="dose", **asked)
    tree["cases"][0]["flow"] = "+20 %"
    result = result_of(tree)
    assert (result.operation.case.flow, result.flow_increase) == pytest.approx((1.2 * untreated, 0.2))


def test_a_capacity_is_compared_with_an_untreated_line_that_has_the_same_caution():
    asked = {"margins": {"pressure": "3 bar"}, "survives_upsets": True}
    fall = pipe(rise="-250 m", max_pressure="62 barg")
    dosed, undosed = (
        run(pump(head="700 m"), injection(dose=dose), fall, flow=None, inlet=4, solve_for="capacity", **asked)
        for dose in (15, 0)
    )
    assert dosed.untreated_flow == pytest.approx(undosed.operation.case.flow)


@pytest.mark.parametrize("unknown", ["capacity", "pump_head"])
def test_a_margin_that_an_open_tank_cannot_give_is_owned_up_to(unknown):
    tank = {"kind": "tank", "pressure": "0 barg"}
    suction, main = pipe(0.2, 8, rise="2 m"), pipe(0.15, 2500, max_pressure="9 barg")
    duty = {"flow": None} if unknown == "capacity" else {"flow": 100}
    lifting = pump(**({"head": "100 m"} if unknown == "capacity" else {}))
    result = run(
        suction, lifting, main, fluid=WATER, inlet=tank, solve_for=unknown, margins={"pressure": "2 bar"}, **duty
    )
    assert result.verdict == "pass"
    assert "of the margin of 2 bar is kept from the vapour pressure" in message(result, "margin")
    assert barg(result.operation.highest_pressure) <= 7 + 1e-3


def test_a_margin_that_cannot_be_had_is_named_as_the_reason():
    line = injection(dose=5), hills(SUMMIT, min_pressure="2 barg")
    assert run(*line, flow=500, inlet=60, solve_for="set_points").verdict == "pass"
    result = run(*line, flow=500, inlet=60, solve_for="set_points", margins={"pressure": "6 bar"})
    assert "short of keeping its margin of 6 bar from the minimum of 2 barg" in message(result, "no-solution")


def test_a_margin_as_large_as_the_maop_is_refused():
    with pytest.raises(FieldError, match="less than the MAOP of Pipe 1"):
        run(pipe(max_pressure="60 barg"), flow=None, solve_for="capacity", margins={"pressure": "60 bar"})


def test_a_prediction_keeps_no_margin_and_says_so():
    line = injection(dose=15), pipe(max_pressure="60 barg")
    asked = {"flow": None, "inlet": 60, "solve_for": "flow"}
    cautious = run(*line, **asked, margins={"pressure": "3 bar", "additive": "15 %"}, survives_upsets=True)
    assert cautious.operation.case.flow == run(*line, **asked).operation.case.flow
    assert Assumption.NO_CAUTION in cautious.assumptions
    assert "margin" not in codes(cautious)


def test_a_line_that_may_run_slack_keeps_its_margin_from_the_maop_alone():
    ground = hills([[0, 0], [40, 500], [50, 0], [80, 0]], max_pressure="62 barg")
    more = {"flow": None, "fluid": DIESEL, "products": {"vendor": VENDOR}, "solve_for": "capacity", "allow_slack": True}
    result = run(ground, inlet=70, margins={"pressure": "2 bar"}, **more)
    assert result.operation.slack
    assert result.operation.case.flow == pytest.approx(run(ground, inlet=60, **more).operation.case.flow)


def test_the_sheet_names_a_first_suction_that_has_less_than_the_margin():
    line = pump(head="600 m", min_suction_pressure="3 barg"), pipe(max_pressure="70 barg")
    result = run(*line, flow=None, inlet=4, solve_for="capacity", margins={"pressure": "2 bar"})
    assert Display().say(dict(caution.notes(result))["Margins"]).endswith("limits, except at Pump 1 (Minimum suction).")
