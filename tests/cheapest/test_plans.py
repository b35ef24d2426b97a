"""What a plan says is followed: it is made a case, its prices are changed, and its table and its day are run."""

import itertools
import json

import pytest

from drcalc.errors import InputError
from drcalc.project.build import read_case
from drcalc.project.files import load_project
from drcalc.project.planned import with_cases_of
from drcalc.project.tree import with_value
from drcalc.report.answer import answer_notes
from drcalc.report.pages.against_flow import round_flows_between
from drcalc.report.pages.dosing import dosing
from drcalc.report.view import View
from drcalc.solving.calculate import calculate
from drcalc.solving.cheapest.search import Search
from drcalc.studies.line_ups import against_flow, as_one_flow, break_even_factor, own_row
from drcalc.studies.pumps import stations_off
from drcalc.units import kinds
from drcalc.units.display import Amount, Display
from resources import example
from tests.cheapest.random_stations import random_line
from tests.helpers import (
    CASES,
    DIESEL,
    G,
    codes,
    injection,
    message,
    pipe,
    plain_drop,
    project,
    pump,
    result_of,
    with_no_caution,
)
from tests.sheet.reading import pages, sheet

SHARED = json.loads((CASES / "costs.json").read_text("utf-8"))
PRICES = {"energy": "0.15 /kWh"}
# A straight line: 300 m at 400 m³/h.
CURVE = [{"flow": f"{flow} m3/h", "head": f"{400 - flow / 4} m"} for flow in (100, 400, 800)]
CRUDE = {"kind": "crude", "temperature": "60 degC", "gravity": "22 API", "vapour_pressure": "20 kPaa"}
CRUDE |= {"viscosity_1": "90 cSt", "temperature_1": "20 degC", "viscosity_2": "16 cSt", "temperature_2": "60 degC"}


def shared(name):
    return SHARED | {"cases": [next(case for case in SHARED["cases"] if case["name"] == name)]}


def planned(*line, **more):
    return project(*line, **({"inlet": 3, "prices": PRICES, "solve_for": "cheapest_operation"} | more))


def hot_line(**first_pump):
    heat = {"ambient": "10 degC", "u_value": "3 W/(m2 K)"}
    legs = [pipe(length=35_000, heat=heat, max_pressure="48 barg") for _ in range(2)]
    first, second = (
        pump(curve=CURVE, series=2, **first_pump),
        pump(curve=CURVE, series=2, min_suction_pressure="3 barg"),
    )
    line = first, injection("decaying", price="3 /L"), legs[0], {"kind": "delivery", "flow": "60 m3/h"}, second, legs[1]
    return planned(*line, fluid=CRUDE, flow=450.0)


def made_cases(tree, plan, display=Display()):  # noqa: B008
    made = with_cases_of(tree, 0, plan, lambda shift: "Made", display)
    return [result_of(made, index) for index in range(len(tree["cases"]), len(made["cases"]))]


TANK = {"kind": "tank", "level": "300 m"}
LINES = {
    "the example": lambda: load_project(example("cheapest")),
    "drives": lambda: shared("speed drives"),
    "a tariff": lambda: shared("a day and a night tariff"),
    "hot, with a drive": lambda: hot_line(min_speed="70 %"),
    "a tank that is let down": lambda: planned(
        pipe(length=9000, max_pressure="15 barg"), pump(curve=CURVE, series=3), pipe(), inlet=TANK
    ),
    "typed heads": lambda: planned(
        pump(head="400 m"), injection(price="4 /L"), pipe(length=42_000), pump(head="400 m"), pipe(length=42_000)
    ),
    **{f"seed {seed}": lambda seed=seed: random_line(seed) for seed in (43, 55, 62, 266)},
}


@pytest.mark.parametrize("name", LINES)
def test_every_line_up_made_a_case_passes_and_costs_the_same(name):
    tree = LINES[name]()
    result = result_of(tree)
    rival = [result.savings.no_dra.plan] if result.savings.no_dra.cost else []
    assert result.verdict == "pass"
    for plan, display in zip([*result.plans, *rival], itertools.cycle([Display(), Display("oilfield")])):
        cases = made_cases(tree, plan, display)
        assert {(case.verdict, case.plans) for case in cases} == {("pass", ())}
        assert all(case.operation.outlet > result.case.outlet.pressure - 50 for case in cases)
        costs = (shift.period.share * case.costs.total for shift, case in zip(plan.running, cases, strict=True))
        assert sum(costs) == pytest.approx(plan.costs.total, rel=1e-5)


def test_a_case_that_was_made_keeps_its_other_units_for_the_way_with_no_dra():
    tree = shared("a cheap product lets stations stop")
    (made,) = made_cases(tree, result_of(tree).plans[1])
    # From costs.expected.json.
    assert made.savings.no_dra.cost / made.mean_flow == pytest.approx(0.9058539, rel=3e-3)


def test_a_hot_line_against_the_minimum_dose_of_every_line_up():
    """At fixed speeds with one skid, the least dose is the cheapest."""
    tree, costs = hot_line(), {}
    for units in itertools.product(range(3), repeat=2):
        typed = with_value(tree, ("cases", 0, "solve_for"), "dose")
        for place, count in zip((0, 4), units, strict=True):
            typed = with_value(typed, ("cases", 0, "line", place, "series" if count else "switched_off"), count or True)
        if (result := result_of(typed)).verdict == "pass":
            dose = result.operation.injections[1].injection.dose
            costs[units] = result.costs.energy + 450 / 3600 * (max(dose, 2) if dose else 0) * 3e-3
    plans = result_of(tree).plans
    assert any(shift.solution.set_points for plan in plans for shift in plan.running), "a let-down warms the oil"
    assert [plan.costs.total for plan in plans] == pytest.approx(sorted(costs.values()), rel=1e-3)


def test_a_hot_line_that_needs_the_heat_of_its_throttling_runs_no_faster_than_that_takes():
    tree = with_no_caution(load_project(example("hot-crude")))
    line = [part | {"min_speed": "70 %"} if part["kind"] == "pump" else part for part in tree["cases"][0]["line"]]
    line = [part for part in line if part["kind"] != "injection"]
    asked = {"line": line, "solve_for": "cheapest_operation", "flow": "3800 bbl/h", "prices": PRICES}
    tree = tree | {"cases": [tree["cases"][0] | asked]}
    plan = result_of(tree).plans[0]
    assert [case.verdict for case in made_cases(tree, plan)] == ["pass"]
    slower = with_value(tree, ("cases", 0, "line", 0, "speed"), f"{99.7 * plan.day[0].speeds[0]} %")
    assert result_of(with_value(slower, ("cases", 0, "solve_for"), "set_points")).status == "no-solution"


def test_a_case_that_was_made_keeps_its_own_outlet_pressure_for_stopping_a_station():
    tree = load_project(example("three-stations"))
    tree = tree | {"cases": [tree["cases"][0] | {"solve_for": "cheapest_operation", "flow": "874 m3/h"}]}
    (made,) = made_cases(tree, result_of(tree).savings.no_dra.plan)
    assert made.operation.outlet > made.case.outlet.pressure + 1e6
    assert made.savings.each_second == 0
    assert [without.verdict for without in stations_off(made).values()] == ["fail", "pass", "pass"]


def test_the_dosing_card_says_which_units_run_in_each_period():
    """The flow is from costs.expected.json."""
    (card,) = pages(sheet(shared("a day and a night tariff"), "card"))
    assert all(part in card for part in ("in Night", "Day 14 381.8 2 at", "rpm stopped", "must run faster", "◀ Day"))


def test_the_card_of_a_plan_with_no_dra_has_its_flow_and_the_pressure_to_hold():
    tree = load_project(example("three-stations"))
    tree["cases"] = [tree["cases"][0] | {"solve_for": "cheapest_operation", "flow": "596 m3/h"}]
    result, (card,) = result_of(tree), pages(sheet(tree, "card"))
    assert "pressure-to-spare" in codes(result)
    to_hold = Display().figure(Amount(result.operation.outlet, kinds.PRESSURE, 4, "up"))
    assert all(part in card for part in ("Run 596 m³/h with no DRA", f"Outlet {to_hold}"))


def test_under_a_tariff_the_use_of_dra_and_its_price_are_those_of_the_whole_day():
    tree = with_value(shared("a day and a night tariff"), ("cases", 0, "flow"), "420 m3/h")
    result = result_of(tree)
    # The product costs 4 a litre, so the cost of the plan says how much it uses.
    litres_a_day = result.costs.additive * 86_400 / 4
    skids = next(iter(dosing(View(tree, result, Display()))))
    uses = next(row for row in skids.rows if row[0] == "Use in a day")[1:]
    assert sum(use.value for use in uses) * 86_400_000 == pytest.approx(litres_a_day)
    busiest = sum(skid.volume_rate for skid in result.operation.injections.values())
    assert busiest * 86_400_000 > 1.1 * litres_a_day
    at_that_price = result.costs.electricity + own_row(result).pays_up_to * result.costs.additive
    assert at_that_price == pytest.approx(result.savings.no_dra.cost)


def test_a_station_that_is_switched_off_is_named_with_a_plan_and_with_none():
    tree = with_value(shared("fixed speeds"), ("cases", 0, "line", 3, "switched_off"), True)
    result = result_of(with_value(tree, ("cases", 0, "flow"), "300 m3/h"))
    assert "with B switched off" in Display().say(dict(answer_notes(result))["Out of service"])
    too_much = result_of(with_value(tree, ("cases", 0, "flow"), "780 m3/h"))
    assert "with B switched off" in message(too_much, "no-solution")


def test_six_stations_with_their_skids_keep_the_line_up_table_to_one_page():
    tree = load_project(example("cheapest"))
    line = [{key: value for key, value in part.items() if key != "name"} for part in tree["cases"][0]["line"]]
    tree = with_value(tree, ("cases", 0, "line"), 2 * line)
    (table,) = pages(sheet(tree, "line-ups", paper="letter", display=Display("oilfield")))
    assert all(part in table for part in ("Set all of it", "continued", "Do not interpolate", "stops paying"))


@pytest.mark.parametrize("name", ["a cheap product lets stations stop", "a dear product is not used"])
def test_dra_pays_just_under_its_break_even_price_and_not_just_over(name):
    tree = shared(name)
    result = result_of(tree)
    price = result.case.injections[1].price * break_even_factor(result, as_one_flow(result))
    for share, pays in ((0.98, True), (1.02, False)):
        for place in (1, 4, 7):
            tree = with_value(tree, ("cases", 0, "line", place, "price"), f"{share * price} /m3")
        assert result_of(tree).plans[0].is_dosed == pays


def test_the_table_runs_from_the_least_flow_to_the_capacity_and_each_row_holds():
    tree = shared("fixed speeds")
    study = against_flow(result_of(tree))
    flows = round_flows_between(study.lowest.flow, study.highest.flow, Display())
    assert 3600 * flows[0] == pytest.approx(200), "where the pumps' curves begin"
    assert 20 <= len(flows) <= 30
    for row in study.rows([flows[0], flows[9], flows[-1]]):
        at_that_flow = with_value(tree, ("cases", 0, "flow"), f"{row.flow} m3/s")
        assert [case.verdict for case in made_cases(at_that_flow, row.plan)] == ["pass"]
        asked = result_of(at_that_flow)
        assert row.plan.costs.total == pytest.approx(asked.costs.total)
        assert (row.no_dra and row.no_dra.costs.total) == pytest.approx(asked.savings.no_dra.cost)
    assert result_of(with_value(tree, ("cases", 0, "flow"), f"{1.002 * flows[-1]} m3/s")).status == "no-solution"


@pytest.mark.parametrize("name", ["the example", "drives", "hot, with a drive"])
def test_neighbouring_rows_of_the_table_cost_what_each_flow_costs_alone(name):
    study = against_flow(result_of(LINES[name]()))
    flows = [share * study.highest.flow for share in (0.6, 0.63, 0.66, 0.69)]
    for row in study.rows(flows):
        (alone,) = study.rows([row.flow])
        for plan, own in ((row.plan, alone.plan), (row.no_dra, alone.no_dra)):
            assert (plan and plan.costs.total) == (own and pytest.approx(own.costs.total, rel=1e-4))
        assert row.plan


@pytest.mark.parametrize(("flow", "words"), [(790, "carries at most "), (150, "carries is about ")])
def test_the_flow_that_is_offered_instead_has_a_plan(flow, words):
    tree = with_value(shared("fixed speeds"), ("cases", 0, "flow"), f"{flow} m3/h")
    offered = message(result_of(tree), "no-solution").partition(words)[2].removesuffix(".")
    assert result_of(with_value(tree, ("cases", 0, "flow"), offered)).verdict == "pass"


def test_after_the_night_the_drive_makes_up_for_the_additive_that_the_next_station_destroyed():
    """By hand: as Day begins, the second leg has only the second skid's dose, and the first has the first's."""
    day = result_of(shared("a day and a night tariff")).plans[0].shifts[0]
    assert list(day.line_up.units) == [0]
    flow, leg = 3600 * day.line_up.flow, plain_drop(3600 * day.line_up.flow, 0.3, 60_000)
    friction = sum(leg * (1 - dose / (9 + 1.6 * dose)) for dose in day.line_up.doses.values())
    speed = day.changeover.speeds[0]
    rated_flow = flow / speed
    head = 320 - (rated_flow - 200) / 7 - (80 / 250 - 1 / 7) / 600 * (rated_flow - 200) * (rated_flow - 550)
    assert 2 * speed**2 * head * 840 * G == pytest.approx(friction - 1e5, rel=1e-3)
    assert day.changeover.lasts / 3600 == pytest.approx(4241 / flow, abs=0.7)


def test_with_no_drive_a_plan_does_not_count_on_additive_that_is_not_there_yet():
    tree = shared("a day and a night tariff")
    for place in (0, 3):
        tree = with_value(tree, ("cases", 0, "line", place, "min_speed"), None)
    plans = [
        plan for plan in result_of(tree).plans if {3 in shift.line_up.units for shift in plan.running} == {True, False}
    ]
    assert plans
    for shift in (shift for plan in plans for shift in plan.running if 3 not in shift.line_up.units):
        leg = plain_drop(3600 * shift.line_up.flow, 0.3, 60_000)
        friction = sum(leg * (1 - dose / (9 + 1.6 * dose)) for dose in shift.line_up.doses.values())
        assert 1e5 + shift.operation.pumps[0].gain > friction - 1000


@pytest.mark.parametrize(("side_stream", "stops"), [((), True), (({"kind": "delivery", "flow": "10 m3/h"},), False)])
def test_a_line_stops_in_the_dear_hours_unless_it_has_a_delivery(side_stream, stops):
    periods = [{"duration": "4 h", "energy": "2 /kWh"}, {"duration": "20 h", "energy": "0.05 /kWh"}]
    line = pump(curve=CURVE, series=3), pipe(rise="50 m"), *side_stream
    plan = result_of(planned(*line, flow=300.0, prices={"periods": periods})).plans[0]
    assert (plan.shifts[0] is None) == stops
    assert 3600 * plan.flow == pytest.approx(300, rel=1e-5)


def test_a_plan_keeps_the_liquids_own_limit_a_typed_dose_and_a_station_out_of_service():
    tree = shared("fixed speeds")
    limited = result_of(with_value(tree, ("cases", 0, "fluid"), DIESEL | {"additive_limit": "20 ppm"}))
    assert limited.verdict == "pass"
    assert sum(skid.dose for skid in limited.operation.case.injections.values()) <= 20.001
    without_c = result_of(with_value(tree, ("cases", 0, "line", 6, "switched_off"), True))
    assert [pump.units_running for pump in without_c.operation.case.pumps.values()] == [3, 2, 0]
    typed = result_of(with_value(tree, ("cases", 0, "line", 1, "dose"), "10 ppm"))
    assert typed.operation.case.injections[1].dose == 10


def test_a_first_pump_short_of_suction_fails_the_verdict_but_has_its_plan():
    result = result_of(with_value(shared("fixed speeds"), ("cases", 0, "inlet", "pressure"), "2 barg"))
    assert (result.status, result.verdict) == ("ok", "fail")
    assert "low-suction" in codes(result)


@pytest.mark.parametrize(
    ("path", "value", "named"),
    [
        (("allow_slack",), True, "slack flow"),
        (("line", 0, "parallel"), 13, "36 units"),
        (("prices",), None, "value is needed"),
    ],
)
def test_what_cannot_be_planned_is_refused_by_name(path, value, named):
    with pytest.raises(InputError, match=named):
        read_case(with_value(shared("fixed speeds"), ("cases", 0, *path), value), 0)


@pytest.mark.parametrize("name", ["fixed speeds", "a day and a night tariff"])
def test_the_search_tells_its_progress(name):
    shares = []
    calculate(read_case(shared(name), 0), shares.append)
    assert len(set(shares)) > 8
    assert shares == sorted(shares)
    assert shares[-1] <= 1


def test_three_stations_keep_to_eight_pages_and_the_line_up_table_to_one():
    tree = load_project(example("cheapest"))
    texts = pages(sheet(tree, paper="letter", display=Display("oilfield")))
    assert len(texts) <= 8
    assert "Next best" in texts[1]
    (table,) = pages(sheet(tree, "line-ups", paper="letter", display=Display("oilfield")))
    assert all(part in table for part in ("Cost against flow", "Line-up table", "stops paying", "made-up"))
    with pytest.raises(InputError, match="Cheapest operation"):
        sheet(load_project(example("three-stations")), "line-ups")


@pytest.mark.parametrize(("drive", "energy"), [({"min_speed": "100 %"}, "0.15 /kWh"), ({}, "0 /kWh")])
def test_ways_that_cost_the_same_do_not_multiply(monkeypatch, drive, energy):
    """A drive with one speed repeats each way, and free energy makes them all tie."""
    sift = Search._sifted

    def counted(search, ways):
        kept = sift(search, ways)
        # With no skid, a line-up keeps one way for each level of pressure at most, and the one with the very highest.
        assert kept.cost.size <= search.grid.line_ups * search.grid.pressure_levels + 1
        return kept

    monkeypatch.setattr(Search, "_sifted", counted)
    leg = pump(curve=CURVE, series=3, **drive), pipe(length=10_000, max_pressure="100 barg")
    result = result_of(planned(*leg * 9, flow=400.0, prices={"energy": energy}))
    assert (result.status, result.verdict) == ("ok", "pass")
