"""The answer, the figures that go with it, and what it rests on."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from drcalc.additives.record import DOSE_BASES
from drcalc.limits.evidence import Evidence
from drcalc.line.case import UNKNOWNS
from drcalc.line.elements.injection import InjectionResult
from drcalc.line.operation import Operation
from drcalc.report import checks
from drcalc.report.blocks import Remark, Remarks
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
    holders = case.injections if "dose" in unknown else case.pumps if "pump" in unknown else {}
    names = [element.name for element in holders.values() if element.is_open] or [""]
    amounts = (Amount(value, SOLVED_KINDS[unknown], rounded=_SAFE_SIDE.get(unknown, "nearest")) for value in values)
    return list(zip(names, amounts, strict=False))


def answer(result: Result) -> Phrase:
    """What was solved for, with its range where a fit gives one."""
    if result.operation is None:
        return Phrase("none")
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


def headline(result: Result) -> Phrase:
    if (found := result.operation) is None:
        return Phrase(checks.not_valid(result))
    is_idle = result.case.solve_for == "dose" and not found.case.is_dosed
    ending = ", as none is needed" * is_idle + ", running slack" * bool(found.slack)
    return Phrase("{}: {}{}", UNKNOWNS[result.case.solve_for], answer(result), ending)


def injection_rate(found: InjectionResult) -> Amount:
    if found.volume_rate is None:
        return Amount(found.mass_rate, kinds.MASS_FLOW)
    return Amount(found.volume_rate, kinds.SKID_FLOW)


def named_doses(found: Operation) -> Phrase:
    return named([(skid.name, Amount(skid.dose, kinds.DOSE)) for skid in found.case.injections.values()])


def named_rates(found: Operation) -> Phrase:
    return named([(point.injection.name, injection_rate(point)) for point in found.injections.values()])


def key_figures(result: Result) -> list[Figure]:
    found = result.operation
    if found is None:
        return []
    main = found.pipes[found.main_pipe]
    ends = Amount(found.inlet, kinds.PRESSURE), Amount(found.outlet, kinds.PRESSURE)
    loss: Amount | Phrase = Amount(found.friction, kinds.PRESSURE_DROP)
    if found.case.is_dosed:
        loss = Phrase("{}; with no DRA {}", loss, Amount(found.untreated_friction, kinds.PRESSURE_DROP))
    figures: list[Figure] = [
        ("Flow", Phrase("{}, at {}", Amount(found.case.flow, kinds.FLOW), Amount(main.velocity, kinds.VELOCITY, 3))),
        ("Inlet to outlet", Phrase("{} to {}", *ends)),
        ("Friction loss", loss),
    ]
    if result.solution and result.bottleneck:
        figures.append(("Bottleneck", checks.bottleneck(result.solution)))
    if held := checks.set_points(result):
        figures.append(("Set points", held))
    if result.case.solve_for == "diameter":
        size = next_standard_size(result)
        made = Phrase("{}, bore {}", size[0], Amount(size[1], kinds.BORE)) if size else "none keeps the limits"
        figures.append(("Next standard size", made))
    if running := [pump for pump in found.pumps.values() if pump.pump.is_running]:
        duties = ((p.pump.name, Amount(p.head, kinds.HEAD), amount(p.shaft_power, kinds.POWER)) for p in running)
        figures.append(("Head, shaft power", named([(n, Phrase("{}, {}", h, p or "unknown")) for n, h, p in duties])))
    return figures + (_additive_figures(result, found) if found.injections else [])


def _additive_figures(result: Result, found: Operation) -> list[Figure]:
    reduction = Phrase("{}", percent(found.reduction) or "")
    if result.ranges:
        reduction = Phrase("{} ({})", reduction, span(*result.ranges.reduction, kinds.FRACTION))
    if result.fresh_reduction is not None:
        reduction = Phrase("{}; if unbroken {}", reduction, Amount(result.fresh_reduction, kinds.FRACTION, 3))
    most = sum(pipe.most_reduction * pipe.untreated_friction for pipe in found.pipes.values())
    limit = Amount(most / found.untreated_friction, kinds.FRACTION, 3)
    doses = named_doses(found)
    bases = " or ".join(dict.fromkeys(DOSE_BASES[additive.dose_basis] for additive in found.case.additives))
    figures: list[Figure] = [
        ("Drag reduction", Phrase("{}; {}'s maximum: {}", reduction, found.pipes[found.main_pipe].limit_name, limit)),
        ("Dose", Phrase("{}, {}", doses, bases)),
        ("Injection rate", named_rates(found)),
    ]
    if result.untreated_flow and found.case.is_dosed and (gain := percent(result.flow_increase)):
        untreated = Amount(result.untreated_flow, kinds.FLOW)
        figures.append(("Flow increase", Phrase("{}, from {} with no DRA", gain, untreated)))
    tight = found.pipe_nearest_critical
    if tight and tight.treatment and tight.treatment.critical:
        critical = Amount(tight.treatment.critical.velocity, kinds.VELOCITY, 3)
        margin = Amount(tight.critical_margin or 0, kinds.FRACTION, 2)
        figures.append(("Critical velocity", Phrase("{}; margin {}", critical, margin)))
    if result.costs and (saving := percent(result.costs.saving)):
        figures.append(("Net saving", saving))
    return figures


def warnings(result: Result) -> Remarks:
    found = [
        Remark(f"{result.place(n)} ({n.code})", Phrase("{} {}", n.why, n.advice), n.element) for n in result.notices
    ]
    return Remarks("Warnings", found or [Remark("", "None.")], "warning" if found else None)


def basis_words(item: Evidence) -> str:
    """The labels themselves are values of the JSON, and stay as they are."""
    return ", ".join(item.labels).replace("no credit", "no effect counted")


def rests_on(result: Result) -> Remarks:
    skids = (result.operation.case if result.operation else result.case).injections.values()
    dosed = {skid.additive for skid in skids if skid.dose > 0}
    found = [
        Remark(f"{item.additive.name}: {basis_words(item)}", item.statement)
        for item in result.evidence
        if item.additive in dosed
    ]
    if result.ranges:
        found.append(Remark("Ranges", "95%, from the scatter of the fit alone. They hold only where it was tested."))
    found += [Remark("Assumption", assumption.value) for assumption in result.assumptions]
    untreated = "Colebrook's law, or the laminar one, for steady flow."
    return Remarks("Basis", [*found, Remark("Friction with no DRA", untreated)])
