"""The steady state to which a heated line tends. A timeline keeps its starting temperatures, but the line does not."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from drcalc.limits.doubts import Doubts
from drcalc.limits.limit import IN_THE_END, Limit
from drcalc.limits.rules import all_limits
from drcalc.limits.rules.duty import STALLED, duty_limits, flowing
from drcalc.line.case import Case
from drcalc.line.march import march
from drcalc.line.pressures import forward
from drcalc.solving.predictions import flow_at_set_points
from drcalc.solving.solution import NoSolutionError, settled
from drcalc.solving.time.fill import Fill
from drcalc.solving.time.instants import Instants


@dataclass(frozen=True, eq=False)
class EndState:
    flow: float | None
    """None where the line stops."""
    highest_pressure: float | None
    limits: list[Limit]
    doubts: Doubts


def end_state(instants: Instants, last_flow: float) -> EndState | None:
    """None where the temperature is not calculated, or where the operator keeps the limits."""
    start = instants.fill.case
    if not start.is_heated or instants.hold == "limits":
        return None
    line, least_flow = as_it_ends(instants.fill), STALLED * start.flow
    if instants.hold == "flow":
        pressures = instants.pressures_of(march(line, line.flow))
    else:
        try:
            pressures = forward(settled(line, partial(flow_at_set_points, near=last_flow)).running)
        except NoSolutionError:
            return EndState(None, None, [flowing(0.0, least_flow).at(0, IN_THE_END)], {})
    limits = [limit.at(0, IN_THE_END) for limit in (*all_limits(pressures), *duty_limits(pressures, least_flow))]
    return EndState(float(pressures.run.flow), float(pressures.highest), limits, instants.doubts(pressures))


def as_it_ends(fill: Fill) -> Case:
    """With the liquid that enters at the last instant, and the doses that are then set."""
    case, duration = fill.case, fill.layout.schedule.duration
    liquid = [batch.liquid for batch in fill.batches if batch.enters < duration][-1]
    happened = (event for time, event in fill.events if time < duration)
    doses = {event.injection: event.dose for event in happened if event.injection is not None}
    line = case.in_liquid(liquid).with_doses(doses)
    return line if liquid.takes_additive else line.untreated()
