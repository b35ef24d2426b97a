"""From limits to checks, and from checks to the verdict. A check passes only on what was really compared."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from drcalc.limits.doubts import Doubt, Doubts
from drcalc.limits.limit import Limit, Rule, broken, tightest
from drcalc.limits.rules import RULES
from drcalc.limits.rules.pressure import PACKED
from drcalc.line.march import Run

State = Literal["pass", "fail", "not-checked"]
Verdict = Literal["pass", "fail"]


@dataclass(frozen=True)
class Check:
    rule: Rule
    state: State
    limit: Limit | None
    """At the tightest place, if anything was compared."""
    gap: str = ""
    """Why it is not checked."""
    doubt: Doubt | None = None
    """Where it is met as it is calculated, but could be broken."""
    at_worst: Limit | None = None
    """The limit as that doubt could break it."""

    @property
    def name(self) -> str:
        return self.rule.name

    @property
    def code(self) -> str:
        return self.rule.code


def checks_of(run: Run, limits: Sequence[Limit], doubts: Doubts) -> tuple[Check, ...]:
    checks = {rule: _check(rule, limits, doubts, rule.gap(run)) for rule in RULES}
    if run.case.allows_slack:
        checks[PACKED] = _slack_allowed(checks[PACKED])
    return tuple(check for check in checks.values() if check)


def _slack_allowed(packed: Check | None) -> Check:
    """Whether the flow clears a summit at all may still depend on where the fittings are."""
    allowed = Check(PACKED, "not-checked", None, "Slack flow is allowed.")
    if packed and packed.doubt is Doubt.FITTING_PLACE:
        return replace(allowed, doubt=packed.doubt, at_worst=packed.at_worst)
    return allowed


def _check(rule: Rule, limits: Sequence[Limit], doubts: Doubts, gap: str) -> Check | None:
    """None where the line has no such limit."""
    calculated = [limit for limit in limits if limit.code == rule.code]
    if broken(calculated):
        return Check(rule, "fail", tightest(calculated))
    if rule.is_duty:
        return None
    by_doubt = {doubt: [limit for limit in doubted if limit.code == rule.code] for doubt, doubted in doubts.items()}
    # A valve with no FL has no limit but the one that the doubt takes for it.
    compared = tightest(calculated or by_doubt.get(Doubt.RECOVERY_FACTOR, []))
    for doubt, as_doubted in by_doubt.items():
        if broken(as_doubted):
            return Check(rule, "not-checked", compared, doubt.value, doubt, tightest(as_doubted))
    if gap:
        return Check(rule, "not-checked", compared, gap)
    return Check(rule, "pass", compared) if compared else None


def verdict_of(checks: Iterable[Check]) -> Verdict:
    return "fail" if any(check.state == "fail" for check in checks) else "pass"
