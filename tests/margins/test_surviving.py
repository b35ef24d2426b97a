"""Designs that survive, tested by their consequences."""

import copy
from dataclasses import replace

import numpy as np
import pytest

from drcalc.project.build import read_case
from drcalc.project.caution_offers import for_survival
from drcalc.project.files import load_project
from drcalc.project.planned import as_case
from drcalc.report import caution
from drcalc.report.pages.upsets import upsets_table
from drcalc.solving.calculate import assess
from drcalc.solving.judging import judge
from drcalc.solving.time.follow import run_timeline
from drcalc.solving.upsets import upsets
from drcalc.units import kinds
from drcalc.units.display import Amount, Display
from resources import example
from tests.cheapest.random_stations import random_line as random_stations
from tests.cheapest.random_stations import random_tariff_line
from tests.helpers import G, barg, hills, injection, message, pipe, project, pump, result_of, run
from tests.line.test_real_lines import hot_line
from tests.margins.hilly_lines import hilly_line, one_leg, typed_back
from tests.margins.test_margins import asking, weakened
from tests.sheet.reading import words

# The line of seed 4 cannot carry its flow at all.
SEEDS = [seed for seed in range(24) if seed != 4]


def trips_as_timelines(tree):
    """Each skid, and then all, stops at once and stays stopped until the line has been flushed."""
    line = tree["cases"][0]["line"]
    for number, part in enumerate(line):
        part["name"] = f"Part {number}"
    skids = [part["name"] for part in line if part["kind"] == "injection" and float(part["dose"].split()[0])]
    for stopped in [*([skid] for skid in skids), *[skids] * (len(skids) > 1)]:
        tripped = copy.deepcopy(tree)
        events = [{"at": "0 h", "injection": skid, "dose": "0 ppm"} for skid in stopped]
        tripped["cases"][0]["timeline"] = {"duration": f"{len(line) * 10} h", "events": events}
        yield run_timeline(result_of(tripped))


def cured(tree, result):
    return tree | {"cases": [for_survival(tree["cases"][0], result, Display()).case]}


def surviving(tree):
    return tree | {"cases": [tree["cases"][0] | {"survives_upsets": True}]}


def failing(result):
    return [upset.name for upset in upsets(result) if upset.verdict == "fail"]


def check_typed_back(tree, result):
    assert result.verdict == "pass"
    assert [upset.name for upset in upsets(result) if upset.state != "pass" and not result.case.inflows] == []
    typed = typed_back(tree, result)
    again = result_of(typed)
    assert again.verdict == "pass"
    assert again.operation.case.flow == pytest.approx(result.operation.case.flow, rel=1e-4)
    for timeline in trips_as_timelines(typed):
        assert [check.code for check in timeline.checks if check.state == "fail" or check.doubt] == []
    for index, pressure in upsets(result)[0].shutdowns.items():
        typed["cases"][0]["line"][index]["max_discharge_pressure"] = f"{pressure!r} Paa"
    assert upsets(result_of(typed))[0].verdict == "pass"


@pytest.mark.parametrize("seed", SEEDS)
def test_a_surviving_design_typed_back_passes_each_trip_as_a_timeline(seed):
    tree = hilly_line(seed)
    result = result_of(tree)
    if result.surviving_instead:
        tree = cured(tree, result)
        result = result_of(tree)
    check_typed_back(tree, result)


@pytest.mark.parametrize("seed", [*range(40), 96, 159])
def test_on_one_leg_no_set_points_survive_with_two_per_cent_less(seed):
    """Against the plain model in hilly_lines.py. The last two have sharp summits, which a coarse flush misses."""
    leg = one_leg(seed)
    result = result_of(leg.tree())
    dose = result.operation.case.line[1].dose if result.status == "ok" else 60.0
    assert leg.survives(1.001 * dose) == (result.status == "ok")
    assert not dose or not any(map(leg.survives, np.linspace(0, 0.98 * dose, 25)))


@pytest.mark.parametrize("seed", [9, 10, 16, 21])
def test_it_still_survives_as_the_card_prints_it_with_its_doses_rounded_up(seed):
    tree = hilly_line(seed)
    typed = typed_back(tree, result_of(tree), lambda dose: Display().figure(Amount(dose, kinds.DOSE, 3, "up")))
    assert [timeline.verdict for timeline in trips_as_timelines(typed)].count("fail") == 0


@pytest.mark.parametrize("seed", [2, 7])
@pytest.mark.parametrize("unknown", ["diameter", "pump_head", "pump_speed", "cheapest_dose", "set_points"])
def test_every_other_design_can_be_made_to_survive(unknown, seed):
    tree = asking(unknown, seed)
    result = result_of(tree)
    assert failing(result.without_survival)
    assert (result.verdict, failing(result)) == ("pass", [])


def test_a_heated_line_survives_once_it_has_cooled_too():
    result = result_of(surviving(hot_line(3, "dose", 520)))
    assert failing(result.without_survival)
    assert (result.verdict, failing(result)) == ("pass", [])


def test_the_cheapest_that_survives_may_be_another_line_up_and_none_that_is_listed_beats_it():
    tree = surviving(random_stations(18))
    result = result_of(tree)
    best, bare = result.plans[0], result.without_survival
    assert (failing(result), best.day[0].units != bare.plans[0].day[0].units) == ([], True)
    made = result_of(tree | {"cases": [as_case(tree["cases"][0], result.shift, Display())]})
    assert (made.costs.total, failing(made)) == (pytest.approx(best.costs.total, rel=1e-5), [])
    assert bare.costs.total < best.costs.total == min(plan.costs.total for plan in result.plans)


def test_each_period_of_a_tariff_survives():
    result = result_of(surviving(random_tariff_line(1)))
    assert failing(result.without_survival)
    assert [failing(judge(result.case, shift.solution)) for shift in result.plans[0].running] == [[], []]


def test_a_design_that_survives_already_is_left_as_it_is():
    tree = project(injection(), pipe(max_pressure="60 barg"), flow=600, inlet=60, solve_for="dose")
    result = result_of(surviving(tree))
    assert (result.operation.case.line[0].dose, result.set_points) == (result_of(tree).operation.case.line[0].dose, ())
    assert Display().say(dict(caution.notes(result))[caution.SURVIVAL]) == "That costs nothing."


def test_what_survival_cost_is_the_difference_from_the_design_without_it():
    tree = project(
        pump(head="700 m"), pipe(rise="-250 m", max_pressure="62 barg"), flow=None, inlet=3, solve_for="capacity"
    )
    result = result_of(surviving(tree))
    lost = 3600 * (result_of(tree).operation.case.flow - result.operation.case.flow)
    assert f"That costs {lost:.3g} m³/h of flow" in Display().say(dict(caution.notes(result))[caution.SURVIVAL])


def test_a_typed_supply_forbids_survival_and_one_that_is_up_to_the_maop_is_shut_down():
    line, most = (injection(), pipe(rise="-250 m", max_pressure="62 barg")), 62 - 250 * 840 * G / 1e5
    tree = project(*line, flow=560, inlet=60, solve_for="dose", survives_upsets=True)
    refused = result_of(tree)
    assert all(part in message(refused, "no-solution") for part in ("“Outlet shut in”", "no more than 41.4 barg"))
    assert failing(result_of(cured(tree, refused))) == []
    blank = run(*line, flow=560, solve_for="dose", survives_upsets=True)
    assert (failing(blank), barg(upsets(blank)[0].shutdowns[-1])) == ([], pytest.approx(most, abs=1e-3))


def test_a_trip_that_takes_a_pump_off_its_curve_is_named_and_a_lower_dose_cures_it():
    curve = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((455, 640), (600, 600), (800, 450))]
    line = pump(curve=curve), injection(dose=30), hills([[0, 0], [50, 260], [70, -20]], max_pressure="90 barg")
    tree = project(*line, flow=None, inlet=8, solve_for="capacity", survives_upsets=True)
    refused = result_of(tree)
    assert all(part in message(refused, "no-solution") for part in ("“Injection 1 trips”", "the end of its curve"))
    assert failing(result_of(cured(tree, refused))) == []


def test_taking_a_lower_supply_does_not_lower_a_target():
    tree = project(injection(), pipe(rise="-250 m", max_pressure="62 barg"), inlet=50, solve_for="dose")
    tree["cases"][0] |= {"flow": "+10 %", "survives_upsets": True}
    refused = result_of(tree)
    assert result_of(cured(tree, refused)).case.flow == pytest.approx(refused.case.flow, rel=1e-5)


def test_a_station_runs_its_pressure_margin_under_its_shutdown():
    line = pump(head="700 m"), pipe(rise="-250 m", max_pressure="62 barg")
    result = run(*line, flow=None, inlet=3, solve_for="capacity", survives_upsets=True, margins={"pressure": "2 bar"})
    shutdown = 62 - 250 * 840 * G / 1e5
    found = barg(result.operation.pumps[0].discharge), barg(upsets(result)[0].shutdowns[0])
    assert found == pytest.approx((shutdown - 2, shutdown), abs=1e-3)


@pytest.mark.parametrize("seed", [96, 159])
def test_with_an_additive_margin_the_weaker_product_survives_too(seed):
    tree = one_leg(seed).tree()
    tree["cases"][0]["margins"] = {"additive": "15 %"}
    result, weak = result_of(tree), result_of(surviving(weakened(tree, 0.85)))
    assert "skid-1" in failing(weak.without_survival)
    assert failing(result) == []
    assert result.operation.case.line[1].dose == pytest.approx(weak.operation.case.line[1].dose, rel=5e-3)


@pytest.mark.parametrize("seed", [9, 29, 45])
def test_on_two_legs_no_other_split_survives_with_two_per_cent_less(seed):
    """A set point that no upset needs would make the first design dearer than one of these."""
    tree = hilly_line(seed)
    doses = {index: skid.dose for index, skid in result_of(tree).operation.case.injections.items()}
    (first, second), total = doses, 0.98 * sum(doses.values())
    asked = replace(read_case(tree, 0), solve_for="set_points")
    splits = np.clip(doses[first] + total * np.linspace(-0.1, 0.1, 5), 0, total).tolist()
    assert {assess(asked.with_doses({first: dose, second: total - dose})).status for dose in splits} == {"no-solution"}


@pytest.mark.parametrize("seed", [10, 13, 21, 22, 38])
def test_every_suction_that_is_held_is_needed(seed):
    """On up to three stations. With more, one may be held for two stations throttling, which no upset tries."""
    tree = hilly_line(seed)
    result = result_of(tree)
    held = [point for point in result.set_points if point.is_suction]
    assert held
    for point in held:
        typed = typed_back(tree, result)
        typed["cases"][0]["line"][point.element]["min_suction_pressure"] = f"{point.pressure - 3e4!r} Paa"
        assert any(upset.state != "pass" for upset in upsets(result_of(typed))[1:])


def test_a_line_with_batches_owns_up_to_the_trips_that_were_not_tried():
    tree = load_project(example("products"))
    tree["cases"][0] |= {"solve_for": "capacity", "survives_upsets": True}
    result = result_of(tree)
    assert "full of Diesel: its batches" in Display().say(dict(caution.notes(result))[caution.SURVIVAL])
    assert "full of Diesel" in Display().say(upsets_table(upsets(result)).note)


def test_the_card_of_a_tariff_has_the_set_points_of_each_period():
    card = words(surviving(random_tariff_line(1)), "card")
    assert all(f"Set points: {period}" in card for period in ("Day", "Night"))
