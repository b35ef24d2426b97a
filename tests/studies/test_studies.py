import csv
import io
import math

import numpy as np
import openpyxl
import pytest
from scipy.optimize import brentq

from drcalc.additives.catalogue import catalogue_additive, catalogue_entries
from drcalc.project.files import load_project
from drcalc.report.chart import Axis, Chart, series
from drcalc.report.drawing import draw, drawing
from drcalc.report.export import as_delimited, export
from drcalc.report.pages import compare, sweep
from drcalc.report.pages.additive_page import additive_page
from drcalc.report.pages.flow_field import other_reductions
from drcalc.report.pages.topics import TOPICS, topic_blocks
from drcalc.report.plot.shapes import DARK
from drcalc.report.table import Column, Table
from drcalc.report.view import View
from drcalc.studies.sweep import sweepable
from drcalc.units import kinds
from drcalc.units.display import Amount, Display
from tests.helpers import (
    CASES,
    CURVE,
    VENDOR,
    WATER,
    G,
    barg,
    codes,
    flow_at,
    injection,
    pipe,
    plain_drop,
    project,
    pump,
    result_of,
    run,
)


def view_of(tree, index=0):
    return View(tree, result_of(tree, index), Display())


def block(topic, tree, title):
    return next(found for found in topic_blocks(topic, view_of(tree)) if found.title.startswith(title))


def cells(table):
    return {row[0]: row[1:] for row in table.rows}


@pytest.mark.parametrize("group", ["line", "additives", "sizing"])
@pytest.mark.parametrize("topic", TOPICS)
def test_every_topic_of_every_shared_case_can_be_shown(group, topic):
    tree = load_project(CASES / f"{group}.json")
    for index in range(0, len(tree["cases"]), 3 if topic in ("pipe", "compare") else 1):
        blocks = list(topic_blocks(topic, view_of(tree, index)))
        assert blocks
        for table in (found for found in blocks if isinstance(found, Table)):
            assert "nan" not in {
                word for row in table.texts(Display("oilfield")) for cell in row for word in cell.split()
            }


def test_every_catalogue_page_draws():
    charts = [b for key in catalogue_entries() for b in additive_page(catalogue_additive(key)) if isinstance(b, Chart)]
    with drawing():
        assert all(draw(chart, Display(), (400, 250), DARK).axes[0].lines for chart in charts)


def test_the_prandtl_karman_chart_marks_onset_scission_and_the_duty():
    tree = project(injection("peo-wsr301", 5), pipe(0.05, 200, 0), flow=14.14, fluid=WATER)
    marks = {found.role: found for found in block("pipe", tree, "Prandtl").series}
    # x = D √(2γ/ν), at γ* = 837.5 and γ_crit = 10,882 1/s. The factor is the shared case "PEO intact".
    for role, rate in (("onset", 837.5), ("critical", 10_882)):
        assert marks[role].x[0] == pytest.approx(0.05 * math.sqrt(2 * rate / 1.0034e-6), rel=1e-3)
    assert marks["duty"].y[0] == pytest.approx(0.002762457**-0.5, rel=1e-3)


def test_a_thinned_profile_keeps_its_peak_and_a_name_is_not_mathematics():
    y = np.zeros(100_000)
    y[61_234] = 9
    with drawing():
        figure = draw(
            Chart("", Axis("$x^$"), Axis(""), [series(r"$\bad$", np.arange(y.size), y)]), Display(), (400, 250)
        )
        figure.canvas.draw()
    heights = max((line.get_ydata() for line in figure.axes[0].lines), key=len)
    assert len(heights) < 2000
    assert np.ptp(heights) > 0.7 * 250, "the peak spans the plot"


def test_a_station_can_be_switched_off_only_where_a_dose_makes_up_for_it():
    def answers(flow):
        legs = [pump(head="500 m"), injection(), pipe(length=4e4)] * 2
        tree = project(*legs, flow=flow, inlet=3, solve_for="dose")
        return [row[1] for row in block("pumps", tree, "Can a station").rows]

    assert answers(450.0) == ["No", "Yes"]
    assert answers(650.0) == ["No", "No"]


def test_the_pump_chart_shows_both_operating_points_on_the_curve():
    tree = project(pump(curve=CURVE), injection(dose=15), pipe(0.15, 3000), flow=None, inlet=3, solve_for="flow")
    for point in (
        found for found in block("pumps", tree, "Pump and system").series if found.role in ("duty", "baseline")
    ):
        flow, share = point.x[0] * 3600, 18 / 33 if point.role == "duty" else 1
        assert point.y[0] == pytest.approx(100 - 0.0015 * flow**2)
        assert point.y[0] == pytest.approx(share * plain_drop(flow, 0.15, 3000) / (840 * G))


def test_the_cheapest_and_the_break_even_dose_against_their_closed_forms():
    tree = project(injection(dose=15, price="4.6 /L"), pipe(), prices={"energy": "0.15 /kWh", "efficiency": "75 %"})
    energy, additive = plain_drop(400) / 0.75 * 0.15 / 3.6e6, 4600e-6
    found = cells(block("cost", tree, "The Thesis's study, with pumps not yet chosen"))
    assert found["Cheapest dose"][0].value == pytest.approx((math.sqrt(9 * energy / additive) - 9) / 1.6, rel=1e-5)
    assert found["Break-even dose"][0].value == pytest.approx((energy / additive - 9) / 1.6, rel=1e-6)


def test_the_set_points():
    table = block("dosing", project(injection(dose=15), pipe()), "Injection rate")
    assert dict(zip(table.headings(Display()), table.texts(Display())[0], strict=True))["20 ppm (L/h)"] == "4.00"
    assert table.texts(Display())[0][0] == "200.0"


def test_the_other_definitions_of_reduction():
    found = list(other_reductions(run(injection(dose=15), pipe()).operation.pipes[1]).values())
    untreated = brentq(lambda flow: plain_drop(flow) - plain_drop(400) * 18 / 33, 100, 400)
    assert [found[n] for n in (0, 1, 3, 4)] == pytest.approx(
        [15 / 33, 15 / 33, 1 - untreated / 400, 400 / untreated - 1]
    )


def test_the_comparison_ranks_only_what_dissolves():
    tree = project(pipe(0.1, 1000), flow=flow_at(2, 0.1), fluid=WATER, products={})
    found = compare.candidates(view_of(tree))
    assert {c.additive.id for c in found} == set(catalogue_entries()) - {
        "example-product",
        "nylon-fibres",
        "hpam-magnafloc1011",
    }
    misses = [bool(candidate.additive.misses_source) for candidate in found]
    assert misses == sorted(misses)
    reductions = [candidate.operation.reduction for candidate in found[: misses.index(True)]]
    assert reductions == sorted(reductions, reverse=True)
    assert {row[0] for row in block("compare", tree, "Where sources").rows} == {
        "PEO",
        "xanthan",
        "CMC",
        "polyacrylamide",
    }


def test_a_sweep_reports_each_step_even_one_that_is_refused():
    tree = project(pipe())
    table = list(sweep.sweep(tree, 0, sweepable(tree, 0)["flow"], ("0 m3/h", "400 m3/h"), 3))[-1]
    assert [row[1] for row in table.rows] == ["REFUSED", "Valid", "Valid"]
    assert barg(table.rows[1][2]) == pytest.approx(3 + plain_drop(200) / 1e5)


def test_a_users_text_stays_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", "+A1", "-2+3", "@SUM(A1)"]
    table = Table("=T", (Column("=Name"), Column("Lift", kinds.HEAD)), [(name, -2.5) for name in names])
    export(tmp_path / "t.xlsx", [table], Display())
    rows = list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.iter_rows(max_row=6))
    assert [(row[0].value, row[0].data_type) for row in rows] == [(text, "s") for text in ("=T", "=Name", *names)]
    assert rows[2][1].value == -2.5
    lines = list(csv.reader(io.StringIO(as_delimited([table], Display(decimal=","), ";")), delimiter=";"))
    assert lines == [["'=Name", "Lift (m)"], *([f"'{name}", "-2,5"] for name in names)]


def test_a_copied_value_is_a_number_with_its_unit_in_the_heading():
    table = Table("", (Column(""), Column("")), [("Length", Amount(3.048, kinds.LENGTH))])
    assert as_delimited([table], Display("oilfield"), "\t") == "Length (ft)\t10\r\n"


@pytest.mark.parametrize(("stock", "warns"), [({}, True), ({"stock": "25 %"}, False)])
def test_rates_that_take_a_product_to_be_all_active_say_so(stock, warns):
    result = run(injection(dose=10, **stock), pipe(), products={"vendor": VENDOR | {"dose_basis": "active-mass"}})
    assert ("active-content" in codes(result)) == warns
