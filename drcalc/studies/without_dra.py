"""The figures with no DRA that are shown beside a result."""

from __future__ import annotations

import functools

from drcalc.line.operation import Operation, operate
from drcalc.solving.calculate import assess
from drcalc.solving.result import Result
from drcalc.solving.solver import solved_values
from drcalc.studies.untreated import held_flow


@functools.lru_cache(maxsize=2)
def at_same_flow(result: Result) -> Operation | None:
    """With the heads or the inlet pressure that this takes. None where the line is not dosed. Several blocks ask."""
    held = held_flow(result) if result.operation and result.operation.case.is_dosed else None
    return held.operation if held else None


def same_answer(result: Result) -> float | None:
    """The first value that the case's own question gives with every skid stopped. None where none is valid."""
    found = assess(result.case.untreated())
    is_valid = found.status == "ok"
    return float(solved_values(found.case, found.operation.case)[0]) if found.operation and is_valid else None


def pumps_without_dra(result: Result) -> Operation | None:
    """Where the flow is the answer, the pumps run back up their curves. Otherwise they must still give the flow."""
    if result.case.solve_for not in ("flow", "capacity"):
        return at_same_flow(result)
    return operate(result.untreated_line) if result.untreated_line else None
