"""The result side of the window, used as an engineer would."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import resources
from drcalc.report.plot.read_out import place_of
from tests.helpers import CASES, with_no_caution
from tests.ui.driving import headline, labels, page_text, pick, press, trigger
from ui.window import CALCULATE, TRIALS
from ui.worker import settle

LEFT = Qt.MouseButton.LeftButton


def opened(window, name, case=0):
    window.resize(1366, 728)
    window.files.open(resources.example(name), is_example=True)
    window.document.show_state(window.document.tree, case)
    settle()
    return window.results.overview.board


def rows(grid):
    return {row[0]: row[1:] for row in grid.table.texts(grid.cells.display)}


def copied():
    return [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]


def test_the_overview_of_every_example_needs_no_scrolling(window):
    for example in resources.EXAMPLES:
        board = opened(window, example.stem.partition("-")[2])
        # A cheapest operation opens on its line-ups.
        window.show_topic("overview")
        settle()
        assert board.checks.isVisible()
        assert window.results.overview.area.verticalScrollBar().maximum() == 0, example.name


def test_the_card_has_the_answer_the_verdict_and_the_upsets(window):
    board, card = opened(window, "crude-three-stations"), window.results.answer
    rates = [skid.volume_rate for skid in window.document.result.operation.injections.values()]
    assert headline(window) == f"{np.ceil(sum(rates) * 86_400_000):.0f} L/d in all, at 3 skids"
    assert card.verdict.text().startswith("✔ Within all")
    assert card.upsets.text() == "✔ No upset needs action"
    assert "Do not design on it" in card.basis.text()
    # The example's second case is the same line's capacity with no DRA.
    untreated = rows(card.comparison)["Capacity, no margin (m³/h)"][0]
    assert list(rows(board.stations.grid)) == ["Origin station", "Midway station", "Ridge station", "Outlet"]
    opened(window, "crude-three-stations", 1)
    window.document.replace(with_no_caution(window.document.tree), "Edit")
    settle()
    assert headline(window) == f"{untreated} m³/h"
    assert "Bottleneck: Minimum pressure in Leg 2" in labels(card)


def test_a_slack_line_shows_its_true_flow_and_one_click_allows_it(window):
    card = window.results.answer
    window.document.load(json.loads((CASES / "slack.json").read_text("utf-8")), None)
    settle()
    # The flow and the stretch are those of the shared case "the summit sets the flow".
    assert (headline(window), "409.2 m³/h, running slack" in labels(card)) == ("✖ INVALID: the line runs slack", True)
    press(card, "Allow slack flow")
    assert (headline(window), card.slack.isVisible()) == ("409.2 m³/h, running slack", False)
    assert "from 50 km to 76 km" in labels(card)
    window.document.undo_stack.undo()
    settle()
    assert card.slack.isVisible()


def test_a_failed_verdict_is_as_loud_as_an_invalid_result(window):
    card, looks = window.results.answer, []
    for path, value in ((("line", 1, "max_pressure"), "10 barg"), (("line", 1, "rise"), "-3000 m")):
        window.document.set(("cases", 0, *path), value)
        settle()
        looks.append((headline(window).split(":")[0], card.property("tone"), card.headline.property("tone")))
        window.document.undo_stack.undo()
    assert looks == [("✖ FAILED", "fault", "fault"), ("✖ INVALID", "fault", "fault")]
    settle()
    assert not card.property("tone")


def test_a_pump_shows_its_head_and_motor_with_no_dra(window):
    opened(window, "surfactant-loop")
    both = rows(window.results.answer.comparison)
    window.document.set(("cases", 0, "line", *window.document.result.case.injections, "dose"), "0 ppm")
    settle()
    assert headline(window) == f"{both['Head needed (m)'][0]} m of head, motor {float(both['Motor needed (kW)'][0])} kW"


def test_one_short_pipe_leads_with_its_own_figures_and_has_no_tab_that_does_not_apply(window):
    board = opened(window, "fire-hose-peo")
    assert (board.pipe.x(), board.pipe.y()) == (0, board.friction.y())
    names = " ".join(rows(board.pipe.grid))
    for wanted in ("Pressure drop", "Darcy", "Drag reduction", "Entry length", "Critical velocity", "Degradation"):
        assert wanted in names
    trigger(window, "One pipe")
    tabs = window.results.tabs
    shown = [tabs.tabText(place) for place in range(tabs.count()) if tabs.isTabVisible(place)]
    assert shown == ["Overview", "Along the line", "Friction", "Upsets", "Checks", "Studies"]


def test_a_row_a_place_on_a_chart_and_a_warning_select_the_same_element(window):
    board = opened(window, "crude-three-stations")
    grid, canvas = board.stations.grid, board.gradient.canvas
    QTest.mouseClick(grid.viewport(), LEFT, pos=grid.visualRect(grid.cells.index(1, 0)).center())
    assert window.document.case["line"][window.document.element]["name"] == "Midway station"
    assert canvas.element == grid.cells.marked == window.document.element
    QTest.mouseClick(canvas, LEFT, pos=QPoint(round(place_of(canvas.scene.frame, 200e3)), 100))
    settle()
    assert board.friction.title.text() == "Prandtl-Kármán: Leg 3"
    board = opened(window, "fire-hose-peo")
    board.warnings.body.setFocus(Qt.FocusReason.TabFocusReason)
    for key in (Qt.Key.Key_Tab, Qt.Key.Key_Return):
        QTest.keyClick(board.warnings.body, key)
    assert window.document.element == window.document.result.notices[0].element != 0


def test_the_read_out_follows_the_curve_and_a_drag_zooms(window):
    canvas, found = window.results.overview.board.gradient.canvas, window.document.result.operation
    x, said = round(canvas.plot.center().x()), []
    for y in (canvas.plot.top() + 30, canvas.plot.bottom() - 30):
        QTest.mouseMove(canvas, QPoint(x, round(y)))
        said.append({value.name: value.text for value in canvas.reading.values})
    assert said[0] == said[1]
    # One level pipe, so the pressure half way is the mean of the ends.
    assert float(said[0]["Pressure"].split()[0]) == pytest.approx((found.inlet + found.outlet) / 2e5 - 1.01325, abs=0.2)
    centre = canvas.plot.center().toPoint()
    QTest.mousePress(canvas, LEFT, pos=centre)
    QTest.mouseMove(canvas, centre + QPoint(60, -40))
    QTest.mouseRelease(canvas, LEFT, pos=centre + QPoint(60, -40))
    settle()
    assert canvas.scene.frame.x.low == pytest.approx(42, abs=0.5)
    QTest.keyClick(canvas, Qt.Key.Key_0)
    assert canvas.zoom is None


def test_a_heading_chooses_its_unit_and_copies_are_numbers(window):
    board = window.results.overview.board
    grid = board.stations.grid
    place = grid.table.headings(grid.cells.display).index("Pressure (barg)")
    QTest.mouseClick(grid.headings.viewport(), LEFT, pos=QPoint(grid.columnViewportPosition(place) + 15, 8))
    menu = QApplication.activePopupWidget()
    trigger(menu, "psig")
    inlet = (window.document.result.operation.inlet - 101_325) / 6894.757
    assert headline(window) == f"{inlet:.1f} psig at the inlet"
    QTest.keyClick(grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    heads, first, *_ = copied()
    assert float(first[heads.index("Pressure (psig)")]) == pytest.approx(inlet)
    assert float(first[heads.index("Dose (ppm)")]) == 15
    press(board.gradient, "Copy")
    heads, first, *_ = copied()
    assert (heads[0], float(first[heads.index("Pressure (psig)")])) == ("Distance (km)", pytest.approx(inlet))


def test_the_timeline_shows_batches_and_needs_no_typing_for_a_trip(window):
    opened(window, "products-line")
    window.show_topic("timeline")
    settle()
    tab = window.results.timeline
    assert "no surge and no mixing" in labels(tab)
    assert "Jet" in page_text(tab.page)

    def batches():
        settle()
        return [span.text for span in tab.pictures.moment.canvas.chart.strips[0].spans]

    QTest.keyClick(tab.pictures.slider, Qt.Key.Key_Home)
    assert batches() == ["Diesel"]
    tab.go_to(tab.timeline.arrivals[0].enters + 3600)
    assert batches() == ["Petrol", "Diesel"]
    pick(tab.choice, "skid-1")
    assert tab.timeline.trace.flow[-1] == pytest.approx(window.document.result.untreated_flow, rel=1e-3)


def test_a_timeline_that_breaks_a_limit_is_seen_from_the_overview(window):
    opened(window, "products-line")
    card = window.results.answer
    assert not card.timeline.isVisible()
    # Between the steady state's 60.2 barg and the 61.8 barg that the batches bring.
    window.document.set(("cases", 0, "line", 2, "max_pressure"), "61 barg")
    settle()
    assert card.verdict.text().startswith("✔")
    assert card.timeline.text().startswith("✖ The timeline fails. Over the MAOP after")


def test_new_offers_the_jobs(window):
    QTest.keyClick(window, Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
    jobs = QApplication.activePopupWidget()
    assert len(jobs.actions()) == 6
    for key in (*[Qt.Key.Key_Down] * 4, Qt.Key.Key_Return):
        QTest.keyClick(jobs, key)
    assert window.modes.currentIndex() == TRIALS
    trigger(window, "Size a pump")
    assert window.modes.currentIndex() == CALCULATE
    assert " of head, motor " in headline(window)


def test_the_menus_and_the_tabs_are_reached_by_keyboard(window):
    QTest.keyClick(window, Qt.Key.Key_6, Qt.KeyboardModifier.AltModifier)
    assert window.results.topic == "upsets"
    QTest.keyClick(window, Qt.Key.Key_4, Qt.KeyboardModifier.AltModifier)
    assert window.results.topic == "upsets", "this line has no pump"
    QTest.keyClick(window.results.tabs, Qt.Key.Key_Right)
    assert window.results.topic == "timeline"
    QTest.keyClick(window, Qt.Key.Key_F, Qt.KeyboardModifier.AltModifier)
    assert QApplication.activePopupWidget().title() == "&File"
    QApplication.activePopupWidget().close()


def test_the_first_numbers_and_charts_need_no_matplotlib(home):
    program = (
        "import sys; from ui.window import *; from ui.worker import settle; application(); w = MainWindow(); w.show(); "
        "settle(); print(bool(w.results.overview.board.gradient.canvas.scene), 'matplotlib' in sys.modules); w.close()"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=Path(__file__).parents[2], text=True)
    assert printed.split() == ["True", "False"]
