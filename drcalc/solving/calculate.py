"""From a case to its result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from drcalc.findings import Assumption, Notice
from drcalc.limits.limit import Key, broken
from drcalc.limits.margins import short_of_margin
from drcalc.line.case import CHEAPEST, Case
from drcalc.line.march import march
from drcalc.line.operation import Operation
from drcalc.progress import Progress, unwatched
from drcalc.solving import designs
from drcalc.solving.cheapest.operation import cheapest_plans
from drcalc.solving.cheapest.plan import Plan
from drcalc.solving.cost import Costs, costs_of, missing_prices
from drcalc.solving.held import Held
from drcalc.solving.judging import judge
from drcalc.solving.margins import with_margins_in_reach
from drcalc.solving.result import Result
from drcalc.solving.savings import Savings
from drcalc.solving.solution import NoSolutionError, Solution
from drcalc.solving.solver import solve, with_target_flow
from drcalc.solving.uncertainty import ranges
from drcalc.solving.unchosen_pumps import Costing
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase


def calculate(case: Case, progress: Progress = unwatched) -> Result:
    """The whole result: the line as it runs, beside the same line untreated."""
    result = assess(case, progress, finds_a_cure=True)
    operation, solution = result.operation, result.solution
    if operation is None or solution is None:
        return result
    if result.savings and case.solve_for in CHEAPEST:
        # It is part of the answer, so it is found here and not on the window's thread.
        _ = result.savings.no_dra
    solved = solution.available
    line = _untreated_line(result, operation, solution)
    untreated = _capacity(line, result.excused) if line else solution
    is_curved = any(pump.curve for pump in solved.running_pumps.values())
    at_equal_head = partial(_at_equal_head, line, operation, result.excused) if line and is_curved else None
    compared = replace(
        result,
        untreated_flow=untreated.running.flow if untreated else None,
        untreated_line=untreated.running if untreated else None,
        untreated_bottleneck=untreated.bottleneck if untreated else None,
        find_flow_at_equal_head=at_equal_head,
        fresh_reduction=_fresh_reduction(solved) if Assumption.SCISSION in result.assumptions else None,
        ranges=ranges(result.case, solution) if solved.is_dosed else None,
    )
    return replace(compared, notices=(*compared.notices, *_untreated_stall(compared)))


def _untreated_stall(result: Result) -> Iterator[Notice]:
    if result.untreated_flow and result.stalls_at(result.untreated_flow):
        flow = Amount(result.untreated_flow, kinds.FLOW, 3)
        why = Phrase("With no DRA the line cools and stalls, at {}, so no flow increase is given.", flow)
        yield Notice("stalled", why, "The flow depends on the dosing never stopping for long. See the upsets.")


def assess(case: Case, progress: Progress = unwatched, *, finds_a_cure: bool = False) -> Result:
    """Solve, judge and cost, with no comparisons. The cure for a design that cannot survive takes many more designs."""
    try:
        case = with_target_flow(case)
        case = with_margins_in_reach(case)
        result = _of_plans(case, cheapest_plans(case, progress)) if case.is_planned else judge(case, solve(case))
    except NoSolutionError as failure:
        return _unsolved(case, _before_survival(failure) if case.survives_upsets else failure)
    result = _with_costs(result)
    return _surviving(result, progress, finds_a_cure) if case.survives_upsets and result.status == "ok" else result


def _unsolved(case: Case, failure: NoSolutionError) -> Result:
    notices = (Notice("no-solution", failure.why, failure.advice), *_idle_additives(case))
    return Result(case, "no-solution", notices, best_flow=failure.best_flow, best_doses=failure.best_doses)


def _before_survival(failure: NoSolutionError) -> NoSolutionError:
    """A flow that is offered here has not been through its upsets."""
    if not failure.best_flow:
        return failure
    return replace(failure, advice=Phrase("{} Surviving its upsets may take a lower flow than that.", failure.advice))


def _surviving(bare: Result, progress: Progress, finds_a_cure: bool) -> Result:
    # Imported here, so that the first numbers of any other case do not wait for it.
    from drcalc.solving.surviving.answer import Refusal, surviving

    result = surviving(bare, progress, finds_a_cure)
    if isinstance(result, Refusal):
        return replace(_unsolved(bare.case, result.failure), without_survival=bare, surviving_instead=result.cured)
    return replace(_with_costs(_of_plans(bare.case, result.plans) if bare.plans else result), without_survival=bare)


def _of_plans(case: Case, plans: Sequence[Plan]) -> Result:
    """With a tariff, the figures are the busiest period's, unless another fails. The warnings are of them all."""
    judged = {shift: judge(case, shift.solution) for shift in plans[0].running}
    shown = max(judged, key=lambda shift: (judged[shift].verdict == "fail", shift.line_up.flow))
    notices = list(judged[shown].notices)
    for shift, other in judged.items():
        said = {(notice.code, notice.element) for notice in notices} | {("pressure-to-spare", None)}
        new = (notice for notice in other.notices if (notice.code, notice.element) not in said)
        notices += [replace(notice, why=Phrase("In {}: {}", shift.period.name, notice.why)) for notice in new]
    assumed = [assumption for other in judged.values() for assumption in other.assumptions]
    assumed += [Assumption.AFFINITY] * any(shift.line_up.speeds for shift in judged)
    assumed += [Assumption.TARIFF] * plans[0].has_periods
    assumptions = tuple(dict.fromkeys(assumed))
    return replace(judged[shown], notices=tuple(notices), assumptions=assumptions, plans=tuple(plans), shift=shown)


def _with_costs(result: Result) -> Result:
    if result.operation is None or result.solution is None or missing_prices(result.operation.case):
        return result
    line = replace(result.solution.available, allows_slack=result.may_run_slack)
    if result.plans:
        line = result.case
        costs: Costs | None = result.plans[0].costs
    elif line.pumps:
        costs = costs_of([result.operation.pressures.run])
    else:
        costs = Costing(line.weakened(), result.excused).with_no_pump()
    # A saving is never against a line that breaks a limit, unless no way of running could keep that one.
    out_of_reach = (
        limit for limit in short_of_margin(result.operation.pressures) if limit.key not in line.margins.waived
    )
    unkept = *broken(result.limits), *out_of_reach
    unchangeable = (limit for limit in unkept if not limit.rule.follows_the_flow(line, limit.element))
    savings = Savings(line, costs, frozenset(limit.key for limit in unchangeable), result.plans) if costs else None
    return replace(result, costs=costs, savings=savings)


def _idle_additives(case: Case) -> list[Notice]:
    """A likely reason why a case has no solution."""
    why = "No effect is counted for this additive in this liquid."
    idle = (index for index, skid in case.injections.items() if not skid.additive.is_credited(case.liquid))
    return [Notice("no-credit", why, "Choose another.", index) for index in idle]


def _untreated_line(result: Result, operation: Operation, solution: Solution) -> Case | None:
    """None where the additive changes nothing.

    Beside a capacity it keeps the same margin and shutdowns. Beside a flow that is asked for it keeps none, as a
    target such as +20 % is over that.
    """
    if operation.friction == operation.untreated_friction and result.case.flow_gain is None:
        return None
    untreated = replace(solution.available.untreated(), solve_for="capacity", allows_slack=result.may_run_slack)
    if result.case.solve_for == "capacity":
        return Held(ceilings=solution.held.ceilings).put_on(untreated)
    untreated = untreated.without_caution()
    keeps_its_outlet = result.case.solve_for in ("flow", "dose", "cheapest_operation", "set_points")
    return untreated if keeps_its_outlet else untreated.between(outlet=operation.outlet)


def _at_equal_head(untreated: Case, operation: Operation, excused: frozenset[Key]) -> float | None:
    at_fixed_head = {
        index: replace(untreated.pumps[index], curve=None, head=duty.head, efficiency=duty.efficiency)
        for index, duty in operation.pumps.items()
        if duty.pump.curve
    }
    solution = _capacity(untreated.with_elements(at_fixed_head), excused)
    return solution.running.flow if solution else None


def _capacity(case: Case, excused: frozenset[Key]) -> Solution | None:
    try:
        return designs.settled_capacity(case, excused)
    except NoSolutionError:
        return None


def _fresh_reduction(solved: Case) -> float:
    for additive in solved.additives:
        solved = solved.with_additive(additive, replace(additive, law=additive.law.unbreakable()))
    return float(march(solved, solved.flow).reduction)
