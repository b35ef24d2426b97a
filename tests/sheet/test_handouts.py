"""The dosing card, and the pump's data sheet."""

import io
import re

import pytest
from pypdf import PdfReader

from drcalc.errors import InputError
from drcalc.project.files import load_project
from drcalc.units.display import Display
from resources import example
from tests.helpers import CURVE, DIESEL, G, hills, injection, pipe, plain_drop, project, pump
from tests.sheet.reading import pages, sheet, words

_RATED = pipe(max_pressure="60 barg")


def test_a_card_is_one_page_with_the_rate_against_flow():
    found = sheet(project(injection(dose=15, skid_capacity="12 L/h"), _RATED), "card")
    (text,) = pages(found)
    # 15 ppm of 400 and of 300 m³/h.
    assert all(part in text for part in ("Set 6 L/h for 400 m³/h", "6 L/h 50 %", "300 m³/h 4.5 L/h 38 %"))
    assert "420 m³/h" not in text
    assert not PdfReader(io.BytesIO(found.pdf)).attachments


def test_a_card_gives_the_set_point_the_time_to_act_and_the_safe_flow():
    summit = hills([[0, 0], [60, 330], [84, 0]], max_pressure="60 barg", min_pressure="2 barg")
    text = words(project(injection(dose=20), summit, flow=None, inlet=70, solve_for="capacity"), "card")
    assert "Discharge (barg) Shutdown (barg) Inlet – 60.00" in text
    assert re.search(r"Injection 1 trips ▲ Action Low pressure .* Throttle the outlet to \d", text)
    assert "Time to act" in text


@pytest.mark.parametrize("line", [pipe(max_pressure="20 barg"), hills([[0, 100], [30, 900], [84, 50]])])
def test_a_design_that_fails_prints_no_rate(line):
    (text,) = pages(sheet(project(injection(dose=15), line), "card"))
    assert "NOT FOR DESIGN" in text
    assert not re.search("L/h|ppm", text)


def test_a_card_whose_timeline_fails_prints_no_rate():
    events = {"duration": "30 h", "hold": "flow", "events": [{"at": "1 h", "dose": "0 ppm"}]}
    tree = project(injection(dose=15), pipe(max_pressure="40 barg"), timeline=events)
    (text,) = pages(sheet(tree, "card"))
    assert all(part in text for part in ("THE TIMELINE BREAKS A LIMIT", "FAILED: MAOP, first after", "No rate"))
    assert not re.search("L/h|ppm|Within", text)


def test_a_card_names_the_maop_where_there_is_no_set_point():
    assert "nearest to its MAOP of 60 barg in Pipe 1, at 0 km" in words(project(injection(dose=15), _RATED), "card")
    assert "No MAOP is given" in words(project(injection(dose=15), pipe()), "card")


def test_a_card_expects_no_more_than_it_holds_and_leaves_no_action_blank():
    text = words(load_project(example("hot-crude")), "card", display=Display("oilfield"))
    held, expected = re.search(r"Terminal station 40.00 ([\d.]+) .* discharge ([\d.]+) psig", text).groups()
    assert float(expected) <= float(held)
    assert re.search(
        r"Outlet shut in ▲ Action Over the MAOP[^.]*\. That is with .*? shutting down at \S+ psig\. Set the shut",
        text,
    )


def test_the_card_of_three_stations_is_one_page_of_letter():
    assert len(pages(sheet(load_project(example("three-stations")), "card", paper="letter"))) == 1


def test_the_data_sheet_has_the_duty_with_and_without_dra():
    line = pump(npsh_required="4 m"), injection(dose=10), pipe(length=20_000, max_pressure="20 barg")
    (text,) = pages(sheet(project(*line, inlet=3, solve_for="pump_head"), "pump"))
    untreated = plain_drop(400, length=20_000) / (840 * G)
    heads = map(float, re.search(r"Head \(m\) ([\d.]+) ([\d.]+)", text).groups())
    # The product gives 10/(9 + 16) = 40 %.
    assert list(heads) == pytest.approx([untreated, 0.6 * untreated], abs=0.11)
    # 17 bar over the suction is 206.4 m. The suction is 399 kPa over the vapour pressure, and has 0.11 m of velocity.
    assert all(part in text for part in ("by the MAOP 206 m", "NPSH available (m) 48.5", "840 kg/m³", "Next IEC size"))


def test_the_shut_in_pressure_is_the_suction_and_the_head_at_no_flow():
    tree = project(pump(curve=CURVE), pipe(length=9000), flow=None, inlet=2, solve_for="flow")
    # 2 barg and 100 m of 840 kg/m³ are 10.24 barg, rounded up.
    assert "Shut-in pressure 10.3 barg" in words(tree, "pump")


@pytest.mark.parametrize(("maop", "is_over"), [(10, True), (10.5, False)])
def test_a_data_sheet_warns_of_a_shut_in_pressure_over_the_maop(maop, is_over):
    line = pump(curve=CURVE), pipe(length=9000, max_pressure=f"{maop} barg")
    text = words(project(*line, flow=None, inlet=2, solve_for="flow"), "pump")
    assert ("over its MAOP" in text, "must hold 10.3 barg" in text) == (is_over, is_over)
    assert "shut-off head is extrapolated" not in text


def test_a_shut_off_head_past_the_curve_is_called_extrapolated():
    curve = [{"flow": "50 m3/h", "head": "96 m"}, *CURVE[1:]]
    tree = project(pump(curve=curve), pipe(length=9000), flow=None, inlet=2, solve_for="flow")
    assert "shut-off head is extrapolated" in words(tree, "pump")


def test_a_data_sheet_lists_every_liquid_of_a_timeline():
    others = words(load_project(example("products-line")), "pump").partition("Other liquids")[2]
    assert re.search(r"Petrol .* 55.* Jet", others)
    assert "Diesel" not in others


def test_a_data_sheet_needs_a_pump():
    with pytest.raises(InputError, match="pump"):
        sheet(project(pipe()), "pump")


def test_a_data_sheet_sizes_the_motor_for_the_heaviest_batch_too():
    heavy = DIESEL | {"density": "1000 kg/m3"}
    events = {"duration": "9 h", "hold": "flow", "events": [{"at": "1 h", "fluid": heavy}]}
    text = words(project(pump(head="300 m"), pipe(), flow=360.0, timeline=events), "pump")
    light, most = (density * G * 0.1 * 300 / 0.75 / 1000 for density in (840, 1000))
    assert f"Timeline, at most Shaft power (kW) {light:.1f} {most:.1f}" in text
