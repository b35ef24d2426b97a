"""Margins and survival in the window, and the one table of set points."""

import re

import pytest

from drcalc.project.files import load_project
from drcalc.project.starts import JOBS, new_project
from resources import example
from tests.helpers import hills, injection, project, pump
from tests.limits.test_ranges_of_a_fit import PRODUCTS as FITTED
from tests.sheet.reading import words
from tests.ui.driving import editor, headline, labels, pick, press
from ui.self_test import type_into
from ui.worker import settle

CURVE = [{"flow": f"{q} m3/h", "head": f"{h} m"} for q, h in ((0, 760), (500, 640), (800, 400))]


def loaded(window, tree):
    window.document.load(tree, None)
    settle()
    return window.results.answer


def summit_and_pump(flow):
    ground = hills([[0, 0], [60, 250], [80, 0]], max_pressure="80 barg", min_pressure="2 barg")
    return project(pump(curve=CURVE), injection(), ground, flow=flow, inlet=4, solve_for="dose")


def test_three_clicks_take_a_minimum_dose_to_a_design_with_a_margin_that_survives(window):
    card = loaded(window, summit_and_pump(500))
    assert "action" in card.upsets.text()
    press(window.inputs, "Use 2 bar")
    assert "Still made up: pressure margin." in labels(card)
    press(card, "Make it survive its upsets")
    press(card, "They are right")
    assert (card.upsets.text(), card.survive.isVisible()) == ("✔ No upset needs action", False)
    assert "more DRA" in labels(card)
    assert window.results.overview.board.set_points.isVisible()


def test_where_none_survives_one_more_click_takes_the_flow_that_does(window):
    card = loaded(window, summit_and_pump(580))
    press(card, "Make it survive its upsets")
    assert "NO SOLUTION" in headline(window)
    press(card, "Untick, and show its upsets")
    assert window.results.tabs.tabText(window.results.tabs.currentIndex()) == "Upsets"
    press(card, "Make it survive its upsets")
    assert card.cure.text().removeprefix("Use ") in labels(card)
    press(card, card.cure.text())
    assert card.upsets.text() == "✔ No upset needs action"


def test_the_set_points_are_the_same_in_the_window_on_the_sheet_and_on_the_card(window):
    loaded(window, tree := load_project(example("three-stations")))
    shown = window.results.overview.board.set_points.grid.table
    rows = " ".join(" ".join(row) for row in shown.texts(window.document.display))
    assert [column.title for column in shown.columns] == ["Station", "Suction", "Discharge", "Shutdown"]
    assert len(shown.rows) == 4
    assert all(rows in words(tree, content) for content in ("summary", "card"))


@pytest.mark.parametrize("job", JOBS)
def test_a_new_design_starts_with_a_margin_that_is_marked_and_a_prediction_shows_none(window, job):
    card = loaded(window, new_project(job))
    is_design = window.document.result.case.is_design
    assert window.inputs.duty.form.rows["pressure_margin"].isVisible() == is_design
    assert ("pressure margin" in labels(card), bool(window.document.result.case.margins)) == (is_design, is_design)
    pick(editor(window, "solve_for").box, "inlet_pressure")
    assert "margin" not in labels(card) + labels(window.inputs)


def test_a_target_shows_its_capacity_and_one_click_fixes_it_as_a_flow(window):
    loaded(window, new_project("capacity"))
    type_into(window, ("margins", "pressure"), "0")
    capacity = headline(window)
    loaded(window, new_project("dose"))
    flow = window.document.result.case.flow
    assert f"Over {capacity} with no DRA" in labels(window.inputs)
    press(window.inputs, "Fix as a flow")
    window.document.set(("cases", 0, "line", 1, "max_pressure"), "65 barg")
    settle()
    assert window.document.result.case.flow == pytest.approx(flow, rel=1e-5)
    assert "with no DRA" not in labels(window.inputs)


def test_a_fitted_product_offers_the_margin_that_reaches_the_low_end_of_its_range(window):
    tree = summit_and_pump(500)
    tree["additives"] = FITTED
    loaded(window, tree)
    result, offer = window.document.result, window.inputs.duty.form.caution.links["additive"]
    low, expected = result.ranges.reduction[0], result.operation.reduction
    press(window.inputs, offer.text())
    assert 0 <= low / expected - (1 - window.document.result.case.margins.additive) < 0.01


@pytest.mark.parametrize("flow", [480, 490, 500, 510])
def test_the_card_expects_the_back_pressure_that_it_says_to_hold(flow):
    tree = summit_and_pump(flow)
    tree["cases"][0]["survives_upsets"] = True
    held, expected = re.findall(r"Outlet (\d[\d.]*)", words(tree, "card"))
    assert float(held) == float(expected) > 3
