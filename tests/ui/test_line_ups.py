"""The cheapest operation in the window."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from drcalc.solving.calculate import calculate
from resources import example
from tests.ui.driving import editor, headline, labels, pick, press
from ui.results.table_view import TableView
from ui.self_test import type_into
from ui.worker import settle


def test_from_an_entered_line_to_a_plan_and_then_to_a_case_of_the_next_best(window):
    window.files.open(example("three-stations"), is_example=True)
    pick(editor(window, "solve_for").box, "cheapest_operation")
    type_into(window, ("flow",), "90000 bbl/d")
    assert headline(window).startswith("Run 1 + ")
    assert window.results.topic == "line-ups"
    next_best = window.document.result.plans[1]
    grid = next(
        view.grid for view in window.results.pages["line-ups"].findChildren(TableView) if view.grid.table.offers
    )
    grid.copy()
    assert "Make a case" not in QGuiApplication.clipboard().text()
    offer = grid.visualRect(grid.cells.index(1, len(grid.table.columns) - 1))
    QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=offer.center())
    settle()
    made = window.document.result
    assert (window.document.index, made.verdict, made.plans) == (2, "pass", ())
    assert made.costs.total == pytest.approx(next_best.costs.total, rel=1e-6)
    window.document.undo_stack.undo()
    assert len(window.document.tree["cases"]) == 2


def test_a_plan_is_kept_whole_or_not_at_all_and_its_stopped_stations_may_run_again(window):
    window.files.open(example("three-stations"), is_example=True)
    pick(editor(window, "solve_for").box, "cheapest_operation")
    type_into(window, ("flow",), "874 m3/h")
    plan = window.document.result
    assert headline(window).startswith("Run 1 + 0 + 0 units, with 4")
    pick(editor(window, "solve_for").box, "set_points")
    assert headline(window) == "Run 1 + 1 + 1 units, with no DRA"
    press(window, "Keep the answer, 1 + 0 + 0")
    assert window.document.result.costs.total == pytest.approx(plan.costs.total, rel=1e-6)
    pick(editor(window, "solve_for").box, "cheapest_operation")
    assert window.document.result.savings.each_second == pytest.approx(plan.savings.each_second, rel=1e-6)


def test_a_long_search_shows_its_progress_and_can_be_cancelled_and_started_again(window, monkeypatch):
    may_go_on, has_stopped = threading.Event(), threading.Event()

    def held_up(case, progress):
        may_go_on.wait(30)
        try:
            return calculate(case, progress)
        except BaseException:
            has_stopped.set()
            raise

    settle()
    monkeypatch.setattr("ui.document.calculate", held_up)
    window.files.open(example("cheapest"), is_example=True)
    card = window.results.answer
    window.results.refresh()
    assert card.busy.isVisible()
    card.busy.cancel.click()
    may_go_on.set()
    settle()
    assert has_stopped.is_set()
    assert "It was cancelled." in labels(card)
    press(card, "Calculate again")
    assert headline(window).startswith("Run 3 + 0 + 2")
    assert not card.busy.isVisible()
