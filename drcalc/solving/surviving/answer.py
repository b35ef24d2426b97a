"""A design that survives its upsets; or which upset forbids one, and a cure that has been run."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from drcalc.limits.breaches import named_breach, where
from drcalc.limits.limit import broken, tightest
from drcalc.line.case import Case
from drcalc.physics.roots import bisect_edge
from drcalc.progress import Progress, within
from drcalc.solving.cheapest.operation import cheapest_plans
from drcalc.solving.control import INLET
from drcalc.solving.judging import judge
from drcalc.solving.result import Result
from drcalc.solving.shut_in import ShutIn
from drcalc.solving.solution import NoSolutionError
from drcalc.solving.solver import solve
from drcalc.solving.surviving.redesign import AnotherLimitError, best_surviving
from drcalc.solving.surviving.rounds import ForbiddenError
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, joined

_SHARES_TRIED = (0.9, 0.75, 0.5, 0.25, 0.05)
_SHARE_STEP = 0.01
_EVEN_STOPPED = ", even if the pumps shut down at the discharge that they run at"


@dataclass(frozen=True, eq=False)
class Refusal:
    failure: NoSolutionError
    cured: Case | None
    """With the lower supply, flow or doses with which one does survive."""


def surviving(bare: Result, progress: Progress, finds_a_cure: bool) -> Result | Refusal:
    try:
        return best_surviving(bare, within(progress, 0, 0.5))
    except ForbiddenError as forbidden:
        why = Phrase("No design was found that survives the upset “{}”. {}", forbidden.upset, _reason(forbidden))
        if not finds_a_cure:
            return Refusal(NoSolutionError(why, ""), None)
        design = _cured(bare, within(progress, 0.5, 1))
        cured = design.case if design else None
        advice = joined([*_as_designed(bare, forbidden), _cure_in_words(bare.case, design)])
        is_by_flow_alone = cured and cured.flow < bare.case.flow and cured.inlet == bare.case.inlet
        return Refusal(NoSolutionError(why, advice, cured.flow if cured and is_by_flow_alone else None), cured)


def _reason(forbidden: ForbiddenError) -> Phrase:
    if upset := forbidden.unmended:
        if upset.worst is None:
            return Phrase("The line stops, whatever is set.")
        return Phrase("No set point mends this: {}", named_breach(upset.result.case, upset.worst))
    if isinstance(forbidden.failure, AnotherLimitError):
        template = (
            "Its set points would break another limit. {} The search stopped there, so the full need may be more."
        )
        return Phrase(template, forbidden.failure.why)
    if not forbidden.is_shut_in and forbidden.failure is None:
        return Phrase("Each set point that it calls for takes a dose that calls for a tighter one.")
    if not forbidden.is_shut_in:
        return Phrase("The set points that it calls for leave too little pressure to carry the flow.")
    if forbidden.failure is None:
        return Phrase("No throttle seals, so the inlet's whole pressure arrives, and no station can stop it.")
    return Phrase("Its shutdowns would be at too low a pressure to carry the flow.")


def _cured(bare: Result, progress: Progress) -> Result | None:
    """The supply is lowered if it must be, and then the flow; or for a capacity, the doses."""
    case, shares = bare.case, list(_SHARES_TRIED)
    supply = ShutIn(bare).highest_shutdowns.get(INLET)
    if supply is not None and not case.inlet.is_up_to_maop:
        case, shares = case.between(inlet=supply), [1.0, *shares]
    if case.inlet.pressure <= case.liquid.least_pressure:
        return None
    eased = functools.partial(_at_share_of_doses if case.solve_for == "capacity" else _at_share_of_flow, case)
    return _highest_share(eased, shares, progress)


def _cure_in_words(asked: Case, design: Result | None) -> Phrase:
    if design is None or design.operation is None:
        return Phrase("None was found at a lower {} either.", "dose" if asked.solve_for == "capacity" else "flow")
    cured, solved = design.case, design.operation.case
    changes: list[Amount | Phrase | str] = []
    if cured.inlet.pressure < asked.inlet.pressure:
        supply = Amount(cured.inlet.pressure, kinds.PRESSURE, rounded="down")
        changes.append(Phrase("with a supply that can give no more than {} at the inlet", supply))
    if cured.flow < asked.flow:
        changes.append(Phrase("at {}", Amount(cured.flow, kinds.FLOW, rounded="down")))
    for index, skid in cured.injections.items():
        if skid.dose < asked.injections[index].dose:
            changes.append(Phrase("with {} at {}", Amount(skid.dose, kinds.DOSE, 3, "down"), skid.name))
    most = max((solved.injections[i].dose for i, skid in asked.injections.items() if skid.is_open), default=0.0)
    takes = Phrase(" It takes a dose of up to {}.", Amount(most, kinds.DOSE, 3, "up")) if most else ""
    return Phrase("One survives {}.{}", joined(changes, ", and "), takes)


def _as_designed(bare: Result, forbidden: ForbiddenError) -> Iterator[Phrase]:
    """What it would take to keep the flow, where a shut-in is over a limit even if each station stops as it runs."""
    assert bare.operation
    running = {index: bare.operation.pumps[index].discharge for index in bare.operation.case.running_pumps}
    if forbidden.is_shut_in and (limit := tightest(broken(ShutIn(bare, running).limits))):
        template = "{} Shut in, it reaches {} ({}){}."
        needs = "With nothing else changed, it needs a relief valve or a stronger pipe."
        reached, even = Amount(float(limit.value), kinds.PRESSURE, rounded="up"), _EVEN_STOPPED * bool(running)
        yield Phrase(template, needs, reached, where(bare.case, limit), even)


def _at_share_of_flow(case: Case, share: float) -> Case:
    return replace(case, flow=case.flow - (1 - share) * (case.flow - case.least_flow), flow_gain=None)


def _at_share_of_doses(case: Case, share: float) -> Case:
    return case.with_doses({index: share * skid.dose for index, skid in case.injections.items()})


def _highest_share(variant: Callable[[float], Case], shares: Sequence[float], progress: Progress) -> Result | None:
    """The design for the highest share at which one survives."""
    design_at = functools.cache(lambda share: _survivor(variant(share), progress))
    failing = 1.0
    for share in shares:
        if design_at(share):
            return design_at(bisect_edge(lambda between: bool(design_at(between)), failing, share, _SHARE_STEP))
        failing = share
    return None


def _survivor(case: Case, progress: Progress) -> Result | None:
    try:
        if not case.is_planned:
            bare = judge(case, solve(case))
            return best_surviving(bare, progress) if bare.status == "ok" else None
        plans = cheapest_plans(case, progress, count=3)
        best = best_surviving(replace(judge(case, plans[0].busiest.solution), plans=tuple(plans)), progress).plans[0]
        return judge(case, best.busiest.solution)
    except (NoSolutionError, ForbiddenError):
        return None
