"""The answer, the figures that go with it, and what it rests on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal

from drcalc.additives.record import DOSE_BASES
from drcalc.findings import Notice
from drcalc.limits.evidence import Evidence
from drcalc.line.case import FINDS_DOSES, UNKNOWNS, Case
from drcalc.line.elements.injection import InjectionResult
from drcalc.line.operation import Operation
from drcalc.report import checks, set_points
from drcalc.report.blocks import Remark, Remarks
from drcalc.report.costs import cost_note, how_to_run, plan_answer, saving_note
from drcalc.solving.result import Result
from drcalc.solving.solver import solved_values
from drcalc.studies.standard_size import next_standard_size
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase, amount, joined, span

SOLVED_KINDS = {
    "inlet_pressure": kinds.PRESSURE,
    "outlet_pressure": kinds.PRESSURE,
    "flow": kinds.FLOW,
    "capacity": kinds.FLOW,
    "pump_head": kinds.HEAD,
    "pump_speed": kinds.SPEED,
    "pump_trim": kinds.FRACTION,
    "dose": kinds.DOSE,
    "diameter": kinds.BORE,
    "cheapest_dose": kinds.DOSE,
    "cheapest_operation": kinds.DOSE,
    "set_points": kinds.PRESSURE,
}
VALID = "Valid"
_SAFE_SIDE: dict[str, Literal["up", "down"]] = {
    "capacity": "down",
    **dict.fromkeys(("dose", "pump_head", "pump_speed", "pump_trim", "diameter"), "up"),
}
Figure = tuple[str, Amount | Phrase | str]
_MOST_LISTED = 8


def status_word(result: Result) -> str:
    return checks.verdict_line(result) if result.verdict == "fail" else VALID


def percent(fraction: float | None) -> Amount | None:
    """Rounding takes out a solver's residue, which would show as 1e-14 %."""
    return amount(fraction and round(fraction, 9), kinds.FRACTION, 3)


def named(parts: Sequence[tuple[str, Amount | Phrase | str]]) -> Phrase:
    """Each value after its name, unless there is only one."""
    if len(parts) == 1:
        return Phrase("{}", parts[0][1])
    said: list[Amount | Phrase | str] = [Phrase("{} {}", *part) for part in parts[:_MOST_LISTED]]
    return joined(said + [f"and {len(parts) - _MOST_LISTED} more"] * (len(parts) > _MOST_LISTED), "; ")


def solved_amounts(result: Result) -> list[tuple[str, Amount]]:
    """What was solved for, rounded to its safe side, each with the name of its element."""
    assert result.operation
    case, unknown = result.case, result.case.solve_for
    values = solved_values(case, result.operation.case).tolist()
    holders = case.injections if unknown in FINDS_DOSES else case.pumps if "pump" in unknown else {}
    names = [element.name for element in holders.values() if element.is_open] or [""]
    amounts = (Amount(value, SOLVED_KINDS[unknown], rounded=_SAFE_SIDE.get(unknown, "nearest")) for value in values)
    return list(zip(names, amounts, strict=False))


def answer(result: Result) -> Phrase:
    """What was solved for, with its range where a fit gives one."""
    parts: list[tuple[str, Amount | Phrase]] = []
    for index, (name, shown) in enumerate(solved_amounts(result)):
        low, high = result.ranges.solved[index] if result.ranges else (shown.value, shown.value)
        if low == high == shown.value:
            parts.append((name, shown))
        elif low is None:
            parts.append((name, Phrase("{} (may be out of reach)", shown)))
        else:
            top = "more than was tested" if high is None else Amount(high, shown.kind)
            parts.append((name, Phrase("{} ({} to {})", shown, Amount(low, shown.kind), top)))
    return named(parts)


def as_it_is_run(result: Result) -> Phrase:
    """The answer where only the set points are found. They follow it as a note."""
    assert result.operation
    if result.case.pumps:
        return how_to_run(result.operation.case)
    return Phrase("It carries the flow, with {}", "these set points" if set_points.count(result) else "no set point")


def headline(result: Result) -> Phrase:
    if (operation := result.operation) is None:
        return Phrase(checks.not_valid(result))
    if result.plans:
        return Phrase("{}: {}", UNKNOWNS[result.case.solve_for], plan_answer(result.plans[0]))
    if result.case.solve_for == "set_points":
        return as_it_is_run(result)
    is_idle = result.case.solve_for == "dose" and not operation.case.is_dosed
    ending = ", as none is needed" * is_idle + ", running slack" * bool(operation.slack)
    return Phrase("{}: {}{}", UNKNOWNS[result.case.solve_for], answer(result), ending)


def daily_use(skids: Iterable[InjectionResult]) -> Amount:
    """By volume, if that is known for them all."""
    skids = list(skids)
    if any(skid.volume_rate is None for skid in skids):
        return Amount(sum(skid.mass_rate for skid in skids), kinds.MASS_FLOW, 4, "up")
    return Amount(sum(skid.volume_rate or 0 for skid in skids), kinds.DAILY_USE, 4, "up")


def injection_rate(skid: InjectionResult) -> Amount:
    if skid.volume_rate is None:
        return Amount(skid.mass_rate, kinds.MASS_FLOW)
    return Amount(skid.volume_rate, kinds.SKID_FLOW)


def standard_size(result: Result) -> Phrase:
    size = next_standard_size(result)
    return Phrase("{}, bore {}", size[0], Amount(size[1], kinds.BORE)) if size else Phrase("none keeps the limits")


def key_figures(result: Result) -> list[Figure]:
    operation = result.operation
    if operation is None:
        return []
    main = operation.pipes[operation.main_pipe]
    ends = Amount(operation.inlet, kinds.PRESSURE), Amount(operation.outlet, kinds.PRESSURE)
    loss: Amount | Phrase = Amount(operation.friction, kinds.PRESSURE_DROP)
    if operation.case.is_dosed:
        loss = Phrase("{}; with no DRA {}", loss, Amount(operation.untreated_friction, kinds.PRESSURE_DROP))
    flow, velocity = Amount(operation.case.flow, kinds.FLOW), Amount(main.velocity, kinds.VELOCITY, 3)
    figures: list[Figure] = [
        ("Flow", Phrase("{}, at {}", flow, velocity)),
        ("Inlet to outlet", Phrase("{} to {}", *ends)),
        ("Friction loss", loss),
    ]
    if result.solution and result.bottleneck:
        figures.append(("Bottleneck", checks.bottleneck(result.solution)))
    if held := set_points.in_words(result):
        figures.append((set_points.TITLE, held))
    if result.case.solve_for == "diameter":
        figures.append(("Next standard size", standard_size(result)))
    if running := [pump for pump in operation.pumps.values() if pump.pump.is_running]:
        duties = ((p.pump.name, Amount(p.head, kinds.HEAD), amount(p.shaft_power, kinds.POWER)) for p in running)
        figures.append(("Head, shaft power", named([(n, Phrase("{}, {}", h, p or "unknown")) for n, h, p in duties])))
    figures += _additive_figures(result, operation) if operation.injections else []
    if result.savings:
        figures += [cost_note(result), *[saving_note(result.savings)] * bool(operation.injections)]
    return figures


def _additive_figures(result: Result, operation: Operation) -> list[Figure]:
    reduction = Phrase("{}", percent(operation.reduction) or "")
    if result.ranges:
        reduction = Phrase("{} ({})", reduction, span(*result.ranges.reduction, kinds.FRACTION))
    if result.fresh_reduction is not None:
        reduction = Phrase("{}; if unbroken {}", reduction, Amount(result.fresh_reduction, kinds.FRACTION, 3))
    most = sum(pipe.most_reduction * pipe.untreated_friction for pipe in operation.pipes.values())
    limit = Amount(most / operation.untreated_friction, kinds.FRACTION, 3)
    limit_name, skids = operation.pipes[operation.main_pipe].limit_name, operation.injections.values()
    doses = named([(skid.injection.name, Amount(skid.injection.dose, kinds.DOSE)) for skid in skids])
    bases = " or ".join(dict.fromkeys(DOSE_BASES[additive.dose_basis] for additive in operation.case.additives))
    figures: list[Figure] = [
        ("Drag reduction", Phrase("{}; {}'s maximum: {}", reduction, limit_name, limit)),
        ("Dose", Phrase("{}, {}", doses, bases)),
        ("Injection rate", named([(skid.injection.name, injection_rate(skid)) for skid in skids])),
    ]
    if (
        result.untreated_flow
        and operation.case.is_dosed
        and not result.plans
        and (gain := percent(result.flow_increase))
    ):
        untreated = Amount(result.untreated_flow, kinds.FLOW)
        figures.append(("Flow increase", Phrase("{}, from {} with no DRA", gain, untreated)))
    tight = operation.pipe_nearest_critical
    if tight and tight.treatment and tight.treatment.critical:
        critical = Amount(tight.treatment.critical.velocity, kinds.VELOCITY, 3)
        margin = Amount(tight.critical_margin or 0, kinds.FRACTION, 2)
        figures.append(("Critical velocity", Phrase("{}; margin {}", critical, margin)))
    return figures


def notice_remarks(case: Case, notices: Iterable[Notice]) -> list[Remark]:
    """Each is led by the name of its element. The codes are for programs."""
    names = {None: ""} | {index: element.name for index, element in enumerate(case.line)}
    return [Remark(names[notice.element], notice.why_and_advice, notice.element) for notice in notices]


def warnings(result: Result) -> Remarks:
    remarks = [Remark(f"{result.place(n)} ({n.code})", n.why_and_advice, n.element) for n in result.notices]
    return Remarks("Warnings", remarks or [Remark("", "None.")], "warning" if remarks else None)


def basis_words(item: Evidence) -> str:
    """The labels themselves are values of the JSON, and stay as they are."""
    return ", ".join(item.labels).replace("no credit", "no effect counted")


def dosed_evidence(result: Result) -> list[Evidence]:
    """Of the additives that are really injected."""
    skids = (result.operation.case if result.operation else result.case).injections.values()
    dosed = {skid.additive for skid in skids if skid.dose > 0}
    return [item for item in result.evidence if item.additive in dosed]


def rests_on(result: Result) -> Remarks:
    remarks = [Remark(f"{item.additive.name}: {basis_words(item)}", item.statement) for item in dosed_evidence(result)]
    if result.ranges:
        remarks.append(Remark("Ranges", "95%, from the scatter of the fit alone. They hold only where it was tested."))
    remarks += [Remark("Assumption", assumption.value) for assumption in result.assumptions]
    untreated = "Colebrook's law, or the laminar one, for steady flow."
    return Remarks("Basis", [*remarks, Remark("Friction with no DRA", untreated)])
