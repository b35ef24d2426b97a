"""The answer to a case that asks for its cheapest operation, or why it has none."""

from __future__ import annotations

from dataclasses import replace

from drcalc.limits.limit import Key, broken
from drcalc.line.case import Case
from drcalc.line.march import march
from drcalc.progress import Progress
from drcalc.solving.cheapest.flow_range import FlowRange
from drcalc.solving.cheapest.plan import Plan, at_the_mean_price
from drcalc.solving.cheapest.planner import Planner
from drcalc.solving.cheapest.stations import LineUp, everything_on
from drcalc.solving.control import Design, designed
from drcalc.solving.solution import NoSolutionError
from drcalc.solving.ways_out import worst_breach
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

NEXT_BEST = 5
_SAME_FLOW = 1e-6


def cheapest_plans(case: Case, progress: Progress, count: int = 1 + NEXT_BEST) -> list[Plan]:
    """The cheapest, and then the next best. Raises NoSolutionError."""
    plans, excused = Planner(case).cheapest(count, progress), frozenset[Key]()
    if not plans and (excused := _past_any_choice(case)):
        plans = Planner(case, excused).cheapest(count, progress)
    if plans:
        return plans
    highest = FlowRange(at_the_mean_price(case), excused).highest()
    if highest and highest.flow >= case.flow * (1 - _SAME_FLOW):
        # Just under the capacity, the search's grid may have nothing that holds.
        plans = Planner(case, excused).cheapest(count, tried=[replace(highest, flow=case.flow)])
    if not plans:
        raise _no_line_up(case, excused, highest)
    return plans


def switched_off(case: Case) -> Phrase | None:
    """A plan may not run such a station, and all that it says is of the line without it."""
    names = [pump.name for pump in case.pumps.values() if not pump.is_running]
    return Phrase("This is with {} switched off.", " and ".join(names)) if names else None


def _with_everything_on(case: Case, excused: frozenset[Key] = frozenset()) -> Design:
    return designed(march(everything_on(case, case.flow).put_on(case.weakened()), case.flow), excused, {})


def _past_any_choice(case: Case) -> frozenset[Key]:
    """Limits before the first pipe, such as the first pump's NPSH. They fail the verdict, but do not hide the plan."""
    floors, first = broken(_with_everything_on(case).floors()), min(case.running_pumps)
    return frozenset(limit.key for limit in floors if limit.element <= first < min(case.pipes))


def _no_line_up(case: Case, excused: frozenset[Key], highest: LineUp | None) -> NoSolutionError:
    why = Phrase("No line-up carries {} within the limits.", Amount(case.flow, kinds.FLOW))
    if left_out := switched_off(case):
        why = Phrase("{} {}", why, left_out)
    if highest and highest.flow > case.flow:
        nearest = FlowRange(at_the_mean_price(case), excused).next_up() or highest
        template = "The flow is too low for these pumps or this line. The next that a line-up carries is about {}."
        advice = Phrase(template, Amount(nearest.flow, kinds.FLOW, 3, "up"))
        return NoSolutionError(why, advice, highest.flow, tuple(highest.doses.values()))
    if broken((design := _with_everything_on(case, excused)).floors_and_others()):
        strongest = " and the strongest doses" * any(skid.is_open for skid in case.injections.values())
        why = Phrase("{} With every unit in service running{}: {}", why, strongest, worst_breach(design))
    if highest is None:
        return NoSolutionError(why, "No flow keeps every limit. Change that limit, or the pumps.", 0.0)
    advice = Phrase("The line carries at most {}.", Amount(highest.flow, kinds.FLOW, rounded="down"))
    return NoSolutionError(why, advice, highest.flow, tuple(highest.doses.values()))
