"""Plans a trial on a line: the doses to step through, how long to hold each, and what to expect."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from drcalc.additives.record import Additive
from drcalc.errors import InputError, quoted
from drcalc.fields.declare import Entry, Spec, quantity
from drcalc.fields.reader import Reader
from drcalc.line.case import Case
from drcalc.line.elements import Injection
from drcalc.physics.constants import Array
from drcalc.solving.calculate import assess
from drcalc.solving.result import Result
from drcalc.trials.line import dosed_from
from drcalc.trials.logs.contents import Friction, TreatedCells
from drcalc.units import kinds

# This program's own rules. Each dose is held for a line fill, and then settled for a quarter of one, or for a
# quarter of an hour if that is longer. The baseline is only as long as the settled parts of two steps.
_SETTLED_FILLS, _SETTLED_SECONDS = 0.25, 900.0
# The lowest dose is this share of the highest, where a saturating curve still rises steeply.
_LOWEST = 1 / 8
_ROWS_IN_A_FILL = 100
_LOGGING_SECONDS = (1, 2, 5, 10, 30, 60, 300)


class PlanSpec(Spec):
    flow: Entry = quantity("Trial flow", kinds.FLOW, (1e-9, 100), "Held all through. If blank, the case's own.")
    highest_dose: Entry = quantity(
        "Highest dose",
        kinds.DOSE,
        (1e-3, 1e5),
        "Above any that you will need. If blank, the top of the product's range.",
    )
    steps: Entry = quantity("Doses to try", kinds.NUMBER, (2, 8), "Three or more show the curve's shape.", "4")


@dataclass(frozen=True, eq=False)
class Step:
    dose: float
    start: float
    hold: float
    mass_rate: float
    volume_rate: float | None
    settled: Result
    """The line once this dose has filled it, with its checks."""


@dataclass(frozen=True, eq=False)
class Plan:
    case: Case
    """At the trial's flow, with the product that is expected."""
    cells: TreatedCells
    steps: list[Step]

    @property
    def additive(self) -> Additive:
        return self.case.additives[0]

    @property
    def fill_time(self) -> float:
        return self.cells.holdup.fill / self.case.flow

    @property
    def duration(self) -> float:
        return self.steps[-1].start + self.steps[-1].hold

    @property
    def mass(self) -> float:
        return sum(step.mass_rate * step.hold for step in self.steps)

    @property
    def volume(self) -> float | None:
        return None if self.steps[1].volume_rate is None else sum((s.volume_rate or 0) * s.hold for s in self.steps)

    @property
    def logging_interval(self) -> float:
        return max((s for s in _LOGGING_SECONDS if s <= self.fill_time / _ROWS_IN_A_FILL), default=_LOGGING_SECONDS[0])

    def inlet_pressures(self, times: Array) -> Array:
        """As the line fills with each dose in turn."""
        case, baseline = self.case, self.steps[0].settled.operation
        assert baseline
        fronts = case.flow * np.array([step.start for step in self.steps[1:]])
        doses = np.array([step.dose for step in self.steps])
        contents = self.cells.contents(fronts, doses, case.flow * times, np.ones(times.size), np.arange(times.size))
        line = Friction(self.cells, np.full(times.size, case.flow), case.liquid.density, case.liquid.viscosity)
        return baseline.inlet - baseline.untreated_friction + line.with_additive(self.additive, contents)


def plan_trial(line: Case, additive: Additive | None, read: Reader[PlanSpec]) -> Plan:
    """`line` is a trial's line. `additive` is the product to expect, in place of the line's own."""
    flow, highest, count = read.optional("flow"), read.optional("highest_dose"), read.value("steps")
    if not math.isnan(count) and not count.is_integer():
        read.refuse("steps", "it must be a whole number")
    read.check()
    place, case = dosed_from(line), _trial_case(line, additive, flow)
    injection, cells = case.injections[place], TreatedCells.of(case, place)
    top = highest or injection.additive.doses[1]
    if top > injection.highest_dose * (1 + 1e-9) and injection.stock:
        read.stop("highest_dose", "it must be under half the strength of the stock")
    doses = [float(f"{dose:.2g}") for dose in np.geomspace(_LOWEST * top, top, int(count))[:-1]]
    fill_time = cells.holdup.fill / case.flow
    settled = max(_SETTLED_FILLS * fill_time, _SETTLED_SECONDS)
    # The last step flushes the line: it shows the decay once more, and whether the baseline has moved.
    holds = [(0.0, 2 * settled), *((dose, fill_time + settled) for dose in (*doses, top, 0.0))]
    steps, start = [], 0.0
    for dose, least in holds:
        hold, rates = _rounded_up(least), injection.rates(case.flow, dose, case.liquid.density)
        steps.append(Step(dose, start, hold, *rates, assess(case.with_doses({place: dose}))))
        start += hold
    if any(step.settled.operation is None for step in steps):
        raise InputError("the line has no solution at this flow")
    return Plan(case, cells, steps)


def _trial_case(line: Case, additive: Additive | None, flow: float | None) -> Case:
    """At a held flow and outlet pressure. What the case leaves open is taken from its own solution."""
    additive, place = additive or next(iter(line.additives), None), dosed_from(line)
    if additive is None:
        raise InputError("the line has no injection, so choose a product whose curve is near the one that you expect")
    if not additive.is_credited(line.liquid):
        raise InputError(f"{quoted(additive.name)} has no effect counted in this liquid; choose another product")
    flow, outlet = flow or line.flow, line.outlet.pressure
    if math.isnan(flow + outlet):
        if (solved := assess(line).operation) is None:
            raise InputError("the case has no solution, so it gives no flow and outlet pressure for the trial")
        flow = solved.case.flow if math.isnan(flow) else flow
        outlet = solved.outlet if math.isnan(outlet) else outlet
    skid = replace(
        line.injections.get(place) or Injection("", additive, 0.0),
        additive=additive.acting_in(line.liquid),
        dose=0.0,
        product=additive,
    )
    parts = (*line.line[:place], skid, *line.line[place + len(line.injections) :])
    ends = {"inlet": replace(line.inlet, pressure=math.nan), "outlet": replace(line.outlet, pressure=outlet)}
    return replace(line.without_caution(), line=parts, flow=flow, solve_for="inlet_pressure", schedule=None, **ends)  # type: ignore[arg-type]


def _rounded_up(seconds: float) -> float:
    """To a time that an operator can keep: whole hours, or quarters of one."""
    unit = 3600.0 if seconds > 4 * 3600 else 900.0
    return unit * math.ceil(seconds / unit - 1e-9)
