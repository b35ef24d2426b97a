"""Entering a target, tanks, ratings, heat, liquids and a timeline."""

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog

from drcalc.project.starts import new_project
from tests.ui.desk import paste
from tests.ui.driving import editor, element_form, labels, pick, press, shown, trigger
from ui.dialogs.vendor_product import VendorProduct
from ui.self_test import type_into
from ui.worker import settle


def test_a_target_is_typed_as_a_share_over_the_capacity_and_survives_another_unknown(desk):
    desk.start("capacity")
    type_into(desk, ("margins", "pressure"), "0 bar")
    capacity = desk.document.result.operation.case.flow
    pick(editor(desk, "solve_for").box, "dose")
    type_into(desk, ("flow",), "+20 %")
    assert (shown(desk, ("flow",)), desk.document.element) == ("+20 % over capacity", 0)
    type_into(desk, ("flow",), "25")
    before = desk.document.case
    assert desk.document.result.operation.case.flow == pytest.approx(1.25 * capacity, rel=1e-5)
    desk.document.set(("cases", 0, "line", 0, "tank_volume"), "1000 L")
    settle()
    pick(editor(desk, "solve_for").box, "inlet_pressure")
    # That dose at that flow takes all of the MAOP of 70 barg.
    assert editor(desk, "inlet", "pressure").edit.placeholderText() == "= 70"
    pick(editor(desk, "solve_for").box, "dose")
    assert (desk.document.case["flow"], "inlet" in desk.document.case) == (before["flow"], False)


def test_a_tank_is_given_by_its_level_and_its_pressure_comes_back(desk):
    desk.start("pump")
    before, head = desk.document.case, desk.document.result.operation.pumps[0].head
    pick(desk.inputs.duty.form.ends["inlet"], "level")
    assert (QApplication.focusWidget(), editor(desk, "inlet", "level").mark) == (
        editor(desk, "inlet", "level").edit,
        "needed",
    )
    type_into(desk, ("inlet", "level"), "4")
    assert desk.document.result.operation.pumps[0].head == pytest.approx(head - 4)
    pick(desk.inputs.duty.form.rows["inlet_level"].label, "tank")
    assert desk.document.case == before


def test_a_plain_pipe_shows_no_field_of_ratings_heat_or_time_and_each_can_be_entered(desk):
    desk.start("capacity")
    assert not any(word in labels(desk) for word in ("Grade", "Surroundings", "Duration"))
    pick(editor(desk, "line", 0, "grade").box, "X52")
    # 2 × 52,000 psi × 6.35/323.8 × 0.72 = 1468.5 psi.
    assert element_form(desk, 0).folds["Rating"].button.summary == "X52, rated 101.2 barg"
    paste(editor(desk, "line", 0, "sections").table, "From (mi)\tWall (in)\n10\t0.156\n")
    assert desk.document.case["line"][0]["sections"] == [{"from": "10 mi", "wall": "0.156 in"}]
    desk.inputs.line.duplicate()
    editor(desk, "line", 1, "heat", "depth")
    pick(element_form(desk, 1).folds["Heat loss"].slot.form.rows["depth"].label, "Overall U")
    for key, text in (("u_value", "2"), ("ambient", "5")):
        type_into(desk, ("line", 1, "heat", key), text)
    press(desk, "Use for every pipe")
    assert [pipe.heat.ambient for pipe in desk.document.result.case.pipes.values()] == [278.15] * 2


def test_a_timeline_is_built_from_its_menu_and_its_events_follow_their_skid(desk, monkeypatch):
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Summer crude", True))
    desk.start("dose")
    editor(desk, "fluid", "gravity")
    press(desk, "Keep it by name…")
    press(desk, "Timeline")
    for action, when in (("Injection 1 stops", None), ("Another liquid enters", "6")):
        form = desk.inputs.options.slot.form
        form.list_events(form.add_button.menu())
        trigger(form, action)
        if when:
            QTest.keyClicks(QApplication.focusWidget(), when)
    desk.inputs.line.add("injection")
    desk.inputs.line.shift(-1)
    settle()
    events = desk.document.result.case.schedule.events
    assert next((event.time, event.injection, event.dose) for event in events) == (0, 1, 0)
    assert (events[1].time, events[1].liquid.name) == (6 * 3600, "Summer crude")
    gravity = desk.inputs.editor_at(("liquids", "Summer crude", "gravity"))
    gravity.write("3 °API!")
    settle()
    assert (gravity.mark, desk.problems.faults[0].path[0]) == ("wrong", "liquids")
    desk.document.undo_stack.undo()
    press(desk, "Forget")
    assert "liquids" not in desk.document.tree
    assert desk.document.result.case.schedule.events[1].liquid.density == events[1].liquid.density


def test_a_liquid_that_a_file_says_takes_no_additive_shows_it(desk):
    tree = new_project("trial")
    tree["cases"][0]["fluid"]["takes_additive"] = False
    desk.open(tree)
    assert editor(desk, "fluid", "takes_additive").box.currentText() == "No"


def test_curves_by_viscosity_are_one_table(desk):
    QGuiApplication.clipboard().setText("")
    dialog = VendorProduct(desk, desk.document.display)
    dialog.show()
    dialog.by_viscosity.click()
    curves = dialog.slot.form.editor("curves")
    paste(curves.table, "\t2\t10\n5\t32\t18\n10\t43\t\n20\t51\t37\n")
    assert [len(curve["points"]) for curve in dialog.draft.tree["curves"]] == [3, 2]
    assert dialog.draft.tree["curves"][1] | {"points": 0} == {"viscosity": "10 cSt", "points": 0}
    assert len(dialog.page.blocks[0].series) == 2
    before = curves.matrix
    for _ in range(2):
        dialog.by_viscosity.click()
    assert dialog.slot.form.editor("curves").matrix == before
