"""One input of a case stepped through a range."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from drcalc.errors import FieldError, InputError, quoted
from drcalc.progress import Progress, tracked, unwatched
from drcalc.project.build import read_case
from drcalc.project.inputs import Input, case_inputs
from drcalc.project.tree import Tree, with_value
from drcalc.solving.calculate import calculate
from drcalc.solving.result import Result
from drcalc.units.convert import from_base, parse_quantity
from drcalc.units.numbers import format_number, parse_number, split_number

MOST_STEPS = 2000


def sweepable(tree: Tree, index: int) -> dict[str, Input]:
    """By the path within the case, such as "line.1.length"; a product's by "additives.ID.a"."""
    numbers = (item for item in case_inputs(tree, index) if item.declared.style in ("quantity", "count"))
    # The shortfall is only for an upset, so a sweep of it would say that it costs nothing.
    inputs = (item for item in numbers if item.path[-1] != "shortfall")
    return {".".join(map(str, item.path[2:] if item.path[0] == "cases" else item.path)): item for item in inputs}


def suggested_range(swept: Input) -> tuple[str, str]:
    try:
        number, unit = split_number(swept.text)
        value = parse_number(number)
    except InputError:
        return "", ""
    low, high = sorted((0.5 * value, 1.5 * value)) if value else (0.0, 1.0)
    return f"{format_number(low)} {unit}".strip(), f"{format_number(high)} {unit}".strip()


@dataclass(frozen=True)
class Sweep:
    unit: str
    values: list[float]
    """In that unit."""
    outcomes: list[Result | FieldError]


def outcome_of(tree: Tree, index: int) -> Result | FieldError:
    try:
        return calculate(read_case(tree, index))
    except FieldError as error:
        return error


def stepped(
    tree: Tree, index: int, swept: Input, ends: tuple[str, str], steps: int, progress: Progress = unwatched
) -> Sweep:
    kind = swept.declared.kind
    first, last = (parse_quantity(end, kind) for end in ends)
    if first.unit.form != last.unit.form:
        raise InputError(f"give both ends in one unit, not {quoted(ends[0])} and {quoted(ends[1])}")
    if not 2 <= steps <= MOST_STEPS:
        raise InputError(f"the number of steps must be from 2 to {MOST_STEPS}")
    low, high = (from_base(end.value, first.unit, kind) for end in (first, last))
    values = np.linspace(low, high, steps).tolist()
    typed = [f"{value:.12g} {first.unit.label}".strip() for value in values]
    outcomes = [outcome_of(with_value(tree, swept.path, text), index) for text in tracked(typed, progress)]
    return Sweep(first.unit.label, values, outcomes)
