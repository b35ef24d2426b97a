"""A design with margins. The pressure margin is in the bounds that every design keeps (`limits/margins.py`)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from drcalc.limits.limit import Key, broken
from drcalc.line.case import Case
from drcalc.line.march import march
from drcalc.solving.control import designed
from drcalc.solving.designs import LARGEST_BORE, with_bore
from drcalc.solving.flows import flow_limits
from drcalc.solving.solution import NoSolutionError, Solution, set_points_for
from drcalc.solving.ways_out import worst_breach
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase


def with_margins_in_reach(case: Case) -> Case:
    """An open tank may have less pressure than the margin. Up to the first pump, only the limit itself is then kept."""
    if not case.margins.pressure:
        return case
    line = with_bore(case.untreated(), LARGEST_BORE)
    at_rest = designed(march(line, flow_limits(line)[0]))
    short = [limit for limit in broken(at_rest.floors()) if limit.in_hand]
    if case.running_pumps:
        unpumped = [limit for limit in short if limit.element <= min(case.running_pumps)]
    else:
        at_the_inlet = (limit for limit in short if limit.element <= min(case.pipes))
        unpumped = [limit for limit in at_the_inlet if case.inlet.pressure - limit.limit < limit.in_hand]
    return replace(case, margins=replace(case.margins, waived=frozenset(limit.key for limit in unpumped)))


def with_additive_margin(case: Case, solve: Callable[[Case], Solution]) -> Solution:
    """The answer is found with the weaker product, and is then run with its full effect. Both keep the limits."""
    try:
        weakened = solve(case.weakened())
    except NoSolutionError as failure:
        raise replace(failure, why=Phrase("{} That is with {}.", failure.why, _the_margin(case))) from None
    try:
        full = _run_again(weakened, case.credit)
    except NoSolutionError as failure:
        return _found_at_full_effect(case, solve, failure)
    return replace(
        weakened, available=full.available, running=full.running, set_points=full.set_points, weakened=weakened
    )


def _found_at_full_effect(case: Case, solve: Callable[[Case], Solution], failure: NoSolutionError) -> Solution:
    """More effect can be the harder state: it leaves a hot line colder, and a fall with less friction."""
    try:
        full = solve(case)
        return replace(full, weakened=_run_again(full, case.weakened().credit))
    except NoSolutionError:
        assert failure.nearest
        breach = worst_breach(designed(failure.nearest.run, (), {}))
        template = "The answer for {} breaks a limit where the product gives its full effect. {}"
        advice = "A smaller additive margin narrows the gap between the two. A fall may need a reducing valve."
        raise NoSolutionError(Phrase(template, _the_margin(case), breach), advice) from None


def _the_margin(case: Case) -> Phrase:
    return Phrase("the additive margin of {}", Amount(case.margins.additive, kinds.FRACTION))


def _run_again(solution: Solution, credit: float) -> Solution:
    return set_points_for(replace(solution.available, credit=credit), _unkept(solution.available))


def _unkept(line: Case) -> frozenset[Key]:
    """What the unknown could not change."""
    return frozenset(limit.key for limit in broken(designed(march(line, line.flow), (), {}).floors_and_others()))
