"""A station's card, the prices, and the way to the cheapest operation."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from drcalc.project import files
from drcalc.project.made_up import accepted, made_up_inputs
from drcalc.project.starts import new_project
from drcalc.project.tree import with_value
from tests.helpers import CURVE, injection, pipe, project, pump
from tests.ui.desk import paste
from tests.ui.driving import editor, element_form, labels, pick, press, shown
from ui.self_test import type_into
from ui.worker import settle

PRICES = {"energy": "0.1 /kWh"}
LEG = pipe(0.15, 5000)
SPEED = ("line", 0, "speed")


def stations(first=None, *, price="6 /L", prices=PRICES, **more):
    """Two stations, of which the first alone can carry the flow."""
    priced = {"price": price} if price else {}
    first = pump(curve=CURVE, series=2, min_speed="50 %", speed="90 %") | (first or {})
    line = first, injection(dose=7, **priced), LEG, pump(curve=CURVE, speed="95 %"), injection(dose=9, **priced), LEG
    return project(
        *line,
        **{"flow": 80.0, "inlet": 3} | more,
        outlet=None,
        solve_for="outlet_pressure",
        **({"prices": prices} if prices else {}),
    )


def find(desk, unknown):
    pick(editor(desk, "solve_for").box, unknown)


def tick(desk):
    box = desk.inputs.element.running.box
    QTest.keyClick(box, Qt.Key.Key_Space)
    settle()
    return box


def rows_in_view(form):
    return {key for key, row in form.rows.items() if row.isVisible()}


def test_a_pump_given_by_its_head_has_one_more_row_and_a_curve_has_its_drive_in_view(desk):
    desk.start("pump")
    assert rows_in_view(element_form(desk, 0)) == {"head", "efficiency", "series", "npsh_required"}
    desk.open(project(pump(curve=CURVE), LEG, flow=80.0))
    assert rows_in_view(element_form(desk, 0)) >= {"series", "rated_speed", "speed", "min_speed"}
    type_into(desk, ("line", 0, "parallel"), "2")
    type_into(desk, ("line", 0, "series"), "3")
    assert not element_form(desk, 0).more.isChecked()
    solved = desk.document.result.operation.case.pumps[0]
    assert (solved.series, solved.parallel) == (3, 2)
    type_into(desk, ("line", 0, "parallel"), "1.5")
    assert [editor(desk, "line", 0, key).mark for key in ("series", "parallel")] == ["", "wrong"]


def test_running_is_ticked_until_the_station_is_switched_off(desk):
    desk.open(tree := stations())
    assert desk.inputs.element.running.box.isChecked()
    assert not tick(desk).isChecked()
    assert desk.document.case["line"][0]["switched_off"] is True
    desk.document.select(3)
    assert desk.inputs.element.running.box.isChecked()
    desk.document.select(0)
    tick(desk)
    assert desk.document.case == tree["cases"][0]


def test_picking_a_unit_converts_a_speed_unless_it_was_just_typed(desk):
    desk.open(stations({"rated_speed": "2980 rpm"}))
    for unit, wanted in (("rpm", "2682 rpm"), ("Hz", "45 Hz"), ("%", "90 %")):
        pick(editor(desk, *SPEED).units, unit)
        assert shown(desk, SPEED) == wanted
    type_into(desk, SPEED, "40")
    pick(editor(desk, *SPEED).units, "Hz")
    assert desk.document.case["line"][0]["speed"] == "40 Hz"


def test_a_tariff_is_pasted_and_neither_it_nor_the_one_price_is_lost(desk):
    desk.open(stations())
    editor(desk, "prices", "energy")
    form = desk.inputs.options.slot.form
    pick(form.rows["energy"].label, "Tariff")
    paste(form.editor("periods").table, "Day\t16\t0.15\nNight\t8\t0.06\n")
    assert desk.document.result.case.prices.energy * 3.6e6 == pytest.approx(0.12)
    pick(form.rows["periods"].label, "Energy price")
    assert desk.document.case["prices"] == PRICES
    pick(form.rows["energy"].label, "Tariff")
    assert [period["name"] for period in desk.document.case["prices"]["periods"]] == ["Day", "Night"]


def test_a_plan_sets_aside_only_doses_and_the_speeds_of_drives_and_gives_them_back(desk):
    desk.open(tree := stations())
    find(desk, "cheapest_operation")
    type_into(desk, ("outlet", "pressure"), "3 barg")
    line = desk.document.case["line"]
    assert [part.get("speed") or part.get("dose") for part in line] == [None, None, None, "95 %", None, None]
    assert (line[0]["curve"], line[3]["curve"]) == (CURVE, CURVE)
    assert "Units installed" in labels(element_form(desk, 0))
    assert editor(desk, *SPEED).edit.placeholderText().startswith("= ")
    assert editor(desk, *SPEED).units.key == "%"
    # The speed comes back even where the drive has gone.
    type_into(desk, ("line", 0, "min_speed"), "")
    find(desk, "outlet_pressure")
    assert desk.document.offer is None
    assert (
        desk.document.case["line"] == with_value(tree, ("cases", 0, "line", 0, "min_speed"), None)["cases"][0]["line"]
    )


def test_a_station_that_the_plan_stops_has_no_speed(desk):
    dear = pump(curve=CURVE, min_speed="50 %", energy_price="2 /kWh")
    line = pump(curve=CURVE, series=3), LEG, dear, LEG
    desk.open(project(*line, flow=80.0, inlet=3, solve_for="cheapest_operation", prices=PRICES))
    assert desk.document.answers == {}
    assert editor(desk, "line", 2, "speed").edit.placeholderText() == "stopped"
    # The two legs lose about 10 bar, and each unit gives about 7.4.
    assert [desk.inputs.line.list.line_at(place).values for place in (0, 2)] == ["runs 2 of 3", "stopped"]
    periods = [{"name": name, "duration": "12 h", "energy": "0.1 /kWh"} for name in ("Early", "Late")]
    desk.document.set(("cases", 0, "prices"), {"periods": periods})
    settle()
    assert desk.inputs.line.list.line_at(2).values in ("Early: stopped", "Late: stopped")


def test_missing_prices_open_their_form_once(desk):
    desk.open(stations(price=None, prices=None))
    find(desk, "cheapest_operation")
    form = desk.inputs.options.slot.form
    for key, text in (("energy", "0.1"), ("price 1", "6 /L")):
        assert form.editor(key).isVisible()
        assert form.editor(key).mark == "needed"
        QTest.keyClicks(form.editor(key).edit, text)
        settle()
    press(desk.inputs.options, "Prices ✓")
    type_into(desk, ("flow",), "70")
    assert desk.inputs.options.shown == ""
    press(desk.problems, "Use the same price at each skid")
    assert desk.document.result.status == "ok"


def test_a_line_with_no_pump_is_told_so_before_it_is_asked_for_prices(desk):
    desk.start("dose")
    find(desk, "cheapest_operation")
    assert [part["kind"] for part in desk.document.case["line"]] == ["injection", "pipe"]
    assert "%" not in desk.document.case["flow"]
    assert ("this line has none" in labels(desk.problems), desk.inputs.options.shown) == (True, "")
    press(desk.problems, "Add a pump")
    assert editor(desk, "line", 0, "head").mark == "needed"


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ({"allow_slack": True}, "Allow no slack flow"),
        ({"line": [pump(curve=CURVE, switched_off=True), LEG]}, "Let every station run"),
    ],
)
def test_what_bars_a_plan_is_cured_by_a_button(desk, changes, cure):
    tree = project(pump(curve=CURVE), LEG, flow=60.0, inlet=3, solve_for="cheapest_operation", prices=PRICES)
    desk.open(tree | {"cases": [tree["cases"][0] | changes]})
    press(desk.problems, cure)
    assert desk.document.result.status == "ok"


def test_the_cheapest_dose_never_sets_a_curve_aside(desk):
    desk.open(stations())
    find(desk, "cheapest_dose")
    assert [part.get("curve") for part in desk.document.case["line"][::3]] == [CURVE, CURVE]
    assert "Thesis's study" in labels(desk.problems)
    press(desk.problems, "Find the cheapest operation")
    assert desk.document.result.case.solve_for == "cheapest_operation"


@pytest.mark.parametrize("unit_set", ["metric", "oilfield"])
def test_the_job_passes_with_dra_and_at_90000_barrels_a_day(desk, unit_set):
    desk.start("cheapest", unit_set)
    for flow in (None, "90000 bbl/d"):
        if flow:
            type_into(desk, ("flow",), flow)
        result = desk.document.result
        assert (result.verdict, result.operation.case.is_dosed) == ("pass", True)


def test_the_jobs_curves_and_prices_stay_marked_in_a_file_until_they_are_changed(tmp_path):
    def marked(tree):
        return {found.path[2:] for found in made_up_inputs(tree, 0)}

    tree = with_value(new_project("cheapest"), ("cases", 0, "line", 3, "curve", 0, "head"), "340 m")
    files.save(path := tmp_path / "line.drcalc", tree)
    reopened = files.load_project(path)
    assert marked(reopened) >= {("prices", "energy"), ("line", 0, "curve"), ("line", 0, "series"), ("line", 1, "price")}
    assert ("line", 3, "curve") not in marked(reopened)
    assert not marked(accepted(reopened, 0))
