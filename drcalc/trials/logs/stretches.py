"""The stretches of a log that the user leaves out, as a project holds them."""

from __future__ import annotations

import math

from drcalc.fields.reader import Reader
from drcalc.physics.constants import HOUR
from drcalc.project.tree import Tree
from drcalc.project.trial_spec import StretchSpec


def read_stretch(read: Reader[StretchSpec]) -> tuple[float, float]:
    start, end = read.value("start"), read.value("end")
    if end < start:
        read.refuse("end", "it cannot be before the stretch's start")
    return start, end


def typed_stretches(typed: list[Tree]) -> dict[int, tuple[float, float]]:
    """By their place in the list. One that is still being typed is passed over."""
    stretches = {place: read_stretch(Reader(StretchSpec(**stretch))) for place, stretch in enumerate(typed)}
    return {place: (start, end) for place, (start, end) in stretches.items() if start <= end}


def with_stretch(typed: list[Tree], start: float, end: float) -> list[Tree]:
    """One more, rounded outwards, and joined to those that it touches."""
    touched = {place: ends for place, ends in typed_stretches(typed).items() if ends[0] <= end and start <= ends[1]}
    start, end = min([start, *(ends[0] for ends in touched.values())]), max([end, *(e[1] for e in touched.values())])
    step = 10.0 ** math.floor(math.log10(max(end - start, 1e-3) / HOUR) - 1)
    first, last = max(math.floor(start / HOUR / step + 1e-6), 0), max(math.ceil(end / HOUR / step - 1e-6), 0)
    others = [stretch for place, stretch in enumerate(typed) if place not in touched]
    return [*others, {"start": f"{first * step:.10g} h", "end": f"{last * step:.10g} h"}]
