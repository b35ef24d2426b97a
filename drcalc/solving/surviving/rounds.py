"""Solves a design again and again, with the set points that its upsets call for, until they all hold.

The set points cost dose or flow, which changes the upsets. The rounds start from the design with none, and so end at
the first, and cheapest, that needs no more than it has.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from drcalc.limits.bounds import PressureRule
from drcalc.limits.limit import PRESSURE_TOLERANCE, Limit, broken
from drcalc.line.case import Case
from drcalc.progress import Progress
from drcalc.solving.control import INLET
from drcalc.solving.held import Held
from drcalc.solving.judging import judge
from drcalc.solving.result import Result
from drcalc.solving.shut_in import shutdowns_to_hold
from drcalc.solving.solution import NoSolutionError
from drcalc.solving.surviving.needs import Estimator, Need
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
    """Of one period, from round to round."""

    estimators: tuple[Estimator, Estimator] = field(default_factory=lambda: (Estimator(), Estimator()))
    """One for each of its `_states`."""
    floors: dict[int, float] = field(default_factory=dict)
    for_shut_in: Held = field(default_factory=Held)
    needs: list[Need] = field(default_factory=list)
    wanted: dict[int, float] = field(default_factory=dict)
    before: dict[int, tuple[float, float]] = field(default_factory=dict)
    """Each floor of the round before, and what was then wanted."""

    @property
    def held(self) -> Held:
        return replace(self.for_shut_in, floors=self.floors)

    def has_settled(self, result: Result, *, widened: float, may_ease: bool) -> bool:
        """Also works out what is `wanted` for the next round."""
        assert result.operation
        saved = result.operation.untreated_friction - result.operation.friction
        clearance = widened * max(_CLEARANCE * saved, 4 * PRESSURE_TOLERANCE)
        states, outlet = _states(result), len(result.case.line)
        self.needs, self.wanted, most_lacking = [], {}, 0.0
        for state, estimator in zip(states, self.estimators, strict=False):
            # The design is found with the weaker product, and the full effect arrives with this much more.
            in_hand = _as_set(state, outlet) - _as_set(states[-1], outlet)
            for place, need in estimator.needs(state).items():
                if need.worst > _as_typed(state.case, place) + PRESSURE_TOLERANCE / 2:
                    wanted = need.with_clearance(clearance) - in_hand * (place == outlet)
                    self.wanted[place] = max(wanted, self.wanted.get(place, wanted))
                    self.needs.append(need)
                    most_lacking = max(most_lacking, need.with_clearance(clearance / 2) - _as_set(state, place))
        excesses = (value - self.wanted.get(place, -math.inf) for place, value in self.floors.items())
        is_too_tight = may_ease and max(excesses, default=0) > clearance
        return most_lacking <= PRESSURE_TOLERANCE / 2 and not is_too_tight

    def step(self, *, may_ease: bool) -> None:
        """Where the last two rounds show how a need follows its set point, go to where they would meet (Wegstein)."""
        following = dict(self.wanted)
        for place in self.wanted.keys() & self.floors.keys() & self.before.keys():
            (old_value, old_wanted), value, wanted = self.before[place], self.floors[place], self.wanted[place]
            slope = (wanted - old_wanted) / (value - old_value) if value != old_value else 0.0
            following[place] = value + (wanted - value) / (1 - min(max(slope, 0.0), _STEEPEST))
        if not may_ease:
            following |= {place: max(value, following.get(place, value)) for place, value in self.floors.items()}
        self.before = {
            place: (value, self.wanted[place]) for place, value in self.floors.items() if place in self.wanted
        }
        self.floors = following

    def step_back(self) -> bool:
        """To no more than is wanted. False if it was no more already."""
        has_overshot = any(value > self.wanted.get(place, -math.inf) for place, value in self.floors.items())
        self.floors, self.before = dict(self.wanted), {}
        return has_overshot


def _as_typed(case: Case, place: int) -> float:
    return (case.pumps[place].min_suction or 0.0) if place in case.pumps else case.outlet.pressure


def _as_set(result: Result, place: int) -> float:
    assert result.operation
    pumps = result.operation.case.pumps
    return (pumps[place].suction_set_point or 0.0) if place in pumps else result.operation.outlet


def _states(result: Result) -> list[Result]:
    """With an additive margin, the line must survive both with the full effect and with the weaker one."""
    weakened = result.solution and result.solution.weakened
    return [result, judge(result.case, weakened)] if weakened else [result]


def _for_shut_in(result: Result, before: Held) -> Held:
    """`before` itself, if it will still do. A shutdown that the pumps could once reach is kept clear of ever after."""
    held = shutdowns_to_hold(result)
    if INLET in held.shutdowns and not result.case.inlet.is_up_to_maop:
        raise ForbiddenError(title_of(result.case, "shut-in"), True)
    moves = (abs(pressure - before.shutdowns.get(index, math.inf)) for index, pressure in held.shutdowns.items())
    if max(moves, default=0) <= PRESSURE_TOLERANCE / 2 and held.ceilings.keys() <= before.ceilings.keys():
        return before
    return replace(held, ceilings={**before.ceilings, **held.ceilings})


def survive(bare: Sequence[Result], redesign: Redesign, progress: Progress) -> Sequence[Result]:
    """Raises ForbiddenError."""
    results, periods, failed_checks = bare, [_Settings() for _ in bare], 0
    for number in range(_MOST_ROUNDS):
        progress(number / (number + 4))
        results = _with_shutdowns(periods, results, redesign)
        may_ease, widened = number < _FREE_ROUNDS, 4.0**failed_checks
        pairs = list(zip(periods, results, strict=True))
        are_settled = [period.has_settled(result, widened=widened, may_ease=may_ease) for period, result in pairs]
        if all(are_settled):
            states = (state for result in results for state in _states(result))
            failing = [upset for state in states for upset in upsets(state) if _fails(upset)]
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


def _with_shutdowns(periods: Sequence[_Settings], results: Sequence[Result], redesign: Redesign) -> Sequence[Result]:
    before = [period.for_shut_in for period in periods]
    for period, result in zip(periods, results, strict=True):
        period.for_shut_in = _for_shut_in(result, period.for_shut_in)
    if before == [period.for_shut_in for period in periods]:
        return results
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
    needs = [need for period in periods for need in period.needs]
    return max(needs, key=lambda need: need.worst - need.as_designed).upset if needs else Phrase(ALL_SKIDS_TRIP)
