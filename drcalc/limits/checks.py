"""From limits to checks, and from checks to the verdict. A check passes only on what was really compared."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from drcalc.limits.doubts import Doubt, Doubts
from drcalc.limits.equipment import equipment_limits
from drcalc.limits.limit import NAMES, Limit, broken, tightest
from drcalc.limits.pressure import pressure_limits
from drcalc.line.march import Run
from drcalc.line.pressures import Pressures

State = Literal["pass", "fail", "not-checked"]
Verdict = Literal["pass", "fail"]
# These are the duty, and no limits, unless they cannot be kept.
_DUTIES = ("outlet", "inlet", "flowing")


@dataclass(frozen=True)
class Check:
    code: str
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
        return NAMES[self.code]


def all_limits(found: Pressures) -> list[Limit]:
    return [*pressure_limits(found), *equipment_limits(found)]


def checks_of(run: Run, limits: Sequence[Limit], doubts: Doubts) -> tuple[Check, ...]:
    gaps = dict(_gaps(run))
    checks = {code: _check(code, limits, doubts, gaps.get(code, "")) for code in NAMES}
    if run.case.allows_slack:
        checks["packed"] = _slack_allowed(checks["packed"])
    return tuple(check for check in checks.values() if check)


def _slack_allowed(packed: Check | None) -> Check:
    """Whether the flow clears a summit at all may still depend on where the fittings are."""
    allowed = Check("packed", "not-checked", None, "Slack flow is allowed.")
    if packed and packed.doubt is Doubt.FITTING_PLACE:
        return replace(allowed, doubt=packed.doubt, at_worst=packed.at_worst)
    return allowed


def _check(code: str, limits: Sequence[Limit], doubts: Doubts, gap: str) -> Check | None:
    """None where the line has no such limit."""
    own = [limit for limit in limits if limit.code == code]
    if broken(own):
        return Check(code, "fail", tightest(own))
    if code in _DUTIES:
        return None
    possible = {doubt: [limit for limit in others if limit.code == code] for doubt, others in doubts.items()}
    # A valve with no FL has no limit but the one that the doubt takes for it.
    compared = tightest(own or possible.get(Doubt.RECOVERY_FACTOR, []))
    for doubt, others in possible.items():
        if broken(others):
            return Check(code, "not-checked", compared, doubt.value, doubt, tightest(others))
    if gap:
        return Check(code, "not-checked", compared, gap)
    return Check(code, "pass", compared) if compared else None


def verdict_of(checks: Iterable[Check]) -> Verdict:
    return "fail" if any(check.state == "fail" for check in checks) else "pass"


def _missing(code: str, given: Sequence[bool], none: str, some: str) -> Iterator[tuple[str, str]]:
    if not all(given):
        yield code, some if any(given) else none


def _gaps(run: Run) -> Iterator[tuple[str, str]]:
    """What could not be compared, and why."""
    case, pumps = run.case, run.pumps
    rated = [part.max_pressure is not None for pipe in case.pipes.values() for part in pipe.sections]
    yield from _missing("max-pressure", rated, "No MAOP is given.", "Some of the pipe has no MAOP.")
    if any(liquid.vapour_pressure is None for liquid in run.states[0].liquids):
        yield "packed", "No vapour pressure is given."
        yield from [("npsh", "No vapour pressure is given.")] if pumps else []
        yield from [("choked", "No vapour pressure is given.")] if case.valves else []
    if pumps and all(pump.min_suction is None for pump in pumps.values()):
        yield "suction", "No minimum suction is given."
    required = [pump.npsh_required_at(run.local_flow_at(index)) is not None for index, pump in pumps.items()]
    yield from _missing("npsh", required, "No required NPSH is given.", "Some pumps have no required NPSH.")
    if any(np.isnan(pump.efficiencies(run.local_flow_at(index))).any() for index, pump in pumps.items()):
        yield "motor", "A pump's curve gives no efficiency at this flow."
    motors = [pump.motor_rating is not None for pump in pumps.values()]
    yield from _missing("motor", motors, "No motor rating is given.", "Some pumps have no motor rating.")
    curves = [pump.curve is not None for pump in pumps.values()]
    yield from _missing("pump-range", curves, "No pump curve is given.", "Some pumps have no curve.")
    skids = [injection for index, injection in case.injections.items() if np.any(run.doses[index])]
    sized = [math.isfinite(skid.dose_at_full_stroke(1.0, case.liquid.density)) for skid in skids]
    is_given = any(skid.skid_capacity for skid in skids)
    unsized = "No product density is given." if is_given else "No skid capacity is given."
    yield from _missing("skid-capacity", sized, unsized, "Some skids have no capacity.")
    laws = [offer.stream.additive.law for found in run.pipes.values() for offer in found.local.offers]
    known = [law.has_critical_shear for law in laws]
    yield from _missing("critical-shear", known, "None is known for this additive.", "One additive has none known.")
    yield "surge", "It is not calculated."
