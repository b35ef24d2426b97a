import pytest
from PySide6.QtGui import QGuiApplication

from drcalc.tables.columns import TRIAL
from drcalc.tables.vendor_table import pasted_product
from tests.helpers import CASES
from tests.ui.driving import pick
from ui.dialogs.table_import import TableImport
from ui.worker import settle


def _imported(window, text):
    dialog = TableImport(window, "Readings", TRIAL)
    QGuiApplication.clipboard().setText(text)
    dialog.paste()
    return dialog.ask()


def test_tags_are_chosen_once_and_remembered_in_any_order(window, user):
    def choose(dialog):
        assert not dialog.ok.isEnabled()
        for key, place, unit in (("flow", "1", "m³/h"), ("injection_rate", "2", "L/h"), ("pressure_drop", "3", "bar")):
            pick(dialog.chooser.columns[key], place)
            pick(dialog.chooser.units[key], unit)

    def forget(dialog):
        assert "last time" in dialog.status.text()
        dialog.forget.click()
        settle()

    user.in_table_dialog = choose
    first = _imported(window, "Time,A.F1,A.F2,A.P3\n08:00,444,2.2,50")
    user.in_table_dialog = lambda dialog: None
    later = "A.P3,B.T4,Time,A.F2,A.F1\n45,20,09:00,4.4,445"
    again = _imported(window, later)
    assert again.units == first.units == {"flow": "m³/h", "injection_rate": "L/h", "pressure_drop": "bar"}
    assert [values[0] for values in again.columns.values()] == [445, 4.4, 45]
    assert _imported(window, later.replace("A.F2", "C.F2")) is None
    user.in_table_dialog = forget
    assert _imported(window, later) is None
    user.in_table_dialog = lambda dialog: None
    assert _imported(window, later) is None


def test_a_dropped_route_becomes_the_pipes_profile(window, user):
    window.open_dropped(CASES / "tables/route.kmz")
    settle()
    assert window.document.result.case.pipes[1].length == pytest.approx(22_246, rel=1e-4)


def test_a_pasted_survey_brings_its_sections(window, user):
    path = (*window.document.case_path, "line", 1)
    size = {"outside_diameter": "323.9 mm", "wall": "9.5 mm", "roughness": "0.045 mm", "length": "1 km"}
    window.document.set(path, {"kind": "pipe", **size}, "Pipe")
    window.document.select(1)
    QGuiApplication.clipboard().setText("KP\tElevation (m)\tWall (mm)\tGrade\n0\t0\t9.5\tX52\n20\t9\t7.1\t\n50\t5\t\t")
    window.inputs.element.paste_table()
    settle()
    sections = window.document.result.case.pipes[1].sections
    assert [(section.start, section.grade) for section in sections] == [(0, "X52"), (20_000, "X52")]
    assert sections[1].bore == pytest.approx(0.3239 - 2 * 0.0071)


def test_a_vendors_columns_by_viscosity_make_a_product():
    product = pasted_product("Dose (ppmv)\t%DR at 2 cSt\t%DR at 20 cSt\n5\t29\t20\n10\t40\t30")
    assert (product["model"], product["dose_basis"]) == ("table-by-viscosity", "product-volume")
    assert product["curves"][1] == {
        "viscosity": "20 cSt",
        "points": [{"dose": "5 ppmv", "drag_reduction": "20 %"}, {"dose": "10 ppmv", "drag_reduction": "30 %"}],
    }


def test_a_historians_export_goes_from_a_drop_to_a_fit(window, user):
    tags = {"flow": "m³/h", "injection_rate": "L/h", "inlet_pressure": "barg", "outlet_pressure": "barg"}

    def choose(dialog):
        for place, (key, unit) in enumerate(tags.items(), 1):
            pick(dialog.chooser.columns[key], str(place))
            pick(dialog.chooser.units[key], unit)
        assert "tick the box" in dialog.fault.text()
        dialog.skip.click()

    window.files.open(CASES / "tables/line.json")
    user.in_table_dialog = choose
    window.open_dropped(CASES / "tables/log-from-a-historian.csv")
    window.document.set(("trials", 0, "product_density"), "900 kg/m3", "Density")
    settle()
    fits = {fit.model: fit.regression.values for fit in window.trials.analysis.fits}
    assert fits["saturating"] == pytest.approx({"a": 9, "b": 1.6}, rel=0.03)
