"""What stopped or misled a first-time user of the window."""

import json

import pytest
from PySide6.QtCore import QRegularExpression, QUrl
from PySide6.QtTest import QTest

import resources
from drcalc.project.files import load_project
from tests.ui.driving import editor, headline, labels, pick, press, tab_text
from ui.window import CALCULATE, TRIALS
from ui.worker import settle


def started(window, job):
    window.start_job(job)
    settle()
    return window.results.answer


def opened(window, name):
    window.files.open(resources.example(name), is_example=True)
    settle()
    return window.results.answer


def enter(window, value, *path):
    window.document.set((*window.document.case_path, *path), value)
    settle()


def test_the_card_names_what_is_still_made_up_until_it_is_typed_or_accepted(window):
    card = started(window, "capacity")
    assert "Pipe 1: outside diameter, wall, length, MAOP." in labels(card)
    enter(window, "6.35 mm", "line", 0, "wall")
    enter(window, "20 cSt", "fluid", "viscosity_1")
    assert "Pipe 1: outside diameter, length, MAOP." in labels(card)
    assert "temperature of viscosity 1, viscosity 2;" in labels(card)
    answer = headline(window)
    press(card, "They are right")
    assert "made up" not in labels(card)
    assert headline(window) == answer
    window.document.undo_stack.undo()
    settle()
    assert "Still made up: pressure margin, outlet pressure;" in labels(card)


def test_a_made_up_value_stays_so_in_a_new_pipe_and_in_the_saved_file(window, user, tmp_path):
    card = started(window, "capacity")
    window.inputs.line.add("pipe")
    enter(window, "5 km", "line", 1, "length")
    said = card.made_up.words.text()
    assert said.endswith("Pipe 2: outside diameter, wall, MAOP.")
    user.files = [path := tmp_path / "line.drcalc"]
    assert window.files.save()
    assert load_project(path) == window.document.tree
    window.files.open(path)
    settle()
    assert card.made_up.words.text() == said
    edited = json.loads(path.read_bytes())
    edited["cases"][0]["line"][1]["wall"] = "8 mm"
    path.write_text(json.dumps(edited))
    window.files.open(path)
    settle()
    assert card.made_up.words.text().endswith("Pipe 2: outside diameter, MAOP.")


def test_no_sheet_is_made_from_made_up_values_unasked(window, user):
    card = started(window, "pipe")
    user.answers = ["Change them"]
    assert window.show_sheet() is None
    assert "Pipe 1: bore, length" in user.asked[0]
    assert editor(window, "flow").edit.hasFocus()
    user.answers = ["They are right"]
    assert card.made_up.may_print()
    assert not card.made_up.inputs


@pytest.mark.parametrize("width", [1016, 1358])
def test_every_mark_of_the_verdict_is_whole(window, width):
    for step in (1358, width):
        window.resize(step, 732)
        card = opened(window, "hot-crude")
    assert window.width() == width
    for mark in (card.verdict, card.upsets, card.unchecked):
        assert mark.isVisible()
        assert mark.width() >= mark.sizeHint().width()
    assert (card.verdict.y() == card.unchecked.y()) == (width == 1358)


def test_the_tabs_are_whole_after_they_changed_out_of_view(window):
    started(window, "pipe")
    window.modes.setCurrentIndex(TRIALS)
    opened(window, "diesel-line")
    window.modes.setCurrentIndex(CALCULATE)
    settle()
    tabs = window.results.tabs
    assert tabs.tabRect(tabs.count() - 1).right() < tabs.width()


def test_a_graded_pipe_that_has_lost_its_wall_is_cured_by_one_click(window):
    card = started(window, "capacity")
    enter(window, "X52", "line", 0, "grade")
    enter(window, [{"from": "10 km", "wall": "4 mm"}], "line", 0, "sections")
    answer = headline(window)
    window.inputs.element.slot.form.give_by(0, "Bore")
    settle()
    press(card, "Give its outside diameter")
    assert headline(window) == answer
    window.document.find("diameter")
    settle()
    press(card, "Leave out its grade and walls")
    assert headline(window).startswith("A bore of")


def test_a_delivery_goes_after_the_selected_pipe_and_a_broken_limit_marks_its_element(window):
    opened(window, "diesel-line")
    window.document.select(1)
    window.inputs.line.add("delivery")
    assert [part["kind"] for part in window.document.case["line"]] == ["injection", "pipe", "delivery"]
    enter(window, "100 m3/h", "line", 2, "flow")
    enter(window, "30 barg", "line", 1, "max_pressure")
    assert [window.inputs.line.list.line_at(place).sign for place in range(3)] == ["", "wrong", ""]


def test_selecting_an_element_leaves_the_list_under_the_pointer(window):
    opened(window, "crude-three-stations")
    editor(window, "line", 2, "heat", "ambient")
    QTest.qWait(50)
    bar = window.input_area.verticalScrollBar()
    assert bar.value() > 0
    bar.setValue(0)
    window.document.select(5)
    QTest.qWait(50)
    assert bar.value() == 0


def test_the_timeline_tab_follows_the_events_that_are_edited(window):
    opened(window, "diesel-line")
    window.show_topic("timeline")
    settle()
    tab = window.results.timeline
    assert tab.choice.key == "start-up"
    jet = {"at": "1 h", "fluid": {"kind": "jet", "temperature": "20 °C"}}
    enter(window, {"duration": "6 h", "events": [jet]}, "timeline")
    assert tab.choice.key == "own"
    assert tab.warnings.isVisible()
    pick(tab.choice, "skid-0")
    enter(window, "16 ppm", "line", 0, "dose")
    assert tab.choice.key == "skid-0"


def test_studies_are_of_the_project_that_is_open(window):
    window.show_topic("sweep")
    settle()
    opened(window, "crude-three-stations")
    ends = [float(window.results.sweep.ends.get((key,)).split()[0]) for key in ("from", "to")]
    assert ends[0] < 1500 < ends[1]
    assert "crude-product" not in tab_text(window, "cases")
    opened(window, "products-line")
    compared = tab_text(window, "compare")
    assert "Fuel product (made up)" in compared
    assert "in petrol" not in compared


def test_a_master_solution_is_not_called_dra(window):
    card = opened(window, "fire-hose-peo")
    assert card.comparison.table.rows[-1][0] == "Solution used"


def test_a_trial_on_a_made_up_line_says_so(window):
    started(window, "trial")
    assert "Pipe 1: outside diameter, wall, length" in labels(window.pages.currentWidget())
    press(window.pages.currentWidget(), "Change them")
    assert window.modes.currentIndex() == CALCULATE


def test_a_link_to_a_heading_of_the_manual_opens_at_that_heading(window):
    browser = window.show_manual().browser
    browser.setSource(QUrl("limits.md#upsets"))
    settle()
    assert browser.verticalScrollBar().value() > 0
    cursor = browser.document().find(QRegularExpression("^Upsets$"))
    assert browser.viewport().rect().contains(browser.cursorRect(cursor))


def test_set_points_that_do_not_fit_the_card_keep_their_pressure(window):
    card = opened(window, "hot-crude")
    enter(window, "Terminal " * 40, "line", 0, "name")
    assert "Set points: too many to list here" in card.notes.text()
    assert "at 815.1 psig or less" in card.notes.toolTip()
