"""Work off the window's thread. Only the newest job of a runner is heard from."""

from __future__ import annotations

import functools
import threading
import time
import weakref
from collections.abc import Callable, Iterable
from typing import Any

import shiboken6
from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal

from drcalc.errors import FieldError, InputError
from drcalc.progress import Progress

Job = Callable[[Progress], Iterable[Any]]
Slot = Callable[[Any], object]

_working: set[threading.Thread] = set()
_pauses: weakref.WeakSet[QTimer] = weakref.WeakSet()


class _Cancelled(BaseException):
    pass


class _Post(QObject):
    """Outlives every runner, so that a thread never signals through a deleted object."""

    sent = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.sent.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def _deliver(self, call: Callable[[], None]) -> None:
        call()


@functools.cache
def _post() -> _Post:
    return _Post()


class Runner(QObject):
    yielded = Signal(object)
    """Each thing that the job yields."""
    progressed = Signal(float)
    refused = Signal(object)
    """The faults, just before `finished`, if the job's input was refused at some fields."""
    finished = Signal(str)
    """With the reason, if the job's input was refused."""

    def __init__(self, parent: QObject, on_yielded: Slot, on_finished: Slot | None = None) -> None:
        super().__init__(parent)
        self.yielded.connect(on_yielded)
        if on_finished:
            self.finished.connect(on_finished)
        self._post, self._lock = _post(), threading.Lock()
        self._number, self._is_running = 0, False
        self._next: tuple[int, Job] | None = None
        self.is_busy = False

    def start(self, job: Job) -> None:
        with self._lock:
            self._number += 1
            self._next, self.is_busy = (self._number, job), True
            if not self._is_running:
                self._is_running = True
                thread = threading.Thread(target=self._work, daemon=True)
                _working.add(thread)
                thread.start()

    def cancel(self) -> None:
        with self._lock:
            self._number += 1
            self._next, self.is_busy = None, False

    def _is_current(self, number: int) -> bool:
        return number == self._number and shiboken6.isValid(self)

    def _work(self) -> None:
        while True:
            with self._lock:
                waiting, self._next = self._next, None
                if waiting is None:
                    self._is_running = False
                    _working.discard(threading.current_thread())
                    return
            self._run(*waiting)

    def _run(self, number: int, job: Job) -> None:
        def send(call: Callable[[Any], None], value: object) -> None:
            self._post.sent.emit(lambda: call(value) if self._is_current(number) else None)

        def progress(share: float) -> None:
            if not self._is_current(number):
                raise _Cancelled
            send(lambda value: self.progressed.emit(value), share)

        try:
            for item in job(progress):
                if not self._is_current(number):
                    return
                send(lambda value: self.yielded.emit(value), item)
            send(self._finish, "")
        except _Cancelled:
            pass
        except InputError as error:
            if isinstance(error, FieldError):
                send(lambda faults: self.refused.emit(faults), error.faults)
            send(self._finish, str(error))
        except Exception as error:
            send(self._fail, error)

    def _finish(self, reason: str) -> None:
        self.is_busy = False
        self.finished.emit(reason)

    def _fail(self, error: Exception) -> None:
        self._finish("an unexpected error stopped this calculation")
        raise error


class Pause(QTimer):
    """Puts off work that should wait for the typing to stop."""

    def __init__(self, parent: QObject, milliseconds: int) -> None:
        super().__init__(parent, singleShot=True, interval=milliseconds)
        _pauses.add(self)


def _cut_pauses_short() -> None:
    for pause in list(_pauses):
        if shiboken6.isValid(pause) and pause.isActive():
            pause.stop()
            pause.timeout.emit()


def settle(seconds: float = 120) -> None:
    """Handle events until no job is left: for the self-test, tests and screenshots."""
    quiet, deadline = 0, time.monotonic() + seconds
    # A repaint, which starts a chart's job, can be some milliseconds away.
    while quiet < 8 and time.monotonic() < deadline:
        was_working = bool(_working)
        if quiet:
            _cut_pauses_short()
        QCoreApplication.processEvents()
        quiet = 0 if was_working or _working else quiet + 1
        time.sleep(0.002)


def stop_all(window: QObject, seconds: float = 3) -> None:
    """A thread that is still drawing while Python shuts down can crash it."""
    for runner in window.findChildren(Runner):
        runner.cancel()
    deadline = time.monotonic() + seconds
    for thread in list(_working):
        thread.join(max(deadline - time.monotonic(), 0))
