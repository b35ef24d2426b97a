"""Carries the uncertainty of a fitted additive through to the answer, to first order."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from drcalc.additives.record import Spread
from drcalc.line.case import Case
from drcalc.line.march import march
from drcalc.solving.result import Ranges
from drcalc.solving.solution import NoSolutionError, Solution
from drcalc.solving.solver import solve, solved_values


def ranges(asked: Case, solution: Solution) -> Ranges | None:
    """A design that survives its upsets is solved again with the set points that it has."""
    case, solved = solution.held.put_on(asked), solution.running
    changes = [
        (additive, replace(additive, law=law, decay=decay))
        for additive in case.additives
        if additive.spread
        for law, decay in additive.spread.moved
    ]
    if not changes:
        return None
    reduction = float(march(solved, solved.flow).reduction)
    moved = [float(march(solved.with_additive(*change), solved.flow).reduction) for change in changes]
    width = float(np.linalg.norm(np.array(moved) - reduction)) / Spread.STEP
    reductions = (reduction - width, reduction + width)
    if case.is_planned:
        # A weaker product may call for other units, so the doses have no range of their own.
        return Ranges((), reductions)
    values = solved_values(case, solved)
    try:
        others = np.array([solved_values(case, solve(case.with_additive(*change)).running) for change in changes])
    except NoSolutionError:
        return Ranges(((None, None),) * values.size, reductions)
    widths = np.linalg.norm(others - values, axis=0) / Spread.STEP
    if "dose" not in case.solve_for:
        return Ranges(tuple(zip((values - widths).tolist(), (values + widths).tolist(), strict=True)), reductions)
    # A dose curve flattens, so the range is even in the logarithm of the dose.
    factors = np.exp(np.minimum(widths / np.where(values > 0, values, np.inf), 50))
    tops = [injection.highest_dose for injection in case.injections.values() if injection.is_open]
    ends = zip((values / factors).tolist(), (values * factors).tolist(), tops, strict=True)
    return Ranges(tuple((low, high if high <= top else None) for low, high, top in ends), reductions)
