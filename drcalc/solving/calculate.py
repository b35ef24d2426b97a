"""From a case to its result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from drcalc.findings import Assumption, Finding, Notice
from drcalc.limits.additive_notices import additive_findings
from drcalc.limits.breaches import limit_notices
from drcalc.limits.checks import Check, checks_of
from drcalc.limits.doubt_notices import doubt_notices
from drcalc.limits.doubts import doubts_of
from drcalc.limits.evidence import evidence
from drcalc.limits.heat_notices import heat_findings
from drcalc.limits.limit import Key, broken
from drcalc.limits.line_notices import line_findings
from drcalc.limits.rules import all_limits
from drcalc.line.case import CHEAPEST, Case
from drcalc.line.march import march
from drcalc.line.operation import Operation, operate
from drcalc.progress import Progress, unwatched
from drcalc.solving import designs
from drcalc.solving.cheapest.operation import cheapest_plans
from drcalc.solving.cost import Costs, costs_of, missing_prices
from drcalc.solving.flows import flow_limits, flow_setting_limits
from drcalc.solving.result import Result
from drcalc.solving.savings import Savings
from drcalc.solving.slack_advice import impossible_flow, refuse_if_choked, slack_line, summit_not_cleared
from drcalc.solving.solution import NoSolutionError, Solution
from drcalc.solving.solver import solve, with_target_flow
from drcalc.solving.uncertainty import ranges
from drcalc.solving.unchosen_pumps import Costing
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

_GRAVEST = (
    *("slack-line", "over-pressure", "additive-limit", "npsh", "low-suction", "motor-overload", "run-out"),
    *("choked", "skid-capacity", "scission", "critical-shear", "pour-point"),
)


def calculate(case: Case, progress: Progress = unwatched) -> Result:
    """The whole result: the line as it runs, beside the same line untreated."""
    result = assess(case, progress)
    operation, solution = result.operation, result.solution
    if operation is None or solution is None:
        return result
    if result.savings and case.solve_for in CHEAPEST:
        # It is part of the answer, so it is found here and not on the window's thread.
        _ = result.savings.no_dra
    solved = solution.available
    line = _untreated_line(result, operation, solved)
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
        ranges=ranges(result.case, operation.case) if solved.is_dosed else None,
    )
    return replace(compared, notices=(*compared.notices, *_untreated_stall(compared)))


def _untreated_stall(result: Result) -> Iterator[Notice]:
    if result.untreated_flow and result.stalls_at(result.untreated_flow):
        flow = Amount(result.untreated_flow, kinds.FLOW, 3)
        why = Phrase("With no DRA the line cools and stalls, at {}, so no flow increase is given.", flow)
        yield Notice("stalled", why, "The flow depends on the dosing never stopping for long. See the upsets.")


def assess(case: Case, progress: Progress = unwatched) -> Result:
    """Solve, judge and cost, with no comparisons."""
    try:
        case = with_target_flow(case)
        result = _planned(case, progress) if case.solve_for == "cheapest_operation" else judge(case, solve(case))
        return _with_costs(result)
    except NoSolutionError as failure:
        notices = (Notice("no-solution", failure.why, failure.advice), *_idle_additives(case))
        return Result(case, "no-solution", notices, best_flow=failure.best_flow, best_doses=failure.best_doses)


def _planned(case: Case, progress: Progress) -> Result:
    """With a tariff, the figures are the busiest period's, unless another fails. The warnings are of them all."""
    plans = cheapest_plans(case, progress)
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
        costs = Costing(line, result.excused).with_no_pump()
    # A saving is never against a line that breaks a limit, unless no way of running could keep that one.
    unchangeable = (limit for limit in broken(result.limits) if not limit.rule.follows_the_flow(line, limit.element))
    savings = Savings(line, costs, frozenset(limit.key for limit in unchangeable), result.plans) if costs else None
    return replace(result, costs=costs, savings=savings)


def judge(case: Case, solution: Solution) -> Result:
    """A flow that cannot happen has no figures. It is "invalid", as is any line that is not packed."""
    operation = operate(solution.running)
    pressures = operation.pressures
    refuse_if_choked(pressures)
    if summit := summit_not_cleared(pressures):
        advice, failed = impossible_flow(case, pressures, summit), Check(summit.rule, "fail", summit)
        return Result(
            case, "invalid", (advice.notice,), checks=(failed,), packed=advice.packed, best_flow=advice.best_flow
        )
    limits = all_limits(pressures)
    checks = checks_of(pressures.run, limits, doubts_of(pressures))
    slack = slack_line(operation, limits)
    findings: list[Finding] = [slack.notice] if slack else []
    findings += [*limit_notices(operation.case, limits), *doubt_notices(checks), *_search_findings(case, solution)]
    findings += [*line_findings(operation), *heat_findings(operation), *additive_findings(operation)]
    notices = [item for item in dict.fromkeys(findings) if isinstance(item, Notice)]
    notices.sort(key=lambda notice: _GRAVEST.index(notice.code) if notice.code in _GRAVEST else len(_GRAVEST))
    return Result(
        case,
        "invalid" if slack else "ok",
        tuple(notices),
        operation,
        solution,
        tuple(limits),
        checks,
        assumptions=tuple(item for item in dict.fromkeys(findings) if isinstance(item, Assumption)),
        evidence=evidence(operation, notices),
        packed=slack.packed if slack else (None, None),
        best_flow=slack.best_flow if slack else None,
    )


def _search_findings(case: Case, solution: Solution) -> Iterator[Finding]:
    if case.solve_for not in CHEAPEST and sum(pump.is_open for pump in case.pumps.values()) > 1:
        yield Assumption.SHARED_HEAD
    for point in solution.set_points:
        if case.allows_slack and not point.is_suction and point.pressure < case.atmosphere:
            why = "The pressure is let down to a vacuum, so that the line after it runs slack and keeps its MAOP."
            advice = "No pressure control holds that. Control the flow here, or put a reducing valve down the slope."
            yield Notice("low-pressure", why, advice, point.element)
    if solution.has_other_flows and case.is_heated:
        why = "These pressures also balance at a lower flow, where the liquid has time to cool and thicken."
        yield Notice("several-flows", why, "This is the highest. A line that slows may not come back to it unheated.")
    if case.solve_for == "flow" and case.running_pumps and not case.least_flow:
        at_rest = flow_setting_limits(march(case, flow_limits(case)[0]))[-1]
        if not at_rest.holds:
            why = "At shut-off the pumps give less than the lift, so they cannot start this flow from rest."
            yield Notice("shut-off", why, "Choose a pump whose curve falls all the way from shut-off.")


def _idle_additives(case: Case) -> list[Notice]:
    """A likely reason why a case has no solution."""
    why = "No effect is counted for this additive in this liquid."
    idle = (index for index, skid in case.injections.items() if not skid.additive.is_credited(case.liquid))
    return [Notice("no-credit", why, "Choose another.", index) for index in idle]


def _untreated_line(result: Result, operation: Operation, solved: Case) -> Case | None:
    """None where the additive changes nothing."""
    if operation.friction == operation.untreated_friction and result.case.flow_gain is None:
        return None
    untreated = replace(solved.untreated(), solve_for="capacity", allows_slack=result.may_run_slack)
    keeps_its_outlet = result.case.solve_for in ("flow", "capacity", "dose", "cheapest_operation", "set_points")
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
