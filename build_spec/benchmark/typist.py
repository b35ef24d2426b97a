"""Uses the real window as a typist does, and prints what that took. Linux only."""

from __future__ import annotations

import gc
import json
import re
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest

from resources import EXAMPLES
from ui.app import tune_interpreter
from ui.forms.quantity_editor import QuantityEditor
from ui.window import MainWindow, application
from ui.worker import settle


def _wait(is_done: Callable[[], object]) -> float:
    loop, timer = QEventLoop(), QTimer(interval=1)
    timer.timeout.connect(lambda: loop.quit() if is_done() else None)
    timer.start()
    loop.exec()
    return time.perf_counter()


def _edits(window: MainWindow) -> dict[str, float]:
    """Medians. The wait of a key is the worst in a burst of typing, while the last edits are still being worked out."""
    window.show_topic("overview")
    settle()
    editor = window.inputs.editor_at(("cases", 0, "outlet", "pressure"))
    board = window.results.overview.board
    canvas = (board.friction if board.friction.isVisible() else board.gradient).canvas
    assert isinstance(editor, QuantityEditor)
    typed = float(editor.edit.text())

    def type_digit(number: int) -> None:
        editor.edit.selectAll()
        QTest.keyClicks(editor.edit, str(round(typed) % 9 + 1 - number % 2))

    numbers, charts, keys = [], [], []
    for number in range(15):
        old, start = canvas.scene, time.perf_counter()
        type_digit(number)
        _wait(lambda: window.document.outcome)
        window.results.answer.repaint()
        numbers.append(time.perf_counter() - start)
        charts.append(_wait(lambda old=old: canvas.scene is not old) - start)  # type: ignore[misc]
        settle()
    for number in range(1, 21):
        due = time.perf_counter() + 0.1
        _wait(lambda due=due: time.perf_counter() >= due)  # type: ignore[misc]
        type_digit(number)
        editor.edit.repaint()
        keys.append(time.perf_counter() - due)
    return {"numbers": statistics.median(numbers), "chart": statistics.median(charts), "key": max(keys)}


def main() -> None:
    tune_interpreter()
    application()
    window, largest = MainWindow(), max(EXAMPLES, key=lambda path: len(str(json.loads(path.read_bytes())["cases"])))
    window.resize(1366, 728)
    window.show()
    _wait(gc.isenabled)
    found = {}
    for example in EXAMPLES if sys.argv[1] == "edits" else (largest,):
        window.files.open(example, is_example=True)
        settle()
        if sys.argv[1] == "edits":
            found[window.files.name] = _edits(window)
            window.document.undo_stack.setClean()
    for topic in () if found else window.results.offered:
        window.show_topic(topic)
        settle()
    peak = 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    print(json.dumps(found or peak))
    window.close()


if __name__ == "__main__":
    main()
