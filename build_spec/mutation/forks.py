"""Each job runs in a fork of a process that has imported the libraries, but not drcalc."""

from __future__ import annotations

import contextlib
import gc
import importlib
import multiprocessing
import os
import resource
import signal
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from multiprocessing.connection import Connection, wait
from typing import Any, NoReturn, TypeVar

Name = TypeVar("Name")
Value = TypeVar("Value")

_LIBRARIES = (
    *("fluids", "ht", "matplotlib.figure", "mpmath", "numpy", "openpyxl", "pint", "pydantic.main", "pypdf", "pytest"),
    *("reportlab.platypus", "scipy.interpolate", "scipy.optimize", "scipy.stats", "wntr", "CoolProp.CoolProp"),
)
_MOST_MEMORY = 4 * 2**30


class Overtime(BaseException):
    """Not an `Exception`, so that the code under test does not catch it."""


def import_libraries() -> None:
    for name in _LIBRARIES:
        importlib.import_module(name)
    assert "drcalc" not in sys.modules
    gc.freeze()


@contextlib.contextmanager
def time_limit(usual_seconds: float) -> Iterator[None]:
    """In processor time, so that a busy machine catches no mutants."""

    def stop(*_: object) -> NoReturn:
        raise Overtime

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, 5 + 5 * usual_seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def in_forks(jobs: Mapping[Name, Callable[[], Value]], width: int) -> Iterator[tuple[Name, Value]]:
    """In the order in which they end."""
    context, waiting = multiprocessing.get_context("fork"), list(jobs)
    running: dict[Any, tuple[Name, multiprocessing.process.BaseProcess]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < width:
                name, (reader, writer) = waiting.pop(0), context.Pipe(duplex=False)
                running[reader] = name, context.Process(target=_work, args=(jobs[name], writer))
                running[reader][1].start()
                writer.close()
            ended: Any = wait(list(running))[0]
            try:
                value, error = ended.recv()
            except EOFError:
                value, error = None, "Its process died."
            name, process = running.pop(ended)
            process.join()
            if error:
                raise RuntimeError(f"{name}\n{error}")
            yield name, value
    finally:
        for _, process in running.values():
            process.kill()


def _work(job: Callable[[], object], writer: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    try:
        writer.send((job(), None))
    except BaseException:
        writer.send((None, traceback.format_exc()))
