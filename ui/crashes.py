"""An unexpected error is logged and shown, and the work is kept."""

from __future__ import annotations

import contextlib
import logging
import sys
from collections.abc import Callable
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QWidget

from drcalc import __version__
from ui import preferences
from ui.widgets import ask


def log_path() -> Path:
    return preferences.home() / "drcalc.log"


def install(window: QWidget, keep_work: Callable[[], bool]) -> None:
    log, is_showing = logging.getLogger("drcalc"), False
    with contextlib.suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=2**20, backupCount=1, encoding="utf-8", delay=True)
        handler.setFormatter(logging.Formatter(f"%(asctime)s drcalc {__version__} %(message)s"))
        log.addHandler(handler)

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        nonlocal is_showing
        log.error("Unexpected error", exc_info=(kind, error, trace))
        # An error while painting would otherwise open dialogs without end.
        if is_showing:
            return
        is_showing = True
        try:
            state = "is still open, and a copy is autosaved" if keep_work() else "is still open: save it now"
            text = f"{kind.__name__}: {str(error)[:300]}\n\nYour work {state}. The details are in\n{log_path()}"
            ask(window, "Unexpected error", text)
        finally:
            is_showing = False

    sys.excepthook = report
