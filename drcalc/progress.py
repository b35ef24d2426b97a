"""How long work tells its caller how far it has come, and is cancelled."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[float], None]
"""Told the share that is done. It may raise, to cancel the work."""


def unwatched(share: float) -> None:
    pass


def tracked(items: Sequence[Item], progress: Progress) -> Iterator[Item]:
    for done, item in enumerate(items):
        progress(done / len(items))
        yield item


def within(progress: Progress, start: float, end: float) -> Progress:
    """For a step that is only this part of the whole."""
    return lambda share: progress(start + share * (end - start))
