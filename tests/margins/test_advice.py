"""What a failed upset says to do, followed; and the upsets that are left out."""

import copy

import pytest

from drcalc.project.files import load_project
from drcalc.report.pages.upsets import upsets_line, upsets_table, what_happens, what_to_do, worth_showing
from drcalc.solving.upsets import upsets
from drcalc.units import kinds
from drcalc.units.display import Amount, Display
from resources import EXAMPLES, example
from tests.helpers import G, barg, hills, injection, pipe, project, pump, result_of, run, with_no_caution
from tests.margins.hilly_lines import hilly_line, typed_back
from tests.margins.test_margins import weakened


def by_name(result):
    return {upset.name: upset for upset in upsets(result)}


@pytest.mark.parametrize("seed", [1, 3, 5, 10, 11, 13, 14, 19])
def test_the_shutdowns_that_are_advised_hold_and_carry_the_flow_that_is_given(seed):
    tree = with_no_caution(hilly_line(seed))
    result = result_of(tree)
    shut_in = by_name(result)["shut-in"]
    assert "Set the shutdown of" in Display().say(what_to_do(shut_in))
    case, safe = tree["cases"][0], shut_in.safe_shutdown
    for index, skid in result.operation.case.injections.items():
        case["line"][index]["dose"] = f"{skid.dose!r} ppm"
    case |= {"solve_for": "capacity", "flow": None}

    def shutting_down(higher_by):
        followed = copy.deepcopy(tree)
        for index, pressure in safe.pressures.items():
            followed["cases"][0]["line"][index]["max_discharge_pressure"] = f"{pressure + higher_by!r} Paa"
        return result_of(followed)

    followed = shutting_down(0)
    assert (followed.verdict, by_name(followed)["shut-in"].verdict) == ("pass", "pass")
    assert safe.flow == pytest.approx(min(followed.operation.case.flow, result.operation.case.flow), rel=1e-4)
    assert by_name(shutting_down(1e4))["shut-in"].verdict == "fail"


@pytest.mark.parametrize(("seed", "units"), [(10, "metric"), (15, "metric"), (5, "oilfield"), (11, "oilfield")])
def test_the_shutdowns_still_hold_as_they_are_printed(seed, units):
    """Each is rounded down by itself, and a stopped station passes its pressure on to the next one's shutdown."""
    tree = with_no_caution(hilly_line(seed))
    result = result_of(tree)
    followed = typed_back(tree, result)
    for index, pressure in by_name(result)["shut-in"].safe_shutdown.pressures.items():
        printed = Display(units).say(Amount(pressure, kinds.PRESSURE, rounded="down"))
        followed["cases"][0]["line"][index]["max_discharge_pressure"] = printed
    followed["cases"][0]["solve_for"] = "capacity"
    assert by_name(result_of(followed))["shut-in"].verdict == "pass"


def test_on_level_ground_every_station_shuts_down_at_the_maop_itself():
    leg = pump(head="900 m"), injection(), pipe(length=40_000, max_pressure="70 barg")
    result = result_of(project(*leg, *leg, *leg, flow=600, inlet=5, solve_for="dose", survives_upsets=True))
    shutdowns = {index: barg(pressure) for index, pressure in by_name(result)["shut-in"].shutdowns.items()}
    assert shutdowns == pytest.approx({0: 70, 3: 70, 6: 70}, abs=1e-3)


@pytest.mark.parametrize("seed", [5, 13, 14])
def test_the_advice_for_a_trip_holds_with_the_shutdowns_that_are_advised_beside_it(seed):
    tree = with_no_caution(hilly_line(seed))
    result = result_of(tree)
    tried = by_name(result)
    trip, shutdowns = tried["all-skids"], tried["shut-in"].safe_shutdown.pressures
    assert trip.safe_alone.set_points != trip.safe.set_points
    followed = typed_back(tree, result, lambda dose: "0")
    followed["cases"][0] |= {"solve_for": "outlet_pressure", "flow": f"{trip.safe.flow!r} m3/s", "outlet": None}
    for point in trip.safe.set_points:
        followed["cases"][0]["line"][point.element]["max_discharge_pressure"] = f"{point.pressure!r} Paa"
    in_the_end = result_of(followed)
    assert in_the_end.verdict == "pass"
    assert all(in_the_end.operation.pumps[index].discharge <= most + 50 for index, most in shutdowns.items())


def test_a_supply_is_limited_to_the_maop_less_the_fall():
    shut_in = by_name(run(pipe(rise="-250 m", max_pressure="62 barg"), flow=None, inlet=60, solve_for="capacity"))[
        "shut-in"
    ]
    (supply,) = shut_in.safe_shutdown.pressures.values()
    assert barg(supply) == pytest.approx(62 - 250 * 840 * G / 1e5, abs=1e-3)
    assert "Limit what the inlet's supply can give to 41.4 barg" in Display().say(what_to_do(shut_in))


def test_no_shutdown_helps_where_the_fall_alone_passes_the_maop():
    result = run(
        pump(head="100 m"), pipe(rise="-600 m", max_pressure="45 barg"), flow=None, inlet=3, solve_for="capacity"
    )
    assert Display().say(what_to_do(by_name(result)["shut-in"])).startswith("No shutdown helps")


@pytest.mark.parametrize("height", [220, 330])
def test_the_flow_that_is_advised_for_a_shortfall_holds_with_the_weak_product(height):
    summit = hills([[0, 0], [60, height], [80, 0]], min_pressure="2 barg", max_pressure="90 barg")
    tree = project(injection("decaying", 20), summit, flow=None, inlet=60, solve_for="capacity")
    result = result_of(tree)
    shortfall = by_name(result)["shortfall"]
    assert shortfall.verdict == "fail"
    assert Display().say(what_to_do(shortfall)).startswith("Throttle the outlet to")

    def verdict_at(flow):
        weak = weakened(typed_back(tree, result), 0.5)
        weak["cases"][0] |= {"solve_for": "outlet_pressure", "flow": f"{flow!r} m3/s", "outlet": None}
        return result_of(weak).verdict

    assert (verdict_at(shortfall.safe.flow), verdict_at(1.01 * shortfall.safe.flow)) == ("pass", "fail")


@pytest.mark.parametrize(("head", "is_said"), [("500 m", True), ("800 m", False)])
def test_a_shutdown_that_only_an_unknown_head_could_reach_is_explained(head, is_said):
    line = pump(head=head, max_discharge_pressure="60 barg"), pipe(max_pressure="60 barg")
    said = Display().say(what_happens(by_name(run(*line, flow=None, inlet=3, solve_for="capacity"))["shut-in"]))
    assert ("head at no flow is not known" in said) == is_said


def test_a_fire_hose_is_not_told_to_throttle_its_outlet():
    tree = load_project(example("fire-hose"))
    assert [upset.name for upset in worth_showing(upsets(result_of(tree)))] == ["skid-0", "shortfall"]
    past_its_shear = upsets(result_of(tree, 1))
    assert (upsets_table(past_its_shear).rows, upsets_line(past_its_shear)[1]) == ([], "")


def test_an_upset_that_worsens_a_broken_limit_is_still_shown():
    result = run(pump(head="700 m"), pipe(rise="-100 m", max_pressure="55 barg"), flow=None, inlet=3, solve_for="flow")
    assert result.verdict == "fail"
    assert [upset.state for upset in worth_showing(upsets(result))] == ["fail"]


def test_the_designs_among_the_examples_have_margins_and_only_one_needs_action():
    trees = {path.stem: load_project(path) for path in EXAMPLES if "xanthan" not in path.name}
    results = [(name, result_of(tree, i)) for name, tree in trees.items() for i in range(len(tree["cases"]))]
    designs = [(name, result) for name, result in results if result.case.is_design]
    assert all(result.verdict == "pass" and result.case.margins for _, result in designs)
    assert [name for name, result in designs if upsets_line(upsets(result))[0] == "warning"] == ["8-hot-crude"]
