"""Why a design cannot be had, and what can. Whatever is offered has been run through the same limits."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from drcalc.limits.breaches import named_breach, where
from drcalc.limits.limit import Key, broken, rooms, tightest
from drcalc.line.case import Case
from drcalc.line.march import Doses, march
from drcalc.physics.constants import Array
from drcalc.solving import flows
from drcalc.solving.control import Design, designed
from drcalc.solving.doses import dose_caps, open_injections, strongest_doses
from drcalc.solving.solution import NoSolutionError, Solution, settled, with_set_points
from drcalc.solving.speeds import adjustable_pumps
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, joined

# A flow that is offered is shown this much lower, so that it still holds with a dose that is rounded up.
_SHADED = 0.999


def worst_breach(design: Design) -> Phrase:
    """The limit that is furthest from holding, and the upper limit that keeps more pressure from it."""
    case = design.pressures.run.case
    worst = tightest(broken(design.floors()) or design.floors_and_others())
    assert worst
    cause = flows.held_down_by(design, worst)
    if cause is None:
        return named_breach(case, worst)
    what, most = cause.rule.limit_name.removeprefix("the "), Amount(float(cause.limit), kinds.PRESSURE)
    return Phrase("{} The {} of {} in {} allows no more.", named_breach(case, worst), what, most, where(case, cause))


def most_carried(case: Case, excused: frozenset[Key]) -> Case | None:
    """At the highest flow that keeps every limit, with each open dose at its strongest within its caps."""

    def solve(case: Case, before: Solution | None) -> Solution:
        edge, flow, plan = None, case.flow, None
        # The strongest dose depends on the flow, and the flow on the dose.
        for _ in range(3):
            strongest = strongest_doses(replace(case, flow=flow))
            if strongest == plan:
                break
            plan = strongest

            def doses(flow: Array, plan: dict[int, float] = strongest) -> Doses:
                caps = dose_caps(case, flow, shared=True)
                return {index: np.minimum(plan[index], cap) for index, cap in caps.items()}

            if (edge := flows.capacity(case, excused, doses=doses)) is None:
                raise NoSolutionError("", "")
            flow = edge.value
        final_doses = {index: float(dose) for index, dose in doses(np.asarray(flow)).items()}
        solved = replace(case, flow=flow).with_doses(final_doses)
        design = designed(march(solved, flow), excused)
        return with_set_points(solved.changed("head", {i: float(head) for i, head in design.heads.items()}), design)

    try:
        return settled(case, solve).available
    except NoSolutionError:
        return None


def _with_best_flow(why: Phrase, case: Case, otherwise: str, lead: str = "The line") -> NoSolutionError:
    """The flow changes limits that the unknown could not, so none of those stays excused."""
    open_skids = open_injections(case)
    best = most_carried(case, frozenset())
    if best is None and (unchangeable := flows.unchangeable(case.with_doses(strongest_doses(case)))):
        best = most_carried(case, unchangeable)
    if best is None:
        return NoSolutionError(why, f"No flow keeps every limit. {otherwise}", 0.0)
    doses = tuple(best.injections[index].dose for index in open_skids)
    caps = dose_caps(case, best.flow, shared=True)
    is_at_a_cap = any(best.injections[index].dose >= cap * _SHADED for index, cap in caps.items())
    flow = Amount(best.flow * (_SHADED if is_at_a_cap else 1), kinds.FLOW, rounded="down")
    advice = Phrase("{} carries at most {}.", lead, flow)
    if any(doses) and _dosing_comes_too_late(best, list(open_skids)):
        template = "What holds the flow is before the skid, so no dose helps. The line carries at most {}."
        advice = Phrase(template, flow)
    elif any(doses):
        amounts = {index: Amount(dose, kinds.DOSE, rounded="up") for index, dose in zip(open_skids, doses, strict=True)}
        named = joined([Phrase("{} at {}", dose, case.line[index].name) for index, dose in amounts.items()], ", ")
        template = "The line carries at most {}, with {}." if len(doses) > 1 else "The line carries at most {}, at {}."
        advice = Phrase(template, flow, named if len(doses) > 1 else next(iter(amounts.values())))
    elif doses:
        takes_none = case.liquid.most_additive == 0
        useless = "This liquid takes no additive" if takes_none else "The additive gives nothing here"
        advice = Phrase("{}; the line carries at most {}.", useless, flow)
    if best.flow > case.flow:
        advice = Phrase("A fall needs more friction than this flow has, or a reducing valve. {}", advice)
    return NoSolutionError(why, advice, best.flow, doses)


def _dosing_comes_too_late(best: Case, skids: list[int]) -> bool:
    """Whether a limit before the first of them sets this flow, which the line carries as well with none."""
    design = designed(march(best, best.flow, dict.fromkeys(skids, 0.0)))
    floors = design.floors()
    return not broken(floors) and any(floor.is_reached and floor.element < min(skids) for floor in floors)


def _cannot_carry(what: str, case: Case, design: Design, lead: str = "") -> Phrase:
    flow = Amount(case.flow, kinds.FLOW)
    return Phrase("No {} carries {} within the limits. {}{}", what, flow, lead, worst_breach(design))


def _nearest(design: Design, failure: NoSolutionError) -> NoSolutionError:
    return replace(failure, nearest=design.pressures)


def no_dose(case: Case, excused: frozenset[Key]) -> NoSolutionError:
    design = designed(march(case, case.flow, strongest_doses(case)), excused)
    if not open_injections(case):
        return _nearest(design, _with_best_flow(_cannot_carry("set point", case, design), case, ""))
    why = _cannot_carry("dose", case, design, "Even at the strongest dose: ")
    return _nearest(design, _with_best_flow(why, case, "No additive reduces the lift."))


def no_head(case: Case, design: Design) -> NoSolutionError:
    why = _cannot_carry("pump head", case, design)
    return _nearest(design, _with_best_flow(why, case, "Add a station, or a stronger pipe."))


def no_setting(case: Case, design: Design) -> NoSolutionError:
    what = "speed" if case.solve_for == "pump_speed" else "trim"
    adjustable = adjustable_pumps(design.pressures.run)
    at_full = {index: pump.set_for_head(pump.head_range[1]) for index, pump in adjustable.items()}
    lead = "At the rated speed the line" if what == "speed" else "With full impellers the line"
    at_most = replace(case.with_elements(at_full), solve_for="capacity")
    return _nearest(design, _with_best_flow(_cannot_carry(what, case, design), at_most, "Choose a larger pump.", lead))


def no_bore(nearest: Case, design: Design) -> NoSolutionError:
    advice = "Raise the inlet pressure, or add a pump or a reducing valve."
    return NoSolutionError(_cannot_carry("bore", nearest, design), advice, nearest=design.pressures)


def no_capacity(case: Case, excused: frozenset[Key]) -> NoSolutionError:
    grid = flows.flow_grid(case)
    least_room = rooms(designed(march(case, grid), excused).floors_and_others(), grid.shape).min(axis=0)
    nearest = float(grid[least_room.argmax()])
    design = designed(march(case, nearest), excused)
    when = Phrase("At {}, which comes nearest", Amount(nearest, kinds.FLOW, 3))
    if nearest <= grid[-4]:
        when = Phrase("Even with only the side streams flowing" if any(case.side_flows) else "Even at rest")
    why = Phrase("No flow keeps every limit. {}: {}", when, worst_breach(design))
    advice = "Change that limit, or what the line has to meet it with."
    return NoSolutionError(why, advice, 0.0, nearest=design.pressures)
