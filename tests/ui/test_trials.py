"""The Trials page, with the made-up export of build_spec/make_example_log.py."""

import json

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from build_spec.make_example_log import COLUMNS, EXAMPLE_TRIAL, EXPORT
from drcalc.report.plot.read_out import place_of
from drcalc.units.convert import find_unit
from drcalc.units.kinds import INJECTION_RATE, LINE_FLOW, PRESSURE
from resources import example
from tests.helpers import written
from tests.ui.driving import labels, page_text, pick, press
from ui.window import TRIALS
from ui.worker import settle


def _name_the_tags(dialog):
    kinds = LINE_FLOW, INJECTION_RATE, PRESSURE, PRESSURE
    for place, ((key, _, unit), kind) in enumerate(zip(COLUMNS, kinds, strict=True), 1):
        pick(dialog.chooser.columns[key], str(place))
        pick(dialog.chooser.units[key], find_unit(unit, kind).label)
    if not dialog.skip.isChecked():
        dialog.skip.click()


def _mouse(chart, start, end):
    points = [QPoint(round(place_of(chart.scene.frame, 3600 * hours)), 80) for hours in (start, end)]
    QTest.mousePress(chart, Qt.MouseButton.LeftButton, pos=points[0])
    QTest.mouseMove(chart, points[1])
    QTest.mouseRelease(chart, Qt.MouseButton.LeftButton, pos=points[1])
    settle()


def test_a_raw_log_goes_from_a_drop_to_a_dose_with_its_range(window, user, tmp_path):
    window.files.open(written(tmp_path, EXAMPLE_TRIAL.project()))
    user.in_table_dialog = _name_the_tags
    window.open_dropped(EXPORT)
    settle()
    trials = window.trials
    assert "density" in labels(trials.answer)
    QTest.keyClicks(trials.slot.form.editor("product_density").edit, "920 kg/m3")
    settle()
    assert trials.tabs.currentWidget() is trials.log
    assert "A stretch misses the fit" in labels(trials.answer)
    spoilt = trials.fit.error

    _mouse(trials.log.chart, 59.3, 55.7)
    assert (trials.fit.model, trials.fit.error < spoilt / 4) == ("decay", True)
    truth = {"a": 9, "b": 1.6, "decay": 0.012}
    assert all(low < truth[name] < high for name, (low, high) in trials.fit.regression.intervals.items())
    assert "PS1.FT201.PV" in page_text(trials.pages["Readings"])
    _mouse(trials.log.chart, 57, 57)
    assert trials.fit.error == spoilt
    window.document.undo_stack.undo()
    settle()

    press(trials, "Make it a product, and find a dose")
    result = window.document.result
    (skid,), ((low, high),) = result.operation.case.injections.values(), result.ranges.solved
    assert (skid.additive.name, skid.dose) == ("made-up-log", pytest.approx(10, rel=0.01))
    assert 9 < low < 10 < high < 11
    assert json.loads(json.dumps(window.document.tree))["trials"][0]["started"] == "2026-03-02 00:00:00"

    # The next export with these tags needs no choice.
    user.in_table_dialog = lambda dialog: dialog.skip.isChecked() or dialog.skip.click()
    window.open_dropped(EXPORT)
    settle()
    first, second = window.document.tree["trials"]
    assert second["columns"] == first["columns"]
    assert trials.fit is not None, "the product's density is carried over too"


def test_the_log_zooms_only_in_time_and_reads_out_its_rows(window):
    window.files.open(example("field-log"), is_example=True)
    window.modes.setCurrentIndex(TRIALS)
    settle()
    page, chart = window.trials.log, window.trials.log.chart

    def hours_after(*keys):
        for key in keys:
            QTest.keyClick(chart, key)
        chart.repaint()
        (hours,) = {(scene.frame.x.low, scene.frame.x.high) for scene in chart.scenes}
        return hours

    first, last = hours_after()
    heights, span = [scene.frame.y for scene in chart.scenes], last - first
    assert hours_after(Qt.Key.Key_Minus, Qt.Key.Key_Left) == pytest.approx((first, last))
    assert hours_after(Qt.Key.Key_Plus) == pytest.approx((first + 0.15 * span, last - 0.15 * span))
    assert hours_after(Qt.Key.Key_Right) == pytest.approx((first + 0.29 * span, last - 0.01 * span))
    assert hours_after(Qt.Key.Key_Right) == pytest.approx((first + 0.3 * span, last))
    zoomed_twice = hours_after(Qt.Key.Key_Plus, Qt.Key.Key_Plus)
    assert zoomed_twice[1] - zoomed_twice[0] == pytest.approx(0.7**3 * span)
    assert [scene.frame.y for scene in chart.scenes] == heights
    assert hours_after(Qt.Key.Key_0) == pytest.approx((first, last))

    # Over the lowest chart, in the shutdown from 40 to 42 h.
    QTest.mouseMove(chart, QPoint(round(place_of(chart.scene.frame, 41 * 3600)), round(chart.plot.bottom()) - 5))
    time, *values, why = page.hint.text().split("   ")
    assert float(time.removesuffix(" h")) == pytest.approx(41, abs=0.2)
    assert (values[-1].split()[-1], why) == ("m³/h", "Stopped")


def test_the_planner_follows_what_is_typed(window, tmp_path):
    window.files.open(written(tmp_path, EXAMPLE_TRIAL.project(max_pressure="60 barg")))
    window.modes.setCurrentIndex(TRIALS)
    trials = window.trials
    trials.tabs.setCurrentWidget(trials.pages["Plan a trial"])
    settle()
    assert "would be broken" in labels(trials.answer)
    QTest.keyClicks(trials.planner.form.editor("flow").edit, "400 m3/h")
    QTest.keyClicks(trials.planner.form.editor("highest_dose").edit, "40 ppm")
    settle()
    # 6218 m³ at 400 m³/h is 15.5 h, so each dose is held for 20 h: (5 + 10 + 20 + 40) ppm of 8000 m³ is 600 L.
    assert "4 doses in 108 h, with 600 L of product" in labels(trials.answer)
    assert "would be broken" not in labels(trials.answer)
