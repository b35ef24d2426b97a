"""The cheapest operation of seeded lines, against the separate calculation in every_line_up.py."""

import copy
import json
import tempfile
from functools import cache
from pathlib import Path

import pytest

from drcalc import run_file
from tests.cheapest.every_line_up import ATMOSPHERE, BYPASSED, HOURS_A_MONTH, cheapest_plans, number
from tests.cheapest.random_stations import random_line, random_tariff_line
from tests.helpers import CASES, written

# The last two are the first lines that have no solution.
SEEDS = [*range(19), 24, 26, 122, 334]
# Chosen to cover the kinds of day that a test below lists, and to be quick.
TARIFF_SEEDS = [2, 8, 9, 12, 19, 29, 33, 47, 126]
TOLERANCE = 0.003
LISTED = 6


def result_of(project):
    with tempfile.TemporaryDirectory() as folder:
        return run_file(written(Path(folder), project))["cases"][0]


@cache
def solved(make_line, seed):
    """The project, and the product's answer to it."""
    project = make_line(seed)
    return project, result_of(project)


@cache
def reference(make_line, seed, **options):
    return cheapest_plans(make_line(seed), **options)


def close_to(cost):
    return pytest.approx(cost, rel=TOLERANCE)


def parts(project, kind):
    return [part for part in project["cases"][0]["line"] if part["kind"] == kind]


def cost_from_the_printed_figures(project, result):
    """For each m³: the powers and the rates of injection, times their prices."""
    prices = project["cases"][0]["prices"]
    tariff = prices.get("periods", [prices])
    periods = result["periods"] if "periods" in prices else [result]
    shares = [number(period, "duration", "h", 24) / 24 for period in tariff]
    hourly_cost = 0
    for place, pump in enumerate(parts(project, "pump")):
        powers = [kilowatts(period, place) for period in periods]
        for share, period, power in zip(shares, tariff, powers, strict=True):
            hourly_cost += share * power * number(pump, "energy_price", "/kWh", number(period, "energy", "/kWh"))
        hourly_cost += max(powers) * number(prices, "demand", "/kW/month", 0) / HOURS_A_MONTH
    mean_flow = sum(share * period["flow_m3_s"] for share, period in zip(shares, periods, strict=True))
    for skid, printed in zip(parts(project, "injection"), result["injections"], strict=True):
        # The rate is printed for the busiest period, and follows the flow through the day.
        litres_an_hour = printed["injected_m3_s"] * 3.6e6 * mean_flow / max(period["flow_m3_s"] for period in periods)
        hourly_cost += litres_an_hour * number(skid, "price", "/L")
    return hourly_cost / (mean_flow * 3600)


def kilowatts(period, place):
    return (period["pumps"][place]["electrical_power_w"] or 0) / 1000 if period["flow_m3_s"] else 0


def as_prediction(project, flow, pumps, injections):
    """The project with a plan's units, speeds and doses typed in, to find the outlet pressure at its flow."""
    project = copy.deepcopy(project)
    case = project["cases"][0]
    case |= {"solve_for": "outlet_pressure", "flow": f"{flow!r} m3/s"}
    del case["outlet"]
    for pump, printed in zip(parts(project, "pump"), pumps, strict=True):
        if printed["units_running"]:
            assert printed["series"] * printed["parallel"] == printed["units_running"]
            assert printed["series"] <= pump["series"] and printed["parallel"] <= pump["parallel"]
            assert printed["speed_rpm"] <= number(pump, "rated_speed", "rpm") + 1e-6
            pump |= {"series": printed["series"], "parallel": printed["parallel"]}
            pump |= {"speed": f"{printed['speed_rpm']!r} rpm"} if "min_speed" in pump else {}
        else:
            pump["switched_off"] = True
    least, top = (float(dose.split()[0]) for dose in project["additives"]["p"]["dose_range"])
    for skid, printed in zip(parts(project, "injection"), injections, strict=True):
        assert printed["dose_ppm"] == 0 or least - 1e-6 <= printed["dose_ppm"] <= top + 1e-6
        skid["dose"] = f"{printed['dose_ppm']!r} ppm"
    return project


def lower(part, key, pascals):
    """Type a set point, which may not be over what the project allows."""
    assert pascals <= (number(part, key, "barg", 1000) + ATMOSPHERE) * 1e5 + 50
    part[key] = f"{pascals!r} Paa"


def assert_it_delivers(project, predicted):
    assert (predicted["status"], predicted["verdict"]) == ("ok", "pass")
    least = (number(project["cases"][0]["outlet"], "pressure", "barg") + ATMOSPHERE) * 1e5
    assert predicted["outlet_pressure_pa"] >= least - 50


def test_the_reference_gives_the_recorded_costs():
    project = json.loads((CASES / "costs.json").read_text("utf-8"))
    recorded = json.loads((CASES / "costs.expected.json").read_text("utf-8"))
    cases = [case for case in project["cases"] if case["solve_for"] == "cheapest_operation"]
    assert cases
    for case in cases:
        values = {path: value for path, value, *_ in recorded[case["name"]]["values"]}
        for path, with_additive in (("costs.total_per_m3", True), ("costs.untreated_per_m3", False)):
            plans = cheapest_plans(project | {"cases": [case]}, with_additive=with_additive)
            expected = [] if values.get(path) is None else [values[path]]
            assert [plan.cost for plan in plans] == pytest.approx(expected, rel=1e-6), case["name"]


def test_the_lines_cover_what_makes_the_search_hard():
    plans = {seed: ranked[0] for seed in SEEDS if (ranked := reference(random_line, seed, count=LISTED))}
    assert len(SEEDS) > len(plans) > len(SEEDS) / 2
    has_an_untreated_plan = {bool(reference(random_line, seed, with_additive=False)) for seed in plans}
    assert has_an_untreated_plan == {True, False}
    assert {any(plan.doses) for plan in plans.values()} == {True, False}
    assert {len(plan.doses) for plan in plans.values()} == {1, 2, 3, 4}
    assert sum(BYPASSED in plan.line_ups[0][1:] and plan.doses[0] > 0 for plan in plans.values()) >= 3
    assert any(min(units) > 1 for plan in plans.values() for units in plan.line_ups[0])
    assert any(min(plan.speeds[0]) < 0.99 for plan in plans.values())
    typed = json.dumps([random_line(seed) for seed in plans])
    of_stations = ["min_flow", "motor_rating", "max_discharge_pressure", "energy_price", "gentle", "survival"]
    for word in [*of_stations, "skid_capacity", "decay", "delivery", "demand"]:
        assert f'"{word}"' in typed


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_is_the_cheapest(seed):
    _, result = solved(random_line, seed)
    plans = reference(random_line, seed, count=LISTED)
    assert result["status"] == ("ok" if plans else "no-solution")
    if plans:
        assert result["costs"]["total_per_m3"] == close_to(plans[0].cost)
        assert result["verdict"] == "pass"


@pytest.mark.parametrize("seed", SEEDS)
def test_the_saving_is_against_the_cheapest_way_with_no_additive(seed):
    _, result = solved(random_line, seed)
    plans = reference(random_line, seed, with_additive=False)
    assert (result["costs"] or {}).get("untreated_per_m3") == (close_to(plans[0].cost) if plans else None)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_next_best_line_ups_are_listed(seed):
    _, result = solved(random_line, seed)
    listed, plans = result["line_ups"] or [], reference(random_line, seed, count=LISTED)
    assert [line_up["total_per_m3"] for line_up in listed] == [close_to(plan.cost) for plan in plans]
    # Two units in series and two in parallel are different line-ups with the same count.
    assert len({(*line_up["units_running"], line_up["total_per_m3"]) for line_up in listed}) == len(listed)
    for line_up in listed:
        costs = [plan.cost for plan in plans if list(plan.units_running) == line_up["units_running"]]
        # A line-up that ties with the last of the list may take its place.
        assert line_up["total_per_m3"] in [close_to(cost) for cost in [*costs, plans[-1].cost]]
    if listed:
        assert listed[0]["units_running"] == [pump["units_running"] for pump in result["pumps"]]
        assert listed[0]["doses_ppm"] == pytest.approx([skid["dose_ppm"] for skid in result["injections"]])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cost_is_the_sum_of_the_printed_powers_and_rates(seed):
    project, result = solved(random_line, seed)
    if result["status"] == "ok":
        assert result["costs"]["total_per_m3"] == pytest.approx(cost_from_the_printed_figures(project, result))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_passes_when_it_is_typed_back_in(seed):
    project, result = solved(random_line, seed)
    if result["status"] != "ok":
        return
    prediction = as_prediction(project, result["flow_m3_s"], result["pumps"], result["injections"])
    case = prediction["cases"][0]
    for point in result["set_points"]:
        if point["holds"] == "inlet":
            lower(case["inlet"], "pressure", point["pressure_pa"])
        elif point["holds"] == "discharge":
            lower(case["line"][point["element"]], "max_discharge_pressure", point["pressure_pa"])
    at_that_flow = result_of(prediction)
    del case["flow"]
    case |= {"solve_for": "flow", "outlet": {"pressure": f"{result['outlet_pressure_pa']!r} Paa"}}
    for predicted in (at_that_flow, result_of(prediction)):
        assert_it_delivers(project, predicted)
        assert predicted["flow_m3_s"] == pytest.approx(result["flow_m3_s"], rel=1e-4)
        assert predicted["costs"]["total_per_m3"] == pytest.approx(result["costs"]["total_per_m3"], rel=1e-4)


def test_the_days_cover_what_makes_a_tariff_hard():
    projects = [json.dumps(random_tariff_line(seed)) for seed in TARIFF_SEEDS]
    assert len({('"demand"' in project, '"min_speed"' in project) for project in projects}) == 4
    days = [reference(random_tariff_line, seed)[0] for seed in TARIFF_SEEDS]
    assert any(len(day.flows) == 1 for day in days), "no period is stopped"
    assert any(day.flows[-1] > 1.2 * day.flows[0] for day in days), "no flow is shifted into the night"
    second_stations = [{line_up[1] == BYPASSED for line_up in day.line_ups} for day in days if day.doses[0]]
    assert {True, False} in second_stations, "no station after a skid runs for only part of the day"


@pytest.mark.parametrize("seed", TARIFF_SEEDS)
def test_a_day_is_the_cheapest_pair_of_line_ups(seed):
    _, result = solved(random_tariff_line, seed)
    cost = result["costs"]["total_per_m3"] if result["status"] == "ok" else None
    plans = reference(random_tariff_line, seed)
    if plans and cost != close_to(plans[0].cost):
        # The product may refuse to count on additive that passes a station which runs for part of the day.
        plans = reference(random_tariff_line, seed, trusts_a_part_time_bypass=False)
    assert cost == (close_to(plans[0].cost) if plans else None)


@pytest.mark.parametrize("seed", TARIFF_SEEDS)
def test_a_days_saving_is_against_the_cheapest_day_with_no_additive(seed):
    _, result = solved(random_tariff_line, seed)
    plans = reference(random_tariff_line, seed, with_additive=False)
    assert (result["costs"] or {}).get("untreated_per_m3") == (close_to(plans[0].cost) if plans else None)


@pytest.mark.parametrize("seed", TARIFF_SEEDS)
def test_the_periods_carry_the_days_volume(seed):
    project, result = solved(random_tariff_line, seed)
    if result["status"] == "ok":
        volume = sum(period["flow_m3_s"] * period["duration_s"] for period in result["periods"])
        assert volume == pytest.approx(24 * number(project["cases"][0], "flow", "m3/h"), rel=1e-5)


@pytest.mark.parametrize("seed", TARIFF_SEEDS)
def test_each_period_passes_and_their_costs_add_up(seed):
    project, result = solved(random_tariff_line, seed)
    if result["status"] != "ok":
        return
    assert result["verdict"] == "pass"
    assert result["costs"]["total_per_m3"] == pytest.approx(cost_from_the_printed_figures(project, result))
    for period in (period for period in result["periods"] if period["flow_m3_s"]):
        prediction = as_prediction(project, period["flow_m3_s"], period["pumps"], result["injections"])
        for pump, printed in zip(parts(prediction, "pump"), period["pumps"], strict=True):
            if printed["units_running"]:
                lower(pump, "max_discharge_pressure", printed["discharge_pressure_pa"])
        predicted = result_of(prediction)
        assert_it_delivers(project, predicted)
        for place in range(len(period["pumps"])):
            assert kilowatts(predicted, place) == pytest.approx(kilowatts(period, place), rel=1e-4)
