import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QSpinBox

from resources import EXAMPLES
from tests.helpers import barg, plain_drop
from tests.ui.driving import (
    BORE,
    DOSE,
    FLOW,
    LENGTH,
    editor,
    element_form,
    headline,
    labels,
    pick,
    press,
    shown,
    trigger,
)
from ui.self_test import type_into
from ui.window import ADDITIVES
from ui.worker import settle


def inlet_by_hand(flow, dose=15, bore=0.307):
    """The diesel example: `fluids` for the friction, and the example product's DR = c/(9 + 1.6 c)."""
    return 3 + plain_drop(flow, bore) * (1 - dose / (9 + 1.6 * dose)) / 1e5


def inlet(window):
    return barg(window.document.result.operation.inlet)


def test_it_opens_on_the_diesel_example_calculated(window):
    assert (shown(window, BORE), shown(window, LENGTH)) == ("307 mm", "84 km")
    assert headline(window) == f"{inlet_by_hand(500):.2f} barg at the inlet"
    assert not window.isWindowModified()


def test_results_follow_each_keystroke(window):
    field = editor(window, *FLOW).edit
    field.clear()
    for digits in ("3", "30", "300"):
        QTest.keyClicks(field, digits[-1])
        settle()
        assert window.document.result.case.flow == pytest.approx(float(digits) / 3600)
    assert inlet(window) == pytest.approx(inlet_by_hand(300))


def test_a_typed_unit_is_taken(window):
    type_into(window, BORE, "12 in")
    assert shown(window, BORE) == "12 in"
    assert inlet(window) == pytest.approx(inlet_by_hand(500, bore=0.3048))


def test_a_nominal_size_shows_its_bore(window):
    form = element_form(window, 1)
    pick(form.rows["inner_diameter"].label, "Nominal size")
    sizes = form.editor("nominal_size").box
    pick(sizes, sizes.itemData(sizes.findText("DN 300", Qt.MatchFlag.MatchContains)))
    pick(form.editor("schedule").box, "40")
    # ASME B36.10M: 323.8 mm outside, with a wall of 10.31 mm.
    assert "bore 303.18 mm" in labels(window.inputs)
    assert inlet(window) == pytest.approx(inlet_by_hand(500, bore=0.30318))


def test_changing_units_changes_no_value(window):
    case, before = window.document.case, inlet(window)
    for unit_set in ("oilfield", "si", "metric"):
        pick(window.units, unit_set)
        if unit_set == "oilfield":
            assert shown(window, BORE) == f"{307 / 25.4:.4f} in"
            assert headline(window) == f"{before * 14.503774:.1f} psig at the inlet"
    pick(editor(window, *LENGTH).units, "mi")
    editor(window, *LENGTH).edit.editingFinished.emit()
    assert shown(window, LENGTH) == f"{84 / 1.609344:.4f} mi"
    assert (window.document.case, inlet(window), window.isWindowModified()) == (case, before, False)


@pytest.mark.parametrize(
    ("text", "reason"), [("-5", "must be"), ("abc", "number"), ("5 kg", "kg"), ("", "needed"), ("1,500", "two ways")]
)
def test_a_bad_field_is_marked_and_the_results_are_withdrawn(window, text, reason):
    type_into(window, LENGTH, text)
    assert reason in editor(window, *LENGTH).message
    assert editor(window, *LENGTH).mark == ("wrong" if text else "needed")
    assert reason in labels(window.results)
    assert not window.results.tabs.isVisible()
    assert not window.results.answer.comparison.isVisible()
    press(window.results, "Pipe 1: Length")
    assert window.focusWidget() is editor(window, *LENGTH).edit
    type_into(window, LENGTH, "84 km")
    assert not editor(window, *LENGTH).mark
    assert inlet(window) == pytest.approx(inlet_by_hand(500))


def test_numbers_follow_a_german_locale_and_the_file_keeps_its_point(launch):
    QLocale.setDefault(QLocale("de_DE"))
    window = launch()
    assert shown(window, ("line", 1, "roughness")) == "0,045 mm"
    type_into(window, DOSE, "12,5")
    assert window.document.case["line"][0]["dose"] == "12.5 ppm"
    assert headline(window) == f"{inlet_by_hand(500, 12.5):.2f} barg at the inlet".replace(".", ",")
    type_into(window, LENGTH, "1.500")
    assert headline(window) == "No result"
    assert "write 1500 or 1,5" in editor(window, *LENGTH).message


def test_the_wheel_edits_nothing(window):
    window.show_topic("sweep")
    fields = [found for kind in (QComboBox, QLineEdit, QSpinBox) for found in window.findChildren(kind)]

    def texts():
        return [found.currentText() if isinstance(found, QComboBox) else found.text() for found in fields]

    before, none = texts(), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase)
    for found in fields:
        found.setFocus()
        QApplication.sendEvent(found, QWheelEvent(QPointF(4, 4), QPointF(), QPoint(), QPoint(0, -120), *none, False))
    assert len(fields) > 15
    assert (texts(), window.isWindowModified()) == (before, False)


def test_undo_takes_back_a_whole_entry_from_inside_a_field(window):
    type_into(window, FLOW, "450")
    type_into(window, DOSE, "20")
    field = editor(window, *DOSE).edit
    field.setFocus()
    for key, expected in ((Qt.Key.Key_Z, (450, 15)), (Qt.Key.Key_Z, (500, 15)), (Qt.Key.Key_Y, (450, 15))):
        QTest.keyClick(field, key, Qt.KeyboardModifier.ControlModifier)
        settle()
        assert (shown(window, FLOW), shown(window, DOSE)) == (f"{expected[0]} m³/h", f"{expected[1]} ppm")
        assert inlet(window) == pytest.approx(inlet_by_hand(*expected))


def test_solving_for_something_else_keeps_the_operating_point(window):
    for unknown, answer, unit in (("dose", 15, "ppm"), ("flow", 500, "m³/h"), ("diameter", 307, "mm")):
        pick(editor(window, "solve_for").box, unknown)
        words = headline(window).removeprefix("A bore of ").replace(",", "").split()
        assert (float(words[0]), words[1]) == (answer, unit)


def test_a_pump_is_added_before_the_injection_since_after_it_it_destroys_the_product(window):
    trigger(window.inputs.line, "Pump")
    assert [part["kind"] for part in window.document.case["line"]] == ["pump", "injection", "pipe"]
    type_into(window, ("line", 0, "head"), "100 m")
    press(window.inputs.line, "↓")
    assert window.document.result.operation.reduction == 0
    press(window.inputs.line, "↑")
    assert [part["kind"] for part in window.document.case["line"]] == ["pump", "injection", "pipe"]
    assert inlet(window) == pytest.approx(inlet_by_hand(500) - 840 * 9.80665 * 100 / 1e5)


def test_a_tank_adds_its_exit_loss_in_view(window):
    pick(window.inputs.duty.form.ends["outlet"], "tank")
    table = editor(window, "line", 1, "fittings").table
    assert table.isVisible()
    assert "exit" in table.item(0, 0).text().lower()
    # The exit loses the velocity pressure that the pipe's end had, so the inlet is as before.
    assert inlet(window) == pytest.approx(inlet_by_hand(500))


def test_cases_are_independent(window):
    trigger(window.case_picker, "Duplicate")
    type_into(window, FLOW, "350")
    pick(window.case_picker.cases, "0")
    assert (window.case_picker.cases.count(), shown(window, FLOW)) == (4, "500 m³/h")
    trigger(window.case_picker, "Delete")
    pick(window.case_picker.cases, "2")
    assert inlet(window) == pytest.approx(inlet_by_hand(350))


def test_the_list_selects_by_key_and_by_click(window):
    window.files.open(EXAMPLES[1], is_example=True)
    rows = window.inputs.line.list
    QTest.keyClick(rows, Qt.Key.Key_Down)
    assert window.inputs.element.title.edit.text() == "Origin skid"
    QTest.mouseClick(rows.viewport(), Qt.MouseButton.LeftButton, pos=rows.visualItemRect(rows.item(3)).center())
    assert window.document.element == 3


def test_a_velocity_typed_as_the_flow_is_converted(window):
    window.files.new()
    type_into(window, FLOW, "2 m/s")
    assert shown(window, FLOW) == "56.5487 m³/h"  # 2 m/s × π/4 × (0.1 m)² × 3600 s/h
    window.inputs.line.add("pipe")
    type_into(window, BORE, "80 mm")
    type_into(window, FLOW, "3 m/s")
    assert window.document.result is None
    assert "one known bore" in editor(window, *FLOW).message


def test_a_tanks_entrance_stays_with_the_first_pipe(window):
    line = window.inputs.line
    pick(window.inputs.duty.form.ends["inlet"], "tank")
    line.add("pipe")
    line.add("pump")
    assert [part.get("fittings") for part in line.line] == [None, [{"type": "tank-entrance"}], None, None]
    line.shift(-1)
    assert [(part["kind"], part.get("fittings")) for part in line.line[1:3]] == [("pump", None), ("pipe", None)]


def test_a_profile_comes_back_when_its_way_is_chosen_again(window):
    window.files.open(EXAMPLES[1], is_example=True)
    window.document.select(2)
    before = window.document.case
    pick(element_form(window, 2).rows["profile"].label, "Length")
    assert "profile" not in window.document.case["line"][2]
    element_form(window, 5)
    pick(element_form(window, 2).rows["length"].label, "Profile")
    assert window.document.case == before


def test_a_curve_is_typed_with_tab_alone_and_a_faulty_field_is_gone_to(window):
    window.modes.setCurrentIndex(ADDITIVES)
    panel = window.additives
    panel.add({"model": "table", "name": "Mine"})
    settle()
    panel.slot.form.editor("points").table.setFocus()
    for key in "5\t22\t10\t34\t":
        QTest.keyClicks(QApplication.focusWidget(), key)
        settle()
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)
    points = [list(point.values()) for point in panel.products["mine"]["points"]]
    assert points == [["5 ppm", "22 %"], ["10 ppm", "34 %"]]
    panel.use()
    settle()
    press(window.results, "Mine: Dose is ppm of")
    assert QApplication.focusWidget() is panel.slot.form.editor("dose_basis").box
