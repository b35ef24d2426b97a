"""Autosave. A copy of unsaved work lies beside a lock that dies with its program."""

from __future__ import annotations

import contextlib
import json
import logging
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from drcalc.project.files import as_bytes
from drcalc.project.text_files import write_atomic
from ui import preferences
from ui.document import Document

_DELAY_MS = 1000


def _lock(copy: Path) -> QLockFile | None:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    # Never stale by age: only when its program is gone.
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".origin")):
        with contextlib.suppress(OSError):
            path.unlink()


@dataclass(frozen=True)
class Orphan:
    """Work left by a program that did not close."""

    copy: Path

    def origin(self) -> tuple[Path | None, str]:
        """The file that it was opened from, and that file's stamp then."""
        try:
            name, stamp = json.loads(self.copy.with_suffix(".origin").read_text("utf-8"))
            return Path(name) if name else None, str(stamp)
        except (OSError, ValueError, TypeError):
            return None, ""

    def discard(self) -> None:
        _remove(self.copy)


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.folder = document, preferences.home() / "recovery"
        self.copy = self.folder / f"{uuid.uuid4().hex}.json"
        self._lock: QLockFile | None = None
        self.timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self.timer.timeout.connect(self.write)
        document.changed.connect(self._soon)
        document.undo_stack.cleanChanged.connect(self._soon)

    def _soon(self) -> None:
        # Not restarted, so that steady typing is saved too.
        if not self.timer.isActive():
            self.timer.start()

    def write(self) -> bool:
        document = self.document
        if document.undo_stack.isClean():
            _remove(self.copy)
            return True
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._lock = self._lock or _lock(self.copy)
            origin = json.dumps([str(document.path or ""), document.stamp])
            write_atomic(self.copy.with_suffix(".origin"), origin.encode())
            write_atomic(self.copy, as_bytes(document.tree))
        except OSError as error:
            logging.getLogger("drcalc").warning("Autosave failed: %s", error)
            self.failed.emit("Autosave is failing, so save your work yourself.")
            return False
        return True

    def close(self) -> None:
        self.timer.stop()
        _remove(self.copy)
        if self._lock:
            self._lock.unlock()

    def orphans(self) -> Iterator[Orphan]:
        """Each is locked while it is offered."""
        for copy in sorted(self.folder.glob("*.json")):
            if copy != self.copy and (lock := _lock(copy)):
                try:
                    yield Orphan(copy)
                finally:
                    lock.unlock()
