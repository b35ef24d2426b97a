"""A case costs what it draws, and every page says the same. Expected values are by hand, with friction by `fluids`."""

import pytest

from drcalc import run_file
from drcalc.project.files import load_project
from drcalc.project.tree import with_value
from drcalc.report.answer import answer_notes
from drcalc.report.pages.cases import cases_side_by_side
from drcalc.report.pages.sweep import sweep
from drcalc.report.pages.topics import topic_blocks
from drcalc.report.plain_text import as_plain_text
from drcalc.report.view import View
from drcalc.studies.sweep import sweepable
from drcalc.units import kinds
from drcalc.units.display import Amount, Display
from resources import example
from tests.helpers import VENDOR, G, injection, pipe, plain_drop, project, pump, result_of, run, written
from tests.sheet.reading import words

PRICES = {"energy": "0.12 /kWh"}
# A straight line, so that its head is plain at any flow: 600 m at 400 m³/h.
CURVE = [{"flow": f"{flow} m3/h", "head": f"{800 - flow / 2} m"} for flow in (0, 400, 800)]
KILOWATTS = 400 / 3600 * 840 * G * 600 / 0.75 / 1000


def text_of(topic, tree):
    return " ".join(as_plain_text(topic_blocks(topic, View(tree, result_of(tree), Display())), Display()).split())


def test_a_throttled_pump_costs_its_whole_head_and_stopping_a_station_saves_it():
    first, second = (pump(curve=CURVE, max_discharge_pressure="40 barg") for _ in range(2))
    line = first, injection(price="4 /L"), pipe(length=30_000), second, pipe(length=30_000)
    both = run(*line, inlet=3, solve_for="dose", prices=PRICES)
    assert 3600 * both.costs.total == pytest.approx(2 * KILOWATTS * 0.12)
    # One pump alone carries this flow with no DRA, so running both is a loss.
    assert plain_drop(400, length=60_000) < 37e5
    assert 3600 * both.savings.no_dra.cost == pytest.approx(KILOWATTS * 0.12)
    assert both.savings.share == pytest.approx(-1)


def test_the_crude_line_saves_over_a_million_a_year_without_its_middle_station():
    """The shaft powers are version 2.0's, at a flow that is known to half a m³/h, and so to 3 kW."""
    running = with_value(load_project(example("three-stations")), ("cases", 0, "flow"), "874 m3/h")
    stopped = with_value(running, ("cases", 0, "line", 3, "switched_off"), True)
    before, after = result_of(running), result_of(stopped)
    shaft = [
        sum(station.shaft_power for station in result.operation.pumps.values()) / 1000 for result in (before, after)
    ]
    assert shaft == pytest.approx([7355, 4903], abs=3)
    litres_an_hour = sum(3.6e6 * skid.volume_rate for skid in after.operation.injections.values())
    saved = 8760 * ((7355 - 4903) / 0.96 * 0.11 - 6 * litres_an_hour)
    assert saved > 1e6
    table = next(
        b for b in topic_blocks("cost", View(running, before, Display())) if b.title.startswith("Can a station")
    )
    assert next(row[1:3] for row in table.rows if row[0] == "Midway station") == ["Yes", pytest.approx(saved, rel=1e-3)]


@pytest.mark.parametrize("line", [(), (pump(),)], ids=["no pump", "a pump that is sized"])
def test_no_saving_is_given_against_a_line_over_its_maop(line):
    ends = {"inlet": 3, "solve_for": "pump_head"} if line else {}
    tree = project(*line, injection(dose=20, price="4 /L"), pipe(max_pressure="40 barg"), prices=PRICES, **ends)
    savings = result_of(tree).savings
    assert (savings.share, savings.net_share) == (None, None)
    capacity = 3600 * savings.no_dra.capacity
    assert plain_drop(capacity) == pytest.approx(37e5, rel=1e-4)
    per_joule = 0.12 / 3.6e6 / (0.75 if line else 1)
    treated = 400 * ((1 - 20 / 41) * plain_drop(400) * per_joule + 20e-6 * 4000)
    assert savings.extra_volume_cost == pytest.approx(
        (treated - capacity * 37e5 * per_joule) / (400 - capacity), rel=1e-3
    )
    assert "Break-even" not in text_of("cost", tree)


def test_a_typed_head_costs_what_it_draws_and_only_the_thesiss_study_lowers_it():
    tree = project(
        pump(head="900 m"),
        injection(dose=10, price="4 /L"),
        pipe(),
        inlet=3,
        prices=PRICES,
        solve_for="flow",
        flow=None,
    )
    result = result_of(tree)
    flow = 3600 * result.operation.case.flow
    assert 3600 * result.costs.energy == pytest.approx(flow / 400 * KILOWATTS * 900 / 600 * 0.12)
    assert result.savings.share is None
    per_joule = 0.12 / 3.6e6 / 0.75
    assert result.savings.net_share == pytest.approx(0.4 - 0.04 / (plain_drop(flow) * per_joule), rel=1e-4)
    assert "The Thesis's study, with pumps not yet chosen" in text_of("cost", tree)


def test_a_pump_with_a_curve_is_in_no_such_study():
    tree = project(pump(curve=CURVE), injection(price="4 /L"), pipe(), inlet=3, prices=PRICES, solve_for="dose")
    assert "Thesis" not in text_of("cost", tree)


def test_a_tariff_a_demand_charge_and_a_stations_own_price_by_hand():
    periods = [{"duration": "6 h", "energy": "0.3 /kWh"}, {"duration": "18 h", "energy": "0.1 /kWh"}]
    prices = {"periods": periods, "demand": "10 /kW", "running_time": "6000 h"}
    line = pump(curve=CURVE), pipe(), pump(curve=CURVE, energy_price="0.05 /kWh"), pipe(length=40_000)
    tree = project(*line, inlet=20, outlet=None, solve_for="outlet_pressure", prices=prices)
    a_year = KILOWATTS * (6000 * (0.15 + 0.05) + 2 * 12 * 10)
    assert result_of(tree).costs.total * 6000 * 3600 == pytest.approx(a_year)
    assert "Demand charge" in words(tree)


def test_every_page_has_the_same_cost(tmp_path):
    tree = project(
        pump(curve=CURVE),
        injection(dose=10, price="4 /L"),
        pipe(),
        inlet=3,
        outlet=None,
        prices=PRICES,
        solve_for="outlet_pressure",
    )
    tree["cases"].append(tree["cases"][0] | {"name": "B"})
    an_hour, display = KILOWATTS * 0.12 + 400 * 10e-3 * 4, Display()
    figures = f"{an_hour / 400:.4f}", f"{24 * an_hour:,.0f}", f"{round(8760 * an_hour, -2):,.0f}"
    swept = sweep(tree, 0, sweepable(tree, 0)["flow"], ("400 m3/h", "410 m3/h"), 2)
    pages = {
        "card": display.say(dict(answer_notes(result_of(tree)))["Cost"]),
        "tab": text_of("cost", tree),
        "cases": as_plain_text(cases_side_by_side(tree, display), display),
        "sweep": as_plain_text(swept, display),
        "sheet": words(tree, "summary"),
    }
    assert [(name, figure) for name, page in pages.items() for figure in figures if figure not in page] == []
    costs = run_file(written(tmp_path, tree))["cases"][0]["costs"]
    in_json = costs["total_per_m3"], costs["total_per_day"], costs["total_per_year"]
    assert in_json == pytest.approx((an_hour / 400, 24 * an_hour, 8760 * an_hour))


def test_another_product_is_ranked_with_its_own_price():
    # Twice the constant a takes twice the dose for the same %DR.
    products = {"vendor": VENDOR, "weak": VENDOR | {"name": "Weak", "a": 18}}
    line = pump(curve=CURVE), injection(dose=10, price="4 /L"), pipe()
    tree = project(*line, inlet=3, outlet=None, prices=PRICES, solve_for="outlet_pressure", products=products)
    tree["cases"].append(
        with_value(tree["cases"][0], ("line", 1), injection("weak", 5, price="1.5 /L")) | {"name": "B"}
    )
    table = next(topic_blocks("compare", View(tree, result_of(tree), Display())))
    assert next(row[-1] for row in table.rows if row[0] == "Weak") == pytest.approx(KILOWATTS * 0.12 / 400 + 0.03)


@pytest.mark.parametrize(("decimal", "said"), [(".", "2,965,000 /year"), (",", "2\u00a0965\u00a0000 /year")])
def test_a_sum_of_money_has_four_digits_in_groups(decimal, said):
    assert Display(decimal=decimal).say(Amount(2_964_512.3, kinds.COST_PER_YEAR)) == said


def test_a_skid_that_is_off_and_has_no_price_is_not_studied_as_if_dra_were_free():
    said = text_of("cost", project(injection(dose=0), pipe(), prices=PRICES))
    assert "Total" in said
    assert "Cheapest dose" not in said
