"""From a solution to its checks, warnings and evidence."""

from __future__ import annotations

from collections.abc import Iterator

from drcalc.findings import Assumption, Finding, Notice
from drcalc.limits.additive_notices import additive_findings
from drcalc.limits.breaches import limit_notices
from drcalc.limits.checks import Check, checks_of
from drcalc.limits.doubt_notices import doubt_notices
from drcalc.limits.doubts import doubts_of
from drcalc.limits.evidence import evidence
from drcalc.limits.heat_notices import heat_findings
from drcalc.limits.line_notices import line_findings
from drcalc.limits.margins import margin_notices
from drcalc.limits.rules import all_limits
from drcalc.line.case import CHEAPEST, Case
from drcalc.line.march import march
from drcalc.line.operation import operate
from drcalc.solving.flows import flow_limits, flow_setting_limits
from drcalc.solving.result import Result
from drcalc.solving.slack_advice import impossible_flow, refuse_if_choked, slack_line, summit_not_cleared
from drcalc.solving.solution import Solution

_GRAVEST = (
    *("slack-line", "over-pressure", "additive-limit", "npsh", "low-suction", "motor-overload", "run-out"),
    *("choked", "skid-capacity", "scission", "critical-shear", "pour-point"),
)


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
    findings += [
        *margin_notices(pressures),
        *line_findings(operation),
        *heat_findings(operation),
        *additive_findings(operation),
    ]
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
    if case.ignores_caution:
        yield Assumption.NO_CAUTION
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
