"""How times are taken and reported."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Iterator

Rows = Iterator[tuple[str, str, str, bool | None]]
"""What, the measurement, the target, and whether it is met."""


def median_seconds(*jobs: Callable[[], object], runs: int = 7) -> list[float]:
    """The jobs take turns, so that a busy machine slows all alike. Each has one run first to warm up."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(runs + 1):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.{int(seconds < 0.01)}f} ms"
