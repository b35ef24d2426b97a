"""The blocks that the window and the sheet share."""

import itertools
import json

import numpy as np
import pytest

import resources
from drcalc.project.build import read_case
from drcalc.project.tree import with_value
from drcalc.report import answer
from drcalc.report.chart import Axis, Chart, Stack, is_flat, series
from drcalc.report.gradient import hydraulic_gradient
from drcalc.report.pages.along_line import by_distance, line_page
from drcalc.report.pages.topics import checks_table
from drcalc.report.plot.layout import lay_out
from drcalc.report.plot.shapes import LIGHT, Font, Stroke, Words
from drcalc.report.plot.stack import lay_out_stack
from drcalc.report.table import Column, Table
from drcalc.report.view import View
from drcalc.solving.calculate import calculate
from drcalc.units import kinds
from drcalc.units.display import Amount, Display

FONT = Font(12, lambda text, bold: 6.5 * len(text))


def view_of(name, *changes):
    tree = json.loads(resources.example(name).read_bytes())
    for path, value in changes:
        tree = with_value(tree, ("cases", 0, *path), value)
    return View(tree, calculate(read_case(tree, 0)), Display())


def test_a_long_log_is_thinned_but_keeps_its_spike_and_its_gap():
    minutes, values = np.arange(43_200), np.ones(43_200)
    values[::97], values[20_000:21_000], values[9_701] = np.nan, np.nan, 2
    measured = series("Measured", 60 * minutes, values, "measured")
    chart = Chart("Log", Axis("Time", kinds.HOURS), Axis("Value", limits=(0, 3)), [measured])
    (scene,) = lay_out_stack(Stack([chart], (1,), []), Display(), (900, 300), FONT, LIGHT, (0, 720))
    (line,) = (shape for shape in scene.shapes if isinstance(shape, Stroke) and shape.is_clipped)
    assert line.x.size < 2000
    assert np.nanmin(line.y) == scene.frame.y.place(2)
    assert [scene.frame.x.value(x) for x in line.x[np.isnan(line.y)]] == pytest.approx([20_000 / 60])


def test_the_gradient_names_its_lines_and_stations_and_no_words_overlap():
    scene = lay_out(hydraulic_gradient(view_of("crude-three").result), Display(), (600, 280), FONT)
    words = [shape for shape in scene.shapes if isinstance(shape, Words) and not shape.is_upright]
    texts = [found.text for found in words]
    assert {"With DRA", "No DRA", "MAOP", "Origin station", "Midway station", "Ridge station"} <= set(texts)
    # The example's minimum pressure, and the margin of 2 bar that its doses keep over that.
    assert any(text.startswith("Tightest: 4 barg at") for text in texts)
    for a, b in itertools.combinations(words, 2):
        is_beside = a.x + FONT.width(a.text, False) <= b.x or b.x + FONT.width(b.text, False) <= a.x
        assert is_beside or abs(a.y - b.y) >= FONT.size, (a.text, b.text)


def test_the_table_by_distance_has_the_bottleneck_and_both_sides_of_a_change_of_wall():
    view = view_of("hot-crude")
    table, place = by_distance(view), float(view.result.bottleneck.distance)
    titles = [column.title for column in table.columns]
    margins = [row[titles.index("Margin to MAOP")] for row in table.rows if row[1] == pytest.approx(place)]
    assert len(margins) == 2
    assert margins[0] > 30e5
    # The example's margin of 30 psi.
    assert margins[1] == pytest.approx(30 * 6894.757, abs=50)


@pytest.mark.parametrize("name", ["diesel", "fire-hose", "hot-crude"])
def test_no_chart_along_the_line_is_flat(name):
    charts = [block for block in line_page(view_of(name)) if isinstance(block, Chart)]
    assert not any(all(is_flat(line.y) for line in chart.series) for chart in charts)
    assert ({"Temperature", "Viscosity"} <= {chart.title for chart in charts}) == (name == "hot-crude")


def test_the_reason_for_a_failure_is_its_own_warning():
    result = view_of("fire-hose", (("line", 1, "min_pressure"), "7 barg")).result
    assert "under the minimum of 7 barg" in Display().say(answer.reason(result))
    assert len(answer.other_warnings(result).remarks) == len(result.notices) - 1


def test_a_column_is_aligned_hides_no_small_value_and_rounds_to_the_safe_side():
    cells = [23.1, 5.0, 0.004, Amount(6.811, kinds.DOSE, 3, "up"), np.nan]
    table = Table("", (Column("Dose", kinds.DOSE, 3),), [[cell] for cell in cells])
    assert table.texts(Display(decimal=",")) == [["23,1"], ["5,0"], ["0,004"], ["6,82"], ["–"]]


def test_a_station_on_its_maximum_discharge_does_not_hide_the_maop():
    rows = {row[0]: row[3] for row in checks_table(view_of("crude-three")).texts(Display())}
    # As the example gives them.
    assert (rows["MAOP"], rows["Maximum discharge"]) == ("80 barg", "74 barg")
