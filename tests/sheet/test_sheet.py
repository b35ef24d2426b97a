import base64
import io
import re

import pypdfium2
import pytest
from fluids import friction_factor
from pypdf import PdfReader
from scipy.optimize import brentq

from drcalc.errors import InputError
from drcalc.project.files import fingerprint, load_project
from drcalc.project.made_up import accepted
from drcalc.project.starts import new_project
from drcalc.units.display import Display
from resources import ICON, example
from tests.helpers import WATER, G, flow_at, hills, injection, pipe, plain_drop, project, pump
from tests.sheet.reading import pages, sheet, words


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("letter", 612)])
def test_every_page_has_the_title_block(paper, width):
    block = {"company": "Νερό ΑΕ", "client": "Трубопровод", "number": "C-17", "revision": "B", "date": "1 May"}
    block |= {"prepared_by": "Prép", "checked_by": "Chk", "approved_by": "App"}
    tree = project(injection(dose=15), pipe()) | {"title": "Łódź line"}
    found = sheet(
        tree | {"sheet": block | {"paper": paper, "logo": base64.b64encode(ICON.read_bytes()).decode()}}, "summary"
    )
    texts, reader = pages(found), PdfReader(io.BytesIO(found.pdf))
    for number, (text, page) in enumerate(zip(texts, reader.pages, strict=True), 1):
        assert all(
            part in text for part in (*block.values(), "Łódź line", fingerprint(tree), f"Page {number} of {len(texts)}")
        )
        assert (round(page.mediabox.width), len(page.images)) == (width, 1)
    assert not found.notices


def test_page_one_has_the_answer_and_the_fonts_are_embedded():
    found = sheet(project(injection(dose=15), pipe(max_pressure="20 barg")))
    wanted = "What inlet pressure", "FAILED: MAOP", "Basis:", "No DRA With DRA", "Hydraulic gradient", "Outlet shut in"
    assert [part for part in (*wanted, "Not checked", "Warnings") if part not in pages(found)[0]] == []
    assert all("NOT FOR DESIGN" in text for text in pages(found))
    for page in PdfReader(io.BytesIO(found.pdf)).pages:
        assert not page.images
        assert all(
            "/FontFile2" in font["/FontDescriptor"]
            for font in page["/Resources"]["/Font"].values()
            for font in [font.get_object()]
        )


@pytest.mark.parametrize("content", ["full", "summary", "card"])
def test_every_page_of_an_invalid_result_says_so(content):
    tree = project(injection(dose=5), hills([[0, 100], [30, 900], [84, 50]]))
    assert all("INVALID RESULT" in text for text in pages(sheet(tree, content)))


def test_the_fingerprint_follows_the_inputs_and_not_the_signatures():
    tree = project(pipe())
    assert fingerprint(tree) == fingerprint(tree | {"sheet": {"checked_by": "A"}}) != fingerprint(project(pipe(0.308)))


def test_markup_and_long_names_stay_text_and_on_the_page():
    name = "<b>A & $x$</b>"
    tree = project(injection(dose=5, name="W" * 2000), pipe(name=name), pipe(name="long " * 400), notes="n" * 2000)
    tree["cases"][0]["name"] = tree["title"] = name + "M" * 1900
    found = sheet(tree)
    assert f"{name}, long" in " ".join(pages(found))
    for page in pypdfium2.PdfDocument(found.pdf):
        text = page.get_textpage()
        assert max(text.get_rect(n)[2] for n in range(text.count_rects())) < page.get_width() - 38


@pytest.mark.parametrize(("name", "code"), [("水道", "[U+6C34]"), ("نفط", "[U+0646]")])
def test_other_scripts_get_a_notice_and_no_boxes(name, code):
    found = sheet(project(pipe(name=name)), "summary")
    assert found.notices
    assert "Notice" in pages(found)[0]
    assert code in " ".join(pages(found)).partition("Duty")[2]


def test_a_long_table_repeats_its_header():
    texts = pages(sheet(project(*[pipe(length=100)] * 70)))
    assert sum("− Friction (bar)" in text for text in texts) >= 2


def test_a_logo_that_is_no_image_is_refused():
    with pytest.raises(InputError, match="logo"):
        sheet(project(pipe()) | {"sheet": {"logo": "bm8="}}, "card")


def test_three_stations_take_eight_pages_with_both_cases_and_print_what_they_share_once():
    # Letter is the shorter paper.
    texts = pages(sheet(load_project(example("three-stations")), cases=(0, 1), paper="letter"))
    whole = " ".join(texts)
    assert len(texts) <= 8
    assert all(part in texts[0] for part in ("The cases compared", "Do not design on it", "See the warnings"))
    assert all(part in texts[1] for part in ("of crude oil over", "count as one limit"))
    assert all(part in texts[1] for part in ("Midway station", "Set points", "Minimum pressure", "All skids trip"))
    assert [whole.count(part) for part in ("33 °API", "950 m³/h", "Prandtl-Kármán:", "ANSI/HI")] == [1, 1, 1, 1]
    assert not any(re.search(r"(Inputs|Working): [^.:]{,30} Company", text) for text in texts)


@pytest.mark.parametrize(("name", "most"), [("diesel", 4), ("fire-hose", 4), ("xanthan", 4), ("hot-crude", 8)], ids=str)
def test_an_example_keeps_to_its_pages(name, most):
    texts = pages(sheet(load_project(example(name)), paper="letter", display=Display("oilfield")))
    assert len(texts) <= most
    assert all(part in " ".join(texts) for part in ("Prandtl-Kármán", "Working", "References"))
    assert "Outlet shut in" in texts[0]


def test_a_timeline_takes_one_page():
    first, timeline, after, *_ = pages(sheet(load_project(example("products-line")), "summary", paper="letter"))
    assert "Timeline." in first
    assert all(part in timeline for part in ("Mean flow", "At the outlet", "worst moment", "Additive in the liquid"))
    assert after.startswith("Inputs")
    assert all(part in after for part in ("Jet enters", "Untreated buffer"))


def test_every_assumed_step_is_marked_and_each_source_is_listed_once():
    text = words(load_project(example("surfactant")))
    assert (text.count("(assumption)"), text.count("Kufa Journal")) == (3, 1)
    assert set(re.findall(r"\[(\d)[],]", text)) == set(re.findall(r"\[(\d)\] [A-Z]", text.partition("References")[2]))


def test_one_short_pipe_has_the_prandtl_karman_chart_on_page_one():
    assert "Prandtl-Kármán:" in pages(sheet(project(pipe(0.05, 60), flow=9, fluid=WATER), "summary"))[0]


def test_only_the_defaults_that_affect_the_answer_are_printed():
    steel = {"kind": "pipe", "outside_diameter": "12.75 in", "wall": "0.25 in", "length": "9 km", "material": "steel"}
    plain, rated = (words(project(pump(head="90 m"), steel | more), "summary") for more in ({}, {"grade": "X52"}))
    assert "Elevation change 0 m (default)" in plain
    assert not any(part in plain for part in ("Design factor", "In parallel", "Trim", "NPSH margin"))
    assert "Design factor 0.72 (default)" in rated


def test_the_comparison_fails_a_case_whose_timeline_fails():
    events = {"duration": "30 h", "hold": "flow", "events": [{"at": "1 h", "dose": "0 ppm"}]}
    tree = project(injection(dose=15), pipe(max_pressure="40 barg"))
    tree["cases"].append(tree["cases"][0] | {"name": "B", "timeline": events})
    first = pages(sheet(tree, "summary", cases=(0, 1)))[0]
    assert all(part in first for part in ("NOT EVERY CASE IS FOR DESIGN", "FAILED: MAOP, in its timeline"))


def test_an_appendix_prints_a_shared_profile_once():
    tree = project(hills([[km, km % 3] for km in range(12)]))
    tree["cases"].append(tree["cases"][0] | {"name": "B", "flow": "300 m3/h"})
    assert words(tree, cases=(0, 1), appendix=True).count("Read along each row") == 1


def test_one_pipe_takes_four_pages_even_with_a_pump_heat_loss_and_sections():
    tree = load_project(example("hot-crude"))
    del tree["cases"][0]["line"][3:]
    texts = pages(sheet(tree, paper="letter"))
    assert len(texts) <= 4
    assert all(part in " ".join(texts) for part in ("Prandtl-Kármán:", "Expansion from 60 °F", "Nusselt", "References"))


def test_the_inputs_say_whether_a_pump_destroys_the_product():
    assert "In a centrifugal pump Destroyed (default)" in words(project(injection(dose=5), pump(head="9 m"), pipe()))
    assert "In a centrifugal pump Survives (default)" in words(load_project(example("surfactant")), "summary")


def test_the_advice_for_a_trip_is_not_passed_off_as_a_cure_for_a_failed_case():
    summit = hills([[0, 0], [60, 330], [84, 0]], min_pressure="2 barg")
    overloaded = injection(dose=20, skid_capacity="1 L/h")
    tree = project(overloaded, summit, flow=500, inlet=56, solve_for="set_points")
    assert "does not cure the limits" in pages(sheet(tree, "summary"))[0]


@pytest.mark.parametrize("content", ["summary", "card"])
def test_a_sheet_owns_up_to_starting_values_until_they_are_accepted(content):
    tree = new_project()
    assert "still has made-up starting values" in pages(sheet(tree, content))[0]
    assert not sheet(accepted(tree, 0), content).notices


@pytest.mark.parametrize("content", ["full", "summary"])
def test_page_one_of_one_pipe_has_the_darcy_factor_entry_length_critical_velocity_and_degradation(content):
    tree = project(injection("peo-wsr301", 5), pipe(0.05, 200, 0), fluid=WATER, flow=flow_at(2, 0.05))
    first = pages(sheet(tree, content))[0]
    assert all(name in first for name in ("Darcy factor", "Entry length", "Critical velocity", "Degradation"))
    reynolds = 2 * 0.05 / 1.0034e-6
    # The entry length is 4.4 Re^(1/6) D, and the shared case "PEO intact" gives the critical velocity.
    assert f"{4.4 * reynolds ** (1 / 6) * 0.05:.2f} 2.00 3.14 {friction_factor(reynolds, 0):.5f}" in first
    assert "none by shear" in first


@pytest.mark.parametrize("content", ["full", "summary"])
def test_every_dosed_pipe_has_those_figures_on_any_sheet(content):
    legs = pipe(0.05, 9, 0, name="Suction"), injection("peo-wsr301", 5), pipe(0.06, 50, 0, name="Wide")
    tree = project(*legs, pipe(0.03, 5, 0, name="Narrow"), fluid=WATER, flow=flow_at(2, 0.06))
    table = re.search("Dosed pipes.*Degradation(.*?molar mass is left)", words(tree, content))[1]
    assert re.fullmatch(r" Wide [\d. ]+ none by shear Narrow [\d. ]+ % of the molar mass is left", table)


def test_a_slack_line_prints_its_true_flow_and_an_impossible_one_prints_no_figures():
    summit = hills([[0, 0], [50, 500], [80, 0]])
    flow = brentq(lambda flow: plain_drop(flow, length=5e4) - (6_101_325 - 2000 - 500 * 840 * G), 100, 900)
    slack = pages(sheet(project(summit, flow=None, inlet=60, solve_for="flow")))[0]
    assert f"{flow:.1f} m³/h, running slack" in slack
    impossible = words(project(summit, flow=500.0, inlet=60, outlet=None, solve_for="outlet_pressure"))
    assert ("this flow is impossible" in impossible, "Friction" in impossible) == (True, False)
