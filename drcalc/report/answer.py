"""The question, the answer, the verdict and the basis: the lines at the top of the window and of the sheet."""

from __future__ import annotations

from drcalc.findings import Notice
from drcalc.line.case import CHEAPEST, Case
from drcalc.line.elements.pump import PumpResult
from drcalc.line.operation import Operation
from drcalc.liquids.specs import LIQUID_KINDS
from drcalc.report import caution, checks, set_points, summary
from drcalc.report.blocks import Remarks
from drcalc.report.costs import cost_note, flows_by_period, plan_answer, saving_note
from drcalc.report.places import distance_kind
from drcalc.report.pump_tables import next_motor
from drcalc.report.slack import slack_in_brief
from drcalc.report.summary import SOLVED_KINDS, basis_words, daily_use, solved_amounts
from drcalc.report.tones import Tone
from drcalc.solving.cheapest.operation import switched_off
from drcalc.solving.cheapest.plan import Plan
from drcalc.solving.result import Result
from drcalc.units import kinds
from drcalc.units.display import Amount, Display, Phrase, joined, span

# The question in a few words, and as a sentence. {0} is the flow, and {1} the liquid and the line.
_QUESTIONS = {
    "inlet_pressure": ("Inlet pressure for {0}", "What inlet pressure carries {0} of {1}?"),
    "outlet_pressure": ("Outlet pressure at {0}", "What pressure is left at the outlet, with {0} of {1}?"),
    "flow": ("Flow between these pressures", "What is the flow of {1}, between these pressures?"),
    "capacity": ("Capacity within the limits", "What is the highest flow of {1} that keeps every limit?"),
    "dose": ("Minimum dose for {0}", "What is the minimum dose that carries {0} of {1}?"),
    "cheapest_dose": ("Cheapest dose for {0}", "What dose carries {0} of {1} at the least cost?"),
    "cheapest_operation": (
        "Cheapest way to run {0}",
        "Which units, and how much DRA, carry {0} of {1} at the least cost?",
    ),
    "set_points": ("Set points for {0}", "What set points carry {0} of {1} within the limits?"),
    "pump_head": ("Pump head for {0}", "What pump head carries {0} of {1}?"),
    "pump_speed": ("Pump speed for {0}", "What pump speed carries {0} of {1}?"),
    "pump_trim": ("Impeller trim for {0}", "What impeller trim carries {0} of {1}?"),
    "diameter": ("Minimum diameter for {0}", "What is the minimum diameter that carries {0} of {1}?"),
}
_ANSWERS = {
    "inlet_pressure": "{} at the inlet",
    "outlet_pressure": "{} at the outlet",
    "pump_trim": "{} of the impeller's diameter",
    "diameter": "A bore of {}",
}
_FEW_SET_POINTS = 2
_FIRM = ("your own data", "inside tested conditions")


def _flow_asked(result: Result) -> Amount | Phrase:
    case = result.case
    if case.flow_gain is None:
        return Amount(case.flow, kinds.FLOW)
    gain = Phrase("{} over the untreated capacity", Amount(case.flow_gain, kinds.FRACTION, 3))
    if case.flow_before_gain is None:
        return gain
    capacity = Amount(case.flow_before_gain, kinds.FLOW, rounded="down")
    return Phrase("{} ({} of {})", Amount(case.flow, kinds.FLOW), gain, capacity)


def question(result: Result) -> Phrase:
    """Such as "Minimum dose for 1550 m³/h"."""
    return Phrase(_QUESTIONS[result.case.solve_for][0], _flow_asked(result))


def full_question(result: Result) -> Phrase:
    case = result.case
    # A name that the user gave keeps its capitals.
    name = case.liquid.name
    liquid = "liquid" if name == LIQUID_KINDS["custom"] else name.lower() if name in LIQUID_KINDS.values() else name
    line = Phrase("{} over {}", liquid, Amount(case.distances[-1], distance_kind(case)))
    return Phrase(_QUESTIONS[case.solve_for][1], _flow_asked(result), line)


def mean_use(plan: Plan) -> Amount:
    return daily_use(plan.mean_injections.values())


def use_name(case: Case) -> str:
    """What a skid pumps from a master solution is mostly not DRA."""
    diluted = {bool(skid.stock) for skid in case.injections.values()}
    return "Solution used" if diluted == {True} else "DRA and solution used" if True in diluted else "DRA used"


def motor_size(pump: PumpResult, display: Display) -> Amount | str | None:
    """The next standard motor of each pump: NEMA's where power is shown in hp, and else IEC's."""
    if not pump.motor_needed:
        return None
    watts = next_motor(pump, display.label(kinds.POWER))
    return Amount(watts, kinds.POWER, 3) if watts else Amount(pump.motor_needed, kinds.POWER, 3, "up")


def answer_line(result: Result, display: Display) -> Phrase:
    """Such as "1521 L/d in all, at 3 skids". The stations' table has the figure of each."""
    operation = result.operation
    if operation is None:
        return Phrase(checks.not_valid(result))
    return Phrase("{}, running slack" if operation.slack else "{}", _solved(result, operation, display))


def _solved(result: Result, operation: Operation, display: Display) -> Phrase:
    unknown = result.case.solve_for
    if result.plans:
        return plan_answer(result.plans[0])
    if unknown == "set_points":
        return summary.as_it_is_run(result)
    if unknown in ("dose", "cheapest_dose"):
        return _dose_answer(result, operation)
    names, values = zip(*solved_amounts(result), strict=True)
    if unknown == "pump_head":
        if len(values) > 1:
            total = Amount(sum(value.value for value in values), kinds.HEAD, rounded="up")
            return Phrase("{} of head in all, at {} stations", total, str(len(values)))
        motor = motor_size(next(pump for pump in operation.pumps.values() if pump.pump.is_open), display)
        return Phrase("{} of head, motor {}", values[0], motor) if motor else Phrase("{} of head", values[0])
    if len({display.say(value) for value in values}) > 1:
        return joined([Phrase("{} {}", *pair) for pair in zip(names, values, strict=True)], ", ")
    return Phrase(_ANSWERS.get(unknown, "{}"), values[0])


def _dose_answer(result: Result, operation: Operation) -> Phrase:
    dosing = [skid for skid in operation.injections.values() if skid.injection.dose > 0]
    if not dosing:
        return Phrase("No DRA is needed" if result.case.solve_for == "dose" else "No DRA is the cheapest")
    if len(dosing) > 1:
        return Phrase("{} in all, at {} skids", daily_use(dosing), str(len(dosing)))
    skid = dosing[0].injection
    what = "master solution" if skid.stock else "additive" if skid.additive.dose_basis == "active-mass" else "product"
    return Phrase("{}, or {} of {}", Amount(skid.dose, kinds.DOSE, 3, "up"), daily_use(dosing), what)


def _reason(result: Result) -> Notice | None:
    if result.status != "ok":
        return result.notices[0] if result.notices else None
    failed = [check.limit for check in result.checks if check.state == "fail" and check.limit]
    telling = (n for limit in failed for n in result.notices if n.code in limit.rule.told_by)
    # Of several pipes that break one limit, that of the worst.
    return min(telling, key=lambda notice: notice.element != failed[0].element, default=None)


def reason(result: Result) -> Phrase | None:
    """Why the verdict is a failure, and what to do."""
    return result.message(notice) if (notice := _reason(result)) else None


def other_warnings(result: Result) -> Remarks:
    """Those that the answer does not already give, as its reason or as a set point."""
    is_set_point = result.case.is_design and result.status == "ok"
    reason = _reason(result)
    others = (notice for notice in result.notices if notice is not reason)
    unsaid = (notice for notice in others if not (is_set_point and notice.code == "pressure-to-spare"))
    return Remarks("", summary.notice_remarks(result.case, unsaid), "warning")


def answer_notes(result: Result, *, for_the_sheet: bool = False) -> list[tuple[str, Phrase]]:
    """What goes with the answer, by name: its range, the next size, the bottleneck, the set points and the cost.

    The window has the margins beside it, and the sheet the table of set points. The saving takes a search, which only
    the cheapest dose and the cheapest operation have made already.
    """
    operation, notes = result.operation, list[tuple[str, Phrase]]()
    if operation is None:
        return notes
    if ranges := _ranges(result):
        notes.append(("95 % range", ranges))
    if result.case.solve_for == "diameter":
        notes.append(("Next standard size", summary.standard_size(result)))
    if result.solution and result.bottleneck:
        notes.append(("Bottleneck", checks.bottleneck(result.solution)))
    if result.plans and (left_out := switched_off(result.case)):
        notes.append(("Out of service", left_out))
    if result.period_shown:
        notes.append(("Flows", flows_by_period(result)))
    elif (held := set_points.count(result)) and not for_the_sheet:
        has_shutdowns = result.solution and result.solution.held.ceilings
        in_words = set_points.in_words(result) if held <= _FEW_SET_POINTS and not has_shutdowns else None
        notes.append((set_points.TITLE, in_words or Phrase("See their table.")))
    notes += caution.notes(result, with_margins=for_the_sheet)
    if operation.slack and result.case.allows_slack:
        notes.append(("Slack flow", slack_in_brief(operation)))
    if result.costs and result.status == "ok":
        notes.append(cost_note(result))
    if result.savings and result.status == "ok" and (for_the_sheet or result.case.solve_for in CHEAPEST):
        notes += [saving_note(result.savings)] * bool(result.case.injections)
    return notes


def _ranges(result: Result) -> Phrase | None:
    if result.ranges is None:
        return None
    solved, kind, parts = solved_amounts(result), SOLVED_KINDS[result.case.solve_for], list[Amount | Phrase | str]()
    for (name, _), (low, high) in zip(solved, result.ranges.solved, strict=False):
        top = "more than was tested" if high is None else Amount(high, kind, 3)
        said = Phrase("may be out of reach") if low is None else Phrase("{} to {}", Amount(low, kind, 3), top)
        parts.append(Phrase("{} {}", name, said) if len(solved) > 1 else said)
    return joined([*parts, Phrase("drag reduction {}", span(*result.ranges.reduction, kinds.FRACTION))], "; ")


def basis_line(result: Result) -> tuple[Tone, Phrase]:
    """How far the additive's figures can be trusted, without the word "Basis". It is said apart from the verdict."""
    operation = result.operation
    if operation is None or not operation.case.is_dosed:
        return "muted", Phrase("no DRA. Colebrook's law, for steady flow.")
    evidence = summary.dosed_evidence(result)
    if any(item.additive.origin == "example" for item in evidence):
        return "warning", Phrase("a made-up example product. Do not design on it.")
    said = (Phrase("{}, {}", item.additive.name, basis_words(item)) for item in evidence)
    is_firm = all(label in _FIRM for item in evidence for label in item.labels)
    return "muted" if is_firm else "warning", Phrase("{}.", joined(list(said), "; "))
