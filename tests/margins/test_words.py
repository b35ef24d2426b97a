"""What is said beside a design's set points, and whether doing as it says helps."""

import pytest

from drcalc.report import caution
from drcalc.report.answer import answer_notes
from drcalc.report.costs import saving_note
from drcalc.report.pages.upsets import held_flow_table, upsets_table, what_happens
from drcalc.solving.upsets import upsets
from drcalc.studies.untreated import held_flow
from drcalc.units.display import Display
from tests.helpers import hills, injection, pump, run

CURVE = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((0, 860), (500, 780), (800, 600))]
MARGIN = {"pressure": "2 bar"}
AT_SHUTDOWN = "At Pump 1, the discharge is at the shutdown"
say = Display().say


def valley(flow=480, most=None, dose=None, solve_for="dose", skid=None, **more):
    """Shut in, the valley is 8 bar over the station, whose pump can pass the MAOP."""
    ground = hills([[0, 0], [30, -100], [80, 0]], max_pressure="62 barg")
    station = pump(curve=CURVE, max_discharge_pressure=most)
    dosing = injection(dose=dose, price="5 /L", skid_capacity=skid)
    return run(station, dosing, ground, flow=flow, inlet=4, solve_for=solve_for, **more)


@pytest.mark.parametrize(
    ("asked", "cure"),
    [
        ({}, "Enter a pressure margin and tick Survives upsets"),
        ({"margins": MARGIN}, "Tick Survives upsets to keep them"),
        ({"survives_upsets": True}, "Enter a pressure margin to keep them"),
        ({"solve_for": "flow", "flow": None, "dose": 10}, "Hold the discharge a little lower"),
    ],
)
def test_a_station_that_runs_at_its_shutdown_is_named_with_what_the_case_still_lacks(asked, cure):
    shut_in = upsets(valley(most="50 barg", **asked))[0]
    assert shut_in.verdict == "pass"
    assert AT_SHUTDOWN in (said := say(what_happens(shut_in)))
    assert cure in said


def test_with_the_margin_and_the_tick_it_runs_clear_and_is_not_warned():
    result = valley(most="50 barg", margins=MARGIN, survives_upsets=True)
    shut_in = upsets(result)[0]
    assert shut_in.shutdowns[0] - result.operation.pumps[0].discharge == pytest.approx(2e5, abs=100)
    assert AT_SHUTDOWN not in say(what_happens(shut_in)) + say(dict(caution.notes(result))[caution.SURVIVAL])


def test_the_answer_of_a_design_that_survives_with_no_margin_warns_and_hides_no_shutdown():
    notes = dict(answer_notes(valley(survives_upsets=True)))
    assert AT_SHUTDOWN in say(notes[caution.SURVIVAL])
    assert say(notes["Set points"]) == "See their table."


def test_an_advised_shutdown_says_how_to_enter_it():
    design, prediction = valley(), valley(None, dose=10, solve_for="flow")
    assert "Tick Survives upsets to put the shutdowns" in say(upsets_table(upsets(design)).note)
    assert "type it as the station's maximum discharge" in say(upsets_table(upsets(prediction)).note)
    assert "shutdown" not in say(upsets_table(upsets(valley(survives_upsets=True))).note)


def test_a_flow_that_is_offered_before_the_upsets_are_tried_says_so():
    refused = valley(900, survives_upsets=True)
    assert say(refused.notices[0].advice).endswith("Surviving its upsets may take a lower flow than that.")
    assert valley(0.999 * 3600 * refused.best_flow, survives_upsets=True).status == "no-solution"
    assert "upsets" not in say(valley(900).notices[0].advice)


def test_an_untreated_capacity_that_keeps_the_margin_says_so():
    prices = {"energy": "0.12 /kWh"}
    with_margin, without = (valley(520, prices=prices, **more).savings for more in ({"margins": MARGIN}, {}))
    assert with_margin.no_dra.capacity < without.no_dra.capacity
    assert "with no DRA and the same margin" in say(saving_note(with_margin)[1])
    assert "margin" not in say(saving_note(without)[1])


def test_a_need_that_is_quoted_from_an_unfinished_search_is_not_given_as_the_whole():
    bare, surviving = (valley(survives_upsets=asked).operation.case.line[1].dose for asked in (False, True))
    # A ppm of 480 m³/h is about 0.48 L/h, so this skid lies between the two needs.
    refused = valley(survives_upsets=True, skid=f"{0.48 * (bare + surviving) / 2} L/h")
    assert "over the skid's capacity" in (why := say(refused.notices[0].why))
    assert why.endswith("the full need may be more.")


@pytest.mark.parametrize("survives", [True, False])
def test_a_shutdown_that_was_found_stands_in_the_way_of_holding_the_flow_with_no_dra(survives):
    result = valley(survives_upsets=survives)
    table = held_flow_table(result.operation.case, held_flow(result), result.solution.held.shutdowns)
    assert ("It would shut down first." in say(table.rows[0][-1])) == survives
