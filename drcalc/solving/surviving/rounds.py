"""Solves a design again and again, with the set points that its upsets call for, until they all hold.

The set points cost dose or flow, which changes the upsets. The rounds start from the design with none, and so end at
the first, and cheapest, that needs no more than it has.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from drcalc.limits.bounds import PressureRule
from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit, broken
from drcalc.line.pressures import forward
from drcalc.progress import Progress
from drcalc.solving.control import INLET
from drcalc.solving.held import Held
from drcalc.solving.result import Result
from drcalc.solving.shut_in import ShutIn
from drcalc.solving.solution import NoSolutionError
from drcalc.solving.surviving.needs import Estimator, Need, Place
from drcalc.solving.upsets import ALL_SKIDS_TRIP, Upset, title_of, upsets
from drcalc.units.display import Phrase

_MOST_ROUNDS = 40
# After so many, a set point is only ever tightened, so that two stations cannot hand a need to and fro.
_FREE_ROUNDS = 10
_MOST_CHECKS = 4
# As a share of the pressure that the additive saves: room for a dose that is rounded up, which makes its trip harder.
_CLEARANCE = 1.5e-3
_STEEPEST = 0.85

Redesign = Callable[[Sequence[Held]], Sequence[Result]]
"""With one `Held` and one result for each period in which the line runs. It raises NoSolutionError."""


@dataclass(eq=False)
class ForbiddenError(Exception):
    upset: Phrase
    is_shut_in: bool
    failure: NoSolutionError | None = None
    """Why there is none with the set points that the upset calls for."""
    unmended: Upset | None = None
    """Or else the upset as it still fails."""


@dataclass(eq=False)
class _Settings:
    """Of one period. As in a `Need`, the ceilings are negated, so that more is always tighter."""

    estimator: Estimator = field(default_factory=Estimator)
    values: dict[Place, float] = field(default_factory=dict)
    shutdowns: dict[int, float] = field(default_factory=dict)
    needs: dict[Place, Need] = field(default_factory=dict)
    wanted: dict[Place, float] = field(default_factory=dict)
    before: dict[Place, tuple[float, float]] = field(default_factory=dict)
    """Each value of the round before, and what was then wanted."""

    @property
    def held(self) -> Held:
        floors = {index: value for (index, is_ceiling), value in self.values.items() if not is_ceiling}
        ceilings = {index: -value for (index, is_ceiling), value in self.values.items() if is_ceiling}
        return Held(floors, ceilings, self.shutdowns)

    def has_settled(self, result: Result, *, widened: float, may_ease: bool) -> bool:
        """Also works out what is `wanted` for the next round."""
        assert result.operation
        saved = result.operation.untreated_friction - result.operation.friction
        clearance = widened * max(_CLEARANCE * saved, 4 * PRESSURE_TOLERANCE)
        self.needs = {
            place: need for place, need in self.estimator.needs(result).items() if _is_new(result, place, need)
        }
        self.wanted = {place: need.with_clearance(clearance) for place, need in self.needs.items()}
        if (outlet := (len(result.case.line), False)) in self.wanted:
            self.wanted[outlet] -= _gained_at_full_effect(result)
        lacks = (need.with_clearance(clearance / 2) - _as_set(result, place) for place, need in self.needs.items())
        excesses = (value - self.wanted.get(place, -math.inf) for place, value in self.values.items())
        is_too_tight = may_ease and max(excesses, default=0) > clearance
        return max(lacks, default=0) <= PRESSURE_TOLERANCE / 2 and not is_too_tight

    def step(self, *, may_ease: bool) -> None:
        """Where the last two rounds show how a need follows its set point, go to where they would meet (Wegstein)."""
        following = dict(self.wanted)
        for place in self.wanted.keys() & self.values.keys() & self.before.keys():
            (old_value, old_wanted), value, wanted = self.before[place], self.values[place], self.wanted[place]
            slope = (wanted - old_wanted) / (value - old_value) if value != old_value else 0.0
            following[place] = value + (wanted - value) / (1 - min(max(slope, 0.0), _STEEPEST))
        if not may_ease:
            following |= {place: max(value, following.get(place, value)) for place, value in self.values.items()}
        self.before = {
            place: (value, self.wanted[place]) for place, value in self.values.items() if place in self.wanted
        }
        self.values = following

    def step_back(self) -> bool:
        """To no more than is wanted. False if it was no more already."""
        has_overshot = any(value > self.wanted.get(place, -math.inf) for place, value in self.values.items())
        self.values, self.before = dict(self.wanted), {}
        return has_overshot


def _is_new(result: Result, place: Place, need: Need) -> bool:
    """Whether it is tighter than what was typed."""
    (index, is_ceiling), case = place, result.case
    if is_ceiling:
        typed = -(case.inlet.pressure if index == INLET else case.pumps[index].max_discharge or math.inf)
    else:
        typed = (case.pumps[index].min_suction or 0.0) if index in case.pumps else case.outlet.pressure
    return need.worst > typed + PRESSURE_TOLERANCE / 2


def _as_set(result: Result, place: Place) -> float:
    assert result.operation
    (index, is_ceiling), line = place, result.operation.case
    if is_ceiling:
        return -(line.inlet.pressure if index == INLET else line.pumps[index].discharge_ceiling or math.inf)
    return (line.pumps[index].suction_set_point or 0.0) if index in line.pumps else result.operation.outlet


def _gained_at_full_effect(result: Result) -> float:
    """At the outlet. The upsets start from the full effect, but the design is found with its additive margin."""
    assert result.operation and result.solution
    weakened = result.solution.weakened
    return result.operation.outlet - float(forward(weakened.running).outlet) if weakened else 0.0


def _shutdowns(result: Result) -> dict[int, float]:
    shutdowns = ShutIn(result).highest_shutdowns
    if INLET in shutdowns and not result.case.inlet.is_up_to_maop:
        raise ForbiddenError(title_of(result.case, "shut-in"), True)
    return shutdowns


def _have_moved(old: dict[int, float], new: dict[int, float]) -> bool:
    return old.keys() != new.keys() or any(abs(old[index] - new[index]) > PRESSURE_TOLERANCE / 2 for index in new)


def survive(bare: Sequence[Result], redesign: Redesign, progress: Progress) -> Sequence[Result]:
    """Raises ForbiddenError."""
    results, periods, failed_checks = bare, [_Settings() for _ in bare], 0
    for number in range(_MOST_ROUNDS):
        progress(number / (number + 4))
        shutdowns = [_shutdowns(result) for result in results]
        if any(_have_moved(period.shutdowns, new) for period, new in zip(periods, shutdowns, strict=True)):
            results = _with_shutdowns(periods, shutdowns, results, redesign)
        may_ease, widened = number < _FREE_ROUNDS, 4.0**failed_checks
        pairs = list(zip(periods, results, strict=True))
        are_settled = [period.has_settled(result, widened=widened, may_ease=may_ease) for period, result in pairs]
        if all(are_settled):
            failing = [upset for result in results for upset in upsets(result) if _fails(upset)]
            if not failing:
                return results
            failed_checks += 1
            if unmended := [upset for upset in failing if failed_checks == _MOST_CHECKS or not _may_mend(upset)]:
                raise ForbiddenError(unmended[0].title, unmended[0].kind == "shut-in", unmended=unmended[0])
            continue
        for period in periods:
            period.step(may_ease=may_ease)
        results = _stepped(periods, redesign)
    raise ForbiddenError(_most_lacking(periods), False)


def _fails(upset: Upset) -> bool:
    return upset.flow is None or bool(_newly_broken(upset))


def _may_mend(upset: Upset) -> bool:
    """Whether tighter set points could."""
    return upset.flow is not None and all(isinstance(limit.rule, PressureRule) for limit in _newly_broken(upset))


def _newly_broken(upset: Upset) -> list[Limit]:
    """What the design breaks already, it is not asked to keep."""
    return [limit for limit in broken(upset.limits) if limit.key not in upset.result.broken]


def _with_shutdowns(
    periods: Sequence[_Settings], shutdowns: Sequence[dict[int, float]], results: Sequence[Result], redesign: Redesign
) -> Sequence[Result]:
    for period, of_period in zip(periods, shutdowns, strict=True):
        period.shutdowns = of_period
    try:
        return redesign([period.held for period in periods])
    except NoSolutionError as failure:
        raise ForbiddenError(title_of(results[0].case, "shut-in"), True, failure) from None


def _stepped(periods: Sequence[_Settings], redesign: Redesign) -> Sequence[Result]:
    try:
        return redesign([period.held for period in periods])
    except NoSolutionError as failure:
        have_overshot = [period.step_back() for period in periods]
        if any(have_overshot):
            return _stepped(periods, redesign)
        raise ForbiddenError(_most_lacking(periods), False, failure) from None


def _most_lacking(periods: Sequence[_Settings]) -> Phrase:
    """The upset whose need is furthest past what the design's own flow needs."""
    needs = [need for period in periods for need in period.needs.values()]
    return max(needs, key=lambda need: need.worst - need.as_designed).upset if needs else Phrase(ALL_SKIDS_TRIP)
