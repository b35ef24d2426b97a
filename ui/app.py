"""Starts the window."""

from __future__ import annotations

import argparse
import gc
import os
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from drcalc.threads import use_one_thread

_LOADING_SECONDS = 3
NO_DISPLAY = (
    "drcalc: there is no display, so the window cannot open. The command line needs none:\n"
    "    drcalc run PROJECT.json        (or: python -m drcalc run PROJECT.json)"
)


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def tune_interpreter() -> None:
    # At Python's own setting, the window's thread waits 5 ms for a calculation at each call from Qt.
    sys.setswitchinterval(0.0005)
    # Collecting garbage would take a fifth of the launch, and later stall typing by walking through the libraries.
    gc.disable()
    timer = threading.Timer(_LOADING_SECONDS, _collect_only_what_is_new)
    timer.daemon = True
    timer.start()


def _collect_only_what_is_new() -> None:
    gc.freeze()
    gc.enable()


def main(arguments: Sequence[str] | None = None) -> int:
    use_one_thread()
    # A windowed exe has no console.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    parser = argparse.ArgumentParser(description="Calculator for drag-reducing additives in liquid pipelines.")
    parser.add_argument("project", nargs="?", type=Path, help="a project, or a sheet that carries one")
    parser.add_argument("--self-test", type=Path, metavar="DIR", help="drive the window, and leave its output in DIR")
    options = parser.parse_args(arguments)
    if options.self_test and not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if not has_display():
        print(NO_DISPLAY, file=sys.stderr)
        return 2
    tune_interpreter()

    from PySide6.QtCore import QTimer

    from ui import crashes, theme
    from ui.window import MainWindow, application

    app = application()
    if options.self_test:
        from ui.self_test import self_test

        return self_test(options.self_test)
    with theme.styled_afterwards(app):
        window = MainWindow()
    crashes.install(window, window.recovery.write)
    window.show()
    QTimer.singleShot(0, lambda: window.files.start(options.project))
    return app.exec()
