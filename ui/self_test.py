"""Drives the real window through open, edit, save, reopen and PDF, so that a built program can prove itself."""

from __future__ import annotations

import io
import math
import os
import sys
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QMessageBox

import resources
from drcalc.errors import KeyPath
from drcalc.project.text_files import write_atomic
from drcalc.report.table import Table
from resources import EXAMPLES, MANUAL
from ui.forms.quantity_editor import QuantityEditor
from ui.results.canvas import Canvas
from ui.results.topics import TOPICS
from ui.window import ADDITIVES, CALCULATE, TRIALS, MainWindow
from ui.worker import settle

# The shared acceptance case "diesel, vendor curve", computed by a separate implementation.
_FLOW, _FRICTION, _UNTREATED = "426.4 m3/h", 2_903_012.0, 5_322_189.0
Checks = Iterator[tuple[str, bool]]


def type_into(window: MainWindow, path: KeyPath, text: str) -> None:
    editor = window.inputs.editor_at((*window.document.case_path, *path))
    assert isinstance(editor, QuantityEditor), path
    editor.edit.selectAll()
    plain = Qt.KeyboardModifier.NoModifier
    keys = [(Qt.Key.Key_Delete, ""), *((Qt.Key.Key_unknown, letter) for letter in text), (Qt.Key.Key_Return, "")]
    for key, letter in keys:
        QApplication.sendEvent(editor.edit, QKeyEvent(QEvent.Type.KeyPress, key, plain, letter))
    settle()


def _has_reference_numbers(window: MainWindow) -> bool:
    operation = window.document.result.operation if window.document.result else None
    if operation is None:
        return False
    pairs = (operation.friction, _FRICTION), (operation.untreated_friction, _UNTREATED)
    shown = window.results.answer.headline.text().replace(",", ".")
    return all(math.isclose(actual, wanted, rel_tol=1e-3) for actual, wanted in pairs) and "32.03 barg" in shown


def _has_chart(window: MainWindow) -> bool:
    return any(canvas.scene and canvas.scene.frame.chart is canvas.chart for canvas in window.findChildren(Canvas))


def _round_trip(window: MainWindow, folder: Path) -> Checks:
    from pypdf import PdfReader

    document = window.document
    window.files.open(EXAMPLES[0], is_example=True)
    type_into(window, ("line", 1, "length"), "-5")
    yield "a bad value withdraws the results", document.result is None and not window.results.tabs.isVisible()
    type_into(window, ("line", 1, "length"), "84 km")
    type_into(window, ("flow",), _FLOW)
    yield "an edit gives the reference numbers", _has_reference_numbers(window)
    yield "the chart is drawn", _has_chart(window)
    yield "window.png is written", window.grab().save(str(folder / "window.png"))
    edited = document.tree
    yield "the project is saved", window.files.save_to(folder / "project.drcalc")
    window.files.new()
    window.files.open(folder / "project.drcalc")
    settle()
    yield "it opens again unchanged", document.tree == edited and _has_reference_numbers(window)
    dialog = window.show_sheet()
    assert dialog
    settle()
    pdf = dialog.sheet.pdf if dialog.sheet else b""
    yield "the sheet is previewed", not dialog.picture.pixmap().isNull()
    dialog.accept()
    write_atomic(folder / "sheet.pdf", pdf)
    yield "the sheet's first page has the answer", "32.03 barg" in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    window.files.new()
    window.files.open(folder / "sheet.pdf")
    yield "the sheet restores the project", document.tree == edited


def _other_parts(window: MainWindow, folder: Path) -> Checks:
    """These load the libraries that a frozen build can lose."""
    from drcalc.report.export import export
    from drcalc.tables.files import read_grids

    window.files.open(EXAMPLES[1], is_example=True)
    settle()
    yield "a design survives its upsets", "No upset needs" in window.results.answer.upsets.text()
    steady_topics = [topic for topic in TOPICS if topic != "line-ups"]
    yield "every tab but the line-ups applies to the three stations", window.results.offered == steady_topics
    for topic in steady_topics:
        window.show_topic(topic)
        settle()
        blocks = window.results.pages.get(topic, window.results.overview).blocks
        yield f"the {topic} tab fills", bool(blocks) and all(block.title != "Not worked out" for block in blocks)
    window.modes.setCurrentIndex(ADDITIVES)
    settle()
    canvas = window.additives.findChild(Canvas)
    yield "a chart saves as SVG and PNG", bool(canvas and b"<svg" in canvas.as_file(".svg") and canvas.as_file(".png"))
    tables = [block for block in window.additives.page.blocks if isinstance(block, Table)]
    export(folder / "table.xlsx", tables, window.document.display)
    yield "a workbook is written and read", read_grids(folder / "table.xlsx")[0].rows[0][0] == tables[0].title
    window.files.open(resources.example("field-trial"), is_example=True)
    window.modes.setCurrentIndex(TRIALS)
    settle()
    fits = {fit.model: fit.regression.values for fit in window.trials.analysis.fits} if window.trials.analysis else {}
    # The example's readings are made up from b = 1.6, with noise.
    yield "a trial is fitted", math.isclose(fits.get("saturating", {}).get("b", 0), 1.6, rel_tol=0.03)
    window.modes.setCurrentIndex(CALCULATE)
    yield "the manual is there", (MANUAL / "index.md").is_file() and bool(window.show_manual().browser.toPlainText())


def _cheapest_operation(window: MainWindow, folder: Path) -> Checks:
    """It needs SciPy's SLSQP, which nothing else does."""
    window.files.open(resources.example("cheapest"), is_example=True)
    settle()
    planned, page = window.document.result, window.results.pages["line-ups"]
    assert planned and planned.costs
    yield "the line-up table fills", any(block.title.startswith("Line-up table") for block in page.blocks)
    offer = next(block.offers[0] for block in page.blocks if isinstance(block, Table) and block.offers)
    window.document.replace(offer.apply(window.document.tree, 0, display=window.document.display), offer.label, 1)
    settle()
    made = window.document.result
    is_the_same = made and made.costs and math.isclose(made.costs.total, planned.costs.total, rel_tol=1e-5)
    yield "a plan, made a case, passes and costs the same", bool(made and is_the_same and made.verdict == "pass")
    # A polished plan arrives with just its margin, which the search's grid alone would not.
    outlet = planned.operation.outlet if planned.operation else math.nan
    least = (list(planned.case.pipes.values())[-1].min_pressure or 0.0) + planned.case.margins.pressure
    yield "the plan is polished", math.isclose(outlet, least, abs_tol=100)


def self_test(folder: Path) -> int:
    lines: list[str] = []

    def close_dialog() -> None:
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            lines.append(f"FAILED: an unexpected dialog: {box.text()}")
            box.close()

    folder.mkdir(parents=True, exist_ok=True)
    sys.excepthook = lambda *error: lines.append("FAILED: " + "".join(traceback.format_exception(*error)))
    watchdog = QTimer(interval=500)
    watchdog.timeout.connect(close_dialog)
    watchdog.start()
    # The user's own settings and autosaved work are neither read nor changed.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["DRCALC_HOME"] = home
        window = MainWindow()
        window.show()
        try:
            for part in (_round_trip, _other_parts, _cheapest_operation):
                lines.extend(f"{'ok' if passed else 'FAILED'}: {name}" for name, passed in part(window, folder))
        except Exception:
            lines.append("FAILED: " + traceback.format_exc())
        window.document.undo_stack.setClean()
        window.close()
    (folder / "self-test.txt").write_text("\n".join(lines) + "\n", "utf-8")
    print("\n".join(lines))
    return int(any(line.startswith("FAILED") for line in lines))
