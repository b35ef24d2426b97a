"""Warnings about a timeline, beside those of the steady case that it starts from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drcalc.findings import Notice
from drcalc.limits.additive_notices import additive_findings
from drcalc.limits.limit import IN_THE_END
from drcalc.limits.line_notices import pump_notices
from drcalc.line.operation import operate
from drcalc.solving.time.timeline import Timeline
from drcalc.units import kinds
from drcalc.units.display import Amount, Phrase

_MOST_SLUGS_JUDGED = 24


def timeline_notices(timeline: Timeline) -> tuple[Notice, ...]:
    return tuple(dict.fromkeys([*_of_the_run(timeline), *_of_the_slugs(timeline)]))


def _of_the_run(timeline: Timeline) -> Iterator[Notice]:
    if timeline.stalls_at == IN_THE_END and timeline.end:
        flow = Phrase(", at {}", Amount(timeline.end.flow, kinds.FLOW, 3)) if timeline.end.flow else ""
        why = Phrase("Left so, the line cools and stalls{}.", flow)
        yield Notice("stalled", why, "Restore the dose or the pressure before it has cooled.")
    elif (time := timeline.stalls_at) is not None:
        why = Phrase("After {} the line has stalled.", Amount(time, kinds.HOURS, 3))
        yield Notice("stalled", why, "Raise the inlet pressure or the pump's head before then.")
    if timeline.raises_the_inlet:
        needed = Amount(float(timeline.trace.inlet.max()), kinds.PRESSURE)
        why = Phrase("Holding the flow takes up to {} at the inlet, which is more than the case starts with.", needed)
        advice = "A tank cannot give that." if timeline.case.inlet.is_tank else "Check that the supply can give it."
        yield Notice("inlet-raised", why, f"{advice} Otherwise hold the pressures, and let the flow follow.")
    if not timeline.is_settled:
        why = Phrase("The flow and the fronts did not settle on one history, so the times are uncertain.")
        yield Notice("unsettled", why, "Shorten the timeline, or hold the flow.")
    if timeline.lacks_a_buffer:
        why = Phrase("A liquid that takes no additive touches a dosed one, and their mixing is not calculated.")
        yield Notice("no-buffer", why, "Enter the untreated buffer that your procedure sets.")
    late = [time for time, _ in timeline.fill.events if time > timeline.schedule.duration]
    if late:
        why = Phrase("{} of the events would come after the end, and so do not happen.", str(len(late)))
        yield Notice("event-missed", why, "Make the timeline longer.")


def _of_the_slugs(timeline: Timeline) -> Iterator[Notice]:
    """Each liquid and set of doses that passes is judged as a steady flow would be."""
    case, fill = timeline.case, timeline.fill
    slugs = np.unique(np.column_stack([fill.which, *fill.doses.values()]), axis=0)
    at_the_start = {(one.code, one.element) for one in additive_findings(operate(case)) if isinstance(one, Notice)}
    most_dosed_first = slugs[np.argsort(-slugs[:, 1:].sum(axis=1), kind="stable")]
    for which, *doses in most_dosed_first[:_MOST_SLUGS_JUDGED].tolist():
        liquid, is_another_liquid = fill.layout.liquids[int(which)], which > 0
        steady = replace(case.in_liquid(liquid), flow=max(timeline.mean_flow, 1.01 * case.least_flow))
        steady = steady.with_doses(dict(zip(case.injections, doses, strict=True)))
        operation = operate(steady)
        notices = [one for one in additive_findings(operation) if isinstance(one, Notice)] if any(doses) else []
        if is_another_liquid:
            notices += [Notice("liquid-properties", why, advice) for why, advice in liquid.cautions]
            notices += [notice for notice in pump_notices(operation) if notice.code == "viscous-pump"]
        for notice in notices:
            if is_another_liquid or (notice.code, notice.element) not in at_the_start:
                yield replace(notice, why=Phrase("In {}: {}", liquid.name, notice.why))
