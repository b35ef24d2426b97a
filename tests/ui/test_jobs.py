"""Whole jobs, as a user does them."""

import math
import re
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from drcalc.additives.models import MODELS
from drcalc.project.files import load_project
from tests.helpers import CASES, plain_drop
from tests.ui.driving import FLOW, editor, element_form, headline, labels, page_text, pick, press, tab_text, trigger
from ui.self_test import type_into
from ui.window import ADDITIVES, TRIALS
from ui.worker import settle


def dose_by_hand(reduction):
    """DR = c/(9 + 1.6 c), turned round."""
    return 9 * reduction / (1 - 1.6 * reduction)


def solved_dose(window):
    return next(iter(window.document.result.operation.case.injections.values())).dose


def test_the_dose_for_more_flow_its_totes_and_a_trip(window):
    pick(editor(window, "solve_for").box, "dose")
    type_into(window, ("inlet", "pressure"), "60")
    dose = dose_by_hand(1 - 57e5 / plain_drop(500))
    assert headline(window).startswith(f"{math.ceil(100 * dose) / 100} ppm, or ")
    text = tab_text(window, "dosing")
    totes = float(re.search(r"[Tt]otes[^\d]*([\d.]+)", text)[1])
    assert totes == pytest.approx(dose * 1e-6 * 500 * 730, rel=0.01)
    assert f"{3 + plain_drop(500) / 1e5:.1f}" in tab_text(window, "upsets"), (
        "the pressure that holds the flow when dosing stops"
    )


def test_a_trial_pasted_from_a_german_excel_gives_a_dose_with_its_range(window):
    window.files.open(CASES / "trial" / "line.json", is_example=True)
    rows = (CASES / "trial" / "readings.csv").read_text().replace(",", "\t").replace(".", ",").splitlines()[1:]
    headings = "Durchfluss [m³/h]\tDosierung [ppm]\tEingangsdruck [barg]\tAusgangsdruck [barg]"
    QGuiApplication.clipboard().setText("\r\n".join(["Feldversuch März", "", headings, *rows]))
    window.modes.setCurrentIndex(TRIALS)
    settle()
    press(window.trials, "Paste readings…")
    pick(window.trials.models, "saturating")
    assert window.trials.fit.regression.values == pytest.approx({"a": 9.0, "b": 1.6}, rel=0.01)
    press(window.trials, "Make it a product, and find a dose")
    # The pressures of the readings at 479.7 m³/h and 10 ppm.
    for path, text in ((FLOW, "479.7 m3/h"), (("inlet", "pressure"), "48.57"), (("outlet", "pressure"), "4")):
        type_into(window, path, text)
    assert solved_dose(window) == pytest.approx(10, rel=0.01)
    assert re.search(r"95 % range: [\d.]+ ppm to [\d.]+ ppm", labels(window.results.answer))
    assert len(window.document.tree["trials"][0]["rows"]) == 10


def test_the_preview_names_a_bad_cell_and_takes_corrections(window, user):
    def correct(dialog):
        assert not dialog.ok.isEnabled()
        for key, place, unit in (("distance", "1", "km"), ("elevation", "0", "ft")):
            pick(dialog.chooser.columns[key], place)
            pick(dialog.chooser.units[key], unit)
        assert "ow 3, column A" in dialog.fault.text()
        dialog.skip.click()
        settle()
        assert "row 3, column A): 3." in dialog.notes.toPlainText()

    def paste(dialog):
        QGuiApplication.clipboard().setText("up;on\n0;0\n#N/A;5\n100;84")
        dialog.paste()
        settle()
        correct(dialog)

    user.in_table_dialog = paste
    pick(element_form(window, 1).rows["length"].label, "Profile")
    press(window.inputs, "Import…")
    pipe = window.document.result.case.pipes[1]
    assert (pipe.length, pipe.rise) == pytest.approx((84_000, 30.48))


def test_a_copied_product_is_edited_used_and_passed_to_another_project(window, user, tmp_path):
    window.modes.setCurrentIndex(ADDITIVES)
    panel = window.additives
    settle()
    press(panel, "Copy")
    field = panel.slot.form.editor("b").edit
    field.selectAll()
    QTest.keyClicks(field, "2")
    user.files = [tmp_path / "products.json"] * 2
    press(panel.shelf, "Export…")
    press(panel, "Use in this case")
    assert window.document.result.operation.reduction == pytest.approx(15 / (9 + 2 * 15))
    products, user.answers = window.document.tree["additives"], ["OK", "Discard"]
    window.modes.setCurrentIndex(ADDITIVES)
    press(panel, "Delete")
    assert "500 m³/h at 15 ppm" in user.asked[0]
    window.files.new()
    press(panel, "Import…")
    assert window.document.tree["additives"] == products


def test_every_model_has_a_form_and_a_catalogue_entry_has_its_page(window):
    window.modes.setCurrentIndex(ADDITIVES)
    for spec in MODELS.values():
        trigger(window.additives, spec.LABEL)
        is_asking = any(row.editor.mark == "needed" for row in window.additives.slot.form.rows.values())
        assert is_asking or "No curves yet" not in page_text(window.additives.page)
    assert {product["model"] for product in window.document.tree["additives"].values()} == set(MODELS)
    window.additives.choose("xanthan-xantural75")
    settle()
    assert "Housiadas" in page_text(window.additives.page)


def test_a_sweep_runs_and_its_table_is_copied_with_units(window):
    window.show_topic("sweep")
    sweep = window.results.sweep
    pick(sweep.inputs, "flow")
    sweep.ends.set((), {"from": "300 m3/h", "to": "400 m3/h"})
    press(sweep, "Run the sweep")
    press(sweep.page, "Copy")
    copied = QGuiApplication.clipboard().text()
    assert "m³/h" in copied
    assert f"{3 + plain_drop(400) * (1 - 15 / 33) / 1e5:.3f}"[:-1] in copied


def test_long_work_shows_progress_and_can_be_cancelled(window, qtbot):
    tab_text(window, "checks")
    page, stopped = window.results.pages["checks"], threading.Event()

    def endless(progress):
        try:
            while not stopped.wait(0.01):
                progress(0.4)
        finally:
            stopped.set()

    page.work_out(endless, window.document.display)
    qtbot.waitUntil(lambda: page.busy.isVisible() and page.busy.bar.value() == 40)
    press(page, "Cancel")
    assert stopped.is_set()
    assert "cancelled" in page_text(page)


def test_markup_in_names_stays_text(window, tmp_path):
    name = "<b>A&B</b> $x$ " + "W" * 180
    window.document.set(("cases", 0, "line", 1, "name"), name)
    window.document.set(("cases", 0, "line", 1, "max_pressure"), "10 barg")
    width = window.width()
    settle()
    assert window.results.answer.reason.textFormat() == Qt.TextFormat.PlainText
    tab_text(window, "checks")
    assert "&lt;b&gt;A&amp;B&lt;/b&gt; $x$" in labels(window.results)
    for topic in ("pipe", "line", "cost"):
        assert "Not worked out" not in tab_text(window, topic)
    assert window.width() == width
    assert window.files.save_to(tmp_path / "p.drcalc")
    assert load_project(tmp_path / "p.drcalc")["cases"][0]["line"][1]["name"] == name
