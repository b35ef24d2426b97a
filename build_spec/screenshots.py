"""Writes docs/images from the real window and a real sheet."""

from __future__ import annotations

import io
import json
import os
import tempfile

from PIL import Image
from PySide6.QtCore import QBuffer, QLocale
from PySide6.QtGui import QImage

from build_spec.tasks import ROOT
from drcalc.project.starts import new_project
from drcalc.project.tree import Tree, without
from resources import example
from ui.dialogs.pdf_pages import page_image
from ui.window import TRIALS, MainWindow, application
from ui.worker import settle

_IMAGES = ROOT / "docs" / "images"
# By picture: the word in its example's file name, the element that is selected, and the tab.
_SHOWN = {
    "window": ("three-stations", 0, "overview"),
    "line": ("hot-crude", 2, "line"),
    "timeline": ("products", 1, "timeline"),
    "line-ups": ("cheapest", 0, "line-ups"),
}
# The vendor's curve of docs/size-a-pump.md: m³/h, head in m, efficiency in %, NPSHr in m.
_PUMP_CURVE = (0, 80, 0, 2), (100, 76, 62, 2.5), (180, 66, 76, 3.5), (260, 48, 71, 6)


def _save(image: QImage, name: str) -> None:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    picture = Image.open(io.BytesIO(bytes(buffer.data().data()))).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3).save(_IMAGES / f"{name}.png", optimize=True)


def _open(window: MainWindow, word: str) -> None:
    window.files.open(example(word), is_example=True)


def _sized_pump() -> Tree:
    """Where the worked example of docs/size-a-pump.md ends."""
    tree = new_project("pump")
    case = tree["cases"][0]
    curve = [
        {"flow": f"{flow} m³/h", "head": f"{head} m", "efficiency": f"{share} %", "npsh_required": f"{npsh} m"}
        for flow, head, share, npsh in _PUMP_CURVE
    ]
    skid = {"kind": "injection", "additive": "peo-wsr301", "dose": "10 ppm"}
    line = [{"kind": "pump", "curve": curve}, skid, case["line"][1] | {"length": "2.4 km", "rise": "35 m"}]
    case = without(case, ["flow"]) | {"solve_for": "flow", "line": line}
    # Plain JSON has none of the marks of a starting value, as after "They are right".
    return tree | {"cases": [json.loads(json.dumps(case))]}


def _save_tab(window: MainWindow, topic: str, name: str) -> None:
    settle()
    window.show_topic(topic)
    settle()
    _save(window.grab().toImage(), name)


def _write(window: MainWindow) -> None:
    for name, (word, element, topic) in _SHOWN.items():
        _open(window, word)
        window.document.select(element)
        _save_tab(window, topic, name)
    window.document.load(_sized_pump(), None)
    _save_tab(window, "pumps", "pump")
    _open(window, "field-log")
    window.modes.setCurrentIndex(TRIALS)
    settle()
    _save(window.grab().toImage(), "trial")
    _open(window, "three-stations")
    dialog = window.show_sheet()
    assert dialog
    settle()
    assert dialog.sheet
    _save(page_image(dialog.sheet.pdf, 0, 90), "sheet")
    dialog.accept()


def main() -> None:
    _IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["DRCALC_HOME"] = home
        QLocale.setDefault(QLocale("en_GB"))
        application()
        window = MainWindow()
        window.resize(1366, 728)
        window.show()
        _write(window)
        window.close()


if __name__ == "__main__":
    main()
