"""Keys in every step of a working, as a checker would. One that does not give its own answer is never printed."""

from __future__ import annotations

import math
from collections.abc import Mapping

from drcalc.errors import InputError, quoted
from drcalc.limits.limit import PRESSURE_TOLERANCE
from drcalc.report.symbols import Loss
from drcalc.units import kinds
from drcalc.units.display import Amount, Display
from drcalc.working import Step, Working, evaluate, parse

# As shares of the answer. A law that is solved by iteration or by quadrature comes less near than a sum does.
_OF_A_PRESSURE, _OF_ANOTHER_VALUE = 1e-5, 1e-3


def proved(working: Working, losses: Mapping[Loss, float] | None = None) -> Working:
    """`losses` are what the line's balance takes for this element, so its own steps must give the same."""
    for step in working.steps:
        if step.formula:
            _require_equal(working, step, evaluate(parse(step.formula), step.values), step.result)
    last_steps = {step.symbol: step for step in working.steps}
    for loss, lost in (losses or {}).items():
        if loss.symbol in last_steps:
            _require_equal(working, last_steps[loss.symbol], last_steps[loss.symbol].result, lost)
    return working


def _require_equal(working: Working, step: Step, worked: float, solved: float) -> None:
    is_pressure = step.kind in (kinds.PRESSURE, kinds.PRESSURE_DROP, kinds.ABSOLUTE_PRESSURE)
    share, least = (_OF_A_PRESSURE, PRESSURE_TOLERANCE) if is_pressure else (_OF_ANOTHER_VALUE, 1e-9)
    if not math.isclose(worked, solved, rel_tol=share, abs_tol=least):
        by_working, by_solver = (Display().say(Amount(value, step.kind, 6)) for value in (worked, solved))
        raise InputError(
            f"The sheet is not made, because its working does not reach its answer. In {quoted(working.title)}, the "
            f"step {quoted(step.title)} gives {by_working}, and the result has {by_solver}. This is a fault in drcalc "
            "and not in your inputs. Do not rely on this result, and please report it with the project."
        )
