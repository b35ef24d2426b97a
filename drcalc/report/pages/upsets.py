"""The upsets, what it would take to hold the flow untreated, and whether a station can be switched off."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from drcalc.limits.limit import PRESSURE_TOLERANCE, SHARE_TOLERANCE, Limit
from drcalc.line.case import Case
from drcalc.report import checks, set_points
from drcalc.report.blocks import Block, remark
from drcalc.report.places import is_one_short_pipe
from drcalc.report.table import Column, Table, without_empty_columns
from drcalc.report.tones import Tone, signed
from drcalc.report.view import View
from drcalc.solving.control import INLET
from drcalc.solving.time.safe_running import SLOWEST_TRIED
from drcalc.solving.upsets import MOST_SKIDS, Upset
from drcalc.studies.untreated import HeldFlow, held_flow
from drcalc.units import kinds
from drcalc.units.display import Amount, Cell, Phrase, joined

STATES = {
    "pass": signed("good", "Holds"),
    "fail": signed("warning", "Action"),
    "not-checked": checks.STATES["not-checked"],
}
_NONE_MATTERS = "No upset leaves this line worse than the case itself does. Surge is not calculated."
_BASIS = (
    "Pumps, set points and end pressures stay as designed, and the flow follows. A trip is judged at the worst moment "
    "of its flush. Surge is not calculated."
)


def in_brief(upset: Upset) -> Phrase:
    """Of one that fails. Such as "Slack flow after 1.2 h"."""
    first = upset.flush.first_breach if upset.flush else None
    if first is None:
        return Phrase(upset.worst.rule.failure if upset.worst else "The flow stops")
    return checks.failure_and_when(first)


def what_happens(upset: Upset) -> Phrase:
    case, worst = upset.result.case, upset.worst
    if upset.flow is None or upset.highest_pressure is None:
        first = [Phrase("{}.", in_brief(upset))] if worst else []
        return joined([*first, "In the end the line no longer flows between these pressures."])
    if worst is None:
        return joined([_outcome(upset.kind, upset.flow, upset.highest_pressure), *_conditions(upset)])
    is_of_a_moment = upset.flush is not None and worst.code != "flowing"
    said = Phrase("{}: {}{}.", in_brief(upset), "at worst " * is_of_a_moment, checks.how_far_past(case, worst))
    return joined([said, *_other_breaches(upset), *_shutdowns(upset, "That is with {}.")])


def _other_breaches(upset: Upset) -> list[Phrase]:
    """After the first, a sentence for each."""
    if upset.kind == "shut-in":
        failed = (check.limit for check in upset.checks if check.state == "fail" and check.limit)
        return [_breach(upset.result.case, limit) for limit in failed if limit is not upset.worst]
    later = upset.flush.breaches[1:] if upset.flush else []
    return [Phrase("{}.", checks.failure_and_when(limit)) for limit in later]


def _breach(case: Case, limit: Limit) -> Phrase:
    return Phrase("{}: {}.", limit.rule.failure, checks.how_far_past(case, limit))


def _outcome(kind: str, flow: float, highest_pressure: float) -> Phrase:
    highest = Amount(highest_pressure, kinds.PRESSURE)
    if kind == "shut-in":
        return Phrase("The pressure reaches {}.", highest)
    return Phrase("The flow goes to {}, at up to {}.", Amount(flow, kinds.FLOW), highest)


def _conditions(upset: Upset) -> Iterator[Phrase | str]:
    """What the figures of an upset that breaks no limit rest on."""
    yield from _shutdowns(upset, "That needs {}: a throttle does not seal.")
    yield from set_points.running_at_shutdown(upset.result, upset.shutdowns)
    # The known heads fall short of such a shutdown, which is there for a pump that may give more.
    if any(pressure > (upset.highest_pressure or 0.0) + PRESSURE_TOLERANCE for pressure in upset.shutdowns.values()):
        yield "A pump's head at no flow is not known, so the pressure may rise until it shuts down."
    for check in upset.open_checks:
        if check.doubt and upset.kind != "shut-in":
            yield f"{check.name} is in doubt."
        yield check.gap


def _shutdowns(upset: Upset, template: str) -> Iterator[Phrase]:
    if upset.shutdowns:
        named = set_points.shutdowns_by_name(upset.result.case, upset.shutdowns)
        yield Phrase(template, joined([Phrase("{} shutting down at {}", *same) for same in named], "; "))


def _shutdown_advice(upset: Upset) -> Phrase:
    assert upset.result.operation
    case, safe = upset.result.operation.case, upset.safe_shutdown
    if safe is None:
        return Phrase(
            "No shutdown helps: it would be too low for any flow. It needs a relief valve or a stronger pipe."
        )
    stations = {index: pressure for index, pressure in safe.pressures.items() if index != INLET}
    named = set_points.shutdowns_by_name(case, stations)
    steps: list[Amount | Phrase | str] = [Phrase("Set the shutdown of {} to {}.", *same) for same in named]
    if INLET in safe.pressures:
        supply = Amount(safe.pressures[INLET], kinds.PRESSURE, rounded="down")
        steps.insert(0, Phrase("Limit what the inlet's supply can give to {}.", supply))
    gap = Amount(case.margins.pressure, kinds.PRESSURE_DROP)
    under = Phrase("Held {} under that", gap) if gap.value else Phrase("Held under that")
    if safe.flow < case.flow * (1 - SHARE_TOLERANCE):
        carried = Amount(safe.flow, kinds.FLOW, rounded="down")
        how = " at these doses" * case.is_dosed + ", with its margins" * bool(case.margins)
        steps.append(Phrase("{}, the line carries {}{}.", under, carried, how))
    elif safe.throttles:
        steps.append(Phrase("{}, the line still carries its flow.", under))
    return joined(steps)


def _nothing_is_safe(upset: Upset) -> Phrase:
    case, slowest = upset.result.case, Amount(SLOWEST_TRIED, kinds.FRACTION)
    packed, cooled = " in a packed line" * case.allows_slack, " and after the line has cooled" * case.is_heated
    if upset.flush is None:
        return Phrase("No flow down to {} of this keeps every limit{}. Prove the product first.", slowest, packed)
    template = "No flow down to {} of this keeps every limit{} through the flush{}. Keep a standby skid."
    return Phrase(template, slowest, packed, cooled)


def what_to_do(upset: Upset) -> Phrase | None:
    """Each piece of advice has been run through the limits."""
    if upset.verdict == "pass":
        return None
    if upset.kind == "shut-in":
        return _shutdown_advice(upset)
    if upset.safe is None:
        return _nothing_is_safe(upset)
    case, points = upset.result.case, upset.safe.set_points
    present = {point.element: point.pressure for point in upset.result.set_points if not point.is_suction}
    raised = [point for point in points if point.pressure > present.get(point.element, math.inf)]
    lowered = [point for point in points if point not in raised]
    throttle = "Throttle the outlet until the inlet takes {}" if any(case.side_flows) else "Throttle the outlet to {}"
    steps: list[Amount | Phrase | str] = [Phrase(throttle, Amount(upset.safe.flow, kinds.FLOW, rounded="down"))]
    steps += [Phrase("hold {}", set_points.held_at(case, lowered))] * bool(lowered)
    for point in raised:
        pressure = Amount(point.pressure, kinds.PRESSURE, rounded="down")
        name, switch = set_points.set_point_name(case, point), ", with its shutdown," * (point.element is not None)
        steps.append(Phrase("raise the set point of {}{} to {}", name, switch, pressure))
    return Phrase("{}.", joined(steps, ", and "))


def _distinct(upsets: Sequence[Upset]) -> list[Upset]:
    """With one skid, its trip is that of all."""
    is_single = sum(upset.kind == "skid" for upset in upsets) == 1
    return [upset for upset in upsets if not (is_single and upset.kind == "all-skids")]


def _means_nothing(upset: Upset) -> bool:
    """A shut-in that raises no pressure is still shown for a pipeline, whose checker will ask for it."""
    case = upset.result.case
    is_expected = upset.kind == "shut-in" and (case.pumps or not is_one_short_pipe(case))
    return upset.changes_nothing and not is_expected


def worth_showing(upsets: Sequence[Upset]) -> list[Upset]:
    return [upset for upset in _distinct(upsets) if not _means_nothing(upset)]


def needing_action(upsets: Sequence[Upset]) -> list[Upset]:
    return [upset for upset in worth_showing(upsets) if upset.state == "fail"]


def upsets_line(upsets: Sequence[Upset]) -> tuple[Tone, str]:
    """Such as "2 upsets need action". It claims no more than was compared, and is empty if none is worth showing."""
    if count := len(needing_action(upsets)):
        return "warning", "1 upset needs action" if count == 1 else f"{count} upsets need action"
    met, tried = sum(upset.state == "pass" for upset in worth_showing(upsets)), len(worth_showing(upsets))
    if not met:
        return "muted", "Upsets not checked" * bool(tried)
    if met == tried:
        return "good", "No upset needs action"
    return "muted", f"Upsets: {met} met, {tried - met} not checked"


def _how_to_enter_shutdowns(upsets: Sequence[Upset]) -> str:
    """Where one is advised. No field is called a shutdown."""
    for upset in upsets:
        if upset.safe_shutdown and upset.safe_shutdown.pressures.keys() - {INLET}:
            if upset.result.case.is_design:
                return " Tick Survives upsets to put the shutdowns into the design."
            return " To try a shutdown, type it as the station's maximum discharge."
    return ""


def upsets_table(upsets: Sequence[Upset]) -> Table:
    shown = worth_showing(upsets)
    rows = [(upset.title, STATES[upset.state], what_happens(upset), what_to_do(upset)) for upset in shown]
    kinds_tried = {upset.kind for upset in upsets}
    too_many = "all-skids" in kinds_tried and "skid" not in kinds_tried
    not_each = f" With over {MOST_SKIDS} skids, they are not tried one by one." * too_many
    note: Phrase | str = _BASIS + not_each + _how_to_enter_shutdowns(shown)
    if upsets and (case := upsets[0].result.case).has_batches and "all-skids" in kinds_tried:
        template = "{} A trip is tried with the line full of {}. To try one among the batches, add it to the timeline."
        note = Phrase(template, note, case.liquid.name)
    if any(upset.result.verdict == "fail" and what_to_do(upset) for upset in shown):
        note = Phrase("{} What to do in an upset does not cure the limits that are broken already.", note)
    if left_out := [upset.title for upset in _distinct(upsets) if _means_nothing(upset)]:
        note = Phrase("{} Left out, as no worse than the case itself: {}.", note, joined([*left_out], "; "))
    columns = tuple(map(Column, ("Upset", "Result", "What happens", "What to do")))
    elements = [upset.worst.element if upset.worst else upset.element for upset in shown]
    return without_empty_columns(Table("Upsets", columns, rows, note, elements=elements))


def upsets_page(view: View) -> Iterator[Block]:
    if view.result.status != "ok":
        yield remark("Upsets", "They are tried only on a valid result.")
        return
    yield upsets_table(view.upsets) if worth_showing(view.upsets) else remark("Upsets", _NONE_MATTERS)
    if view.operation.case.is_dosed and (untreated := held_flow(view.result)):
        assert view.result.solution
        yield held_flow_table(view.operation.case, untreated, view.result.solution.held.shutdowns)


def _obstacles(case: Case, lacks: Sequence[Phrase | str], broken: Sequence[Limit]) -> Phrase:
    """What is lacking, and the worst breach of each kind of limit."""
    worst = {limit.code: limit for limit in sorted(broken, key=lambda limit: -float(limit.room))}
    breaches = (_breach(case, limit) for limit in worst.values())
    return joined([*lacks, *breaches] or ["None of the limits given."])


def held_flow_table(case: Case, untreated: HeldFlow, shutdowns: Mapping[int, float]) -> Table:
    """The shutdowns are those that a surviving design was given."""
    rows: list[tuple[Cell, ...]] = []
    stations, lacks_pressure = untreated.stations, untreated.lacks_inlet_pressure
    early = [limit for limit in untreated.broken if not stations or limit.element < stations[0].index]
    if lacks_pressure or early or not stations:
        needs = [Phrase("It has {}.", Amount(untreated.inlet_available or 0, kinds.PRESSURE))] * lacks_pressure
        rows.append(("Inlet", None, None, untreated.operation.inlet, None, _obstacles(case, needs, early)))
    for need in stations:
        pump = need.needed
        trips = pump.discharge > shutdowns.get(need.index, math.inf) + PRESSURE_TOLERANCE
        lacks = ["It lacks the head."] * need.lacks_head + ["It would shut down first."] * trips
        said = _obstacles(case, lacks, need.broken)
        rows.append((pump.pump.name, pump.head, need.head_available, pump.discharge, pump.shaft_power, said))
    columns = (
        Column("Station"),
        Column("Head needed", kinds.HEAD, 4),
        Column("Head it has", kinds.HEAD, 4),
        Column("Discharge", kinds.PRESSURE, 3),
        Column("Shaft power", kinds.POWER, 4),
        Column("What stands in the way"),
    )
    note = Phrase("At {}. This is information, and no check.", Amount(case.flow, kinds.FLOW))
    elements = [0] * (len(rows) - len(stations)) + [need.index for need in stations]
    table = Table("What it would take to hold the flow with no DRA", columns, rows, note, elements=elements)
    return without_empty_columns(table)
