"""Every additive that suits the liquid, on this line at this flow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drcalc.additives.record import Additive
from drcalc.findings import Notice
from drcalc.limits.additive_notices import additive_findings
from drcalc.limits.evidence import Evidence, evidence
from drcalc.line.case import Case
from drcalc.line.elements import Element, Injection
from drcalc.line.march import march
from drcalc.line.operation import Operation, operate
from drcalc.physics.constants import Array
from drcalc.physics.roots import find_first, find_least
from drcalc.progress import Progress, tracked, unwatched
from drcalc.solving.result import Result


@dataclass(frozen=True)
class Candidate:
    additive: Additive
    dose: float
    operation: Operation
    evidence: Evidence
    matching_dose: float | None


def dosed_with(case: Case, additive: Additive, dose: float) -> Case:
    """At the case's own injections; with none, at the inlet and after each pump."""
    injection = Injection("Injection", additive, dose)
    line: list[Element] = []
    for index, element in enumerate(case.line):
        if not case.injections and index in case.pipes and index - 1 not in case.pipes:
            line.append(injection)
        line.append(injection if index in case.injections else element)
    return replace(case, line=tuple(line), falls_to={})


def _candidate(present: Operation, additive: Additive) -> Candidate:
    case = dosed_with(present.case, additive, 0.0)

    def reduction(dose: Array) -> Array:
        return np.broadcast_to(march(case, case.flow, dict.fromkeys(case.injections, dose)).reduction, dose.shape)

    low, high = additive.doses[0], max(additive.doses[0], min(additive.doses[1], additive.best_dose or math.inf))
    in_range, from_zero = np.linspace(max(low, 1e-3 * high), high, 25), high * np.linspace(0, 1, 30) ** 2
    # The slight slope picks the start of a plateau.
    dose = find_least(lambda trial: 1e-9 * trial / high - reduction(trial), in_range)
    matching = None
    if present.reduction > 0:
        matching = find_first(lambda trial: reduction(trial) - present.reduction + 1e-9, from_zero)
    # Only its friction is compared, so it does not matter whether the case's pressures would carry the flow.
    operation = operate(dosed_with(present.case, additive, dose))
    notices = [finding for finding in additive_findings(operation) if isinstance(finding, Notice)]
    return Candidate(additive, dose, operation, evidence(operation, notices)[0], matching)


def matching_cost(result: Result, candidate: Candidate, prices: Mapping[str, Injection]) -> float | None:
    """For each second, at the dose that matches this case's %DR, where the pumps draw what they do now.

    `prices` has a priced skid for some additives, by their ids.
    """
    skid, line = prices.get(candidate.additive.id), candidate.operation.case
    if not (result.costs and skid and candidate.matching_dose) or skid.price is None:
        return None
    flows = (result.mean_flow + line.side_flows[index] for index in line.injections)
    used = sum(float(skid.neat_rate(flow, candidate.matching_dose, line.liquid.density)) for flow in flows)
    return result.costs.electricity + skid.price * used


def ranked(operation: Operation, additives: Sequence[Additive], progress: Progress = unwatched) -> list[Candidate]:
    """The best first. One that misses its own paper comes after all that lower the friction and do not."""
    case = operation.case
    curves = (additive.acting_in(case.liquid) for additive in additives)
    suitable = [a for a in curves if a.is_credited(case.liquid) and (a.law.follows_temperature or not case.is_heated)]

    def order(candidate: Candidate) -> tuple[bool, float, int]:
        reduction = round(candidate.operation.reduction, 9)
        return bool(candidate.additive.misses_source) or reduction <= 0, -reduction, candidate.evidence.rank

    return sorted((_candidate(operation, additive) for additive in tracked(suitable, progress)), key=order)


@dataclass(frozen=True)
class Disagreement:
    """Between the sources on one polymer, at a dose that they all tested."""

    family: str
    dose: float
    reductions: dict[Additive, float]


def disagreements(case: Case, additives: Sequence[Additive]) -> Iterator[Disagreement]:
    for family in dict.fromkeys(additive.family for additive in additives if additive.family):
        members = [additive for additive in additives if additive.family == family]
        if len({additive.source for additive in members}) > 1:
            dose = min(min(additive.doses[1], additive.best_dose or math.inf) for additive in members)
            runs = {member: march(dosed_with(case, member, dose), case.flow) for member in members}
            yield Disagreement(family, dose, {member: float(run.reduction) for member, run in runs.items()})
