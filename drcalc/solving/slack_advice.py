"""What to do about a line that runs slack, or that cannot get its flow over a summit at all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from drcalc.findings import Notice
from drcalc.limits.breaches import breach, slack_in_words
from drcalc.limits.floors import choking_floors
from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit, broken, tightest
from drcalc.limits.rules import all_limits, pressure_bounds, pressure_limits
from drcalc.limits.rules.pressure import PACKED
from drcalc.line.case import Case
from drcalc.line.operation import Operation
from drcalc.line.pressures import Pressures, forward, pressures
from drcalc.physics.constants import STANDARD_ATMOSPHERE
from drcalc.solving.control import least_inlet
from drcalc.solving.solution import NoSolutionError
from drcalc.solving.solver import solve
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase


@dataclass(frozen=True)
class SlackAdvice:
    notice: Notice
    packed: tuple[float | None, float | None] = (None, None)
    best_flow: float | None = None


def summit_not_cleared(as_solved: Pressures) -> Limit | None:
    """The worst place at which this flow would need less than the vapour pressure. It then cannot happen."""
    summits = PACKED.bounds(as_solved.run)
    under = [bound.against(as_solved) for bound in summits if bound.spare(as_solved) < -PRESSURE_TOLERANCE]
    return tightest([limit for limit in under if limit.element in as_solved.run.pipes] or under)


def refuse_if_choked(as_solved: Pressures) -> None:
    """Raises NoSolutionError where a valve cannot pass the flow with the pressure that reaches it."""
    case = as_solved.run.case
    for floor in choking_floors(as_solved.run):
        if (lack := -float(floor.spare(as_solved))) > PRESSURE_TOLERANCE:
            figures = Amount(case.flow, kinds.FLOW), Amount(lack, kinds.PRESSURE_DROP, 3, "up")
            template = "{} chokes, so {} is impossible: it needs {} more before the valve."
            why = Phrase(template, case.line[floor.element].name, *figures)
            raise NoSolutionError(why, "Lower the flow or use a larger valve, or solve for the flow that it passes.")


def impossible_flow(asked: Case, as_solved: Pressures, worst: Limit) -> SlackAdvice:
    case = as_solved.run.case
    figures = Amount(case.flow, kinds.FLOW), Amount(case.inlet.pressure, kinds.PRESSURE)
    why = Phrase("{} is impossible from {} at the inlet. {}", *figures, breach(case, worst))
    if asked.is_design:
        return _before_the_unknown(asked, why, worst, all_limits(as_solved))
    return _packing(as_solved, why, worst)


def slack_line(operation: Operation, limits: Sequence[Limit]) -> SlackAdvice | None:
    """None for a packed line, and where slack flow is allowed."""
    worst = tightest(broken(limit for limit in limits if limit.code == "packed"))
    if worst is None:
        return None
    if operation.slack:
        stretches = slack_in_words(operation.case, operation.slack)
        why = Phrase("The line runs slack {}, which this case does not allow.", stretches)
    else:
        why = Phrase("The liquid flashes as it leaves the line. {}", breach(operation.case, worst))
    return _packing(operation.pressures, why, worst)


def _packing(as_solved: Pressures, why: Phrase, worst: Limit) -> SlackAdvice:
    """The end pressures that pack the line at this flow; or else the most that it carries packed."""
    run, case = as_solved.run, as_solved.run.case
    flow = Amount(case.flow, kinds.FLOW)
    packed = pressures(run, least_inlet(run, pressure_bounds(run)))
    ends = float(packed.inlet), float(packed.outlet)
    # The pressure that is typed for such a tank is the one over its liquid.
    with_levels = " A tank's is at its nozzle, with its level in it." * bool(case.inlet.level or case.outlet.level)
    if broken(pressure_limits(packed)):
        best = _capacity(case if case.solve_for == "flow" else case.between(inlet=max(ends[0], case.inlet.pressure)))
        advice = Phrase("End pressures alone cannot pack it at {} within its limits. {}", flow, _way_out(best))
        if best and best.flow > case.flow and case.is_heated:
            advice = Phrase("So slow a flow cools and thickens. {}", advice)
        return SlackAdvice(Notice("slack-line", why, advice, worst.element), best_flow=best.flow if best else None)
    best = _capacity(case) if case.solve_for == "flow" else None
    if case.solve_for == "flow" and ends[0] <= case.inlet.pressure + PRESSURE_TOLERANCE:
        advice = Phrase("A back-pressure of at least {} at the outlet packs it, at the same flow.", _enough(ends[1]))
    else:
        template = "At {} it stays packed with at least {} at the inlet and {} at the outlet."
        advice = Phrase(template, flow, *map(_enough, ends))
        advice = Phrase("{} Or keep the inlet as it is. {}", advice, _way_out(best)) if best else advice
    advice = Phrase("{}{}", advice, with_levels)
    return SlackAdvice(Notice("slack-line", why, advice, worst.element), ends, best.flow if best else None)


def _before_the_unknown(asked: Case, why: Phrase, worst: Limit, limits: Sequence[Limit]) -> SlackAdvice:
    """A design fails to clear a summit only where its unknown has no say, so the inlet pressure is what can mend it."""
    lacks = (-float(limit.margin) for limit in broken(limits) if limit.kind is kinds.PRESSURE and not limit.is_upper)
    inlet = asked.inlet.pressure + max(lacks)
    try:
        raised = forward(solve(asked.between(inlet=inlet)).running)
    except NoSolutionError:
        raised = None
    if raised and not broken(limit for limit in all_limits(raised) if limit.kind is kinds.PRESSURE):
        advice = Phrase("With at least {} at the inlet it gets through, and has an answer.", _enough(inlet))
        return SlackAdvice(Notice("slack-line", why, advice, worst.element), (inlet, float(raised.outlet)))
    advice = Phrase("Nothing that is solved for acts before that place. Lower the flow, or dose or pump before it.")
    return SlackAdvice(Notice("slack-line", why, advice, worst.element))


def _enough(pressure: float) -> Amount:
    """So that the figure shown, in any unit, is enough when it is typed back in with a flow that is rounded."""
    return Amount(pressure + 1e-5 * max(pressure, STANDARD_ATMOSPHERE), kinds.PRESSURE, 5, rounded="up")


def _capacity(case: Case) -> Case | None:
    outlet = case.liquid.least_pressure if case.solve_for == "outlet_pressure" else case.outlet.pressure
    line = case.between(outlet=outlet)
    try:
        return solve(replace(line, solve_for="capacity")).running
    except NoSolutionError:
        return None


def _way_out(best: Case | None) -> Phrase:
    if best is None:
        return Phrase("No other flow keeps them either: it needs a station, a reducing valve or a stronger pipe.")
    figures = Amount(best.flow, kinds.FLOW, rounded="down"), Amount(best.inlet.pressure, kinds.PRESSURE, rounded="up")
    template = "It carries at most {}, from {} at the inlet. Solve for the capacity to see the set points."
    return Phrase(template, *figures)
